//! The part of a model that a search spells out, with a trail by which each change can be undone.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::dependencies::DependencySet;
use super::entry::{Edge, Element, Entry, Fate, Standing};
use crate::program::{Concept, Property};

/// A shortcut that an element has tried, and that has clashed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Refusal {
    Twin(Element),
    /// What the cached tree in this place would send, for a demand by the property for the root.
    Tree(Element, Property, Concept, usize),
    /// The second element as its successor.
    Reuse(Element, Property, Element),
}

enum Change {
    Created,
    Label(Element, usize),
    Edge(Element, Property, Element),
    Linked(Element, usize),
    Token(Element),
    Fate(Element),
    Parent(Element, Element),
    Dirty(Element),
    Individual(Concept),
    Refused(Refusal),
    Broadcast,
}

#[derive(Default)]
pub struct Model<'a> {
    /// The elements from `first` on.
    entries: Vec<Entry>,
    first: u32,
    /// The model that has the earlier ones, and those of them that have changed since.
    base: Option<&'a Model<'a>>,
    changed: FxHashMap<Element, Entry>,
    /// Those of them that the rules have to look at again.
    reopened: BTreeSet<Element>,
    /// In a base, the children of each element and those that it blocks.
    dependents: Vec<Vec<Element>>,
    edges: FxHashSet<(Element, Property, Element)>,
    individuals: FxHashMap<Concept, Element>,
    refusals: FxHashSet<Refusal>,
    /// What holds of every element, by way of the top property.
    pub everywhere: IndexMap<Concept, DependencySet, FxBuildHasher>,
    /// The elements that something has lately happened to.
    pub stirred: BTreeSet<Element>,
    trail: Vec<Change>,
    versions: u64,
}

impl std::ops::Index<Element> for Model<'_> {
    type Output = Entry;

    #[inline]
    fn index(&self, element: Element) -> &Entry {
        match self.base.filter(|_| element.0 < self.first) {
            None => &self.entries[(element.0 - self.first) as usize],
            Some(base) => self.changed.get(&element).unwrap_or(&base.entries[element.0 as usize]),
        }
    }
}

impl std::ops::IndexMut<Element> for Model<'_> {
    #[inline]
    fn index_mut(&mut self, element: Element) -> &mut Entry {
        let Some(base) = self.base.filter(|_| element.0 < self.first) else {
            return &mut self.entries[(element.0 - self.first) as usize];
        };
        self.changed.entry(element).or_insert_with(|| {
            // Blocking compares labels, and those of parents.
            let near = &base.dependents[element.0 as usize];
            let further = near.iter().flat_map(|other| &base.dependents[other.0 as usize]);
            self.reopened.extend(near.iter().chain(further).chain([&element]));
            base.entries[element.0 as usize].clone()
        })
    }
}

impl<'a> Model<'a> {
    pub fn numbering_from(first: u32) -> Self {
        Model { first, versions: u64::from(first) << 32, ..Model::default() }
    }

    pub fn extend(&mut self, base: &'a Model<'a>) {
        self.base = Some(base);
    }

    /// Makes all that rests on any choice rest on that of the base.
    pub fn into_base(self) -> Model<'static> {
        let Model { mut entries, edges, individuals, .. } = self;
        let mut dependents = vec![Vec::new(); entries.len()];
        for (entry, element) in entries.iter_mut().zip((0..).map(Element)) {
            let merge =
                if let Fate::Merged(_, merge) = &mut entry.fate { Some(merge) } else { None };
            let all = (entry.label.values_mut().chain(merge).chain([&mut entry.origin]))
                .chain(entry.edges.iter_mut().map(|edge| &mut edge.dependencies))
                .chain(entry.tokens.iter_mut().map(|(_, dependencies)| dependencies));
            all.filter(|set| !set.is_sure()).for_each(|set| *set = DependencySet::BASE);
            entry.base_edges = Some(std::mem::take(&mut entry.edges).into());
            (entry.twin, entry.wave) = (None, (0, 0));
            let blocker = if let Standing::Blocked(by) = entry.standing { Some(by) } else { None };
            for other in
                entry.parent.into_iter().chain(blocker).filter(|_| entry.fate == Fate::Live)
            {
                dependents[other.0 as usize].push(element);
            }
        }
        Model { entries, edges, individuals, dependents, ..Model::default() }
    }

    /// How many elements it has beyond those of its base.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The place of an element among those.
    pub fn local(&self, element: Element) -> Option<usize> {
        element.0.checked_sub(self.first).map(|place| place as usize)
    }

    /// The element that would have this place.
    pub fn at(&self, place: usize) -> Element {
        Element(self.first + place as u32)
    }

    /// The first element from this one on that the rules have to look at.
    pub fn next_open(&self, from: Element) -> Option<Element> {
        let local = Element(from.0.max(self.first));
        let reopened = (from < local).then(|| self.reopened.range(from..).next()).flatten();
        reopened.copied().or(Some(local).filter(|local| *local < self.at(self.len())))
    }

    pub fn is_live(&self, element: Element) -> bool {
        element < self.at(self.len()) && self[element].fate == Fate::Live
    }

    /// The live elements that are not of the base, or have been reopened.
    pub fn open(&self) -> impl Iterator<Item = Element> {
        let all = self.reopened.iter().copied().chain((0..self.len()).map(|place| self.at(place)));
        all.filter(|element| self.is_live(*element))
    }

    pub fn live(&self) -> impl Iterator<Item = Element> {
        let of_base = (0..self.base.map_or(0, Model::len) as u32).map(Element);
        let all = of_base.chain((0..self.len()).map(|place| self.at(place)));
        all.filter(|element| self.is_live(*element))
    }

    pub fn is_root(&self, element: Element) -> bool {
        self[element].parent.is_none()
    }

    /// The edges to live elements.
    pub fn edges(&self, element: Element) -> impl Iterator<Item = Edge> {
        let Entry { edges, base_edges, .. } = &self[element];
        base_edges
            .as_deref()
            .unwrap_or_default()
            .iter()
            .chain(edges)
            .copied()
            .filter(|edge| self.is_live(edge.to))
    }

    pub fn has_edge(&self, from: Element, role: Property, to: Element) -> bool {
        let of_base = self.base.filter(|_| from.max(to).0 < self.first);
        [Some(self), of_base].iter().flatten().any(|model| model.edges.contains(&(from, role, to)))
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
        self.individuals.get(&nominal).or_else(|| self.base?.individuals.get(&nominal)).copied()
    }

    pub fn has_individuals(&self) -> bool {
        self.base.is_some() || !self.individuals.is_empty()
    }

    /// Those that are not of the base.
    pub fn individuals(&self) -> impl Iterator<Item = (Concept, Element)> {
        self.individuals.iter().map(|(nominal, element)| (*nominal, *element))
    }

    pub fn has_refused(&self, refusal: Refusal) -> bool {
        self.refusals.contains(&refusal)
    }

    pub fn create(&mut self, parent: Option<Element>, origin: DependencySet) -> Element {
        debug_assert!(parent.is_none_or(|parent| self.is_live(parent)));
        self.entries.push(Entry { parent, origin, is_dirty: true, ..Entry::default() });
        self.trail.push(Change::Created);
        self.at(self.len() - 1)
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
        entry.signature = entry.signature.wrapping_add(entry.signature_from(from));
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
            if is_new && self.edges.insert((from, role, to)) {
                self[from].edges.push(Edge { role, to, dependencies });
                self.trail.push(Change::Edge(from, role, to));
                self.set_dirty(from, true);
            }
        }
        is_new
    }

    pub fn note_linked(&mut self, element: Element, length: usize) {
        let before = std::mem::replace(&mut self[element].linked, length);
        self.trail.push(Change::Linked(element, before));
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
        if is_dirty && self.has_individuals() {
            self.stirred.insert(element);
        }
        if self[element].is_dirty != is_dirty {
            self[element].is_dirty = is_dirty;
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
                    entry.signature = entry.signature.wrapping_sub(entry.signature_from(from));
                    entry.label.truncate(from);
                    if entry.plan.take_if(|plan| plan.noted > from).is_some() {
                        let of_base = self.base.filter(|_| element.0 < self.first);
                        self[element].plan = of_base.and_then(|base| base[element].plan.clone());
                    }
                }
                Change::Edge(from, role, to) => {
                    self.edges.remove(&(from, role, to));
                    let last = self[from].edges.pop();
                    debug_assert!(last.is_some_and(|edge| (edge.role, edge.to) == (role, to)));
                }
                Change::Linked(element, before) => self[element].linked = before,
                Change::Token(element) => _ = self[element].tokens.pop(),
                Change::Fate(element) => self[element].fate = Fate::Live,
                Change::Parent(element, parent) => self[element].parent = Some(parent),
                Change::Dirty(element) => self[element].is_dirty ^= true,
                Change::Individual(nominal) => _ = self.individuals.remove(&nominal),
                Change::Refused(refusal) => _ = self.refusals.remove(&refusal),
                Change::Broadcast => _ = self.everywhere.pop(),
            }
        }
        let _ = self.stirred.split_off(&self.at(self.len()));
    }
}
