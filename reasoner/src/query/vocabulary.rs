//! The names by which a question may refer to the entities of an ontology.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use eland_datatype_index::Datatype;
use eland_owl::model::vocabulary::{OBO, local_name};
use eland_owl::model::{
    Additions, Axiom, AxiomKind, Labels, Name, Ontology, Prefixes, Term, Terms, View, label, lazily,
};
use eland_owl::syntax::{Fault, Names, Parsed, is_built_in};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use crate::limits::SUGGESTIONS;
use crate::program::{Flags, Program};

/// Leads from the hash of a short name or of a label to terms that have the IRI.
///
/// All that grow from one ontology share the table, and whichever first needs it builds it. So it
/// may have entries from another edit, and each hit has to be checked.
#[derive(Default)]
pub struct Vocabulary {
    /// Sorted.
    table: Arc<OnceLock<Vec<(u64, Term)>>>,
    /// What edits have added.
    later: Additions<u64, Term>,
}

fn key(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}

impl Vocabulary {
    /// With some more entities, and with the labels that some axioms give.
    pub fn grown<'a>(
        &self,
        terms: &Terms,
        entities: &[Term],
        axioms: impl Iterator<Item = Axiom<'a>>,
    ) -> Vocabulary {
        let mut later = self.later.clone();
        for entity in entities.iter() {
            later.extend(key(local_name(terms.text(*entity))), [*entity]);
        }
        for (iri, text) in axioms.filter_map(|axiom| label(terms, axiom)) {
            later.extend(key(terms.text(text)), [iri]);
        }
        Vocabulary { table: Arc::clone(&self.table), later }
    }
}

pub struct QuestionNames<'a> {
    pub vocabulary: &'a Vocabulary,
    pub ontology: &'a Ontology,
    pub program: &'a Program,
    pub prefixes: Prefixes,
    /// A question that has only IRIs needs no labels, and no table.
    pub labels: &'a (dyn Fn() -> &'a Labels + Sync),
}

fn unquoted(spelling: &str) -> Option<String> {
    Some(spelling.strip_prefix('\'')?.strip_suffix('\'')?.replace("\\'", "'").replace("\\\\", "\\"))
}

impl QuestionNames<'_> {
    fn terms(&self) -> &Terms {
        &self.ontology.terms
    }

    /// The entities of the ontology, the built-in ones included.
    fn entities(&self) -> Vec<Term> {
        let is_declaring =
            |kind| matches!(kind, AxiomKind::Declaration | AxiomKind::DatatypeDefinition);
        let declared =
            self.ontology.select(is_declaring).into_iter().map(|(_, axiom)| axiom.args[0]);
        let mut all: Vec<Term> =
            declared.filter(|term| self.terms().name(*term) == Some(Name::Datatype)).collect();
        for flag in [Flags::CLASS, Flags::NAMED, Flags::PROPERTY] {
            all.extend(self.program.entities(flag));
        }
        all.extend([Term::TOP_OBJECT, Term::BOTTOM_OBJECT, Term::TOP_DATA, Term::BOTTOM_DATA]);
        let mut interner = self.terms().interner();
        all.extend(
            Datatype::ALL.iter().map(|datatype| interner.name(Name::Datatype, datatype.iri())),
        );
        all
    }

    fn entity(&self, kind: Name, iri: &str) -> Option<Term> {
        let is_used = |term: &Term| match kind {
            Name::Class | Name::NamedIndividual | Name::ObjectProperty | Name::DataProperty => {
                let is_named = |concept| {
                    self.program.is(concept, Flags::CLASS | Flags::NAMED | Flags::PROPERTY)
                };
                *term < Term::FIRST || self.program.concept(*term).is_some_and(is_named)
            }
            _ => kind == Name::Datatype,
        };
        match kind == Name::Datatype && Datatype::from_iri(iri).is_some() {
            true => Some(self.terms().interner().name(kind, iri)),
            false => self.terms().find(View::Name(kind, iri)).filter(is_used),
        }
    }

    /// The entities that may have this short name or label.
    fn filed_under(&self, name: &str, kind: Name) -> Vec<Term> {
        let (terms, hash) = (self.terms(), key(name));
        let table = lazily(&self.vocabulary.table, || {
            let labels: Vec<(Term, Term)> = (self.labels)().all().collect();
            let short = self
                .entities()
                .into_par_iter()
                .map(|entity| (key(local_name(terms.text(entity))), entity));
            let labels = labels.into_par_iter().map(|(iri, text)| (key(terms.text(text)), iri));
            let mut table: Vec<(u64, Term)> = short.chain(labels).collect();
            table.par_sort_unstable();
            table
        });
        let hits = table[table.partition_point(|(number, _)| *number < hash)..].iter();
        let hits = hits.take_while(|(number, _)| *number == hash).map(|(_, term)| *term);
        let all = hits.chain(self.vocabulary.later.get(hash));
        let mut all: Vec<Term> =
            all.filter_map(|term| self.entity(kind, terms.text(term))).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The IRIs that a spelling could stand for, the likeliest first.
    fn expansions(&self, spelling: &str) -> Vec<String> {
        if let Some(iri) = spelling.strip_prefix('<') {
            return vec![iri.trim_end_matches('>').to_owned()];
        }
        let obo = spelling.split_once(':').map(|(space, id)| format!("{OBO}{space}_{id}"));
        self.prefixes.expand(spelling).into_iter().chain(obo).chain([spelling.to_owned()]).collect()
    }

    fn matches(&self, spelling: &str, kind: Name) -> Vec<Term> {
        let (terms, label) = (self.terms(), unquoted(spelling));
        let name = label.as_deref().unwrap_or(spelling);
        let iris = self.expansions(name);
        let exact = |kind: Name| iris.iter().find_map(|iri| self.entity(kind, iri));
        let is_iri =
            || name.starts_with('<') || Name::ENTITIES.iter().any(|entry| exact(entry.0).is_some());
        if label.is_none() && name.contains(':') && is_iri() {
            return Vec::from_iter(exact(kind));
        }
        let filed = self.filed_under(name, kind);
        let has_label = |entity: &Term| (self.labels)().of(terms, *entity).any(|text| text == name);
        let mut readings: [Vec<Term>; 3] = [
            Vec::from_iter(exact(kind)),
            filed
                .iter()
                .copied()
                .filter(|entity| local_name(terms.text(*entity)) == name)
                .collect(),
            filed.iter().copied().filter(has_label).collect(),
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
        let labels = (self.labels)();
        let score =
            |entity: Term| {
                let best = labels
                    .of(self.terms(), entity)
                    .chain([local_name(self.terms().text(entity))])
                    .map(likeness)
                    .fold(0.0, f64::max);
                // A name of another kind is worth showing only if it is the very name.
                (best >= if self.terms().name(entity) == Some(kind) { 0.5 } else { 1.0 })
                    .then_some((((1.0 - best) * 1000.0) as u32, self.terms().text(entity), entity))
            };
        let mut scored: Vec<(u32, &str, Term)> =
            self.entities().into_par_iter().filter_map(score).collect();
        scored.sort_unstable();
        scored.dedup();
        scored.into_iter().take(SUGGESTIONS).map(|(.., entity)| entity).collect()
    }

    fn describe(&self, entity: Term, kind: Name) -> String {
        let label =
            (self.labels)().of(self.terms(), entity).next().map(|label| format!(" '{label}'"));
        let other = self
            .terms()
            .name(entity)
            .filter(|other| *other != kind)
            .map(|kind| format!(" ({})", noun(kind)));
        format!(
            "<{}>{}{}",
            self.terms().text(entity),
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
            return Ok(self.terms().text(only).to_owned());
        }
        let iri = self.expansions(spelling).swap_remove(0);
        let needs_no_entity = matches!(kind, Name::Iri | Name::Variable | Name::AnnotationProperty)
            || is_built_in(&iri, kind);
        if found.is_empty() && needs_no_entity {
            return Ok(iri);
        }
        found.sort_unstable_by_key(|entity| self.terms().text(*entity));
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
                found.iter().map(|entity| self.terms().text(*entity).to_owned()).collect(),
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
