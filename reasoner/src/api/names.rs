//! Names as ROBOT's options take them. Unlike those of a question, they need not be in the ontology.

use eland_owl::error::{Result, misnamed};
use eland_owl::model::vocabulary::{OBO, OBO_IN_OWL};
use eland_owl::model::{Name, Prefixes, Term, View};

use super::reasoner::Reasoner;
use crate::program::Flags;
use crate::taxonomy::sort_by_iri;

/// ROBOT's prefixes, other than the standard ones and those that follow the OBO Foundry's pattern.
const KNOWN: [(&str, &str); 15] = [
    ("obo", OBO),
    ("oboInOwl", OBO_IN_OWL),
    ("cc", "http://creativecommons.org/ns#"),
    ("dc", "http://purl.org/dc/terms/"),
    ("dc11", "http://purl.org/dc/elements/1.1/"),
    ("foaf", "http://xmlns.com/foaf/0.1/"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("rdfa", "http://www.w3.org/ns/rdfa#"),
    ("schema", "http://schema.org/"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("void", "http://rdfs.org/ns/void#"),
    ("CHEMINF", "http://semanticscience.org/resource/CHEMINF_"),
    ("FMA", "http://purl.org/sig/ont/fma/"),
    ("MAMO", "http://identifiers.org/mamo/MAMO_"),
    ("SWO", "http://www.ebi.ac.uk/swo/SWO_"),
];

/// Schemes whose IRIs have no `//`, and so look like prefixed names.
const SCHEMES: [&str; 6] = ["urn", "mailto", "tag", "doi", "info", "file"];

/// The IRI of a name. ROBOT's prefixes come before the ontology's.
pub fn expand(name: &str, prefixes: &Prefixes) -> Result<String> {
    if let Some(iri) = name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
        return Ok(iri.to_owned());
    }
    let expanded = name.split_once(':').and_then(|(prefix, local)| {
        let known = KNOWN.iter().find(|entry| entry.0 == prefix).map(|entry| entry.1);
        match known.or(prefixes.get(prefix)) {
            _ if local.starts_with("//") => Some(name.to_owned()),
            Some(namespace) => Some([namespace, local].concat()),
            None if SCHEMES.contains(&prefix) => Some(name.to_owned()),
            None => {
                prefix.starts_with(char::is_uppercase).then(|| format!("{OBO}{prefix}_{local}"))
            }
        }
    });
    expanded.ok_or_else(|| {
        misnamed(format!(
            "`{name}` is neither an IRI nor a name with a known prefix; --prefix adds one"
        ))
    })
}

impl Reasoner {
    /// The object properties that the names stand for, sorted by IRI, and a warning for each IRI that
    /// the ontology does not have. One list often serves many ontologies.
    pub(super) fn object_properties(&self, names: &[String]) -> Result<(Vec<Term>, Vec<String>)> {
        let (program, prefixes) =
            (&self.classification.knowledge.program, self.classification.ontology.prefixes());
        let (mut properties, mut warnings) = (Vec::new(), Vec::new());
        for name in names {
            let iri = expand(name, &prefixes).or_else(|_| {
                let iri = self.with_names(|names| names.resolve(name, Name::ObjectProperty, 0));
                iri.map_err(|fault| fault.into_error("name", name))
            })?;
            let property = self.terms().find(View::Name(Name::ObjectProperty, &iri));
            match property.filter(|term| {
                program.concept(*term).is_some_and(|concept| program.is(concept, Flags::PROPERTY))
            }) {
                Some(property) => properties.push(property),
                None => warnings.push(format!("the ontology has no object property <{iri}>")),
            }
        }
        let mut properties = sort_by_iri(self.terms(), properties);
        properties.dedup();
        Ok((properties, warnings))
    }
}
