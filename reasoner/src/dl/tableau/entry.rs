//! What a search knows of one element.

use std::sync::Arc;

use eland_owl::model::mix;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::dependencies::DependencySet;
use crate::dl::duties::{Demand, Duties};
use crate::dl::horn::Node;
use crate::dl::theory::Theory;
use crate::program::{Concept, Property};

/// Numbered in the order of their making, so a parent comes before its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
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

impl Literal {
    /// Whether it matters to neighbours. An element that takes a blocker's place needs no others.
    pub fn is_shown(&self) -> bool {
        matches!(self, Literal::Has(_) | Literal::Demands(_))
    }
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

#[derive(Clone, Default)]
pub struct Entry {
    pub label: IndexMap<Literal, DependencySet, FxBuildHasher>,
    /// A hash of the literals that it shows, as a set.
    pub signature: u64,
    /// A number that no other label of any element has had.
    pub version: u64,
    /// Each edge is stored at both of its ends.
    pub edges: Vec<Edge>,
    /// Those that it has in the base, which a copy shares.
    pub base_edges: Option<Arc<[Edge]>>,
    /// `None` for a root: an element of which the model has no copies, such as an individual.
    pub parent: Option<Element>,
    pub fate: Fate,
    /// What its existence rests on.
    pub origin: DependencySet,
    /// The node that it started as, all of whose concepts it has.
    pub node: Option<Node>,
    /// Elements that share one of these differ.
    pub tokens: Vec<(u32, DependencySet)>,
    /// The length of the label whose loops and links to individuals it has.
    pub linked: usize,
    /// Whether a rule may apply to it.
    pub is_dirty: bool,

    // These are not undone: each is either found again before it counts, or safe to leave set.
    pub standing: Standing,
    pub plan: Option<Box<Plan>>,
    /// Whether its parent has met one of its demands.
    pub leans: bool,
    pub has_denials: bool,
    /// A hash of the property and the core that it was made for, and an earlier element that has the same.
    pub start: u64,
    pub twin: Option<Element>,
    /// The versions of another label and of this one, when they were last found equal.
    pub equalled: [u64; 2],
    /// The last wave that added to the label, and the label's length before it.
    pub wave: (u64, usize),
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

    pub fn degree(&self) -> usize {
        self.edges.len() + self.base_edges.as_ref().map_or(0, |edges| edges.len())
    }

    pub fn shown(&self) -> impl Iterator<Item = Literal> {
        self.label.keys().copied().filter(Literal::is_shown)
    }

    pub fn is_within(&self, other: &Entry) -> bool {
        self.shown().all(|literal| other.label.contains_key(&literal))
    }

    /// What the literals from this place on add to the signature.
    pub fn signature_from(&self, start: usize) -> u64 {
        let shown = self.label[start..].keys().filter(|literal| literal.is_shown());
        shown.fold(0, |sum, literal| sum.wrapping_add(mix(literal)))
    }
}

/// What the label asks for.
#[derive(Clone, Default)]
pub struct Plan {
    /// How much of the label it has taken in.
    pub noted: usize,
    pub duties: Duties,
    /// How much it had taken in when a demand or a loop last came.
    pub demanding: usize,
    /// For those demands that have been asked about since the last sender came.
    pub successors: Vec<Successor>,
}

/// What a new successor for a demand would start with.
#[derive(Clone)]
pub struct Successor {
    pub demand: Demand,
    pub core: Arc<[Concept]>,
    pub node: Option<Node>,
    /// Whether the element is known to have all that the node sends back.
    pub is_heard: bool,
}

impl Plan {
    /// Forgets the links to individuals, which a base has for good, and what a question may change.
    pub fn settle(&mut self, theory: Theory<'_>) {
        self.duties.forget_individuals(theory);
        self.successors.clear();
    }

    pub fn note_heard(&mut self, heard: &[Successor]) {
        for successor in self.successors.iter_mut().filter(|successor| !successor.is_heard) {
            successor.is_heard = heard.iter().any(|other| other.demand == successor.demand);
        }
    }
}
