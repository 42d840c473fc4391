//! The tables that are made of data restrictions.

use std::sync::Arc;

use eland_datatype_index::{DataRange, Datatype};
use eland_owl::model::{Term, Terms};
use rayon::prelude::*;

use super::compiler::Batch;
use super::data::Data;
use super::hierarchy::Property;
use super::rules::{Concept, Rule};
use super::shape::{Demand, Meaning, Restriction, Shape};
use super::shelves::{Filed, Negative, Shelves};

/// The negative existentials and the domains of a batch.
pub fn negative_ranges(terms: &Terms, data: &Data, batch: &Batch) -> Vec<Filed> {
    let of_restriction = |&(guard, source, result): &(Concept, Term, Concept)| {
        let Shape::Data(Restriction { property, range, demand: Demand::AtLeast(count) }) =
            Meaning::of(terms, source).shape
        else {
            return None;
        };
        let (property, range) = (data.hierarchy.property(property), data.ranges.get(range));
        let negative = Negative { result, count, source, rank: terms.fingerprint(source) };
        Some(Filed { guard, property, range, negative })
    };
    let of_domain = |&(property, result): &(Property, Concept)| {
        let negative = Negative { result, count: 1, source: Term::LITERAL, rank: 0 };
        Filed { guard: Concept::THING, property, range: Datatype::Literal.into(), negative }
    };
    let restrictions = batch.restrictions.iter().filter_map(of_restriction);
    restrictions.chain(batch.domains.iter().map(of_domain)).collect()
}

fn negative_universal(
    terms: &Terms,
    data: &Data,
    &(_, term, result): &(Concept, Term, Concept),
) -> Option<(Property, DataRange, Concept)> {
    let Shape::Data(Restriction { demand: Demand::Only | Demand::Never, .. }) =
        Meaning::of(terms, term).shape
    else {
        return None;
    };
    let fact = data.fact(terms, Rule::Restricts(term))?;
    Some((fact.property, fact.range.into_owned(), result))
}

/// Fills the tables of `data`.
pub fn tabulate(terms: &Terms, data: &mut Data, batches: &mut [Batch]) {
    let _span = tracing::debug_span!("ranges").entered();
    let facts: Vec<_> = batches.iter_mut().flat_map(|batch| batch.facts.drain(..)).collect();
    let ranges = batches
        .par_iter()
        .with_max_len(1)
        .flat_map_iter(|batch| negative_ranges(terms, data, batch));
    (data.shelves, data.facts) = rayon::join(
        || Shelves::new(ranges.collect()),
        || Arc::new(facts.into_iter().map(|fact| (fact.source, fact)).collect()),
    );
    let restrictions = batches.iter().flat_map(|batch| &batch.restrictions);
    let universals: Vec<(Property, DataRange, Concept)> = restrictions
        .filter_map(|restriction| negative_universal(terms, data, restriction))
        .collect();
    data.asked_universally = universals.iter().map(|(property, ..)| *property).collect();
    data.asked_universally.sort_unstable();
    data.asked_universally.dedup();
    data.universals = universals.into_iter().collect();
    data.restricted = batches.iter().flat_map(|batch| &batch.restricted).copied().collect();
}

/// The negative data universals that hold of everything, by the ranges of their property.
pub fn trivial_universals(data: &Data) -> impl Iterator<Item = Concept> {
    let always =
        |property: &Property| data.universals.containing(property, &data.allowed(*property)).found;
    data.asked_universally.iter().flat_map(always).copied()
}
