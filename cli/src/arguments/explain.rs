//! The options of `explain`, in Eland's spelling and in ROBOT's.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, Args, ValueEnum};

use super::Common;
use super::robot::{Engine, Prefixes, short_format, short_prefix};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Subject {
    /// Goes with --axiom
    Entailment,
    /// As --inconsistent
    Inconsistency,
    /// As --unsatisfiable
    Unsatisfiability,
}

/// Which unsatisfiable classes to explain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    Roots,
    First(usize),
    /// None: they are only named.
    List,
}

pub fn selection(text: &str) -> Result<Selection, &'static str> {
    let count = text.strip_prefix("random:").and_then(|count| count.parse().ok());
    match text {
        "root" | "most_general" => Ok(Selection::Roots),
        "all" => Ok(Selection::First(usize::MAX)),
        "list" => Ok(Selection::List),
        _ => {
            count.map(Selection::First).ok_or("expected root, most_general, all, random:N or list")
        }
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("subject"), group = ArgGroup::new("task").required(true).multiple(true))]
#[command(mut_arg("prefix", short_prefix), mut_arg("format", short_format))]
pub struct Explain {
    #[command(flatten)]
    pub common: Common,
    /// An axiom in Manchester or functional syntax
    #[arg(short, long, groups = ["subject", "task"], required_if_eq("mode", "entailment"))]
    pub axiom: Option<String>,
    /// Explain the unsatisfiable classes and properties: root, all, random:N or list [default: root]
    #[arg(short, long, groups = ["subject", "task"], value_name = "WHICH", value_parser = selection)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "root")]
    pub unsatisfiable: Option<Selection>,
    /// Explain the inconsistency
    #[arg(long, groups = ["subject", "task"])]
    pub inconsistent: bool,
    /// What to explain, as ROBOT says it
    #[arg(short = 'M', long, group = "task", ignore_case = true)]
    pub mode: Option<Subject>,
    /// The most justifications to give of each
    #[arg(short, long, value_name = "N", default_value = "1")]
    pub max: NonZeroUsize,
    /// Write Markdown to this file; -o then gets the justifications as an ontology
    #[arg(short, long, value_name = "FILE")]
    pub explanation: Option<PathBuf>,
    /// Which rules to apply
    #[arg(short, long, value_name = "NAME", ignore_case = true, default_value = "whelk")]
    pub reasoner: Engine,
    #[command(flatten)]
    pub prefixes: Prefixes,
}
