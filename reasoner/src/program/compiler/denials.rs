//! The complements in a question. A negative concept would touch every context, so there is none:
//! the EL rules leave a complement to be checked in their model, and for the tableau it is pushed in
//! to the names.

use eland_owl::model::{ClassOp, Term};

use super::Compiler;
use crate::gap::{Obstacle, SimpleUse};
use crate::program::construct::{Cardinality, complement, negated};
use crate::program::rules::{Concept, Rule};
use crate::program::shape::Polarity::{Negative, Positive};
use crate::program::shape::{Meaning, Shape};

impl Compiler<'_, '_> {
    pub(super) fn visit_denied(&mut self, denied: Term) {
        if !self.is_full() {
            self.visit(denied, Negative);
            return;
        }
        match (negated(denied, self.terms), Meaning::of(self.terms, denied).shape) {
            (Some(opposite), _) => _ = self.visit(opposite, Positive),
            (None, Shape::Class | Shape::Nominal) => self.mention(denied),
            (None, Shape::Loop(role)) => self.must_be_simple(role, SimpleUse::Loop),
            (None, _) => self.note(Obstacle::NoRuleDenies(denied)),
        }
    }

    /// `denial ⊑ ¬denied`
    pub(super) fn deny(&mut self, denial: Concept, denied: Term) {
        if !self.is_full() {
            return self.batch.denials.push((denial, denied));
        }
        // An expression that the ontology has may well be derived, and then clashes at once.
        let mut derivable = self.in_ontology(denied);
        match (negated(denied, self.terms), Meaning::of(self.terms, denied).shape) {
            (Some(opposite), _) => self.part(denial, opposite),
            (None, Shape::Class | Shape::Nominal) => derivable = Some(self.concept(denied)),
            (None, Shape::Loop(role)) => {
                let (no_loop, role) = (self.helper(), self.role(role));
                self.rule(no_loop, Rule::NoLoop(role));
                self.rule(denial, Rule::Told(no_loop));
            }
            (None, _) => {}
        }
        self.batch.entries.rules.extend(derivable.map(|denied| (denial, Rule::Denies(denied))));
    }

    /// The concept that the ontology has for a term of a question.
    pub(super) fn in_ontology(&self, term: Term) -> Option<Concept> {
        self.symbols.asked()?.concept(self.terms, term)
    }

    /// For a maximum cardinality of a question, the class that gives each neighbour the filler or its
    /// complement, so that the count is right. A name needs none.
    pub(super) fn deciding(&self, cardinality: Cardinality) -> Option<Term> {
        let Cardinality { property, filler, is_data, .. } = cardinality;
        (self.is_question() && !is_data && self.terms.name(filler).is_none()).then(|| {
            let mut interner = self.terms.interner();
            let cases = [filler, complement(filler, &mut interner)];
            let either = interner.apply(ClassOp::ObjectUnionOf, &cases);
            interner.apply(ClassOp::ObjectAllValuesFrom, &[property, either])
        })
    }
}
