//! From OBO identifiers to IRIs, as the OWL API maps them (OBO 1.4, section 5.9).

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;

use super::clause::{Clause, Value, clauses};
use crate::model::Prefixes;
use crate::model::vocabulary::OBO;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'*').remove(b'_');

/// What the other stanzas need to know of a `[Typedef]`.
#[derive(Default)]
pub struct Relation {
    /// The prefixed identifier that an unprefixed one is short for.
    pub expansion: Option<String>,
    pub is_metadata: bool,
    pub is_class_level: bool,
}

pub struct Ids {
    /// The start of the IRI of an unprefixed identifier.
    pub unprefixed: String,
    pub spaces: Prefixes,
    relations: FxHashMap<String, Relation>,
}

impl Ids {
    pub fn of_ontology(name: Option<&str>) -> Ids {
        Ids {
            unprefixed: format!("{OBO}{}#", name.unwrap_or("TEMP")),
            spaces: Prefixes::default(),
            relations: FxHashMap::default(),
        }
    }

    pub(super) fn new(text: &str, header: &[Clause<'_>]) -> Ids {
        let name = header
            .iter()
            .find(|clause| clause.tag == "ontology")
            .and_then(|clause| Value(clause.value).word());
        let mut ids = Ids::of_ontology(name.as_deref());
        for clause in header {
            let mut value = Value(clause.value);
            if let ("idspace", Some(prefix), Some(namespace)) =
                (clause.tag, value.word(), value.word())
            {
                ids.spaces.insert(&prefix, &namespace);
            }
        }
        for start in memchr::memmem::find_iter(text.as_bytes(), "[Typedef]") {
            if text[..start]
                .trim_end_matches([' ', '\t'])
                .chars()
                .next_back()
                .is_none_or(|before| before == '\n')
            {
                ids.add_relation(
                    &clauses(text, start..text.len())
                        .skip(1)
                        .take_while(|clause| !clause.starts_stanza())
                        .collect::<Vec<_>>(),
                );
            }
        }
        ids
    }

    fn add_relation(&mut self, stanza: &[Clause<'_>]) {
        let words = |tag: &'static str| {
            stanza
                .iter()
                .filter(move |clause| clause.tag == tag)
                .filter_map(|clause| Value(clause.value).word())
        };
        let Some(id) = words("id").next() else { return };
        let is_short = !id.contains(':');
        let relation = self.relations.entry(id.into_owned()).or_default();
        relation.is_metadata |= words("is_metadata_tag").any(|word| word == "true");
        relation.is_class_level |= words("is_class_level").any(|word| word == "true");
        for xref in words("xref").filter(|xref| is_short && xref.contains(':')) {
            if relation.expansion.is_none() || xref.starts_with("BFO") || xref.starts_with("RO") {
                relation.expansion = Some(xref.into_owned());
            }
        }
    }

    pub fn relation(&self, id: &str) -> &Relation {
        static PLAIN: Relation =
            Relation { expansion: None, is_metadata: false, is_class_level: false };
        self.relations.get(id).unwrap_or(&PLAIN)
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
                    None => iri.extend([OBO, prefix, if local.contains('_') { "#_" } else { "_" }]),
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
}
