//! The options that several of ROBOT's commands share.

use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::{Arg, ArgAction, Args, ValueEnum};

/// ROBOT's flags take `true` or `false`; here the value may be left out.
pub fn switch(flag: Arg) -> Arg {
    if flag.get_value_names().is_none_or(|names| names != ["BOOL"]) {
        return flag;
    }
    flag.action(ArgAction::Set)
        .value_parser(BoolishValueParser::new())
        .hide_possible_values(true)
        .num_args(0..=1)
        .required(false)
        .default_missing_value("true")
}

/// The same for a step, which may also write several files.
pub fn of_step(flag: Arg) -> Arg {
    if flag.get_id() == "outputs" { flag.action(ArgAction::Append) } else { switch(flag) }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Engine {
    /// As --el-only
    #[value(name = "ELK")]
    Elk,
    /// All rules
    Whelk,
    /// All rules, with --strict
    Hermit,
    /// The same
    Jfact,
}

impl Engine {
    pub fn is_strict(self) -> bool {
        matches!(self, Engine::Hermit | Engine::Jfact)
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Prefixes")]
pub struct Prefixes {
    /// A prefix for the names in options
    #[arg(long, value_name = "'NAME: IRI'", value_parser = prefix)]
    pub prefix: Vec<(String, String)>,
    /// The prefixes of a JSON-LD context, likewise
    #[arg(short = 'P', long, value_name = "FILE")]
    pub prefixes: Vec<PathBuf>,
    /// A prefix for the output too
    #[arg(long, value_name = "'NAME: IRI'", value_parser = prefix)]
    pub add_prefix: Vec<(String, String)>,
    /// The prefixes of a JSON-LD context, likewise
    #[arg(long, value_name = "FILE")]
    pub add_prefixes: Vec<PathBuf>,
    /// In ROBOT this only makes some names unknown.
    #[arg(long, hide = true)]
    pub noprefixes: bool,
}

pub fn short_prefix(flag: Arg) -> Arg {
    flag.short('p')
}

pub fn short_format(flag: Arg) -> Arg {
    flag.short('f')
}

fn prefix(text: &str) -> Result<(String, String), &'static str> {
    let (name, namespace) = text.split_once(':').ok_or("expected 'NAME: IRI'")?;
    match namespace.contains(':') {
        true => Ok((name.trim().to_owned(), namespace.trim().to_owned())),
        false => Err("expected 'NAME: IRI'"),
    }
}
