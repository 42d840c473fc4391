//! The classes of an element: those that it has in one model are possible subsumers, until a model that lacks
//! them is found, or shown not to exist.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::sketch::Sketch;
use super::tableau::{Element, Harvest, Outcome, Search, Suspects};
use super::theory::Theory;
use crate::gap::Gap;
use crate::program::{Concept, Flags};

/// What searches have found of some elements.
pub struct Inquiry {
    /// How the search for a first model ended.
    pub outcome: Outcome,
    /// The individuals of that model.
    pub individuals: Vec<Concept>,
    /// The individual of another group that has stopped the searches.
    pub stranger: Option<Concept>,
    /// For each element, the classes that it certainly has.
    pub classes: Vec<Vec<Concept>>,
    /// For each element, whether it certainly has no other.
    pub is_certain: Vec<bool>,
    /// Why some model may be none.
    pub gaps: Vec<Gap>,
    pub is_finished: bool,
    /// All that were found, if they are to be checked.
    pub models: Vec<Arc<Sketch>>,
}

impl Inquiry {
    pub fn new(
        theory: Theory<'_>,
        search: &mut Search<'_>,
        roots: &[Element],
        harvest: &mut Harvest,
    ) -> Inquiry {
        let outcome = search.run(Suspects::default());
        let mut inquiry = Inquiry {
            individuals: search.individuals().map(|(nominal, _)| nominal).collect(),
            classes: vec![Vec::new(); roots.len()],
            is_certain: vec![outcome != Outcome::Unfinished; roots.len()],
            stranger: None,
            gaps: Vec::new(),
            is_finished: outcome != Outcome::Unfinished,
            outcome: outcome.clone(),
            models: Vec::new(),
        };
        let (mut outcome, mut possible) = (outcome, None::<Vec<(usize, Concept)>>);
        while outcome != Outcome::Refuted {
            let left = inquiry.read(theory, search, roots, possible.as_deref(), &outcome);
            match outcome {
                Outcome::Model(None) => search.harvest(harvest),
                Outcome::Model(Some(gap)) => {
                    inquiry.gaps.push(gap);
                    inquiry.is_certain.fill(false);
                }
                _ => {
                    left.iter().for_each(|(at, _)| inquiry.is_certain[*at] = false);
                    inquiry.is_finished = false;
                    break;
                }
            }
            if left.is_empty() {
                break;
            }
            // Only what the base has chosen can keep the first one from being settled.
            let before = possible.as_ref().map(Vec::len);
            if before == Some(left.len()) {
                left.iter().for_each(|(at, _)| inquiry.is_certain[*at] = false);
                (inquiry.is_finished, search.has_outgrown_base) = (false, true);
                break;
            }
            let mut all: Vec<(Element, Concept)> =
                left.iter().map(|(at, class)| (roots[*at], *class)).collect();
            all.sort_by_key(|(root, _)| *root);
            // A late denial costs little if it clashes, but an earlier choice may have forestalled it.
            let is_slow = before.is_some_and(|before| left.len() > before / 4 * 3);
            outcome = search.run(Suspects { all: &all, may_wait: !is_slow });
            possible = Some(left);
        }
        inquiry.stranger = search.stranger;
        inquiry.models.clone_from(&search.models);
        inquiry
    }

    /// Takes in the sure classes, and returns the possible subsumers that are left, by the place of their element.
    fn read(
        &mut self,
        theory: Theory<'_>,
        search: &Search<'_>,
        roots: &[Element],
        possible: Option<&[(usize, Concept)]>,
        outcome: &Outcome,
    ) -> Vec<(usize, Concept)> {
        let mut held = FxHashSet::default();
        for (at, root) in roots.iter().enumerate() {
            let classes = search
                .concepts(*root)
                .filter(|(concept, _)| theory.book.is(*concept, Flags::CLASS));
            for (class, is_sure) in classes {
                if is_sure {
                    self.classes[at].push(class);
                } else {
                    held.insert((at, class));
                }
            }
            self.classes[at].sort_unstable();
            self.classes[at].dedup();
        }
        let is_sure =
            |(at, class): &(usize, Concept)| self.classes[*at].binary_search(class).is_ok();
        let mut left: Vec<(usize, Concept)> = match possible {
            None => held.into_iter().collect(),
            Some(possible) if *outcome == Outcome::Unfinished => possible.to_vec(),
            Some(possible) => {
                possible.iter().copied().filter(|subsumer| held.contains(subsumer)).collect()
            }
        };
        left.retain(|subsumer| !is_sure(subsumer));
        // Lacking a wide class is lacking all under it.
        left.sort_by_key(|(at, class)| (*at, theory.base(*class).len(), theory.rank(*class)));
        left
    }
}
