//! Setting up a reasoner.

use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use eland_owl::documents::{Input, Loader, Options, read_stream};
use eland_owl::error::{Result, unreadable};
use eland_owl::model::Terms;
use eland_owl::monitor::{Cancellation, Monitor, Progress, Stage};
use eland_owl::syntax::{Annotations, Syntax};
#[cfg(feature = "horned-owl")]
use eland_owl::syntax::{Sink, Target, horned};
use eland_owl::workers::Workers;
#[cfg(feature = "horned-owl")]
use horned_owl::model::{AnnotatedComponent, ForIRI};

use super::labels::LabelSource;
use super::ontology::Ontology;
use super::reasoner::Reasoner;
use crate::classification::{Scope, Stopwatch, classify};
use crate::limits::Effort;
use crate::program::Logic;

/// Collects inputs and settings. Several inputs are merged.
///
/// ```
/// use eland::{Cancellation, Reasoner};
///
/// let stop = Cancellation::default();
/// let reasoner = Reasoner::builder()
///     .bytes("pets.obo", "[Term]\nid: PET:1\nname: cat\nis_a: PET:2\n")
///     .workers(2)
///     .progress(|progress| eprintln!("{}", progress.stage.name()))
///     .cancellation(stop.clone())
///     .build()?;
/// assert_eq!(reasoner.counts().classes, 2);
/// # Ok::<(), eland::Error>(())
/// ```
#[must_use]
pub struct Builder {
    terms: Arc<Terms>,
    inputs: Vec<Result<Input>>,
    options: Options,
    scope: Scope,
    workers: usize,
    monitor: Monitor,
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder")
            .field("options", &self.options)
            .field("workers", &self.workers)
            .finish_non_exhaustive()
    }
}

impl Builder {
    pub(super) fn new() -> Builder {
        Builder {
            terms: Arc::new(Terms::new()),
            inputs: Vec::new(),
            options: Options::default(),
            scope: Scope::default(),
            workers: 0,
            monitor: Monitor::default(),
        }
    }

    fn input(mut self, input: Result<Input>) -> Self {
        self.inputs.push(input);
        self
    }

    /// Adds a file in any syntax, perhaps gzipped, or a SNOMED CT release as a folder or a zip archive.
    pub fn path(self, path: impl Into<PathBuf>) -> Self {
        self.input(Ok(Input::Path(path.into())))
    }

    /// Adds a document that is in memory. `name` stands for it in messages.
    pub fn bytes(self, name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        self.input(Ok(Input::Bytes(name.into(), bytes.into())))
    }

    /// Adds a document from a stream, which is read to its end now. [`build`](Self::build) reports a failure.
    pub fn reader(self, name: impl Into<String>, reader: impl Read) -> Self {
        let document = name.into();
        self.input(match read_stream(reader) {
            Ok(bytes) => Ok(Input::Bytes(document, bytes)),
            Err(source) => Err(unreadable(document, source)),
        })
    }

    /// Adds any horned-owl ontology, or any iterator of its components or axioms. For an ontology that
    /// is only borrowed, pass `ontology.iter().cloned()`.
    #[cfg(feature = "horned-owl")]
    pub fn components<A: ForIRI>(
        self,
        components: impl IntoIterator<Item = impl Into<AnnotatedComponent<A>>>,
    ) -> Self {
        // Numbered from the far end, so that its anonymous individuals are like no document's.
        let mut sink = Sink::new(Target {
            terms: &self.terms,
            document: u32::MAX as usize - self.inputs.len(),
            keep: Annotations::All,
        });
        for component in components {
            horned::add(&mut sink, &component.into());
        }
        let content = { sink }.content;
        self.input(Ok(Input::Components(Box::new(content))))
    }

    /// Adds the named simple types of an XML Schema as datatypes.
    pub fn datatypes(self, schema: impl Into<PathBuf>) -> Self {
        self.input(Ok(Input::Schema(schema.into())))
    }

    /// Reads the inputs, though not their imports, in this syntax instead of recognising it.
    pub fn syntax(mut self, syntax: Syntax) -> Self {
        self.options.syntax = Some(syntax);
        self
    }

    /// Resolves imports through this XML catalog, instead of `catalog-v001.xml` beside the inputs.
    pub fn catalog(mut self, catalog: impl Into<PathBuf>) -> Self {
        self.options.catalogs.push(catalog.into());
        self
    }

    /// Makes a missing import a reason for incompleteness rather than an error.
    pub fn ignore_missing_imports(mut self, ignore: bool) -> Self {
        self.options.ignore_missing_imports = ignore;
        self
    }

    /// Applies the EL rules alone. Any axiom beyond them is then a reason for incompleteness.
    pub fn el_only(mut self, el_only: bool) -> Self {
        self.scope.logic = if el_only { Logic::El } else { Logic::Full };
        self
    }

    /// Multiplies the budget for the rules beyond EL, of which the default is 1. Work is counted, so
    /// one factor always gives one result.
    pub fn effort(mut self, factor: f64) -> Self {
        self.scope.effort = Effort(factor);
        self
    }

    /// Evaluates the axioms on each model beyond EL that a certificate rests on. That takes longer,
    /// and changes the result only where Eland has a bug. It is the default in debug builds.
    pub fn check_models(mut self, check: bool) -> Self {
        self.scope.checks_models = check;
        self
    }

    /// Which annotations to keep. The default is the labels.
    pub fn annotations(mut self, keep: Annotations) -> Self {
        self.options.keep = keep;
        self
    }

    /// Works on so many threads of the reasoner's own. With the default of zero, each call works in
    /// the rayon pool that it is made from.
    pub fn workers(mut self, workers: usize) -> Self {
        self.workers = workers;
        self
    }

    /// Calls back, from any worker, at the start of each stage and as it advances.
    pub fn progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.monitor.callback = Some(Arc::new(callback));
        self
    }

    /// Lets another thread stop the classification, and later explanations.
    pub fn cancellation(mut self, cancellation: Cancellation) -> Self {
        self.monitor.cancellation = cancellation;
        self
    }

    /// Reads the inputs and their imports, with all annotations, for the steps of a release.
    ///
    /// # Errors
    /// An input is unreadable or malformed, an import is missing, or the run was cancelled.
    pub fn load(self) -> Result<Ontology> {
        let Builder { terms, inputs, mut options, scope, workers, monitor } = self;
        options.keep = Annotations::All;
        let workers = Arc::new(Workers::new(workers)?);
        let mut stopwatch = Stopwatch { monitor: &monitor, laps: Vec::new() };
        let axioms = workers.run(|| {
            stopwatch.time(Stage::Read, || Loader::new(terms, &options, &monitor).load(inputs))
        })?;
        let timings = stopwatch.laps;
        Ok(Ontology::new(axioms, timings, options, scope, workers, monitor))
    }

    /// Reads the inputs and their imports, and classifies them.
    ///
    /// # Errors
    /// An input is unreadable or malformed, an import is missing, or the run was cancelled. An
    /// inconsistent ontology is not an error here.
    pub fn build(self) -> Result<Reasoner> {
        let Builder { terms, inputs, mut options, scope, workers, monitor } = self;
        let label_source = match options.keep {
            Annotations::LabelsOnDemand => LabelSource::new(inputs.iter().flatten(), &options),
            _ => None,
        };
        if options.keep == Annotations::LabelsOnDemand && label_source.is_none() {
            options.keep = Annotations::Labels;
        }
        let workers = Arc::new(Workers::new(workers)?);
        let mut stopwatch = Stopwatch { monitor: &monitor, laps: Vec::new() };
        let classification = workers.run(|| {
            let ontology = stopwatch
                .time(Stage::Read, || Loader::new(terms, &options, &monitor).load(inputs))?;
            classify(Arc::new(ontology), scope, &mut stopwatch)
        })?;
        let timings = stopwatch.laps;
        Ok(Reasoner {
            cancelled_properties: Arc::default(),
            classification: Arc::new(classification),
            timings,
            options,
            label_source,
            workers,
            monitor,
            caches: Arc::default(),
        })
    }
}

impl Reasoner {
    /// Starts on a reasoner.
    pub fn builder() -> Builder {
        Builder::new()
    }

    /// Classifies a file and its imports with the default settings.
    ///
    /// # Errors
    /// As for [`Builder::build`].
    pub fn from_path(path: impl Into<PathBuf>) -> Result<Reasoner> {
        Reasoner::builder().path(path).build()
    }
}
