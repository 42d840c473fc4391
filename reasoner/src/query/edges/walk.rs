//! A walk from the subject's vertex runs the automata of all properties at once. Where a path ends,
//! the subject has an edge to each class of that vertex.

use std::sync::{Arc, PoisonError};

use eland_owl::model::Term;
use rustc_hash::FxHashMap;

use super::Existentials;
use super::moves::{Row, State};
use super::scratch::Scratch;
use super::sets::Set;
use crate::limits::EDGE_NESTING;
use crate::program::Concept;

impl Existentials<'_> {
    /// Appends the edges of a satisfiable class or of an individual. owl:Thing is among their ends.
    pub fn of(&self, subject: Term, rows: &mut Vec<Row>) {
        let Some(subject) = self.knowledge.program.concept(subject) else { return };
        let saturation = &self.knowledge.saturation;
        self.with_scratch(|scratch| {
            self.walk(saturation.slot(subject) as u32, State::START, EDGE_NESTING, scratch);
            if self.can_jump || saturation.is_refined(subject) {
                self.suppose(subject, &mut scratch.ends);
            }
            scratch.ends.extend(self.settled.rows.get(&subject).into_iter().flatten());
            let (first, classes) = (rows.len(), &self.taxonomy.classes);
            self.rise(scratch, rows);
            for at in (first..rows.len()).take_while(|_| classes.has_followers()) {
                let (property, class) = rows[at];
                rows.extend(
                    classes.with_its_followers(class).skip(1).map(|filler| (property, filler)),
                );
            }
        });
    }

    fn with_scratch(&self, work: impl FnOnce(&mut Scratch)) {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = idle().pop().unwrap_or_default();
        scratch.sets.forget_if_large();
        scratch.arrivals.resize(self.vertices.len(), Set::EMPTY);
        scratch.is_queued.grow(self.vertices.len());
        work(&mut scratch);
        idle().push(scratch);
    }

    /// Finds where the paths from a vertex end, and by which properties.
    fn walk(&self, start: u32, state: State, nesting: u8, scratch: &mut Scratch) {
        let first = scratch.sets.of(vec![state]);
        self.arrive(start, first, scratch);
        while let Some(at) = scratch.queue.pop_front() {
            scratch.is_queued.remove(at as usize);
            let here = scratch.arrivals[at as usize];
            for link in &self.vertices[at as usize].links {
                let there = scratch.sets.step(&self.moves, here, link.role);
                self.arrive(link.target, there, scratch);
            }
        }
        let mut unions: FxHashMap<u32, Set> = FxHashMap::default();
        for at in scratch.visited.drain(..) {
            let (vertex, set) =
                (&self.vertices[at as usize], std::mem::take(&mut scratch.arrivals[at as usize]));
            for property in
                scratch.sets.members(set).iter().filter_map(|member| self.moves.end(*member))
            {
                scratch.ends.extend(vertex.classes.iter().map(|class| (property, *class)));
            }
            for union in vertex.unions.iter().filter(|_| nesting > 0) {
                let states = unions.entry(*union).or_default();
                *states = scratch.sets.union(*states, set);
            }
        }
        for (union, set) in unions {
            for state in
                scratch.sets.members(set).iter().filter(|member| self.moves.end(**member).is_none())
            {
                scratch.ends.extend_from_slice(&self.shared(union, *state, nesting - 1));
            }
        }
    }

    #[inline]
    fn arrive(&self, at: u32, set: Set, scratch: &mut Scratch) {
        let (before, set) =
            (scratch.arrivals[at as usize], scratch.sets.turn(&self.turns, set, at));
        let now = scratch.sets.union(before, set);
        if now != before {
            scratch.arrivals[at as usize] = now;
            scratch.visited.extend((before == Set::EMPTY).then_some(at));
            scratch.queue.extend((!scratch.is_queued.put(at as usize)).then_some(at));
        }
    }

    fn shared(&self, union: u32, state: State, nesting: u8) -> Arc<[Row]> {
        if let Some(known) = self.shared.get(&(union, state, nesting)) {
            return Arc::clone(&known);
        }
        let mut shared: Option<Vec<Row>> = None;
        for case in self.unfolding.iter().flat_map(|unfolding| unfolding.cases(union as usize)) {
            let mut rows = Vec::new();
            self.with_scratch(|scratch| {
                self.walk(case as u32, state, nesting, scratch);
                self.rise(scratch, &mut rows);
            });
            rows.sort_unstable();
            let shared = shared.get_or_insert_with(|| rows.clone());
            shared.retain(|row| rows.binary_search(row).is_ok());
            if shared.is_empty() {
                break;
            }
        }
        let shared: Arc<[Row]> = shared.unwrap_or_default().into();
        self.shared.insert((union, state, nesting), Arc::clone(&shared));
        shared
    }

    /// For a subject whose having a member changes other contexts.
    fn suppose(&self, subject: Concept, ends: &mut Vec<Row>) {
        let scenario = self.knowledge.saturation.suppose(&self.knowledge.program, subject);
        let hierarchy = &self.taxonomy.classes;
        for (role, place) in self.roles.iter().zip(0..) {
            for end in scenario.successors(&[subject], *role) {
                let named = scenario
                    .subsumers(end)
                    .iter()
                    .filter_map(|subsumer| self.taxonomy.node_of(*subsumer));
                let possible =
                    named.filter(|node| hierarchy.representative(*node) != hierarchy.bottom);
                ends.extend(possible.map(|class| (place, class)));
            }
        }
    }

    /// From the ends of paths to all classes above them.
    fn rise(&self, Scratch { ends, reached, .. }: &mut Scratch, rows: &mut Vec<Row>) {
        let hierarchy = &self.taxonomy.classes;
        reached.grow(hierarchy.len());
        ends.sort_unstable_by_key(|(property, _)| *property);
        for alike in ends.chunk_by(|one, other| one.0 == other.0) {
            let first = rows.len();
            for &(property, class) in alike {
                if !reached.contains(class.index()) {
                    let new =
                        hierarchy.supers(class).iter().filter(|sup| !reached.put(sup.index()));
                    rows.extend(new.map(|sup| (property, *sup)));
                }
            }
            rows[first..].iter().for_each(|(_, class)| reached.remove(class.index()));
        }
        ends.clear();
    }
}
