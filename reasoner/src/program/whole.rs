//! The program of a whole ontology: all workers compile a draft, which is then numbered and filed.

use std::mem::take;
use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::{Ontology, Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::compiler::{Batch, Cell, Compiler, Draft, Logic, PropertyOrder, Symbols};
use super::data::Data;
use super::layer::{Layer, Tables};
use super::numbering::{Aliases, Guesses, Numbering, Told};
use super::roles::Roles;
use super::rules::{Concept, Entries, Flags, Propagations, Rule, Visits};
use super::table::Table;
use super::{Program, construct, literals, schema, values};
use crate::limits::VERY_MANY_EQUAL;

/// How many concepts one task takes.
const CHUNK: usize = 4096;

/// How to compile an ontology.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub logic: Logic,
    /// Whether no rule is to give owl:Nothing.
    pub is_tolerant: bool,
    /// The names that are known to be equal.
    pub aliases: Aliases,
}

/// The rules of all axioms, over the ids of terms.
struct Translation {
    roles: Roles,
    data: Data,
    batches: Vec<Batch>,
    order: PropertyOrder,
    /// For the terms up to this bound, and then for the helpers.
    cells: Vec<Cell>,
    bound: usize,
}

impl Program {
    /// Compiles again for as long as that shows large sets of equal names.
    pub fn new(ontology: &Ontology, mut options: Options) -> Result<Program> {
        loop {
            let mut translation = Translation::new(ontology, &options)?;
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
    fn new(ontology: &Ontology, Options { logic, aliases, .. }: &Options) -> Result<Translation> {
        let _span = tracing::debug_span!("translate").entered();
        let (terms, logic) = (&*ontology.terms, *logic);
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

    fn definitions(&self) -> impl ParallelIterator<Item = (Concept, Concept)> {
        self.batches.par_iter().flat_map_iter(|batch| batch.definitions.iter().copied())
    }

    fn visits(&self, concept: Concept) -> Visits {
        self.cells[concept.index()].visits()
    }

    fn told(&mut self) -> Result<Told> {
        let _span = tracing::debug_span!("told").entered();
        let shared = self
            .definitions()
            .filter(|(expression, _)| self.visits(*expression).contains(Visits::APART));
        let synonyms = shared.collect();
        Told::new(gather(&mut self.batches, |batch| &mut batch.inclusions), synonyms)
    }

    /// Whether the sets of equal names would cost more than compiling again.
    fn has_many_equal(&self, Told { equivalences, .. }: &Told) -> bool {
        let axioms: usize = self.batches.iter().map(|batch| batch.logical_axioms).sum();
        let names: usize = equivalences.iter().map(Vec::len).sum();
        names > 0 && names * VERY_MANY_EQUAL >= axioms
            || equivalences.iter().any(|equivalence| equivalence.len() >= VERY_MANY_EQUAL)
    }

    fn make_joins(&mut self, guesses: &Guesses) {
        let _span = tracing::debug_span!("joins").entered();
        self.batches.iter().par_bridge().for_each(|batch| guesses.learn(&batch.entries));
        let conjuncts = self.batches.par_iter().flat_map_iter(Batch::conjuncts);
        conjuncts.for_each(|conjunct| guesses.note_conjunct(conjunct));
        self.batches.par_iter_mut().for_each(|batch| {
            let raise = |concept: Concept, flags: Flags| self.cells[concept.index()].raise(flags);
            batch.make_joins(|conjunct| guesses.frequency(conjunct), raise)
        });
    }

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

    fn number(&self, guesses: &Guesses, aliases: Aliases) -> Numbering {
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

/// A stable sort by keys that are below a bound.
fn sorted(concepts: &[Concept], bound: usize, key: impl Fn(Concept) -> u32 + Sync) -> Vec<Concept> {
    let keyed = |chunk: &[Concept]| chunk.iter().map(|concept| (key(*concept), *concept)).collect();
    Table::new(bound, concepts.par_chunks(CHUNK).map(keyed).collect()).into_items()
}

/// The negative loops and data universals that hold of everything, by their property alone.
fn always_true(roles: &Roles, data: &Data, batches: &[Batch]) -> Batch {
    let loops = batches.iter().flat_map(|batch| &batch.loops);
    let loops = loops.filter(|(role, _)| roles.is_universal(*role)).map(|(_, looped)| *looped);
    let all = loops.chain(values::trivial_universals(data));
    let rules = all.map(|concept| (Concept::THING, Rule::Implies(concept))).collect();
    Batch { entries: Entries { rules, ..Entries::default() }, ..Batch::default() }
}

/// Files the entries under their concepts, and completes the flags of those.
fn tabulate(numbering: Numbering, cells: &[Cell], mut entries: Vec<Entries>) -> Tables {
    let _span = tracing::debug_span!("tabulate").entered();
    let (drafted, count) = (numbering.drafted(), numbering.drafted().len());
    let rules = Table::new(count, gather(&mut entries, |entries| &mut entries.rules));
    let joins = Table::new(count, gather(&mut entries, |entries| &mut entries.joins));
    let conjuncts = Table::new(count, gather(&mut entries, |entries| &mut entries.conjuncts));
    let mut propagations =
        Table::new(count, gather(&mut entries, |entries| &mut entries.propagations));
    propagations.sort_lists_longer_than(Propagations::LONG);
    let marks_of = |(id, drafted): (usize, &Concept)| {
        let (concept, cell) = (Concept(id as u32), &cells[drafted.index()]);
        let mut flags = cell.flags();
        flags.set(Flags::JOINS, !joins.get(concept).is_empty());
        flags.set(Flags::PROPAGATES, !propagations.get(concept).is_empty());
        (rules.get(concept).iter().fold(flags, |flags, rule| flags | rule.flags()), cell.visits())
    };
    let (flags, visits): (Vec<Flags>, _) =
        drafted.par_iter().enumerate().with_min_len(CHUNK).map(marks_of).unzip();
    let any_flags = flags.iter().fold(Flags::empty(), |any, flags| any | *flags);
    Tables { numbering, flags, any_flags, visits, rules, joins, conjuncts, propagations }
}

fn gather<B, T>(batches: &mut [B], field: fn(&mut B) -> &mut Vec<T>) -> Vec<Vec<T>> {
    batches.iter_mut().map(|batch| take(field(batch))).collect()
}
