//! Why a search ends: an element that equals an earlier one gets a copy of that one's tree.

use super::model::{Element, Literal, Standing};
use super::{Search, Side, Step};
use crate::beyond::duties::{Bound, Duties};
use crate::beyond::theory::Traits;
use crate::index::{Concept, Property};
use crate::ontology::mix;

impl Search<'_> {
    /// The earlier elements must have had theirs found in this pass.
    pub(super) fn standing(&mut self, element: Element) -> Standing {
        let Some(parent) = self.model[element].parent else { return Standing::Active };
        if self.model[parent].standing != Standing::Active {
            return Standing::Hidden;
        }
        let signature = match self.looks_back(element) {
            true => mix((
                self.model[element].signature,
                self.model[parent].signature,
                self.way_back(element),
            )),
            false => self.model[element].signature,
        };
        match self.blockers.get(&signature) {
            Some(&earlier) if self.can_stand_for(earlier, element) => Standing::Blocked(earlier),
            _ => {
                self.blockers.insert(signature, element);
                Standing::Active
            }
        }
    }

    fn is_earlier_and_active(&self, earlier: Element, element: Element) -> bool {
        earlier < element
            && self.model.is_live(earlier)
            && !self.model.is_root(earlier)
            && self.model[earlier].standing == Standing::Active
    }

    /// The labels must be equal, and where the tree depends on the parent, so must be the parents'
    /// labels and the edges to them.
    fn can_stand_for(&self, earlier: Element, element: Element) -> bool {
        let are_equal = |a: Element, b: Element| {
            let (a, b) = (&self.model[a], &self.model[b]);
            a.signature == b.signature && a.label.len() == b.label.len() && a.is_within(b)
        };
        let have_equal_parents = || {
            let parents = self.model[earlier].parent.zip(self.model[element].parent);
            parents.is_some_and(|(a, b)| are_equal(a, b))
                && self.way_back(earlier) == self.way_back(element)
        };
        self.is_earlier_and_active(earlier, element)
            && are_equal(earlier, element)
            && (!self.looks_back(earlier) && !self.looks_back(element) || have_equal_parents())
    }

    /// The properties from an element to its parent, sorted.
    pub(super) fn way_back(&self, element: Element) -> Vec<Property> {
        let edges =
            self.model.edges(element).filter(|edge| Some(edge.to) == self.model[element].parent);
        let mut roles: Vec<Property> = edges.map(|edge| edge.role).collect();
        roles.sort_unstable();
        roles
    }

    /// Whether the tree under an element depends on its parent by more than the element's label.
    fn looks_back(&self, element: Element) -> bool {
        self.model[element].leans || self.counts_parent(element, self.bounds(element).into_iter())
    }

    pub(super) fn bounds(&self, element: Element) -> Vec<Bound> {
        let mut duties = Duties::default();
        let is_special = |own: &Concept| self.theory.traits(*own).contains(Traits::SPECIAL);
        self.model[element]
            .concepts()
            .filter(is_special)
            .for_each(|own| duties.note(self.theory, own));
        duties.bounds
    }

    /// Whether one of the bounds is on a property that leads to the parent.
    pub(super) fn counts_parent(
        &self,
        element: Element,
        mut bounds: impl Iterator<Item = Bound>,
    ) -> bool {
        bounds.any(|bound| {
            self.way_back(element).iter().any(|own| self.theory.is_sub(*own, bound.role))
        })
    }

    pub(super) fn find_twin(&mut self, element: Element, start: (Property, Vec<Concept>)) {
        let known = self.twins.get(&start).copied();
        self.model[element].twin = known.filter(|own| self.is_earlier_and_active(*own, element));
        if self.model[element].twin.is_none() {
            self.twins.insert(start, element);
        }
    }

    /// Tries to give an element all of the label of one that started alike. It is then blocked at
    /// once, where otherwise it would have to grow the same tree to come by the same label.
    pub(super) fn follow_twin(&mut self, element: Element) -> Step {
        let Some(twin) = self.model[element].twin else { return Ok(false) };
        let can_follow = self.may_choose
            && self.is_earlier_and_active(twin, element)
            && !self.model.is_root(element)
            && !self.model.has_refused((element, None))
            && self.model[element].label.len() < self.model[twin].label.len()
            && self.model[element].is_within(&self.model[twin]);
        if !can_follow {
            return Ok(false);
        }
        let label: Vec<Literal> = self.model[twin].label.keys().copied().collect();
        self.choose(Side::Adopt(element, label), Side::Refuse((element, None)))
    }
}
