//! Searches for the individuals and the classes that the Horn graph has no model for.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::Ontology;
use eland_owl::monitor::Monitor;
use rustc_hash::FxHashSet;

use super::audit::audit;
use super::budget::{Budget, Progress};
use super::horn::Node;
use super::possible::Inquiry;
use super::sketch::Sketch;
use super::tableau::{Cache, Element, Outcome};
use super::theory::Theory;
use super::{Beyond, Findings, Found, World};
use crate::data::{self, Status};
use crate::el::Saturation;
use crate::program::{Concept, Flags, Program};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Errand {
    /// Each stops where it meets another. Thousands may meet one large group, and cannot each search it.
    LoneGroups,
    Groups,
    Classes,
}

impl Beyond {
    /// Finds a model for each group of individuals that has a flaw. Groups that meet in a model become
    /// one, and need a model together.
    pub(super) fn realize(
        &mut self,
        program: &Program,
        saturation: &Saturation,
        monitor: &Monitor,
    ) {
        let _span = tracing::debug_span!("individuals").entered();
        let theory = Theory::new(program, saturation, &self.tables);
        // Keys and rules compare individuals, which the graph does not.
        let are_compared = !program.keys.is_empty() || !program.swrl.is_empty();
        let is_open = |concept: &Concept| are_compared || !self.graph.is_model(theory, *concept);
        let mut open: FxHashSet<Concept> = self.groups.all().filter(is_open).collect();
        let mut errand = Errand::LoneGroups;
        while !open.is_empty() && self.world != World::Inconsistent {
            let groups = self
                .groups
                .iter()
                .filter(|group| group.iter().any(|concept| open.contains(concept)));
            let groups: Vec<Vec<Concept>> = groups.map(<[Concept]>::to_vec).collect();
            let theory = Theory::new(program, saturation, &self.tables);
            // A search may give them more than the graph shows, and with that all that leads to them.
            let nodes = groups
                .iter()
                .flatten()
                .filter_map(|concept| self.graph.node(theory, *concept))
                .collect();
            self.graph.mark_flawed(theory, nodes);

            let inquiries = self.inquire(program, saturation, monitor, &groups, errand);
            errand = Errand::Groups;
            let met = self.judge_world(&groups, inquiries);
            self.groups.join(&met);
            open = met.into_iter().flatten().collect();
        }
    }

    /// Returns the lists of individuals whose groups have met.
    fn judge_world(
        &mut self,
        groups: &[Vec<Concept>],
        inquiries: Vec<Option<Inquiry>>,
    ) -> Vec<Vec<Concept>> {
        let (mut met, mut stopped) = (Vec::new(), Vec::new());
        for (group, inquiry) in groups.iter().zip(inquiries) {
            let Some(mut inquiry) = inquiry else {
                self.world = self.world.min(World::Unknown);
                for individual in group {
                    let found = self.found.entry(*individual).or_default();
                    (found.is_certain, found.is_finished) = (false, false);
                }
                continue;
            };
            if let Some(stranger) = inquiry.stranger {
                stopped.extend([group[0], stranger]);
                continue;
            }
            match inquiry.outcome {
                Outcome::Refuted => {
                    self.world = World::Inconsistent;
                    self.culprit.get_or_insert(group[0]);
                }
                Outcome::Model(None) if inquiry.individuals.len() > group.len() => {
                    met.push(std::mem::take(&mut inquiry.individuals))
                }
                Outcome::Model(None) => {}
                Outcome::Model(Some(_)) | Outcome::Unfinished => {
                    self.world = self.world.min(World::Unknown)
                }
            }
            self.record(group, inquiry);
        }
        met.extend((!stopped.is_empty()).then_some(stopped));
        met
    }

    /// Whether the Horn graph or probes have a model of the root, so that it needs no search.
    pub(super) fn is_modelled(&self, theory: Theory<'_>, root: Concept) -> bool {
        let is_settled = |outcome: &data::Outcome| !matches!(outcome.status, Status::Unsettled(_));
        self.graph.is_model(theory, root)
            || self.tables.trusts_probes && self.tables.cases.outcome(root).is_none_or(is_settled)
    }

    /// Settles the flawed classes, the widest first.
    pub fn classify(
        &mut self,
        ontology: &Ontology,
        program: &Program,
        saturation: &Saturation,
        monitor: &Monitor,
    ) -> Result<Findings> {
        let _span = tracing::debug_span!("classes").entered();
        let theory = Theory::new(program, saturation, &self.tables);
        let is_open = |concept: &Concept| {
            self.world != World::Inconsistent && !self.is_modelled(theory, *concept)
        };
        let mut classes: Vec<Concept> = program.with_flag(Flags::CLASS).filter(is_open).collect();
        classes.sort_by_cached_key(|class| (theory.base(*class).len(), theory.rank(*class)));

        let tasks: Vec<Vec<Concept>> = classes.into_iter().map(|class| vec![class]).collect();
        self.budget.renew(Budget::new(theory, self.effort));
        let inquiries = self.inquire(program, saturation, monitor, &tasks, Errand::Classes);
        for (task, inquiry) in tasks.iter().zip(inquiries) {
            let Some(inquiry) = inquiry else { continue };
            if *task == [Concept::THING] && inquiry.outcome == Outcome::Refuted {
                self.world = World::Inconsistent;
            }
            self.record(task, inquiry);
        }
        monitor.check()?;
        self.check_models(program, saturation, Flags::CLASS);
        Ok(Findings::new(self, Theory::new(program, saturation, &self.tables), ontology))
    }

    /// Has the models of the classes, or of the individuals, checked. Whatever rests on one that fails is
    /// no longer certain.
    pub(super) fn check_models(&mut self, program: &Program, saturation: &Saturation, kind: Flags) {
        let (tasks, sketches): (Vec<Vec<Concept>>, Vec<Arc<Sketch>>) =
            self.models.drain(..).unzip();
        let Some(ontology) = self.checked.as_ref().filter(|_| self.world == World::Consistent)
        else {
            return;
        };
        let theory = Theory::new(program, saturation, &self.tables);
        let modelled = |root: Concept| {
            let node = self.graph.node(theory, root).filter(|node| !self.graph.is_flawed(*node))?;
            (!self.graph.is_unsatisfiable(node)).then_some((root, node))
        };
        let (roots, nodes): (Vec<Concept>, Vec<Node>) =
            program.with_flag(kind).filter_map(modelled).unzip();
        let Some(audit) = audit(ontology, (theory, &self.graph), &nodes, &sketches) else { return };
        let tasks = roots.chunks(1).chain(tasks.iter().map(Vec::as_slice));
        let failed = tasks.zip(audit.nodes.into_iter().chain(audit.sketches)).filter(|task| task.1);
        for root in failed.flat_map(|(task, _)| task) {
            let found = self.found.entry(*root).or_default();
            (found.is_certain, found.is_finished) = (false, true);
        }
        if kind == Flags::NOMINAL {
            self.world = World::Unknown;
        }
        self.gaps.push(audit.gap);
    }

    /// One inquiry for each list of individuals, or for each class, as far as the budget goes.
    fn inquire(
        &mut self,
        program: &Program,
        saturation: &Saturation,
        monitor: &Monitor,
        tasks: &[Vec<Concept>],
        errand: Errand,
    ) -> Vec<Option<Inquiry>> {
        let none = Cache::default();
        let (mut budget, mut cache) = (self.budget, std::mem::take(&mut self.cache));
        let theory = Theory::new(program, saturation, &self.tables);
        let mut ground = self.ground(theory, &none, &monitor.cancellation);
        ground.base = ground.base.filter(|_| errand == Errand::Classes);
        let inquiries =
            budget.search(ground, &mut cache, (tasks, Vec::len), |search, task, harvest| {
                let roots: Vec<Element> = task.iter().map(|root| search.root(*root)).collect();
                search.keeps_to_group = errand == Errand::LoneGroups;
                let inquiry = Inquiry::new(theory, search, &roots, harvest);
                let progress = match inquiry.outcome {
                    _ if inquiry.is_finished || inquiry.stranger.is_some() => Progress::Finished,
                    Outcome::Unfinished => Progress::Nowhere,
                    _ => Progress::FirstModel,
                };
                (inquiry, progress)
            });
        (self.budget, self.cache) = (budget, cache);
        inquiries
    }

    fn record(&mut self, roots: &[Concept], inquiry: Inquiry) {
        let Inquiry { outcome, classes, is_certain, gaps, is_finished, models, .. } = inquiry;
        self.models.extend(models.into_iter().map(|model| (roots.to_vec(), model)));
        for ((root, classes), is_certain) in roots.iter().zip(classes).zip(is_certain) {
            let classes =
                if outcome == Outcome::Refuted { vec![Concept::NOTHING] } else { classes };
            self.found.insert(*root, Found { classes, is_certain, is_finished });
        }
        self.gaps.extend(gaps);
    }
}
