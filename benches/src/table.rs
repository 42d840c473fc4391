//! The results in Markdown.

use std::fmt::Write;

use anyhow::{Context, Result};
use eland_bench::Workload;
use serde_json::Value;

use crate::arguments::Arguments;
use crate::race::{Figures, Race, Spread};

pub fn render(races: &[Race<'_>], arguments: &Arguments) -> Result<String> {
    let mut out = format!(
        "Whole process with {} workers: the median of {} alternating runs, and their range.\n\n\
         | ontology | reasoner | seconds | × Eland | peak MB | × Eland | answer | stages, ms |\n\
         | --- | --- | --- | --: | --: | --: | --- | --- |\n",
        arguments.workers, arguments.runs
    );
    for race in races {
        let eland = race.entries[0].outcome.as_ref().ok();
        for entry in &race.entries {
            let cells = match &entry.outcome {
                Ok(figures) => cells(figures, eland),
                Err(failure) => format!("{failure} | | | | |"),
            };
            writeln!(out, "| {} | {} | {cells} |", race.task.name, entry.name)?;
        }
    }
    if arguments.scale == 1.0 {
        out += &published(races)?;
    }
    Ok(out)
}

fn cells(figures: &Figures, eland: Option<&Figures>) -> String {
    let Figures { seconds: Spread { least, median, most }, megabytes, stages, answer } = figures;
    let ratio = |of: fn(&Figures) -> f64| {
        eland.map_or(String::new(), |eland| format!("{:.1}", of(figures) / of(eland)))
    };
    let stages: Vec<String> =
        stages.iter().map(|(stage, time)| format!("{stage} {time:.0}")).collect();
    format!(
        "{median:.2} ({least:.2}–{most:.2}) | {} | {megabytes:.0} | {} | {answer} | {}",
        ratio(|figures| figures.seconds.median),
        ratio(|figures| figures.megabytes),
        stages.join(", ")
    )
}

/// The published timings beside ours, if a grid was run.
fn published(races: &[Race<'_>]) -> Result<String> {
    let sizes = [Workload::GridSmall, Workload::Grid];
    let ours = sizes.map(|size| {
        let race = races.iter().find(|race| race.task.workload == Some(size))?;
        Some(format!("{:.0} ms", race.entries[0].outcome.as_ref().ok()?.seconds.median * 1000.0))
    });
    if ours == [None, None] {
        return Ok(String::new());
    }
    let paper: Value = serde_json::from_str(include_str!("../published.json"))?;
    let text =
        |value: &Value| value.as_str().map(String::from).context("published.json lacks a text");
    let mut out =
        String::from("\n| reasoner | 230,670 axioms | 1,087,124 axioms |\n| --- | --: | --: |\n");
    for row in paper["results"].as_array().into_iter().flatten() {
        let [small, full] = sizes.map(|size| text(&row[size.name()]));
        writeln!(out, "| {}, as published | {} | {} |", text(&row["reasoner"])?, small?, full?)?;
    }
    let [small, full] = ours.map(|time| time.unwrap_or("not run".into()));
    writeln!(out, "| Eland, on our reconstruction | {small} | {full} |")?;
    writeln!(
        out,
        "\nThe published figures ({}) are classification times from {}. Eland's are from this machine, \
         include reading and writing, and use data reconstructed from the paper's counts and query classes. \
         The ratio between them is not a speed-up.",
        text(&paper["source"])?,
        text(&paper["setup"])?
    )?;
    Ok(out)
}
