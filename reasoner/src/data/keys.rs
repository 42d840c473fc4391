//! An open value of a key has to be able to differ from the values of all other individuals.

use std::borrow::Borrow;

use super::cells::{Asked, Choices};
use crate::el::{Scenario, Slot, Values};
use crate::program::{Concept, Flags, Key, Property, Rulebook};

/// An individual that may have too few witnesses for a property of a key.
pub struct Shortage<'k> {
    pub key: &'k Key,
    pub individual: Concept,
    pub property: Property,
}

/// Whether an element with these concepts is subject to a key, with a value for it that is open. Its
/// values are asked for only if it is.
pub fn has_open_key<'a, V: Borrow<Values<'a>>>(
    book: Rulebook<'_>,
    concepts: &[Concept],
    values: impl FnOnce() -> V,
) -> bool {
    let mut keys = book.program.keys.iter().filter(|key| concepts.contains(&key.class)).peekable();
    if keys.peek().is_none() || !concepts.iter().any(|concept| book.is(*concept, Flags::NAMED)) {
        return false;
    }
    let values = values();
    let is_keyed = |key: &Key, slot: &Slot<'_>| {
        key.values.iter().any(|property| slot.is_under(&book.program.data, *property))
    };
    keys.any(|key| values.borrow().slots.iter().any(|slot| is_keyed(key, slot) && slot.is_open()))
}

pub fn shortages<'a>(scenario: &Scenario<'a>, asked: &[Asked]) -> Vec<Shortage<'a>> {
    let keys = scenario.program.keys.iter().filter(|key| !key.values.is_empty());
    keys.flat_map(|key| shortages_of(scenario, key, asked)).collect()
}

fn shortages_of<'k>(scenario: &Scenario<'_>, key: &'k Key, asked: &[Asked]) -> Vec<Shortage<'k>> {
    let (book, data) = (scenario.book(), &scenario.program.data);
    let is_member = |individual: &Concept| {
        book.is(*individual, Flags::NAMED) && scenario.has(*individual, key.class)
    };
    let mut members: Vec<Concept> = scenario
        .individuals()
        .filter(is_member)
        .map(|member| scenario.representative(member))
        .collect();
    members.sort_unstable();
    members.dedup();
    let mut members: Vec<(Concept, Values<'_>)> = members
        .into_iter()
        .map(|member| (member, Values::of(book, scenario.subsumers(member))))
        .collect();
    let count = |values: &Values<'_>, test: &dyn Fn(&Slot<'_>) -> bool| {
        values
            .slots
            .iter()
            .filter(|slot| test(slot))
            .fold(0u64, |sum, slot| sum.saturating_add(slot.count))
    };
    // One that lacks a value for some property of the key can match nobody.
    members.retain(|(_, values)| {
        key.values.iter().all(|property| count(values, &|slot| slot.is_under(data, *property)) > 0)
    });
    let mut shortages = Vec::new();
    for &property in key.values.iter().filter(|_| members.len() > 1) {
        let is_keyed = |slot: &Slot<'_>| slot.is_under(data, property);
        let total = members
            .iter()
            .fold(0u64, |sum, (_, values)| sum.saturating_add(count(values, &is_keyed)));
        for (individual, values) in &members {
            let rivals = (total - count(values, &is_keyed))
                .saturating_add(count(values, &|slot| slot.has_disjoint_property(data)));
            let is_short = |slot: &Slot<'_>| {
                let has = |concept: Concept| scenario.has(*individual, concept);
                let choices =
                    Choices::new(book, scenario.subsumers(*individual), &has, []).with_asked(asked);
                choices.freed(slot).range.has_at_least(rivals.saturating_add(slot.count))
                    != Some(true)
            };
            let mut open = values
                .slots
                .iter()
                .filter(|slot| is_keyed(slot) && slot.range.has_at_least(2) == Some(true));
            if open.any(is_short) {
                shortages.push(Shortage { key, individual: *individual, property });
            }
        }
    }
    shortages
}
