//! The rules that can be made only when all axioms have been seen.

use std::sync::atomic::{AtomicU16, AtomicU32, Ordering::Relaxed};

use eland_owl::model::Terms;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::compiler::{Batch, raise};
use super::hierarchy::Property;
use super::roles::Roles;
use super::rules::{Concept, Flags, Join, Rule};
use super::told::Told;

type Cells = super::compiler::Cells<AtomicU16>;

/// Files each conjunction under its rarest conjunct alone, so a concept that sits in thousands of
/// conjunctions costs nothing until a rare partner turns up. A conjunct is taken to be in as many
/// contexts as it has uses and narrower classes.
pub fn make_joins(terms: &Terms, told: &Told, batches: &mut [Batch], flags: &Cells) {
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
    let breadths = told.breadths(terms);
    let frequency =
        |part: Concept| uses[part.index()].load(Relaxed).saturating_add(breadths.of(part.term()));
    batches.par_iter_mut().for_each(|batch| {
        let (mut joins, mut sorted) = (Vec::new(), Vec::new());
        conjunctions(batch, &mut |parts, result| {
            sorted.clear();
            sorted.extend(parts.iter().map(|part| (frequency(*part), *part)));
            sorted.sort_unstable();
            joins.push((sorted[0].1, Join { partner: sorted[1].1, result }));
            for (_, partner) in sorted[1..].iter() {
                raise(&flags[*partner], Flags::PARTNER);
            }
            if parts.len() > 2 {
                raise(&flags[result], Flags::MANY);
            }
        });
        batch.joins = joins;
    });
}

/// The axioms about an equivalence class all become axioms about its leader, and many of them the same.
pub fn drop_repeated_rules(batches: &mut [Batch]) {
    let mut seen = FxHashSet::default();
    for batch in batches {
        batch.rules.retain(|rule| seen.insert(*rule));
    }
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
