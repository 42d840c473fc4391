//! Models as finite graphs.
//!
//! A model is what its graph unfolds into. A *root* is one element. Any other vertex has a copy for
//! each link to it from each element, and one more if it is a *top*.

use std::collections::BTreeMap;

use eland_datatype_index::DataRange;
use eland_owl::model::{Term, Terms, uninverted};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::program::Concept;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Role {
    pub name: Term,
    pub is_inverse: bool,
}

impl Role {
    pub const TOP: Role = Role { name: Term::TOP_OBJECT, is_inverse: false };
    pub const BOTTOM: Role = Role { name: Term::BOTTOM_OBJECT, is_inverse: false };

    pub fn of(terms: &Terms, role: Term) -> Role {
        let (name, is_inverse) = uninverted(terms, role);
        let named = Role { name, is_inverse: false };
        if is_inverse { named.inverse() } else { named }
    }

    pub fn inverse(self) -> Role {
        Role { is_inverse: !self.is_inverse && self.name >= Term::FIRST, ..self }
    }
}

pub type Roles = SmallVec<[Role; 2]>;

/// `count` neighbours, each by all of `roles`.
#[derive(Clone, Debug)]
pub struct Link<T = usize> {
    pub roles: Roles,
    pub count: u64,
    pub target: T,
}

/// `count` distinct values in a range, each of all the properties.
#[derive(Clone, Debug)]
pub struct Values {
    pub properties: Vec<Term>,
    pub range: DataRange,
    pub count: u64,
}

#[derive(Clone, Debug)]
pub struct Vertex<T = usize> {
    /// The named classes that it is in, and the individuals that it is, sorted.
    pub names: Vec<Concept>,
    /// The model that it was made for. Other models may link to it, but a root does not see them.
    pub model: usize,
    pub is_root: bool,
    pub is_top: bool,
    pub loops: Vec<Role>,
    pub links: Vec<Link<T>>,
    /// `None` if probes have chosen them.
    pub values: Option<Vec<Values>>,
}

/// The count of the copies that link to a root, which may be any number.
pub const UNBOUNDED: u64 = u64::MAX;

/// The vertices, with each edge seen from both ends.
pub struct Structure {
    pub vertices: Vec<Vertex>,
    /// The neighbours that all copies of a vertex have, but for its parent. Each root comes once.
    pub neighbours: Vec<Vec<Link>>,
    /// The parents that a copy may have, each with the properties that lead there.
    pub parents: Vec<Vec<Link>>,
    /// The vertices that have each name.
    pub named: FxHashMap<Concept, Vec<usize>>,
    pub by_model: FxHashMap<usize, Vec<usize>>,
}

impl Structure {
    pub fn new(vertices: Vec<Vertex>) -> Structure {
        let mut neighbours: Vec<Vec<Link>> = vec![Vec::new(); vertices.len()];
        let mut parents = neighbours.clone();
        let mut to_roots: BTreeMap<(usize, usize), Roles> = BTreeMap::new();
        let (mut named, mut by_model): (FxHashMap<_, Vec<_>>, FxHashMap<_, Vec<_>>) =
            <_>::default();
        for (source, vertex) in vertices.iter().enumerate() {
            vertex.names.iter().for_each(|name| named.entry(*name).or_default().push(source));
            by_model.entry(vertex.model).or_default().push(source);
            for role in vertex.loops.iter().filter(|_| vertex.is_root) {
                to_roots.entry((source, source)).or_default().extend([*role, role.inverse()]);
            }
            for link @ Link { roles, target, .. } in &vertex.links {
                let back: Roles = roles.iter().map(|role| role.inverse()).collect();
                if !vertices[*target].is_root {
                    neighbours[source].push(link.clone());
                    parents[*target].push(Link { roles: back, count: 1, target: source });
                    continue;
                }
                to_roots.entry((source, *target)).or_default().extend_from_slice(roles);
                if vertices[*target].model == vertex.model {
                    to_roots.entry((*target, source)).or_default().extend(back);
                }
            }
            if !vertex.is_root && !vertex.loops.is_empty() {
                let roles = vertex.loops.iter().flat_map(|role| [*role, role.inverse()]).collect();
                neighbours[source].push(Link { roles, count: 1, target: source });
            }
        }
        for ((source, target), roles) in to_roots {
            let count = if vertices[target].is_root { 1 } else { UNBOUNDED };
            neighbours[source].push(Link { roles, count, target });
        }
        neighbours.iter_mut().for_each(|links| links.sort_by_key(|link| link.target));
        Structure { vertices, neighbours, parents, named, by_model }
    }

    pub fn all(&self) -> std::ops::Range<usize> {
        0..self.vertices.len()
    }

    /// The properties from a vertex to a root, its parent's link aside.
    pub fn roles_to_root(&self, source: usize, root: usize) -> &[Role] {
        let links = &self.neighbours[source];
        let place = links.binary_search_by_key(&root, |link| link.target);
        place.ok().filter(|_| self.vertices[root].is_root).map_or(&[], |at| &links[at].roles)
    }

    /// All that relate some copy of the vertex to one other element, or to itself.
    pub fn pairs(&self, vertex: usize) -> impl Iterator<Item = Roles> {
        let to_parent = move |parent: &Link| {
            parent.roles.iter().chain(self.roles_to_root(vertex, parent.target)).copied().collect()
        };
        let others = self.neighbours[vertex].iter().map(|link| link.roles.clone());
        others.chain(self.parents[vertex].iter().map(to_parent))
    }

    /// For each vertex, whether its tree has one of these.
    pub fn above(&self, mut todo: Vec<usize>) -> Vec<bool> {
        let mut is_above = vec![false; self.vertices.len()];
        while let Some(vertex) = todo.pop() {
            if !std::mem::replace(&mut is_above[vertex], true) {
                todo.extend(self.parents[vertex].iter().map(|link| link.target));
                let linking = self.neighbours[vertex].iter().map(|link| link.target);
                todo.extend(linking.filter(|other| !self.roles_to_root(*other, vertex).is_empty()));
            }
        }
        is_above
    }
}
