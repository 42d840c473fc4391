//! The `rdfs:label` of each IRI.

use rustc_hash::FxHashMap;

use super::{AxiomKind, Name, Ontology, Term, Terms, View};

/// From an IRI to its label literals, the one to show first.
#[derive(Default)]
pub struct Labels(FxHashMap<Term, Vec<Term>>);

impl Labels {
    pub fn new(ontology: &Ontology) -> Labels {
        let terms = &ontology.terms;
        let mut labels: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for (_, axiom) in ontology.axioms().filter(|(_, axiom)| {
            axiom.kind == AxiomKind::AnnotationAssertion && axiom.args[0] == Term::LABEL
        }) {
            if terms.name(axiom.args[2]).is_none() && !terms.text(axiom.args[2]).trim().is_empty() {
                labels.entry(axiom.args[1]).or_default().push(axiom.args[2]);
            }
        }
        let is_foreign = |label: Term| match terms.get(label) {
            View::Literal(_, tag) => {
                matches!(terms.get(tag), View::Name(Name::Language, tag) if tag != "en" && !tag.starts_with("en-"))
            }
            _ => false,
        };
        labels.values_mut().for_each(|own| {
            own.sort_unstable_by_key(|label| (is_foreign(*label), terms.text(*label)))
        });
        Labels(labels)
    }

    /// The labels of an entity, English and untagged ones first.
    pub fn of<'a>(
        &'a self,
        terms: &'a Terms,
        entity: Term,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        let iri = (!self.0.is_empty())
            .then(|| terms.find(View::Name(Name::Iri, terms.text(entity))))
            .flatten();
        iri.and_then(|iri| self.0.get(&iri)).into_iter().flatten().map(|label| terms.text(*label))
    }
}
