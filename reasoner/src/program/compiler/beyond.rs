//! The rules of the constructs that EL lacks.
//!
//! A universal is a propagation along the inverse property, so it needs no rule of its own. What no
//! rule can put together, as a universal on the left, is decided by cases wherever it could matter.

use eland_owl::model::{Name, Term, deeper};

use super::Compiler;
use super::expressions::Needs;
use crate::gap::{Obstacle, SimpleUse};
use crate::program::construct::{Cardinality, Construct};
use crate::program::hierarchy::Property;
use crate::program::rules::{Concept, Flags, Rule};
use crate::program::shape::Polarity::{self, Negative, Positive};
use crate::program::shape::{Meaning, Shape};

impl Compiler<'_, '_> {
    /// Indexes the parts of a construct, and the terms that stand in for it.
    pub fn visit_construct(
        &mut self,
        term: Term,
        construct: Construct<'_>,
        side: Polarity,
    ) -> Needs {
        let terms = self.shared.terms;
        self.batch.is_beyond = true;
        if let Some(simpler) = construct.rewritten(&mut terms.interner()) {
            return self.visit(simpler, side);
        }
        if side == Negative {
            if let Construct::AtLeast(cardinality) = construct {
                self.visit(cardinality.at_least(1, &mut terms.interner()), Negative);
            }
            if let Some(cases) = construct.either_way(term, &mut terms.interner()) {
                self.visit(cases, Positive);
            }
            return Needs::Cases;
        }
        match construct {
            Construct::Or(cases) => cases.iter().for_each(|case| _ = self.visit(*case, Positive)),
            Construct::All { role, filler } => {
                self.mention(role);
                self.visit(filler, Positive);
            }
            Construct::AtLeast(cardinality) => self.visit_cardinality(cardinality, Positive),
            Construct::AtMost(cardinality) => self.visit_cardinality(cardinality, Negative),
            // EL covers these on this side, and the last has been rewritten.
            Construct::Not(_) | Construct::DataAll { .. } | Construct::Exactly(_) => {}
        }
        Needs::Nothing
    }

    fn visit_cardinality(&mut self, cardinality: Cardinality, filler_side: Polarity) {
        self.mention(cardinality.property);
        if cardinality.is_data {
            self.shared.data.ranges.checked(cardinality.filler, &mut self.batch.gaps);
        } else {
            self.visit(cardinality.filler, filler_side);
            if filler_side == Negative {
                self.must_be_simple(cardinality.property, SimpleUse::Counting);
            }
        }
    }

    pub fn must_be_simple(&mut self, role: Term, usage: SimpleUse) {
        let (roles, property) = (self.shared.roles, self.role(role));
        if !roles.is_simple(property) || roles.is_universal(property) {
            self.note(Obstacle::NonSimple(role, usage));
        }
    }

    pub fn decompose_construct(&mut self, term: Term, construct: Construct<'_>) {
        let terms = self.shared.terms;
        if let Some(simpler) = construct.rewritten(&mut terms.interner()) {
            return self.rule(term, Rule::Part(simpler.into()));
        }
        match construct {
            Construct::Or(cases) => {
                self.flag(term.into(), Flags::ROOT);
                for case in cases {
                    self.rule(term, Rule::Case((*case).into()));
                    self.flag((*case).into(), Flags::ROOT);
                }
            }
            Construct::All { role, filler } => {
                let role = self.role(role);
                // The result is also a state of the automaton, unless there is none.
                let is_plain =
                    self.shared.roles.is_simple(role) && terms.name(filler) == Some(Name::Class);
                let result = if is_plain { filler.into() } else { self.leading_to(filler) };
                self.existential(role.inverse(), term.into(), result);
            }
            Construct::AtLeast(cardinality) => {
                self.decompose(term, Meaning::of(terms, term).shape);
                self.rule(term, Rule::Count(cardinality.count));
            }
            Construct::AtMost(cardinality) if cardinality.is_data => {
                self.state_fact(term, Rule::Limits(term))
            }
            Construct::AtMost(cardinality) => {
                let role = self.role(cardinality.property);
                self.rule(term, Rule::AtMost(role, cardinality.filler.into()));
                self.rule(term, Rule::Count(cardinality.count));
                self.watch_successors(role, cardinality.filler, term.into());
            }
            Construct::Not(_) | Construct::DataAll { .. } | Construct::Exactly(_) => {}
        }
    }

    pub fn compose_construct(&mut self, term: Term, construct: Construct<'_>) {
        let terms = self.shared.terms;
        match construct.rewritten(&mut terms.interner()) {
            Some(simpler) => self.told(simpler, term),
            // Some data restrictions do follow from narrower ones, which saves trying their cases.
            None => self.compose(term, Meaning::of(terms, term).shape),
        }
    }

    /// Sees to it that a negative expression is derived wherever it is true and `guard` holds.
    pub fn watch(&mut self, term: Term, guard: Concept) {
        if self.needs(term) == Needs::Nothing {
            return;
        }
        let terms = self.shared.terms;
        deeper(|| match (Construct::of(terms, term), Meaning::of(terms, term).shape) {
            (Some(Construct::Or(parts)), _) => {
                parts.iter().for_each(|part| self.watch(*part, guard))
            }
            (Some(construct), _) => self.watch_construct(term, construct, guard),
            (None, Shape::And(parts)) => {
                let (mut plain, watched): (Vec<Term>, Vec<Term>) =
                    parts.iter().partition(|part| self.needs(**part) == Needs::Nothing);
                plain.sort_by_cached_key(|part| terms.fingerprint(*part));
                let guard =
                    plain.iter().fold(guard, |guard, part| self.both(guard, (*part).into()));
                watched.iter().for_each(|part| self.watch(*part, guard));
            }
            (None, Shape::Some { role, filler, .. }) => {
                self.watch_successors(self.role(role), filler, guard)
            }
            (None, _) => {}
        })
    }

    fn watch_construct(&mut self, term: Term, construct: Construct<'_>, mut guard: Concept) {
        let terms = self.shared.terms;
        if let Some(simpler) = construct.rewritten(&mut terms.interner()) {
            return self.watch(simpler, guard);
        }
        if let Construct::AtLeast(cardinality) = construct {
            let one = cardinality.at_least(1, &mut terms.interner());
            self.watch(one, guard);
            guard = self.both(guard, one.into());
        }
        if let Some(cases) = construct.either_way(term, &mut terms.interner()) {
            self.told(guard, cases);
        }
    }

    fn watch_successors(&mut self, role: Property, filler: Term, guard: Concept) {
        if self.needs(filler) == Needs::Cases {
            let reached = self.helper();
            self.existential(role.inverse(), guard, reached);
            self.watch(filler, reached);
        }
    }

    /// `∃role.⊤ ⊑ class`. A chain needs rules of its own only if its first link lacks that domain.
    pub fn domain(&mut self, role: Property, class: Term) {
        let (roles, result) = (self.shared.roles, self.as_domain(class));
        self.propagation(role, Concept::THING, result);
        let has_domain = |link: Property| roles.ranges(link.inverse()).contains(&class.into());
        let implying = roles.chains.iter().filter(|chain| roles.hierarchy.is_sub(chain.head, role));
        for chain in implying.filter(|chain| class != Term::THING && !has_domain(chain.links[0])) {
            let start = self.start_of(&chain.links);
            self.told(start, result);
        }
    }

    /// The concept that gives a domain. It is the same for all properties, so an element has it
    /// whichever of them brought the class.
    fn as_domain(&mut self, class: Term) -> Concept {
        let shared = self.shared;
        if shared.terms.name(class).is_some() {
            return class.into();
        }
        // A seed takes a range as it takes a filler.
        self.flag(class.into(), Flags::ROOT);
        *shared.domains.entry(class).or_insert_with(|| self.leading_to(class))
    }

    /// A concept that is derived wherever a path of these links starts. All domains share it.
    fn start_of(&mut self, links: &[Property]) -> Concept {
        let Some((first, rest)) = links.split_first() else { return Concept::THING };
        let mut is_new = false;
        let start = *self.shared.paths.entry(links.to_vec()).or_insert_with(|| {
            is_new = true;
            self.helper()
        });
        if is_new {
            let filler = deeper(|| self.start_of(rest));
            self.existential(*first, filler, start);
        }
        start
    }
}
