//! The data values of one element, each narrowed by all that its concepts say of it.

use std::borrow::Cow;

use eland_datatype_index::{Conjunction, DataRange, Value, ValueIndex};
use eland_owl::model::Term;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::limits::MAX_DISTINCT_VALUES;
use crate::program::{Concept, Data, Fact, Property, Quantity, Rulebook, narrow};

/// More fixed values than this are indexed before open slots are compared with them.
const FEW: usize = 32;

/// `count` distinct values in `range`, each a value of all of `properties`.
#[derive(Clone, Debug)]
pub struct Slot<'a> {
    pub properties: SmallVec<[Property; 2]>,
    pub range: Cow<'a, DataRange>,
    pub count: u64,
    /// The concepts that demand it, each with its class expression or literal.
    pub sources: SmallVec<[(Concept, Term); 2]>,
}

impl Slot<'_> {
    pub fn into_owned(self) -> Slot<'static> {
        Slot { range: Cow::Owned(self.range.into_owned()), ..self }
    }

    /// The properties that the value belongs to, through the hierarchy too. One may come twice.
    pub fn supers(&self, data: &Data) -> impl Iterator<Item = Property> {
        self.properties.iter().flat_map(|property| data.hierarchy.supers(*property))
    }

    pub fn is_under(&self, data: &Data, property: Property) -> bool {
        self.properties.iter().any(|sub| data.hierarchy.is_sub(*sub, property))
    }

    /// Whether the range may have several values.
    pub fn is_open(&self) -> bool {
        self.range.has_at_least(2) != Some(false)
    }

    /// Whether the range is known to have too few.
    pub fn is_empty(&self) -> bool {
        self.range.has_at_least(self.count) == Some(false)
    }

    fn functional(&self, data: &Data) -> impl Iterator<Item = Property> {
        let axioms = self.properties.iter().flat_map(|sub| &data.constraints(*sub).functional);
        axioms.map(|(_, property)| *property)
    }

    pub fn has_disjoint_property(&self, data: &Data) -> bool {
        self.properties.iter().any(|property| !data.constraints(*property).disjoint.is_empty())
    }

    /// Whether disjoint properties give the two different values.
    pub fn excludes(&self, data: &Data, other: &Slot<'_>) -> bool {
        let places = |property: &Property| &data.constraints(*property).disjoint;
        self.properties.iter().flat_map(places).any(|(axiom, place)| {
            other.properties.iter().flat_map(places).any(|at| at.0 == *axiom && at.1 != *place)
        })
    }

    /// Whether a value of this slot serves the other too.
    fn serves(&self, data: &Data, other: &Slot<'_>) -> bool {
        other.properties.iter().all(|property| self.is_under(data, *property))
            && self.range.is_subset(&other.range) == Some(true)
    }
}

/// All that the concepts of one element say of its data.
#[derive(Debug, Default)]
pub struct Values<'a> {
    pub slots: Vec<Slot<'a>>,
    pub universals: Vec<Fact<'a>>,
    /// The maximum cardinalities.
    pub limits: Vec<Fact<'a>>,
}

impl<'a> Values<'a> {
    /// Those that can have a consequence.
    pub fn of(book: Rulebook<'a>, subsumers: &[Concept]) -> Values<'a> {
        Values::from_facts(book, book.facts(subsumers, |property| book.matters(property)))
    }

    pub fn all(book: Rulebook<'a>, subsumers: &[Concept]) -> Values<'a> {
        Values::from_facts(book, book.facts(subsumers, |_| true))
    }

    /// Each fact comes with the concept that states it.
    pub fn from_facts(
        book: Rulebook<'a>,
        facts: impl IntoIterator<Item = (Concept, Fact<'a>)>,
    ) -> Values<'a> {
        let (data, mut values) = (&book.program.data, Values::default());
        for (concept, fact) in facts {
            match fact.quantity {
                Quantity::All => values.universals.push(fact),
                Quantity::AtMost(_) => values.limits.push(fact),
                Quantity::AtLeast(count) => {
                    let (properties, sources) =
                        (smallvec![fact.property], smallvec![(concept, fact.source)]);
                    let shared =
                        book.layer.supposed.shared_values.contains(&concept).then_some(concept);
                    values.add(
                        data,
                        Slot { properties, range: fact.range, count, sources },
                        shared,
                    );
                }
            }
        }
        for universal in &values.universals {
            for slot in
                values.slots.iter_mut().filter(|slot| slot.is_under(data, universal.property))
            {
                narrow(&mut slot.range, universal.range.clone());
            }
        }
        values.separate(data);
        values.drop_served(book);
        values
    }

    /// Values that share a functional property are one value, as are those of one `shared` concept.
    fn add(&mut self, data: &Data, mut slot: Slot<'a>, shared: Option<Concept>) {
        let functional: SmallVec<[Property; 4]> = slot.functional(data).collect();
        if functional.is_empty() && shared.is_none() {
            return self.slots.push(slot);
        }
        if slot.count > 1 {
            slot.range = Cow::Owned(DataRange::empty());
        }
        let is_same = |other: &mut Slot<'a>| {
            other.functional(data).any(|property| functional.contains(&property))
                || shared.is_some()
                    && other.sources.iter().any(|(source, _)| Some(*source) == shared)
        };
        for mut same in self.slots.extract_if(.., is_same) {
            narrow(&mut same.range, slot.range);
            slot.properties.retain(|property| !same.properties.contains(property));
            same.properties.extend(slot.properties);
            same.sources.extend(slot.sources);
            slot = same;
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
                let taken = DataRange::from(value.clone());
                let equal = fixed.entry(value).or_default();
                equal.push(at);
                for &other in open.iter().chain(equal.iter()) {
                    if self.slots[at].excludes(data, &self.slots[other]) {
                        narrow(&mut self.slots[other].range, Cow::Owned(taken.complement()));
                    }
                }
            }
        }
    }

    /// Drops each open slot that a narrower one serves. An element has one for each range that it
    /// has been found to answer, and without this would have to choose a value for each.
    fn drop_served(&mut self, book: Rulebook<'_>) {
        let (data, supposed) = (&book.program.data, &book.layer.supposed);
        let is_spare = |slot: &mut Slot<'a>| {
            let is_marked = |(source, _): &(Concept, Term)| {
                supposed.shared_values.contains(source) || supposed.avoided(*source).is_some()
            };
            slot.count == 1
                && slot.functional(data).next().is_none()
                && slot.range.has_at_least(2) == Some(true)
                && !slot.sources.iter().any(is_marked)
        };
        if self.slots.len() < 2 {
            return;
        }
        let spare: Vec<Slot<'a>> = self.slots.extract_if(.., is_spare).collect();
        let many = (self.slots.len() > FEW && !spare.is_empty()).then(|| {
            let mut index = ValueIndex::default();
            index.extend(
                self.slots.iter().zip(0usize..).map(|(slot, at)| ((), (*slot.range).clone(), at)),
            );
            index
        });
        let mut kept: Vec<Slot<'a>> = Vec::new();
        for slot in spare {
            let serves = |other: &Slot<'a>| other.serves(data, &slot);
            let is_served = match &many {
                Some(index) => {
                    index.meeting(&(), &slot.range).iter().any(|(_, at)| serves(&self.slots[*at]))
                }
                None => self.slots.iter().any(serves),
            };
            if !is_served && !kept.iter().any(serves) {
                kept.retain(|other| !slot.serves(data, other));
                kept.push(slot);
            }
        }
        self.slots.extend(kept);
    }

    /// Whether some slot has too few values, or disjoint properties cannot be kept apart.
    pub fn is_impossible(&self, data: &Data) -> bool {
        // The fixed values have been separated already.
        let open =
            self.slots.iter().filter(|slot| slot.has_disjoint_property(data) && slot.is_open());
        let open: Vec<Slot<'_>> = open.cloned().collect();
        self.slots.iter().any(Slot::is_empty)
            || !open.is_empty()
                && can_take(&open, |a, b| open[a].excludes(data, &open[b])) == Some(false)
    }

    /// What the property's values are known to lie in.
    pub fn allowed(&self, data: &Data, property: Property) -> DataRange {
        let is_super = data.hierarchy.is_super_of(property);
        let universals = self.universals.iter().filter(|fact| is_super(fact.property));
        let only_values = self.slots.iter().filter(|slot| slot.functional(data).any(&is_super));
        let ranges =
            universals.map(|fact| &*fact.range).chain(only_values.map(|slot| &*slot.range));
        DataRange::intersection(ranges.cloned().chain([data.allowed(property)]))
    }
}

/// Whether each slot can take its values, apart from those of the slots that `differ` from it. `None`
/// if a range is not exact, or there are too many ways.
pub fn can_take(slots: &[Slot<'_>], differ: impl Fn(usize, usize) -> bool) -> Option<bool> {
    let total = slots.iter().fold(0u64, |sum, slot| sum.saturating_add(slot.count));
    let (mut conjunction, mut variables) = (Conjunction::default(), Vec::new());
    let mut is_known = true;
    for (at, slot) in slots.iter().enumerate() {
        let enough = slot.range.has_at_least(slot.count);
        if differ(at, at) || enough == Some(false) {
            return Some(false);
        }
        let is_alone = || !(0..slots.len()).any(|other| differ(at, other));
        if enough == Some(true) && (slot.range.has_at_least(total) == Some(true) || is_alone()) {
            continue;
        }
        if slot.count.saturating_add(variables.len() as u64) > MAX_DISTINCT_VALUES {
            is_known = false;
            continue;
        }
        for _ in 0..slot.count {
            let variable = conjunction.variable([(*slot.range).clone()]);
            let rivals = variables.iter().filter(|(_, other)| *other == at || differ(at, *other));
            rivals.for_each(|(rival, _)| conjunction.differ(variable, *rival));
            variables.push((variable, at));
        }
    }
    conjunction.is_satisfiable().filter(|is_possible| is_known || !is_possible)
}
