//! The data values of an element, and the cases that hide in their ranges.

use eland_datatype_index::{DataRange, End};

use super::base::FIRST_LOCAL;
use super::dependencies::DependencySet;
use super::entry::{Element, Literal};
use super::{Search, Side, Step, Stop};
use crate::data::{Choices, Fit};
use crate::dl::theory::Traits;
use crate::el::calculus;
use crate::gap::{Cause, Obstacle};
use crate::limits::MAX_REFUSALS;
use crate::program::{Concept, Fact, Flags, Property, Quantity};

impl Search<'_> {
    /// Shows `work` all that the label says of data. Also returns what its values rest on.
    pub(super) fn with_choices<T>(
        &mut self,
        element: Element,
        work: impl FnOnce(&Choices<'_>) -> T,
    ) -> (T, DependencySet) {
        let (book, entry) = (self.theory.book, &self.model[element]);
        let (mut concepts, mut supposed, mut dependencies) =
            (Vec::new(), Vec::new(), DependencySet::SURE);
        for (literal, grounds) in &entry.label {
            match *literal {
                Literal::Has(concept) if book.is(concept, Flags::DATA) => concepts.push(concept),
                Literal::Has(concept) if book.is(concept, Flags::GUARD) => {
                    concepts.push(concept);
                    continue;
                }
                Literal::HasValue(_) | Literal::LacksValue(_) => supposed.push(*literal),
                _ => continue,
            }
            dependencies = self.dependency_sets.union(dependencies, *grounds);
        }
        supposed.sort_unstable();
        let values_of = |number: u32| match self.base.filter(|_| number < FIRST_LOCAL) {
            Some(base) => &base.supposed_values[number as usize],
            None => &self.supposed_values[(number - self.model.at(0).0) as usize],
        };
        let fact = |literal: Literal| match literal {
            Literal::HasValue(number) => {
                let (property, values) = values_of(number);
                Some(Fact::supposed(*property, values.clone(), Quantity::AtLeast(1)))
            }
            Literal::LacksValue(number) => {
                let (property, values) = values_of(number);
                Some(Fact::supposed(*property, values.complement(), Quantity::All))
            }
            _ => None,
        };
        let has = |concept: Concept| entry.has(concept);
        let refusals = supposed.len() as u64;
        let choices = Choices::new(book, &concepts, &has, supposed.into_iter().filter_map(fact));
        let result = work(&choices);
        self.budget = self.budget.saturating_sub(choices.steps() + 16 * refusals);
        (result, dependencies)
    }

    /// x has a value that a live range may hold ⟹ no value lies in that range, or else one does
    pub(super) fn choose_values(&mut self, element: Element) -> Step {
        let (book, entry) = (self.theory.book, &self.model[element]);
        if !entry.concepts().any(|concept| book.is(concept, Flags::DATA)) {
            return Ok(false);
        }
        let guards = entry.concepts().filter(|concept| book.is(*concept, Flags::GUARD));
        let guards: Vec<Concept> = guards.chain([Concept::THING]).collect();
        let refusals =
            entry.label.keys().filter(|literal| matches!(literal, Literal::LacksValue(_))).count();
        let mut results: Vec<(Concept, Concept)> = Vec::new();
        let (fit, dependencies) = self.with_choices(element, |choices| {
            for guard in guards {
                calculus::answer_ranges(book, &choices.values, guard, |result| {
                    results.extend((!choices.has(result)).then_some((guard, result)))
                });
            }
            results.is_empty().then(|| choices.fit(End::Low))
        });
        self.spend(results.len())?;
        for (guard, result) in results {
            let dependencies =
                self.dependency_sets.union(dependencies, self.dependencies(element, guard));
            self.add(element, Literal::Has(result), dependencies);
        }
        match fit {
            None => Ok(true),
            Some(Fit::Free) => Ok(false),
            Some(Fit::Impossible) => Err(Stop::Clash(dependencies)),
            Some(Fit::Open(_)) if !self.may_choose => Ok(false),
            Some(Fit::Open(case)) => {
                let [has, lacks] = self.sides(element, case.property, case.values());
                if refusals < MAX_REFUSALS {
                    self.choose(lacks, has)
                } else {
                    self.choose(has, lacks)
                }
            }
            Some(Fit::Vague(_) | Fit::Unknown) => {
                self.leave_values_open(element);
                Ok(false)
            }
        }
    }

    /// The element has a value of the property among these, or it has none.
    pub(super) fn sides(
        &mut self,
        element: Element,
        property: Property,
        values: DataRange,
    ) -> [Side; 2] {
        let number = self.model.at(self.supposed_values.insert_full((property, values)).0).0;
        [Literal::HasValue, Literal::LacksValue].map(|side| Side::Add(element, side(number)))
    }

    pub(super) fn leave_values_open(&mut self, element: Element) {
        let (theory, program) = (self.theory, self.theory.program());
        let culprits = self.model[element]
            .concepts()
            .filter(|concept| theory.traits(*concept).contains(Traits::VALUES));
        let causes = culprits.filter_map(|concept| program.term(concept)).map(Cause::Mentions);
        // More effort cannot tell what an unknown datatype holds.
        let unknown = program.gaps.iter().find(|gap| gap.is_of_values()).cloned();
        self.gap
            .get_or_insert(unknown.unwrap_or_else(|| Obstacle::UnchosenValues.caused_by(causes)));
    }
}
