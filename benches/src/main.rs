//! Runs Eland and its peers side by side, and compares their time, memory and answers.

mod answers;
mod arguments;
mod chart;
mod contestant;
mod measure;
mod race;
mod table;

use std::fs;

use anyhow::Result;
use clap::Parser;

use arguments::Arguments;
use race::Task;

fn main() -> Result<()> {
    if let Some(command) = measure::delegated_command() {
        return measure::supervise(&command);
    }
    let arguments = Arguments::parse();
    fs::create_dir_all(&arguments.out)?;
    let tasks = tasks(&arguments)?;
    if arguments.generate_only {
        tasks.iter().for_each(|task| println!("{}", task.input.display()));
        return Ok(());
    }
    let eland = contestant::find_eland(&arguments)?;
    let contestants = contestant::line_up(&eland, &arguments)?;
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
    for (paths, realize) in [(&arguments.ontologies, false), (&arguments.realize, true)] {
        for path in paths {
            anyhow::ensure!(path.is_file(), "{} is not a file", path.display());
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
            tasks.push(Task { name, input: path.clone(), realize, workload: None });
        }
    }
    for &workload in arguments.workloads() {
        let input = arguments.out.join(workload.name()).with_extension("ofn");
        fs::write(&input, workload.generate(arguments.scale, arguments.seed))?;
        let realize = workload.has_individuals();
        tasks.push(Task { name: workload.name().into(), input, realize, workload: Some(workload) });
    }
    Ok(tasks)
}
