//! `reason`

use eland::{Annotations, Error, ReasonOptions};

use crate::arguments::Reason;
use crate::failure::Failure;
use crate::formats;
use crate::run::{Exit, NEEDS_MORE_THAN_EL, Outcome, say};
use crate::text::plain;

pub fn run(reason: Reason) -> Result<Exit, Failure> {
    let common = &reason.common;
    let syntax = formats::syntax(common.format, common.output.as_deref())?;
    let dump = reason.dump_unsatisfiable.as_deref();
    let dump_syntax = formats::syntax(None, dump)?;
    common.run(Annotations::All, |reasoner| {
        let mut outcome = Outcome::with_properties(reasoner);
        match reasoner.reason(&options(&reason)) {
            // A release must not go out when the run is about to fail.
            Ok(_) if common.strict && !outcome.verdict.is_complete() => {
                say("error: not known to be complete, so nothing is written\n")
            }
            Ok(export) => common.export(&export, syntax, common.output.as_deref())?,
            Err(finding @ (Error::Inconsistent | Error::Incoherent(_))) => {
                say(&format!("error: {}\n", plain(&finding.to_string())));
                let by_el =
                    common.el_reasoner(reasoner)?.map(|el| el.reason(&options(&reason)).err());
                if by_el.is_some_and(|error| {
                    error.is_none_or(|own| own.to_string() != finding.to_string())
                }) {
                    say(NEEDS_MORE_THAN_EL);
                }
                outcome.exit = Exit::Finding;
                if dump.is_some() && outcome.faults(reasoner) > 0 {
                    common.export(&reasoner.unsatisfiable_module()?, dump_syntax, dump)?;
                }
            }
            Err(error) => return Err(error.into()),
        }
        Ok(outcome)
    })
}

fn options(reason: &Reason) -> ReasonOptions {
    let mut options = ReasonOptions::default();
    options.equivalent_classes_allowed = reason.equivalent_classes_allowed;
    options.axiom_generators = reason
        .axiom_generators
        .iter()
        .flat_map(|generators| generators.0.iter().copied())
        .collect();
    options.remove_redundant_subclass_axioms = reason.remove_redundant_subclass_axioms;
    options.annotate_inferred_axioms = reason.annotate_inferred_axioms;
    options.create_new_ontology = reason.create_new_ontology;
    options.include_indirect = reason.include_indirect;
    options.exclude_owl_thing = reason.exclude_owl_thing;
    options.exclude_duplicate_axioms = reason.exclude_duplicate_axioms;
    options.exclude_external_entities = reason.exclude_external_entities;
    options.exclude_tautologies = reason.exclude_tautologies != "false";
    options
}
