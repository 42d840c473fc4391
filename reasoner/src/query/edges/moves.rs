//! The automata of all wanted properties as one, which reads a path from its start.

use rustc_hash::FxHashMap;

use crate::program::{Property, Roles};
use crate::taxonomy::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(u32);

impl State {
    pub const START: State = State(0);
}

pub struct Moves {
    /// For each state, the place of the property that a path implies if it ends there.
    ends: Vec<Option<u32>>,
    by_label: FxHashMap<Property, Vec<(State, State)>>,
    /// Sorted, for the properties of links.
    by_link: FxHashMap<Property, Vec<(State, State)>>,
}

impl Moves {
    pub fn new(roles: &Roles, wanted: &[Property], links: impl Iterator<Item = Property>) -> Moves {
        let mut moves =
            Moves { ends: vec![None], by_label: FxHashMap::default(), by_link: Default::default() };
        for (property, place) in wanted.iter().zip(0..) {
            // It reads backwards, so its start is where a path ends.
            let (automaton, first) = (roles.automaton(*property), moves.ends.len());
            let state = |number: usize| State((first + number) as u32);
            moves.ends.push(Some(place));
            moves.ends.resize(first + automaton.accepting.len(), None);
            for &(after, label, before) in &automaton.edges {
                let entries = moves.by_label.entry(label).or_default();
                entries.push((state(before), state(after)));
                entries.extend(automaton.accepting[before].then_some((State::START, state(after))));
            }
        }
        for role in links.flat_map(|role| roles.both_ways(role)) {
            let labels = roles.hierarchy.supers(role).filter_map(|sup| moves.by_label.get(&sup));
            let mut entries: Vec<(State, State)> = labels.flatten().copied().collect();
            entries.sort_unstable();
            entries.dedup();
            moves.by_link.insert(role, entries);
        }
        moves
    }

    /// All moves over a link by this property.
    pub fn over(&self, role: Property) -> &[(State, State)] {
        self.by_link.get(&role).map_or(&[], Vec::as_slice)
    }

    pub fn end(&self, state: State) -> Option<u32> {
        self.ends[state.0 as usize]
    }

    /// Whether some move has this very property as its label.
    pub fn reads(&self, label: Property) -> bool {
        self.by_label.contains_key(&label)
    }

    pub fn labels(&self) -> impl Iterator<Item = Property> {
        self.by_label.keys().copied()
    }
}

/// The states that sorted pairs lead to from one.
#[inline]
pub fn after(pairs: &[(State, State)], state: State) -> impl Iterator<Item = State> {
    let rest = &pairs[pairs.partition_point(|pair| pair.0 < state)..];
    rest.iter().take_while(move |pair| pair.0 == state).map(|pair| pair.1)
}

/// The place of a property, and a class.
pub type Row = (u32, Node);
