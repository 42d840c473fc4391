//! Where a class expression holds in the Horn graph, found for all nodes at once by following links
//! backwards from its names.

use eland_owl::model::{Term, deeper};
use rayon::prelude::*;

use super::{Graph, Link, Marks, Node};
use crate::dl::theory::Theory;
use crate::program::{Automaton, Demand, Flags, Meaning, Property, Restriction, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    /// It fails at the top of the node's tree. That is a counterexample unless the node is flawed.
    No,
    /// The graph does not show it, as when a path could lead back up.
    Unsure,
    Yes,
}

/// The truth at each node, and the properties by which the expression looks at neighbours.
struct Extent {
    truth: Vec<Truth>,
    looks: Vec<Property>,
}

impl Graph {
    pub fn truth(&self, theory: Theory<'_>, class: Term) -> Vec<Truth> {
        self.extent(theory, class).truth
    }

    fn each(&self, truth: impl Fn(Node) -> Truth + Sync + Send) -> Vec<Truth> {
        (0..self.len() as u32).into_par_iter().with_min_len(1024).map(Node).map(truth).collect()
    }

    fn extent(&self, theory: Theory<'_>, class: Term) -> Extent {
        let program = theory.program();
        let (meaning, plain) =
            (Meaning::of(&program.terms, class), |truth| Extent { truth, looks: Vec::new() });
        let unless_without = |flags: Flags| {
            let has_any =
                |node: Node| self.concepts(theory, node).any(|concept| program.is(concept, flags));
            plain(self.each(|node| if has_any(node) { Truth::Unsure } else { Truth::No }))
        };
        let mut extent = deeper(|| match meaning.shape {
            _ if meaning.partial => plain(vec![Truth::Unsure; self.len()]),
            Shape::Class | Shape::Nominal => plain(vec![Truth::No; self.len()]),
            Shape::Everything => plain(vec![Truth::Yes; self.len()]),
            Shape::And(parts) => self.combine(theory, parts, Truth::Yes, Truth::min),
            Shape::Or(parts) => self.combine(theory, parts, Truth::No, Truth::max),
            Shape::Some { role, filler, count: 1 } => self.predecessors(
                theory,
                program.roles.property(role),
                &self.extent(theory, filler),
            ),
            Shape::Data(Restriction { property, demand: Demand::AtLeast(_), .. })
                if property != Term::TOP_DATA =>
            {
                unless_without(Flags::DATA)
            }
            _ => plain(vec![Truth::Unsure; self.len()]),
        });
        let concept = program.concept(class);
        let is_derived = |node: Node| {
            self.is_unsatisfiable(node)
                || concept.is_some_and(|concept| self.has(theory, node, concept))
        };
        extent.truth = self
            .each(|node| if is_derived(node) { Truth::Yes } else { extent.truth[node.index()] });
        extent
    }

    fn combine(
        &self,
        theory: Theory<'_>,
        parts: &[Term],
        start: Truth,
        join: fn(Truth, Truth) -> Truth,
    ) -> Extent {
        let mut whole = Extent { truth: vec![start; self.len()], looks: Vec::new() };
        for part in parts.iter().map(|part| self.extent(theory, *part)) {
            for (truth, other) in whole.truth.iter_mut().zip(part.truth) {
                *truth = join(*truth, other);
            }
            whole.looks.extend(part.looks);
        }
        whole
    }

    /// For each state of the automaton, the truth of "a path from here ends in the filler".
    fn predecessors(&self, theory: Theory<'_>, role: Property, filler: &Extent) -> Extent {
        let automaton = theory.program().roles.automaton(role.inverse());
        let looks = |state: usize| {
            let onward =
                automaton.edges.iter().filter(|edge| edge.0 == state).map(|edge| edge.1.inverse());
            onward
                .chain(filler.looks.iter().copied().filter(|_| automaton.accepting[state]))
                .collect()
        };
        let looks: Vec<Vec<Property>> = (0..automaton.accepting.len()).map(looks).collect();
        let start = |state: usize| {
            self.each(|node| {
                let truth =
                    if automaton.accepting[state] { filler.truth[node.index()] } else { Truth::No };
                truth.max(self.off_the_links(theory, node, &looks[state]))
            })
        };
        let mut truths: Vec<Vec<Truth>> = (0..looks.len()).map(start).collect();
        let mut todo: Vec<Node> = (0..self.len() as u32).map(Node).collect();
        while !todo.is_empty() {
            let step = |node: &Node| self.steps(theory, *node, &automaton, &looks, &truths);
            let raised: Vec<(Node, usize, Truth)> =
                todo.par_iter().with_min_len(256).flat_map_iter(step).collect();
            todo.clear();
            for (node, state, truth) in raised {
                truths[state][node.index()] = truth.max(truths[state][node.index()]);
                todo.extend(&self.readers[node.index()]);
            }
            todo.sort_unstable();
            todo.dedup();
        }
        Extent { truth: truths.swap_remove(0), looks: looks[0].clone() }
    }

    /// `Unsure` if the node may have a neighbour by one of the properties that no link of it shows.
    fn off_the_links(&self, theory: Theory<'_>, node: Node, roles: &[Property]) -> Truth {
        let mut loops = self
            .subsumers(theory, node)
            .into_iter()
            .flat_map(|subsumer| theory.book.loops(subsumer));
        let is_universal = |role: &Property| theory.program().roles.is_universal(*role);
        let has_strangers = self.is(node, Marks::INDIVIDUAL)
            && roles.iter().any(|role| theory.can_lead_back(*role));
        let mut has_loop =
            || loops.any(|other| roles.iter().any(|role| theory.is_sub(other, *role)));
        let is_possible =
            has_strangers || roles.iter().any(is_universal) || !roles.is_empty() && has_loop();
        if is_possible { Truth::Unsure } else { Truth::No }
    }

    /// The states in which the node's links give it more than it has.
    fn steps(
        &self,
        theory: Theory<'_>,
        node: Node,
        automaton: &Automaton,
        looks: &[Vec<Property>],
        truths: &[Vec<Truth>],
    ) -> Vec<(Node, usize, Truth)> {
        let mut raised = Vec::new();
        for &(from, label, to) in &automaton.edges {
            let beyond = |link: &Link| {
                let can_turn = looks[to].iter().any(|role| link.leads_back(theory, *role));
                truths[to][link.target.index()].max(if can_turn {
                    Truth::Unsure
                } else {
                    Truth::No
                })
            };
            let links =
                self.links(node).iter().filter(|link| link.is_under(theory, label.inverse()));
            let best = links.map(beyond).max().filter(|best| *best > truths[from][node.index()]);
            raised.extend(best.map(|truth| (node, from, truth)));
        }
        raised
    }
}
