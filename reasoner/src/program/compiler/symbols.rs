//! Where a compiler gets its concepts from, and keeps what it knows of each.

use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, Ordering::Relaxed};

use dashmap::DashMap;
use eland_owl::model::{Term, Terms};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::program::hierarchy::Property;
use crate::program::layer::{Layer, Source};
use crate::program::rules::{Concept, Flags, Visits};

/// A helper that is made once, whoever asks for it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shared<'a> {
    /// The root for a filler together with the ranges of a property.
    Ranged(Concept, &'a [Term]),
    /// Gives a domain that is no named class.
    Domain(Term),
    /// Holds where both of these do.
    Pair(Concept, Term),
    /// Holds where a path of these links starts.
    Path(&'a [Property]),
}

#[derive(Default)]
pub struct Cell {
    flags: AtomicU16,
    visits: AtomicU8,
}

/// What the compilers of a whole ontology share. Until it is numbered, a concept has the id of its
/// term, and helpers come after all terms.
pub struct Draft<'a> {
    pub cells: Vec<Cell>,
    next_helper: AtomicU32,
    shared: DashMap<Shared<'a>, Concept, FxBuildHasher>,
}

pub enum Symbols<'s, 'a> {
    Draft(&'s Draft<'a>),
    Layer {
        layer: &'s mut Layer,
        /// What a question is put to. It changes none of those concepts, and has expressions of its own.
        asked: Option<&'s Layer>,
        shared: FxHashMap<Shared<'a>, Concept>,
    },
}

impl Cell {
    pub fn flags(&self) -> Flags {
        Flags::from_bits_retain(self.flags.load(Relaxed))
    }

    pub fn visits(&self) -> Visits {
        Visits::from_bits_retain(self.visits.load(Relaxed))
    }

    /// Takes over the marks of another, which is then left out of the numbering.
    pub fn absorb(&self, other: &Cell) {
        self.flags.fetch_or(other.flags.swap(0, Relaxed), Relaxed);
        self.visits.fetch_or(other.visits.swap(0, Relaxed), Relaxed);
    }

    /// Takes the cache line from other threads only if some flag is new.
    pub fn raise(&self, flags: Flags) {
        if !self.flags().contains(flags) {
            self.flags.fetch_or(flags.bits(), Relaxed);
        }
    }
}

impl Draft<'_> {
    /// All terms that get concepts have to be stored by now.
    pub fn new(terms: &Terms) -> Self {
        let cells =
            (0..terms.bound()).into_par_iter().with_min_len(1 << 16).map(|_| Cell::default());
        let cells: Vec<Cell> = cells.collect();
        let shared = DashMap::with_hasher_and_shard_amount(FxBuildHasher, 64);
        Draft { next_helper: AtomicU32::new(cells.len() as u32), cells, shared }
    }

    fn helper(&self) -> Concept {
        Concept(self.next_helper.fetch_add(1, Relaxed))
    }

    /// With one more cell for each helper.
    pub fn into_cells(mut self) -> Vec<Cell> {
        self.cells.resize_with(self.next_helper.into_inner() as usize, Cell::default);
        self.cells
    }
}

impl<'s, 'a> Symbols<'s, 'a> {
    /// What a question is put to.
    pub fn asked(&self) -> Option<&'s Layer> {
        if let Symbols::Layer { asked, .. } = self { *asked } else { None }
    }

    fn is_fixed(&self, concept: Concept) -> bool {
        self.asked().is_some_and(|asked| concept.index() < asked.len())
    }

    /// The concept that a term has so far.
    #[inline]
    pub fn known(&self, terms: &Terms, term: Term) -> Option<Concept> {
        let Symbols::Layer { layer, .. } = self else { return Some(Concept(term.0)) };
        let is_usable = |concept: &Concept| !self.is_fixed(*concept) || terms.name(term).is_some();
        layer.concept(terms, term).filter(is_usable)
    }

    #[inline]
    pub fn concept(&mut self, terms: &Terms, term: Term) -> Concept {
        match (self.known(terms, term), self) {
            (None, Symbols::Layer { layer, .. }) => {
                layer.add(Source::Term(term), Flags::empty(), &[])
            }
            (known, _) => known.unwrap_or(Concept(term.0)),
        }
    }

    pub fn helper(&mut self) -> Concept {
        match self {
            Symbols::Draft(draft) => draft.helper(),
            Symbols::Layer { layer, .. } => layer.add(Source::Helper, Flags::empty(), &[]),
        }
    }

    /// Returns whether it is new too. The caller then has to give it its rules.
    pub fn shared_helper(&mut self, key: Shared<'a>) -> (Concept, bool) {
        let mut is_new = false;
        let mut new = |helper: Concept| {
            is_new = true;
            helper
        };
        let helper = match self {
            Symbols::Draft(draft) => {
                *draft.shared.entry(key).or_insert_with(|| new(draft.helper()))
            }
            Symbols::Layer { layer, shared, .. } => {
                let add = || new(layer.add(Source::Helper, Flags::empty(), &[]));
                *shared.entry(key).or_insert_with(add)
            }
        };
        (helper, is_new)
    }

    /// For the concept of a term.
    #[inline]
    pub fn marks(&self, concept: Concept) -> (Flags, Visits) {
        match self {
            Symbols::Draft(draft) => {
                let cell = &draft.cells[concept.index()];
                (cell.flags(), cell.visits())
            }
            Symbols::Layer { layer, .. } => (layer.flags(concept), layer.visits(concept)),
        }
    }

    /// Returns those that `Batch::flags` has to keep.
    #[inline]
    pub fn raise(&mut self, concept: Concept, flags: Flags) -> Flags {
        match (self.is_fixed(concept), self) {
            (true, _) => Flags::empty(),
            (_, Symbols::Draft(draft)) => draft.cells.get(concept.index()).map_or(flags, |cell| {
                cell.raise(flags);
                Flags::empty()
            }),
            (_, Symbols::Layer { layer, .. }) => {
                let new = flags - layer.flags(concept);
                layer.mark(concept, new, Visits::empty());
                new
            }
        }
    }

    /// Adds to the visits of a term's concept, and returns those from before.
    #[inline]
    pub fn visit(&mut self, concept: Concept, visits: Visits) -> Visits {
        match (self.is_fixed(concept), self) {
            (true, _) => Visits::all(),
            (_, Symbols::Draft(draft)) => {
                let cell = &draft.cells[concept.index()].visits;
                Visits::from_bits_retain(cell.fetch_or(visits.bits(), Relaxed))
            }
            (_, Symbols::Layer { layer, .. }) => {
                let before = layer.visits(concept);
                layer.mark(concept, Flags::empty(), visits);
                before
            }
        }
    }
}
