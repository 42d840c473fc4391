//! Indexes that are built once, made to grow: each property has a few, each far smaller than the one
//! before. An entry is built into a larger one only a logarithmic number of times.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::range::DataRange;

pub trait Level<T> {
    fn new(entries: Vec<(DataRange, T)>) -> Self;
    fn entries(&self) -> &[(DataRange, T)];
}

pub fn grouped<P: Eq + Hash, T>(
    triples: impl IntoIterator<Item = (P, DataRange, T)>,
) -> FxHashMap<P, Vec<(DataRange, T)>> {
    let mut grouped: FxHashMap<P, Vec<(DataRange, T)>> = FxHashMap::default();
    for (property, range, payload) in triples {
        grouped.entry(property).or_default().push((range, payload));
    }
    grouped
}

pub fn push<P: Eq + Hash, T: Clone, L: Level<T>>(
    properties: &mut FxHashMap<P, Vec<Arc<L>>>,
    triples: impl IntoIterator<Item = (P, DataRange, T)>,
) {
    for (property, mut entries) in grouped(triples) {
        let levels = properties.entry(property).or_default();
        while let Some(last) = levels.pop_if(|last| last.entries().len() <= 2 * entries.len()) {
            entries.extend_from_slice(last.entries());
        }
        levels.push(Arc::new(L::new(entries)));
    }
}
