//! The steps that turn one ontology into another, each after the ROBOT command of its name. They
//! change the inputs, and leave their imports as they are.

mod annotate;
mod characteristics;
mod coherence;
mod inferences;
mod limit;
mod materialize;
mod merge;
mod probes;
mod provenance;
mod reason;
mod reduce;
mod relax;
mod stated;

pub use annotate::{AnnotateOptions, AnnotationValue, annotate};
pub use coherence::{Equivalences, check_coherence};
pub use inferences::{Generator, Inferences};
pub use materialize::{MaterializeOptions, materialize};
pub use merge::{MergeOptions, merge};
pub use probes::Laboratory;
pub use reason::{ReasonOptions, reason};
pub use reduce::{ReduceOptions, reduce};
pub use relax::{RelaxOptions, relax};
