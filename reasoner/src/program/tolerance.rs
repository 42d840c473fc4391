//! A program that derives no contradiction.

use super::{Concept, Program, Rule};

impl Program {
    /// Makes each rule that gives owl:Nothing give owl:Thing, which only weakens it.
    pub fn without_nothing(mut self) -> Program {
        let rules = self.rules.items_mut().iter_mut().filter_map(|rule| match rule {
            Rule::Told(concept)
            | Rule::Part(concept)
            | Rule::Implies(concept)
            | Rule::Link(_, concept) => Some(concept),
            _ => None,
        });
        let results = rules
            .chain(self.joins.items_mut().iter_mut().map(|join| &mut join.result))
            .chain(
                self.propagations.items_mut().iter_mut().map(|propagation| &mut propagation.result),
            )
            .chain(self.loops.iter_mut().map(|(_, result)| result));
        for result in results.filter(|result| **result == Concept::NOTHING) {
            *result = Concept::THING;
        }
        Program { is_tolerant: true, ..self }
    }
}
