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
        let labels: FxHashSet<Property> = self
            .layer
            .tables()
            .propagations
            .items()
            .par_iter()
            .with_min_len(4096)
            .fold(FxHashSet::default, with_role)
            .flatten_iter()
            .collect();
        self.layer.has_universal = labels.iter().any(|role| self.roles.is_universal(*role));
        self.has_unknown_values = self.gaps.iter().any(Gap::is_of_values);
        self.is_global = self.layer.has_universal
            || !self.keys.is_empty()
            || self.roles.has_composed_chains
            || self.can_teach_individuals();
        self.can_clash = self.gives_nothing();
        self.heard = labels.into();
    }

    /// Whether an individual can learn anything other than from its own successors.
    fn can_teach_individuals(&self) -> bool {
        self.any_has(Flags::NOMINAL)
            && (!self.loops.is_empty()
                || self
                    .layer
                    .all_rules()
                    .filter_map(concluded)
                    .any(|concept| self.is(concept, Flags::NOMINAL)))
    }

    fn gives_nothing(&self) -> bool {
        let tables = self.layer.tables();
        let is_empty_link = |rule: &Rule| matches!(rule, Rule::Link(_, Concept::NOTHING));
        let loops = self.loops.par_iter().map(|(_, result)| *result);
        let joins = tables.joins.items().par_iter().with_min_len(4096).map(|join| join.result);
        let propagations =
            tables.propagations.items().par_iter().with_min_len(4096).map(|item| item.result);
        self.data.can_clash()
            || loops.chain(joins).chain(propagations).any(|result| result == Concept::NOTHING)
            || self
                .layer
                .all_rules()
                .any(|rule| is_empty_link(rule) || concluded(rule) == Some(Concept::NOTHING))
    }
}

/// What one concept alone gives by this rule.
fn concluded(rule: &Rule) -> Option<Concept> {
    match *rule {
        Rule::Told(result) | Rule::Part(result) | Rule::Implies(result) => Some(result),
        _ => None,
    }
}
