//! The first pass over the axioms: those about properties and datatypes, which all others depend on.

use std::sync::Arc;

use eland_owl::error::Result;
use eland_owl::model::{
    Axiom, AxiomId, AxiomKind, Ontology, Op, Part, Term, Terms, View, uninverted,
};
use rustc_hash::FxHashMap;

use super::aliases::Aliases;
use super::construct::implicit;
use super::data::{Constraints, Data};
use super::hierarchy::{Hierarchy, Property};
use super::ranges::Ranges;
use super::roles::{Chain, DisjointRoles, Roles};

/// Without inverses, the axioms about them are passed over.
pub fn read(ontology: &Ontology, has_inverses: bool, aliases: &Aliases) -> Result<(Roles, Data)> {
    use AxiomKind::*;
    let terms = &*ontology.terms;
    let mut axioms = ontology.select(|kind| (DisjointUnion..=DatatypeDefinition).contains(&kind));
    // Which chains get an automaton must not depend on the order of the input.
    axioms.sort_by_cached_key(|(_, axiom)| terms.axiom_fingerprint(*axiom));

    let mut objects = ObjectSchema {
        terms,
        hierarchy: Hierarchy::new(Term::TOP_OBJECT, Term::BOTTOM_OBJECT, has_inverses),
        chains: Vec::new(),
        ranges: Vec::new(),
        disjointness: FxHashMap::default(),
    };
    let mut data = Hierarchy::new(Term::TOP_DATA, Term::BOTTOM_DATA, false);
    let mut constraints: FxHashMap<Property, Constraints> = FxHashMap::default();
    let mut definitions = Vec::new();
    for (id, axiom @ Axiom { kind, args, .. }) in axioms {
        let mut listed = || args.iter().map(|arg| data.list(*arg)).collect::<Vec<Property>>();
        match kind {
            // Stores the union, which needs a concept.
            DisjointUnion => aliases.with_leaders(terms, axiom, |axiom| _ = implicit(axiom, terms)),
            SubDataPropertyOf => {
                let properties = listed();
                data.include(properties[0], properties[1]);
            }
            EquivalentDataProperties => {
                let properties = listed();
                data.equate(&properties);
            }
            DataPropertyRange => {
                constraints.entry(data.list(args[0])).or_default().ranges.push((id, args[1]))
            }
            FunctionalDataProperty => {
                let property = data.list(args[0]);
                constraints.entry(property).or_default().functional.push((id, property));
            }
            DisjointDataProperties => {
                for (place, property) in listed().into_iter().enumerate() {
                    constraints.entry(property).or_default().disjoint.push((id, place));
                }
            }
            DatatypeDefinition => definitions.push(id),
            _ => aliases.with_leaders(terms, axiom, |axiom| objects.add(id, axiom)),
        }
    }
    let data = Data::new(data, Ranges::new(ontology, &definitions)?, &constraints);
    let ObjectSchema { hierarchy, chains, ranges, disjointness, .. } = objects;
    Ok((Roles::new(Arc::clone(&ontology.terms), hierarchy, chains, &ranges, &disjointness), data))
}

/// What the axioms tell of object properties.
struct ObjectSchema<'a> {
    terms: &'a Terms,
    hierarchy: Hierarchy,
    chains: Vec<Chain>,
    ranges: Vec<(Property, Term)>,
    disjointness: FxHashMap<Property, Vec<DisjointRoles>>,
}

impl ObjectSchema<'_> {
    fn add(&mut self, id: AxiomId, axiom @ Axiom { kind, args, .. }: Axiom<'_>) {
        use AxiomKind::*;
        match kind {
            SubObjectPropertyOf | TransitiveObjectProperty => {
                let (links, head) = inclusion(self.terms, args);
                let (links, head) = (self.list_all(&links), self.list(head));
                self.chain(id, links, head);
            }
            EquivalentObjectProperties => {
                let roles = self.list_all(args);
                self.hierarchy.equate(&roles);
            }
            ObjectPropertyDomain | ObjectPropertyRange => {
                self.range(args[0], args[1], kind == ObjectPropertyDomain)
            }
            _ if !self.hierarchy.is_mirrored => {}
            InverseObjectProperties | SymmetricObjectProperty => {
                let pair = [self.list(args[0]), self.list(args[args.len() - 1]).inverse()];
                self.hierarchy.equate(&pair);
            }
            FunctionalObjectProperty | InverseFunctionalObjectProperty => {
                if let Some(bound) = implicit(axiom, self.terms) {
                    self.range(args[0], bound, kind == FunctionalObjectProperty);
                }
            }
            DisjointObjectProperties => {
                let roles = self.list_all(args);
                self.disjoint(id, &roles);
            }
            AsymmetricObjectProperty => {
                let role = self.list(args[0]);
                self.disjoint(id, &[role, role.inverse()]);
            }
            _ => {}
        }
    }

    fn list(&mut self, role: Term) -> Property {
        match uninverted(self.terms, role) {
            (named, true) if self.hierarchy.is_mirrored => self.hierarchy.list(named).inverse(),
            _ => self.hierarchy.list(role),
        }
    }

    fn list_all(&mut self, roles: &[Term]) -> Vec<Property> {
        roles.iter().map(|role| self.list(*role)).collect()
    }

    fn chain(&mut self, axiom: AxiomId, links: Vec<Property>, head: Property) {
        if let [only] = links[..] {
            return self.hierarchy.include(only, head);
        }
        if self.hierarchy.is_mirrored {
            let (links, head) =
                (links.iter().rev().map(|link| link.inverse()).collect(), head.inverse());
            self.chains.push(Chain { axiom, links, head, composed: false, is_mirror: true });
        }
        self.chains.push(Chain { axiom, links, head, composed: false, is_mirror: false });
    }

    /// A domain is a range of the inverse.
    fn range(&mut self, role: Term, class: Term, of_inverse: bool) {
        let (named, inverted) = uninverted(self.terms, role);
        if inverted == of_inverse {
            self.ranges.push((self.hierarchy.list(named), class));
        } else if self.hierarchy.is_mirrored {
            self.ranges.push((self.hierarchy.list(named).inverse(), class));
        }
    }

    fn disjoint(&mut self, axiom: AxiomId, roles: &[Property]) {
        for (place, role) in roles.iter().enumerate() {
            for (role, is_mirror) in [(*role, false), (role.inverse(), true)] {
                self.disjointness.entry(role).or_default().push(DisjointRoles {
                    axiom,
                    is_mirror,
                    place,
                });
            }
        }
    }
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
