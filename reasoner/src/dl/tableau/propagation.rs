//! The EL rules on the elements of a search, along each edge in both directions.
//!
//! Facts arrive in waves. One that arrives in several ways keeps the least dependency set, so the
//! order within a wave changes nothing.

use super::agenda::Fact;
use super::dependencies::DependencySet;
use super::entry::{Edge, Element, Literal};
use super::{Search, Stop};
use crate::dl::horn::Node;
use crate::dl::theory::Traits;
use crate::el::Origin;
use crate::el::calculus::{self, Conclusion};
use crate::program::{Concept, Flags, Property, Rule};

impl Search<'_> {
    pub(super) fn create(&mut self, parent: Option<Element>, origin: DependencySet) -> Element {
        let element = self.model.create(parent, origin);
        self.agenda.push(element, Concept::THING, origin);
        for (concept, dependencies) in &self.model.everywhere {
            self.agenda.push(element, *concept, self.dependency_sets.union(*dependencies, origin));
        }
        element
    }

    pub(super) fn add(&mut self, element: Element, literal: Literal, dependencies: DependencySet) {
        self.agenda.facts.push(Fact { element, literal, dependencies, is_closed: false });
    }

    /// Adds a concept that has to be made true.
    pub(super) fn demand(
        &mut self,
        element: Element,
        concept: Concept,
        dependencies: DependencySet,
    ) {
        self.agenda.push(element, concept, dependencies);
        if self.theory.traits(concept).contains(Traits::EXISTENTIAL) {
            self.add(element, Literal::Demands(concept), dependencies);
        }
    }

    /// Adds literals among which are all that the told rules make of each.
    pub(super) fn inherit(
        &mut self,
        element: Element,
        literals: impl IntoIterator<Item = Literal>,
        dependencies: DependencySet,
    ) {
        let facts = literals.into_iter().map(|literal| Fact {
            element,
            literal,
            dependencies,
            is_closed: true,
        });
        self.agenda.facts.extend(facts);
    }

    pub(super) fn has_news(&self) -> bool {
        !self.agenda.facts.is_empty()
    }

    /// Draws all conclusions of the facts that have been added.
    pub(super) fn propagate(&mut self) -> Result<(), Stop> {
        while !self.agenda.facts.is_empty() || !self.agenda.unjoined.is_empty() {
            self.spend(0)?;
            if !self.agenda.facts.is_empty() {
                self.wave()?;
                continue;
            }
            let mut unjoined = std::mem::take(&mut self.agenda.unjoined);
            unjoined.sort_unstable();
            unjoined.dedup_by_key(|(element, _)| *element);
            unjoined.into_iter().for_each(|(element, start)| self.conjoin(element, start));
        }
        Ok(())
    }

    fn wave(&mut self) -> Result<(), Stop> {
        self.agenda.waves += 1;
        let (grown, mut firing) = self.store_facts();
        let mut clashes = Vec::new();
        for &element in &grown {
            let start = self.model[element].wave.1;
            let cost = self.model[element].label[start..]
                .values()
                .map(|dependencies| dependencies.cost())
                .sum();
            self.budget = self.budget.saturating_sub(cost);
            self.model.note_growth(element, start);
            self.find_clashes(element, start, &mut clashes);
        }
        if let Some(clash) = self.dependency_sets.least(clashes) {
            return Err(Stop::Clash(clash));
        }
        firing.sort_unstable();
        firing.dedup();
        firing.into_iter().for_each(|(element, concept)| self.unfold(element, concept));
        for &element in &grown {
            self.tell_neighbours(element);
        }
        if self.theory.has_universal() {
            self.broadcast(&grown);
        }
        self.agenda
            .unjoined
            .extend(grown.into_iter().map(|grown| (grown, self.model[grown].wave.1)));
        Ok(())
    }

    /// Returns the elements that have grown, and the new concepts whose rules have yet to fire.
    fn store_facts(&mut self) -> (Vec<Element>, Vec<(Element, Concept)>) {
        let (theory, graph) = (self.theory, self.ground.graph);
        let (mut grown, mut firing) = (Vec::new(), Vec::new());
        for Fact { element, literal, dependencies, is_closed } in self.agenda.facts.drain(..) {
            // Only a change may copy an element of the base.
            let is_of_base = self.model.local(element).is_none();
            if is_of_base
                && self.model[element].wave.0 != self.agenda.waves
                && self.model[element].label.contains_key(&literal)
            {
                continue;
            }
            let (entry, wave) = (&mut self.model[element], self.agenda.waves);
            let start = if entry.wave.0 == wave { entry.wave.1 } else { entry.label.len() };
            if entry.label.is_empty() {
                entry.label.reserve(entry.node.map_or(0, |node| graph.size(theory, node)) + 8);
            }
            let slot = entry.label.entry(literal);
            if slot.index() < start {
                continue;
            }
            let kept = slot.or_insert(dependencies);
            if self.dependency_sets.compare(dependencies, *kept).is_lt() {
                *kept = dependencies;
            }
            if std::mem::replace(&mut entry.wave, (wave, start)).0 != wave {
                grown.push(element);
            }
            match literal {
                Literal::Has(concept) if !is_closed => firing.push((element, concept)),
                Literal::Lacks(_) => entry.has_denials = true,
                _ => {}
            }
        }
        (grown, firing)
    }

    fn find_clashes(&mut self, element: Element, start: usize, clashes: &mut Vec<DependencySet>) {
        let entry = &self.model[element];
        for (literal, dependencies) in &entry.label[start..] {
            let opposite = match *literal {
                Literal::Has(Concept::NOTHING) => Some(DependencySet::SURE),
                Literal::Has(concept) => entry.denial(concept),
                Literal::Lacks(concept) => entry.dependencies(concept),
                _ => None,
            };
            clashes.extend(opposite.map(|other| self.dependency_sets.union(*dependencies, other)));
        }
    }

    /// A root brings all that the Horn rules found for it, and any other concept what it is told.
    fn unfold(&mut self, element: Element, concept: Concept) {
        let (theory, graph, dependencies) =
            (self.theory, self.ground.graph, self.dependencies(element, concept));
        if let Some(node) = graph.node(theory, concept) {
            return self.inherit(
                element,
                graph.concepts(theory, node).map(Literal::Has),
                dependencies,
            );
        }
        calculus::unfold(theory.book, concept, Origin::Told, |conclusion| {
            if let Conclusion::Subsumer(sup, _) = conclusion {
                self.agenda.push(element, sup, dependencies);
            }
        });
        for rule in theory.book.rules(concept) {
            if let Rule::Denies(denied) = rule {
                self.add(element, Literal::Lacks(*denied), dependencies);
            }
        }
    }

    fn tell_neighbours(&mut self, element: Element) {
        let (theory, start) = (self.theory, self.model[element].wave.1);
        let news = || self.model[element].facts_from(start).map(|(concept, _)| concept);
        let may_send = news().any(|concept| theory.book.is(concept, Flags::PROPAGATES));
        let is_counted = self.has_added_bounds
            || news().any(|concept| theory.traits(concept).contains(Traits::COUNTED));
        if !may_send && !is_counted {
            return;
        }
        let edges: Vec<Edge> = self.model.edges(element).collect();
        self.charge(edges.len() / 4);
        self.send(element, start, &edges);
        edges.iter().filter(|_| is_counted).for_each(|edge| self.model.set_dirty(edge.to, true));
    }

    /// Sends over the edges what follows from the element's label from `start` on.
    fn send(&mut self, element: Element, start: usize, edges: &[Edge]) {
        let (book, model) = (self.theory.book, &self.model);
        let facts = model[element]
            .facts_from(start)
            .filter(|(concept, _)| book.is(*concept, Flags::PROPAGATES));
        for (concept, dependencies) in facts {
            self.budget = self.budget.saturating_sub(edges.len() as u64 / 4);
            for edge in edges {
                calculus::propagate(book, edge.role.inverse(), &[concept], |result| {
                    if !model[edge.to].has(result) {
                        self.agenda.push(
                            edge.to,
                            result,
                            self.dependency_sets.union(dependencies, edge.dependencies),
                        );
                    }
                });
            }
        }
    }

    /// x : D, ∃U.D negative ⟹ every element is in ∃U.D
    fn broadcast(&mut self, grown: &[Element]) {
        let mut results: Vec<(Concept, DependencySet)> = Vec::new();
        for entry in grown.iter().map(|element| &self.model[*element]) {
            for (concept, dependencies) in entry.facts_from(entry.wave.1) {
                calculus::propagate(self.theory.book, Property::TOP, &[concept], |result| {
                    results.push((result, dependencies))
                });
            }
        }
        results.sort_by(|a, b| self.dependency_sets.compare(a.1, b.1));
        for (concept, dependencies) in results {
            if !self.model.everywhere.contains_key(&concept) {
                self.model.broadcast(concept, dependencies);
                for element in self.model.live() {
                    let dependencies =
                        self.dependency_sets.union(dependencies, self.model[element].origin);
                    self.agenda.push(element, concept, dependencies);
                }
            }
        }
    }

    /// Old joins are tried again only if a partner has come.
    fn conjoin(&mut self, element: Element, start: usize) {
        let (book, entry) = (self.theory.book, &self.model[element]);
        let news =
            entry.facts_from(start).fold(Flags::empty(), |all, (new, _)| all | book.flags(new));
        let is_node =
            |node: Node| self.ground.graph.size(self.theory, node) == entry.concepts().count();
        if !news.intersects(Flags::JOINS | Flags::PARTNER)
            || start == 0 && entry.node.is_some_and(is_node)
        {
            return;
        }
        self.budget = self.budget.saturating_sub(entry.label.len() as u64 / 4);
        self.scratch.reset(book.len(), &[]);
        for concept in entry.concepts() {
            self.scratch.insert(concept);
        }
        let has = |concept: Concept| self.scratch.has(concept);
        let untried = entry.facts_from(if news.contains(Flags::PARTNER) { 0 } else { start });
        for (concept, dependencies) in
            untried.filter(|(concept, _)| book.is(*concept, Flags::JOINS))
        {
            self.budget = self.budget.saturating_sub(book.layer.joins(concept).len() as u64 / 8);
            for join in book.layer.joins(concept) {
                if calculus::conjoin(book, *join, has).is_some_and(|result| !has(result)) {
                    let premises = (book.conjuncts(join.result).iter().copied())
                        .chain(join.partners)
                        .filter_map(|concept| entry.dependencies(concept));
                    let dependencies =
                        self.dependency_sets.union_of(premises.chain([dependencies]));
                    self.agenda.push(element, join.result, dependencies);
                }
            }
        }
    }

    /// Adds an edge, and returns whether it is new.
    pub(super) fn relate(
        &mut self,
        from: Element,
        role: Property,
        to: Element,
        dependencies: DependencySet,
    ) -> Result<bool, Stop> {
        if !self.model.add_edge(from, role, to, dependencies) {
            return Ok(false);
        }
        let roles = &self.theory.program().roles;
        if role == Property::BOTTOM {
            return Err(Stop::Clash(dependencies));
        }
        if !roles.disjointness(role).is_empty() {
            let is_rival = |edge: &Edge| edge.to == to && roles.are_disjoint(role, edge.role);
            if let Some(rival) = self.model.edges(from).find(is_rival) {
                return Err(Stop::Clash(
                    self.dependency_sets.union(dependencies, rival.dependencies),
                ));
            }
        }
        for (from, role, to) in [(from, role, to), (to, role.inverse(), from)] {
            self.send(from, 0, &[Edge { role, to, dependencies }]);
            if from == to {
                calculus::compose_loop(self.theory.book, role, |concept| {
                    self.agenda.push(from, concept, dependencies)
                });
            }
        }
        self.charge(8);
        Ok(true)
    }
}
