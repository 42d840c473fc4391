//! Where a run ends rather than runs out of memory. Each class holds all that it is under, so a very
//! deep hierarchy takes memory in the square of its size.

use eland_owl::error::Error;

/// A factor on the budgets of the searches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effort(pub f64);

impl Default for Effort {
    fn default() -> Effort {
        Effort(1.0)
    }
}

/// The longest chain of told subclass links.
pub const MAX_DEPTH: u32 = 12_000;

pub fn too_deep() -> Error {
    Error::Limit("the class hierarchy is deeper than the limit of 12,000 levels".into())
}

/// For so many classes, individuals and fillers. Real ontologies have under 100 for each.
pub fn max_conclusions(subjects: usize) -> usize {
    300_000_000 + 1_000 * subjects
}

pub fn too_many_conclusions() -> Error {
    Error::Limit(
        "the conclusions pass the limit of 300 million and 1,000 for each class; \
         the hierarchy is too deep, or too many classes are equivalent"
            .into(),
    )
}
