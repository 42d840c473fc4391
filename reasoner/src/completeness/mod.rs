//! Says why a result may lack consequences.

pub mod covers;
mod restrictions;
mod verdict;

pub use restrictions::{broken, unfolded_chains};
pub use verdict::{Reason, SourcedAxiom, Verdict};
