//! The pipeline for a few more axioms, each of whose stages lays its changes over the old result.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::{AxiomId, Ontology, ReasonKind, Term};
use eland_owl::monitor::Stage;

use super::{Classification, Knowledge, Stopwatch, is_found};
use crate::gap::Gap;
use crate::program::Logic;

/// How a grown classification differs from the one before.
pub struct Difference {
    /// The classes, individuals and properties that are new.
    pub entities: Vec<Term>,
    /// The classes and individuals whose place in the hierarchy may have changed.
    pub moved: Vec<Term>,
}

impl Classification {
    /// That of an ontology with more axioms, which start at `first`, at the cost of what they affect.
    /// `None` if it has to be classified from the start.
    pub fn grown(
        &self,
        ontology: &Arc<Ontology>,
        first: AxiomId,
        stopwatch: &mut Stopwatch<'_>,
    ) -> Result<Option<(Self, Difference)>> {
        let Knowledge { program, saturation, .. } = &self.knowledge;
        let Some(taxonomy) = self.taxonomy.as_ref().filter(|_| self.can_grow_to(ontology)) else {
            return Ok(None);
        };
        let Some((program, growth)) =
            stopwatch.time(Stage::Index, || Ok(program.grown(ontology, first)))?
        else {
            return Ok(None);
        };
        let monitor = stopwatch.monitor;
        let (saturation, mut changed) =
            stopwatch.time(Stage::Saturate, || saturation.grown(&program, &growth, monitor))?;
        if !saturation.consistent {
            return Ok(None);
        }
        let Some((cases, revised)) = stopwatch.time(Stage::Saturate, || {
            self.knowledge.cases.grown(
                (&program, &saturation),
                (&growth, &changed),
                self.knowledge.effort,
                monitor,
            )
        })?
        else {
            return Ok(None);
        };
        // With the EL rules alone, what follows by cases changes the verdict.
        if program.logic() == Logic::El
            && revised.iter().any(|root| !cases.gained(*root).is_empty())
        {
            return Ok(None);
        }
        changed.extend(
            revised
                .into_iter()
                .filter(|root| cases.gained(*root) != self.knowledge.cases.gained(*root)),
        );
        changed.sort_unstable();
        changed.dedup();
        let (taxonomy, moved) = stopwatch.time(Stage::Taxonomy, || {
            Ok(taxonomy.grown(&program, &saturation, &cases, &changed))
        })?;
        let knowledge = self.knowledge.grown(ontology, program, saturation, cases);
        let grown = Classification {
            ontology: Arc::clone(ontology),
            knowledge,
            taxonomy: Some(taxonomy),
            gaps: self.gaps.clone(),
            uncertain: self.uncertain.clone(),
            ..*self
        };
        Ok(Some((grown, Difference { entities: growth.entities, moved })))
    }

    fn can_grow_to(&self, ontology: &Ontology) -> bool {
        // New axioms could settle these, or add to them.
        let is_of_values = |gap: &Gap| {
            matches!(
                gap.kind(),
                ReasonKind::HiddenDisjunction | ReasonKind::TooFewValues | ReasonKind::WorkLimit
            )
        };
        let is_settled =
            !self.gaps.iter().any(is_of_values) && ontology.defects == self.ontology.defects;
        let Knowledge { program, saturation, cases, is_el, .. } = &self.knowledge;
        // They could also lead to a doubtful axiom from a class that is certain so far.
        is_settled
            && (self.uncertain.is_none() || self.gaps.iter().all(|gap| is_found(program, gap)))
            && *is_el
            && (cases.is_empty() || !program.has_unknown_values)
            && !saturation.is_overgrown()
    }
}
