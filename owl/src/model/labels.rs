//! The `rdfs:label` of each IRI.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Axiom, AxiomKind, Name, Ontology, Overlay, Term, Terms, View};

/// From an IRI to its label literals, the one to show first. A clone shares them.
#[derive(Clone, Default)]
pub struct Labels {
    original: Arc<FxHashMap<Term, Vec<Term>>>,
    changed: Overlay<Term, Vec<Term>>,
}

/// The IRI and the literal, if the axiom gives a label.
pub fn label(terms: &Terms, axiom: Axiom<'_>) -> Option<(Term, Term)> {
    let (AxiomKind::AnnotationAssertion, &[Term::LABEL, iri, text]) = (axiom.kind, axiom.args)
    else {
        return None;
    };
    (terms.name(text).is_none() && !terms.text(text).trim().is_empty()).then_some((iri, text))
}

fn sort(terms: &Terms, labels: &mut [Term]) {
    let is_foreign = |label: Term| match terms.get(label) {
        View::Literal(_, tag) => {
            matches!(terms.get(tag), View::Name(Name::Language, tag) if tag != "en" && !tag.starts_with("en-"))
        }
        _ => false,
    };
    labels.sort_unstable_by_key(|label| (is_foreign(*label), terms.text(*label)));
}

impl Labels {
    pub fn new(ontology: &Ontology) -> Labels {
        let terms = &ontology.terms;
        let mut labels: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for (iri, text) in ontology.axioms().filter_map(|(_, axiom)| label(terms, axiom)) {
            labels.entry(iri).or_default().push(text);
        }
        labels.values_mut().for_each(|literals| sort(terms, literals));
        Labels { original: Arc::new(labels), changed: Overlay::default() }
    }

    /// Adds, or else removes, the label that an axiom gives, if any.
    pub fn change(&mut self, terms: &Terms, axiom: Axiom<'_>, is_added: bool) {
        let Some((iri, text)) = label(terms, axiom) else { return };
        let mut labels = self.literals(iri).to_vec();
        labels.retain(|label| *label != text);
        labels.extend(is_added.then_some(text));
        sort(terms, &mut labels);
        self.changed.insert(iri, labels);
    }

    /// Each IRI with each of its label literals, in no particular order.
    pub fn all(&self) -> impl Iterator<Item = (Term, Term)> {
        let original = self.original.iter().filter(|(iri, _)| self.changed.get(**iri).is_none());
        original
            .chain(self.changed.iter())
            .flat_map(|(iri, all)| all.iter().map(|term| (*iri, *term)))
    }

    fn literals(&self, iri: Term) -> &[Term] {
        self.changed.get(iri).or_else(|| self.original.get(&iri)).map_or(&[], Vec::as_slice)
    }

    /// The labels of an entity, English and untagged ones first.
    pub fn of<'a>(
        &'a self,
        terms: &'a Terms,
        entity: Term,
    ) -> impl Iterator<Item = &'a str> + use<'a> {
        let iri = (!self.original.is_empty() || !self.changed.is_empty())
            .then(|| terms.find(View::Name(Name::Iri, terms.text(entity))))
            .flatten();
        iri.into_iter().flat_map(|iri| self.literals(iri)).map(|label| terms.text(*label))
    }
}
