//! The library's answers as the classes of `_values.py`.

use eland::{Edge, Entity, Explanation, Link, Reason, SourcedAxiom, Verdict};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple};
use rustc_hash::FxHashMap;

pub type Value<'py> = PyResult<Bound<'py, PyAny>>;

fn class<'py>(py: Python<'py>, name: &str) -> Value<'py> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let module =
        MODULE.get_or_try_init(py, || py.import("eland_reasoner._values").map(Bound::unbind))?;
    module.bind(py).getattr(name)
}

pub fn make<'py>(py: Python<'py>, name: &str, fields: impl PyCallArgs<'py>) -> Value<'py> {
    class(py, name)?.call1(fields)
}

/// Without owl:Thing and owl:Nothing.
pub fn iris<'r>(entities: impl IntoIterator<Item = Entity<'r>>) -> Vec<String> {
    entities
        .into_iter()
        .filter(|entity| !entity.is_built_in())
        .map(|entity| entity.iri().to_owned())
        .collect()
}

fn axiom<'py>(
    py: Python<'py>,
    SourcedAxiom { text, location, .. }: &SourcedAxiom,
    readable: &str,
) -> Value<'py> {
    make(py, "Axiom", (text, readable, location.document(), location.line(), location.column()))
}

pub fn reasons<'py>(py: Python<'py>, verdict: &Verdict) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let reason = |reason: &Reason| {
        let axioms = reason
            .axioms
            .iter()
            .zip(&reason.readable)
            .map(|(sourced, text)| axiom(py, sourced, text));
        make(
            py,
            "Reason",
            (reason.kind.name(), &reason.message, axioms.collect::<PyResult<Vec<_>>>()?),
        )
    };
    verdict.reasons().iter().map(reason).collect()
}

pub fn verdict<'py>(py: Python<'py>, verdict: &Verdict) -> Value<'py> {
    make(py, "Verdict", (reasons(py, verdict)?,))
}

pub fn explanation<'py>(py: Python<'py>, explanation: &Explanation) -> Value<'py> {
    let axioms = explanation.justification.iter().map(|(sourced, text)| axiom(py, sourced, text));
    let text = eland_cli::explanation_text(explanation);
    make(
        py,
        "Explanation",
        (&explanation.axiom, axioms.collect::<PyResult<Vec<_>>>()?, text.trim_end()),
    )
}

/// The fields of a `Link`.
pub type Row = (String, &'static str, String, bool);

pub fn row(link: &Link<'_>) -> Row {
    (link.subject.iri().into(), link.relation.name(), link.object.iri().into(), link.holds_in_both)
}

pub fn links(py: Python<'_>, rows: Vec<Row>) -> PyResult<Vec<Bound<'_, PyAny>>> {
    rows.into_iter().map(|row| make(py, "Link", row)).collect()
}

/// Edges over one list of IRIs, so that millions of rows share a few thousand strings.
#[derive(Default)]
pub struct EdgeTable {
    iris: Vec<String>,
    rows: Vec<[u32; 3]>,
}

impl<'r> FromIterator<Edge<'r>> for EdgeTable {
    fn from_iter<I: IntoIterator<Item = Edge<'r>>>(edges: I) -> EdgeTable {
        let (mut iris, mut places) = (Vec::new(), FxHashMap::<&str, u32>::default());
        let mut place = |iri: &'r str| {
            *places.entry(iri).or_insert_with(|| {
                iris.push(iri.to_owned());
                iris.len() as u32 - 1
            })
        };
        let row =
            |edge: Edge<'r>| [edge.subject.iri(), edge.property, edge.object.iri()].map(&mut place);
        let rows = edges.into_iter().map(row).collect();
        EdgeTable { iris, rows }
    }
}

impl EdgeTable {
    pub fn into_rows(self, py: Python<'_>) -> PyResult<Vec<Bound<'_, PyAny>>> {
        let iris: Vec<Bound<'_, PyString>> =
            self.iris.iter().map(|iri| PyString::new(py, iri)).collect();
        // A named tuple's own constructor is written in Python.
        let (edge, new) = (class(py, "Edge")?, py.get_type::<PyTuple>().getattr("__new__")?);
        let row = |row: [u32; 3]| {
            py.check_signals()?;
            new.call1((&edge, PyTuple::new(py, row.map(|place| &iris[place as usize]))?))
        };
        self.rows.into_iter().map(row).collect()
    }
}

/// Gives each text to `warnings.warn`.
pub fn warn(py: Python<'_>, texts: &[String]) -> PyResult<()> {
    texts.iter().try_for_each(|text| py.import("warnings")?.call_method1("warn", (text,)).map(drop))
}
