//! `explain`

mod proofs;
mod unsatisfiable;

use eland::{Annotations, Entailment, Explanation, Reasoner, Syntax};

use crate::arguments::{Engine, Explain, Format, Selection, Subject};
use crate::failure::Failure;
use crate::names::Names;
use crate::outcome::{Exit, Outcome};
use crate::output::say;
use crate::run::Source;
use crate::text::plain;
use crate::{formats, output};
pub use proofs::as_text;
use proofs::{as_json, as_ontology};
use unsatisfiable::Cases;

const INCONSISTENCY: &str =
    "SubClassOf(<http://www.w3.org/2002/07/owl#Thing> <http://www.w3.org/2002/07/owl#Nothing>)";

/// Where the results go.
#[derive(Clone, Copy)]
enum Destination {
    Output(Format),
    /// As in ROBOT: Markdown to `--explanation`, and to `-o`, if it is given, an ontology.
    Robot(Syntax),
}

pub fn run(mut explain: Explain, source: Source) -> Result<Exit, Failure> {
    explain.common.el_only |= explain.reasoner == Engine::Elk;
    explain.common.strict |= explain.reasoner.is_strict();
    let (common, names) = (&explain.common, Names::new(&explain.prefixes)?);
    let selection = selection(&explain)?;
    let destination = match explain.explanation {
        Some(_) => Destination::Robot(formats::syntax(common.format, common.output())?),
        None => Destination::Output(common.format(&[
            Format::Text,
            Format::Markdown,
            Format::Json,
            Format::Ofn,
        ])?),
    };
    common.run_on(source, Annotations::Labels, |reasoner| {
        let Some(selection) = selection.filter(|_| reasoner.is_consistent()) else {
            return of_axiom(&explain, reasoner, &names, destination);
        };
        if selection == Selection::List {
            let path = explain.explanation.as_deref().or(common.output());
            let lines =
                reasoner.unsatisfiable_classes().map(|class| names.contract(class.iri()) + "\n");
            output::write_text(path, &lines.collect::<String>())?;
            return Ok(Outcome::of(reasoner));
        }
        let cases = Cases::new(reasoner, selection, explain.max.get(), common.verbose > 0)?;
        deliver(&explain, destination, cases.explanations(), |format| cases.show(format))?;
        Ok(Outcome::with_properties(reasoner))
    })
}

/// Which unsatisfiable classes to explain, if any.
fn selection(explain: &Explain) -> Result<Option<Selection>, Failure> {
    let implied = match explain {
        Explain { axiom: Some(_), .. } => Some(Subject::Entailment),
        Explain { unsatisfiable: Some(_), .. } => Some(Subject::Unsatisfiability),
        _ => explain.inconsistent.then_some(Subject::Inconsistency),
    };
    match (explain.mode, implied) {
        (Some(mode), Some(implied)) if mode != implied => {
            Err(Failure::Message("--mode asks for something else than the other options".into()))
        }
        (Some(Subject::Unsatisfiability), None) => Ok(Some(Selection::Roots)),
        _ => Ok(explain.unsatisfiable),
    }
}

/// Explains `--axiom`, or without one the inconsistency.
fn of_axiom<'r>(
    explain: &Explain,
    reasoner: &'r Reasoner,
    names: &Names,
    destination: Destination,
) -> Result<Outcome<'r>, Failure> {
    let text = explain.axiom.as_deref().map_or(INCONSISTENCY.into(), |text| names.expand_all(text));
    let question = reasoner.axiom(&text)?;
    let is_hopeless = explain.axiom.is_none() && reasoner.is_consistent();
    let explanations =
        if is_hopeless { Vec::new() } else { question.explanations(explain.max.get())? };
    if explanations.is_empty() {
        let message = match explain.axiom {
            None => "no inconsistency was found".to_owned(),
            _ if question.entailment() == Entailment::Unknown => {
                format!("not known to be entailed: {question}")
            }
            _ => format!("not entailed: {question}"),
        };
        say(&(plain(&message) + "\n"));
        if let Some(path) = &explain.explanation {
            output::write_text(Some(path), "No explanations found.\n")?;
        }
        return Ok(Outcome { exit: Exit::Finding, ..Outcome::of(reasoner) });
    }
    deliver(explain, destination, &explanations, |format| match format {
        Format::Json => format!("{:#}\n", as_json(&explanations)),
        Format::Ofn => as_ontology(&explanations),
        _ => as_text(&explanations, format),
    })?;
    Ok(Outcome::of(reasoner))
}

fn deliver<'e>(
    explain: &Explain,
    destination: Destination,
    explanations: impl IntoIterator<Item = &'e Explanation>,
    show: impl Fn(Format) -> String,
) -> Result<(), Failure> {
    let common = &explain.common;
    match destination {
        Destination::Output(format) => common.print(&show(format)),
        Destination::Robot(syntax) => {
            output::write_text(explain.explanation.as_deref(), &show(Format::Markdown))?;
            let Some(path) = common.output() else { return Ok(()) };
            let axioms = Reasoner::builder().bytes("justifications", as_ontology(explanations));
            common.export(&axioms.load()?.export()?, syntax, Some(path))
        }
    }
}
