//! Maps that lie over a flat table, for what edits change in it. A copy shares all that it does not
//! change, so a long chain of edits costs each only its own.

use std::hash::Hash;

use rpds::{HashTrieMapSync, ListSync};
use rustc_hash::FxBuildHasher;

/// A change copies one node of each level, so narrow nodes make it cheaper.
const DEGREE: u8 = 16;

/// An empty one allocates nothing, and answers by one test.
#[derive(Clone)]
pub struct Overlay<K: Eq + Hash, V>(Option<HashTrieMapSync<K, V, FxBuildHasher>>);

impl<K: Eq + Hash, V> Default for Overlay<K, V> {
    fn default() -> Self {
        Overlay(None)
    }
}

impl<K: Eq + Hash, V> Overlay<K, V> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, HashTrieMapSync::size)
    }

    #[inline]
    pub fn get(&self, key: K) -> Option<&V> {
        Self::look_up(self.0.as_ref()?, key)
    }

    /// Kept out of the loops that read the flat tables.
    #[cold]
    #[inline(never)]
    fn look_up(map: &HashTrieMapSync<K, V, FxBuildHasher>, key: K) -> Option<&V> {
        map.get(&key)
    }

    pub fn get_mut(&mut self, key: K) -> Option<&mut V>
    where
        K: Clone,
        V: Clone,
    {
        self.0.as_mut()?.get_mut(&key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        let empty =
            || HashTrieMapSync::new_with_hasher_and_degree_and_ptr_kind(FxBuildHasher, DEGREE);
        self.0.get_or_insert_with(empty).insert_mut(key, value);
    }

    /// In no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().flat_map(HashTrieMapSync::iter)
    }
}

/// Lists that only grow.
#[derive(Clone)]
pub struct Additions<K: Eq + Hash, V>(Overlay<K, ListSync<V>>);

impl<K: Eq + Hash, V> Default for Additions<K, V> {
    fn default() -> Self {
        Additions(Overlay::default())
    }
}

impl<K: Copy + Eq + Hash, V: Copy> Additions<K, V> {
    /// The latest first.
    pub fn get(&self, key: K) -> impl Iterator<Item = V> {
        self.0.get(key).into_iter().flatten().copied()
    }

    pub fn extend(&mut self, key: K, values: impl IntoIterator<Item = V>) {
        let mut list = self.0.get(key).cloned().unwrap_or_else(ListSync::new_sync);
        values.into_iter().for_each(|value| list.push_front_mut(value));
        self.0.insert(key, list);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn each_copy_agrees_with_a_plain_map_of_its_own() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut copies = vec![(Additions::default(), HashMap::<u8, Vec<u32>>::new())];
        for value in 0..500 {
            let (key, (mut lists, mut oracle)) =
                (rng.u8(..40), copies[rng.usize(..copies.len())].clone());
            lists.extend(key, [value]);
            oracle.entry(key).or_default().insert(0, value);
            copies.push((lists, oracle));
        }
        for ((lists, oracle), key) in
            copies.iter().flat_map(|copy| (0..40).map(move |key| (copy, key)))
        {
            assert_eq!(
                lists.get(key).collect::<Vec<_>>(),
                oracle.get(&key).cloned().unwrap_or_default()
            );
        }
    }
}
