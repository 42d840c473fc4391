//! The first pass over the axioms: those about properties and datatypes, which all others depend on.

use rustc_hash::FxHashMap;

use super::data::{Constraints, Data};
use super::hierarchy::{Hierarchy, Property};
use super::ranges::Ranges;
use super::roles::{Chain, Roles};
use super::rules::Concept;
use super::shape::uninverted;
use crate::error::Result;
use crate::ontology::{Axiom, AxiomKind, Ontology, Op, Part, Term, Terms, View};

pub fn read(ontology: &Ontology) -> Result<(Roles, Data)> {
    use AxiomKind::*;
    let terms = &*ontology.terms;
    let axioms = ontology.select(|kind| (SubObjectPropertyOf..=DatatypeDefinition).contains(&kind));

    let mut roles = Hierarchy::new(Term::TOP_OBJECT, Term::BOTTOM_OBJECT);
    let mut data = Hierarchy::new(Term::TOP_DATA, Term::BOTTOM_DATA);
    let (mut chains, mut definitions) = (Vec::new(), Vec::new());
    let mut ranges: Vec<(Property, Concept)> = Vec::new();
    let mut constraints: FxHashMap<Property, Constraints> = FxHashMap::default();
    for (id, Axiom { kind, args, .. }) in axioms {
        match kind {
            SubObjectPropertyOf | TransitiveObjectProperty => match inclusion(terms, args) {
                (links, head) if links.len() == 1 => roles.include(links[0], head),
                (links, head) => {
                    let links = links.into_iter().map(|link| roles.list(link)).collect();
                    chains.push(Chain {
                        axiom: id,
                        links,
                        head: roles.list(head),
                        composed: false,
                    });
                }
            },
            EquivalentObjectProperties => roles.equate(args),
            ObjectPropertyDomain | ObjectPropertyRange => {
                let (role, inverted) = uninverted(terms, args[0]);
                if inverted != (kind == ObjectPropertyRange) {
                    ranges.push((roles.list(role), args[1].into()));
                }
            }
            SubDataPropertyOf => data.include(args[0], args[1]),
            EquivalentDataProperties => data.equate(args),
            DataPropertyRange => {
                constraints.entry(data.list(args[0])).or_default().ranges.push((id, args[1]))
            }
            FunctionalDataProperty => {
                let property = data.list(args[0]);
                constraints.entry(property).or_default().functional.push((id, property));
            }
            DisjointDataProperties => {
                for (place, property) in args.iter().enumerate() {
                    constraints.entry(data.list(*property)).or_default().disjoint.push((id, place));
                }
            }
            DatatypeDefinition => definitions.push(id),
            _ => {}
        }
    }
    let data = Data::new(data, Ranges::new(ontology, &definitions)?, &constraints);
    Ok((Roles::new(roles, chains, &ranges), data))
}

/// The links and the head of an inclusion or a transitivity. If all are inverted, the inclusion is
/// turned round to say the same of the named properties.
pub fn inclusion(terms: &Terms, args: &[Term]) -> (Vec<Term>, Term) {
    let head = args[args.len() - 1];
    let links = match terms.get(args[0]) {
        _ if args.len() == 1 => vec![head, head],
        View::Apply(Op::Part(Part::ObjectPropertyChain), links) => links.to_vec(),
        _ => vec![args[0]],
    };
    if links.iter().chain([&head]).all(|role| uninverted(terms, *role).1) {
        return (
            links.iter().rev().map(|link| uninverted(terms, *link).0).collect(),
            uninverted(terms, head).0,
        );
    }
    (links, head)
}
