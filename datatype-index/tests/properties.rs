//! The algebra against brute-force membership, the index against a linear scan, and the checker
//! against trying every assignment.

mod common;

use common::{random, samples, value};
use eland_datatype_index::{
    Cells, Conjunction, DataRange, Datatype, DatatypeIndex, End, ValueIndex, Witness,
};
use fastrand::Rng;

#[test]
fn algebra_agrees_with_membership() {
    let samples = samples();
    let values: Vec<_> = samples.iter().map(|sample| sample.value()).collect();
    let universe = DataRange::union(values.iter().cloned().map(DataRange::from));
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (a, b) = (random(rng, &samples, 3), random(rng, &samples, 3));
        for (value, member) in values.iter().zip(&a.members) {
            assert_eq!(a.range.contains(value), Some(*member), "seed {seed}: {value}");
        }
        let included = a.members.iter().zip(&b.members).all(|(a, b)| a <= b);
        let sampled = DataRange::intersection([a.range.clone(), universe.clone()]);
        assert_eq!(sampled.is_subset(&b.range), Some(included), "seed {seed}");
        let count = a.members.iter().filter(|member| **member).count();
        assert_eq!(sampled.enumerate(1000).unwrap().len(), count, "seed {seed}");
        assert_eq!(a.range.has_at_least(count as u64), Some(true), "seed {seed}");

        let outside = DataRange::intersection([a.range.clone(), b.range.complement()]);
        assert_eq!(a.range.is_subset(&b.range), outside.is_empty(), "seed {seed}");
        assert!(included || outside.is_empty() == Some(false), "seed {seed}");
        for value in outside.enumerate(50).unwrap_or_default() {
            assert_eq!(
                (a.range.contains(&value), b.range.contains(&value)),
                (Some(true), Some(false))
            );
        }
    }
}

#[test]
fn a_sample_lies_in_its_range_and_no_range_divides_it() {
    let samples = samples();
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let [range, other] = [(); 2].map(|()| random(rng, &samples, 3).range);
        for end in [End::Low, End::High] {
            let sample = range.sample(end);
            assert_eq!(Some(sample.is_none()), range.is_empty(), "seed {seed}");
            let Some(sample) = sample else { continue };
            assert_eq!((sample.is_empty(), sample.is_subset(&range)), (Some(false), Some(true)));
            assert_ne!(
                sample.is_subset(&other),
                sample.is_subset(&other.complement()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_values_of_one_cell_are_in_the_same_ranges() {
    let (samples, mut shared) = (samples(), 0);
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let ranges = [(); 4].map(|()| random(rng, &samples, 2));
        let cells: Cells = ranges.iter().map(|range| &range.range).collect();
        let mut first = std::collections::HashMap::new();
        for (at, sample) in samples.iter().enumerate() {
            let Some(cell) = cells.of(&sample.value()) else { continue };
            let other = *first.entry(cell).or_insert(at);
            assert!(
                ranges.iter().all(|range| range.members[at] == range.members[other]),
                "seed {seed}"
            );
            shared += usize::from(other != at);
        }
    }
    assert!(shared > 5000);
}

#[test]
fn index_agrees_with_a_linear_scan() {
    let samples = samples();
    let mut covered = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let stored: Vec<_> = (0..rng.usize(1..50))
            .map(|id| (rng.u8(..2), random(rng, &samples, 2).range, id))
            .collect();
        let (first, later) = stored.split_at(if seed % 2 == 0 { stored.len() } else { 1 });
        let mut index: DatatypeIndex<_, _> = first.iter().cloned().collect();
        later.chunks(2).for_each(|chunk| index.extend(chunk.iter().cloned()));
        for _ in 0..30 {
            let range = random(rng, &samples, 2).range;
            let (containing, others): (Vec<_>, Vec<_>) = stored
                .iter()
                .filter(|entry| entry.0 == 0)
                .partition(|entry| range.is_subset(&entry.1).unwrap());
            let mut matches = index.containing(&0, &range);
            matches.found.sort();
            assert_eq!(
                matches.found,
                containing.iter().map(|entry| &entry.2).collect::<Vec<_>>(),
                "seed {seed}"
            );
            assert!(matches.exhaustive);

            let covers = |ids: Vec<usize>| {
                range
                    .is_subset(&DataRange::union(ids.iter().map(|id| stored[*id].1.clone())))
                    .unwrap()
            };
            match index.witness(&[0], &range) {
                Witness::Found => {
                    assert!(!covers(others.iter().map(|entry| entry.2).collect()), "seed {seed}")
                }
                Witness::Covered(cover) => {
                    assert!(
                        cover.iter().all(|id| others.iter().any(|entry| entry.2 == **id)),
                        "seed {seed}"
                    );
                    covered += usize::from(!cover.is_empty());
                    assert!(covers(cover.into_iter().copied().collect()), "seed {seed}");
                }
                Witness::Unknown => panic!("seed {seed}"),
            }
        }
    }
    assert!(covered > 50);
}

#[test]
fn value_index_agrees_with_a_linear_scan() {
    let samples = samples();
    let mut met = 0;
    for seed in 0..60 {
        let (rng, mut index) = (&mut Rng::with_seed(seed), ValueIndex::default());
        let mut entry = |id: usize| match rng.u8(..4) {
            0 => (rng.u8(..2), random(rng, &samples, 2).range, id),
            _ => (rng.u8(..2), samples[rng.usize(..samples.len())].value().into(), id),
        };
        let stored: Vec<_> = (0..60).map(&mut entry).collect();
        stored.chunks(rng.usize(1..20)).for_each(|chunk| index.extend(chunk.iter().cloned()));
        for _ in 0..20 {
            let range = random(rng, &samples, 2).range;
            let meets = |other: &DataRange| {
                DataRange::intersection([other.clone(), range.clone()]).is_empty() == Some(false)
            };
            let expected =
                stored.iter().filter(|entry| entry.0 == 0 && meets(&entry.1)).map(|entry| entry.2);
            let mut found: Vec<_> = index.meeting(&0, &range).iter().map(|entry| entry.1).collect();
            found.sort();
            assert_eq!(found, expected.collect::<Vec<_>>(), "seed {seed}");
            met += found.len();
        }
    }
    assert!(met > 1000);
}

#[test]
fn checker_agrees_with_trying_every_assignment() {
    let mut answers = [0, 0];
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let domains: Vec<u32> = (0..5).map(|_| rng.u32(1..8)).collect();
        let pairs: Vec<_> = (0..rng.usize(..9))
            .map(|_| (rng.usize(..2), rng.usize(2..5)))
            .chain([(0, 1)])
            .collect();
        let mut conjunction = Conjunction::default();
        let members = |mask: u32| {
            (0..3)
                .filter(move |bit| mask >> bit & 1 == 1)
                .map(|n| value(&n.to_string(), Datatype::Int).into())
        };
        let variables: Vec<_> = domains
            .iter()
            .map(|mask| conjunction.variable([DataRange::union(members(*mask))]))
            .collect();
        pairs.iter().for_each(|(x, y)| conjunction.differ(variables[*x], variables[*y]));
        let expected = (0..3u32.pow(5)).any(|code| {
            let of = |x: usize| code / 3u32.pow(x as u32) % 3;
            (0..5).all(|x| domains[x] >> of(x) & 1 == 1)
                && pairs.iter().all(|(x, y)| of(*x) != of(*y))
        });
        assert_eq!(conjunction.is_satisfiable(), Some(expected), "seed {seed}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|count| *count > 50));
}
