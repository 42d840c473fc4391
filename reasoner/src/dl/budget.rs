//! How much work the stage may do. It is counted, never timed, and linear in the size of the input.

use rayon::prelude::*;

use super::tableau::{Cache, Ground, Harvest, Search};
use super::theory::Theory;
use crate::el::Subsumers;
use crate::limits::{
    Effort, HOPELESS, HORN_STEPS, MAX_SEARCH_BATCH, MIN_SEARCH_STEPS, SEARCH_STEPS,
    STEPS_PER_CLASS, WASTED_STEPS,
};

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The steps that the Horn rules may take.
    pub horn: u64,
    /// The steps that all searches may take together.
    steps: u64,
    /// Those of them that may go to searches that do not finish.
    waste: u64,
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
            waste: scaled(WASTED_STEPS),
            searches: 0,
            spent: 0,
        }
    }

    /// Cuts the budget down if the result is going to be incomplete anyway.
    pub fn expect(&mut self, classes: usize, is_graph_finished: bool) {
        if !is_graph_finished || classes as u64 * STEPS_PER_CLASS > self.steps {
            self.steps /= HOPELESS;
            self.waste /= HOPELESS;
        }
    }

    /// Runs one search for each task, as far as the budget goes, and adds the trees that they find to
    /// the cache. `work` says whether it finished.
    ///
    /// The searches of one batch see nothing of each other, and each has a fixed allowance. Batches
    /// grow while all finish, and can overdraw the budget by a bounded factor.
    pub fn search<T: Sync, R: Send>(
        &mut self,
        ground: Ground<'_>,
        cache: &mut Cache,
        tasks: &[T],
        work: impl Fn(&mut Search<'_>, &T, &mut Harvest) -> (R, bool) + Sync,
    ) -> Vec<R> {
        let (mut results, mut size) = (Vec::with_capacity(tasks.len()), 1);
        while results.len() < tasks.len() && self.steps.min(self.waste) >= MIN_SEARCH_STEPS {
            let batch = &tasks[results.len()..tasks.len().min(results.len() + size)];
            let allowance = self.steps.min(self.waste) / 2 / (batch.len() as u64).isqrt();
            let ground = Ground { caches: [ground.caches[0], cache], ..ground };
            let run = |scratch: &mut Subsumers, task: &T| {
                let (mut search, mut harvest) =
                    (Search::new(ground, allowance, scratch), Harvest::new());
                let (result, is_finished) = work(&mut search, task, &mut harvest);
                (result, is_finished, allowance - search.budget, harvest)
            };
            let outcomes: Vec<(R, bool, u64, Harvest)> =
                batch.par_iter().map_init(Subsumers::default, run).collect();
            let mut next = (size * 2).min(MAX_SEARCH_BATCH);
            for (result, is_finished, spent, harvest) in outcomes {
                self.searches += 1;
                self.spent += spent;
                self.steps = self.steps.saturating_sub(spent);
                if !is_finished {
                    self.waste = self.waste.saturating_sub(spent);
                    next = 1;
                }
                cache.store(harvest);
                results.push(result);
            }
            size = next;
        }
        results
    }
}
