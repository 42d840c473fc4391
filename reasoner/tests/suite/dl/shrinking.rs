//! Makes a failing ontology as small as it can be.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::syntax::{Axiom, Class};

/// Returns what the test gives. If it fails or panics, this panics with a minimal ontology that does.
pub fn check<T>(axioms: Vec<Axiom>, test: impl Fn(&[Axiom]) -> Result<T, String>) -> T {
    let run = |axioms: &[Axiom]| {
        catch_unwind(AssertUnwindSafe(|| test(axioms))).unwrap_or(Err("the last panic".into()))
    };
    run(&axioms).unwrap_or_else(|_| {
        let minimal = shrink(axioms, |axioms| run(axioms).is_err());
        let lines: String = minimal.iter().map(|axiom| format!("{axiom}\n")).collect();
        panic!("{} with\n{lines}", run(&minimal).err().unwrap_or_default())
    })
}

fn shrink(mut axioms: Vec<Axiom>, fails: impl Fn(&[Axiom]) -> bool) -> Vec<Axiom> {
    while let Some(smaller) = simpler_ontologies(&axioms).into_iter().find(|other| fails(other)) {
        axioms = smaller;
    }
    axioms
}

/// Each without one axiom, and then each with one class simpler.
fn simpler_ontologies(axioms: &[Axiom]) -> Vec<Vec<Axiom>> {
    let with = |at: usize, new: &[Axiom]| [&axioms[..at], new, &axioms[at + 1..]].concat();
    let mut all: Vec<Vec<Axiom>> = (0..axioms.len()).map(|at| with(at, &[])).collect();
    for (at, axiom) in axioms.iter().enumerate() {
        all.extend(simpler_axioms(axiom).into_iter().map(|simpler| with(at, &[simpler])));
    }
    all
}

fn simpler_axioms(axiom: &Axiom) -> Vec<Axiom> {
    match axiom.clone() {
        Axiom::Sub(sub, sup) => pairs([sub, sup]).map(|[a, b]| Axiom::Sub(a, b)).collect(),
        Axiom::Equivalent(a, b) => {
            let halves = [Axiom::Sub(a.clone(), b.clone()), Axiom::Sub(b.clone(), a.clone())];
            halves.into_iter().chain(pairs([a, b]).map(|[a, b]| Axiom::Equivalent(a, b))).collect()
        }
        Axiom::Range(role, class) => {
            simpler(class).map(|class| Axiom::Range(role, class)).collect()
        }
        Axiom::Type(class, name) => simpler(class).map(|class| Axiom::Type(class, name)).collect(),
        _ => Vec::new(),
    }
}

fn pairs([a, b]: [Class; 2]) -> impl Iterator<Item = [Class; 2]> {
    let firsts: Vec<[Class; 2]> = simpler(a.clone()).map(|first| [first, b.clone()]).collect();
    firsts.into_iter().chain(simpler(b).map(move |second| [a.clone(), second]))
}

/// owl:Thing, its parts, and itself with one part simpler.
fn simpler(class: Class) -> std::vec::IntoIter<Class> {
    let around = |inner: Box<Class>, whole: &dyn Fn(Box<Class>) -> Class| {
        [*inner.clone()].into_iter().chain(simpler(*inner).map(|part| whole(part.into()))).collect()
    };
    let among = |parts: [Class; 2], whole: fn(Box<[Class; 2]>) -> Class| {
        parts.clone().into_iter().chain(pairs(parts).map(|parts| whole(parts.into()))).collect()
    };
    let others: Vec<Class> = match class {
        Class::Thing => return Vec::new().into_iter(),
        Class::And(parts) => among(*parts, Class::And),
        Class::Or(parts) => among(*parts, Class::Or),
        Class::Not(inner) => around(inner, &Class::Not),
        Class::Anywhere(inner) => around(inner, &Class::Anywhere),
        Class::All(role, inner) => around(inner, &|inner| Class::All(role, inner)),
        Class::Some(role, inner) => around(inner, &|inner| Class::Some(role, inner)),
        Class::Count(bound, count, role, inner) => {
            around(inner, &|inner| Class::Count(bound, count, role, inner))
        }
        Class::OneOf(all) if all.len() > 1 => {
            all.iter().map(|one| Class::OneOf(vec![*one])).collect()
        }
        _ => Vec::new(),
    };
    [vec![Class::Thing], others].concat().into_iter()
}

#[test]
fn a_failure_shrinks_to_its_cause() {
    let has_loop = |axioms: &[Axiom]| axioms.iter().any(|axiom| axiom.to_string().contains("Self"));
    let failing = (0..200).map(super::syntax::ontology).filter(|axioms| has_loop(axioms));
    let sizes: Vec<usize> = failing
        .map(|axioms| super::syntax::text(&shrink(axioms, has_loop)).matches("Object").count())
        .collect();
    // Three declarations, the loop, the keyword of a range, and two inverses.
    assert!(sizes.len() > 5 && sizes.iter().all(|size| *size <= 7), "{sizes:?}");
}
