//! How much work the stage may do. It is counted, never timed, and linear in the size of the input.

use super::pool::Pool;
use super::tableau::{Cache, Ground, Harvest, Search};
use super::theory::Theory;
use crate::el::Subsumers;
use crate::limits::{
    Effort, FIRST_SEARCH_STEPS, HORN_STEPS, MAX_SEARCH_BATCH, MIN_SEARCH_STEPS, SEARCH_STEPS,
    STEPS_PER_INDIVIDUAL, WASTED_STEPS,
};

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The steps that the Horn rules may take.
    pub horn: u64,
    /// The steps that all searches may take together.
    steps: u64,
    /// Those of them that may go to first attempts that do not finish. Those that do add to it.
    patience: u64,
    /// Those that may go to later attempts that do not finish.
    waste: u64,
    /// What a search is first given.
    first: u64,
    /// The steps that a search may take for each of its individuals, whatever is left of those.
    each: u64,
    /// How many searches have run, and their steps.
    pub searches: u64,
    pub spent: u64,
}

impl Budget {
    pub fn new(theory: Theory<'_>, effort: Effort) -> Budget {
        let roots = theory.saturation.roots().len() as u64;
        let scaled = |(least, each): (u64, u64)| (least.max(each * roots) as f64 * effort.0) as u64;
        Budget {
            horn: scaled(HORN_STEPS),
            steps: scaled(SEARCH_STEPS),
            patience: scaled(WASTED_STEPS) / 4,
            waste: scaled(WASTED_STEPS),
            first: (FIRST_SEARCH_STEPS * effort.0) as u64,
            each: (STEPS_PER_INDIVIDUAL * effort.0) as u64,
            searches: 0,
            spent: 0,
        }
    }

    /// Starts on a new budget, and keeps the counts.
    pub fn renew(&mut self, budget: Budget) {
        *self = Budget { searches: self.searches, spent: self.spent, ..budget };
    }

    /// What the search for a model of so many individuals together may take.
    pub fn allowance(&self, individuals: usize) -> u64 {
        (self.waste / 2).max(self.each * individuals as u64)
    }

    /// Runs searches for each task, as far as the budget goes, and adds the trees that they find to the
    /// cache. `size` counts the individuals of a task, and `work` says how far it has come.
    ///
    /// The searches of one batch see nothing of each other, and have few steps. Those that need more
    /// are tried again one by one, since the first often finds the trees that the others lack.
    pub fn search<T: Sync, R: Send>(
        &mut self,
        ground: Ground<'_>,
        cache: &mut Cache,
        (tasks, size): (&[T], impl Fn(&T) -> usize + Sync),
        work: impl Fn(&mut Search<'_>, &T, &mut Harvest) -> (R, Progress) + Sync,
    ) -> Vec<Option<R>> {
        let (mut results, pool) = (Vec::with_capacity(tasks.len()), Pool::default());
        let mut attempt = |budget: &mut Budget, tasks: &[T], allowance: u64, reuses: bool| {
            let ground = Ground { caches: [ground.caches[0], cache], reuses, ..ground };
            let run = |scratch: &mut Subsumers, task: &T| {
                let allowance = allowance.max(budget.each * size(task) as u64);
                Attempt::new(ground, allowance, scratch, |search, harvest| {
                    work(search, task, harvest)
                })
            };
            let mut outcomes = Vec::new();
            for attempt in pool.map((tasks, 1), Subsumers::default, run) {
                budget.pay(attempt.spent, attempt.progress, allowance > budget.first);
                cache.store(attempt.harvest);
                outcomes.push((attempt.result, attempt.progress));
            }
            outcomes
        };
        let mut width = 1;
        while results.len() < tasks.len() && self.steps.min(self.patience) >= MIN_SEARCH_STEPS {
            let batch = &tasks[results.len()..tasks.len().min(results.len() + width)];
            for (task, mut best) in batch.chunks(1).zip(attempt(self, batch, self.first, false)) {
                for reuses in [false, true] {
                    let allowance =
                        self.waste.min(self.steps) / 3 * if tasks.len() == 1 { 2 } else { 1 };
                    let tried = if reuses { 0 } else { self.each * size(&task[0]) as u64 };
                    if best.1 < Progress::Finished && allowance > tried.max(self.first) {
                        let later = attempt(self, task, allowance, reuses).pop();
                        best = later
                            .filter(|later| (later.1, !reuses) > (best.1, false))
                            .unwrap_or(best);
                    }
                }
                results.push(Some(best.0));
            }
            width = (width * 2).min(MAX_SEARCH_BATCH);
        }
        results.resize_with(tasks.len(), || None);
        results
    }

    fn pay(&mut self, spent: u64, progress: Progress, is_retry: bool) {
        self.searches += 1;
        self.spent += spent;
        self.steps = self.steps.saturating_sub(spent);
        match progress {
            Progress::Finished => self.patience = self.patience.saturating_add(spent / 4),
            _ if is_retry => self.waste = self.waste.saturating_sub(spent),
            _ => self.patience = self.patience.saturating_sub(spent.min(self.first)),
        }
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    Nowhere,
    FirstModel,
    Finished,
}

struct Attempt<R> {
    result: R,
    progress: Progress,
    spent: u64,
    harvest: Harvest,
}

impl<R> Attempt<R> {
    /// Searches from the base, and if that is in the way, without it.
    fn new(
        mut ground: Ground<'_>,
        allowance: u64,
        scratch: &mut Subsumers,
        work: impl Fn(&mut Search<'_>, &mut Harvest) -> (R, Progress),
    ) -> Attempt<R> {
        let (mut left, mut harvest) = (allowance, Harvest::new());
        loop {
            let mut search = Search::new(ground, left, scratch);
            let (result, progress) = work(&mut search, &mut harvest);
            left = search.budget;
            if !search.has_outgrown_base || ground.base.take().is_none() {
                return Attempt { result, progress, spent: allowance - left, harvest };
            }
        }
    }
}
