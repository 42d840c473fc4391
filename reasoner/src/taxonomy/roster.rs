//! The classes or the individuals of a program in the order of their IRIs, and the way between that
//! order and their concepts.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eland_owl::model::Term;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::lists::Schedule;
use super::order::sort_by_iri;
use crate::program::{Concept, Flags, Program};

const NONE: u32 = u32::MAX;
const CHUNK: usize = 4096;

pub struct Roster {
    pub names: Vec<Term>,
    /// That of each name.
    pub concepts: Vec<Concept>,
    pub places: Places,
    /// The places in the order of their concepts, and then those of the followers.
    pub schedule: Arc<Schedule>,
}

pub struct Places {
    /// By concept, the place of its least name.
    leaders: Vec<u32>,
    /// Those of the other names.
    pub followers: FxHashMap<Term, u32>,
}

impl Roster {
    /// Of the concepts that have the flag.
    pub fn new(program: &Program, flag: Flags) -> Roster {
        let members: Vec<Concept> = program.with_flag(flag).collect();
        let names = members.par_chunks(CHUNK).map(|chunk| {
            let mut names = Vec::with_capacity(chunk.len());
            chunk
                .iter()
                .flat_map(|concept| program.names(*concept))
                .for_each(|name| names.push(name));
            names
        });
        let names = sort_by_iri(&program.terms, names.collect::<Vec<_>>().concat());
        let concept = |name: &Term| program.concept(*name).unwrap_or(Concept::THING);
        let concepts: Vec<Concept> = names.par_iter().with_min_len(CHUNK).map(concept).collect();
        let bound = concepts.iter().max().map_or(0, |last| last.index() + 1);
        let leaders: Vec<AtomicU32> = (0..bound).map(|_| AtomicU32::new(NONE)).collect();
        let places = || concepts.par_iter().with_min_len(CHUNK).enumerate();
        let has_followers = !program.numbering().aliases.is_empty();
        places().for_each(|(place, concept)| match has_followers {
            true => _ = leaders[concept.index()].fetch_min(place as u32, Relaxed),
            false => leaders[concept.index()].store(place as u32, Relaxed),
        });
        let leaders: Vec<u32> = leaders.into_iter().map(AtomicU32::into_inner).collect();
        let follows = |(place, concept): &(usize, &Concept)| {
            has_followers && leaders[concept.index()] != *place as u32
        };
        let followers: FxHashMap<Term, u32> =
            places().filter(follows).map(|(place, _)| (names[place], place as u32)).collect();
        let order = leaders.iter().filter(|place| **place != NONE).chain(followers.values());
        let schedule = Schedule::new(order.copied().collect());
        Roster { names, concepts, places: Places { leaders, followers }, schedule }
    }
}

impl Places {
    #[inline]
    pub fn of(&self, concept: Concept) -> Option<u32> {
        self.leaders.get(concept.index()).copied().filter(|place| *place != NONE)
    }

    /// For a concept that is on the roster.
    #[inline]
    pub fn of_member(&self, concept: Concept) -> u32 {
        debug_assert!(self.of(concept).is_some());
        self.leaders[concept.index()]
    }
}
