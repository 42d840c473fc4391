//! Which roots a property relates in the model, through any chain.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use super::dependencies::DependencySet;
use super::entry::{Element, Standing};
use crate::program::{Automaton, Direction, Flags, Place, Property, Rule, Walk};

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
        let roles = &self.theory.program().roles;
        let may_leave = paths == Paths::Possible && !roles.is_simple(role);
        let stand_ins = if may_leave { self.stand_ins() } else { FxHashMap::default() };
        let merges = self.model.merges(from).map(|(_, dependencies)| dependencies);
        let (mut walk, mut ends) =
            (Walk::new(roles, role.inverse(), Direction::Backward), Vec::new());
        let counts = |dependencies: DependencySet| paths != Paths::Sure || dependencies.is_sure();
        let start = Some(self.dependency_sets.union_of(merges)).filter(|start| counts(*start));
        start.into_iter().for_each(|start| walk.start(self.current(from).0, start));
        while let Some(place @ Place { state, mark: dependencies, .. }) = walk.next() {
            let element = Element(place.vertex);
            if walk.is_end(state) && self.model.is_root(element) {
                ends.push((element, dependencies));
            }
            let edges = self
                .model
                .edges(element)
                .map(|edge| (edge.role.inverse(), edge.to, edge.dependencies));
            let can_jump = walk.after(state, Property::TOP).next().is_some();
            let jumps = self.model.live().take_while(|_| can_jump);
            let jumps = jumps.map(|other| (Property::TOP, other, self.model[other].origin));
            for (link, to, more) in edges.chain(jumps).filter(|(.., more)| counts(*more)) {
                walk.follow(state, link, to.0, || self.dependency_sets.union(dependencies, more));
            }
            if may_leave {
                for other in stand_ins.get(&element).into_iter().flatten() {
                    walk.jump(Place { vertex: other.0, ..place });
                }
                for state in self.turns(element, &walk.automaton, state) {
                    walk.jump(Place { state, ..place });
                }
            }
        }
        self.budget = self.budget.saturating_sub(walk.steps);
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
