//! All that is decided about values which an element has to have, but which are not known.
//!
//! `cells` says whether one element can choose its values without a consequence, or else which range
//! is in the way. The tableau asks it too. A `probe` chooses all values that some element depends on,
//! and is a model unless it clashes. The `prober` splits cases where probes keep reaching a goal, and
//! the `stage` has it find the classes of every root whose values could matter.

mod cardinalities;
mod cells;
mod inquiry;
mod keys;
mod outcomes;
mod probe;
mod prober;
mod sharing;
mod stage;
mod suspects;

pub use cells::{Asked, Choices, Cover, Fit};
pub use inquiry::{Aim, OUTREACH};
pub use keys::{Shortage, shortages};
pub use outcomes::{Cases, Outcome, Status, Stop};
pub use probe::{Ground, Probe, with_choices};
pub use prober::{Budget, Prober};
