//! The search for a model where the Horn graph is none: a tableau that spells out only the elements
//! at which something is open, and hangs known trees under them.
//!
//! Every choice has two sides, and a clash goes back to the last choice that it rests on. No step
//! follows the order of ids, so a search takes the same steps in every run.

mod agenda;
mod blocking;
mod cache;
mod cases;
mod counting;
mod data;
mod dependencies;
mod keys;
mod model;
mod paths;
mod propagation;
mod sketch;
mod successors;
mod swrl;

use std::sync::Arc;

use eland_datatype_index::DataRange;
use eland_owl::monitor::Cancellation;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use cache::{Cache, Harvest};
pub use model::Element;
pub use paths::Paths;

use super::duties::Duties;
use super::groups::Groups;
use super::horn::Graph;
use super::sketch::Sketch;
use super::theory::Theory;
use crate::el::Subsumers;
use crate::gap::Gap;
use crate::program::{Concept, Flags, Property};
use agenda::Agenda;
use dependencies::{DependencySet, DependencySets};
use model::{Literal, Model, Refusal, Standing};

/// All that searches share, and only read.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub theory: Theory<'a>,
    pub graph: &'a Graph,
    pub groups: &'a Groups,
    /// That of the ontology, and that of the question.
    pub caches: [&'a Cache; 2],
    pub cancellation: &'a Cancellation,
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

/// One side of a choice.
enum Side {
    Add(Element, Literal),
    AddAll(Element, Vec<Concept>),
    /// Takes on a whole label.
    Adopt(Element, Vec<Literal>),
    Refuse(Refusal),
    Merge(Element, Element),
    Separate(Element, Element),
}

struct Choice {
    /// The side that is taken if the first one clashes.
    otherwise: Side,
    model: usize,
    dependency_sets: usize,
    place: Place,
}

/// Where a search stands.
#[derive(Clone, Copy, Default)]
struct Place {
    /// How many possible subsumers have been decided.
    possible: usize,
    /// The element that the current pass over the model has come to, and the one at which it ends.
    cursor: u32,
    end: u32,
}

pub struct Search<'a> {
    ground: Ground<'a>,
    theory: Theory<'a>,
    model: Model,
    dependency_sets: DependencySets,
    agenda: Agenda,
    choices: Vec<Choice>,
    place: Place,
    /// Until this is set, only rules that need no choice apply.
    may_choose: bool,
    /// The steps that are left.
    pub budget: u64,
    /// Why the model may be none after all.
    gap: Option<Gap>,
    /// An element for each signature, and for each property and core. They may be out of date.
    blockers: FxHashMap<u64, Element>,
    twins: FxHashMap<(Property, Vec<Concept>), Element>,
    /// How often each case has clashed. Those that have are tried last.
    failures: FxHashMap<Concept, u32>,
    tokens: u32,
    supposed_values: IndexSet<(Property, DataRange), FxBuildHasher>,
    scratch: &'a mut Subsumers,
    /// Those that have been kept.
    pub models: Vec<Arc<Sketch>>,
}

impl<'a> Search<'a> {
    pub fn new(ground: Ground<'a>, budget: u64, scratch: &'a mut Subsumers) -> Self {
        let mut search = Search {
            ground,
            theory: ground.theory,
            model: Model::default(),
            dependency_sets: DependencySets::default(),
            agenda: Agenda::default(),
            choices: Vec::new(),
            place: Place::default(),
            may_choose: false,
            budget,
            gap: None,
            blockers: FxHashMap::default(),
            twins: FxHashMap::default(),
            failures: FxHashMap::default(),
            tokens: 0,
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
        self.assume(element, concept);
        element
    }

    /// The element of an individual, which comes into the model with all that it is connected to.
    fn individual(&mut self, nominal: Concept) -> Element {
        if let Some(element) = self.model.individual(nominal) {
            return element;
        }
        let element = self.load(nominal);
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

    /// Looks for a model. It lacks as many of the possible subsumers as it can, the earlier ones first.
    pub fn run(&mut self, possible: &[(Element, Concept)]) -> Outcome {
        if let Some(first) = std::mem::take(&mut self.choices).into_iter().next() {
            self.undo(&first);
        }
        self.gap = None;
        if !self.may_choose {
            // What needs no choice is found first, so that it is known to be sure.
            let reserve = self.budget / 2;
            self.budget -= reserve;
            let outcome = self.complete(&[]);
            self.budget += reserve;
            if let Err(Stop::Clash(_)) = outcome {
                return Outcome::Refuted;
            }
            self.may_choose = true;
        }
        self.place = Place::default();
        for element in self.model.live().collect::<Vec<Element>>() {
            self.model.set_dirty(element, true);
        }
        let mut outcome = self.complete(possible);
        loop {
            outcome = match outcome {
                Ok(()) => return Outcome::Model(self.gap.take()),
                Err(Stop::Budget) => return Outcome::Unfinished,
                Err(Stop::Clash(dependencies)) if dependencies.is_sure() => {
                    return Outcome::Refuted;
                }
                Err(Stop::Clash(dependencies)) => {
                    self.backjump(dependencies).and_then(|_| self.complete(possible))
                }
            };
        }
    }

    /// Passes over the model until no rule applies. A pass takes in only so many new elements, since
    /// it may be an old one that blocks them all.
    fn complete(&mut self, possible: &[(Element, Concept)]) -> Result<(), Stop> {
        self.propagate()?;
        self.deny(possible)?;
        let mut has_changed = self.place.cursor > 0;
        loop {
            if self.place.cursor == 0 {
                self.place.end = self.model.len() as u32 / 2 * 3 + 4;
            }
            while self.place.cursor < self.place.end.min(self.model.len() as u32) {
                has_changed |= self.visit(Element(self.place.cursor))?;
                self.place.cursor += 1;
            }
            self.place.cursor = 0;
            if !std::mem::take(&mut has_changed) && !self.apply_keys()? {
                return self.check_swrl();
            }
            self.propagate()?;
        }
    }

    /// Applies the rules to one element for as long as any does, the cheap and the sure ones first.
    fn visit(&mut self, element: Element) -> Step {
        let mut has_changed = false;
        loop {
            self.spend(1 + self.model[element].label.len() / 16)?;
            if !self.model.is_live(element) {
                return Ok(has_changed);
            }
            self.model[element].standing = self.standing(element);
            if self.model[element].standing != Standing::Active || !self.model[element].is_dirty {
                return Ok(has_changed);
            }
            if !self.follow_twin(element)? && !self.apply_rules(element)? {
                self.model.set_dirty(element, false);
                return Ok(has_changed);
            }
            self.propagate()?;
            has_changed = true;
        }
    }

    fn apply_rules(&mut self, element: Element) -> Step {
        let duties = self.duties(element);
        self.spend(self.model[element].label.len() / 4 + duties.demands.len())?;
        if self.identify(element, &duties)? || self.link_to_known(element, &duties)? {
            return Ok(true);
        }
        let openings = self.openings(element, &duties);
        Ok(self.hear_successors(element, &duties, &openings)
            || self.keep_bounds(element, &duties)?
            || self.decide_unions(element, &duties)?
            || self.choose_values(element)?
            || self.expand(element, &duties, &openings)?)
    }

    fn duties(&mut self, element: Element) -> Duties {
        let (theory, entry) = (self.theory, &self.model[element]);
        let mut duties = Duties::default();
        for literal in entry.label.keys() {
            match *literal {
                Literal::Has(concept) => duties.note(theory, concept),
                Literal::Demands(concept) => duties.demand(theory, concept),
                Literal::Lacks(_) | Literal::HasValue(_) | Literal::LacksValue(_) => {}
            }
        }
        duties.finish(theory, entry.concepts(), |concept| entry.has(concept), self.scratch);
        duties.unions.sort_by_key(|union| theory.rank(*union));
        duties.nominals.sort_by_key(|nominal| theory.rank(*nominal));
        duties.bounds.sort_by_key(|bound| (bound.count, theory.rank(bound.source)));
        duties
    }

    /// Takes the first side, and keeps the other for the case that it clashes.
    fn choose(&mut self, first: Side, otherwise: Side) -> Step {
        let (model, dependency_sets) = (self.model.mark(), self.dependency_sets.mark());
        let dependencies = self.dependency_sets.of(&[self.choices.len() as u32]);
        self.choices.push(Choice { otherwise, model, dependency_sets, place: self.place });
        self.take(first, dependencies)
    }

    /// Undoes all since the last choice that the clash rests on, and takes its other side, which
    /// rests on the remaining ones.
    fn backjump(&mut self, clash: DependencySet) -> Step {
        let mut choices = self.dependency_sets.choices(clash).to_vec();
        let depth = choices.pop().unwrap_or(0) as usize;
        let Some(choice) = self.choices.drain(depth..).next() else { return Err(Stop::Budget) };
        self.undo(&choice);
        if let Side::Add(_, Literal::Lacks(case)) = choice.otherwise {
            *self.failures.entry(case).or_default() += 1;
        }
        let dependencies = self.dependency_sets.of(&choices);
        self.take(choice.otherwise, dependencies)
    }

    fn undo(&mut self, choice: &Choice) {
        self.model.undo(choice.model);
        self.dependency_sets.undo(choice.dependency_sets);
        self.agenda.clear();
        self.place = choice.place;
    }

    fn take(&mut self, side: Side, dependencies: DependencySet) -> Step {
        self.spend(8)?;
        match side {
            Side::Add(element, literal) => self.add(element, literal, dependencies),
            Side::AddAll(element, concepts) => {
                for concept in concepts {
                    self.add(element, Literal::Has(concept), dependencies);
                }
            }
            Side::Adopt(element, literals) => self.inherit(element, literals, dependencies),
            Side::Refuse(refusal) => self.model.refuse(refusal),
            Side::Merge(a, b) => self.merge(a, b, dependencies)?,
            Side::Separate(a, b) => self.separate(&[a, b], dependencies),
        }
        self.propagate().map(|()| true)
    }

    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        let left = self.budget.checked_sub(steps as u64);
        self.budget = left.filter(|_| !self.ground.cancellation.is_cancelled()).unwrap_or(0);
        if self.budget == 0 { Err(Stop::Budget) } else { Ok(()) }
    }

    fn dependencies(&self, element: Element, concept: Concept) -> DependencySet {
        self.model[element].label[&Literal::Has(concept)]
    }
}
