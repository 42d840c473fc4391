//! The part of a question that hangs on open values, put to the prober.

use eland_owl::model::Term;

use super::model::Model;
use super::trial::Trial;
use crate::data::{Aim, Asked, Budget, OUTREACH, Probe, Prober, Status, Stop};
use crate::el::Scenario;
use crate::gap::Gap;
use crate::program::{Concept, Flags, Logic, data_existential};
use crate::verdict::covers;

/// What a question asks of a model, given the element that it is about.
pub type Test<'t> = &'t (dyn Fn(&mut Model<'_>, Concept) -> bool + Sync);

/// Evaluates a test on a probe, which from then on chooses the values that the test looks at.
fn evaluate(trial: &Trial<'_>, probe: &mut Probe<'_>, test: Test<'_>) -> bool {
    let mut model = trial.model_of(&probe.scenario);
    let holds = test(&mut model, probe.first());
    let Model { is_unsure, visited, .. } = model;
    probe.steps += visited.len() as u64;
    if is_unsure && !holds {
        probe.watch(visited);
    }
    holds
}

impl<'a> Trial<'a> {
    /// Whether the scenario is a model as it stands, as far as data goes.
    fn is_fixed(&self) -> bool {
        let mut model = self.model();
        self.is_violated(&mut model);
        !self.knowledge.is_el
            || !self.knowledge.cases.has_suspects()
                && self.scenario.layer.supposed.properties.is_empty()
                && !model.is_unsure
    }

    /// The data ranges in a goal, and in the complements that are assumed.
    fn asked(&self, goal: Option<Term>) -> Vec<Asked> {
        let (terms, data) = (&self.knowledge.program.terms, &self.knowledge.program.data);
        let mut sources: Vec<Term> = Vec::new();
        for class in self.question.denials.iter().map(|(_, denied)| *denied).chain(goal) {
            terms.walk(class, &mut |term, _| sources.push(term));
        }
        sources.retain(|term| data_existential(terms, *term).is_some());
        sources.sort_by_cached_key(|source| terms.fingerprint(*source));
        sources.dedup();
        let of = |source: Term| {
            let restriction = data_existential(terms, source)?;
            let (property, range) =
                (data.hierarchy.property(restriction.property), data.ranges.get(restriction.range));
            Some(Asked { property, range, source })
        };
        sources.into_iter().filter_map(of).collect()
    }

    fn with_prober<T>(
        &self,
        root: Concept,
        goal: Option<Term>,
        steps: &mut u64,
        work: impl FnOnce(&mut Prober<'_, 'a>) -> T,
    ) -> T {
        let (asked, mut scenario) = (self.asked(goal), self.scenario.clone());
        asked.iter().for_each(|asked| scenario.layer.to_mut().supposed.watch(asked.property));
        let start = Probe::new(self.knowledge.ground(), scenario, root);
        let contradiction = &|probe: &mut Probe<'_>| {
            !self.question.denials.is_empty()
                && evaluate(self, probe, &|model, _| self.is_violated(model))
        };
        work(&mut Prober { start, asked: &asked, contradiction, steps })
    }

    fn steps(&self) -> u64 {
        Budget::new(self.knowledge.saturation.len(), self.knowledge.effort).whole()
    }

    /// Whether the test holds of a member of the root in all cases. It must fail in the scenario as it
    /// stands. With the EL rules alone, a proof by cases counts as none.
    pub fn holds_by_cases(
        &self,
        root: Concept,
        goal: Option<Term>,
        test: Test<'_>,
        steps: &mut u64,
    ) -> Result<bool, Stop> {
        let has_model = self.with_prober(root, goal, steps, |prober| {
            prober.countermodel(&|probe| evaluate(self, probe, test)).map(|model| model.is_some())
        })?;
        if has_model || self.knowledge.program.logic() == Logic::Full {
            Ok(!has_model)
        } else {
            Err(Stop::Far)
        }
    }

    /// Whether the test holds of an individual, by the EL rules or by cases.
    pub fn decide(
        &self,
        individual: Concept,
        goal: Option<Term>,
        test: Test<'_>,
    ) -> Result<bool, Stop> {
        let mut model = self.model();
        match test(&mut model, individual) {
            false if model.is_unsure && self.knowledge.is_el || !self.is_fixed() => {
                self.holds_by_cases(individual, goal, test, &mut self.steps())
            }
            holds => Ok(holds),
        }
    }

    /// The gaps for a question about a root that probes have not settled.
    pub fn open(&self, root: Concept, goal: Option<Term>, stop: Stop) -> Vec<Gap> {
        covers::of_question(&self.scenario, root, &self.asked(goal), stop)
    }

    /// The classes of an individual and why they may not be all, or `None` if the assumptions clash.
    pub fn classes(&mut self, individual: Concept) -> Option<(Vec<Concept>, Vec<Gap>)> {
        if !self.is_consistent() {
            return None;
        }
        let (program, mut gaps) = (&self.knowledge.program, self.question.gaps.clone());
        let mut classes = self.scenario.subsumers(individual).to_vec();
        classes.retain(|concept| program.is(*concept, Flags::CLASS));
        if !self.is_fixed() {
            let outcome = self.with_prober(individual, None, &mut self.steps(), |prober| {
                prober.inquire(Aim::Classes, false)
            });
            let stop = match outcome.status {
                _ if program.logic() == Logic::El && !outcome.gained.is_empty() => Some(Stop::Far),
                Status::Unsettled(stop) => Some(stop),
                Status::Vague => Some(Stop::Vague),
                Status::Certain => None,
            };
            gaps.extend(stop.into_iter().flat_map(|stop| self.open(individual, None, stop)));
            classes.extend(outcome.gained.into_iter().filter(|_| program.logic() == Logic::Full));
        }
        (!classes.contains(&Concept::NOTHING)).then_some((classes, gaps))
    }

    /// A scenario that extends this one to a model, and in which nothing gains a concept with these
    /// flags. Otherwise, why none is known.
    pub fn model_without(&self, root: Concept, flags: Flags) -> Result<Scenario<'a>, Vec<Gap>> {
        if self.is_fixed() {
            return Ok(self.scenario.clone());
        }
        let model = self.with_prober(root, None, &mut self.steps(), |prober| {
            prober.model_without(&|probe| probe.gains.intersects(flags))?.ok_or(Stop::Far)
        });
        model.map(|probe| probe.scenario).map_err(|stop| self.open(root, None, stop))
    }

    /// Why a consistent trial might have no model with just its links and its equalities.
    pub fn gaps(&self, root: Concept) -> Vec<Gap> {
        [self.question.gaps.clone(), self.model_without(root, OUTREACH).err().unwrap_or_default()]
            .concat()
    }
}
