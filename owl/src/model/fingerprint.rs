//! An order of terms that depends on what they say, and not on when they were read.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::axioms::Axiom;
use super::term::{Term, View};
use super::terms::Terms;

/// Mixes well enough for sums of the results to be distinct.
pub fn mix(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    let hash = (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ hash >> 29
}

impl Terms {
    /// A hash that is the same in every run and for every order of the axioms.
    pub fn fingerprint(&self, term: Term) -> u64 {
        match self.get(term) {
            View::Name(name, text) => mix((name, text)),
            View::Literal(text, datatype) => mix((text, self.fingerprint(datatype))),
            View::Apply(op, args) => super::deeper(|| {
                self.fold(mix(op), args.split_at(op.set_from().unwrap_or(args.len())))
            }),
        }
    }

    pub fn axiom_fingerprint(&self, axiom: Axiom<'_>) -> u64 {
        self.fold(mix(axiom.kind), axiom.args.split_at(axiom.kind.ordered_arguments()))
    }

    fn fold(&self, start: u64, (ordered, set): (&[Term], &[Term])) -> u64 {
        let head = ordered.iter().fold(start, |hash, arg| mix((hash, self.fingerprint(*arg))));
        mix((head, set.iter().fold(0u64, |sum, arg| sum.wrapping_add(self.fingerprint(*arg)))))
    }
}
