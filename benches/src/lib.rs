//! Seeded generators of benchmark ontologies.

mod workloads;

pub use workloads::Workload;
