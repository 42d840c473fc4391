//! Narrows a query to the contexts where its expression can hold, by following links backwards.

use eland_owl::model::{Term, deeper};
use fixedbitset::FixedBitSet;

use crate::classification::Knowledge;
use crate::program::{Flags, Meaning, Property, Shape};

/// The slots of all contexts where the expression holds, and of some others. `None` is all of them.
pub fn candidates(knowledge: &Knowledge, class: Term) -> Option<FixedBitSet> {
    let Knowledge { program, saturation, .. } = knowledge;
    let of = |part: &Term| deeper(|| candidates(knowledge, *part));
    let mut set = FixedBitSet::with_capacity(saturation.len());
    match Meaning::of(&program.terms, class).shape {
        Shape::Class | Shape::Nominal if class != Term::THING => {
            let holders = program
                .concept(class)
                .into_iter()
                .flat_map(|name| saturation.holders(program, name));
            set.extend(holders.map(|root| saturation.slot(root)));
        }
        Shape::And(parts) => set = parts.iter().filter_map(of).reduce(|all, part| &all & &part)?,
        // A union that the ontology has can hold without any of its parts.
        Shape::Or(parts) if program.concept(class).is_none() => {
            parts.iter().try_for_each(|part| of(part).map(|part| set.union_with(&part)))?
        }
        Shape::Some { role, filler, .. } if !program.roles.has_composed_chains => {
            add_predecessors(knowledge, program.roles.property(role), &of(&filler)?, &mut set)?;
        }
        _ => return None,
    }
    // What a root has by cases is in no table.
    set.extend(knowledge.cases.outcomes().map(|(root, _)| saturation.slot(root)));
    Some(set)
}

fn add_predecessors(
    knowledge: &Knowledge,
    role: Property,
    ends: &FixedBitSet,
    set: &mut FixedBitSet,
) -> Option<()> {
    let Knowledge { program, saturation, .. } = knowledge;
    let (roles, roots) = (&program.roles, saturation.roots());
    if roles.is_pathless(role) {
        return None;
    }
    let labels: Vec<Property> =
        roles.automaton(role).edges.iter().map(|(_, label, _)| *label).collect();
    if program.any_has(Flags::LOOPS) {
        set.union_with(ends);
    }
    let (mut todo, repeats): (Vec<usize>, bool) = (ends.ones().collect(), !roles.is_simple(role));
    while let Some(end) = todo.pop() {
        for (link, concept) in saturation.incoming(program, roots[end]) {
            if labels.iter().copied().any(roles.hierarchy.is_super_of(link)) {
                let holders =
                    saturation.holders(program, concept).map(|root| saturation.slot(root));
                todo.extend(holders.filter(|slot| !set.put(*slot) && repeats));
            }
        }
    }
    Some(())
}
