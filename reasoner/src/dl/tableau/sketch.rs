//! Hands the model that a search has found to the checker.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Search;
use super::entry::{Element, Standing};
use super::successors::Known;
use crate::dl::checker::{Link, Roles, Vertex};
use crate::dl::sketch::{Sketch, Target};
use crate::program::Concept;

impl Search<'_> {
    /// Keeps the model for the checker. That costs no steps, so a result is the same either way.
    pub(super) fn keep_model(&mut self) {
        let shared = self.base.and_then(|base| base.sketch.clone());
        let mut elements: BTreeSet<Element> = match shared {
            None => self.model.live().collect(),
            Some(_) => self.model.open().flat_map(|element| self.ancestors(element)).collect(),
        };
        elements.retain(|element| self.model[*element].standing == Standing::Active);
        let (budget, target) = (self.budget, |element: Element| match &shared {
            Some(base) if !elements.contains(&element) => Target::Tree(Arc::clone(base), element.0),
            _ => Target::Element(element.0),
        });
        let sketch = Sketch(elements.iter().map(|at| (at.0, self.vertex(*at, &target))).collect());
        self.models.extend(shared.into_iter().chain([Arc::new(sketch)]));
        self.budget = budget;
    }

    fn ancestors(&self, element: Element) -> impl Iterator<Item = Element> {
        std::iter::successors(Some(element), |child| self.model[*child].parent)
    }

    fn vertex(
        &mut self,
        element: Element,
        target_of: &impl Fn(Element) -> Target,
    ) -> Vertex<Target> {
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
            let target = target_of(self.stand_in(other));
            vertex.links.extend(is_link.then_some(Link { roles, count: 1, target }));
        }
        for opening in self.fresh_openings(element) {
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
