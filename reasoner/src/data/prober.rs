//! Proof by cases. A probe that reaches the goal shows which decision brought it about. Either the
//! element has a value in that range or it has none, and each case is probed again.

use eland_datatype_index::{DataRange, End};
use eland_owl::model::deeper;
use rayon::prelude::*;

use super::cells::Asked;
use super::outcomes::Stop;
use super::probe::{Blame, Decision, Probe};
use crate::limits::{Effort, FIRST_PROBE_STEPS, PROBE_POOL, PROBE_STEPS_PER_ROOT};
use crate::program::{Concept, Fact, Property, Quantity, narrow};

/// A slot that lists more values than this is tried value by value, since taking ranges out of it one
/// at a time would copy the list each time.
const LONG_LIST: usize = 32;

/// Counts work, so that the result is the same in every run.
pub struct Budget {
    first: u64,
    pool: u64,
}

impl Budget {
    pub fn new(roots: usize, Effort(effort): Effort) -> Budget {
        let scaled = |steps: u64| (steps as f64 * effort) as u64;
        Budget {
            first: scaled(FIRST_PROBE_STEPS),
            pool: scaled(PROBE_POOL.max(PROBE_STEPS_PER_ROOT * roots as u64)),
        }
    }

    /// All that one task alone may take.
    pub fn whole(&self) -> u64 {
        self.pool
    }

    /// Gives each task some steps, which it counts down. Those that run out share the pool evenly.
    pub fn run<T: Sync, R: Send>(
        &mut self,
        tasks: &[T],
        work: impl Fn(&T, &mut u64) -> R + Sync,
    ) -> Vec<R> {
        let attempt = |at: usize, mut steps: u64| (work(&tasks[at], &mut steps), steps);
        let mut allowance = self.first;
        let mut results: Vec<(R, u64)> =
            (0..tasks.len()).into_par_iter().map(|at| attempt(at, allowance)).collect();
        loop {
            let starved: Vec<usize> = (0..tasks.len()).filter(|at| results[*at].1 == 0).collect();
            match self.pool.checked_div(starved.len() as u64) {
                Some(share) if share > 2 * allowance => allowance = share,
                _ => return results.into_iter().map(|(result, _)| result).collect(),
            }
            let again: Vec<(R, u64)> =
                starved.par_iter().map(|at| attempt(*at, allowance)).collect();
            for (at, result) in starved.into_iter().zip(again) {
                self.pool -= allowance - result.1;
                results[at] = result;
            }
        }
    }
}

/// What a model is to avoid. Once it holds of a probe, it does of all that extend that one.
pub type Goal<'g> = &'g dyn Fn(&mut Probe<'_>) -> bool;

/// One case.
#[derive(Clone, Default)]
struct Suppositions {
    /// The links that have a successor of their own.
    links: Vec<(Concept, Property, Concept)>,
    facts: Vec<(Concept, Fact<'static>)>,
}

impl Suppositions {
    fn with_value(
        &self,
        Decision { element, property, .. }: &Decision,
        values: DataRange,
    ) -> Suppositions {
        let mut case = self.clone();
        case.facts.push((*element, Fact::supposed(*property, values, Quantity::AtLeast(1))));
        case
    }

    fn exclude(&mut self, Decision { element, property, .. }: &Decision, values: &DataRange) {
        let fact = Fact::supposed(*property, values.complement(), Quantity::All);
        let key = (*element, fact.property, fact.quantity);
        match self
            .facts
            .iter_mut()
            .find(|(element, fact)| (*element, fact.property, fact.quantity) == key)
        {
            Some((_, earlier)) => narrow(&mut earlier.range, fact.range),
            None => self.facts.push((*element, fact)),
        }
    }
}

pub struct Prober<'p, 'a> {
    /// What all probes start from.
    pub start: Probe<'a>,
    pub asked: &'p [Asked],
    /// What contradicts the assumptions, beside owl:Nothing.
    pub contradiction: Goal<'p>,
    pub steps: &'p mut u64,
}

impl<'p, 'a> Prober<'p, 'a> {
    pub fn new(start: Probe<'a>, steps: &'p mut u64) -> Self {
        Prober { start, asked: &[], contradiction: &|_| false, steps }
    }

    /// The model with each value at one end of its slot, if that is one.
    pub fn extreme(&mut self, end: End) -> Result<Option<Probe<'a>>, Stop> {
        let mut probe = self.start.clone();
        let is_model = self.complete(&mut probe, &|_| false, end, false)? && !probe.is_far;
        Ok(is_model.then_some(probe))
    }

    /// A model in which the goal does not hold, or `None` if it holds in all cases.
    pub fn countermodel(&mut self, goal: Goal<'_>) -> Result<Option<Probe<'a>>, Stop> {
        match self.search(Suppositions::default(), goal)? {
            Some(probe) if probe.is_far => self.model_without(goal)?.ok_or(Stop::Far).map(Some),
            found => Ok(found),
        }
    }

    /// The same, but `None` proves nothing.
    pub fn model_without(&mut self, goal: Goal<'_>) -> Result<Option<Probe<'a>>, Stop> {
        self.search(Suppositions::default(), &|probe| probe.is_far || goal(probe))
    }

    fn search(
        &mut self,
        mut case: Suppositions,
        goal: Goal<'_>,
    ) -> Result<Option<Probe<'a>>, Stop> {
        loop {
            let mut probe = self.start.clone();
            probe.unfold(&case.links);
            case.facts.iter().for_each(|(element, fact)| probe.suppose(*element, fact.clone()));
            if self.complete(&mut probe, goal, End::Low, true)? {
                return Ok(Some(probe));
            }
            let (decision, is_only) = match probe.blame() {
                Blame::Nothing => return Ok(None),
                Blame::Vagueness => return Err(Stop::Vague),
                Blame::Cycle => return Err(Stop::Far),
                Blame::Link(source, role, target) => {
                    case.links.push((source, role, target));
                    continue;
                }
                Blame::Decision(decision, is_only) => (decision, is_only),
            };
            let size = decision.slot.size();
            let (values, parts) = match (size > LONG_LIST)
                .then(|| decision.slot.enumerate(size))
                .flatten()
            {
                Some(all) => {
                    (decision.slot.clone(), all.into_iter().map(DataRange::from).collect())
                }
                None => {
                    let values =
                        DataRange::intersection([decision.slot.clone(), decision.range.clone()]);
                    // The probe was that very case, if it made no other decision.
                    (values.clone(), if is_only { Vec::new() } else { vec![values] })
                }
            };
            for part in parts {
                if let Some(model) = deeper(|| self.search(case.with_value(&decision, part), goal))?
                {
                    return Ok(Some(model));
                }
            }
            case.exclude(&decision, &values);
        }
    }

    /// Chooses all values of a probe. Returns whether that went without a clash or the goal.
    fn complete(
        &mut self,
        probe: &mut Probe<'a>,
        goal: Goal<'_>,
        end: End,
        is_careful: bool,
    ) -> Result<bool, Stop> {
        loop {
            probe.close();
            let has_failed = probe.has_clash() || (self.contradiction)(probe) || goal(probe);
            let is_finished = has_failed || !probe.advance(self.asked, end, is_careful)?;
            *self.steps = self.steps.saturating_sub(std::mem::take(&mut probe.steps));
            if *self.steps == 0 {
                return Err(Stop::Budget);
            }
            if is_finished {
                // The last look at its surroundings can make a probe far.
                return Ok(!(has_failed || probe.is_far && goal(probe)));
            }
        }
    }
}
