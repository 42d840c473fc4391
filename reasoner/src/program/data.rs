//! Data properties: what constrains their values, and which negative ranges ask about them.

use std::borrow::Cow;
use std::sync::Arc;

use eland_datatype_index::{DataRange, Datatype, DatatypeIndex};
use eland_owl::model::{AxiomId, Term, Terms, mix};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::construct::Construct;
use super::hierarchy::{Hierarchy, Property};
use super::ranges::Ranges;
use super::rules::{Concept, Rule};
use super::shape::{Demand, Meaning, Shape};
use super::shelves::Shelves;
use crate::gap::Gap;

/// How many values of a property a range has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    AtLeast(u64),
    AtMost(u64),
    All,
}

/// What a rule says of a data property.
#[derive(Clone, Debug)]
pub struct Fact<'a> {
    pub property: Property,
    /// Values that have to exist are already narrowed by the ranges of the property.
    pub range: Cow<'a, DataRange>,
    pub quantity: Quantity,
    /// The class expression or the literal.
    pub source: Term,
    /// The fingerprint of a class expression.
    rank: Option<u64>,
}

impl Fact<'_> {
    /// A fact that no axiom states.
    pub fn supposed(property: Property, range: DataRange, quantity: Quantity) -> Fact<'static> {
        Fact { property, range: Cow::Owned(range), quantity, source: Term::LITERAL, rank: Some(0) }
    }

    pub fn borrowed(&self) -> Fact<'_> {
        Fact { range: Cow::Borrowed(&self.range), ..*self }
    }

    /// An order of facts that is the same in every run.
    pub fn rank(&self, terms: &Terms, data: &Data) -> u64 {
        let of_literal = || {
            [self.source, data.hierarchy.term(self.property)].map(|term| terms.fingerprint(term))
        };
        self.rank.unwrap_or_else(|| mix((of_literal(), self.count())))
    }

    /// How many values it demands, if any.
    pub fn count(&self) -> Option<u64> {
        if let Quantity::AtLeast(count) = self.quantity { Some(count) } else { None }
    }

    /// Whether it demands more values than its range has.
    pub fn is_impossible(&self) -> bool {
        self.count().is_some_and(|count| self.range.has_at_least(count) == Some(false))
    }
}

/// Intersects two ranges. One mostly holds the other, and then nothing is allocated.
pub fn narrow<'a>(range: &mut Cow<'a, DataRange>, other: Cow<'a, DataRange>) {
    if range.is_subset(&other) == Some(true) {
        return;
    }
    *range = match other.is_subset(range) {
        Some(true) => other,
        _ => Cow::Owned(DataRange::intersection([(**range).clone(), other.into_owned()])),
    };
}

/// What the property axioms say of one property, through those above it too.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub ranges: Vec<(AxiomId, Term)>,
    pub functional: Vec<(AxiomId, Property)>,
    /// Each disjointness axiom, and the place in it.
    pub disjoint: Vec<(AxiomId, usize)>,
}

#[derive(Clone)]
pub struct Data {
    pub hierarchy: Arc<Hierarchy>,
    pub ranges: Arc<Ranges>,
    /// For each listed property, with the intersection of its ranges.
    constraints: Arc<[(Constraints, Option<DataRange>)]>,
    /// Those of the positive restrictions, so that no context has to work them out.
    pub facts: Arc<FxHashMap<Term, Fact<'static>>>,
    pub shelves: Shelves,
    pub universals: DatatypeIndex<Property, Concept>,
    /// The properties of the negative universals.
    pub asked_universally: Vec<Property>,
    /// The properties of positive universals, maximum cardinalities, keys and SWRL rules.
    pub restricted: FxHashSet<Property>,
    /// The individuals with a literal that has to be looked up in their context. `None` stands for all.
    pub unanswered: Option<Arc<FixedBitSet>>,
}

impl Data {
    pub fn new(
        hierarchy: Hierarchy,
        ranges: Ranges,
        told: &FxHashMap<Property, Constraints>,
    ) -> Data {
        let inherit = |property: Property| {
            let mut all = Constraints::default();
            for above in hierarchy.supers(property).filter_map(|sup| told.get(&sup)) {
                all.ranges.extend(&above.ranges);
                all.functional.extend(&above.functional);
                all.disjoint.extend(&above.disjoint);
            }
            let bottom = hierarchy.is_sub(property, Property::BOTTOM).then(DataRange::empty);
            let parts: Vec<DataRange> =
                all.ranges.iter().map(|(_, range)| ranges.get(*range)).chain(bottom).collect();
            (all, (!parts.is_empty()).then(|| DataRange::intersection(parts)))
        };
        Data {
            constraints: hierarchy.listed().map(inherit).collect(),
            hierarchy: Arc::new(hierarchy),
            ranges: Arc::new(ranges),
            facts: Arc::default(),
            shelves: Shelves::default(),
            universals: DatatypeIndex::from_iter([]),
            asked_universally: Vec::new(),
            restricted: FxHashSet::default(),
            unanswered: None,
        }
    }

    pub fn constraints(&self, property: Property) -> &Constraints {
        static NONE: Constraints =
            Constraints { ranges: Vec::new(), functional: Vec::new(), disjoint: Vec::new() };
        self.constraints.get(property.index()).map_or(&NONE, |(constraints, _)| constraints)
    }

    pub fn told_range(&self, property: Property) -> Option<&DataRange> {
        self.constraints.get(property.index())?.1.as_ref()
    }

    /// The values that the property's ranges allow.
    pub fn allowed(&self, property: Property) -> DataRange {
        self.told_range(property).cloned().unwrap_or_else(|| Datatype::Literal.into())
    }

    /// Whether a value of the property can depend on anything else in its context.
    pub fn is_entangled(&self, property: Property) -> bool {
        let constraints = self.constraints(property);
        !constraints.functional.is_empty()
            || !constraints.disjoint.is_empty()
            || self.hierarchy.supers(property).any(|sup| self.restricted.contains(&sup))
    }

    /// Whether the values of some context can contradict each other.
    pub fn can_clash(&self) -> bool {
        !self.restricted.is_empty()
            || self.hierarchy.listed().any(|property| self.is_entangled(property))
    }

    /// Whether a value of the property that exists can have any consequence.
    pub fn matters(&self, property: Property) -> bool {
        self.is_asked(property) || self.is_entangled(property)
    }

    /// Whether an individual's rules say all that follows from its literals without a guard.
    pub fn is_answered(&self, individual: Concept) -> bool {
        let is_known =
            |all: &FixedBitSet| individual.index() < all.len() && !all[individual.index()];
        self.unanswered.as_deref().is_some_and(is_known)
    }

    /// Whether some negative range asks about its values.
    pub fn is_asked(&self, property: Property) -> bool {
        self.hierarchy.supers(property).any(|sup| self.shelves.is_asked(sup))
    }

    /// The property of a rule's fact.
    pub fn property_of(&self, terms: &Terms, rule: Rule) -> Option<Property> {
        match rule {
            Rule::Value(property, _) | Rule::NoValue(property, _) => Some(property),
            _ => Some(self.fact(terms, rule)?.property),
        }
    }

    pub fn fact(&self, terms: &Terms, rule: Rule) -> Option<Fact<'_>> {
        let known = match rule {
            Rule::Restricts(term) | Rule::Limits(term) => self.facts.get(&term),
            _ => None,
        };
        known.map(Fact::borrowed).or_else(|| self.read(terms, rule, &mut Vec::new()))
    }

    /// Works a fact out, and notes what is wrong with its range.
    pub fn read(&self, terms: &Terms, rule: Rule, gaps: &mut Vec<Gap>) -> Option<Fact<'static>> {
        let (property, range, demand, source) = match rule {
            Rule::Value(property, literal) => (property, literal, Demand::AtLeast(1), literal),
            Rule::NoValue(property, literal) => (property, literal, Demand::Never, literal),
            Rule::Restricts(term) => {
                let Shape::Data(shape) = Meaning::of(terms, term).shape else { return None };
                (self.hierarchy.property(shape.property), shape.range, shape.demand, term)
            }
            Rule::Limits(source) => {
                let Construct::AtMost(limit) = Construct::of(terms, source)? else { return None };
                return Some(Fact {
                    property: self.hierarchy.property(limit.property),
                    range: Cow::Owned(self.ranges.checked(limit.filler, gaps)),
                    quantity: Quantity::AtMost(limit.count.into()),
                    source,
                    rank: Some(terms.fingerprint(source)),
                });
            }
            _ => return None,
        };
        let range = self.ranges.checked(range, gaps);
        let (range, quantity) = match demand {
            Demand::AtLeast(count) => (self.narrowed(property, range), Quantity::AtLeast(count)),
            Demand::Only => (range, Quantity::All),
            Demand::Never => (range.complement(), Quantity::All),
        };
        let rank = matches!(rule, Rule::Restricts(_)).then(|| terms.fingerprint(source));
        Some(Fact { property, range: Cow::Owned(range), quantity, source, rank })
    }

    fn narrowed(&self, property: Property, range: DataRange) -> DataRange {
        let Some(told) = self.told_range(property) else { return range };
        let mut range = Cow::Owned(range);
        narrow(&mut range, Cow::Borrowed(told));
        range.into_owned()
    }
}
