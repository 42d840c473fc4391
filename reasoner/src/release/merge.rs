//! `merge`: makes one ontology of the inputs and, if asked, of their imports.

use std::path::PathBuf;

use eland_owl::model::{Document, Ontology};

use super::provenance::{define_by, derive_from};

/// The options of [`Ontology::merge`](crate::Ontology::merge). Names and defaults are ROBOT's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MergeOptions {
    /// Further files to merge in.
    pub inputs: Vec<PathBuf>,
    /// Merge the imports too, and drop the statements that import them.
    pub collapse_import_closure: bool,
    /// Keep the ontology annotations of all inputs, and not only those of the first.
    pub include_annotations: bool,
    /// Give each entity an `rdfs:isDefinedBy` with the IRI of its ontology.
    pub annotate_defined_by: bool,
    /// Give each axiom a `prov:wasDerivedFrom` with the version IRI of its ontology.
    pub annotate_derived_from: bool,
}

impl Default for MergeOptions {
    fn default() -> Self {
        MergeOptions {
            inputs: Vec::new(),
            collapse_import_closure: true,
            include_annotations: false,
            annotate_defined_by: false,
            annotate_derived_from: false,
        }
    }
}

/// The documents stay apart, so that each axiom keeps its position. They become one when written.
pub fn merge(ontology: &mut Ontology, options: &MergeOptions) {
    let is_merged = |document: &Document| options.collapse_import_closure || !document.imported;
    if options.annotate_defined_by {
        let merged =
            ontology.documents.iter().enumerate().filter(|(_, document)| is_merged(document));
        let mut sources: Vec<(usize, String)> =
            merged.filter_map(|(at, document)| Some((at, document.header.iri.clone()?))).collect();
        // An entity that an import has is defined there.
        sources.sort_by_cached_key(|(at, iri)| match ontology.documents[*at].imported {
            true => (0, iri.clone()),
            false => (1 + *at, String::new()),
        });
        define_by(ontology, &sources);
    }
    if options.annotate_derived_from {
        derive_from(ontology, |document| {
            let header = Some(&document.header).filter(|_| is_merged(document))?;
            header.version.clone().or(header.iri.clone())
        });
    }
    for (number, document) in ontology.documents.iter_mut().enumerate() {
        if number > 0 && is_merged(document) && (document.imported || !options.include_annotations)
        {
            document.header.annotations.clear();
        }
        if options.collapse_import_closure {
            // An import that was not found stays, since its axioms are not here.
            document.header.imports.retain(|iri| ontology.missing_imports.contains(iri));
            if std::mem::take(&mut document.imported) {
                document.header.prefixes = Default::default();
            }
        }
    }
}
