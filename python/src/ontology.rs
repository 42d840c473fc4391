//! The class `Ontology`.

use std::path::PathBuf;

use eland::{
    AnnotateOptions, AnnotationValue, Equivalences, Generator, MaterializeOptions, MergeOptions,
    ReasonOptions, ReduceOptions, RelaxOptions, Verdict,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments::{self, Input, Several, choice, list, pairs};
use crate::classes::{Ontology, Reasoner};
use crate::values::{self, Value};
use crate::work::Workers;

/// The default options of a step, with each of these fields set to the variable of its name.
macro_rules! options {
    ($kind:ty: $($field:ident),+) => {{
        let mut options = <$kind>::default();
        $(options.$field = $field;)+
        options
    }};
}

impl Ontology {
    pub fn of(inner: eland::Ontology, workers: Workers) -> Ontology {
        Ontology { inner, workers, verdict: Verdict::default() }
    }

    fn on_copy<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(eland::Ontology) -> eland::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let mut inner = self.inner.clone();
        self.workers.run(py, |stop| {
            inner.set_cancellation(stop);
            work(inner)
        })
    }

    /// A step that reasons returns its verdict.
    fn step(
        &self,
        py: Python<'_>,
        step: impl FnOnce(&mut eland::Ontology) -> eland::Result<Option<Verdict>> + Send + 'static,
    ) -> PyResult<Ontology> {
        let (workers, mut verdict) = (self.workers, self.verdict.clone());
        self.on_copy(py, move |mut inner| {
            verdict.merge(&step(&mut inner)?.unwrap_or_default());
            Ok(Ontology { inner, workers, verdict })
        })
    }
}

#[pymethods]
impl Ontology {
    #[new]
    #[pyo3(signature = (
        *inputs, syntax = None, catalog = None, datatypes = None, ignore_missing_imports = false,
        el_only = false, effort = 1.0, prefixes = None, workers = None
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
        prefixes: Option<Bound<'_, PyAny>>,
        workers: Option<usize>,
    ) -> PyResult<Ontology> {
        let builder = arguments::builder(
            inputs,
            syntax,
            catalog,
            datatypes,
            ignore_missing_imports,
            el_only,
            effort,
        )?;
        let (workers, prefixes) = (arguments::workers(workers)?, pairs(prefixes)?);
        let mut inner = workers.run(py, |stop| builder.cancellation(stop).load())?;
        prefixes.iter().for_each(|(name, namespace)| inner.add_prefix(name, namespace));
        Ok(Ontology::of(inner, workers))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        self.on_copy(py, |ontology| Ok(format!("<Ontology: {} axioms>", ontology.logical_axioms())))
    }

    /// Whether all input was understood, and all steps so far have missed nothing.
    #[getter]
    fn verdict<'py>(&self, py: Python<'py>) -> Value<'py> {
        let mut verdict = self.on_copy(py, |ontology| Ok(ontology.verdict()))?;
        verdict.merge(&self.verdict);
        values::verdict(py, &verdict)
    }

    /// What the readers had to guess, and what steps have left undone.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.inner.warnings().to_vec()
    }

    /// Classifies the ontology as it is now.
    fn reasoner(&self, py: Python<'_>) -> PyResult<Reasoner> {
        Ok(Reasoner::of(
            self.on_copy(py, |ontology| Ok((*ontology.reasoner()?).clone()))?,
            self.workers,
        ))
    }

    /// Makes one ontology of this one, its imports, and any further files.
    #[pyo3(signature = (
        *inputs, collapse_import_closure = true, include_annotations = false,
        annotate_defined_by = false, annotate_derived_from = false
    ))]
    fn merge(
        &self,
        py: Python<'_>,
        inputs: Vec<PathBuf>,
        collapse_import_closure: bool,
        include_annotations: bool,
        annotate_defined_by: bool,
        annotate_derived_from: bool,
    ) -> PyResult<Ontology> {
        let options = options!(MergeOptions: inputs, collapse_import_closure, include_annotations,
            annotate_defined_by, annotate_derived_from);
        self.step(py, move |ontology| ontology.merge(&options).map(|()| None))
    }

    /// Asserts the inferred axioms. The default generator is `SubClass`.
    #[pyo3(signature = (
        *, equivalent_classes_allowed = "all", axiom_generators = None,
        remove_redundant_subclass_axioms = true, annotate_inferred_axioms = false,
        create_new_ontology = false, create_new_ontology_with_annotations = false,
        include_indirect = false, exclude_owl_thing = false, exclude_duplicate_axioms = false,
        exclude_external_entities = false, exclude_tautologies = false
    ))]
    fn reason(
        &self,
        py: Python<'_>,
        equivalent_classes_allowed: &str,
        axiom_generators: Several<'_>,
        remove_redundant_subclass_axioms: bool,
        annotate_inferred_axioms: bool,
        create_new_ontology: bool,
        create_new_ontology_with_annotations: bool,
        include_indirect: bool,
        exclude_owl_thing: bool,
        exclude_duplicate_axioms: bool,
        exclude_external_entities: bool,
        exclude_tautologies: bool,
    ) -> PyResult<Ontology> {
        let mut options = options!(ReasonOptions: remove_redundant_subclass_axioms, annotate_inferred_axioms,
            create_new_ontology, create_new_ontology_with_annotations, include_indirect,
            exclude_owl_thing, exclude_duplicate_axioms, exclude_external_entities, exclude_tautologies);
        let kinds = [
            ("all", Equivalences::All),
            ("none", Equivalences::None),
            ("asserted-only", Equivalences::AssertedOnly),
        ];
        options.equivalent_classes_allowed =
            choice("equivalent_classes_allowed", equivalent_classes_allowed, &kinds)?;
        if axiom_generators.is_some() {
            let unknown =
                |name: &str| PyValueError::new_err(format!("there is no generator {name:?}"));
            let generator = |name: &str| Generator::from_name(name).ok_or_else(|| unknown(name));
            let names = list::<String>(axiom_generators)?.join(" ");
            options.axiom_generators =
                names.split_whitespace().map(generator).collect::<PyResult<_>>()?;
        }
        self.step(py, move |ontology| ontology.reason(&options).map(Some))
    }

    /// Asserts each class's direct existential superclasses over these properties, or over all.
    #[pyo3(signature = (*terms, create_new_ontology = false, annotate_inferred_axioms = false))]
    fn materialize(
        &self,
        py: Python<'_>,
        terms: Vec<String>,
        create_new_ontology: bool,
        annotate_inferred_axioms: bool,
    ) -> PyResult<Ontology> {
        let options =
            options!(MaterializeOptions: terms, create_new_ontology, annotate_inferred_axioms);
        self.step(py, move |ontology| ontology.materialize(&options).map(Some))
    }

    /// Adds a `SubClassOf` for each named class and each existential in a definition.
    #[pyo3(signature = (
        *, enforce_obo_format = false, exclude_named_classes = true, include_subclass_of = false
    ))]
    fn relax(
        &self,
        py: Python<'_>,
        enforce_obo_format: bool,
        exclude_named_classes: bool,
        include_subclass_of: bool,
    ) -> PyResult<Ontology> {
        let options =
            options!(RelaxOptions: enforce_obo_format, exclude_named_classes, include_subclass_of);
        self.step(py, move |ontology| {
            ontology.relax(&options);
            Ok(None)
        })
    }

    /// Drops the `SubClassOf` axioms that others imply.
    #[pyo3(signature = (
        *, preserve_annotated_axioms = false, named_classes_only = false, include_subproperties = false
    ))]
    fn reduce(
        &self,
        py: Python<'_>,
        preserve_annotated_axioms: bool,
        named_classes_only: bool,
        include_subproperties: bool,
    ) -> PyResult<Ontology> {
        let options = options!(ReduceOptions: preserve_annotated_axioms, named_classes_only, include_subproperties);
        self.step(py, move |ontology| ontology.reduce(&options).map(Some))
    }

    /// Sets the ontology's name, and adds annotations, each given as a property and a text or an IRI.
    #[pyo3(signature = (
        *, ontology_iri = None, version_iri = None, annotations = None, link_annotations = None,
        annotation_files = None, remove_annotations = false, interpolate = false,
        annotate_derived_from = false, annotate_defined_by = false
    ))]
    fn annotate(
        &self,
        py: Python<'_>,
        ontology_iri: Option<String>,
        version_iri: Option<String>,
        annotations: Option<Bound<'_, PyAny>>,
        link_annotations: Option<Bound<'_, PyAny>>,
        annotation_files: Several<'_>,
        remove_annotations: bool,
        interpolate: bool,
        annotate_derived_from: bool,
        annotate_defined_by: bool,
    ) -> PyResult<Ontology> {
        let texts = pairs(annotations)?
            .into_iter()
            .map(|(name, value)| (name, AnnotationValue::Text(value)));
        let links = pairs(link_annotations)?
            .into_iter()
            .map(|(name, value)| (name, AnnotationValue::Link(value)));
        let (annotations, annotation_files) =
            (texts.chain(links).collect(), list(annotation_files)?);
        let options = options!(AnnotateOptions: ontology_iri, version_iri, annotations, annotation_files,
            remove_annotations, interpolate, annotate_derived_from, annotate_defined_by);
        self.step(py, move |ontology| ontology.annotate(&options).map(|()| None))
    }

    /// The ontology in a syntax: ofn, owx, owl, ttl, nt, omn, obo or json. Annotations that the syntax
    /// cannot hold cost a warning, and logic that it cannot hold is an error.
    #[pyo3(signature = (format = "ofn"))]
    fn to_bytes<'py>(&self, py: Python<'py>, format: &str) -> PyResult<Bound<'py, PyBytes>> {
        let (syntax, mut bytes) = (arguments::syntax(format)?, Vec::new());
        let (warnings, bytes) = self.on_copy(py, move |ontology| {
            Ok((ontology.export()?.write_with_warnings(syntax, &mut bytes)?, bytes))
        })?;
        values::warn(py, &warnings)?;
        Ok(PyBytes::new(py, &bytes))
    }

    /// Writes a file, by default in the syntax that its extension names. `.gz` is gzipped.
    #[pyo3(signature = (path, format = None))]
    fn write(
        &self,
        py: Python<'_>,
        path: &Bound<'_, PyAny>,
        format: Option<String>,
    ) -> PyResult<()> {
        let files = py.import("eland_reasoner._files")?;
        let format =
            format.map_or_else(|| files.call_method1("extension", (path,))?.extract(), Ok)?;
        files.call_method1("replace", (path, self.to_bytes(py, &format)?)).map(drop)
    }
}
