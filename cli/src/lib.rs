//! The `eland` command: arguments, progress, presentation and exit codes. The library does the rest.
//!
//! This is a library only so that the Python package can hold the command. It is internal, and makes
//! no promise of its own.

mod arguments;
mod commands;
mod failure;
mod formats;
mod limits;
mod memory;
mod names;
mod outcome;
mod output;
mod progress;
mod report;
mod run;
mod summary;
mod temporary;
mod text;

use std::ffi::OsString;

use clap::CommandFactory;

use arguments::{Arguments, Command};
use commands::steps::Chain;
use failure::Failure;
use outcome::Exit;
use run::Source;

/// Runs a command line, which starts with the program's name, and returns the exit code. The process
/// has to end afterwards, since memory is not freed.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    memory::use_huge_pages(false);
    let exit = run(arguments::parse(words).unwrap_or_else(|error| error.exit()));
    let exit = match exit {
        Ok(exit) => exit,
        Err(Failure::ClosedPipe) => Exit::Done,
        Err(Failure::Message(message)) => {
            output::say(&format!("error: {}\n", text::plain(&message)));
            Exit::Failed
        }
    };
    exit as u8
}

/// An explanation as `eland explain` prints it.
pub fn explanation_text(explanation: &eland::Explanation) -> String {
    commands::explain::as_text(std::slice::from_ref(explanation), arguments::Format::Text)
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
        Some(Command::Diff(arguments)) => commands::diff::run(&arguments),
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
