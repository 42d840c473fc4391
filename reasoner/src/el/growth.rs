//! The saturation of a grown program: a scenario that is then kept. Work starts at the new roots and
//! at the contexts that hold a concept with new rules, and goes only as far as there is news.
//!
//! An old context needs no news from the classes that it is under, since it holds whatever changed
//! those. What its successors tell it comes in waves, each of which finds its holders at once.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::monitor::Monitor;
use rustc_hash::FxHashMap;

use super::calculus;
use super::origin::Origin;
use super::saturation::Saturation;
use super::scenario::{Audience, Scenario};
use crate::limits::max_changed_contexts;
use crate::program::{
    Concept, Flags, Growth, Join, Program, Propagation, Property, Rule, Rulebook,
};

/// What an old context has to do because it holds some concept.
#[derive(Clone, Copy)]
enum Errand {
    /// The concept has new rules.
    Reopen,
    /// A new range under this guard meets its values.
    Meet(Concept),
    Join(Join),
    Propagate(Propagation),
    /// The concept's link gives this.
    Conclude(Concept),
}

struct Grower<'a> {
    scenario: Scenario<'a>,
    /// Those of the next wave.
    errands: FxHashMap<Concept, Vec<Errand>>,
    /// How many subsumers of a changed context its old predecessors have heard of.
    heard: FxHashMap<Concept, usize>,
}

impl Saturation {
    /// Returns the roots whose contexts are new or have changed too.
    pub fn grown(
        &self,
        program: &Program,
        growth: &Growth,
        monitor: &Monitor,
    ) -> Result<(Saturation, Vec<Concept>)> {
        let mut scenario = Scenario::new(program, self);
        scenario.changes.audience = Audience::New;
        let mut grower = Grower { scenario, errands: <_>::default(), heard: <_>::default() };
        grower.start(growth);
        loop {
            grower.run_errands();
            grower.scenario.apply_local_rules(|| !monitor.cancellation.is_cancelled());
            monitor.check()?;
            grower.tell_of_news();
            if grower.errands.is_empty() && grower.scenario.changes.is_quiet() {
                return Ok(self.with_changes(grower.scenario, growth));
            }
        }
    }

    fn with_changes(&self, scenario: Scenario<'_>, growth: &Growth) -> (Saturation, Vec<Concept>) {
        let (program, mut new, mut changed) = (scenario.program, self.clone(), Vec::new());
        new.counters.add(&scenario.counters);
        (new.edits.is_edited, new.edits.roots) = (true, Arc::default());
        for root in &growth.roots {
            new.edits.slots.insert(*root, new.len());
        }
        for &(concept, role, target) in &growth.links {
            new.edits.incoming.extend(target, [(role, concept)]);
        }
        let mut holders: FxHashMap<Concept, Vec<Concept>> = FxHashMap::default();
        for (root, context) in scenario.changes.contexts {
            let Some(news) = context
                .subsumers
                .get(self.unconditional(root).len()..)
                .filter(|news| !news.is_empty())
            else {
                continue;
            };
            for concept in news.iter().filter(|concept| program.is_in_use(**concept)) {
                holders.entry(*concept).or_default().push(root);
            }
            let is_inhabited = root == Concept::THING || program.is(root, Flags::NOMINAL);
            new.consistent &= !(is_inhabited && news.contains(&Concept::NOTHING));
            new.edits.subsumers.insert(root, context.subsumers);
            changed.push(root);
        }
        holders.into_iter().for_each(|(concept, roots)| new.edits.holders.extend(concept, roots));
        (new, changed)
    }

    /// Whether so much lies over the original that a new saturation would be quicker to read.
    pub fn is_overgrown(&self) -> bool {
        self.edits.subsumers.len() > max_changed_contexts(self.roots.len())
    }
}

impl Grower<'_> {
    fn add(&mut self, concept: Concept, errand: Errand) {
        self.errands.entry(concept).or_default().push(errand);
    }

    fn start(&mut self, growth: &Growth) {
        growth.roots.iter().for_each(|root| self.scenario.start(*root));
        let news = growth.rules.iter().filter(|rule| self.is_news(**rule));
        let mut reopened: Vec<Concept> = news.map(|(concept, _)| *concept).collect();
        reopened.sort_unstable();
        reopened.dedup();
        reopened.into_iter().for_each(|concept| self.add(concept, Errand::Reopen));
        growth.met.iter().for_each(|(guard, concept)| self.add(*concept, Errand::Meet(*guard)));
        growth.joins.iter().for_each(|(concept, join)| self.add(*concept, Errand::Join(*join)));
        for (filler, propagation) in &growth.propagations {
            self.add(*filler, Errand::Propagate(*propagation));
        }
    }

    /// Whether a new rule of an old concept can give anything to those that hold it.
    fn is_news(&self, (concept, rule): (Concept, Rule)) -> bool {
        let program = self.scenario.program;
        match rule {
            Rule::Told(sup) | Rule::Implies(sup) => !self.scenario.has(concept, sup),
            // They have composed it, and so have its parts.
            Rule::Part(_) => false,
            Rule::Link(role, _) => {
                program.is(concept, Flags::NOMINAL) || program.roles.is_loose(role)
            }
            _ => true,
        }
    }

    fn run_errands(&mut self) {
        let (errands, program) = (std::mem::take(&mut self.errands), self.scenario.program);
        let concepts: Vec<Concept> = errands.keys().copied().collect();
        for (concept, root) in self.scenario.base().holders_of(program, &concepts) {
            for errand in &errands[&concept] {
                let has = |other: Concept| self.scenario.has(root, other);
                match *errand {
                    Errand::Meet(guard) if !has(guard) => {}
                    Errand::Reopen | Errand::Meet(_) => {
                        self.scenario.tell(root, concept, Origin::Reopened)
                    }
                    Errand::Join(join) => {
                        let result = calculus::conjoin(self.scenario.book(), join, has);
                        result.into_iter().for_each(|result| self.conclude(root, result));
                    }
                    Errand::Propagate(Propagation { role, result }) => {
                        self.tell_predecessors(root, |link| {
                            Vec::from_iter(
                                program.roles.hierarchy.is_sub(link, role).then_some(result),
                            )
                        })
                    }
                    Errand::Conclude(result) => self.conclude(root, result),
                }
            }
        }
    }

    /// A context is woken only for what it lacks.
    fn conclude(&mut self, root: Concept, result: Concept) {
        if !self.scenario.has(root, result) {
            self.scenario.tell(root, result, Origin::Composed);
        }
    }

    fn tell_of_news(&mut self) {
        let (program, base) = (self.scenario.program, self.scenario.base());
        for root in self.scenario.take_grown() {
            let (all, old) = (self.scenario.subsumers(root), base.unconditional(root).len());
            let mut news = all[self.heard.insert(root, all.len()).unwrap_or(old)..].to_vec();
            news.retain(|new| *new == Concept::NOTHING || program.is(*new, Flags::PROPAGATES));
            if old > 0 && !news.is_empty() {
                self.tell_predecessors(root, |role| {
                    let mut conclusions = Vec::new();
                    calculus::propagate(Rulebook::new(program), role, &news, |result| {
                        conclusions.push(result)
                    });
                    conclusions
                });
            }
        }
    }

    /// `conclusions` says what an old predecessor learns over a link by some property.
    fn tell_predecessors(&mut self, root: Concept, conclusions: impl Fn(Property) -> Vec<Concept>) {
        let (program, base) = (self.scenario.program, self.scenario.base());
        let mut links: Vec<(Property, Concept)> = base.incoming(program, root).collect();
        links.sort_unstable();
        for alike in links.chunk_by(|one, other| one.0 == other.0) {
            for result in conclusions(alike[0].0) {
                alike.iter().for_each(|(_, concept)| self.add(*concept, Errand::Conclude(result)));
            }
        }
        for role in Rulebook::new(program).loops(base.unconditional(root)) {
            conclusions(role).into_iter().for_each(|result| self.conclude(root, result));
        }
    }
}
