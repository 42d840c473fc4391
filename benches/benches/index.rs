//! The time of a look-up against the size of the index, for each kind of range.

use criterion::{BenchmarkId, Criterion};
use eland_datatype_index::{DataRange, Datatype, DatatypeIndex, Facet, Literal};

fn point(datatype: Datatype, text: &str) -> DataRange {
    Literal::typed(text, datatype).value().expect("a valid literal").into()
}

fn restricted(base: Datatype, facets: &[Facet], bound: Datatype, texts: &[String]) -> DataRange {
    facets.iter().zip(texts).fold(base.into(), |range: DataRange, (&facet, text)| {
        range.restrict(facet, Literal::typed(text, bound)).expect("a valid facet")
    })
}

/// The nth stored range, and a value that exactly one stored range contains.
fn pair(kind: &str, n: usize) -> (DataRange, DataRange) {
    use Datatype::{DateTime, Decimal, Double, Integer, String as Text};
    let interval = |datatype: Datatype, text: fn(usize) -> String| {
        let facets = [Facet::MinInclusive, Facet::MaxExclusive];
        let stored = restricted(datatype, &facets, datatype, &[text(4 * n), text(4 * n + 4)]);
        (stored, point(datatype, &text(4 * n + 1)))
    };
    match kind {
        "points" => (point(Text, &format!("item {n}")), point(Text, &format!("item {n}"))),
        "numbers" => interval(Decimal, |n| format!("{n}.5")),
        "doubles" => interval(Double, |n| format!("{n}.5")),
        "times" => interval(DateTime, |n| format!("{}-01-01T00:00:00Z", 1000 + n)),
        "lengths" => {
            let bounds = [4 * n, 4 * n + 3].map(|length| length.to_string());
            // A look-up reads its string once. These stay short, so that only the index grows.
            let string = point(Text, &"x".repeat(n % 16 * 4));
            (restricted(Text, &[Facet::MinLength, Facet::MaxLength], Integer, &bounds), string)
        }
        _ => {
            let pattern = restricted(Text, &[Facet::Pattern], Text, &[format!("P{n}-[0-9]+")]);
            (pattern, point(Text, &format!("P{n}-2048")))
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for kind in ["points", "numbers", "doubles", "times", "lengths", "patterns"] {
        let mut group = criterion.benchmark_group(kind);
        for size in [100, 1_000, 10_000, 100_000] {
            let index: DatatypeIndex<_, _> = (0..size).map(|n| ((), pair(kind, n).0, n)).collect();
            let mut rng = fastrand::Rng::with_seed(1);
            let probes: Vec<DataRange> =
                (0..1024).map(|_| pair(kind, rng.usize(..size)).1).collect();
            assert!(probes.iter().all(|probe| index.containing(&(), probe).found.len() == 1));
            let mut probes = probes.iter().cycle();
            group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
                bencher.iter(|| probes.next().map(|probe| index.containing(&(), probe)));
            });
        }
    }
    criterion.final_summary();
}
