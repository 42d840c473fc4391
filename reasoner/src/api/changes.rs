//! What differs between the hierarchies of two reasoners.

use std::fmt;
use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::Term;
use rayon::prelude::*;

use super::entity::Entity;
use super::reasoner::Reasoner;
use crate::taxonomy::{Node, Taxonomy};
use crate::verdict::Verdict;

/// How the subject of a [`Link`] stands to its class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Relation {
    /// It is an equivalent class, and the other one represents both.
    EquivalentClass,
    /// It is a direct subclass.
    SubClassOf,
    /// It is a direct instance.
    Type,
}

impl Relation {
    /// The relation's name in TSV, such as `subClassOf`.
    pub fn name(self) -> &'static str {
        match self {
            Relation::EquivalentClass => "equivalentClass",
            Relation::SubClassOf => "subClassOf",
            Relation::Type => "type",
        }
    }
}

/// As in Manchester syntax.
impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Relation::EquivalentClass => "EquivalentTo",
            Relation::SubClassOf => "SubClassOf",
            Relation::Type => "Type",
        })
    }
}

/// A row of one hierarchy that the other lacks. It displays as in `A SubClassOf B`, with labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link<'r> {
    /// A class or an individual.
    pub subject: Entity<'r>,
    /// How it stands to the object.
    pub relation: Relation,
    /// A class.
    pub object: Entity<'r>,
    /// Whether the other hierarchy implies it too, though not as a row of its own.
    pub holds_in_both: bool,
}

impl fmt::Display for Link<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.subject, self.relation, self.object)
    }
}

/// The rows that only one of two hierarchies has. Each list is sorted by IRI.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes<'r> {
    /// The direct links, equivalences and direct types of the new one.
    pub gained: Vec<Link<'r>>,
    /// Those of the old one.
    pub lost: Vec<Link<'r>>,
    /// The classes that are unsatisfiable in the new one.
    pub unsatisfiable: Vec<Entity<'r>>,
    /// Those that are in the old one.
    pub no_longer_unsatisfiable: Vec<Entity<'r>>,
    /// That of both hierarchies together.
    pub verdict: Verdict,
}

impl Changes<'_> {
    /// Whether the two hierarchies are the same.
    pub fn is_empty(&self) -> bool {
        [&self.gained, &self.lost].iter().all(|links| links.is_empty())
            && self.unsatisfiable.is_empty()
            && self.no_longer_unsatisfiable.is_empty()
    }
}

#[derive(Clone, Copy)]
struct Side<'r> {
    reasoner: &'r Reasoner,
    taxonomy: &'r Taxonomy,
}

impl Reasoner {
    /// What has changed in the class hierarchy and the types since another version of the ontology.
    /// If this reasoner comes from that one by a cheap [`edit`](Self::edit), so is the answer.
    ///
    /// # Errors
    /// One of the two is inconsistent.
    pub fn changes_since<'r>(&'r self, old: &'r Reasoner) -> Result<Changes<'r>> {
        let side = |reasoner: &'r Reasoner| {
            reasoner.taxonomy().map(|taxonomy| Side { reasoner, taxonomy })
        };
        let (after, before) = (side(self)?, side(old)?);
        let descent = self.caches.descent.as_ref();
        let moved =
            descent.filter(|descent| descent.parent.as_ptr() == Arc::as_ptr(&old.classification));
        let only_in = |side: Side<'r>, other: Side<'r>| match moved {
            Some(descent) => side.lacking_in(other, &descent.moved),
            None => side.lacking_in(other, &side.subjects()),
        };
        let ((gained, unsatisfiable), (lost, no_longer_unsatisfiable)) =
            self.workers.run(|| (only_in(after, before), only_in(before, after)));
        let mut verdict = self.verdict().clone();
        verdict.merge(old.verdict());
        Ok(Changes { gained, lost, unsatisfiable, no_longer_unsatisfiable, verdict })
    }
}

impl<'r> Side<'r> {
    fn subjects(self) -> Vec<Term> {
        let classes = &self.taxonomy.classes;
        let mut all: Vec<Term> = classes.nodes().map(|node| classes.term(node)).collect();
        all.par_extend(self.taxonomy.par_individuals().map(|(individual, _)| individual));
        all
    }

    /// This side's term for one of the other's.
    fn counterpart(self, other: Side<'_>, term: Term) -> Option<Term> {
        let (terms, others) = (self.reasoner.terms(), other.reasoner.terms());
        if std::ptr::eq(terms, others) { Some(term) } else { terms.find(others.get(term)) }
    }

    fn rows(self, subject: Term) -> Vec<(Relation, Node)> {
        let classes = &self.taxonomy.classes;
        let (relation, objects) = match self.taxonomy.node(subject) {
            None => (Relation::Type, self.taxonomy.types_of(subject).unwrap_or_default()),
            Some(node) if classes.representative(node) == node => {
                (Relation::SubClassOf, classes.parents(node))
            }
            Some(node) => return vec![(Relation::EquivalentClass, classes.representative(node))],
        };
        objects.iter().map(|object| (relation, *object)).collect()
    }

    fn implies(self, subject: Term, relation: Relation, object: Node) -> bool {
        let classes = &self.taxonomy.classes;
        match self.taxonomy.node(subject) {
            Some(node) => {
                classes.is_under(node, object)
                    && (relation == Relation::SubClassOf || classes.is_under(object, node))
            }
            None => self.rows(subject).iter().any(|(_, node)| classes.is_under(*node, object)),
        }
    }

    /// The links and the unsatisfiable classes, among some subjects, that the other side has not.
    fn lacking_in(self, other: Side<'_>, subjects: &[Term]) -> (Vec<Link<'r>>, Vec<Entity<'r>>) {
        let classes = &self.taxonomy.classes;
        let links = |&subject: &Term| {
            let twin = other.counterpart(self, subject);
            let others = twin.map(|twin| other.rows(twin)).unwrap_or_default();
            self.rows(subject).into_iter().filter_map(move |(relation, object)| {
                let object = classes.term(object);
                let node =
                    other.counterpart(self, object).and_then(|term| other.taxonomy.node(term));
                let pair = twin.zip(node);
                node.is_none_or(|node| !others.contains(&(relation, node))).then(|| Link {
                    subject: self.reasoner.entity(subject),
                    relation,
                    object: self.reasoner.entity(object),
                    holds_in_both: pair
                        .is_some_and(|(twin, node)| other.implies(twin, relation, node)),
                })
            })
        };
        let mut links: Vec<Link<'r>> =
            subjects.par_iter().with_min_len(1024).flat_map_iter(links).collect();
        links.sort_unstable_by_key(|link| (link.subject.iri(), link.relation, link.object.iri()));
        let empty = links
            .extract_if(.., |link| link.object.term == Term::NOTHING)
            .map(|link| link.subject)
            .collect();
        (links, empty)
    }
}
