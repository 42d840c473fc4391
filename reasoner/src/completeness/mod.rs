//! Decides whether the saturation has all consequences, and says why if it may not.

mod restrictions;
mod verdict;
mod witness;

use eland_owl::model::{Cause, Gap};
use fixedbitset::FixedBitSet;
use rayon::prelude::*;

pub use restrictions::unfolded_chains;
pub use verdict::{Reason, SourcedAxiom, Verdict};
pub use witness::{Asked, Witnesses};

use crate::index::{Concept, Fact, Flags, Index, Key, Property, Rule};
use crate::saturation::{Saturation, Scenario, Slot, Values};

pub struct Audit<'a> {
    index: &'a Index,
    pub witnesses: Witnesses<'a>,
    /// The concepts whose data may lack a witness. Only contexts that have one are examined.
    suspects: &'a FixedBitSet,
}

/// The concepts that demand a value with several choices, unless it stands alone and has a witness.
pub fn suspects(index: &Index) -> FixedBitSet {
    let candidates =
        index.with_flag(Flags::DATA).filter(|concept| !index.is(*concept, Flags::NOMINAL));
    suspects_among(index, candidates.collect()).into_iter().map(Concept::index).collect()
}

pub fn suspects_among(index: &Index, candidates: Vec<Concept>) -> Vec<Concept> {
    let (data, witnesses) = (&index.data, Witnesses::new(index));
    let is_keyed = |property: Property| {
        let mut keys = index.keys.iter().flat_map(|key| &key.values);
        keys.any(|own| data.hierarchy.is_sub(property, *own))
    };
    let may_lack_witness = |concept: Concept, Fact { property, range, count, .. }: Fact| {
        let (range, Some(count)) = (data.narrow(property, range), count) else { return false };
        let has_choices = range.has_at_least(2) != Some(false);
        let stands_alone =
            count == 1 && !index.is(concept, Flags::ENTANGLED) && !is_keyed(property);
        let supers = || Vec::from_iter(data.hierarchy.supers(property));
        has_choices && !(stands_alone && witnesses.has_witness(&supers(), &range))
    };
    let is_suspect = |concept: &Concept| {
        let rules = index.rules.get(*concept).iter();
        let restrictions = rules.filter(|rule| matches!(rule, Rule::Restricts(_)));
        let mut facts = restrictions.filter_map(|rule| data.fact(&index.terms, *rule));
        facts.any(|fact| may_lack_witness(*concept, fact))
    };
    candidates.into_par_iter().filter(is_suspect).collect()
}

impl<'a> Audit<'a> {
    pub fn new(index: &'a Index, suspects: &'a FixedBitSet) -> Self {
        Audit { index, witnesses: Witnesses::new(index), suspects }
    }

    /// The gaps of the base saturation.
    pub fn of_base(&self, saturation: &Saturation) -> Vec<Gap> {
        let mut gaps = restrictions::broken(self.index);
        if self.suspects.is_empty() {
            return gaps;
        }
        let base = Scenario::new(self.index, saturation);
        let examine = |root: &Concept| {
            Some((*root, self.examine(&base, *root))).filter(|(_, gaps)| !gaps.is_empty())
        };
        let found: Vec<(Concept, Vec<Gap>)> =
            saturation.roots().par_iter().filter_map(examine).collect();
        if !found.is_empty() {
            // A filler has a context even if nothing ever links to it.
            let named = saturation
                .roots()
                .iter()
                .filter(|root| self.index.is(**root, Flags::CLASS | Flags::NOMINAL));
            let satisfiable = named
                .copied()
                .filter(|root| !saturation.subsumers(*root).contains(&Concept::NOTHING));
            let used = base.reachable(satisfiable);
            gaps.extend(
                found
                    .into_iter()
                    .filter(|(root, _)| used.contains(root))
                    .flat_map(|(_, gaps)| gaps),
            );
        }
        gaps.extend(self.of_keys(&base, &[]));
        gaps
    }

    /// The gaps that a scenario adds to those of the base.
    pub fn of_scenario(&self, scenario: &Scenario<'_>) -> Vec<Gap> {
        if !scenario.consistent {
            return Vec::new();
        }
        // A class that only the scenario inhabits may lead to fillers that the base found unused.
        let entered = if self.suspects.is_empty() {
            scenario.changed().collect()
        } else {
            scenario.reachable(scenario.changed())
        };
        let mut gaps: Vec<Gap> =
            entered.iter().flat_map(|root| self.examine(scenario, *root)).collect();
        if !self.suspects.is_empty() || entered.iter().any(|root| self.is_suspect(scenario, *root))
        {
            gaps.extend(self.of_keys(scenario, &[]));
        }
        gaps
    }

    fn is_suspect(&self, scenario: &Scenario<'_>, root: Concept) -> bool {
        let added = |concept: &Concept| {
            concept.index() >= self.index.len() && scenario.book().is(*concept, Flags::DATA)
        };
        scenario
            .subsumers(root)
            .iter()
            .any(|concept| self.suspects.contains(concept.index()) || added(concept))
    }

    pub fn examine(&self, scenario: &Scenario<'_>, root: Concept) -> Vec<Gap> {
        if self.is_suspect(scenario, root) {
            self.witnesses.examine(scenario, root, &[])
        } else {
            Vec::new()
        }
    }

    /// An open value of a key must be able to differ from the values of all other individuals.
    pub fn of_keys(&self, scenario: &Scenario<'_>, asked: &[Asked]) -> Vec<Gap> {
        self.index
            .keys
            .iter()
            .filter(|key| !key.values.is_empty())
            .flat_map(|key| self.of_key(scenario, key, asked))
            .collect()
    }

    fn of_key(&self, scenario: &Scenario<'_>, key: &Key, asked: &[Asked]) -> Vec<Gap> {
        let (book, data) = (scenario.book(), &self.index.data);
        let mut members: Vec<Concept> = scenario
            .individuals()
            .filter(|own| book.is(*own, Flags::NAMED) && scenario.has(*own, key.class))
            .collect();
        members.iter_mut().for_each(|member| *member = scenario.representative(*member));
        members.sort_unstable();
        members.dedup();
        let mut members: Vec<(Concept, Values)> = members
            .into_iter()
            .map(|member| (member, Values::of(book, scenario.subsumers(member))))
            .collect();
        let count = |values: &Values, test: &dyn Fn(&Slot) -> bool| {
            values
                .slots
                .iter()
                .filter(|slot| test(slot))
                .fold(0u64, |sum, slot| sum.saturating_add(slot.count))
        };
        // One that lacks a value for some property of the key can match nobody.
        members.retain(|(_, values)| {
            key.values
                .iter()
                .all(|property| values.slots.iter().any(|slot| slot.is_under(data, *property)))
        });
        let mut gaps = Vec::new();
        for property in key.values.iter().filter(|_| members.len() > 1) {
            let keyed = |slot: &Slot| slot.is_under(data, *property);
            let total = members
                .iter()
                .fold(0u64, |sum, (_, values)| sum.saturating_add(count(values, &keyed)));
            for (member, values) in &members {
                let rivals = (total - count(values, &keyed))
                    .saturating_add(count(values, &|slot| slot.has_disjoint_property(data)));
                for slot in values
                    .slots
                    .iter()
                    .filter(|slot| keyed(slot) && slot.range.has_at_least(2) == Some(true))
                {
                    let free = self.witnesses.free_values(slot, scenario.subsumers(*member), asked);
                    if free.has_at_least(rivals.saturating_add(slot.count)) != Some(true) {
                        let gap = self.witnesses.too_few(
                            slot,
                            values,
                            "a value that no other individual has for its key",
                        );
                        gaps.push(gap.caused_by([Cause::Axiom(key.axiom)]));
                    }
                }
            }
        }
        gaps
    }
}
