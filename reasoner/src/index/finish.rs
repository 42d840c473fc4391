//! The rules that can be made only when all axioms have been seen.

use std::sync::atomic::{AtomicU16, AtomicU32, Ordering::Relaxed};

use eland_datatype_index::{DataRange, Datatype};
use eland_owl::model::{Term, Terms, leading_bytes};
use rayon::prelude::*;

use super::data::{Data, Question};
use super::draft::{Batch, raise};
use super::hierarchy::Property;
use super::roles::Roles;
use super::rules::{Concept, Flags, Join, Rule};
use super::shape::{Demand, Meaning, Restriction, Shape};

type Cells = super::draft::Cells<AtomicU16>;

/// Files each conjunction under its rarest conjunct alone, so a concept that sits in thousands of
/// conjunctions costs nothing until a rare partner turns up.
pub fn make_joins(terms: &Terms, batches: &mut [Batch], flags: &Cells) {
    if batches.iter().all(|batch| batch.conjunctions.is_empty() && batch.pairs.is_empty()) {
        return;
    }
    let conjunctions = |batch: &Batch, visit: &mut dyn FnMut(&[Concept], Concept)| {
        let mut parts: Vec<Concept> = Vec::new();
        for conjunction in &batch.conjunctions {
            parts.clear();
            parts.extend(terms.args(*conjunction).iter().map(|part| Concept::from(*part)));
            visit(&parts, Concept::from(*conjunction));
        }
        batch.pairs.iter().for_each(|(pair, result)| visit(pair, *result));
    };
    let uses: Vec<AtomicU32> =
        (0..terms.bound()).into_par_iter().map(|_| AtomicU32::new(0)).collect();
    // A lost update only changes which conjunct is chosen, and costs less than a locked one.
    let count = |part: &Concept| {
        uses[part.index()].store(uses[part.index()].load(Relaxed).saturating_add(1), Relaxed)
    };
    batches
        .par_iter()
        .for_each(|batch| conjunctions(batch, &mut |parts, _| parts.iter().for_each(count)));
    batches.par_iter_mut().for_each(|batch| {
        let (mut joins, mut sorted) = (Vec::new(), Vec::new());
        conjunctions(batch, &mut |parts, result| {
            parts.clone_into(&mut sorted);
            sorted.sort_unstable_by_key(|part| uses[part.index()].load(Relaxed));
            joins.push((sorted[0], Join { partner: sorted[1], result }));
            sorted[1..].iter().for_each(|partner| raise(&flags[*partner], Flags::PARTNER));
            if parts.len() > 2 {
                raise(&flags[result], Flags::MANY);
            }
        });
        batch.joins = joins;
    });
}

/// The negative loops that hold of everything, since their property does.
pub fn universal_loops(roles: &Roles, loops: &[(Property, Concept)]) -> Vec<(Concept, Rule)> {
    loops
        .iter()
        .filter(|(role, _)| roles.is_universal(*role))
        .map(|(_, concept)| (Concept::THING, Rule::Implies(*concept)))
        .collect()
}

/// Gives the object of each assertion a link back to its subject, so that saturation carries
/// conclusions between individuals in both directions.
pub fn reverse_assertions(batches: &mut [Batch], flags: &Cells) {
    let is_individual =
        |concept: Concept| flags[concept].load(Relaxed) & Flags::NOMINAL.bits() != 0;
    batches.par_iter_mut().for_each(|batch| {
        let reversed = batch.rules.iter().filter_map(|&(subject, rule)| match rule {
            Rule::Link(role, object) if is_individual(subject) => {
                Some((object, Rule::Link(role.inverse(), subject)))
            }
            _ => None,
        });
        let reversed: Vec<(Concept, Rule)> = reversed.collect();
        batch.rules.extend(reversed);
    });
}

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

/// Fills the datatype indexes with the negative ranges, and notes the properties of positive universals.
pub fn index_ranges(terms: &Terms, data: &mut Data, batches: &[Batch]) {
    let (existentials, universals) = negative_ranges(terms, data, batches);
    data.asked_universally = universals.iter().map(|(property, ..)| *property).collect();
    data.asked_universally.sort_unstable();
    data.asked_universally.dedup();
    data.existentials = existentials.into_iter().collect();
    data.universals = universals.into_iter().collect();
    let restricted = batches.par_iter().flat_map_iter(|batch| &batch.rules).filter_map(
        |(_, rule)| match *rule {
            Rule::NoValue(property, _) => Some(property),
            Rule::Restricts(term) => restriction(terms, term)
                .filter(|own| !matches!(own.demand, Demand::AtLeast(_)))
                .map(|own| data.hierarchy.property(own.property)),
            _ => None,
        },
    );
    data.restricted = restricted.collect();
}

/// Sorting these brings equal ones together, and puts literals in the order of their text, so that
/// each look-up finds the part of the index that it needs still in the cache.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LookUp {
    property: Property,
    text: u64,
    source: Term,
}

impl LookUp {
    fn new(terms: &Terms, property: Property, source: Term) -> LookUp {
        LookUp { property, text: leading_bytes(terms.text(source).as_bytes()), source }
    }
}

/// Applies both datatype rules ahead of saturation to each fact that stands alone, once for each
/// distinct property and range. The other facts are flagged for the rule that sees their context.
pub fn look_up_values(
    terms: &Terms,
    data: &Data,
    batches: &[Batch],
    flags: &Cells,
) -> Vec<Vec<(Concept, Rule)>> {
    let alone = |&(concept, rule): &(Concept, Rule)| {
        let (property, source) = match rule {
            Rule::Value(property, literal) | Rule::NoValue(property, literal) => {
                (property, literal)
            }
            Rule::Restricts(term) => {
                (data.hierarchy.property(restriction(terms, term)?.property), term)
            }
            _ => return None,
        };
        if data.is_entangled(property) {
            raise(&flags[concept], Flags::ENTANGLED);
            return None;
        }
        (matches!(rule, Rule::Restricts(_)) || data.is_observed(property))
            .then(|| (LookUp::new(terms, property, source), concept))
    };
    let mut alone: Vec<(LookUp, Concept)> =
        batches.par_iter().flat_map_iter(|batch| batch.rules.iter().filter_map(alone)).collect();
    alone.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let conclusions = |mut rules: Vec<(Concept, Rule)>, holders: &[(LookUp, Concept)]| {
        let (LookUp { property, source, .. }, holder) = holders[0];
        let rule = if holder.term() == source {
            Rule::Restricts(source)
        } else {
            Rule::Value(property, source)
        };
        let Some(fact) = data.fact(terms, rule) else { return rules };
        let (range, count) = (data.narrow(property, fact.range), fact.count.unwrap_or(1));
        let mut conclude = |result: Concept| {
            rules.extend(holders.iter().map(|(_, holder)| (*holder, Rule::Implies(result))))
        };
        if range.has_at_least(count) == Some(false) {
            conclude(Concept::NOTHING);
        } else {
            data.look_up(property, &range)
                .filter(|found| found.count <= count)
                .for_each(|found| conclude(found.concept));
        }
        rules
    };
    alone.par_chunk_by(|a, b| a.0 == b.0).fold(Vec::new, conclusions).collect()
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
