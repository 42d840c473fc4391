//! What the program stores for each concept.

use eland_owl::model::{AxiomId, Term};

use super::hierarchy::{Hierarchy, Property};

/// A class expression, an individual taken as its nominal, or a helper that the program made up.
/// Which id a concept gets depends on timing and on the order of the axioms, so no choice may follow it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Concept(pub u32);

impl Concept {
    pub const THING: Concept = Concept(Term::THING.0);
    pub const NOTHING: Concept = Concept(Term::NOTHING.0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Concept> for u32 {
    #[inline]
    fn from(concept: Concept) -> u32 {
        concept.0
    }
}

/// What follows from one concept alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// A told superclass.
    Told(Concept),
    /// A conjunct.
    Part(Concept),
    /// A negative concept that holds by this one's own value, loop or path.
    Implies(Concept),
    /// A successor, with the root of its context.
    Link(Property, Concept),
    /// The element is its own successor.
    Loop(Property),
    /// A restriction on a data property, given as its class expression.
    Restricts(Term),
    /// An asserted literal of a data property.
    Value(Property, Term),
    /// A literal that a data property is asserted not to have.
    NoValue(Property, Term),
    /// One case of a disjunction.
    Case(Concept),
    /// At most so many neighbours by the property are in the concept.
    AtMost(Property, Concept),
    /// The number of the concept's `AtMost`, or of its `Link` if that is above one.
    Count(u32),
    /// A maximum cardinality on a data property, given as its class expression.
    Limits(Term),
    /// The fact about data that the concept has in its layer.
    Supposes,
    /// The complement of a class or a nominal. Only a question has this rule and the next.
    Denies(Concept),
    /// The element is not its own successor.
    NoLoop(Property),
}

/// With its `partners`, the concept that stores this yields `result`. They are the next rarest
/// conjuncts, with the first repeated if there are too few.
#[derive(Clone, Copy, Debug, Default)]
pub struct Join {
    pub partners: [Concept; Join::PARTNERS],
    pub result: Concept,
}

impl Join {
    pub const PARTNERS: usize = 3;
}

/// A `role` predecessor of the concept that stores this is a `result`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Propagation {
    pub role: Property,
    pub result: Concept,
}

/// What is to be filed, each under its concept.
#[derive(Clone, Default)]
pub struct Entries {
    pub rules: Vec<(Concept, Rule)>,
    pub joins: Vec<(Concept, Join)>,
    pub conjuncts: Vec<(Concept, Concept)>,
    pub propagations: Vec<(Concept, Propagation)>,
}

impl Entries {
    /// Moves them to lists without spare room, and returns the old lists, empty.
    pub fn fit(&mut self) -> Entries {
        let mut old = std::mem::replace(self, self.clone());
        old.rules.clear();
        old.joins.clear();
        old.conjuncts.clear();
        old.propagations.clear();
        old
    }
}

/// The propagations of one concept.
#[derive(Clone, Copy)]
pub struct Propagations<'a>(pub &'a [Propagation]);

impl Propagations<'_> {
    /// A list longer than this is sorted, and is searched instead of scanned.
    pub const LONG: usize = 32;

    /// Visits the results of those on `role` or on a property above it, as `is_super` tells.
    #[inline]
    pub fn over(
        self,
        hierarchy: &Hierarchy,
        role: Property,
        is_super: impl Fn(Property) -> bool,
        mut visit: impl FnMut(Concept),
    ) {
        if self.0.len() <= Self::LONG {
            return self
                .0
                .iter()
                .filter(|propagation| is_super(propagation.role))
                .for_each(|propagation| visit(propagation.result));
        }
        for sup in hierarchy.supers(role) {
            let from = &self.0[self.0.partition_point(|propagation| propagation.role < sup)..];
            for other in from.iter().take_while(|propagation| propagation.role == sup) {
                visit(other.result);
            }
        }
    }
}

/// `HasKey(class (objects) (values))`
#[derive(Clone, Debug)]
pub struct Key {
    pub axiom: AxiomId,
    pub class: Concept,
    pub objects: Vec<Property>,
    pub values: Vec<Property>,
}

/// A SWRL rule, with the terms of its body and its head.
#[derive(Clone, Copy, Debug)]
pub struct Swrl {
    pub axiom: AxiomId,
    pub body: Term,
    pub head: Term,
}

bitflags::bitflags! {
    /// What a concept is and which tables have it, so that most concepts cost one look-up.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Flags: u16 {
        const CLASS = 1;
        const NOMINAL = 1 << 1;
        /// A nominal that has a name, so that keys apply to it.
        const NAMED = 1 << 2;
        /// An object or data property of the signature.
        const PROPERTY = 1 << 3;
        /// The root of a context.
        const ROOT = 1 << 4;
        const RULES = 1 << 5;
        const JOINS = 1 << 6;
        /// Some join waits for it.
        const PARTNER = 1 << 7;
        /// A conjunction of more parts than its join has.
        const MANY = 1 << 8;
        const PROPAGATES = 1 << 9;
        const LINKS = 1 << 10;
        const LOOPS = 1 << 11;
        const DATA = 1 << 12;
        /// Has a shelf of negative data ranges. owl:Thing has one without the flag.
        const GUARD = 1 << 13;
        /// Has rules that say more than its parts do, and so fire even when it has been composed.
        const CONSEQUENCES = 1 << 14;
        /// Has rules that the EL calculus passes over.
        const BEYOND = 1 << 15;
    }

    /// How far the term of a concept has been compiled.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Visits: u8 {
        /// It has its rules in this polarity.
        const POSITIVE = 1;
        const NEGATIVE = 1 << 1;
        /// It leaves no gap there.
        const CLEAN_POSITIVE = 1 << 2;
        const CLEAN_NEGATIVE = 1 << 3;
        /// No rule derives it wherever it is true.
        const NEEDS_CASES = 1 << 4;
        /// It is a side of a definition.
        const DEFINED = 1 << 5;
        /// It must not share its concept with the other side.
        const APART = 1 << 6;
        /// It asks for one value in a data range.
        const RANGE = 1 << 7;
    }
}

impl Rule {
    pub fn concept_mut(&mut self) -> Option<&mut Concept> {
        use Rule::*;
        match self {
            Told(concept)
            | Part(concept)
            | Implies(concept)
            | Link(_, concept)
            | Case(concept)
            | AtMost(_, concept)
            | Denies(concept) => Some(concept),
            Loop(_) | Restricts(_) | Value(..) | NoValue(..) | Count(_) | Limits(_) | Supposes
            | NoLoop(_) => None,
        }
    }

    /// The flags of a concept that has this rule.
    pub fn flags(self) -> Flags {
        match self {
            Rule::Told(_) => Flags::RULES | Flags::CONSEQUENCES,
            Rule::Part(_) | Rule::Implies(_) => Flags::RULES,
            Rule::Link(..) => Flags::RULES | Flags::LINKS,
            Rule::Loop(_) => Flags::RULES | Flags::CONSEQUENCES | Flags::LOOPS,
            Rule::Restricts(_) | Rule::Value(..) | Rule::NoValue(..) | Rule::Supposes => {
                Flags::DATA
            }
            Rule::Limits(_) => Flags::DATA | Flags::BEYOND,
            Rule::Case(_)
            | Rule::AtMost(..)
            | Rule::Count(_)
            | Rule::Denies(_)
            | Rule::NoLoop(_) => Flags::BEYOND,
        }
    }
}
