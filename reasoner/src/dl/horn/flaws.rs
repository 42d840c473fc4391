//! Checks the finished graph against the axioms that the Horn rules do not make true.
//!
//! The model is the graph unfolded into a tree, with a copy of a node for each link to it, except
//! that individuals are not copied.

use eland_datatype_index::End;
use eland_owl::model::Term;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Graph, Link, Marks, Node};
use crate::data::{Choices, Fit};
use crate::dl::duties::{Bound, Duties, cases};
use crate::dl::theory::{Theory, Traits};
use crate::program::{Concept, Flags, Property};

/// Why a node may not stand for an element of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Flaw {
    /// A disjunction has no case, a bound is passed, or a value has no witness.
    Concept(Concept),
    /// An individual may count or compare links of this property, or the budget ended before what they
    /// carry was known.
    Role(Property),
    /// The node is an individual, but has concepts that the individual lacks.
    Individual(Concept),
}

impl Graph {
    pub(super) fn find_flaws(&mut self, theory: Theory<'_>) {
        let individuals = self.select(|node| self.nominals(theory, node).next().is_some());
        for node in individuals.iter() {
            self.marks[node.index()] |= Marks::INDIVIDUAL;
        }
        self.spread(individuals, Marks::NOMINAL);
        let is_sound =
            |node: Node| self.is(node, Marks::FINISHED) && self.flaws(theory, node).is_empty();
        self.mark_flawed(theory, self.select(|node| theory.has_universal() || !is_sound(node)));
        self.mark(theory, self.select(|node| self.is_probed(theory, node)), Marks::PROBED);
    }

    /// Whether the node is an EL context whose values probes have settled without a look at any other.
    pub fn is_probed(&self, theory: Theory<'_>, node: Node) -> bool {
        let &[root] = self.core(theory, node) else { return false };
        self.gained(node).is_empty()
            && theory.tables.cases.outcome(root).is_some_and(|outcome| outcome.stands_alone())
    }

    /// The wanted and satisfiable nodes that pass the test.
    fn select(&self, test: impl Fn(Node) -> bool + Sync) -> Vec<Node> {
        let nodes = (0..self.len() as u32).into_par_iter().with_min_len(256).map(Node);
        nodes
            .filter(|node| {
                self.is(*node, Marks::WANTED) && !self.is_unsatisfiable(*node) && test(*node)
            })
            .collect()
    }

    pub fn mark_flawed(&mut self, theory: Theory<'_>, nodes: Vec<Node>) {
        self.mark(theory, nodes, Marks::FLAWED);
    }

    /// Marks the nodes and all that depend on them.
    fn mark(&mut self, theory: Theory<'_>, mut nodes: Vec<Node>, mark: Marks) {
        let all = (0..self.len() as u32).map(Node);
        let mut bearers: Vec<Node> = all.filter(|node| self.is(*node, Marks::INDIVIDUAL)).collect();
        while !nodes.is_empty() {
            self.spread(nodes, mark);
            // A node that has a nominal is that individual, and so has its flaws.
            bearers.retain(|node| !self.is(*node, mark));
            let is_marked = |nominal: Concept| {
                self.node(theory, nominal).is_none_or(|node| self.is(node, mark))
            };
            let stale = bearers.iter().filter(|node| self.nominals(theory, **node).any(is_marked));
            nodes = stale.copied().collect();
        }
    }

    fn spread(&mut self, mut todo: Vec<Node>, mark: Marks) {
        todo.iter().for_each(|node| self.marks[node.index()] |= mark);
        while let Some(node) = todo.pop() {
            for &reader in &self.readers[node.index()] {
                let links = || self.states[reader.index()].links.iter();
                if !self.marks[reader.index()].contains(mark)
                    && links().any(|link| link.target == node)
                {
                    self.marks[reader.index()] |= mark;
                    todo.push(reader);
                }
            }
        }
    }

    /// The flaws of the node itself and of its links.
    pub fn flaws(&self, theory: Theory<'_>, node: Node) -> Vec<Flaw> {
        let duties = self.special_duties(theory, node);
        let has = |concept: Concept| self.has(theory, node, concept);
        let open = duties.unions.iter().filter(|union| !cases(theory, **union).any(has));
        let mut flaws: Vec<Flaw> = open.map(|union| Flaw::Concept(*union)).collect();
        let passed = duties
            .bounds
            .iter()
            .filter(|bound| self.counted(theory, node, bound) > bound.count.into());
        flaws.extend(passed.map(|bound| Flaw::Concept(bound.source)));
        if duties.has_values && !self.is_probed(theory, node) {
            let mut concepts: Vec<Concept> = self.concepts(theory, node).collect();
            concepts.sort_unstable();
            let has = |concept: Concept| concepts.binary_search(&concept).is_ok();
            if !matches!(Choices::new(theory.book, &concepts, &has, []).fit(End::Low), Fit::Free) {
                let culprits = concepts
                    .iter()
                    .filter(|concept| theory.traits(**concept).contains(Traits::VALUES));
                flaws.extend(culprits.copied().map(Flaw::Concept));
            }
        }
        flaws.extend(
            duties.nominals.iter().filter_map(|nominal| self.flaw_as(theory, node, *nominal)),
        );
        for link in self.links(node) {
            if !self.is(link.target, Marks::FINISHED) {
                flaws.extend(link.roles.iter().map(|role| Flaw::Role(*role)));
            }
            flaws.extend(match self.is(link.target, Marks::INDIVIDUAL) {
                true => self.flaw_towards_individual(theory, node, link),
                false => self.flaw_from_below(theory, link, has),
            });
        }
        flaws
    }

    /// The names of the properties that lead to nodes which the budget has left unfinished.
    pub fn unfinished_roles(&self, theory: Theory<'_>) -> FxHashSet<Term> {
        let (hierarchy, links) =
            (&theory.program().roles.hierarchy, self.states.iter().flat_map(|state| &state.links));
        let unfinished = links.filter(|link| !self.is(link.target, Marks::FINISHED));
        let roles: FxHashSet<Property> = unfinished.flat_map(|link| link.roles.clone()).collect();
        roles
            .into_iter()
            .flat_map(|role| hierarchy.supers(role))
            .map(|sup| hierarchy.term(sup))
            .collect()
    }

    fn special_duties(&self, theory: Theory<'_>, node: Node) -> Duties {
        let mut duties = Duties::default();
        let is_special = |concept: &Concept| {
            theory.traits(*concept).intersects(Traits::SPECIAL | Traits::VALUES)
        };
        for concept in self.concepts(theory, node).filter(is_special) {
            duties.note(theory, concept);
        }
        duties
    }

    /// How many neighbours a bound counts among the successors and the element itself.
    fn counted(&self, theory: Theory<'_>, node: Node, bound: &Bound) -> u64 {
        let successors = self.links(node).iter().filter(|link| self.counts(theory, bound, link));
        successors.map(|link| u64::from(link.count)).sum::<u64>()
            + u64::from(self.counts_itself(theory, node, bound))
    }

    fn counts_itself(&self, theory: Theory<'_>, node: Node, bound: &Bound) -> bool {
        let loops =
            self.subsumers(theory, node).into_iter().flat_map(|part| theory.book.loops(part));
        loops.into_iter().any(|role| theory.is_sub(role, bound.role))
            && self.has(theory, node, bound.filler)
    }

    /// The bounds of a node that would be passed by a predecessor over `roles` with these concepts.
    pub fn bounds_against<'a>(
        &'a self,
        theory: Theory<'a>,
        node: Node,
        roles: &'a [Property],
        has: impl Fn(Concept) -> bool,
    ) -> impl Iterator<Item = &'a Bound> {
        self.state(node).bounds.iter().filter(move |bound| {
            roles.iter().any(|role| theory.is_sub(role.inverse(), bound.role))
                && has(bound.filler)
                && self.counted(theory, node, bound) >= bound.count.into()
        })
    }

    /// The places of the target's links that a copy of it lacks under this link, since `max 1` has made
    /// their successor its predecessor.
    pub fn replaced_links(&self, theory: Theory<'_>, node: Node, link: &Link) -> Vec<usize> {
        let has = |concept: Concept| self.has(theory, node, concept);
        let bounds: Vec<&Bound> =
            self.bounds_against(theory, link.target, &link.roles, has).collect();
        let is_replaced = |onward: &Link| {
            bounds.iter().any(|bound| bound.count == 1 && self.counts(theory, bound, onward))
        };
        let onward = self.links(link.target);
        (0..onward.len()).filter(|at| is_replaced(&onward[*at])).collect()
    }

    /// Under `max 1`, the predecessor has taken the place of the successor, but not that of a loop.
    fn flaw_from_below(
        &self,
        theory: Theory<'_>,
        link: &Link,
        has: impl Fn(Concept) -> bool,
    ) -> Option<Flaw> {
        self.bounds_against(theory, link.target, &link.roles, has)
            .filter(|bound| bound.count > 1 || self.counts_itself(theory, link.target, bound))
            .map(|bound| bound.source)
            .min_by_key(|source| theory.rank(*source))
            .map(Flaw::Concept)
    }

    fn flaw_as(&self, theory: Theory<'_>, node: Node, individual: Concept) -> Option<Flaw> {
        let is_alike = |other: Node| {
            other == node
                || self.size(theory, other) == self.size(theory, node)
                    && self.core(theory, node).iter().all(|part| self.has(theory, other, *part))
        };
        (!self.node(theory, individual).is_some_and(is_alike))
            .then_some(Flaw::Individual(individual))
    }

    /// All copies of a node share the individual that it links to, so nothing there may count them,
    /// or see which properties come together.
    fn flaw_towards_individual(&self, theory: Theory<'_>, node: Node, link: &Link) -> Option<Flaw> {
        let (program, target) = (theory.program(), self.state(link.target));
        let is_counted = || target.bounds.iter().any(|bound| link.leads_back(theory, bound.role));
        let is_seen =
            || !program.swrl.is_empty() || program.keys.iter().any(|key| !key.objects.is_empty());
        let is_loop = || {
            let same = |concept: Concept| {
                theory.book.is(concept, Flags::NOMINAL) && self.has(theory, node, concept)
            };
            let may_matter = !program.loops.is_empty() && self.is(node, Marks::INDIVIDUAL);
            may_matter && self.concepts(theory, link.target).any(same)
        };
        let is_compared =
            || link.roles.iter().any(|role| !program.roles.disjointness(*role).is_empty());
        let is_watched = !link.is_asserted && (is_counted() || is_seen());
        let is_flawed = link.count > 1 || is_watched || is_compared() || is_loop();
        let role = link.roles.iter().min_by_key(|role| theory.role_rank(**role));
        role.filter(|_| is_flawed).map(|role| Flaw::Role(*role))
    }
}
