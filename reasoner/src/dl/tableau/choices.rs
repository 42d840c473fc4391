//! Making a choice, and going back to it.

use super::dependencies::DependencySet;
use super::entry::{Element, Literal};
use super::model::Refusal;
use super::passes::Place;
use super::{Search, Step, Stop};
use crate::program::{Concept, Property};

/// One side of a choice.
pub enum Side {
    Add(Element, Literal),
    AddAll(Element, Vec<Concept>),
    /// Takes on a whole label.
    Adopt(Element, Vec<Literal>),
    Refuse(Refusal),
    /// Makes the second element a successor of the first.
    Reuse(Element, Property, Element),
    Merge(Element, Element),
    Separate(Element, Element),
}

pub struct Choice {
    /// The side that is taken if the first one clashes.
    otherwise: Side,
    model: usize,
    dependency_sets: usize,
    place: Place,
}

impl Search<'_> {
    /// Takes the first side, and keeps the other for the case that it clashes.
    pub(super) fn choose(&mut self, first: Side, otherwise: Side) -> Step {
        let (model, dependency_sets) = (self.model.mark(), self.dependency_sets.mark());
        let dependencies = self.dependency_sets.of(&[self.choices.len() as u32 + 1]);
        self.choices.push(Choice { otherwise, model, dependency_sets, place: self.place });
        self.take(first, dependencies)
    }

    /// Undoes all since the last choice that the clash rests on, and takes its other side, which
    /// rests on the remaining ones.
    pub(super) fn backjump(&mut self, clash: DependencySet) -> Step {
        let mut choices = self.dependency_sets.choices(clash).to_vec();
        let depth = choices.pop().and_then(|depth| (depth as usize).checked_sub(1));
        let Some(choice) = depth.and_then(|depth| self.choices.drain(depth..).next()) else {
            self.has_outgrown_base = true;
            return Err(Stop::Budget);
        };
        self.undo(&choice);
        if let Side::Add(element, Literal::Lacks(case)) = choice.otherwise {
            *self.hints.failures.entry((case, self.model.is_root(element))).or_default() += 1;
        }
        let dependencies = self.dependency_sets.of(&choices);
        self.take(choice.otherwise, dependencies)
    }

    pub(super) fn undo(&mut self, choice: &Choice) {
        self.model.undo(choice.model);
        self.dependency_sets.undo(choice.dependency_sets);
        self.agenda.clear();
        self.place = choice.place;
    }

    fn take(&mut self, side: Side, dependencies: DependencySet) -> Step {
        self.spend(8)?;
        match side {
            Side::Add(element, literal) => self.add(element, literal, dependencies),
            Side::AddAll(element, concepts) => {
                for concept in concepts {
                    self.add(element, Literal::Has(concept), dependencies);
                }
            }
            Side::Adopt(element, literals) => self.inherit(element, literals, dependencies),
            Side::Refuse(refusal) => self.model.refuse(refusal),
            Side::Reuse(element, role, successor) => {
                self.model.make_root(successor);
                self.relate(element, role, successor, dependencies)?;
            }
            Side::Merge(a, b) => self.merge(a, b, dependencies)?,
            Side::Separate(a, b) => self.separate(&[a, b], dependencies),
        }
        self.propagate().map(|()| true)
    }
}
