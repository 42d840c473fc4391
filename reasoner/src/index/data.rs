//! Data properties: what constrains their values, and which negative ranges ask about them.

use std::sync::Arc;

use dashmap::DashMap;
use eland_datatype_index::{DataRange, Datatype, DatatypeIndex};
use eland_owl::model::{AxiomId, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::hierarchy::{Hierarchy, Property};
use super::ranges::Ranges;
use super::rules::{Concept, Rule};
use super::shape::{Demand, Meaning, Shape};

/// A negative `≥ count property.range`.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    pub concept: Concept,
    pub count: u64,
}

/// What a rule says of a data property.
#[derive(Clone, Debug)]
pub struct Fact {
    pub property: Property,
    pub range: DataRange,
    /// How many values the range has at least, or `None` if it holds all values.
    pub count: Option<u64>,
    /// The class expression or the literal.
    pub source: Term,
}

/// What the property axioms say of one property, through those above it too.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub ranges: Vec<(AxiomId, Term)>,
    pub functional: Vec<(AxiomId, Property)>,
    /// Each disjointness axiom, and the place in it.
    pub disjoint: Vec<(AxiomId, usize)>,
}

type Answers = DashMap<(Property, DataRange), Arc<[Question]>, FxBuildHasher>;

fn no_answers() -> Arc<Answers> {
    Arc::new(DashMap::with_hasher_and_shard_amount(FxBuildHasher, 64))
}

#[derive(Clone)]
pub struct Data {
    pub hierarchy: Arc<Hierarchy>,
    pub ranges: Arc<Ranges>,
    /// For each listed property, with the intersection of its ranges.
    constraints: Arc<[(Constraints, Option<DataRange>)]>,
    pub existentials: DatatypeIndex<Property, Question>,
    pub universals: DatatypeIndex<Property, Concept>,
    /// The properties of the negative existentials.
    pub asked: FxHashSet<Property>,
    /// The properties of the negative universals.
    pub asked_universally: Vec<Property>,
    /// The properties of the positive universals.
    pub restricted: FxHashSet<Property>,
    answers: Arc<Answers>,
}

impl Data {
    pub fn new(
        hierarchy: Hierarchy,
        ranges: Ranges,
        told: &FxHashMap<Property, Constraints>,
    ) -> Data {
        let inherit = |property: Property| {
            let mut all = Constraints::default();
            for own in hierarchy.supers(property).filter_map(|sup| told.get(&sup)) {
                all.ranges.extend(&own.ranges);
                all.functional.extend(&own.functional);
                all.disjoint.extend(&own.disjoint);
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
            existentials: DatatypeIndex::from_iter([]),
            universals: DatatypeIndex::from_iter([]),
            asked: FxHashSet::default(),
            asked_universally: Vec::new(),
            restricted: FxHashSet::default(),
            answers: no_answers(),
        }
    }

    pub fn add_existentials(&mut self, ranges: Vec<(Property, DataRange, Question)>) {
        if !ranges.is_empty() {
            self.asked.extend(ranges.iter().map(|(property, ..)| *property));
            self.existentials.extend(ranges);
            self.answers = no_answers();
        }
    }

    pub fn constraints(&self, property: Property) -> &Constraints {
        static NONE: Constraints =
            Constraints { ranges: Vec::new(), functional: Vec::new(), disjoint: Vec::new() };
        self.constraints.get(property.index()).map_or(&NONE, |(constraints, _)| constraints)
    }

    fn told_range(&self, property: Property) -> Option<&DataRange> {
        self.constraints.get(property.index())?.1.as_ref()
    }

    /// The values that the property's ranges allow.
    pub fn allowed(&self, property: Property) -> DataRange {
        self.told_range(property).cloned().unwrap_or_else(|| Datatype::Literal.into())
    }

    pub fn narrow(&self, property: Property, range: DataRange) -> DataRange {
        match self.told_range(property) {
            Some(told) => DataRange::intersection([range, told.clone()]),
            None => range,
        }
    }

    /// Whether a value of the property can depend on anything else in its context.
    pub fn is_entangled(&self, property: Property) -> bool {
        let constraints = self.constraints(property);
        !constraints.functional.is_empty()
            || !constraints.disjoint.is_empty()
            || self.hierarchy.supers(property).any(|sup| self.restricted.contains(&sup))
    }

    /// Whether a value of the property can have any consequence by itself.
    pub fn is_observed(&self, property: Property) -> bool {
        self.told_range(property).is_some()
            || self.hierarchy.supers(property).any(|sup| self.asked.contains(&sup))
    }

    pub fn fact(&self, terms: &Terms, rule: Rule) -> Option<Fact> {
        let (property, range, demand, source) = match rule {
            Rule::Value(property, literal) => (property, literal, Demand::AtLeast(1), literal),
            Rule::NoValue(property, literal) => (property, literal, Demand::Never, literal),
            Rule::Restricts(term) => match Meaning::of(terms, term).shape {
                Shape::Data(own) => {
                    (self.hierarchy.property(own.property), own.range, own.demand, term)
                }
                _ => return None,
            },
            _ => return None,
        };
        let range = self.ranges.get(range);
        let (range, count) = match demand {
            Demand::AtLeast(count) => (range, Some(count)),
            Demand::Only => (range, None),
            Demand::Never => (range.complement(), None),
        };
        Some(Fact { property, range, count, source })
    }

    /// r₊ ⊆ r₋: the negative existentials that a value of `property` in `range` answers.
    pub fn look_up(
        &self,
        property: Property,
        range: &DataRange,
    ) -> impl Iterator<Item = &Question> {
        self.hierarchy
            .supers(property)
            .flat_map(|sup| self.existentials.containing(&sup, range).found)
    }

    /// `look_up`, done once for ranges that come about during saturation.
    pub fn answers(&self, property: Property, range: &DataRange) -> Arc<[Question]> {
        let key = (property, range.clone());
        let known = self.answers.get(&key).map(|known| Arc::clone(&known));
        known.unwrap_or_else(|| {
            let found = self.look_up(property, range).copied().collect();
            Arc::clone(&self.answers.entry(key).or_insert(found))
        })
    }
}
