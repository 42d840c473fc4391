//! Turns axioms and class expressions into rules, for an ontology, an edit or a question alike. These
//! differ in their `Symbols`, and a question also in that it gets positive rules only.

mod axioms;
mod batch;
mod beyond;
mod denials;
mod expressions;
mod guards;
mod symbols;

use eland_owl::model::{Name, Term, Terms, View};

pub use batch::Batch;
pub use guards::PropertyOrder;
pub use symbols::{Cell, Draft, Symbols};

use super::data::Data;
use super::hierarchy::Property;
use super::roles::Roles;
use super::rules::{Concept, Flags, Propagation, Rule};
use crate::gap::Obstacle;

/// How much of OWL 2 gets rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Logic {
    /// Whatever lies beyond EL leaves a gap.
    El,
    #[default]
    Full,
}

pub struct Compiler<'s, 'a> {
    pub terms: &'a Terms,
    pub roles: &'a Roles,
    pub data: &'a Data,
    pub logic: Logic,
    pub symbols: Symbols<'s, 'a>,
    pub batch: Batch,
}

impl Compiler<'_, '_> {
    /// Whether the constructs beyond EL get rules, rather than gaps.
    fn is_full(&self) -> bool {
        self.logic == Logic::Full
    }

    fn is_question(&self) -> bool {
        self.symbols.asked().is_some()
    }

    fn note(&mut self, obstacle: Obstacle) {
        self.batch.gaps.push(obstacle.into());
    }

    #[inline]
    pub fn concept(&mut self, term: Term) -> Concept {
        self.symbols.concept(self.terms, term)
    }

    fn helper(&mut self) -> Concept {
        self.symbols.helper()
    }

    #[inline]
    fn flags(&self, term: Term) -> Flags {
        let concept = self.symbols.known(self.terms, term);
        concept.map_or(Flags::empty(), |concept| self.symbols.marks(concept).0)
    }

    #[inline]
    pub fn flag(&mut self, concept: Concept, flags: Flags) {
        let kept = self.symbols.raise(concept, flags);
        if !kept.is_empty() {
            self.batch.flags.push((concept, kept));
        }
    }

    fn rule(&mut self, concept: Concept, rule: Rule) {
        self.batch.entries.rules.push((concept, rule));
    }

    /// `sub ⊑ sup`
    fn told(&mut self, sub: Concept, sup: Term) {
        let sup = self.concept(sup);
        self.rule(sub, Rule::Told(sup));
    }

    /// A helper that is told to be `sup`. Only a negative concept may be put together, because
    /// what has been put together is not taken apart.
    fn leading_to(&mut self, sup: Term) -> Concept {
        let helper = self.helper();
        self.told(helper, sup);
        helper
    }

    /// `∃role.filler ⊑ result`, for one link.
    fn propagation(&mut self, role: Property, filler: Concept, result: Concept) {
        self.batch.entries.propagations.push((filler, Propagation { role, result }));
    }

    /// `a ⊓ b ⊑ ⊥`
    fn clash(&mut self, a: Concept, b: Concept) {
        self.batch.pairs.push(([a, b], Concept::NOTHING));
    }

    /// Adds the entities in a term to the signature. Those of a question stay outside it, but an
    /// individual gets its context.
    fn mention(&mut self, term: Term) {
        if self.flags(term).intersects(Flags::CLASS | Flags::NOMINAL | Flags::PROPERTY) {
            return;
        }
        self.terms.walk(term, &mut |term, view| {
            let flags = match view {
                View::Name(Name::NamedIndividual, _) => Flags::NOMINAL | Flags::NAMED | Flags::ROOT,
                View::Name(Name::AnonymousIndividual, _) => Flags::NOMINAL | Flags::ROOT,
                _ if self.is_question() => return,
                View::Name(Name::Class, _) => Flags::CLASS | Flags::ROOT,
                View::Name(Name::ObjectProperty | Name::DataProperty, _) => Flags::PROPERTY,
                _ => return,
            };
            let concept = self.concept(term);
            self.flag(concept, flags);
        });
    }

    /// The concept of a name, which is added to the signature.
    fn named(&mut self, name: Term) -> Concept {
        self.mention(name);
        self.concept(name)
    }

    fn role(&mut self, term: Term) -> Property {
        self.mention(term);
        self.roles.property(term)
    }

    fn data_property(&mut self, term: Term) -> Property {
        self.mention(term);
        self.data.hierarchy.property(term)
    }

    /// The rules that every ontology has. They come last.
    pub fn built_in(&mut self) {
        self.mention(Term::THING);
        self.mention(Term::NOTHING);
        // With a rule it is inherited from like any told parent, so that later news of it arrives.
        self.told(Concept::THING, Term::THING);
        if !self.flags(Term::BOTTOM_OBJECT).is_empty() {
            self.existential(Property::BOTTOM, Concept::THING, Concept::NOTHING);
        }
    }
}
