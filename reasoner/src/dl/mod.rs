//! The stage beyond EL: check the model of the EL saturation against the other axioms, mend it where
//! it fails, and say for which classes the result is then complete. An EL ontology never enters it.
//!
//! `horn` adds what follows without a choice, and finds the nodes that are models as they stand.
//! `tableau` looks for models of the others, first for the individuals and then class by class.

mod audit;
mod budget;
mod certificate;
mod checker;
mod cores;
mod duties;
mod findings;
mod groups;
mod horn;
mod messages;
mod pool;
mod possible;
mod questions;
mod reasons;
mod sketch;
mod tableau;
mod theory;

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::Ontology;
use eland_owl::monitor::{Cancellation, Monitor};
use rustc_hash::FxHashMap;

pub use findings::Findings;
pub use horn::Unfolding;
pub use questions::{Asker, Edges, Possible};
pub use theory::Tables;

use crate::el::Saturation;
use crate::gap::Gap;
use crate::limits::Effort;
use crate::program::{Concept, Flags, Program};
use budget::Budget;
use groups::Groups;
use horn::Graph;
use sketch::Sketch;
use tableau::{Cache, Ground, LazyBase};
use theory::Theory;

/// What is known of the individuals as a whole, which is the least of what is known of each group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum World {
    Inconsistent,
    /// No model was found, so none that is found for a class proves anything.
    Unknown,
    Consistent,
}

/// What searches have found of a class or an individual.
#[derive(Default)]
struct Found {
    classes: Vec<Concept>,
    /// Whether it certainly has no other class.
    is_certain: bool,
    /// Whether they ended within the budget.
    is_finished: bool,
}

pub struct Beyond {
    tables: Tables,
    graph: Graph,
    groups: Groups,
    cache: Cache,
    base: LazyBase,
    effort: Effort,
    /// What is left for the classification.
    budget: Budget,
    pub world: World,
    /// An individual near which an inconsistency shows.
    pub culprit: Option<Concept>,
    found: FxHashMap<Concept, Found>,
    /// Why some models that searches found may be none.
    gaps: Vec<Gap>,
    /// The axioms that each model is to be checked against, if any.
    checked: Option<Arc<Ontology>>,
    /// The models of searches that wait for that, each with what it was sought for.
    models: Vec<(Vec<Concept>, Arc<Sketch>)>,
}

impl Beyond {
    /// Applies the Horn rules, and realizes the individuals. The saturation must be consistent.
    pub fn new(
        program: &Program,
        saturation: &Saturation,
        tables: Tables,
        (effort, checked): (Effort, Option<Arc<Ontology>>),
        monitor: &Monitor,
    ) -> Result<Beyond> {
        let theory = Theory::new(program, saturation, &tables);
        let budget = Budget::new(theory, effort);
        let graph = Graph::new(theory, budget.horn, monitor)?;
        let groups = Groups::new(theory, &graph);
        let is_empty = |root: Concept| {
            graph.node(theory, root).is_some_and(|node| graph.is_unsatisfiable(node))
        };
        let culprit = groups.all().chain([Concept::THING]).find(|root| is_empty(*root));
        let mut beyond = Beyond {
            base: LazyBase::new(budget.allowance(groups.all().count())),
            tables,
            graph,
            groups,
            cache: Cache::default(),
            effort,
            budget,
            world: if culprit.is_some() { World::Inconsistent } else { World::Consistent },
            culprit,
            found: FxHashMap::default(),
            gaps: Vec::new(),
            checked,
            models: Vec::new(),
        };
        if !beyond.tables.trusts_probes {
            beyond.realize(program, saturation, monitor);
            beyond.check_models(program, saturation, Flags::NOMINAL);
        }
        monitor.check().map(|()| beyond)
    }

    /// Whether the stage would find nothing, and certify everything.
    pub fn is_needless(program: &Program, saturation: &Saturation, tables: &Tables) -> bool {
        Theory::new(program, saturation, tables).is_idle()
    }

    pub fn unfolding<'a>(
        &'a self,
        program: &'a Program,
        saturation: &'a Saturation,
    ) -> Unfolding<'a> {
        Unfolding { graph: &self.graph, theory: Theory::new(program, saturation, &self.tables) }
    }

    /// What its searches share. `cache` has the trees that were found before theirs.
    fn ground<'a>(
        &'a self,
        theory: Theory<'a>,
        cache: &'a Cache,
        cancellation: &'a Cancellation,
    ) -> Ground<'a> {
        Ground {
            theory,
            graph: &self.graph,
            groups: &self.groups,
            caches: [cache, cache],
            base: (self.world == World::Consistent).then_some(&self.base),
            reuses: false,
            cancellation,
            keeps_models: self.checked.is_some(),
        }
    }

    /// How much was done, for profiling.
    pub fn counters(&self) -> [(&'static str, u64); 3] {
        [
            ("horn steps", self.graph.steps),
            ("searches", self.budget.searches),
            ("search steps", self.budget.spent),
        ]
    }
}
