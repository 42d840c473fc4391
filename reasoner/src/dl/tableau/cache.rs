//! The trees that earlier searches have found, each known only by what it asks of a predecessor.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Search;
use super::entry::{Element, Plan, Standing};
use crate::dl::cores::Mail;
use crate::dl::duties::is_to_individual;
use crate::dl::sketch::Target;
use crate::el::{calculus, contains};
use crate::limits::MAX_CACHED_TREES;
use crate::program::{Concept, Property};

/// A model of a core that has no individual in it.
pub struct Tree {
    /// What the predecessor must have, sorted.
    pub sends: Vec<Concept>,
    /// What it must lack, since a bound would count it.
    counts: Vec<Concept>,
    /// The tree itself, if models are kept.
    pub model: Option<Target>,
}

impl Tree {
    pub fn allows(&self, has: impl Fn(Concept) -> bool) -> bool {
        !self.counts.iter().any(|filler| has(*filler))
    }

    fn asks_no_more_than(&self, other: &Tree) -> bool {
        self.sends.iter().all(|send| other.sends.binary_search(send).is_ok())
            && self.counts.iter().all(|count| contains(&other.counts, *count))
    }
}

/// Trees with their property and core, in the order in which they were found.
pub type Harvest = Vec<(Property, Arc<[Concept]>, Tree)>;

#[derive(Default)]
pub struct Cache(FxHashMap<Property, FxHashMap<Arc<[Concept]>, Vec<Tree>>>);

impl Cache {
    pub fn trees(&self, role: Property, core: &[Concept]) -> &[Tree] {
        self.0.get(&role).and_then(|by_core| by_core.get(core)).map_or(&[], Vec::as_slice)
    }

    pub fn store(&mut self, harvest: Harvest) {
        for (role, core, tree) in harvest {
            let trees = self.0.entry(role).or_default().entry(core).or_default();
            if !trees.iter().any(|known| known.asks_no_more_than(&tree)) {
                trees.retain(|known| !tree.asks_no_more_than(known));
                trees.truncate(MAX_CACHED_TREES - 1);
                trees.push(tree);
            }
        }
    }
}

impl Search<'_> {
    /// The trees of the model that was just found.
    pub fn harvest(&mut self, harvest: &mut Harvest) {
        let theory = self.theory;
        if self.ground.keeps_models {
            self.keep_model();
        }
        if theory.has_universal() {
            return;
        }
        let is_tied = self.tied_to_roots();
        let is_active = |element: &Element| self.model[*element].standing == Standing::Active;
        let mut parents: Vec<Element> = (0..self.model.len())
            .filter(|place| !is_tied[*place] && self.model.is_live(self.model.at(*place)))
            .filter_map(|place| self.model[self.model.at(place)].parent.filter(is_active))
            .collect();
        parents.sort_unstable();
        parents.dedup();
        for parent in parents {
            self.with_plan(parent, |search, plan| {
                search.harvest_under(parent, plan, &is_tied, harvest)
            });
        }
    }

    fn harvest_under(
        &mut self,
        parent: Element,
        plan: &mut Plan,
        is_tied: &[bool],
        harvest: &mut Harvest,
    ) {
        let mut mail = Mail::default();
        for demand in plan.duties.demands.clone() {
            let is_free = |element: &Element| {
                self.model[*element].parent == Some(parent)
                    && self.model.local(*element).is_some_and(|place| !is_tied[place])
            };
            let witnesses = (!is_to_individual(self.theory, &demand))
                .then(|| self.witnesses(parent, &plan.duties, &demand));
            let free = witnesses.into_iter().flatten().flatten().find(is_free);
            if let Some(tree) = free.and_then(|element| self.tree(element, demand.role)) {
                let core = self.successor(parent, (plan, &mut mail), demand).core;
                harvest.push((demand.role, core, tree));
            }
        }
    }

    /// `None` if the tree under the element needs more of its parent than a `role` edge and concepts.
    fn tree(&self, element: Element, role: Property) -> Option<Tree> {
        let (theory, entry) = (self.theory, &self.model[element]);
        let grown = self.stand_in(element);
        if self.model[grown].leans || self.way_back(element) != [role.inverse()] {
            return None;
        }
        let mut sends = Vec::new();
        let concepts: Vec<Concept> = entry.concepts().collect();
        calculus::propagate(theory.book, role, &concepts, |result| sends.push(result));
        sends.sort_unstable();
        sends.dedup();
        let parent = &self.model[entry.parent?];
        let counts = (self.bounds(element).into_iter())
            .filter(|bound| theory.is_sub(role.inverse(), bound.role) && !parent.has(bound.filler))
            .map(|bound| bound.filler);
        let model = self.models.last().map(|model| Target::Tree(Arc::clone(model), grown.0));
        Some(Tree { sends, counts: counts.collect(), model })
    }

    /// For each element that is not of the base, whether it is a root or its tree has an edge to one.
    fn tied_to_roots(&self) -> Vec<bool> {
        let model = &self.model;
        let mut blocked: FxHashMap<Element, Vec<Element>> = FxHashMap::default();
        let mut todo: Vec<Element> = Vec::new();
        for element in model.open() {
            let is_tie = |to: Element| model.is_root(to) && Some(to) != model[element].parent;
            match model[element].standing {
                Standing::Blocked(earlier) if model.local(earlier).is_none() => todo.push(element),
                Standing::Blocked(earlier) => blocked.entry(earlier).or_default().push(element),
                Standing::Hidden => {}
                Standing::Active => {
                    let leans_on_root = model[element].leans
                        && model[element].parent.is_some_and(|element| model.is_root(element));
                    let is_tied = model.is_root(element)
                        || leans_on_root
                        || model.edges(element).any(|edge| is_tie(edge.to));
                    todo.extend(is_tied.then_some(element));
                }
            }
        }
        let mut is_tied = vec![false; model.len()];
        while let Some(element) = todo.pop() {
            if model
                .local(element)
                .is_some_and(|place| !std::mem::replace(&mut is_tied[place], true))
            {
                todo.extend(model[element].parent);
                todo.extend(blocked.remove(&element).unwrap_or_default());
            }
        }
        is_tied
    }
}
