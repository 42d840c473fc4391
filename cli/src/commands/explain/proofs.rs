//! Explanations as text, Markdown, JSON or an ontology.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use eland::{Explanation, Step};
use serde_json::{Value, json};

use crate::arguments::Format;
use crate::limits::SHOWN_SHARED_AXIOMS;
use crate::text::{counted, markdown, plain};

/// One faulty axiom often lies behind many roots, and then stands at the top of this list.
pub fn shared_axioms(roots: &[&Explanation], format: Format) -> String {
    let mut uses: BTreeMap<_, usize> = BTreeMap::new();
    for axiom in roots.iter().flat_map(|root| &root.justification) {
        *uses.entry(axiom).or_default() += 1;
    }
    let mut shared: Vec<_> = uses.into_iter().filter(|(_, count)| *count > 1).collect();
    shared.sort_by_key(|(_, count)| Reverse(*count));
    let escape = if format == Format::Markdown { markdown } else { plain };
    let mut text = String::from(if shared.is_empty() { "" } else { "\nAxioms that they share\n" });
    for ((axiom, readable), count) in shared.iter().take(SHOWN_SHARED_AXIOMS) {
        let line = format!("{count} of {}: {readable}  ({})", roots.len(), axiom.location);
        text += &format!("- {}\n", escape(&line));
    }
    text
}

/// Several explanations of one axiom are numbered.
pub fn as_text(explanations: &[Explanation], format: Format) -> String {
    let title = if format == Format::Markdown { "### " } else { "" };
    let numbered = |(number, explanation): (usize, &Explanation)| match explanations.len() {
        1 => one_as_text(explanation, format),
        count => format!(
            "{title}Explanation {number} of {count}\n\n{}",
            one_as_text(explanation, format)
        ),
    };
    (1..).zip(explanations).map(numbered).collect::<Vec<String>>().join("\n")
}

fn one_as_text(explanation: &Explanation, format: Format) -> String {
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

pub fn as_ontology<'a>(explanations: impl IntoIterator<Item = &'a Explanation>) -> String {
    let mut axioms: Vec<&str> = explanations
        .into_iter()
        .flat_map(|explanation| &explanation.justification)
        .map(|(axiom, _)| axiom.text.as_str())
        .collect();
    axioms.sort_unstable();
    axioms.dedup();
    format!("Ontology(\n{})\n", axioms.iter().map(|axiom| format!("{axiom}\n")).collect::<String>())
}

/// The first explanation, with any others under `alternatives`.
pub fn as_json(explanations: &[Explanation]) -> Value {
    let mut first = explanations.first().map(one_as_json).unwrap_or_default();
    if explanations.len() > 1 {
        first["alternatives"] = explanations[1..].iter().map(one_as_json).collect();
    }
    first
}

fn one_as_json(explanation: &Explanation) -> Value {
    let axioms = explanation.justification.iter().map(|(axiom, readable)| {
        json!({"axiom": axiom.text, "text": readable, "file": axiom.location.document(), "line": axiom.location.line(), "column": axiom.location.column()})
    });
    json!({"axiom": explanation.axiom, "justification": axioms.collect::<Value>(), "proof": step_as_json(&explanation.proof)})
}

fn step_as_json(step: &Step) -> Value {
    json!({"text": step.text, "axiom": step.axiom, "premises": step.premises.iter().map(step_as_json).collect::<Value>()})
}
