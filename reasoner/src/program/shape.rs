//! What each class expression means to the calculus, and where that is all of its meaning.
//!
//! The match over `ClassOp` has no default, so a new constructor does not compile until it is
//! classed here.

use eland_owl::model::{ClassOp, Name, Op, Term, Terms, View, uninverted};

use crate::gap::{Gap, Obstacle};

/// The side of an inclusion on which an expression stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// Concluded, and so taken apart.
    Positive,
    /// Required, and so put together.
    Negative,
}

#[derive(Clone, Copy, Debug)]
pub enum Shape<'a> {
    Class,
    Nominal,
    /// Holds of everything, as `min 0` does.
    Everything,
    And(&'a [Term]),
    Or(&'a [Term]),
    Not(Term),
    /// At least `count` successors, where `count` is not zero.
    Some {
        role: Term,
        filler: Term,
        count: u64,
    },
    Loop(Term),
    Data(Restriction),
    /// Nothing is known but that the expression equals itself.
    Opaque,
}

/// A restriction on a data property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Restriction {
    pub property: Term,
    /// A data range or a literal.
    pub range: Term,
    pub demand: Demand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// So many values in the range, and not zero.
    AtLeast(u64),
    Only,
    Never,
}

/// A class expression as the calculus sees it.
#[derive(Clone, Copy, Debug)]
pub struct Meaning<'a> {
    pub shape: Shape<'a>,
    /// The expression says more than its shape, as `exactly 1` does, so it cannot be put together.
    pub partial: bool,
    op: Option<ClassOp>,
}

impl<'a> Meaning<'a> {
    pub fn plain(shape: Shape<'a>) -> Meaning<'a> {
        Meaning { shape, partial: false, op: None }
    }

    pub fn of(terms: &'a Terms, term: Term) -> Meaning<'a> {
        use ClassOp::*;
        let (op, args) = match terms.get(term) {
            View::Apply(Op::Class(op), args) => (op, args),
            View::Name(Name::Class, _) => return Meaning::plain(Shape::Class),
            _ => return Meaning::plain(Shape::Nominal),
        };
        // A cardinality beyond 64 bits is opaque.
        let count = || terms.text(args[0]).parse::<u64>().ok();
        let data = |property: Term, range: Term, demand: Demand| {
            Shape::Data(Restriction { property, range, demand })
        };
        let shape = match op {
            ObjectIntersectionOf => Shape::And(args),
            ObjectOneOf if args.len() == 1 => Shape::And(args),
            ObjectUnionOf | ObjectOneOf => Shape::Or(args),
            ObjectComplementOf => Shape::Not(args[0]),
            ObjectSomeValuesFrom | ObjectHasValue => {
                Shape::Some { role: args[0], filler: args[1], count: 1 }
            }
            ObjectHasSelf => Shape::Loop(uninverted(terms, args[0]).0),
            ObjectAllValuesFrom if args[1] == Term::THING => Shape::Everything,
            ObjectAllValuesFrom | ObjectMaxCardinality => Shape::Opaque,
            ObjectMinCardinality | ObjectExactCardinality => match count() {
                Some(0) if op == ObjectMinCardinality => Shape::Everything,
                Some(0) | None => Shape::Opaque,
                Some(count) => Shape::Some { role: args[1], filler: args[2], count },
            },
            DataSomeValuesFrom | DataAllValuesFrom if args.len() > 2 => Shape::Opaque,
            DataSomeValuesFrom | DataHasValue => data(args[0], args[1], Demand::AtLeast(1)),
            DataAllValuesFrom => data(args[0], args[1], Demand::Only),
            DataMinCardinality | DataMaxCardinality | DataExactCardinality => match count() {
                Some(0) if op == DataMinCardinality => Shape::Everything,
                Some(0) => data(args[1], args[2], Demand::Never),
                Some(count) if op != DataMaxCardinality => {
                    data(args[1], args[2], Demand::AtLeast(count))
                }
                _ => Shape::Opaque,
            },
        };
        let partial =
            matches!(op, ObjectExactCardinality | DataExactCardinality) && count() != Some(0);
        Meaning { shape, partial, op: Some(op) }
    }

    /// Whether the EL rules give all consequences of the expression in this position, inverse
    /// properties aside.
    pub fn is_exact(&self, polarity: Polarity) -> bool {
        let positive = polarity == Polarity::Positive;
        let exact = match self.shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::And(_) | Shape::Loop(_) => {
                true
            }
            Shape::Or(_) => !positive,
            Shape::Not(_) => positive,
            Shape::Some { count, .. } => count == 1,
            Shape::Data(Restriction { demand: Demand::AtLeast(count), .. }) => {
                positive || count == 1
            }
            Shape::Data(Restriction { property, .. }) => positive && property != Term::TOP_DATA,
            Shape::Opaque => false,
        };
        exact && !self.partial
    }

    /// The restriction, if it asks for one value of an ordinary data property, and no more.
    pub fn data_existential(&self) -> Option<Restriction> {
        let Shape::Data(restriction) = self.shape else { return None };
        let is_plain = !self.partial && restriction.property != Term::TOP_DATA;
        (is_plain && restriction.demand == Demand::AtLeast(1)).then_some(restriction)
    }

    fn has_inverse(&self, terms: &Terms) -> bool {
        matches!(self.shape, Shape::Some { role, .. } if uninverted(terms, role).1)
    }

    /// Why the EL rules may miss consequences of the expression in this position, if they may.
    pub fn gap(&self, terms: &Terms, polarity: Polarity) -> Option<Gap> {
        if self.has_inverse(terms) {
            return Some(Obstacle::IgnoredInverse.into());
        }
        let op = self.op.filter(|_| !self.is_exact(polarity))?;
        Some(Gap::from(match polarity {
            Polarity::Positive => Obstacle::PartialSuperclass(op),
            Polarity::Negative => Obstacle::PartialSubclass(op),
        }))
    }
}

pub fn data_existential(terms: &Terms, term: Term) -> Option<Restriction> {
    Meaning::of(terms, term).data_existential()
}
