//! The stage beyond EL: check the model of the EL saturation against the other axioms, mend it where
//! it fails, and say for which classes the result is then complete. An EL ontology never enters it.
//!
//! `horn` adds what follows without a choice, and finds the nodes that are models as they stand.
//! `search` looks for models of the others, first for the individuals and then class by class.

mod budget;
mod doubts;
mod duties;
mod findings;
mod groups;
mod horn;
mod messages;
mod negation;
mod questions;
mod reasons;
mod search;
mod seeds;
mod theory;
mod values;

use rustc_hash::{FxHashMap, FxHashSet};

pub use budget::Effort;
pub use findings::Findings;
pub use questions::{Asker, Possible};
pub use theory::Tables;

use crate::error::Result;
use crate::index::{Concept, Flags, Index};
use crate::monitor::Monitor;
use crate::ontology::{Gap, Ontology};
use crate::saturation::{Rulebook, Saturation};
use budget::Budget;
use doubts::Inquiry;
use groups::Groups;
use horn::Graph;
use search::{Cache, Element, Ground, Outcome};
use theory::Theory;

/// What is known of the individuals as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum World {
    Inconsistent,
    Consistent,
    /// No model was found, so none that is found for a class proves anything.
    Unknown,
}

pub struct Beyond {
    tables: Tables,
    graph: Graph,
    groups: Groups,
    cache: Cache,
    effort: Effort,
    /// What is left for the classification.
    budget: Budget,
    pub world: World,
    /// An individual near which an inconsistency shows.
    pub culprit: Option<Concept>,
    /// What searches have found of classes and individuals: their classes, and whether that is all.
    found: FxHashMap<Concept, (Vec<Concept>, bool)>,
    /// Those whose searches ended within the budget.
    finished: FxHashSet<Concept>,
    gaps: Vec<Gap>,
}

impl Beyond {
    /// Applies the Horn rules, and realizes the individuals. The saturation must be consistent.
    pub fn new(
        index: &Index,
        saturation: &Saturation,
        tables: Tables,
        effort: Effort,
        monitor: &Monitor,
    ) -> Result<Beyond> {
        let theory = Theory { book: Rulebook::new(index), saturation, tables: &tables };
        let budget = Budget::new(theory, effort);
        let graph = Graph::new(theory, budget.horn, monitor)?;
        let groups = Groups::new(theory, &graph);
        let is_empty =
            |root: Concept| graph.node(theory, root).is_some_and(|own| graph.is_unsatisfiable(own));
        let culprit = groups.all().chain([Concept::THING]).find(|root| is_empty(*root));
        let mut beyond = Beyond {
            tables,
            graph,
            groups,
            cache: Cache::default(),
            effort,
            budget,
            world: if culprit.is_some() { World::Inconsistent } else { World::Consistent },
            culprit,
            found: FxHashMap::default(),
            finished: FxHashSet::default(),
            gaps: Vec::new(),
        };
        beyond.realize(index, saturation, monitor);
        monitor.check().map(|()| beyond)
    }

    /// Whether the stage would find nothing, and certify everything.
    pub fn is_needless(index: &Index, saturation: &Saturation, tables: &Tables) -> bool {
        Theory { book: Rulebook::new(index), saturation, tables }.is_idle()
    }

    /// How much was done, for profiling.
    pub fn counters(&self) -> [(&'static str, u64); 3] {
        [
            ("horn steps", self.graph.steps),
            ("searches", self.budget.searches),
            ("search steps", self.budget.spent),
        ]
    }

    fn theory<'a>(&'a self, index: &'a Index, saturation: &'a Saturation) -> Theory<'a> {
        Theory { book: Rulebook::new(index), saturation, tables: &self.tables }
    }

    /// One inquiry for each list of individuals, or for each class, as far as the budget goes.
    fn inquire(
        &mut self,
        index: &Index,
        saturation: &Saturation,
        monitor: &Monitor,
        tasks: &[Vec<Concept>],
    ) -> Vec<Inquiry> {
        let theory = Theory { book: Rulebook::new(index), saturation, tables: &self.tables };
        let none = Cache::default();
        let (graph, groups, cancellation) = (&self.graph, &self.groups, &monitor.cancellation);
        let ground = Ground { theory, graph, groups, caches: [&none, &none], cancellation };
        self.budget.search(ground, &mut self.cache, tasks, |search, task, harvest| {
            let roots: Vec<Element> = task.iter().map(|root| search.root(*root)).collect();
            let inquiry = Inquiry::new(theory, search, &roots, harvest);
            let is_finished = inquiry.is_finished;
            (inquiry, is_finished)
        })
    }

    fn record(&mut self, task: &[Concept], inquiry: Inquiry) {
        let found = inquiry.classes.into_iter().zip(inquiry.is_certain);
        for (root, (classes, is_certain)) in task.iter().zip(found) {
            let is_refuted = inquiry.outcome == Outcome::Refuted;
            self.found.insert(
                *root,
                (if is_refuted { vec![Concept::NOTHING] } else { classes }, is_certain),
            );
        }
        self.finished.extend(task.iter().filter(|_| inquiry.is_finished));
        self.gaps.extend(inquiry.gaps);
    }

    /// Finds a model for each group of individuals that the Horn graph has none for. Groups that
    /// meet in a model become one, and need a model together.
    fn realize(&mut self, index: &Index, saturation: &Saturation, monitor: &Monitor) {
        let theory = self.theory(index, saturation);
        let is_seen = !index.keys.is_empty() || !index.swrl.is_empty();
        let is_flawed = |own: &Concept| {
            is_seen || self.graph.node(theory, *own).is_none_or(|node| self.graph.is_flawed(node))
        };
        let mut wanting: FxHashSet<Concept> = self.groups.all().filter(is_flawed).collect();
        while !wanting.is_empty() && self.world != World::Inconsistent {
            let open =
                self.groups.iter().filter(|group| group.iter().any(|own| wanting.contains(own)));
            let tasks: Vec<Vec<Concept>> = open.map(<[Concept]>::to_vec).collect();
            let theory = Theory { book: Rulebook::new(index), saturation, tables: &self.tables };
            let nodes =
                tasks.iter().flatten().filter_map(|own| self.graph.node(theory, *own)).collect();
            self.graph.mark_flawed(theory, nodes);
            for individual in tasks.iter().flatten() {
                self.finished.remove(individual);
                self.found.entry(*individual).or_default().1 = false;
            }

            let inquiries = self.inquire(index, saturation, monitor, &tasks);
            let mut is_open = inquiries.len() < tasks.len();
            let mut met: Vec<Vec<Concept>> = Vec::new();
            for (task, mut inquiry) in tasks.iter().zip(inquiries) {
                match inquiry.outcome {
                    Outcome::Refuted => {
                        self.world = World::Inconsistent;
                        self.culprit.get_or_insert(task[0]);
                    }
                    Outcome::Model(None) if inquiry.individuals.len() > task.len() => {
                        met.push(std::mem::take(&mut inquiry.individuals))
                    }
                    Outcome::Model(None) => {}
                    Outcome::Model(Some(_)) | Outcome::Unfinished => is_open = true,
                }
                self.record(task, inquiry);
            }
            if is_open && self.world == World::Consistent {
                self.world = World::Unknown;
            }
            let theory = Theory { book: Rulebook::new(index), saturation, tables: &self.tables };
            self.groups.join(theory, &met);
            wanting = met.into_iter().flatten().collect();
        }
    }

    /// Settles the classes that the Horn graph has no model for, the widest first.
    pub fn classify(
        &mut self,
        ontology: &Ontology,
        index: &Index,
        saturation: &Saturation,
        monitor: &Monitor,
    ) -> Result<Findings> {
        let theory = self.theory(index, saturation);
        let is_flawed = |own: &Concept| {
            self.graph.node(theory, *own).is_some_and(|own| self.graph.is_flawed(own))
        };
        let mut classes: Vec<Concept> = index.with_flag(Flags::CLASS).filter(is_flawed).collect();
        classes.sort_by_cached_key(|class| (theory.base(*class).len(), theory.rank(*class)));
        let tasks: Vec<Vec<Concept>> = classes.into_iter().map(|class| vec![class]).collect();
        self.budget.expect(tasks.len(), self.graph.is_finished());
        if self.world != World::Inconsistent {
            for (task, inquiry) in
                tasks.iter().zip(self.inquire(index, saturation, monitor, &tasks))
            {
                self.record(task, inquiry);
            }
        }
        if self.found.get(&Concept::THING).is_some_and(|(own, _)| *own == [Concept::NOTHING]) {
            self.world = World::Inconsistent;
        }
        monitor.check()?;
        Ok(Findings::new(self, self.theory(index, saturation), ontology))
    }
}
