//! Values that have to differ, and values that several slots have to share so that no maximum
//! cardinality is passed.

use std::borrow::Cow;

use eland_datatype_index::DataRange;
use eland_owl::model::deeper;

use crate::el::{Slot, can_take};
use crate::limits::{MAX_COUNTED_VALUES, MAX_FITTINGS};
use crate::program::{Data, Fact, Quantity, Rulebook, narrow};

pub enum Filled<'a> {
    /// The slots, merged and narrowed so that they keep all limits and can take their values.
    With(Vec<Slot<'a>>),
    Impossible,
    /// A range is not exact, or there are too many ways.
    Unknown,
}

/// A maximum cardinality that the slots pass unless they share values or stay out of its range.
#[derive(Clone, Copy)]
pub struct Limit<'l> {
    fact: &'l Fact<'l>,
    count: u64,
}

fn total<'s>(slots: impl IntoIterator<Item = &'s Slot<'s>>) -> u64 {
    slots.into_iter().fold(0, |sum, slot| sum.saturating_add(slot.count))
}

impl<'l> Limit<'l> {
    pub fn tight(data: &Data, limits: &'l [Fact<'l>], slots: &[Slot<'_>]) -> Vec<Limit<'l>> {
        let limits = limits.iter().filter_map(|fact| match fact.quantity {
            Quantity::AtMost(count) => Some(Limit { fact, count }),
            _ => None,
        });
        let is_tight = |limit: &Limit<'_>| {
            total(slots.iter().filter(|slot| limit.applies_to(data, slot))) > limit.count
        };
        limits.filter(is_tight).collect()
    }

    pub fn applies_to(self, data: &Data, slot: &Slot<'_>) -> bool {
        slot.is_under(data, self.fact.property)
    }

    fn outside(self, slot: &Slot<'_>) -> DataRange {
        DataRange::intersection([(*slot.range).clone(), self.fact.range.complement()])
    }
}

/// Whether two slots can have no value in common.
fn must_differ(book: Rulebook<'_>, a: &Slot<'_>, b: &Slot<'_>) -> bool {
    let data = &book.program.data;
    let avoids = |slot: &Slot<'_>, other: &Slot<'_>| {
        let mut avoided =
            slot.sources.iter().filter_map(|(source, _)| book.layer.supposed.avoided(*source));
        avoided.any(|property| other.is_under(data, property))
    };
    a.excludes(data, b) || avoids(a, b) || avoids(b, a)
}

/// Gives the slots their values under the `tight` limits. Also returns how many ways it has tried.
pub fn fill<'a>(book: Rulebook<'_>, slots: &[Slot<'a>], tight: &[Limit<'_>]) -> (Filled<'a>, u64) {
    let data = &book.program.data;
    let (limited, loose): (Vec<&Slot<'a>>, Vec<&Slot<'a>>) =
        slots.iter().partition(|slot| tight.iter().any(|limit| limit.applies_to(data, slot)));
    let overflows = |slot: &Slot<'_>, limit: Limit<'_>| {
        limit.applies_to(data, slot)
            && limit.outside(slot).has_at_least(slot.count.saturating_sub(limit.count))
                == Some(false)
    };
    if limited.iter().any(|slot| tight.iter().any(|limit| overflows(slot, *limit))) {
        return (Filled::Impossible, 1);
    }
    if total(limited.iter().copied()) > MAX_COUNTED_VALUES {
        return (Filled::Unknown, 1);
    }
    let copies =
        limited.iter().enumerate().flat_map(|(at, slot)| (0..slot.count).map(move |_| (at, *slot)));
    let mut filling =
        Filling { book, copies: copies.collect(), loose, tight, tries: 1, is_exhaustive: true };
    let filled = match filling.place(0, &mut Vec::new()) {
        Some(slots) => Filled::With(slots),
        None if filling.is_exhaustive => Filled::Impossible,
        None => Filled::Unknown,
    };
    (filled, filling.tries)
}

/// One value, and the limited slots that it fills.
#[derive(Clone)]
struct Shared<'a> {
    slot: Slot<'a>,
    fills: Vec<usize>,
}

struct Filling<'f, 'a> {
    book: Rulebook<'f>,
    /// Each value that a limit may count, with the number of its slot.
    copies: Vec<(usize, &'f Slot<'a>)>,
    loose: Vec<&'f Slot<'a>>,
    tight: &'f [Limit<'f>],
    tries: u64,
    is_exhaustive: bool,
}

impl<'a> Filling<'_, 'a> {
    fn may_try(&mut self) -> bool {
        let may_try = self.tries < MAX_FITTINGS;
        self.tries += u64::from(may_try);
        self.is_exhaustive &= may_try;
        may_try
    }

    /// Gives each copy from `next` on the value of an earlier one, or else one of its own.
    fn place(&mut self, next: usize, values: &mut Vec<Shared<'a>>) -> Option<Vec<Slot<'a>>> {
        let Some(&(number, slot)) = self.copies.get(next) else { return self.keep_out(0, values) };
        for at in 0..values.len() {
            if values[at].fills.contains(&number) || must_differ(self.book, &values[at].slot, slot)
            {
                continue;
            }
            let mut joint = values[at].clone();
            narrow(&mut joint.slot.range, slot.range.clone());
            if !joint.slot.is_empty() && self.may_try() {
                joint.slot.properties.extend_from_slice(&slot.properties);
                joint.slot.sources.extend_from_slice(&slot.sources);
                joint.fills.push(number);
                let before = std::mem::replace(&mut values[at], joint);
                let filled = self.place(next + 1, values);
                values[at] = before;
                if filled.is_some() {
                    return filled;
                }
            }
        }
        values.push(Shared { slot: Slot { count: 1, ..slot.clone() }, fills: vec![number] });
        let filled = if self.has_room(values) && self.may_try() {
            self.place(next + 1, values)
        } else {
            None
        };
        values.pop();
        filled
    }

    fn counted(
        &self,
        limit: Limit<'_>,
        values: &[Shared<'_>],
        test: impl Fn(&Slot<'_>) -> bool,
    ) -> Vec<usize> {
        let is_counted =
            |slot: &Slot<'_>| limit.applies_to(&self.book.program.data, slot) && test(slot);
        (0..values.len()).filter(|at| is_counted(&values[*at].slot)).collect()
    }

    fn has_room(&self, values: &[Shared<'_>]) -> bool {
        self.tight.iter().all(|limit| {
            let is_within = |slot: &Slot<'_>| slot.range.is_subset(&limit.fact.range) == Some(true);
            self.counted(*limit, values, is_within).len() as u64 <= limit.count
        })
    }

    /// Moves values out of the range of each limit from `next` on, until few enough may lie in it.
    fn keep_out(&mut self, next: usize, values: &mut [Shared<'a>]) -> Option<Vec<Slot<'a>>> {
        let Some(&limit) = self.tight.get(next) else { return self.finish(values) };
        let outside = limit.fact.range.complement();
        let counted =
            self.counted(limit, values, |slot| slot.range.is_subset(&outside) != Some(true));
        if counted.len() as u64 <= limit.count {
            return self.keep_out(next + 1, values);
        }
        // One of any `count + 1` has to go.
        counted.into_iter().take(limit.count as usize + 1).find_map(|at| {
            let range = limit.outside(&values[at].slot);
            if range.is_empty() == Some(true) || !self.may_try() {
                return None;
            }
            let before = std::mem::replace(&mut values[at].slot.range, Cow::Owned(range));
            let filled = deeper(|| self.keep_out(next, values));
            values[at].slot.range = before;
            filled
        })
    }

    fn finish(&mut self, values: &[Shared<'a>]) -> Option<Vec<Slot<'a>>> {
        let shared = values.iter().map(|value| &value.slot);
        let slots: Vec<Slot<'a>> = shared.chain(self.loose.iter().copied()).cloned().collect();
        let fills = |at: usize| values.get(at).map_or(&[][..], |value| &value.fills);
        let differ = |a: usize, b: usize| {
            a != b && fills(a).iter().any(|number| fills(b).contains(number))
                || must_differ(self.book, &slots[a], &slots[b])
        };
        let is_possible = can_take(&slots, differ);
        self.is_exhaustive &= is_possible.is_some();
        (is_possible == Some(true)).then_some(slots)
    }
}
