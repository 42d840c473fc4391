//! Finds out which rules an ontology can do without.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Concept, Flags, Program, Propagation, Property, Rule};
use crate::gap::Gap;

impl Program {
    pub(super) fn note_features(&mut self) {
        let with_role = |mut roles: FxHashSet<Property>, propagation: &Propagation| {
            roles.insert(propagation.role);
            roles
        };
        let labels: FxHashSet<Property> =
            self.propagations.items().fold(FxHashSet::default, with_role).flatten_iter().collect();
        self.has_universal = labels.iter().any(|role| self.roles.is_universal(*role));
        self.has_unknown_values = self.gaps.iter().any(Gap::is_of_values);
        self.has_loops = self.any_has(Flags::LOOPS);
        self.is_global = self.has_universal
            || !self.keys.is_empty()
            || self.roles.has_composed_chains
            || self.can_teach_individuals();
        self.observes_all = self.is_global || self.can_clash();
        self.heard = labels.into();
    }

    /// Whether an individual can learn anything other than from its own successors.
    fn can_teach_individuals(&self) -> bool {
        self.any_has(Flags::NOMINAL)
            && (!self.loops.is_empty()
                || self.concludes(|concept| self.is(concept, Flags::NOMINAL)))
    }

    /// Whether any rule gives owl:Nothing.
    pub fn can_clash(&self) -> bool {
        let is_empty_link = |rule: &Rule| matches!(rule, Rule::Link(_, Concept::NOTHING));
        let loops = self.loops.par_iter().map(|(_, result)| *result);
        let joins = self.joins.items().map(|join| join.result);
        let propagations = self.propagations.items().map(|item| item.result);
        self.data.can_clash()
            || loops.chain(joins).chain(propagations).any(|result| result == Concept::NOTHING)
            || self.rules.items().any(is_empty_link)
            || self.concludes(|concept| concept == Concept::NOTHING)
    }

    fn any_has(&self, flag: Flags) -> bool {
        self.with_flag(flag).next().is_some()
    }

    /// Whether one concept alone gives another that passes the test.
    fn concludes(&self, test: impl Fn(Concept) -> bool + Sync) -> bool {
        self.rules.items().any(|rule| match *rule {
            Rule::Told(result) | Rule::Part(result) | Rule::Implies(result) => test(result),
            _ => false,
        })
    }
}
