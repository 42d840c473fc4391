//! The hierarchy: sets of equivalent classes, their direct parents, and the direct types of individuals.

mod growth;
mod hierarchy;
mod lists;
mod order;

use std::hint::black_box;
use std::sync::Arc;

use eland_owl::model::{Name, Overlay, Term, Terms};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use hierarchy::{Hierarchy, Reducer};
pub use lists::Node;
pub use order::sort_by_iri;

use crate::el::Saturation;
use crate::program::{Concept, Flags, Program, sift};
use lists::Lists;

/// How many contexts are loaded into the cache at a time.
const AHEAD: usize = 64;

/// A clone shares the hierarchy, and lays its changes over it.
#[derive(Clone)]
pub struct Taxonomy {
    pub classes: Hierarchy,
    terms: Arc<Terms>,
    /// The named individuals, sorted by IRI.
    individuals: Arc<[Term]>,
    types: Arc<Lists>,
    /// For each class, its node, and for each individual, its place in `individuals`.
    places: Arc<Vec<u32>>,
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
        let (terms, aliases) = (&*program.terms, &*program.aliases);
        let sorted = |flag: Flags, kind: Name| {
            let named = saturation.roots().iter().filter(|root| program.is(**root, flag));
            sort_by_iri(
                terms,
                named.map(|root| root.term()).chain(aliases.followers(terms, kind)).collect(),
            )
        };
        let (classes, individuals) = rayon::join(
            || sorted(Flags::CLASS, Name::Class),
            || sorted(Flags::NAMED, Name::NamedIndividual),
        );
        let mut places = vec![u32::MAX; program.len()];
        for sorted in [&classes, &individuals] {
            for (term, place) in sorted.iter().zip(0..) {
                places[term.index()] = place;
            }
        }
        let is_class: FixedBitSet = classes.iter().map(|class| class.index()).collect();
        let named_subsumers = |term: Term, named: &mut Vec<Concept>, nodes: &mut Vec<Node>| {
            named.clear();
            sift(saturation.subsumers(term.into()), named, |concept| {
                is_class.contains(concept.index())
            });
            named.extend(gained.get(&term.into()).into_iter().flatten());
            nodes.extend(named.iter().map(|class| Node(places[class.index()])));
        };
        let [top, bottom] = [Term::THING, Term::NOTHING].map(|class| Node(places[class.index()]));
        let supers = Lists::collect(classes.len(), Vec::new, |named, node, nodes| {
            warm(saturation, &classes, node);
            named_subsumers(classes[node], named, nodes)
        });
        let mut followers: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        for follower in aliases.followers(terms, Name::Class) {
            let [leader, node] =
                [aliases.leader(follower), follower].map(|term| Node(places[term.index()]));
            followers.entry(leader).or_default().push(node);
        }
        let classes = Hierarchy::with_followers(classes, [top, bottom], supers, followers);
        let types = Lists::collect(
            individuals.len(),
            || (Reducer::default(), Vec::new(), Vec::new()),
            |(reducer, named, all), individual, direct| {
                warm(saturation, &individuals, individual);
                all.clear();
                named_subsumers(aliases.leader(individuals[individual]), named, all);
                direct.extend(reducer.least(&classes, all.iter()));
            },
        );
        Taxonomy {
            classes,
            terms: Arc::clone(&program.terms),
            individuals: individuals.into(),
            types: Arc::new(types),
            places: Arc::new(places),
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
            let node = Node(*self.places.get(class.index())?);
            (node.index() < self.classes.len() && self.classes.term(node) == class).then_some(node)
        })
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
        let place = *self.places.get(individual.index())? as usize;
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

/// Loads the next contexts, when `at` comes to the end of those that are loaded. They lie in another
/// order than their roots, and this way their cache misses overlap.
fn warm(saturation: &Saturation, roots: &[Term], at: usize) {
    if at.is_multiple_of(AHEAD) {
        for root in roots[at..].iter().take(AHEAD) {
            let subsumers = saturation.subsumers((*root).into());
            black_box((subsumers.first().copied(), subsumers.last().copied()));
        }
    }
}
