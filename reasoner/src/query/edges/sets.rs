//! Sets of states, each stored once, and what links do to them. The Relation Ontology's chains give
//! thousands of states but few such sets, so a walk takes one step where it would take dozens.

use rustc_hash::FxHashMap;

use super::moves::{Moves, State, after};
use super::turns::{Relation, Turns};
use crate::limits::MAX_KEPT_STATES;
use crate::program::Property;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set(u32);

impl Set {
    pub const EMPTY: Set = Set(0);
}

pub struct Sets {
    members: Vec<Vec<State>>,
    size: usize,
    numbers: FxHashMap<Vec<State>, Set>,
    steps: FxHashMap<(Set, Property), Set>,
    turned: FxHashMap<(Set, Relation), Set>,
    unions: FxHashMap<[Set; 2], Set>,
}

impl Default for Sets {
    fn default() -> Sets {
        let (members, size, numbers, steps, turned, unions) = Default::default();
        let mut sets = Sets { members, size, numbers, steps, turned, unions };
        sets.of(Vec::new());
        sets
    }
}

impl Sets {
    pub fn forget_if_large(&mut self) {
        if self.size > MAX_KEPT_STATES {
            *self = Sets::default();
        }
    }

    pub fn of(&mut self, mut states: Vec<State>) -> Set {
        states.sort_unstable();
        states.dedup();
        *self.numbers.entry(states).or_insert_with_key(|states| {
            self.size += states.len();
            self.members.push(states.clone());
            Set(self.members.len() as u32 - 1)
        })
    }

    pub fn members(&self, set: Set) -> &[State] {
        &self.members[set.0 as usize]
    }

    fn image(&self, set: Set, pairs: &[(State, State)]) -> Vec<State> {
        self.members(set).iter().flat_map(|state| after(pairs, *state)).collect()
    }

    #[inline]
    pub fn step(&mut self, moves: &Moves, set: Set, role: Property) -> Set {
        self.steps.get(&(set, role)).copied().unwrap_or_else(|| {
            let next = self.of(self.image(set, moves.over(role)));
            *self.steps.entry((set, role)).or_insert(next)
        })
    }

    /// With the states in which a path can be back at the vertex.
    #[inline]
    pub fn turn(&mut self, turns: &Turns, set: Set, vertex: u32) -> Set {
        let Some(relation) = turns.at(vertex) else { return set };
        self.turned.get(&(set, relation)).copied().unwrap_or_else(|| {
            let back = self.image(set, turns.pairs(relation));
            let whole = self.of([self.members(set), &back].concat());
            *self.turned.entry((set, relation)).or_insert(whole)
        })
    }

    #[inline]
    pub fn union(&mut self, one: Set, other: Set) -> Set {
        let key = [one.min(other), one.max(other)];
        if key[0] == key[1] || key[0] == Set::EMPTY {
            return key[1];
        }
        self.unions.get(&key).copied().unwrap_or_else(|| {
            let union = self.of(key.map(|set| self.members(set)).concat());
            *self.unions.entry(key).or_insert(union)
        })
    }
}
