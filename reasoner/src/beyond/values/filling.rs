//! The search for values that several slots share, so that no maximum cardinality is passed.

use eland_datatype_index::DataRange;
use eland_owl::model::deeper;

use super::{Data, Limit};
use crate::saturation::Slot;

/// The most ways that are tried.
const MAX_TRIES: usize = 10_000;

/// The `limited` slots merged and narrowed to keep the `tight` limits, and then the `loose` ones.
/// `Some(None)` if that is impossible, and `None` if it is not known.
pub fn fill(
    data: &Data<'_>,
    limited: &[&Slot],
    loose: Vec<&Slot>,
    tight: Vec<&Limit>,
) -> Option<Option<Vec<Slot>>> {
    let copies =
        limited.iter().enumerate().flat_map(|(at, own)| (0..own.count).map(move |_| (at, *own)));
    let mut filling = Filling {
        data,
        copies: copies.collect(),
        loose,
        tight,
        tries: MAX_TRIES,
        is_exhaustive: true,
    };
    let filled = filling.place(0, &mut Vec::new());
    (filled.is_some() || filling.is_exhaustive).then_some(filled)
}

/// One value, and the limited slots that it fills.
#[derive(Clone)]
struct Shared {
    slot: Slot,
    fills: Vec<usize>,
}

struct Filling<'f, 'a> {
    data: &'f Data<'a>,
    /// Each value that a limit may count, with the number of its slot.
    copies: Vec<(usize, &'f Slot)>,
    loose: Vec<&'f Slot>,
    tight: Vec<&'f Limit>,
    tries: usize,
    is_exhaustive: bool,
}

impl Filling<'_, '_> {
    fn may_try(&mut self) -> bool {
        self.tries = self.tries.saturating_sub(1);
        self.is_exhaustive &= self.tries > 0;
        self.tries > 0
    }

    /// Gives each copy from `next` on the value of an earlier one, or else one of its own.
    fn place(&mut self, next: usize, values: &mut Vec<Shared>) -> Option<Vec<Slot>> {
        let Some(&(number, slot)) = self.copies.get(next) else { return self.keep_out(0, values) };
        for at in 0..values.len() {
            let range =
                DataRange::intersection([values[at].slot.range.clone(), slot.range.clone()]);
            let can_share = !values[at].fills.contains(&number)
                && !self.data.must_differ(&values[at].slot, slot)
                && range.is_empty() != Some(true);
            if can_share && self.may_try() {
                let before = values[at].clone();
                values[at].slot.range = range;
                values[at].slot.properties.extend(&slot.properties);
                values[at].slot.sources.extend(&slot.sources);
                values[at].fills.push(number);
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
        limit: &Limit,
        values: &[Shared],
        test: impl Fn(&DataRange) -> bool,
    ) -> Vec<usize> {
        let data = &self.data.theory.index().data;
        let is_counted = |own: &Slot| own.is_under(data, limit.property) && test(&own.range);
        (0..values.len()).filter(|at| is_counted(&values[*at].slot)).collect()
    }

    fn has_room(&self, values: &[Shared]) -> bool {
        self.tight.iter().all(|limit| {
            let within =
                self.counted(limit, values, |own| own.is_subset(&limit.range) == Some(true));
            within.len() as u64 <= limit.count
        })
    }

    /// Moves values out of the range of each limit from `next` on, until few enough may lie in it.
    fn keep_out(&mut self, next: usize, values: &mut [Shared]) -> Option<Vec<Slot>> {
        let Some(&limit) = self.tight.get(next) else { return self.finish(values) };
        let outside = limit.range.complement();
        let counted = self.counted(limit, values, |own| own.is_subset(&outside) != Some(true));
        if counted.len() as u64 <= limit.count {
            return self.keep_out(next + 1, values);
        }
        // One of any `count + 1` has to go.
        counted.into_iter().take(limit.count as usize + 1).find_map(|at| {
            let range = DataRange::intersection([values[at].slot.range.clone(), outside.clone()]);
            if range.is_empty() == Some(true) || !self.may_try() {
                return None;
            }
            let before = std::mem::replace(&mut values[at].slot.range, range);
            let filled = deeper(|| self.keep_out(next, values));
            values[at].slot.range = before;
            filled
        })
    }

    fn finish(&mut self, values: &[Shared]) -> Option<Vec<Slot>> {
        let shared = values.iter().map(|value| &value.slot);
        let slots: Vec<Slot> = shared.chain(self.loose.iter().copied()).cloned().collect();
        let fills = |at: usize| values.get(at).map_or(&[][..], |value| &value.fills);
        let differ = |a: usize, b: usize| {
            fills(a).iter().any(|own| fills(b).contains(own))
                || self.data.must_differ(&slots[a], &slots[b])
        };
        let is_possible = self.data.can_take(&slots, differ);
        self.is_exhaustive &= is_possible.is_some();
        (is_possible == Some(true)).then_some(slots)
    }
}
