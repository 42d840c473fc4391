//! Whether one element can choose its values so that they have no consequence.
//!
//! The live ranges of an element cut each of its slots into *cells*, whose values answer the same
//! ranges. No list of cells is made: a cell is met by way of a sample, and split off by a range that
//! holds the sample. A *witness* is a value that answers no live range whose result the element lacks.

use std::borrow::Cow;
use std::cell::Cell;

use eland_datatype_index::{DataRange, End};
use eland_owl::model::Term;
use smallvec::SmallVec;

use super::cardinalities::{Filled, Limit, fill};
use crate::el::{Slot, Values, literal_of};
use crate::program::{Concept, Data, Fact, Flags, Negative, Property, Rulebook, Shelf};

/// A negative data existential of a question. It is live in every element.
#[derive(Clone, Debug)]
pub struct Asked {
    pub property: Property,
    pub range: DataRange,
    pub source: Term,
}

pub enum Fit {
    /// All slots can be filled with witnesses.
    Free,
    Impossible,
    /// It hangs on whether a value lies in a live range.
    Open(Case),
    /// The same, but the ranges are not exact. These are their results.
    Vague(Vec<Concept>),
    /// A slot may be empty for all that is known, or there are too many ways to fill it.
    Unknown,
}

/// A slot that a live range divides.
pub struct Case {
    pub property: Property,
    pub slot: DataRange,
    pub range: DataRange,
    /// A value of both, if the slot takes just one.
    pub sample: Option<DataRange>,
}

impl Case {
    /// Either some value of the property lies in this, or none does.
    pub fn values(&self) -> DataRange {
        DataRange::intersection([self.slot.clone(), self.range.clone()])
    }
}

/// Why a slot has no witnesses.
pub enum Cover {
    /// These restrictions hold all of its values together.
    Ranges(Vec<Term>),
    /// It has some, but fewer than its count.
    TooFew,
    /// It has too few to differ from its disjoint properties.
    TooAlike,
}

/// A live range whose result the element lacks.
#[derive(Clone, Copy)]
struct Live<'a> {
    property: Property,
    range: &'a DataRange,
    source: Term,
    rank: u64,
    /// A question's range has none.
    result: Option<Concept>,
}

/// The values of one element, and the ranges that are live for it.
pub struct Choices<'a> {
    book: Rulebook<'a>,
    pub values: Values<'a>,
    shelves: SmallVec<[&'a Shelf; 4]>,
    asked: SmallVec<[&'a Asked; 2]>,
    has: &'a dyn Fn(Concept) -> bool,
    steps: Cell<u64>,
}

impl<'a> Choices<'a> {
    /// `has` tells the `concepts`, and `supposed` are further facts. No answer depends on the order of
    /// the concepts.
    pub fn new(
        book: Rulebook<'a>,
        concepts: &[Concept],
        has: &'a dyn Fn(Concept) -> bool,
        supposed: impl IntoIterator<Item = Fact<'a>>,
    ) -> Choices<'a> {
        let (program, data) = (book.program, &book.program.data);
        let mut facts: Vec<(Concept, Fact<'a>)> =
            book.facts(concepts, |property| book.matters(property)).collect();
        facts.sort_by_cached_key(|(concept, fact)| {
            (book.age(*concept), fact.rank(&program.terms, data))
        });
        let steps =
            concepts.len() + facts.iter().map(|(_, fact)| fact.range.size().min(8)).sum::<usize>();
        facts.extend(supposed.into_iter().map(|fact| (Concept::THING, fact)));
        let guards = concepts.iter().filter(|concept| book.is(**concept, Flags::GUARD));
        Choices {
            book,
            values: Values::from_facts(book, facts),
            shelves: guards
                .chain([&Concept::THING])
                .filter_map(|guard| data.shelves.of(*guard))
                .collect(),
            asked: SmallVec::new(),
            has,
            steps: Cell::new(steps as u64),
        }
    }

    pub fn with_asked(mut self, asked: &'a [Asked]) -> Choices<'a> {
        let (data, slots) = (self.data(), &self.values.slots);
        let is_answered = |asked: &Asked| {
            let mut under = slots.iter().filter(|slot| slot.is_under(data, asked.property));
            under.any(|slot| slot.range.is_subset(&asked.range) == Some(true))
        };
        self.asked = asked.iter().filter(|asked| !is_answered(asked)).collect();
        self
    }

    fn data(&self) -> &'a Data {
        &self.book.program.data
    }

    pub fn has(&self, concept: Concept) -> bool {
        (self.has)(concept)
    }

    /// The concepts that have been read and the ranges that have been touched so far.
    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps as u64);
    }

    /// Where a value has to be chosen, one from this end is proposed.
    pub fn fit(&self, end: End) -> Fit {
        let (data, slots) = (self.data(), &self.values.slots);
        let tight = Limit::tight(data, &self.values.limits, slots);
        // The slots whose values depend on each other, and what each is first tried with.
        let (mut rivals, mut witnesses) = (Vec::new(), Vec::new());
        for slot in slots {
            let is_counted =
                slot.count > 1 || tight.iter().any(|limit| limit.applies_to(data, slot));
            let witness = match is_counted {
                true => None,
                false => match self.witness(slot, end) {
                    Ok(witness) => witness,
                    Err(case) => return Fit::Open(*case),
                },
            };
            if witness.is_none()
                || slot.has_disjoint_property(data)
                || !self.book.layer.supposed.outsiders.is_empty()
            {
                witnesses.push(
                    witness
                        .map_or_else(|| self.freed(slot), |range| Slot { range, ..slot.clone() }),
                );
                rivals.push(slot.clone());
            }
        }
        if rivals.is_empty() || matches!(self.fill(&witnesses, &tight), Filled::With(_)) {
            return self.fit_inexact();
        }
        self.fit_together(&rivals, &tight)
    }

    /// A range of witnesses, if that takes no more than a look at the two ends.
    fn witness(&self, slot: &Slot<'a>, end: End) -> Result<Option<Cow<'a, DataRange>>, Box<Case>> {
        if !slot.range.is_exact() || !self.is_asked(slot) || !slot.is_open() {
            return Ok(Some(slot.range.clone()));
        }
        self.spend(slot.range.size());
        let mut first: Option<(DataRange, Live<'a>)> = None;
        for end in [end, if end == End::Low { End::High } else { End::Low }] {
            let Some(sample) = slot.range.sample(end) else { return Ok(None) };
            match self.holding(slot, &sample).into_iter().min_by_key(|live| live.rank) {
                Some(live) => first = first.or(Some((sample, live))),
                None => return Ok(Some(Cow::Owned(sample))),
            }
        }
        first.map_or(Ok(None), |(sample, live)| Err(self.case(slot, live, Some(sample)).into()))
    }

    fn fit_together(&self, slots: &[Slot<'a>], tight: &[Limit<'_>]) -> Fit {
        let free: Vec<Slot<'a>> = slots.iter().map(|slot| self.freed(slot)).collect();
        match (self.fill(&free, tight), self.fill(slots, tight)) {
            (Filled::With(_), _) => return self.fit_inexact(),
            (_, Filled::Impossible) => return Fit::Impossible,
            (Filled::Unknown, _) => return Fit::Unknown,
            (Filled::Impossible, _) => {}
        }
        // A slot that is too narrow by itself is the one to decide first.
        let (short, others): (Vec<usize>, Vec<usize>) =
            (0..slots.len()).partition(|at| free[*at].is_empty());
        let case = short.into_iter().chain(others).find_map(|at| {
            let cases = self
                .live(&slots[at])
                .into_iter()
                .map(|live| (live.rank, self.case(&slots[at], live, None)));
            cases
                .filter(|(_, case)| case.values().is_empty() == Some(false))
                .min_by_key(|(rank, _)| *rank)
        });
        case.map_or(Fit::Unknown, |(_, case)| Fit::Open(case))
    }

    /// All else fits, but nothing is known of what an unknown datatype holds.
    fn fit_inexact(&self) -> Fit {
        let (program, mut results) = (self.book.program, Vec::new());
        for slot in &self.values.slots {
            let is_literal = |(_, source): &(Concept, Term)| {
                literal_of(&program.terms, *source)
                    .is_some_and(|literal| program.data.ranges.get(literal) == *slot.range)
            };
            if !slot.range.is_exact() && (slot.count > 1 || !slot.sources.iter().any(is_literal)) {
                return Fit::Unknown;
            }
            if program.has_unknown_values {
                let may_hold = |live: &Live<'_>| {
                    !(slot.range.is_exact() && live.range.is_exact())
                        && self.case(slot, *live, None).values().is_empty() != Some(true)
                };
                results.extend(
                    self.live(slot).into_iter().filter(may_hold).filter_map(|live| live.result),
                );
            }
        }
        if results.is_empty() { Fit::Free } else { Fit::Vague(results) }
    }

    fn fill(&self, slots: &[Slot<'a>], tight: &[Limit<'_>]) -> Filled<'a> {
        let (filled, tries) = fill(self.book, slots, tight);
        self.spend(16 * slots.len() * tries as usize);
        filled
    }

    /// All witnesses of all slots, merged and narrowed so that they keep the limits.
    pub fn filled(&self) -> Option<Vec<Slot<'a>>> {
        let free: Vec<Slot<'a>> = self.values.slots.iter().map(|slot| self.freed(slot)).collect();
        let tight = Limit::tight(self.data(), &self.values.limits, &free);
        if let Filled::With(slots) = self.fill(&free, &tight) { Some(slots) } else { None }
    }

    /// The slot with just its witnesses. This touches every live range.
    pub fn freed(&self, slot: &Slot<'a>) -> Slot<'a> {
        let live = if slot.is_open() { self.live(slot) } else { Vec::new() };
        if live.is_empty() {
            return slot.clone();
        }
        let taken = DataRange::union(live.into_iter().map(|live| live.range.clone()));
        let range = DataRange::intersection([(*slot.range).clone(), taken.complement()]);
        Slot { range: Cow::Owned(range), ..slot.clone() }
    }

    /// What leaves a slot without witnesses, if that shows within so many steps.
    pub fn cover(&self, slot: &Slot<'a>, steps: u64) -> Option<Cover> {
        let (mut left, mut sources) = ((*slot.range).clone(), Vec::new());
        while let Some(sample) = left.sample(End::Low).filter(|_| self.steps() < steps) {
            let holding = self.holding(slot, &sample);
            if holding.is_empty() {
                let is_alike = slot.has_disjoint_property(self.data()) && self.filled().is_none();
                let is_short = slot.count > 1 && self.freed(slot).is_empty();
                return if is_short {
                    Some(Cover::TooFew)
                } else {
                    is_alike.then_some(Cover::TooAlike)
                };
            }
            sources.extend(holding.iter().map(|live| live.source));
            let taken = DataRange::union(holding.into_iter().map(|live| live.range.clone()));
            self.spend(64 + left.size());
            left = DataRange::intersection([left, taken.complement()]);
        }
        (left.is_empty() == Some(true)).then_some(Cover::Ranges(sources))
    }

    fn case(&self, slot: &Slot<'_>, live: Live<'_>, sample: Option<DataRange>) -> Case {
        let hierarchy = &self.data().hierarchy;
        let property = slot.properties.iter().find(|sub| hierarchy.is_sub(**sub, live.property));
        let property = property.copied().unwrap_or(live.property);
        Case { property, slot: (*slot.range).clone(), range: live.range.clone(), sample }
    }

    fn is_asked(&self, slot: &Slot<'_>) -> bool {
        let is_filed =
            |property| self.shelves.iter().any(|shelf| shelf.ranges(&property).next().is_some());
        self.asked_of(slot).next().is_some() || slot.supers(self.data()).any(is_filed)
    }

    fn asked_of(&self, slot: &Slot<'_>) -> impl Iterator<Item = Live<'a>> {
        let asked = self.asked.iter().filter(|asked| slot.is_under(self.data(), asked.property));
        asked.zip(0..).map(|(&Asked { property, range, source }, rank)| Live {
            property: *property,
            range,
            source: *source,
            rank,
            result: None,
        })
    }

    fn unanswered(
        &self,
        property: Property,
        range: &'a DataRange,
        negative: &Negative,
    ) -> Option<Live<'a>> {
        let Negative { result, count, source, rank } = *negative;
        self.spend(2);
        // Several values are counted by cases, beyond EL.
        (count == 1 && !self.has(result)).then_some(Live {
            property,
            range,
            source,
            rank,
            result: Some(result),
        })
    }

    /// The live ranges of a slot.
    fn live(&self, slot: &Slot<'_>) -> Vec<Live<'a>> {
        let mut live: Vec<Live<'a>> = self.asked_of(slot).collect();
        for property in slot.supers(self.data()) {
            let filed = self.shelves.iter().flat_map(|shelf| shelf.ranges(&property));
            live.extend(
                filed.filter_map(|(range, negative)| self.unanswered(property, range, negative)),
            );
        }
        self.spend(live.iter().map(|live| 16 * live.range.size()).sum());
        live
    }

    /// Those of them that hold a sample.
    fn holding(&self, slot: &Slot<'_>, sample: &DataRange) -> SmallVec<[Live<'a>; 4]> {
        let holds = |live: &Live<'_>| sample.is_subset(live.range) == Some(true);
        let mut live: SmallVec<[Live<'a>; 4]> = self.asked_of(slot).filter(holds).collect();
        for property in slot.supers(self.data()) {
            for shelf in &self.shelves {
                self.spend(4);
                shelf.visit_containing(&property, sample, |range, negative| {
                    live.extend(self.unanswered(property, range, negative))
                });
            }
        }
        live
    }
}
