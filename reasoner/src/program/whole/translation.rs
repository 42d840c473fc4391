//! The draft of a whole ontology, which all workers compile a block of axioms at a time.

use std::mem::take;

use eland_owl::error::Result;
use eland_owl::model::Ontology;
use rayon::prelude::*;

use super::guesses::Guesses;
use super::told::Told;
use crate::limits::VERY_MANY_EQUAL;
use crate::program::aliases::Aliases;
use crate::program::compiler::{Batch, Cell, Compiler, Draft, Logic, PropertyOrder, Symbols};
use crate::program::data::Data;
use crate::program::roles::Roles;
use crate::program::rules::{Concept, Entries, Flags, Visits};
use crate::program::{construct, schema};

/// The rules of all axioms, over the ids of terms.
pub struct Translation {
    pub roles: Roles,
    pub data: Data,
    pub batches: Vec<Batch>,
    pub order: PropertyOrder,
    /// For the terms up to this bound, and then for the helpers.
    pub cells: Vec<Cell>,
    pub bound: usize,
}

impl Translation {
    pub fn new(ontology: &Ontology, logic: Logic, aliases: &Aliases) -> Result<Translation> {
        let _span = tracing::debug_span!("translate").entered();
        let terms = &*ontology.terms;
        let (roles, data) = schema::read(ontology, logic == Logic::Full, aliases)?;
        let blocks = || (0..ontology.blocks.len()).into_par_iter().with_max_len(1);
        // Only terms that are stored by now get a cell.
        if !aliases.is_empty() {
            let axioms = blocks().flat_map_iter(|block| ontology.block(block));
            axioms.for_each(|(_, axiom)| aliases.with_leaders(terms, axiom, |_| {}));
        }
        if logic == Logic::Full {
            construct::store_stand_ins(terms);
        }
        let draft = Draft::new(terms);
        let compile = |batch: Batch, work: &dyn Fn(&mut Compiler<'_, '_>)| {
            let symbols = Symbols::Draft(&draft);
            let mut compiler =
                Compiler { terms, roles: &roles, data: &data, logic, symbols, batch };
            work(&mut compiler);
            compiler.batch
        };
        let mut batches: Vec<Batch> = ontology.blocks.iter().map(|_| Batch::default()).collect();
        // In the order of the file, an expression is mostly met first where its term lies.
        batches.iter_mut().enumerate().par_bridge().for_each_init(
            Entries::default,
            |spare, (block, batch)| {
                *batch = compile(Batch { entries: take(spare), ..Batch::default() }, &|compiler| {
                    for (id, axiom) in ontology.block(block) {
                        aliases.with_leaders(terms, axiom, |axiom| compiler.axiom(id, axiom));
                    }
                });
                *spare = batch.entries.fit();
            },
        );
        let order = PropertyOrder::new(terms, &data, &batches);
        let finish = |batch: Batch| compile(batch, &|compiler| compiler.file_guarded(&order));
        let mut batches: Vec<Batch> = batches.into_par_iter().map(finish).collect();
        batches.push(compile(Batch::default(), &|compiler| compiler.built_in()));

        let (bound, cells) = (draft.cells.len(), draft.into_cells());
        let is_beyond = batches.iter().any(|batch| batch.is_beyond);
        batches.par_iter_mut().for_each(|batch| {
            take(&mut batch.flags)
                .into_iter()
                .for_each(|(helper, flags)| cells[helper.index()].raise(flags));
            if is_beyond {
                batch.reverse_assertions(|subject| {
                    cells[subject.index()].flags().contains(Flags::NOMINAL)
                });
            }
        });
        Ok(Translation { roles, data, batches, order, cells, bound })
    }

    pub fn definitions(&self) -> impl ParallelIterator<Item = (Concept, Concept)> {
        self.batches.par_iter().flat_map_iter(|batch| batch.definitions.iter().copied())
    }

    pub fn visits(&self, concept: Concept) -> Visits {
        self.cells[concept.index()].visits()
    }

    pub fn told(&mut self) -> Result<Told> {
        let _span = tracing::debug_span!("told").entered();
        let shared = self
            .definitions()
            .filter(|(expression, _)| self.visits(*expression).contains(Visits::APART));
        let synonyms = shared.collect();
        Told::new(gather(&mut self.batches, |batch| &mut batch.inclusions), synonyms)
    }

    /// Whether the sets of equal names would cost more than compiling again.
    pub fn has_many_equal(&self, Told { equivalences, .. }: &Told) -> bool {
        let axioms: usize = self.batches.iter().map(|batch| batch.logical_axioms).sum();
        let names: usize = equivalences.iter().map(Vec::len).sum();
        names > 0 && names * VERY_MANY_EQUAL >= axioms
            || equivalences.iter().any(|equivalence| equivalence.len() >= VERY_MANY_EQUAL)
    }

    pub fn make_joins(&mut self, guesses: &Guesses) {
        let _span = tracing::debug_span!("joins").entered();
        self.batches.iter().par_bridge().for_each(|batch| guesses.learn(&batch.entries));
        let conjuncts = self.batches.par_iter().flat_map_iter(Batch::conjuncts);
        conjuncts.for_each(|conjunct| guesses.note_conjunct(conjunct));
        self.batches.par_iter_mut().for_each(|batch| {
            let raise = |concept: Concept, flags: Flags| self.cells[concept.index()].raise(flags);
            batch.make_joins(|conjunct| guesses.frequency(conjunct), raise)
        });
    }
}

/// Takes one list out of each batch.
pub fn gather<B, T>(batches: &mut [B], field: fn(&mut B) -> &mut Vec<T>) -> Vec<Vec<T>> {
    batches.iter_mut().map(|batch| take(field(batch))).collect()
}
