//! Each shape at a size and at ten times that size. Linear cost shows as a factor of ten or less.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use eland_bench::{SHAPES, Shape};

use crate::arguments::Arguments;
use crate::measure::{Failure, Sample, measure};

/// A larger factor of time or memory is marked.
const CLIFF: f64 = 15.0;

/// Measures the named shapes, or all, and returns a table.
pub fn run(names: &[String], eland: &Path, arguments: &Arguments) -> Result<String> {
    for name in names {
        ensure!(SHAPES.iter().any(|shape| shape.name == name), "there is no shape `{name}`");
    }
    let mut table = String::from(
        "| shape | size | seconds | at ten times | × | MB | at ten times | × | note |\n\
         | --- | --: | --: | --: | --: | --: | --: | --: | --- |\n",
    );
    let is_chosen =
        |shape: &&Shape| names.is_empty() || names.iter().any(|name| name == shape.name);
    for shape in SHAPES.iter().filter(is_chosen) {
        eprintln!("{}", shape.name);
        let size = (shape.size as f64 * arguments.scale).ceil() as usize;
        let measured = |size: usize| best(shape, size, eland, arguments);
        let figures = match (measured(size)?, measured(10 * size)?) {
            (Ok(small), Ok(large)) => compared(small, large),
            (Err(why), _) | (_, Err(why)) => format!("| | | | | | {why}"),
        };
        writeln!(table, "| {} | {size} | {figures} |", shape.name)?;
    }
    Ok(table)
}

fn compared(small: Sample, large: Sample) -> String {
    let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
    let note = if time.max(memory) > CLIFF { "cliff" } else { "" };
    format!(
        "{:.3} | {:.3} | {time:.1} | {:.0} | {:.0} | {memory:.1} | {note}",
        small.seconds, large.seconds, small.megabytes, large.megabytes
    )
}

/// The quickest of the runs, since noise only adds time. Or else why there is none.
fn best(
    shape: &Shape,
    size: usize,
    eland: &Path,
    arguments: &Arguments,
) -> Result<Result<Sample, String>> {
    let [input, output, log] =
        ["ofn", "out", "log"].map(|end| arguments.out.join(format!("{}.{end}", shape.name)));
    fs::write(&input, shape.generate(size))?;
    let mut command = Command::new(eland);
    for word in shape.command.split(' ') {
        match word {
            "FILE" => command.arg(&input),
            _ => command.arg(word.replace('_', " ")),
        };
    }
    command.args(["--workers", &arguments.workers.to_string(), "--output"]).arg(output);
    command.args(arguments.el_only.then_some("--el-only"));
    let mut samples = Vec::new();
    for _ in 0..arguments.runs.get() {
        match measure(&command, arguments.limit, &log)? {
            Ok(sample) => samples.push(sample),
            Err(Failure::OverLimit) => {
                return Ok(Err(format!("cliff: over {} s", arguments.limit)));
            }
            Err(Failure::Failed) => {
                let log = fs::read_to_string(&log)?;
                return Ok(Err(log.lines().last().unwrap_or("failed").into()));
            }
        }
    }
    Ok(samples.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or_else(String::new))
}
