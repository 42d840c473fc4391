//! One file of a release: a header, and tab-separated rows that are versions of members.

use rayon::prelude::*;

use crate::syntax::fault::{Fault, Parsed};

/// What a file holds. The order is that in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Axioms,
    Descriptions,
    /// Which descriptions a dialect prefers.
    Language,
    Relationships,
    Concepts,
    Other,
}

/// The columns that are read of each kind, after `id`, `effectiveTime` and `active`.
const COLUMNS: [(Kind, &[&str]); 5] = [
    (Kind::Axioms, &["owlExpression"]),
    (Kind::Descriptions, &["term", "conceptId", "typeId", "languageCode"]),
    (Kind::Language, &["acceptabilityId", "referencedComponentId"]),
    (Kind::Relationships, &["characteristicTypeId"]),
    (Kind::Concepts, &["definitionStatusId"]),
];

fn column(header: &str, name: &str) -> Option<usize> {
    header.split('\t').position(|text| text.trim().eq_ignore_ascii_case(name))
}

fn header(text: &str) -> &str {
    text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default()
}

impl Kind {
    /// `None` if the text does not start as a file of RF2.
    pub fn of(text: &str) -> Option<Kind> {
        let has = |name: &&str| column(header(text), name).is_some();
        let known = COLUMNS.iter().find(|(_, names)| names.iter().all(has));
        ["id", "active"].iter().all(has).then(|| known.map_or(Kind::Other, |(kind, _)| *kind))
    }
}

/// One version of a member.
pub struct Row<'a> {
    pub id: &'a str,
    /// A row without a date is not yet published, and so the latest.
    pub date: u32,
    pub is_active: bool,
    /// As `COLUMNS` lists them.
    pub fields: [&'a str; 4],
    pub line: u32,
}

/// Where a part of a text starts.
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// `20240131`, or `2024-01-31`.
fn day(text: &str) -> Option<u32> {
    let digits = || text.chars().filter(|c| *c != '-');
    (digits().count() == 8)
        .then(|| digits().try_fold(0, |day, c| Some(day * 10 + c.to_digit(10)?)))?
}

pub fn rows(text: &str, kind: Kind) -> Parsed<Vec<Row<'_>>> {
    let header = header(text);
    let names =
        COLUMNS.iter().find(|(other, _)| *other == kind).map_or(&[][..], |(_, names)| names);
    let places: Vec<Option<usize>> = (["id", "effectiveTime", "active"].iter().chain(names))
        .map(|name| column(header, name))
        .collect();
    let width = header.split('\t').count();
    let split = |line: &str| -> Parsed<[(usize, usize); 7]> {
        let (start, mut spans, mut count) = (offset_in(text, line), [(0, 0); 7], 0);
        let tabs = memchr::memchr_iter(b'\t', line.as_bytes()).take(width - 1);
        let mut from = 0;
        for end in tabs.chain([line.len()]) {
            if let Some(slot) = places.iter().position(|place| *place == Some(count)) {
                spans[slot] = (start + from, start + end);
            }
            (from, count) = (end + 1, count + 1);
        }
        match count < width {
            true => Err(Fault::at(
                start,
                format!("expected {width} tab-separated columns, found {count}"),
            )),
            false => Ok(spans),
        }
    };
    let parse = |&(line, number): &(&str, u32)| {
        let [id, date, active, fields @ ..] = split(line)?.map(|(from, to)| text[from..to].trim());
        let expected =
            |field: &str, what: &str| Fault::expected(text, offset_in(text, field), what);
        let undated = || expected(date, "a date such as 20240131 in the `effectiveTime` column");
        let date = if date.is_empty() { u32::MAX } else { day(date).ok_or_else(undated)? };
        match active {
            "0" | "1" => Ok(Row { id, date, is_active: active == "1", fields, line: number }),
            _ => Err(expected(active, "0 or 1 in the `active` column")),
        }
    };
    let lines: Vec<(&str, u32)> =
        text.lines().zip(1..).filter(|(line, _)| !line.trim_start().is_empty()).skip(1).collect();
    // Collected first, so that the fault that is reported is the first in the file.
    lines.par_iter().map(parse).collect::<Vec<Parsed<Row<'_>>>>().into_iter().collect()
}
