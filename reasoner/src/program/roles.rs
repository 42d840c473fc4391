//! Object properties: their hierarchy, ranges and chains.

use std::borrow::Cow;
use std::sync::Arc;

use eland_owl::model::{AxiomId, Term, Terms, deeper, uninverted};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{Automaton, Draft};
use super::hierarchy::{Hierarchy, Property};

/// `links[0] ∘ … ∘ links[n] ⊑ head`
#[derive(Debug)]
pub struct Chain {
    pub axiom: AxiomId,
    pub links: Vec<Property>,
    pub head: Property,
    /// No automaton covers it, so saturation composes its links one by one.
    pub composed: bool,
    /// It says of the inverses what its axiom says of the properties.
    pub is_mirror: bool,
}

impl Chain {
    /// Whether saturation has to compose its links.
    pub fn needs_links(&self) -> bool {
        self.composed && !self.is_mirror
    }
}

/// A place in a list of disjoint properties.
#[derive(Clone, Copy, Debug)]
pub struct DisjointRoles {
    pub axiom: AxiomId,
    pub is_mirror: bool,
    pub place: usize,
}

/// The properties that one leads to in a graph, itself included.
pub fn reachable(start: Property, successors: &[Vec<Property>]) -> FxHashSet<Property> {
    let (mut seen, mut todo) = (FxHashSet::default(), vec![start]);
    while let Some(role) = todo.pop() {
        if seen.insert(role) {
            todo.extend(&successors[role.index()]);
        }
    }
    seen
}

pub struct Roles {
    terms: Arc<Terms>,
    pub hierarchy: Hierarchy,
    pub chains: Vec<Chain>,
    /// The ranges of each property and of those above it, sorted.
    ranges: Vec<Vec<Term>>,
    /// For each property that a chain implies.
    automata: FxHashMap<Property, Automaton>,
    /// For each label, the properties whose automata have it.
    readers: FxHashMap<Property, Vec<Property>>,
    /// The properties that can relate elements between which there is no path.
    pathless: Vec<Property>,
    /// Whether saturation has to compose the links of some chain.
    pub has_composed_chains: bool,
    /// The properties that a chain can derive without their range being derived too.
    loose: FixedBitSet,
    /// The places of each property, and of those above it, in lists of disjoint ones.
    disjointness: FxHashMap<Property, Vec<DisjointRoles>>,
}

impl Roles {
    pub fn new(
        terms: Arc<Terms>,
        hierarchy: Hierarchy,
        mut chains: Vec<Chain>,
        told_ranges: &[(Property, Term)],
        told_disjointness: &FxHashMap<Property, Vec<DisjointRoles>>,
    ) -> Roles {
        chains.retain(|chain| chain.head != Property::TOP);
        let mut roles = Roles {
            terms,
            chains,
            ranges: inherited_ranges(&hierarchy, told_ranges),
            disjointness: inherited_disjointness(&hierarchy, told_disjointness),
            hierarchy,
            automata: FxHashMap::default(),
            readers: FxHashMap::default(),
            pathless: Vec::new(),
            has_composed_chains: false,
            loose: FixedBitSet::new(),
        };
        let loose = roles.chains.iter().filter(|chain| roles.missing_range(chain).is_some());
        let loose = loose.flat_map(|chain| roles.hierarchy.supers(chain.head));
        roles.loose = loose.map(Property::index).collect();
        roles.compose_cyclic_chains();
        roles.build_automata();
        roles.note_readers();
        roles.has_composed_chains = roles.chains.iter().any(Chain::needs_links);
        roles
    }

    fn build_automata(&mut self) {
        let mut below: FxHashMap<Property, Vec<usize>> = FxHashMap::default();
        let mut implied = Vec::new();
        for (at, chain) in self.chains.iter().enumerate() {
            for role in self.hierarchy.supers(chain.head) {
                below.entry(role).or_default().push(at);
                implied.push(role);
            }
        }
        for role in implied {
            self.unfold(role, &below);
        }
    }

    fn note_readers(&mut self) {
        for role in self.implied().collect::<Vec<Property>>() {
            if self.is_pathless(role) {
                self.pathless.push(role);
            }
            for (_, label, _) in self.automaton(role).into_owned().edges {
                self.readers.entry(label).or_default().push(role);
            }
        }
    }

    /// The properties that can hold without a link of their own.
    pub fn implied(&self) -> impl Iterator<Item = Property> {
        self.hierarchy.listed().filter(|role| !self.is_simple(*role) || self.is_universal(*role))
    }

    /// Those of them that can lead anywhere from an element that has links by these properties.
    pub fn implied_from(&self, links: impl Iterator<Item = Property>) -> FxHashSet<Property> {
        let labels = links.flat_map(|link| self.hierarchy.supers(link));
        let readers = labels.filter_map(|label| self.readers.get(&label)).flatten();
        readers.chain(&self.pathless).copied().collect()
    }

    /// Whether the property relates everything, or a chain implies it by way of one that does.
    pub fn is_pathless(&self, role: Property) -> bool {
        self.automaton(role).edges.iter().any(|(_, label, _)| self.is_universal(*label))
    }

    /// Without mirrors, an inverse counts as an unrelated property.
    pub fn property(&self, role: Term) -> Property {
        match uninverted(&self.terms, role) {
            (named, true) if self.hierarchy.is_mirrored => self.hierarchy.property(named).inverse(),
            _ => self.hierarchy.property(role),
        }
    }

    /// The property, and its inverse if there is one.
    pub fn both_ways(&self, role: Property) -> impl Iterator<Item = Property> + use<> {
        let has_inverse = self.hierarchy.is_mirrored && role.inverse() != role;
        std::iter::once(role).chain(has_inverse.then(|| role.inverse()))
    }

    pub fn disjointness(&self, role: Property) -> &[DisjointRoles] {
        self.disjointness.get(&role).map_or(&[], Vec::as_slice)
    }

    /// Whether no pair can have both properties, which may be the same.
    pub fn are_disjoint(&self, a: Property, b: Property) -> bool {
        let excludes = |disjointness: &DisjointRoles, other: &DisjointRoles| {
            (disjointness.axiom, disjointness.is_mirror) == (other.axiom, other.is_mirror)
                && disjointness.place != other.place
        };
        self.disjointness(a).iter().any(|disjointness| {
            self.disjointness(b).iter().any(|other| excludes(disjointness, other))
        })
    }

    pub fn ranges(&self, role: Property) -> &[Term] {
        self.ranges.get(role.index()).map_or(&[], Vec::as_slice)
    }

    /// A range of the chain's head that its last link lacks, which OWL 2 EL forbids.
    pub fn missing_range(&self, chain: &Chain) -> Option<Term> {
        let last = self.ranges(*chain.links.last()?);
        self.ranges(chain.head).iter().find(|range| !last.contains(range)).copied()
    }

    pub fn has_range_over_chain(&self) -> bool {
        self.chains.iter().any(|chain| !chain.is_mirror && self.missing_range(chain).is_some())
    }

    pub fn is_loose(&self, role: Property) -> bool {
        self.loose.contains(role.index())
    }

    pub fn is_simple(&self, role: Property) -> bool {
        !self.automata.contains_key(&role)
    }

    /// Whether the property relates everything to everything.
    pub fn is_universal(&self, role: Property) -> bool {
        self.hierarchy.is_sub(Property::TOP, role)
    }

    pub fn automaton(&self, role: Property) -> Cow<'_, Automaton> {
        self.automata.get(&role).map_or_else(|| Cow::Owned(Automaton::simple(role)), Cow::Borrowed)
    }

    fn is_equivalent(&self, a: Property, b: Property) -> bool {
        self.hierarchy.is_sub(a, b) && self.hierarchy.is_sub(b, a)
    }

    /// The links of a chain without the recursion that an automaton can take, and the states of the
    /// draft that they connect.
    fn unrecursed<'c>(&self, chain: &'c Chain) -> (usize, &'c [Property], usize) {
        let is_head = |link: &Property| self.is_equivalent(*link, chain.head);
        match chain.links.as_slice() {
            [first, last] if is_head(first) && is_head(last) => (Draft::END, &[], Draft::START),
            [first, rest @ ..] if is_head(first) => (Draft::START, rest, Draft::START),
            [rest @ .., last] if is_head(last) => (Draft::END, rest, Draft::END),
            links => (Draft::START, links, Draft::END),
        }
    }

    /// Marks the chains that, recursion at their ends aside, depend on their own head.
    fn compose_cyclic_chains(&mut self) {
        let mut feeds: Vec<Vec<Property>> =
            self.hierarchy.listed().map(|role| self.hierarchy.parents(role).to_vec()).collect();
        for chain in &self.chains {
            chain.links.iter().for_each(|link| feeds[link.index()].push(chain.head));
        }
        for at in 0..self.chains.len() {
            let fed = reachable(self.chains[at].head, &feeds);
            self.chains[at].composed =
                self.unrecursed(&self.chains[at]).1.iter().any(|link| fed.contains(link));
        }
    }

    /// Builds the automaton of a property, after those of the properties that it depends on.
    /// `chains` has, for each property, the numbers of the chains whose head is under it.
    fn unfold(&mut self, role: Property, chains: &FxHashMap<Property, Vec<usize>>) {
        let Some(below) = chains.get(&role).filter(|_| !self.automata.contains_key(&role)) else {
            return;
        };
        let mut ways: Vec<(usize, Vec<Property>, usize)> = Vec::new();
        for chain in below.iter().map(|at| &self.chains[*at]).filter(|chain| !chain.composed) {
            let (from, links, to) = self.unrecursed(chain);
            let is_head = self.is_equivalent(chain.head, role);
            ways.push(if is_head {
                (from, links.to_vec(), to)
            } else {
                (Draft::START, vec![chain.head], Draft::END)
            });
        }
        ways.sort_unstable();
        ways.dedup();
        let mut draft = Draft::new(role);
        for (from, links, to) in ways {
            links.iter().for_each(|link| deeper(|| self.unfold(*link, chains)));
            let parts: Vec<Automaton> =
                links.iter().map(|link| self.automaton(*link).into_owned()).collect();
            draft.connect(from, &parts, to);
        }
        let automaton = draft.finish(role, &self.hierarchy).unwrap_or_else(|| {
            below.iter().for_each(|at| self.chains[*at].composed = true);
            Automaton::simple(role)
        });
        self.automata.insert(role, automaton);
    }
}

/// For each listed property, or for none if no property has a range.
fn inherited_ranges(hierarchy: &Hierarchy, told: &[(Property, Term)]) -> Vec<Vec<Term>> {
    let mut ranges_of: Vec<Vec<Term>> = vec![Vec::new(); hierarchy.len()];
    for (role, range) in told.iter().filter(|(_, range)| *range != Term::THING) {
        ranges_of[role.index()].push(*range);
    }
    let inherited = |role: Property| {
        let mut ranges: Vec<Term> =
            hierarchy.supers(role).flat_map(|sup| ranges_of[sup.index()].iter().copied()).collect();
        ranges.sort_unstable();
        ranges.dedup();
        ranges
    };
    hierarchy.listed().filter(|_| !told.is_empty()).map(inherited).collect()
}

fn inherited_disjointness(
    hierarchy: &Hierarchy,
    told: &FxHashMap<Property, Vec<DisjointRoles>>,
) -> FxHashMap<Property, Vec<DisjointRoles>> {
    let inherited = |role: Property| {
        let above = hierarchy.supers(role).filter_map(|sup| told.get(&sup));
        let all: Vec<DisjointRoles> = above.flatten().copied().collect();
        (!all.is_empty()).then_some((role, all))
    };
    hierarchy.listed().filter(|_| !told.is_empty()).filter_map(inherited).collect()
}
