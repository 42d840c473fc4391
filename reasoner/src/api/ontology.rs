//! An ontology in memory, and the steps of a release.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use eland_owl::documents::{Export, Input, Loader, Options, export_inputs};
use eland_owl::error::Result;
use eland_owl::model::{self, Document, lazily};
use eland_owl::monitor::{Cancellation, Monitor, Stage};
use eland_owl::syntax::manchester::Manchester;
use eland_owl::workers::Workers;
use rayon::prelude::*;

use super::names::expand;
use super::reasoner::Reasoner;
use crate::classification::{Scope, Stopwatch, classify};
use crate::gap::Gap;
use crate::program::Logic;
use crate::release::{
    AnnotateOptions, Laboratory, MaterializeOptions, MergeOptions, ReasonOptions, ReduceOptions,
    RelaxOptions, annotate, merge, reduce, relax,
};
use crate::verdict::Verdict;

/// The inputs and their imports, to be changed by the steps that ROBOT has. A clone is cheap, and a
/// step that fails changes nothing.
///
/// ```
/// use eland::{Reasoner, ReduceOptions, RelaxOptions, Syntax};
///
/// let text = "[Term]\nid: X:1\nis_a: X:3\nintersection_of: X:2\nintersection_of: part_of X:4\n\
///             [Term]\nid: X:2\nis_a: X:3\n";
/// let mut ontology = Reasoner::builder().bytes("x.obo", text).load()?;
/// ontology.relax(&RelaxOptions::default());
/// assert!(ontology.reduce(&ReduceOptions::default())?.is_complete());
///
/// let mut obo = Vec::new();
/// ontology.export()?.write(Syntax::Obo, &mut obo)?;
/// assert!(String::from_utf8_lossy(&obo).contains("id: X:1\nis_a: X:2\nintersection_of"));
/// # Ok::<(), eland::Error>(())
/// ```
#[derive(Clone)]
pub struct Ontology {
    axioms: Arc<model::Ontology>,
    /// That of reading.
    timings: Vec<(Stage, Duration)>,
    options: Options,
    scope: Scope,
    workers: Arc<Workers>,
    monitor: Monitor,
    reasoner: OnceLock<Arc<Reasoner>>,
}

impl std::fmt::Debug for Ontology {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Ontology").field("axioms", &self.logical_axioms()).finish_non_exhaustive()
    }
}

impl Reasoner {
    /// The ontology that was classified, for the steps of a release.
    ///
    /// # Errors
    /// The reasoner was not built with [`Annotations::All`](crate::Annotations::All).
    pub fn to_ontology(&self) -> Result<Ontology> {
        let (workers, monitor) = (Arc::clone(&self.workers), self.monitor.clone());
        let (axioms, options) = (self.whole_ontology()?, self.options.clone());
        Ok(Ontology::new(axioms, Vec::new(), options, self.scope(), workers, monitor))
    }
}

impl Ontology {
    pub(super) fn new(
        mut axioms: model::Ontology,
        timings: Vec<(Stage, Duration)>,
        options: Options,
        scope: Scope,
        workers: Arc<Workers>,
        monitor: Monitor,
    ) -> Ontology {
        // Steps add to the first document.
        if axioms.documents.is_empty() {
            axioms.documents.push(Document::empty());
        }
        let (axioms, reasoner) = (Arc::new(axioms), OnceLock::new());
        Ontology { axioms, timings, options, scope, workers, monitor, reasoner }
    }

    /// Makes later steps apply the EL rules alone, or all rules.
    pub fn set_el_only(&mut self, el_only: bool) {
        let logic = if el_only { Logic::El } else { Logic::Full };
        if std::mem::replace(&mut self.scope.logic, logic) != logic {
            self.reasoner.take();
        }
    }

    /// Makes this token the one that stops later steps.
    pub fn set_cancellation(&mut self, cancellation: Cancellation) {
        if let Some(known) = self.reasoner.get_mut() {
            *known = Arc::new(known.with_cancellation(cancellation.clone()));
        }
        self.monitor.cancellation = cancellation;
    }

    /// Declares a prefix, for the output and for the names that steps are given.
    pub fn add_prefix(&mut self, name: &str, namespace: &str) {
        let mut axioms = (*self.axioms).clone();
        axioms.documents[0].header.prefixes.insert(name, namespace);
        self.replace(axioms);
    }

    /// The number of logical axioms, with those of the imports.
    pub fn logical_axioms(&self) -> usize {
        let all = self.axioms.axioms_in(|_| true);
        self.workers.run(|| all.filter(|axiom| axiom.kind.is_logical()).count())
    }

    /// What the readers had to guess, and what steps have left undone.
    pub fn warnings(&self) -> &[String] {
        &self.axioms.warnings
    }

    /// Whether all of the input was found and understood. Each step that reasons has its own verdict.
    pub fn verdict(&self) -> Verdict {
        let show = Manchester::unlabelled(&self.axioms.terms);
        let gaps: Vec<Gap> = self.axioms.defects.iter().map(Gap::from).collect();
        self.workers.run(|| Verdict::of(&self.axioms, &show, &gaps))
    }

    /// Classifies the ontology as it is now. Until a step changes it, that is done only once.
    ///
    /// # Errors
    /// [`Error::Cancelled`](crate::Error::Cancelled), or a limit is passed.
    pub fn reasoner(&self) -> Result<Arc<Reasoner>> {
        if let Some(known) = self.reasoner.get() {
            return Ok(Arc::clone(known));
        }
        let mut stopwatch = Stopwatch { monitor: &self.monitor, laps: self.timings.clone() };
        let axioms = Arc::clone(&self.axioms);
        let reasoner = Reasoner {
            cancelled_properties: Arc::default(),
            classification: Arc::new(
                self.workers.run(|| classify(axioms, self.scope, &mut stopwatch))?,
            ),
            timings: stopwatch.laps,
            options: self.options.clone(),
            label_source: None,
            workers: Arc::clone(&self.workers),
            monitor: self.monitor.clone(),
            caches: Arc::default(),
        };
        Ok(Arc::clone(lazily(&self.reasoner, || Arc::new(reasoner))))
    }

    /// Makes one ontology of the inputs and their imports.
    ///
    /// # Errors
    /// A further input is unreadable or malformed, or one of its imports is missing.
    pub fn merge(&mut self, options: &MergeOptions) -> Result<()> {
        let mut axioms = (*self.axioms).clone();
        self.read(&options.inputs)?.into_iter().for_each(|more| axioms.append(more));
        self.workers.run(|| merge(&mut axioms, options));
        self.replace(axioms);
        Ok(())
    }

    /// Asserts the inferred axioms. The verdict says whether they are all.
    ///
    /// # Errors
    /// [`Error::Inconsistent`](crate::Error::Inconsistent) and
    /// [`Error::Incoherent`](crate::Error::Incoherent) are findings about the ontology.
    pub fn reason(&mut self, options: &ReasonOptions) -> Result<Verdict> {
        let (axioms, verdict) = self.reasoner()?.reasoned(options)?;
        self.replace(axioms);
        Ok(verdict)
    }

    /// Asserts each class's direct superclasses among the named classes and the existentials with a
    /// named filler. The verdict says whether they are all.
    ///
    /// # Errors
    /// As for [`reason`](Self::reason), or a name has no meaning.
    pub fn materialize(&mut self, options: &MaterializeOptions) -> Result<Verdict> {
        let (axioms, verdict) = self.reasoner()?.materialized(options)?;
        self.replace(axioms);
        Ok(verdict)
    }

    /// Adds a `SubClassOf` for each named class and each existential in a definition.
    pub fn relax(&mut self, options: &RelaxOptions) {
        let mut axioms = (*self.axioms).clone();
        self.workers.run(|| relax(&mut axioms, options));
        self.replace(axioms);
    }

    /// Drops the `SubClassOf` axioms that others imply. What stays entails all that goes, and the
    /// verdict says whether every such axiom was found.
    ///
    /// # Errors
    /// [`Error::Cancelled`](crate::Error::Cancelled), or a limit is passed.
    pub fn reduce(&mut self, options: &ReduceOptions) -> Result<Verdict> {
        let mut axioms = (*self.axioms).clone();
        let lab = Laboratory { scope: self.scope, monitor: &self.monitor };
        let verdict = self.workers.run(|| reduce(&mut axioms, options, lab))?;
        self.replace(axioms);
        Ok(verdict)
    }

    /// Sets the ontology's name, and adds annotations.
    ///
    /// # Errors
    /// A name has no known prefix, a file is unreadable or malformed, or there would be a version IRI
    /// without an ontology IRI.
    pub fn annotate(&mut self, options: &AnnotateOptions) -> Result<()> {
        let (mut axioms, prefixes) = ((*self.axioms).clone(), self.axioms.prefixes());
        let files = self.read(&options.annotation_files)?;
        self.workers
            .run(|| annotate(&mut axioms, options, files, |name| expand(name, &prefixes)))?;
        self.replace(axioms);
        Ok(())
    }

    /// The inputs as they now stand, ready to be written.
    ///
    /// # Errors
    /// [`Error::Unwritable`](crate::Error::Unwritable) names input that would be lost.
    pub fn export(&self) -> Result<Export> {
        self.workers.run(|| export_inputs(&self.axioms, &self.workers))
    }

    fn replace(&mut self, axioms: model::Ontology) {
        self.axioms = Arc::new(axioms);
        self.reasoner.take();
    }

    /// Further inputs, with the imports that are not here yet.
    fn read(&self, paths: &[PathBuf]) -> Result<Option<model::Ontology>> {
        let options = Options { syntax: None, ..self.options.clone() };
        let mut loader = Loader::new(Arc::clone(&self.axioms.terms), &options, &self.monitor);
        loader.come_after(&self.axioms);
        let inputs = paths.iter().map(|path| Ok(Input::Path(path.clone())));
        (!paths.is_empty()).then(|| self.workers.run(|| loader.load(inputs))).transpose()
    }
}
