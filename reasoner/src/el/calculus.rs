//! The EL rules, one function each. `C` is the root of a context, and `C ⊑ D` a subsumer.
//!
//! They know nothing of when they run, or of where their conclusions go.

use super::origin::Origin;
use super::slots::Values;
use crate::program::{Concept, Flags, Join, Property, Rule, Rulebook};

/// What one subsumer gives by itself.
#[derive(Clone, Copy, Debug)]
pub enum Conclusion {
    Subsumer(Concept, Origin),
    /// `C →r D`
    Link(Property, Concept),
    /// `C →r C`, where each member of C is its own successor.
    Loop(Property),
}

/// C ⊑ D, D ⊑ E told ⟹ C ⊑ E
/// C ⊑ D₁ ⊓ … ⊓ Dₙ ⟹ C ⊑ Dᵢ
/// C ⊑ ∃r.D ⟹ C →r D
/// C ⊑ ∃r.Self ⟹ C →r C
#[inline]
pub fn unfold(
    book: Rulebook<'_>,
    subsumer: Concept,
    origin: Origin,
    mut conclude: impl FnMut(Conclusion),
) {
    for rule in book.rules(subsumer) {
        conclude(match (*rule, origin) {
            (Rule::Loop(role), _) => Conclusion::Loop(role),
            // So that the subsumers are the same whichever way a conjunction came first.
            (Rule::Part(range), Origin::Composed) if book.is_data_restriction(range) => {
                Conclusion::Subsumer(range, Origin::Composed)
            }
            (_, Origin::Inherited) | (Rule::Part(_), Origin::Composed) => continue,
            (Rule::Told(sup) | Rule::Part(sup), _) => Conclusion::Subsumer(sup, Origin::Told),
            (Rule::Implies(sup), _) => Conclusion::Subsumer(sup, Origin::Composed),
            (Rule::Link(role, _), Origin::Composed) if !book.program.roles.is_loose(role) => {
                continue;
            }
            (Rule::Link(role, target), _) => Conclusion::Link(role, target),
            _ => continue,
        });
    }
}

/// C ⊑ ∃r.Self, r ⊑ s, ∃s.Self negative ⟹ C ⊑ ∃s.Self
pub fn compose_loop(book: Rulebook<'_>, role: Property, mut conclude: impl FnMut(Concept)) {
    let is_super = book.program.roles.hierarchy.is_super_of(role);
    for &(sup, looped) in &book.program.loops {
        if is_super(sup) {
            conclude(looped);
        }
    }
}

/// C →r D, D ⊑ E, r ⊑ s, ∃s.E negative ⟹ C ⊑ ∃s.E
/// C →r D, D ⊑ ⊥ ⟹ C ⊑ ⊥
pub fn propagate(
    book: Rulebook<'_>,
    role: Property,
    subsumers: &[Concept],
    mut conclude: impl FnMut(Concept),
) {
    let hierarchy = &book.program.roles.hierarchy;
    let is_super = hierarchy.is_super_of(role);
    for &subsumer in subsumers {
        if subsumer == Concept::NOTHING {
            conclude(Concept::NOTHING);
        } else if book.is(subsumer, Flags::PROPAGATES) {
            book.propagations(subsumer).over(hierarchy, role, &is_super, &mut conclude);
        }
    }
}

/// C ⊑ D₁, …, C ⊑ Dₙ, D₁ ⊓ … ⊓ Dₙ negative ⟹ C ⊑ D₁ ⊓ … ⊓ Dₙ
///
/// C has the concept that stores the join. Returns the conjunction if C has the others too.
#[inline]
pub fn conjoin(book: Rulebook<'_>, join: Join, has: impl Fn(Concept) -> bool) -> Option<Concept> {
    let has_partners = join.partners.iter().fold(true, |all, partner| all & has(*partner));
    let has_rest = book.conjuncts(join.result).iter().all(|conjunct| has(*conjunct));
    (has_partners & has_rest).then_some(join.result)
}

/// C ⊑ G, C ⊑ ∃p.r₊, r₊ ⊆ r₋, G ⊓ ∃p.r₋ negative ⟹ C ⊑ G ⊓ ∃p.r₋
/// C ⊑ ∃p.r₊, r₊ = ∅ ⟹ C ⊑ ⊥
///
/// Here r₊ is narrowed by the rest of the context, and G is one of its guards.
pub fn answer_ranges(
    book: Rulebook<'_>,
    values: &Values<'_>,
    guard: Concept,
    mut conclude: impl FnMut(Concept),
) {
    let data = &book.program.data;
    if guard == Concept::THING {
        if values.is_impossible(data) && !book.program.is_tolerant {
            return conclude(Concept::NOTHING);
        }
        for property in &data.asked_universally {
            let allowed = values.allowed(data, *property);
            data.universals
                .visit_containing(property, &allowed, |_, universal| conclude(*universal));
        }
    }
    let Some(shelf) = data.shelves.of(guard) else { return };
    for slot in &values.slots {
        let is_filed = |property: &Property| shelf.ranges(property).next().is_some();
        for property in slot.supers(data).filter(is_filed).filter(|_| !slot.is_empty()) {
            data.shelves.look_up((guard, shelf), property, &slot.range, |negative| {
                if negative.count <= slot.count {
                    conclude(negative.result);
                }
            });
        }
    }
}
