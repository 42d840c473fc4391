//! The Horn consequences: those that need no choice. After Kazakov, *Consequence-Driven Reasoning for
//! Horn SHIQ Ontologies* (2009).
//!
//! A root of the EL saturation becomes a *core*, which is a set of concepts, and a context becomes a
//! node that keeps only what it has gained over the context of its first concept.

mod deriver;
mod flaws;
mod mend;
mod rounds;
mod summaries;
mod truth;
mod unfolding;

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

pub use flaws::Flaw;
pub use truth::Truth;
pub use unfolding::Unfolding;

use super::duties::Bound;
use super::theory::Theory;
use crate::el::contains;
use crate::gap::Work;
use crate::program::{Concept, Flags, Property, Table};

/// The roots of the saturation by their slot, and then the cores of several concepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// `count` successors, each by all of `roles`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub roles: SmallVec<[Property; 2]>,
    pub count: u32,
    pub target: Node,
    /// Whether an assertion gives it, so that its target has a link back.
    is_asserted: bool,
}

#[derive(Clone, Debug, Default)]
struct State {
    /// The subsumers beyond those of the EL context. Just owl:Nothing if that is among them.
    gained: Vec<Concept>,
    /// The cores of the successors' successors that turned out to be this node's own element.
    adopted: Vec<Concept>,
    links: Vec<Link>,
    bounds: Vec<Bound>,
    /// The nodes other than the targets of its links that it has read.
    also_read: Vec<Node>,
    /// Whether any news of those nodes can matter, and not only what a link would carry.
    is_delicate: bool,
    /// What the last mend counts as.
    steps: u32,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    struct Marks: u8 {
        /// Something links to it, or it is a class or an individual.
        const WANTED = 1;
        /// No rule applies to it any more.
        const FINISHED = 1 << 1;
        const UNSATISFIABLE = 1 << 2;
        /// It leads to a node where some axiom fails.
        const FLAWED = 1 << 3;
        /// It has a nominal.
        const INDIVIDUAL = 1 << 4;
        /// It leads to one that has.
        const NOMINAL = 1 << 5;
        /// It leads to a node whose values have no witnesses, but which probes have settled.
        const PROBED = 1 << 6;
    }
}

pub struct Graph {
    roots: usize,
    cores: boxcar::Vec<Arc<[Concept]>>,
    ids: DashMap<Arc<[Concept]>, Node, FxBuildHasher>,
    /// The first concept of each core.
    firsts: Vec<Concept>,
    states: Vec<State>,
    marks: Vec<Marks>,
    /// For each node, those that have read it at some time.
    readers: Vec<SmallVec<[Node; 4]>>,
    /// The links turned round, for questions.
    incoming: OnceLock<Table<(Property, Node)>>,
    /// What the budget has cut short, if anything.
    pub shortfall: Option<Work>,
    /// How often a node was mended, and the steps that it took.
    mends: u64,
    pub steps: u64,
}

impl Graph {
    /// The node of a root of the saturation.
    pub fn node(&self, theory: Theory<'_>, root: Concept) -> Option<Node> {
        let slot = theory.saturation.slot(root);
        (slot < self.roots).then_some(Node(slot as u32))
    }

    /// The node of a core, if the rules have had a use for it.
    pub fn find(&self, theory: Theory<'_>, core: &[Concept]) -> Option<Node> {
        let node = match core {
            [root] => self.node(theory, *root),
            _ => self.ids.get(core).map(|node| *node),
        };
        node.filter(|node| self.is(*node, Marks::WANTED))
    }

    /// The node of a core whose first concept is a root. A new one has no state until the round ends.
    fn intern(&self, theory: Theory<'_>, core: &[Concept]) -> Node {
        debug_assert!(theory.saturation.slot(core[0]) < self.roots && core[1..].is_sorted());
        if let [root] = core {
            return Node(theory.saturation.slot(*root) as u32);
        }
        self.ids.get(core).map(|node| *node).unwrap_or_else(|| {
            let core: Arc<[Concept]> = core.into();
            let entry = self.ids.entry(Arc::clone(&core));
            *entry.or_insert_with(|| Node((self.roots + self.cores.push(core)) as u32))
        })
    }

    pub fn core<'a>(&'a self, theory: Theory<'a>, node: Node) -> &'a [Concept] {
        match node.index().checked_sub(self.roots) {
            None => std::slice::from_ref(&theory.saturation.roots()[node.index()]),
            Some(added) => &self.cores[added],
        }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    fn state(&self, node: Node) -> &State {
        static FRESH: State = State {
            gained: Vec::new(),
            adopted: Vec::new(),
            links: Vec::new(),
            bounds: Vec::new(),
            also_read: Vec::new(),
            is_delicate: false,
            steps: 0,
        };
        self.states.get(node.index()).unwrap_or(&FRESH)
    }

    fn is(&self, node: Node, marks: Marks) -> bool {
        self.marks.get(node.index()).is_some_and(|set| set.intersects(marks))
    }

    pub fn gained(&self, node: Node) -> &[Concept] {
        &self.state(node).gained
    }

    pub fn links(&self, node: Node) -> &[Link] {
        &self.state(node).links
    }

    /// All subsumers, in two parts.
    pub fn subsumers<'a>(&'a self, theory: Theory<'a>, node: Node) -> [&'a [Concept]; 2] {
        match self.firsts.get(node.index()) {
            Some(_) if self.is(node, Marks::UNSATISFIABLE) => [&[], &[Concept::NOTHING]],
            Some(first) => [theory.base(*first), self.gained(node)],
            None => [theory.base(self.core(theory, node)[0]), &[]],
        }
    }

    pub fn concepts<'a>(&'a self, theory: Theory<'a>, node: Node) -> impl Iterator<Item = Concept> {
        self.subsumers(theory, node).into_iter().flatten().copied()
    }

    pub fn size(&self, theory: Theory<'_>, node: Node) -> usize {
        self.subsumers(theory, node).iter().map(|part| part.len()).sum()
    }

    /// Whether the source has all that the target sends back over a link by this property.
    pub fn has_heard(&self, source: Node, role: Property, target: Node) -> bool {
        [source, target].iter().all(|node| self.is(*node, Marks::FINISHED))
            && self
                .links(source)
                .iter()
                .any(|link| link.target == target && link.roles.contains(&role))
    }

    pub fn has(&self, theory: Theory<'_>, node: Node, concept: Concept) -> bool {
        concept == Concept::THING
            || self.subsumers(theory, node).iter().any(|part| contains(part, concept))
    }

    pub fn nominals<'a>(&'a self, theory: Theory<'a>, node: Node) -> impl Iterator<Item = Concept> {
        self.concepts(theory, node).filter(move |concept| theory.book.is(*concept, Flags::NOMINAL))
    }

    /// Whether the rules ended within their budget.
    fn is_finished(&self) -> bool {
        self.marks.iter().all(|mark| mark.contains(Marks::WANTED) == mark.contains(Marks::FINISHED))
    }

    pub fn is_unsatisfiable(&self, node: Node) -> bool {
        self.is(node, Marks::UNSATISFIABLE)
    }

    /// Whether the graph under the node, unfolded into a tree, may fail to be a model.
    pub fn is_flawed(&self, node: Node) -> bool {
        self.is(node, Marks::FLAWED)
    }

    /// Whether its tree may be no model, or only one that has more classes than it shows.
    pub fn is_inexact(&self, node: Node) -> bool {
        self.is(node, Marks::FLAWED | Marks::PROBED)
    }

    /// Whether the root's node is unsatisfiable, or else has a model without each class that neither
    /// the rules nor probes have given it.
    pub fn is_model(&self, theory: Theory<'_>, root: Concept) -> bool {
        self.node(theory, root).is_some_and(|node| !self.is_flawed(node))
    }

    pub fn reaches_individual(&self, node: Node) -> bool {
        self.is(node, Marks::NOMINAL)
    }
}

impl Link {
    pub fn is_under(&self, theory: Theory<'_>, role: Property) -> bool {
        self.roles.iter().any(|other| theory.is_sub(*other, role))
    }

    /// Whether the target reaches the source by this property.
    fn leads_back(&self, theory: Theory<'_>, role: Property) -> bool {
        self.is_under(theory, role.inverse())
    }
}
