//! Deterministic automata over characters.
//!
//! regex-automata reads bytes and has no product or complement, while lengths count characters and
//! ranges need both operations. It does the many-pattern matching, from these automata.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Steps;
use crate::error::{Budgeted, OverBudget};
use crate::intervals::Op;
use crate::limits::STATE_BUDGET;

/// Starts in state 0. Every state lies on an accepting path, so the empty language has no states.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Dfa {
    pub states: Vec<State>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub accepting: bool,
    /// Sorted and disjoint.
    pub edges: Vec<Edge>,
}

/// Reads the characters whose ordinals are in `start..end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub start: u32,
    pub end: u32,
    pub to: u32,
}

const SURROGATES: std::ops::Range<u32> = 0xd800..0xe000;

/// Numbers the characters without a gap for the surrogates.
pub(super) fn ordinal(c: char) -> u32 {
    let code = u32::from(c);
    if code < SURROGATES.start { code } else { code - SURROGATES.len() as u32 }
}

impl Edge {
    pub fn chars(self) -> std::ops::RangeInclusive<char> {
        let character = |ordinal: u32| {
            let code = if ordinal < SURROGATES.start {
                ordinal
            } else {
                ordinal + SURROGATES.len() as u32
            };
            char::from_u32(code).unwrap_or(char::MAX)
        };
        character(self.start)..=character(self.end - 1)
    }
}

impl Dfa {
    pub fn accepts(&self, word: &str) -> bool {
        let start = (!self.states.is_empty()).then_some(0);
        let end = start.and_then(|start| {
            word.chars().try_fold(start, |state, c| self.step(state, ordinal(c)))
        });
        end.is_some_and(|state| self.states[state as usize].accepting)
    }

    fn step(&self, state: u32, letter: u32) -> Option<u32> {
        let edges = &self.states[state as usize].edges;
        let edge = edges.get(edges.partition_point(|edge| edge.end <= letter))?;
        (edge.start <= letter).then_some(edge.to)
    }

    /// Walks the product without building it. An edge that the other lacks starts a word that it
    /// lacks, since every state leads to an accepting one.
    pub fn is_subset(&self, other: &Dfa) -> Budgeted<bool> {
        if self.states.is_empty() || other.states.is_empty() {
            return Ok(self.states.is_empty());
        }
        let (mut steps, mut todo) = (Steps::new(), vec![(0, 0)]);
        let mut seen = FxHashSet::with_capacity_and_hasher(self.states.len(), <_>::default());
        while let Some((left, right)) = todo.pop() {
            let (left, right) = (&self.states[left as usize], &other.states[right as usize]);
            if left.accepting && !right.accepting {
                return Ok(false);
            }
            steps.spend(left.edges.len() + right.edges.len())?;
            for edge in &left.edges {
                let first = right.edges.partition_point(|cover| cover.end <= edge.start);
                let (mut covers, mut letter) = (right.edges[first..].iter(), edge.start);
                while letter < edge.end {
                    let Some(cover) = covers.next().filter(|cover| cover.start <= letter) else {
                        return Ok(false);
                    };
                    todo.extend(seen.insert((edge.to, cover.to)).then_some((edge.to, cover.to)));
                    letter = cover.end;
                }
            }
            if seen.len() > STATE_BUDGET {
                return Err(OverBudget);
            }
        }
        Ok(true)
    }

    /// The product automaton.
    pub fn combine(&self, op: Op, other: &Dfa) -> Budgeted<Dfa> {
        type Pair = [Option<u32>; 2];
        let sides = [self, other];
        let mut steps = Steps::new();
        let start: Pair = sides.map(|dfa| (!dfa.states.is_empty()).then_some(0));
        Dfa::explore(start, |pair| {
            let states =
                [0, 1].map(|side| pair[side].map(|state| &sides[side].states[state as usize]));
            let edges = states.iter().flatten().flat_map(|state| &state.edges);
            let mut cuts: Vec<u32> = edges.flat_map(|edge| [edge.start, edge.end]).collect();
            steps.spend(cuts.len())?;
            cuts.sort_unstable();
            cuts.dedup();
            let edges = cuts.windows(2).filter_map(|span| {
                let next: Pair = [0, 1].map(|side| sides[side].step(pair[side]?, span[0]));
                let alive = op.apply(next[0].is_some(), next[1].is_some())
                    || op.apply(next[0].is_some(), false);
                alive.then_some((span[0], span[1], next))
            });
            let [left, right] = states.map(|state| state.is_some_and(|state| state.accepting));
            Ok((op.apply(left, right), edges.collect()))
        })
    }

    /// Builds the automaton whose states are the keys reached from `start`. `expand` says whether a
    /// key accepts, and gives its edges in order.
    pub(super) fn explore<K: Clone + Eq + Hash>(
        start: K,
        mut expand: impl FnMut(&K) -> Budgeted<(bool, Vec<(u32, u32, K)>)>,
    ) -> Budgeted<Dfa> {
        let mut ids = FxHashMap::from_iter([(start.clone(), 0)]);
        let (mut keys, mut states) = (vec![start], Vec::new());
        while let Some(key) = keys.get(states.len()) {
            let (accepting, moves) = expand(key)?;
            let mut edges: Vec<Edge> = Vec::with_capacity(moves.len());
            for (start, end, key) in moves {
                let to = *ids.entry(key).or_insert_with_key(|key| {
                    keys.push(key.clone());
                    keys.len() as u32 - 1
                });
                match edges.last_mut() {
                    Some(last) if (last.end, last.to) == (start, to) => last.end = end,
                    _ => edges.push(Edge { start, end, to }),
                }
            }
            if keys.len() > STATE_BUDGET {
                return Err(OverBudget);
            }
            states.push(State { accepting, edges });
        }
        Ok(Dfa::trimmed(states))
    }

    fn trimmed(mut states: Vec<State>) -> Dfa {
        let mut sources: Vec<Vec<usize>> = vec![Vec::new(); states.len()];
        for (from, state) in states.iter().enumerate() {
            state.edges.iter().for_each(|edge| sources[edge.to as usize].push(from));
        }
        let mut todo: Vec<usize> =
            (0..states.len()).filter(|state| states[*state].accepting).collect();
        let mut live = vec![false; states.len()];
        while let Some(state) = todo.pop() {
            if !std::mem::replace(&mut live[state], true) {
                todo.extend(&sources[state]);
            }
        }
        let renamed: Vec<u32> = live
            .iter()
            .scan(0, |next, live| Some(std::mem::replace(next, *next + u32::from(*live))))
            .collect();
        let mut keep = live.iter();
        states.retain(|_| keep.next() == Some(&true));
        for state in &mut states {
            state.edges.retain(|edge| live[edge.to as usize]);
            state.edges.iter_mut().for_each(|edge| edge.to = renamed[edge.to as usize]);
        }
        Dfa { states }
    }
}
