//! Individuals that a `max 1` makes equal. The rules beyond EL would find that too, but would give
//! each of them the names of all.

use rayon::prelude::*;

use super::saturation::Saturation;
use crate::limits::MANY_EQUAL;
use crate::program::{Concept, Flags, Program, Property, Rule};

impl Saturation {
    /// {a} ⊑ ≤1 s.B, {a} →r {b}, {a} →t {c}, r and t under s, b and c in B ⟹ {b} ⊑ {c}
    ///
    /// Returns large sets only.
    pub(super) fn counted_equivalences(&self, program: &Program) -> Vec<Vec<Concept>> {
        let is_hub =
            |concept: &&Concept| program.is_beyond && program.rules(**concept).len() >= MANY_EQUAL;
        let of_hub = |&hub: &Concept| {
            let bounds =
                self.unconditional(hub).iter().filter_map(|concept| at_most_one(program, *concept));
            bounds
                .map(move |bound| self.counted(program, hub, bound))
                .filter(|all| all.len() >= MANY_EQUAL)
        };
        self.individuals.par_iter().filter(is_hub).flat_map_iter(of_hub).collect()
    }

    fn counted(
        &self,
        program: &Program,
        hub: Concept,
        (role, filler): (Property, Concept),
    ) -> Vec<Concept> {
        let neighbours = program.rules(hub).iter().filter_map(|rule| match *rule {
            Rule::Link(link, target) if program.roles.hierarchy.is_sub(link, role) => Some(target),
            _ => None,
        });
        let counts = |concept: &Concept| {
            program.is(*concept, Flags::NOMINAL) && self.unconditional(*concept).contains(&filler)
        };
        let mut all: Vec<Concept> = neighbours.filter(counts).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

fn at_most_one(program: &Program, concept: Concept) -> Option<(Property, Concept)> {
    let rules = if program.is(concept, Flags::BEYOND) { program.rules(concept) } else { &[] };
    rules.iter().find_map(|rule| match *rule {
        Rule::AtMost(role, filler) if rules.contains(&Rule::Count(1)) => Some((role, filler)),
        _ => None,
    })
}
