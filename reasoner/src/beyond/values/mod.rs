//! Whether an element's data values can be chosen, and without consequences that it lacks.

mod filling;

use eland_datatype_index::{Conjunction, DataRange, Witness};

use super::theory::{Theory, Traits};
use crate::index::{Concept, Construct, Fact, Flags, Property, Question, Rule};
use crate::saturation::{Slot, Values};

/// The most values that are fitted under maximum cardinalities.
const MAX_VALUES: u64 = 64;

/// At most `count` values of `property` lie in `range`.
pub struct Limit {
    property: Property,
    range: DataRange,
    count: u64,
}

pub enum Fit {
    /// These slots can be filled, and then answer no negative range that the element lacks.
    Free(Vec<Slot>),
    Impossible,
    /// It hangs on whether the element has this negative existential.
    Depends(Concept),
    /// A range is not exact, or there are too many ways.
    Unknown,
}

/// All that the concepts of one element say of its data.
pub struct Data<'a> {
    theory: Theory<'a>,
    pub values: Values,
    limits: Vec<Limit>,
}

impl<'a> Data<'a> {
    pub fn of(theory: Theory<'a>, concepts: &[Concept]) -> Data<'a> {
        Data::with(theory, concepts, Vec::new())
    }

    /// `supposed` are further facts, which no concept stands for.
    pub fn with(theory: Theory<'a>, concepts: &[Concept], supposed: Vec<Fact>) -> Data<'a> {
        let (book, index) = (theory.book, theory.index());
        let mut facts: Vec<(Concept, Fact)> = book.facts(concepts).collect();
        facts.sort_by_cached_key(|(concept, fact)| {
            let property = index.data.hierarchy.term(fact.property);
            (theory.rank(*concept), [fact.source, property].map(|own| index.terms.fingerprint(own)))
        });
        facts.extend(supposed.into_iter().map(|fact| (Concept::THING, fact)));
        let mut limits: Vec<(Concept, Rule)> = book.rules_of(concepts, Flags::BEYOND).collect();
        limits.sort_by_key(|(concept, _)| theory.rank(*concept));
        let limits = limits.into_iter().filter_map(|(_, rule)| match rule {
            Rule::Limits(term) => match Construct::of(&index.terms, term)? {
                Construct::AtMost(own) => Some(Limit {
                    property: index.data.hierarchy.property(own.property),
                    range: index.data.ranges.get(own.filler),
                    count: own.count.into(),
                }),
                _ => None,
            },
            _ => None,
        });
        Data { theory, values: Values::from_facts(book, facts), limits: limits.collect() }
    }

    /// The concepts that may be to blame if the values do not fit.
    pub fn culprits(theory: Theory<'_>, concepts: &[Concept]) -> impl Iterator<Item = Concept> {
        concepts.iter().copied().filter(move |own| theory.traits(*own).contains(Traits::VALUES))
    }

    /// `is_decided` tells the negative existentials that the element has, or whose ranges its values
    /// have been kept out of. It must have those that the EL rules give.
    pub fn fit(&self, is_decided: impl Fn(Concept) -> bool) -> Fit {
        let slots = &self.values.slots;
        let free: Vec<Slot> = slots.iter().map(|slot| self.freed(slot, &is_decided)).collect();
        let unsure = match self.fill(&free) {
            Some(Some(filled)) => return Fit::Free(filled),
            outcome => outcome.is_none(),
        };
        if let Some(None) = self.fill(slots) {
            return Fit::Impossible;
        }
        // A slot that is too narrow by itself is the one to decide first.
        let is_short = |at: &usize| free[*at].range.has_at_least(free[*at].count) == Some(false);
        let (short, others): (Vec<usize>, Vec<usize>) = (0..slots.len()).partition(is_short);
        let question = short.into_iter().chain(others).filter(|_| !unsure).find_map(|at| {
            let overlapping = self.questions(&slots[at], &is_decided).filter(|(range, _)| {
                DataRange::intersection([slots[at].range.clone(), (*range).clone()]).is_empty()
                    != Some(true)
            });
            overlapping.map(|(_, concept)| concept).min_by_key(|own| self.theory.rank(*own))
        });
        question.map_or(Fit::Unknown, Fit::Depends)
    }

    /// The undecided negative existentials that a value of the slot could answer.
    fn questions(
        &self,
        slot: &Slot,
        is_decided: &impl Fn(Concept) -> bool,
    ) -> impl Iterator<Item = (&'a DataRange, Concept)> {
        let data = &self.theory.index().data;
        let stored = slot.supers(data).into_iter().flat_map(|own| data.existentials.ranges(&own));
        stored
            .filter(|(_, question)| question.count == 1 && !is_decided(question.concept))
            .map(|(range, question)| (range, question.concept))
    }

    /// The slot without the values that would answer an undecided question. One that needs a single
    /// witness, and has it, is left as it is, which saves a look at every question.
    fn freed(&self, slot: &Slot, is_decided: &impl Fn(Concept) -> bool) -> Slot {
        let data = &self.theory.index().data;
        let keyed = self.theory.index().keys.iter().flat_map(|key| key.values.iter().copied());
        let mut watched = keyed.chain(self.limits.iter().map(|limit| limit.property));
        let has_rivals = slot.count != 1
            || slot.has_disjoint_property(data)
            || self.theory.book.extension.has_outsiders();
        let stands_alone = !has_rivals && !watched.any(|property| slot.is_under(data, property));
        let has_witness = || {
            let relevant = |own: &Question| own.count == 1 && !is_decided(own.concept);
            let (supers, range) = (slot.supers(data), &slot.range);
            matches!(
                data.existentials.witness_among(&supers, range, range, relevant),
                Witness::Found
            ) && supers.iter().all(|own| data.existentials.containing(own, range).exhaustive)
        };
        if slot.range.single_value().is_some() || stands_alone && has_witness() {
            return slot.clone();
        }
        let taken =
            DataRange::union(self.questions(slot, is_decided).map(|(range, _)| range.clone()));
        Slot {
            range: DataRange::intersection([slot.range.clone(), taken.complement()]),
            ..slot.clone()
        }
    }

    /// The slots, merged and narrowed so that they keep all limits and can take their values.
    /// `Some(None)` if that is impossible, and `None` if it is not known.
    fn fill(&self, slots: &[Slot]) -> Option<Option<Vec<Slot>>> {
        let data = &self.theory.index().data;
        let under = |limit: &Limit| {
            let own = slots.iter().filter(|slot| slot.is_under(data, limit.property));
            own.fold(0u64, |sum, slot| sum.saturating_add(slot.count))
        };
        let tight: Vec<&Limit> = self.limits.iter().filter(|own| under(own) > own.count).collect();
        let is_limited = |slot: &Slot| tight.iter().any(|own| slot.is_under(data, own.property));
        let (limited, loose): (Vec<&Slot>, Vec<&Slot>) =
            slots.iter().partition(|own| is_limited(own));
        let overflows = |slot: &Slot, limit: &Limit| {
            let outside = DataRange::intersection([slot.range.clone(), limit.range.complement()]);
            slot.is_under(data, limit.property)
                && outside.has_at_least(slot.count.saturating_sub(limit.count)) == Some(false)
        };
        if limited.iter().any(|slot| tight.iter().any(|limit| overflows(slot, limit))) {
            return Some(None);
        }
        let total = limited.iter().fold(0u64, |sum, slot| sum.saturating_add(slot.count));
        (total <= MAX_VALUES).then(|| filling::fill(self, &limited, loose, tight))?
    }

    /// Whether the two can have no value in common.
    fn must_differ(&self, a: &Slot, b: &Slot) -> bool {
        let (data, extension) = (&self.theory.index().data, self.theory.book.extension);
        let avoids = |own: &Slot, other: &Slot| {
            let mut avoided =
                own.sources.iter().filter_map(|(source, _)| extension.avoided(*source));
            avoided.any(|property| other.is_under(data, property))
        };
        a.excludes(data, b) || avoids(a, b) || avoids(b, a)
    }

    /// Whether each slot can take its values, apart from those of the slots that `differ` from it.
    fn can_take(&self, slots: &[Slot], differ: impl Fn(usize, usize) -> bool) -> Option<bool> {
        let total = slots.iter().fold(0u64, |sum, slot| sum.saturating_add(slot.count));
        let (mut conjunction, mut variables) = (Conjunction::default(), Vec::new());
        let mut is_known = true;
        for (at, slot) in slots.iter().enumerate() {
            let enough = slot.range.has_at_least(slot.count);
            if self.must_differ(slot, slot) || enough == Some(false) {
                return Some(false);
            }
            let is_alone = !(0..slots.len()).any(|other| other != at && differ(at, other));
            if enough == Some(true) && (is_alone || slot.range.has_at_least(total) == Some(true)) {
                continue;
            }
            if slot.count.saturating_add(variables.len() as u64) > 16 * MAX_VALUES {
                is_known = false;
                continue;
            }
            for _ in 0..slot.count {
                let variable = conjunction.variable([slot.range.clone()]);
                let rivals =
                    variables.iter().filter(|(_, other)| *other == at || differ(at, *other));
                rivals.for_each(|(rival, _)| conjunction.differ(variable, *rival));
                variables.push((variable, at));
            }
        }
        conjunction.is_satisfiable().filter(|is_possible| is_known || !is_possible)
    }
}
