//! The invariant of a finished saturation, checked in debug builds: no local rule still applies.

use rustc_hash::FxHashSet;

use super::calculus::{conjoin, propagate};
use super::saturation::Saturation;
use crate::program::{Concept, Program, Rule, Rulebook};

/// Larger saturations would make debug builds crawl.
const MAX_CONTEXTS: usize = 2000;

pub fn is_closed(program: &Program, saturation: &Saturation) -> bool {
    let book = Rulebook::new(program);
    let subsumers = |root: Concept| saturation.unconditional(root);
    saturation.roots().iter().take(MAX_CONTEXTS).all(|&root| {
        let concepts: FxHashSet<Concept> = subsumers(root).iter().copied().collect();
        let mut due = vec![root, Concept::THING];
        for &concept in &concepts {
            for rule in program.rules(concept) {
                match *rule {
                    Rule::Told(sup) | Rule::Part(sup) | Rule::Implies(sup) => due.push(sup),
                    // What a composed chain gives is added later, by the global rules.
                    Rule::Link(role, target) if !program.is_global => {
                        // A link that a chain implies is not followed, and the path that implies it
                        // may leave an automaton in a wider state than the link would.
                        let is_due = |concept: &Concept| {
                            program.roles.is_simple(role) || !program.is_helper(*concept)
                        };
                        propagate(book, role, subsumers(target), |concept| {
                            due.extend(Some(concept).filter(is_due))
                        })
                    }
                    Rule::Loop(role) => {
                        propagate(book, role, subsumers(root), |result| due.push(result))
                    }
                    _ => {}
                }
            }
            let joins = program.layer.joins(concept).iter();
            due.extend(
                joins.filter_map(|join| conjoin(book, *join, |part| concepts.contains(&part))),
            );
        }
        concepts.contains(&Concept::NOTHING) || due.iter().all(|concept| concepts.contains(concept))
    })
}
