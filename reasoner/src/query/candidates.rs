//! Narrows a query to the contexts where its expression can hold, by following links backwards.

use eland_owl::model::{Term, deeper};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use crate::classification::Knowledge;
use crate::index::{Concept, Flags, Meaning, Property, Rule, Shape, Table};

/// The saturation turned round. Contexts are given by their slot.
pub struct Reversed {
    /// The contexts that have each class, individual or existential.
    holders: Table<u32>,
    /// The concepts that link to each root.
    incoming: Table<(Property, Concept)>,
    has_loops: bool,
}

impl Reversed {
    pub fn new(Knowledge { index, saturation, .. }: &Knowledge) -> Reversed {
        let holdings = |roots: &[Concept]| {
            let all = roots.iter().flat_map(|root| {
                saturation
                    .subsumers(*root)
                    .iter()
                    .map(|subsumer| (*subsumer, saturation.slot(*root) as u32))
            });
            all.filter(|(subsumer, _)| {
                *subsumer != Concept::THING
                    && index.is(*subsumer, Flags::CLASS | Flags::NOMINAL | Flags::LINKS)
            })
            .collect()
        };
        let holders: Vec<Vec<(Concept, u32)>> =
            saturation.roots().par_chunks(4096).map(holdings).collect();
        let links = index.with_flag(Flags::LINKS).flat_map(|concept| {
            index.rules.get(concept).iter().filter_map(move |rule| {
                if let Rule::Link(role, root) = *rule {
                    Some((root, (role, concept)))
                } else {
                    None
                }
            })
        });
        Reversed {
            holders: Table::new(index.len(), &holders),
            incoming: Table::new(index.len(), &[links.collect()]),
            has_loops: index.with_flag(Flags::LOOPS).next().is_some(),
        }
    }

    /// The slots of all contexts where the expression holds, and of some others. `None` is all of them.
    pub fn candidates(&self, knowledge: &Knowledge, class: Term) -> Option<FixedBitSet> {
        let index = &knowledge.index;
        let of = |part: &Term| deeper(|| self.candidates(knowledge, *part));
        let mut set = FixedBitSet::with_capacity(knowledge.saturation.roots().len());
        match Meaning::of(&index.terms, class).shape {
            Shape::Class | Shape::Nominal if class != Term::THING => {
                set.extend(
                    index
                        .concept(class)
                        .iter()
                        .flat_map(|concept| self.holders.get(*concept))
                        .map(|slot| *slot as usize),
                );
            }
            Shape::And(parts) => {
                set = parts.iter().filter_map(of).reduce(|all, part| &all & &part)?
            }
            // A union that the ontology has can hold without any of its parts.
            Shape::Or(parts) if index.concept(class).is_none() => {
                parts.iter().try_for_each(|part| of(part).map(|part| set.union_with(&part)))?
            }
            Shape::Some { role, filler, .. }
                if !index.roles.chains.iter().any(|chain| chain.needs_links()) =>
            {
                self.add_predecessors(
                    knowledge,
                    index.roles.property(role),
                    &of(&filler)?,
                    &mut set,
                )?;
            }
            _ => return None,
        }
        Some(set)
    }

    fn add_predecessors(
        &self,
        knowledge: &Knowledge,
        role: Property,
        ends: &FixedBitSet,
        set: &mut FixedBitSet,
    ) -> Option<()> {
        let (roles, roots) = (&knowledge.index.roles, knowledge.saturation.roots());
        let labels: Vec<Property> =
            roles.automaton(role).edges.iter().map(|(_, label, _)| *label).collect();
        if labels.iter().any(|label| roles.is_universal(*label)) {
            return None;
        }
        if self.has_loops {
            set.union_with(ends);
        }
        let (mut todo, repeats): (Vec<usize>, bool) =
            (ends.ones().collect(), !roles.is_simple(role));
        while let Some(end) = todo.pop() {
            for (_, concept) in
                self.incoming.get(roots[end]).iter().filter(|(link, _)| {
                    labels.iter().copied().any(roles.hierarchy.is_super_of(*link))
                })
            {
                todo.extend(
                    self.holders
                        .get(*concept)
                        .iter()
                        .map(|slot| *slot as usize)
                        .filter(|slot| !set.put(*slot) && repeats),
                );
            }
        }
        Some(())
    }
}
