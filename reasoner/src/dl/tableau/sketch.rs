//! Hands the model that a search has found to the checker.

use std::collections::BTreeMap;

use super::Search;
use super::model::{Element, Standing};
use super::successors::Known;
use crate::dl::checker::{Link, Roles, Vertex};
use crate::dl::sketch::{Sketch, Target};
use crate::program::Concept;

impl Search<'_> {
    /// It costs no steps, so a result is the same whether or not it is checked.
    pub(super) fn sketch(&mut self) -> Sketch {
        let (budget, elements) = (self.budget, self.model.len() as u32);
        let vertex = |element: Element| {
            let is_active = self.model[element].standing == Standing::Active;
            (is_active && self.model.is_live(element)).then(|| self.vertex(element))
        };
        let sketch = Sketch((0..elements).map(Element).map(vertex).collect());
        self.budget = budget;
        sketch
    }

    fn vertex(&mut self, element: Element) -> Vertex<Target> {
        let (theory, concepts) =
            (self.theory, Vec::<Concept>::from_iter(self.model[element].concepts()));
        let mut vertex =
            self.with_choices(element, |choices| theory.vertex(&concepts, Some(choices))).0;
        vertex.is_root = self.model.is_root(element);
        let mut edges: BTreeMap<Element, Roles> = BTreeMap::new();
        for edge in self.model.edges(element) {
            edges.entry(edge.to).or_default().push(theory.role(edge.role));
        }
        vertex.loops.extend(edges.remove(&element).unwrap_or_default());
        for (other, roles) in edges {
            // Each other edge is a link of the element at its far end.
            let is_link = match self.model[other].parent {
                Some(parent) => parent == element,
                None => self.model[element].parent != Some(other),
            };
            let target = Target::Element(self.stand_in(other).0 as usize);
            vertex.links.extend(is_link.then_some(Link { roles, count: 1, target }));
        }
        let duties = self.duties(element);
        for opening in self.openings(element, &duties) {
            let (roles, count) = ([theory.role(opening.demand.role)], opening.demand.count.into());
            let target = self.known_tree(element, &opening).and_then(|known| match known {
                Known::Node(node) => Some(Target::Node(node)),
                Known::Tree(tree) => tree.model.clone(),
            });
            vertex.links.extend(target.map(|target| Link {
                roles: roles[..].into(),
                count,
                target,
            }));
        }
        vertex
    }
}
