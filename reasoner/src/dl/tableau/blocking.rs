//! Why a search ends: an element that equals an earlier one gets a copy of that one's tree.

use eland_owl::model::mix;

use super::model::{Edge, Element, Literal, Standing};
use super::{Search, Side, Step};
use crate::dl::duties::{Bound, Duties};
use crate::dl::theory::Traits;
use crate::program::{Concept, Property};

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
        match self.blockers.get(&signature).copied() {
            Some(earlier) if self.can_stand_for(earlier, element) => Standing::Blocked(earlier),
            _ => {
                self.blockers.insert(signature, element);
                Standing::Active
            }
        }
    }

    /// The element whose tree this one has.
    pub(super) fn stand_in(&self, element: Element) -> Element {
        if let Standing::Blocked(blocker) = self.model[element].standing {
            blocker
        } else {
            element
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
    fn can_stand_for(&mut self, earlier: Element, element: Element) -> bool {
        if !self.is_earlier_and_active(earlier, element) || !self.are_equal(earlier, element) {
            return false;
        }
        if self.copy_would_meet_parent(earlier, element) {
            return false;
        }
        if !self.looks_back(earlier) && !self.looks_back(element) {
            return true;
        }
        let parents = self.model[earlier].parent.zip(self.model[element].parent);
        parents.is_some_and(|(a, b)| self.are_equal(a, b))
            && self.way_back(earlier) == self.way_back(element)
    }

    /// A copy keeps its blocker's edges to roots. If one of those is the element's parent, the copy
    /// would have properties between the two that no rule has seen together.
    fn copy_would_meet_parent(&self, blocker: Element, element: Element) -> bool {
        let parent = self.model[element].parent.filter(|parent| self.model.is_root(*parent));
        parent.is_some_and(|parent| {
            self.model[blocker].parent != Some(parent)
                && self.model.edges(blocker).any(|edge| edge.to == parent)
        })
    }

    /// Whether two labels are equal. Each pass asks again, so the answer is kept until one changes.
    fn are_equal(&mut self, a: Element, b: Element) -> bool {
        let (ours, theirs) = (&self.model[a], &self.model[b]);
        let is_equal = ours.signature == theirs.signature
            && ours.label.len() == theirs.label.len()
            && (theirs.equalled == [ours.version, theirs.version] || theirs.is_within(ours));
        if is_equal {
            self.model[b].equalled = [ours.version, theirs.version];
        }
        is_equal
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
        let is_counted = |edge: Edge| {
            Some(edge.to) == self.model[element].parent && self.theory.may_count(edge.role)
        };
        self.model[element].leans
            || self.model.edges(element).any(is_counted)
                && self.counts_parent(element, self.bounds(element).into_iter())
    }

    pub(super) fn bounds(&self, element: Element) -> Vec<Bound> {
        let mut duties = Duties::default();
        let is_special = |concept: &Concept| self.theory.traits(*concept).contains(Traits::SPECIAL);
        for concept in self.model[element].concepts().filter(is_special) {
            duties.note(self.theory, concept);
        }
        duties.bounds
    }

    /// Whether one of the bounds is on a property that leads to the parent.
    pub(super) fn counts_parent(
        &self,
        element: Element,
        mut bounds: impl Iterator<Item = Bound>,
    ) -> bool {
        bounds.any(|bound| {
            self.way_back(element).iter().any(|role| self.theory.is_sub(*role, bound.role))
        })
    }

    pub(super) fn find_twin(&mut self, element: Element, start: (Property, Vec<Concept>)) {
        let known = self.twins.get(&start).copied();
        self.model[element].twin =
            known.filter(|other| self.is_earlier_and_active(*other, element));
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
