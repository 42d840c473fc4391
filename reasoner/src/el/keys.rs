//! `HasKey`: named individuals that agree on a key are one. Each is hashed by its key values, so no
//! pairs are compared.

use eland_owl::model::{Term, Terms, View};
use rustc_hash::FxHashSet;

use super::context::Listener;
use super::globals::KeyValue;
use super::scenario::Scenario;
use super::slots::Values;
use crate::limits::MAX_KEY_TUPLES;
use crate::program::{Concept, Flags, Key};

impl Scenario<'_> {
    /// {a} ⊑ K, {b} ⊑ K, a and b named and alike on each property of K's key ⟹ {a} ⊑ {b}
    pub(super) fn apply_keys(&mut self, changed: Vec<Concept>) {
        if self.program.keys.is_empty() {
            return;
        }
        for individual in self.with_changed_keys(changed) {
            for (number, key) in self.program.keys.iter().enumerate() {
                if self.has(individual, key.class) {
                    for twin in self.twins(individual, number, key) {
                        self.merge(twin, individual);
                    }
                }
            }
        }
    }

    /// The named individuals among the changed contexts, and those whose object keys can lead to one.
    fn with_changed_keys(&self, mut todo: Vec<Concept>) -> Vec<Concept> {
        let roles = &self.program.roles;
        let objects = self.program.keys.iter().flat_map(|key| &key.objects);
        let labels: FxHashSet<_> = objects
            .flat_map(|role| roles.automaton(*role).into_owned().edges)
            .map(|(_, label, _)| label)
            .collect();
        if !todo.is_empty() && labels.iter().any(|label| roles.is_universal(*label)) {
            todo.extend(self.individuals());
        }
        let matters = |listener: &Listener| {
            listener.via == Listener::INHERITS
                || roles.hierarchy.supers(listener.via).any(|sup| labels.contains(&sup))
        };
        let mut seen = FxHashSet::default();
        while let Some(root) = todo.pop() {
            if seen.insert(root) && !labels.is_empty() {
                todo.extend(
                    self.changes.listeners(root).filter(matters).map(|listener| listener.source),
                );
            }
        }
        seen.into_iter().filter(|root| self.book().is(*root, Flags::NAMED)).collect()
    }

    /// Files the individual under its values, and returns those that it shares them with.
    fn twins(&mut self, individual: Concept, number: usize, key: &Key) -> Vec<Concept> {
        let keyed = self.key_values(individual, key);
        let combinations =
            keyed.iter().fold(1usize, |product, values| product.saturating_mul(values.len()));
        let mut twins: Vec<Concept> = if combinations > MAX_KEY_TUPLES {
            self.globals.unhashed.insert((number, individual));
            self.individuals()
                .filter(|other| self.book().is(*other, Flags::NAMED) && self.has(*other, key.class))
                .collect()
        } else {
            let unhashed = self.layers().into_iter().flat_map(|layer| &layer.unhashed);
            unhashed.filter(|(key, _)| *key == number).map(|(_, other)| *other).collect()
        };
        twins.retain(|other| {
            self.key_values(*other, key)
                .iter()
                .zip(&keyed)
                .all(|(theirs, ours)| !theirs.is_disjoint(ours))
        });
        if (1..=MAX_KEY_TUPLES).contains(&combinations) {
            let extend = |tuples: Vec<Vec<KeyValue>>, values: &FxHashSet<KeyValue>| {
                tuples
                    .iter()
                    .flat_map(|tuple| {
                        values
                            .iter()
                            .map(|value| [&tuple[..], std::slice::from_ref(value)].concat())
                    })
                    .collect()
            };
            for tuple in keyed.iter().fold(vec![Vec::new()], extend) {
                let entry = (number, tuple);
                let earlier = self.changes.base.globals.key_owners.get(&entry).copied();
                twins.push(earlier.unwrap_or_else(|| {
                    *self.globals.key_owners.entry(entry).or_insert(individual)
                }));
            }
        }
        twins
    }

    /// The known values of each property of the key.
    fn key_values(&self, individual: Concept, key: &Key) -> Vec<FxHashSet<KeyValue>> {
        let (book, data) = (self.book(), &self.program.data);
        let named =
            |root: &Concept| self.nominals(*root).any(|nominal| book.is(nominal, Flags::NAMED));
        let elements = key.objects.iter().map(|role| {
            self.successors(&[individual], *role)
                .into_iter()
                .filter(named)
                .map(|end| KeyValue::Element(self.representative(end)))
                .collect()
        });
        let slots = if key.values.is_empty() {
            Vec::new()
        } else {
            Values::of(book, self.subsumers(individual)).slots
        };
        let values = key.values.iter().map(|property| {
            let mut values = FxHashSet::default();
            for slot in slots.iter().filter(|slot| slot.is_under(data, *property)) {
                values.extend(slot.range.single_value().map(|value| KeyValue::Data(value.into())));
                for (concept, source) in &slot.sources {
                    values.extend(
                        self.layer
                            .supposed
                            .shared_values
                            .contains(concept)
                            .then_some(KeyValue::Element(*concept)),
                    );
                    if !slot.range.is_exact() {
                        values.extend(
                            literal_of(&self.program.terms, *source)
                                .map(|literal| KeyValue::Data(data.ranges.get(literal))),
                        );
                    }
                }
            }
            values
        });
        elements.chain(values).collect()
    }
}

/// The literal of an assertion or a `DataHasValue`. It equals itself even if its value is unknown.
pub fn literal_of(terms: &Terms, source: Term) -> Option<Term> {
    let last = terms.args(source).last().copied().unwrap_or(source);
    matches!(terms.get(last), View::Literal(..)).then_some(last)
}
