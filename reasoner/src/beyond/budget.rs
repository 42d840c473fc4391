//! How much work the stage may do. It is counted, never timed, and linear in the size of the input.

use rayon::prelude::*;

use super::search::{Cache, Ground, Harvest, Search};
use super::theory::Theory;
use crate::saturation::Subsumers;

fn env(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

/// The most searches that run between two updates of the cache.
const MAX_BATCH: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// How often the Horn rules may mend a node.
    pub mends: u64,
    /// The steps that all searches may take together.
    pub steps: u64,
    /// Those of them that may go to searches that do not finish.
    pub waste: u64,
}

impl Budget {
    pub fn new(theory: Theory<'_>) -> Budget {
        let roots = theory.saturation.roots().len() as u64;
        Budget {
            mends: env("M", 200_000) + 4 * roots,
            steps: env("S", 20_000_000) + 1000 * roots,
            waste: env("W", 4_000_000),
        }
    }

    /// Runs one search for each task, as far as the budget goes, and adds the trees that they find to
    /// the cache. The searches of one batch share what is left, and see nothing of each other.
    pub fn search<T: Sync, R: Send>(
        &mut self,
        ground: Ground<'_>,
        cache: &mut Cache,
        tasks: &[T],
        work: impl Fn(&mut Search<'_>, &T, &mut Harvest) -> (R, bool) + Sync,
    ) -> Vec<R> {
        let (mut results, mut size) = (Vec::with_capacity(tasks.len()), 1);
        while results.len() < tasks.len() && self.steps.min(self.waste) >= 1000 {
            let batch = &tasks[results.len()..tasks.len().min(results.len() + size)];
            let allowance = self.steps.min(self.waste) / 2;
            let ground = Ground { caches: [ground.caches[0], cache], ..ground };
            let allowance = allowance / (batch.len() as u64).isqrt();
            let run = |scratch: &mut Subsumers, task: &T| {
                let (mut search, mut harvest) =
                    (Search::new(ground, allowance, scratch), Harvest::new());
                let (result, is_finished) = work(&mut search, task, &mut harvest);
                (result, is_finished, allowance - search.budget, harvest)
            };
            let outcomes: Vec<(R, bool, u64, Harvest)> =
                batch.par_iter().map_init(Subsumers::default, run).collect();
            size = (size * 2).min(MAX_BATCH);
            for (result, is_finished, spent, harvest) in outcomes {
                self.steps = self.steps.saturating_sub(spent);
                if !is_finished {
                    self.waste = self.waste.saturating_sub(spent);
                    size = 1;
                }
                cache.store(harvest);
                results.push(result);
            }
        }
        results
    }
}
