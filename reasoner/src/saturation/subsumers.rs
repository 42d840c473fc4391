//! The subsumers of the context that a worker has in hand.

use fixedbitset::FixedBitSet;

use crate::index::Concept;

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

    /// In the order in which they came.
    pub fn as_slice(&self) -> &[Concept] {
        &self.list
    }
}
