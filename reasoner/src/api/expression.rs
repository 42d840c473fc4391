//! Questions about a class expression or an individual.

use eland_owl::documents::question;
use eland_owl::error::Result;
use eland_owl::model::{Name, Term};
use eland_owl::syntax::{Annotations, Names, Target};
#[cfg(feature = "horned-owl")]
use eland_owl::syntax::{Sink, horned::ToTerm};
#[cfg(feature = "horned-owl")]
use horned_owl::model::{ClassExpression, ForIRI};

use super::entity::{Answer, Entity};
use super::reasoner::Reasoner;
use crate::query::{Depth, Query, QuestionNames, members_of};

/// A named class or a class expression, to ask questions about.
///
/// Each question fails with [`Error::Inconsistent`](crate::Error::Inconsistent) if the ontology is
/// inconsistent, and in no other way.
///
/// ```
/// use eland::{Depth, Reasoner};
///
/// let text = "Prefix: : <http://example.org/>  DataProperty: cores  Class: Quad SubClassOf: cores value 4";
/// let reasoner = Reasoner::builder().bytes("cpus", text).build()?;
/// let answer = reasoner.class("cores some integer[> 1]")?.subclasses(Depth::Direct)?;
/// assert!(answer.iris().eq(["http://example.org/Quad"]) && answer.verdict.is_complete());
/// # Ok::<(), eland::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Expression<'r> {
    reasoner: &'r Reasoner,
    pub(super) term: Term,
}

impl Reasoner {
    /// Reads a class or a class expression in Manchester or functional syntax. A name may be a full
    /// IRI, a prefixed name, an OBO id, a short name or a `'quoted label'`.
    ///
    /// # Errors
    /// The text is malformed, or a name is unknown or ambiguous.
    pub fn class(&self, text: &str) -> Result<Expression<'_>> {
        let term = self
            .with_names(|names| question::class_expression(text, names, self.question_target()))?;
        Ok(Expression { reasoner: self, term })
    }

    /// Takes a class expression from horned-owl's model. It may have names that the ontology has not.
    #[cfg(feature = "horned-owl")]
    pub fn expression<A: ForIRI>(&self, class: &ClassExpression<A>) -> Expression<'_> {
        Expression { reasoner: self, term: class.to_term(&mut Sink::new(self.question_target())) }
    }

    /// The class, individual or property with a name, which is as in [`class`](Self::class).
    ///
    /// # Errors
    /// The name is unknown or ambiguous.
    pub fn named(&self, name: &str) -> Result<Entity<'_>> {
        let kinds = [Name::Class, Name::NamedIndividual, Name::ObjectProperty, Name::DataProperty];
        let (kind, iri) = self.with_names(|names| {
            let kind = kinds.into_iter().find(|kind| names.is(name, *kind)).unwrap_or(Name::Class);
            (kind, names.resolve(name, kind, 0))
        });
        let iri = iri.map_err(|fault| fault.into_error("name", name))?;
        Ok(self.entity(self.terms().interner().name(kind, &iri)))
    }

    /// The classes of an individual, which is named as in [`class`](Self::class).
    ///
    /// # Errors
    /// The name is unknown or ambiguous, or the ontology is inconsistent.
    pub fn types(&self, individual: &str, depth: Depth) -> Result<Answer<'_>> {
        let iri = self
            .with_names(|names| names.resolve(individual, Name::NamedIndividual, 0))
            .map_err(|fault| fault.into_error("name", individual))?;
        let (taxonomy, individual) =
            (self.taxonomy()?, self.terms().interner().name(Name::NamedIndividual, &iri));
        let direct = taxonomy.types_of(individual).unwrap_or_default();
        let above = direct
            .iter()
            .filter(|_| depth == Depth::All)
            .flat_map(|class| taxonomy.classes.supers(*class));
        Ok(self.answer(members_of(&taxonomy.classes, direct.iter().chain(above).copied()), &[]))
    }

    /// The anonymous individuals of a question are not those of any document.
    pub(super) fn question_target(&self) -> Target<'_> {
        Target {
            terms: self.terms(),
            document: self.classification.ontology.documents.len().max(1),
            keep: Annotations::None,
        }
    }

    pub(super) fn with_names<T: Send>(&self, work: impl FnOnce(&dyn Names) -> T + Send) -> T {
        let (ontology, program) =
            (&self.classification.ontology, &self.classification.knowledge.program);
        let (vocabulary, prefixes) = (&self.caches.vocabulary, ontology.prefixes());
        let labels = &|| self.labels();
        self.workers
            .run(|| work(&QuestionNames { vocabulary, ontology, program, prefixes, labels }))
    }
}

impl<'r> Expression<'r> {
    fn ask(&self, question: impl FnOnce(&mut Query<'_>) -> Vec<Term> + Send) -> Result<Answer<'r>> {
        let reasoner = self.reasoner;
        let mut query = Query::new(
            &reasoner.classification.knowledge,
            reasoner.taxonomy()?,
            self.term,
            &reasoner.monitor.cancellation,
        );
        let terms = reasoner.workers.run(|| question(&mut query));
        reasoner.monitor.check()?;
        Ok(reasoner.answer(terms, &query.gaps))
    }

    /// The named classes strictly under it. The unsatisfiable ones are direct only if there is no other.
    pub fn subclasses(&self, depth: Depth) -> Result<Answer<'r>> {
        self.ask(|query| query.subclasses(depth))
    }

    /// The named classes strictly above it.
    pub fn superclasses(&self, depth: Depth) -> Result<Answer<'r>> {
        self.ask(|query| query.superclasses(depth))
    }

    /// The named classes equivalent to it, itself included if it is one. They include owl:Nothing if
    /// it is unsatisfiable.
    pub fn equivalents(&self) -> Result<Answer<'r>> {
        self.ask(|query| query.equivalents())
    }

    /// The named individuals in it.
    pub fn instances(&self, depth: Depth) -> Result<Answer<'r>> {
        self.ask(|query| query.instances(depth))
    }
}

impl std::fmt::Display for Expression<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&self.reasoner.with_labels(|show| show.term(self.term)))
    }
}
