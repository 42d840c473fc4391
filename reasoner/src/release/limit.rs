//! Where a step ends rather than runs out of memory. A link to a class is asserted for each of its
//! equivalents, so the axioms can be far more than the hierarchy.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use eland_owl::error::{Error, Result};
use eland_owl::model::Statement;
use rayon::prelude::*;

use crate::limits::MAX_INFERRED_AXIOMS;

/// How many axioms a worker counts at a time.
const BATCH: usize = 1024;

pub fn within_limit(statements: impl ParallelIterator<Item = Statement>) -> Result<Vec<Statement>> {
    at_most(MAX_INFERRED_AXIOMS, statements).ok_or_else(|| {
        Error::Limit("the inferred axioms of one kind pass the limit of 50 million".into())
    })
}

/// All items, or `None` soon after they turn out to be too many.
fn at_most<T: Send>(limit: usize, items: impl ParallelIterator<Item = T>) -> Option<Vec<T>> {
    let total = AtomicUsize::new(0);
    let counted = |number: &mut usize, item: T| {
        *number += 1;
        let is_over = number.is_multiple_of(BATCH) && total.fetch_add(BATCH, Relaxed) > limit;
        (!is_over).then_some(item)
    };
    items.map_with(0, counted).collect::<Option<Vec<T>>>().filter(|all| all.len() <= limit)
}

#[test]
fn the_limit_is_exact_and_ends_an_endless_list() {
    assert_eq!(at_most(5000, (0..5000).into_par_iter()), Some((0..5000).collect()));
    assert_eq!(at_most(5000, (0..5001).into_par_iter()), None);
    assert_eq!(at_most(5000, (0..2).into_par_iter().flat_map_iter(std::iter::repeat)), None);
}
