//! The paths of a property through any model, chains included.
//!
//! A walk knows the automaton and nothing of the model. Its caller takes one place after another from
//! it, and offers the links that leave there.

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::hierarchy::Property;
use super::roles::Roles;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// From the start of a path to its end.
    Forward,
    /// The way that the automaton reads.
    Backward,
}

/// A vertex of the model, and the state in which a path has come there. The mark is the caller's.
#[derive(Clone, Copy)]
pub struct Place<M> {
    pub vertex: u32,
    pub state: usize,
    pub mark: M,
}

pub struct Walk<'a, M> {
    roles: &'a Roles,
    pub automaton: std::borrow::Cow<'a, Automaton>,
    direction: Direction,
    todo: Vec<Place<M>>,
    /// A bit for each place that has been given out. Most walks are short, so this is sparse.
    seen: FxHashMap<(u32, u32), u64>,
    /// How many those are.
    pub steps: u64,
}

impl<'a, M: Copy> Walk<'a, M> {
    pub fn new(roles: &'a Roles, role: Property, direction: Direction) -> Self {
        let (todo, seen) = Default::default();
        Walk { roles, automaton: roles.automaton(role), direction, todo, seen, steps: 0 }
    }

    /// Whether a path is whole in this state, if it is read in that direction.
    fn is_last(&self, state: usize, direction: Direction) -> bool {
        if direction == Direction::Forward { state == 0 } else { self.automaton.accepting[state] }
    }

    pub fn is_start(&self, state: usize) -> bool {
        let is_forward = self.direction == Direction::Forward;
        self.is_last(state, if is_forward { Direction::Backward } else { Direction::Forward })
    }

    pub fn is_end(&self, state: usize) -> bool {
        self.is_last(state, self.direction)
    }

    pub fn start(&mut self, vertex: u32, mark: M) {
        for state in 0..self.automaton.accepting.len() {
            if self.is_start(state) {
                self.jump(Place { vertex, state, mark });
            }
        }
    }

    /// Goes on from a place that no link leads to.
    pub fn jump(&mut self, place: Place<M>) {
        self.todo.push(place);
    }

    /// The states that a link by this property leads to. `Property::TOP` stands for a link to anywhere.
    pub fn after(&self, state: usize, link: Property) -> impl Iterator<Item = usize> {
        moves(&self.automaton, self.direction, state, self.roles.hierarchy.is_super_of(link))
    }

    /// Follows a link from a place, if the automaton can.
    #[inline]
    pub fn follow(
        &mut self,
        state: usize,
        link: Property,
        vertex: u32,
        mut mark: impl FnMut() -> M,
    ) {
        let states =
            moves(&self.automaton, self.direction, state, self.roles.hierarchy.is_super_of(link));
        self.todo.extend(states.map(|state| Place { vertex, state, mark: mark() }));
    }
}

fn moves(
    automaton: &Automaton,
    direction: Direction,
    state: usize,
    reads: impl Fn(Property) -> bool,
) -> impl Iterator<Item = usize> {
    automaton.edges.iter().filter_map(move |&(from, label, to)| {
        let (from, to) = if direction == Direction::Forward { (to, from) } else { (from, to) };
        (from == state && reads(label)).then_some(to)
    })
}

impl<M> Iterator for Walk<'_, M> {
    type Item = Place<M>;

    /// Each vertex comes once in each state, with the mark that it was last offered before that.
    fn next(&mut self) -> Option<Place<M>> {
        loop {
            let place = self.todo.pop()?;
            let word = self.seen.entry((place.vertex / 64, place.state as u32)).or_default();
            let bit = 1 << (place.vertex % 64);
            if std::mem::replace(word, *word | bit) & bit == 0 {
                self.steps += 1;
                return Some(place);
            }
        }
    }
}
