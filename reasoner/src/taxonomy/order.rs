//! Sorting names bytewise.

use eland_owl::model::{Term, Terms};
use rayon::prelude::*;

/// The bytes of a name that one round looks at.
const WINDOW: usize = 10;
const MAX_SHARED: usize = 1 << 14;
/// How many names ahead one is fetched.
const AHEAD: usize = 12;

/// IRIs share long prefixes and lie scattered in memory. So each is read once, for a key that says
/// where it parts from one of them and how it goes on from there.
pub fn sort_by_iri(terms: &Terms, mut names: Vec<Term>) -> Vec<Term> {
    sort(terms, &mut names, 0);
    names
}

fn sort(terms: &Terms, names: &mut [Term], depth: usize) {
    if names.len() < 8 || depth > 32 {
        return names.sort_unstable_by_key(|name| terms.text(*name));
    }
    let pivot = terms.text(names[names.len() / 2]).as_bytes();
    let keyed = |(at, name): (usize, &Term)| {
        names.get(at + AHEAD).into_iter().for_each(|later| terms.prefetch(*later));
        key(terms.text(*name).as_bytes(), pivot) | u128::from(name.0)
    };
    let mut keys: Vec<u128> = names.par_iter().with_min_len(1024).enumerate().map(keyed).collect();
    keys.par_sort_unstable();
    names.iter_mut().zip(&keys).for_each(|(name, key)| *name = Term(*key as u32));
    let (mut rest, mut ties) = (names, Vec::new());
    for alike in keys.chunk_by(|one, other| one >> 32 == other >> 32) {
        ties.extend(rest.split_off_mut(..alike.len()).filter(|tie| tie.len() > 1));
    }
    ties.into_par_iter().for_each(|tie| sort(terms, tie, depth + 1));
}

/// It leaves the last 32 bits free.
fn key(name: &[u8], pivot: &[u8]) -> u128 {
    let words = name.as_chunks::<8>().0.iter().zip(pivot.as_chunks::<8>().0);
    let start = 8 * words.take_while(|(ours, theirs)| ours == theirs).count();
    let bytes = name[start..].iter().zip(&pivot[start..]);
    let shared =
        (start + bytes.take_while(|(ours, theirs)| ours == theirs).count()).min(MAX_SHARED);
    // The later a name parts from the pivot, the nearer it comes to it.
    let side = if name.get(shared) < pivot.get(shared) || shared == MAX_SHARED {
        shared
    } else {
        2 * MAX_SHARED - shared
    };
    let (mut key, window) = ([0; 16], &name[shared..name.len().min(shared + WINDOW)]);
    key[..2].copy_from_slice(&(side as u16).to_be_bytes());
    key[2..2 + window.len()].copy_from_slice(window);
    u128::from_be_bytes(key)
}

#[cfg(test)]
mod tests {
    use super::*;
    use eland_owl::model::Name;

    #[test]
    fn agrees_with_sorting_the_strings() {
        for seed in 0..20 {
            let (mut rng, terms) = (fastrand::Rng::with_seed(seed), Terms::new());
            let mut interner = terms.interner();
            let mut iri = || {
                (0..rng.usize(..7))
                    .map(|_| ["http://example.org/", "a", "é", "\0", "GO_0000"][rng.usize(..5)])
                    .collect::<String>()
            };
            let iris: std::collections::BTreeSet<String> = (0..3000).map(|_| iri()).collect();
            let names = iris.iter().rev().map(|iri| interner.name(Name::Class, iri)).collect();
            assert!(sort_by_iri(&terms, names).iter().map(|name| terms.text(*name)).eq(&iris));
        }
    }
}
