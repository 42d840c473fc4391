//! The `eland` command: arguments, progress, presentation and exit codes. The library does the rest.

mod arguments;
mod commands;
mod failure;
mod formats;
mod memory;
mod output;
mod progress;
mod report;
mod run;
mod temporary;
mod text;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command};
use failure::Failure;
use run::Exit;

fn main() -> ExitCode {
    let exit = match Arguments::parse().command {
        Command::Classify(arguments) => commands::classify::run(arguments, false),
        Command::Realize(arguments) => commands::classify::run(arguments, true),
        Command::Check(arguments) => commands::check::run(arguments),
        Command::Entails(arguments) => commands::entails::run(arguments),
        Command::Query(arguments) => commands::query::run(arguments),
        Command::Explain(arguments) => commands::explain::run(arguments),
        Command::Reason(arguments) => commands::reason::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "eland", &mut script);
            output::write_text(None, &String::from_utf8_lossy(&script)).map(|()| Exit::Done)
        }
    };
    ExitCode::from(match exit {
        Ok(exit) => exit,
        Err(Failure::ClosedPipe) => Exit::Done,
        Err(Failure::Message(message)) => {
            run::say(&format!("error: {}\n", text::plain(&message)));
            Exit::Failed
        }
    } as u8)
}
