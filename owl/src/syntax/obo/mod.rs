//! OBO 1.2 and 1.4, translated to and from OWL as ROBOT's OWL API does it.

mod clause;
pub mod ids;
mod reader;
pub mod tags;
pub mod writer;

pub use reader::read;
