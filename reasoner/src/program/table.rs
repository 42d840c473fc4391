//! Lists keyed by concept, in two flat arrays.

use std::sync::Arc;

use eland_owl::model::Overlay;
use rayon::prelude::*;

use super::rules::Concept;

/// A clone shares the lists, and lays its changes over them.
#[derive(Clone)]
pub struct Table<T> {
    /// The list of concept `c` is `items[starts[c]..starts[c + 1]]`.
    starts: Arc<[u32]>,
    items: Arc<Vec<T>>,
    changed: Overlay<Concept, Vec<T>>,
}

/// Each thread reads all entries, so more threads than this gain nothing.
const MAX_PARTS: usize = 4;

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { starts: Arc::default(), items: Arc::default(), changed: Overlay::default() }
    }
}

impl<T: Copy + Send + Sync> Table<T> {
    /// A counting sort, in which each thread takes one range of keys.
    pub fn new(keys: usize, batches: &[Vec<(Concept, T)>]) -> Table<T> {
        let entries = || batches.iter().flatten();
        let Some((_, filler)) = entries().next() else { return Table::default() };
        let width = keys.div_ceil(rayon::current_num_threads().min(MAX_PARTS));
        let within = |part: usize, key: &Concept| key.index().wrapping_sub(part * width);
        let mut shared: Arc<[u32]> = std::iter::repeat_n(0, keys + 1).collect();
        let starts = Arc::make_mut(&mut shared);
        let sizes: Vec<usize> = (starts[1..].par_chunks_mut(width).enumerate())
            .map(|(part, counts)| {
                for (key, _) in entries() {
                    if let Some(count) = counts.get_mut(within(part, key)) {
                        *count += 1;
                    }
                }
                counts.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum)) as usize
            })
            .collect();
        let mut items: Vec<T> = rayon::iter::repeat_n(*filler, sizes.iter().sum()).collect();
        let (mut rest, mut offset) = (items.as_mut_slice(), 0);
        let mut parts: Vec<(u32, &mut [T])> = Vec::new();
        for size in sizes {
            parts.push((offset, rest.split_off_mut(..size).unwrap_or_default()));
            offset += size as u32;
        }
        starts[1..].par_chunks_mut(width).zip(parts).enumerate().for_each(
            |(part, (cursors, (offset, items)))| {
                for (key, item) in entries() {
                    if let Some(cursor) = cursors.get_mut(within(part, key)) {
                        items[*cursor as usize] = *item;
                        *cursor += 1;
                    }
                }
                cursors.iter_mut().for_each(|end| *end += offset);
            },
        );
        Table { starts: shared, items: Arc::new(items), changed: Overlay::default() }
    }

    #[inline]
    pub fn get(&self, key: Concept) -> &[T] {
        self.changed.get(key).map_or_else(|| self.original(key), Vec::as_slice)
    }

    /// Adds to some lists, each of which `arrange` then sees whole.
    pub fn extend(&mut self, entries: &[(Concept, T)], arrange: impl Fn(&mut [T])) {
        let mut entries = entries.to_vec();
        entries.sort_by_key(|(key, _)| *key);
        for alike in entries.chunk_by(|one, other| one.0 == other.0) {
            let mut list = self.get(alike[0].0).to_vec();
            list.extend(alike.iter().map(|(_, item)| *item));
            arrange(&mut list);
            self.changed.insert(alike[0].0, list);
        }
    }

    /// The list from before any change.
    #[inline]
    pub fn original(&self, key: Concept) -> &[T] {
        match self.starts.get(key.index()..key.index() + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Whether look-ups are likely to miss the cache.
    pub fn is_large(&self) -> bool {
        self.starts.len() > 1 << 17
    }

    /// Loads the lists into the cache.
    pub fn warm(&self, keys: impl Iterator<Item = Concept>) {
        if self.is_large() {
            let starts = keys.filter_map(|key| self.starts.get(key.index()));
            for start in starts {
                std::hint::black_box(self.items[(*start as usize).min(self.items.len() - 1)]);
            }
        }
    }

    /// The items of all lists, some perhaps twice.
    pub fn items(&self) -> impl ParallelIterator<Item = &T> {
        let changed: Vec<&T> = self.changed.iter().flat_map(|(_, list)| list).collect();
        self.items.par_iter().with_min_len(4096).chain(changed)
    }

    /// For a table that has no changes.
    pub fn items_mut(&mut self) -> &mut [T] {
        Arc::make_mut(&mut self.items).as_mut_slice()
    }

    pub fn sort_lists_longer_than(&mut self, length: usize)
    where
        T: Ord,
    {
        let items = Arc::make_mut(&mut self.items);
        for bounds in
            self.starts.windows(2).filter(|bounds| (bounds[1] - bounds[0]) as usize > length)
        {
            items[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_agree_with_filtering() {
        for seed in 0..50 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let keys = rng.u32(1..40);
            let batches: Vec<Vec<_>> = (0..rng.usize(..4))
                .map(|_| {
                    (0..rng.usize(..50)).map(|_| (Concept(rng.u32(..keys)), rng.u8(..))).collect()
                })
                .collect();
            let table = Table::new(keys as usize, &batches);
            for key in (0..keys + 2).map(Concept) {
                let expected: Vec<u8> = batches
                    .iter()
                    .flatten()
                    .filter(|entry| entry.0 == key)
                    .map(|entry| entry.1)
                    .collect();
                assert_eq!(table.get(key), expected);
            }
        }
    }
}
