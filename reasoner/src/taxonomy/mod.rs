//! The hierarchy: sets of equivalent classes, their direct parents, and the direct types of individuals.

mod hierarchy;
mod order;

use eland_owl::model::Term;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use hierarchy::{Hierarchy, Node, Reducer};
pub use order::sort_by_iri;

use crate::index::{Concept, Flags, Index};
use crate::saturation::Saturation;
use hierarchy::Lists;

pub struct Taxonomy {
    pub classes: Hierarchy,
    /// The named individuals, sorted by IRI.
    pub individuals: Vec<Term>,
    types: Lists,
    /// For each class, its node, and for each individual, its place in `individuals`.
    places: Vec<u32>,
}

impl Taxonomy {
    /// `gained` has the classes that the stage beyond EL has put above a class or an individual.
    pub fn new(
        index: &Index,
        saturation: &Saturation,
        gained: &FxHashMap<Concept, Vec<Concept>>,
    ) -> Taxonomy {
        let sorted = |flag: Flags| {
            let named = saturation.roots().iter().filter(|root| index.is(**root, flag));
            sort_by_iri(&index.terms, named.map(|root| root.term()).collect())
        };
        let (classes, individuals) = rayon::join(|| sorted(Flags::CLASS), || sorted(Flags::NAMED));
        let mut places =
            vec![u32::MAX; saturation.roots().last().map_or(0, |last| last.index() + 1)];
        for sorted in [&classes, &individuals] {
            sorted.iter().zip(0..).for_each(|(term, place)| places[term.index()] = place);
        }
        let named_subsumers = |term: Term, nodes: &mut Vec<Node>| {
            let named = saturation
                .subsumers(term.into())
                .iter()
                .filter(|concept| index.is(**concept, Flags::CLASS));
            let node = |class: &Concept| Node(places[class.index()]);
            nodes.extend(named.map(node));
            nodes.extend(gained.get(&term.into()).into_iter().flatten().map(node));
        };
        let [top, bottom] = [Term::THING, Term::NOTHING].map(|class| Node(places[class.index()]));
        let supers = Lists::collect(
            classes.len(),
            || (),
            |(), node, nodes| named_subsumers(classes[node], nodes),
        );
        let classes = Hierarchy::new(classes, top, bottom, supers);
        let types = Lists::collect(
            individuals.len(),
            || (Reducer::default(), Vec::new()),
            |(reducer, all), individual, direct| {
                all.clear();
                named_subsumers(individuals[individual], all);
                direct.extend(reducer.least(&classes, all.iter()));
            },
        );
        Taxonomy { classes, individuals, types, places }
    }

    /// The node of a class of the signature.
    pub fn node(&self, class: Term) -> Option<Node> {
        let node = Node(*self.places.get(class.index())?);
        (self.classes.terms.get(node.index()) == Some(&class)).then_some(node)
    }

    /// The direct types of the individual at this place in `individuals`.
    pub fn types(&self, individual: usize) -> &[Node] {
        self.types.get(individual)
    }

    pub fn types_of(&self, individual: Term) -> Option<&[Node]> {
        let place = *self.places.get(individual.index())? as usize;
        (self.individuals.get(place) == Some(&individual)).then(|| self.types(place))
    }

    pub fn par_individuals(&self) -> impl IndexedParallelIterator<Item = (Term, &[Node])> {
        self.individuals
            .par_iter()
            .enumerate()
            .map(|(place, individual)| (*individual, self.types(place)))
    }
}
