//! The contexts as a graph: the canonical model, with the links that chains imply.

use rustc_hash::FxHashSet;

use super::scenario::Scenario;
use crate::program::{Concept, Direction, Flags, Place, Property, Rule, Walk};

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

    /// The same, and shows each context whose links are read.
    pub fn walk(
        &self,
        roots: &[Concept],
        role: Property,
        mut pass: impl FnMut(Concept),
    ) -> Vec<Concept> {
        let mut walk = Walk::new(&self.program.roles, role, Direction::Forward);
        roots.iter().for_each(|root| walk.start(root.0, ()));
        let (mut ends, mut spread) = (Vec::new(), Vec::new());
        while let Some(Place { vertex, state, .. }) = walk.next() {
            let root = Concept(vertex);
            if walk.is_end(state) {
                ends.push(root);
                continue;
            }
            pass(root);
            self.edges(root).for_each(|(link, target)| walk.follow(state, link, target.0, || ()));
            if walk.after(state, Property::TOP).next().is_some() && !spread.contains(&state) {
                spread.push(state);
                for target in self.all_inhabited(roots[0]) {
                    walk.follow(state, Property::TOP, target.0, || ());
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
