//! A few axioms, copied out so that reasoning over subsets of them costs nothing for the rest.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::{Axiom, AxiomId, Ontology, Statement, Term, Terms};
use eland_owl::monitor::Monitor;

use super::relevance::{Layers, Occurrences, Reach};
use crate::classification::{Knowledge, Scope};
use crate::program::{Logic, Options, Program};
use crate::query::{Entailment, entails};

pub struct Workbench<'a> {
    pub terms: Arc<Terms>,
    pub axioms: Vec<(AxiomId, Statement)>,
    pub monitor: &'a Monitor,
    scope: Scope,
}

impl<'a> Workbench<'a> {
    pub fn new(monitor: &'a Monitor, scope: Scope) -> Self {
        Workbench { terms: Arc::new(Terms::new()), axioms: Vec::new(), monitor, scope }
    }

    pub fn copy_terms(&self, from: &Terms, terms: &[Term]) -> Vec<Term> {
        let mut interner = self.terms.interner();
        terms.iter().map(|term| interner.copy(from, *term)).collect()
    }

    pub fn copy(&self, from: &Terms, axiom: Axiom<'_>) -> Statement {
        Statement::new(axiom.kind, &self.copy_terms(from, axiom.args))
    }

    pub fn add(&mut self, ontology: &Ontology, ids: impl IntoIterator<Item = AxiomId>) {
        for id in ids {
            self.axioms.push((id, self.copy(&ontology.terms, ontology.axiom(id))));
        }
    }

    pub fn all(&self) -> Vec<u32> {
        (0..self.axioms.len() as u32).collect()
    }

    pub fn axiom(&self, number: u32) -> Axiom<'_> {
        self.axioms[number as usize].1.axiom()
    }

    pub fn saturate(&self, subset: &[u32]) -> Result<Knowledge> {
        self.saturate_in(self.scope.logic, subset)
    }

    fn saturate_in(&self, logic: Logic, subset: &[u32]) -> Result<Knowledge> {
        self.monitor.check()?;
        let ontology =
            Ontology::of(Arc::clone(&self.terms), subset.iter().map(|number| self.axiom(*number)));
        Knowledge::new(
            Program::new(&ontology, Options { logic, ..Options::default() })?,
            self.scope.effort,
            &Monitor { callback: None, ..self.monitor.clone() },
        )
    }

    pub fn entails(&self, subset: &[u32], goal: &Statement) -> Result<bool> {
        self.follows(&self.saturate(subset)?, goal)
    }

    pub fn entails_by_el(&self, subset: &[u32], goal: &Statement) -> Result<bool> {
        self.follows(&self.saturate_in(Logic::El, subset)?, goal)
    }

    pub fn follows(&self, knowledge: &Knowledge, goal: &Statement) -> Result<bool> {
        let answer = entails(knowledge, goal.axiom(), &self.monitor.cancellation);
        self.monitor.check().map(|()| answer == Entailment::Entailed)
    }

    /// Shrinks the axioms, which entail the goal, until none can go. The last go first, in runs of
    /// halving length; with each run go the axioms that the seeds then no longer reach.
    pub fn minimal(&self, goal: &Statement, seeds: Option<(&[Term], Reach)>) -> Result<Vec<u32>> {
        let occurrences = Occurrences::new(
            &self.terms,
            self.axioms.iter().map(|(_, statement)| statement.axiom()),
        );
        let reached = |subset: Vec<u32>, (seeds, reach): (&[Term], Reach)| {
            let within =
                |number: u32| subset.binary_search(&number).is_ok().then(|| self.axiom(number));
            let mut reached: Vec<u32> =
                Layers::new(&self.terms, &occurrences, seeds, reach, within).flatten().collect();
            reached.sort_unstable();
            reached
        };
        let mut kept = self.all();
        let mut run = kept.len();
        while run > 0 {
            run = run.min(kept.len()) / 2;
            let mut below = u32::MAX;
            while let end @ 1.. = kept.partition_point(|number| *number < below) {
                let start = end.saturating_sub(run.max(1));
                below = kept[start];
                let rest = [&kept[..start], &kept[end..]].concat();
                // The last pass trusts no guess, so the result is minimal.
                let rest = match seeds.filter(|_| run > 0) {
                    Some(seeds) => reached(rest, seeds),
                    None => rest,
                };
                if self.entails(&rest, goal)? {
                    kept = rest;
                }
            }
        }
        Ok(kept)
    }
}
