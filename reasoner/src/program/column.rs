//! One small value for each concept.

use std::sync::Arc;

use eland_owl::model::Overlay;

use super::rules::Concept;

/// A clone shares the values, and lays its changes over them.
#[derive(Clone)]
pub struct Column<T> {
    flat: Arc<[T]>,
    changed: Overlay<Concept, T>,
    len: usize,
}

impl<T: Copy + Default> Column<T> {
    pub fn new(values: Vec<T>) -> Self {
        Column { len: values.len(), flat: values.into(), changed: Overlay::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, concept: Concept) -> Option<T> {
        let value = self.changed.get(concept).or_else(|| self.flat.get(concept.index()));
        value.copied().or_else(|| (concept.index() < self.len).then(T::default))
    }

    /// The value from before any change.
    #[inline]
    pub fn original(&self, concept: Concept) -> T {
        self.flat.get(concept.index()).copied().unwrap_or_default()
    }

    /// Whether the concept had a place before any change.
    pub fn is_original(&self, concept: Concept) -> bool {
        concept.index() < self.flat.len()
    }

    pub fn set(&mut self, concept: Concept, value: T) {
        self.grow(concept.index() + 1);
        self.changed.insert(concept, value);
    }

    pub fn grow(&mut self, len: usize) {
        self.len = self.len.max(len);
    }

    /// The concepts that pass a test which no change makes them fail. Those that pass it by their
    /// original value come first, in order.
    pub fn select(&self, test: impl Fn(T) -> bool + Copy) -> impl Iterator<Item = Concept> {
        let original = self.flat.iter().zip(0..).filter(move |(value, _)| test(**value));
        let changed = self
            .changed
            .iter()
            .filter(move |(concept, value)| test(**value) && !test(self.original(**concept)));
        original.map(|(_, id)| Concept(id)).chain(changed.map(|(concept, _)| *concept))
    }
}
