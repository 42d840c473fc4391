//! The class `Reasoner`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::mpsc::channel;

use eland::{
    Annotations, Answer, Depth, EdgeOptions, Entailment, Entity, Format, HierarchyOptions,
    Progress, Verdict,
};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::arguments::{self, Input, Several, Text, choice, list};
use crate::classes::{Ontology, Reasoner};
use crate::values::{self, EdgeTable, Value, iris, make};
use crate::work::Workers;

fn depth(direct: bool) -> Depth {
    if direct { Depth::Direct } else { Depth::All }
}

impl Reasoner {
    pub fn of(inner: eland::Reasoner, workers: Workers) -> Reasoner {
        Reasoner { inner, workers, verdict: PyOnceLock::new() }
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&eland::Reasoner) -> eland::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let inner = self.inner.clone();
        self.workers.run(py, move |stop| question(&inner.with_cancellation(stop)))
    }

    fn verdict<'py>(&self, py: Python<'py>) -> Value<'py> {
        let convert = || {
            values::verdict(py, &self.ask(py, |reasoner| Ok(reasoner.verdict().clone()))?)
                .map(Bound::unbind)
        };
        Ok(self.verdict.get_or_try_init(py, convert)?.bind(py).clone())
    }

    fn answer<'py>(
        &self,
        py: Python<'py>,
        question: impl FnOnce(&eland::Reasoner) -> eland::Result<Answer<'_>> + Send + 'static,
    ) -> Value<'py> {
        let (iris, verdict): (Vec<String>, Option<Verdict>) = self.ask(py, |reasoner| {
            let Answer { entities, verdict, .. } = question(reasoner)?;
            Ok((iris(entities), matches!(verdict, Cow::Owned(_)).then(|| verdict.into_owned())))
        })?;
        let verdict =
            verdict.map_or_else(|| self.verdict(py), |verdict| values::verdict(py, &verdict))?;
        make(py, "Answer", (iris, verdict))
    }
}

#[pymethods]
impl Reasoner {
    #[new]
    #[pyo3(signature = (
        *inputs, syntax = None, catalog = None, datatypes = None, ignore_missing_imports = false,
        el_only = false, effort = 1.0, annotations = "all", workers = None, progress = None
    ))]
    fn new(
        py: Python<'_>,
        inputs: Vec<Input>,
        syntax: Option<&str>,
        catalog: Several<'_>,
        datatypes: Several<'_>,
        ignore_missing_imports: bool,
        el_only: bool,
        effort: f64,
        annotations: &str,
        workers: Option<usize>,
        progress: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Reasoner> {
        let kinds = [
            ("all", Annotations::All),
            ("labels", Annotations::Labels),
            ("none", Annotations::None),
        ];
        let (workers, (sender, reports)) = (arguments::workers(workers)?, channel::<Progress>());
        let builder = arguments::builder(
            inputs,
            syntax,
            catalog,
            datatypes,
            ignore_missing_imports,
            el_only,
            effort,
        )?
        .annotations(choice("annotations", annotations, &kinds)?)
        .progress(move |report| _ = sender.send(report));
        // The callback runs on the caller's thread, where an exception in it has somewhere to go.
        let report = || {
            reports.try_iter().try_for_each(|Progress { stage, done, total, .. }| {
                progress
                    .iter()
                    .try_for_each(|callback| callback.call1((stage.name(), done, total)).map(drop))
            })
        };
        Ok(Reasoner::of(
            workers.run_with(py, |stop| builder.cancellation(stop).build(), report)?,
            workers,
        ))
    }

    fn __repr__(&self) -> String {
        let eland::Counts { axioms, classes, individuals, .. } = self.inner.counts();
        format!("<Reasoner: {axioms} axioms, {classes} classes, {individuals} individuals>")
    }

    /// `False` is always certain; `True` is if the result is complete.
    #[getter]
    fn consistent(&self) -> bool {
        self.inner.is_consistent()
    }

    /// Whether it came from an edit that cost only what it affects.
    #[getter]
    fn was_cheap_edit(&self) -> bool {
        self.inner.was_cheap_edit()
    }

    /// Whether a full OWL 2 DL reasoner would give the same hierarchy and types.
    #[getter]
    fn complete<'py>(&self, py: Python<'py>) -> Value<'py> {
        self.verdict(py)?.getattr("complete")
    }

    /// Why the result may be incomplete.
    #[getter]
    fn reasons<'py>(&self, py: Python<'py>) -> Value<'py> {
        self.verdict(py)?.getattr("reasons")
    }

    /// The classes and individuals that may lack a superclass or a type, or `None` if any may.
    #[getter]
    fn uncertain(&self) -> Option<Vec<&str>> {
        Some(self.inner.uncertain()?.iter().map(Entity::iri).collect())
    }

    /// The classes that can have no member.
    #[getter]
    fn unsatisfiable(&self) -> Vec<String> {
        iris(self.inner.unsatisfiable_classes())
    }

    /// What the readers had to guess or to mend.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().to_vec()
    }

    /// The named classes, sorted.
    #[getter]
    fn classes(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |reasoner| Ok(iris(reasoner.classes())))
    }

    /// The named individuals, sorted.
    #[getter]
    fn individuals(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |reasoner| Ok(iris(reasoner.individuals())))
    }

    /// The named classes strictly above a class expression.
    #[pyo3(signature = (expression, direct = false))]
    fn superclasses<'py>(&self, py: Python<'py>, expression: String, direct: bool) -> Value<'py> {
        self.answer(py, move |reasoner| reasoner.class(&expression)?.superclasses(depth(direct)))
    }

    /// The named classes strictly under a class expression.
    #[pyo3(signature = (expression, direct = false))]
    fn subclasses<'py>(&self, py: Python<'py>, expression: String, direct: bool) -> Value<'py> {
        self.answer(py, move |reasoner| reasoner.class(&expression)?.subclasses(depth(direct)))
    }

    /// The named classes equivalent to a class expression, itself included if it is one.
    fn equivalents<'py>(&self, py: Python<'py>, expression: String) -> Value<'py> {
        self.answer(py, move |reasoner| reasoner.class(&expression)?.equivalents())
    }

    /// The named individuals in a class expression.
    #[pyo3(signature = (expression, direct = false))]
    fn instances<'py>(&self, py: Python<'py>, expression: String, direct: bool) -> Value<'py> {
        self.answer(py, move |reasoner| reasoner.class(&expression)?.instances(depth(direct)))
    }

    /// The named classes of an individual.
    #[pyo3(signature = (individual, direct = false))]
    fn types<'py>(&self, py: Python<'py>, individual: String, direct: bool) -> Value<'py> {
        self.answer(py, move |reasoner| reasoner.types(&individual, depth(direct)))
    }

    /// The full IRI of a class, an individual or a property.
    fn iri(&self, py: Python<'_>, name: String) -> PyResult<String> {
        self.ask(py, move |reasoner| Ok(reasoner.named(&name)?.iri().to_owned()))
    }

    /// The label of a class, an individual or a property, in English or untagged if it has such a one.
    fn label(&self, py: Python<'_>, name: String) -> PyResult<Option<String>> {
        self.ask(py, move |reasoner| Ok(reasoner.named(&name)?.label().map(str::to_owned)))
    }

    /// The label of each class and individual that has one, by its IRI.
    fn labels(&self, py: Python<'_>) -> PyResult<BTreeMap<String, String>> {
        let entry =
            |entity: Entity<'_>| Some((entity.iri().to_owned(), entity.label()?.to_owned()));
        self.ask(py, move |reasoner| {
            Ok(reasoner.classes().chain(reasoner.individuals()).filter_map(entry).collect())
        })
    }

    /// Whether an axiom such as `A SubClassOf B` is entailed, or `None` if that is not known.
    fn entails(&self, py: Python<'_>, axiom: String) -> PyResult<Option<bool>> {
        let answer = self.ask(py, move |reasoner| Ok(reasoner.axiom(&axiom)?.entailment()))?;
        Ok((answer != Entailment::Unknown).then_some(answer == Entailment::Entailed))
    }

    /// A minimal justification and a proof, or `None` unless the axiom is known to be entailed.
    fn explain<'py>(&self, py: Python<'py>, axiom: String) -> PyResult<Option<Bound<'py, PyAny>>> {
        let found = self.ask(py, move |reasoner| reasoner.axiom(&axiom)?.explain())?;
        found.map(|explanation| values::explanation(py, &explanation)).transpose()
    }

    /// Why the ontology is inconsistent, or `None` if it is not known to be.
    fn explain_inconsistency<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let found = self.ask(py, eland::Reasoner::explain_inconsistency)?;
        found.map(|explanation| values::explanation(py, &explanation)).transpose()
    }

    /// Every entailed `subject SubClassOf property some object`, or those of one subject, as sorted
    /// rows that `pandas.DataFrame` takes. The keywords are relation-graph's options.
    #[pyo3(signature = (
        subject = None, *, properties = None, output_subclasses = false, reflexive_subclasses = true,
        equivalence_as_subclass = true, output_classes = true, output_individuals = false,
        disable_owl_nothing = false
    ))]
    fn edges<'py>(
        &self,
        py: Python<'py>,
        subject: Option<String>,
        properties: Several<'py>,
        output_subclasses: bool,
        reflexive_subclasses: bool,
        equivalence_as_subclass: bool,
        output_classes: bool,
        output_individuals: bool,
        disable_owl_nothing: bool,
    ) -> Value<'py> {
        let (inner, mut options) = (self.inner.clone(), EdgeOptions::default());
        options.properties = list(properties)?;
        options.output_subclasses = output_subclasses;
        options.reflexive_subclasses = reflexive_subclasses;
        options.equivalence_as_subclass = equivalence_as_subclass;
        options.output_classes = output_classes;
        options.output_individuals = output_individuals;
        options.disable_owl_nothing = disable_owl_nothing;
        let (table, verdict, warnings) = self.workers.run(py, move |stop| {
            let inner = inner.with_cancellation(stop.clone());
            let edges = inner.edges(&options)?;
            let table: EdgeTable = match subject {
                Some(subject) => edges.of(&subject)?.into_iter().collect(),
                None => edges.iter().take_while(|_| !stop.is_cancelled()).collect(),
            };
            Ok((table, edges.verdict().clone(), edges.warnings().to_vec()))
        })?;
        values::warn(py, &warnings)?;
        make(py, "Answer", (table.into_rows(py)?, values::verdict(py, &verdict)?))
    }

    /// A new reasoner, with some axioms removed and then some added. This one stays as it is.
    ///
    /// Each argument is a text or a list of texts: axioms in functional syntax, lines such as
    /// `A SubClassOf B`, or a whole document.
    #[pyo3(signature = (add = None, remove = None))]
    fn edit(&self, py: Python<'_>, add: Several<'_>, remove: Several<'_>) -> PyResult<Reasoner> {
        let bytes = |texts: Vec<Text>| texts.into_iter().map(Vec::from).collect::<Vec<Vec<u8>>>();
        let (added, removed) = (bytes(list(add)?), bytes(list(remove)?));
        let edited = self.ask(py, |reasoner| {
            let edit = removed.into_iter().fold(reasoner.edit(), eland::Edit::remove);
            added.into_iter().fold(edit, eland::Edit::add).apply()
        })?;
        values::warn(py, edited.warnings().get(self.inner.warnings().len()..).unwrap_or_default())?;
        Ok(Reasoner::of(edited, self.workers))
    }

    /// The direct links and types that were gained and lost since another version, and the classes
    /// that have become unsatisfiable.
    fn changes_since<'py>(&self, py: Python<'py>, old: &Reasoner) -> Value<'py> {
        let old = old.inner.clone();
        let ([gained, lost], [empty, mended], verdict) = self.ask(py, move |reasoner| {
            let changes = reasoner.changes_since(&old)?;
            let rows =
                [changes.gained, changes.lost].map(|all| all.iter().map(values::row).collect());
            Ok((
                rows,
                [changes.unsatisfiable, changes.no_longer_unsatisfiable].map(iris),
                changes.verdict,
            ))
        })?;
        let (gained, lost) = (values::links(py, gained)?, values::links(py, lost)?);
        make(py, "Changes", (values::reasons(py, &verdict)?, gained, lost, empty, mended))
    }

    /// The hierarchy, as `eland classify` writes it.
    #[pyo3(signature = (format = "text", *, individuals = false, properties = false, root = None))]
    fn hierarchy(
        &self,
        py: Python<'_>,
        format: &str,
        individuals: bool,
        properties: bool,
        root: Option<String>,
    ) -> PyResult<String> {
        let formats = [
            ("text", Format::Text),
            ("tsv", Format::Tsv),
            ("json", Format::Json),
            ("ofn", Format::Ofn),
            ("html", Format::Html),
            ("dot", Format::Dot),
        ];
        let mut options = HierarchyOptions::default();
        options.format = choice("format", format, &formats)?;
        (options.individuals, options.properties, options.root) = (individuals, properties, root);
        self.ask(py, move |reasoner| {
            let mut bytes = Vec::new();
            reasoner.write_hierarchy(&options, &mut bytes)?;
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        })
    }

    /// The ontology that was classified, with all edits, for the steps of a release.
    fn to_ontology(&self, py: Python<'_>) -> PyResult<Ontology> {
        Ok(Ontology::of(self.ask(py, eland::Reasoner::to_ontology)?, self.workers))
    }
}
