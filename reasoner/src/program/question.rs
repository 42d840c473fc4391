//! What a question or a probe adds to a program, in a layer of its own.

use std::sync::Arc;

use eland_owl::model::Term;

use super::Program;
use super::compiler::{Compiler, Logic, Symbols};
use super::data::Fact;
use super::layer::{Layer, Source};
use super::rules::{Concept, Flags, Rule};
use super::shape::Polarity;
use crate::gap::Gap;

/// What compiling the expressions of a question has left open.
#[derive(Clone)]
pub struct Question {
    logic: Logic,
    /// Why a model of the rules may be none of the question.
    pub gaps: Vec<Gap>,
    /// Each complement that only the model can check, and the expression that it denies.
    pub denials: Vec<(Concept, Term)>,
}

impl Question {
    /// With `Logic::El` it is for the EL rules, and otherwise for the tableau.
    pub fn new(logic: Logic) -> Question {
        Question { logic, gaps: Vec::new(), denials: Vec::new() }
    }

    /// The concept of an expression. An individual stands for its nominal. A negative one gets no
    /// rules, but it is noted why the expression might hold where a model does not show it.
    pub fn compile(
        &mut self,
        program: &Program,
        layer: &mut Layer,
        term: Term,
        polarity: Polarity,
    ) -> Concept {
        let term = layer.tables().numbering.aliases.leader(&program.terms, term);
        let symbols = Symbols::Layer { layer, asked: Some(&program.layer), shared: <_>::default() };
        let mut compiler = Compiler { logic: self.logic, ..program.compiler(symbols) };
        compiler.visit(term, polarity);
        let (concept, batch) = (compiler.concept(term), compiler.batch);
        let keys = batch.entries.rules.iter().map(|(concept, _)| concept);
        debug_assert!(keys.min().is_none_or(|least| least.index() >= program.len()));
        debug_assert!(
            batch.entries.conjuncts.is_empty() && batch.pairs.is_empty() && batch.loops.is_empty()
        );
        layer.file(&batch.entries);
        let mut roles = batch.entries.propagations.iter().map(|(_, propagation)| propagation.role);
        layer.has_universal |= roles.any(|role| program.roles.is_universal(role));
        batch.facts.iter().for_each(|fact| layer.supposed.watch(fact.property));
        self.gaps.extend(batch.gaps);
        self.denials.extend(batch.denials);
        concept
    }
}

impl Layer {
    /// A positive concept that no expression stands for.
    pub fn define(&mut self, program: &Program, flags: Flags, rules: &[Rule]) -> Concept {
        let properties =
            rules.iter().filter_map(|rule| program.data.property_of(&program.terms, *rule));
        properties.for_each(|property| self.supposed.watch(property));
        self.add(Source::Supposition(None), flags, rules)
    }

    /// A concept that states a fact about data.
    pub fn suppose(&mut self, fact: Fact<'static>) -> Concept {
        self.supposed.watch(fact.property);
        self.add(Source::Supposition(Some(Arc::new(fact))), Flags::empty(), &[Rule::Supposes])
    }
}
