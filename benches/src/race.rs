//! The runs of all reasoners on one ontology.

use std::fs;
use std::path::Path;

use anyhow::Result;
use serde_json::Value;

use crate::answers::Judge;
use crate::arguments::{Arguments, Peer};
use crate::contestant::Contestant;
use crate::job::{Job, Task};
use crate::measure::{Failure, Sample, measure};

pub struct Race<'a> {
    pub task: &'a Task,
    /// Eland's comes first.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub name: &'static str,
    /// The figures, or why there are none.
    pub outcome: Result<Figures, String>,
}

pub struct Figures {
    pub seconds: Spread,
    pub megabytes: f64,
    /// The median milliseconds of each stage.
    pub stages: Vec<(String, f64)>,
    pub answer: String,
}

#[derive(Debug, PartialEq)]
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub most: f64,
}

impl Spread {
    fn of(values: impl IntoIterator<Item = f64>) -> Spread {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        let last = values.len() - 1;
        let median = values[last / 2].midpoint(values[last.div_ceil(2)]);
        Spread { least: values[0], median, most: values[last] }
    }
}

/// A run, and the JSON report that it wrote, or null.
type Run = (Sample, Value);

pub fn run<'a>(
    task: &'a Task,
    eland: &Path,
    contestants: &[Contestant],
    arguments: &Arguments,
) -> Result<Race<'a>> {
    let is_in = |contestant: &&Contestant| contestant.peer.is_none_or(|peer| task.job.is_for(peer));
    let contestants: Vec<&Contestant> = contestants.iter().filter(is_in).collect();
    let mut records: Vec<Result<Vec<Run>, String>> = vec![Ok(Vec::new()); contestants.len()];
    // Taking turns spreads the machine's slow spells over everyone.
    for round in 1..=arguments.runs.get() {
        for (contestant, record) in contestants.iter().zip(&mut records) {
            let Ok(runs) = record else { continue };
            eprintln!("{}: {}, run {round}", task.name, contestant.name());
            match run_once(task, contestant, arguments)? {
                Ok(run) => runs.push(run),
                Err(failure) => *record = Err(failure),
            }
        }
    }
    let reference = contestants[0].answer(task, &arguments.out);
    let judge = records[0].is_ok().then_some(Judge { eland, reference: &reference });
    let entry = |(contestant, record): (&Contestant, Result<Vec<Run>, String>)| {
        let outcome = record.map(|runs| {
            let answer = match (contestant.peer, &judge) {
                (None, _) if runs[0].1["complete"] == true => "complete".into(),
                (None, _) => "not known to be complete".into(),
                (Some(peer), Some(judge)) => {
                    let answer = contestant.answer(task, &arguments.out);
                    let verdict = match task.job {
                        Job::Reason | Job::Chain => judge.compare_ontologies(&answer),
                        Job::Edges => judge.compare_edges(&answer),
                        job => {
                            judge.compare(&answer, job == Job::Realize && peer == Peer::Konclude)
                        }
                    };
                    verdict.unwrap_or_else(|error| format!("not compared: {error}"))
                }
                (Some(_), None) => "not compared".into(),
            };
            figures(&runs, answer)
        });
        Entry { name: contestant.name(), outcome }
    };
    Ok(Race { task, entries: contestants.into_iter().zip(records).map(entry).collect() })
}

fn run_once(
    task: &Task,
    contestant: &Contestant,
    arguments: &Arguments,
) -> Result<Result<Run, String>> {
    let (answer, report) =
        (contestant.answer(task, &arguments.out), contestant.report(&arguments.out));
    let log = arguments.out.join(format!("{}.{}.log", task.name, contestant.name()));
    // An answer left by an earlier run must not pass for this one's.
    for stale in [&answer, &report].into_iter().filter(|file| file.exists()) {
        fs::remove_file(stale)?;
    }
    let command = contestant.command(task, arguments);
    Ok(match measure(&command, arguments.limit, &log)? {
        Ok(sample) if answer.exists() => {
            let report = fs::read(report).ok().and_then(|json| serde_json::from_slice(&json).ok());
            Ok((sample, report.unwrap_or_default()))
        }
        Err(Failure::OverLimit) => Err(format!("over {} s", arguments.limit)),
        Ok(_) | Err(Failure::Failed) => {
            eprintln!("{} failed; see {}", contestant.name(), log.display());
            Err("failed".into())
        }
    })
}

fn figures(runs: &[Run], answer: String) -> Figures {
    let stage = |name: &String| {
        let times = runs.iter().filter_map(|(_, report)| report["timings_ms"][name].as_f64());
        (name.clone(), Spread::of(times).median)
    };
    Figures {
        seconds: Spread::of(runs.iter().map(|(sample, _)| sample.seconds)),
        megabytes: Spread::of(runs.iter().map(|(sample, _)| sample.megabytes)).median,
        stages: runs[0].1["timings_ms"]
            .as_object()
            .into_iter()
            .flat_map(|times| times.keys())
            .map(stage)
            .collect(),
        answer,
    }
}

#[test]
fn the_median_of_an_even_count_lies_between_the_middle_two() {
    assert_eq!(Spread::of([9.0, 1.0, 2.0, 4.0]), Spread { least: 1.0, median: 3.0, most: 9.0 });
    assert_eq!(Spread::of([9.0, 1.0, 2.0]).median, 2.0);
}
