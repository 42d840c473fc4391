//! The subsumers of the context that a worker has in hand.

use super::sieve::Sieve;
use crate::program::Concept;

/// A context stores its subsumers as a plain list. Only the one in hand needs membership tests, and
/// gets them from a bit for each concept. Exactly the bits of the list are set.
#[derive(Default)]
pub struct Subsumers {
    marks: Vec<u64>,
    list: Sieve<Concept>,
}

/// Returns whether the concept is new.
#[inline]
fn mark(marks: &mut [u64], concept: Concept) -> bool {
    let (word, bit) = (&mut marks[concept.index() / 64], 1 << (concept.0 % 64));
    std::mem::replace(word, *word | bit) & bit == 0
}

impl Subsumers {
    /// Starts over with `subsumers`, among so many concepts in all.
    pub fn reset(&mut self, concepts: usize, subsumers: &[Concept]) {
        self.list.iter().for_each(|old| self.marks[old.index() / 64] = 0);
        self.list.clear();
        if self.marks.len() * 64 < concepts {
            self.marks.resize(concepts.div_ceil(64), 0);
        }
        self.extend(subsumers);
    }

    #[inline]
    pub fn has(&self, concept: Concept) -> bool {
        self.marks.get(concept.index() / 64).is_some_and(|word| word >> (concept.0 % 64) & 1 == 1)
    }

    /// Returns whether the concept is new.
    #[inline]
    pub fn insert(&mut self, concept: Concept) -> bool {
        let is_new = mark(&mut self.marks, concept);
        if is_new {
            self.list.push(concept);
        }
        is_new
    }

    /// Returns those that are new.
    #[inline]
    pub fn extend(&mut self, concepts: &[Concept]) -> &[Concept] {
        let (start, marks) = (self.list.len(), &mut self.marks[..]);
        self.list.sift(concepts, |concept| mark(marks, concept));
        &self.list[start..]
    }

    /// In the order in which they came.
    #[inline]
    pub fn as_slice(&self) -> &[Concept] {
        &self.list
    }
}
