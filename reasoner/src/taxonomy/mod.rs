//! The hierarchy: sets of equivalent classes, their direct parents, and the direct types of individuals.

mod growth;
mod hierarchy;
mod lists;
mod order;

use std::sync::Arc;

use eland_owl::model::{Overlay, Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use hierarchy::{Hierarchy, Reducer};
pub use lists::Node;
pub use order::sort_by_iri;

use crate::el::Saturation;
use crate::program::{Concept, Flags, Layer, Program, sift};
use lists::Lists;

const NONE: u32 = u32::MAX;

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
    /// By concept, the node of each class, and the place of each individual in `individuals`.
    places: Arc<Vec<u32>>,
    /// The same for the names that follow others.
    followers: Arc<FxHashMap<Term, u32>>,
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
        let terms = &*program.terms;
        let sorted = |flag: Flags| sort_by_iri(terms, program.entities(flag).collect());
        let (classes, individuals) = rayon::join(|| sorted(Flags::CLASS), || sorted(Flags::NAMED));
        let concepts = |names: &[Term]| -> Vec<Concept> {
            let names = names.par_iter().with_min_len(4096);
            names.map(|name| program.concept(*name).unwrap_or(Concept::THING)).collect()
        };
        let (class_concepts, individual_concepts) = (concepts(&classes), concepts(&individuals));
        let last =
            class_concepts.iter().chain(&individual_concepts).max().map_or(0, |last| last.index());
        let (mut places, mut followers) = (vec![NONE; last + 1], FxHashMap::default());
        let mut led: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        for (names, concepts) in [(&classes, &class_concepts), (&individuals, &individual_concepts)]
        {
            // A leader has the least IRI, and so comes first.
            for (place, concept) in concepts.iter().enumerate() {
                match places[concept.index()] {
                    NONE => places[concept.index()] = place as u32,
                    leader => {
                        followers.insert(names[place], place as u32);
                        if program.is(*concept, Flags::CLASS) {
                            led.entry(Node(leader)).or_default().push(Node(place as u32));
                        }
                    }
                }
            }
        }
        let named_subsumers = |root: Concept, named: &mut Vec<Concept>, nodes: &mut Vec<Node>| {
            named.clear();
            sift(saturation.subsumers(root), named, |concept| program.is(concept, Flags::CLASS));
            named.extend(gained.get(&root).into_iter().flatten());
            nodes.extend(named.iter().map(|class| Node(places[class.index()])));
        };
        let [top, bottom] =
            [Concept::THING, Concept::NOTHING].map(|class| Node(places[class.index()]));
        let supers = Lists::collect(classes.len(), Vec::new, |named, node, nodes| {
            if places[class_concepts[node].index()] == node as u32 {
                named_subsumers(class_concepts[node], named, nodes)
            }
        });
        let classes = Hierarchy::with_followers(classes, [top, bottom], supers, led);
        let types = Lists::collect(
            individuals.len(),
            || (Reducer::default(), Vec::new(), Vec::new()),
            |(reducer, named, all), individual, direct| {
                all.clear();
                named_subsumers(individual_concepts[individual], named, all);
                direct.extend(reducer.least(&classes, all.iter()));
            },
        );
        Taxonomy {
            classes,
            terms: Arc::clone(&program.terms),
            individuals: individuals.into(),
            types: Arc::new(types),
            layer: program.layer.clone(),
            places: Arc::new(places),
            followers: Arc::new(followers),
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
            let node = Node(self.number(class)?);
            (node.index() < self.classes.len() && self.classes.term(node) == class).then_some(node)
        })
    }

    /// The same by concept.
    #[inline]
    pub fn node_of(&self, concept: Concept) -> Option<Node> {
        let later = || self.later_classes.get(self.layer.term(concept)?).copied();
        let original = self.places.get(concept.index()).filter(|place| **place != NONE);
        let is_class = self.layer.flags(concept).contains(Flags::CLASS);
        is_class.then(|| original.map(|place| Node(*place)).or_else(later))?
    }

    /// The node or the place of a name, or of another term that has its concept.
    fn number(&self, name: Term) -> Option<u32> {
        let by_concept = || self.places.get(self.layer.concept(&self.terms, name)?.index());
        self.followers.get(&name).or_else(by_concept).copied()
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
        let place = self.number(individual)? as usize;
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
