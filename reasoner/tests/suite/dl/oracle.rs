//! Judges an answer by the finder of finite models.

use super::models::Models;
use super::syntax::{self, Axiom, Bound, CLASSES, Class, Range, Role, VALUES};
use crate::classify;

/// No model of up to this size may break what is entailed.
const SMALL: usize = 4;
/// One of up to this size is sought for what is not.
const LARGE: usize = 6;

pub struct Oracle<'a> {
    axioms: &'a [Axiom],
    by_size: Vec<Models>,
}

impl<'a> Oracle<'a> {
    pub fn new(axioms: &'a [Axiom]) -> Self {
        Oracle { axioms, by_size: Vec::new() }
    }

    pub fn agrees(&mut self, axiom: &Axiom, is_entailed: bool) -> bool {
        let mut refutes = |size: usize| {
            if self.by_size.len() < size {
                self.by_size.push(Models::new(self.axioms, size));
            }
            self.by_size[size - 1].refute(axiom)
        };
        match is_entailed {
            true => !(1..=SMALL).any(refutes),
            false => (1..=LARGE).any(&mut refutes) || self.may_be_denied(axiom),
        }
    }

    /// Some counterexamples are larger, or infinite. With the denial among the axioms, the checker of
    /// models vouches for one.
    fn may_be_denied(&self, axiom: &Axiom) -> bool {
        classify(&(syntax::text(self.axioms) + &denial(axiom))).is_consistent()
    }
}

/// Axioms that can hold just where this one fails.
fn denial(axiom: &Axiom) -> String {
    let not = |class: &Class| Class::Not(class.clone().into());
    let but = |a: &Class, b: &Class| Class::And([a.clone(), not(b)].into());
    let mark = || Box::new(Class::Named(CLASSES));
    let outside = |links: &[Role], head: Role| {
        let path = links.iter().rfold(mark(), |rest, link| Class::Some(*link, rest).into());
        but(&path, &Class::Some(head, mark()))
    };
    let has = |property: usize, value: usize| {
        Class::CountValues(Bound::Min, 1, property, Range(value, value, false))
    };
    let for_some_value = |case: &dyn Fn(usize) -> Class| {
        (0..VALUES).map(case).fold(case(VALUES), |a, b| Class::Or([a, b].into()))
    };
    let both = |a: Role, b: Role| {
        format!("ObjectPropertyAssertion({a} _:x _:y) ObjectPropertyAssertion({b} _:x _:y)")
    };
    let inverse = |Role(role, is_inverse): Role| Role(role, !is_inverse);
    let class = match *axiom {
        Axiom::Sub(ref sub, ref sup) => but(sub, sup),
        Axiom::Equivalent(ref a, ref b) => Class::Or([but(a, b), but(b, a)].into()),
        Axiom::Chain(ref links, head) => outside(links, head),
        Axiom::Inverse(a, b) => {
            Class::Or([outside(&[a], inverse(b)), outside(&[b], inverse(a))].into())
        }
        Axiom::Disjoint(a, b) => return both(a, b),
        Axiom::Asymmetric(role) => return both(role, inverse(role)),
        Axiom::Reflexive(role) => not(&Class::Loop(role)),
        Axiom::Irreflexive(role) => Class::Loop(role),
        Axiom::Functional(role) => Class::Count(Bound::Min, 2, role, Class::Thing.into()),
        Axiom::Range(role, ref class) => Class::Some(role, not(class).into()),
        Axiom::Type(ref class, individual) => but(&Class::OneOf(vec![individual]), class),
        Axiom::Related(role, from, to) => {
            but(&Class::OneOf(vec![from]), &Class::Some(role, Class::OneOf(vec![to]).into()))
        }
        Axiom::SubData(sub, sup) => {
            for_some_value(&|value| but(&has(sub, value), &has(sup, value)))
        }
        Axiom::DisjointData => {
            for_some_value(&|value| Class::And([has(0, value), has(1, value)].into()))
        }
        Axiom::FunctionalData(property) => {
            Class::CountValues(Bound::Min, 2, property, Range(0, VALUES + 1, false))
        }
        Axiom::Key(..) => unreachable!("no key is asked about"),
    };
    format!("ClassAssertion({class} _:x)")
}
