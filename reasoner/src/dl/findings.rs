//! What the stage adds to the hierarchy, and what it leaves open.

use eland_owl::model::Ontology;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::theory::Theory;
use super::{Beyond, World, reasons};
use crate::data::{Cases, Status};
use crate::el::{Saturation, Subsumers};
use crate::gap::Gap;
use crate::program::{Concept, Flags, Program};

#[derive(Debug, Default)]
pub struct Findings {
    /// For each class and individual that has any, the classes that the EL rules did not put above it.
    pub gained: FxHashMap<Concept, Vec<Concept>>,
    /// The classes and individuals that may lack a class.
    pub uncertain: Vec<Concept>,
    /// Whether the individuals have no known model, so that any other may lack one too.
    pub is_baseless: bool,
    pub gaps: Vec<Gap>,
}

impl Findings {
    /// Those of probes, where they have settled everything.
    pub fn of_cases(program: &Program, saturation: &Saturation, cases: &Cases) -> Findings {
        let gaining = cases.named(program).filter(|(_, outcome)| !outcome.gained.is_empty());
        let mut gained = gaining.map(|(root, outcome)| (root, outcome.gained.clone())).collect();
        let vague = cases.named(program).filter(|(_, outcome)| outcome.status == Status::Vague);
        let mut uncertain = vague.map(|(root, _)| root).collect();
        close_all(program, saturation, &mut gained, &mut uncertain);
        Findings { gained, uncertain, ..Findings::default() }
    }

    pub(super) fn new(beyond: &Beyond, theory: Theory<'_>, ontology: &Ontology) -> Findings {
        if beyond.world == World::Inconsistent {
            return Findings::default();
        }
        let named = (theory.saturation.roots().par_iter().copied())
            .filter(|root| theory.book.is(*root, Flags::CLASS | Flags::NOMINAL));
        let gains = |scratch: &mut Subsumers, root: Concept| {
            Some((root, beyond.gains(theory, root, scratch)))
                .filter(|(_, concepts)| !concepts.is_empty())
        };
        let mut gained: FxHashMap<Concept, Vec<Concept>> =
            named.clone().map_init(Subsumers::default, gains).flatten_iter().collect();
        let mut open: Vec<Concept> =
            named.filter(|root| !beyond.is_certain(theory, *root)).collect();
        close_all(theory.program(), theory.saturation, &mut gained, &mut open);
        let is_baseless = beyond.world == World::Unknown;
        open.retain(|root| is_baseless || theory.book.is(*root, Flags::CLASS | Flags::NAMED));
        let gaps = reasons::of(beyond, theory, ontology, &open);
        Findings { gained, uncertain: open, is_baseless, gaps }
    }
}

impl Beyond {
    /// The classes that the Horn rules and the searches have added to those of the EL rules.
    fn gains(&self, theory: Theory<'_>, root: Concept, known: &mut Subsumers) -> Vec<Concept> {
        let by_rules =
            self.graph.node(theory, root).map_or(&[][..], |node| self.graph.gained(node));
        let by_search = self.found.get(&root).map_or(&[][..], |found| &found.classes);
        let mut classes =
            by_rules.iter().chain(by_search).chain(self.tables.cases.gained(root)).copied();
        if !classes.clone().any(|class| theory.book.is(class, Flags::CLASS)) {
            return Vec::new();
        }
        known.reset(theory.book.len(), theory.saturation.subsumers(root));
        classes
            .by_ref()
            .filter(|concept| theory.book.is(*concept, Flags::CLASS) && known.insert(*concept))
            .collect()
    }

    fn is_certain(&self, theory: Theory<'_>, root: Concept) -> bool {
        let is_vague =
            self.tables.cases.outcome(root).is_some_and(|outcome| outcome.status == Status::Vague);
        let by_search = self.found.get(&root).map(|found| found.is_certain);
        by_search.unwrap_or_else(|| !is_vague && self.is_modelled(theory, root))
    }
}

/// Gives each open root all that is known of its superclasses, and drops those that are then empty.
fn close_all(
    program: &Program,
    saturation: &Saturation,
    gained: &mut FxHashMap<Concept, Vec<Concept>>,
    open: &mut Vec<Concept>,
) {
    let close = |known: &mut Subsumers, root: &Concept| {
        (*root, closed(program, saturation, gained, *root, known))
    };
    let closures: Vec<(Concept, Vec<Concept>)> =
        open.par_iter().map_init(Subsumers::default, close).collect();
    gained.extend(closures.into_iter().filter(|(_, classes)| !classes.is_empty()));
    open.retain(|root| {
        let mut classes = gained.get(root).into_iter().flatten().chain(saturation.subsumers(*root));
        !classes.any(|class| *class == Concept::NOTHING)
    });
}

fn closed(
    program: &Program,
    saturation: &Saturation,
    gains: &FxHashMap<Concept, Vec<Concept>>,
    root: Concept,
    known: &mut Subsumers,
) -> Vec<Concept> {
    let given = saturation.subsumers(root);
    known.reset(program.len(), given);
    let mut next = 0;
    while let Some(&sup) = known.as_slice().get(next) {
        if program.is(sup, Flags::CLASS) || sup == root {
            let by_el = if next < given.len() { &[] } else { saturation.subsumers(sup) };
            let above = by_el.iter().chain(gains.get(&sup).into_iter().flatten());
            for class in above.filter(|class| program.is(**class, Flags::CLASS)) {
                known.insert(*class);
            }
        }
        next += 1;
    }
    known.as_slice()[given.len()..].to_vec()
}
