//! The steps of a chain in the library's terms. All that can be wrong with a command line shows here,
//! before any work.

use std::path::{Path, PathBuf};

use eland::{
    AnnotateOptions, AnnotationValue, MaterializeOptions, MergeOptions, OboRules, ReasonOptions,
    ReduceOptions, RelaxOptions, Syntax,
};

use crate::arguments::{Annotate, Engine, Format, Merge, Reason, Step};
use crate::failure::Failure;
use crate::formats;
use crate::names::{Names, terms};

/// A file, or standard output, and its syntax.
pub type Destination = (Option<PathBuf>, Syntax);

pub enum Action {
    Merge(MergeOptions),
    /// With the place for the axioms that make something unsatisfiable.
    Reason(ReasonOptions, Option<Destination>),
    Materialize(MaterializeOptions),
    Relax(RelaxOptions),
    Reduce(ReduceOptions),
    Annotate(AnnotateOptions),
    Convert,
}

pub struct Planned {
    pub action: Action,
    pub el_only: bool,
    /// Whether this step has to be complete, and whether all so far have to be.
    pub is_exact: bool,
    pub is_strict: bool,
    pub prefixes: Vec<(String, String)>,
    pub outputs: Vec<Destination>,
    pub rules: OboRules,
}

impl Action {
    pub fn name(&self) -> &'static str {
        match self {
            Action::Merge(_) => "merge",
            Action::Reason(..) => "reason",
            Action::Materialize(_) => "materialize",
            Action::Relax(_) => "relax",
            Action::Reduce(_) => "reduce",
            Action::Annotate(_) => "annotate",
            Action::Convert => "convert",
        }
    }
}

/// The files that a step names.
pub fn inputs(step: &Step) -> Result<Vec<PathBuf>, Failure> {
    let mut all: Vec<PathBuf> = step.shared().0.paths().cloned().collect();
    let Step::Merge(Merge { patterns, .. }) = step else { return Ok(all) };
    for pattern in patterns {
        let fault =
            |message: &dyn std::fmt::Display| Failure::Message(format!("{pattern}: {message}"));
        let before = all.len();
        for path in glob::glob(pattern).map_err(|error| fault(&error))? {
            all.push(path.map_err(|error| fault(&error))?);
        }
        if all.len() == before {
            return Err(fault(&"no file matches"));
        }
    }
    Ok(all)
}

/// `prints` says whether the step writes to standard output if it has no `-o`.
pub fn plan(step: &Step, is_first: bool, prints: bool) -> Result<Planned, Failure> {
    let (common, prefixes) = step.shared();
    let (names, mut rules) = (Names::new(prefixes)?, OboRules::default());
    let further = if is_first { Vec::new() } else { inputs(step)? };
    let action = match step {
        Step::Merge(merge) => Action::Merge(merge_options(merge, further.clone())),
        Step::Reason(reason) => {
            let dump = reason.dump_unsatisfiable.clone().map(|path| destination(None, Some(path)));
            Action::Reason(reason_options(reason), dump.transpose()?)
        }
        Step::Materialize(materialize) => {
            let mut options = MaterializeOptions::default();
            let terms = terms(&materialize.term, &materialize.term_file)?;
            options.terms = terms.iter().map(|term| names.expand(term)).collect();
            options.create_new_ontology = materialize.create_new_ontology;
            options.annotate_inferred_axioms = materialize.annotate_inferred_axioms;
            Action::Materialize(options)
        }
        Step::Relax(relax) => {
            let mut options = RelaxOptions::default();
            options.enforce_obo_format = relax.enforce_obo_format;
            options.exclude_named_classes = relax.exclude_named_classes;
            options.include_subclass_of = relax.include_subclass_of;
            Action::Relax(options)
        }
        Step::Reduce(reduce) => {
            let mut options = ReduceOptions::default();
            options.preserve_annotated_axioms = reduce.preserve_annotated_axioms;
            options.named_classes_only = reduce.named_classes_only;
            options.include_subproperties = reduce.include_subproperties;
            Action::Reduce(options)
        }
        Step::Annotate(annotate) => Action::Annotate(annotate_options(annotate, &names)),
        Step::Convert(convert) => {
            rules = convert.clean_obo;
            rules.check = convert.check;
            Action::Convert
        }
    };
    if !further.is_empty() && !matches!(action, Action::Merge(_)) {
        return Err(stray_input(action.name(), &further[0]));
    }
    let paths = common.outputs.iter().cloned().map(Some);
    let printed = (prints && common.outputs.is_empty()).then_some(None);
    Ok(Planned {
        action,
        el_only: common.el_only || step.engine() == Some(Engine::Elk),
        is_exact: step.engine().is_some_and(Engine::is_strict),
        is_strict: common.strict,
        prefixes: names.added,
        outputs: paths
            .chain(printed)
            .map(|path| destination(common.format, path))
            .collect::<Result<_, _>>()?,
        rules,
    })
}

pub fn stray_input(command: &str, input: &Path) -> Failure {
    Failure::Message(format!(
        "`{}` is no step, and `{command}` takes the ontology of the step before it; only `merge` adds inputs",
        input.display()
    ))
}

fn destination(format: Option<Format>, path: Option<PathBuf>) -> Result<Destination, Failure> {
    let syntax = formats::syntax(format, path.as_deref())?;
    Ok((path, syntax))
}

fn merge_options(merge: &Merge, inputs: Vec<PathBuf>) -> MergeOptions {
    let mut options = MergeOptions::default();
    options.inputs = inputs;
    options.collapse_import_closure = merge.collapse_import_closure;
    options.include_annotations = merge.include_annotations;
    options.annotate_defined_by = merge.annotate_defined_by;
    options.annotate_derived_from = merge.annotate_derived_from;
    options
}

fn reason_options(reason: &Reason) -> ReasonOptions {
    let mut options = ReasonOptions::default();
    options.equivalent_classes_allowed = reason.equivalent_classes_allowed;
    options.axiom_generators =
        reason.axiom_generators.iter().flat_map(|generators| generators.0.clone()).collect();
    options.remove_redundant_subclass_axioms = reason.remove_redundant_subclass_axioms;
    options.annotate_inferred_axioms = reason.annotate_inferred_axioms;
    options.create_new_ontology = reason.create_new_ontology;
    options.create_new_ontology_with_annotations = reason.create_new_ontology_with_annotations;
    options.include_indirect = reason.include_indirect;
    options.exclude_owl_thing = reason.exclude_owl_thing;
    options.exclude_duplicate_axioms = reason.exclude_duplicate_axioms;
    options.exclude_external_entities = reason.exclude_external_entities;
    options.exclude_tautologies = reason.exclude_tautologies;
    options
}

fn annotate_options(annotate: &Annotate, names: &Names) -> AnnotateOptions {
    use AnnotationValue::*;
    let each = |words: &[String], size: usize, value: &dyn Fn(&[String]) -> AnnotationValue| {
        let annotation = |words: &[String]| (names.expand(&words[0]), value(&words[1..]));
        words.chunks_exact(size).map(annotation).collect::<Vec<(String, AnnotationValue)>>()
    };
    let text = |words: &[String]| Text(words[0].clone());
    let mut options = AnnotateOptions::default();
    options.annotations = [
        each(&annotate.annotation, 2, &text),
        each(&annotate.link_annotation, 2, &|words| Link(names.expand(&words[0]))),
        each(&annotate.language_annotation, 3, &|words| Tagged(words[0].clone(), words[1].clone())),
        each(&annotate.typed_annotation, 3, &|words| {
            Typed(words[0].clone(), names.expand(&words[1]))
        }),
    ]
    .concat();
    options.axiom_annotations = each(&annotate.axiom_annotation, 2, &text);
    options.annotation_files.clone_from(&annotate.annotation_file);
    options.ontology_iri.clone_from(&annotate.ontology_iri);
    options.version_iri.clone_from(&annotate.version_iri);
    options.remove_annotations = annotate.remove_annotations;
    options.interpolate = annotate.interpolate;
    options.annotate_defined_by = annotate.annotate_defined_by;
    options.annotate_derived_from = annotate.annotate_derived_from;
    options
}
