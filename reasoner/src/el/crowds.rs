//! Individuals that a `max 1` makes equal. The rules beyond EL would find that too, but would give
//! each of them the names of all.

use eland_owl::model::Term;
use rayon::prelude::*;

use super::Saturation;
use crate::program::{CROWD, Concept, Flags, Index, Property, Rule};

impl Saturation {
    /// {a} ⊑ ≤1 s.B, {a} →r {b}, {a} →t {c}, r and t under s, b and c in B ⟹ {b} ⊑ {c}
    ///
    /// Returns large sets only.
    pub(super) fn counted_crowds(&self, index: &Index) -> Vec<Vec<Term>> {
        let is_hub = |own: &&Concept| index.is_beyond && index.rules.get(**own).len() >= CROWD;
        let of_hub = |&hub: &Concept| {
            let bounds = self.unconditional(hub).iter().filter_map(|own| at_most_one(index, *own));
            bounds
                .map(move |bound| self.counted(index, hub, bound))
                .filter(|all| all.len() >= CROWD)
        };
        self.individuals.par_iter().filter(is_hub).flat_map_iter(of_hub).collect()
    }

    fn counted(
        &self,
        index: &Index,
        hub: Concept,
        (role, filler): (Property, Concept),
    ) -> Vec<Term> {
        let neighbours = index.rules.get(hub).iter().filter_map(|rule| match *rule {
            Rule::Link(link, target) if index.roles.hierarchy.is_sub(link, role) => Some(target),
            _ => None,
        });
        let counts = |own: &Concept| {
            index.is(*own, Flags::NOMINAL) && self.unconditional(*own).contains(&filler)
        };
        let mut all: Vec<Term> = neighbours.filter(counts).map(Concept::term).collect();
        all.sort_unstable();
        all.dedup();
        all
    }
}

fn at_most_one(index: &Index, concept: Concept) -> Option<(Property, Concept)> {
    let rules = if index.is(concept, Flags::BEYOND) { index.rules.get(concept) } else { &[] };
    rules.iter().find_map(|rule| match *rule {
        Rule::AtMost(role, filler) if rules.contains(&Rule::Count(1)) => Some((role, filler)),
        _ => None,
    })
}
