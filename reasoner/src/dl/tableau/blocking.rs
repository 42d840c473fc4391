//! Why a search ends: an element that equals an earlier one gets a copy of that one's tree.

use eland_owl::model::mix;

use super::entry::{Edge, Element, Literal, Standing};
use super::model::Refusal;
use super::{Search, Side, Step};
use crate::dl::duties::{Bound, Duties};
use crate::program::{Concept, Flags, Property};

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
        let of_base = self.base.and_then(|base| base.blockers.get(&signature)).copied();
        let candidates =
            [of_base, self.hints.blockers.get(&signature).copied()].into_iter().flatten();
        match candidates.into_iter().find(|earlier| self.can_stand_for(*earlier, element)) {
            Some(earlier) => Standing::Blocked(earlier),
            None => {
                self.hints.blockers.insert(signature, element);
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
            && (theirs.equalled == [ours.version, theirs.version]
                || theirs.shown().count() == ours.shown().count() && theirs.is_within(ours));
        if is_equal && self.model.local(b).is_some() {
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
        let entry = &self.model[element];
        if let Some(plan) = entry.plan.as_ref().filter(|plan| plan.noted == entry.label.len()) {
            return plan.duties.bounds.clone();
        }
        let mut duties = Duties::default();
        let is_special = |concept: &Concept| self.theory.book.is(*concept, Flags::BEYOND);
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

    pub(super) fn find_twin(&mut self, element: Element, role: Property, core: &[Concept]) {
        let start = mix((role, core));
        let is_twin = |other: &Element| {
            self.is_earlier_and_active(*other, element) && self.model[*other].start == start
        };
        let twin = self.hints.twins.get(&start).copied().filter(is_twin);
        (self.model[element].start, self.model[element].twin) = (start, twin);
        if twin.is_none() {
            self.hints.twins.insert(start, element);
        }
    }

    /// Tries to give an element all of the label of one that started alike. It is then blocked at
    /// once, where otherwise it would have to grow the same tree to come by the same label.
    pub(super) fn follow_twin(&mut self, element: Element) -> Step {
        let Some(twin) = self.model[element].twin else { return Ok(false) };
        let can_follow = self.may_choose
            && self.is_earlier_and_active(twin, element)
            && !self.model.is_root(element)
            && !self.model.has_refused(Refusal::Twin(element))
            && self.model[element].signature != self.model[twin].signature
            && self.model[element].is_within(&self.model[twin]);
        if !can_follow {
            return Ok(false);
        }
        let label: Vec<Literal> = self.model[twin].shown().collect();
        self.choose(Side::Adopt(element, label), Side::Refuse(Refusal::Twin(element)))
    }
}
