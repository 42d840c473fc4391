//! The individuals in groups that have nothing to do with each other, so that a search needs only
//! those that it touches.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::horn::{Graph, Node};
use super::theory::Theory;
use crate::program::{Concept, Flags, Rule};

pub struct Groups {
    /// In an order that is the same in every run, and keeps those close that assertions relate.
    members: Vec<Vec<Concept>>,
    /// The group of each, and its place in that.
    numbers: FxHashMap<Concept, (usize, usize)>,
    /// Whether keys, rules or the top property can connect any two.
    is_one: bool,
}

/// A union-find forest.
struct Forest(Vec<usize>);

impl Forest {
    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

impl Groups {
    /// Individuals are together if an assertion or the Horn graph leads from one to the other.
    pub fn new(theory: Theory<'_>, graph: &Graph) -> Groups {
        let program = theory.program();
        let mut individuals: Vec<Concept> = program.with_flag(Flags::NOMINAL).collect();
        individuals.sort_by_cached_key(|individual| theory.rank(*individual));
        let is_one =
            program.layer.has_universal || !program.keys.is_empty() || !program.swrl.is_empty();
        let slot = |individual: Concept| theory.saturation.slot(individual);
        let mut forest = Forest((0..graph.len()).collect());
        for individual in &individuals {
            for rule in program.rules(*individual) {
                if let Rule::Link(_, object) = rule {
                    forest.join(slot(*individual), slot(*object));
                }
            }
        }
        let mut todo: Vec<Node> =
            individuals.iter().filter_map(|individual| graph.node(theory, *individual)).collect();
        let mut seen: FxHashSet<Node> = todo.iter().copied().collect();
        while let Some(node) = todo.pop() {
            for nominal in graph.nominals(theory, node) {
                forest.join(node.index(), slot(nominal));
            }
            for link in
                graph.links(node).iter().filter(|link| graph.reaches_individual(link.target))
            {
                forest.join(node.index(), link.target.index());
                todo.extend(seen.insert(link.target).then_some(link.target));
            }
        }
        Groups::by(depth_first(theory, individuals), is_one, |concept| {
            if is_one { 0 } else { forest.find(slot(concept)) }
        })
    }

    fn by(
        individuals: Vec<Concept>,
        is_one: bool,
        mut key: impl FnMut(Concept) -> usize,
    ) -> Groups {
        let mut groups = Groups { members: Vec::new(), numbers: FxHashMap::default(), is_one };
        let mut numbers: FxHashMap<usize, usize> = FxHashMap::default();
        for individual in individuals {
            let number = *numbers.entry(key(individual)).or_insert_with(|| {
                groups.members.push(Vec::new());
                groups.members.len() - 1
            });
            groups.members[number].push(individual);
            groups.numbers.insert(individual, (number, groups.members[number].len()));
        }
        groups
    }

    /// Puts the individuals of each list into one group.
    pub fn join(&mut self, lists: &[Vec<Concept>]) {
        let mut forest = Forest((0..self.members.len()).collect());
        for pair in lists.iter().flat_map(|list| list.windows(2)) {
            forest.join(self.numbers[&pair[0]].0, self.numbers[&pair[1]].0);
        }
        let individuals: Vec<Concept> = self.all().collect();
        *self =
            Groups::by(individuals, self.is_one, |concept| forest.find(self.numbers[&concept].0));
    }

    /// Some of the individuals, by group and in order.
    pub fn sorted(&self, individuals: impl Iterator<Item = Concept>) -> Vec<Vec<Concept>> {
        let mut all: Vec<((usize, usize), Concept)> =
            individuals.map(|individual| (self.numbers[&individual], individual)).collect();
        all.sort_unstable();
        let groups = all.chunk_by(|(one, _), (other, _)| one.0 == other.0);
        groups.map(|group| group.iter().map(|(_, individual)| *individual).collect()).collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Concept]> {
        self.members.iter().map(Vec::as_slice)
    }

    pub fn all(&self) -> impl Iterator<Item = Concept> {
        self.iter().flatten().copied()
    }

    /// The individuals that a model needs if it has this one, which may be a question's own.
    pub fn around(&self, individual: Concept) -> &[Concept] {
        let number =
            if self.is_one { Some(0) } else { self.numbers.get(&individual).map(|place| place.0) };
        number.and_then(|number| self.members.get(number)).map_or(&[], Vec::as_slice)
    }
}

/// The individuals as a walk along the assertions meets them. It takes those with few links first.
fn depth_first(theory: Theory<'_>, mut todo: Vec<Concept>) -> Vec<Concept> {
    let (mut order, mut seen) = (Vec::with_capacity(todo.len()), FxHashSet::default());
    let size = |individual: Concept| theory.book.rules(individual).len();
    todo.reverse();
    while let Some(individual) = todo.pop() {
        if seen.insert(individual) {
            order.push(individual);
            let (start, rules) = (todo.len(), theory.book.rules(individual).iter());
            let objects = rules.filter_map(|rule| {
                if let Rule::Link(_, object) = rule { Some(*object) } else { None }
            });
            todo.extend(objects.filter(|object| !seen.contains(object)));
            todo[start..]
                .sort_by_cached_key(|object| (Reverse(size(*object)), theory.rank(*object)));
        }
    }
    order
}
