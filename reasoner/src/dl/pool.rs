//! The workers' scratch spaces, which are too large to make anew for each task.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

pub struct Pool<S>(Mutex<Vec<S>>);

impl<S> Default for Pool<S> {
    fn default() -> Self {
        Pool(Mutex::default())
    }
}

impl<S: Send> Pool<S> {
    /// Works on the items in parallel, `batch` to a task.
    pub fn map<T: Sync, R: Send>(
        &self,
        (items, batch): (&[T], usize),
        fresh: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, &T) -> R + Sync,
    ) -> Vec<R> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let of_batch = |batch: &[T]| {
            let spare = idle().pop();
            let mut scratch = spare.unwrap_or_else(&fresh);
            let results: Vec<R> = batch.iter().map(|item| work(&mut scratch, item)).collect();
            idle().push(scratch);
            results
        };
        items.par_chunks(batch).flat_map_iter(of_batch).collect()
    }
}
