//! The search for a model where the Horn graph is none: a tableau that spells out only the elements
//! at which something is open, and hangs known trees under them.
//!
//! Every choice has two sides, and a clash goes back to the last choice that it rests on. No step
//! follows the order of ids, so a search takes the same steps in every run.

mod agenda;
mod base;
mod blocking;
mod cache;
mod cases;
mod choices;
mod counting;
mod data;
mod dependencies;
mod entry;
mod keys;
mod model;
mod passes;
mod paths;
mod plan;
mod propagation;
mod sketch;
mod successors;
mod swrl;

use std::sync::Arc;

use eland_datatype_index::DataRange;
use eland_owl::monitor::Cancellation;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use base::LazyBase;
pub use cache::{Cache, Harvest};
pub use entry::Element;
pub use passes::Suspects;
pub use paths::Paths;

use super::groups::Groups;
use super::horn::Graph;
use super::sketch::Sketch;
use super::theory::Theory;
use crate::el::Subsumers;
use crate::gap::Gap;
use crate::program::{Concept, Flags, Property};
use agenda::Agenda;
use base::{Base, FIRST_LOCAL};
use choices::{Choice, Side};
use dependencies::{DependencySet, DependencySets};
use entry::Literal;
use model::Model;
use passes::Place;

/// All that searches share, and only read.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub theory: Theory<'a>,
    pub graph: &'a Graph,
    pub groups: &'a Groups,
    /// That of the ontology, and that of the question.
    pub caches: [&'a Cache; 2],
    pub base: Option<&'a LazyBase>,
    pub cancellation: &'a Cancellation,
    /// Whether an element that exists is tried before a new one is made. Such a model may be far
    /// smaller, but has no trees for the cache.
    pub reuses: bool,
    /// Whether models are kept for the checker.
    pub keeps_models: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The assumptions have no model.
    Refuted,
    /// They have one, unless the gap says why it may be none.
    Model(Option<Gap>),
    /// The budget ended first.
    Unfinished,
}

/// Why a search cannot go on from where it is.
enum Stop {
    Clash(DependencySet),
    Budget,
}

/// Whether a rule has changed the model.
type Step = Result<bool, Stop>;

/// What guides a search. None of it is undone, so it may be out of date.
#[derive(Default)]
struct Hints {
    /// An element for each signature, and for each property and core.
    blockers: FxHashMap<u64, Element>,
    twins: FxHashMap<u64, Element>,
    /// The elements that were made for each root, if they are reused.
    made: FxHashMap<Concept, Vec<Element>>,
    /// How often each case has clashed, at roots and at other elements. Those that have are tried last.
    failures: FxHashMap<(Concept, bool), u32>,
}

pub struct Search<'a> {
    ground: Ground<'a>,
    theory: Theory<'a>,
    model: Model<'a>,
    base: Option<&'a Base>,
    /// Whether it has to start again without the base.
    pub has_outgrown_base: bool,
    /// Whether it is to stop at an individual of another group, and the one that it has stopped at.
    pub keeps_to_group: bool,
    pub stranger: Option<Concept>,
    dependency_sets: DependencySets,
    agenda: Agenda,
    choices: Vec<Choice>,
    place: Place,
    /// Whether a question has maximum cardinalities, whose fillers have no trait that says so.
    has_added_bounds: bool,
    /// Until this is set, only rules that need no choice apply.
    may_choose: bool,
    /// How many of the choices are early denials, and whether the others wait.
    denials: usize,
    are_denials_late: bool,
    /// The steps that are left.
    pub budget: u64,
    /// Why the model may be none after all.
    gap: Option<Gap>,
    hints: Hints,
    tokens: u32,
    supposed_values: IndexSet<(Property, DataRange), FxBuildHasher>,
    scratch: &'a mut Subsumers,
    /// Those that have been kept.
    pub models: Vec<Arc<Sketch>>,
}

impl<'a> Search<'a> {
    pub fn new(ground: Ground<'a>, budget: u64, scratch: &'a mut Subsumers) -> Self {
        Search::numbering_from(FIRST_LOCAL, ground, budget, scratch)
    }

    fn numbering_from(
        first: u32,
        ground: Ground<'a>,
        budget: u64,
        scratch: &'a mut Subsumers,
    ) -> Self {
        let ground =
            Ground { base: ground.base.filter(|_| !ground.theory.has_universal()), ..ground };
        let mut search = Search {
            ground,
            theory: ground.theory,
            model: Model::numbering_from(first),
            base: None,
            has_outgrown_base: false,
            keeps_to_group: false,
            stranger: None,
            dependency_sets: DependencySets::default(),
            agenda: Agenda::default(),
            choices: Vec::new(),
            place: Place::default(),
            has_added_bounds: ground.theory.has_added_bounds(),
            may_choose: false,
            denials: 0,
            are_denials_late: false,
            budget,
            gap: None,
            hints: Hints::default(),
            tokens: first,
            supposed_values: IndexSet::default(),
            scratch,
            models: Vec::new(),
        };
        if ground.theory.has_universal() {
            for nominal in ground.groups.all() {
                search.individual(nominal);
            }
        }
        search
    }

    /// The element of an individual, or a new member of any other concept.
    pub fn root(&mut self, concept: Concept) -> Element {
        if self.theory.book.is(concept, Flags::NOMINAL) {
            self.individual(concept)
        } else {
            self.member(concept)
        }
    }

    /// A new element that has the concept.
    pub fn member(&mut self, concept: Concept) -> Element {
        let element = self.create(None, DependencySet::SURE);
        self.model[element].node = self.ground.graph.node(self.theory, concept);
        self.assume(element, concept);
        element
    }

    /// The element of an individual, which comes into the model with all that it is connected to.
    fn individual(&mut self, nominal: Concept) -> Element {
        if let Some(base) = self.ground.base.take().and_then(|base| base.get(self.ground)) {
            self.base = Some(base);
            self.model.extend(&base.model);
        }
        if let Some(element) = self.model.individual(nominal) {
            return element;
        }
        let element = self.load(nominal);
        if self.keeps_to_group {
            self.stranger.get_or_insert(nominal);
            return element;
        }
        for other in self.ground.groups.around(nominal) {
            if self.model.individual(*other).is_none() {
                self.load(*other);
            }
        }
        element
    }

    fn load(&mut self, nominal: Concept) -> Element {
        let element = self.member(nominal);
        self.model.name(element, nominal);
        element
    }

    pub fn assume(&mut self, element: Element, concept: Concept) {
        self.demand(element, concept, DependencySet::SURE);
    }

    /// The individuals that the model has, in no particular order.
    pub fn individuals(&self) -> impl Iterator<Item = (Concept, Element)> {
        self.model.individuals()
    }

    /// The concepts that a root has in the model, each with whether it has it in every model. One
    /// may come twice.
    pub fn concepts(&self, root: Element) -> impl Iterator<Item = (Concept, bool)> {
        let mut is_same = true;
        self.model.merges(root).flat_map(move |(element, dependencies)| {
            is_same &= dependencies.is_sure();
            let facts = self.model[element].facts_from(0);
            facts.map(move |(concept, dependencies)| (concept, is_same && dependencies.is_sure()))
        })
    }

    /// The budget is looked at by the next `spend`.
    fn charge(&mut self, steps: usize) {
        self.budget = self.budget.saturating_sub(steps as u64);
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        let left = self.budget.checked_sub(steps as u64);
        self.budget = left.filter(|_| !self.ground.cancellation.is_cancelled()).unwrap_or(0);
        if self.budget == 0 || self.stranger.is_some() { Err(Stop::Budget) } else { Ok(()) }
    }

    fn dependencies(&self, element: Element, concept: Concept) -> DependencySet {
        self.model[element].label[&Literal::Has(concept)]
    }
}
