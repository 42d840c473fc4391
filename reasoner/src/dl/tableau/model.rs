//! The part of a model that a search spells out, with a trail by which each change can be undone.

use eland_owl::model::mix;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::dependencies::DependencySet;
use crate::program::{Concept, Property};

/// Numbered in the order of their making, so a parent comes before its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element(pub u32);

/// One thing that is known or supposed of an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Literal {
    Has(Concept),
    Lacks(Concept),
    /// The concept is the filler that the element stands for, so its existentials need successors.
    Demands(Concept),
    /// The element has a data value in a range, given by its place in `Search::supposed_values`.
    HasValue(u32),
    LacksValue(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub role: Property,
    pub to: Element,
    pub dependencies: DependencySet,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fate {
    #[default]
    Live,
    Merged(Element, DependencySet),
    /// It hung from an element that was merged.
    Pruned,
}

/// Whether an element needs successors of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Standing {
    #[default]
    Active,
    /// A copy of the tree under this earlier element takes its place.
    Blocked(Element),
    /// It lies under a blocked element.
    Hidden,
}

#[derive(Default)]
pub struct Entry {
    pub label: IndexMap<Literal, DependencySet, FxBuildHasher>,
    /// A hash of the label as a set.
    pub signature: u64,
    /// A number that no other label of any element has had.
    pub version: u64,
    /// Each edge is stored at both of its ends.
    edges: Vec<Edge>,
    /// `None` for a root: an element of which the model has no copies, such as an individual.
    pub parent: Option<Element>,
    pub fate: Fate,
    /// What its existence rests on.
    pub origin: DependencySet,
    /// Elements that share one of these differ.
    pub tokens: Vec<(u32, DependencySet)>,
    /// Whether a rule may apply to it.
    pub is_dirty: bool,

    // These are not undone: each is either found again before it counts, or safe to leave set.
    pub standing: Standing,
    /// Whether its parent has met one of its demands.
    pub leans: bool,
    pub has_denials: bool,
    /// An earlier element that started from the same core.
    pub twin: Option<Element>,
    /// The versions of another label and of this one, when they were last found equal.
    pub equalled: [u64; 2],
    /// The last wave that added to the label, and the label's length before it.
    pub wave: (u64, usize),
}

/// Something that an element would not take over: its twin's label, or what a known successor sends.
pub type Refusal = (Element, Option<(Property, Concept, usize)>);

enum Change {
    Created,
    Label(Element, usize),
    Edge(Element, Property, Element),
    Token(Element),
    Fate(Element),
    Parent(Element, Element),
    Dirty(Element),
    Individual(Concept),
    Refused(Refusal),
    Broadcast,
}

#[derive(Default)]
pub struct Model {
    entries: Vec<Entry>,
    edges: FxHashSet<(Element, Property, Element)>,
    individuals: FxHashMap<Concept, Element>,
    refusals: FxHashSet<Refusal>,
    /// What holds of every element, by way of the top property.
    pub everywhere: IndexMap<Concept, DependencySet, FxBuildHasher>,
    trail: Vec<Change>,
    versions: u64,
}

impl std::ops::Index<Element> for Model {
    type Output = Entry;

    fn index(&self, element: Element) -> &Entry {
        &self.entries[element.0 as usize]
    }
}

impl std::ops::IndexMut<Element> for Model {
    fn index_mut(&mut self, element: Element) -> &mut Entry {
        &mut self.entries[element.0 as usize]
    }
}

impl Entry {
    pub fn has(&self, concept: Concept) -> bool {
        self.label.contains_key(&Literal::Has(concept))
    }

    pub fn dependencies(&self, concept: Concept) -> Option<DependencySet> {
        self.label.get(&Literal::Has(concept)).copied()
    }

    pub fn denial(&self, concept: Concept) -> Option<DependencySet> {
        self.has_denials.then(|| self.label.get(&Literal::Lacks(concept)).copied()).flatten()
    }

    /// The concepts from this place in the label on.
    pub fn facts_from(&self, start: usize) -> impl Iterator<Item = (Concept, DependencySet)> {
        self.label[start..].iter().filter_map(|(literal, dependencies)| match literal {
            Literal::Has(concept) => Some((*concept, *dependencies)),
            _ => None,
        })
    }

    pub fn concepts(&self) -> impl Iterator<Item = Concept> {
        self.facts_from(0).map(|(concept, _)| concept)
    }

    pub fn is_within(&self, other: &Entry) -> bool {
        self.label.len() <= other.label.len()
            && self.label.keys().all(|literal| other.label.contains_key(literal))
    }
}

impl Model {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_live(&self, element: Element) -> bool {
        self.entries.get(element.0 as usize).is_some_and(|entry| entry.fate == Fate::Live)
    }

    pub fn live(&self) -> impl Iterator<Item = Element> {
        (0..self.len() as u32).map(Element).filter(|element| self.is_live(*element))
    }

    pub fn is_root(&self, element: Element) -> bool {
        self[element].parent.is_none()
    }

    /// The edges to live elements.
    pub fn edges(&self, element: Element) -> impl Iterator<Item = Edge> {
        self[element].edges.iter().copied().filter(|edge| self.is_live(edge.to))
    }

    pub fn has_edge(&self, from: Element, role: Property, to: Element) -> bool {
        self.edges.contains(&(from, role, to))
    }

    /// The element, and those that it has been merged into one after another, with the dependency set of
    /// each merge.
    pub fn merges(&self, element: Element) -> impl Iterator<Item = (Element, DependencySet)> {
        std::iter::successors(Some((element, DependencySet::SURE)), |(element, _)| {
            match self[*element].fate {
                Fate::Merged(next, dependencies) => Some((next, dependencies)),
                _ => None,
            }
        })
    }

    pub fn representative(&self, element: Element) -> Element {
        self.merges(element).last().map_or(element, |(last, _)| last)
    }

    pub fn individual(&self, nominal: Concept) -> Option<Element> {
        self.individuals.get(&nominal).copied()
    }

    pub fn individuals(&self) -> impl ExactSizeIterator<Item = (Concept, Element)> {
        self.individuals.iter().map(|(nominal, element)| (*nominal, *element))
    }

    pub fn has_refused(&self, refusal: Refusal) -> bool {
        self.refusals.contains(&refusal)
    }

    pub fn create(&mut self, parent: Option<Element>, origin: DependencySet) -> Element {
        debug_assert!(parent.is_none_or(|parent| self.is_live(parent)));
        self.entries.push(Entry { parent, origin, is_dirty: true, ..Entry::default() });
        self.trail.push(Change::Created);
        Element(self.entries.len() as u32 - 1)
    }

    pub fn name(&mut self, element: Element, nominal: Concept) {
        self.individuals.insert(nominal, element);
        self.trail.push(Change::Individual(nominal));
    }

    fn revise(&mut self, element: Element) -> &mut Entry {
        self.versions += 1;
        self[element].version = self.versions;
        &mut self[element]
    }

    /// Takes in that the label has grown from this length.
    pub fn note_growth(&mut self, element: Element, from: usize) {
        let entry = self.revise(element);
        entry.signature = entry.signature.wrapping_add(signature(entry, from));
        self.trail.push(Change::Label(element, from));
        self.set_dirty(element, true);
    }

    /// Returns whether the edge is new.
    pub fn add_edge(
        &mut self,
        from: Element,
        role: Property,
        to: Element,
        dependencies: DependencySet,
    ) -> bool {
        let is_new = !self.has_edge(from, role, to);
        debug_assert!(
            is_new != self.has_edge(to, role.inverse(), from),
            "an edge has both of its ends"
        );
        for (from, role, to) in [(from, role, to), (to, role.inverse(), from)] {
            if self.edges.insert((from, role, to)) {
                self[from].edges.push(Edge { role, to, dependencies });
                self.trail.push(Change::Edge(from, role, to));
                self.set_dirty(from, true);
            }
        }
        is_new
    }

    pub fn add_token(&mut self, element: Element, token: u32, dependencies: DependencySet) {
        self[element].tokens.push((token, dependencies));
        self.trail.push(Change::Token(element));
    }

    /// Ends the life of an element, which its neighbours may have relied on.
    pub fn retire(&mut self, element: Element, fate: Fate) {
        for neighbour in self.edges(element).map(|edge| edge.to).collect::<Vec<Element>>() {
            self.set_dirty(neighbour, true);
        }
        self[element].fate = fate;
        self.trail.push(Change::Fate(element));
    }

    pub fn make_root(&mut self, element: Element) {
        if let Some(parent) = self[element].parent.take() {
            self.trail.push(Change::Parent(element, parent));
            self.set_dirty(element, true);
        }
    }

    pub fn set_dirty(&mut self, element: Element, is_dirty: bool) {
        if std::mem::replace(&mut self[element].is_dirty, is_dirty) != is_dirty {
            self.trail.push(Change::Dirty(element));
        }
    }

    pub fn refuse(&mut self, refusal: Refusal) {
        if self.refusals.insert(refusal) {
            self.trail.push(Change::Refused(refusal));
        }
    }

    pub fn broadcast(&mut self, concept: Concept, dependencies: DependencySet) {
        self.everywhere.insert(concept, dependencies);
        self.trail.push(Change::Broadcast);
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for change in self.trail.split_off(mark).into_iter().rev() {
            match change {
                Change::Created => _ = self.entries.pop(),
                Change::Label(element, from) => {
                    let entry = self.revise(element);
                    entry.signature = entry.signature.wrapping_sub(signature(entry, from));
                    entry.label.truncate(from);
                }
                Change::Edge(from, role, to) => {
                    self.edges.remove(&(from, role, to));
                    let last = self[from].edges.pop();
                    debug_assert!(last.is_some_and(|edge| (edge.role, edge.to) == (role, to)));
                }
                Change::Token(element) => _ = self[element].tokens.pop(),
                Change::Fate(element) => self[element].fate = Fate::Live,
                Change::Parent(element, parent) => self[element].parent = Some(parent),
                Change::Dirty(element) => self[element].is_dirty ^= true,
                Change::Individual(nominal) => _ = self.individuals.remove(&nominal),
                Change::Refused(refusal) => _ = self.refusals.remove(&refusal),
                Change::Broadcast => _ = self.everywhere.pop(),
            }
        }
    }
}

fn signature(entry: &Entry, from: usize) -> u64 {
    entry.label[from..].keys().fold(0, |sum, literal| sum.wrapping_add(mix(literal)))
}
