//! The model as a graph that is quick to walk. Its vertices are the contexts, or beyond EL the nodes.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::dl::Unfolding;
use crate::el::{Scenario, Subsumers};
use crate::program::{Concept, Flags, Property};
use crate::taxonomy::{Node, Reducer, Taxonomy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Successor,
    /// One more property to the successor of the link before.
    Again,
    /// The element is its own successor.
    Loop,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub role: Property,
    pub target: u32,
    pub kind: Kind,
}

pub struct Vertex {
    pub links: Box<[Arrow]>,
    /// The least classes that it is in.
    pub classes: Box<[Node]>,
    /// The vertices of the disjunctions that it has without a case.
    pub unions: Box<[u32]>,
}

struct Maker<'a> {
    scenario: &'a Scenario<'a>,
    taxonomy: &'a Taxonomy,
    reducer: Reducer,
    scratch: Subsumers,
}

pub fn vertices(
    scenario: &Scenario<'_>,
    taxonomy: &Taxonomy,
    unfolding: Option<Unfolding<'_>>,
) -> Vec<Vertex> {
    let roots = scenario.base().roots();
    let maker =
        || Maker { scenario, taxonomy, reducer: Reducer::default(), scratch: <_>::default() };
    (0..unfolding.map_or(roots.len(), Unfolding::nodes))
        .into_par_iter()
        .with_min_len(1024)
        .map_init(maker, |maker, vertex| match unfolding {
            Some(unfolding) => maker.of_node(unfolding, vertex),
            None => maker.of_context(roots[vertex]),
        })
        .collect()
}

impl Maker<'_> {
    fn of_context(&mut self, root: Concept) -> Vertex {
        let subsumers = self.scenario.subsumers(root);
        let links = self.el_links(root).into();
        Vertex { links, classes: self.least(subsumers), unions: Box::default() }
    }

    fn of_node(&mut self, unfolding: Unfolding<'_>, node: usize) -> Vertex {
        let concepts: Vec<Concept> = unfolding.concepts(node).collect();
        let (classes, mut links) = (self.least(&concepts), self.horn_links(unfolding, node));
        let loops = self.scenario.book().loops(&concepts);
        links.extend(loops.map(|role| Arrow { role, target: node as u32, kind: Kind::Loop }));
        let mut unions = Box::default();
        // It also has the links of the classes that only a search has put above it.
        if unfolding.is_flawed(node) {
            unions = unfolding.open_unions(node).map(|union| union as u32).collect();
            self.scratch.reset(self.scenario.program.len(), &concepts);
            let hierarchy = &self.taxonomy.classes;
            let supers = classes.iter().flat_map(|class| hierarchy.supers(*class));
            let supers =
                supers.filter_map(|sup| self.scenario.program.concept(hierarchy.term(*sup)));
            let gained: Vec<Concept> = supers.filter(|sup| self.scratch.insert(*sup)).collect();
            for class in gained {
                links.extend(self.horn_links(unfolding, self.scenario.base().slot(class)));
            }
        }
        Vertex { links: links.into(), classes, unions }
    }

    fn horn_links(&mut self, unfolding: Unfolding<'_>, node: usize) -> Vec<Arrow> {
        let mut links = Vec::new();
        if !unfolding.is_finished(node) {
            links = self.el_links(unfolding.root(node));
        }
        for (roles, target) in unfolding.links(node) {
            let kinds = std::iter::once(Kind::Successor).chain(std::iter::repeat(Kind::Again));
            let link = |(role, kind): (&Property, Kind)| Arrow {
                role: *role,
                target: target as u32,
                kind,
            };
            links.extend(roles.iter().zip(kinds).map(link));
        }
        links
    }

    /// A context has the links of all its superclasses. Most are implied by a narrower one, and go.
    fn el_links(&mut self, root: Concept) -> Vec<Arrow> {
        let scenario = self.scenario;
        let (hierarchy, mut links) = (&scenario.program.roles.hierarchy, Vec::new());
        let mut rest: Vec<(Property, Concept)> = scenario.edges(root).collect();
        let is_individual = |concept: Concept| scenario.program.is(concept, Flags::NOMINAL);
        // Assertions are all kept, since an individual may have any number of them.
        let mut kept: Vec<(Property, Concept)> =
            rest.extract_if(.., |(_, target)| is_individual(*target)).collect();
        rest.sort_unstable_by_key(|(role, target)| {
            Reverse((scenario.subsumers(*target).len(), hierarchy.depth(*role)))
        });
        while let Some(&(role, target)) = rest.first() {
            kept.push((role, target));
            self.scratch.reset(scenario.program.len(), scenario.subsumers(target));
            let is_super = hierarchy.is_super_of(role);
            rest.retain(|&(other, end)| {
                !(is_super(other) && (end == target || self.scratch.has(end)))
            });
        }
        for (role, target) in kept {
            let target = scenario.base().slot(target) as u32;
            links.push(Arrow { role, target, kind: Kind::Successor });
        }
        links
    }

    fn least(&mut self, concepts: &[Concept]) -> Box<[Node]> {
        let (program, hierarchy) = (self.scenario.program, &self.taxonomy.classes);
        let named = concepts.iter().filter(|concept| program.is(**concept, Flags::CLASS));
        let nodes: Vec<Node> = named
            .filter_map(|class| self.taxonomy.node_of(*class))
            .filter(|node| hierarchy.representative(*node) != hierarchy.bottom)
            .collect();
        self.reducer.least(hierarchy, &nodes).into()
    }
}
