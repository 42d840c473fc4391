//! A string that all words of a language contain, as `abc` for `.*abc.*`.

use rustc_hash::FxHashSet;

use super::dfa::{Dfa, ordinal};
use crate::limits::{MAX_KEYWORD_LENGTH, MAX_KEYWORD_STATES};

impl Dfa {
    /// The longest, which may be empty. Any word has it, so it is sought in the shortest.
    pub fn keyword(&self) -> String {
        let shortest = (self.states.len() <= MAX_KEYWORD_STATES)
            .then(|| self.words(0..MAX_KEYWORD_LENGTH, 1).ok()?.pop());
        let word: Vec<char> = shortest.flatten().unwrap_or_default().chars().collect();
        let letters: Vec<u32> = word.iter().copied().map(ordinal).collect();
        let (mut best, mut start) = (0..0, 0);
        while start + best.len() < word.len() {
            let longer = start..start + best.len() + 1;
            if self.can_avoid(&letters[longer.clone()]) {
                start += 1;
            } else {
                best = longer;
            }
        }
        word[best].iter().collect()
    }

    /// Walks the automaton together with the length of the part's longest start that was just read.
    fn can_avoid(&self, part: &[u32]) -> bool {
        let after = |matched: usize, letter: u32| {
            let is_read = |length: &usize| {
                part[length - 1] == letter && part[..matched].ends_with(&part[..length - 1])
            };
            (1..=matched + 1).rev().find(is_read).unwrap_or(0)
        };
        let (mut todo, mut seen) = (vec![(0, 0)], FxHashSet::default());
        while let Some((state, matched)) = todo.pop() {
            let state = &self.states[state as usize];
            if state.accepting {
                return true;
            }
            for edge in &state.edges {
                let known =
                    part.iter().copied().filter(|letter| (edge.start..edge.end).contains(letter));
                let other = (edge.start..edge.end).find(|letter| !part.contains(letter));
                let next = known.chain(other).map(|letter| (edge.to, after(matched, letter)));
                todo.extend(next.filter(|pair| pair.1 < part.len() && seen.insert(*pair)));
            }
        }
        false
    }
}

#[test]
fn a_keyword_is_in_every_word() {
    for (pattern, keyword) in [
        (".*abab.*", "abab"),
        (r".*@mail\.(com|org)", "@mail."),
        ("[a-z]*(xy|yx)", "x"),
        ("a.c?", "a"),
        ("(abc)?", ""),
    ] {
        assert_eq!(Dfa::compile(pattern).unwrap().keyword(), keyword, "{pattern}");
    }
}
