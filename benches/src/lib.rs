//! Seeded generators of benchmark ontologies.

mod shapes;
mod workloads;

pub use shapes::{SHAPES, Shape};
pub use workloads::Workload;

// Runs the README's example from a crate that, unlike `eland`, is never packaged without that file.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
