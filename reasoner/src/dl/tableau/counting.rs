//! When two elements are one: nominals and maximum cardinalities.

use std::cmp::Reverse;

use super::dependencies::DependencySet;
use super::entry::{Edge, Element, Fate};
use super::{Search, Side, Step, Stop};
use crate::dl::duties::{Bound, Duties};
use crate::program::Concept;

impl Search<'_> {
    /// The element that an individual is now, and what that rests on.
    pub(super) fn resolve(&mut self, nominal: Concept) -> (Element, DependencySet) {
        let element = self.individual(nominal);
        let dependencies = self
            .dependency_sets
            .union_of(self.model.merges(element).map(|(_, dependencies)| dependencies));
        (self.model.representative(element), dependencies)
    }

    /// x : {a} ⟹ x = a
    pub(super) fn identify(&mut self, element: Element, nominals: &[Concept]) -> Step {
        for nominal in nominals {
            let (individual, dependencies) = self.resolve(*nominal);
            if individual != element {
                self.propagate()?;
                let dependencies =
                    self.dependency_sets.union(dependencies, self.dependencies(element, *nominal));
                return self.merge(element, individual, dependencies).map(|()| true);
            }
        }
        Ok(false)
    }

    /// x : ≤n r.B, with n + 1 neighbours by r in B ⟹ two of them are one
    pub(super) fn keep_bounds(&mut self, element: Element, duties: &Duties) -> Step {
        for bound in &duties.bounds {
            let mut counted = self.counted(element, bound);
            if self.root_strangers(element, &counted) {
                return Ok(true);
            }
            if counted.len() <= bound.count as usize || bound.count > 1 && !self.may_choose {
                continue;
            }
            // Merging the least connected first keeps hubs apart, and ends a chain that would grow as
            // fast as it is merged.
            counted.sort_by_key(|(other, _)| (self.model[*other].degree(), Reverse(*other)));
            counted.truncate(bound.count as usize + 1);
            let premises = counted.iter().map(|(_, dependencies)| *dependencies);
            let mut dependencies = self
                .dependency_sets
                .union_of(premises.chain(self.model[element].dependencies(bound.source)));
            if let [(a, _), (b, _)] = counted[..] {
                return self.merge(a, b, dependencies).map(|()| true);
            }
            self.spend(counted.len().pow(2) / 4)?;
            for (at, (a, _)) in counted.iter().enumerate() {
                for (b, _) in &counted[..at] {
                    match self.difference(*a, *b) {
                        Some(apart) => {
                            dependencies = self.dependency_sets.union(dependencies, apart)
                        }
                        None => return self.choose(Side::Merge(*a, *b), Side::Separate(*a, *b)),
                    }
                }
            }
            return Err(Stop::Clash(dependencies));
        }
        Ok(false)
    }

    /// The neighbours that a bound counts, in order.
    fn counted(&mut self, element: Element, bound: &Bound) -> Vec<(Element, DependencySet)> {
        self.charge(self.model[element].degree() / 4);
        let edges =
            self.model.edges(element).filter(|edge| self.theory.is_sub(edge.role, bound.role));
        let members = edges.filter_map(|edge| {
            Some((
                edge.to,
                self.dependency_sets
                    .union(edge.dependencies, self.model[edge.to].dependencies(bound.filler)?),
            ))
        });
        let mut counted: Vec<(Element, DependencySet)> = members.collect();
        counted.sort_by_key(|(neighbour, _)| *neighbour);
        counted.dedup_by_key(|(neighbour, _)| *neighbour);
        counted
    }

    /// The model may have many copies of an element that is no root. If a root counts one that is
    /// not its own child, that becomes a root too, so that the count is right.
    fn root_strangers(&mut self, element: Element, counted: &[(Element, DependencySet)]) -> bool {
        let is_stranger = |neighbour: &Element| {
            self.model[*neighbour].parent.is_some_and(|other| other != element)
        };
        let neighbours = counted.iter().map(|(neighbour, _)| *neighbour);
        let strangers: Vec<Element> =
            neighbours.filter(|_| self.model.is_root(element)).filter(is_stranger).collect();
        strangers.iter().for_each(|stranger| self.model.make_root(*stranger));
        !strangers.is_empty()
    }

    /// Why two elements differ, if they are known to.
    fn difference(&mut self, a: Element, b: Element) -> Option<DependencySet> {
        let (ours, theirs) = (&self.model[a].tokens, &self.model[b].tokens);
        ours.iter().find_map(|(token, dependencies)| {
            let (_, other) = theirs.iter().find(|(number, _)| number == token)?;
            Some(self.dependency_sets.union(*dependencies, *other))
        })
    }

    pub(super) fn separate(&mut self, elements: &[Element], dependencies: DependencySet) {
        self.tokens += 1;
        for element in elements.iter() {
            self.model.add_token(*element, self.tokens, dependencies);
        }
    }

    /// A root, or else the earlier element, takes the label and the edges of the other. The tree
    /// under that is dropped, and grows again from the label where it is needed.
    pub(super) fn merge(
        &mut self,
        a: Element,
        b: Element,
        dependencies: DependencySet,
    ) -> Result<(), Stop> {
        if let Some(apart) = self.difference(a, b) {
            return Err(Stop::Clash(self.dependency_sets.union(dependencies, apart)));
        }
        let order = |element: Element| (!self.model.is_root(element), element);
        let (kept, dropped) = if order(a) < order(b) { (a, b) } else { (b, a) };
        self.prune_under(dropped);
        let edges: Vec<Edge> = self.model.edges(dropped).collect();
        self.model.retire(dropped, Fate::Merged(kept, dependencies));
        self.model.set_dirty(kept, true);
        for at in 0..self.model[dropped].label.len() {
            if let Some((&literal, &before)) = self.model[dropped].label.get_index(at) {
                let dependencies = self.dependency_sets.union(dependencies, before);
                self.inherit(kept, [literal], dependencies);
            }
        }
        for (token, before) in self.model[dropped].tokens.clone() {
            self.model.add_token(kept, token, self.dependency_sets.union(dependencies, before));
        }
        for edge in edges {
            let dependencies = self.dependency_sets.union(dependencies, edge.dependencies);
            self.relate(
                kept,
                edge.role,
                if edge.to == dropped { kept } else { edge.to },
                dependencies,
            )?;
        }
        Ok(())
    }

    fn prune_under(&mut self, top: Element) {
        let mut todo = vec![top];
        while let Some(element) = todo.pop() {
            let neighbours = self.model.edges(element).map(|edge| edge.to);
            let mut children: Vec<Element> = neighbours
                .filter(|neighbour| self.model[*neighbour].parent == Some(element))
                .collect();
            children.sort_unstable();
            children.dedup();
            children.iter().for_each(|child| self.model.retire(*child, Fate::Pruned));
            todo.extend(children);
        }
    }
}
