//! Individuals that have the same concepts, and values in the same cells, have the same outcome.

use eland_datatype_index::Cells;
use eland_owl::model::Term;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::probe::Ground;
use crate::program::{Concept, Flags, Program, Property, Rule, Rulebook};

/// With fewer roots than this, cutting the cells would take longer than it saves.
const MANY: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Likeness {
    Concept(Concept),
    Cell(Property, usize),
    Literal(Property, Term),
}

/// The roots in sets that need only one inquiry. The first of each is the same in every run.
pub fn alike(ground: Ground<'_>, roots: Vec<Concept>) -> Vec<Vec<Concept>> {
    let program = ground.program;
    let (loners, others): (Vec<Concept>, Vec<Concept>) =
        roots.into_iter().partition(|root| is_loner(program, *root));
    let cells = if loners.len() < MANY { FxHashMap::default() } else { cells(program) };
    let mut keyed: Vec<(Vec<Likeness>, u64, Concept)> = loners
        .into_par_iter()
        .map(|root| (likeness(ground, &cells, root), Rulebook::new(program).rank(root), root))
        .collect();
    keyed.par_sort_unstable();
    let sets = keyed
        .chunk_by(|one, other| one.0 == other.0)
        .map(|set| set.iter().map(|(.., root)| *root).collect());
    sets.chain(others.into_iter().map(|root| vec![root])).collect()
}

/// Whether it is an individual that nothing leads to, and that only has classes and values.
fn is_loner(program: &Program, root: Concept) -> bool {
    let is_plain = |rule: &Rule| matches!(rule, Rule::Told(_) | Rule::Implies(_) | Rule::Value(..));
    program.is(root, Flags::NAMED)
        && !program.is(root, Flags::JOINS | Flags::PARTNER | Flags::GUARD | Flags::PROPAGATES)
        && (program.is_beyond || !program.leads_to(root))
        && program.rules(root).iter().all(is_plain)
}

/// The cells of each property whose values meet only its own ranges.
fn cells(program: &Program) -> FxHashMap<Property, Cells> {
    let (data, hierarchy) = (&program.data, &program.data.hierarchy);
    let restrictions =
        program.with_flag(Flags::DATA).filter(|concept| !program.is(*concept, Flags::NOMINAL));
    let facts = restrictions
        .filter_map(|concept| data.fact(&program.terms, Rule::Restricts(program.term(concept)?)));
    let mut positive: FxHashMap<Property, Vec<_>> =
        data.shelves.properties().map(|asked| (asked, Vec::new())).collect();
    for fact in facts {
        positive.entry(fact.property).or_default().push(fact.range);
    }
    let parents: FxHashSet<Property> =
        hierarchy.listed().flat_map(|sub| hierarchy.parents(sub)).copied().collect();
    positive.retain(|property, _| {
        hierarchy.depth(*property) == 1
            && !parents.contains(property)
            && !data.restricted.contains(property)
            && data.constraints(*property).disjoint.is_empty()
    });
    let of = |(property, ranges): (Property, Vec<std::borrow::Cow<'_, _>>)| {
        (
            property,
            ranges.iter().map(|range| &**range).chain(data.shelves.ranges(property)).collect(),
        )
    };
    positive.into_par_iter().map(of).collect()
}

fn likeness(
    ground: Ground<'_>,
    cells: &FxHashMap<Property, Cells>,
    root: Concept,
) -> Vec<Likeness> {
    let (program, data) = (ground.program, &ground.program.data);
    let subsumers = ground.saturation.subsumers(root).iter().filter(|concept| **concept != root);
    let values = program.rules(root).iter().filter_map(|rule| match *rule {
        Rule::Value(property, literal) if data.matters(property) || program.has_unknown_values => {
            let cell = || cells.get(&property)?.of(&data.ranges.get(literal).single_value()?);
            Some(cell().map_or(Likeness::Literal(property, literal), |cell| {
                Likeness::Cell(property, cell)
            }))
        }
        _ => None,
    });
    let mut likeness: Vec<Likeness> =
        subsumers.map(|concept| Likeness::Concept(*concept)).chain(values).collect();
    likeness.sort_unstable();
    likeness
}
