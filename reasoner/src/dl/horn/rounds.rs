//! Runs the Horn rules in rounds. Each mends its nodes against the graph as the last one left it, so
//! the graph after any round, and the count of the work, is the same in every run.

use std::sync::OnceLock;

use dashmap::DashMap;
use eland_owl::error::Result;
use eland_owl::monitor::Monitor;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::mend::Mender;
use super::{Graph, Marks, Node, State};
use crate::dl::duties::Duties;
use crate::dl::pool::Pool;
use crate::dl::theory::Theory;
use crate::el::calculus;
use crate::gap::Work;
use crate::limits::SUMMARY_SHARE;
use crate::program::{Concept, Flags};

/// How many nodes one task mends.
pub const BATCH: usize = 32;
/// How many waves the classes come in.
const WAVES: usize = 24;

/// For each node that changed in the last round, where its news starts in what it has gained.
struct News(FxHashMap<Node, u32>);

/// The individuals, and then the classes by how many subsumers they have.
fn waves(theory: Theory<'_>) -> Vec<Vec<Node>> {
    let mut waves = vec![Vec::new(); 1 + WAVES];
    for (root, slot) in theory.saturation.roots().iter().zip(0..) {
        if theory.book.is(*root, Flags::NOMINAL) {
            waves[0].push(Node(slot));
        } else if theory.book.is(*root, Flags::CLASS) {
            waves[theory.base(*root).len().isqrt().clamp(1, WAVES)].push(Node(slot));
        }
    }
    waves
}

impl Graph {
    /// Mends the nodes of all classes and individuals, and those that they lead to, until no rule
    /// applies or the budget of steps ends.
    ///
    /// The classes come in waves, the widest first. A later one then mostly finds its successors
    /// finished, and if the budget ends, the earlier ones have all of their consequences.
    pub fn new(theory: Theory<'_>, budget: u64, monitor: &Monitor) -> Result<Graph> {
        let _span = tracing::debug_span!("horn").entered();
        let roots = theory.saturation.roots();
        let mut graph = Graph {
            roots: roots.len(),
            cores: boxcar::Vec::new(),
            ids: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 64),
            firsts: roots.to_vec(),
            states: Vec::new(),
            marks: Vec::new(),
            readers: Vec::new(),
            incoming: OnceLock::new(),
            shortfall: None,
            mends: 0,
            steps: 0,
        };
        graph.grow();
        let shared: Vec<OnceLock<Duties>> = roots.iter().map(|_| OnceLock::new()).collect();
        let (menders, mender) = (Pool::default(), || Mender::new(theory, &shared));
        for wave in waves(theory) {
            let is_new = |node: &Node| !graph.is(*node, Marks::WANTED);
            let (mut fresh, mut woken): (Vec<Node>, Vec<Node>) =
                (wave.into_iter().filter(is_new).collect(), Vec::new());
            fresh.iter().for_each(|node| graph.marks[node.index()] |= Marks::WANTED);
            while graph.steps < budget {
                monitor.check()?;
                let room = graph.room(budget).saturating_sub(woken.len());
                let active = [woken, graph.smallest(theory, fresh, room)].concat();
                if active.is_empty() {
                    break;
                }
                let states = menders
                    .map((&active, BATCH), mender, |mender, node| mender.mend(&graph, *node));
                (fresh, woken) = graph.end_round(theory, active.into_iter().zip(states));
            }
        }
        if !graph.is_finished() {
            let is_finished =
                graph.summarize(theory, budget.saturating_mul(SUMMARY_SHARE), monitor)?;
            graph.shortfall = Some(if is_finished { Work::Cores } else { Work::Horn });
        }
        graph.find_flaws(theory);
        Ok(graph)
    }

    fn grow(&mut self) {
        let count = self.roots + self.cores.count();
        self.firsts.extend((self.firsts.len()..count).map(|node| self.cores[node - self.roots][0]));
        self.states.resize_with(count, State::default);
        self.marks.resize(count, Marks::empty());
        self.readers.resize_with(count, Default::default);
    }

    /// How many more mends the budget is likely to pay for. Its last part is kept for carrying back
    /// what has been found.
    fn room(&self, budget: u64) -> usize {
        let left = (budget - budget / 8).saturating_sub(self.steps);
        let usual = self.steps / self.mends.max(1);
        left.checked_div(usual).and_then(|room| room.try_into().ok()).unwrap_or(usize::MAX)
    }

    /// At most `count` of the nodes, those with the smallest cores first.
    fn smallest(&self, theory: Theory<'_>, mut nodes: Vec<Node>, count: usize) -> Vec<Node> {
        let key = |node: &Node| {
            let core = self.core(theory, *node);
            (core.len(), theory.rank(theory.filler(core[0])))
        };
        if nodes.len() > count {
            let mut keys: Vec<(usize, u64)> = nodes.par_iter().map(key).collect();
            let limit = *keys.select_nth_unstable(count).1;
            nodes.retain(|node| key(node) < limit);
        }
        nodes
    }

    /// Stores the new states. Returns the nodes that are wanted for the first time, and those that
    /// have news to read.
    fn end_round(
        &mut self,
        theory: Theory<'_>,
        states: impl Iterator<Item = (Node, State)>,
    ) -> (Vec<Node>, Vec<Node>) {
        self.grow();
        let (mut fresh, mut changed) = (Vec::new(), Vec::new());
        for (node, state) in states {
            self.mends += 1;
            self.steps += u64::from(state.steps);
            self.subscribe(node, &state, &mut fresh);
            let old = std::mem::replace(&mut self.states[node.index()], state);
            let new = &self.states[node.index()];
            let is_unsatisfiable = new.gained == [Concept::NOTHING];
            debug_assert!(
                is_unsatisfiable || new.gained.starts_with(&old.gained),
                "a node only gains"
            );
            self.marks[node.index()].set(Marks::UNSATISFIABLE, is_unsatisfiable);
            self.marks[node.index()] |= Marks::FINISHED;
            // A predecessor looks at the links of a node whose bounds may count it.
            let has_relinked = !new.bounds.is_empty() && new.links != old.links;
            if is_unsatisfiable {
                changed.push((node, 0));
            } else if new.gained.len() > old.gained.len() || has_relinked {
                changed.push((node, old.gained.len() as u32));
            }
        }
        let readers = changed.iter().flat_map(|(node, _)| &self.readers[node.index()]);
        let mut woken: Vec<Node> = readers.copied().collect();
        woken.par_sort_unstable();
        woken.dedup();
        let news = News(changed.into_iter().collect());
        let woken: Vec<Node> = woken
            .into_par_iter()
            .with_min_len(64)
            .filter(|node| self.can_learn(theory, *node, &news))
            .collect();
        woken.iter().for_each(|node| self.marks[node.index()].remove(Marks::FINISHED));
        (fresh, woken)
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
            let mut learns = target.bounds.iter().any(|bound| link.leads_back(theory, bound.role));
            for role in &link.roles {
                calculus::propagate(
                    theory.book,
                    *role,
                    &target.gained[*start as usize..],
                    |concept| {
                        learns = learns || !self.has(theory, node, concept);
                    },
                );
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
