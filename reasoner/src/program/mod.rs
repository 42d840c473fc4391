//! The axioms as rules, filed under the concepts that trigger them. Nothing here derives anything.

mod aliases;
mod automaton;
mod column;
mod compiler;
mod construct;
mod data;
mod features;
mod finish;
mod growth;
mod hierarchy;
mod literals;
mod ranges;
mod roles;
mod rulebook;
mod rules;
mod schema;
mod shape;
mod shelves;
mod sift;
mod table;
mod told;
mod tolerance;
mod values;

use std::mem::take;
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use eland_datatype_index::ValueIndex;
use eland_owl::error::Result;
use eland_owl::model::{Ontology, Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub use aliases::Aliases;
pub use automaton::Automaton;
pub use compiler::loop_gap;
pub use construct::{Cardinality, Construct, complement, implicit, inverse, stand_ins};
pub use data::{Data, Fact, Quantity, narrow};
pub use growth::Growth;
pub use hierarchy::Property;
pub use roles::{Chain, Roles, reachable};
pub use rulebook::{Extension, Rulebook};
pub use rules::{Concept, Flags, Join, Key, Propagation, Propagations, Rule, Swrl};
pub use shape::{Demand, Meaning, Polarity, Restriction, Shape, data_existential};
pub use shelves::{Negative, Shelf};
pub use sift::{contains, sift};
pub use table::Table;

use column::Column;
use compiler::PropertyOrder;
use compiler::{Batch, Cells, Compiler, Shared, raise};
use told::Told;

use crate::gap::Gap;

/// How much of OWL 2 gets rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Logic {
    /// Whatever lies beyond EL leaves a gap.
    El,
    #[default]
    Full,
}

/// A clone shares the tables.
#[derive(Clone)]
pub struct Program {
    pub terms: Arc<Terms>,
    /// The names that it has left out. A question has to do without them too.
    pub aliases: Arc<Aliases>,
    /// Large sets of names that are told to be equal, which would be better off as aliases.
    pub equivalences: Vec<Vec<Term>>,
    /// Terms from this id on came with questions, and have no concepts.
    sealed: usize,
    helpers: u32,
    pub flags: Column<Flags>,
    /// How far each term has been compiled in each polarity.
    visits: Column<u8>,
    pub rules: Table<Rule>,
    pub joins: Table<Join>,
    pub propagations: Table<Propagation>,
    pub roles: Arc<Roles>,
    pub data: Data,
    demands: Demands,
    order: PropertyOrder,
    /// The negative `∃r.Self`.
    pub loops: Vec<(Property, Concept)>,
    pub keys: Vec<Key>,
    pub swrl: Vec<Swrl>,
    /// Whether it has rules that the EL calculus does not apply in full.
    pub is_beyond: bool,
    /// Whether a conclusion can depend on which classes are inhabited, or on more than one context
    /// and its successors.
    pub is_global: bool,
    /// Whether some negative existential is on a property that relates everything.
    pub has_universal: bool,
    /// Whether some concept makes an element its own successor.
    pub has_loops: bool,
    /// The properties of the propagations.
    heard: Arc<FxHashSet<Property>>,
    /// Whether a link by any property can bring a conclusion back, if only owl:Nothing.
    observes_all: bool,
    /// Whether some data range or literal may not be exact.
    pub has_unknown_values: bool,
    /// Whether no rule is to give owl:Nothing.
    pub is_tolerant: bool,
    pub gaps: Arc<[Gap]>,
    pub logical_axioms: usize,
}

impl Program {
    pub fn new(ontology: &Ontology, logic: Logic) -> Result<Program> {
        Program::with_aliases(ontology, logic, Arc::default())
    }

    /// The aliases have been applied to the ontology.
    pub fn with_aliases(
        ontology: &Ontology,
        logic: Logic,
        aliases: Arc<Aliases>,
    ) -> Result<Program> {
        let terms = &*ontology.terms;
        let (roles, mut data) = schema::read(ontology, logic)?;
        if logic == Logic::Full {
            construct::store_stand_ins(terms);
        }
        let sealed = terms.seal();
        let Translation { mut batches, cells, visits, helpers, order } =
            translate(ontology, &roles, &data, sealed);

        let is_beyond = batches.iter().any(|batch| batch.is_beyond);
        if is_beyond {
            finish::reverse_assertions(&mut batches, &cells);
        }
        if !aliases.is_empty() {
            finish::drop_repeated_rules(&mut batches);
        }
        let inclusions = gather(&mut batches, |batch| &mut batch.inclusions);
        let definitions = gather(&mut batches, |batch| &mut batch.definitions);
        let (told, answered) = rayon::join(
            || Told::new(sealed, inclusions, definitions.concat()),
            || {
                values::tabulate(terms, &mut data, &mut batches);
                literals::answer(terms, &mut data, &mut batches)
            },
        );
        let told = answered.and(told)?;
        finish::make_joins(terms, &told, &mut batches, &cells);
        let mut rules = vec![values::trivial_universals(&data)];
        let loops: Vec<(Property, Concept)> =
            gather(&mut batches, |batch| &mut batch.loops).concat();
        rules.push(finish::universal_loops(&roles, &loops));
        rules.extend(gather(&mut batches, |batch| &mut batch.rules));
        let joins = gather(&mut batches, |batch| &mut batch.joins);
        let propagations = gather(&mut batches, |batch| &mut batch.propagations);

        let (flags, rules, joins, propagations) = tabulate(cells, rules, joins, propagations);

        let logical_axioms = batches.iter().map(|batch| batch.logical_axioms).sum();
        let mut program = Program {
            terms: Arc::clone(&ontology.terms),
            aliases,
            equivalences: aliases::worthwhile(told.equivalences, logical_axioms),
            sealed,
            helpers,
            visits: Column::new(visits),
            rules,
            joins,
            propagations,
            flags,
            roles: Arc::new(roles),
            data,
            demands: Demands::default(),
            order,
            loops,
            keys: gather(&mut batches, |batch| &mut batch.keys).concat(),
            swrl: gather(&mut batches, |batch| &mut batch.swrl).concat(),
            is_beyond,
            is_global: false,
            has_universal: false,
            has_loops: false,
            heard: Arc::default(),
            observes_all: true,
            has_unknown_values: false,
            is_tolerant: false,
            gaps: gather(&mut batches, |batch| &mut batch.gaps).concat().into(),
            logical_axioms,
        };
        program.note_features();
        Ok(program)
    }

    pub fn logic(&self) -> Logic {
        if self.roles.hierarchy.is_mirrored { Logic::Full } else { Logic::El }
    }

    pub fn len(&self) -> usize {
        self.flags.len()
    }

    /// Whether the concept has any of the flags.
    #[inline]
    pub fn is(&self, concept: Concept, flags: Flags) -> bool {
        self.flags.get(concept).is_some_and(|set| set.intersects(flags))
    }

    /// The concept of a term that the ontology may have.
    pub fn concept(&self, term: Term) -> Option<Concept> {
        (term.index() < self.sealed && !self.terms.is_blank(term.0)).then(|| term.into())
    }

    /// Whether the program made the concept up, so that no term stands for it.
    pub fn is_helper(&self, concept: Concept) -> bool {
        concept.index() < self.len() && self.terms.is_blank(concept.0)
    }

    pub fn with_flag(&self, flag: Flags) -> impl Iterator<Item = Concept> {
        self.flags.select(move |flags| flags.contains(flag))
    }

    /// Whether any context can come to depend on that of an individual, a class or an expression.
    pub fn leads_to(&self, root: Concept) -> bool {
        self.is_beyond
            || self.visits.get(root).is_some_and(|visits| visits & compiler::POSITIVE.0 != 0)
    }

    /// Whether a link by this property can bring any conclusion back.
    pub fn is_observed(&self, role: Property) -> bool {
        self.observes_all || self.is_heard(role)
    }

    /// Whether it can bring back any other than owl:Nothing.
    pub fn is_heard(&self, role: Property) -> bool {
        self.roles.hierarchy.supers(role).any(|sup| self.heard.contains(&sup))
    }
}

/// The concepts that demand values, by those values.
#[derive(Clone, Default)]
struct Demands {
    /// Built when a new range first asks for them.
    original: Arc<OnceLock<ValueIndex<Property, Concept>>>,
    added: ValueIndex<Property, Concept>,
}

struct Translation {
    batches: Vec<Batch>,
    /// The flags of all concepts.
    cells: Cells<AtomicU16>,
    visits: Vec<u8>,
    helpers: u32,
    order: PropertyOrder,
}

/// Translates the blocks of axioms in parallel.
fn translate(ontology: &Ontology, roles: &Roles, data: &Data, sealed: usize) -> Translation {
    let visits = Cells::Dense((0..sealed).map(|_| AtomicU8::new(0)).collect());
    let flags = Cells::Dense((0..sealed).map(|_| AtomicU16::new(0)).collect());
    let shared = Shared::new(&ontology.terms, roles, data, visits, flags, AtomicU32::new(0));
    let compiler = || Compiler { shared: &shared, batch: Batch::default() };
    let mut batches: Vec<Batch> = (0..ontology.blocks.len())
        .into_par_iter()
        .with_max_len(1)
        .map(|block| {
            let mut compiler = compiler();
            ontology.block(block).for_each(|(id, axiom)| compiler.axiom(id, axiom));
            compiler.batch
        })
        .collect();
    let order = PropertyOrder::new(&ontology.terms, data, &batches);
    batches.par_iter_mut().for_each(|batch| {
        let mut compiler = Compiler { shared: &shared, batch: take(batch) };
        compiler.file_guarded(&order);
        *batch = compiler.batch;
    });

    let mut built_in = compiler();
    built_in.mention(Term::THING);
    built_in.mention(Term::NOTHING);
    // With a rule it is inherited from like any told parent, so that later news of it arrives.
    built_in.told(Term::THING, Term::THING);
    if shared.flags[Term::BOTTOM_OBJECT].load(Ordering::Relaxed) != 0 {
        built_in.existential(Property::BOTTOM, Concept::THING, Concept::NOTHING);
    }
    batches.push(built_in.batch);

    let (mut flags, helpers) = (shared.flags.into_dense(), shared.helpers.into_inner());
    let end = helpers.checked_sub(1).map_or(0, |last| ontology.terms.blank(last) as usize + 1);
    flags.resize_with(end.max(sealed), AtomicU16::default);
    for (helper, raised) in batches.iter().flat_map(|batch| &batch.flags) {
        raise(&flags[helper.index()], *raised);
    }
    let visits = shared.visits.into_dense().into_iter().map(AtomicU8::into_inner).collect();
    Translation { batches, cells: Cells::Dense(flags), visits, helpers, order }
}

/// Files the entries under their concepts, and completes the flags of those.
fn tabulate(
    cells: Cells<AtomicU16>,
    rules: Vec<Vec<(Concept, Rule)>>,
    joins: Vec<Vec<(Concept, Join)>>,
    propagations: Vec<Vec<(Concept, Propagation)>>,
) -> (Column<Flags>, Table<Rule>, Table<Join>, Table<Propagation>) {
    let cells = cells.into_dense();
    let count = cells.len();
    // Each list of entries is freed as soon as its table stands.
    let (rules, (joins, mut propagations)) = rayon::join(
        move || Table::new(count, &rules),
        || rayon::join(move || Table::new(count, &joins), move || Table::new(count, &propagations)),
    );
    propagations.sort_lists_longer_than(Propagations::LONG);
    let flags_of = |(id, cell): (usize, AtomicU16)| {
        let concept = Concept(id as u32);
        let mut flags = Flags::from_bits_retain(cell.into_inner());
        flags.set(Flags::JOINS, !joins.get(concept).is_empty());
        flags.set(Flags::PROPAGATES, !propagations.get(concept).is_empty());
        rules.get(concept).iter().fold(flags, |flags, rule| flags | rule.flags())
    };
    let flags = cells.into_par_iter().enumerate().with_min_len(4096).map(flags_of).collect();
    (Column::new(flags), rules, joins, propagations)
}

fn gather<T>(batches: &mut [Batch], field: fn(&mut Batch) -> &mut Vec<T>) -> Vec<Vec<T>> {
    batches.iter_mut().map(|batch| take(field(batch))).collect()
}
