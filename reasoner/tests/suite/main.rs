//! All tests of the library, in one binary so that they link once.

mod api;
mod beyond;
mod corpus;
mod dl;
mod edges;
mod edits;
mod entailment;
mod explanations;
mod formats;
mod imports;
mod malformed;
mod oracle;
mod random;
mod ranges;
mod readers;
mod reason;
mod scale;
mod snomed;
mod steps;
mod verdict;
mod writers;

use std::path::{Path, PathBuf};

use eland::{Annotations, Builder, Format, HierarchyOptions, Reasoner};

const NS: &str = "http://example.org/";

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../test-ontologies").join(name)
}

fn document(axioms: &str) -> String {
    format!("Prefix(:=<{NS}>)\nOntology(\n{axioms}\n)\n")
}

fn from_text(text: impl Into<Vec<u8>>) -> Builder {
    Reasoner::builder().bytes("input", text).annotations(Annotations::All)
}

/// Classifies axioms in functional syntax, with `:` declared.
fn classify(axioms: &str) -> Reasoner {
    from_text(document(axioms)).build().unwrap()
}

/// The same with the EL rules alone.
fn by_el(axioms: &str) -> Reasoner {
    from_text(document(axioms)).el_only(true).build().unwrap()
}

/// `ELAND_SEEDS=100` runs a hundred times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("ELAND_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

fn tsv(reasoner: &Reasoner, properties: bool) -> String {
    if !reasoner.is_consistent() {
        return "inconsistent\n".into();
    }
    let (mut options, mut out) = (HierarchyOptions::default(), Vec::new());
    (options.format, options.individuals, options.properties) = (Format::Tsv, true, properties);
    reasoner.write_hierarchy(&options, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The TSV as `A<B`, `A=B` and `a:A`, without the rows that only put something at the top.
fn brief(tsv: &str) -> String {
    let local = |iri: &str| iri.rsplit(['#', '/']).next().unwrap().to_owned();
    let rows = tsv.lines().filter_map(|line| match line.split('\t').collect::<Vec<_>>()[..] {
        [_, relation, target]
            if !relation.starts_with("equivalent")
                && (target.ends_with("#Thing") || target.contains("#top")) =>
        {
            None
        }
        [subject, relation, target] => {
            let sign = if relation == "type" {
                ':'
            } else if relation.starts_with("sub") {
                '<'
            } else {
                '='
            };
            Some(format!("{}{sign}{}", local(subject), local(target)))
        }
        _ => Some(line.to_owned()),
    });
    rows.collect::<Vec<_>>().join(" ")
}

fn outline(reasoner: &Reasoner) -> String {
    brief(&tsv(reasoner, false))
}

fn kinds(verdict: &eland::Verdict) -> Vec<&'static str> {
    let mut kinds: Vec<_> = verdict.reasons().iter().map(|reason| reason.kind.name()).collect();
    kinds.dedup();
    kinds
}

/// The axioms that were read, as lines of functional syntax.
fn axioms_of(reasoner: &Reasoner) -> Vec<String> {
    let (mut options, mut out) = (eland::ReasonOptions::default(), Vec::new());
    (options.axiom_generators, options.remove_redundant_subclass_axioms) = (Vec::new(), false);
    reasoner.reason(&options).unwrap().write(eland::Syntax::Functional, &mut out).unwrap();
    String::from_utf8(out)
        .unwrap()
        .lines()
        .filter(|line| !line.starts_with("Prefix("))
        .map(str::to_owned)
        .collect()
}
