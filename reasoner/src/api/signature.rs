//! The entities of a classified ontology, as lists.

use eland_owl::error::Result;
use eland_owl::model::Term;

use super::entity::{Answer, Entity};
use super::reasoner::Reasoner;
use crate::query::Properties;
use crate::taxonomy::Taxonomy;

impl Reasoner {
    /// The classes and individuals that may lack a superclass or a type, sorted by IRI. For every
    /// other one, a full OWL 2 DL reasoner would give the same answer. `None` means that any may, as
    /// with a missing import.
    pub fn uncertain(&self) -> Option<Vec<Entity<'_>>> {
        let terms = self.classification.uncertain.as_ref()?;
        Some(terms.iter().map(|term| self.entity(*term)).collect())
    }

    /// The named classes without owl:Thing and owl:Nothing, sorted by IRI. An inconsistent ontology
    /// lists none, here and below.
    pub fn classes(&self) -> impl Iterator<Item = Entity<'_>> {
        let classes =
            self.flat_taxonomy().into_iter().flat_map(|taxonomy| taxonomy.classes.terms());
        classes.filter(|class| **class >= Term::FIRST).map(|class| self.entity(*class))
    }

    /// The named individuals, sorted by IRI.
    pub fn individuals(&self) -> impl Iterator<Item = Entity<'_>> {
        self.flat_taxonomy()
            .into_iter()
            .flat_map(Taxonomy::individuals)
            .map(|individual| self.entity(*individual))
    }

    /// The named classes that can have no member, sorted by IRI.
    pub fn unsatisfiable_classes(&self) -> impl Iterator<Item = Entity<'_>> {
        let classes = self.classification.taxonomy.iter().map(|taxonomy| &taxonomy.classes);
        classes
            .flat_map(|classes| classes.unsatisfiable().map(|node| self.entity(classes.term(node))))
    }

    /// The object and then the data properties that can relate nothing. The answer's verdict covers
    /// the property hierarchies as well as that of classes.
    ///
    /// # Errors
    /// [`Error::Inconsistent`]
    pub fn unsatisfiable_properties(&self) -> Result<Answer<'_>> {
        self.taxonomy()?;
        let Properties { objects, data, gaps } = self.properties();
        let empty = [objects, data]
            .into_iter()
            .flat_map(|hierarchy| hierarchy.unsatisfiable().map(|node| hierarchy.term(node)));
        Ok(self.answer(empty.collect(), gaps))
    }
}
