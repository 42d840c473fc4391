//! What the stage adds to the hierarchy, and what it leaves open.

use eland_owl::model::{Gap, Ontology};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::theory::Theory;
use super::{Beyond, World, reasons};
use crate::index::{Concept, Flags};
use crate::saturation::Subsumers;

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
    pub(super) fn new(beyond: &Beyond, theory: Theory<'_>, ontology: &Ontology) -> Findings {
        if beyond.world == World::Inconsistent {
            return Findings::default();
        }
        let named = (theory.saturation.roots().par_iter().copied())
            .filter(|root| theory.book.is(*root, Flags::CLASS | Flags::NOMINAL));
        let gains = |scratch: &mut Subsumers, root: Concept| {
            Some((root, beyond.gains(theory, root, scratch))).filter(|(_, own)| !own.is_empty())
        };
        let direct: FxHashMap<Concept, Vec<Concept>> =
            named.clone().map_init(Subsumers::default, gains).flatten_iter().collect();
        let mut open: Vec<Concept> =
            named.filter(|root| !beyond.is_certain(theory, *root)).collect();
        let close = |scratch: &mut Subsumers, root: &Concept| {
            (*root, closed(theory, &direct, *root, scratch))
        };
        let closures: Vec<(Concept, Vec<Concept>)> =
            open.par_iter().map_init(Subsumers::default, close).collect();
        let mut gained = direct;
        gained.extend(closures.into_iter().filter(|(_, own)| !own.is_empty()));
        open.retain(|root| {
            let own = gained.get(root).into_iter().flatten();
            !own.chain(theory.saturation.subsumers(*root)).any(|own| *own == Concept::NOTHING)
        });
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
        let mut classes = by_rules.iter().chain(by_search).copied();
        if !classes.clone().any(|own| theory.book.is(own, Flags::CLASS)) {
            return Vec::new();
        }
        known.reset(theory.book.len(), theory.saturation.subsumers(root));
        classes
            .by_ref()
            .filter(|own| theory.book.is(*own, Flags::CLASS) && known.insert(*own))
            .collect()
    }

    fn is_certain(&self, theory: Theory<'_>, root: Concept) -> bool {
        self.found
            .get(&root)
            .map_or_else(|| self.graph.is_model(theory, root), |own| own.is_certain)
    }
}

/// The gains of a root that no search has finished, with all that is known of its superclasses.
fn closed(
    theory: Theory<'_>,
    gains: &FxHashMap<Concept, Vec<Concept>>,
    root: Concept,
    known: &mut Subsumers,
) -> Vec<Concept> {
    let given = theory.saturation.subsumers(root);
    known.reset(theory.book.len(), given);
    let mut next = 0;
    while let Some(&sup) = known.as_slice().get(next) {
        if theory.book.is(sup, Flags::CLASS) || sup == root {
            let by_el = if next < given.len() { &[] } else { theory.saturation.subsumers(sup) };
            let above = by_el.iter().chain(gains.get(&sup).into_iter().flatten());
            for own in above.filter(|own| theory.book.is(**own, Flags::CLASS)) {
                known.insert(*own);
            }
        }
        next += 1;
    }
    known.as_slice()[given.len()..].to_vec()
}
