//! The EL rules, one function each. `C` is the root of a context, and `C ⊑ D` a subsumer.
//!
//! They know nothing of when they run, or of where their conclusions go.

use super::context::Origin;
use super::rulebook::Rulebook;
use super::values::Values;
use crate::index::{Concept, Flags, Join, Property, Rule};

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
            (_, Origin::Inherited) | (Rule::Part(_), Origin::Composed) => continue,
            (Rule::Told(sup) | Rule::Part(sup), _) => Conclusion::Subsumer(sup, Origin::Told),
            // The narrower value that composed this restriction has implied all that it would.
            (Rule::Implies(_), Origin::Composed) if book.is(subsumer, Flags::DATA) => continue,
            (Rule::Implies(sup), _) => Conclusion::Subsumer(sup, Origin::Composed),
            (Rule::Link(role, _), Origin::Composed) if !book.index.roles.is_loose(role) => continue,
            (Rule::Link(role, target), _) => Conclusion::Link(role, target),
            _ => continue,
        });
    }
}

/// C ⊑ ∃r.Self, r ⊑ s, ∃s.Self negative ⟹ C ⊑ ∃s.Self
pub fn compose_loop(book: Rulebook<'_>, role: Property, mut conclude: impl FnMut(Concept)) {
    let is_super = book.index.roles.hierarchy.is_super_of(role);
    for &(sup, looped) in &book.index.loops {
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
    let hierarchy = &book.index.roles.hierarchy;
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
    if !has(join.partner) {
        return None;
    }
    let conjuncts = if has(join.result) { &[] } else { book.conjuncts(join.result) };
    conjuncts.iter().all(|own| has(Concept::from(*own))).then_some(join.result)
}

/// C ⊑ ∃p.r₊, r₊ ⊆ r₋, ∃p.r₋ negative ⟹ C ⊑ ∃p.r₋
/// C ⊑ ∃p.r₊, r₊ = ∅ ⟹ C ⊑ ⊥
///
/// Here r₊ is narrowed by the rest of the context. Where nothing can narrow it, the index has
/// already turned both rules into `Rule::Implies`.
pub fn combine_values(book: Rulebook<'_>, subsumers: &[Concept]) -> Vec<Concept> {
    let mut conclusions = Vec::new();
    if subsumers.iter().any(|concept| book.is(*concept, Flags::ENTANGLED)) {
        Values::of(book, subsumers).conclude(&book.index.data, |own| conclusions.push(own));
        conclusions.retain(|own| *own != Concept::NOTHING || !book.index.is_tolerant);
    }
    conclusions
}
