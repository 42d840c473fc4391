//! The order in which a search comes to its elements, and the rules to each.

use super::dependencies::DependencySet;
use super::entry::{Element, Standing};
use super::{Outcome, Search, Step, Stop};
use crate::program::Concept;

/// The elements that are looked at around one individual.
const NEARBY: usize = 64;
/// One with more edges waits for the next pass.
const HUB: usize = 512;

/// The possible subsumers that a search tries to avoid, in the order of their elements.
#[derive(Clone, Copy, Default)]
pub struct Suspects<'a> {
    pub all: &'a [(Element, Concept)],
    /// They are denied before any other choice. With this, once that has cost much work, all but the
    /// first wait for their elements' turn.
    pub may_wait: bool,
}

/// Where a search stands.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// How many possible subsumers have been decided.
    pub possible: usize,
    /// The element that the current pass over the model has come to, and the one at which it ends.
    cursor: Element,
    end: Element,
}

impl Search<'_> {
    /// Looks for a model. It lacks as many of the possible subsumers as it can, the earlier ones first.
    pub fn run(&mut self, possible: Suspects<'_>) -> Outcome {
        self.are_denials_late = false;
        if !self.may_choose {
            // What needs no choice is found first, so that it is known to be sure.
            let reserve = self.budget / 2;
            self.budget -= reserve;
            let outcome = self.complete(Suspects::default());
            self.budget += reserve;
            if let Err(Stop::Clash(dependencies)) = outcome {
                self.has_outgrown_base = !dependencies.is_sure();
                return if dependencies.is_sure() { Outcome::Refuted } else { Outcome::Unfinished };
            }
            self.may_choose = true;
        }
        let mut outcome = self.restart(possible);
        loop {
            outcome = match outcome {
                Ok(()) => return Outcome::Model(self.gap.take()),
                Err(Stop::Budget) => return Outcome::Unfinished,
                Err(Stop::Clash(dependencies)) if dependencies.is_sure() => {
                    return Outcome::Refuted;
                }
                Err(Stop::Clash(dependencies))
                    if possible.may_wait && self.is_costly_denial(dependencies) =>
                {
                    self.are_denials_late = true;
                    self.restart(possible)
                }
                Err(Stop::Clash(dependencies)) => {
                    self.backjump(dependencies).and_then(|_| self.complete(possible))
                }
            };
        }
    }

    /// Takes back all choices, and begins to make them anew.
    fn restart(&mut self, possible: Suspects<'_>) -> Result<(), Stop> {
        if let Some(first) = std::mem::take(&mut self.choices).into_iter().next() {
            self.undo(&first);
        }
        (self.gap, self.place) = (None, Place::default());
        for element in self.model.open().collect::<Vec<Element>>() {
            self.model.set_dirty(element, true);
        }
        self.model.stirred.clear();
        self.complete(possible)
    }

    /// Whether the clash goes back to an early denial, over many other choices.
    fn is_costly_denial(&self, clash: DependencySet) -> bool {
        let depth = self.dependency_sets.choices(clash).last().map_or(0, |depth| *depth as usize);
        !self.are_denials_late && depth <= self.denials && self.choices.len() > depth + NEARBY
    }

    /// Passes over the model until no rule applies. A pass takes in only so many new elements, since
    /// it may be an old one that blocks them all.
    fn complete(&mut self, possible: Suspects<'_>) -> Result<(), Stop> {
        self.propagate()?;
        let early =
            if self.are_denials_late { possible.all.len().min(1) } else { possible.all.len() };
        self.deny(&possible.all[..early], self.model.at(self.model.len()))?;
        if self.place.end == Element(0) {
            self.denials = self.choices.len();
        }
        let mut has_changed = self.place.cursor > Element(0);
        loop {
            if self.place.cursor == Element(0) {
                self.place.end = self.model.at(self.model.len() / 2 * 3 + 4);
            }
            while let Some(element) =
                self.model.next_open(self.place.cursor).filter(|next| *next < self.place.end)
            {
                self.place.cursor = element;
                self.deny(possible.all, element)?;
                has_changed |= self.visit(element)?;
                has_changed |= self.visit_nearby(element)?;
                self.place.cursor.0 += 1;
            }
            self.place.cursor = Element(0);
            if !std::mem::take(&mut has_changed) && !self.apply_keys()? {
                return self.check_swrl();
            }
            self.propagate()?;
        }
    }

    /// Follows up what the rules have done around an individual, so that a clash comes before the choices
    /// for other individuals, and does not undo those. Individuals that the pass has yet to come to wait
    /// with their own choices.
    fn visit_nearby(&mut self, individual: Element) -> Step {
        let (may_choose, mut has_changed, mut room) = (self.may_choose, false, NEARBY);
        if !may_choose || !self.model.is_root(individual) || !self.model.has_individuals() {
            return Ok(false);
        }
        while let Some(element) = self.model.stirred.pop_first() {
            let is_waiting = element > individual && self.model.is_root(element);
            if room == 0 || self.model[element].degree() > HUB {
                continue;
            }
            room -= 1;
            self.may_choose = !is_waiting;
            let outcome = self.visit(element);
            self.may_choose = may_choose;
            has_changed |= outcome?;
            if is_waiting {
                self.model.set_dirty(element, true);
            }
            self.model.stirred.remove(&element);
        }
        Ok(has_changed)
    }

    /// Applies the rules to one element for as long as any does, the cheap and the sure ones first.
    fn visit(&mut self, element: Element) -> Step {
        let mut has_changed = false;
        loop {
            self.spend(2)?;
            if !self.model.is_live(element) {
                return Ok(has_changed);
            }
            let standing = self.standing(element);
            if standing != self.model[element].standing {
                self.model[element].standing = standing;
            }
            if standing != Standing::Active || !self.model[element].is_dirty {
                return Ok(has_changed);
            }
            if !self.follow_twin(element)? && !self.apply_rules(element)? {
                self.model.set_dirty(element, false);
                return Ok(has_changed);
            }
            self.propagate()?;
            has_changed = true;
        }
    }

    fn apply_rules(&mut self, element: Element) -> Step {
        // Before the plan, which would take in all that is asserted of the individual.
        if self.identify(element, &self.new_nominals(element))? {
            return Ok(true);
        }
        self.with_plan(element, |search, plan| {
            let duties = &plan.duties;
            search.spend(8 + duties.demands.len() / 8 + duties.unions.len())?;
            if search.identify(element, &duties.nominals)? || search.link_to_known(element, plan)? {
                return Ok(true);
            }
            let openings = search.openings(element, plan);
            if search.hear_successors(element, &plan.duties, &openings) {
                return Ok(true);
            }
            plan.note_heard(&openings);
            Ok(search.keep_bounds(element, &plan.duties)?
                || search.decide_unions(element, &plan.duties)?
                || search.choose_values(element)?
                || search.expand(element, &plan.duties, &openings)?)
        })
    }
}
