//! One folder for each syntax, with its reader and its writer, after what they share. Output
//! depends on IRIs alone, never on ids or on the order of axioms.

pub(crate) mod fault;
pub(crate) mod iri;
pub(crate) mod names;
pub(crate) mod notes;
pub(crate) mod pieces;
pub(crate) mod scanner;
pub(crate) mod sink;

pub(crate) mod limits;
pub(crate) mod manuscript;
pub(crate) mod spelling;

pub(crate) mod xml;

pub(crate) mod functional;
#[cfg(feature = "horned-owl")]
pub mod horned;
pub mod manchester;
pub(crate) mod obo;
pub(crate) mod obo_graphs;
pub(crate) mod owl_xml;
pub(crate) mod rdf;
pub(crate) mod rf2;
pub(crate) mod xsd;

pub(crate) mod detect;

pub use detect::Syntax;
pub use fault::{Fault, Parsed};
pub use manuscript::{OboRules, stream};
pub use names::{Declarations, Names, is_built_in};
pub use sink::{Annotations, Content, Sink, Target};
pub use spelling::is_outside_iri;

#[cfg(test)]
mod tests;
