//! From bytes to an ontology. This is the only stage that reads files, and it knows no logic.

mod catalog;
mod document;
mod entities;
mod fault;
mod functional;
pub mod horned;
mod loader;
mod manchester;
mod names;
pub mod obo;
mod owl_xml;
pub mod question;
mod rdf;
mod rf2;
mod scanner;
mod siblings;
mod sink;
mod source;
mod syntax;
mod xml;
mod xsd;

pub use fault::{Fault, Parsed};
pub use loader::{Input, Loader, Options};
pub use names::{Names, is_built_in};
pub use rdf::Word;
pub use sink::{Annotations, Sink, Target};
pub use source::read_stream;
pub use syntax::Syntax;
