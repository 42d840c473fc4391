//! Settles every root that is not fixed, in rounds. At first each is taken to have a silent model. One
//! that turns out to have none sends its predecessors into the next round, and they choose its values
//! along with their own.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::monitor::Monitor;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inquiry::{Aim, OUTREACH};
use super::keys::{has_open_key, shortages};
use super::outcomes::{Cases, Noise, Outcome, Status};
use super::probe::{Ground, Probe};
use super::prober::{Budget, Prober};
use super::{sharing, suspects};
use crate::el::{Saturation, Scenario, Values};
use crate::limits::Effort;
use crate::program::{Concept, Flags, Growth, Program, Rule, Rulebook};

struct Stage<'a> {
    program: &'a Program,
    saturation: &'a Saturation,
    cases: Cases,
    /// Whether `cases` has outcomes from before.
    is_edit: bool,
    aim: Aim,
    budget: Budget,
    /// The roots that have had a new outcome, by the targets of the links that their models gained.
    tethers: FxHashMap<Concept, Vec<Concept>>,
    /// The roots that have had a new outcome, or have lost theirs.
    revised: Vec<Concept>,
}

impl Cases {
    pub fn new(
        program: &Program,
        saturation: &Saturation,
        aim: Aim,
        effort: Effort,
        monitor: &Monitor,
    ) -> Result<Cases> {
        let mut cases = Cases::default();
        cases.add_suspects(program, program.with_flag(Flags::DATA).collect());
        cases.find_far(program);
        if !cases.has_suspects() || !saturation.consistent {
            return Ok(cases);
        }
        let base = Scenario::new(program, saturation);
        let is_keyed = |root: &Concept| {
            let subsumers = saturation.subsumers(*root);
            has_open_key(base.book(), subsumers, || Values::of(base.book(), subsumers))
        };
        cases.has_open_keys =
            !program.keys.is_empty() && saturation.roots().par_iter().any(is_keyed);
        cases.is_entangled = cases.has_open_keys && !shortages(&base, &[]).is_empty();
        let mut stage = Stage::new(program, saturation, cases, aim, effort);
        stage.settle(saturation.roots().to_vec(), monitor)?;
        Ok(stage.cases)
    }

    /// Those of a grown saturation, whose `changed` contexts are new or have grown, and the roots that
    /// have a new outcome. `None` if that takes more than settling the roots that the edit touches.
    pub fn grown(
        &self,
        (program, saturation): (&Program, &Saturation),
        (growth, changed): (&Growth, &[Concept]),
        effort: Effort,
        monitor: &Monitor,
    ) -> Result<Option<(Cases, Vec<Concept>)>> {
        let mut cases = self.clone();
        let met = growth.met.iter().map(|(_, concept)| *concept);
        cases.add_suspects(program, met.chain(growth.valued.iter().copied()).collect());
        if !cases.has_suspects() {
            return Ok(Some((cases, Vec::new())));
        }
        let roots = cases.touched(program, saturation, growth, changed);
        let mut stage = Stage::new(program, saturation, cases, Aim::Classes, effort);
        stage.settle(roots, monitor)?;
        let Stage { cases, revised, .. } = stage;
        let is_plain = |root: &Concept| {
            cases.outcome(*root).is_none_or(|outcome| {
                let is_named = program.is(*root, Flags::CLASS | Flags::NOMINAL);
                (outcome.status == Status::Certain || !is_named)
                    && !outcome.refutes_all(program, *root)
            })
        };
        let is_tethered = changed.iter().any(|root| cases.tethered.contains(root));
        let is_settled = !cases.is_entangled
            && !cases.has_bystanders
            && !is_tethered
            && revised.iter().all(is_plain);
        Ok(is_settled.then_some((cases, revised)))
    }

    /// The roots whose contexts or models an edit may have changed.
    fn touched(
        &self,
        program: &Program,
        saturation: &Saturation,
        growth: &Growth,
        changed: &[Concept],
    ) -> Vec<Concept> {
        let rules = growth.rules.iter().map(|(concept, _)| *concept);
        let joins = growth.joins.iter().map(|(concept, _)| *concept);
        let mut triggers: Vec<Concept> = rules
            .chain(joins)
            .chain(growth.propagations.iter().map(|(concept, _)| *concept))
            .collect();
        triggers.sort_unstable();
        triggers.dedup();
        let base = Scenario::new(program, saturation);
        // An individual has to know all that may hear of its values.
        let targets = changed.iter().flat_map(|root| base.edges(*root)).map(|(_, target)| target);
        let mut roots: Vec<Concept> =
            targets.filter(|target| program.is(*target, Flags::NOMINAL)).collect();
        roots.extend(changed);
        let mut held: Vec<Concept> = growth.met.iter().map(|(_, concept)| *concept).collect();
        held.extend(triggers.iter().chain(&growth.guards));
        held.sort_unstable();
        held.dedup();
        let mut holdings = saturation.holders_of(program, &held);
        holdings.sort_unstable();
        let holders = |concept: Concept| {
            let rest = &holdings[holdings.partition_point(|holding| holding.0 < concept)..];
            rest.iter().take_while(move |holding| holding.0 == concept).map(|(_, root)| *root)
        };
        roots.extend(triggers.iter().copied().flat_map(holders));
        for (guard, concept) in &growth.met {
            roots.extend(holders(*concept).filter(|root| base.has(*root, *guard)));
        }
        // A new range is live only in the models that have its guard, from the start or as a gain.
        let guarded: Vec<Concept> = growth.guards.iter().copied().flat_map(holders).collect();
        roots.extend(guarded.iter().filter(|root| self.outcome(**root).is_some()));
        let met = growth.met.iter().filter(|(guard, _)| *guard == Concept::THING);
        let ranged = met.map(|(_, concept)| concept).chain(&growth.guards).chain(&guarded);
        let causes = roots.iter().chain(&triggers).chain(ranged);
        let dependents: Vec<Concept> =
            causes.flat_map(|cause| self.dependents(program, *cause)).collect();
        roots.extend(dependents);
        roots
    }

    fn add_suspects(&mut self, program: &Program, mut concepts: Vec<Concept>) {
        concepts.retain(|concept| !self.is_suspect(*concept));
        for suspect in suspects::among(program, concepts) {
            Arc::make_mut(&mut self.suspects).grow_and_insert(suspect.index());
        }
    }

    fn find_far(&mut self, program: &Program) {
        let (book, data, keys) = (Rulebook::new(program), &program.data, &program.keys);
        self.far_flags = match () {
            () if program.is_beyond => OUTREACH,
            () if keys.iter().any(|key| !key.objects.is_empty()) => {
                Flags::NOMINAL | Flags::LINKS | Flags::LOOPS
            }
            () => Flags::NOMINAL,
        };
        let mut far: FxHashSet<Concept> = keys.iter().map(|key| key.class).collect();
        if program.is_beyond {
            let rules = program.with_flag(Flags::BEYOND).flat_map(|concept| program.rules(concept));
            far.extend(rules.filter_map(|rule| {
                if let Rule::AtMost(_, counted) = rule { Some(*counted) } else { None }
            }));
        }
        if program.layer.has_universal {
            let broadcasts = |concept: &Concept| {
                program
                    .layer
                    .propagations(*concept)
                    .0
                    .iter()
                    .any(|on| program.roles.is_universal(on.role))
            };
            far.extend(program.with_flag(Flags::PROPAGATES).filter(broadcasts));
        }
        if !keys.is_empty() {
            let keyed = || keys.iter().flat_map(|key| &key.values);
            // One that has a parent or a disjoint property can narrow the value of another.
            let is_linked = |property| {
                data.hierarchy.depth(property) > 1
                    || !data.constraints(property).disjoint.is_empty()
            };
            let is_keyed = |property| {
                keyed().any(|keyed| data.hierarchy.is_sub(*keyed, property))
                    || keyed().next().is_some() && is_linked(property)
            };
            let restrictions =
                program.with_flag(Flags::DATA).filter(|concept| book.is_data_restriction(*concept));
            far.extend(
                restrictions.filter(|concept| book.facts(&[*concept], is_keyed).next().is_some()),
            );
        }
        self.far = far.into();
    }
}

impl<'a> Stage<'a> {
    fn new(
        program: &'a Program,
        saturation: &'a Saturation,
        cases: Cases,
        aim: Aim,
        effort: Effort,
    ) -> Self {
        let budget = Budget::new(saturation.len(), effort);
        Stage {
            program,
            saturation,
            is_edit: !cases.is_empty(),
            cases,
            aim,
            budget,
            tethers: FxHashMap::default(),
            revised: Vec::new(),
        }
    }

    fn settle(&mut self, mut roots: Vec<Concept>, monitor: &Monitor) -> Result<()> {
        let _span = tracing::debug_span!("probes").entered();
        while !roots.is_empty() {
            roots.par_sort_unstable();
            roots.dedup();
            let outcomes = self.round(roots, monitor);
            monitor.check()?;
            // All are recorded first, so that who hears of one does not hang on their order.
            let mut noisier = Vec::new();
            for (root, outcome) in outcomes {
                noisier.extend(self.revise(root, outcome).then_some(root));
            }
            roots = noisier.into_iter().flat_map(|root| self.hearers(root)).collect();
        }
        self.check_tethers();
        Ok(())
    }

    fn round(
        &mut self,
        mut roots: Vec<Concept>,
        monitor: &Monitor,
    ) -> Vec<(Concept, Option<Arc<Outcome>>)> {
        let ground =
            Ground { program: self.program, saturation: self.saturation, cases: &self.cases };
        let base = Scenario::new(self.program, self.saturation);
        let is_open = |root: &Concept| {
            let is_refined = self.saturation.is_refined(*root) && !self.program.is_beyond;
            // What a refined class teaches the individuals may leave their values without witnesses.
            is_refined && self.saturation.subsumers(*root) != [Concept::NOTHING]
                || !ground.is_fixed(&base, *root)
        };
        suspects::sort_by_bound(self.program, &mut roots, |root| {
            self.saturation
                .subsumers(root)
                .iter()
                .copied()
                .find(|concept| self.cases.is_suspect(*concept))
        });
        let (open, mut fixed): (Vec<Concept>, Vec<Concept>) =
            roots.into_par_iter().with_min_len(64).partition(is_open);
        fixed.retain(|root| self.cases.outcome(*root).is_some());
        let mut outcomes: Vec<_> = fixed.into_iter().map(|root| (root, None)).collect();
        let (sets, aim) = (sharing::alike(ground, open), self.aim);
        let found = self.budget.run(&sets, |set, steps| {
            (!monitor.cancellation.is_cancelled())
                .then(|| Arc::new(inquire(ground, set[0], aim, steps)))
        });
        for (set, outcome) in sets.into_iter().zip(found) {
            outcomes.extend(set.into_iter().map(|root| (root, outcome.clone())));
        }
        outcomes
    }

    /// Returns whether more predecessors now have to choose the root's values.
    fn revise(&mut self, root: Concept, mut outcome: Option<Arc<Outcome>>) -> bool {
        let before = self.cases.noise(root);
        if let Some(outcome) = &mut outcome {
            // Noise never falls, so that the rounds end.
            if outcome.noise < before {
                Arc::make_mut(outcome).noise = before;
            }
            self.cases.has_bystanders |= outcome.has_bystanders;
            outcome
                .tethers
                .iter()
                .for_each(|target| self.tethers.entry(*target).or_default().push(root));
        }
        self.revised.push(root);
        self.cases.insert(root, outcome);
        self.cases.noise(root) > before && is_target(self.program, root)
    }

    /// The roots that have to choose the values of this one along with their own.
    fn hearers(&self, root: Concept) -> Vec<Concept> {
        let (program, saturation, noise) = (self.program, self.saturation, self.cases.noise(root));
        let links = saturation
            .incoming(program, root)
            .filter(|(role, _)| noise == Noise::Always || program.is_heard(*role));
        let mut roots: Vec<Concept> =
            links.flat_map(|(_, source)| saturation.holders(program, source)).collect();
        roots.extend(self.tethers.get(&root).into_iter().flatten());
        roots.extend(
            self.is_edit.then(|| self.cases.dependents(program, root)).into_iter().flatten(),
        );
        roots
    }

    /// A link that only a model has is unknown to the probes of others. That is safe if it leads to no
    /// individual that a probe can change.
    fn check_tethers(&mut self) {
        let base = Scenario::new(self.program, self.saturation);
        let mut fresh = base.reachable(
            self.tethers.keys().copied().filter(|root| !self.cases.tethered.contains(root)),
        );
        fresh.retain(|root| !self.cases.tethered.contains(root));
        if !fresh.is_empty() {
            Arc::make_mut(&mut self.cases.tethered).extend(&fresh);
        }
        let is_changing = |root: &Concept| {
            base.teaches(*root)
                || self.program.is(*root, Flags::NOMINAL) && self.cases.outcome(*root).is_some()
        };
        let revised = self.revised.iter().filter(|root| self.cases.tethered.contains(root));
        self.cases.is_entangled |= fresh.iter().chain(revised).any(is_changing);
    }
}

/// Whether probes of other roots may come to this one by a link.
fn is_target(program: &Program, root: Concept) -> bool {
    !program.is_beyond
        && (root == Concept::THING || program.leads_to(root) || program.is_helper(root))
}

fn inquire(ground: Ground<'_>, root: Concept, aim: Aim, steps: &mut u64) -> Outcome {
    let Ground { program, saturation, .. } = ground;
    let mut start = Probe::new(ground, saturation.scenario(program), root);
    start.is_lasting = program.is(root, Flags::NOMINAL);
    let aim = if program.is(root, Flags::CLASS | Flags::NOMINAL) { aim } else { Aim::Model };
    Prober::new(start, steps).inquire(aim, is_target(program, root))
}
