//! One model of the large groups of individuals, which other searches extend instead of finding it
//! again. They look only at those of its elements that they change.
//!
//! All that it has by a choice counts as resting on a single one. If that clashes, the search starts
//! again without it.

use std::sync::{Arc, OnceLock};

use eland_datatype_index::DataRange;
use rustc_hash::FxHashMap;

use super::entry::{Element, Entry};
use super::model::Model;
use super::{Cache, Ground, Outcome, Search, Suspects};
use crate::dl::sketch::Sketch;
use crate::dl::theory::Theory;
use crate::el::Subsumers;
use crate::limits::{LARGE_GROUP, MAX_RECHECKED};
use crate::program::{Concept, Property};

/// Where the numbers of a search's own elements, tokens and values start, after any of a base.
pub const FIRST_LOCAL: u32 = 1 << 30;

pub struct Base {
    pub(super) model: Model<'static>,
    pub(super) blockers: FxHashMap<u64, Element>,
    pub(super) supposed_values: Vec<(Property, DataRange)>,
    /// If models are checked and it is large, it is checked once, and then only where a search changes it.
    pub(super) sketch: Option<Arc<Sketch>>,
}

/// Searched for when an individual is first needed, with so many steps.
pub struct LazyBase {
    found: OnceLock<Option<Base>>,
    allowance: u64,
}

impl LazyBase {
    pub fn new(allowance: u64) -> LazyBase {
        LazyBase { found: OnceLock::new(), allowance }
    }

    /// It uses no cache, so it is the same whichever search asks first.
    pub(super) fn get(&self, ground: Ground<'_>) -> Option<&Base> {
        if let Some(found) = self.found.get() {
            return found.as_ref();
        }
        let (theory, none) = (ground.theory, Cache::default());
        let theory = Theory::new(theory.program(), theory.saturation, theory.tables);
        let ground = Ground { theory, caches: [&none; 2], base: None, ..ground };
        let found =
            [false, true].into_iter().find_map(|reuses| self.find(Ground { reuses, ..ground }));
        if ground.cancellation.is_cancelled() {
            return None;
        }
        self.found.get_or_init(|| found).as_ref()
    }

    fn find(&self, ground: Ground<'_>) -> Option<Base> {
        let _span = tracing::debug_span!("base").entered();
        let large = ground.groups.iter().filter(|group| group.len() >= LARGE_GROUP);
        let (individuals, mut scratch): (Vec<Concept>, _) =
            (large.flatten().copied().collect(), Subsumers::default());
        let mut search = Search::numbering_from(0, ground, self.allowance, &mut scratch);
        individuals.iter().for_each(|individual| _ = search.root(*individual));
        let is_found =
            !individuals.is_empty() && search.run(Suspects::default()) == Outcome::Model(None);
        is_found.then(|| search.into_base())
    }
}

impl Search<'_> {
    fn into_base(mut self) -> Base {
        if self.ground.keeps_models && self.model.len() > MAX_RECHECKED {
            self.keep_model();
        }
        for element in Vec::from_iter(self.model.live()) {
            let Entry { plan, linked, parent, .. } = &mut self.model[element];
            plan.take_if(|plan| parent.is_some() || plan.demanding > *linked);
            plan.iter_mut().for_each(|plan| plan.settle(self.theory));
        }
        self.hints.blockers.retain(|_, blocker| self.model.is_live(*blocker));
        Base {
            model: self.model.into_base(),
            blockers: self.hints.blockers,
            supposed_values: self.supposed_values.into_iter().collect(),
            sketch: self.models.pop(),
        }
    }
}
