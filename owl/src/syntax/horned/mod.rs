//! horned-owl's model, at the library's boundary.

mod reader;
pub(crate) mod writer;

pub use reader::{ToTerm, add, statement};
