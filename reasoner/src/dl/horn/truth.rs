//! Where a class expression holds in the Horn graph, found for all nodes at once by following links
//! backwards from its names.

use eland_owl::model::{Term, deeper, lazily};
use rayon::prelude::*;

use super::{Graph, Link, Marks, Node};
use crate::dl::theory::Theory;
use crate::program::{
    Demand, Direction, Flags, Meaning, Place, Property, Restriction, Shape, Table, Walk,
};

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
        self.nodes().map(truth).collect()
    }

    fn nodes(&self) -> impl IndexedParallelIterator<Item = Node> {
        (0..self.len() as u32).into_par_iter().with_min_len(1024).map(Node)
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

    /// Walks back from where a path may end in the filler, and again from where one surely does.
    fn predecessors(&self, theory: Theory<'_>, role: Property, filler: &Extent) -> Extent {
        let roles = &theory.program().roles;
        let automaton = roles.automaton(role.inverse());
        let looks = |state: usize| {
            let onward =
                automaton.edges.iter().filter(|edge| edge.0 == state).map(|edge| edge.1.inverse());
            onward
                .chain(filler.looks.iter().copied().filter(|_| automaton.accepting[state]))
                .collect()
        };
        let looks: Vec<Vec<Property>> = (0..automaton.accepting.len()).map(looks).collect();
        let can_turn = |node: Node, state: usize| {
            let turns = |&(from, label, to): &(usize, Property, usize), link: &Link| {
                from == state
                    && link.is_under(theory, label.inverse())
                    && looks[to].iter().any(|role| link.leads_back(theory, *role))
            };
            self.links(node).iter().any(|link| automaton.edges.iter().any(|edge| turns(edge, link)))
        };
        let mut truth = vec![Truth::No; self.len()];
        for level in [Truth::Unsure, Truth::Yes] {
            let mut walk = Walk::new(roles, role.inverse(), Direction::Forward);
            for (state, onward) in looks.iter().enumerate() {
                let is_start = |node: &Node| {
                    let is_open =
                        || self.may_have_strangers(theory, *node, onward) || can_turn(*node, state);
                    automaton.accepting[state] && filler.truth[node.index()] >= level
                        || level == Truth::Unsure && is_open()
                };
                let starts: Vec<Node> = self.nodes().filter(is_start).collect();
                starts
                    .into_iter()
                    .for_each(|node| walk.jump(Place { vertex: node.0, state, mark: () }));
            }
            while let Some(Place { vertex, state, .. }) = walk.next() {
                if walk.is_end(state) {
                    truth[vertex as usize] = level;
                }
                for (link, source) in self.incoming().get(vertex) {
                    walk.follow(state, link.inverse(), source.0, || ());
                }
            }
        }
        Extent { truth, looks: looks[0].clone() }
    }

    /// By node, the links that lead there.
    fn incoming(&self) -> &Table<(Property, Node)> {
        let of_node = |mut links: Vec<_>, source: Node| {
            for link in self.links(source) {
                links.extend(link.roles.iter().map(|role| (link.target.0, (*role, source))));
            }
            links
        };
        lazily(&self.incoming, || {
            Table::new(self.len(), self.nodes().fold(Vec::new, of_node).collect())
        })
    }

    /// Whether the node may have a neighbour by one of the properties that no link of it shows.
    fn may_have_strangers(&self, theory: Theory<'_>, node: Node, roles: &[Property]) -> bool {
        let mut loops = self
            .subsumers(theory, node)
            .into_iter()
            .flat_map(|subsumer| theory.book.loops(subsumer));
        let is_universal = |role: &Property| theory.program().roles.is_universal(*role);
        let has_strangers = self.is(node, Marks::INDIVIDUAL)
            && roles.iter().any(|role| theory.can_lead_back(*role));
        let mut has_loop =
            || loops.any(|other| roles.iter().any(|role| theory.is_sub(other, *role)));
        has_strangers || roles.iter().any(is_universal) || !roles.is_empty() && has_loop()
    }
}
