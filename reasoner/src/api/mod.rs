//! The public face of the stages.

mod builder;
mod diagnosis;
mod edges;
mod entity;
mod expression;
mod labels;
mod names;
mod ontology;
mod question;
mod reasoner;
mod release;

pub use builder::Builder;
pub use diagnosis::RootCause;
pub use edges::{Edge, EdgeOptions, Edges};
pub use entity::{Answer, Entity};
pub use expression::Expression;
pub use ontology::Ontology;
pub use question::Question;
pub use reasoner::{Counts, HierarchyOptions, Reasoner};
