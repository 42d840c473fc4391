//! The axioms that can bear on some entities, nearest first.
//!
//! This is a guess in the style of a locality module: whoever uses it checks the entailment.

use eland_owl::model::{Axiom, AxiomKind, Term, Terms, View, deeper, uninverted};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Meaning, Shape};

/// Which assertions an individual brings in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Those about it.
    Forward,
    /// Those that lead to it too, and those with its literals, as nominals and keys need.
    BothWays,
}

/// The axioms, by number, that each entity or literal occurs in.
pub struct Occurrences(FxHashMap<Term, Vec<u32>>);

pub fn leaves(terms: &Terms, args: &[Term], mut visit: impl FnMut(Term)) {
    for arg in args.iter() {
        terms.walk(*arg, &mut |term, view| {
            if !matches!(view, View::Apply(..)) {
                visit(term)
            }
        });
    }
}

impl Occurrences {
    pub fn new<'a>(terms: &Terms, axioms: impl Iterator<Item = Axiom<'a>>) -> Occurrences {
        let mut lists: FxHashMap<Term, Vec<u32>> = FxHashMap::default();
        for (axiom, number) in axioms.zip(0..) {
            let always = (axiom.kind == AxiomKind::ReflexiveObjectProperty).then_some(Term::THING);
            leaves(terms, &[axiom.args, always.as_slice()].concat(), |leaf| {
                let list = lists.entry(leaf).or_default();
                list.extend((list.last() != Some(&number)).then_some(number));
            });
        }
        Occurrences(lists)
    }
}

/// Yields layers of axioms: those that the entities so far can trigger.
pub struct Layers<'a, F> {
    terms: &'a Terms,
    occurrences: &'a Occurrences,
    /// The axiom with a number, unless it is to be left out.
    axiom: F,
    reach: Reach,
    signature: FxHashSet<Term>,
    fresh: Vec<Term>,
    taken: FxHashSet<u32>,
}

impl<'a, F: Fn(u32) -> Option<Axiom<'a>>> Layers<'a, F> {
    pub fn new(
        terms: &'a Terms,
        occurrences: &'a Occurrences,
        seeds: &[Term],
        reach: Reach,
        axiom: F,
    ) -> Self {
        let mut layers = Layers {
            terms,
            occurrences,
            axiom,
            reach,
            signature: FxHashSet::default(),
            fresh: Vec::new(),
            taken: FxHashSet::default(),
        };
        layers.add(&[seeds, &[Term::THING, Term::TOP_OBJECT, Term::TOP_DATA]].concat());
        layers
    }

    fn add(&mut self, args: &[Term]) {
        leaves(self.terms, args, |leaf| {
            self.fresh.extend(self.signature.insert(leaf).then_some(leaf))
        });
    }

    fn has(&self, term: Term) -> bool {
        self.signature.contains(&uninverted(self.terms, term).0)
    }

    /// Whether the class can be derived from the entities so far.
    fn is_reachable(&self, class: Term) -> bool {
        deeper(|| match Meaning::of(self.terms, class).shape {
            Shape::Class | Shape::Nominal => class != Term::NOTHING && self.has(class),
            Shape::Everything | Shape::Not(_) | Shape::Opaque => true,
            Shape::And(parts) => parts.iter().all(|part| self.is_reachable(*part)),
            Shape::Or(parts) => parts.iter().any(|part| self.is_reachable(*part)),
            Shape::Some { role, filler, .. } => self.has(role) && self.is_reachable(filler),
            Shape::Loop(role) => self.has(role),
            Shape::Data(restriction) => self.has(restriction.property),
        })
    }

    fn is_triggered(&self, Axiom { kind, args, .. }: Axiom<'_>) -> bool {
        use AxiomKind::*;
        let mut reachable = args.iter().filter(|class| self.is_reachable(**class));
        match kind {
            SubClassOf | HasKey => self.is_reachable(args[0]),
            EquivalentClasses | SameIndividual | DisjointUnion => reachable.next().is_some(),
            DisjointClasses | DifferentIndividuals => reachable.nth(1).is_some(),
            SubObjectPropertyOf if self.terms.name(args[0]).is_none() => {
                self.terms.args(args[0]).iter().all(|link| self.has(*link))
            }
            ClassAssertion
            | ObjectPropertyAssertion
            | DataPropertyAssertion
            | NegativeObjectPropertyAssertion
            | NegativeDataPropertyAssertion => {
                self.has(args[1])
                    || self.reach == Reach::BothWays && args[2..].iter().any(|end| self.has(*end))
            }
            ReflexiveObjectProperty => true,
            _ => args[..kind.ordered_arguments().clamp(0, 1)]
                .iter()
                .all(|subject| self.has(*subject)),
        }
    }
}

impl<'a, F: Fn(u32) -> Option<Axiom<'a>>> Iterator for Layers<'a, F> {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        let mut layer: Vec<u32> = self
            .fresh
            .drain(..)
            .filter_map(|term| self.occurrences.0.get(&term))
            .flatten()
            .copied()
            .collect();
        layer.retain(|number| {
            !self.taken.contains(number)
                && (self.axiom)(*number).is_some_and(|axiom| self.is_triggered(axiom))
                && self.taken.insert(*number)
        });
        for number in &layer {
            (self.axiom)(*number).into_iter().for_each(|axiom| self.add(axiom.args));
        }
        Some(layer).filter(|layer| !layer.is_empty())
    }
}
