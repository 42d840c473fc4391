//! Sets of strings: XML Schema patterns, automata over characters, and lengths kept apart from both.

mod dfa;
mod keyword;
mod nfa;
mod pattern;
mod tagged;
mod walk;
mod words;

pub(crate) use dfa::Dfa;
pub(crate) use tagged::Tagged;
pub(crate) use words::{UNBOUNDED, Words};

use crate::error::{Budgeted, OverBudget};
use crate::limits::STATE_BUDGET;

/// The steps left for one construction or walk. States alone do not bound the time: a state can
/// have hundreds of edges, or stand for thousands of pattern positions.
struct Steps(usize);

impl Steps {
    fn new() -> Steps {
        Steps(100 * STATE_BUDGET)
    }

    fn spend(&mut self, steps: usize) -> Budgeted<()> {
        self.0 = self.0.checked_sub(steps).ok_or(OverBudget)?;
        Ok(())
    }
}
