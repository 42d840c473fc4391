//! The data values of one context, each narrowed by all that the context says of it.

use eland_datatype_index::{Conjunction, DataRange, Value, Variable};
use eland_owl::model::Term;
use rustc_hash::FxHashMap;

use super::rulebook::Rulebook;
use crate::index::{Concept, Data, Fact, Property};

/// The most values that are handed to the checker together.
const MAX_VARIABLES: u64 = 1000;

/// `count` distinct values in `range`, each a value of all of `properties`.
#[derive(Clone, Debug)]
pub struct Slot {
    pub properties: Vec<Property>,
    pub range: DataRange,
    pub count: u64,
    /// The concepts that demand it, each with its class expression or literal.
    pub sources: Vec<(Concept, Term)>,
}

impl Slot {
    /// The properties that the value belongs to, through the hierarchy too.
    pub fn supers(&self, data: &Data) -> Vec<Property> {
        let mut supers: Vec<Property> =
            self.properties.iter().flat_map(|own| data.hierarchy.supers(*own)).collect();
        supers.sort_unstable();
        supers.dedup();
        supers
    }

    pub fn is_under(&self, data: &Data, property: Property) -> bool {
        self.properties.iter().any(|own| data.hierarchy.is_sub(*own, property))
    }

    fn functional<'a>(&'a self, data: &'a Data) -> impl Iterator<Item = Property> {
        self.properties
            .iter()
            .flat_map(|own| &data.constraints(*own).functional)
            .map(|(_, property)| *property)
    }

    pub fn has_disjoint_property(&self, data: &Data) -> bool {
        self.properties.iter().any(|own| !data.constraints(*own).disjoint.is_empty())
    }

    /// Whether the two must have different values.
    pub fn excludes(&self, data: &Data, other: &Slot) -> bool {
        let places = |slot: &Slot| {
            slot.properties
                .iter()
                .flat_map(|own| &data.constraints(*own).disjoint)
                .collect::<Vec<_>>()
        };
        let theirs = places(other);
        places(self)
            .iter()
            .any(|(axiom, place)| theirs.iter().any(|own| own.0 == *axiom && own.1 != *place))
    }
}

#[derive(Debug)]
pub struct Values {
    pub slots: Vec<Slot>,
    pub universals: Vec<Fact>,
}

impl Values {
    pub fn of(book: Rulebook<'_>, subsumers: &[Concept]) -> Values {
        Values::from_facts(book, book.facts(subsumers))
    }

    /// Each fact comes with the concept that states it.
    pub fn from_facts(
        book: Rulebook<'_>,
        facts: impl IntoIterator<Item = (Concept, Fact)>,
    ) -> Values {
        let data = &book.index.data;
        let mut values = Values { slots: Vec::new(), universals: Vec::new() };
        for (concept, fact) in facts {
            let Some(count) = fact.count else {
                values.universals.push(fact);
                continue;
            };
            let range = data.narrow(fact.property, fact.range);
            let shared = book.extension.shared_values.contains(&concept).then_some(concept);
            values.add(
                data,
                Slot {
                    properties: vec![fact.property],
                    range,
                    count,
                    sources: vec![(concept, fact.source)],
                },
                shared,
            );
        }
        for universal in &values.universals {
            for slot in
                values.slots.iter_mut().filter(|slot| slot.is_under(data, universal.property))
            {
                slot.range = DataRange::intersection([slot.range.clone(), universal.range.clone()]);
            }
        }
        values.separate(data);
        values
    }

    /// Values that share a functional property are one value, as are those of one `shared` concept.
    fn add(&mut self, data: &Data, mut slot: Slot, shared: Option<Concept>) {
        let functional: Vec<Property> = slot.functional(data).collect();
        if !functional.is_empty() || shared.is_some() {
            if slot.count > 1 {
                slot.range = DataRange::empty();
            }
            let is_same = |other: &mut Slot| {
                other.functional(data).any(|own| functional.contains(&own))
                    || other.sources.iter().any(|(own, _)| Some(*own) == shared)
            };
            for same in self.slots.extract_if(.., is_same) {
                slot.range = DataRange::intersection([same.range, slot.range]);
                slot.properties.extend(same.properties);
                slot.sources.extend(same.sources);
            }
            slot.properties.sort_unstable();
            slot.properties.dedup();
        }
        self.slots.push(slot);
    }

    /// Takes each value that is fixed away from the slots that must differ from it.
    fn separate(&mut self, data: &Data) {
        let mut open: Vec<usize> = (0..self.slots.len())
            .filter(|at| self.slots[*at].has_disjoint_property(data))
            .collect();
        let mut fixed: FxHashMap<Value, Vec<usize>> = FxHashMap::default();
        loop {
            let mut found: Vec<(usize, Value)> = Vec::new();
            open.retain(|at| {
                self.slots[*at].range.single_value().map(|value| found.push((*at, value))).is_none()
            });
            if found.is_empty() {
                return;
            }
            for (at, value) in found {
                let others = DataRange::from(value.clone()).complement();
                let equal = fixed.entry(value).or_default();
                equal.push(at);
                for &other in open.iter().chain(equal.iter()) {
                    if self.slots[at].excludes(data, &self.slots[other]) {
                        self.slots[other].range = DataRange::intersection([
                            self.slots[other].range.clone(),
                            others.clone(),
                        ]);
                    }
                }
            }
        }
    }

    /// Whether every slot can take its values from `choices` of it, keeping disjoint properties
    /// apart. Fixed values have been separated already.
    pub fn can_differ(&self, data: &Data, choices: impl Fn(&Slot) -> DataRange) -> Option<bool> {
        let is_open = |slot: &&Slot| {
            slot.has_disjoint_property(data) && slot.range.has_at_least(2) != Some(false)
        };
        let open: Vec<&Slot> = self.slots.iter().filter(is_open).collect();
        if open.iter().any(|slot| slot.excludes(data, slot)) {
            return Some(false);
        }
        let total = open.iter().fold(0u64, |total, slot| total.saturating_add(slot.count));
        let mut conjunction = Conjunction::default();
        let mut variables: Vec<(Variable, &Slot)> = Vec::new();
        for &slot in &open {
            let range = choices(slot);
            let alone = !open.iter().any(|other| slot.excludes(data, other));
            if range.has_at_least(if alone { slot.count } else { total }) == Some(true) {
                continue;
            }
            if slot.count.saturating_add(variables.len() as u64) > MAX_VARIABLES {
                return None;
            }
            for _ in 0..slot.count {
                let variable = conjunction.variable([range.clone()]);
                let rivals = variables
                    .iter()
                    .filter(|(_, other)| std::ptr::eq(*other, slot) || slot.excludes(data, other));
                rivals.for_each(|(rival, _)| conjunction.differ(variable, *rival));
                variables.push((variable, slot));
            }
        }
        conjunction.is_satisfiable()
    }

    /// What the property's values are known to lie in.
    pub fn allowed(&self, data: &Data, property: Property) -> DataRange {
        let is_super = data.hierarchy.is_super_of(property);
        let universals = self
            .universals
            .iter()
            .filter(|fact| is_super(fact.property))
            .map(|fact| fact.range.clone());
        let only_values = self
            .slots
            .iter()
            .filter(|slot| slot.functional(data).any(&is_super))
            .map(|slot| slot.range.clone());
        DataRange::intersection(universals.chain(only_values).chain([data.allowed(property)]))
    }

    pub fn conclude(&self, data: &Data, mut conclude: impl FnMut(Concept)) {
        let too_few =
            self.slots.iter().any(|slot| slot.range.has_at_least(slot.count) == Some(false));
        if too_few || self.can_differ(data, |slot| slot.range.clone()) == Some(false) {
            return conclude(Concept::NOTHING);
        }
        for slot in &self.slots {
            for property in slot.properties.iter().filter(|property| data.is_observed(**property)) {
                let answers = data.answers(*property, &slot.range);
                for found in answers.iter().filter(|found| found.count <= slot.count) {
                    conclude(found.concept);
                }
            }
        }
        for property in &data.asked_universally {
            data.universals
                .containing(property, &self.allowed(data, *property))
                .found
                .into_iter()
                .copied()
                .for_each(&mut conclude);
        }
    }
}
