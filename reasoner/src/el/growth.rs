//! The saturation of a grown program, laid over the one from before. Work starts at the new roots and
//! at the contexts that hold a concept with new rules, and goes only as far as there is news.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use eland_owl::error::Result;
use eland_owl::model::Overlay;
use eland_owl::monitor::Monitor;
use rustc_hash::FxHashMap;

use super::closure::{Closure, Contexts};
use super::context::{Context, Listener};
use super::origin::Origin;
use super::{Saturation, calculus};
use crate::limits::max_changed_contexts;
use crate::program::{
    Concept, Flags, Growth, Join, Program, Propagation, Property, Rule, Rulebook,
};

#[derive(Clone, Default)]
pub struct Grown {
    pub contexts: Overlay<Concept, Context>,
    /// Those of the roots that came later.
    pub slots: Overlay<Concept, usize>,
    /// All roots by slot, for the few that ask.
    pub roots: Arc<OnceLock<Vec<Concept>>>,
}

#[derive(Default)]
struct Inbox {
    conclusions: Vec<(Concept, Origin)>,
    /// Subsumers that have more to give than when they came.
    reopened: Vec<Concept>,
}

struct Grower<'a> {
    program: &'a Program,
    old: &'a Saturation,
    /// All subsumers of each context that has changed.
    contexts: FxHashMap<Concept, Vec<Concept>>,
    /// What `Saturation::holders` and `Saturation::incoming` lack.
    holders: FxHashMap<Concept, Vec<Concept>>,
    incoming: FxHashMap<Concept, Vec<(Property, Concept)>>,
    inboxes: FxHashMap<Concept, Inbox>,
    queue: VecDeque<Concept>,
}

impl Saturation {
    /// Returns the roots whose contexts are new or have changed too.
    pub fn grown(
        &self,
        program: &Program,
        growth: &Growth,
        monitor: &Monitor,
    ) -> Result<(Saturation, Vec<Concept>)> {
        let (contexts, holders, incoming, inboxes, queue) = Default::default();
        let mut grower = Grower { program, old: self, contexts, holders, incoming, inboxes, queue };
        grower.start(growth);
        let mut closure = Closure::default();
        while let Some(root) = grower.queue.pop_front() {
            monitor.check()?;
            grower.resume(root, &mut closure);
        }

        let mut new = self.clone();
        new.counters.add(&closure.counters);
        new.grown.roots = Arc::default();
        for root in &growth.roots {
            new.grown.slots.insert(*root, new.len());
        }
        for (concept, roots) in grower.holders {
            new.reversed.holders.extend(concept, roots);
        }
        for (root, links) in grower.incoming {
            new.reversed.incoming.extend(root, links);
        }
        let changed: Vec<Concept> = grower.contexts.keys().copied().collect();
        for (root, subsumers) in grower.contexts {
            let is_inhabited = root == Concept::THING || program.is(root, Flags::NOMINAL);
            new.consistent &= !(is_inhabited && subsumers.contains(&Concept::NOTHING));
            new.grown.contexts.insert(root, Context { subsumers, listeners: Vec::new() });
        }
        // The recorded listeners miss the new rules, whether or not those have changed a context.
        if new.grown.contexts.is_empty() {
            let subsumers = self.unconditional(Concept::THING).to_vec();
            new.grown.contexts.insert(Concept::THING, Context { subsumers, listeners: Vec::new() });
        }
        Ok((new, changed))
    }

    /// The roots for which a new range is live and meets a value, each with that value's concept.
    pub fn meeting(&self, program: &Program, growth: &Growth) -> Vec<(Concept, Concept)> {
        let of_pair = |&(guard, concept): &(Concept, Concept)| {
            let roots = self.holders(program, concept);
            let guarded = roots.filter(move |root| self.unconditional(*root).contains(&guard));
            guarded.map(move |root| (root, concept))
        };
        growth.met.iter().flat_map(of_pair).collect()
    }

    /// Whether so much lies over the original that a new saturation would be quicker to read.
    pub fn is_overgrown(&self) -> bool {
        self.grown.contexts.len() > max_changed_contexts(self.roots.concepts.len())
    }
}

impl Contexts for Grower<'_> {
    fn listen(&mut self, target: Concept, _: Listener, read: impl FnOnce(&[Concept])) {
        read(self.subsumers(target));
    }
}

impl Grower<'_> {
    fn subsumers(&self, root: Concept) -> &[Concept] {
        self.contexts.get(&root).map_or_else(|| self.old.unconditional(root), Vec::as_slice)
    }

    fn holders(&self, concept: Concept) -> Vec<Concept> {
        let new = self.holders.get(&concept).into_iter().flatten().copied();
        self.old.holders(self.program, concept).chain(new).collect()
    }

    fn inbox(&mut self, root: Concept) -> &mut Inbox {
        self.inboxes.entry(root).or_insert_with(|| {
            self.queue.push_back(root);
            Inbox::default()
        })
    }

    /// A context is woken only for what it lacks.
    fn send(&mut self, root: Concept, conclusions: &[Concept], origin: Origin) {
        if conclusions.len() > 4
            || conclusions.iter().any(|conclusion| !self.subsumers(root).contains(conclusion))
        {
            self.inbox(root)
                .conclusions
                .extend(conclusions.iter().map(|conclusion| (*conclusion, origin)));
        }
    }

    fn start(&mut self, growth: &Growth) {
        for &(concept, role, target) in &growth.links {
            self.incoming.entry(target).or_default().push((role, concept));
        }
        for root in growth.roots.iter() {
            self.inbox(*root);
        }
        let news = growth.rules.iter().filter(|rule| self.is_news(**rule));
        let mut reopened: Vec<Concept> = news.map(|(concept, _)| *concept).collect();
        reopened.sort_unstable();
        reopened.dedup();
        // Old contexts read what owl:Thing has gained only once, so it is woken before any of them.
        for concept in reopened {
            for root in self.holders(concept) {
                self.inbox(root).reopened.push(concept);
            }
        }
        for (root, concept) in self.old.meeting(self.program, growth) {
            self.inbox(root).reopened.push(concept);
        }
        growth.joins.iter().for_each(|(concept, join)| self.join(*concept, *join));
        for (filler, propagation) in growth.propagations.iter() {
            self.propagate(*filler, *propagation);
        }
    }

    /// Whether a new rule of an old concept can give anything to those that hold it.
    fn is_news(&self, (concept, rule): (Concept, Rule)) -> bool {
        match rule {
            Rule::Told(sup) | Rule::Implies(sup) => !self.subsumers(concept).contains(&sup),
            // They have composed it, and so have its parts.
            Rule::Part(_) => false,
            Rule::Link(role, _) => {
                self.program.is(concept, Flags::NOMINAL) || self.program.roles.is_loose(role)
            }
            _ => true,
        }
    }

    fn join(&mut self, concept: Concept, join: Join) {
        let book = Rulebook::new(self.program);
        for root in self.holders(concept) {
            if let Some(result) =
                calculus::conjoin(book, join, |part| self.subsumers(root).contains(&part))
            {
                self.send(root, &[result], Origin::Composed);
            }
        }
    }

    fn propagate(&mut self, filler: Concept, Propagation { role, result }: Propagation) {
        let hierarchy = &self.program.roles.hierarchy;
        for root in self.holders(filler) {
            self.tell_predecessors(root, |link| {
                Vec::from_iter(hierarchy.is_sub(link, role).then_some(result))
            });
        }
    }

    /// `conclusions` says what a predecessor learns over a link by some property.
    fn tell_predecessors(&mut self, root: Concept, conclusions: impl Fn(Property) -> Vec<Concept>) {
        let new = self.incoming.get(&root).into_iter().flatten().copied();
        let mut links: Vec<(Property, Concept)> =
            self.old.incoming(self.program, root).chain(new).collect();
        links.sort_unstable();
        for alike in links.chunk_by(|one, other| one.0 == other.0) {
            let conclusions = conclusions(alike[0].0);
            for (_, concept) in alike.iter().filter(|_| !conclusions.is_empty()) {
                for holder in self.holders(*concept) {
                    self.send(holder, &conclusions, Origin::Composed);
                }
            }
        }
        let loops: Vec<Property> =
            Rulebook::new(self.program).loops(self.subsumers(root)).collect();
        for role in loops {
            self.send(root, &conclusions(role), Origin::Composed);
        }
    }

    fn resume(&mut self, root: Concept, closure: &mut Closure) {
        let (program, book) = (self.program, Rulebook::new(self.program));
        let Inbox { conclusions, reopened } = self.inboxes.remove(&root).unwrap_or_default();
        closure.load(book, self.subsumers(root));
        reopened.into_iter().for_each(|concept| closure.reopen(book, concept));
        for (concept, origin) in conclusions {
            closure.derive(book, concept, origin);
        }
        closure.saturate(book, root, self);
        let news = closure.news();
        if news.is_empty() {
            return;
        }
        self.contexts.insert(root, closure.subsumers().to_vec());
        for concept in news.iter().filter(|concept| program.is_in_use(**concept)) {
            self.holders.entry(*concept).or_default().push(root);
        }
        // Those that held the root before have all of its old subsumers, and so get the same news.
        if program.is(root, Flags::CLASS | Flags::NOMINAL) {
            let heirs = self.holders.get(&root).cloned().unwrap_or_default();
            for concept in heirs.into_iter().filter(|heir| *heir != root) {
                self.send(concept, news, Origin::Inherited);
            }
        }
        if news
            .iter()
            .any(|concept| *concept == Concept::NOTHING || program.is(*concept, Flags::PROPAGATES))
        {
            self.tell_predecessors(root, |role| {
                let mut conclusions = Vec::new();
                calculus::propagate(book, role, news, |concept| conclusions.push(concept));
                conclusions
            });
        }
    }
}
