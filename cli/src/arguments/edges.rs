//! The options of `edges`. Names and defaults are relation-graph's.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Common;
use super::robot::switch;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Mode {
    /// N-Triples, with one triple for each edge
    Rdf,
    /// N-Triples, with an OWL axiom for each edge
    Owl,
    /// Sorted lines with prefixed names
    Tsv,
}

#[derive(Args)]
#[command(mut_args(switch))]
#[command(mut_arg("input", |arg| arg.visible_alias("ontology-file")))]
#[command(mut_arg("outputs", |arg| arg.visible_alias("output-file")))]
pub struct Edges {
    #[command(flatten)]
    pub common: Common,
    /// A format of relation-graph [default: rdf for nt and ttl, else sorted lines with full IRIs]
    #[arg(long, ignore_case = true, conflicts_with = "format")]
    pub mode: Option<Mode>,
    /// An object property [default: all]
    #[arg(long, value_name = "PROPERTY")]
    pub property: Vec<String>,
    /// A file with one object property a line
    #[arg(long, value_name = "FILE")]
    pub properties_file: Vec<PathBuf>,
    /// A YAML dictionary of prefixes, for tsv
    #[arg(long, value_name = "FILE")]
    pub prefixes: Option<PathBuf>,
    /// In tsv, write the IRIs of the OBO Foundry as GO:0007049 [default: true with --mode or --prefixes]
    #[arg(long, value_name = "BOOL")]
    pub obo_prefixes: Option<bool>,
    /// Add the edges by rdfs:subClassOf, and of individuals those by rdf:type
    #[arg(long, value_name = "BOOL", default_value = "false")]
    pub output_subclasses: bool,
    /// With those, relate each class to itself
    #[arg(long, value_name = "BOOL", default_value = "true")]
    pub reflexive_subclasses: bool,
    /// With those, relate equivalent classes by rdfs:subClassOf rather than owl:equivalentClass
    #[arg(long, value_name = "BOOL", default_value = "true")]
    pub equivalence_as_subclass: bool,
    /// Write the edges of classes
    #[arg(long, value_name = "BOOL", default_value = "true")]
    pub output_classes: bool,
    /// Write the edges of individuals
    #[arg(long, value_name = "BOOL", default_value = "false")]
    pub output_individuals: bool,
    /// Give an unsatisfiable class the edges that follow without a contradiction, rather than none
    #[arg(long, value_name = "BOOL", default_value = "false")]
    pub disable_owl_nothing: bool,
}
