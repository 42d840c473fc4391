//! The subsumers of the context that a worker has in hand.

use fixedbitset::FixedBitSet;

use crate::program::{Concept, sift};

/// A context stores its subsumers as a plain list. Only the one in hand needs membership tests, and
/// gets them from a bit for each concept.
#[derive(Default)]
pub struct Subsumers {
    marks: FixedBitSet,
    list: Vec<Concept>,
}

impl Subsumers {
    /// Starts over with `subsumers`, among so many concepts in all.
    pub fn reset(&mut self, concepts: usize, subsumers: &[Concept]) {
        for old in self.list.drain(..) {
            self.marks.remove(old.index());
        }
        self.marks.grow(concepts);
        for subsumer in subsumers {
            self.marks.insert(subsumer.index());
        }
        self.list.extend_from_slice(subsumers);
    }

    #[inline]
    pub fn has(&self, concept: Concept) -> bool {
        self.marks.contains(concept.index())
    }

    /// Returns whether the concept is new.
    #[inline]
    pub fn insert(&mut self, concept: Concept) -> bool {
        let is_new = !self.marks.put(concept.index());
        if is_new {
            self.list.push(concept);
        }
        is_new
    }

    /// Returns those that are new.
    #[inline]
    pub fn extend(&mut self, concepts: &[Concept]) -> &[Concept] {
        let start = self.list.len();
        sift(concepts, &mut self.list, |concept| !self.marks.put(concept.index()));
        &self.list[start..]
    }

    /// In the order in which they came.
    #[inline]
    pub fn as_slice(&self) -> &[Concept] {
        &self.list
    }
}
