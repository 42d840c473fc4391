//! RDF: text becomes a graph, and once all declarations are known, the graph becomes axioms.

mod axioms;
mod builder;
mod expressions;
mod graph;
mod kinds;
mod mapper;
pub mod rdf_xml;
mod reading;
mod residue;
mod swrl;
pub mod turtle;
mod vocabulary;
pub mod writer;

pub use graph::{Graph, Triples};
pub use kinds::Kinds;
pub use mapper::map;
