//! What is known of the roots whose values have to be chosen. All other roots are *fixed*: their
//! contexts are models as they stand.

use std::sync::{Arc, OnceLock};

use eland_owl::model::{Additions, Overlay, lazily};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Concept, Flags, Program, Table};

/// Why probes could not settle something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stop {
    /// It hangs on what an unknown datatype holds.
    Vague,
    /// Whether some values exist is not known.
    Unknown,
    /// Each model that was found has effects that probes do not follow.
    Far,
    Budget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It has no class beyond its subsumers and its gains.
    Certain,
    /// It has a model, but an unknown datatype may give it more classes.
    Vague,
    Unsettled(Stop),
}

/// Which predecessors have to choose a root's values along with their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Noise {
    /// None, since it has a model that tells them nothing new.
    Silent,
    /// Those whose link can bring something back.
    Heard,
    /// All, since it is not known to have a model.
    Always,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    pub noise: Noise,
    /// Whether its models chose only its own values, and gained nothing that reaches another element.
    pub is_local: bool,
    /// Whether one of them changed the context of a class or a filler.
    pub has_bystanders: bool,
    /// The classes that it has in all cases, and not by the EL rules.
    pub gained: Vec<Concept>,
    /// The concepts that its models gained, and the other roots that they rest on.
    pub footprint: Vec<Concept>,
    /// The targets of the links that they gained.
    pub tethers: Vec<Concept>,
}

/// A clone shares the outcomes, and lays its changes over them.
#[derive(Clone, Default)]
pub struct Cases {
    pub(super) suspects: Arc<FixedBitSet>,
    /// Gaining one of these concepts, or one with these flags, has effects that probes do not follow.
    pub(super) far: Arc<FxHashSet<Concept>>,
    pub(super) far_flags: Flags,
    /// The contexts that the tethers lead to. A model that has the link does not listen to them.
    pub(super) tethered: Arc<FxHashSet<Concept>>,
    /// Whether some individual has an open value for a key.
    pub(super) has_open_keys: bool,
    /// Whether the models of different roots may not fit together.
    pub(super) is_entangled: bool,
    /// Whether some model has changed the context of a class or a filler, which edits do not track.
    pub(super) has_bystanders: bool,
    flat: Arc<FxHashMap<Concept, Arc<Outcome>>>,
    changed: Overlay<Concept, Option<Arc<Outcome>>>,
    /// The footprints turned round. That of `flat` is built when an edit first needs it.
    dependents: Arc<OnceLock<Table<Concept>>>,
    later_dependents: Additions<Concept, Concept>,
}

impl Cases {
    /// Whether every root is fixed.
    pub fn is_empty(&self) -> bool {
        self.flat.is_empty() && self.changed.is_empty()
    }

    pub fn is_suspect(&self, concept: Concept) -> bool {
        self.suspects.contains(concept.index())
    }

    pub fn has_suspects(&self) -> bool {
        !self.suspects.is_empty()
    }

    /// `None` for a root that is fixed.
    #[inline]
    pub fn outcome(&self, root: Concept) -> Option<&Outcome> {
        self.changed
            .get(root)
            .map_or_else(|| self.flat.get(&root), Option::as_ref)
            .map(|outcome| &**outcome)
    }

    /// In no particular order.
    pub fn outcomes(&self) -> impl Iterator<Item = (Concept, &Outcome)> {
        let flat = self.flat.iter().filter(|(root, _)| self.changed.get(**root).is_none());
        let changed =
            self.changed.iter().filter_map(|(root, outcome)| Some((root, outcome.as_ref()?)));
        flat.chain(changed).map(|(root, outcome)| (*root, &**outcome))
    }

    /// Those of classes and individuals. A filler counts only by way of what links to it.
    pub fn named<'a>(
        &'a self,
        program: &'a Program,
    ) -> impl Iterator<Item = (Concept, &'a Outcome)> {
        self.outcomes().filter(|(root, _)| program.is(*root, Flags::CLASS | Flags::NOMINAL))
    }

    pub fn gained(&self, root: Concept) -> &[Concept] {
        self.outcome(root).map_or(&[], |outcome| &outcome.gained)
    }

    pub(super) fn noise(&self, root: Concept) -> Noise {
        self.outcome(root).map_or(Noise::Silent, |outcome| outcome.noise)
    }

    pub fn is_entangled(&self) -> bool {
        self.is_entangled
    }

    /// Whether the individuals have a model, in which no link leads to one from another group. Each
    /// certain outcome then stands, whatever becomes of the other classes.
    pub fn is_conclusive(&self, program: &Program) -> bool {
        let is_individual =
            |root: Concept| root == Concept::THING || program.is(root, Flags::NOMINAL);
        let is_unsettled = |outcome: &Outcome| matches!(outcome.status, Status::Unsettled(_));
        !self.is_entangled
            && !self.tethered.iter().any(|root| program.is(*root, Flags::NOMINAL))
            && !self.outcomes().any(|(root, outcome)| is_individual(root) && is_unsettled(outcome))
    }

    /// Whether no class and no individual needs the tableau.
    pub fn is_settled(&self, program: &Program) -> bool {
        !self.is_entangled
            && self
                .named(program)
                .all(|(_, outcome)| !matches!(outcome.status, Status::Unsettled(_)))
    }

    /// An individual, or else owl:Thing, that clashes in all cases.
    pub fn culprit(&self, program: &Program) -> Option<Concept> {
        let empty = self.outcomes().filter(|(root, outcome)| outcome.refutes_all(program, *root));
        empty.map(|(root, _)| root).min_by_key(|root| {
            (*root == Concept::THING, program.term(*root).map(|name| program.terms.text(name)))
        })
    }

    pub(super) fn insert(&mut self, root: Concept, outcome: Option<Arc<Outcome>>) {
        match (Arc::get_mut(&mut self.flat), outcome) {
            (Some(flat), Some(outcome)) => _ = flat.insert(root, outcome),
            (Some(flat), None) => _ = flat.remove(&root),
            (None, outcome) => {
                for concept in outcome.iter().flat_map(|outcome| &outcome.footprint) {
                    self.later_dependents.extend(*concept, [root]);
                }
                self.changed.insert(root, outcome);
            }
        }
    }

    /// The roots whose footprint has a concept, and some whose footprint once had it.
    pub fn dependents(&self, program: &Program, concept: Concept) -> impl Iterator<Item = Concept> {
        let turn = || {
            let pairs = self
                .flat
                .iter()
                .flat_map(|(root, outcome)| outcome.footprint.iter().map(|at| (*at, *root)));
            Table::new(program.len(), vec![pairs.collect()])
        };
        let is_old = !self.flat.is_empty() && concept.index() < program.numbering().drafted().len();
        let original = if is_old { lazily(&self.dependents, turn).get(concept) } else { &[] };
        original.iter().copied().chain(self.later_dependents.get(concept))
    }
}

impl Outcome {
    /// Whether its models stand wherever the root's context does, whatever surrounds it.
    pub fn stands_alone(&self) -> bool {
        self.is_local && !matches!(self.status, Status::Unsettled(_))
    }

    /// Whether it shows the ontology to be inconsistent.
    pub fn refutes_all(&self, program: &Program, root: Concept) -> bool {
        self.gained == [Concept::NOTHING]
            && (root == Concept::THING || program.is(root, Flags::NOMINAL))
    }
}
