//! The standard namespaces, and the entities that every ontology has.

use super::grammar::Name;
use super::term::{Term, View};

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
pub const SWRL: &str = "http://www.w3.org/2003/11/swrl#";
pub const OBO: &str = "http://purl.obolibrary.org/obo/";
pub const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";

/// The facets of XML Schema that the OWL API knows.
pub const FACETS: [&str; 10] = [
    "length",
    "minLength",
    "maxLength",
    "pattern",
    "minInclusive",
    "minExclusive",
    "maxInclusive",
    "maxExclusive",
    "totalDigits",
    "fractionDigits",
];

/// The prefixes that need no declaration.
pub const STANDARD_PREFIXES: [(&str, &str); 5] =
    [("owl", OWL), ("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD), ("xml", XML)];

pub fn standard_namespace(prefix: &str) -> Option<&'static str> {
    STANDARD_PREFIXES.iter().find(|(text, _)| *text == prefix).map(|(_, namespace)| *namespace)
}

/// In the order of their ids.
pub(super) const BUILT_IN: [(Name, &str, &str); 9] = [
    (Name::Class, OWL, "Thing"),
    (Name::Class, OWL, "Nothing"),
    (Name::ObjectProperty, OWL, "topObjectProperty"),
    (Name::ObjectProperty, OWL, "bottomObjectProperty"),
    (Name::DataProperty, OWL, "topDataProperty"),
    (Name::DataProperty, OWL, "bottomDataProperty"),
    (Name::Datatype, RDFS, "Literal"),
    (Name::Datatype, XSD, "string"),
    (Name::AnnotationProperty, RDFS, "label"),
];

impl Term {
    pub const THING: Term = Term(0);
    pub const NOTHING: Term = Term(1);
    pub const TOP_OBJECT: Term = Term(2);
    pub const BOTTOM_OBJECT: Term = Term(3);
    pub const TOP_DATA: Term = Term(4);
    pub const BOTTOM_DATA: Term = Term(5);
    pub const LITERAL: Term = Term(6);
    pub const STRING: Term = Term(7);
    pub const LABEL: Term = Term(8);
    /// The first id that is not built in.
    pub const FIRST: Term = Term(BUILT_IN.len() as u32);
}

impl View<'_> {
    /// Whether it is a name that OWL 2 DL could forbid: a property, a datatype, or a reserved word.
    pub(super) fn is_restricted(self) -> bool {
        match self {
            View::Name(Name::Class | Name::NamedIndividual, iri) => is_reserved(iri),
            View::Name(kind, _) => kind.keyword().is_some(),
            _ => false,
        }
    }
}

pub fn is_reserved(iri: &str) -> bool {
    iri.starts_with("http://www.w3.org/")
        && [OWL, RDF, RDFS, XSD].iter().any(|namespace| iri.starts_with(namespace))
}

/// The part of an IRI after its last `#` or `/`.
pub fn local_name(iri: &str) -> &str {
    iri.rsplit(['#', '/']).next().filter(|local| !local.is_empty()).unwrap_or(iri)
}

/// Prefix names, without their colon, and the namespaces they stand for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prefixes(std::collections::BTreeMap<String, String>);

impl Prefixes {
    pub fn insert(&mut self, name: &str, namespace: &str) {
        self.0.insert(name.to_owned(), namespace.to_owned());
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str).or_else(|| standard_namespace(name))
    }

    pub fn expand(&self, prefixed: &str) -> Option<String> {
        let (name, local) = prefixed.split_once(':')?;
        Some([self.get(name)?, local].concat())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()))
    }
}
