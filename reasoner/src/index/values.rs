//! The two datatype rules, applied ahead of saturation to each value that stands alone.

use std::hint::black_box;
use std::sync::atomic::{AtomicU16, AtomicUsize, Ordering::Relaxed};

use eland_datatype_index::{DataRange, Datatype};
use eland_owl::error::Result;
use eland_owl::model::{Cause, Gap, Term, Terms, leading_bytes};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Data, Question};
use super::draft::{Batch, Cells, raise};
use super::hierarchy::Property;
use super::limits::{max_conclusions, too_many_conclusions};
use super::rules::{Concept, Flags, Rule};
use super::shape::{Demand, Meaning, Restriction, Shape};

/// How many look-ups one task does.
const CHUNK: usize = 512;

fn restriction(terms: &Terms, term: Term) -> Option<Restriction> {
    match Meaning::of(terms, term).shape {
        Shape::Data(restriction) => Some(restriction),
        _ => None,
    }
}

type Filed<T> = Vec<(Property, DataRange, T)>;

/// Those of existentials and domains, and those of universals.
pub fn negative_ranges(
    terms: &Terms,
    data: &Data,
    batches: &[Batch],
) -> (Filed<Question>, Filed<Concept>) {
    let (mut existentials, mut universals) = (Vec::new(), Vec::new());
    for &term in batches.iter().flat_map(|batch| &batch.restrictions) {
        let Some(Restriction { property, range, demand }) = restriction(terms, term) else {
            continue;
        };
        let (property, range, concept) =
            (data.hierarchy.property(property), data.ranges.get(range), Concept::from(term));
        match demand {
            Demand::AtLeast(count) => {
                existentials.push((property, range, Question { concept, count }))
            }
            Demand::Only => universals.push((property, range, concept)),
            Demand::Never => universals.push((property, range.complement(), concept)),
        }
    }
    for &(property, concept) in batches.iter().flat_map(|batch| &batch.domains) {
        existentials.push((property, Datatype::Literal.into(), Question { concept, count: 1 }));
    }
    (existentials, universals)
}

/// Fills the datatype indexes with the negative ranges, and applies them.
pub fn index_and_look_up(
    terms: &Terms,
    data: &mut Data,
    batches: &mut [Batch],
    flags: &Cells<AtomicU16>,
) -> Result<Vec<Batch>> {
    let ((existentials, universals), restricted) =
        rayon::join(|| negative_ranges(terms, data, batches), || restricted(terms, data, batches));
    data.restricted = restricted;
    data.asked = existentials.iter().map(|(property, ..)| *property).collect();
    data.asked_universally = universals.iter().map(|(property, ..)| *property).collect();
    data.asked_universally.sort_unstable();
    data.asked_universally.dedup();
    let (indexes, look_ups) = rayon::join(
        || (existentials.into_iter().collect(), universals.into_iter().collect()),
        || gather(terms, data, batches, flags),
    );
    (data.existentials, data.universals) = indexes;
    look_up(terms, data, &look_ups)
}

/// The properties of the positive universals.
fn restricted(terms: &Terms, data: &Data, batches: &[Batch]) -> FxHashSet<Property> {
    let property = |(_, rule): &(Concept, Rule)| match *rule {
        Rule::NoValue(property, _) => Some(property),
        Rule::Restricts(term) => restriction(terms, term)
            .filter(|own| !matches!(own.demand, Demand::AtLeast(_)))
            .map(|own| data.hierarchy.property(own.property)),
        _ => None,
    };
    batches.par_iter().flat_map_iter(|batch| batch.rules.iter().filter_map(property)).collect()
}

/// Sorting these brings equal ones together, and puts literals in the order of their text, so that
/// each look-up finds the part of the index that it needs still in the cache.
#[derive(Clone, Copy)]
pub struct LookUp {
    /// The start of the text.
    key: u64,
    /// A literal, or else the holder's own expression.
    source: Term,
    holder: Concept,
}

/// The look-ups of each property.
pub type LookUps = Vec<(Property, Vec<LookUp>)>;

/// The facts that stand alone and may have a consequence. The others are flagged for the rule that
/// sees their context. Each literal is read once: either here, or when it is looked up.
pub fn gather(
    terms: &Terms,
    data: &Data,
    batches: &mut [Batch],
    flags: &Cells<AtomicU16>,
) -> LookUps {
    let of_batch = |mut all: FxHashMap<Property, Vec<LookUp>>, batch: &mut Batch| {
        for &(holder, rule) in &batch.rules {
            let (property, source) = match rule {
                Rule::Value(property, literal) | Rule::NoValue(property, literal) => {
                    (property, literal)
                }
                Rule::Restricts(term) => match restriction(terms, term) {
                    Some(own) => (data.hierarchy.property(own.property), term),
                    None => continue,
                },
                _ => continue,
            };
            let (is_entangled, is_literal) = (data.is_entangled(property), holder.term() != source);
            if is_entangled {
                raise(&flags[holder], Flags::ENTANGLED);
            }
            if !is_entangled && (!is_literal || data.is_observed(property)) {
                let key = leading_bytes(terms.text(source).as_bytes());
                all.entry(property).or_default().push(LookUp { key, source, holder });
            } else if is_literal {
                read(data, source, &mut batch.gaps);
            }
        }
        all
    };
    let parts: Vec<_> = batches.par_iter_mut().fold(FxHashMap::default, of_batch).collect();
    let mut merged: FxHashMap<Property, Vec<LookUp>> = FxHashMap::default();
    for (property, own) in parts.into_iter().flatten() {
        merged.entry(property).or_default().extend(own);
    }
    let mut all = Vec::from_iter(merged);
    all.par_iter_mut()
        .for_each(|(_, own)| own.par_sort_unstable_by_key(|own| (own.key, own.source)));
    all
}

fn read(data: &Data, literal: Term, gaps: &mut Vec<Gap>) -> DataRange {
    let known = gaps.len();
    let range = data.ranges.checked(literal, gaps);
    gaps[known..].iter_mut().for_each(|gap| gap.causes.push(Cause::Mentions(literal)));
    range
}

/// Applies both rules once for each distinct property and range.
pub fn look_up(terms: &Terms, data: &Data, look_ups: &LookUps) -> Result<Vec<Batch>> {
    let limit = max_conclusions(look_ups.iter().map(|(_, own)| own.len()).sum());
    let total = AtomicUsize::new(0);
    let of_chunk = |(property, chunk): (Property, &[LookUp])| {
        let mut batch = Batch::default();
        // The literals lie in another order, so their cache misses are made to overlap.
        for own in chunk.iter() {
            black_box(terms.text(own.source).len());
        }
        for alike in chunk.chunk_by(|one, other| one.source == other.source) {
            conclude(terms, data, property, alike, &mut batch);
        }
        batch.rules.shrink_to_fit();
        // A rule takes several times the memory of a subsumer.
        let is_within = total.fetch_add(8 * batch.rules.len(), Relaxed) <= limit;
        is_within.then_some(batch).ok_or_else(too_many_conclusions)
    };
    let chunks = look_ups
        .par_iter()
        .flat_map(|(property, own)| own.par_chunks(CHUNK).map(|chunk| (*property, chunk)));
    chunks.map(of_chunk).collect()
}

fn conclude(terms: &Terms, data: &Data, property: Property, alike: &[LookUp], batch: &mut Batch) {
    let LookUp { source, holder, .. } = alike[0];
    let (range, count) = if holder.term() != source {
        (read(data, source, &mut batch.gaps), 1)
    } else if let Some(fact) = data.fact(terms, Rule::Restricts(source)) {
        (fact.range, fact.count.unwrap_or(1))
    } else {
        return;
    };
    let range = data.narrow(property, range);
    let mut conclude = |result: Concept| {
        batch.rules.extend(alike.iter().map(|own| (own.holder, Rule::Implies(result))))
    };
    if range.has_at_least(count) == Some(false) {
        conclude(Concept::NOTHING);
    } else {
        for own in data.look_up(property, &range).filter(|own| own.count <= count) {
            conclude(own.concept);
        }
    }
}

/// The negative data universals that hold of everything, by the ranges of their property.
pub fn trivial_universals(data: &Data) -> Vec<(Concept, Rule)> {
    let always = |property: &Property| {
        let allowed: DataRange = data.allowed(*property);
        data.universals
            .containing(property, &allowed)
            .found
            .into_iter()
            .map(|universal| (Concept::THING, Rule::Implies(*universal)))
    };
    data.asked_universally.iter().flat_map(always).collect()
}
