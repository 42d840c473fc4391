//! How readers learn what a name stands for, when the text does not say.

use eland_datatype_index::Datatype;
use rustc_hash::FxHashMap;

use super::fault::Parsed;
use crate::model::vocabulary::{OWL, RDFS, XSD};
use crate::model::{Block, Name, Terms, View};

/// Resolves names as they are spelled: `<full>`, `prefix:name`, `short` or `'a label'`.
pub trait Names {
    /// The IRI of the entity of this kind. `offset` is where a fault is to be reported.
    fn resolve(&self, spelling: &str, kind: Name, offset: usize) -> Parsed<String>;
    /// Whether the name is known to be of this kind.
    fn is(&self, spelling: &str, kind: Name) -> bool;
    fn is_question(&self) -> bool {
        false
    }
}

/// The properties and datatypes of the whole import closure. RDF and Manchester syntax cannot be
/// read without knowing them.
#[derive(Clone, Debug, Default)]
pub struct Declarations(FxHashMap<String, Vec<Name>>);

impl Declarations {
    pub fn insert(&mut self, iri: &str, kind: Name) {
        let ambiguous = matches!(
            kind,
            Name::ObjectProperty | Name::DataProperty | Name::AnnotationProperty | Name::Datatype
        );
        if ambiguous && !self.kinds(iri).contains(&kind) {
            self.0.entry(iri.to_owned()).or_default().push(kind);
        }
    }

    /// Adds each name that a declaration or a logical axiom uses, since its place in them gives its kind.
    pub fn extend<'a>(&mut self, terms: &Terms, blocks: impl IntoIterator<Item = &'a Block>) {
        let axioms = blocks.into_iter().flat_map(Block::iter);
        for term in axioms.filter(|axiom| !axiom.kind.is_annotation()).flat_map(|axiom| axiom.args)
        {
            terms.walk(*term, &mut |_, view| {
                if let View::Name(kind, iri) = view {
                    self.insert(iri, kind);
                }
            });
        }
    }

    pub fn is(&self, iri: &str, kind: Name) -> bool {
        is_built_in(iri, kind) || self.kinds(iri).contains(&kind)
    }

    pub fn kinds(&self, iri: &str) -> &[Name] {
        self.0.get(iri).map_or(&[], Vec::as_slice)
    }
}

pub fn is_built_in(iri: &str, kind: Name) -> bool {
    let among = |namespace: &str, names: &[&str]| {
        iri.strip_prefix(namespace).is_some_and(|local| names.contains(&local))
    };
    match kind {
        Name::Class => among(OWL, &["Thing", "Nothing"]),
        Name::ObjectProperty => among(OWL, &["topObjectProperty", "bottomObjectProperty"]),
        Name::DataProperty => among(OWL, &["topDataProperty", "bottomDataProperty"]),
        Name::Datatype => iri.starts_with(XSD) || Datatype::from_iri(iri).is_some(),
        Name::AnnotationProperty => {
            among(RDFS, &["label", "comment", "seeAlso", "isDefinedBy"])
                || among(
                    OWL,
                    &[
                        "deprecated",
                        "versionInfo",
                        "priorVersion",
                        "backwardCompatibleWith",
                        "incompatibleWith",
                    ],
                )
        }
        _ => false,
    }
}
