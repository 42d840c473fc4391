//! The options of the steps of a release. Names and defaults are ROBOT's.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ArgGroup, Args, Subcommand};
use eland::{Equivalences, Generator, OboRules};

use super::Common;
use super::robot::{Engine, Prefixes, of_step, short_format, short_prefix};

#[derive(Subcommand)]
pub enum Step {
    /// Make one ontology of the inputs and their imports
    #[command(
        after_help = "Example:\n  eland merge -i edit.obo reason -r ELK relax reduce -o release.owl"
    )]
    Merge(Merge),
    /// Assert the inferred axioms
    #[command(
        after_help = "Example:\n  eland reason edit.owl --annotate-inferred-axioms true --exclude-tautologies structural -o release.owl"
    )]
    Reason(Reason),
    /// Assert the direct superclasses of the form `property some class`
    #[command(
        after_help = "Example:\n  eland materialize -i edit.obo --term BFO:0000050 -o release.obo"
    )]
    Materialize(Materialize),
    /// Add the simple subclass axioms that definitions imply
    #[command(after_help = "Example:\n  eland relax -i edit.obo reduce -o release.obo")]
    Relax(Relax),
    /// Drop the subclass axioms that others imply
    #[command(
        after_help = "Example:\n  eland reduce -i edit.obo --include-subproperties true -o release.obo"
    )]
    Reduce(Reduce),
    /// Set the ontology's name, and add annotations
    #[command(
        after_help = "Example:\n  eland annotate -i x.owl --version-iri http://example.org/1/x.owl --annotation owl:versionInfo 1 -o release.owl"
    )]
    Annotate(Annotate),
    /// Write the ontology in another syntax
    #[command(after_help = "Example:\n  eland convert -i x.owl --check false -o x.obo")]
    Convert(Convert),
}

#[derive(Args)]
#[command(mut_args(of_step), mut_arg("inputs", |arg| arg.required_unless_present("patterns")))]
pub struct Merge {
    #[command(flatten)]
    pub common: Common,
    /// Also merge the files that match a pattern such as 'modules/*.owl'
    #[arg(short, long = "inputs", value_name = "PATTERN")]
    pub patterns: Vec<String>,
    /// Merge the imports too
    #[arg(short, long, value_name = "BOOL", default_value = "true")]
    pub collapse_import_closure: bool,
    /// Keep the ontology annotations of all inputs
    #[arg(short = 'a', long, value_name = "BOOL", default_value = "false")]
    pub include_annotations: bool,
    /// Give each entity an rdfs:isDefinedBy with the IRI of its ontology
    #[arg(short = 'd', long, value_name = "BOOL", default_value = "false")]
    pub annotate_defined_by: bool,
    /// Give each axiom a prov:wasDerivedFrom with the version IRI of its ontology
    #[arg(short = 'f', long, value_name = "BOOL", default_value = "false")]
    pub annotate_derived_from: bool,
    #[command(flatten)]
    pub prefixes: Prefixes,
}

#[derive(Args)]
#[command(mut_args(of_step))]
pub struct Reason {
    #[command(flatten)]
    pub common: Common,
    /// Which rules to apply
    #[arg(short, long, value_name = "NAME", ignore_case = true, default_value = "whelk")]
    pub reasoner: Engine,
    /// Which equivalences between named classes to allow
    #[arg(short, long, value_name = "WHICH", ignore_case = true, default_value = "all", value_parser = equivalences())]
    pub equivalent_classes_allowed: Equivalences,
    /// The kinds of axiom to add, separated by spaces or commas: SubClass, EquivalentClass,
    /// DisjointClasses, ClassAssertion, PropertyAssertion, SubObjectProperty, EquivalentObjectProperty,
    /// InverseObjectProperties, ObjectPropertyCharacteristic, ObjectPropertyDomain, ObjectPropertyRange,
    /// SubDataProperty, EquivalentDataProperties, DataPropertyCharacteristic
    #[arg(short = 'A', long, value_name = "KINDS", default_value = "SubClass", value_parser = generators)]
    pub axiom_generators: Vec<Generators>,
    /// Drop unannotated subclass axioms that others in the output imply
    #[arg(short = 's', long, value_name = "BOOL", default_value = "true")]
    pub remove_redundant_subclass_axioms: bool,
    /// Annotated subclass axioms stay either way, as they do in ROBOT
    #[arg(short, long, value_name = "BOOL", default_value = "false")]
    pub preserve_annotated_axioms: bool,
    /// Mark added axioms with oboInOwl:is_inferred
    #[arg(short = 'a', long, value_name = "BOOL", default_value = "false")]
    pub annotate_inferred_axioms: bool,
    /// Keep only the generated axioms
    #[arg(short = 'n', long, value_name = "BOOL", default_value = "false")]
    pub create_new_ontology: bool,
    /// Keep only those and the annotation assertions
    #[arg(short = 'm', long, value_name = "BOOL", default_value = "false")]
    pub create_new_ontology_with_annotations: bool,
    /// Add indirect axioms too
    #[arg(short = 'd', long, value_name = "BOOL", default_value = "false")]
    pub include_indirect: bool,
    /// Add no axiom that mentions owl:Thing
    #[arg(short = 'T', long, value_name = "BOOL", default_value = "false")]
    pub exclude_owl_thing: bool,
    /// Add no axiom that the input or an import asserts
    #[arg(short = 'x', long, value_name = "BOOL", default_value = "false")]
    pub exclude_duplicate_axioms: bool,
    /// Add no axiom whose entities all belong to imports
    #[arg(short = 'X', long, value_name = "BOOL", default_value = "false")]
    pub exclude_external_entities: bool,
    /// Add no axiom that holds in every ontology
    #[arg(short = 't', long, value_name = "HOW", ignore_case = true, default_value = "false", value_parser = tautologies(), action = ArgAction::Set)]
    pub exclude_tautologies: bool,
    /// If anything is unsatisfiable, write the axioms that make it so to this file
    #[arg(short = 'D', long, value_name = "FILE")]
    pub dump_unsatisfiable: Option<PathBuf>,
    #[command(flatten)]
    pub prefixes: Prefixes,
}

#[derive(Args)]
#[command(mut_args(of_step), mut_arg("prefix", short_prefix))]
pub struct Materialize {
    #[command(flatten)]
    pub common: Common,
    /// Which rules to apply
    #[arg(short, long, value_name = "NAME", ignore_case = true, default_value = "ELK")]
    pub reasoner: Engine,
    /// An object property [default: all]
    #[arg(short, long, value_name = "PROPERTY")]
    pub term: Vec<String>,
    /// A file with one object property a line
    #[arg(short = 'T', long, value_name = "FILE")]
    pub term_file: Vec<PathBuf>,
    /// Keep only the new axioms
    #[arg(short = 'n', long, value_name = "BOOL", default_value = "false")]
    pub create_new_ontology: bool,
    /// With -n, mark them with oboInOwl:is_inferred
    #[arg(short, long, value_name = "BOOL", default_value = "false")]
    pub annotate_inferred_axioms: bool,
    /// This has no effect, as in ROBOT; the step `reduce` does it
    #[arg(short = 's', long, value_name = "BOOL", default_value = "false")]
    pub remove_redundant_subclass_axioms: bool,
    #[command(flatten)]
    pub prefixes: Prefixes,
}

#[derive(Args)]
#[command(mut_args(of_step), mut_arg("prefix", short_prefix))]
pub struct Relax {
    #[command(flatten)]
    pub common: Common,
    /// Add an existential only if its property and its filler are named
    #[arg(long, value_name = "BOOL", default_value = "false")]
    pub enforce_obo_format: bool,
    /// Leave equivalences between named classes alone
    #[arg(long, value_name = "BOOL", default_value = "true")]
    pub exclude_named_classes: bool,
    /// Take the superclasses of subclass axioms apart too
    #[arg(short = 's', long, value_name = "BOOL", default_value = "false")]
    pub include_subclass_of: bool,
    #[command(flatten)]
    pub prefixes: Prefixes,
}

#[derive(Args)]
#[command(mut_args(of_step))]
pub struct Reduce {
    #[command(flatten)]
    pub common: Common,
    /// Which rules to apply
    #[arg(short, long, value_name = "NAME", ignore_case = true, default_value = "ELK")]
    pub reasoner: Engine,
    /// Keep each axiom that has annotations
    #[arg(short, long, value_name = "BOOL", default_value = "false")]
    pub preserve_annotated_axioms: bool,
    /// Drop only links between named classes, and judge them by all axioms
    #[arg(short = 'c', long, value_name = "BOOL", default_value = "false")]
    pub named_classes_only: bool,
    /// Let sub-properties and chains imply an axiom too
    #[arg(short = 's', long, value_name = "BOOL", default_value = "false")]
    pub include_subproperties: bool,
    #[command(flatten)]
    pub prefixes: Prefixes,
}

#[derive(Args)]
#[command(mut_args(of_step), mut_arg("prefix", short_prefix))]
#[command(group = ArgGroup::new("change").required(true).multiple(true))]
pub struct Annotate {
    #[command(flatten)]
    pub common: Common,
    /// The new ontology IRI
    #[arg(short = 'O', long, value_name = "IRI", group = "change")]
    pub ontology_iri: Option<String>,
    /// The new version IRI
    #[arg(short = 'V', long, value_name = "IRI", group = "change")]
    pub version_iri: Option<String>,
    /// Annotate the ontology with a string
    #[arg(short, long, value_names = ["PROPERTY", "VALUE"], allow_hyphen_values = true, group = "change")]
    pub annotation: Vec<String>,
    /// With an IRI
    #[arg(short = 'k', long, value_names = ["PROPERTY", "IRI"], group = "change")]
    pub link_annotation: Vec<String>,
    /// With a string in a language
    #[arg(short, long, value_names = ["PROPERTY", "VALUE", "LANGUAGE"], allow_hyphen_values = true, group = "change")]
    pub language_annotation: Vec<String>,
    /// With a typed literal
    #[arg(short, long, value_names = ["PROPERTY", "VALUE", "TYPE"], allow_hyphen_values = true, group = "change")]
    pub typed_annotation: Vec<String>,
    /// Annotate each axiom with a string
    #[arg(short = 'x', long, value_names = ["PROPERTY", "VALUE"], allow_hyphen_values = true, group = "change")]
    pub axiom_annotation: Vec<String>,
    /// Merge in the axioms and the ontology annotations of a file
    #[arg(short = 'A', long, value_name = "FILE", group = "change")]
    pub annotation_file: Vec<PathBuf>,
    /// First drop the annotations that the ontology has
    #[arg(short = 'R', long, value_name = "BOOL", default_value = "false", group = "change")]
    pub remove_annotations: bool,
    /// Replace %{ontology_iri} and %{version_iri} in values
    #[arg(short = 'e', long, value_name = "BOOL", default_value = "false")]
    pub interpolate: bool,
    /// Give each entity an rdfs:isDefinedBy with the ontology IRI
    #[arg(short = 'd', long, value_name = "BOOL", default_value = "false", group = "change")]
    pub annotate_defined_by: bool,
    /// Give each axiom a prov:wasDerivedFrom with the version IRI
    #[arg(short = 'f', long, value_name = "BOOL", default_value = "false", group = "change")]
    pub annotate_derived_from: bool,
    #[command(flatten)]
    pub prefixes: Prefixes,
}

#[derive(Args)]
#[command(mut_args(of_step), mut_arg("prefix", short_prefix), mut_arg("format", short_format))]
pub struct Convert {
    #[command(flatten)]
    pub common: Common,
    /// Refuse an OBO stanza that has two of a tag which it may have once, such as `name`
    #[arg(short, long, value_name = "BOOL", default_value = "true")]
    pub check: bool,
    /// What to leave out of OBO: drop-extra-labels, drop-extra-definitions, drop-extra-comments or
    /// strict for all three; merge-comments; drop-untranslatable-axioms, drop-gci-axioms or simple for all five
    #[arg(long, value_name = "OPTIONS", default_value = "false", value_parser = cleaning)]
    pub clean_obo: OboRules,
    #[command(flatten)]
    pub prefixes: Prefixes,
}

impl Step {
    pub fn shared(&self) -> (&Common, &Prefixes) {
        match self {
            Step::Merge(Merge { common, prefixes, .. })
            | Step::Reason(Reason { common, prefixes, .. })
            | Step::Materialize(Materialize { common, prefixes, .. })
            | Step::Relax(Relax { common, prefixes, .. })
            | Step::Reduce(Reduce { common, prefixes, .. })
            | Step::Annotate(Annotate { common, prefixes, .. })
            | Step::Convert(Convert { common, prefixes, .. }) => (common, prefixes),
        }
    }

    pub fn engine(&self) -> Option<Engine> {
        match self {
            Step::Reason(Reason { reasoner, .. })
            | Step::Materialize(Materialize { reasoner, .. })
            | Step::Reduce(Reduce { reasoner, .. }) => Some(*reasoner),
            _ => None,
        }
    }
}

fn equivalences() -> impl TypedValueParser<Value = Equivalences> {
    let names = PossibleValuesParser::new(["all", "none", "asserted-only", "true", "false"]);
    names.map(|name| match name.to_lowercase().as_str() {
        "none" | "false" => Equivalences::None,
        "asserted-only" => Equivalences::AssertedOnly,
        _ => Equivalences::All,
    })
}

fn tautologies() -> impl TypedValueParser<Value = bool> {
    let names = PossibleValuesParser::new(["false", "structural", "all", "true"]);
    names.map(|name| !name.eq_ignore_ascii_case("false"))
}

#[derive(Clone)]
pub struct Generators(pub Vec<Generator>);

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', ',']).filter(|word| !word.is_empty())
}

fn generators(names: &str) -> Result<Generators, String> {
    let generator = |name: &str| {
        Generator::from_name(name)
            .ok_or_else(|| format!("there is no generator `{name}`; see --help"))
    };
    words(names).map(generator).collect::<Result<_, _>>().map(Generators)
}

fn cleaning(names: &str) -> Result<OboRules, String> {
    const STRICT: &str = "drop-extra-labels drop-extra-definitions drop-extra-comments";
    let spelled_out = |name| match name {
        "strict" | "true" => words(STRICT).collect(),
        "simple" => {
            words(STRICT).chain(["drop-untranslatable-axioms", "drop-gci-axioms"]).collect()
        }
        _ => vec![name],
    };
    let mut rules = OboRules::default();
    for name in words(names).flat_map(spelled_out) {
        match name {
            "false" => {}
            "drop-extra-labels" => rules.drop_extra_labels = true,
            "drop-extra-definitions" => rules.drop_extra_definitions = true,
            "drop-extra-comments" => {
                (rules.drop_extra_comments, rules.merge_comments) = (true, false)
            }
            "merge-comments" => rules.merge_comments = true,
            "drop-untranslatable-axioms" => rules.drop_untranslatable_axioms = true,
            "drop-gci-axioms" => rules.drop_gci_axioms = true,
            _ => return Err(format!("there is no option `{name}`; see --help")),
        }
    }
    Ok(rules)
}
