//! Edges as text. Only a window of subjects is in memory at a time.

use std::cmp::Reverse;
use std::fmt::Write;

use eland_owl::error::Result;
use eland_owl::model::vocabulary::{OBO, OWL, RDF, RDFS, STANDARD_PREFIXES};
use eland_owl::model::{Name, Term, Terms};
use eland_owl::monitor::Monitor;
use eland_owl::syntax::{is_outside_iri, stream};
use eland_owl::workers::Emit;
use rayon::prelude::*;

use super::listing::escaped;
use crate::query::edges::Row;

/// The rows that a window aims at, and the most subjects that it has.
const ROWS: usize = 1 << 17;
const MAX_WINDOW: usize = 2048;

/// How edges are written. Each is a mode of relation-graph, but for the first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdgeFormat {
    /// Sorted lines of subject, property and object, as full IRIs.
    #[default]
    Tsv,
    /// The same with prefixed names.
    Curies {
        /// Each name with its namespace. Those of OWL, RDF and XML Schema are known.
        prefixes: Vec<(String, String)>,
        /// Also write the IRIs of the OBO Foundry as `GO:0007049`.
        obo_prefixes: bool,
    },
    /// N-Triples, with one triple for each edge.
    Rdf,
    /// N-Triples, with an OWL axiom for each edge.
    Owl,
}

pub struct Table<'a, F> {
    pub terms: &'a Terms,
    pub subjects: &'a [Term],
    pub predicates: &'a [&'a str],
    /// The predicates before this one are properties, and the others OWL's own.
    pub properties: usize,
    pub objects: &'a [Term],
    pub rows: F,
}

impl EdgeFormat {
    fn speller(&self) -> impl Fn(&str) -> String + Sync {
        let mut namespaces = STANDARD_PREFIXES.to_vec();
        if let EdgeFormat::Curies { prefixes, .. } = self {
            namespaces.retain(|(name, _)| prefixes.iter().all(|entry| entry.0 != *name));
            namespaces.splice(..0, prefixes.iter().map(|(name, iri)| (&**name, &**iri)));
        }
        namespaces.sort_by_key(|(_, namespace)| Reverse(namespace.len()));
        move |iri| match self {
            EdgeFormat::Tsv => escaped(iri).into_owned(),
            EdgeFormat::Curies { obo_prefixes, .. } => {
                curie(&escaped(iri), &namespaces, *obo_prefixes)
            }
            EdgeFormat::Rdf | EdgeFormat::Owl => bracketed(iri),
        }
    }
}

fn curie(iri: &str, namespaces: &[(&str, &str)], obo_prefixes: bool) -> String {
    let prefixed =
        |(name, namespace): &(&str, &str)| Some(format!("{name}:{}", iri.strip_prefix(namespace)?));
    let as_obo = || Some(iri.strip_prefix(OBO).filter(|_| obo_prefixes)?.replacen('_', ":", 1));
    namespaces.iter().find_map(prefixed).or_else(as_obo).unwrap_or_else(|| iri.to_owned())
}

fn bracketed(iri: &str) -> String {
    let escaped = |c: char| format!("%{:02X}", c as u32);
    match iri.contains(is_outside_iri) {
        false => format!("<{iri}>"),
        true => {
            let spelled =
                iri.chars().map(|c| if is_outside_iri(c) { escaped(c) } else { c.into() });
            format!("<{}>", spelled.collect::<String>())
        }
    }
}

/// Names as they are written, sorted, with the place of each.
struct Spelled {
    texts: Vec<String>,
    ranks: Vec<u32>,
}

impl Spelled {
    fn new(texts: impl IndexedParallelIterator<Item = String>) -> Spelled {
        let mut sorted: Vec<(String, usize)> =
            texts.enumerate().map(|(at, text)| (text, at)).collect();
        sorted.par_sort_unstable();
        let mut ranks = vec![0; sorted.len()];
        sorted.iter().zip(0..).for_each(|((_, at), rank)| ranks[*at] = rank);
        Spelled { texts: sorted.into_iter().map(|(text, _)| text).collect(), ranks }
    }
}

/// The rows of one subject, or of a class and an individual with one name, by ranks.
struct Group<'a> {
    members: &'a [(String, Term)],
    rows: Vec<[u32; 2]>,
}

impl<F: Fn(Term, &mut Vec<Row>) + Sync> Table<'_, F> {
    pub fn write(&self, format: &EdgeFormat, monitor: &Monitor, emit: Emit<'_>) -> Result<()> {
        let spell = format.speller();
        let name = |term: &Term| spell(self.terms.text(*term));
        let predicates = Spelled::new(self.predicates.par_iter().map(|iri| spell(iri)));
        let objects = Spelled::new(self.objects.par_iter().map(name));
        let mut subjects: Vec<(String, Term)> =
            self.subjects.par_iter().map(|term| (name(term), *term)).collect();
        // Stable, so that a class stays before the individual of its name.
        subjects.par_sort_by(|one, other| one.0.cmp(&other.0));
        let is_owl = *format == EdgeFormat::Owl;
        let groups: Vec<&[(String, Term)]> =
            subjects.chunk_by(|one, other| one.0 == other.0 && !is_owl).collect();
        if is_owl {
            emit(format!("_:ontology <{RDF}type> <{OWL}Ontology> .\n"))?;
        }

        let (mut done, mut size) = (0, 16);
        while done < groups.len() {
            monitor.check()?;
            let window: Vec<Group<'_>> = groups[done..groups.len().min(done + size)]
                .par_iter()
                .map_init(Vec::new, |rows, members| Group {
                    members,
                    rows: self.ranked(members, [&predicates, &objects], rows),
                })
                .collect();
            let render = |at: usize, group: &Group<'_>, out: &mut String| match format {
                EdgeFormat::Owl => self.axioms(done + at, group, [&predicates, &objects], out),
                EdgeFormat::Rdf => lines(group, [&predicates, &objects], " ", " .\n", out),
                _ => lines(group, [&predicates, &objects], "\t", "\n", out),
            };
            stream(emit, &window, |group| group.rows.len(), render)?;
            let rows: usize = window.iter().map(|group| group.rows.len()).sum();
            done += window.len();
            size = (size * ROWS / rows.max(1)).clamp(16, (2 * size).min(MAX_WINDOW));
        }
        Ok(())
    }

    fn ranked(
        &self,
        members: &[(String, Term)],
        [predicates, objects]: [&Spelled; 2],
        rows: &mut Vec<Row>,
    ) -> Vec<[u32; 2]> {
        rows.clear();
        members.iter().for_each(|(_, subject)| (self.rows)(*subject, rows));
        let rank = |(predicate, object): &Row| {
            [predicates.ranks[*predicate as usize], objects.ranks[object.index()]]
        };
        let mut ranked: Vec<[u32; 2]> = rows.iter().map(rank).collect();
        ranked.sort_unstable_by_key(|[predicate, object]| {
            u64::from(*predicate) << 32 | u64::from(*object)
        });
        ranked.dedup();
        ranked
    }

    fn axioms(&self, number: usize, group: &Group<'_>, names: [&Spelled; 2], out: &mut String) {
        let (subject, term) = &group.members[0];
        let is_class = self.terms.name(*term) == Some(Name::Class);
        let (namespace, verb) = if is_class { (RDFS, "subClassOf") } else { (RDF, "type") };
        for (at, &[predicate, object]) in group.rows.iter().enumerate() {
            let is_own_word = names[0].ranks[self.properties..].contains(&predicate);
            let (predicate, object) =
                (&names[0].texts[predicate as usize], &names[1].texts[object as usize]);
            let node = format!("_:r{number}x{at}");
            // Writing to a string cannot fail.
            _ = match is_own_word {
                true => writeln!(out, "{subject} {predicate} {object} ."),
                false => writeln!(
                    out,
                    "{subject} <{namespace}{verb}> {node} .\n\
                     {node} <{RDF}type> <{OWL}Restriction> .\n\
                     {node} <{OWL}onProperty> {predicate} .\n\
                     {node} <{OWL}someValuesFrom> {object} ."
                ),
            };
        }
    }
}

fn lines(group: &Group<'_>, names: [&Spelled; 2], gap: &str, end: &str, out: &mut String) {
    for alike in group.rows.chunk_by(|one, other| one[0] == other[0]) {
        let start = [&group.members[0].0, gap, &names[0].texts[alike[0][0] as usize], gap].concat();
        for [_, object] in alike {
            out.extend([&*start, &names[1].texts[*object as usize], end]);
        }
    }
}
