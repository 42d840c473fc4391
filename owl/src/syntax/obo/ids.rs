//! OBO identifiers and IRIs, as ROBOT's OWL API maps them (OBO 1.4, section 5.9).

use std::borrow::Cow;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Prefixes;
use crate::model::vocabulary::OBO;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'*').remove(b'_');

/// What the other stanzas need to know of a `[Typedef]`.
#[derive(Clone, Default)]
pub struct Relation {
    /// The identifier that an unprefixed one is short for.
    pub expansion: Option<String>,
    /// The relation of the Relation Ontology that it is the same as.
    pub equivalent: Option<String>,
    pub is_metadata: bool,
    pub is_class_level: bool,
}

impl Relation {
    /// Takes in the next `xref` of the stanza with this id.
    pub fn add_xref(&mut self, id: &str, xref: &str) {
        let is_preferred = xref.starts_with("BFO") || xref.starts_with("RO");
        if !id.contains(':') && xref.contains(':') && (self.expansion.is_none() || is_preferred) {
            self.expansion = Some(xref.to_owned());
        }
        if xref.starts_with("RO:") && self.equivalent.is_none() {
            self.equivalent = Some(xref.to_owned());
        }
    }

    /// The identifier that the property has.
    pub fn target<'a>(&'a self, id: &'a str) -> &'a str {
        self.equivalent.as_deref().or(self.expansion.as_deref()).unwrap_or(id)
    }
}

#[derive(Default)]
pub struct Ids {
    /// The start of the IRI of an unprefixed identifier.
    pub unprefixed: String,
    pub spaces: Prefixes,
    relations: FxHashMap<String, Relation>,
    /// The IRIs of the relations that are annotations.
    metadata: FxHashSet<String>,
}

impl Ids {
    pub fn of_ontology(name: Option<&str>) -> Ids {
        Ids { unprefixed: format!("{OBO}{}#", name.unwrap_or("TEMP")), ..Ids::default() }
    }

    pub fn set_relations(&mut self, relations: FxHashMap<String, Relation>) {
        let metadata = relations.iter().filter(|(_, relation)| relation.is_metadata);
        self.metadata = metadata.map(|(id, relation)| self.iri(relation.target(id))).collect();
        self.relations = relations;
    }

    pub fn relation(&self, id: &str) -> &Relation {
        static PLAIN: Relation = Relation {
            expansion: None,
            equivalent: None,
            is_metadata: false,
            is_class_level: false,
        };
        self.relations.get(id).unwrap_or(&PLAIN)
    }

    /// Whether a relation, by whichever of its identifiers, is an annotation property.
    pub fn is_metadata(&self, id: &str) -> bool {
        !self.metadata.is_empty() && self.metadata.contains(&self.iri(self.relation(id).target(id)))
    }

    pub fn iri(&self, id: &str) -> String {
        let mut iri = String::new();
        self.expand(id, &mut iri);
        iri
    }

    /// Replaces the content of `iri`.
    pub fn expand(&self, id: &str, iri: &mut String) {
        iri.clear();
        let id = if id.contains(':') {
            id
        } else {
            self.relation(id).expansion.as_deref().unwrap_or(id)
        };
        let local = match id.split_once(':') {
            Some(("http" | "https" | "ftp" | "urn", _)) => return iri.push_str(id),
            Some((prefix, local)) => {
                match self.spaces.get(prefix) {
                    Some(namespace) => iri.push_str(namespace),
                    None => iri.extend([OBO, prefix, if local.contains('_') { "_#" } else { "_" }]),
                }
                local
            }
            None => {
                iri.push_str(&self.unprefixed);
                id
            }
        };
        iri.extend(utf8_percent_encode(local, ESCAPED));
    }

    /// The identifiers that might be read as this IRI, the most usual first.
    pub fn candidates<'a>(&'a self, iri: &'a str) -> impl Iterator<Item = Cow<'a, str>> {
        let decoded = |local: &'a str| percent_decode_str(local).decode_utf8_lossy();
        let prefixed = move |(prefix, local): (&str, &'a str)| {
            Cow::from(format!("{prefix}:{}", decoded(local)))
        };
        let unprefixed = iri.strip_prefix(&self.unprefixed).map(decoded);
        let in_obo = iri.strip_prefix(OBO).filter(|rest| !rest.contains('/')).and_then(|rest| {
            let (prefix, local) = rest.split_once("_#").or_else(|| rest.rsplit_once('_'))?;
            let is_usual = !prefix.contains('_') || local.bytes().all(|byte| byte.is_ascii_digit());
            (is_usual && !prefix.contains('#')).then_some((prefix, local))
        });
        let spaced = std::iter::once_with(move || {
            let spaces = self.spaces.iter().chain(crate::model::vocabulary::STANDARD_PREFIXES);
            let matches = spaces
                .filter_map(|(prefix, namespace)| Some((prefix, iri.strip_prefix(namespace)?)));
            matches.min_by_key(|(_, local)| local.len())
        });
        (unprefixed.into_iter().chain(in_obo.into_iter().chain(spaced.flatten()).map(prefixed)))
            .chain([iri.into()])
    }
}

/// The IRI of the ontology with this name.
pub fn ontology_iri(name: &str) -> String {
    if name.contains(':') { name.to_owned() } else { format!("{OBO}{name}.owl") }
}

pub fn version_iri(name: &str, version: &str) -> String {
    format!("{OBO}{name}/{}/{name}.owl", version.replace(' ', "%20"))
}
