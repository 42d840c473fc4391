//! Entities, and lists of them with a verdict.

use std::borrow::Cow;
use std::fmt;

use eland_owl::model::{Name, Term};

use super::reasoner::Reasoner;
use crate::gap::Gap;
use crate::verdict::Verdict;

/// A named class, individual or property. It displays as in Manchester syntax: by its label if it
/// has one, and otherwise by its short name.
#[derive(Clone, Copy)]
pub struct Entity<'r> {
    pub(super) reasoner: &'r Reasoner,
    pub(super) term: Term,
}

impl<'r> Entity<'r> {
    /// The full IRI.
    pub fn iri(&self) -> &'r str {
        self.reasoner.terms().text(self.term)
    }

    /// An `rdfs:label`, in English or untagged if there is such a one.
    pub fn label(&self) -> Option<&'r str> {
        self.reasoner.labels().of(self.reasoner.terms(), self.term).next()
    }

    /// Whether this is an individual. One IRI may name both an individual and a class.
    pub fn is_individual(&self) -> bool {
        self.reasoner.terms().name(self.term) == Some(Name::NamedIndividual)
    }

    /// Whether this is owl:Thing or owl:Nothing.
    pub fn is_built_in(&self) -> bool {
        self.term < Term::FIRST
    }
}

impl PartialEq for Entity<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iri() == other.iri()
    }
}

impl Eq for Entity<'_> {}

impl fmt::Display for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.reasoner.with_labels(|show| show.term(self.term)))
    }
}

impl fmt::Debug for Entity<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>", self.iri())
    }
}

/// The entities that answer a question.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<'r> {
    /// Sorted by IRI. owl:Thing and owl:Nothing are among them where they belong.
    pub entities: Vec<Entity<'r>>,
    /// Whether none is missing. A question can be incomplete although the ontology is not, since its
    /// ranges can add a disjunction.
    pub verdict: Cow<'r, Verdict>,
}

impl<'r> Answer<'r> {
    /// The IRIs, without owl:Thing and owl:Nothing.
    pub fn iris(&self) -> impl Iterator<Item = &'r str> {
        self.entities.iter().filter(|entity| !entity.is_built_in()).map(Entity::iri)
    }
}

impl Reasoner {
    pub(super) fn entity(&self, term: Term) -> Entity<'_> {
        Entity { reasoner: self, term }
    }

    pub(super) fn answer(&self, terms: Vec<Term>, gaps: &[Gap]) -> Answer<'_> {
        let mut verdict = Cow::Borrowed(self.verdict());
        if !gaps.is_empty() {
            verdict.to_mut().merge(&self.verdict_of(gaps));
        }
        Answer { entities: terms.into_iter().map(|term| self.entity(term)).collect(), verdict }
    }
}
