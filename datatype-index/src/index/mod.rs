//! The index that answers r₊ ⊆ r₋, and the search for a witness.

mod levels;
mod matcher;
mod reverse;
mod shelf;
mod tree;

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::intervals::Op;
use crate::range::{DataRange, Form};
use crate::set::ValueSet;
use levels::Level;
use shelf::{Probe, Shelf};

pub use reverse::ValueIndex;

/// Data ranges with a payload `T` each, keyed by a property `P` and then by value space.
///
/// Single values are hashed, intervals of numbers, times and lengths lie in interval trees, and all
/// patterns are matched in one pass. Build it by collecting `(property, range, payload)` triples. A
/// clone shares them, and can be extended at the cost of what is added.
#[derive(Clone, Debug)]
pub struct DatatypeIndex<P, T> {
    properties: FxHashMap<P, Vec<Arc<Filed<T>>>>,
}

#[derive(Debug)]
struct Filed<T> {
    entries: Vec<(DataRange, T)>,
    /// `None` for a few entries, which are scanned.
    shelf: Option<Box<Shelf>>,
}

/// Up to this many ranges are quicker to scan than to file.
const FEW: usize = 8;

/// The answer of [`DatatypeIndex::containing`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Matches<'a, T> {
    /// The payloads of the ranges that certainly contain the given one, in no particular order.
    pub found: Vec<&'a T>,
    /// Whether it is certain that no other range does.
    pub exhaustive: bool,
}

/// The answer of [`DatatypeIndex::witness`].
#[derive(Debug, PartialEq, Eq)]
pub enum Witness<'a, T> {
    /// Some value of the range lies only in stored ranges that contain all of it.
    Found,
    /// These ranges cover the given one together, and none does alone: a hidden disjunction.
    Covered(Vec<&'a T>),
    /// A range is not exact, or an automaton passed the budget.
    Unknown,
}

impl<P: Eq + Hash, T> FromIterator<(P, DataRange, T)> for DatatypeIndex<P, T> {
    fn from_iter<I: IntoIterator<Item = (P, DataRange, T)>>(triples: I) -> Self {
        let file = |(property, entries)| (property, vec![Arc::new(Filed::new(entries))]);
        DatatypeIndex { properties: levels::grouped(triples).into_iter().map(file).collect() }
    }
}

impl<P: Eq + Hash, T: Clone> Extend<(P, DataRange, T)> for DatatypeIndex<P, T> {
    fn extend<I: IntoIterator<Item = (P, DataRange, T)>>(&mut self, triples: I) {
        levels::push(&mut self.properties, triples);
    }
}

impl<P: Eq + Hash, T> DatatypeIndex<P, T> {
    fn levels(&self, property: &P) -> impl Iterator<Item = &Filed<T>> + use<'_, P, T> {
        self.properties.get(property).into_iter().flatten().map(|filed| &**filed)
    }

    /// The ranges stored for a property.
    pub fn ranges(&self, property: &P) -> impl Iterator<Item = (&DataRange, &T)> + use<'_, P, T> {
        let entries = self.levels(property).flat_map(|filed| &filed.entries);
        entries.map(|(range, payload)| (range, payload))
    }

    /// Finds the ranges of `property` that contain `range`.
    pub fn containing(&self, property: &P, range: &DataRange) -> Matches<'_, T> {
        let mut found = Vec::new();
        let exhaustive = self.visit_containing(property, range, |_, payload| found.push(payload));
        Matches { found, exhaustive }
    }

    /// Like [`containing`](Self::containing), but shows each range with its payload. Returns whether
    /// it is certain that no other range contains the given one.
    pub fn visit_containing<'a>(
        &'a self,
        property: &P,
        range: &DataRange,
        mut visit: impl FnMut(&'a DataRange, &'a T),
    ) -> bool {
        let mut is_exhaustive = true;
        for filed in self.levels(property) {
            is_exhaustive &= filed.containing(range, &mut visit);
        }
        is_exhaustive
    }

    /// Looks for a value of `range` outside every range of `properties` that does not contain all of
    /// it.
    pub fn witness(&self, properties: &[P], range: &DataRange) -> Witness<'_, T> {
        self.witness_among(properties, range, range, |_| true)
    }

    /// Like [`witness`](Self::witness), but looks only among `values`, a subset of `range`, and
    /// counts only the ranges whose payload is `relevant`.
    pub fn witness_among(
        &self,
        properties: &[P],
        range: &DataRange,
        values: &DataRange,
        relevant: impl Fn(&T) -> bool,
    ) -> Witness<'_, T> {
        self.search_witness(properties, range, values, relevant).unwrap_or(Witness::Unknown)
    }

    /// Probes what is left of the range, and takes away the ranges met there, until none is met.
    fn search_witness(
        &self,
        properties: &[P],
        range: &DataRange,
        values: &DataRange,
        relevant: impl Fn(&T) -> bool,
    ) -> Option<Witness<'_, T>> {
        let shelves: Vec<&Filed<T>> =
            properties.iter().flat_map(|property| self.levels(property)).collect();
        let mut left: ValueSet = values.exact()?.into_owned();
        let mut settled: FxHashSet<(usize, u32)> = FxHashSet::default();
        let mut cover: Vec<&T> = Vec::new();
        while !left.is_empty() {
            let probe = Probe::of(&left).map(|probe| match probe {
                Probe::Span(line, low, _) => Probe::Span(line, low, low),
                probe => probe,
            });
            let mut met: Vec<&DataRange> = Vec::new();
            for (nth, filed) in shelves.iter().enumerate() {
                for entry in filed.candidates(&mut |shelf| Some(shelf.candidates(probe.as_ref()?)))
                {
                    let (stored, payload) = &filed.entries[entry as usize];
                    let missed = probe.as_ref().is_some_and(|probe| probe.misses(stored));
                    if !missed
                        && settled.insert((nth, entry))
                        && relevant(payload)
                        && !range.is_subset(stored)?
                    {
                        met.push(stored);
                        cover.push(payload);
                    }
                }
            }
            if met.is_empty() {
                return Some(Witness::Found);
            }
            for stored in met {
                left = left.combine(Op::Minus, &*stored.exact()?).ok()?;
            }
        }
        Some(Witness::Covered(cover))
    }
}

impl<T> Level<T> for Filed<T> {
    fn new(entries: Vec<(DataRange, T)>) -> Self {
        let file = || Box::new(Shelf::new(entries.iter().map(|(range, _)| range)));
        Filed { shelf: (entries.len() > FEW).then(file), entries }
    }

    fn entries(&self) -> &[(DataRange, T)] {
        &self.entries
    }
}

impl<T> Filed<T> {
    /// Returns whether it is certain of all ranges whether they contain the given one.
    fn containing<'a>(
        &'a self,
        range: &DataRange,
        visit: &mut impl FnMut(&'a DataRange, &'a T),
    ) -> bool {
        let mut is_sure = false;
        let candidates = self.candidates(&mut |shelf| match &range.0 {
            Form::Value(value) => {
                let (candidates, contain_it) = shelf.candidates_for(value);
                is_sure = contain_it;
                Some(candidates)
            }
            Form::Set(set) => Some(shelf.candidates(&Probe::of(set)?)),
            _ => None,
        });
        let mut is_exhaustive = true;
        for (stored, payload) in candidates.map(|entry| &self.entries[entry as usize]) {
            match if is_sure && stored.is_exact() { Some(true) } else { range.is_subset(stored) } {
                Some(true) => visit(stored, payload),
                Some(false) => {}
                None => is_exhaustive = false,
            }
        }
        is_exhaustive
    }

    /// What the shelf finds, with the inexact ranges. Without an answer from it, everything.
    fn candidates(
        &self,
        find: &mut dyn FnMut(&Shelf) -> Option<Vec<u32>>,
    ) -> impl Iterator<Item = u32> + use<'_, T> {
        let found =
            self.shelf.as_deref().and_then(|shelf| Some((find(shelf)?, &shelf.inexact[..])));
        let all = 0..if found.is_none() { self.entries.len() as u32 } else { 0 };
        let (found, inexact) = found.unwrap_or_default();
        all.chain(found).chain(inexact.iter().copied())
    }
}
