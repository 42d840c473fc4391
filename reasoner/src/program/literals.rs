//! Reads the asserted literals. Those whose answer no context can change are looked up here, in the
//! order of their text, so that each finds its part of the index still in the cache.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use eland_datatype_index::DataRange;
use eland_owl::error::Result;
use eland_owl::model::{Bits, Term, Terms, leading_bytes};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::compiler::Batch;
use super::data::Data;
use super::hierarchy::Property;
use super::rules::{Concept, Rule};
use crate::gap::Cause;
use crate::limits::{max_conclusions, too_many_conclusions};

/// How many look-ups one task does.
const CHUNK: usize = 2048;
/// How many look-ups ahead a literal is fetched.
const AHEAD: usize = 6;

#[derive(Clone, Copy)]
struct LookUp {
    /// The start of the text.
    key: u64,
    literal: Term,
    individual: Concept,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// No range without a guard asks for its values. A context that has a guard looks them up itself.
    Unasked,
    /// They meet such ranges, and the same ones in every context.
    Plain,
    /// They meet other values.
    Contextual,
}

impl Use {
    fn of(data: &Data, property: Property) -> Use {
        let is_filed = |sup: Property| {
            data.shelves.of(Concept::THING).is_some_and(|shelf| shelf.ranges(&sup).next().is_some())
        };
        match () {
            () if data.is_entangled(property) => Use::Contextual,
            () if data.hierarchy.supers(property).any(is_filed) => Use::Plain,
            () => Use::Unasked,
        }
    }
}

/// What one thread has found in its batches.
#[derive(Default)]
struct Sorted {
    properties: FxHashMap<Property, (Option<Use>, Vec<LookUp>)>,
    /// The individuals with a contextual fact.
    unanswered: Vec<Concept>,
}

/// Notes what is wrong with a literal. Returns its value, unless the property cannot have that.
fn read(terms: &Terms, data: &Data, rule: Rule, batch: &mut Batch) -> Option<DataRange> {
    let known = batch.gaps.len();
    let fact = data.read(terms, rule, &mut batch.gaps)?;
    batch.gaps[known..].iter_mut().for_each(|gap| gap.causes.push(Cause::Mentions(fact.source)));
    (!fact.is_impossible()).then(|| fact.range.into_owned())
}

/// C ⊑ ∃p.r₊, r₊ = ∅ ⟹ C ⊑ ⊥, for the literals of a batch that pass the test.
pub fn check(
    terms: &Terms,
    data: &Data,
    batch: &mut Batch,
    mut test: impl FnMut(Concept, Rule) -> bool,
) {
    for at in 0..batch.entries.rules.len() {
        let (individual, rule) = batch.entries.rules[at];
        if matches!(rule, Rule::Value(..) | Rule::NoValue(..))
            && test(individual, rule)
            && read(terms, data, rule, batch).is_none()
        {
            batch.entries.rules.push((individual, Rule::Implies(Concept::NOTHING)));
        }
    }
}

/// Reads each literal once, and adds the rules of those that are looked up. Individuals have ids
/// below `named`.
pub fn answer(
    terms: &Terms,
    data: &mut Data,
    batches: &mut Vec<Batch>,
    named: usize,
) -> Result<()> {
    let _span = tracing::debug_span!("literals").entered();
    let checked = Bits::new(terms.bound());
    let sort = |mut sorted: Sorted, batch: &mut Batch| {
        check(terms, data, batch, |individual, rule| {
            let Rule::Value(property, literal) = rule else {
                sorted.unanswered.push(individual);
                return true;
            };
            let (usage, look_ups) = sorted.properties.entry(property).or_default();
            match *usage.get_or_insert_with(|| Use::of(data, property)) {
                Use::Unasked => {}
                Use::Contextual => sorted.unanswered.push(individual),
                Use::Plain => {
                    let key = leading_bytes(terms.text(literal).as_bytes());
                    look_ups.push(LookUp { key, literal, individual });
                    return false;
                }
            }
            // Without a range to meet, what is wrong with a literal is the same wherever it stands.
            data.told_range(property).is_some() || checked.insert(literal.index())
        });
        sorted
    };
    let parts: Vec<Sorted> = batches.par_iter_mut().fold(Sorted::default, sort).collect();
    let mut unanswered = FixedBitSet::with_capacity(named);
    let mut by_property: FxHashMap<Property, Vec<Vec<LookUp>>> = FxHashMap::default();
    for sorted in parts {
        unanswered.extend(sorted.unanswered.into_iter().map(Concept::index));
        for (property, (_, part)) in sorted.properties {
            by_property.entry(property).or_default().push(part);
        }
    }
    let in_order = |(property, parts): (Property, Vec<Vec<LookUp>>)| {
        let mut all = parts.concat();
        drop(parts);
        all.par_sort_unstable_by_key(|one| u128::from(one.key) << 32 | u128::from(one.literal.0));
        (property, all)
    };
    batches.extend(look_up(terms, data, &by_property.into_par_iter().map(in_order).collect())?);
    data.unanswered = Some(Arc::new(unanswered));
    Ok(())
}

/// Applies both rules once for each distinct property and literal.
fn look_up(
    terms: &Terms,
    data: &Data,
    look_ups: &FxHashMap<Property, Vec<LookUp>>,
) -> Result<Vec<Batch>> {
    let (limit, total) =
        (max_conclusions(look_ups.values().map(Vec::len).sum()), AtomicUsize::new(0));
    let of_chunk = |(property, chunk): (Property, &[LookUp])| {
        let mut batch = Batch::default();
        // The literals lie in another order.
        let mut ahead = chunk.iter().skip(AHEAD);
        for alike in chunk.chunk_by(|one, other| one.literal == other.literal) {
            ahead.by_ref().take(alike.len()).for_each(|one| terms.prefetch(one.literal));
            let value = read(terms, data, Rule::Value(property, alike[0].literal), &mut batch);
            let mut conclude = |result: Concept| {
                batch
                    .entries
                    .rules
                    .extend(alike.iter().map(|one| (one.individual, Rule::Implies(result))))
            };
            match (value, data.shelves.of(Concept::THING)) {
                (Some(value), Some(shelf)) => {
                    for sup in data.hierarchy.supers(property) {
                        shelf.visit_containing(&sup, &value, |_, negative| {
                            (negative.count == 1).then(|| conclude(negative.result));
                        });
                    }
                }
                (Some(_), None) => {}
                (None, _) => conclude(Concept::NOTHING),
            }
        }
        batch.entries.fit();
        // A rule takes several times the memory of a subsumer.
        let is_within = total.fetch_add(8 * batch.entries.rules.len(), Relaxed) <= limit;
        is_within.then_some(batch).ok_or_else(too_many_conclusions)
    };
    let chunks = look_ups
        .par_iter()
        .flat_map(|(property, all)| all.par_chunks(CHUNK).map(|chunk| (*property, chunk)));
    chunks.map(of_chunk).collect()
}
