//! Paths that go down into an element's tree and come back up by inverses, as `has part ∘ part of`
//! can. With what those do to the automaton known at each vertex, a walk need only go down.

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::{Arrow, Kind, Vertex};
use super::moves::{Moves, State, after};
use crate::program::Property;

/// A transitive relation on states. Few differ, so each is stored once and known by its number.
pub type Relation = usize;

#[derive(Default)]
pub struct Turns {
    relations: Vec<Vec<(State, State)>>,
    of_vertex: Vec<Relation>,
}

struct Solver<'a> {
    moves: &'a Moves,
    relations: Vec<Vec<(State, State)>>,
    numbers: FxHashMap<Vec<(State, State)>, Relation>,
    /// By the properties down and up, and the relation of the successor.
    visits: FxHashMap<(Property, Property, Relation), Relation>,
    unions: FxHashMap<[Relation; 2], Relation>,
}

impl Turns {
    pub fn new(moves: &Moves, vertices: &[Vertex]) -> Turns {
        let (relations, numbers, visits, unions) = Default::default();
        let mut solver = Solver { moves, relations, numbers, visits, unions };
        let mut of_vertex = vec![solver.closure(Vec::new()); vertices.len()];
        let mut predecessors: Vec<Vec<u32>> = vec![Vec::new(); vertices.len()];
        for (vertex, number) in vertices.iter().zip(0..) {
            for link in vertex.links.iter() {
                predecessors[link.target as usize].push(number);
            }
        }
        let mut round: Vec<u32> = (0..vertices.len() as u32).collect();
        while !round.is_empty() {
            let mut next = Vec::new();
            for vertex in round.into_iter().map(|vertex| vertex as usize) {
                let relation = solver.of_links(&vertices[vertex].links, &of_vertex);
                if std::mem::replace(&mut of_vertex[vertex], relation) != relation {
                    next.extend(&predecessors[vertex]);
                }
            }
            next.sort_unstable();
            next.dedup();
            round = next;
        }
        Turns { relations: solver.relations, of_vertex }
    }

    /// `None` if no path comes back to the vertex.
    #[inline]
    pub fn at(&self, vertex: u32) -> Option<Relation> {
        self.of_vertex.get(vertex as usize).copied().filter(|relation| *relation != 0)
    }

    pub fn pairs(&self, relation: Relation) -> &[(State, State)] {
        &self.relations[relation]
    }
}

impl Solver<'_> {
    fn of_links(&mut self, links: &[Arrow], of_vertex: &[Relation]) -> Relation {
        let mut whole = 0;
        for successor in links.chunk_by(|_, next| next.kind == Kind::Again) {
            for (down, up) in successor.iter().flat_map(|a| successor.iter().map(move |b| (a, b))) {
                let part = match down.kind {
                    Kind::Loop => self.closure(self.moves.over(down.role).to_vec()),
                    _ => self.visit(down.role, up.role.inverse(), of_vertex[down.target as usize]),
                };
                whole = self.union(whole, part);
            }
        }
        whole
    }

    /// Down a link, perhaps further down and back, and up again.
    fn visit(&mut self, down: Property, up: Property, below: Relation) -> Relation {
        if let Some(known) = self.visits.get(&(down, up, below)) {
            return *known;
        }
        let mut pairs = Vec::new();
        for &(from, arrived) in self.moves.over(down) {
            for leaving in after(&self.relations[below], arrived).chain([arrived]) {
                pairs.extend(after(self.moves.over(up), leaving).map(|to| (from, to)));
            }
        }
        let relation = self.closure(pairs);
        self.visits.insert((down, up, below), relation);
        relation
    }

    fn union(&mut self, one: Relation, other: Relation) -> Relation {
        if one == other || one.min(other) == 0 {
            return one.max(other);
        }
        let key = [one.min(other), one.max(other)];
        self.unions.get(&key).copied().unwrap_or_else(|| {
            let union = self.closure(key.map(|number| &self.relations[number][..]).concat());
            self.unions.insert(key, union);
            union
        })
    }

    /// The transitive closure. That of no pairs has the number 0.
    fn closure(&mut self, mut pairs: Vec<(State, State)>) -> Relation {
        pairs.sort_unstable();
        pairs.dedup();
        if let Some(known) = self.numbers.get(&pairs) {
            return *known;
        }
        let (mut all, mut todo) = (FxHashSet::default(), pairs.clone());
        while let Some((from, to)) = todo.pop() {
            if all.insert((from, to)) {
                todo.extend(after(&pairs, to).map(|further| (from, further)));
            }
        }
        let mut all: Vec<(State, State)> = all.into_iter().collect();
        all.sort_unstable();
        *self.numbers.entry(all).or_insert_with_key(|all| {
            self.relations.push(all.clone());
            self.relations.len() - 1
        })
    }
}
