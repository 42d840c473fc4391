//! Runs Eland and its peers side by side, and compares their time, memory and answers.

mod answers;
mod arguments;
mod chart;
mod contestant;
mod job;
mod measure;
mod race;
mod scaling;
mod table;

use std::fs;

use anyhow::Result;
use clap::Parser;

use arguments::Arguments;
use job::{Job, Task};

fn main() -> Result<()> {
    if let Some(command) = measure::delegated_command() {
        return measure::supervise(&command);
    }
    let arguments = Arguments::parse();
    fs::create_dir_all(&arguments.out)?;
    if let Some(names) = &arguments.scaling {
        let table = scaling::run(names, &contestant::find_eland(&arguments)?, &arguments)?;
        print!("{table}");
        return Ok(fs::write(arguments.out.join("scaling.md"), table)?);
    }
    let tasks = tasks(&arguments)?;
    if arguments.generate_only {
        tasks.iter().for_each(|task| println!("{}", task.input.display()));
        return Ok(());
    }
    let eland = contestant::find_eland(&arguments)?;
    let contestants = contestant::line_up(&eland, &tasks, &arguments)?;
    let races: Vec<_> = tasks
        .iter()
        .map(|task| race::run(task, &eland, &contestants, &arguments))
        .collect::<Result<_>>()?;

    let table = table::render(&races, &arguments)?;
    println!("{table}\n{}", chart::text(&races));
    fs::write(arguments.out.join("results.md"), table)?;
    fs::write(arguments.out.join("results.svg"), chart::svg(&races))?;
    eprintln!("results.md and results.svg are in {}", arguments.out.display());
    Ok(())
}

fn tasks(arguments: &Arguments) -> Result<Vec<Task>> {
    let mut tasks = Vec::new();
    for (paths, job) in [
        (&arguments.ontologies, Job::Classify),
        (&arguments.realize, Job::Realize),
        (&arguments.release, Job::Reason),
        (&arguments.release, Job::Chain),
        (&arguments.edges, Job::Edges),
    ] {
        for path in paths {
            anyhow::ensure!(path.is_file(), "{} is not a file", path.display());
            let name = match job {
                Job::Classify | Job::Realize => {
                    path.file_stem().unwrap_or_default().display().to_string()
                }
                _ => format!("{} {}", path.file_name().unwrap_or_default().display(), job.name()),
            };
            tasks.push(Task { name, input: path.clone(), job, workload: None });
        }
    }
    for &workload in arguments.workloads() {
        let input = arguments.out.join(workload.name()).with_extension("ofn");
        fs::write(&input, workload.generate(arguments.scale, arguments.seed))?;
        let job = if workload.has_individuals() { Job::Realize } else { Job::Classify };
        tasks.push(Task { name: workload.name().into(), input, job, workload: Some(workload) });
    }
    Ok(tasks)
}
