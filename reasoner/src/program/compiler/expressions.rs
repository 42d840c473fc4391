//! The rules of class expressions: positive ones are taken apart, negative ones put together.

use eland_owl::model::{Term, deeper};

use super::Compiler;
use super::symbols::{Shared, Symbols};
use crate::gap::{Obstacle, SimpleUse};
use crate::program::construct::Construct;
use crate::program::data::Quantity;
use crate::program::hierarchy::Property;
use crate::program::rules::{Concept, Flags, Rule, Visits};
use crate::program::shape::Polarity::{self, Negative, Positive};
use crate::program::shape::{Demand, Meaning, Restriction, Shape};

/// What it takes to derive a negative expression wherever it is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    Nothing,
    Cases,
}

impl<'a> Compiler<'_, 'a> {
    /// Compiles an expression and its parts. Rules are made on the first visit; gaps are reported on
    /// each, so that every axiom is named.
    #[inline]
    pub fn visit(&mut self, term: Term, polarity: Polarity) -> Needs {
        let concept = self.concept(term);
        match (self.symbols.marks(concept).1, polarity) {
            (visits, Positive) if visits.contains(Visits::CLEAN_POSITIVE) => Needs::Nothing,
            (visits, Negative) if visits.contains(Visits::CLEAN_NEGATIVE) => self.needs(term),
            _ => self.compile(term, concept, polarity),
        }
    }

    fn compile(&mut self, term: Term, concept: Concept, polarity: Polarity) -> Needs {
        let (gaps, meaning) = (self.batch.gaps.len(), self.meaning(term));
        let is_beyond = self.is_full() && !meaning.is_exact(polarity);
        let construct = if is_beyond { Construct::of(self.terms, term) } else { None };
        let needs = match construct {
            Some(construct) => deeper(|| self.visit_construct(term, construct, polarity)),
            None => {
                self.note_gap(meaning, polarity);
                self.visit_parts(term, meaning.shape, polarity)
            }
        };
        let (begun, clean) = match polarity {
            Positive => (Visits::POSITIVE, Visits::CLEAN_POSITIVE),
            Negative => (Visits::NEGATIVE, Visits::CLEAN_NEGATIVE),
        };
        let mut visits = begun;
        visits.set(clean, self.batch.gaps.len() == gaps);
        visits.set(Visits::RANGE, meaning.data_existential().is_some());
        visits.set(Visits::NEEDS_CASES, needs == Needs::Cases);
        if !self.symbols.visit(concept, visits).contains(begun) {
            match (polarity, construct) {
                (Positive, Some(construct)) => self.decompose_construct(term, concept, construct),
                (Positive, None) => self.decompose(term, concept, meaning.shape),
                (Negative, _) if self.is_question() => {}
                (Negative, Some(construct)) => self.compose_construct(term, concept, construct),
                (Negative, None) if meaning.partial => {}
                (Negative, None) => self.compose(term, concept, meaning.shape),
            }
        }
        needs
    }

    /// Here and in `range`, marks spare a look at the term, which would miss the cache.
    #[inline]
    fn meaning(&self, term: Term) -> Meaning<'a> {
        let flags = self.flags(term);
        let is_draft = matches!(self.symbols, Symbols::Draft(_));
        match () {
            () if is_draft && flags.contains(Flags::CLASS) => Meaning::plain(Shape::Class),
            () if flags.contains(Flags::NOMINAL) => Meaning::plain(Shape::Nominal),
            () => Meaning::of(self.terms, term),
        }
    }

    #[inline]
    fn range(&self, term: Term) -> Option<Restriction> {
        let visits = self.visits(term);
        let may_be_range = visits.is_empty() || visits.contains(Visits::RANGE);
        may_be_range.then(|| self.meaning(term).data_existential())?
    }

    #[inline]
    fn visits(&self, term: Term) -> Visits {
        let concept = self.symbols.known(self.terms, term);
        concept.map_or(Visits::empty(), |concept| self.symbols.marks(concept).1)
    }

    /// Compiles an expression that an axiom asks of every element.
    pub(super) fn require(&mut self, term: Term) -> Concept {
        if self.visit(term, Negative) == Needs::Cases {
            self.watch(term, Concept::THING);
        }
        self.concept(term)
    }

    /// For an expression that has been visited as a negative one.
    pub(super) fn needs(&self, term: Term) -> Needs {
        match self.visits(term).contains(Visits::NEEDS_CASES) {
            true => Needs::Cases,
            false => Needs::Nothing,
        }
    }

    fn note_gap(&mut self, meaning: Meaning<'_>, polarity: Polarity) {
        match meaning.gap(self.terms, polarity) {
            Some(_) if self.is_full() && meaning.is_exact(polarity) => self.batch.is_beyond = true,
            gap => self.batch.gaps.extend(gap),
        }
    }

    /// OWL 2 allows `Self` only on simple properties.
    pub(super) fn note_loop(&mut self, role: Term) {
        if !self.roles.is_simple(self.roles.property(role)) {
            self.note(Obstacle::NonSimple(role, SimpleUse::Loop));
        }
    }

    fn visit_parts(&mut self, term: Term, shape: Shape<'_>, polarity: Polarity) -> Needs {
        match shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Opaque => self.mention(term),
            Shape::And(parts) | Shape::Or(parts) => {
                let is_guarded = polarity == Negative && matches!(shape, Shape::And([_, _, ..]));
                // A range that the other conjuncts guard is never derived by itself.
                let visit = |needs: Needs, part: &Term| {
                    needs.max(match is_guarded.then(|| self.range(*part)).flatten() {
                        Some(range) => self.visit_parts(*part, Shape::Data(range), polarity),
                        None => self.visit(*part, polarity),
                    })
                };
                return deeper(|| parts.iter().fold(Needs::Nothing, visit));
            }
            Shape::Not(inner) => deeper(|| match polarity {
                Positive if self.is_question() => self.visit_denied(inner),
                Positive => _ = self.visit(inner, Negative),
                Negative => _ = self.visit(inner, Positive),
            }),
            Shape::Some { role, filler, .. } => {
                self.mention(role);
                return deeper(|| self.visit(filler, polarity));
            }
            Shape::Loop(role) => {
                self.mention(role);
                if polarity == Negative || !self.is_question() {
                    self.note_loop(role);
                }
            }
            Shape::Data(Restriction { property, range, .. }) => {
                self.mention(property);
                self.data.ranges.checked(range, &mut self.batch.gaps);
            }
        }
        Needs::Nothing
    }

    /// `whole ⊑ part`, which needs no saying where the whole has been put together.
    pub(super) fn part(&mut self, whole: Concept, part: Term) {
        let part = self.concept(part);
        self.rule(whole, Rule::Part(part));
    }

    pub(super) fn decompose(&mut self, term: Term, concept: Concept, shape: Shape<'_>) {
        // The EL rules may not see by its parts that this is the ontology's expression.
        if let Some(same) = self.in_ontology(term).filter(|_| !self.is_full()) {
            self.rule(concept, Rule::Told(same));
        }
        match shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Or(_) | Shape::Opaque => {}
            Shape::And(parts) => parts.iter().for_each(|part| self.part(concept, *part)),
            Shape::Not(inner) if self.is_question() => self.deny(concept, inner),
            Shape::Not(inner) => {
                let denied = self.concept(inner);
                self.clash(concept, denied);
                self.watch(inner, concept);
            }
            Shape::Some { role, filler, .. } => {
                let role = self.role(role);
                let root = self.root(role, filler);
                self.rule(concept, Rule::Link(role, root));
                self.flag(root, Flags::ROOT);
                self.refuse_bottom(concept, role);
                if self.roles.is_loose(role) {
                    self.flag(concept, Flags::CONSEQUENCES);
                }
            }
            Shape::Loop(role) => {
                let role = self.role(role);
                self.add_loop(concept, role);
            }
            Shape::Data(_) => self.state_fact(concept, Rule::Restricts(term)),
        }
    }

    pub(super) fn compose(&mut self, term: Term, concept: Concept, shape: Shape<'_>) {
        let is_range = |part: &Term| self.range(*part).is_some();
        match shape {
            Shape::Class
            | Shape::Nominal
            | Shape::Not(_)
            | Shape::Opaque
            | Shape::Some { count: 2.., .. } => {}
            Shape::Everything => self.told(Concept::THING, term),
            Shape::And(parts @ [_]) | Shape::Or(parts) => {
                for part in parts {
                    let part = self.concept(*part);
                    self.rule(part, Rule::Told(concept));
                }
            }
            Shape::And(parts) if parts.iter().any(is_range) => self.batch.guarded.push(term),
            Shape::And(parts) => {
                for part in parts {
                    let conjunct = self.concept(*part);
                    self.batch.entries.conjuncts.push((concept, conjunct));
                }
            }
            Shape::Some { role, filler, .. } => {
                let (role, filler) = (self.role(role), self.concept(filler));
                self.existential(role, filler, concept)
            }
            Shape::Loop(role) => {
                let role = self.role(role);
                self.batch.loops.push((role, concept))
            }
            // Everything has every value of the top data property.
            Shape::Data(Restriction {
                property: Term::TOP_DATA,
                range,
                demand: Demand::AtLeast(count),
            }) => {
                if self.data.ranges.get(range).has_at_least(count) == Some(true) {
                    self.told(Concept::THING, term);
                }
            }
            Shape::Data(_) => self.file_range(Concept::THING, term, concept),
        }
    }

    /// Gives a data restriction its rule.
    ///
    /// C ⊑ ∃p.r₊, r₊ = ∅ ⟹ C ⊑ ⊥, for a range that is empty by itself
    pub(super) fn state_fact(&mut self, concept: Concept, rule: Rule) {
        self.rule(concept, rule);
        // Its gaps have been noted on each visit.
        let Some(fact) = self.data.read(self.terms, rule, &mut Vec::new()) else { return };
        if fact.is_impossible() {
            self.rule(concept, Rule::Implies(Concept::NOTHING));
        }
        if !matches!(fact.quantity, Quantity::AtLeast(_)) {
            self.batch.restricted.push(fact.property);
        }
        self.batch.facts.push(fact);
    }

    /// `concept ⊑ ∃role.Self`
    pub(super) fn add_loop(&mut self, concept: Concept, role: Property) {
        self.refuse_bottom(concept, role);
        for role in self.roles.both_ways(role) {
            self.rule(concept, Rule::Loop(role));
            self.give_ranges(concept, role);
        }
    }

    /// Tells a concept to be under the ranges of a property, which their own axioms compile.
    pub(super) fn give_ranges(&mut self, concept: Concept, role: Property) {
        for range in self.roles.ranges(role) {
            let range = self.in_ontology(*range).unwrap_or_else(|| self.concept(*range));
            self.rule(concept, Rule::Told(range));
        }
    }

    /// An ontology that does not mention the bottom property has no rule for a question's links by it.
    fn refuse_bottom(&mut self, concept: Concept, role: Property) {
        if role == Property::BOTTOM && self.is_question() {
            self.told(concept, Term::NOTHING);
        }
    }

    /// The root of the context for a successor: the filler with the ranges of the property.
    fn root(&mut self, role: Property, filler: Term) -> Concept {
        let (terms, ranges) = (self.terms, self.roles.ranges(role));
        let (filler, is_individual) = match self.meaning(filler).shape {
            Shape::And(&[individual]) => (individual, true),
            shape => (filler, matches!(shape, Shape::Nominal)),
        };
        let concept = self.concept(filler);
        // The tableau adds the ranges itself. The EL rules need a context that a question may teach.
        let is_bare = match self.is_question() {
            true => self.is_full(),
            false => ranges.iter().all(|range| *range == filler),
        };
        if is_bare {
            return concept;
        }
        let (root, is_new) = self.symbols.shared_helper(Shared::Ranged(concept, ranges));
        if is_new {
            self.told(root, filler);
            self.give_ranges(root, role);
        }
        if is_new && is_individual && !self.is_question() {
            // An individual known to be in the ranges then has the root, and needs no merging.
            let mut ranges = ranges.to_vec();
            ranges.sort_by_key(|range| terms.fingerprint(*range));
            let last = ranges.iter().fold(concept, |so_far, range| self.both(so_far, *range));
            self.rule(last, Rule::Told(root));
        }
        root
    }

    /// `∃role.filler ⊑ result`, through any chain. Each state of the property's automaton becomes
    /// the concept "has a path to a filler that takes the automaton here".
    pub(super) fn existential(&mut self, role: Property, filler: Concept, result: Concept) {
        if self.roles.is_simple(role) {
            return self.propagation(role, filler, result);
        }
        let automaton = self.roles.automaton(role);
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
