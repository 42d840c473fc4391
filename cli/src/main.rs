//! The `eland` command: arguments, progress, presentation and exit codes. The library does the rest.

mod arguments;
mod commands;
mod failure;
mod formats;
mod memory;
mod names;
mod output;
mod progress;
mod report;
mod run;
mod summary;
mod temporary;
mod text;

use std::process::ExitCode;

use clap::CommandFactory;

use arguments::{Arguments, Command};
use commands::steps::Chain;
use failure::Failure;
use run::{Exit, Source};

fn main() -> ExitCode {
    let exit = run(arguments::parse(std::env::args_os()).unwrap_or_else(|error| error.exit()));
    ExitCode::from(match exit {
        Ok(exit) => exit,
        Err(Failure::ClosedPipe) => Exit::Done,
        Err(Failure::Message(message)) => {
            run::say(&format!("error: {}\n", text::plain(&message)));
            Exit::Failed
        }
    } as u8)
}

/// Any number of steps, and at most one other command after them.
fn run(commands: Vec<Command>) -> Result<Exit, Failure> {
    let (mut steps, mut last) = (Vec::new(), None);
    for command in commands {
        match command {
            Command::Step(step) => steps.push(step),
            other => last = Some(other),
        }
    }
    match last {
        Some(Command::Classify(arguments)) => commands::classify::run(arguments, false),
        Some(Command::Realize(arguments)) => commands::classify::run(arguments, true),
        Some(Command::Check(arguments)) => commands::check::run(arguments),
        Some(Command::Entails(arguments)) => commands::entails::run(arguments),
        Some(Command::Query(arguments)) => commands::query::run(arguments),
        Some(Command::Explain(mut arguments)) => {
            let source = Source::new(&steps, "explain", &mut arguments.common)?;
            commands::explain::run(arguments, source)
        }
        Some(Command::Edges(mut arguments)) => {
            let source = Source::new(&steps, "edges", &mut arguments.common)?;
            commands::edges::run(&arguments, source)
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "eland", &mut script);
            output::write_text(None, &String::from_utf8_lossy(&script)).map(|()| Exit::Done)
        }
        Some(Command::Step(_)) | None => Chain::new(&steps, None)?.run(),
    }
}
