//! The index and the saturation together, with the stage beyond EL once it is needed.

use std::sync::{Arc, OnceLock};

use eland_owl::error::Result;
use eland_owl::model::{Gap, Ontology, lazily};
use eland_owl::monitor::Monitor;
use fixedbitset::FixedBitSet;

use crate::beyond::{Asker, Beyond, Effort, Findings, Tables, Unfolding, World};
use crate::completeness::{self, Audit};
use crate::index::{Concept, Index, Logic};
use crate::saturation::{Saturation, Scenario};

/// All that is needed to answer questions about an ontology.
pub struct Knowledge {
    pub index: Index,
    pub saturation: Saturation,
    suspects: Arc<FixedBitSet>,
    /// Whether the EL saturation is known to be all that the rules can give.
    pub is_el: bool,
    pub effort: Effort,
    /// If the classification had no use for it, this is built when a question does.
    beyond: OnceLock<Option<Beyond>>,
}

impl Knowledge {
    pub fn new(index: Index, effort: Effort, monitor: &Monitor) -> Result<Knowledge> {
        let saturation = Saturation::new(&index, monitor)?;
        Ok(Knowledge::of(index, saturation, effort))
    }

    pub(super) fn of(index: Index, saturation: Saturation, effort: Effort) -> Knowledge {
        let suspects = Arc::new(completeness::suspects(&index));
        let is_plain =
            !index.is_beyond && suspects.is_clear() && !index.roles.has_range_over_chain();
        let is_el = is_plain || index.logic() == Logic::El;
        Knowledge { suspects, index, saturation, is_el, effort, beyond: OnceLock::new() }
    }

    /// For a grown index, which stays within EL.
    pub(super) fn grown(&self, index: Index, saturation: Saturation) -> Knowledge {
        let (suspects, beyond) = (Arc::clone(&self.suspects), OnceLock::new());
        Knowledge { index, saturation, suspects, is_el: true, effort: self.effort, beyond }
    }

    pub fn scenario(&self) -> Scenario<'_> {
        self.saturation.scenario(&self.index)
    }

    pub fn audit(&self) -> Audit<'_> {
        Audit::new(&self.index, &self.suspects)
    }

    /// For a question that the EL rules leave open. `None` if they are the only ones to apply.
    pub fn asker(&self) -> Option<Asker<'_>> {
        Some(Asker::new(self.built_beyond()?, &self.index, &self.saturation))
    }

    /// What answers for the EL rules, if they have left these gaps or are not all that apply.
    pub fn asker_for(&self, gaps: &[Gap]) -> Option<Asker<'_>> {
        if self.is_el && gaps.is_empty() { None } else { self.asker() }
    }

    /// The graph of the Horn rules, unless the EL saturation is all that there is.
    pub fn unfolding(&self) -> Option<Unfolding<'_>> {
        let beyond = if self.is_el { None } else { self.built_beyond() };
        Some(beyond?.unfolding(&self.index, &self.saturation))
    }

    fn built_beyond(&self) -> Option<&Beyond> {
        let Knowledge { index, saturation, suspects, .. } = self;
        let build = || {
            let is_wanted = index.logic() == Logic::Full && saturation.consistent;
            let tables = is_wanted.then(|| Tables::new(index, saturation, suspects))?;
            Beyond::new(index, saturation, tables, self.effort, &Monitor::default()).ok()
        };
        lazily(&self.beyond, build).as_ref()
    }

    /// The stage beyond EL, if it has been needed so far.
    pub fn beyond(&self) -> Option<&Beyond> {
        self.beyond.get()?.as_ref()
    }

    /// Completes the subsumers of all classes, and returns what may keep them from being all.
    pub(super) fn finish_el(&mut self, monitor: &Monitor) -> Result<Vec<Gap>> {
        let audit = Audit::new(&self.index, &self.suspects);
        let mut gaps =
            self.saturation.refine(&self.index, monitor, |own| audit.of_scenario(own))?.concat();
        if self.saturation.consistent {
            gaps.extend(audit.of_base(&self.saturation));
        }
        Ok(gaps)
    }

    /// The witness test, for some restrictions that may have become suspect and for changed contexts.
    pub(super) fn has_witnesses(
        &mut self,
        restrictions: Vec<Concept>,
        changed: &[Concept],
    ) -> bool {
        let suspects = completeness::suspects_among(&self.index, restrictions);
        for suspect in &suspects {
            Arc::make_mut(&mut self.suspects).grow_and_insert(suspect.index());
        }
        let (scenario, audit) = (self.scenario(), self.audit());
        let holders = suspects.iter().flat_map(|own| self.saturation.holders(&self.index, *own));
        let mut roots = changed.iter().copied().chain(holders);
        self.suspects.is_empty() || roots.all(|root| audit.examine(&scenario, root).is_empty())
    }

    /// `None` if the ontology turns out to be inconsistent.
    pub(super) fn go_beyond(
        &mut self,
        ontology: &Ontology,
        monitor: &Monitor,
    ) -> Result<Option<Findings>> {
        let Knowledge { index, saturation, suspects, .. } = &*self;
        let tables = Tables::new(index, saturation, suspects);
        if Beyond::is_needless(index, saturation, &tables) {
            return Ok(Some(Findings::default()));
        }
        let mut beyond = Beyond::new(index, saturation, tables, self.effort, monitor)?;
        let findings = beyond.classify(ontology, index, saturation, monitor)?;
        let is_consistent = beyond.world != World::Inconsistent;
        self.beyond = OnceLock::from(Some(beyond));
        Ok(is_consistent.then_some(findings))
    }
}
