//! What holds of a class if it has a member. A supposition touches only what the class can reach, and
//! what has a member anyway.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::monitor::Monitor;
use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Listener;
use super::saturation::Saturation;
use super::scenario::{Audience, Scenario};
use crate::program::{Concept, Flags, Program};

impl Saturation {
    /// Of each context's listeners, those that have a member: the inhabited ones, and the classes that
    /// these inherit from.
    pub(super) fn awake_listeners(&self, program: &Program) -> FxHashMap<Concept, Vec<Listener>> {
        let inhabited =
            self.globals.inhabited.iter().chain(&*self.individuals).chain([&Concept::THING]);
        let mut awake = FixedBitSet::with_capacity(program.len());
        for root in inhabited {
            let classes = self
                .unconditional(*root)
                .iter()
                .filter(|concept| program.is(**concept, Flags::CLASS));
            awake.extend(classes.chain([root]).map(|concept| concept.index()));
        }
        let entry = |root: &Concept| {
            let listeners = self
                .original
                .listeners
                .get(*root)
                .iter()
                .filter(|listener| awake.contains(listener.source.index()));
            Some((*root, listeners.copied().collect::<Vec<Listener>>()))
                .filter(|entry| !entry.1.is_empty())
        };
        self.roots.iter().filter_map(entry).collect()
    }

    /// Completes the classes whose having a member would teach something about an individual or
    /// about everything.
    pub fn refine(&mut self, program: &Program, monitor: &Monitor) -> Result<()> {
        let refine = |class: Concept| {
            monitor.check()?;
            let scenario = self.suppose(program, class);
            let subsumers = if scenario.consistent {
                scenario.subsumers(class).to_vec()
            } else {
                vec![Concept::NOTHING]
            };
            Ok((class, subsumers))
        };
        let refined =
            self.conditional_classes(program).into_par_iter().map(refine).collect::<Result<_>>()?;
        self.refined = Arc::new(refined);
        Ok(())
    }

    /// A scenario without assumptions yet. Only its inhabited contexts are kept complete.
    pub fn scenario<'a>(&'a self, program: &'a Program) -> Scenario<'a> {
        let mut scenario = Scenario::new(program, self);
        scenario.changes.audience =
            if program.is_global { Audience::Inhabited } else { Audience::All };
        scenario
    }

    /// The one in which the class has a member.
    pub fn suppose<'a>(&'a self, program: &'a Program, class: Concept) -> Scenario<'a> {
        let mut scenario = self.scenario(program);
        scenario.inhabit(class);
        scenario.close();
        scenario
    }

    fn conditional_classes(&self, program: &Program) -> Vec<Concept> {
        if !program.is_global || !self.consistent {
            return Vec::new();
        }
        let base = Scenario::new(program, self);
        let is_open =
            |root: &Concept| !base.is_inhabited(*root) && !base.has(*root, Concept::NOTHING);
        let composed = program.roles.chains.iter().filter(|chain| chain.needs_links());
        let reaches_everything =
            composed.flat_map(|chain| &chain.links).any(|link| program.roles.is_pathless(*link));
        let teaches = |root: &Concept| reaches_everything || base.teaches(*root);
        let mut todo: Vec<Concept> =
            self.roots().par_iter().copied().filter(is_open).filter(teaches).collect();
        let mut seen: FxHashSet<Concept> = FxHashSet::default();
        while let Some(root) = todo.pop() {
            if is_open(&root) && seen.insert(root) {
                todo.extend(base.changes.listeners(root).map(|listener| listener.source));
            }
        }
        seen.into_iter().filter(|root| program.is(*root, Flags::CLASS)).collect()
    }
}
