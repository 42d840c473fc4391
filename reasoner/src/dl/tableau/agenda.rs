//! The facts that wait for the next wave.

use super::dependencies::DependencySet;
use super::entry::{Element, Literal};
use crate::program::Concept;

pub struct Fact {
    pub element: Element,
    pub literal: Literal,
    pub dependencies: DependencySet,
    /// Whether all that follows from it alone comes in the same wave.
    pub is_closed: bool,
}

#[derive(Default)]
pub struct Agenda {
    pub facts: Vec<Fact>,
    /// The elements whose conjunctions have yet to be tried, each with where its news starts.
    pub unjoined: Vec<(Element, usize)>,
    pub waves: u64,
}

impl Agenda {
    pub fn clear(&mut self) {
        self.facts.clear();
        self.unjoined.clear();
    }

    pub fn push(&mut self, element: Element, concept: Concept, dependencies: DependencySet) {
        self.facts.push(Fact {
            element,
            literal: Literal::Has(concept),
            dependencies,
            is_closed: false,
        });
    }
}
