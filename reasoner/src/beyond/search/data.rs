//! The data values of an element, and the cases that hide in their ranges.

use eland_datatype_index::DataRange;
use eland_owl::model::{Cause, Gap, ReasonKind, Term};

use super::basis::Basis;
use super::model::{Element, Literal};
use super::{Search, Step, Stop};
use crate::beyond::duties::Duties;
use crate::beyond::theory::{Theory, Traits};
use crate::beyond::values::{Data, Fit};
use crate::index::{Concept, Demand, Fact, Flags, Meaning, Restriction, Rule, Shape};

/// Whether the concept is a data existential, so that lacking it keeps values out of its range.
pub fn is_question(theory: Theory<'_>, concept: Concept) -> bool {
    let index = theory.index();
    index.concept(concept.term()).is_some()
        && !index.is(concept, Flags::CLASS | Flags::NOMINAL)
        && matches!(
            Meaning::of(&index.terms, concept.term()),
            Meaning {
                shape: Shape::Data(Restriction { demand: Demand::AtLeast(1), .. }),
                partial: false,
                ..
            }
        )
}

impl<'a> Search<'a> {
    /// All that the label says of data, and what that rests on.
    pub(super) fn data(&mut self, element: Element) -> (Data<'a>, Basis) {
        let (theory, index) = (self.theory, self.theory.index());
        let (mut concepts, mut supposed, mut basis) = (Vec::new(), Vec::new(), Basis::SURE);
        for (literal, own) in &self.model[element].label {
            match *literal {
                Literal::Has(concept)
                    if theory.book.is(concept, Flags::DATA)
                        || theory.traits(concept).contains(Traits::VALUES) =>
                {
                    concepts.push(concept)
                }
                Literal::Lacks(concept) if is_question(theory, concept) => {
                    let fact = index.data.fact(&index.terms, Rule::Restricts(concept.term()));
                    supposed.extend(fact.map(|fact| (None, denied(fact))));
                }
                Literal::HasValue(number) => supposed.push((Some(number), self.supposed(number))),
                Literal::LacksValue(number) => supposed.push((None, denied(self.supposed(number)))),
                _ => continue,
            }
            basis = self.bases.union(basis, *own);
        }
        supposed.sort_by_key(|(number, _)| *number);
        (Data::with(theory, &concepts, supposed.into_iter().map(|(_, fact)| fact).collect()), basis)
    }

    fn supposed(&self, number: u32) -> Fact {
        let (property, value) = self.supposed_values[number as usize].clone();
        Fact { property, range: DataRange::from(value), count: Some(1), source: Term::LITERAL }
    }

    pub(super) fn fit(&self, element: Element, data: &Data<'_>) -> Fit {
        let entry = &self.model[element];
        data.fit(|question| entry.has(question) || entry.denial(question).is_some())
    }

    /// x has a value that must answer one of several negative ranges ⟹ no value answers the first,
    /// or else x has that existential
    pub(super) fn choose_values(&mut self, element: Element, duties: &Duties) -> Step {
        if !duties.has_values {
            return Ok(false);
        }
        let (data, basis) = self.data(element);
        self.spend(32 * data.values.slots.len())?;
        data.values.conclude(&self.theory.index().data, |concept| {
            if !self.model[element].has(concept) {
                self.add(element, Literal::Has(concept), basis);
            }
        });
        if self.has_news() {
            return Ok(true);
        }
        match self.fit(element, &data) {
            Fit::Free(_) => Ok(false),
            Fit::Impossible => Err(Stop::Clash(basis)),
            Fit::Depends(question) => Ok(self.may_choose && self.rather_not(element, question)?),
            Fit::Unknown => {
                self.doubt_values(element);
                Ok(false)
            }
        }
    }

    pub(super) fn doubt_values(&mut self, element: Element) {
        let concepts: Vec<Concept> = self.model[element].concepts().collect();
        let culprits = Data::culprits(self.theory, &concepts);
        let terms = culprits.filter_map(|own| self.theory.index().concept(own.term()));
        let message =
            "some data values could not be chosen within the budget for ranges and their cases";
        let gap = Gap::new(ReasonKind::WorkLimit, message);
        self.gap.get_or_insert(gap.caused_by(terms.map(|own| Cause::Mentions(own.term()))));
    }
}

fn denied(fact: Fact) -> Fact {
    Fact { range: fact.range.complement(), count: None, ..fact }
}
