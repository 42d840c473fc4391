//! The contexts as a graph: the canonical model, with the links that chains imply.

use rustc_hash::FxHashSet;

use super::scenario::Scenario;
use crate::program::{Concept, Flags, Property, Rule};

impl Scenario<'_> {
    /// The links that leave a context. They are not stored, because its subsumers give them.
    pub fn edges(&self, root: Concept) -> impl Iterator<Item = (Property, Concept)> {
        let told = self
            .book()
            .rules_of(self.subsumers(root), Flags::LINKS | Flags::LOOPS)
            .filter_map(move |(_, rule)| match rule {
                Rule::Link(role, target) => Some((role, target)),
                Rule::Loop(role) => Some((role, root)),
                _ => None,
            });
        told.chain(
            self.layers()
                .into_iter()
                .filter_map(move |layer| layer.composed.get(&root))
                .flatten()
                .copied(),
        )
    }

    pub fn individuals(&self) -> impl Iterator<Item = Concept> {
        let added = (self.program.len()..self.book().len()).map(|id| Concept(id as u32));
        let base = self.changes.base;
        let later = base.edits.slots.iter().map(|(root, _)| *root).chain(added);
        base.individuals
            .iter()
            .copied()
            .chain(later.filter(|concept| self.book().is(*concept, Flags::NOMINAL)))
    }

    /// The contexts reached from any of `roots` by links, `roots` included.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Concept>) -> FxHashSet<Concept> {
        let (mut todo, mut seen): (Vec<Concept>, _) =
            (roots.into_iter().collect(), FxHashSet::default());
        while let Some(root) = todo.pop() {
            if seen.insert(root) {
                todo.extend(self.edges(root).map(|(_, target)| target));
            }
        }
        seen
    }

    /// Every context that has a member if `root` has one.
    pub fn all_inhabited(&self, root: Concept) -> Vec<Concept> {
        let assumed = self.globals.inhabited.iter().copied();
        self.reachable(self.individuals().chain(assumed).chain([Concept::THING, root]))
            .into_iter()
            .collect()
    }

    /// The contexts that `role` leads to from any of `roots`.
    pub fn successors(&self, roots: &[Concept], role: Property) -> Vec<Concept> {
        self.walk(roots, role, |_| {})
    }

    /// The same, and shows each context whose links are read. This runs the property's automaton
    /// backwards, from its accepting states to its start.
    pub fn walk(
        &self,
        roots: &[Concept],
        role: Property,
        mut pass: impl FnMut(Concept),
    ) -> Vec<Concept> {
        let roles = &self.program.roles;
        let automaton = roles.automaton(role);
        let accepting = (0..automaton.accepting.len()).filter(|state| automaton.accepting[*state]);
        let mut todo: Vec<(Concept, usize)> =
            accepting.flat_map(|state| roots.iter().map(move |root| (*root, state))).collect();
        let mut seen: FxHashSet<(Concept, usize)> = todo.iter().copied().collect();
        let (mut ends, mut spread): (Vec<Concept>, Vec<usize>) = (Vec::new(), Vec::new());
        while let Some((root, state)) = todo.pop() {
            if state == 0 {
                ends.push(root);
                continue;
            }
            pass(root);
            let steps = || automaton.edges.iter().filter(|(.., to)| *to == state);
            let mut reach = |target: Concept, from: usize| {
                todo.extend(seen.insert((target, from)).then_some((target, from)))
            };
            for (link, target) in self.edges(root) {
                let is_super = roles.hierarchy.is_super_of(link);
                for (from, ..) in steps().filter(|(_, label, _)| is_super(*label)) {
                    reach(target, *from);
                }
            }
            for (from, ..) in steps().filter(|(_, label, _)| roles.is_universal(*label)) {
                if !spread.contains(from) {
                    spread.push(*from);
                    for target in self.all_inhabited(roots[0]) {
                        reach(target, *from);
                    }
                }
            }
        }
        ends
    }

    /// Whether `role` relates a context to an individual.
    pub fn is_related(&self, root: Concept, role: Property, individual: Concept) -> bool {
        self.program.roles.is_universal(role)
            || self.successors(&[root], role).iter().any(|end| self.has(*end, individual))
    }
}
