//! Sorting names bytewise.

use eland_owl::model::{Term, Terms, leading_bytes};
use rayon::prelude::*;

/// IRIs share long prefixes and lie scattered in memory, so they are sorted by eight bytes at a
/// time, taken from where they first differ.
pub fn sort_by_iri(terms: &Terms, names: Vec<Term>) -> Vec<Term> {
    let mut entries: Vec<(u64, &[u8], Term)> = names
        .par_iter()
        .with_min_len(1024)
        .map(|name| (0, terms.text(*name).as_bytes(), *name))
        .collect();
    sort(&mut entries, 0);
    entries.into_iter().map(|(.., name)| name).collect()
}

fn sort(entries: &mut [(u64, &[u8], Term)], depth: usize) {
    if entries.len() < 16 || depth > 32 {
        return entries.sort_unstable_by_key(|(_, rest, _)| *rest);
    }
    let first = entries[0].1;
    let shared = |rest: &[u8]| rest.iter().zip(first).take_while(|(a, b)| a == b).count();
    let common = entries.par_iter().with_min_len(1024).fold(
        || first.len(),
        |common, (_, rest, _)| {
            if rest.starts_with(&first[..common]) { common } else { shared(rest) }
        },
    );
    let common = common.min().unwrap_or(0);
    entries.par_iter_mut().with_min_len(1024).for_each(|(key, rest, _)| {
        *rest = &rest[common..];
        *key = leading_bytes(rest);
    });
    entries.par_sort_unstable_by_key(|(key, ..)| *key);
    for alike in entries.chunk_by_mut(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        sort(alike, depth + 1);
    }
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
