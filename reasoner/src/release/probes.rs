//! Fresh classes that stand for expressions, so that a classification places those too.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::{AxiomId, AxiomKind, Labels, Name, Ontology, Statement, Term, View};
use eland_owl::monitor::Monitor;
use eland_owl::syntax::manchester::Manchester;
use rustc_hash::FxHashMap;

use crate::classification::{Scope, Stopwatch, classify};
use crate::gap::{Cause, Gap};
use crate::taxonomy::{Node, Taxonomy};
use crate::verdict::Verdict;

/// What a step needs to classify ontologies of its own making.
#[derive(Clone, Copy)]
pub struct Laboratory<'a> {
    pub scope: Scope,
    pub monitor: &'a Monitor,
}

/// A hierarchy of named classes and of expressions.
pub struct Probed {
    pub taxonomy: Taxonomy,
    probes: FxHashMap<Term, Term>,
    /// The ontology without the probes, and what it leaves open.
    ontology: Ontology,
    gaps: Vec<Gap>,
}

impl Laboratory<'_> {
    /// `None` if the ontology is inconsistent.
    pub fn probe(
        self,
        ontology: Ontology,
        expressions: impl IntoIterator<Item = Term>,
    ) -> Result<Option<Probed>> {
        let terms = &*ontology.terms;
        let (mut interner, mut probes, mut axioms) =
            (terms.interner(), FxHashMap::default(), Vec::new());
        for expression in expressions {
            probes.entry(expression).or_insert_with(|| {
                if terms.name(expression).is_some() {
                    axioms.push(Statement::new(AxiomKind::Declaration, &[expression]));
                    return expression;
                }
                // The name only has to give the probes one order in every run.
                let name = format!("\0{:x}", terms.fingerprint(expression));
                let probe = interner.unshared(View::Name(Name::Class, &name));
                axioms.push(Statement::new(AxiomKind::EquivalentClasses, &[probe, expression]));
                probe
            });
        }
        drop(interner);
        let mut extended = ontology.clone();
        extended.add(0, &axioms);
        drop(axioms);
        let mut stopwatch = Stopwatch { monitor: self.monitor, laps: Vec::new() };
        let classification = classify(Arc::new(extended), self.scope, &mut stopwatch)?;
        let mut gaps = classification.gaps;
        for gap in &mut gaps {
            let is_probe = |id: &AxiomId| id.block as usize >= ontology.blocks.len();
            gap.causes.retain(|cause| !matches!(cause, Cause::Axiom(id) if is_probe(id)));
        }
        Ok(classification.taxonomy.map(|taxonomy| Probed { taxonomy, probes, ontology, gaps }))
    }
}

impl Probed {
    /// The representative of a class, or of an expression that has a probe.
    pub fn node(&self, expression: Term) -> Option<Node> {
        let node =
            self.taxonomy.node(self.probes.get(&expression).copied().unwrap_or(expression))?;
        Some(self.taxonomy.classes.representative(node))
    }

    pub fn is_expression(&self, class: Term) -> bool {
        self.ontology.terms.name(class).is_none()
    }

    /// Each probe with its expression.
    pub fn expressions(&self) -> FxHashMap<Term, Term> {
        self.probes.iter().map(|(expression, probe)| (*probe, *expression)).collect()
    }

    pub fn is_under(&self, sub: Term, sup: Term) -> bool {
        let nodes = self.node(sub).zip(self.node(sup));
        nodes.is_some_and(|(sub, sup)| self.taxonomy.classes.is_under(sub, sup))
    }

    /// With the labels that another ontology has.
    pub fn verdict(&self, labelled: &Ontology) -> Verdict {
        if self.gaps.is_empty() {
            return Verdict::default();
        }
        let (terms, labels) = (&labelled.terms, Labels::new(labelled));
        let label = |entity: Term| labels.of(terms, entity).next();
        Verdict::of(&self.ontology, &Manchester::labelled(terms, &label), &self.gaps)
    }
}
