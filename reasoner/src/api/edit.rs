//! Changing a classified ontology.

use std::sync::Arc;

use eland_owl::documents::edit::{Edited, Reader};
use eland_owl::error::Result;
use eland_owl::model::{AxiomKind, Name, Ontology, Term, lazily};
use eland_owl::monitor::Stage;
use eland_owl::syntax::{Annotations, Content, Declarations, Target};
#[cfg(feature = "horned-owl")]
use eland_owl::syntax::{Sink, horned};
#[cfg(feature = "horned-owl")]
use horned_owl::model::{AnnotatedComponent, ForIRI};

use super::reasoner::{Caches, Descent, Reasoner};
use crate::classification::{Difference, Stopwatch, classify};

/// Added texts are numbered from here, so that their anonymous individuals are like no document's.
const FIRST_DOCUMENT: usize = 1 << 30;

/// Axioms to add and to remove. [`apply`](Self::apply) gives a new reasoner, and the old one stays
/// as it is. Removals come first.
///
/// A text is a list of axioms in functional syntax, lines such as `A SubClassOf B`, or a whole
/// document in any syntax. The first two have the ontology's prefixes, and may name its entities as
/// [`Reasoner::class`] does. A new entity needs a full IRI, a prefixed name or an OBO id.
///
/// ```
/// use eland::{Depth, Reasoner};
///
/// let text = "Prefix(:=<http://example.org/>)
///     Ontology(EquivalentClasses(:Server DataHasValue(:cores \"64\"^^xsd:integer)))";
/// let base = Reasoner::builder().bytes("grid", text).build()?;
/// let draft = base.edit().add("DataPropertyAssertion(:cores :n1 \"64.0\"^^xsd:decimal)").apply()?;
/// assert!(draft.types("n1", Depth::Direct)?.iris().eq(["http://example.org/Server"]));
/// assert_eq!(draft.changes_since(&base)?.gained[0].to_string(), "n1 Type Server");
/// assert_eq!(base.counts().individuals, 0);
/// # Ok::<(), eland::Error>(())
/// ```
#[must_use]
pub struct Edit<'r> {
    base: &'r Reasoner,
    added: Vec<Part>,
    removed: Vec<Part>,
}

enum Part {
    Text(Vec<u8>),
    #[cfg_attr(not(feature = "horned-owl"), expect(dead_code))]
    Read(Box<Content>),
}

impl std::fmt::Debug for Edit<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Edit").field("base", self.base).finish_non_exhaustive()
    }
}

impl Reasoner {
    /// Starts on an edit. Any number of threads may edit one reasoner at once.
    pub fn edit(&self) -> Edit<'_> {
        Edit { base: self, added: Vec::new(), removed: Vec::new() }
    }

    /// Whether this reasoner came from an edit that cost only what it affects. `false` if the edit
    /// had to classify again, or if there was none.
    pub fn was_cheap_edit(&self) -> bool {
        self.caches.descent.is_some()
    }

    fn declarations(&self) -> &Declarations {
        lazily(&self.caches.declarations, || {
            let (ontology, mut all) = (&self.classification.ontology, Declarations::default());
            all.extend(&ontology.terms, ontology.blocks.iter().map(|block| &**block));
            all
        })
    }
}

impl Edit<'_> {
    /// Adds the axioms of a text. Its anonymous individuals are its own.
    #[expect(clippy::should_implement_trait, reason = "it is the counterpart of `remove`")]
    pub fn add(mut self, text: impl Into<Vec<u8>>) -> Self {
        self.added.push(Part::Text(text.into()));
        self
    }

    /// Removes the axioms of a text, whatever their annotations. One that the ontology does not
    /// state gets a [warning](Reasoner::warnings).
    pub fn remove(mut self, text: impl Into<Vec<u8>>) -> Self {
        self.removed.push(Part::Text(text.into()));
        self
    }

    /// Adds axioms of horned-owl's model.
    #[cfg(feature = "horned-owl")]
    pub fn add_components<A: ForIRI>(
        mut self,
        components: impl IntoIterator<Item = impl Into<AnnotatedComponent<A>>>,
    ) -> Self {
        self.added.push(read(components, target(self.base, Some(self.added.len()))));
        self
    }

    /// Removes axioms of horned-owl's model.
    #[cfg(feature = "horned-owl")]
    pub fn remove_components<A: ForIRI>(
        mut self,
        components: impl IntoIterator<Item = impl Into<AnnotatedComponent<A>>>,
    ) -> Self {
        self.removed.push(read(components, target(self.base, None)));
        self
    }

    /// The reasoner for the edited ontology. It shares most of its memory with the old one.
    ///
    /// # Errors
    /// A text is malformed, has an unknown name or an import, or the work was cancelled. An edit that
    /// makes the ontology inconsistent is not an error here.
    pub fn apply(self) -> Result<Reasoner> {
        let Edit { base, added, removed } = self;
        let mut stopwatch = Stopwatch { monitor: &base.monitor, laps: Vec::new() };
        let (classification, caches) = base.workers.run(|| -> Result<_> {
            let (parts, Edited { ontology, first_new }) = stopwatch.time(Stage::Read, || {
                let parts = Parts::read(base, added, removed)?;
                let edited =
                    Edited::new(&base.classification.ontology, &parts.removed, &parts.added)?;
                Ok((parts, edited))
            })?;
            let ontology = Arc::new(ontology);
            let grown =
                first_new.map(|first| base.classification.grown(&ontology, first, &mut stopwatch));
            let (classification, difference) = match grown.transpose()?.flatten() {
                Some((grown, difference)) => (grown, Some(difference)),
                None => (classify(ontology, base.scope(), &mut stopwatch)?, None),
            };
            Ok((classification, parts.caches(base, difference)))
        })?;
        let (classification, caches) = (Arc::new(classification), Arc::new(caches));
        Ok(Reasoner { classification, caches, timings: stopwatch.laps, ..base.clone() })
    }
}

/// For the `nth` addition. A removal knows anonymous individuals by the names that output has.
fn target(base: &Reasoner, nth: Option<usize>) -> Target<'_> {
    let ontology = &base.classification.ontology;
    let keep = match base.options.keep {
        Annotations::LabelsOnDemand => Annotations::Labels,
        keep => keep,
    };
    let document = nth.map_or(0, |nth| FIRST_DOCUMENT + ontology.edits + nth);
    Target { terms: &ontology.terms, document, keep }
}

#[cfg(feature = "horned-owl")]
fn read<A: ForIRI>(
    components: impl IntoIterator<Item = impl Into<AnnotatedComponent<A>>>,
    target: Target<'_>,
) -> Part {
    let mut sink = Sink::new(target);
    for component in components {
        horned::add(&mut sink, &component.into());
    }
    Part::Read(Box::new(sink.content))
}

struct Parts {
    added: Vec<Ontology>,
    removed: Vec<Ontology>,
}

impl Parts {
    fn read(base: &Reasoner, added: Vec<Part>, removed: Vec<Part>) -> Result<Parts> {
        base.with_names(|names| {
            let read = |part: Part, name: &str, nth: Option<usize>| {
                let reader = Reader {
                    base: &base.classification.ontology,
                    target: target(base, nth),
                    names,
                    declarations: &|| base.declarations().clone(),
                    monitor: &base.monitor,
                };
                match part {
                    Part::Text(bytes) => reader.text(name, bytes),
                    Part::Read(content) => Ok(reader.content(name, *content)),
                }
            };
            let removed = removed.into_iter().map(|part| read(part, "removal", None));
            let added = added.into_iter().zip(0..).map(|(part, nth)| read(part, "edit", Some(nth)));
            Ok(Parts {
                removed: removed.collect::<Result<_>>()?,
                added: added.collect::<Result<_>>()?,
            })
        })
    }

    /// What the new reasoner can take over from the old one.
    fn caches(&self, base: &Reasoner, difference: Option<Difference>) -> Caches {
        let (terms, mut caches) = (base.terms(), Caches::default());
        let added = || self.added.iter().flat_map(Ontology::axioms).map(|(_, axiom)| axiom);
        let removed =
            self.removed.iter().flat_map(Ontology::axioms).map(|(_, axiom)| (axiom, false));
        let mut labels = None;
        for (axiom, is_added) in removed.chain(added().map(|axiom| (axiom, true))) {
            if axiom.kind == AxiomKind::AnnotationAssertion && axiom.args[0] == Term::LABEL {
                labels.get_or_insert_with(|| base.labels().clone()).change(terms, axiom, is_added);
            }
        }
        caches.labels = labels
            .map_or_else(|| Arc::clone(&base.caches.labels), |labels| Arc::new(labels.into()));
        let Some(Difference { mut entities, moved }) = difference else { return caches };

        let is_plain =
            |term: &Term| matches!(terms.name(*term), Some(Name::Class | Name::NamedIndividual));
        let declared =
            added().filter(|axiom| axiom.kind == AxiomKind::Declaration).map(|axiom| axiom.args[0]);
        entities.extend(declared.filter(|term| !is_plain(term)));
        if entities.iter().all(is_plain) {
            caches.declarations = Arc::clone(&base.caches.declarations);
        }
        caches.vocabulary = base.caches.vocabulary.grown(terms, &entities, added());
        caches.descent = Some(Descent { parent: Arc::downgrade(&base.classification), moved });
        caches
    }
}
