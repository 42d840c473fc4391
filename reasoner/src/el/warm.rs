//! Loads what a round of rules is about to read. No load here waits for another, so their cache
//! misses overlap, where those of a loop that acts on each concept come one after another.

use std::hint::black_box;

use crate::program::{Concept, Flags, Join, Program, Rule, Rulebook};

pub fn rules(program: &Program, concepts: impl Iterator<Item = Concept>) {
    program.rules.warm(concepts);
}

pub fn joins(program: &Program, concepts: &[Concept]) {
    program.joins.warm(concepts.iter().copied());
}

pub fn propagations(program: &Program, concepts: &[Concept]) {
    program.propagations.warm(concepts.iter().copied());
}

pub fn conjuncts(book: Rulebook<'_>, joins: &[Join]) {
    if book.program.rules.is_large() {
        for join in joins.iter() {
            black_box(book.conjuncts(join.result).len());
        }
    }
}

/// The rules of some roots and of their expressions. Returns the roots that those lead to.
pub fn definitions(program: &Program, roots: &[Concept]) -> Vec<Concept> {
    let (mut level, mut targets) = (roots.to_vec(), Vec::new());
    for _ in (0..3).filter(|_| program.rules.is_large()) {
        rules(program, level.iter().copied());
        for rule in
            std::mem::take(&mut level).into_iter().flat_map(|concept| program.rules.get(concept))
        {
            match *rule {
                Rule::Told(part) | Rule::Part(part) => level.push(part),
                Rule::Link(_, target) => targets.push(target),
                _ => {}
            }
        }
        targets.extend(
            level.extract_if(.., |concept| program.is(*concept, Flags::CLASS | Flags::NOMINAL)),
        );
    }
    targets
}
