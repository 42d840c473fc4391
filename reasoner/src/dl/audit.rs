//! Puts the models of the Horn graph and of searches together, and has them checked.

use std::sync::Arc;

use eland_owl::model::{AxiomId, Ontology};
use indexmap::IndexMap;

use super::checker::{self, Link, Vertex};
use super::horn::{Graph, Node};
use super::sketch::{Sketch, Target};
use super::theory::Theory;
use crate::data::Choices;
use crate::gap::{Cause, Gap, Obstacle};
use crate::program::Concept;

/// Which models have failed.
pub struct Audit {
    pub gap: Gap,
    pub nodes: Vec<bool>,
    pub sketches: Vec<bool>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// A node, without those of its links whose place its predecessor takes.
    Node(Node, Vec<usize>),
    Element(*const Sketch, u32),
}

struct Assembly<'a> {
    theory: Theory<'a>,
    graph: &'a Graph,
    /// In the order of their vertices, each with the number of its model and with its sketch.
    keys: IndexMap<Key, (usize, Option<Arc<Sketch>>)>,
}

/// Checks the trees of the nodes, and the sketches. `None` if all of them are models.
pub fn audit(
    ontology: &Ontology,
    (theory, graph): (Theory<'_>, &Graph),
    nodes: &[Node],
    sketches: &[Arc<Sketch>],
) -> Option<Audit> {
    let _span = tracing::debug_span!("check").entered();
    let mut assembly = Assembly { theory, graph, keys: IndexMap::new() };
    let tops: Vec<usize> = nodes.iter().map(|node| assembly.node(*node, Vec::new())).collect();
    let of_sketch = |(sketch, model): (&Arc<Sketch>, usize)| {
        sketch.0.keys().map(|element| assembly.element(sketch, *element, model)).collect()
    };
    let parts: Vec<Vec<usize>> = sketches.iter().zip(1..).map(of_sketch).collect();
    let mut vertices: Vec<Vertex> = Vec::new();
    while vertices.len() < assembly.keys.len() {
        vertices.push(assembly.vertex(vertices.len()));
    }
    tops.iter().for_each(|top| vertices[*top].is_top = true);

    let faults = checker::check(ontology, theory.program(), vertices);
    let is_faulty = |vertex: &usize| faults.is_faulty[*vertex];
    let audit = Audit {
        gap: Obstacle::FailedModel.caused_by(faults.axioms.iter().copied().map(Cause::Axiom)),
        nodes: tops.iter().map(is_faulty).collect(),
        sketches: parts.iter().map(|part| part.iter().any(is_faulty)).collect(),
    };
    let has_failed = faults.is_faulty.contains(&true);
    let shown = |id: &AxiomId| ontology.terms.functional_axiom(ontology.axiom(*id));
    debug_assert!(
        !has_failed,
        "a model fails {:?}",
        Vec::from_iter(faults.axioms.iter().map(shown))
    );
    has_failed.then_some(audit)
}

impl Assembly<'_> {
    /// All nodes that have an individual are one vertex.
    fn node(&mut self, node: Node, without: Vec<usize>) -> usize {
        let individual = self.graph.nominals(self.theory, node).min();
        let key = match individual.and_then(|nominal| self.graph.node(self.theory, nominal)) {
            Some(individual) => Key::Node(individual, Vec::new()),
            None => Key::Node(node, without),
        };
        self.keys.insert_full(key, (0, None)).0
    }

    fn element(&mut self, sketch: &Arc<Sketch>, element: u32, model: usize) -> usize {
        let entry = self.keys.entry(Key::Element(Arc::as_ptr(sketch), element));
        let place = entry.index();
        entry.or_insert_with(|| (model, Some(Arc::clone(sketch))));
        place
    }

    fn vertex(&mut self, place: usize) -> Vertex {
        match self.keys.get_index(place).map(|(key, origin)| (key.clone(), origin.clone())) {
            Some((Key::Node(node, without), _)) => self.of_node(node, &without),
            Some((Key::Element(_, element), (model, Some(sketch)))) => {
                self.of_element(&sketch, element, model)
            }
            _ => self.theory.vertex(&[Concept::NOTHING], None),
        }
    }

    fn of_node(&mut self, node: Node, without: &[usize]) -> Vertex {
        let (theory, graph) = (self.theory, self.graph);
        let concepts: Vec<Concept> = graph.concepts(theory, node).collect();
        let has = |concept: Concept| graph.has(theory, node, concept);
        let is_probed = graph.is_probed(theory, node);
        let choices = (!is_probed).then(|| Choices::new(theory.book, &concepts, &has, []));
        let mut vertex = theory.vertex(&concepts, choices.as_ref());
        vertex.is_root = graph.nominals(theory, node).next().is_some();
        vertex.loops.extend(theory.book.loops(&concepts).map(|role| theory.role(role)));
        for (_, link) in
            graph.links(node).iter().enumerate().filter(|(at, _)| !without.contains(at))
        {
            vertex.links.push(Link {
                roles: link.roles.iter().map(|role| theory.role(*role)).collect(),
                count: link.count.into(),
                target: self.node(link.target, graph.replaced_links(theory, node, link)),
            });
        }
        vertex
    }

    fn of_element(&mut self, sketch: &Arc<Sketch>, element: u32, model: usize) -> Vertex {
        // A link to an element that is gone is a fault like any other.
        let Some(Vertex { names, is_root, loops, links, values, .. }) =
            sketch.0.get(&element).cloned()
        else {
            return self.theory.vertex(&[Concept::NOTHING], None);
        };
        let resolve = |Link { roles, count, target }: Link<Target>| {
            let target = match target {
                Target::Element(other) => self.element(sketch, other, model),
                Target::Tree(earlier, other) => self.element(&earlier, other, 0),
                Target::Node(node) => self.node(node, Vec::new()),
            };
            Link { roles, count, target }
        };
        let links = links.into_iter().map(resolve).collect();
        Vertex { names, model, is_root, is_top: false, loops, links, values }
    }
}
