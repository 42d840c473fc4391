//! Runs the Horn rules in rounds. Each mends its nodes against the graph as the last one left it, so
//! the graph after any round, and the count of the work, is the same in every run.

use std::sync::{Mutex, OnceLock, PoisonError};

use dashmap::DashMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::mend::Mender;
use super::{Graph, Marks, Node, State};
use crate::beyond::duties::Duties;
use crate::beyond::theory::Theory;
use crate::error::Result;
use crate::index::{Concept, Flags};
use crate::monitor::Monitor;
use crate::saturation::calculus;

/// How many nodes one task mends.
const BATCH: usize = 128;

/// For each node that changed in the last round, where its news starts in what it has gained.
struct News(FxHashMap<Node, u32>);

impl Graph {
    /// Mends the nodes of all classes and individuals, and those that they lead to, until no rule
    /// applies or nodes have been mended `budget` times.
    pub fn new(theory: Theory<'_>, budget: u64, monitor: &Monitor) -> Result<Graph> {
        let roots = theory.saturation.roots();
        let mut graph = Graph {
            roots: roots.len(),
            seeds: boxcar::Vec::new(),
            ids: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 64),
            states: Vec::new(),
            marks: Vec::new(),
            readers: Vec::new(),
            mends: 0,
        };
        graph.grow();
        let is_named =
            |node: &Node| theory.book.is(roots[node.index()], Flags::CLASS | Flags::NOMINAL);
        let mut active: Vec<Node> = (0..roots.len() as u32).map(Node).filter(is_named).collect();
        active.iter().for_each(|node| graph.marks[node.index()] |= Marks::WANTED);

        let shared: Vec<OnceLock<Duties>> = roots.iter().map(|_| OnceLock::new()).collect();
        let menders: Mutex<Vec<Mender<'_>>> = Mutex::default();
        let idle = || menders.lock().unwrap_or_else(PoisonError::into_inner);
        while !active.is_empty() && graph.mends + active.len() as u64 <= budget {
            monitor.check()?;
            let mend = |batch: &[Node]| {
                let mut mender = idle().pop().unwrap_or_else(|| Mender::new(theory, &shared));
                let states: Vec<State> =
                    batch.iter().map(|node| mender.mend(&graph, *node)).collect();
                idle().push(mender);
                states
            };
            let states: Vec<Vec<State>> = active.par_chunks(BATCH).map(mend).collect();
            graph.mends += active.len() as u64;
            active = graph.end_round(theory, active.into_iter().zip(states.into_iter().flatten()));
        }
        graph.find_flaws(theory);
        Ok(graph)
    }

    fn grow(&mut self) {
        let count = self.roots + self.seeds.count();
        self.states.resize_with(count, State::default);
        self.marks.resize(count, Marks::empty());
        self.readers.resize_with(count, Default::default);
    }

    /// Stores the new states, and returns the nodes that the next round has to mend.
    fn end_round(
        &mut self,
        theory: Theory<'_>,
        states: impl Iterator<Item = (Node, State)>,
    ) -> Vec<Node> {
        self.grow();
        let (mut next, mut changed) = (Vec::new(), Vec::new());
        for (node, state) in states {
            self.subscribe(node, &state, &mut next);
            let old = std::mem::replace(&mut self.states[node.index()], state);
            let new = &self.states[node.index()];
            let is_unsatisfiable = new.gained == [Concept::NOTHING];
            self.marks[node.index()].set(Marks::UNSATISFIABLE, is_unsatisfiable);
            self.marks[node.index()] |= Marks::FINISHED;
            if is_unsatisfiable {
                changed.push((node, 0));
            } else if new.gained.len() > old.gained.len()
                || !new.bounds.is_empty() && new.links != old.links
            {
                changed.push((node, old.gained.len() as u32));
            }
        }
        let readers = changed.iter().flat_map(|(node, _)| &self.readers[node.index()]);
        let mut woken: Vec<Node> = readers.copied().collect();
        woken.par_sort_unstable();
        woken.dedup();
        let news = News(changed.into_iter().collect());
        next.par_extend(woken.into_par_iter().filter(|node| self.can_learn(theory, *node, &news)));
        next.iter().for_each(|node| self.marks[node.index()].remove(Marks::FINISHED));
        next
    }

    /// Makes the node a reader of those that its new state has read, and wants those that are new.
    fn subscribe(&mut self, node: Node, state: &State, wanted: &mut Vec<Node>) {
        let mut old: Vec<Node> = self.states[node.index()].read().collect();
        old.sort_unstable();
        for target in state.read().filter(|target| old.binary_search(target).is_err()) {
            self.readers[target.index()].push(node);
            if !self.is(target, Marks::WANTED) {
                self.marks[target.index()] |= Marks::WANTED;
                wanted.push(target);
            }
        }
    }

    /// Whether mending the node again could change it.
    fn can_learn(&self, theory: Theory<'_>, node: Node, news: &News) -> bool {
        let state = self.state(node);
        if state.is_delicate {
            return state.read().any(|target| news.0.contains_key(&target));
        }
        state.links.iter().any(|link| {
            let Some(start) = news.0.get(&link.target) else { return false };
            let target = self.state(link.target);
            let mut learns = target.bounds.iter().any(|own| link.leads_back(theory, own.role));
            for role in &link.roles {
                calculus::propagate(theory.book, *role, &target.gained[*start as usize..], |own| {
                    learns = learns || !self.has(theory, node, own);
                });
            }
            learns
        })
    }
}

impl State {
    fn read(&self) -> impl Iterator<Item = Node> {
        self.links.iter().map(|link| link.target).chain(self.also_read.iter().copied())
    }
}
