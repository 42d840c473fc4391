//! Lists keyed by concept or by another small number, in two flat arrays.

use rayon::prelude::*;

#[derive(Clone)]
pub struct Table<T> {
    /// The list of key `k` is `items[starts[k]..starts[k + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
}

/// Keys are sorted in bands, each of which fits the cache of one worker.
const MIN_BAND: usize = 4096;
const MAX_BANDS: usize = 256;

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { starts: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy + Send + Sync> Table<T> {
    /// Each list keeps the order of its entries. Workers first sort a batch each by band, and then a
    /// band each by key.
    pub fn new<K: Copy + Into<u32> + Send + Sync>(
        keys: usize,
        batches: Vec<Vec<(K, T)>>,
    ) -> Table<T> {
        let Some(&(_, filler)) = batches.iter().flatten().next() else { return Table::default() };
        let width = keys.div_ceil(MAX_BANDS).next_power_of_two().max(MIN_BAND);
        let (bands, shift) = (keys.div_ceil(width), width.ilog2());
        let by_band = |batch: Vec<(K, T)>| {
            let (mut starts, mut items) = (vec![0; bands + 1], batch.clone());
            let entries = || batch.iter().map(|entry| (index(entry.0) >> shift, *entry));
            counting_sort(entries, &mut starts[1..], &mut items);
            Table { starts, items }
        };
        let batches: Vec<_> =
            batches.into_par_iter().filter(|batch| !batch.is_empty()).map(by_band).collect();
        let band = |band: usize| batches.iter().map(move |batch| batch.get(band as u32));

        let sizes: Vec<usize> = (0..bands).map(|at| band(at).map(<[_]>::len).sum()).collect();
        let mut items: Vec<T> = rayon::iter::repeat_n(filler, sizes.iter().sum()).collect();
        let (mut rest, mut offset, mut parts) = (items.as_mut_slice(), 0, Vec::new());
        for size in sizes {
            parts.push((offset, rest.split_off_mut(..size).unwrap_or_default()));
            offset += size as u32;
        }
        let mut starts = vec![0; keys + 1];
        let bands = starts[1..].par_chunks_mut(width).zip(parts).enumerate();
        bands.for_each(|(at, (ends, (offset, items)))| {
            let entries =
                || band(at).flatten().map(|(key, item)| (index(*key) & (width - 1), *item));
            counting_sort(entries, ends, items);
            ends.iter_mut().for_each(|end| *end += offset);
        });
        Table { starts, items }
    }

    #[inline]
    pub fn get(&self, key: impl Into<u32>) -> &[T] {
        let key = index(key);
        match self.starts.get(key..key + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }

    /// The items from a list on, and how many of them are in it.
    #[inline]
    pub fn get_and_more(&self, key: impl Into<u32>) -> (&[T], usize) {
        let key = index(key);
        match self.starts.get(key..key + 2) {
            Some(&[start, end]) => (&self.items[start as usize..], (end - start) as usize),
            _ => (&[], 0),
        }
    }

    /// The items of all lists, in the order of their keys.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    pub fn sort_lists_longer_than(&mut self, length: usize)
    where
        T: Ord,
    {
        let is_long = |bounds: &&[u32]| (bounds[1] - bounds[0]) as usize > length;
        let long: Vec<&[u32]> = self.starts.par_windows(2).filter(is_long).collect();
        for bounds in long {
            self.items[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
    }
}

#[inline]
fn index(key: impl Into<u32>) -> usize {
    key.into() as usize
}

/// Puts the items in the order of their keys. `ends` starts as zeros, and gets where each key's end.
fn counting_sort<T, I: Iterator<Item = (usize, T)>>(
    entries: impl Fn() -> I,
    ends: &mut [u32],
    items: &mut [T],
) {
    entries().for_each(|(key, _)| ends[key] += 1);
    ends.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
    entries().for_each(|(key, item)| {
        items[ends[key] as usize] = item;
        ends[key] += 1;
    });
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn lists_agree_with_a_plain_map() {
        for seed in 0..50 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let keys = rng.u32(1..[40, 20_000][seed as usize % 2]);
            let batches: Vec<Vec<_>> = (0..rng.usize(..4))
                .map(|_| (0..rng.usize(..500)).map(|_| (rng.u32(..keys), rng.u8(..))).collect())
                .collect();
            let mut expected: BTreeMap<u32, Vec<u8>> = BTreeMap::new();
            for (key, item) in batches.iter().flatten() {
                expected.entry(*key).or_default().push(*item);
            }
            let table = Table::new(keys as usize, batches);
            for key in 0..keys + 2 {
                assert_eq!(table.get(key), expected.remove(&key).unwrap_or_default());
            }
        }
    }
}
