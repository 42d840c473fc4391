//! Choices between concepts.

use super::dependencies::DependencySet;
use super::entry::{Element, Literal};
use super::{Search, Side, Step, Stop};
use crate::dl::duties::{Duties, cases, count};
use crate::dl::theory::{Theory, Traits};
use crate::program::{Concept, Flags};

impl Search<'_> {
    /// Supposes of the possible subsumers, up to those of `last`, that they are false. If that clashes whatever else is chosen, it is sure.
    pub(super) fn deny(
        &mut self,
        possible: &[(Element, Concept)],
        last: Element,
    ) -> Result<(), Stop> {
        while let Some(&(root, concept)) =
            possible.get(self.place.possible).filter(|(root, _)| *root <= last)
        {
            self.place.possible += 1;
            let element = self.model.representative(root);
            if !self.model[element].has(concept) && self.model[element].denial(concept).is_none() {
                self.rather_not(element, concept)?;
            }
        }
        Ok(())
    }

    pub(super) fn rather_not(&mut self, element: Element, concept: Concept) -> Step {
        self.choose(
            Side::Add(element, Literal::Lacks(concept)),
            Side::Add(element, Literal::Has(concept)),
        )
    }

    /// x : A₁ ⊔ … ⊔ Aₙ, and x lacks all but Aᵢ ⟹ x : Aᵢ
    /// x : A₁ ⊔ … ⊔ Aₙ, and none holds ⟹ x : Aᵢ, or else x lacks Aᵢ
    pub(super) fn decide_unions(&mut self, element: Element, duties: &Duties) -> Step {
        let mut has_changed = false;
        for may_choose in [false, self.may_choose] {
            for union in &duties.unions {
                has_changed |= self.decide(element, *union, may_choose)?;
            }
        }
        Ok(has_changed)
    }

    fn decide(&mut self, element: Element, union: Concept, may_choose: bool) -> Step {
        let (theory, entry) = (self.theory, &self.model[element]);
        if cases(theory, union).any(|case| entry.has(case)) {
            return Ok(false);
        }
        let open: Vec<Concept> =
            cases(theory, union).filter(|case| entry.denial(*case).is_none()).collect();
        let failures =
            |case: Concept| self.hints.failures.get(&(case, self.model.is_root(element)));
        let order = |&case: &Concept| {
            (branches(theory, case), failures(case), cost(theory, case), theory.rank(case))
        };
        let first = open.iter().copied().min_by_key(order);
        self.budget = self.budget.saturating_sub(open.len() as u64 / 4);
        if let (Some(first), 2..) = (first, open.len()) {
            let [has, lacks] =
                [Literal::Has, Literal::Lacks].map(|side| Side::Add(element, side(first)));
            return Ok(may_choose && self.choose(has, lacks)?);
        }
        let denials = cases(theory, union).filter_map(|case| entry.denial(case));
        let dependencies: DependencySet =
            self.dependency_sets.union_of(denials.chain(entry.dependencies(union)));
        self.add(element, Literal::Has(first.unwrap_or(Concept::NOTHING)), dependencies);
        self.propagate().map(|()| true)
    }
}

/// A case that needs several successors comes last, however often the others have clashed elsewhere.
fn branches(theory: Theory<'_>, case: Concept) -> bool {
    theory.book.is(case, Flags::LINKS) && count(theory, case) > 1
}

/// A case with few consequences leaves few possible subsumers, and needs few successors.
fn cost(theory: Theory<'_>, case: Concept) -> (bool, bool, usize) {
    let is_read =
        Flags::CONSEQUENCES | Flags::JOINS | Flags::PARTNER | Flags::GUARD | Flags::NOMINAL;
    let is_existential = theory.traits(case).contains(Traits::EXISTENTIAL);
    (theory.book.is(case, is_read), is_existential, theory.base(case).len())
}
