//! The axioms as rules, filed under the concepts that trigger them. Nothing here derives anything.
//!
//! One `compiler` serves `whole` ontologies, edits in `growth`, and each `question`.

mod aliases;
mod automaton;
mod compiler;
mod construct;
mod data;
mod features;
mod growth;
mod hierarchy;
mod layer;
mod literals;
mod numbering;
mod question;
mod ranges;
mod roles;
mod rulebook;
mod rules;
mod schema;
mod shape;
mod shelves;
mod table;
mod values;
mod walk;
mod whole;

use std::sync::{Arc, OnceLock};

use eland_datatype_index::ValueIndex;
use eland_owl::model::{Term, Terms};
use rustc_hash::FxHashSet;

pub use automaton::Automaton;
pub use compiler::Logic;
pub use construct::{Cardinality, Construct, complement, implicit, inverse, stand_ins};
pub use data::{Data, Fact, Quantity, narrow};
pub use growth::Growth;
pub use hierarchy::Property;
pub use layer::Layer;
pub use numbering::Numbering;
pub use question::Question;
pub use roles::{Chain, Roles, reachable};
pub use rulebook::Rulebook;
pub use rules::{Concept, Flags, Join, Key, Propagation, Rule, Swrl};
pub use shape::{Demand, Meaning, Polarity, Restriction, Shape, data_existential};
pub use shelves::{Negative, Shelf};
pub use table::Table;
pub use walk::{Direction, Place, Walk};
pub use whole::Options;

use crate::gap::Gap;
use compiler::{Batch, Compiler, PropertyOrder, Symbols};
use layer::Source;
use rules::Visits;

/// A clone shares the tables.
#[derive(Clone)]
pub struct Program {
    pub terms: Arc<Terms>,
    pub layer: Layer,
    pub roles: Arc<Roles>,
    /// The concepts of `Roles::ranges`, for each listed property.
    ranges: Arc<[Vec<Concept>]>,
    pub data: Data,
    demands: Demands,
    order: PropertyOrder,
    /// The negative `∃r.Self`.
    pub loops: Vec<(Property, Concept)>,
    pub keys: Vec<Key>,
    pub swrl: Vec<Swrl>,
    /// Whether it has rules that the EL calculus does not apply in full.
    pub is_beyond: bool,
    /// Whether a conclusion can depend on which classes are inhabited, or on more than one context
    /// and its successors.
    pub is_global: bool,
    /// The properties of the propagations.
    heard: Arc<FxHashSet<Property>>,
    /// Whether some rule may give owl:Nothing.
    pub can_clash: bool,
    /// Whether some data range or literal may not be exact.
    pub has_unknown_values: bool,
    /// Whether no rule is to give owl:Nothing.
    pub is_tolerant: bool,
    pub gaps: Arc<[Gap]>,
    pub logical_axioms: usize,
}

/// The concepts that demand values, by those values.
#[derive(Clone, Default)]
struct Demands {
    /// Built when a new range first asks for them.
    original: Arc<OnceLock<ValueIndex<Property, Concept>>>,
    added: ValueIndex<Property, Concept>,
}

impl Program {
    pub fn logic(&self) -> Logic {
        if self.roles.hierarchy.is_mirrored { Logic::Full } else { Logic::El }
    }

    fn compiler<'s, 'a>(&'a self, symbols: Symbols<'s, 'a>) -> Compiler<'s, 'a> {
        let (terms, roles, data) = (&*self.terms, &*self.roles, &self.data);
        Compiler { terms, roles, data, logic: self.logic(), symbols, batch: Batch::default() }
    }

    /// That of the ontology that was compiled at once.
    pub fn numbering(&self) -> &Numbering {
        &self.layer.tables().numbering
    }

    pub fn len(&self) -> usize {
        self.layer.len()
    }

    /// Whether the concept has any of the flags.
    #[inline]
    pub fn is(&self, concept: Concept, flags: Flags) -> bool {
        self.layer.flags(concept).intersects(flags)
    }

    #[inline]
    pub fn rules(&self, concept: Concept) -> &[Rule] {
        self.layer.rules(concept)
    }

    pub fn with_flag(&self, flag: Flags) -> impl Iterator<Item = Concept> {
        self.layer.with_flag(flag)
    }

    pub fn any_has(&self, flag: Flags) -> bool {
        self.with_flag(flag).next().is_some()
    }

    /// `None` unless a logical axiom or a declaration has a use for the term.
    pub fn concept(&self, term: Term) -> Option<Concept> {
        self.layer.concept(&self.terms, term)
    }

    pub fn term(&self, concept: Concept) -> Option<Term> {
        self.layer.term(concept)
    }

    /// Its term, and the other IRIs that have the concept.
    pub fn names(&self, concept: Concept) -> impl Iterator<Item = Term> {
        let followers = |leader: Term| self.numbering().aliases.followers(leader).iter().copied();
        self.term(concept)
            .into_iter()
            .flat_map(move |leader| [leader].into_iter().chain(followers(leader)))
    }

    /// All classes, all named individuals or all properties.
    pub fn entities(&self, flag: Flags) -> impl Iterator<Item = Term> {
        self.with_flag(flag).flat_map(|concept| self.names(concept))
    }

    /// Whether the compiler has made the concept up, so that no term stands for it.
    pub fn is_helper(&self, concept: Concept) -> bool {
        matches!(self.layer.source(concept), Some(Source::Helper))
    }

    /// The ranges of a property, and of those above it.
    pub fn ranges(&self, role: Property) -> &[Concept] {
        self.ranges.get(role.index()).map_or(&[], Vec::as_slice)
    }

    /// Whether any context can come to depend on that of an individual, a class or an expression.
    pub fn leads_to(&self, root: Concept) -> bool {
        self.is_beyond || self.layer.visits(root).contains(Visits::POSITIVE)
    }

    /// Whether a link by this property can bring any conclusion back.
    pub fn is_observed(&self, role: Property) -> bool {
        self.is_global || self.can_clash || self.is_heard(role)
    }

    /// Whether it can bring back any other than owl:Nothing.
    pub fn is_heard(&self, role: Property) -> bool {
        self.roles.hierarchy.supers(role).any(|sup| self.heard.contains(&sup))
    }
}
