//! The question the other way round: which stored values and ranges does a new range meet?

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::levels::{Level, push};
use crate::intervals::Cut;
use crate::range::{DataRange, Form};
use crate::space::line::Line;
use crate::value::{Point, Value};

/// Data ranges with a payload `T` each, keyed by a property `P`. A clone shares them.
///
/// Single numbers and times are sorted, and found by search. All else is scanned.
#[derive(Clone, Debug)]
pub struct ValueIndex<P, T> {
    properties: FxHashMap<P, Vec<Arc<Sorted<T>>>>,
}

#[derive(Debug)]
struct Sorted<T> {
    /// Those that have a `place` come first, in order.
    entries: Vec<(DataRange, T)>,
    placed: usize,
}

fn place(range: &DataRange) -> Option<(Line, &Cut)> {
    match &range.0 {
        Form::Value(Value(Point::Ordered(line, cut))) => Some((*line, cut)),
        _ => None,
    }
}

impl<T> Level<T> for Sorted<T> {
    fn new(mut entries: Vec<(DataRange, T)>) -> Self {
        entries.sort_unstable_by(|(one, _), (other, _)| {
            let (one, other) = (place(one), place(other));
            (one.is_none(), one).cmp(&(other.is_none(), other))
        });
        Sorted { placed: entries.partition_point(|(range, _)| place(range).is_some()), entries }
    }

    fn entries(&self) -> &[(DataRange, T)] {
        &self.entries
    }
}

impl<P, T> Default for ValueIndex<P, T> {
    fn default() -> Self {
        ValueIndex { properties: FxHashMap::default() }
    }
}

impl<P: Eq + Hash, T: Clone> Extend<(P, DataRange, T)> for ValueIndex<P, T> {
    fn extend<I: IntoIterator<Item = (P, DataRange, T)>>(&mut self, triples: I) {
        push(&mut self.properties, triples);
    }
}

impl<P: Eq + Hash, T> ValueIndex<P, T> {
    /// The properties that have any entry, in no particular order.
    pub fn properties(&self) -> impl Iterator<Item = &P> {
        self.properties.keys()
    }

    /// The entries of `property` that are not known to be disjoint from `range`.
    pub fn meeting(&self, property: &P, range: &DataRange) -> Vec<&(DataRange, T)> {
        let may_meet = |(other, _): &&(DataRange, T)| match &other.0 {
            Form::Value(value) => range.contains(value) != Some(false),
            _ => DataRange::intersection([other.clone(), range.clone()]).is_empty() != Some(true),
        };
        let (exact, mut found) = (range.exact(), Vec::new());
        for level in self.properties.get(property).into_iter().flatten() {
            let (placed, rest) =
                level.entries.split_at(if exact.is_some() { level.placed } else { 0 });
            for (line, intervals) in exact.iter().flat_map(|set| &set.lines) {
                let below = |cut: &Cut| {
                    placed.partition_point(|(range, _)| place(range) < Some((*line, cut)))
                };
                for (low, high) in intervals.iter() {
                    found.extend(&placed[below(low)..below(high)]);
                }
            }
            found.extend(rest.iter().filter(may_meet));
        }
        found
    }
}
