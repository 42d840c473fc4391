//! Narrows a query to the contexts where its expression can hold, by following links backwards.

use eland_owl::model::{Term, deeper};
use fixedbitset::FixedBitSet;

use crate::classification::Knowledge;
use crate::program::{Concept, Direction, Flags, Meaning, Place, Property, Rulebook, Shape, Walk};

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
    let mut walk = Walk::new(roles, role, Direction::Backward);
    ends.ones().for_each(|end| walk.start(roots[end].0, ()));
    // The links that cases give may be any part of a path.
    for (root, _) in knowledge.cases.outcomes() {
        let states = 0..walk.automaton.accepting.len();
        states.for_each(|state| walk.jump(Place { vertex: root.0, state, mark: () }));
    }
    let has_loops = program.any_has(Flags::LOOPS);
    while let Some(Place { vertex, state, .. }) = walk.next() {
        let root = Concept(vertex);
        if walk.is_end(state) {
            set.insert(saturation.slot(root));
        }
        for (link, concept) in saturation.incoming(program, root) {
            if walk.after(state, link).next().is_some() {
                saturation
                    .holders(program, concept)
                    .for_each(|holder| walk.follow(state, link, holder.0, || ()));
            }
        }
        let subsumers = if has_loops { saturation.subsumers(root) } else { &[] };
        Rulebook::new(program)
            .loops(subsumers)
            .for_each(|link| walk.follow(state, link, vertex, || ()));
    }
    Some(())
}
