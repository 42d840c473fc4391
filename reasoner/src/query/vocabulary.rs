//! The names by which a question may refer to the entities of an ontology.

use std::hash::BuildHasher;

use eland_datatype_index::Datatype;
use eland_owl::model::vocabulary::{OBO, local_name};
use eland_owl::model::{AxiomKind, Labels, Name, Ontology, Prefixes, Term, Terms, View};
use eland_owl::syntax::{Fault, Names, Parsed, is_built_in};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::index::{Flags, Index};

const SUGGESTIONS: usize = 5;

pub struct Vocabulary {
    prefixes: Prefixes,
    /// Each entity under the hashes of its short name and of its labels, sorted.
    entities: Vec<(u64, Term)>,
}

impl Vocabulary {
    pub fn new(ontology: &Ontology, index: &Index, labels: &Labels) -> Vocabulary {
        let terms = &*ontology.terms;
        let declaring = ontology
            .select(|kind| matches!(kind, AxiomKind::Declaration | AxiomKind::DatatypeDefinition))
            .into_iter();
        let mut all: Vec<Term> = declaring
            .map(|(_, axiom)| axiom.args[0])
            .filter(|term| terms.name(*term) == Some(Name::Datatype))
            .collect();
        all.extend(
            [Flags::CLASS, Flags::NAMED, Flags::PROPERTY]
                .into_iter()
                .flat_map(|flag| index.with_flag(flag))
                .map(|concept| concept.term()),
        );
        all.extend([Term::TOP_OBJECT, Term::BOTTOM_OBJECT, Term::TOP_DATA, Term::BOTTOM_DATA]);
        let mut interner = terms.interner();
        all.extend(
            Datatype::ALL.iter().map(|datatype| interner.name(Name::Datatype, datatype.iri())),
        );
        let keys = |entity: Term| {
            labels
                .of(terms, entity)
                .chain([local_name(terms.text(entity))])
                .map(move |name| (FxBuildHasher.hash_one(name), entity))
        };
        let mut entities: Vec<(u64, Term)> = all.into_par_iter().flat_map_iter(keys).collect();
        entities.par_sort_unstable();
        entities.dedup();
        Vocabulary { prefixes: ontology.prefixes(), entities }
    }

    fn filed_under(&self, name: &str) -> impl Iterator<Item = Term> {
        let hash = FxBuildHasher.hash_one(name);
        self.entities[self.entities.partition_point(|(own, _)| *own < hash)..]
            .iter()
            .take_while(move |(own, _)| *own == hash)
            .map(|(_, entity)| *entity)
    }
}

pub struct QuestionNames<'a> {
    pub vocabulary: &'a Vocabulary,
    pub terms: &'a Terms,
    pub labels: &'a Labels,
}

fn unquoted(spelling: &str) -> Option<String> {
    Some(spelling.strip_prefix('\'')?.strip_suffix('\'')?.replace("\\'", "'").replace("\\\\", "\\"))
}

impl QuestionNames<'_> {
    /// The IRIs that a spelling could stand for, the likeliest first.
    fn expansions(&self, spelling: &str) -> Vec<String> {
        if let Some(iri) = spelling.strip_prefix('<') {
            return vec![iri.trim_end_matches('>').to_owned()];
        }
        let obo = spelling.split_once(':').map(|(space, id)| format!("{OBO}{space}_{id}"));
        self.vocabulary
            .prefixes
            .expand(spelling)
            .into_iter()
            .chain(obo)
            .chain([spelling.to_owned()])
            .collect()
    }

    fn matches(&self, spelling: &str, kind: Name) -> Vec<Term> {
        let (terms, label) = (self.terms, unquoted(spelling));
        let name = label.as_deref().unwrap_or(spelling);
        let exact = |iri: &String| {
            self.vocabulary
                .filed_under(local_name(iri))
                .find(|entity| terms.get(*entity) == View::Name(kind, iri))
        };
        let filed =
            || self.vocabulary.filed_under(name).filter(|entity| terms.name(*entity) == Some(kind));
        let mut readings: [Vec<Term>; 3] = [
            self.expansions(name).iter().find_map(exact).into_iter().collect(),
            filed().filter(|entity| local_name(terms.text(*entity)) == name).collect(),
            filed()
                .filter(|entity| self.labels.of(terms, *entity).any(|own| own == name))
                .collect(),
        ];
        if label.is_some() {
            readings.reverse();
        }
        readings.into_iter().find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn near_matches(&self, spelling: &str, kind: Name) -> Vec<Term> {
        let plain = |name: &str| name.to_lowercase().replace([':', ' '], "_");
        let bare = spelling.trim_matches(['<', '>', '\'']);
        let wanted = [plain(local_name(bare)), plain(bare.rsplit(':').next().unwrap_or(bare))];
        let likeness = |name: &str| {
            let name = plain(name);
            let of = |wanted: &String| {
                strsim::normalized_damerau_levenshtein(wanted, &name)
                    .max(if wanted.len() > 2 && name.contains(wanted) { 0.6 } else { 0.0 })
            };
            wanted.iter().filter(|wanted| wanted.len() < 200).map(of).fold(0.0, f64::max)
        };
        let score = |entity: Term| {
            let best = self
                .labels
                .of(self.terms, entity)
                .chain([local_name(self.terms.text(entity))])
                .map(likeness)
                .fold(0.0, f64::max);
            // A name of another kind is worth showing only if it is the very name.
            (best >= if self.terms.name(entity) == Some(kind) { 0.5 } else { 1.0 }).then_some((
                ((1.0 - best) * 1000.0) as u32,
                self.terms.text(entity),
                entity,
            ))
        };
        let mut scored: Vec<(u32, &str, Term)> =
            self.vocabulary.entities.par_iter().filter_map(|(_, entity)| score(*entity)).collect();
        scored.sort_unstable();
        scored.dedup();
        scored.into_iter().take(SUGGESTIONS).map(|(.., entity)| entity).collect()
    }

    fn describe(&self, entity: Term, kind: Name) -> String {
        let label = self.labels.of(self.terms, entity).next().map(|label| format!(" '{label}'"));
        let other = self
            .terms
            .name(entity)
            .filter(|own| *own != kind)
            .map(|own| format!(" ({})", noun(own)));
        format!(
            "<{}>{}{}",
            self.terms.text(entity),
            label.unwrap_or_default(),
            other.unwrap_or_default()
        )
    }
}

fn noun(kind: Name) -> &'static str {
    match kind {
        Name::Class => "class",
        Name::ObjectProperty => "object property",
        Name::DataProperty => "data property",
        Name::Datatype => "datatype",
        _ => "individual",
    }
}

impl Names for QuestionNames<'_> {
    fn resolve(&self, spelling: &str, kind: Name, offset: usize) -> Parsed<String> {
        let mut found = self.matches(spelling, kind);
        if let [only] = found[..] {
            return Ok(self.terms.text(only).to_owned());
        }
        let iri = self.expansions(spelling).swap_remove(0);
        let needs_no_entity = matches!(kind, Name::Iri | Name::Variable | Name::AnnotationProperty)
            || is_built_in(&iri, kind);
        if found.is_empty()
            && (needs_no_entity
                || kind == Name::Datatype && self.terms.find(View::Name(kind, &iri)).is_some())
        {
            return Ok(iri);
        }
        found.sort_unstable_by_key(|entity| self.terms.text(*entity));
        let (fault, found) = match found.is_empty() {
            true => (
                format!("no {} is named {spelling}", noun(kind)),
                self.near_matches(spelling, kind),
            ),
            false => (format!("{spelling} is ambiguous"), found),
        };
        let listed: Vec<String> = found.iter().map(|entity| self.describe(*entity, kind)).collect();
        let message = if listed.is_empty() {
            fault
        } else {
            format!("{fault}; did you mean {}?", listed.join(" or "))
        };
        Err(Box::new(Fault {
            offset,
            message,
            candidates: Some(
                found.iter().map(|entity| self.terms.text(*entity).to_owned()).collect(),
            ),
        }))
    }

    fn is(&self, spelling: &str, kind: Name) -> bool {
        !self.matches(spelling, kind).is_empty()
    }

    fn is_question(&self) -> bool {
        true
    }
}
