//! The index, together with the concepts that a question adds to it.

use std::collections::BTreeMap;

use eland_owl::model::Term;

use crate::index::{Concept, Fact, Flags, Index, Propagation, Propagations, Property, Rule};

/// Concepts numbered after those of the index. They are only ever positive.
#[derive(Clone, Debug, Default)]
pub struct Extension {
    pub concepts: Vec<(Flags, Vec<Rule>)>,
    /// Those of its concepts that have any, sorted.
    pub propagations: BTreeMap<Concept, Vec<Propagation>>,
    /// Whether one of these is on a property that relates everything.
    pub has_universal: bool,
    /// Data restrictions whose value, though unknown, is the same for all who have them.
    pub shared_values: Vec<Concept>,
    /// Data restrictions whose value is no value of a property.
    pub outsiders: Vec<(Concept, Property)>,
}

static NO_EXTENSION: Extension = Extension {
    concepts: Vec::new(),
    propagations: BTreeMap::new(),
    has_universal: false,
    shared_values: Vec::new(),
    outsiders: Vec::new(),
};

impl Extension {
    pub fn define(&mut self, index: &Index, flags: Flags, rules: Vec<Rule>) -> Concept {
        let mut flags = rules.iter().fold(flags, |flags, rule| flags | rule.flags());
        flags.set(Flags::ENTANGLED, flags.contains(Flags::DATA));
        self.concepts.push((flags, rules));
        Concept((index.len() + self.concepts.len() - 1) as u32)
    }

    pub fn propagations(&self, concept: Concept) -> &[Propagation] {
        self.propagations.get(&concept).map_or(&[], Vec::as_slice)
    }

    pub fn has_outsiders(&self) -> bool {
        !self.outsiders.is_empty()
    }

    /// The property that the concept's value is no value of.
    pub fn avoided(&self, concept: Concept) -> Option<Property> {
        self.outsiders.iter().find(|(own, _)| *own == concept).map(|(_, property)| *property)
    }
}

#[derive(Clone, Copy)]
pub struct Rulebook<'a> {
    pub index: &'a Index,
    pub extension: &'a Extension,
}

impl<'a> Rulebook<'a> {
    pub fn new(index: &'a Index) -> Self {
        Rulebook { index, extension: &NO_EXTENSION }
    }

    pub fn len(self) -> usize {
        self.index.len() + self.extension.concepts.len()
    }

    #[inline]
    pub fn flags(self, concept: Concept) -> Flags {
        match self.index.flags.get(concept) {
            Some(flags) => flags,
            None => self.extension.concepts[concept.index() - self.index.len()].0,
        }
    }

    /// Whether the concept has any of the flags.
    #[inline]
    pub fn is(self, concept: Concept, flags: Flags) -> bool {
        self.flags(concept).intersects(flags)
    }

    #[inline]
    pub fn rules(self, concept: Concept) -> &'a [Rule] {
        match concept.index().checked_sub(self.index.len()) {
            None => self.index.rules.get(concept),
            Some(added) => &self.extension.concepts[added].1,
        }
    }

    #[inline]
    pub fn propagations(self, concept: Concept) -> Propagations<'a> {
        Propagations(match concept.index() < self.index.len() {
            true => self.index.propagations.get(concept),
            false => self.extension.propagations(concept),
        })
    }

    /// The conjuncts of a join's result if it has more than two, and otherwise none.
    #[inline]
    pub fn conjuncts(self, result: Concept) -> &'a [Term] {
        if self.is(result, Flags::MANY) { self.index.terms.args(result.term()) } else { &[] }
    }

    /// The rules of those concepts that have any of the flags.
    pub fn rules_of(
        self,
        concepts: &[Concept],
        flags: Flags,
    ) -> impl Iterator<Item = (Concept, Rule)> {
        let flagged = concepts.iter().filter(move |concept| self.is(**concept, flags));
        flagged.flat_map(move |concept| self.rules(*concept).iter().map(|rule| (*concept, *rule)))
    }

    /// The properties by which the concepts make an element its own successor.
    pub fn loops(self, concepts: &[Concept]) -> impl Iterator<Item = Property> {
        self.rules_of(concepts, Flags::LOOPS).filter_map(|(_, rule)| match rule {
            Rule::Loop(role) => Some(role),
            _ => None,
        })
    }

    /// What the concepts say of data properties.
    pub fn facts(self, concepts: &[Concept]) -> impl Iterator<Item = (Concept, Fact)> {
        self.rules_of(concepts, Flags::DATA).filter_map(|(concept, rule)| {
            Some((concept, self.index.data.fact(&self.index.terms, rule)?))
        })
    }
}
