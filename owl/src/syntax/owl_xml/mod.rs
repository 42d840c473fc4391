//! OWL/XML.

mod reader;
pub mod writer;

pub use reader::read;
