//! Sets of equivalent nodes and the direct links between them, for classes and properties alike.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use eland_owl::model::{Additions, Overlay, Term, Terms, lazily};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::lists::{Lists, Node, Schedule};
use crate::program::Table;

/// A clone shares the nodes, and lays its changes over them.
#[derive(Clone)]
pub struct Hierarchy {
    pub top: Node,
    pub bottom: Node,
    /// Sorted by IRI.
    terms: Arc<[Term]>,
    /// All that each node is under, itself included. Of no use for the nodes equal to `bottom`.
    supers: Arc<Lists>,
    /// Each node's representative, and the length of its `supers`.
    ranks: Arc<Vec<(Node, u32)>>,
    parents: Arc<Lists>,
    /// The other classes that have the concept of each leader.
    followers: Arc<FxHashMap<Node, Vec<Node>>>,
    /// By representative, its other members and its children. Each is built when first needed.
    members: Arc<OnceLock<Table<Node>>>,
    children: Arc<OnceLock<Table<Node>>>,
    later: Later,
}

/// What edits have changed.
#[derive(Clone, Default)]
struct Later {
    names: Option<Arc<Terms>>,
    terms: Overlay<Node, Term>,
    supers: Overlay<Node, Vec<Node>>,
    ranks: Overlay<Node, (Node, u32)>,
    parents: Overlay<Node, Vec<Node>>,
    /// All that were ever made members or children of a node, whether or not they still are.
    members: Additions<Node, Node>,
    children: Additions<Node, Node>,
}

impl Hierarchy {
    /// `supers` must be reflexive and transitive, and have `top` in each list. A follower has an empty
    /// list, and is in none. It is equivalent to its leader, which comes first.
    pub fn new(
        terms: Vec<Term>,
        [top, bottom]: [Node; 2],
        supers: Lists,
        followers: FxHashMap<Node, Vec<Node>>,
    ) -> Hierarchy {
        let schedule = Arc::clone(&supers.schedule);
        let sizes: Vec<u32> = schedule.map(|node| supers.get(node).len() as u32);
        // A super with as many supers has the same ones, and so is equivalent.
        let rank = |node: usize| {
            let all = supers.get(node);
            debug_assert!(
                all.is_empty()
                    || all.contains(&bottom)
                    || all.contains(&top) && all.contains(&Node(node as u32))
            );
            let equivalents = all.iter().copied().filter(|sup| sizes[sup.index()] == sizes[node]);
            match () {
                () if all.contains(&bottom) => (bottom, u32::MAX),
                () if sizes[node] == sizes[top.index()] => (top, sizes[node]),
                () => (equivalents.min().unwrap_or(top), sizes[node]),
            }
        };
        let mut ranks: Vec<(Node, u32)> = schedule.map(rank);
        for (leader, all) in &followers {
            for follower in all.iter() {
                ranks[follower.index()] = ranks[leader.index()];
            }
        }
        let mut hierarchy = Hierarchy {
            top,
            bottom,
            terms: terms.into(),
            supers: Arc::new(supers),
            ranks: Arc::new(ranks),
            parents: Arc::new(Lists::empty()),
            followers: Arc::new(followers),
            members: Arc::default(),
            children: Arc::default(),
            later: Later::default(),
        };
        let fill = |reducer: &mut Reducer, node: usize, parents: &mut Vec<Node>| {
            parents.extend(hierarchy.find_parents(Node(node as u32), reducer))
        };
        hierarchy.parents = Arc::new(Lists::collect(schedule, Reducer::default, fill));
        hierarchy
    }

    fn find_parents<'r>(&self, node: Node, reducer: &'r mut Reducer) -> &'r [Node] {
        let (other, size) = self.rank(node);
        let all = if other == node && other != self.bottom { self.supers(node) } else { &[] };
        reducer.least(self, all.iter().filter(|sup| self.rank(**sup).1 < size))
    }

    /// Adds a node, which `revise` then has to place.
    pub(super) fn push(&mut self, term: Term) -> Node {
        let node = Node(self.len() as u32);
        self.later.terms.insert(node, term);
        node
    }

    /// Gives some nodes more supers, and places anew those that this can move.
    pub(super) fn revise(
        &mut self,
        names: &Arc<Terms>,
        supers: Vec<(Node, Vec<Node>)>,
        moved: &[Node],
    ) {
        self.later.names = Some(Arc::clone(names));
        supers.into_iter().for_each(|(node, all)| self.later.supers.insert(node, all));
        for &node in moved {
            let (all, size) = (self.supers(node), |node: Node| self.supers(node).len() as u32);
            let equivalents = all.iter().copied().filter(|sup| size(*sup) == size(node));
            let rank = match () {
                () if all.contains(&self.bottom) => (self.bottom, u32::MAX),
                () if size(node) == size(self.top) => (self.top, size(node)),
                () => (
                    equivalents
                        .min_by_key(|equivalent| names.text(self.term(*equivalent)))
                        .unwrap_or(node),
                    size(node),
                ),
            };
            let old = self.later.ranks.get(node).or(self.ranks.get(node.index()));
            if old.is_none_or(|old| old.0 != rank.0) {
                self.later.members.extend(rank.0, [node]);
            }
            self.later.ranks.insert(node, rank);
        }
        let mut reducer = Reducer::default();
        for &node in moved {
            let parents = self.find_parents(node, &mut reducer);
            let is_placed =
                node.index() < self.terms.len() || self.later.parents.get(node).is_some();
            let old = is_placed.then(|| self.parents(node).to_vec());
            for parent in
                parents.iter().filter(|parent| old.as_ref().is_none_or(|old| !old.contains(parent)))
            {
                self.later.children.extend(*parent, [node]);
            }
            if old.as_deref() != Some(parents) {
                self.later.parents.insert(node, parents.to_vec());
            }
        }
    }

    /// From a function that gives the places of all supers of each term.
    pub fn from_fn(
        terms: Vec<Term>,
        top: Node,
        bottom: Node,
        supers: impl Fn(usize) -> Vec<Node> + Send + Sync,
    ) -> Hierarchy {
        let schedule = Schedule::new((0..terms.len() as u32).collect());
        let supers = Lists::collect(schedule, || (), |(), node, nodes| nodes.extend(supers(node)));
        Hierarchy::new(terms, [top, bottom], supers, FxHashMap::default())
    }

    pub fn len(&self) -> usize {
        self.terms.len() + self.later.terms.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.len() as u32).map(Node)
    }

    pub(super) fn is_flat(&self) -> bool {
        self.later.ranks.is_empty()
    }

    /// By node, for a hierarchy that no edit has added to.
    pub fn terms(&self) -> &[Term] {
        debug_assert!(self.later.terms.is_empty());
        &self.terms
    }

    pub fn term(&self, node: Node) -> Term {
        self.later.terms.get(node).copied().unwrap_or_else(|| self.terms[node.index()])
    }

    /// By IRI.
    pub fn sort(&self, nodes: &mut [Node]) {
        nodes.sort_unstable();
        let has_later = nodes.last().is_some_and(|last| last.index() >= self.terms.len());
        if let Some(names) = self.later.names.as_ref().filter(|_| has_later) {
            nodes.sort_by_key(|node| names.text(self.term(*node)));
        }
    }

    #[inline]
    fn rank(&self, node: Node) -> (Node, u32) {
        self.later.ranks.get(node).copied().unwrap_or_else(|| self.ranks[node.index()])
    }

    /// The bottom if the node is equivalent to it, else the top, else its least equivalent.
    #[inline]
    pub fn representative(&self, node: Node) -> Node {
        self.rank(node).0
    }

    /// The representatives directly above a representative, in order. The bottom has none here.
    #[inline]
    pub fn parents(&self, node: Node) -> &[Node] {
        self.later.parents.get(node).map_or_else(|| self.parents.get(node.index()), Vec::as_slice)
    }

    /// Everything that a satisfiable node is under, itself and its equivalents included, but no followers.
    #[inline]
    pub fn supers(&self, node: Node) -> &[Node] {
        let later = self.later.supers.get(node).map(Vec::as_slice);
        match later.unwrap_or_else(|| self.supers.get(node.index())) {
            [] => self.supers.get(self.representative(node).index()),
            nodes => nodes,
        }
    }

    pub fn has_followers(&self) -> bool {
        !self.followers.is_empty()
    }

    /// The node, and its followers if it has any.
    pub fn with_its_followers(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::once(node).chain(self.followers.get(&node).into_iter().flatten().copied())
    }

    /// `supers` with their followers.
    pub fn all_supers(&self, node: Node) -> impl Iterator<Item = Node> {
        self.supers(node).iter().flat_map(|sup| self.with_its_followers(*sup))
    }

    pub fn is_under(&self, sub: Node, sup: Node) -> bool {
        self.representative(sub) == self.bottom
            || self.supers(sub).contains(&self.representative(sup))
    }

    /// The original nodes under the keys that each has, in order.
    fn turned<K: Iterator<Item = Node>>(&self, keys: impl Fn(Node) -> K + Sync) -> Table<Node> {
        let file = |mut entries: Vec<(u32, Node)>, node: Node| {
            entries.extend(keys(node).map(|key| (key.0, node)));
            entries
        };
        let nodes = (0..self.terms.len() as u32).into_par_iter().with_min_len(4096).map(Node);
        Table::new(self.terms.len(), nodes.fold(Vec::new, file).collect())
    }

    /// The node and its equivalents, sorted by IRI.
    pub fn members(&self, node: Node) -> Vec<Node> {
        let node = self.representative(node);
        let led_by = |member: Node| {
            Some(self.ranks[member.index()].0).filter(|leader| *leader != member).into_iter()
        };
        let others = lazily(&self.members, || self.turned(led_by)).get(node.0);
        let mut all: Vec<Node> =
            others.iter().copied().chain([node]).chain(self.later.members.get(node)).collect();
        all.retain(|other| self.representative(*other) == node);
        self.sort(&mut all);
        all.dedup();
        all
    }

    /// The representatives directly below, sorted by IRI. The bottom is nobody's child here.
    pub fn children(&self, node: Node) -> Cow<'_, [Node]> {
        let node = self.representative(node);
        let parents = |child: Node| self.parents.get(child.index()).iter().copied();
        let original = lazily(&self.children, || self.turned(parents)).get(node.0);
        if self.is_flat() {
            return original.into();
        }
        let mut all: Vec<Node> =
            original.iter().copied().chain(self.later.children.get(node)).collect();
        all.retain(|other| self.parents(*other).contains(&node));
        self.sort(&mut all);
        all.dedup();
        all.into()
    }

    /// The satisfiable representatives below a node, with its own.
    pub fn descendants(&self, node: Node) -> Vec<Node> {
        let mut seen = FixedBitSet::with_capacity(self.len());
        let mut todo = vec![self.representative(node)];
        while let Some(node) = todo.pop() {
            if node != self.bottom && !seen.put(node.index()) {
                todo.extend(self.children(node).iter());
            }
        }
        seen.ones().map(|node| Node(node as u32)).collect()
    }

    /// The nodes equivalent to the bottom, without it, sorted by IRI. Edits only add to them.
    pub fn unsatisfiable(&self) -> impl Iterator<Item = Node> + use<> {
        let original =
            (0..).map(Node).zip(self.ranks.iter()).filter(|(_, rank)| rank.0 == self.bottom);
        let mut all: Vec<Node> =
            original.map(|entry| entry.0).chain(self.later.members.get(self.bottom)).collect();
        all.retain(|node| *node != self.bottom);
        self.sort(&mut all);
        all.into_iter()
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
            nodes.into_iter().map(|node| hierarchy.rank(*node)).map(|(node, size)| (size, node)),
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
            for sup in hierarchy.supers(*node).iter() {
                self.covered.remove(sup.index());
            }
        }
        self.least.sort_unstable();
        &self.least
    }
}
