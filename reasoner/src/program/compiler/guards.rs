//! Conjunctions with data ranges, as paths in a tree of guards.
//!
//! `A ⊓ ∃p.r ⊓ ∃q.s` becomes the range r under the guard A, which gives a helper, and s under that
//! helper, which gives the conjunction. Conjunctions that start alike share their helpers. A value
//! thus meets only the ranges of conjunctions whose other conjuncts hold.

use std::sync::Arc;

use eland_datatype_index::{DataRange, End};
use eland_owl::model::{Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Compiler;
use super::batch::Batch;
use super::symbols::Shared;
use crate::program::data::Data;
use crate::program::hierarchy::Property;
use crate::program::rules::{Concept, Flags};
use crate::program::shape::{Restriction, data_existential};

/// How many ranges of a property are compared to see how much they overlap.
const SAMPLE: usize = 32;

/// The order in which a conjunction's ranges guard each other. Each range that holds a value gives a
/// helper, so the properties whose ranges overlap least come first, and then those with the fewest.
#[derive(Clone, Default)]
pub struct PropertyOrder(Arc<FxHashMap<Property, (usize, usize)>>);

impl PropertyOrder {
    pub fn new(terms: &Terms, data: &Data, batches: &[Batch]) -> PropertyOrder {
        let of_conjunction = |conjunction: &Term| {
            let parts = terms.args(*conjunction).iter();
            let ranges: Vec<Restriction> =
                parts.filter_map(|part| data_existential(terms, *part)).collect();
            let competing = if ranges.len() > 1 { ranges } else { Vec::new() };
            competing.into_iter().map(|part| (part.property, part.range))
        };
        let conjunctions = batches.par_iter().flat_map(|batch| &batch.guarded);
        let mut ranges: Vec<(Term, Term)> = conjunctions.flat_map_iter(of_conjunction).collect();
        ranges.par_sort_unstable();
        ranges.dedup();
        let key = |alike: &[(Term, Term)]| {
            let mut sample: Vec<Term> = alike.iter().map(|(_, range)| *range).collect();
            sample.sort_by_cached_key(|range| terms.fingerprint(*range));
            let sample: Vec<DataRange> =
                sample.iter().take(SAMPLE).map(|range| data.ranges.get(*range)).collect();
            let depth = overlaps(&sample) * alike.len() / sample.len().pow(2);
            (data.hierarchy.property(alike[0].0), (depth, alike.len()))
        };
        PropertyOrder(Arc::new(
            ranges.par_chunk_by(|one, other| one.0 == other.0).map(key).collect(),
        ))
    }
}

/// How often an end of one range lies in another.
fn overlaps(ranges: &[DataRange]) -> usize {
    let ends = ranges.iter().flat_map(|range| [End::Low, End::High].map(|end| range.sample(end)));
    let holding =
        |end: DataRange| ranges.iter().filter(|range| end.is_subset(range) == Some(true)).count();
    ends.flatten().map(|end| holding(end).saturating_sub(1)).sum()
}

impl Compiler<'_, '_> {
    /// Files the conjunctions of this batch that have a data range.
    pub fn file_guarded(&mut self, order: &PropertyOrder) {
        let (terms, data) = (self.terms, self.data);
        let place = |part: &Term| {
            let range = data_existential(terms, *part).map(|Restriction { property, .. }| {
                let key = order.0.get(&data.hierarchy.property(property));
                (key.copied().unwrap_or((usize::MAX, 0)), terms.fingerprint(property))
            });
            (range, terms.fingerprint(*part))
        };
        for conjunction in std::mem::take(&mut self.batch.guarded) {
            let mut parts = terms.args(conjunction).to_vec();
            parts.retain(|part| *part != Term::THING);
            parts.sort_by_cached_key(place);
            let Some(last) = parts.pop() else { continue };
            let guard =
                parts.into_iter().fold(Concept::THING, |guard, part| self.both(guard, part));
            let conjunction = self.concept(conjunction);
            self.file_range(guard, last, conjunction);
            // Its ranges are taken apart even when it is composed, since nothing else derives them.
            self.flag(conjunction, Flags::CONSEQUENCES);
        }
    }

    /// `guard ⊓ restriction ⊑ result`
    pub(super) fn file_range(&mut self, guard: Concept, restriction: Term, result: Concept) {
        if guard != Concept::THING {
            self.flag(guard, Flags::GUARD);
        }
        self.batch.restrictions.push((guard, restriction, result));
    }

    /// A concept that is derived wherever `guard` and `part` are.
    pub(super) fn both(&mut self, guard: Concept, part: Term) -> Concept {
        let is_range = data_existential(self.terms, part).is_some();
        if guard == Concept::THING && !is_range
            || self.symbols.known(self.terms, part) == Some(guard)
        {
            return self.concept(part);
        }
        let (both, is_new) = self.symbols.shared_helper(Shared::Pair(guard, part));
        if is_new && is_range {
            self.file_range(guard, part, both);
        } else if is_new {
            let part = self.concept(part);
            self.batch.pairs.push(([guard, part], both));
        }
        both
    }
}
