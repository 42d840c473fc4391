//! Every entailed `C ⊑ ∃p.D` with a named D, one subject at a time.
//!
//! A walk from the subject's vertex runs the automata of all properties at once. Where a path ends,
//! the subject has an edge to each class of that vertex. Nothing is kept from one walk to the next.

mod cases;
mod links;
mod moves;
mod turns;

use eland_owl::model::{Gap, Name, Term, Terms};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::beyond::Unfolding;
use crate::classification::Knowledge;
use crate::index::{Concept, Flags, Property};
use crate::taxonomy::{Node, Taxonomy, sort_by_iri};
use cases::Settled;
use links::Vertex;
use moves::{Moves, State, after};
use turns::Turns;

/// The place of a property, and a class.
pub type Row = (u32, Node);

pub struct Existentials<'a> {
    knowledge: &'a Knowledge,
    pub taxonomy: &'a Taxonomy,
    roles: Vec<Property>,
    vertices: Vec<Vertex>,
    moves: Moves,
    turns: Turns,
    /// Whether a path can jump anywhere, by a property that relates everything.
    can_jump: bool,
    settled: Settled,
    /// The subjects that may lack an edge, beyond those that may lack a class.
    pub uncertain: Vec<Term>,
}

/// One thread's scratch space.
#[derive(Default)]
pub struct Walk {
    seen: FxHashSet<(u32, State)>,
    todo: Vec<(u32, State)>,
    ends: Vec<Row>,
    reached: FixedBitSet,
    rows: Vec<Row>,
}

/// The object properties of the signature, sorted by IRI.
pub fn all_properties(knowledge: &Knowledge) -> Vec<Term> {
    let terms = &knowledge.index.terms;
    let all = knowledge.index.with_flag(Flags::PROPERTY).map(Concept::term);
    let is_wanted =
        |own: &Term| *own >= Term::FIRST && terms.name(*own) == Some(Name::ObjectProperty);
    sort_by_iri(terms, all.filter(is_wanted).collect())
}

impl<'a> Existentials<'a> {
    /// `subjects` are the classes and individuals that will be asked for.
    pub fn new(
        knowledge: &'a Knowledge,
        taxonomy: &'a Taxonomy,
        properties: &[Term],
        subjects: &[Term],
    ) -> Self {
        let all = &knowledge.index.roles;
        let roles: Vec<Property> = properties.iter().map(|own| all.property(*own)).collect();
        let unfolding = knowledge.unfolding();
        let vertices = links::vertices(&knowledge.scenario(), taxonomy, unfolding);
        let linked: FxHashSet<Property> =
            vertices.iter().flat_map(|vertex| &vertex.links).map(|link| link.role).collect();
        let moves = Moves::new(all, &roles, linked.into_iter());
        let can_jump = moves.labels().any(|label| all.is_universal(label));
        let mut own = Existentials {
            knowledge,
            taxonomy,
            roles,
            turns: unfolding.map(|_| Turns::new(&moves, &vertices)).unwrap_or_default(),
            can_jump,
            vertices,
            moves,
            settled: Settled::default(),
            uncertain: Vec::new(),
        };
        let open = unfolding.map(|unfolding| own.open(unfolding, subjects)).unwrap_or_default();
        if !open.is_empty() {
            let (classes, size) = (&taxonomy.classes, own.vertices.len());
            own.settled = cases::settle(knowledge, classes, properties, &open, size);
            own.uncertain
                .extend(open.iter().filter(|_| !own.settled.gaps.is_empty()).map(|own| own.term()));
        }
        own
    }

    pub fn terms(&self) -> &'a Terms {
        &self.knowledge.index.terms
    }

    pub fn gaps(&self) -> &[Gap] {
        &self.settled.gaps
    }

    /// The subjects of which a walk may not find all edges.
    fn open(&self, unfolding: Unfolding<'_>, subjects: &[Term]) -> Vec<Concept> {
        let has_hidden_paths = unfolding.hidden_roles().any(|role| {
            let mut supers = self.knowledge.index.roles.hierarchy.supers(role);
            supers.any(|sup| self.moves.reads(sup))
        });
        let is_open = |subject: &Concept| {
            let node = self.knowledge.saturation.slot(*subject);
            self.can_jump
                || unfolding.is_flawed(node)
                || has_hidden_paths && unfolding.reaches_individual(node)
        };
        subjects.iter().map(|subject| Concept::from(*subject)).filter(is_open).collect()
    }

    /// The edges of a satisfiable class or of an individual, grouped by property. owl:Thing is among
    /// their ends.
    pub fn of<'w>(&self, subject: Term, walk: &'w mut Walk) -> &'w [Row] {
        let subject = Concept::from(subject);
        walk.ends.clear();
        self.walk(subject, walk);
        if self.can_jump || self.knowledge.saturation.is_refined(subject) {
            self.suppose(subject, &mut walk.ends);
        }
        walk.ends.extend(self.settled.rows.get(&subject).into_iter().flatten());
        self.rise(walk);
        &walk.rows
    }

    fn walk(&self, subject: Concept, Walk { seen, todo, ends, .. }: &mut Walk) {
        // Clearing takes time by the capacity, which one long walk would leave large.
        if seen.capacity() > 8 * seen.len().max(64) {
            *seen = FxHashSet::default();
        }
        seen.clear();
        todo.push((self.knowledge.saturation.slot(subject) as u32, State::START));
        while let Some((at, state)) = todo.pop() {
            let vertex = &self.vertices[at as usize];
            if let Some(property) = self.moves.end(state) {
                ends.extend(vertex.classes.iter().map(|class| (property, *class)));
                continue;
            }
            let mut reach = |next: (u32, State)| todo.extend(seen.insert(next).then_some(next));
            self.turns.after(at, state).for_each(|state| reach((at, state)));
            for link in &vertex.links {
                after(self.moves.over(link.role), state).for_each(|own| reach((link.target, own)));
            }
        }
    }

    /// For a subject whose having a member changes other contexts.
    fn suppose(&self, subject: Concept, ends: &mut Vec<Row>) {
        let scenario = self.knowledge.saturation.suppose(&self.knowledge.index, subject);
        let hierarchy = &self.taxonomy.classes;
        for (role, place) in self.roles.iter().zip(0..) {
            for end in scenario.successors(&[subject], *role) {
                let named =
                    scenario.subsumers(end).iter().filter_map(|own| self.taxonomy.node(own.term()));
                let possible =
                    named.filter(|own| hierarchy.representative(*own) != hierarchy.bottom);
                ends.extend(possible.map(|class| (place, class)));
            }
        }
    }

    /// From the ends of paths to all classes above them.
    fn rise(&self, Walk { ends, reached, rows, .. }: &mut Walk) {
        let hierarchy = &self.taxonomy.classes;
        reached.grow(hierarchy.len());
        rows.clear();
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
    }
}
