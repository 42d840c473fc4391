//! Transitive reduction, for classes and properties alike.

use std::sync::OnceLock;

use eland_owl::model::Term;
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

/// An entity, by its place in bytewise order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

const CHUNK: usize = 512;

/// A list of nodes for each number, made in parallel and stored by chunk.
pub struct Lists(Vec<(Vec<u32>, Vec<Node>)>);

impl Lists {
    pub fn collect<S>(
        count: usize,
        state: impl Fn() -> S + Send + Sync,
        fill: impl Fn(&mut S, usize, &mut Vec<Node>) + Send + Sync,
    ) -> Lists {
        let chunks = (0..count.div_ceil(CHUNK)).into_par_iter().map_init(
            || (state(), Vec::new()),
            |(state, nodes), chunk| {
                nodes.clear();
                let ends = (chunk * CHUNK..count.min((chunk + 1) * CHUNK)).map(|number| {
                    fill(state, number, nodes);
                    nodes.len() as u32
                });
                (std::iter::once(0).chain(ends).collect(), nodes.clone())
            },
        );
        Lists(chunks.collect())
    }

    pub fn get(&self, number: usize) -> &[Node] {
        let (starts, nodes) = &self.0[number / CHUNK];
        &nodes[starts[number % CHUNK] as usize..starts[number % CHUNK + 1] as usize]
    }
}

pub struct Hierarchy {
    /// Sorted by IRI.
    pub terms: Vec<Term>,
    pub top: Node,
    pub bottom: Node,
    /// All that each node is under, itself included. Of no use for the nodes equal to `bottom`.
    supers: Lists,
    /// Each node's representative, and the length of its `supers`.
    ranks: Vec<(Node, u32)>,
    parents: Lists,
    below: OnceLock<Vec<Below>>,
}

#[derive(Clone, Default)]
struct Below {
    members: Vec<Node>,
    children: Vec<Node>,
}

impl Hierarchy {
    /// `supers` must be reflexive and transitive, and have `top` in each list.
    pub fn new(terms: Vec<Term>, top: Node, bottom: Node, supers: Lists) -> Hierarchy {
        let sizes: Vec<u32> = (0..terms.len())
            .into_par_iter()
            .with_min_len(CHUNK)
            .map(|node| supers.get(node).len() as u32)
            .collect();
        // A super with as many supers has the same ones, and so is equivalent.
        let rank = |node: usize| {
            let all = supers.get(node);
            let equivalents = all.iter().copied().filter(|sup| sizes[sup.index()] == sizes[node]);
            match () {
                () if all.contains(&bottom) => (bottom, u32::MAX),
                () if sizes[node] == sizes[top.index()] => (top, sizes[node]),
                () => (equivalents.min().unwrap_or(top), sizes[node]),
            }
        };
        let ranks = (0..terms.len()).into_par_iter().with_min_len(CHUNK).map(rank).collect();
        let mut hierarchy = Hierarchy {
            terms,
            top,
            bottom,
            supers,
            ranks,
            parents: Lists(Vec::new()),
            below: OnceLock::new(),
        };
        hierarchy.parents =
            Lists::collect(hierarchy.len(), Reducer::default, |reducer, node, parents| {
                let (own, size) = hierarchy.ranks[node];
                if own.index() == node && own != bottom {
                    let strict = hierarchy
                        .supers
                        .get(node)
                        .iter()
                        .filter(|sup| hierarchy.ranks[sup.index()].1 < size);
                    parents.extend(reducer.least(&hierarchy, strict));
                }
            });
        hierarchy
    }

    /// From a function that gives the places of all supers of each term.
    pub fn from_fn(
        terms: Vec<Term>,
        top: Node,
        bottom: Node,
        supers: impl Fn(usize) -> Vec<Node> + Send + Sync,
    ) -> Hierarchy {
        let supers =
            Lists::collect(terms.len(), || (), |(), node, nodes| nodes.extend(supers(node)));
        Hierarchy::new(terms, top, bottom, supers)
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.len() as u32).map(Node)
    }

    pub fn term(&self, node: Node) -> Term {
        self.terms[node.index()]
    }

    /// The bottom if the node is equivalent to it, else the top, else its least equivalent.
    pub fn representative(&self, node: Node) -> Node {
        self.ranks[node.index()].0
    }

    /// The representatives directly above a representative, in order. The bottom has none here.
    pub fn parents(&self, node: Node) -> &[Node] {
        self.parents.get(node.index())
    }

    /// Everything that a satisfiable node is under, itself and its equivalents included.
    pub fn supers(&self, node: Node) -> &[Node] {
        self.supers.get(node.index())
    }

    pub fn is_under(&self, sub: Node, sup: Node) -> bool {
        self.representative(sub) == self.bottom || self.supers(sub).contains(&sup)
    }

    fn below(&self, node: Node) -> &Below {
        let all = self.below.get_or_init(|| {
            let mut below = vec![Below::default(); self.len()];
            for node in self.nodes() {
                below[self.representative(node).index()].members.push(node);
                self.parents(node)
                    .iter()
                    .for_each(|parent| below[parent.index()].children.push(node));
            }
            below
        });
        &all[self.representative(node).index()]
    }

    /// The node and its equivalents, in order.
    pub fn members(&self, node: Node) -> &[Node] {
        &self.below(node).members
    }

    /// The representatives directly below, in order. The bottom is nobody's child here.
    pub fn children(&self, node: Node) -> &[Node] {
        &self.below(node).children
    }

    /// The satisfiable representatives below a node, with its own.
    pub fn descendants(&self, node: Node) -> Vec<Node> {
        let mut seen = FixedBitSet::with_capacity(self.len());
        let mut todo = vec![self.representative(node)];
        while let Some(node) = todo.pop() {
            if node != self.bottom && !seen.put(node.index()) {
                todo.extend(self.children(node));
            }
        }
        seen.ones().map(|node| Node(node as u32)).collect()
    }

    /// The nodes equivalent to the bottom, without it.
    pub fn unsatisfiable(&self) -> impl Iterator<Item = Node> {
        self.nodes()
            .filter(|node| *node != self.bottom && self.representative(*node) == self.bottom)
    }
}

/// One thread's scratch space for finding the most specific of some nodes.
#[derive(Default)]
pub struct Reducer {
    covered: FixedBitSet,
    open: Vec<(u32, Node)>,
    least: Vec<Node>,
}

impl Reducer {
    /// The representatives of those satisfiable nodes that are above no other, in order. The one with
    /// the most supers is such a node, and rules out its supers.
    pub fn least<'n>(
        &mut self,
        hierarchy: &Hierarchy,
        nodes: impl IntoIterator<Item = &'n Node>,
    ) -> &[Node] {
        self.covered.grow(hierarchy.len());
        self.least.clear();
        self.open.extend(
            nodes
                .into_iter()
                .map(|node| hierarchy.ranks[node.index()])
                .map(|(own, size)| (size, own)),
        );
        let mut sorted = false;
        while let Some(&(_, deepest)) =
            if sorted { self.open.last() } else { self.open.iter().max() }
        {
            self.least.push(deepest);
            self.covered.insert(deepest.index());
            self.covered.extend(hierarchy.supers(deepest).iter().map(|sup| sup.index()));
            if sorted {
                while self.open.pop_if(|(_, node)| self.covered.contains(node.index())).is_some() {}
            } else {
                // The first parent usually rules out most of the others, which then need no sorting.
                self.open.retain(|(_, node)| !self.covered.contains(node.index()));
                self.open.sort_unstable();
                sorted = true;
            }
        }
        for node in &self.least {
            self.covered.remove(node.index());
            hierarchy.supers(*node).iter().for_each(|sup| self.covered.remove(sup.index()));
        }
        self.least.sort_unstable();
        &self.least
    }
}
