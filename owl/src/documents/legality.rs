//! The uses of names that OWL 2 DL forbids (Structural Specification, sections 5.1 to 5.8). A DL
//! reasoner has no answer for such an ontology, so none is called complete.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::model::vocabulary::is_reserved;
use crate::model::{Cause, Defect, Name, Ontology, ReasonKind, Term, Terms, View};
use crate::syntax::names::is_built_in;

/// The entities that the store has with one IRI.
fn namesakes(terms: &Terms, term: Term) -> Vec<Term> {
    let same = |(kind, _): (Name, &str)| terms.find(View::Name(kind, terms.text(term)));
    Name::ENTITIES.into_iter().filter_map(same).collect()
}

/// Whether adding these axioms to an ontology could give it an illegal name.
pub fn may_be_illegal(part: &Ontology) -> bool {
    let (terms, mut names) = (&*part.terms, FxHashSet::default());
    for arg in part.axioms().flat_map(|(_, axiom)| axiom.args) {
        terms.walk(*arg, &mut |term, view| match view {
            View::Name(Name::NamedIndividual, iri) if !is_reserved(iri) => {}
            View::Name(kind, _) if kind.keyword().is_some() => _ = names.insert(term),
            _ => {}
        });
    }
    names.into_iter().any(|name| offence(terms, &namesakes(terms, name)).is_some())
}

pub fn illegal_names(ontology: &Ontology) -> Vec<Defect> {
    let terms = &*ontology.terms;
    // The store also has terms that no axiom uses, so it only shows where to look.
    let alike = terms.restricted().map(|term| namesakes(terms, term));
    let suspects: FxHashSet<Term> =
        alike.filter(|namesakes| offence(terms, namesakes).is_some()).flatten().collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    let used_in = |block: usize| {
        let mut used = FxHashSet::default();
        for (_, axiom) in ontology.block(block).filter(|(_, axiom)| !axiom.kind.is_annotation()) {
            for arg in axiom.args {
                // Declaring a reserved word, as tools do by accident, changes nothing.
                let counts =
                    |term: &Term| axiom.kind.is_logical() || !is_reserved(terms.text(*term));
                terms.walk(*arg, &mut |term, _| {
                    used.extend(suspects.get(&term).copied().filter(counts))
                });
            }
        }
        used
    };
    let used: FxHashSet<Term> =
        (0..ontology.blocks.len()).into_par_iter().flat_map_iter(used_in).collect();
    let mut uses: BTreeMap<&str, Vec<Term>> = BTreeMap::new();
    for term in used {
        uses.entry(terms.text(term)).or_default().push(term);
    }
    let defect = |(iri, entities): (&str, Vec<Term>)| {
        let message = format!("<{iri}> {}, which OWL 2 DL forbids", offence(terms, &entities)?);
        Some(
            Defect::new(ReasonKind::IllegalName, message)
                .caused_by(entities.into_iter().map(Cause::Mentions)),
        )
    };
    uses.into_iter().filter_map(defect).collect()
}

/// What is wrong with one IRI being all of these entities.
fn offence(terms: &Terms, entities: &[Term]) -> Option<&'static str> {
    let iri = terms.text(*entities.first()?);
    let is = |kind: &Name| entities.iter().any(|entity| terms.name(*entity) == Some(*kind));
    let logical = [Name::Class, Name::ObjectProperty, Name::DataProperty, Name::NamedIndividual];
    if Name::PROPERTIES.iter().filter(|kind| is(kind)).count() > 1 {
        Some("is a property of more than one kind")
    } else if is(&Name::Class) && is(&Name::Datatype) {
        Some("is both a class and a datatype")
    } else if is_reserved(iri) && logical.iter().any(|kind| is(kind) && !is_built_in(iri, *kind)) {
        Some("is a reserved word, and is used as a name")
    } else {
        None
    }
}
