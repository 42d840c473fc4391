//! The negative data ranges, filed by guard, by property and by value space.
//!
//! A range counts only in a context that has its *guard*: the rest of the conjunction in which it
//! stands, or owl:Thing. The ranges on the shelves of a context's guards are its *live* ones.

use std::sync::Arc;

use dashmap::DashMap;
use eland_datatype_index::{DataRange, DatatypeIndex};
use eland_owl::model::{Overlay, Term};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::hierarchy::Property;
use super::rules::Concept;

/// The answers for a range above this size are kept, since comparing automata is slow.
const SMALL: usize = 4;

/// An element that has the guard, and `count` values in the range, has `result`.
#[derive(Clone, Copy, Debug)]
pub struct Negative {
    pub result: Concept,
    pub count: u64,
    /// The restriction as it was written, and its fingerprint.
    pub source: Term,
    pub rank: u64,
}

/// A negative range with its keys.
#[derive(Clone)]
pub struct Filed {
    pub guard: Concept,
    pub property: Property,
    pub range: DataRange,
    pub negative: Negative,
}

/// The ranges of one guard.
pub type Shelf = DatatypeIndex<Property, Negative>;

type Answers = DashMap<(Concept, Property, DataRange), Arc<[Negative]>, FxBuildHasher>;

/// A clone shares the shelves, and lays its changes over them.
#[derive(Clone)]
pub struct Shelves {
    flat: Arc<FxHashMap<Concept, Shelf>>,
    changed: Overlay<Concept, Shelf>,
    /// The properties that have a range, each with whether one has a guard other than owl:Thing.
    asked: FxHashMap<Property, bool>,
    answers: Arc<Answers>,
}

impl Default for Shelves {
    fn default() -> Shelves {
        let (flat, changed, asked) = Default::default();
        let answers = Arc::new(DashMap::with_hasher_and_shard_amount(FxBuildHasher, 16));
        Shelves { flat, changed, asked, answers }
    }
}

fn entries(alike: &[Filed]) -> impl Iterator<Item = (Property, DataRange, Negative)> {
    alike.iter().map(|filed| (filed.property, filed.range.clone(), filed.negative))
}

impl Shelves {
    pub fn new(mut ranges: Vec<Filed>) -> Shelves {
        ranges.par_sort_unstable_by_key(|filed| filed.guard);
        let by_guard = ranges.par_chunk_by(|one, other| one.guard == other.guard);
        let flat = by_guard.map(|alike| (alike[0].guard, entries(alike).collect())).collect();
        let mut shelves = Shelves { flat: Arc::new(flat), ..Shelves::default() };
        shelves.note_properties(&ranges);
        shelves
    }

    pub fn extend(&mut self, mut ranges: Vec<Filed>) {
        ranges.sort_unstable_by_key(|filed| filed.guard);
        for alike in ranges.chunk_by(|one, other| one.guard == other.guard) {
            let mut shelf =
                self.of(alike[0].guard).cloned().unwrap_or_else(|| Shelf::from_iter([]));
            shelf.extend(entries(alike));
            self.changed.insert(alike[0].guard, shelf);
        }
        if !ranges.is_empty() {
            self.answers = Shelves::default().answers;
        }
        self.note_properties(&ranges);
    }

    fn note_properties(&mut self, ranges: &[Filed]) {
        for filed in ranges {
            *self.asked.entry(filed.property).or_default() |= filed.guard != Concept::THING;
        }
    }

    pub fn of(&self, guard: Concept) -> Option<&Shelf> {
        self.changed.get(guard).or_else(|| self.flat.get(&guard))
    }

    pub fn is_asked(&self, property: Property) -> bool {
        self.asked.contains_key(&property)
    }

    pub fn properties(&self) -> impl Iterator<Item = Property> {
        self.asked.keys().copied()
    }

    /// Whether it depends on the context which ranges of the property are live.
    pub fn is_guarded(&self, property: Property) -> bool {
        self.asked.get(&property) == Some(&true)
    }

    /// The ranges of a property under all guards, some perhaps twice.
    pub fn ranges(&self, property: Property) -> impl Iterator<Item = &DataRange> {
        let shelves = self.flat.values().chain(self.changed.iter().map(|(_, shelf)| shelf));
        shelves.flat_map(move |shelf| shelf.ranges(&property)).map(|(range, _)| range)
    }

    /// r₊ ⊆ r₋: visits the ranges on the `shelf` of a guard that contain `range`.
    pub fn look_up(
        &self,
        (guard, shelf): (Concept, &Shelf),
        property: Property,
        range: &DataRange,
        mut visit: impl FnMut(&Negative),
    ) {
        if range.size() <= SMALL {
            shelf.visit_containing(&property, range, |_, negative| visit(negative));
            return;
        }
        let key = (guard, property, range.clone());
        let known = self.answers.get(&key).map(|known| Arc::clone(&known));
        let answers = known.unwrap_or_else(|| {
            let found = shelf.containing(&property, range).found.into_iter().copied().collect();
            Arc::clone(&self.answers.entry(key).or_insert(found))
        });
        answers.iter().for_each(visit);
    }
}
