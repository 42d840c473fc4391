//! RDF: text becomes a graph, and once all declarations are known, the graph becomes axioms.

mod axioms;
mod expressions;
mod graph;
mod kinds;
mod mapper;
mod rdf_xml;
mod swrl;
mod turtle;
mod vocabulary;
pub mod writer;

pub use graph::Graph;
pub use kinds::Kinds;
pub use mapper::map;
pub use vocabulary::Word;

use super::fault::Parsed;

pub fn parse_xml(text: &str, base: &str) -> Parsed<Graph> {
    Graph::build(|graph| rdf_xml::parse(text, base, graph))
}

pub fn parse_turtle(text: &str, base: &str) -> Parsed<Graph> {
    Graph::build(|graph| turtle::parse(text, base, graph))
}
