//! The rules of class expressions: positive ones are taken apart, negative ones put together.

use std::sync::atomic::Ordering::Relaxed;

use eland_owl::model::{Term, deeper};

use super::Compiler;
use crate::program::construct::Construct;
use crate::program::hierarchy::Property;
use crate::program::roles::Roles;
use crate::program::rules::{Concept, Flags, Rule};
use crate::program::shape::{Demand, Meaning, Polarity, Restriction, Shape, data_existential};

use Polarity::{Negative, Positive};

use crate::gap::{Gap, Obstacle, SimpleUse};

/// What it takes to derive a negative expression wherever it is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    Nothing,
    Cases,
}

/// The bits of `Shared::visits`. For each polarity: the term has its rules, and it leaves no gap.
pub const POSITIVE: (u8, u8) = (1, 2);
const NEGATIVE: (u8, u8) = (4, 8);
const NEEDS_CASES: u8 = 16;

impl Compiler<'_, '_> {
    /// Indexes an expression and its parts. Rules are made on the first visit; gaps are reported on
    /// each, so that every axiom is named.
    pub fn visit(&mut self, term: Term, polarity: Polarity) -> Needs {
        let (begun, clean) = if polarity == Positive { POSITIVE } else { NEGATIVE };
        let (terms, visits) = (self.shared.terms, &self.shared.visits[term]);
        if visits.load(Relaxed) & clean != 0 {
            return if polarity == Positive { Needs::Nothing } else { self.needs(term) };
        }
        let (gaps, meaning) = (self.batch.gaps.len(), Meaning::of(terms, term));
        let is_beyond = self.is_full() && !meaning.is_exact(polarity);
        let construct = if is_beyond { Construct::of(terms, term) } else { None };
        let needs = match construct {
            Some(construct) => deeper(|| self.visit_construct(term, construct, polarity)),
            None => {
                self.note_gap(meaning, polarity);
                self.visit_parts(term, meaning.shape, polarity)
            }
        };
        let mut done = if self.batch.gaps.len() == gaps { begun | clean } else { begun };
        if needs == Needs::Cases {
            done |= NEEDS_CASES;
        }
        if visits.fetch_or(done, Relaxed) & begun == 0 {
            match (polarity, construct) {
                (Positive, Some(construct)) => self.decompose_construct(term, construct),
                (Negative, Some(construct)) => self.compose_construct(term, construct),
                (Positive, None) => self.decompose(term, meaning.shape),
                (Negative, None) if meaning.partial => {}
                (Negative, None) => self.compose(term, meaning.shape),
            }
        }
        needs
    }

    /// Indexes an expression that an axiom asks of every element.
    pub fn require(&mut self, term: Term) {
        if self.visit(term, Negative) == Needs::Cases {
            self.watch(term, Concept::THING);
        }
    }

    /// For an expression that has been visited as a negative one.
    pub fn needs(&self, term: Term) -> Needs {
        match self.shared.visits[term].load(Relaxed) & NEEDS_CASES {
            0 => Needs::Nothing,
            _ => Needs::Cases,
        }
    }

    fn note_gap(&mut self, meaning: Meaning<'_>, polarity: Polarity) {
        match meaning.gap(self.shared.terms, polarity) {
            Some(_) if self.is_full() && meaning.is_exact(polarity) => self.batch.is_beyond = true,
            gap => self.batch.gaps.extend(gap),
        }
    }

    fn visit_parts(&mut self, term: Term, shape: Shape<'_>, polarity: Polarity) -> Needs {
        match shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Opaque => self.mention(term),
            Shape::And(parts) | Shape::Or(parts) => {
                let (terms, is_guarded) = (
                    self.shared.terms,
                    polarity == Negative && matches!(shape, Shape::And([_, _, ..])),
                );
                // A range that the other conjuncts guard is never derived by itself.
                let visit = |needs: Needs, part: &Term| {
                    needs.max(match is_guarded.then(|| data_existential(terms, *part)).flatten() {
                        Some(range) => self.visit_parts(*part, Shape::Data(range), polarity),
                        None => self.visit(*part, polarity),
                    })
                };
                return deeper(|| parts.iter().fold(Needs::Nothing, visit));
            }
            Shape::Not(inner) => {
                deeper(|| {
                    self.visit(inner, if polarity == Positive { Negative } else { Positive })
                });
            }
            Shape::Some { role, filler, .. } => {
                self.mention(role);
                return deeper(|| self.visit(filler, polarity));
            }
            Shape::Loop(role) => {
                self.mention(role);
                self.batch.gaps.extend(loop_gap(self.shared.roles, role));
            }
            Shape::Data(Restriction { property, range, .. }) => {
                self.mention(property);
                self.shared.data.ranges.checked(range, &mut self.batch.gaps);
            }
        }
        Needs::Nothing
    }

    pub fn decompose(&mut self, term: Term, shape: Shape<'_>) {
        match shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Or(_) | Shape::Opaque => {}
            Shape::And(parts) => {
                for part in parts.iter() {
                    self.rule(term, Rule::Part((*part).into()));
                }
            }
            Shape::Not(inner) => {
                self.clash(term, inner);
                self.watch(inner, term.into());
            }
            Shape::Some { role, filler, .. } => {
                let role = self.role(role);
                let root = self.root(role, filler);
                self.rule(term, Rule::Link(role, root));
                self.flag(root, Flags::ROOT);
                if self.shared.roles.is_loose(role) {
                    self.flag(term.into(), Flags::CONSEQUENCES);
                }
            }
            Shape::Loop(role) => self.add_loop(term.into(), self.role(role)),
            Shape::Data(_) => self.state_fact(term, Rule::Restricts(term)),
        }
    }

    pub fn compose(&mut self, term: Term, shape: Shape<'_>) {
        let is_range = |part: &Term| data_existential(self.shared.terms, *part).is_some();
        match shape {
            Shape::Class
            | Shape::Nominal
            | Shape::Not(_)
            | Shape::Opaque
            | Shape::Some { count: 2.., .. } => {}
            Shape::Everything => self.told(Concept::THING, term),
            Shape::And(&[only]) => self.told(only, term),
            Shape::And(parts) if parts.iter().any(is_range) => self.batch.guarded.push(term),
            Shape::And(_) => self.batch.conjunctions.push(term),
            Shape::Or(parts) => parts.iter().for_each(|part| self.told(*part, term)),
            Shape::Some { role, filler, .. } => {
                self.existential(self.role(role), filler.into(), term.into())
            }
            Shape::Loop(role) => self.batch.loops.push((self.role(role), term.into())),
            // Everything has every value of the top data property.
            Shape::Data(Restriction {
                property: Term::TOP_DATA,
                range,
                demand: Demand::AtLeast(count),
            }) => {
                if self.shared.data.ranges.get(range).has_at_least(count) == Some(true) {
                    self.told(Concept::THING, term);
                }
            }
            Shape::Data(_) => self.file_range(Concept::THING, term, term.into()),
        }
    }

    /// `concept ⊑ ∃role.Self`
    pub fn add_loop(&mut self, concept: Concept, role: Property) {
        for role in self.shared.roles.both_ways(role) {
            self.rule(concept, Rule::Loop(role));
            for range in self.shared.roles.ranges(role).iter() {
                self.told(concept, *range);
            }
        }
    }

    /// The root of the context for a successor: the filler with the ranges of the property.
    fn root(&mut self, role: Property, filler: Term) -> Concept {
        let (shared, ranges) = (self.shared, self.shared.roles.ranges(role));
        let (filler, shape) = match Meaning::of(shared.terms, filler).shape {
            Shape::And(&[individual]) => (Concept::from(individual), Shape::Nominal),
            shape => (Concept::from(filler), shape),
        };
        if ranges.iter().all(|range| *range == filler) {
            return filler;
        }
        *shared.ranged.entry((filler, ranges)).or_insert_with(|| {
            let root = self.leading_to(filler);
            ranges.iter().for_each(|range| self.told(root, *range));
            if matches!(shape, Shape::Nominal) {
                // An individual known to be in the ranges then has the root, and needs no merging.
                let mut ranges = ranges.to_vec();
                ranges.sort_by_key(|range| shared.terms.fingerprint(range.term()));
                let last = ranges.iter().fold(filler, |so_far, range| self.both(so_far, *range));
                self.told(last, root);
            }
            root
        })
    }

    /// `∃role.filler ⊑ result`, through any chain. Each state of the property's automaton becomes
    /// the concept "has a path to a filler that takes the automaton here".
    pub fn existential(&mut self, role: Property, filler: Concept, result: Concept) {
        if self.shared.roles.is_simple(role) {
            return self.propagation(role, filler, result);
        }
        let automaton = self.shared.roles.automaton(role);
        let states: Vec<Concept> = (automaton.accepting.iter().enumerate())
            .map(|(state, accepting)| match state {
                0 => filler,
                _ if state == automaton.direct => result,
                _ if *accepting => {
                    let helper = self.helper();
                    self.rule(helper, Rule::Implies(result));
                    self.flag(helper, Flags::CONSEQUENCES);
                    helper
                }
                _ => self.helper(),
            })
            .collect();
        for &(from, role, to) in automaton.edges.iter() {
            self.propagation(role, states[from], states[to]);
        }
    }
}

/// OWL 2 allows `Self` only on simple properties.
pub fn loop_gap(roles: &Roles, role: Term) -> Option<Gap> {
    let is_simple = roles.is_simple(roles.property(role));
    (!is_simple).then(|| Obstacle::NonSimple(role, SimpleUse::Loop).into())
}
