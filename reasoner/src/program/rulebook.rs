//! A program as the rules read it: through its own layer, or through that of a question.

use super::Program;
use super::data::Fact;
use super::hierarchy::Property;
use super::layer::{Layer, Source};
use super::rules::{Concept, Flags, Propagations, Rule};

#[derive(Clone, Copy)]
pub struct Rulebook<'a> {
    pub program: &'a Program,
    /// It extends that of the program.
    pub layer: &'a Layer,
    /// Those that the layer has left as they are.
    flags: &'a [Flags],
}

impl<'a> Rulebook<'a> {
    pub fn new(program: &'a Program) -> Self {
        Rulebook::through(program, &program.layer)
    }

    pub fn through(program: &'a Program, layer: &'a Layer) -> Self {
        Rulebook { program, layer, flags: layer.untouched_flags() }
    }

    pub fn len(self) -> usize {
        self.layer.len()
    }

    #[inline]
    pub fn flags(self, concept: Concept) -> Flags {
        debug_assert!(concept.index() < self.len());
        self.flags.get(concept.index()).copied().unwrap_or_else(|| self.layer.flags(concept))
    }

    /// Whether the concept has any of the flags.
    #[inline]
    pub fn is(self, concept: Concept, flags: Flags) -> bool {
        self.flags(concept).intersects(flags)
    }

    #[inline]
    pub fn rules(self, concept: Concept) -> &'a [Rule] {
        self.layer.rules(concept)
    }

    #[inline]
    pub fn propagations(self, concept: Concept) -> Propagations<'a> {
        self.layer.propagations(concept)
    }

    /// The conjuncts of a join's result, but for those that the join has.
    #[inline]
    pub fn conjuncts(self, result: Concept) -> &'a [Concept] {
        if self.is(result, Flags::MANY) { self.layer.conjuncts(result) } else { &[] }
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
            [Rule::Told(filler), ..] if matches!(self.layer.source(root), Some(Source::Helper)) => {
                *filler
            }
            _ => root,
        }
    }

    /// An order of roots and expressions that is the same in every run. Other helpers all rank alike.
    pub fn rank(self, concept: Concept) -> u64 {
        match self.layer.source(self.filler(concept)) {
            Some(Source::Term(term)) => self.program.terms.fingerprint(term),
            _ => self.age(concept).unwrap_or(0) as u64,
        }
    }

    /// For a supposition, its place among the concepts of its question or probe.
    pub fn age(self, concept: Concept) -> Option<usize> {
        let age = concept.index().checked_sub(self.program.len())?;
        matches!(self.layer.source(concept)?, Source::Supposition(_)).then_some(age)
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
        let (data, spoken_of) = (&self.program.data, &self.layer.supposed.properties);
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
                Rule::Supposes => self.layer.fact(concept)?.borrowed(),
                _ => self.program.data.fact(&self.program.terms, rule)?,
            };
            (matches!(rule, Rule::Value(..)) || wanted(fact.property)).then_some((concept, fact))
        })
    }
}
