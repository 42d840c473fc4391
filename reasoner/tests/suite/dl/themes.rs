//! Random ontologies that dwell on the constructs which make blocking and merging hard.

use fastrand::Rng;

use super::syntax::{self, Axiom, Bound, Class, INDIVIDUALS, class, range, role};

type Theme = fn(&mut Rng) -> Axiom;

const THEMES: [Theme; 4] = [nominals_and_inverses, counting, keys, disjoint_properties];

/// Mostly of one theme, with some axioms of a second and some of any kind.
pub fn ontology(seed: u64) -> Vec<Axiom> {
    let rng = &mut Rng::with_seed(seed);
    let [main, second] = [(); 2].map(|()| THEMES[rng.usize(..THEMES.len())]);
    let axiom = |rng: &mut Rng| match rng.u32(..8) {
        0 => syntax::axiom(rng),
        1 | 2 => second(rng),
        _ => main(rng),
    };
    (0..rng.usize(4..11)).map(|_| axiom(rng)).collect()
}

fn individual(rng: &mut Rng) -> usize {
    rng.usize(..INDIVIDUALS)
}

fn nominal(rng: &mut Rng) -> Class {
    Class::OneOf((0..[1, 1, 1, 2][rng.usize(..4)]).map(|_| individual(rng)).collect())
}

fn filler(rng: &mut Rng) -> Box<Class> {
    Box::new(if rng.u32(..3) == 0 { Class::Thing } else { class(rng, 0) })
}

fn count(rng: &mut Rng) -> Class {
    let bound = [Bound::Min, Bound::Max, Bound::Max, Bound::Exact][rng.usize(..4)];
    Class::Count(bound, rng.usize(1..4), role(rng, true), filler(rng))
}

/// What makes a model grow, or leads it back to an individual.
fn growth(rng: &mut Rng) -> Axiom {
    match rng.u32(..8) {
        0..=2 => Axiom::Sub(class(rng, 0), Class::Some(role(rng, true), class(rng, 0).into())),
        3 | 4 => Axiom::Sub(class(rng, 0), Class::Some(role(rng, true), nominal(rng).into())),
        5 => Axiom::Type(Class::Some(role(rng, true), class(rng, 0).into()), individual(rng)),
        6 => Axiom::Type(class(rng, 0), individual(rng)),
        _ => Axiom::Sub(class(rng, 0), Class::Or([class(rng, 0), class(rng, 1)].into())),
    }
}

fn nominals_and_inverses(rng: &mut Rng) -> Axiom {
    match rng.u32(..10) {
        0 => Axiom::Sub(class(rng, 0), nominal(rng)),
        1 | 2 => Axiom::Type(count(rng), individual(rng)),
        3 => Axiom::Type(Class::All(role(rng, false), class(rng, 1).into()), individual(rng)),
        4 => Axiom::Functional(role(rng, true)),
        _ => growth(rng),
    }
}

fn counting(rng: &mut Rng) -> Axiom {
    match rng.u32(..10) {
        0..=2 => Axiom::Sub(*filler(rng), count(rng)),
        3 | 4 => Axiom::Equivalent(class(rng, 0), count(rng)),
        5 => Axiom::Chain(vec![role(rng, true)], role(rng, true)),
        6 => Axiom::Sub(class(rng, 0), Class::Not(class(rng, 0).into())),
        _ => growth(rng),
    }
}

fn keys(rng: &mut Rng) -> Axiom {
    let value = |rng: &mut Rng| Class::CountValues(Bound::Min, 1, 0, range(rng));
    match rng.u32(..10) {
        0 | 1 => Axiom::Key(*filler(rng), rng.bool().then(|| role(rng, false))),
        2 => Axiom::Type(value(rng), individual(rng)),
        3 => Axiom::Sub(class(rng, 0), value(rng)),
        4 | 5 => Axiom::Related(role(rng, false), individual(rng), individual(rng)),
        6 => Axiom::Type(Class::Not(nominal(rng).into()), individual(rng)),
        _ => growth(rng),
    }
}

fn disjoint_properties(rng: &mut Rng) -> Axiom {
    let [a, b] = [(); 2].map(|()| role(rng, true));
    match rng.u32(..10) {
        0 | 1 if a != b => Axiom::Disjoint(a, b),
        0..=2 => Axiom::Asymmetric(a),
        3 => Axiom::Functional(a),
        _ => growth(rng),
    }
}
