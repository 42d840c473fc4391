//! The hierarchy: sets of equivalent classes, their direct parents, and the direct types of individuals.

mod growth;
mod hierarchy;
mod lists;
mod order;
mod roster;

use std::sync::Arc;

use eland_owl::model::{Overlay, Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use hierarchy::{Hierarchy, Reducer};
pub use lists::Node;
pub use order::sort_by_iri;

use crate::el::{Saturation, Sieve};
use crate::program::{Concept, Flags, Layer, Program, Rulebook};
use lists::Lists;
use roster::{Places, Roster};

/// A clone shares the hierarchy, and lays its changes over it.
#[derive(Clone)]
pub struct Taxonomy {
    pub classes: Hierarchy,
    terms: Arc<Terms>,
    /// The named individuals, sorted by IRI.
    individuals: Arc<[Term]>,
    types: Arc<Lists>,
    /// The concepts of the program.
    layer: Layer,
    /// The node of each class, and the place of each individual in `individuals`.
    places: Arc<[Places; 2]>,
    later_classes: Overlay<Term, Node>,
    later_types: Overlay<Term, Vec<Node>>,
}

impl Taxonomy {
    /// `gained` has the classes that the stage beyond EL has put above a class or an individual.
    pub fn new(
        program: &Program,
        saturation: &Saturation,
        gained: &FxHashMap<Concept, Vec<Concept>>,
    ) -> Taxonomy {
        let roster = |flag: Flags| Roster::new(program, flag);
        let (classes, individuals) = rayon::join(|| roster(Flags::CLASS), || roster(Flags::NAMED));
        let book = Rulebook::new(program);
        let node = |class: &Concept| classes.places.of(*class).map(Node);
        let named_subsumers = |root: Concept, named: &mut Sieve<Concept>, nodes: &mut Vec<Node>| {
            named.clear();
            named.sift(saturation.subsumers(root), |concept| book.is(concept, Flags::CLASS));
            let to_node = |class: &Concept| Node(classes.places.of_member(*class));
            nodes.extend(named.iter().map(to_node));
            nodes.extend(gained.get(&root).into_iter().flatten().filter_map(node));
        };
        let ends =
            [Concept::THING, Concept::NOTHING].map(|end| Node(classes.places.of_member(end)));
        let supers = Lists::collect(classes.schedule, Sieve::default, |named, place, nodes| {
            if classes.places.of_member(classes.concepts[place]) == place as u32 {
                named_subsumers(classes.concepts[place], named, nodes)
            }
        });
        let mut followers: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        for &place in classes.places.followers.values() {
            let leader = classes.places.of_member(classes.concepts[place as usize]);
            followers.entry(Node(leader)).or_default().push(Node(place));
        }
        let hierarchy = Hierarchy::new(classes.names, ends, supers, followers);
        let types = Lists::collect(
            individuals.schedule,
            || (Reducer::default(), Sieve::default(), Vec::new()),
            |(reducer, named, all), place, direct| {
                all.clear();
                named_subsumers(individuals.concepts[place], named, all);
                direct.extend(reducer.least(&hierarchy, all.iter()));
            },
        );
        Taxonomy {
            classes: hierarchy,
            terms: Arc::clone(&program.terms),
            individuals: individuals.names.into(),
            types: Arc::new(types),
            layer: program.layer.clone(),
            places: Arc::new([classes.places, individuals.places]),
            later_classes: Overlay::default(),
            later_types: Overlay::default(),
        }
    }

    /// Whether no edit has changed it, so that nodes and individuals are numbered in order.
    pub fn is_flat(&self) -> bool {
        self.classes.is_flat() && self.later_types.is_empty()
    }

    /// The node of a class of the signature.
    #[inline]
    pub fn node(&self, class: Term) -> Option<Node> {
        self.later_classes.get(class).copied().or_else(|| {
            let node = Node(self.place_among(&self.places[0], class)?);
            (node.index() < self.classes.len() && self.classes.term(node) == class).then_some(node)
        })
    }

    /// The same by concept.
    #[inline]
    pub fn node_of(&self, concept: Concept) -> Option<Node> {
        let is_edited = !self.later_classes.is_empty();
        let later =
            || self.later_classes.get(is_edited.then(|| self.layer.term(concept))??).copied();
        self.places[0].of(concept).map(Node).or_else(later)
    }

    /// The place of a name, or of another term that has its concept.
    fn place_among(&self, places: &Places, name: Term) -> Option<u32> {
        let by_concept = || places.of(self.layer.concept(&self.terms, name)?);
        places.followers.get(&name).copied().or_else(by_concept)
    }

    /// The named individuals of a flat taxonomy, sorted by IRI.
    pub fn individuals(&self) -> &[Term] {
        debug_assert!(self.is_flat());
        &self.individuals
    }

    /// The direct types of the individual at this place in `individuals`.
    pub fn types(&self, individual: usize) -> &[Node] {
        self.types.get(individual)
    }

    fn place(&self, individual: Term) -> Option<usize> {
        let place = self.place_among(&self.places[1], individual)? as usize;
        (self.individuals.get(place) == Some(&individual)).then_some(place)
    }

    pub fn types_of(&self, individual: Term) -> Option<&[Node]> {
        let later = self.later_types.get(individual).map(Vec::as_slice);
        later.or_else(|| Some(self.types(self.place(individual)?)))
    }

    /// Each individual with its direct types. Those that edits have added come last.
    pub fn par_individuals(&self) -> impl ParallelIterator<Item = (Term, &[Node])> {
        let later = self.later_types.iter().map(|(individual, _)| *individual);
        let added: Vec<Term> = later.filter(|term| self.place(*term).is_none()).collect();
        let all = self.individuals.par_iter().with_min_len(1024).copied().chain(added);
        all.map(|individual| (individual, self.types_of(individual).unwrap_or_default()))
    }

    /// Sorted by IRI.
    pub fn instances(&self, class: Node) -> Vec<Term> {
        let is_instance =
            |types: &[Node]| types.iter().any(|node| self.classes.is_under(*node, class));
        let all = self
            .par_individuals()
            .filter(|entry| is_instance(entry.1))
            .map(|entry| entry.0)
            .collect();
        if self.is_flat() { all } else { sort_by_iri(&self.terms, all) }
    }
}
