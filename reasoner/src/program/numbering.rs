//! Which concept each term has.
//!
//! Ids are dense: first the classes, then the individuals, then the other roots, and then the rest.
//! Within each part, concepts that are needed together lie together. The numbering is many to one:
//! equal names share a concept, and so do a class and the conjunction that defines it.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eland_owl::model::Term;
use rayon::prelude::*;

use super::aliases::Aliases;
use super::rules::{Concept, Flags};

const NONE: u32 = u32::MAX;

pub struct Numbering {
    pub aliases: Aliases,
    /// By id in the draft.
    concepts: Vec<u32>,
    /// For each concept, its id in the draft. That of a defined class is its name's.
    drafted: Vec<Concept>,
    /// Ids in the draft from this one on are those of helpers.
    terms: usize,
    pub classes: usize,
    /// Where the individuals end, and where the roots do.
    pub named: usize,
    pub roots: usize,
}

impl Numbering {
    /// `parts` has the ids of a draft in their new order, and `definitions` the expressions that are
    /// in none of them, each with its class.
    pub fn new(
        aliases: Aliases,
        Range { start: terms, end: len }: Range<usize>,
        parts: [Vec<Concept>; 4],
        definitions: &[(Concept, Concept)],
    ) -> Numbering {
        let [classes, individuals, fillers, _] = parts.each_ref().map(Vec::len);
        let drafted = parts.concat();
        debug_assert!(drafted.starts_with(&[Concept::THING, Concept::NOTHING]));
        let concepts = (0..len).into_par_iter().with_min_len(1 << 16).map(|_| AtomicU32::new(NONE));
        let concepts: Vec<AtomicU32> = concepts.collect();
        (drafted.par_iter().with_min_len(4096).enumerate())
            .for_each(|(id, drafted)| concepts[drafted.index()].store(id as u32, Relaxed));
        definitions.par_iter().with_min_len(4096).for_each(|(expression, class)| {
            concepts[expression.index()].store(concepts[class.index()].load(Relaxed), Relaxed)
        });
        let concepts = concepts.into_iter().map(AtomicU32::into_inner).collect();
        let named = classes + individuals;
        Numbering { aliases, concepts, drafted, terms, classes, named, roots: named + fillers }
    }

    /// By concept, the ids that they had in the draft.
    pub fn drafted(&self) -> &[Concept] {
        &self.drafted
    }

    #[inline]
    pub fn of_drafted(&self, drafted: Concept) -> Concept {
        debug_assert!(self.concepts[drafted.index()] != NONE, "each concept of a rule is marked");
        Concept(self.concepts[drafted.index()])
    }

    /// For a term that follows no other.
    #[inline]
    pub fn concept(&self, term: Term) -> Option<Concept> {
        self.concepts[..self.terms]
            .get(term.index())
            .filter(|id| **id != NONE)
            .map(|id| Concept(*id))
    }

    /// `None` for a helper.
    #[inline]
    pub fn term(&self, concept: Concept) -> Option<Term> {
        let drafted = self.drafted.get(concept.index())?;
        (drafted.index() < self.terms).then_some(Term(drafted.0))
    }

    /// The ids among which are all concepts with a flag.
    pub fn span(&self, flag: Flags) -> Range<usize> {
        match flag {
            Flags::CLASS => 0..self.classes,
            Flags::NOMINAL | Flags::NAMED => self.classes..self.named,
            Flags::ROOT => 0..self.roots,
            _ => 0..self.drafted.len(),
        }
    }
}
