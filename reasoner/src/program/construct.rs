//! The class expressions that EL lacks on one side or both, and the terms that stand in for them.

use eland_owl::model::{
    Axiom, AxiomKind, ClassOp, Interner, Name, Op, Part, RangeOp, Term, Terms, View, deeper,
    uninverted,
};
use rustc_hash::FxHashSet;

use super::shape::{Demand, Meaning, Restriction, Shape};
use crate::limits::MAX_CASES;

/// `count` successors in `filler`, or values in that range.
#[derive(Clone, Copy, Debug)]
pub struct Cardinality {
    pub count: u32,
    pub property: Term,
    pub filler: Term,
    pub is_data: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Construct<'a> {
    Or(&'a [Term]),
    Not(Term),
    All {
        role: Term,
        filler: Term,
    },
    DataAll {
        property: Term,
        range: Term,
    },
    /// Of two or more.
    AtLeast(Cardinality),
    AtMost(Cardinality),
    Exactly(Cardinality),
}

impl<'a> Construct<'a> {
    /// `None` for what EL covers on both sides, and for what no rule covers.
    pub fn of(terms: &'a Terms, term: Term) -> Option<Construct<'a>> {
        use ClassOp::*;
        let View::Apply(Op::Class(op), args) = terms.get(term) else { return None };
        let cardinality = |is_data: bool| {
            let count =
                terms.text(args[0]).parse::<u32>().ok().filter(|number| *number < u32::MAX - 1)?;
            let (property, filler) = (args[1], args[2]);
            (property != Term::TOP_DATA).then_some(Cardinality { count, property, filler, is_data })
        };
        match (op, args) {
            (ObjectUnionOf | ObjectOneOf, [_, _, ..]) => Some(Construct::Or(args)),
            (ObjectComplementOf, &[inner]) => Some(Construct::Not(inner)),
            (ObjectAllValuesFrom, &[role, filler]) if filler != Term::THING => {
                Some(Construct::All { role, filler })
            }
            (DataAllValuesFrom, &[property, range]) if property != Term::TOP_DATA => {
                Some(Construct::DataAll { property, range })
            }
            (ObjectMinCardinality | DataMinCardinality, _) => cardinality(op == DataMinCardinality)
                .filter(|cardinality| cardinality.count > 1)
                .map(Self::AtLeast),
            (ObjectMaxCardinality | DataMaxCardinality, _) => {
                cardinality(op == DataMaxCardinality).map(Construct::AtMost)
            }
            (ObjectExactCardinality | DataExactCardinality, _) => {
                cardinality(op == DataExactCardinality).map(Construct::Exactly)
            }
            _ => None,
        }
    }

    /// The same class in simpler constructs, for those that have no rules of their own.
    pub fn rewritten(self, interner: &mut Interner<'_>) -> Option<Term> {
        match self {
            Construct::Or(cases) if cases.len() > MAX_CASES => Some(nested(cases, interner)),
            Construct::Exactly(cardinality) if cardinality.count == 0 => {
                Some(cardinality.at_most(0, interner))
            }
            Construct::Exactly(cardinality) => {
                let halves = [
                    cardinality.at_least(cardinality.count, interner),
                    cardinality.at_most(cardinality.count, interner),
                ];
                Some(interner.apply(ClassOp::ObjectIntersectionOf, &halves))
            }
            Construct::AtMost(cardinality) if cardinality.count == 0 && !cardinality.is_data => {
                let some = cardinality.at_least(1, interner);
                Some(interner.apply(ClassOp::ObjectComplementOf, &[some]))
            }
            _ => None,
        }
    }

    /// The complement, for the constructs that no rule can put together.
    pub fn opposite(self, interner: &mut Interner<'_>) -> Option<Term> {
        match self {
            Construct::Not(inner) => Some(inner),
            Construct::All { role, filler } => {
                let other = complement(filler, interner);
                Some(interner.apply(ClassOp::ObjectSomeValuesFrom, &[role, other]))
            }
            Construct::DataAll { property, range } => {
                let other = interner.apply(RangeOp::DataComplementOf, &[range]);
                Some(interner.apply(ClassOp::DataSomeValuesFrom, &[property, other]))
            }
            Construct::AtLeast(cardinality) => {
                Some(cardinality.at_most(cardinality.count - 1, interner))
            }
            Construct::AtMost(cardinality) => {
                Some(cardinality.at_least(cardinality.count + 1, interner))
            }
            Construct::Or(_) | Construct::Exactly(_) => None,
        }
    }

    /// The existential that a minimum implies.
    pub fn implied(self, interner: &mut Interner<'_>) -> Option<Term> {
        match self {
            Construct::AtLeast(cardinality) | Construct::Exactly(cardinality) => {
                (cardinality.count > 0).then(|| cardinality.at_least(1, interner))
            }
            _ => None,
        }
    }

    /// `term ⊔ ¬term`, where `term` is this construct.
    pub fn either_way(self, term: Term, interner: &mut Interner<'_>) -> Option<Term> {
        let opposite = self.opposite(interner)?;
        Some(interner.apply(ClassOp::ObjectUnionOf, &[term, opposite]))
    }
}

impl Cardinality {
    pub fn at_least(self, count: u32, interner: &mut Interner<'_>) -> Term {
        use ClassOp::*;
        if count == 1 {
            let op = if self.is_data { DataSomeValuesFrom } else { ObjectSomeValuesFrom };
            return interner.apply(op, &[self.property, self.filler]);
        }
        self.with(
            if self.is_data { DataMinCardinality } else { ObjectMinCardinality },
            count,
            interner,
        )
    }

    pub fn at_most(self, count: u32, interner: &mut Interner<'_>) -> Term {
        use ClassOp::*;
        self.with(
            if self.is_data { DataMaxCardinality } else { ObjectMaxCardinality },
            count,
            interner,
        )
    }

    fn with(self, op: ClassOp, count: u32, interner: &mut Interner<'_>) -> Term {
        let count = interner.count(count.into());
        interner.apply(op, &[count, self.property, self.filler])
    }
}

/// The disjunction as a tree of narrow ones, which is the same in every run.
fn nested(cases: &[Term], interner: &mut Interner<'_>) -> Term {
    let (terms, mut level) = (interner.terms, cases.to_vec());
    level.sort_by_cached_key(|case| terms.fingerprint(*case));
    let is_individual =
        matches!(terms.name(level[0]), Some(Name::NamedIndividual | Name::AnonymousIndividual));
    let mut op = if is_individual { ClassOp::ObjectOneOf } else { ClassOp::ObjectUnionOf };
    while level.len() > 1 {
        level = level.chunks(MAX_CASES).map(|some| interner.apply(op, some)).collect();
        op = ClassOp::ObjectUnionOf;
    }
    level[0]
}

pub fn complement(class: Term, interner: &mut Interner<'_>) -> Term {
    match interner.terms.get(class) {
        View::Apply(Op::Class(ClassOp::ObjectComplementOf), &[inner]) => inner,
        _ if class == Term::NOTHING => Term::THING,
        _ => interner.apply(ClassOp::ObjectComplementOf, &[class]),
    }
}

/// The complement of an expression, with the negation moved in by one step. `None` for a name, a loop,
/// and what no rule covers.
pub fn negated(term: Term, terms: &Terms) -> Option<Term> {
    let (meaning, construct) = (Meaning::of(terms, term), Construct::of(terms, term));
    if matches!(meaning.shape, Shape::Class | Shape::Nominal) {
        return None;
    }
    let interner = &mut terms.interner();
    if let Some(simpler) = construct.and_then(|construct| construct.rewritten(interner)) {
        return Some(complement(simpler, interner));
    }
    let mut dual = |op: ClassOp, role: Option<Term>, parts: &[Term]| {
        let complements = parts.iter().map(|part| complement(*part, interner));
        let args: Vec<Term> = role.into_iter().chain(complements).collect();
        Some(interner.apply(op, &args))
    };
    match meaning.shape {
        _ if meaning.partial => None,
        Shape::Everything => Some(Term::NOTHING),
        Shape::And(parts) => dual(ClassOp::ObjectUnionOf, None, parts),
        Shape::Or(parts) => dual(ClassOp::ObjectIntersectionOf, None, parts),
        Shape::Some { role, filler, count: 1 } => {
            dual(ClassOp::ObjectAllValuesFrom, Some(role), &[filler])
        }
        Shape::Data(Restriction { property, range, demand: Demand::AtLeast(1) })
            if property != Term::TOP_DATA =>
        {
            Some(
                Cardinality { count: 0, property, filler: range, is_data: true }
                    .at_most(0, interner),
            )
        }
        _ => construct?.opposite(interner),
    }
}

pub fn inverse(role: Term, interner: &mut Interner<'_>) -> Term {
    match uninverted(interner.terms, role) {
        (named, true) => named,
        (named, false) => interner.apply(Part::ObjectInverseOf, &[named]),
    }
}

/// The class expression that an axiom implies without containing it: the union of a `DisjointUnion`,
/// or the `max 1` that a functional property has as its domain.
pub fn implicit(axiom: Axiom<'_>, terms: &Terms) -> Option<Term> {
    let at_most_one = |property: Term| {
        Cardinality { count: 1, property, filler: Term::THING, is_data: false }
            .at_most(1, &mut terms.interner())
    };
    match axiom.kind {
        AxiomKind::DisjointUnion => {
            Some(terms.interner().apply(ClassOp::ObjectUnionOf, &axiom.args[1..]))
        }
        AxiomKind::FunctionalObjectProperty => Some(at_most_one(axiom.args[0])),
        AxiomKind::InverseFunctionalObjectProperty => {
            let role = inverse(axiom.args[0], &mut terms.interner());
            Some(at_most_one(role))
        }
        _ => None,
    }
}

/// Adds to `found` the term and all that may stand in for it.
pub fn stand_ins(term: Term, interner: &mut Interner<'_>, found: &mut FxHashSet<Term>) {
    let terms = interner.terms;
    if !found.insert(term) {
        return;
    }
    let Some(construct) = Construct::of(terms, term) else { return };
    let mut made: Vec<Term> = construct.rewritten(interner).into_iter().collect();
    made.extend(construct.either_way(term, interner));
    made.extend(construct.opposite(interner));
    match construct {
        Construct::Or(cases) => {
            made.extend(cases.iter().filter(|case| terms.get(**case).is_uncommon()))
        }
        Construct::All { filler, .. } => made.push(complement(filler, interner)),
        Construct::AtLeast(cardinality) => made.push(cardinality.at_least(1, interner)),
        Construct::Exactly(cardinality) if cardinality.count > 0 => {
            made.extend([
                cardinality.at_least(cardinality.count, interner),
                cardinality.at_most(cardinality.count, interner),
            ]);
        }
        _ => {}
    }
    made.into_iter().for_each(|term| deeper(|| stand_ins(term, interner, found)));
}

/// Stores every stand-in now, because a draft has no cell for a later term.
pub fn store_stand_ins(terms: &Terms) {
    let constructs: Vec<Term> = terms.uncommon().collect();
    let (mut interner, mut found) = (terms.interner(), FxHashSet::default());
    for term in constructs {
        stand_ins(term, &mut interner, &mut found);
    }
}
