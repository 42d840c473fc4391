//! Random ontologies, and a plain reasoner for them that shares nothing with the real one.

pub mod naive;

use std::fmt::{self, Display};

use fastrand::Rng;

pub const CLASSES: usize = 6;
pub const INDIVIDUALS: usize = 3;
/// No chain implies the first two properties, so they may have `Self`. The last is the top one.
pub const ROLES: usize = 5;
pub const TOP: usize = ROLES - 1;
pub const PROPERTIES: usize = 3;

/// A set of data values. Bits 0 to 2 are the integers 1 to 3; bits 3 to 6 are the infinite sets of
/// smaller integers, larger integers, other decimals and all the rest.
pub type Values = u8;
pub const ALL: Values = 0b111_1111;

const RANGES: [(Values, &str); 8] = [
    (ALL, "rdfs:Literal"),
    (0b011_1111, "xsd:decimal"),
    (0b001_1111, "xsd:integer"),
    (0b001_0110, r#"DatatypeRestriction(xsd:integer xsd:minExclusive "1"^^xsd:integer)"#),
    (0b000_1011, r#"DatatypeRestriction(xsd:integer xsd:maxInclusive "2.5"^^xsd:decimal)"#),
    (0b001, r#"DataOneOf("1.0"^^xsd:decimal)"#),
    (0b010, r#"DataOneOf("2"^^xsd:byte)"#),
    (0b101, r#"DataOneOf("1"^^xsd:integer "3"^^xsd:integer)"#),
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Thing,
    Nothing,
    Named(usize),
    Nominal(usize),
    And(Box<Class>, Box<Class>),
    Some(usize, Box<Class>),
    Loop(usize),
    Data(usize, Values),
    Only(usize, Values),
}

#[derive(Clone, Debug)]
pub enum Axiom {
    Sub(Class, Class),
    Equivalent(Class, Class),
    Disjoint(Vec<Class>),
    Chain(Vec<usize>, usize),
    Domain(usize, Class),
    Range(usize, Class),
    Reflexive(usize),
    Type(usize, Class),
    Related(usize, usize, usize, bool),
    Value(usize, usize, u8, bool),
    Same(usize, usize, bool),
    Key(Class, Vec<usize>, Vec<usize>),
    SubData(usize, usize),
    DataRange(usize, Values),
    Functional(usize),
}

pub fn class(rng: &mut Rng, depth: u32, rich: bool) -> Class {
    let inner = |rng: &mut Rng| Box::new(class(rng, depth - 1, rich));
    match rng.u32(
        ..if depth == 0 {
            6
        } else if rich {
            22
        } else {
            14
        },
    ) {
        0 if rng.u32(..4) == 0 => Class::Thing,
        0..6 => Class::Named(rng.usize(..CLASSES)),
        6..9 => Class::And(inner(rng), inner(rng)),
        9..14 => {
            Class::Some(if rich && rng.u32(..12) == 0 { TOP } else { rng.usize(..TOP) }, inner(rng))
        }
        14..16 => Class::Nominal(rng.usize(..INDIVIDUALS)),
        16 => Class::Some(rng.usize(..TOP), Box::new(Class::Nominal(rng.usize(..INDIVIDUALS)))),
        17..19 => Class::Loop(rng.usize(..2)),
        _ => Class::Data(rng.usize(..PROPERTIES), rng.choice(RANGES).unwrap().0),
    }
}

/// Every third ontology keeps to the core of EL, and every fifth may have irregular chains.
pub fn ontology(seed: u64) -> Vec<Axiom> {
    let (rng, rich) = (&mut Rng::with_seed(seed), !seed.is_multiple_of(3));
    let axiom = |rng: &mut Rng| {
        let [a, b] = [(); 2].map(|()| rng.usize(..INDIVIDUALS));
        let (named, role, property) =
            (Class::Named(rng.usize(..CLASSES)), rng.usize(..TOP), rng.usize(..PROPERTIES));
        match rng.u32(..if rich { 43 } else { 30 }) {
            0..9 => Axiom::Sub(named, class(rng, 2, rich)),
            9..14 => Axiom::Sub(class(rng, 2, rich), class(rng, 1, rich)),
            14..18 => Axiom::Equivalent(named, class(rng, 2, rich)),
            18 => Axiom::Disjoint(
                (0..rng.usize(2..7))
                    .map(|at| Class::And(Box::new(Class::Named(at)), Box::new(class(rng, 1, rich))))
                    .collect(),
            ),
            19 | 20 => Axiom::Chain(vec![rng.usize(..=role)], role),
            21..24 => {
                let head = rng.usize(2..TOP);
                let bound = if seed.is_multiple_of(5) { TOP } else { head + 1 };
                Axiom::Chain(
                    (0..rng.choice([2, 2, 2, 3]).unwrap()).map(|_| rng.usize(..bound)).collect(),
                    head,
                )
            }
            24 => Axiom::Domain(role, class(rng, 1, rich)),
            25 => Axiom::Range(rng.usize(..2), class(rng, 1, rich)),
            26 | 27 => Axiom::Type(a, class(rng, 1, rich)),
            28 | 29 => Axiom::Related(role, a, b, rng.u32(..8) > 0),
            30 => Axiom::Reflexive(role),
            31..34 => Axiom::Value(property, a, rng.u8(..3), rng.u32(..6) > 0),
            34 => Axiom::Same(a, (a + 1) % INDIVIDUALS, rng.bool()),
            35..38 if rng.bool() => Axiom::Key(class(rng, 0, rich), vec![role], Vec::new()),
            35..38 => {
                Axiom::Key(class(rng, 0, rich), (0..rng.usize(..2)).collect(), vec![property])
            }
            38 => Axiom::SubData(property, rng.usize(..PROPERTIES)),
            39 => Axiom::DataRange(property, rng.choice(RANGES).unwrap().0),
            40 => Axiom::Sub(named, Class::Only(property, rng.choice(RANGES).unwrap().0)),
            _ => Axiom::Functional(property),
        }
    };
    (0..rng.usize(6..20)).map(|_| axiom(rng)).collect()
}

/// With a declaration for every entity.
pub fn text(axioms: &[Axiom]) -> String {
    let kinds = [
        ("Class", "C", CLASSES),
        ("NamedIndividual", "i", INDIVIDUALS),
        ("ObjectProperty", "r", TOP),
        ("DataProperty", "p", PROPERTIES),
    ];
    let declarations = kinds.into_iter().flat_map(|(kind, letter, count)| {
        (0..count).map(move |at| format!("Declaration({kind}(:{letter}{at}))"))
    });
    axioms.iter().map(Axiom::to_string).chain(declarations).collect::<Vec<_>>().join("\n")
}

fn role(role: &usize) -> String {
    if *role == TOP { "owl:topObjectProperty".into() } else { format!(":r{role}") }
}

fn range(values: &Values) -> &'static str {
    RANGES.iter().find(|(byte, _)| byte == values).unwrap().1
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(" ")
}

impl Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Class::Thing => write!(f, "owl:Thing"),
            Class::Nothing => write!(f, "owl:Nothing"),
            Class::Named(at) => write!(f, ":C{at}"),
            Class::Nominal(at) => write!(f, "ObjectOneOf(:i{at})"),
            Class::And(left, right) => write!(f, "ObjectIntersectionOf({left} {right})"),
            Class::Some(number, filler) => {
                write!(f, "ObjectSomeValuesFrom({} {filler})", role(number))
            }
            Class::Loop(number) => write!(f, "ObjectHasSelf({})", role(number)),
            Class::Data(property, values) => {
                write!(f, "DataSomeValuesFrom(:p{property} {})", range(values))
            }
            Class::Only(property, values) => {
                write!(f, "DataAllValuesFrom(:p{property} {})", range(values))
            }
        }
    }
}

impl Display for Axiom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |holds: &bool| if *holds { "" } else { "Negative" };
        match self {
            Axiom::Sub(sub, sup) => write!(f, "SubClassOf({sub} {sup})"),
            Axiom::Equivalent(one, other) => write!(f, "EquivalentClasses({one} {other})"),
            Axiom::Disjoint(classes) => {
                write!(f, "DisjointClasses({})", list(classes, Class::to_string))
            }
            Axiom::Chain(links, head) if links.len() == 1 => {
                write!(f, "SubObjectPropertyOf(:r{} :r{head})", links[0])
            }
            Axiom::Chain(links, head) => write!(
                f,
                "SubObjectPropertyOf(ObjectPropertyChain({}) :r{head})",
                list(links, role)
            ),
            Axiom::Domain(number, class) => write!(f, "ObjectPropertyDomain(:r{number} {class})"),
            Axiom::Range(number, class) => write!(f, "ObjectPropertyRange(:r{number} {class})"),
            Axiom::Reflexive(number) => write!(f, "ReflexiveObjectProperty(:r{number})"),
            Axiom::Type(individual, class) => write!(f, "ClassAssertion({class} :i{individual})"),
            Axiom::Related(number, from, to, holds) => {
                write!(f, "{}ObjectPropertyAssertion(:r{number} :i{from} :i{to})", sign(holds))
            }
            Axiom::Value(number, of, bit, holds) => write!(
                f,
                "{}DataPropertyAssertion(:p{number} :i{of} \"{}\"^^xsd:integer)",
                sign(holds),
                bit + 1
            ),
            Axiom::Same(a, b, true) => write!(f, "SameIndividual(:i{a} :i{b})"),
            Axiom::Same(a, b, false) => write!(f, "DifferentIndividuals(:i{a} :i{b})"),
            Axiom::Key(class, roles, values) => write!(
                f,
                "HasKey({class} ({}) ({}))",
                list(roles, role),
                list(values, |number| format!(":p{number}"))
            ),
            Axiom::SubData(sub, sup) => write!(f, "SubDataPropertyOf(:p{sub} :p{sup})"),
            Axiom::DataRange(number, values) => {
                write!(f, "DataPropertyRange(:p{number} {})", range(values))
            }
            Axiom::Functional(number) => write!(f, "FunctionalDataProperty(:p{number})"),
        }
    }
}
