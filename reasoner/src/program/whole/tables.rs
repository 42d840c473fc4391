//! The last step of compiling a whole ontology.

use rayon::prelude::*;

use super::translation::gather;
use crate::program::compiler::Cell;
use crate::program::layer::Tables;
use crate::program::numbering::Numbering;
use crate::program::rules::{Concept, Entries, Flags, Propagations, Rule};
use crate::program::table::Table;

/// Files the entries under their concepts, and completes the flags of those.
pub fn tabulate(numbering: Numbering, cells: &[Cell], mut entries: Vec<Entries>) -> Tables {
    let _span = tracing::debug_span!("tabulate").entered();
    let (drafted, count) = (numbering.drafted(), numbering.drafted().len());
    let rules = Table::new(count, gather(&mut entries, |entries| &mut entries.rules));
    let joins = Table::new(count, gather(&mut entries, |entries| &mut entries.joins));
    let conjuncts = Table::new(count, gather(&mut entries, |entries| &mut entries.conjuncts));
    let mut propagations =
        Table::new(count, gather(&mut entries, |entries| &mut entries.propagations));
    propagations.sort_lists_longer_than(Propagations::LONG);
    let marks_of = |(id, drafted): (usize, &Concept)| {
        let (concept, cell) = (Concept(id as u32), &cells[drafted.index()]);
        let mut flags = cell.flags();
        flags.set(Flags::JOINS, !joins.get(concept).is_empty());
        flags.set(Flags::PROPAGATES, !propagations.get(concept).is_empty());
        (rules.get(concept).iter().fold(flags, |flags, rule| flags | rule.flags()), cell.visits())
    };
    let (flags, visits): (Vec<Flags>, _) =
        drafted.par_iter().enumerate().with_min_len(4096).map(marks_of).unzip();
    let any_flags = flags.iter().fold(Flags::empty(), |any, flags| any | *flags);
    let tables =
        Tables { numbering, flags, any_flags, visits, rules, joins, conjuncts, propagations };
    debug_assert!((0..count as u32).all(|id| is_coherent(&tables, Concept(id))));
    tables
}

/// Whether a concept's id says what its flags do, and its rules find what they rely on.
fn is_coherent(tables: &Tables, concept: Concept) -> bool {
    let has = |concept: Concept, flag: Flags| tables.flags[concept.index()].contains(flag);
    let is_placed =
        |flag: Flags| has(concept, flag) == tables.numbering.span(flag).contains(&concept.index());
    let targets = tables.rules.get(concept).iter().filter_map(|rule| match rule {
        Rule::Link(_, target) | Rule::Case(target) => Some(*target),
        _ => None,
    });
    let partners = tables.joins.get(concept).iter().flat_map(|join| join.partners);
    [Flags::CLASS, Flags::NOMINAL, Flags::ROOT].into_iter().all(is_placed)
        && targets.into_iter().all(|target| has(target, Flags::ROOT))
        && partners
            .chain(tables.conjuncts.get(concept).iter().copied())
            .all(|partner| has(partner, Flags::PARTNER))
        && has(concept, Flags::MANY) != tables.conjuncts.get(concept).is_empty()
}
