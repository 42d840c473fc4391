//! The OWL expression reference set of a SNOMED CT release: one tab-separated row for each axiom.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::fault::{Fault, Parsed};
use super::functional;
use super::functional::Parser;
use super::scanner::Scanner;
use super::sink::{Content, Sink, Target};
use crate::model::Position;

/// What `:` means if no row says.
const SNOMED: &str = "http://snomed.info/id/";

pub fn is_header(text: &str) -> bool {
    text.lines().next().is_some_and(|line| {
        line.contains('\t') && column(line, "active").is_some() && column(line, "id").is_some()
    })
}

fn column(header: &str, name: &str) -> Option<usize> {
    header.split('\t').position(|own| own.trim().eq_ignore_ascii_case(name))
}

pub fn read(text: &str, target: Target<'_>) -> Parsed<Content> {
    let mut content = Content::default();
    content.header.prefixes.insert("", SNOMED);
    let mut axioms: Vec<(Scanner<'_>, Position)> = Vec::new();
    for (mut scanner, position) in active_expressions(text)? {
        if scanner.eat("Ontology") {
            scanner.expect("(")?;
            content.header.iri = (scanner.peek() == Some(b'<'))
                .then(|| scanner.full_iri())
                .transpose()?
                .map(str::to_owned);
        } else if !functional::prefix(&mut scanner, &mut content.header.prefixes)? {
            axioms.push((scanner, position));
        }
    }
    let parse = |rows: &[(Scanner<'_>, Position)]| {
        let mut sink = Sink::new(target);
        let mut parser = Parser::new(rows[0].0, &content.header.prefixes, &mut sink);
        for (scanner, position) in rows {
            parser.scanner = *scanner;
            parser.item(*position)?;
            if parser.scanner.peek().is_some() {
                return Err(parser.scanner.expected("one axiom in a row"));
            }
        }
        Ok(sink.content)
    };
    for piece in axioms.par_chunks(4096).map(parse).collect::<Vec<Parsed<Content>>>() {
        content.append(piece?, Position::START);
    }
    Ok(content)
}

/// A scanner over the expression of each active row.
fn active_expressions(text: &str) -> Parsed<Vec<(Scanner<'_>, Position)>> {
    let offset_of = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let mut rows = text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let header = rows.next().map_or("", |(line, _)| line);
    let find = |name: &str| {
        column(header, name).ok_or_else(|| {
            Fault::at(0, format!("expected an OWL reference set, but there is no `{name}` column"))
        })
    };
    let (id, active, expression) = (find("id")?, find("active")?, find("owlExpression")?);
    let (mut expressions, mut ids) = (Vec::new(), FxHashSet::default());
    let width = header.split('\t').count();
    for (row, line) in rows {
        let fields: Vec<&str> = row.splitn(width, '\t').collect();
        if fields.len() < width {
            return Err(Fault::at(
                offset_of(row),
                format!("expected {width} tab-separated columns, found {}", fields.len()),
            ));
        }
        if !ids.insert(fields[id]) {
            return Err(Fault::at(
                offset_of(row),
                "this id has an earlier row; use the Snapshot file, not the Full one",
            ));
        }
        let at = offset_of(fields[expression]);
        let position = Position { line, column: (at - offset_of(row)) as u32 + 1 };
        match fields[active].trim() {
            "1" => expressions
                .push((Scanner { text: &text[..at + fields[expression].len()], at }, position)),
            "0" => {}
            _ => {
                return Err(Fault::expected(
                    text,
                    offset_of(fields[active]),
                    "0 or 1 in the `active` column",
                ));
            }
        }
    }
    Ok(expressions)
}
