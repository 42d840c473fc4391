//! `annotate`: the name of an ontology, its annotations, and those of its axioms.

use std::path::PathBuf;
use std::sync::Arc;

use eland_owl::error::{Error, Result};
use eland_owl::model::{Fate, Header, Name, Ontology, Part, Term, Terms};

use super::provenance::{annotated, define_by, derive_from};

/// The value of an annotation. An IRI may be given as a prefixed name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnnotationValue {
    /// A string.
    Text(String),
    /// A string and its language.
    Tagged(String, String),
    /// A lexical form and its datatype.
    Typed(String, String),
    /// An IRI.
    Link(String),
}

/// The options of [`Ontology::annotate`](crate::Ontology::annotate). They apply in this order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnnotateOptions {
    /// Drop the annotations that the ontology has.
    pub remove_annotations: bool,
    /// Replace `%{ontology_iri}` and `%{version_iri}` in values by the names from before this step.
    pub interpolate: bool,
    /// Annotations for the ontology, each with its property as an IRI or a prefixed name.
    pub annotations: Vec<(String, AnnotationValue)>,
    /// Annotations for each axiom.
    pub axiom_annotations: Vec<(String, AnnotationValue)>,
    /// Files whose axioms and ontology annotations are merged in.
    pub annotation_files: Vec<PathBuf>,
    /// The new ontology IRI.
    pub ontology_iri: Option<String>,
    /// The new version IRI.
    pub version_iri: Option<String>,
    /// Give each axiom a `prov:wasDerivedFrom` with the version IRI.
    pub annotate_derived_from: bool,
    /// Give each entity an `rdfs:isDefinedBy` with the ontology IRI.
    pub annotate_defined_by: bool,
}

/// `files` are the annotation files, and `expand` gives the IRI of a name.
pub fn annotate(
    ontology: &mut Ontology,
    options: &AnnotateOptions,
    files: Option<Ontology>,
    expand: impl Fn(&str) -> Result<String>,
) -> Result<()> {
    let (terms, before) = (Arc::clone(&ontology.terms), ontology.header());
    let names = options.interpolate.then_some(&before);
    let terms_of = |annotations: &[(String, AnnotationValue)]| -> Result<Vec<Term>> {
        annotations.iter().map(|entry| annotation(&terms, entry, names, &expand)).collect()
    };
    let (for_ontology, for_axioms) =
        (terms_of(&options.annotations)?, terms_of(&options.axiom_annotations)?);

    if options.remove_annotations {
        ontology.inputs_mut().for_each(|document| document.header.annotations.clear());
    }
    let is_imported: Vec<bool> =
        ontology.documents.iter().map(|document| document.imported).collect();
    for annotation in for_axioms {
        ontology.revise(|document, axiom| match is_imported[document] {
            true => Fate::Stays,
            false => Fate::Becomes(annotated(axiom, annotation)),
        });
    }
    files.into_iter().for_each(|files| ontology.append(files));
    let header = &mut ontology.documents[0].header;
    header.annotations.extend(for_ontology);
    header.iri = options.ontology_iri.clone().or(before.iri);
    header.version = options.version_iri.clone().or(before.version);
    if options.version_iri.is_some() && header.iri.is_none() {
        return Err(Error::Unwritable("a version IRI needs an ontology IRI".into()));
    }

    let (iri, version) = (header.iri.clone(), header.version.clone());
    if let Some(source) = version.or(iri.clone()).filter(|_| options.annotate_derived_from) {
        derive_from(ontology, |document| (!document.imported).then(|| source.clone()));
    }
    if let Some(iri) = iri.filter(|_| options.annotate_defined_by) {
        let inputs =
            ontology.documents.iter().enumerate().filter(|(_, document)| !document.imported);
        let sources: Vec<(usize, String)> = inputs.map(|(at, _)| (at, iri.clone())).collect();
        define_by(ontology, &sources);
    }
    Ok(())
}

fn annotation(
    terms: &Terms,
    (property, value): &(String, AnnotationValue),
    names: Option<&Header>,
    expand: impl Fn(&str) -> Result<String>,
) -> Result<Term> {
    let filled = |text: &str| {
        let holes = names
            .iter()
            .flat_map(|name| [("%{ontology_iri}", &name.iri), ("%{version_iri}", &name.version)]);
        holes.fold(text.to_owned(), |text, (hole, iri)| match iri {
            Some(iri) => text.replace(hole, iri),
            None => text,
        })
    };
    let mut interner = terms.interner();
    let value = match value {
        AnnotationValue::Text(text) => interner.literal(&filled(text), Term::STRING),
        AnnotationValue::Tagged(text, tag) => interner.tagged(&filled(text), &tag.to_lowercase()),
        AnnotationValue::Typed(text, datatype) => {
            let datatype = interner.name(Name::Datatype, &expand(datatype)?);
            interner.literal(&filled(text), datatype)
        }
        AnnotationValue::Link(name) => interner.name(Name::Iri, &expand(&filled(name))?),
    };
    let property = interner.name(Name::AnnotationProperty, &expand(property)?);
    Ok(interner.apply(Part::Annotation, &[property, value]))
}
