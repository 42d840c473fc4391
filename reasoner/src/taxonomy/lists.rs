//! The nodes of a hierarchy, and lists of them.

use rayon::prelude::*;

/// An entity, by its place in bytewise order. Those that an edit has added come after all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub const CHUNK: usize = 512;

/// A list of nodes for each number, made in parallel and stored by chunk.
#[derive(Default)]
pub struct Lists(Vec<(Vec<u32>, Vec<Node>)>);

impl Lists {
    pub fn collect<S>(
        count: usize,
        state: impl Fn() -> S + Send + Sync,
        fill: impl Fn(&mut S, usize, &mut Vec<Node>) + Send + Sync,
    ) -> Lists {
        let chunks = (0..count.div_ceil(CHUNK)).into_par_iter().map_init(
            || (state(), Vec::new()),
            |(state, nodes), chunk| {
                nodes.clear();
                let ends = (chunk * CHUNK..count.min((chunk + 1) * CHUNK)).map(|number| {
                    fill(state, number, nodes);
                    nodes.len() as u32
                });
                (std::iter::once(0).chain(ends).collect(), nodes.clone())
            },
        );
        Lists(chunks.collect())
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[Node] {
        let (starts, nodes) = &self.0[number / CHUNK];
        &nodes[starts[number % CHUNK] as usize..starts[number % CHUNK + 1] as usize]
    }
}
