//! Loads what a round of rules is about to read. No load here waits for another, so their cache
//! misses overlap, where those of a loop that acts on each concept come one after another.

use std::hint::black_box;

use crate::index::{Concept, Flags, Index};

pub fn rules(index: &Index, concepts: impl Iterator<Item = Concept>) {
    index.rules.warm(concepts);
}

pub fn joins(index: &Index, concepts: &[Concept]) {
    index.joins.warm(concepts.iter().copied());
}

pub fn propagations(index: &Index, concepts: &[Concept]) {
    index
        .propagations
        .warm(concepts.iter().copied().filter(|own| index.is(*own, Flags::PROPAGATES)));
}

pub fn flags(index: &Index, concepts: &[Concept]) {
    if index.rules.is_large() {
        let flags = concepts.iter().map(|concept| index.flags.original(*concept));
        black_box(flags.fold(Flags::empty(), |all, own| all | own));
    }
}
