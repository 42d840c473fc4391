//! The order in which the concepts of a draft are numbered.

use rayon::prelude::*;

use super::guesses::Guesses;
use super::translation::Translation;
use crate::program::aliases::Aliases;
use crate::program::numbering::Numbering;
use crate::program::rules::{Concept, Flags, Visits};
use crate::program::table::Table;

/// How many concepts one task takes.
const CHUNK: usize = 4096;

impl Translation {
    /// The conjunctions that can do without a concept of their own, each with the class that it defines.
    fn sole_definitions(&self) -> Vec<(Concept, Concept)> {
        let is_sole = |(expression, class): &(Concept, Concept)| {
            let (visits, clean) =
                (self.visits(*expression), Visits::CLEAN_POSITIVE | Visits::CLEAN_NEGATIVE);
            visits.contains(clean)
                && !visits.intersects(Visits::APART | Visits::NEEDS_CASES)
                && !self.visits(*class).contains(Visits::APART)
        };
        self.definitions().filter(is_sole).collect()
    }

    pub fn number(&self, guesses: &Guesses, aliases: Aliases) -> Numbering {
        let _span = tracing::debug_span!("number").entered();
        let definitions = self.sole_definitions();
        definitions.par_iter().with_min_len(CHUNK).for_each(|(expression, class)| {
            self.cells[class.index()].absorb(&self.cells[expression.index()])
        });
        let part_of = |id: usize| match (self.cells[id].flags(), self.cells[id].visits()) {
            (flags, _) if flags.contains(Flags::CLASS) => Some(0),
            (flags, _) if flags.contains(Flags::NOMINAL) => Some(1),
            (flags, _) if flags.contains(Flags::ROOT) => Some(2),
            (flags, visits) => {
                (id >= self.bound || !flags.is_empty() || !visits.is_empty()).then_some(3)
            }
        };
        let split = |chunk: usize| {
            let mut parts: [Vec<Concept>; 4] = Default::default();
            for id in chunk * CHUNK..self.cells.len().min((chunk + 1) * CHUNK) {
                part_of(id)
                    .into_iter()
                    .for_each(|part: usize| parts[part].push(Concept(id as u32)));
            }
            parts
        };
        let chunks: Vec<_> =
            (0..self.cells.len().div_ceil(CHUNK)).into_par_iter().map(split).collect();
        let [classes, individuals, fillers, rest] = [0, 1, 2, 3].map(|part| {
            chunks.iter().map(|parts| &parts[part][..]).collect::<Vec<&[Concept]>>().concat()
        });
        // A class lies near its siblings, and among those near the ones with like fillers.
        let by_anchor = |concepts: &[Concept]| {
            sorted(concepts, guesses.places(), |concept| guesses.anchor(concept))
        };
        let by_parent = |class: Concept| guesses.place_of_parent(class);
        let (ends, classes) = classes.split_at(2);
        let classes = [ends, &sorted(&by_anchor(classes), guesses.places(), by_parent)].concat();
        let parts = [classes, individuals, by_anchor(&fillers), by_anchor(&rest)];
        Numbering::new(aliases, self.bound..self.cells.len(), parts, &definitions)
    }
}

/// A stable sort by keys that are below a bound.
fn sorted(concepts: &[Concept], bound: usize, key: impl Fn(Concept) -> u32 + Sync) -> Vec<Concept> {
    let keyed = |chunk: &[Concept]| chunk.iter().map(|concept| (key(*concept), *concept)).collect();
    Table::new(bound, concepts.par_chunks(CHUNK).map(keyed).collect()).into_items()
}
