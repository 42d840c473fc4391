//! The paths that imply an object property, as a small automaton.
//!
//! An automaton reads a path from its end back to its start, the way that conclusions travel. An
//! edge labelled with a property reads any of its sub-properties.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::hierarchy::{Hierarchy, Property};
use crate::limits::MAX_STATES;

/// Starts in state 0, which no edge enters and which does not accept.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub edges: Vec<(usize, Property, usize)>,
    pub accepting: Vec<bool>,
    /// The state reached by one link of the property itself.
    pub direct: usize,
}

impl Automaton {
    /// The automaton of a property that no chain implies.
    pub fn simple(property: Property) -> Automaton {
        Automaton { edges: vec![(0, property, 1)], accepting: vec![false, true], direct: 1 }
    }
}

/// An automaton under construction, with empty moves.
pub struct Draft {
    moves: Vec<Vec<(Option<Property>, usize)>>,
}

impl Draft {
    pub const START: usize = 0;
    pub const END: usize = 1;

    pub fn new(property: Property) -> Draft {
        Draft { moves: vec![vec![(Some(property), Draft::END)], Vec::new()] }
    }

    /// Adds a way from one state to another through copies of `parts`, the last part first.
    pub fn connect(&mut self, from: usize, parts: &[Automaton], to: usize) {
        let mut exits = vec![from];
        for part in parts.iter().rev() {
            let base = self.moves.len();
            self.moves.resize(base + part.accepting.len(), Vec::new());
            exits.iter().for_each(|exit| self.moves[*exit].push((None, base)));
            for (from, label, to) in part.edges.iter() {
                self.moves[base + from].push((Some(*label), base + to));
            }
            exits = (0..part.accepting.len())
                .filter(|state| part.accepting[*state])
                .map(|state| base + state)
                .collect();
        }
        exits.iter().for_each(|exit| self.moves[*exit].push((None, to)));
    }

    fn closure(&self, mut todo: Vec<usize>) -> BTreeSet<usize> {
        let mut set = BTreeSet::new();
        while let Some(state) = todo.pop() {
            if set.insert(state) {
                todo.extend(
                    self.moves[state].iter().filter(|(label, _)| label.is_none()).map(|(_, to)| to),
                );
            }
        }
        set
    }

    /// Determinises and minimises. `None` if that takes too many states.
    pub fn finish(&self, property: Property, hierarchy: &Hierarchy) -> Option<Automaton> {
        let letters: BTreeSet<Property> =
            self.moves.iter().flatten().filter_map(|(label, _)| *label).collect();
        let mut sets = vec![self.closure(vec![Draft::START])];
        let mut ids: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        let mut steps: Vec<BTreeMap<Property, usize>> = Vec::new();
        while let Some(set) = sets.get(steps.len()) {
            let moves: Vec<(Property, usize)> = set
                .iter()
                .flat_map(|state| &self.moves[*state])
                .filter_map(|(label, to)| Some(((*label)?, *to)))
                .collect();
            let mut row = BTreeMap::new();
            for &letter in &letters {
                let reads = hierarchy.is_super_of(letter);
                let mut targets: Vec<usize> =
                    moves.iter().filter(|(label, _)| reads(*label)).map(|(_, to)| *to).collect();
                targets.sort_unstable();
                targets.dedup();
                if !targets.is_empty() {
                    let id = ids.entry(targets).or_insert_with_key(|targets| {
                        sets.push(self.closure(targets.clone()));
                        sets.len() - 1
                    });
                    row.insert(letter, *id);
                }
            }
            steps.push(row);
            if sets.len() > 16 * MAX_STATES {
                return None;
            }
        }
        let accepting: Vec<bool> = sets.iter().map(|set| set.contains(&Draft::END)).collect();
        Some(minimal(&steps, &accepting, property, hierarchy))
            .filter(|automaton| automaton.accepting.len() <= MAX_STATES)
    }
}

/// Moore's algorithm. The start state stays apart, because it stands for the filler itself.
fn minimal(
    steps: &[BTreeMap<Property, usize>],
    accepting: &[bool],
    property: Property,
    hierarchy: &Hierarchy,
) -> Automaton {
    let mut block: Vec<usize> = (0..steps.len())
        .map(|state| if state == 0 { 0 } else { 1 + usize::from(accepting[state]) })
        .collect();
    let mut count = 0;
    loop {
        let mut ids: FxHashMap<(usize, Vec<(Property, usize)>), usize> = FxHashMap::default();
        block = (steps.iter().zip(&block))
            .map(|(row, number)| {
                let fresh = ids.len();
                *ids.entry((
                    *number,
                    row.iter().map(|(letter, to)| (*letter, block[*to])).collect(),
                ))
                .or_insert(fresh)
            })
            .collect();
        if std::mem::replace(&mut count, ids.len()) == count {
            break;
        }
    }
    let mut automaton =
        Automaton { edges: Vec::new(), accepting: Vec::new(), direct: block[steps[0][&property]] };
    for (state, row) in steps.iter().enumerate() {
        if block[state] < automaton.accepting.len() {
            continue;
        }
        automaton.accepting.push(accepting[state]);
        for (&letter, &to) in row {
            let wider = |other: Property| other < letter || !hierarchy.is_sub(other, letter);
            let covered = |other: Property| {
                row.get(&other).is_some_and(|number| block[*number] == block[to]) && wider(other)
            };
            if !hierarchy.supers(letter).any(covered) {
                automaton.edges.push((block[state], letter, block[to]));
            }
        }
    }
    automaton
}
