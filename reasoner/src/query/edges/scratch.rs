//! What one worker keeps from one walk to the next.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::moves::Row;
use super::sets::{Set, Sets};

#[derive(Default)]
pub struct Scratch {
    pub sets: Sets,
    /// For each vertex, the states in which paths arrive there.
    pub arrivals: Vec<Set>,
    pub visited: Vec<u32>,
    pub queue: VecDeque<u32>,
    pub is_queued: FixedBitSet,
    pub ends: Vec<Row>,
    pub reached: FixedBitSet,
}
