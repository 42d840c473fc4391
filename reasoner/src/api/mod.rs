//! The public face of the stages.

mod builder;
mod changes;
mod diagnosis;
mod edges;
mod edit;
mod entity;
mod expression;
mod labels;
mod names;
mod ontology;
mod question;
mod reasoner;
mod release;
mod signature;

pub use builder::Builder;
pub use changes::{Changes, Link, Relation};
pub use diagnosis::RootCause;
pub use edges::{Edge, EdgeOptions, Edges};
pub use edit::Edit;
pub use entity::{Answer, Entity};
pub use expression::Expression;
pub use ontology::Ontology;
pub use question::Question;
pub use reasoner::{Counts, HierarchyOptions, Reasoner};
