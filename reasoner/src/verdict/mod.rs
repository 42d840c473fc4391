//! Says why a result may lack consequences.

pub mod covers;
mod reasons;
mod restrictions;
mod wording;

pub use reasons::{Reason, SourcedAxiom, Verdict};
pub use restrictions::{broken, unfolded_chains};
