//! The classes of an element: those that it has in one model are in doubt, until a model that lacks
//! them is found, or shown not to exist.

use eland_owl::model::Gap;
use rustc_hash::FxHashSet;

use super::tableau::{Element, Harvest, Outcome, Search};
use super::theory::Theory;
use crate::program::{Concept, Flags};

/// What searches have found of some elements.
#[derive(Debug)]
pub struct Inquiry {
    /// How the search for a first model ended.
    pub outcome: Outcome,
    /// The individuals of that model.
    pub individuals: Vec<Concept>,
    /// For each element, the classes that it certainly has.
    pub classes: Vec<Vec<Concept>>,
    /// For each element, whether it certainly has no other.
    pub is_certain: Vec<bool>,
    /// Why some model may be none.
    pub gaps: Vec<Gap>,
    pub is_finished: bool,
}

impl Inquiry {
    pub fn new(
        theory: Theory<'_>,
        search: &mut Search<'_>,
        roots: &[Element],
        harvest: &mut Harvest,
    ) -> Inquiry {
        let outcome = search.run(&[]);
        let mut inquiry = Inquiry {
            individuals: search.individuals().map(|(nominal, _)| nominal).collect(),
            classes: vec![Vec::new(); roots.len()],
            is_certain: vec![outcome != Outcome::Unfinished; roots.len()],
            gaps: Vec::new(),
            is_finished: outcome != Outcome::Unfinished,
            outcome: outcome.clone(),
        };
        let (mut outcome, mut doubts) = (outcome, None);
        while outcome != Outcome::Refuted {
            let left = inquiry.read(theory, search, roots, doubts.as_deref(), &outcome);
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
            outcome = search
                .run(&left.iter().map(|(at, class)| (roots[*at], *class)).collect::<Vec<_>>());
            doubts = Some(left);
        }
        inquiry
    }

    /// Takes in the sure classes, and returns the doubts that are left, by the place of their element.
    fn read(
        &mut self,
        theory: Theory<'_>,
        search: &Search<'_>,
        roots: &[Element],
        doubts: Option<&[(usize, Concept)]>,
        outcome: &Outcome,
    ) -> Vec<(usize, Concept)> {
        let mut held = FxHashSet::default();
        for (at, root) in roots.iter().enumerate() {
            let classes =
                search.concepts(*root).filter(|(own, _)| theory.book.is(*own, Flags::CLASS));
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
        let mut left: Vec<(usize, Concept)> = match doubts {
            None => held.into_iter().collect(),
            Some(doubts) if *outcome == Outcome::Unfinished => doubts.to_vec(),
            Some(doubts) => doubts.iter().copied().filter(|doubt| held.contains(doubt)).collect(),
        };
        left.retain(|doubt| !is_sure(doubt));
        // Lacking a wide class is lacking all under it.
        left.sort_by_key(|(at, class)| (*at, theory.base(*class).len(), theory.rank(*class)));
        left
    }
}
