//! The finished graph, for those who walk the trees that it unfolds into.

use super::{Graph, Marks, Node};
use crate::dl::duties::cases;
use crate::dl::theory::Theory;
use crate::program::{Concept, Property};

/// Nodes go by number. A root of the saturation has that of its slot.
#[derive(Clone, Copy)]
pub struct Unfolding<'a> {
    pub(in crate::dl) graph: &'a Graph,
    pub(in crate::dl) theory: Theory<'a>,
}

impl<'a> Unfolding<'a> {
    pub fn nodes(self) -> usize {
        self.graph.len()
    }

    /// The root whose EL context the node extends.
    pub fn root(self, node: usize) -> Concept {
        self.graph.firsts[node]
    }

    pub fn concepts(self, node: usize) -> impl Iterator<Item = Concept> {
        self.graph.concepts(self.theory, Node(node as u32))
    }

    /// Each successor, with all the properties that lead to it.
    pub fn links(self, node: usize) -> impl Iterator<Item = (&'a [Property], usize)> {
        self.graph.states[node].links.iter().map(|link| (&link.roles[..], link.target.index()))
    }

    /// The disjunctions of which the node has no case, by their own nodes.
    pub fn open_unions(self, node: usize) -> impl Iterator<Item = usize> {
        let Unfolding { graph, theory } = self;
        let is_open = move |union: &Concept| {
            cases(theory, *union).next().is_some()
                && !cases(theory, *union).any(|case| graph.has(theory, Node(node as u32), case))
        };
        self.concepts(node).filter(is_open).map(move |union| theory.saturation.slot(union))
    }

    /// The cases of a disjunction that are not known to be impossible.
    pub fn cases(self, union: usize) -> impl Iterator<Item = usize> {
        let nodes = cases(self.theory, self.root(union))
            .map(move |concept| self.theory.saturation.slot(concept));
        nodes.filter(move |node| !self.graph.is_unsatisfiable(Node(*node as u32)))
    }

    /// Whether `links` stand for all links of the EL context too.
    pub fn is_finished(self, node: usize) -> bool {
        self.graph.is(Node(node as u32), Marks::FINISHED)
    }

    /// Whether its tree may fail to be a model, so that more may hold of it than the tree shows.
    pub fn is_flawed(self, node: usize) -> bool {
        self.graph.is_inexact(Node(node as u32))
    }

    pub fn reaches_individual(self, node: usize) -> bool {
        self.graph.reaches_individual(Node(node as u32))
    }

    /// The properties by which an individual may have a neighbour that no link of it shows.
    pub fn hidden_roles(self) -> impl Iterator<Item = Property> {
        let links = self.graph.states.iter().flat_map(|state| &state.links);
        links
            .filter(move |link| !link.is_asserted && self.graph.is(link.target, Marks::INDIVIDUAL))
            .flat_map(|link| link.roles.iter().map(|role| role.inverse()))
    }
}
