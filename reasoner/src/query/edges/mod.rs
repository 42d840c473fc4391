//! Every entailed `C ⊑ ∃p.D` with a named D, one subject at a time. No edge is kept for the next.

mod cases;
mod links;
mod moves;
mod scratch;
mod sets;
mod turns;
mod walk;

use std::sync::{Arc, Mutex};

use dashmap::DashMap;
use eland_owl::model::{Name, Term, Terms};
use eland_owl::monitor::Cancellation;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::classification::Knowledge;
use crate::dl::Unfolding;
use crate::gap::Gap;
use crate::program::{Concept, Flags, Property};
use crate::taxonomy::{Taxonomy, sort_by_iri};
use cases::Settled;
use links::Vertex;
pub use moves::Row;
use moves::{Moves, State};
use scratch::Scratch;
use turns::Turns;

pub struct Existentials<'a> {
    knowledge: &'a Knowledge,
    pub taxonomy: &'a Taxonomy,
    roles: Vec<Property>,
    unfolding: Option<Unfolding<'a>>,
    vertices: Vec<Vertex>,
    moves: Moves,
    turns: Turns,
    /// Whether a path can jump anywhere, by a property that relates everything.
    can_jump: bool,
    /// By a disjunction's vertex, a state and a nesting, the rows that all cases give from there.
    shared: DashMap<(u32, State, u8), Arc<[Row]>, FxBuildHasher>,
    settled: Settled,
    idle: Mutex<Vec<Scratch>>,
    /// The subjects that may lack an edge, beyond those that may lack a class.
    pub uncertain: Vec<Term>,
}

/// The object properties of the signature, sorted by IRI.
pub fn all_properties(knowledge: &Knowledge) -> Vec<Term> {
    let terms = &knowledge.program.terms;
    let all = knowledge.program.entities(Flags::PROPERTY);
    let is_wanted =
        |term: &Term| *term >= Term::FIRST && terms.name(*term) == Some(Name::ObjectProperty);
    sort_by_iri(terms, all.filter(is_wanted).collect())
}

impl<'a> Existentials<'a> {
    /// `subjects` are the classes and individuals that will be asked for.
    pub fn new(
        knowledge: &'a Knowledge,
        taxonomy: &'a Taxonomy,
        properties: &[Term],
        subjects: &[Term],
        stop: &Cancellation,
    ) -> Self {
        let all = &knowledge.program.roles;
        let roles: Vec<Property> =
            properties.iter().map(|property| all.property(*property)).collect();
        let unfolding = knowledge.unfolding(stop);
        let vertices = links::vertices(&knowledge.scenario(), taxonomy, unfolding);
        let linked: FxHashSet<Property> =
            vertices.iter().flat_map(|vertex| &vertex.links).map(|link| link.role).collect();
        let moves = Moves::new(all, &roles, linked.into_iter());
        let can_jump = moves.labels().any(|label| all.is_universal(label));
        let mut existentials = Existentials {
            knowledge,
            taxonomy,
            roles,
            turns: unfolding.map(|_| Turns::new(&moves, &vertices)).unwrap_or_default(),
            can_jump,
            unfolding,
            vertices,
            moves,
            shared: DashMap::default(),
            settled: Settled::default(),
            idle: Mutex::default(),
            uncertain: Vec::new(),
        };
        let open =
            unfolding.map(|unfolding| existentials.open(unfolding, subjects)).unwrap_or_default();
        if !open.is_empty() {
            let (classes, size) = (&taxonomy.classes, existentials.vertices.len());
            existentials.settled = cases::settle(knowledge, classes, properties, &open, size, stop);
            let (program, open) =
                (&knowledge.program, open.iter().filter(|_| !existentials.settled.gaps.is_empty()));
            existentials.uncertain.extend(open.flat_map(|concept| program.names(*concept)));
        }
        existentials
    }

    pub fn terms(&self) -> &'a Terms {
        &self.knowledge.program.terms
    }

    pub fn gaps(&self) -> &[Gap] {
        &self.settled.gaps
    }

    /// The subjects of which a walk may not find all edges.
    fn open(&self, unfolding: Unfolding<'_>, subjects: &[Term]) -> Vec<Concept> {
        let has_hidden_paths = unfolding.hidden_roles().any(|role| {
            let mut supers = self.knowledge.program.roles.hierarchy.supers(role);
            supers.any(|sup| self.moves.reads(sup))
        });
        let is_open = |subject: &Concept| {
            let node = self.knowledge.saturation.slot(*subject);
            self.can_jump
                || unfolding.is_flawed(node)
                || has_hidden_paths && unfolding.reaches_individual(node)
        };
        let program = &self.knowledge.program;
        let leader = |name: &Term| {
            program.concept(*name).filter(|concept| program.term(*concept) == Some(*name))
        };
        subjects.iter().filter_map(leader).filter(is_open).collect()
    }
}
