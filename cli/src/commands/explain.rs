//! `explain`

use std::cmp::Reverse;
use std::collections::BTreeMap;

use eland::{Annotations, Entailment, Entity, Explanation, Reasoner, RootCause, Step};
use serde_json::{Value, json};

use crate::arguments::{Explain, Format};
use crate::failure::Failure;
use crate::run::{Exit, Outcome, say};
use crate::text::{counted, markdown, plain};

/// How many of the classes that a root takes down are named without `-v`.
const NAMED: usize = 10;
/// How many of the axioms that roots share are listed.
const SHARED: usize = 5;

pub fn run(explain: Explain) -> Result<Exit, Failure> {
    let common = &explain.common;
    let format = common.format(&[Format::Text, Format::Markdown, Format::Json, Format::Ofn])?;
    common.run(Annotations::Labels, |reasoner| {
        if explain.unsatisfiable && reasoner.is_consistent() {
            common.print(&of_roots(
                reasoner,
                &reasoner.explain_unsatisfiable()?,
                format,
                common.verbose > 0,
            ))?;
            return Ok(Outcome::of(reasoner));
        }
        let (explanation, otherwise) =
            match explain.axiom.as_deref().map(|text| reasoner.axiom(text)).transpose()? {
                Some(question) if question.entailment() == Entailment::Unknown => {
                    (None, format!("not known to be entailed: {question}"))
                }
                Some(question) => (question.explain()?, format!("not entailed: {question}")),
                None => {
                    (reasoner.explain_inconsistency()?, "no inconsistency was found".to_owned())
                }
            };
        let Some(explanation) = explanation else {
            say(&(plain(&otherwise) + "\n"));
            return Ok(Outcome { exit: Exit::Finding, ..Outcome::of(reasoner) });
        };
        common.print(&match format {
            Format::Json => format!("{:#}\n", as_json(&explanation)),
            Format::Ofn => as_ontology([&explanation]),
            _ => as_text(&explanation, format),
        })?;
        Ok(Outcome::of(reasoner))
    })
}

fn of_roots(reasoner: &Reasoner, roots: &[RootCause<'_>], format: Format, verbose: bool) -> String {
    let entry = |root: &RootCause<'_>| {
        let dependents: Value = root.dependents.iter().map(Entity::iri).collect();
        json!({"class": root.class.iri(), "takes_down": root.dependents.len(), "dependents": dependents, "explanation": as_json(&root.explanation)})
    };
    let section = |root: &RootCause<'_>| {
        let shown = if verbose { usize::MAX } else { NAMED };
        let names: Vec<String> = root
            .dependents
            .iter()
            .take(shown)
            .map(Entity::to_string)
            .chain((root.dependents.len() > shown).then(|| "…".into()))
            .collect();
        let heading = format!(
            "Root cause: {} <{}> takes down {}",
            root.class,
            root.class.iri(),
            counted(root.dependents.len(), "other class")
        );
        let (heading, names) = match format {
            Format::Markdown => {
                (format!("## {}\n", markdown(&heading)), markdown(&names.join(", ")))
            }
            _ => (plain(&heading), plain(&names.join(", "))),
        };
        format!(
            "\n{heading}\n{names}{}\n{}",
            if names.is_empty() { "" } else { "\n" },
            as_text(&root.explanation, format)
        )
    };
    let count = reasoner.unsatisfiable_classes().count();
    match format {
        Format::Json => format!(
            "{:#}\n",
            json!({"unsatisfiable": count, "roots": roots.iter().map(entry).collect::<Value>()})
        ),
        Format::Ofn => as_ontology(roots.iter().map(|root| &root.explanation)),
        _ => format!(
            "{}, {}\n{}{}",
            counted(count, "unsatisfiable class"),
            counted(roots.len(), "root cause"),
            shared_axioms(roots, format),
            roots.iter().map(section).collect::<String>()
        ),
    }
}

/// One faulty axiom often lies behind many roots, and then stands at the top of this list.
fn shared_axioms(roots: &[RootCause<'_>], format: Format) -> String {
    let mut uses: BTreeMap<_, usize> = BTreeMap::new();
    for axiom in roots.iter().flat_map(|root| &root.explanation.justification) {
        *uses.entry(axiom).or_default() += 1;
    }
    let mut shared: Vec<_> = uses.into_iter().filter(|(_, count)| *count > 1).collect();
    shared.sort_by_key(|(_, count)| Reverse(*count));
    let escape = if format == Format::Markdown { markdown } else { plain };
    let mut text = String::from(if shared.is_empty() { "" } else { "\nAxioms that they share\n" });
    for ((axiom, readable), count) in shared.iter().take(SHARED) {
        let line = format!("{count} of {}: {readable}  ({})", roots.len(), axiom.location);
        text += &format!("- {}\n", escape(&line));
    }
    text
}

fn as_text(explanation: &Explanation, format: Format) -> String {
    let (escape, title, bullet): (fn(&str) -> String, &str, &str) =
        if format == Format::Markdown { (markdown, "### ", "- ") } else { (plain, "", "") };
    let gap = if format == Format::Markdown { "\n" } else { "" };
    let mut text = format!("{title}Proof\n{gap}");
    let mut todo: Vec<(&Step, usize)> = vec![(&explanation.proof, usize::from(bullet.is_empty()))];
    while let Some((step, depth)) = todo.pop() {
        let reference = step.axiom.map(|place| format!("  [{}]", place + 1)).unwrap_or_default();
        text += &format!(
            "{}{bullet}{}\n",
            "  ".repeat(depth),
            escape(&format!("{}{reference}", step.text))
        );
        todo.extend(step.premises.iter().rev().map(|premise| (premise, depth + 1)));
    }
    text += &format!(
        "\n{title}Justification ({})\n{gap}",
        counted(explanation.justification.len(), "axiom")
    );
    for (number, (axiom, readable)) in (1..).zip(&explanation.justification) {
        let label = if bullet.is_empty() { format!("  [{number}]") } else { format!("{number}.") };
        text += &format!("{label} {}\n", escape(&format!("{readable}  ({})", axiom.location)));
    }
    text
}

fn as_ontology<'a>(explanations: impl IntoIterator<Item = &'a Explanation>) -> String {
    let mut axioms: Vec<&str> = explanations
        .into_iter()
        .flat_map(|own| &own.justification)
        .map(|(axiom, _)| axiom.text.as_str())
        .collect();
    axioms.sort_unstable();
    axioms.dedup();
    format!("Ontology(\n{})\n", axioms.iter().map(|axiom| format!("{axiom}\n")).collect::<String>())
}

fn as_json(explanation: &Explanation) -> Value {
    let axioms = explanation.justification.iter().map(|(axiom, readable)| {
        json!({"axiom": axiom.text, "text": readable, "file": axiom.location.document(), "line": axiom.location.line(), "column": axiom.location.column()})
    });
    json!({"axiom": explanation.axiom, "justification": axioms.collect::<Value>(), "proof": step_as_json(&explanation.proof)})
}

fn step_as_json(step: &Step) -> Value {
    json!({"text": step.text, "axiom": step.axiom, "premises": step.premises.iter().map(step_as_json).collect::<Value>()})
}
