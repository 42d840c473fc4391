//! OBO Graphs JSON. The reader and the writer share its schema.

mod reader;
mod schema;
pub mod writer;

pub use reader::read;

use crate::syntax::obo::ids::Ids;

/// The property under which the axioms that a graph has no place for stand, in functional syntax.
const OWL_AXIOMS: &str = "http://www.geneontology.org/formats/oboInOwl#owl-axioms";

/// Whether a value is taken for an IRI. A graph does not say.
fn is_iri(value: &str) -> bool {
    ["http://", "https://", "ftp://", "urn:"].iter().any(|start| value.starts_with(start))
        && !value.contains(crate::syntax::spelling::is_outside_iri)
}

/// The IRI of a node, whose id may also be an OBO id.
fn expand<'a>(ids: &Ids, id: &'a str) -> std::borrow::Cow<'a, str> {
    let is_iri = id.contains("://") && !id.starts_with("_:") || id.starts_with("urn:");
    if is_iri { id.into() } else { ids.iri(id).into() }
}
