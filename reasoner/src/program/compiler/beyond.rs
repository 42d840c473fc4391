//! The rules of the constructs that EL lacks.
//!
//! A universal is a propagation along the inverse property, so it needs no rule of its own. What no
//! rule can put together, as a universal on the left, is decided by cases wherever it could matter.

use eland_owl::model::{Name, Term, deeper};
use rustc_hash::FxHashSet;

use super::Compiler;
use super::expressions::Needs;
use super::symbols::{Shared, Symbols};
use crate::gap::{Obstacle, SimpleUse};
use crate::program::construct::{Cardinality, Construct};
use crate::program::hierarchy::Property;
use crate::program::rules::{Concept, Flags, Rule, Visits};
use crate::program::shape::Polarity::{self, Negative, Positive};
use crate::program::shape::{Meaning, Shape};

impl<'a> Compiler<'_, 'a> {
    /// Compiles the parts of a construct, and the terms that stand in for it.
    pub(super) fn visit_construct(
        &mut self,
        term: Term,
        construct: Construct<'_>,
        side: Polarity,
    ) -> Needs {
        let terms = self.terms;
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
            self.data.ranges.checked(cardinality.filler, &mut self.batch.gaps);
        } else {
            self.visit(cardinality.filler, if self.is_question() { Positive } else { filler_side });
            if filler_side == Negative {
                self.must_be_simple(cardinality.property, SimpleUse::Counting);
                self.deciding(cardinality)
                    .into_iter()
                    .for_each(|class| _ = self.visit(class, Positive));
            }
        }
    }

    pub(super) fn must_be_simple(&mut self, role: Term, usage: SimpleUse) {
        let (roles, property) = (self.roles, self.role(role));
        if !roles.is_simple(property) || roles.is_universal(property) {
            self.note(Obstacle::NonSimple(role, usage));
        }
    }

    pub(super) fn decompose_construct(
        &mut self,
        term: Term,
        concept: Concept,
        construct: Construct<'_>,
    ) {
        let terms = self.terms;
        if let Some(simpler) = construct.rewritten(&mut terms.interner()) {
            if let Construct::Or(cases) = construct {
                self.lead_up(simpler, &cases.iter().copied().collect());
            }
            return self.part(concept, simpler);
        }
        match construct {
            Construct::Or(cases) => {
                self.flag(concept, Flags::ROOT);
                for case in cases {
                    let case = self.concept(*case);
                    self.rule(concept, Rule::Case(case));
                    self.flag(case, Flags::ROOT);
                }
            }
            Construct::All { role, filler } => {
                let role = self.role(role);
                // The result is also a state of the automaton, unless there is none.
                let result = match self.roles.is_simple(role) && self.is_concludable(filler) {
                    true => self.concept(filler),
                    false => self.leading_to(filler),
                };
                self.existential(role.inverse(), concept, result);
            }
            Construct::AtLeast(cardinality) => {
                self.decompose(term, concept, Meaning::of(terms, term).shape);
                self.rule(concept, Rule::Count(cardinality.count));
            }
            Construct::AtMost(cardinality) if cardinality.is_data => {
                self.state_fact(concept, Rule::Limits(term))
            }
            Construct::AtMost(cardinality) => {
                let (role, filler) =
                    (self.role(cardinality.property), self.concept(cardinality.filler));
                self.rule(concept, Rule::AtMost(role, filler));
                self.rule(concept, Rule::Count(cardinality.count));
                match self.deciding(cardinality) {
                    Some(deciding) => self.part(concept, deciding),
                    None => self.watch_successors(role, cardinality.filler, concept),
                }
            }
            Construct::Not(_) | Construct::DataAll { .. } | Construct::Exactly(_) => {}
        }
    }

    /// Has each case of a wide disjunction give the nested ones above it, which are then not open.
    fn lead_up(&mut self, nested: Term, cases: &FxHashSet<Term>) {
        if cases.contains(&nested) || self.is_question() {
            return;
        }
        for part in self.terms.args(nested) {
            let concept = self.concept(*part);
            self.told(concept, nested);
            self.lead_up(*part, cases);
        }
    }

    /// Whether a propagation may give the class itself. It then seems to have been put together, so it
    /// is kept apart from its definition, whose parts would be taken as known.
    fn is_concludable(&mut self, class: Term) -> bool {
        let is_draft = matches!(self.symbols, Symbols::Draft(_));
        let is_named = is_draft && self.terms.name(class) == Some(Name::Class);
        if is_named {
            let class = self.concept(class);
            self.symbols.visit(class, Visits::APART);
        }
        is_named
    }

    pub(super) fn compose_construct(
        &mut self,
        term: Term,
        concept: Concept,
        construct: Construct<'_>,
    ) {
        match construct.rewritten(&mut self.terms.interner()) {
            Some(simpler) => {
                let simpler = self.concept(simpler);
                self.rule(simpler, Rule::Told(concept))
            }
            // Some data restrictions do follow from narrower ones, which saves trying their cases.
            None => self.compose(term, concept, Meaning::of(self.terms, term).shape),
        }
    }

    /// Sees to it that a negative expression is derived wherever it is true and `guard` holds.
    pub(super) fn watch(&mut self, term: Term, guard: Concept) {
        if self.needs(term) == Needs::Nothing {
            return;
        }
        let terms = self.terms;
        deeper(|| match (Construct::of(terms, term), Meaning::of(terms, term).shape) {
            (Some(Construct::Or(parts)), _) => {
                parts.iter().for_each(|part| self.watch(*part, guard))
            }
            (Some(construct), _) => self.watch_construct(term, construct, guard),
            (None, Shape::And(parts)) => self.watch_conjuncts(parts, guard),
            (None, Shape::Some { role, filler, .. }) => {
                let role = self.role(role);
                self.watch_successors(role, filler, guard)
            }
            (None, _) => {}
        })
    }

    /// A conjunct needs cases only where the plain ones hold, and those before it.
    fn watch_conjuncts(&mut self, parts: &[Term], guard: Concept) {
        let terms = self.terms;
        let implied = parts
            .iter()
            .filter_map(|part| Construct::of(terms, *part)?.implied(&mut terms.interner()));
        let plain = implied.filter(|implied| self.needs(*implied) == Needs::Nothing);
        let mut conjuncts: Vec<Term> = plain.chain(parts.iter().copied()).collect();
        // A minimum comes first, since it can be false without a new successor.
        let is_minimum = |part: Term| {
            matches!(
                Construct::of(terms, part),
                Some(Construct::AtLeast(_) | Construct::Exactly(_))
            )
        };
        conjuncts.sort_by_cached_key(|part| {
            (self.needs(*part), !is_minimum(*part), terms.fingerprint(*part))
        });
        conjuncts.dedup();
        let Some((last, before)) = conjuncts.split_last() else { return };
        let guard = before.iter().fold(guard, |guard, part| {
            self.watch(*part, guard);
            self.both(guard, *part)
        });
        self.watch(*last, guard);
    }

    fn watch_construct(&mut self, term: Term, construct: Construct<'_>, mut guard: Concept) {
        let terms = self.terms;
        if let Some(simpler) = construct.rewritten(&mut terms.interner()) {
            return self.watch(simpler, guard);
        }
        if let Construct::AtLeast(cardinality) = construct {
            let one = cardinality.at_least(1, &mut terms.interner());
            self.watch(one, guard);
            guard = self.both(guard, one);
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
    pub(super) fn domain(&mut self, role: Property, class: Term) {
        let (roles, result) = (self.roles, self.as_domain(class));
        self.propagation(role, Concept::THING, result);
        let has_domain = |link: Property| roles.ranges(link.inverse()).contains(&class);
        let implying = roles.chains.iter().filter(|chain| roles.hierarchy.is_sub(chain.head, role));
        for chain in implying.filter(|chain| class != Term::THING && !has_domain(chain.links[0])) {
            let start = self.start_of(&chain.links);
            self.rule(start, Rule::Told(result));
        }
    }

    /// The concept that gives a domain. It is the same for all properties, so an element has it
    /// whichever of them brought the class.
    fn as_domain(&mut self, class: Term) -> Concept {
        let concept = self.concept(class);
        if self.is_concludable(class) {
            return concept;
        }
        // A core takes a range as it takes a filler.
        self.flag(concept, Flags::ROOT);
        let (domain, is_new) = self.symbols.shared_helper(Shared::Domain(class));
        if is_new {
            self.told(domain, class);
        }
        domain
    }

    /// A concept that is derived wherever a path of these links starts. All domains share it.
    fn start_of(&mut self, links: &'a [Property]) -> Concept {
        let Some((first, rest)) = links.split_first() else { return Concept::THING };
        let (start, is_new) = self.symbols.shared_helper(Shared::Path(links));
        if is_new {
            let filler = deeper(|| self.start_of(rest));
            self.existential(*first, filler, start);
        }
        start
    }
}
