//! An edit with its first question, against building again with the same question.

use std::hint::black_box;

use criterion::Criterion;
use eland::{Depth, Reasoner, Result};
use eland_bench::Workload;

/// A workload, split into a base and the axioms about its last few entities.
struct Split {
    whole: String,
    base: String,
    /// One text for each entity.
    parts: Vec<String>,
    /// The name of the last one.
    last: String,
}

impl Split {
    /// Takes out the last entities that an axiom of this kind is about.
    fn new(workload: Workload, keyword: &str, count: usize) -> Split {
        let whole = workload.generate(1.0, 1);
        let subjects = whole.lines().rev().filter_map(|line| line.strip_prefix(keyword));
        let chosen: Vec<&str> =
            subjects.filter_map(|rest| words(rest).next()).take(count).collect();
        let (mut base, mut parts) = (String::new(), vec![String::new(); count]);
        for line in whole.split_inclusive('\n') {
            match words(line).filter_map(|word| chosen.iter().position(|text| *text == word)).min()
            {
                Some(age) => parts[count - 1 - age].push_str(line),
                None => base.push_str(line),
            }
        }
        Split { last: chosen[0].to_owned(), whole, base, parts }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(['(', ')', ' ', '\n'])
}

fn build(text: &str) -> Result<Reasoner> {
    Reasoner::builder().bytes("workload", text).build()
}

/// The direct types of an individual, or the direct superclasses of a class.
fn ask(reasoner: Result<Reasoner>, workload: Workload, name: &str) -> Reasoner {
    let reasoner = reasoner.expect("a valid workload");
    let answer = match workload.has_individuals() {
        true => reasoner.types(name, Depth::Direct),
        false => reasoner.class(name).and_then(|class| class.superclasses(Depth::Direct)),
    };
    black_box(answer.expect("a known name"));
    reasoner
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (workload, keyword, count) in [
        (Workload::Grid, "Declaration(NamedIndividual(", 100),
        (Workload::Catalog, "Declaration(NamedIndividual(", 100),
        (Workload::LabResults, "Declaration(NamedIndividual(", 1),
        (Workload::Clinical, "EquivalentClasses(", 10),
    ] {
        let Split { whole, base: text, parts, last } = Split::new(workload, keyword, count);
        let fresh = || build(&text).expect("a valid workload");
        let edit =
            |base: &Reasoner, text: &str| ask(base.edit().add(text).apply(), workload, &last);
        let (base, all) = (fresh(), parts.concat());
        let mut group = criterion.benchmark_group(workload.name());
        group.bench_function("build", |bencher| {
            bencher.iter_with_large_drop(|| ask(build(&whole), workload, &last));
        });
        group.bench_function("edit", |bencher| bencher.iter(|| edit(&base, &all)));
        // This one also builds the tables that all edits of a base share.
        group.bench_function("first edit", |bencher| {
            bencher.iter_batched_ref(
                fresh,
                |base| edit(base, &all),
                criterion::BatchSize::PerIteration,
            );
        });
        // Each link of the chain has the same axioms under other names.
        let renamed = |nth: usize| {
            let declared = parts.iter().filter_map(|part| part.strip_prefix("Declaration("));
            let names: Vec<&str> = declared.filter_map(|rest| words(rest).nth(1)).collect();
            let rename = |piece: &str| match names.contains(&piece.trim_end_matches([' ', ')'])) {
                true => piece.replacen(':', &format!(":copy{nth}_"), 1),
                false => piece.to_owned(),
            };
            all.split_inclusive(['(', ')', ' ']).map(rename).collect::<String>()
        };
        let links = if workload.has_individuals() { 300 } else { 30 };
        let late = (0..links).fold(base, |reasoner, nth| {
            reasoner.edit().add(renamed(nth)).apply().expect("a valid edit")
        });
        group.bench_function(format!("edit after {links}"), |bencher| {
            bencher.iter(|| edit(&late, &all))
        });
    }
    criterion.final_summary();
}
