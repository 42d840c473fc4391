//! The program of a whole ontology: all workers compile a draft, which is then numbered and filed.

mod cycles;
mod guesses;
mod order;
mod tables;
mod told;
mod translation;

use std::mem::take;
use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::{Ontology, Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub use told::Told;

use super::aliases::Aliases;
use super::compiler::{Batch, Logic};
use super::data::Data;
use super::layer::Layer;
use super::roles::Roles;
use super::rules::{Concept, Entries, Rule};
use super::{Program, literals, values};
use guesses::Guesses;
use tables::tabulate;
use translation::{Translation, gather};

/// How to compile an ontology.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub logic: Logic,
    /// Whether no rule is to give owl:Nothing.
    pub is_tolerant: bool,
    /// The names that are known to be equal.
    pub aliases: Aliases,
}

impl Program {
    /// Compiles again for as long as that shows large sets of equal names.
    pub fn new(ontology: &Ontology, mut options: Options) -> Result<Program> {
        loop {
            let mut translation = Translation::new(ontology, options.logic, &options.aliases)?;
            let told = translation.told()?;
            if !(options.aliases.may_grow() && translation.has_many_equal(&told)) {
                return translation.finish(&ontology.terms, told, options);
            }
            let names = |set: &Vec<Concept>| set.iter().map(|name| Term(name.0)).collect();
            let equivalences: Vec<Vec<Term>> = told.equivalences.iter().map(names).collect();
            options.aliases.join(&ontology.terms, &equivalences);
        }
    }
}

impl Translation {
    fn finish(mut self, terms: &Arc<Terms>, told: Told, options: Options) -> Result<Program> {
        let guesses = Guesses::new(told, self.cells.len());
        self.make_joins(&guesses);
        let numbering = self.number(&guesses, options.aliases);
        drop(guesses);
        let Translation { roles, mut data, mut batches, order, cells, .. } = self;
        let number = |drafted: Concept| numbering.of_drafted(drafted);
        batches.par_iter_mut().for_each(|batch| batch.renumber(number));
        if !numbering.aliases.is_empty() {
            // The axioms about equal names all become axioms about one, and many of them the same.
            let mut seen = FxHashSet::default();
            batches
                .iter_mut()
                .for_each(|batch| batch.entries.rules.retain(|rule| seen.insert(*rule)));
        }
        let ranges_of =
            |role| roles.ranges(role).iter().map(|range| number(Concept(range.0))).collect();
        let ranges = roles.hierarchy.listed().map(ranges_of).collect();

        values::tabulate(terms, &mut data, &mut batches);
        literals::answer(terms, &mut data, &mut batches, numbering.named)?;
        batches.push(always_true(&roles, &data, &batches));
        if options.is_tolerant {
            batches.par_iter_mut().for_each(Batch::tolerate);
        }
        let entries = batches.iter_mut().map(|batch| take(&mut batch.entries)).collect();
        let mut program = Program {
            terms: Arc::clone(terms),
            layer: Layer::new(tabulate(numbering, &cells, entries)),
            roles: Arc::new(roles),
            ranges,
            data,
            demands: <_>::default(),
            order,
            loops: gather(&mut batches, |batch| &mut batch.loops).concat(),
            keys: gather(&mut batches, |batch| &mut batch.keys).concat(),
            swrl: gather(&mut batches, |batch| &mut batch.swrl).concat(),
            is_beyond: batches.iter().any(|batch| batch.is_beyond),
            is_global: false,
            heard: Arc::default(),
            can_clash: true,
            has_unknown_values: false,
            is_tolerant: options.is_tolerant,
            gaps: gather(&mut batches, |batch| &mut batch.gaps).concat().into(),
            logical_axioms: batches.iter().map(|batch| batch.logical_axioms).sum(),
        };
        program.note_features();
        Ok(program)
    }
}

/// The negative loops and data universals that hold of everything, by their property alone.
fn always_true(roles: &Roles, data: &Data, batches: &[Batch]) -> Batch {
    let loops = batches.iter().flat_map(|batch| &batch.loops);
    let loops = loops.filter(|(role, _)| roles.is_universal(*role)).map(|(_, looped)| *looped);
    let all = loops.chain(values::trivial_universals(data));
    let rules = all.map(|concept| (Concept::THING, Rule::Implies(concept))).collect();
    Batch { entries: Entries { rules, ..Entries::default() }, ..Batch::default() }
}
