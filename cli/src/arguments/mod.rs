//! The command line.

mod chain;
mod edges;
mod explain;
mod robot;
mod steps;

use std::path::{Path, PathBuf};

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum, ValueHint};
use eland::Syntax;

pub use chain::parse;
pub use edges::{Edges, Mode};
pub use explain::{Explain, Selection, Subject};
pub use robot::{Engine, Prefixes};
pub use steps::{Annotate, Merge, Reason, Step};

const EXAMPLES: &str = "\
Examples:
  eland classify go.obo -o go.tsv
  eland check ontology.owl --strict
  eland query hardware.ofn --class 'CPU and hasCores some integer[>= 4, < 16]' --subclasses
  eland explain hardware.ofn --axiom 'QuadCoreCPU SubClassOf MultiCoreCPU'
  eland edges go.obo --output-subclasses -o edges.tsv
  eland diff released.obo edit.obo
  eland merge -i edit.obo reason -r ELK relax reduce -o release.owl

The commands from merge to convert are ROBOT's, and can be chained as there. Options before the first
count for all.

Exit codes:
  0  done
  1  inconsistent, unsatisfiable (check, reason, materialize), or not entailed (entails, explain)
  2  wrong usage, bad input, a missing import, or a failed write
  3  not known to be complete (--strict), or unknown (entails)";

/// An OWL 2 EL classifier with datatype reasoning.
#[derive(Parser)]
#[command(name = "eland", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write the class hierarchy
    #[command(
        after_help = "Examples:\n  eland classify go.obo -o go.tsv\n  eland classify go.obo --format dot --root GO:0008219"
    )]
    Classify(Classify),
    /// Write the class hierarchy and the direct types of individuals
    #[command(after_help = "Example:\n  eland realize schema.ttl data.nt.gz --format json")]
    Realize(Classify),
    /// Report consistency, unsatisfiable classes and properties, and completeness
    #[command(after_help = "Example:\n  eland check ontology.owl --strict --report report.json")]
    Check(Common),
    /// Say for each axiom of a file whether it is entailed
    #[command(after_help = "Example:\n  eland entails ontology.owl --axioms expected.ofn")]
    Entails(Entails),
    /// List the subclasses, superclasses, equivalents or instances of a class expression
    #[command(
        after_help = "Examples:\n  eland query go.obo --class \"'part of' some 'cell cycle'\" --direct\n  eland query hardware.ofn --queries queries.txt --instances"
    )]
    Query(Query),
    /// Give a minimal justification and a proof
    #[command(
        after_help = "Examples:\n  eland explain hardware.ofn --axiom 'QuadCoreCPU SubClassOf MultiCoreCPU'\n  eland explain edit.owl --unsatisfiable -o report.md"
    )]
    Explain(Explain),
    /// Write every entailed `class property class`, as relation-graph does
    #[command(
        after_help = "Example:\n  eland edges go.obo --property BFO:0000050 --output-subclasses -o edges.tsv"
    )]
    Edges(Edges),
    /// Show the links that a new version of an ontology gains and loses
    #[command(
        override_usage = "eland diff [OPTIONS] <OLD> <NEW>",
        mut_arg("inputs", |arg| arg.help("The old and the new version")),
        after_help = "Example:\n  eland diff released.obo edit.obo -o changes.md"
    )]
    Diff(Common),
    #[command(flatten)]
    Step(Step),
    /// Print a shell completion script
    #[command(
        after_help = "Example:\n  eland completions bash > ~/.local/share/bash-completion/completions/eland"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Clone)]
pub struct Common {
    /// Ontology files or SNOMED CT releases, which are merged; `-` is standard input
    #[arg(value_name = "INPUT", required_unless_present = "input", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// Another input
    #[arg(short, long, value_name = "FILE")]
    pub input: Vec<PathBuf>,
    /// Write here instead of to standard output
    #[arg(short, long = "output", value_name = "FILE", action = ArgAction::Set)]
    pub outputs: Vec<PathBuf>,
    /// The output format [default: by the output's extension, else ofn for ontologies and text for the rest]
    #[arg(long, value_name = "F", ignore_case = true)]
    pub format: Option<Format>,
    /// The syntax of the inputs: ofn, owx, rdfxml, ttl, nt, omn, obo, json or rf2 [default: by content]
    #[arg(long, value_name = "F", value_parser = syntax)]
    pub input_format: Option<Syntax>,
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub workers: Option<u16>,
    /// Write a JSON report
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Exit with 3 unless the result is known to be complete
    #[arg(long)]
    pub strict: bool,
    /// Apply the EL rules alone
    #[arg(long)]
    pub el_only: bool,
    /// Multiply the budget for the rules beyond EL
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, value_parser = factor)]
    pub effort: f64,
    /// An XML catalog for imports [default: catalog-v001.xml beside the input]
    #[arg(long, value_name = "FILE")]
    pub catalog: Vec<PathBuf>,
    /// Go on without imports that are not found, and report the result as incomplete
    #[arg(long)]
    pub ignore_missing_imports: bool,
    /// Load the named simple types of an XML Schema
    #[arg(long, value_name = "FILE.xsd")]
    pub datatypes: Vec<PathBuf>,
    /// Print only errors to standard error
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Print every reason for incompleteness, and the time of each stage; twice, of each step as it ends
    #[arg(short, long, action = ArgAction::Count, aliases = ["very-verbose", "very-very-verbose"])]
    pub verbose: u8,
}

impl Common {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.inputs.iter().chain(&self.input)
    }

    /// Only a step can have several.
    pub fn output(&self) -> Option<&Path> {
        self.outputs.first().map(PathBuf::as_path)
    }

    /// Takes over the options of another command of the chain that concern the whole run.
    pub fn absorb(&mut self, other: &Common) {
        for (paths, more) in
            [(&mut self.catalog, &other.catalog), (&mut self.datatypes, &other.datatypes)]
        {
            let new: Vec<PathBuf> =
                more.iter().filter(|path| !paths.contains(path)).cloned().collect();
            paths.extend(new);
        }
        self.workers = self.workers.or(other.workers);
        self.report = self.report.take().or(other.report.clone());
        self.effort = if self.effort == 1.0 { other.effort } else { self.effort };
        self.ignore_missing_imports |= other.ignore_missing_imports;
        self.quiet |= other.quiet;
        self.verbose = self.verbose.max(other.verbose);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[value(alias = "txt")]
    Text,
    Tsv,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "htm")]
    Html,
    #[value(alias = "gv")]
    Dot,
    #[value(alias = "functional")]
    Ofn,
    #[value(alias = "owlxml")]
    Owx,
    #[value(alias = "rdf", alias = "rdfxml")]
    Owl,
    #[value(alias = "turtle")]
    Ttl,
    #[value(alias = "ntriples")]
    Nt,
    #[value(alias = "manchester")]
    Omn,
    Obo,
}

impl Format {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

fn factor(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|number: &f64| *number > 0.0).ok_or("expected a number above 0".into())
}

fn syntax(name: &str) -> Result<Syntax, &'static str> {
    Syntax::from_name(name).ok_or("expected ofn, owx, rdfxml, ttl, nt, omn, obo, json or rf2")
}

#[derive(Args)]
pub struct Classify {
    #[command(flatten)]
    pub common: Common,
    /// Add the object and data property hierarchies
    #[arg(long)]
    pub properties: bool,
    /// Draw only this class and those under it (text, dot, html)
    #[arg(long, value_name = "CLASS")]
    pub root: Option<String>,
}

#[derive(Args)]
pub struct Entails {
    #[command(flatten)]
    pub common: Common,
    /// An ontology whose logical axioms are the questions
    #[arg(long, value_name = "FILE")]
    pub axioms: PathBuf,
}

#[derive(Args)]
pub struct Query {
    #[command(flatten)]
    pub common: Common,
    /// A class expression in Manchester or functional syntax
    #[arg(
        long,
        value_name = "EXPR",
        required_unless_present = "queries",
        conflicts_with = "queries"
    )]
    pub class: Option<String>,
    /// A file with one class expression a line
    #[arg(long, value_name = "FILE")]
    pub queries: Option<PathBuf>,
    /// List the classes strictly under it [default]
    #[arg(long, group = "relation")]
    pub subclasses: bool,
    /// List the classes strictly above it
    #[arg(long, group = "relation")]
    pub superclasses: bool,
    /// List the classes equivalent to it
    #[arg(long, group = "relation")]
    pub equivalents: bool,
    /// List the individuals in it
    #[arg(long, group = "relation")]
    pub instances: bool,
    /// List only those with no class between
    #[arg(long)]
    pub direct: bool,
}
