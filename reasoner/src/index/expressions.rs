//! The rules of class expressions: positive ones are taken apart, negative ones put together.

use std::sync::atomic::Ordering::Relaxed;

use super::draft::Indexer;
use super::hierarchy::Property;
use super::rules::{Concept, Flags, Rule};
use super::shape::{Demand, Meaning, Polarity, Restriction, Shape};
use crate::ontology::{Gap, Manchester, ReasonKind, Term, Terms, deeper};

use super::roles::Roles;
use Polarity::{Negative, Positive};

impl Indexer<'_, '_> {
    /// Indexes an expression and its parts. Rules are made on the first visit; gaps are reported on
    /// each, so that every axiom is named.
    pub fn visit(&mut self, term: Term, polarity: Polarity) {
        let (begun, clean) = if polarity == Positive { (1, 2) } else { (4, 8) };
        let visits = &self.shared.visits[term.index()];
        if visits.load(Relaxed) & clean != 0 {
            return;
        }
        let gaps = self.batch.gaps.len();
        let meaning = Meaning::of(self.shared.terms, term);
        self.batch.gaps.extend(meaning.gap(self.shared.terms, polarity));
        self.visit_parts(term, meaning.shape, polarity);
        let done = if self.batch.gaps.len() == gaps { begun | clean } else { begun };
        if visits.fetch_or(done, Relaxed) & begun == 0 {
            match polarity {
                Positive => self.decompose(term, meaning.shape),
                Negative if meaning.partial => {}
                Negative => self.compose(term, meaning.shape),
            }
        }
    }

    fn visit_parts(&mut self, term: Term, shape: Shape<'_>, polarity: Polarity) {
        match shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Opaque => self.mention(term),
            Shape::And(parts) | Shape::Or(parts) => {
                deeper(|| parts.iter().for_each(|part| self.visit(*part, polarity)))
            }
            Shape::Not(inner) => {
                deeper(|| self.visit(inner, if polarity == Positive { Negative } else { Positive }))
            }
            Shape::Some { filler, .. } => {
                deeper(|| self.visit(filler, polarity));
                self.shared
                    .terms
                    .args(term)
                    .iter()
                    .filter(|arg| **arg != filler)
                    .for_each(|arg| self.mention(*arg));
            }
            Shape::Loop(role) => {
                self.mention(role);
                self.batch.gaps.extend(loop_gap(self.shared.terms, self.shared.roles, role));
            }
            Shape::Data(Restriction { property, range, .. }) => {
                self.mention(property);
                self.shared.data.ranges.checked(range, &mut self.batch.gaps);
            }
        }
    }

    fn decompose(&mut self, term: Term, shape: Shape<'_>) {
        match shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Or(_) | Shape::Opaque => {}
            Shape::And(parts) => {
                parts.iter().for_each(|part| self.rule(term, Rule::Part((*part).into())))
            }
            Shape::Not(inner) => self.clash(term, inner),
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
            Shape::Data(_) => self.rule(term, Rule::Restricts(term)),
        }
    }

    fn compose(&mut self, term: Term, shape: Shape<'_>) {
        match shape {
            Shape::Class
            | Shape::Nominal
            | Shape::Not(_)
            | Shape::Opaque
            | Shape::Some { count: 2.., .. } => {}
            Shape::Everything => self.told(Concept::THING, term),
            Shape::And(&[only]) => self.told(only, term),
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
            Shape::Data(_) => self.batch.restrictions.push(term),
        }
    }

    /// `concept ⊑ ∃role.Self`
    pub fn add_loop(&mut self, concept: Concept, role: Property) {
        self.rule(concept, Rule::Loop(role));
        self.shared.roles.ranges(role).iter().for_each(|range| self.told(concept, *range));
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
                let last = ranges.iter().fold(filler, |so_far, range| {
                    let next = self.helper();
                    self.batch.pairs.push(([so_far, *range], next));
                    next
                });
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
        automaton
            .edges
            .iter()
            .for_each(|&(from, role, to)| self.propagation(role, states[from], states[to]));
    }
}

/// OWL 2 allows `Self` only on simple properties.
pub fn loop_gap(terms: &Terms, roles: &Roles, role: Term) -> Option<Gap> {
    (!roles.is_simple(roles.hierarchy.property(role))).then(|| {
        let name = Manchester::unlabelled(terms).term(role);
        let message = format!("{name} is transitive or implied by a chain, so OWL 2 allows neither Self nor irreflexivity on it");
        Gap::new(ReasonKind::NonSimpleProperty, message)
    })
}
