//! What Manchester syntax, as the OWL API reads it, cannot say or says in other words.

use crate::model::vocabulary::{XSD, is_reserved};
use crate::model::{
    Axiom, AxiomKind, ClassOp, Name, Op, Part, Statement, Term, Terms, View, uninverted,
};
use crate::syntax::limits::{Fit, Limits};

pub const LIMITS: Limits = Limits {
    is_outside_iri: |c, _| c.is_whitespace() || c.is_control() || matches!(c, '<' | '>' | '"'),
    is_outside_text: |_| false,
    resolves_iris: false,
    takes_any_language: false,
    is_annotation_property: |_| true,
    statement,
};

const REWORDED: &str = "an axiom about an inverse property is written as an equivalent one";
const RULE: &str = "a rule loses its annotations, and its inverse properties are turned round";

fn statement(terms: &Terms, statement: &Statement) -> Fit {
    if !statement.kind.is_logical() {
        return Fit::AsItIs;
    }
    let mut is_writable = true;
    for arg in statement.args.iter().filter(|arg| terms.name(**arg).is_none()) {
        terms.walk(*arg, &mut |_, view| is_writable &= has_spelling(terms, view));
    }
    match statement.kind {
        _ if !is_writable => Fit::Never,
        AxiomKind::HasKey
            if statement.args[1..].iter().all(|keys| terms.args(*keys).is_empty()) =>
        {
            Fit::Never
        }
        AxiomKind::DLSafeRule => rule(terms, statement),
        _ => match without_inverse_subject(terms, statement) {
            Some((kind, args)) => {
                let reworded = Statement::from(Axiom { kind, args: &args, ..statement.axiom() });
                Fit::As(vec![reworded], Some(REWORDED))
            }
            None => Fit::AsItIs,
        },
    }
}

fn has_spelling(terms: &Terms, view: View<'_>) -> bool {
    match view {
        View::Apply(Op::Class(ClassOp::DataSomeValuesFrom | ClassOp::DataAllValuesFrom), args) => {
            args.len() == 2
        }
        View::Apply(Op::Part(Part::FacetRestriction), args) => {
            let facet = terms.text(args[0]);
            let is_word = |local: &str| {
                !local.is_empty()
                    && local != "langRange"
                    && local.bytes().all(|byte| byte.is_ascii_alphabetic())
            };
            facet.strip_prefix(XSD).is_some_and(is_word)
                || is_reserved(facet) && facet.ends_with("-ns#langRange")
        }
        // With one argument it would be read as a class.
        View::Apply(Op::Part(Part::BuiltInAtom), args) => {
            args.len() > 2
                || args.len() == 2 && terms.text(args[0]).starts_with(super::SWRL_BUILT_INS)
        }
        _ => true,
    }
}

/// An inverse has no frame.
fn without_inverse_subject(terms: &Terms, statement: &Statement) -> Option<(AxiomKind, Vec<Term>)> {
    use AxiomKind::*;
    let args = &statement.args;
    let named =
        |at: usize| Some(uninverted(terms, args[at])).filter(|entry| entry.1).map(|entry| entry.0);
    let kind = match statement.kind {
        SubObjectPropertyOf if terms.name(args[0]).is_none() => {
            let sup = named(1)?;
            let mut interner = terms.interner();
            let mut inverse = |role: &Term| match uninverted(terms, *role) {
                (term, true) => term,
                (term, false) => interner.apply(Part::ObjectInverseOf, &[term]),
            };
            let links = if named(0).is_some() { &args[..1] } else { terms.args(args[0]) };
            let links: Vec<Term> = links.iter().rev().map(&mut inverse).collect();
            return Some((
                SubObjectPropertyOf,
                vec![interner.apply(Part::ObjectPropertyChain, &links), sup],
            ));
        }
        InverseObjectProperties => {
            let first = named(0)?;
            return Some((
                InverseObjectProperties,
                named(1).map_or(vec![args[1], args[0]], |other| vec![first, other]),
            ));
        }
        ObjectPropertyDomain => ObjectPropertyRange,
        ObjectPropertyRange => ObjectPropertyDomain,
        FunctionalObjectProperty => InverseFunctionalObjectProperty,
        InverseFunctionalObjectProperty => FunctionalObjectProperty,
        same @ (ReflexiveObjectProperty
        | IrreflexiveObjectProperty
        | SymmetricObjectProperty
        | AsymmetricObjectProperty
        | TransitiveObjectProperty) => same,
        _ => return None,
    };
    Some((kind, [&[named(0)?], &args[1..]].concat()))
}

fn rule(terms: &Terms, statement: &Statement) -> Fit {
    let mut interner = terms.interner();
    let mut side = |part: Part, atoms: Term| {
        let mut turned = |atom: &Term| match terms.get(*atom) {
            View::Apply(op @ Op::Part(Part::ObjectPropertyAtom), &[role, from, to])
                if terms.name(role) != Some(Name::ObjectProperty) =>
            {
                interner.apply(op, &[uninverted(terms, role).0, to, from])
            }
            _ => *atom,
        };
        let atoms: Vec<Term> = terms.args(atoms).iter().map(&mut turned).collect();
        interner.apply(part, &atoms)
    };
    let plain = Statement::new(
        statement.kind,
        &[side(Part::Body, statement.args[0]), side(Part::Head, statement.args[1])],
    );
    if plain == *statement { Fit::AsItIs } else { Fit::As(vec![plain], Some(RULE)) }
}
