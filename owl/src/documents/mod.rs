//! Whole documents: from files and their imports to an ontology, and back. Nothing else reads files.

mod catalog;
mod document;
pub mod edit;
mod export;
mod imports;
mod legality;
mod loader;
mod package;
pub mod question;
pub mod round_trip;
mod siblings;
mod source;

pub use export::{Export, Extent, export, export_inputs};
pub use loader::{Input, Loader, Options};
pub use source::read_stream;
