//! The classes that some doubtful axioms can affect.
//!
//! An axiom holds trivially while its *triggers* are empty. A class that leads to no trigger of a
//! doubtful axiom has none in its ⊥-locality module, and that module decides its superclasses (Cuenca
//! Grau and others, *Modular Reuse of Ontologies*, 2008). Names go by IRI, since one may be two entities.

use eland_owl::model::vocabulary::is_reserved;
use eland_owl::model::{
    Axiom, AxiomId, AxiomKind, ClassOp, Name, Ontology, Op, Part, Term, Terms, View, deeper,
    uninverted,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::gap::Cause;

/// The names of which one must have a member for something to matter. `None` if it always may.
type Triggers = Option<Vec<Term>>;

/// The IRIs whose meaning may depend on the causes. `None` if that may be any, as when an individual
/// leads to one, so that the ontology might even be inconsistent.
pub fn affected<'a>(ontology: &'a Ontology, causes: &[&Cause]) -> Option<FxHashSet<&'a str>> {
    let terms = &*ontology.terms;
    let mut uses: FxHashMap<&str, Vec<AxiomId>> = FxHashMap::default();
    for (id, axiom) in ontology.axioms().filter(|(_, axiom)| axiom.kind.is_logical()) {
        for arg in axiom.args {
            terms.walk(*arg, &mut |term, view| {
                if let View::Name(..) = view {
                    uses.entry(terms.text(term)).or_default().push(id);
                }
            });
        }
    }
    let (mut names, mut axioms): (Vec<Term>, Vec<AxiomId>) = (Vec::new(), Vec::new());
    for cause in causes {
        match cause {
            Cause::Axiom(id) => axioms.push(*id),
            Cause::Mentions(name) => names.push(terms.name(*name).map(|_| *name)?),
            Cause::Text(..) => return None,
        }
    }
    let (mut affected, mut seen) = (FxHashSet::default(), FxHashSet::default());
    while !names.is_empty() || !axioms.is_empty() {
        for id in axioms.drain(..).filter(|id| seen.insert(*id)) {
            names.extend(of_axiom(terms, ontology.axiom(id))?);
        }
        for iri in names.drain(..).map(|name| terms.text(name)).filter(|iri| affected.insert(*iri))
        {
            axioms.extend(uses.get(iri).into_iter().flatten());
        }
    }
    Some(affected)
}

fn of_axiom(terms: &Terms, Axiom { kind, args, .. }: Axiom<'_>) -> Triggers {
    use AxiomKind::*;
    let classes = || args.iter().map(|class| of_class(terms, *class));
    match kind {
        SubClassOf | HasKey => of_class(terms, args[0]),
        EquivalentClasses | DisjointUnion => any(classes()),
        DisjointClasses if classes().filter(Option::is_none).count() < 2 => {
            any(classes().filter(Option::is_some))
        }
        SubObjectPropertyOf => match terms.get(args[0]) {
            View::Apply(Op::Part(Part::ObjectPropertyChain), links) => {
                all(terms, links.iter().map(|link| of_name(terms, *link)))
            }
            _ => of_name(terms, args[0]),
        },
        EquivalentObjectProperties
        | InverseObjectProperties
        | DisjointObjectProperties
        | EquivalentDataProperties
        | DisjointDataProperties => any(args.iter().map(|property| of_name(terms, *property))),
        ObjectPropertyDomain
        | ObjectPropertyRange
        | FunctionalObjectProperty
        | InverseFunctionalObjectProperty
        | IrreflexiveObjectProperty
        | SymmetricObjectProperty
        | AsymmetricObjectProperty
        | TransitiveObjectProperty
        | SubDataPropertyOf
        | DataPropertyDomain
        | DataPropertyRange
        | FunctionalDataProperty => of_name(terms, args[0]),
        _ => None,
    }
}

/// A reserved word, such as owl:Thing or rdfs:Resource, may hold of anything.
fn of_name(terms: &Terms, name: Term) -> Triggers {
    let name = uninverted(terms, name).0;
    let is_individual =
        matches!(terms.name(name)?, Name::NamedIndividual | Name::AnonymousIndividual);
    match name {
        Term::NOTHING | Term::BOTTOM_OBJECT | Term::BOTTOM_DATA => Some(Vec::new()),
        _ if is_individual || is_reserved(terms.text(name)) => None,
        _ => Some(vec![name]),
    }
}

fn of_class(terms: &Terms, class: Term) -> Triggers {
    use ClassOp::*;
    let View::Apply(Op::Class(op), args) = terms.get(class) else { return of_name(terms, class) };
    let has_minimum = || terms.text(args[0]).bytes().any(|digit| matches!(digit, b'1'..=b'9'));
    let of_link =
        |role: Term, filler: Term| all(terms, [of_name(terms, role), of_class(terms, filler)]);
    deeper(|| match op {
        ObjectIntersectionOf => all(terms, args.iter().map(|part| of_class(terms, *part))),
        ObjectUnionOf => any(args.iter().map(|part| of_class(terms, *part))),
        ObjectSomeValuesFrom => of_link(args[0], args[1]),
        ObjectMinCardinality | ObjectExactCardinality if has_minimum() => of_link(args[1], args[2]),
        DataMinCardinality | DataExactCardinality if has_minimum() => of_name(terms, args[1]),
        ObjectHasValue | ObjectHasSelf | DataSomeValuesFrom | DataHasValue => {
            of_name(terms, args[0])
        }
        _ => None,
    })
}

/// For something that matters if any of its parts does.
fn any(parts: impl Iterator<Item = Triggers>) -> Triggers {
    Some(parts.collect::<Option<Vec<Vec<Term>>>>()?.concat())
}

/// For something that matters only if all of its parts do, any one will serve. Fewer classes lead to a
/// class than to a property.
fn all(terms: &Terms, parts: impl IntoIterator<Item = Triggers>) -> Triggers {
    parts.into_iter().flatten().min_by_key(|names| {
        let properties = names.iter().filter(|name| terms.name(**name) != Some(Name::Class));
        let rank = names.iter().map(|name| terms.fingerprint(*name)).fold(0, u64::wrapping_add);
        (properties.count(), names.len(), rank)
    })
}
