//! The two datatype rules, applied ahead of saturation to each value that stands alone.

use std::ops::Range;
use std::sync::atomic::{AtomicU16, AtomicUsize, Ordering::Relaxed};

use eland_datatype_index::{DataRange, Datatype};
use eland_owl::error::Result;
use eland_owl::model::{Cause, Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::data::{Data, Question};
use super::draft::{Batch, Cells, raise};
use super::hierarchy::Property;
use super::limits::{max_conclusions, too_many_conclusions};
use super::rules::{Concept, Flags, Rule};
use super::shape::{Demand, Meaning, Restriction, Shape};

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

/// Gives each fact that stands alone its conclusions, and flags the others for the rule that sees
/// their context. This is also where asserted literals are read, and their faults noted.
pub fn look_up(
    terms: &Terms,
    data: &Data,
    batches: &mut [Batch],
    flags: &Cells<AtomicU16>,
) -> Result<()> {
    let limit = max_conclusions(batches.iter().map(|batch| batch.rules.len()).sum());
    let total = AtomicUsize::new(0);
    batches.par_iter_mut().with_max_len(1).try_for_each(|batch| {
        let mut finder =
            Finder { terms, data, flags, known: FxHashMap::default(), found: Vec::new() };
        for at in 0..batch.rules.len() {
            let (holder, rule) = batch.rules[at];
            let found = finder.conclusions(holder, rule, batch);
            // Each takes several times the memory of a subsumer.
            if found.len() > 16 && total.fetch_add(8 * found.len(), Relaxed) > limit {
                return Err(too_many_conclusions());
            }
            batch
                .implied
                .extend(finder.found[found].iter().map(|own| (holder, Rule::Implies(*own))));
        }
        Ok(())
    })
}

struct Finder<'a> {
    terms: &'a Terms,
    data: &'a Data,
    flags: &'a Cells<AtomicU16>,
    /// Where in `found` the conclusions of a property's range are, if they were dear to find.
    known: FxHashMap<(Property, Term), Range<usize>>,
    found: Vec<Concept>,
}

impl Finder<'_> {
    /// Returns their place in `found`.
    fn conclusions(&mut self, holder: Concept, rule: Rule, batch: &mut Batch) -> Range<usize> {
        let (data, start, gaps) = (self.data, self.found.len(), batch.gaps.len());
        let (property, source, range, count) = match rule {
            Rule::Value(property, literal) | Rule::NoValue(property, literal) => {
                let range = data.ranges.checked(literal, &mut batch.gaps);
                batch.gaps[gaps..]
                    .iter_mut()
                    .for_each(|gap| gap.causes.push(Cause::Mentions(literal)));
                (property, literal, range, 1)
            }
            _ => match data.fact(self.terms, rule) {
                Some(fact) => (fact.property, fact.source, fact.range, fact.count.unwrap_or(1)),
                None => return 0..0,
            },
        };
        if data.is_entangled(property) {
            raise(&self.flags[holder], Flags::ENTANGLED);
            return 0..0;
        } else if !matches!(rule, Rule::Restricts(_)) && !data.is_observed(property) {
            return 0..0;
        } else if let Some(known) = self.known.get(&(property, source)) {
            return known.clone();
        }
        let range = data.narrow(property, range);
        if range.has_at_least(count) == Some(false) {
            self.found.push(Concept::NOTHING);
        } else {
            let found = data.look_up(property, &range).filter(|own| own.count <= count);
            self.found.extend(found.map(|own| own.concept));
        }
        if !range.is_exact() || self.found.len() - start > 4 {
            self.known.insert((property, source), start..self.found.len());
        }
        start..self.found.len()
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
