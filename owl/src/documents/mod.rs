//! Whole documents: from files and their imports to an ontology, and back. Nothing else reads files.

mod catalog;
mod document;
mod export;
mod loader;
pub mod question;
mod round_trip;
mod siblings;
mod source;

pub use export::{Export, export};
pub use loader::{Input, Loader, Options};
pub use source::read_stream;
