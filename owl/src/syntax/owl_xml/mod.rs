//! OWL/XML, whose elements are the constructors of the grammar table.

mod reader;
pub mod writer;

pub use reader::read;

use crate::model::{Op, Part};

/// The attribute that holds a constructor's first argument, if that is no child.
fn attribute_of(op: Op) -> Option<&'static str> {
    match op {
        Op::Part(Part::FacetRestriction) => Some("facet"),
        Op::Part(Part::BuiltInAtom) => Some("IRI"),
        _ => op.keyword().ends_with("Cardinality").then_some("cardinality"),
    }
}
