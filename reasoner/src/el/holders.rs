//! The saturation turned round: which contexts hold a concept, and which concepts link to a root.

use std::sync::{Arc, OnceLock};

use eland_owl::model::{Additions, lazily};
use rayon::prelude::*;

use super::Saturation;
use super::context::Listener;
use crate::program::{Concept, Flags, Program, Property, Rule, Rulebook, Table};

#[derive(Clone, Default)]
pub struct Reversed {
    /// Of the saturation that was made at once. It is built when first needed, for all that grow from it.
    original: Arc<OnceLock<Original>>,
    pub(super) holders: Additions<Concept, Concept>,
    pub(super) incoming: Additions<Concept, (Property, Concept)>,
}

struct Original {
    holders: Table<Concept>,
    incoming: Table<(Property, Concept)>,
}

fn is_original(program: &Program, concept: Concept) -> bool {
    program.numbering().term(concept).is_some()
}

impl Saturation {
    fn original(&self, program: &Program) -> &Original {
        lazily(&self.reversed.original, || {
            let holdings = |roots: &[Concept]| {
                let mut holdings = Vec::new();
                for root in roots {
                    let context = &self.contexts[self.roots.slot(*root)];
                    let all = self.refined.get(root).unwrap_or(&context.subsumers).iter();
                    let held = all.filter(|concept| {
                        **concept != Concept::THING && is_original(program, **concept)
                    });
                    holdings.extend(held.map(|subsumer| (*subsumer, *root)));
                }
                holdings
            };
            let holdings: Vec<_> = self.roots.concepts.par_chunks(4096).map(holdings).collect();
            let mut links = Vec::new();
            for concept in program.with_flag(Flags::LINKS) {
                for rule in program.layer.tables().rules.get(concept) {
                    if let Rule::Link(role, root) = *rule {
                        links.push((root, (role, concept)));
                    }
                }
            }
            Original {
                holders: Table::new(program.len(), holdings),
                incoming: Table::new(program.len(), vec![links]),
            }
        })
    }

    /// The roots whose context holds a class, an individual or an expression.
    pub fn holders<'a>(
        &'a self,
        program: &'a Program,
        concept: Concept,
    ) -> impl Iterator<Item = Concept> {
        let original = match concept {
            Concept::THING => &self.roots.concepts,
            _ if is_original(program, concept) => self.original(program).holders.get(concept),
            _ => &[][..],
        };
        original.iter().copied().chain(self.reversed.holders.get(concept))
    }

    /// The concepts that link to a root, each with its property.
    pub fn incoming<'a>(
        &'a self,
        program: &'a Program,
        root: Concept,
    ) -> impl Iterator<Item = (Property, Concept)> {
        let is_original = self.roots.slot(root) < self.roots.concepts.len();
        let original = if is_original { self.original(program).incoming.get(root) } else { &[] };
        original.iter().copied().chain(self.reversed.incoming.get(root))
    }

    /// The contexts that depend on one. A grown saturation does not record them, but can tell.
    pub(super) fn listeners(&self, program: &Program, root: Concept) -> Vec<Listener> {
        let Some(context) = self.context(root) else { return Vec::new() };
        if self.grown.contexts.is_empty() {
            return context.listeners.clone();
        }
        let is_inherited = program.is(root, Flags::CLASS | Flags::NOMINAL);
        let heirs = is_inherited.then(|| self.holders(program, root)).into_iter().flatten();
        let mut all: Vec<Listener> =
            heirs.map(|source| Listener { via: Listener::INHERITS, source }).collect();
        for (via, concept) in self.incoming(program, root) {
            all.extend(self.holders(program, concept).map(|source| Listener { via, source }));
        }
        all.extend(
            Rulebook::new(program)
                .loops(&context.subsumers)
                .map(|via| Listener { via, source: root }),
        );
        all
    }
}
