//! The program, together with the concepts that a question adds to it.

use std::collections::BTreeMap;

use eland_owl::model::Term;

use crate::program::{Concept, Fact, Flags, Program, Propagation, Propagations, Property, Rule};

/// Concepts numbered after those of the program. They are only ever positive.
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
    /// Those of `Rule::Supposes`.
    facts: Vec<Fact<'static>>,
    /// The data properties that it speaks of, whose values thus matter.
    properties: Vec<Property>,
}

static NO_EXTENSION: Extension = Extension {
    concepts: Vec::new(),
    propagations: BTreeMap::new(),
    has_universal: false,
    shared_values: Vec::new(),
    outsiders: Vec::new(),
    facts: Vec::new(),
    properties: Vec::new(),
};

impl Extension {
    pub fn define(&mut self, program: &Program, flags: Flags, rules: Vec<Rule>) -> Concept {
        let flags = rules.iter().fold(flags, |flags, rule| flags | rule.flags());
        for property in
            rules.iter().filter_map(|rule| program.data.property_of(&program.terms, *rule))
        {
            self.watch(property);
        }
        self.concepts.push((flags, rules));
        Concept((program.len() + self.concepts.len() - 1) as u32)
    }

    /// A concept that states a fact about data.
    pub fn suppose(&mut self, program: &Program, fact: Fact<'static>) -> Concept {
        self.watch(fact.property);
        self.facts.push(fact);
        self.define(program, Flags::empty(), vec![Rule::Supposes(self.facts.len() as u32 - 1)])
    }

    /// Has the values of a data property matter.
    pub fn watch(&mut self, property: Property) {
        if !self.properties.contains(&property) {
            self.properties.push(property);
        }
    }

    pub fn speaks_of_data(&self) -> bool {
        !self.properties.is_empty()
    }

    pub fn propagations(&self, concept: Concept) -> &[Propagation] {
        self.propagations.get(&concept).map_or(&[], Vec::as_slice)
    }

    /// The property that the concept's value is no value of.
    pub fn avoided(&self, concept: Concept) -> Option<Property> {
        self.outsiders.iter().find(|(other, _)| *other == concept).map(|(_, property)| *property)
    }
}

#[derive(Clone, Copy)]
pub struct Rulebook<'a> {
    pub program: &'a Program,
    pub extension: &'a Extension,
}

impl<'a> Rulebook<'a> {
    pub fn new(program: &'a Program) -> Self {
        Rulebook { program, extension: &NO_EXTENSION }
    }

    pub fn len(self) -> usize {
        self.program.len() + self.extension.concepts.len()
    }

    #[inline]
    pub fn flags(self, concept: Concept) -> Flags {
        match self.program.flags.get(concept) {
            Some(flags) => flags,
            None => self.extension.concepts[concept.index() - self.program.len()].0,
        }
    }

    /// Whether the concept has any of the flags.
    #[inline]
    pub fn is(self, concept: Concept, flags: Flags) -> bool {
        self.flags(concept).intersects(flags)
    }

    #[inline]
    pub fn rules(self, concept: Concept) -> &'a [Rule] {
        match concept.index().checked_sub(self.program.len()) {
            None => self.program.rules.get(concept),
            Some(added) => &self.extension.concepts[added].1,
        }
    }

    #[inline]
    pub fn propagations(self, concept: Concept) -> Propagations<'a> {
        Propagations(match concept.index() < self.program.len() {
            true => self.program.propagations.get(concept),
            false => self.extension.propagations(concept),
        })
    }

    /// The conjuncts of a join's result if it has more than two, and otherwise none.
    #[inline]
    pub fn conjuncts(self, result: Concept) -> &'a [Term] {
        if self.is(result, Flags::MANY) { self.program.terms.args(result.term()) } else { &[] }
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

    /// The filler that a link's root stands for, without the ranges of its property.
    pub fn filler(self, root: Concept) -> Concept {
        match self.rules(root) {
            [Rule::Told(filler), ..] if self.program.is_helper(root) => *filler,
            _ => root,
        }
    }

    /// An order of roots and expressions that is the same in every run. Ids depend on timing and on
    /// the order of the axioms, so no choice may follow them. Other helpers all rank alike.
    pub fn rank(self, concept: Concept) -> u64 {
        match concept.index().checked_sub(self.program.len()) {
            Some(added) => added as u64,
            None => {
                let term = self.program.concept(self.filler(concept).term());
                term.map_or(0, |term| self.program.terms.fingerprint(term.term()))
            }
        }
    }

    /// Whether the concept says something of data, and is no individual.
    #[inline]
    pub fn is_data_restriction(self, concept: Concept) -> bool {
        self.flags(concept) & (Flags::DATA | Flags::NOMINAL) == Flags::DATA
    }

    /// Whether the values of a data property can have any consequence. A range of unknown values
    /// may be empty, which is one.
    pub fn matters(self, property: Property) -> bool {
        self.program.data.is_asked(property)
            || self.is_entangled(property)
            || self.program.has_unknown_values
    }

    /// Whether a value of the property can narrow that of another, or be narrowed by it.
    pub fn is_entangled(self, property: Property) -> bool {
        let (data, spoken_of) = (&self.program.data, &self.extension.properties);
        data.is_entangled(property)
            || spoken_of.iter().any(|sup| data.hierarchy.is_sub(property, *sup))
    }

    /// What the concepts say of the data properties that are `wanted`.
    pub fn facts(
        self,
        concepts: &[Concept],
        wanted: impl Fn(Property) -> bool,
    ) -> impl Iterator<Item = (Concept, Fact<'a>)> {
        self.rules_of(concepts, Flags::DATA).filter_map(move |(concept, rule)| {
            let fact = match rule {
                // Most literals need not be read at all.
                Rule::Value(property, _) if !wanted(property) => return None,
                Rule::Supposes(number) => self.extension.facts[number as usize].borrowed(),
                _ => self.program.data.fact(&self.program.terms, rule)?,
            };
            (matches!(rule, Rule::Value(..)) || wanted(fact.property)).then_some((concept, fact))
        })
    }
}
