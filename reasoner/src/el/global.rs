//! The rules that hold only of inhabited contexts, or that look at several contexts at once.
//!
//! They run between rounds of the local rules, and only on what has changed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calculus::propagate;
use super::context::Listener;
use super::globals::Globals;
use super::origin::Origin;
use super::scenario::{Audience, Scenario};
use crate::limits::MANY_EQUAL;
use crate::program::{Concept, Flags, Property};

impl Scenario<'_> {
    pub(super) fn layers(&self) -> [&Globals; 2] {
        [&self.globals, &self.changes.base.globals]
    }

    pub fn is_inhabited(&self, root: Concept) -> bool {
        root == Concept::THING
            || self.book().is(root, Flags::NOMINAL)
            || self.layers().iter().any(|layer| layer.inhabited.contains(&root))
    }

    /// Assumes that the root has a member.
    pub fn inhabit(&mut self, root: Concept) {
        if !self.is_inhabited(root) {
            self.globals.inhabited.insert(root);
            self.pending.push(root);
            if self.changes.audience == Audience::Inhabited {
                self.wake(root);
            }
        }
    }

    /// Has a context catch up with those that it depends on, and listen to them from now on.
    fn wake(&mut self, root: Concept) {
        let mut targets: Vec<(Property, Concept)> = self.edges(root).collect();
        targets.extend(
            self.program.layer.has_universal.then_some((Listener::INHERITS, Concept::THING)),
        );
        targets.into_iter().for_each(|(via, target)| self.connect(root, via, target));
    }

    /// An individual of a question has inherited from classes, which hear no news.
    fn wake_if_fresh(&mut self, root: Concept) {
        let is_fresh =
            self.changes.audience == Audience::Inhabited && root.index() >= self.program.len();
        if is_fresh && self.globals.inhabited.insert(root) {
            self.wake(root);
        }
    }

    /// The sets of individuals that are one.
    pub(super) fn equivalences(&self) -> Vec<Vec<Concept>> {
        let mut sets: FxHashMap<Concept, Vec<Concept>> = FxHashMap::default();
        for individual in self.individuals() {
            sets.entry(self.representative(individual)).or_default().push(individual);
        }
        sets.into_values().filter(|set| set.len() > 1).collect()
    }

    fn size(&self, representative: Concept) -> usize {
        let known = self.layers().iter().find_map(|layer| layer.sizes.get(&representative));
        known.copied().unwrap_or(usize::from(self.book().is(representative, Flags::NOMINAL)))
    }

    /// The one context that stands for all those known to be the same individual as this one.
    pub fn representative(&self, mut root: Concept) -> Concept {
        while let Some(next) = self.layers().iter().find_map(|layer| layer.merged.get(&root)) {
            root = *next;
        }
        root
    }

    pub fn nominals(&self, root: Concept) -> impl Iterator<Item = Concept> {
        self.subsumers(root)
            .iter()
            .copied()
            .filter(|concept| self.book().is(*concept, Flags::NOMINAL))
    }

    pub(super) fn apply_global_rules(&mut self) {
        let mut seen: Vec<Concept> = Vec::new();
        while let Some(root) = self.pending.pop() {
            if self.has(root, Concept::NOTHING) {
                self.consistent = false;
                return;
            }
            self.wake_if_fresh(root);
            self.inhabit_successors(root);
            for individual in self.nominals(root).collect::<Vec<Concept>>() {
                self.merge(individual, root);
            }
            for result in self.broadcasts(root) {
                self.tell(Concept::THING, result, Origin::Composed);
            }
            self.close_named_loops(root);
            seen.push(root);
        }
        if self.compose_chains(!seen.is_empty()) {
            seen.extend(self.individuals());
        }
        self.apply_keys(seen);
    }

    /// C inhabited, C →r D ⟹ D inhabited
    fn inhabit_successors(&mut self, root: Concept) {
        // Without global features, only the contexts of a question can have anything to merge.
        let first = if self.program.is_global { 0 } else { self.program.len() };
        let targets: Vec<Concept> = self
            .edges(root)
            .map(|(_, target)| target)
            .filter(|target| target.index() >= first)
            .collect();
        targets.into_iter().for_each(|target| self.inhabit(target));
    }

    /// C inhabited, C ⊑ {a} ⟹ {a} ⊑ C
    pub(super) fn merge(&mut self, individual: Concept, root: Concept) {
        let (mut kept, mut dropped) = (self.representative(individual), self.representative(root));
        if kept != dropped {
            let sizes = [self.size(kept), self.size(dropped)];
            if sizes[0] < sizes[1] {
                (kept, dropped) = (dropped, kept);
            }
            self.globals.merged.insert(dropped, kept);
            self.globals.sizes.insert(kept, sizes[0] + sizes[1]);
            self.globals.has_large_equivalence |= sizes[0] + sizes[1] >= MANY_EQUAL;
            self.connect(individual, Listener::INHERITS, root);
            self.connect(root, Listener::INHERITS, individual);
        }
    }

    /// C inhabited, C ⊑ D, ∃U.D negative ⟹ ⊤ ⊑ ∃U.D
    ///
    /// Returns the conclusions that are new.
    pub(super) fn broadcasts(&self, root: Concept) -> Vec<Concept> {
        let mut results = Vec::new();
        if self.program.layer.has_universal {
            propagate(self.book(), Property::TOP, self.subsumers(root), |concept| {
                results.push(concept)
            });
            results.retain(|result| !self.has(Concept::THING, *result));
        }
        results
    }

    /// Whether a member of the root would tell something new of an individual, or of everything.
    pub fn teaches(&self, root: Concept) -> bool {
        self.nominals(root).any(|individual| !self.has(individual, root))
            || !self.broadcasts(root).is_empty()
    }

    /// {a} →r {a}, ∃r.Self negative ⟹ {a} ⊑ ∃r.Self
    fn close_named_loops(&mut self, root: Concept) {
        if !self.book().is(root, Flags::NOMINAL) {
            return;
        }
        for &(role, looped) in &self.program.loops {
            if !self.has(root, looped) && self.is_related(root, role, root) {
                self.tell(root, looped, Origin::Composed);
            }
        }
    }

    /// C →r₁ … →rₙ D, r₁ ∘ … ∘ rₙ ⊑ s ⟹ C →s D, for the chains that have no automaton
    ///
    /// Returns whether there was a new link.
    fn compose_chains(&mut self, changed: bool) -> bool {
        let chains = || self.program.roles.chains.iter().filter(|chain| chain.needs_links());
        if !self.program.roles.has_composed_chains || !changed && !self.globals.is_base {
            return false;
        }
        let roots: Vec<Concept> = if self.globals.is_base {
            self.changes.base.roots().to_vec()
        } else {
            self.all_inhabited(Concept::THING)
        };
        let mut grown = false;
        loop {
            let mut again = false;
            for (&root, chain) in
                roots.iter().flat_map(|root| chains().map(move |chain| (root, chain)))
            {
                let ends =
                    chain.links.iter().fold(vec![root], |from, link| self.successors(&from, *link));
                let known: FxHashSet<(Property, Concept)> =
                    if ends.is_empty() { continue } else { self.edges(root).collect() };
                for end in ends.into_iter().filter(|end| !known.contains(&(chain.head, *end))) {
                    self.globals.composed.entry(root).or_default().push((chain.head, end));
                    self.connect(root, chain.head, end);
                    again = true;
                }
            }
            if !again {
                return grown;
            }
            grown = true;
        }
    }
}
