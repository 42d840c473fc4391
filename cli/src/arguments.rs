//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum, ValueHint};
use eland::{Equivalences, Generator, Syntax};

const EXAMPLES: &str = "\
Examples:
  eland classify go.obo -o go.tsv
  eland check ontology.owl --strict
  eland query hardware.ofn --class 'CPU and hasCores some integer[>= 4, < 16]' --subclasses
  eland explain hardware.ofn --axiom 'QuadCoreCPU SubClassOf MultiCoreCPU'
  eland reason edit.owl --equivalent-classes-allowed asserted-only -o release.owl

Exit codes:
  0  done
  1  inconsistent, unsatisfiable (check, reason), or not entailed (entails, explain)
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
    /// Write the ontology with its inferences asserted, as `robot reason` does
    #[command(
        after_help = "Example:\n  eland reason edit.owl --annotate-inferred-axioms true --exclude-tautologies structural -o release.owl"
    )]
    Reason(Reason),
    /// Print a shell completion script
    #[command(
        after_help = "Example:\n  eland completions bash > ~/.local/share/bash-completion/completions/eland"
    )]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Common {
    /// Ontology files or SNOMED CT releases, which are merged; `-` is standard input
    #[arg(value_name = "INPUT", required_unless_present = "input", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// Another input
    #[arg(short, long, value_name = "FILE")]
    pub input: Vec<PathBuf>,
    /// Write here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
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
    /// Print every reason for incompleteness, and the time of each stage
    #[arg(short, long, action = ArgAction::Count)]
    pub verbose: u8,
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
    text.parse().ok().filter(|own: &f64| *own > 0.0).ok_or("expected a number above 0".into())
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
    /// Draw only this class and those under it (dot, html)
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

#[derive(Args)]
#[command(group = clap::ArgGroup::new("subject").required(true))]
pub struct Explain {
    #[command(flatten)]
    pub common: Common,
    /// An axiom in Manchester or functional syntax
    #[arg(long, group = "subject")]
    pub axiom: Option<String>,
    /// Explain the root causes of the unsatisfiable classes
    #[arg(long, group = "subject")]
    pub unsatisfiable: bool,
    /// Explain the inconsistency
    #[arg(long, group = "subject")]
    pub inconsistent: bool,
}

/// ROBOT's flags take `true` or `false`; here the value may be left out.
fn switch(flag: clap::Arg) -> clap::Arg {
    if flag.get_value_names().is_some_and(|names| names == ["BOOL"]) {
        flag.action(ArgAction::Set).num_args(0..=1).required(false).default_missing_value("true")
    } else {
        flag
    }
}

#[derive(Args)]
#[command(mut_args(switch))]
pub struct Reason {
    #[command(flatten)]
    pub common: Common,
    /// Which equivalences between named classes to allow
    #[arg(short, long, value_name = "WHICH", default_value = "all", value_parser = equivalences())]
    pub equivalent_classes_allowed: Equivalences,
    /// The kinds of axiom to add, separated by spaces or commas: SubClass, EquivalentClass, ClassAssertion,
    /// PropertyAssertion, SubObjectProperty, EquivalentObjectProperty, SubDataProperty, EquivalentDataProperties
    #[arg(short = 'A', long, value_name = "KINDS", default_value = "SubClass", value_parser = generators)]
    pub axiom_generators: Vec<Generators>,
    /// Drop unannotated subclass axioms that others in the output imply
    #[arg(short = 's', long, value_name = "BOOL", default_value = "true")]
    pub remove_redundant_subclass_axioms: bool,
    /// Mark added axioms with oboInOwl:is_inferred
    #[arg(short = 'a', long, value_name = "BOOL", default_value = "false")]
    pub annotate_inferred_axioms: bool,
    /// Write only the generated axioms
    #[arg(short = 'n', long, value_name = "BOOL", default_value = "false")]
    pub create_new_ontology: bool,
    /// Add indirect axioms too
    #[arg(short = 'd', long, value_name = "BOOL", default_value = "false")]
    pub include_indirect: bool,
    /// Add no axiom that mentions owl:Thing
    #[arg(short = 'T', long, value_name = "BOOL", default_value = "false")]
    pub exclude_owl_thing: bool,
    /// Add no axiom that the input or an import asserts
    #[arg(short = 'x', long, value_name = "BOOL", default_value = "false")]
    pub exclude_duplicate_axioms: bool,
    /// Add no axiom whose entities occur only in imports
    #[arg(short = 'X', long, value_name = "BOOL", default_value = "false")]
    pub exclude_external_entities: bool,
    /// Add no axiom that holds in every ontology
    #[arg(short = 't', long, value_name = "HOW", default_value = "false", value_parser = ["false", "structural", "all"])]
    pub exclude_tautologies: String,
    /// If anything is unsatisfiable, write the axioms that make it so to this file
    #[arg(short = 'D', long, value_name = "FILE")]
    pub dump_unsatisfiable: Option<PathBuf>,
}

fn equivalences() -> impl TypedValueParser<Value = Equivalences> {
    PossibleValuesParser::new(["all", "none", "asserted-only", "true", "false"]).map(|name| {
        match name.as_str() {
            "none" | "false" => Equivalences::None,
            "asserted-only" => Equivalences::AssertedOnly,
            _ => Equivalences::All,
        }
    })
}

#[derive(Clone)]
pub struct Generators(pub Vec<Generator>);

fn generators(names: &str) -> Result<Generators, String> {
    let generator =
        |name: &str| match name.to_lowercase().replace("properties", "property").as_str() {
            "subclass" => Ok(Generator::SubClass),
            "equivalentclass" => Ok(Generator::EquivalentClass),
            "classassertion" => Ok(Generator::ClassAssertion),
            "propertyassertion" => Ok(Generator::PropertyAssertion),
            "subobjectproperty" => Ok(Generator::SubObjectProperty),
            "equivalentobjectproperty" => Ok(Generator::EquivalentObjectProperty),
            "subdataproperty" => Ok(Generator::SubDataProperty),
            "equivalentdataproperty" => Ok(Generator::EquivalentDataProperties),
            _ => Err(format!("there is no generator `{name}`; see --help")),
        };
    names
        .split([' ', ','])
        .filter(|name| !name.is_empty())
        .map(generator)
        .collect::<Result<_, _>>()
        .map(Generators)
}
