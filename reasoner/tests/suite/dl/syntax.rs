//! Random ontologies with every construct, small enough for a model finder.

use std::fmt::{self, Display, Formatter};

use fastrand::Rng;

pub const CLASSES: usize = 4;
pub const INDIVIDUALS: usize = 3;
/// The last of these may be implied by chains, and so is never counted.
pub const ROLES: usize = 3;
pub const DATA: usize = 2;
/// Ranges name the integers below this.
pub const VALUES: usize = 4;

/// A property, and whether it is inverted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Role(pub usize, pub bool);

/// The integers from one to the other, or with the flag, all other values.
#[derive(Clone, Copy, Debug)]
pub struct Range(pub usize, pub usize, pub bool);

#[derive(Clone, Debug)]
pub enum Class {
    Thing,
    Named(usize),
    OneOf(Vec<usize>),
    Not(Box<Class>),
    And(Box<[Class; 2]>),
    Or(Box<[Class; 2]>),
    All(Role, Box<Class>),
    Some(Role, Box<Class>),
    Anywhere(Box<Class>),
    Count(Bound, usize, Role, Box<Class>),
    Loop(Role),
    AllValues(usize, Range),
    CountValues(Bound, usize, usize, Range),
}

#[derive(Clone, Copy, Debug)]
pub enum Bound {
    Min,
    Max,
    Exact,
}

#[derive(Clone, Debug)]
pub enum Axiom {
    Sub(Class, Class),
    Equivalent(Class, Class),
    Chain(Vec<Role>, Role),
    Inverse(Role, Role),
    Disjoint(Role, Role),
    Asymmetric(Role),
    Reflexive(Role),
    Irreflexive(Role),
    Functional(Role),
    Range(Role, Class),
    Type(Class, usize),
    Related(Role, usize, usize),
    SubData(usize, usize),
    DisjointData,
    FunctionalData(usize),
    Key(Class, Option<Role>),
}

pub fn role(rng: &mut Rng, simple: bool) -> Role {
    Role(rng.usize(..ROLES - usize::from(simple)), rng.u32(..3) == 0)
}

pub fn range(rng: &mut Rng) -> Range {
    let low = rng.usize(..VALUES);
    Range(low, rng.usize(low..VALUES), rng.u32(..4) == 0)
}

pub fn class(rng: &mut Rng, depth: usize) -> Class {
    let part = |rng: &mut Rng| class(rng, depth - 1);
    let bound = [Bound::Min, Bound::Max, Bound::Max, Bound::Exact][rng.usize(..4)];
    let count = [0, 1, 1, 1, 2, 2][rng.usize(..6)];
    match if depth == 0 { 0 } else { rng.u32(..36) } {
        0..=8 => Class::Named(rng.usize(..CLASSES)),
        9 => Class::Thing,
        10 | 11 => Class::OneOf((0..rng.usize(1..3)).map(|_| rng.usize(..INDIVIDUALS)).collect()),
        12 | 13 => Class::Not(part(rng).into()),
        14..=16 => Class::And([part(rng), part(rng)].into()),
        17..=19 => Class::Or([part(rng), part(rng)].into()),
        20..=22 => Class::All(role(rng, false), part(rng).into()),
        23..=27 => Class::Some(role(rng, false), part(rng).into()),
        28..=30 => Class::Count(bound, count, role(rng, true), part(rng).into()),
        31 if rng.u32(..4) == 0 => Class::Anywhere(part(rng).into()),
        31 => Class::Loop(role(rng, true)),
        32 => Class::AllValues(rng.usize(..DATA), range(rng)),
        33 => Class::CountValues(bound, count, rng.usize(..DATA), range(rng)),
        _ => Class::CountValues(Bound::Min, 1, rng.usize(..DATA), range(rng)),
    }
}

pub fn axiom(rng: &mut Rng) -> Axiom {
    let (simple, other, any) = (role(rng, true), role(rng, true), role(rng, false));
    let (top, individual) = (Role(ROLES - 1, false), rng.usize(..INDIVIDUALS));
    match rng.u32(..44) {
        0..=11 => Axiom::Sub(class(rng, 0), class(rng, 2)),
        12..=18 => Axiom::Sub(class(rng, 2), class(rng, 1)),
        19..=21 => Axiom::Equivalent(class(rng, 0), class(rng, 2)),
        22..=24 => Axiom::Type(class(rng, 2), individual),
        25..=28 => Axiom::Related(any, individual, rng.usize(..INDIVIDUALS)),
        29 | 30 => Axiom::Chain(vec![simple], any),
        31..=33 => Axiom::Chain(
            [[top, top], [simple, other], [top, simple], [simple, top]][rng.usize(..4)].into(),
            top,
        ),
        34 => Axiom::Inverse(simple, other),
        35 | 36 => Axiom::Functional(simple),
        37 | 38 => Axiom::Range(any, class(rng, 1)),
        39 if simple != other => Axiom::Disjoint(simple, other),
        39 | 40 => {
            [Axiom::Asymmetric, Axiom::Reflexive, Axiom::Irreflexive][rng.usize(..3)](simple)
        }
        41 => {
            if rng.bool() {
                Axiom::SubData(0, 1)
            } else {
                Axiom::DisjointData
            }
        }
        42 => Axiom::FunctionalData(rng.usize(..DATA)),
        _ => Axiom::Key(class(rng, 0), rng.bool().then_some(simple)),
    }
}

pub fn ontology(seed: u64) -> Vec<Axiom> {
    let rng = &mut Rng::with_seed(seed);
    (0..rng.usize(4..12)).map(|_| axiom(rng)).collect()
}

/// One axiom to a line, and then the declarations.
pub fn text(axioms: &[Axiom]) -> String {
    let kinds = [
        ("Class", 'C', CLASSES),
        ("NamedIndividual", 'i', INDIVIDUALS),
        ("ObjectProperty", 'r', ROLES),
        ("DataProperty", 'p', DATA),
    ];
    let declared = kinds.into_iter().flat_map(|(kind, letter, count)| {
        (0..count).map(move |number| format!("Declaration({kind}(:{letter}{number}))\n"))
    });
    axioms.iter().map(|axiom| format!("{axiom}\n")).chain(declared).collect()
}

impl Display for Role {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.1 { write!(f, "ObjectInverseOf(:r{})", self.0) } else { write!(f, ":r{}", self.0) }
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Range(low, high, is_complement) = *self;
        if is_complement {
            return write!(f, "DataComplementOf({})", Range(low, high, false));
        }
        write!(
            f,
            r#"DatatypeRestriction(xsd:integer xsd:minInclusive "{low}"^^xsd:int xsd:maxInclusive "{high}"^^xsd:int)"#
        )
    }
}

impl Display for Class {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Class::Thing => write!(f, "owl:Thing"),
            Class::Named(number) => write!(f, ":C{number}"),
            Class::OneOf(all) => write!(
                f,
                "ObjectOneOf({})",
                all.iter().map(|number| format!(" :i{number}")).collect::<String>()
            ),
            Class::Not(inner) => write!(f, "ObjectComplementOf({inner})"),
            Class::And(parts) => write!(f, "ObjectIntersectionOf({} {})", parts[0], parts[1]),
            Class::Or(parts) => write!(f, "ObjectUnionOf({} {})", parts[0], parts[1]),
            Class::All(role, filler) => write!(f, "ObjectAllValuesFrom({role} {filler})"),
            Class::Some(role, filler) => write!(f, "ObjectSomeValuesFrom({role} {filler})"),
            Class::Anywhere(filler) => {
                write!(f, "ObjectSomeValuesFrom(owl:topObjectProperty {filler})")
            }
            Class::Count(bound, count, role, filler) => {
                write!(f, "Object{bound:?}Cardinality({count} {role} {filler})")
            }
            Class::Loop(role) => write!(f, "ObjectHasSelf({role})"),
            Class::AllValues(property, range) => {
                write!(f, "DataAllValuesFrom(:p{property} {range})")
            }
            Class::CountValues(bound, count, property, range) => {
                write!(f, "Data{bound:?}Cardinality({count} :p{property} {range})")
            }
        }
    }
}

impl Display for Axiom {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Axiom::Sub(sub, sup) => write!(f, "SubClassOf({sub} {sup})"),
            Axiom::Equivalent(a, b) => write!(f, "EquivalentClasses({a} {b})"),
            Axiom::Chain(links, head) if links.len() == 1 => {
                write!(f, "SubObjectPropertyOf({} {head})", links[0])
            }
            Axiom::Chain(links, head) => write!(
                f,
                "SubObjectPropertyOf(ObjectPropertyChain({} {}) {head})",
                links[0], links[1]
            ),
            Axiom::Inverse(a, b) if a == b => write!(f, "SymmetricObjectProperty({a})"),
            Axiom::Inverse(a, b) => write!(f, "InverseObjectProperties({a} {b})"),
            Axiom::Disjoint(a, b) => write!(f, "DisjointObjectProperties({a} {b})"),
            Axiom::Asymmetric(role) => write!(f, "AsymmetricObjectProperty({role})"),
            Axiom::Reflexive(role) => write!(f, "ReflexiveObjectProperty({role})"),
            Axiom::Irreflexive(role) => write!(f, "IrreflexiveObjectProperty({role})"),
            Axiom::Functional(Role(role, true)) => {
                write!(f, "InverseFunctionalObjectProperty(:r{role})")
            }
            Axiom::Functional(role) => write!(f, "FunctionalObjectProperty({role})"),
            Axiom::Range(role, class) => write!(f, "ObjectPropertyRange({role} {class})"),
            Axiom::Type(class, individual) => write!(f, "ClassAssertion({class} :i{individual})"),
            Axiom::Related(role, from, to) => {
                write!(f, "ObjectPropertyAssertion({role} :i{from} :i{to})")
            }
            Axiom::SubData(sub, sup) => write!(f, "SubDataPropertyOf(:p{sub} :p{sup})"),
            Axiom::DisjointData => write!(f, "DisjointDataProperties(:p0 :p1)"),
            Axiom::FunctionalData(property) => write!(f, "FunctionalDataProperty(:p{property})"),
            Axiom::Key(class, Some(role)) => write!(f, "HasKey({class} ({role}) ())"),
            Axiom::Key(class, None) => write!(f, "HasKey({class} () (:p0))"),
        }
    }
}
