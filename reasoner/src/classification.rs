//! The pipeline, from an ontology to its hierarchy and verdict.

use std::time::{Duration, Instant};

use fixedbitset::FixedBitSet;

use crate::completeness::{self, Audit, Verdict};
use crate::error::Result;
use crate::index::Index;
use crate::monitor::{Monitor, Stage};
use crate::ontology::{Gap, Ontology};
use crate::saturation::{Saturation, Scenario};
use crate::taxonomy::Taxonomy;

/// Times the stages, and announces each.
pub struct Stopwatch<'a> {
    pub monitor: &'a Monitor,
    pub laps: Vec<(Stage, Duration)>,
}

impl Stopwatch<'_> {
    pub fn time<T>(&mut self, stage: Stage, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.monitor.report(stage, 0, 0)?;
        let start = Instant::now();
        let result = work()?;
        self.laps.push((stage, start.elapsed()));
        Ok(result)
    }
}

/// All that is needed to answer questions about an ontology.
pub struct Knowledge {
    pub index: Index,
    pub saturation: Saturation,
    suspects: FixedBitSet,
}

impl Knowledge {
    pub fn new(index: Index, monitor: &Monitor) -> Result<Knowledge> {
        let saturation = Saturation::new(&index, monitor)?;
        Ok(Knowledge { suspects: completeness::suspects(&index), index, saturation })
    }

    pub fn scenario(&self) -> Scenario<'_> {
        Scenario::new(&self.index, &self.saturation)
    }

    pub fn audit(&self) -> Audit<'_> {
        Audit::new(&self.index, &self.suspects)
    }

    /// Completes the subsumers of all classes, and returns the gaps found on the way.
    fn refine(&mut self, monitor: &Monitor) -> Result<Vec<Gap>> {
        let audit = Audit::new(&self.index, &self.suspects);
        Ok(self
            .saturation
            .refine(&self.index, monitor, |scenario| audit.of_scenario(scenario))?
            .concat())
    }
}

pub struct Classification {
    pub ontology: Ontology,
    pub knowledge: Knowledge,
    /// `None` if the ontology is inconsistent.
    pub taxonomy: Option<Taxonomy>,
    pub verdict: Verdict,
}

pub fn classify(ontology: Ontology, stopwatch: &mut Stopwatch<'_>) -> Result<Classification> {
    let monitor = stopwatch.monitor;
    let index = stopwatch.time(Stage::Index, || Index::new(&ontology))?;
    let (knowledge, mut gaps) = stopwatch.time(Stage::Saturate, || {
        let mut knowledge = Knowledge::new(index, monitor)?;
        let gaps = knowledge.refine(monitor)?;
        Ok((knowledge, gaps))
    })?;
    let Knowledge { index, saturation, .. } = &knowledge;
    let (taxonomy, verdict) = stopwatch.time(Stage::Taxonomy, || {
        // An inconsistency entails everything, so nothing can be missing.
        if !saturation.consistent {
            return Ok((None, Verdict::default()));
        }
        let judge = || {
            gaps.extend(knowledge.audit().of_base(saturation));
            Verdict::of(&ontology, ontology.gaps.iter().chain(&index.gaps).chain(&gaps))
        };
        Ok(rayon::join(|| Some(Taxonomy::new(index, saturation)), judge))
    })?;
    Ok(Classification { ontology, knowledge, taxonomy, verdict })
}
