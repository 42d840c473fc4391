//! The concepts whose values may lack a witness. Only a context that has one needs a closer look.

use eland_datatype_index::End;
use eland_owl::model::leading_bytes;
use rayon::prelude::*;

use crate::program::{Concept, Fact, Flags, Program, Property, Rule};

/// How many assertions of an individual are searched for a literal.
const FEW: usize = 64;

/// Puts concepts in the order of a literal in the restriction that each has, if any. Neighbours then
/// meet the same ranges, and find them in the cache.
pub fn sort_by_bound(
    program: &Program,
    concepts: &mut [Concept],
    restriction: impl Fn(Concept) -> Option<Concept> + Sync,
) {
    let bound = |restriction: Concept| {
        let mut term = program.term(restriction)?;
        while let Some(last) = program.terms.args(term).last() {
            term = *last;
        }
        Some(leading_bytes(program.terms.text(term).as_bytes()))
    };
    let is_class = |concept: &Concept| !program.is(*concept, Flags::NOMINAL);
    concepts.par_sort_by_cached_key(|concept| {
        Some(*concept).filter(is_class).and_then(&restriction).and_then(bound)
    });
}

pub fn among(program: &Program, mut concepts: Vec<Concept>) -> Vec<Concept> {
    // A literal is one value, unless nothing is known of it.
    concepts.retain(|concept| program.has_unknown_values || !program.is(*concept, Flags::NOMINAL));
    sort_by_bound(program, &mut concepts, Some);
    let is_suspect = |concept: &Concept| {
        if program.is(*concept, Flags::NOMINAL) {
            return true;
        }
        let is_fact = |rule: &&Rule| rule.flags().contains(Flags::DATA);
        let rules = program.rules(*concept).iter().filter(is_fact);
        rules
            .filter_map(|rule| program.data.fact(&program.terms, *rule))
            .any(|fact| may_lack_witness(program, &fact))
    };
    concepts.into_par_iter().with_min_len(256).filter(is_suspect).collect()
}

/// Whether an individual has a literal for each value that a suspect asks of it. This spares most
/// records a second reading of their literals.
pub fn is_known_of(program: &Program, suspect: Concept, individual: Concept) -> bool {
    let is_given = |property: Property| {
        let is_literal = |rule: &Rule| matches!(rule, Rule::Value(given, _) if *given == property);
        !program.data.constraints(property).functional.is_empty()
            && program.rules(individual).iter().take(FEW).any(is_literal)
    };
    let rules = program.rules(suspect).iter();
    program.is(individual, Flags::NAMED)
        && !program.has_unknown_values
        && rules.filter_map(|rule| program.data.property_of(&program.terms, *rule)).all(is_given)
}

fn may_lack_witness(program: &Program, fact: &Fact<'_>) -> bool {
    let (data, Fact { property, range, .. }) = (&program.data, fact);
    let Some(count) = fact.count() else { return false };
    if program.has_unknown_values {
        return true;
    }
    if !data.matters(*property) || range.has_at_least(2) == Some(false) {
        return false;
    }
    let supers = || data.hierarchy.supers(*property);
    if count > 1 || data.is_entangled(*property) || supers().any(|sup| data.shelves.is_guarded(sup))
    {
        return true;
    }
    // The same ranges are live in every context, and nothing narrows this one.
    let Some(shelf) = data.shelves.of(Concept::THING) else { return false };
    let is_witness = |end: End| {
        let Some(sample) = range.sample(end) else { return false };
        let mut adds_nothing = true;
        for sup in supers() {
            shelf.visit_containing(&sup, &sample, |live, _| {
                adds_nothing &= range.is_subset(live) == Some(true)
            });
        }
        adds_nothing
    };
    !is_witness(End::Low) && !is_witness(End::High)
}
