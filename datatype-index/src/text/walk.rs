//! Counting and listing an automaton's words within given lengths, one length at a time.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Steps;
use super::dfa::Dfa;
use super::words::UNBOUNDED;
use crate::error::Budgeted;

impl Dfa {
    /// The number of accepted words with these lengths, or `cap` if that is less.
    pub fn count(&self, lengths: Range<u64>, cap: u64) -> Budgeted<u64> {
        if self.states.is_empty() {
            return Ok(0);
        }
        if cap == 1 && lengths == (0..UNBOUNDED) || lengths.end == UNBOUNDED && self.has_cycle() {
            return Ok(cap);
        }
        let mut steps = Steps::new();
        let mut layer: BTreeMap<u32, u64> = BTreeMap::from([(0, 1)]);
        let mut checkpoint: (u64, BTreeMap<u32, u64>) = (0, layer.clone());
        let (mut length, mut total) = (0u64, 0u64);
        while length < lengths.end && total < cap && !layer.is_empty() {
            let mut next: BTreeMap<u32, u64> = BTreeMap::new();
            for (state, words) in &layer {
                let state = &self.states[*state as usize];
                steps.spend(1 + state.edges.len())?;
                if state.accepting && length >= lengths.start {
                    total = total.saturating_add(*words);
                }
                for edge in &state.edges {
                    let sum = next.entry(edge.to).or_default();
                    *sum = sum
                        .saturating_add(words.saturating_mul((edge.end - edge.start).into()))
                        .min(cap);
                }
            }
            (layer, length) = (next, length + 1);
            // Capped counts repeat, so a far lower bound is reached by whole periods (Brent's method).
            if length < lengths.start && layer == checkpoint.1 {
                let period = length - checkpoint.0;
                length += (lengths.start - length) / period * period;
            } else if length.is_power_of_two() {
                checkpoint = (length, layer.clone());
            }
        }
        Ok(total.min(cap))
    }

    fn has_cycle(&self) -> bool {
        let mut incoming = vec![0usize; self.states.len()];
        for edge in self.states.iter().flat_map(|state| &state.edges) {
            incoming[edge.to as usize] += 1;
        }
        let mut free: Vec<u32> = if incoming[0] == 0 { vec![0] } else { Vec::new() };
        while let Some(state) = free.pop() {
            for edge in &self.states[state as usize].edges {
                incoming[edge.to as usize] -= 1;
                if incoming[edge.to as usize] == 0 {
                    free.push(edge.to);
                }
            }
        }
        incoming.iter().any(|edges| *edges > 0)
    }

    /// Up to `limit` accepted words with these lengths, shortest first.
    pub fn words(&self, lengths: Range<u64>, limit: usize) -> Budgeted<Vec<String>> {
        let mut steps = Steps::new();
        let mut found = Vec::new();
        // No more than `limit` prefixes that lead to one state can be needed.
        let mut layer: BTreeMap<u32, Vec<String>> =
            self.states.first().map(|_| (0, vec![String::new()])).into_iter().collect();
        let mut length = 0;
        while length < lengths.end && found.len() < limit && !layer.is_empty() {
            let mut next: BTreeMap<u32, Vec<String>> = BTreeMap::new();
            for (state, prefixes) in &layer {
                let state = &self.states[*state as usize];
                if state.accepting && length >= lengths.start {
                    found.extend(prefixes.iter().take(limit - found.len()).cloned());
                }
                for edge in &state.edges {
                    let longer = next.entry(edge.to).or_default();
                    let room = limit - longer.len();
                    steps.spend(1)?;
                    for (prefix, letter) in prefixes
                        .iter()
                        .flat_map(|prefix| edge.chars().map(move |c| (prefix, c)))
                        .take(room)
                    {
                        steps.spend(1 + prefix.len() / 8)?;
                        longer.push(format!("{prefix}{letter}"));
                    }
                }
            }
            (layer, length) = (next, length + 1);
        }
        Ok(found)
    }
}
