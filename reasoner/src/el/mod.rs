//! Derives the subsumers of every root. It knows concepts and rules, but no axioms and no names.
//!
//! The local rules of `calculus` run on all workers, in the order of `closure`. If the ontology has
//! features that need them, the rules of `global` follow: first for the individuals, and then in
//! `suppositions` for each class that they could tell more about.

mod arena;
pub mod calculus;
mod cells;
mod check;
mod closure;
mod context;
mod counters;
mod equivalences;
mod global;
mod globals;
mod growth;
mod holders;
mod keys;
mod origin;
mod parallel;
mod paths;
mod saturation;
mod scenario;
mod sieve;
mod slots;
mod subsumers;
mod suppositions;

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::monitor::Monitor;
use rayon::prelude::*;

pub use closure::{Closure, Contexts};
pub use context::{Dependency, Heard, Listener};
pub use keys::literal_of;
pub use origin::Origin;
pub use saturation::Saturation;
pub use scenario::Scenario;
pub use sieve::{Sieve, contains};
pub use slots::{Slot, Values, can_take};
pub use subsumers::Subsumers;

use crate::program::{Concept, Numbering, Program, Rulebook, Table};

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
        let (original, counters) = parallel::saturate(Rulebook::new(program), monitor)?;
        let &Numbering { classes, named, roots, .. } = program.numbering();
        let mut saturation = Saturation {
            roots: (0..roots as u32).map(Concept).collect(),
            original: Arc::new(original),
            reversed: Arc::default(),
            individuals: (classes as u32..named as u32).map(Concept).collect(),
            globals: Arc::default(),
            refined: Arc::default(),
            awake: Arc::default(),
            edits: <_>::default(),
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
        let _span = tracing::debug_span!("global").entered();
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
        let original = Arc::make_mut(&mut self.original);
        let grown = || changed.iter().filter(|(_, change)| !change.subsumers.is_empty());
        let spans = original.arena.append(grown().map(|(_, change)| &change.subsumers[..]));
        grown().zip(spans).for_each(|((root, _), span)| original.spans[root.index()] = span);
        let mut listeners = Vec::new();
        for root in self.roots.iter() {
            let added = changed.get(root).into_iter().flat_map(|change| &change.listeners);
            listeners
                .extend(original.listeners.get(*root).iter().chain(added).map(|one| (*root, *one)));
        }
        original.listeners = Table::new(self.roots.len(), vec![listeners]);
        self.awake = Arc::new(self.awake_listeners(program));
        Vec::new()
    }
}
