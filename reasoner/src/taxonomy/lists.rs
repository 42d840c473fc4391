//! The nodes of a hierarchy, and lists of them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

/// An entity, by its place in bytewise order. Those that an edit has added come after all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

const CHUNK: usize = 512;

/// The order in which to work on some numbers, so that each finds in the cache what it needs.
pub struct Schedule {
    numbers: Vec<u32>,
    /// The place of each number among those.
    turns: Vec<u32>,
}

impl Schedule {
    /// Each number below the length has to come once.
    pub fn new(numbers: Vec<u32>) -> Arc<Schedule> {
        let turns: Vec<AtomicU32> =
            vec![0; numbers.len()].into_iter().map(AtomicU32::new).collect();
        (numbers.par_iter().with_min_len(4096).enumerate())
            .for_each(|(turn, number)| turns[*number as usize].store(turn as u32, Relaxed));
        Arc::new(Schedule {
            numbers,
            turns: turns.into_iter().map(AtomicU32::into_inner).collect(),
        })
    }

    /// The results by number.
    pub fn map<T: Copy + Send + Sync>(&self, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        let numbers = self.numbers.par_iter().with_min_len(CHUNK);
        let results: Vec<T> = numbers.map(|number| work(*number as usize)).collect();
        self.turns.par_iter().with_min_len(4096).map(|turn| results[*turn as usize]).collect()
    }
}

/// A list of nodes for each number, made in parallel and stored by chunk of its schedule.
pub struct Lists {
    pub schedule: Arc<Schedule>,
    chunks: Vec<(Vec<u32>, Vec<Node>)>,
}

impl Lists {
    pub fn collect<S>(
        schedule: Arc<Schedule>,
        state: impl Fn() -> S + Send + Sync,
        fill: impl Fn(&mut S, usize, &mut Vec<Node>) + Send + Sync,
    ) -> Lists {
        let chunks = schedule.numbers.par_chunks(CHUNK).map_init(
            || (state(), Vec::new()),
            |(state, nodes), numbers| {
                nodes.clear();
                let ends = numbers.iter().map(|number| {
                    fill(state, *number as usize, nodes);
                    nodes.len() as u32
                });
                (std::iter::once(0).chain(ends).collect(), nodes.clone())
            },
        );
        Lists { chunks: chunks.collect(), schedule }
    }

    pub fn empty() -> Lists {
        Lists { schedule: Schedule::new(Vec::new()), chunks: Vec::new() }
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[Node] {
        let turn = self.schedule.turns[number] as usize;
        let (starts, nodes) = &self.chunks[turn / CHUNK];
        &nodes[starts[turn % CHUNK] as usize..starts[turn % CHUNK + 1] as usize]
    }
}
