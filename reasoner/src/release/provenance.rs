//! Annotations that say which ontology an axiom or an entity comes from.

use std::sync::Arc;

use eland_owl::model::vocabulary::{RDFS, is_reserved};
use eland_owl::model::{
    Axiom, AxiomKind, Document, Fate, Name, Ontology, Part, Statement, Term, Terms, View,
};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

const WAS_DERIVED_FROM: &str = "http://www.w3.org/ns/prov#wasDerivedFrom";

pub fn annotated(axiom: Axiom<'_>, annotation: Term) -> Statement {
    let annotations = [axiom.annotations, &[annotation]].concat();
    Statement::from(Axiom { annotations: &annotations, ..axiom })
}

/// Gives each axiom the `prov:wasDerivedFrom` of its document, if that has one and the axiom has none.
pub fn derive_from(ontology: &mut Ontology, source: impl Fn(&Document) -> Option<String>) {
    let terms = Arc::clone(&ontology.terms);
    let mut interner = terms.interner();
    let property = interner.name(Name::AnnotationProperty, WAS_DERIVED_FROM);
    let mut annotation = |iri: String| {
        let iri = interner.name(Name::Iri, &iri);
        interner.apply(Part::Annotation, &[property, iri])
    };
    let annotations: Vec<Option<Term>> =
        ontology.documents.iter().map(|document| source(document).map(&mut annotation)).collect();
    ontology.revise(|document, axiom| {
        let has_one =
            axiom.annotations.iter().any(|annotation| terms.args(*annotation)[0] == property);
        match annotations[document].filter(|_| !has_one && axiom.args != [property]) {
            Some(annotation) => Fate::Becomes(annotated(axiom, annotation)),
            None => Fate::Stays,
        }
    });
}

/// Gives each entity that has no `rdfs:isDefinedBy` that of the first of the documents to mention it.
pub fn define_by(ontology: &mut Ontology, sources: &[(usize, String)]) {
    let terms = Arc::clone(&ontology.terms);
    let mut interner = terms.interner();
    let property = interner.name(Name::AnnotationProperty, &[RDFS, "isDefinedBy"].concat());
    let is_definition = |axiom: &Axiom<'_>| {
        axiom.kind == AxiomKind::AnnotationAssertion && axiom.args[0] == property
    };
    let mut defined: FxHashSet<Term> =
        ontology.own_axioms().filter(is_definition).map(|axiom| axiom.args[1]).collect();
    for (document, iri) in sources {
        let source = interner.name(Name::Iri, iri);
        let subjects = entities(ontology, *document, &terms).into_iter();
        let assertions: Vec<Statement> = subjects
            .map(|entity| interner.name(Name::Iri, terms.text(entity)))
            .filter(|subject| defined.insert(*subject))
            .map(|term| Statement::new(AxiomKind::AnnotationAssertion, &[property, term, source]))
            .collect();
        ontology.add(0, &assertions);
    }
}

fn entities(ontology: &Ontology, document: usize, terms: &Terms) -> FxHashSet<Term> {
    let blocks = ontology.blocks.iter().filter(|block| block.document == document);
    let in_axioms =
        blocks.flat_map(|block| block.iter()).flat_map(|axiom| [axiom.args, axiom.annotations]);
    let mut entities = FxHashSet::default();
    for term in in_axioms.flatten().chain(&ontology.documents[document].header.annotations) {
        terms.walk(*term, &mut |term, view| {
            if matches!(view, View::Name(kind, iri) if kind.keyword().is_some() && !is_reserved(iri)) {
                entities.insert(term);
            }
        });
    }
    entities
}
