//! `query`

use std::borrow::Cow;
use std::path::Path;

use eland::{Annotations, Answer, Depth, Entity, Expression};
use serde_json::{Value, json};

use crate::arguments::{Format, Query};
use crate::failure::Failure;
use crate::outcome::{Exit, Outcome};
use crate::report;
use crate::text::plain;

pub fn run(query: Query) -> Result<Exit, Failure> {
    let format = query.common.format(&[Format::Text, Format::Tsv, Format::Json])?;
    let many = query.queries.as_deref();
    let lines = many.map_or_else(
        || Ok(query.class.iter().map(|text| (0, text.clone())).collect()),
        read_queries,
    )?;
    query.common.run(Annotations::Labels, |reasoner| {
        let mut outcome = Outcome::of(reasoner);
        if !reasoner.is_consistent() {
            return Ok(outcome);
        }
        let mut answers: Vec<(&str, Answer<'_>)> = Vec::new();
        for (number, text) in &lines {
            let place =
                many.map(|path| format!("{}:{number}: ", path.display())).unwrap_or_default();
            let answer = ask(
                &query,
                reasoner
                    .class(text)
                    .map_err(|error| Failure::Message(format!("{place}{error}")))?,
            )?;
            if let Cow::Owned(verdict) = &answer.verdict {
                outcome.verdict.to_mut().merge(verdict);
            }
            answers.push((text, answer));
        }
        query.common.print(&match (format, &answers[..]) {
            (Format::Json, [(text, only)]) if many.is_none() => {
                format!("{:#}\n", as_json(text, only))
            }
            (Format::Json, _) => format!(
                "{:#}\n",
                answers.iter().map(|(text, answer)| as_json(text, answer)).collect::<Value>()
            ),
            _ => answers
                .iter()
                .map(|(text, answer)| as_lines(format, many.map(|_| *text), answer))
                .collect(),
        })?;
        Ok(outcome)
    })
}

/// The lines that are neither blank nor comments, with their numbers.
fn read_queries(path: &Path) -> Result<Vec<(usize, String)>, Failure> {
    let text = if path == Path::new("-") {
        std::io::read_to_string(std::io::stdin())
    } else {
        std::fs::read_to_string(path)
    };
    let text = text.map_err(|error| Failure::Message(format!("{}: {error}", path.display())))?;
    let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines().map(str::trim));
    Ok(lines
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
        .map(|(number, line)| (number, line.to_owned()))
        .collect())
}

fn ask<'r>(query: &Query, class: Expression<'r>) -> eland::Result<Answer<'r>> {
    let depth = if query.direct { Depth::Direct } else { Depth::All };
    match query {
        Query { superclasses: true, .. } => class.superclasses(depth),
        Query { equivalents: true, .. } => class.equivalents(),
        Query { instances: true, .. } => class.instances(depth),
        _ => class.subclasses(depth),
    }
}

/// `heading` tells one of several queries from the others.
fn as_lines(format: Format, heading: Option<&str>, answer: &Answer<'_>) -> String {
    let heading = heading.map(plain);
    if format == Format::Tsv {
        let column = heading.map(|heading| heading + "\t").unwrap_or_default();
        return answer.iris().map(|iri| format!("{column}{}\n", plain(iri))).collect();
    }
    let indent = if heading.is_some() { "  " } else { "" };
    // Alone, owl:Nothing says that an expression is unsatisfiable, or that it has no subclass.
    let shown =
        answer.entities.iter().filter(|entity| !entity.is_built_in() || answer.entities.len() == 1);
    let lines = shown.map(|entity| plain(&format!("{indent}{entity}  <{}>", entity.iri())));
    let heading = heading.map(|heading| {
        if answer.verdict.is_complete() { heading } else { heading + "  (incomplete)" }
    });
    heading.into_iter().chain(lines).map(|line| line + "\n").collect()
}

fn as_json(text: &str, answer: &Answer<'_>) -> Value {
    let entry = |entity: &Entity<'_>| json!({"iri": entity.iri(), "label": entity.label()});
    json!({
        "query": text,
        "results": answer.entities.iter().filter(|entity| !entity.is_built_in()).map(entry).collect::<Value>(),
        "complete": answer.verdict.is_complete(),
        "incomplete": report::reasons(answer.verdict.reasons()),
    })
}
