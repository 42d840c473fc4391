//! Which roots a property relates in the model, through any chain.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use super::dependencies::DependencySet;
use super::model::{Element, Standing};
use crate::program::{Automaton, Flags, Property, Rule};

/// Which paths count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paths {
    /// Those that every model has.
    Sure,
    /// Those among the elements that this model spells out.
    Actual,
    /// Those too that may lead into a tree that it does not spell out, and back again.
    Possible,
}

impl Search<'_> {
    /// The roots that `role` leads to, in order.
    pub fn reach(&mut self, from: Element, role: Property, paths: Paths) -> Vec<Element> {
        self.walk(from, role, paths).into_iter().map(|(element, _)| element).collect()
    }

    /// The element that a root is in the model.
    pub fn current(&self, root: Element) -> Element {
        self.model.representative(root)
    }

    /// Whether it is that element in every model.
    pub fn is_settled(&self, root: Element) -> bool {
        self.model.merges(root).all(|(_, dependencies)| dependencies.is_sure())
    }

    /// The properties of a root's edges to other roots.
    pub fn roles_from(&self, root: Element) -> impl Iterator<Item = Property> {
        let edges = self.model.edges(self.current(root));
        edges.filter(|edge| self.model.is_root(edge.to)).map(|edge| edge.role)
    }

    /// The automaton of the inverse reads a path from its start.
    pub(super) fn walk(
        &mut self,
        from: Element,
        role: Property,
        paths: Paths,
    ) -> Vec<(Element, DependencySet)> {
        let (theory, roles) = (self.theory, &self.theory.program().roles);
        let automaton = roles.automaton(role.inverse());
        let stand_ins = if paths == Paths::Possible && !roles.is_simple(role) {
            self.stand_ins()
        } else {
            FxHashMap::default()
        };
        let start = self
            .dependency_sets
            .union_of(self.model.merges(from).map(|(_, dependencies)| dependencies));
        let mut todo: Vec<(Element, usize, DependencySet)> = vec![(self.current(from), 0, start)];
        let (mut seen, mut ends) = (FxHashSet::default(), Vec::new());
        while let Some((element, state, dependencies)) = todo.pop() {
            if paths == Paths::Sure && !dependencies.is_sure() || !seen.insert((element, state)) {
                continue;
            }
            if automaton.accepting[state] && self.model.is_root(element) {
                ends.push((element, dependencies));
            }
            for &(_, label, next) in automaton.edges.iter().filter(|edge| edge.0 == state) {
                let edges = self
                    .model
                    .edges(element)
                    .filter(|edge| theory.is_sub(edge.role.inverse(), label));
                todo.extend(edges.map(|edge| {
                    (edge.to, next, self.dependency_sets.union(dependencies, edge.dependencies))
                }));
                for other in self.model.live().take_while(|_| roles.is_universal(label)) {
                    todo.push((
                        other,
                        next,
                        self.dependency_sets.union(dependencies, self.model[other].origin),
                    ));
                }
            }
            if paths == Paths::Possible && !roles.is_simple(role) {
                let alike = stand_ins.get(&element).into_iter().flatten();
                todo.extend(alike.map(|other| (*other, state, dependencies)));
                let turns = self.turns(element, &automaton, state);
                todo.extend(turns.into_iter().map(|next| (element, next, dependencies)));
            }
        }
        self.budget = self.budget.saturating_sub(seen.len() as u64);
        ends.sort_by(|a, b| a.0.cmp(&b.0).then(self.dependency_sets.compare(a.1, b.1)));
        ends.dedup_by_key(|(element, _)| *element);
        ends
    }

    /// Each blocked element with the one that stands for it, and the other way round.
    fn stand_ins(&self) -> FxHashMap<Element, Vec<Element>> {
        let mut pairs: FxHashMap<Element, Vec<Element>> = FxHashMap::default();
        for element in self.model.live() {
            if let Standing::Blocked(earlier) = self.model[element].standing {
                pairs.entry(element).or_default().push(earlier);
                pairs.entry(earlier).or_default().push(element);
            }
        }
        pairs
    }

    /// The states in which a path may come back that goes down to a successor, and anywhere from there.
    fn turns(&self, element: Element, automaton: &Automaton, state: usize) -> Vec<usize> {
        let theory = self.theory;
        let linking =
            self.model[element].concepts().filter(|concept| theory.book.is(*concept, Flags::LINKS));
        let roles =
            linking.flat_map(|concept| theory.book.rules(concept)).filter_map(|rule| match *rule {
                Rule::Link(role, root) if !theory.book.is(theory.filler(root), Flags::NOMINAL) => {
                    Some(role)
                }
                _ => None,
            });
        let mut turns = Vec::new();
        for role in roles.collect::<FxHashSet<Property>>() {
            let reads = |over: Property, label: Property| theory.is_sub(over.inverse(), label);
            let down =
                automaton.edges.iter().filter(|entry| entry.0 == state && reads(role, entry.1));
            let (mut todo, mut below): (Vec<usize>, FxHashSet<usize>) =
                (down.map(|edge| edge.2).collect(), FxHashSet::default());
            while let Some(reached) = todo.pop() {
                if below.insert(reached) {
                    todo.extend(
                        automaton.edges.iter().filter(|edge| edge.0 == reached).map(|edge| edge.2),
                    );
                }
            }
            let up = automaton
                .edges
                .iter()
                .filter(|entry| below.contains(&entry.0) && reads(role.inverse(), entry.1));
            turns.extend(up.map(|edge| edge.2));
        }
        turns
    }
}
