//! The finished contexts: those of one parallel run, and over them the ones that edits have changed.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, OnceLock};

use eland_owl::model::{Additions, Overlay};
use rustc_hash::FxHashMap;

use super::cells::Finished;
use super::context::Listener;
use super::counters::Counters;
use super::globals::Globals;
use crate::program::{Concept, Property, Table};

/// A clone shares the contexts. The *slot* of a root is its place in `roots`, and its id too unless an
/// edit has added it.
#[derive(Clone)]
pub struct Saturation {
    pub(super) roots: Arc<[Concept]>,
    pub(super) original: Arc<Finished>,
    pub(super) reversed: Arc<Reversed>,
    pub(super) individuals: Arc<[Concept]>,
    pub(super) globals: Arc<Globals>,
    /// The subsumers of the classes that needed a scenario of their own.
    pub(super) refined: Arc<FxHashMap<Concept, Vec<Concept>>>,
    /// The listeners that a supposition has to keep up to date. Only the global rules need them.
    pub(super) awake: Arc<FxHashMap<Concept, Vec<Listener>>>,
    pub(super) edits: Edits,
    pub consistent: bool,
    pub counters: Counters,
}

/// The original contexts turned round. Each table is built when first needed, for all edits.
#[derive(Default)]
pub struct Reversed {
    /// The roots whose context has a concept.
    pub holders: OnceLock<Table<Concept>>,
    /// How often all contexts were searched for want of that table.
    pub searches: AtomicUsize,
    /// The concepts that link to a root, each with its property.
    pub incoming: OnceLock<Table<(Property, Concept)>>,
}

#[derive(Clone, Default)]
pub struct Edits {
    /// Whether there has been any. The original listeners then miss some links.
    pub is_edited: bool,
    pub subsumers: Overlay<Concept, Vec<Concept>>,
    pub slots: Overlay<Concept, usize>,
    /// All roots by slot, for the few that ask.
    pub roots: Arc<OnceLock<Vec<Concept>>>,
    /// What `Reversed` lacks.
    pub holders: Additions<Concept, Concept>,
    pub incoming: Additions<Concept, (Property, Concept)>,
}

impl Saturation {
    pub fn roots(&self) -> &[Concept] {
        if self.edits.slots.is_empty() {
            return &self.roots;
        }
        self.edits.roots.get_or_init(|| {
            let mut all = self.roots.to_vec();
            all.resize(self.len(), Concept::THING);
            self.edits.slots.iter().for_each(|(root, slot)| all[*slot] = *root);
            all
        })
    }

    /// How many roots there are.
    pub fn len(&self) -> usize {
        self.roots.len() + self.edits.slots.len()
    }

    /// `usize::MAX` for a concept that is no root.
    #[inline]
    pub fn slot(&self, root: Concept) -> usize {
        match root.index() < self.roots.len() {
            true => root.index(),
            false => self.edits.slots.get(root).copied().unwrap_or(usize::MAX),
        }
    }

    pub fn refined(&self) -> impl Iterator<Item = Concept> {
        self.refined.keys().copied()
    }

    pub fn is_refined(&self, class: Concept) -> bool {
        self.refined.contains_key(&class)
    }

    #[inline]
    fn unedited(&self, root: Concept) -> &[Concept] {
        self.original.spans.get(root.index()).map_or(&[], |span| self.original.arena.get(*span))
    }

    /// The subsumers of a root that hold whether or not it has a member.
    #[inline]
    pub fn unconditional(&self, root: Concept) -> &[Concept] {
        self.edits.subsumers.get(root).map_or_else(|| self.unedited(root), Vec::as_slice)
    }

    /// All subsumers of a class or an individual.
    #[inline]
    pub fn subsumers(&self, root: Concept) -> &[Concept] {
        self.refined.get(&root).map_or_else(|| self.unconditional(root), Vec::as_slice)
    }

    /// The same before any edit.
    #[inline]
    pub(super) fn original_subsumers(&self, root: Concept) -> &[Concept] {
        self.refined.get(&root).map_or_else(|| self.unedited(root), Vec::as_slice)
    }
}
