//! An OWL 2 EL classifier with datatype reasoning.
//!
//! Build a [`Reasoner`] from files, bytes or horned-owl's model, and ask it questions from any
//! number of threads. Every answer is sound, and its [`Verdict`] says whether it is complete.
//!
//! ```
//! use eland::{Depth, Reasoner};
//!
//! let ontology = r#"
//!     Prefix(:=<http://example.org/>)
//!     Ontology(
//!         SubClassOf(:QuadCore DataHasValue(:cores "4"^^xsd:integer))
//!         EquivalentClasses(:MultiCore DataSomeValuesFrom(:cores
//!             DatatypeRestriction(xsd:decimal xsd:minExclusive "1.0"^^xsd:decimal)))
//!     )"#;
//! let reasoner = Reasoner::builder().bytes("cpus.ofn", ontology).build()?;
//!
//! let parents = reasoner.class("QuadCore")?.superclasses(Depth::Direct)?;
//! assert!(parents.iris().eq(["http://example.org/MultiCore"]));
//! assert!(parents.verdict.is_complete());
//! # Ok::<(), eland::Error>(())
//! ```

// Each module imports only those before it.
mod gap;
mod limits;

mod program;

mod el;

mod data;

mod dl;

mod taxonomy;
mod verdict;

mod classification;

mod query;

mod explain;

mod listings;
mod release;

mod api;

pub use api::{
    Answer, Builder, Changes, Counts, Edge, EdgeOptions, Edges, Edit, Entity, Expression,
    HierarchyOptions, Link, Ontology, Question, Reasoner, Relation, RootCause,
};
pub use eland_owl::documents::Export;
pub use eland_owl::error::{Error, Location, Result};
pub use eland_owl::model::ReasonKind;
pub use eland_owl::monitor::{Cancellation, Progress, Stage};
pub use eland_owl::syntax::{Annotations, OboRules, Syntax};
pub use explain::{Explanation, Step};
/// The version of horned-owl whose model this crate takes and gives.
#[cfg(feature = "horned-owl")]
pub use horned_owl;
pub use listings::{EdgeFormat, Format};
pub use query::{Depth, Entailment};
pub use release::{
    AnnotateOptions, AnnotationValue, Equivalences, Generator, MaterializeOptions, MergeOptions,
    ReasonOptions, ReduceOptions, RelaxOptions,
};
pub use verdict::{Reason, SourcedAxiom, Verdict};
