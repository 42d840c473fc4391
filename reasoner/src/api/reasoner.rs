//! A classified ontology, and what can be asked of it as a whole.

use std::io::{BufWriter, Write};
use std::sync::{Arc, OnceLock, Weak};
use std::time::Duration;

use eland_owl::documents::Options;
use eland_owl::error::{Error, Result, misnamed};
use eland_owl::model::{Labels, Term, Terms, lazily};
use eland_owl::monitor::{Cancellation, Monitor, Stage};
use eland_owl::syntax::manchester::Manchester;
use eland_owl::syntax::{Annotations, Declarations};
use eland_owl::workers::Workers;

use super::labels::LabelSource;
use crate::classification::{Classification, Knowledge, Scope, Stopwatch, Tolerant, classify};
use crate::explain::Concordance;
use crate::gap::{Gap, Work};
use crate::listings;
use crate::listings::{Format, Listing};
use crate::program::{Flags, Logic};
use crate::query::{Properties, Vocabulary};
use crate::taxonomy::Taxonomy;
use crate::verdict::{Reason, Verdict, covers};

/// A classified ontology. It is `Send + Sync`, no question changes it, and a clone is cheap.
#[derive(Clone)]
pub struct Reasoner {
    pub(super) classification: Arc<Classification>,
    pub(super) timings: Vec<(Stage, Duration)>,
    pub(super) options: Options,
    pub(super) label_source: Option<LabelSource>,
    pub(super) workers: Arc<Workers>,
    pub(super) monitor: Monitor,
    pub(super) caches: Arc<Caches>,
    /// Those that a cancellation has cut short, which no other handle may see.
    pub(super) cancelled_properties: Arc<OnceLock<Properties>>,
}

/// What only questions need, built on first use. Edits share what they leave as it is.
#[derive(Default)]
pub(super) struct Caches {
    verdict: OnceLock<Verdict>,
    properties: OnceLock<Properties>,
    flat: OnceLock<Taxonomy>,
    pub labels: Arc<OnceLock<Labels>>,
    pub declarations: Arc<OnceLock<Declarations>>,
    pub vocabulary: Vocabulary,
    pub concordance: OnceLock<Concordance>,
    pub tolerant: OnceLock<Tolerant>,
    pub descent: Option<Descent>,
}

impl Caches {
    fn with_labels_of(other: &Reasoner) -> Caches {
        Caches { labels: Arc::clone(&other.caches.labels), ..Caches::default() }
    }
}

/// The classification that another has grown from, and whose place may differ between the two.
pub(super) struct Descent {
    pub parent: Weak<Classification>,
    pub moved: Vec<Term>,
}

/// The size of an ontology with its imports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Logical axioms.
    pub axioms: usize,
    /// Named classes, without owl:Thing and owl:Nothing.
    pub classes: usize,
    /// Named individuals.
    pub individuals: usize,
}

/// What [`Reasoner::write_hierarchy`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HierarchyOptions {
    /// The format.
    pub format: Format,
    /// Add the direct types of individuals.
    pub individuals: bool,
    /// Add the property hierarchies. HTML and DOT leave them out.
    pub properties: bool,
    /// The name of the class at the top, for HTML, DOT and text.
    pub root: Option<String>,
}

impl std::fmt::Debug for Reasoner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reasoner")
            .field("counts", &self.counts())
            .field("consistent", &self.is_consistent())
            .finish_non_exhaustive()
    }
}

impl Reasoner {
    /// `false` is always certain; `true` is if the [`verdict`](Self::verdict) is complete.
    pub fn is_consistent(&self) -> bool {
        self.classification.taxonomy.is_some()
    }

    /// Whether the class hierarchy and the types are known to be complete.
    pub fn verdict(&self) -> &Verdict {
        lazily(&self.caches.verdict, || self.verdict_of(&self.classification.gaps))
    }

    /// Whether the class hierarchy is, whatever is open about individuals.
    pub fn class_verdict(&self) -> &Verdict {
        static COMPLETE: Verdict = Verdict::COMPLETE;
        if self.classification.are_classes_complete { &COMPLETE } else { self.verdict() }
    }

    /// The uses of datatypes that hide a disjunction or a shortage of values. They do not make the
    /// result incomplete, as they can with the EL rules alone. Those of one property are one reason.
    pub fn notes(&self) -> Vec<Reason> {
        let knowledge = &self.classification.knowledge;
        if knowledge.program.logic() == Logic::El || !self.is_consistent() {
            return Vec::new();
        }
        self.verdict_of(&covers::all(knowledge.ground())).reasons().to_vec()
    }

    /// The same ontology under the EL rules alone, which shows whether a finding needs more.
    ///
    /// # Errors
    /// [`Error::Cancelled`]
    pub fn to_el_only(&self) -> Result<Reasoner> {
        let ontology = Arc::clone(&self.classification.ontology);
        let mut stopwatch = Stopwatch { monitor: &self.monitor, laps: Vec::new() };
        let scope = Scope { logic: Logic::El, ..Scope::default() };
        let classification =
            Arc::new(self.workers.run(|| classify(ontology, scope, &mut stopwatch))?);
        let caches = Arc::new(Caches::with_labels_of(self));
        Ok(Reasoner { classification, caches, timings: stopwatch.laps, ..self.clone() })
    }

    /// The same reasoner, whose later work and edits this token stops.
    #[must_use]
    pub fn with_cancellation(&self, cancellation: Cancellation) -> Reasoner {
        let monitor = Monitor { cancellation, ..self.monitor.clone() };
        Reasoner { monitor, cancelled_properties: Arc::default(), ..self.clone() }
    }

    /// What the readers had to guess, such as an encoding.
    pub fn warnings(&self) -> &[String] {
        &self.classification.ontology.warnings
    }

    /// The size of the ontology.
    pub fn counts(&self) -> Counts {
        let program = &self.classification.knowledge.program;
        Counts {
            axioms: program.logical_axioms,
            classes: program.entities(Flags::CLASS).count() - 2,
            individuals: program.entities(Flags::NAMED).count(),
        }
    }

    /// How long each stage took.
    pub fn timings(&self) -> &[(Stage, Duration)] {
        &self.timings
    }

    /// How often each group of rules was tried. The names and counts serve profiling, and may change.
    pub fn inferences(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        let knowledge = &self.classification.knowledge;
        let beyond =
            knowledge.beyond().filter(|_| !knowledge.is_el).map(|beyond| beyond.counters());
        knowledge.saturation.counters.named().into_iter().chain(beyond.into_iter().flatten())
    }

    /// Writes the hierarchy. The bytes depend on neither the workers nor the order of axioms.
    ///
    /// # Errors
    /// The ontology is inconsistent, the root is no class of it, or the write failed.
    pub fn write_hierarchy(
        &self,
        options: &HierarchyOptions,
        out: impl Write + Send,
    ) -> Result<()> {
        let taxonomy = self.flat_taxonomy()?;
        let root = options
            .root
            .as_deref()
            .map(|name| self.class(name))
            .transpose()?
            .map_or(Term::THING, |class| class.term);
        let root =
            taxonomy.node(root).ok_or_else(|| misnamed("the root must be a named class".into()))?;
        let verdict = if options.properties {
            self.unsatisfiable_properties()?.verdict
        } else {
            std::borrow::Cow::Borrowed(if options.individuals {
                self.verdict()
            } else {
                self.class_verdict()
            })
        };
        let is_picture = matches!(options.format, Format::Html | Format::Dot | Format::Text);
        let none = Labels::default();
        let listing = Listing {
            ontology: &self.classification.ontology,
            taxonomy,
            labels: if is_picture { self.labels() } else { &none },
            verdict: &verdict,
            uncertain: self.classification.uncertain.as_deref(),
            individuals: options.individuals,
            properties: options.properties.then(|| self.properties()),
            root: taxonomy.classes.representative(root),
        };
        let mut out = BufWriter::new(out);
        Ok(self.workers.run(|| {
            listings::hierarchy(&listing, options.format, &mut out).and_then(|()| out.flush())
        })?)
    }

    pub(super) fn verdict_of(&self, gaps: &[Gap]) -> Verdict {
        if gaps.is_empty() {
            return Verdict::default();
        }
        self.workers
            .run(|| self.with_labels(|show| Verdict::of(&self.classification.ontology, show, gaps)))
    }

    pub(super) fn scope(&self) -> Scope {
        let knowledge = &self.classification.knowledge;
        let checks_models = knowledge.checked.is_some();
        Scope { logic: knowledge.program.logic(), effort: knowledge.effort, checks_models }
    }

    pub(super) fn terms(&self) -> &Terms {
        &self.classification.ontology.terms
    }

    pub(super) fn taxonomy(&self) -> Result<&Taxonomy> {
        self.classification.taxonomy.as_ref().ok_or(Error::Inconsistent)
    }

    /// The taxonomy with all classes and individuals numbered in order, for whatever lists them all.
    pub(super) fn flat_taxonomy(&self) -> Result<&Taxonomy> {
        let (taxonomy, knowledge @ Knowledge { program, saturation, .. }) =
            (self.taxonomy()?, &self.classification.knowledge);
        let flatten = || {
            self.workers.run(|| Taxonomy::new(program, saturation, &knowledge.findings().gained))
        };
        Ok(if taxonomy.is_flat() { taxonomy } else { lazily(&self.caches.flat, flatten) })
    }

    pub(super) fn labels(&self) -> &Labels {
        let ontology = &self.classification.ontology;
        lazily(&self.caches.labels, || match &self.label_source {
            _ if self.options.keep == Annotations::None => Labels::default(),
            None => Labels::new(ontology),
            Some(source) if ontology.may_have_labels => {
                self.workers.run(|| source.read(&ontology.terms))
            }
            Some(_) => Labels::default(),
        })
    }

    pub(super) fn with_labels<T>(&self, work: impl FnOnce(&Manchester<'_>) -> T) -> T {
        let (terms, labels) = (self.terms(), self.labels());
        work(&Manchester::labelled(terms, &|entity| labels.of(terms, entity).next()))
    }

    pub(super) fn properties(&self) -> &Properties {
        if let Some(known) = self.caches.properties.get().or(self.cancelled_properties.get()) {
            return known;
        }
        let stop = &self.monitor.cancellation;
        let mut found = self.workers.run(|| Properties::new(&self.classification.knowledge, stop));
        if stop.is_cancelled() {
            found.gaps.push(Work::Question.into());
            return self.cancelled_properties.get_or_init(|| found);
        }
        self.caches.properties.get_or_init(|| found)
    }
}
