//! Reading, indexing, saturation and reduction, each by the clock that the reasoner keeps for it.

use std::time::Duration;

use criterion::Criterion;
use eland::{Reasoner, Stage};
use eland_bench::Workload;

fn time(stage: Stage, ontology: &str) -> Duration {
    let reasoner =
        Reasoner::builder().bytes("workload", ontology).build().expect("a valid workload");
    reasoner.timings().iter().filter(|(timed, _)| *timed == stage).map(|(_, time)| *time).sum()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for workload in [Workload::Clinical, Workload::Grid, Workload::Catalog] {
        let ontology = workload.generate(0.05, 1);
        let mut group = criterion.benchmark_group(workload.name());
        for stage in [Stage::Read, Stage::Index, Stage::Saturate, Stage::Taxonomy] {
            group.bench_function(stage.name(), |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(|_| time(stage, &ontology)).sum());
            });
        }
    }
    criterion.final_summary();
}
