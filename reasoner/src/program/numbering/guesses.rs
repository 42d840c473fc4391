//! Guesses about the concepts of a draft, from the told hierarchy and from their terms: how many
//! contexts will hold each, and which will be needed together. No result depends on them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eland_owl::model::{ClassOp, Op, Term, Terms, View, deeper};
use rayon::prelude::*;

use super::told::Told;
use crate::program::rules::Concept;

#[derive(Clone, Copy)]
struct Guess {
    /// How many classes are under it.
    breadth: u32,
    /// The place of a class in the told hierarchy, and for an expression that of one of its fillers.
    anchor: u32,
    is_expression: bool,
}

const NO_ANCHOR: u32 = u32::MAX >> 1;

#[derive(Default)]
struct Cell {
    /// One more than the breadth, or zero until the guess is made.
    breadth: AtomicU32,
    /// With a last bit that is set for an expression.
    anchor: AtomicU32,
}

/// Workers read and write without locks. A lost update only makes a guess worse.
pub struct Guesses<'a> {
    terms: &'a Terms,
    pub told: Told,
    cells: Vec<Cell>,
    uses: Vec<AtomicU32>,
}

impl<'a> Guesses<'a> {
    /// `bound` is one on the ids of terms. Helpers come after them, up to `len`.
    pub fn new(terms: &'a Terms, told: Told, bound: usize, len: usize) -> Self {
        let cells = (0..bound).into_par_iter().with_min_len(1 << 16).map(|_| Cell::default());
        let uses = vec![0; len].into_iter().map(AtomicU32::new).collect();
        Guesses { terms, told, cells: cells.collect(), uses }
    }

    pub fn note_conjunct(&self, conjunct: Concept) {
        let uses = &self.uses[conjunct.index()];
        uses.store(uses.load(Relaxed).saturating_add(1), Relaxed);
    }

    /// A conjunct is taken to be in as many contexts as it has uses and narrower classes.
    pub fn frequency(&self, conjunct: Concept) -> u32 {
        self.uses[conjunct.index()].load(Relaxed).saturating_add(self.of(conjunct).breadth)
    }

    pub fn anchor(&self, concept: Concept) -> u32 {
        self.of(concept).anchor
    }

    #[inline]
    fn of(&self, concept: Concept) -> Guess {
        let Some(cell) = self.cells.get(concept.index()) else {
            return Guess { breadth: 0, anchor: NO_ANCHOR, is_expression: true };
        };
        let anchor = cell.anchor.load(Relaxed);
        if let Some(breadth) = cell.breadth.load(Relaxed).checked_sub(1) {
            return Guess { breadth, anchor: anchor >> 1, is_expression: anchor & 1 == 1 };
        }
        let guess = self.make(concept);
        cell.anchor.store(guess.anchor << 1 | u32::from(guess.is_expression), Relaxed);
        cell.breadth.store(guess.breadth.saturating_add(1), Relaxed);
        guess
    }

    fn make(&self, concept: Concept) -> Guess {
        let of = |part: &Term| deeper(|| self.of(Concept(part.0)));
        let name = |breadth: u32, anchor: u32| Guess { breadth, anchor, is_expression: false };
        if let Some((breadth, place)) = self.told.breadth_and_place(concept) {
            return name(breadth, place);
        }
        match self.terms.get(Term(concept.0)) {
            _ if concept == Concept::THING => name(u32::MAX / 2, NO_ANCHOR),
            View::Apply(Op::Class(ClassOp::ObjectSomeValuesFrom), [_, filler]) => {
                Guess { is_expression: true, ..of(filler) }
            }
            View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts) => {
                let least = |(breadth, anchor): (u32, (bool, u32)), part: Guess| {
                    (breadth.min(part.breadth), anchor.min((!part.is_expression, part.anchor)))
                };
                let (breadth, (_, anchor)) =
                    parts.iter().map(of).fold((u32::MAX, (true, NO_ANCHOR)), least);
                Guess { breadth: breadth >> (parts.len() - 1).min(8), anchor, is_expression: true }
            }
            View::Apply(..) => Guess { breadth: 0, anchor: NO_ANCHOR, is_expression: true },
            _ => name(0, NO_ANCHOR),
        }
    }
}
