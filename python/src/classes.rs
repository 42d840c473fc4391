//! The two classes of the module. Each makes the other, and has its methods in a file of its own.

use eland::Verdict;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::work::Workers;

/// A classified ontology. No call changes it, and any number of threads may use it at once.
///
/// The inputs are paths, or documents as bytes, in any syntax. A name in a question may be a full
/// IRI, a prefixed name, an OBO id, a short name or a 'quoted label'.
#[pyclass(frozen, module = "eland_reasoner")]
pub struct Reasoner {
    pub inner: eland::Reasoner,
    pub workers: Workers,
    /// Most answers have this one.
    pub verdict: PyOnceLock<Py<PyAny>>,
}

/// An ontology for the steps of a release, which have ROBOT's names and options. Each step returns a
/// new ontology, so that they can be chained.
#[pyclass(frozen, module = "eland_reasoner")]
pub struct Ontology {
    pub inner: eland::Ontology,
    pub workers: Workers,
    /// That of all steps so far.
    pub verdict: Verdict,
}
