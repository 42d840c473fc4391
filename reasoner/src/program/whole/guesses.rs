//! Guesses about the concepts of a draft, from the told hierarchy and from their rules: how many
//! contexts will hold each, and which will be needed together. No result depends on them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use super::told::Told;
use crate::program::rules::{Concept, Entries, Rule};

/// Each is zero until something is known.
#[derive(Default)]
struct Guess {
    /// How many classes are under it. Later, its uses as a conjunct are added.
    frequency: AtomicU32,
    /// The place of a class in the told hierarchy.
    place: AtomicU32,
    /// The first place among the fillers in an expression, or in the superclasses of a class.
    anchor: AtomicU32,
}

/// Workers read and write without locks. A lost update only makes a guess worse.
pub struct Guesses {
    told: Told,
    guesses: Vec<Guess>,
}

impl Guesses {
    /// For so many concepts.
    pub fn new(told: Told, len: usize) -> Guesses {
        let of = |id: usize| {
            let (breadth, place) = told.breadth_and_place(Concept(id as u32)).unwrap_or_default();
            let breadth = if id == Concept::THING.index() { u32::MAX / 2 } else { breadth };
            Guess { frequency: breadth.into(), place: place.into(), anchor: 0.into() }
        };
        let guesses = (0..len).into_par_iter().with_min_len(4096).map(of).collect();
        Guesses { told, guesses }
    }

    /// Takes in the entries of a batch. Those of earlier batches should have come first.
    pub fn learn(&self, entries: &Entries) {
        for (concept, rule) in &entries.rules {
            let guess = self.of(*concept);
            match *rule {
                Rule::Link(_, filler) => guess.moor(self.of(filler).position()),
                Rule::Told(sup) if guess.place.load(Relaxed) == 0 => {
                    guess.moor(self.of(sup).position())
                }
                Rule::Told(sup) | Rule::Part(sup) if self.of(sup).place.load(Relaxed) == 0 => {
                    guess.moor(self.anchor(sup))
                }
                _ => {}
            }
        }
        // Twice reaches the role groups of SNOMED CT. What is nested more deeply is rare anyway.
        for _ in 0..2 {
            for (filler, propagation) in &entries.propagations {
                let (filler, result) = (self.of(*filler), self.of(propagation.result));
                result.raise(filler.frequency.load(Relaxed));
                result.moor(filler.position());
            }
            for parts in entries.conjuncts.chunk_by(|one, other| one.0 == other.0) {
                let least = parts.iter().map(|(_, part)| self.frequency(*part)).min().unwrap_or(0);
                self.of(parts[0].0).raise(least >> (parts.len() - 1).min(8));
            }
        }
    }

    /// For when all batches have been learnt from.
    pub fn note_conjunct(&self, conjunct: Concept) {
        self.of(conjunct).raise(self.frequency(conjunct).saturating_add(1));
    }

    #[inline]
    pub fn frequency(&self, concept: Concept) -> u32 {
        self.of(concept).frequency.load(Relaxed)
    }

    /// This and the next are below `places`.
    #[inline]
    pub fn anchor(&self, concept: Concept) -> u32 {
        self.of(concept).anchor.load(Relaxed)
    }

    pub fn place_of_parent(&self, class: Concept) -> u32 {
        self.told.first_parent(class).map_or(0, |parent| self.of(parent).place.load(Relaxed))
    }

    pub fn places(&self) -> usize {
        self.told.places
    }

    #[inline]
    fn of(&self, concept: Concept) -> &Guess {
        &self.guesses[concept.index()]
    }
}

impl Guess {
    /// Where it lies, as a filler.
    #[inline]
    fn position(&self) -> u32 {
        Some(self.place.load(Relaxed))
            .filter(|place| *place > 0)
            .unwrap_or(self.anchor.load(Relaxed))
    }

    #[inline]
    fn moor(&self, anchor: u32) {
        // Zero stands for none, and so comes last.
        if anchor.wrapping_sub(1) < self.anchor.load(Relaxed).wrapping_sub(1) {
            self.anchor.store(anchor, Relaxed);
        }
    }

    #[inline]
    fn raise(&self, frequency: u32) {
        if frequency > self.frequency.load(Relaxed) {
            self.frequency.store(frequency, Relaxed);
        }
    }
}
