//! Derives the subsumers of every root. It knows concepts and rules, but no axioms and no names.
//!
//! The local rules of `calculus` run on all workers, in the order of `closure`. If the ontology has
//! features that need them, the rules of `global` follow: first for the individuals, and then in
//! `suppositions` for each class that they could tell more about.

pub mod calculus;
mod check;
mod closure;
mod context;
mod counters;
mod equivalences;
mod global;
mod growth;
mod holders;
mod keys;
mod origin;
mod parallel;
mod paths;
mod scenario;
mod slots;
mod subsumers;
mod suppositions;

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::monitor::Monitor;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub use closure::{Closure, Contexts};
pub use context::Listener;
pub use counters::Counters;
pub use keys::literal_of;
pub use origin::Origin;
pub use scenario::Scenario;
pub use slots::{Slot, Values, can_take};
pub use subsumers::Subsumers;

use crate::program::{Concept, Flags, Program};
use context::Context;
use global::Globals;
use growth::Grown;
use holders::Reversed;

/// The concepts that have a context, numbered densely.
struct Roots {
    concepts: Vec<Concept>,
    slots: Vec<u32>,
}

impl Roots {
    fn new(program: &Program) -> Roots {
        let concepts: Vec<Concept> = program.with_flag(Flags::ROOT).collect();
        let mut slots = vec![u32::MAX; concepts.last().map_or(0, |last| last.index() + 1)];
        concepts.iter().zip(0..).for_each(|(root, slot)| slots[root.index()] = slot);
        Roots { concepts, slots }
    }

    #[inline]
    fn slot(&self, root: Concept) -> usize {
        let slot = self.slots.get(root.index()).filter(|slot| **slot != u32::MAX);
        slot.map_or(usize::MAX, |slot| *slot as usize)
    }
}

/// A clone shares the contexts.
#[derive(Clone)]
pub struct Saturation {
    roots: Arc<Roots>,
    contexts: Arc<Vec<Context>>,
    individuals: Arc<[Concept]>,
    globals: Arc<Globals>,
    /// The subsumers of the classes that needed a scenario of their own.
    refined: Arc<FxHashMap<Concept, Vec<Concept>>>,
    /// The listeners that a supposition has to keep up to date. Only the global rules need them.
    awake: Arc<FxHashMap<Concept, Vec<Listener>>>,
    reversed: Reversed,
    grown: Grown,
    pub consistent: bool,
    pub counters: Counters,
}

#[expect(clippy::large_enum_variant, reason = "there is only one at a time")]
pub enum Attempt {
    Finished(Saturation),
    /// Sets of equal individuals, one of them a large one.
    Equal(Vec<Vec<Concept>>),
}

impl Saturation {
    /// Everything that holds whichever classes have members.
    pub fn new(program: &Program, monitor: &Monitor) -> Result<Saturation> {
        let mut saturation = Saturation::local(program, monitor)?;
        saturation.apply_global_rules(program, false);
        Ok(saturation)
    }

    /// The same, but it stops if many individuals turn out to be equal.
    pub fn unless_many_are_equal(program: &Program, monitor: &Monitor) -> Result<Attempt> {
        let mut saturation = Saturation::local(program, monitor)?;
        let mut equivalences = saturation.counted_equivalences(program);
        if equivalences.is_empty() {
            equivalences = saturation.apply_global_rules(program, true);
        }
        Ok(if equivalences.is_empty() {
            Attempt::Finished(saturation)
        } else {
            Attempt::Equal(equivalences)
        })
    }

    fn local(program: &Program, monitor: &Monitor) -> Result<Saturation> {
        let roots = Roots::new(program);
        let (contexts, counters) = parallel::saturate(program, &roots, monitor)?;
        let individuals = roots
            .concepts
            .iter()
            .copied()
            .filter(|root| program.is(*root, Flags::NOMINAL))
            .collect();
        let mut saturation = Saturation {
            roots: Arc::new(roots),
            contexts: Arc::new(contexts),
            individuals,
            globals: Arc::default(),
            refined: Arc::default(),
            awake: Arc::default(),
            reversed: Reversed::default(),
            grown: Grown::default(),
            consistent: true,
            counters,
        };
        debug_assert!(check::is_closed(program, &saturation));
        let is_satisfiable =
            |root: &Concept| !saturation.subsumers(*root).contains(&Concept::NOTHING);
        saturation.consistent = is_satisfiable(&Concept::THING)
            && saturation.individuals.par_iter().all(is_satisfiable);
        Ok(saturation)
    }

    /// Returns the equivalence classes for which it has stopped.
    fn apply_global_rules(
        &mut self,
        program: &Program,
        stops_at_equivalences: bool,
    ) -> Vec<Vec<Concept>> {
        if !program.is_global || !self.consistent {
            return Vec::new();
        }
        let mut scenario = Scenario::new(program, self);
        scenario.globals.is_base = true;
        scenario.pending = [&self.individuals[..], &[Concept::THING]].concat();
        if !scenario.close_while(|scenario| {
            !(stops_at_equivalences && scenario.globals.has_large_equivalence)
        }) {
            return scenario.equivalences();
        }
        let (changed, globals, consistent) =
            (scenario.changes.contexts, scenario.globals, scenario.consistent);
        (self.globals, self.consistent) = (Arc::new(globals), consistent);
        let contexts = Arc::make_mut(&mut self.contexts);
        for (root, change) in changed {
            let context = &mut contexts[self.roots.slot(root)];
            context.listeners.extend(change.listeners);
            if !change.subsumers.is_empty() {
                context.subsumers = change.subsumers;
            }
        }
        self.awake = Arc::new(self.awake_listeners(program));
        Vec::new()
    }

    pub fn roots(&self) -> &[Concept] {
        if self.grown.slots.is_empty() {
            return &self.roots.concepts;
        }
        self.grown.roots.get_or_init(|| {
            let mut all = self.roots.concepts.clone();
            all.resize(self.len(), Concept::THING);
            self.grown.slots.iter().for_each(|(root, slot)| all[*slot] = *root);
            all
        })
    }

    /// How many roots there are.
    pub fn len(&self) -> usize {
        self.roots.concepts.len() + self.grown.slots.len()
    }

    /// The place of a root in `roots`.
    #[inline]
    pub fn slot(&self, root: Concept) -> usize {
        self.grown.slots.get(root).copied().unwrap_or_else(|| self.roots.slot(root))
    }

    #[inline]
    fn context(&self, root: Concept) -> Option<&Context> {
        self.grown.contexts.get(root).or_else(|| self.contexts.get(self.roots.slot(root)))
    }

    pub fn refined(&self) -> impl Iterator<Item = Concept> {
        self.refined.keys().copied()
    }

    pub fn is_refined(&self, class: Concept) -> bool {
        self.refined.contains_key(&class)
    }

    /// The subsumers of a root that hold whether or not it has a member.
    pub fn unconditional(&self, root: Concept) -> &[Concept] {
        self.context(root).map_or(&[], |context| &context.subsumers)
    }

    /// All subsumers of a class or an individual.
    #[inline]
    pub fn subsumers(&self, root: Concept) -> &[Concept] {
        self.refined
            .get(&root)
            .or_else(|| Some(&self.context(root)?.subsumers))
            .map_or(&[], Vec::as_slice)
    }
}
