//! Questions about a saturated ontology. Each extends the saturation in a scenario of its own, and
//! none changes it.

pub mod anonymous;
mod candidates;
mod cases;
mod classes;
mod counterexample;
pub mod edges;
mod entailment;
mod model;
mod properties;
pub mod relations;
mod rolling;
mod trial;
mod vocabulary;

pub use classes::{Depth, Query, members_of};
pub use entailment::entails;
pub use properties::Properties;
pub use vocabulary::{QuestionNames, Vocabulary};

/// Whether an ontology entails an axiom. Displays as `entailed`, `not entailed` or `unknown`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entailment {
    /// It certainly does.
    Entailed,
    /// It certainly does not.
    NotEntailed,
    /// No proof was found, but the ontology or the axiom is beyond what the rules cover in full.
    Unknown,
}

impl std::fmt::Display for Entailment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Entailment::Entailed => "entailed",
            Entailment::NotEntailed => "not entailed",
            Entailment::Unknown => "unknown",
        })
    }
}
