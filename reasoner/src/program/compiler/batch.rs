//! What one compiler has made of some axioms or of a question.

use eland_owl::model::Term;

use crate::gap::Gap;
use crate::program::data::Fact;
use crate::program::hierarchy::Property;
use crate::program::rules::{Concept, Entries, Flags, Join, Key, Rule, Swrl};

#[derive(Default)]
pub struct Batch {
    /// Until `make_joins` has run it has no joins, and all conjuncts of each conjunction.
    pub entries: Entries,
    /// Two concepts, and what they give together.
    pub pairs: Vec<([Concept; 2], Concept)>,
    /// Told inclusions between classes, and between individuals.
    pub inclusions: Vec<(Concept, Concept)>,
    /// Expressions, each with a class that is told to be equivalent to it.
    pub definitions: Vec<(Concept, Concept)>,
    /// Negative conjunctions with a data range. They are filed once the order of properties is known.
    pub guarded: Vec<Term>,
    /// Negative loops, and the domains of data properties.
    pub loops: Vec<(Property, Concept)>,
    pub domains: Vec<(Property, Concept)>,
    /// Negative data restrictions, each between its guard and its result.
    pub restrictions: Vec<(Concept, Term, Concept)>,
    /// Those of the positive data restrictions.
    pub facts: Vec<Fact<'static>>,
    /// The data properties of positive universals, maximum cardinalities, keys and SWRL rules.
    pub restricted: Vec<Property>,
    /// In a draft, the flags of helpers. In a layer, those that are new.
    pub flags: Vec<(Concept, Flags)>,
    /// The complements in a question that no rule covers, each with the expression that it denies.
    pub denials: Vec<(Concept, Term)>,
    pub keys: Vec<Key>,
    pub swrl: Vec<Swrl>,
    /// Whether some rule is for the stage beyond EL.
    pub is_beyond: bool,
    pub gaps: Vec<Gap>,
    pub logical_axioms: usize,
}

impl Batch {
    /// Each concept, as often as it is a conjunct.
    pub fn conjuncts(&self) -> impl Iterator<Item = Concept> {
        let paired = self.pairs.iter().flat_map(|(pair, _)| *pair);
        self.entries.conjuncts.iter().map(|(_, conjunct)| *conjunct).chain(paired)
    }

    /// Files each conjunction under its rarest conjunct alone, so a concept that sits in thousands of
    /// conjunctions costs nothing until a rare partner turns up.
    pub fn make_joins<F: Ord + Copy>(
        &mut self,
        frequency: impl Fn(Concept) -> F,
        mut raise: impl FnMut(Concept, Flags),
    ) {
        let (all, mut sorted) = (std::mem::take(&mut self.entries.conjuncts), Vec::new());
        self.entries
            .joins
            .reserve_exact(self.pairs.len() + all.chunk_by(|one, other| one.0 == other.0).count());
        let mut file = |parts: &mut dyn Iterator<Item = Concept>, result: Concept| {
            sorted.clear();
            sorted.extend(parts.map(|part| (frequency(part), part)));
            sorted.sort_unstable();
            let partners = std::array::from_fn(|at| sorted.get(at + 1).unwrap_or(&sorted[1]).1);
            self.entries.joins.push((sorted[0].1, Join { partners, result }));
            let further = sorted.iter().skip(1 + Join::PARTNERS);
            self.entries.conjuncts.extend(further.map(|(_, part)| (result, *part)));
            sorted[1..].iter().for_each(|(_, partner)| raise(*partner, Flags::PARTNER));
            if sorted.len() > 1 + Join::PARTNERS {
                raise(result, Flags::MANY);
            }
        };
        for conjunction in all.chunk_by(|one, other| one.0 == other.0) {
            file(&mut conjunction.iter().map(|(_, part)| *part), conjunction[0].0);
        }
        for (pair, result) in std::mem::take(&mut self.pairs) {
            file(&mut pair.into_iter(), result);
        }
    }

    /// Gives the object of each assertion a link back to its subject, so that saturation carries
    /// conclusions between individuals in both directions.
    pub fn reverse_assertions(&mut self, is_individual: impl Fn(Concept) -> bool) {
        for at in 0..self.entries.rules.len() {
            if let (subject, Rule::Link(role, object)) = self.entries.rules[at]
                && is_individual(subject)
            {
                self.entries.rules.push((object, Rule::Link(role.inverse(), subject)));
            }
        }
    }

    /// Replaces the ids of a draft. A rule that only relates two names of one concept goes.
    pub fn renumber(&mut self, number: impl Fn(Concept) -> Concept) {
        let renumber = |concept: &mut Concept| *concept = number(*concept);
        let Entries { rules, joins, conjuncts, propagations } = &mut self.entries;
        rules.retain_mut(|(concept, rule)| {
            renumber(concept);
            rule.concept_mut().into_iter().for_each(renumber);
            *rule != Rule::Told(*concept) || *concept == Concept::THING
        });
        for (concept, Join { partners, result }) in joins {
            [concept, result].into_iter().chain(partners).for_each(renumber);
        }
        let conjuncts = conjuncts.iter_mut().map(|(result, conjunct)| [result, conjunct]);
        let propagations = propagations.iter_mut().map(|(filler, on)| [filler, &mut on.result]);
        let restrictions = self.restrictions.iter_mut().map(|(guard, _, result)| [guard, result]);
        conjuncts.chain(propagations).chain(restrictions).flatten().for_each(renumber);
        self.loops.iter_mut().chain(&mut self.domains).for_each(|(_, result)| renumber(result));
        self.keys.iter_mut().for_each(|key| renumber(&mut key.class));
    }

    /// Makes each rule that gives owl:Nothing give owl:Thing, which only weakens it.
    pub fn tolerate(&mut self) {
        let Entries { rules, joins, propagations, .. } = &mut self.entries;
        let results = (rules.iter_mut().filter_map(|(_, rule)| rule.concept_mut()))
            .chain(joins.iter_mut().map(|(_, join)| &mut join.result))
            .chain(propagations.iter_mut().map(|(_, propagation)| &mut propagation.result))
            .chain(self.loops.iter_mut().map(|(_, result)| result));
        for result in results.filter(|result| **result == Concept::NOTHING) {
            *result = Concept::THING;
        }
    }
}
