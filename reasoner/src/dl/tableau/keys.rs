//! `HasKey` in a model: named individuals that agree on a key are one, and the others must be able
//! to differ.

use eland_datatype_index::{DataRange, Value};
use eland_owl::model::mix;
use rustc_hash::FxHashMap;

use super::dependencies::DependencySet;
use super::entry::Element;
use super::paths::Paths;
use super::{Search, Step, Stop};
use crate::el::Slot;
use crate::gap::{Cause, Obstacle};
use crate::limits::MAX_KEY_CHOICES;
use crate::program::{Flags, Key, Property};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum KeyValue {
    Element(Element),
    Data(Value),
}

/// An individual in the class of a key, with its known values for each property of that.
struct Member {
    element: Element,
    values: Vec<Vec<(KeyValue, DependencySet)>>,
    dependencies: DependencySet,
}

impl Search<'_> {
    /// a : K, b : K, both named and alike on each property of K's key ⟹ a = b
    pub(super) fn apply_keys(&mut self) -> Step {
        let theory = self.theory;
        let mut keys: Vec<&Key> = theory.program().keys.iter().collect();
        keys.sort_by_cached_key(|key| {
            let objects = key.objects.iter().map(|role| mix(theory.role_rank(*role)));
            let values = key.values.iter().map(|property| self.property_rank(*property));
            (theory.rank(key.class), objects.chain(values).fold(0, u64::wrapping_add))
        });
        for key in keys {
            let members = self.members(key, Paths::Actual)?;
            if self.merge_alike(&members)?
                || self.may_choose && self.settle_values(key, &members)?
            {
                return Ok(true);
            }
            if key.objects.iter().any(|role| !theory.program().roles.is_simple(*role)) {
                let possible = self.members(key, Paths::Possible)?;
                if !self.alike(&possible).is_empty() {
                    self.leave_key_open(key, Obstacle::KeyOverChain);
                }
            }
        }
        Ok(false)
    }

    fn property_rank(&self, property: Property) -> u64 {
        let program = self.theory.program();
        program.terms.fingerprint(program.data.hierarchy.term(property))
    }

    /// What it rests on that the element is a named individual, if it is.
    pub(super) fn named(&self, element: Element) -> Option<DependencySet> {
        let facts = self.model[element].facts_from(0);
        let names = facts.filter(|(concept, _)| self.theory.book.is(*concept, Flags::NAMED));
        self.dependency_sets.least(names.map(|(_, dependencies)| dependencies))
    }

    fn members(&mut self, key: &Key, paths: Paths) -> Result<Vec<Member>, Stop> {
        let (theory, mut members) = (self.theory, Vec::new());
        let (mut objects, mut properties) = (key.objects.clone(), key.values.clone());
        objects.sort_by_key(|role| theory.role_rank(*role));
        properties.sort_by_key(|property| self.property_rank(*property));
        for element in self
            .model
            .live()
            .filter(|element| self.model.is_root(*element))
            .collect::<Vec<Element>>()
        {
            self.spend(4)?;
            let premises = self.model[element].dependencies(key.class).zip(self.named(element));
            let Some((in_class, named)) = premises else { continue };
            let mut values: Vec<Vec<(KeyValue, DependencySet)>> = Vec::new();
            for role in &objects {
                let ends = self.walk(element, *role, paths).into_iter().filter_map(
                    |(end, dependencies)| {
                        let named = self.named(end)?;
                        Some((
                            KeyValue::Element(end),
                            self.dependency_sets.union(dependencies, named),
                        ))
                    },
                );
                values.push(ends.collect());
            }
            for property in &properties {
                let (fixed, dependencies) = self.fixed_values(element, *property);
                values.push(
                    fixed.into_iter().map(|value| (KeyValue::Data(value), dependencies)).collect(),
                );
            }
            members.push(Member {
                element,
                values,
                dependencies: self.dependency_sets.union(in_class, named),
            });
        }
        Ok(members)
    }

    pub(super) fn fixed_values(
        &mut self,
        element: Element,
        property: Property,
    ) -> (Vec<Value>, DependencySet) {
        let data = &self.theory.program().data;
        self.with_choices(element, |choices| {
            let slots = choices.values.slots.iter().filter(|slot| slot.is_under(data, property));
            slots.filter_map(|slot| slot.range.single_value()).collect()
        })
    }

    /// Each member that agrees with an earlier one, with that and with what the agreement rests on.
    fn alike(&mut self, members: &[Member]) -> Vec<(Element, Element, DependencySet)> {
        let mut by_first: FxHashMap<Option<&KeyValue>, Vec<&Member>> = FxHashMap::default();
        let mut pairs = Vec::new();
        for member in members {
            let firsts: Vec<Option<&KeyValue>> = match member.values.first() {
                Some(values) => values.iter().map(|(value, _)| Some(value)).collect(),
                None => vec![None],
            };
            let mut earlier = firsts.iter().filter_map(|first| by_first.get(first)).flatten();
            let pair = earlier.find_map(|other| {
                self.budget = self.budget.saturating_sub(1);
                let mut dependencies =
                    self.dependency_sets.union(member.dependencies, other.dependencies);
                for (ours, theirs) in member.values.iter().zip(&other.values) {
                    let shared = ours.iter().find_map(|(value, dependencies)| {
                        theirs
                            .iter()
                            .find(|other| other.0 == *value)
                            .map(|other| [*dependencies, other.1])
                    })?;
                    dependencies =
                        self.dependency_sets.union_of([dependencies, shared[0], shared[1]]);
                }
                Some((other.element, member.element, dependencies))
            });
            pairs.extend(pair);
            for first in firsts {
                by_first.entry(first).or_default().push(member);
            }
        }
        pairs
    }

    fn merge_alike(&mut self, members: &[Member]) -> Step {
        let pairs = self.alike(members);
        for &(a, b, dependencies) in &pairs {
            if self.model.is_live(a) && self.model.is_live(b) {
                self.merge(a, b, dependencies)?;
                self.propagate()?;
            }
        }
        Ok(!pairs.is_empty())
    }

    /// An open value of a key must be able to differ from the values of all other members. Where
    /// its range is too small to be sure of that, the member has its first value, or else lacks it.
    fn settle_values(&mut self, key: &Key, members: &[Member]) -> Step {
        let data = &self.theory.program().data;
        if members.len() < 2 || key.values.is_empty() {
            return Ok(false);
        }
        let mut filled = Vec::new();
        for member in members {
            match self
                .with_choices(member.element, |choices| {
                    Some(choices.filled()?.into_iter().map(Slot::into_owned).collect::<Vec<_>>())
                })
                .0
            {
                Some(slots) => filled.extend(slots.into_iter().map(|slot| (member.element, slot))),
                None => self.leave_values_open(member.element),
            }
        }
        let total = filled.iter().fold(0u64, |sum, (_, slot)| sum.saturating_add(slot.count));
        let mut properties = key.values.clone();
        properties.sort_by_key(|property| self.property_rank(*property));
        for (element, slot) in &filled {
            for &property in properties.iter().filter(|property| slot.is_under(data, **property)) {
                let fixed =
                    self.fixed_values(*element, property).0.into_iter().map(DataRange::from);
                let open = DataRange::intersection([
                    (*slot.range).clone(),
                    DataRange::union(fixed).complement(),
                ]);
                if open.has_at_least(total) == Some(true) {
                    continue;
                }
                match open.enumerate(MAX_KEY_CHOICES).map(|values| values.into_iter().next()) {
                    Some(Some(value)) => {
                        let [has, lacks] = self.sides(*element, property, value.into());
                        return self.choose(has, lacks);
                    }
                    Some(None) => {}
                    None => self.leave_key_open(key, Obstacle::UnchosenKeyValues),
                }
            }
        }
        Ok(false)
    }

    fn leave_key_open(&mut self, key: &Key, obstacle: Obstacle) {
        let gap = obstacle.caused_by([Cause::Axiom(key.axiom)]);
        self.gap.get_or_insert(gap);
    }
}
