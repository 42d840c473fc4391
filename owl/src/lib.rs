//! The OWL model, documents, imports and syntaxes of Eland. It knows nothing of reasoning.
//!
//! This crate is internal, and makes no promise of its own: any release may change any of it. Use
//! the crate `eland`, which exports what is stable.

#![allow(missing_docs, reason = "only what `eland` exports is an interface")]

// Each module imports only those before it.
pub mod error;
mod limits;

pub mod monitor;
pub mod workers;

pub mod model;

pub mod syntax;

pub mod documents;
