//! The public face of the stages.

mod builder;
mod diagnosis;
mod entity;
mod expression;
mod labels;
mod question;
mod reasoner;

pub use builder::Builder;
pub use diagnosis::RootCause;
pub use entity::{Answer, Entity};
pub use expression::Expression;
pub use question::Question;
pub use reasoner::{Counts, HierarchyOptions, Reasoner};
