//! The program and the saturation together, with the stage beyond EL once it is needed.

use std::sync::{Arc, OnceLock};

use eland_owl::error::Result;
use eland_owl::model::Ontology;
use eland_owl::monitor::{Cancellation, Monitor};

use crate::data::{Aim, Cases, Ground};
use crate::dl::{Asker, Beyond, Findings, Tables, Unfolding, World};
use crate::el::{Saturation, Scenario};
use crate::gap::Gap;
use crate::limits::Effort;
use crate::program::{Concept, Logic, Program};

/// All that is needed to answer questions about an ontology.
pub struct Knowledge {
    pub program: Program,
    pub saturation: Saturation,
    pub cases: Cases,
    /// Whether the EL rules and probes are all that is needed, or all that may apply.
    pub is_el: bool,
    /// An individual that probes have found to clash in all cases.
    clashing: Option<Concept>,
    pub effort: Effort,
    /// The classes and individuals that the classification may have left without some class.
    pub uncertain: Arc<[Concept]>,
    /// The axioms that models beyond EL are checked against, if any.
    pub checked: Option<Arc<Ontology>>,
    /// If the classification had no use for it, this is built when a question does.
    beyond: OnceLock<Beyond>,
}

impl Knowledge {
    /// For questions alone.
    pub fn new(program: Program, effort: Effort, monitor: &Monitor) -> Result<Knowledge> {
        let saturation = Saturation::new(&program, monitor)?;
        let cases = Cases::new(&program, &saturation, Aim::Model, effort, monitor)?;
        Ok(Knowledge::of(program, saturation, cases, effort))
    }

    pub(super) fn of(
        program: Program,
        saturation: Saturation,
        cases: Cases,
        effort: Effort,
    ) -> Knowledge {
        let is_full = program.logic() == Logic::Full;
        let is_el = !is_full
            || !program.is_beyond
                && !program.roles.has_range_over_chain()
                && cases.is_settled(&program);
        let clashing = if is_full { cases.culprit(&program) } else { None };
        let (uncertain, checked, beyond) = Default::default();
        Knowledge {
            program,
            saturation,
            cases,
            is_el,
            clashing,
            effort,
            uncertain,
            checked,
            beyond,
        }
    }

    /// For a grown program, which stays consistent and within EL.
    pub(super) fn grown(
        &self,
        ontology: &Arc<Ontology>,
        program: Program,
        saturation: Saturation,
        cases: Cases,
    ) -> Knowledge {
        let checked = self.checked.as_ref().map(|_| Arc::clone(ontology));
        let (uncertain, beyond) = (Arc::clone(&self.uncertain), OnceLock::new());
        Knowledge { program, saturation, cases, uncertain, checked, beyond, ..*self }
    }

    /// As far as the EL rules and probes can tell.
    pub fn is_consistent(&self) -> bool {
        self.saturation.consistent && self.clashing.is_none()
    }

    /// An individual near which an inconsistency shows only by cases, or beyond EL.
    pub fn culprit(&self) -> Option<Concept> {
        self.clashing.or_else(|| self.beyond()?.culprit)
    }

    /// Whether the saturation is a model as it stands, or all that the rules in force can give.
    pub fn is_canonical(&self) -> bool {
        self.program.logic() == Logic::El || self.is_el && self.cases.is_empty()
    }

    /// What probes add to the hierarchy, where they are all that is needed.
    pub fn findings(&self) -> Findings {
        match self.program.logic() {
            Logic::El => Findings::default(),
            Logic::Full => Findings::of_cases(&self.program, &self.saturation, &self.cases),
        }
    }

    pub fn scenario(&self) -> Scenario<'_> {
        self.saturation.scenario(&self.program)
    }

    pub fn ground(&self) -> Ground<'_> {
        Ground { program: &self.program, saturation: &self.saturation, cases: &self.cases }
    }

    /// For a question that the EL rules leave open. `None` if they are the only ones to apply.
    pub fn asker(&self, stop: &Cancellation) -> Option<Asker<'_>> {
        Some(Asker::new(self.built_beyond(stop)?, &self.program, &self.saturation, stop))
    }

    /// What answers for the EL rules, if they have left these gaps or are not all that apply.
    pub fn asker_for(&self, gaps: &[Gap], stop: &Cancellation) -> Option<Asker<'_>> {
        if self.is_el && gaps.is_empty() { None } else { self.asker(stop) }
    }

    /// The graph of the Horn rules, unless the EL saturation is all that there is.
    pub fn unfolding(&self, stop: &Cancellation) -> Option<Unfolding<'_>> {
        let beyond = if self.is_canonical() { None } else { self.built_beyond(stop) };
        Some(beyond?.unfolding(&self.program, &self.saturation))
    }

    /// Nothing is kept of a cancelled attempt, whose caller has to discard its answer.
    fn built_beyond(&self, stop: &Cancellation) -> Option<&Beyond> {
        let Knowledge { program, saturation, cases, .. } = self;
        if self.beyond.get().is_none() && program.logic() == Logic::Full && self.is_consistent() {
            let monitor = Monitor { callback: None, cancellation: stop.clone() };
            let tables = Tables::new(program, saturation, cases);
            let built =
                Beyond::new(program, saturation, tables, self.conditions(), &monitor).ok()?;
            return Some(self.beyond.get_or_init(|| built));
        }
        self.beyond.get()
    }

    /// An axiom that counts only in part may well fail in a model, so then none is checked.
    fn conditions(&self) -> (Effort, Option<Arc<Ontology>>) {
        let Program { gaps, roles, .. } = &self.program;
        let is_whole =
            gaps.iter().all(Gap::is_of_values) && !roles.chains.iter().any(|chain| chain.composed);
        (self.effort, self.checked.clone().filter(|_| is_whole))
    }

    /// The stage beyond EL, if it has been needed so far.
    pub fn beyond(&self) -> Option<&Beyond> {
        self.beyond.get()
    }

    /// `None` if the ontology turns out to be inconsistent.
    pub(super) fn go_beyond(
        &mut self,
        ontology: &Ontology,
        monitor: &Monitor,
    ) -> Result<Option<Findings>> {
        let Knowledge { program, saturation, cases, .. } = &*self;
        let tables = Tables::new(program, saturation, cases);
        if Beyond::is_needless(program, saturation, &tables) {
            return Ok(Some(self.findings()));
        }
        let mut beyond = Beyond::new(program, saturation, tables, self.conditions(), monitor)?;
        let findings = beyond.classify(ontology, program, saturation, monitor)?;
        let is_consistent = beyond.world != World::Inconsistent;
        self.beyond = OnceLock::from(beyond);
        Ok(is_consistent.then_some(findings))
    }
}
