//! A model as the checker is given it, and the part of it that one search has spelled out.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::checker::{Role, Values, Vertex};
use super::horn::Node;
use super::theory::Theory;
use crate::data::Choices;
use crate::el::{self, Slot};
use crate::program::{Concept, Flags, Property};

/// The vertex of each element that is neither blocked nor gone.
pub struct Sketch(pub BTreeMap<u32, Vertex<Target>>);

#[derive(Clone)]
pub enum Target {
    /// An element of the same sketch.
    Element(u32),
    /// One of an earlier search, whose tree is reused.
    Tree(Arc<Sketch>, u32),
    Node(Node),
}

impl Theory<'_> {
    pub(super) fn role(self, property: Property) -> Role {
        let hierarchy = &self.program().roles.hierarchy;
        Role { name: hierarchy.term(property), is_inverse: hierarchy.is_inverse(property) }
    }

    /// A vertex without edges. It has values only if there are `choices` of them.
    pub(super) fn vertex<T>(
        self,
        concepts: &[Concept],
        choices: Option<&Choices<'_>>,
    ) -> Vertex<T> {
        let book = self.book;
        let is_name = |concept: &Concept| {
            concept.index() < self.program().len()
                && book.is(*concept, Flags::CLASS | Flags::NOMINAL)
        };
        let mut names: Vec<Concept> = concepts.iter().copied().filter(is_name).collect();
        names.sort_unstable();
        let of_slot = |slot: Slot<'_>| Values {
            properties: slot
                .properties
                .iter()
                .map(|sub| book.program.data.hierarchy.term(*sub))
                .collect(),
            range: slot.range.into_owned(),
            count: slot.count,
        };
        let values = choices.map(|choices| {
            let chosen = choices.filled().unwrap_or_else(|| choices.values.slots.clone());
            let idle = book.facts(concepts, |property| !book.matters(property));
            chosen
                .into_iter()
                .chain(el::Values::from_facts(book, idle).slots)
                .map(of_slot)
                .collect()
        });
        let (loops, links) = (Vec::new(), Vec::new());
        Vertex { names, model: 0, is_root: false, is_top: false, loops, links, values }
    }
}
