//! A set of small numbers that threads add to at once.

use std::sync::atomic::{AtomicU64, Ordering};

pub struct Bits(Vec<AtomicU64>);

impl Bits {
    pub fn new(bound: usize) -> Bits {
        Bits((0..bound.div_ceil(64)).map(|_| AtomicU64::new(0)).collect())
    }

    #[inline]
    pub fn contains(&self, number: usize) -> bool {
        self.0[number / 64].load(Ordering::Relaxed) >> (number % 64) & 1 == 1
    }

    /// Whether the number is new.
    #[inline]
    pub fn insert(&self, number: usize) -> bool {
        let bit = 1 << (number % 64);
        !self.contains(number) && self.0[number / 64].fetch_or(bit, Ordering::Relaxed) & bit == 0
    }

    pub fn snapshot(&self) -> Bits {
        Bits(self.0.iter().map(|word| AtomicU64::new(word.load(Ordering::Relaxed))).collect())
    }
}
