//! SNOMED CT's Release Format 2. The files of all inputs are read as one release, in which the latest
//! row of each member counts. So Snapshot, Delta and Full files, and editions and extensions, combine.

mod table;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use table::Kind;

use super::fault::{Fault, Parsed};
use super::functional::{self, Parser};
use super::scanner::Scanner;
use super::sink::{Annotations, Content, Sink, Target};
use crate::model::{AxiomKind, Header, Name, Position, Term};
use table::{Row, offset_in};

/// The namespace of concepts, and what `:` means if no row says.
const SNOMED: &str = "http://snomed.info/id/";
const SKOS: &str = "http://www.w3.org/2004/02/skos/core#";

const FULLY_SPECIFIED_NAME: &str = "900000000000003001";
const DEFINITION: &str = "900000000000550004";
const PREFERRED: &str = "900000000000548007";
const STATED: &str = "900000000000010007";

/// The rows that one task reads.
const CHUNK: usize = 4096;

impl Kind {
    /// Whether such a file can add to an ontology with these annotations.
    pub fn matters(self, keep: Annotations) -> bool {
        match self {
            Kind::Axioms | Kind::Relationships => true,
            Kind::Descriptions | Kind::Concepts => {
                matches!(keep, Annotations::Labels | Annotations::All)
            }
            Kind::Language => keep == Annotations::All,
            Kind::Other => false,
        }
    }
}

struct File<'a> {
    text: &'a str,
    kind: Kind,
    /// The rows that are in force.
    rows: Vec<Row<'a>>,
}

pub struct Release<'a> {
    files: Vec<File<'a>>,
    header: Header,
    retired: FxHashSet<&'a str>,
    preferred: FxHashSet<&'a str>,
}

/// A fault, and the place of its file.
pub type Faulted<T> = Result<T, (usize, Box<Fault>)>;

impl<'a> Release<'a> {
    pub fn new(texts: impl Iterator<Item = &'a str>, keep: Annotations) -> Faulted<Release<'a>> {
        let mut files = Vec::new();
        for (nth, text) in texts.enumerate() {
            let no_header =
                || (nth, Fault::at(0, "expected a header with `id` and `active` columns"));
            let kind = Kind::of(text).ok_or_else(no_header)?;
            let rows = if kind.matters(keep) { table::rows(text, kind) } else { Ok(Vec::new()) };
            files.push(File { text, kind, rows: rows.map_err(|fault| (nth, fault))? });
        }
        keep_latest(&mut files)?;
        let rows = |kind: Kind| {
            files.iter().filter(move |file| file.kind == kind).flat_map(|file| &file.rows)
        };
        let retired = rows(Kind::Concepts).filter(|row| !row.is_active).map(|row| row.id).collect();
        let preferences =
            rows(Kind::Language).filter(|row| row.is_active && row.fields[0] == PREFERRED);
        let preferred = preferences.map(|row| row.fields[1]).collect();
        for file in &mut files {
            file.rows.retain(|row| row.is_active);
        }
        Ok(Release { header: take_header(&mut files)?, files, retired, preferred })
    }

    pub fn has_axioms(&self) -> bool {
        self.files.iter().any(|file| file.kind == Kind::Axioms)
    }

    /// What one of the files adds.
    pub fn read(&self, nth: usize, target: Target<'_>) -> Parsed<Content> {
        let file = &self.files[nth];
        let mut content = Content { header: self.header.clone(), ..Content::default() };
        content.may_have_labels = file.kind == Kind::Descriptions;
        let read = |rows: &[Row<'_>]| {
            let mut sink = Sink::new(target);
            match file.kind {
                Kind::Axioms => self.axioms(file.text, rows, &mut sink)?,
                Kind::Descriptions => rows.iter().for_each(|row| self.description(row, &mut sink)),
                _ => {}
            }
            Ok(sink.content)
        };
        for piece in file.rows.par_chunks(CHUNK).map(read).collect::<Vec<Parsed<Content>>>() {
            content.append(piece?, Position::START);
        }
        let is_stated =
            |row: &&Row<'_>| file.kind == Kind::Relationships && row.fields[0] == STATED;
        if let Some(row) = file.rows.iter().find(is_stated) {
            let what = "active stated relationships, which were replaced by the OWL reference set";
            content.lose(Position { line: row.line, column: 1 }, what.to_owned());
        }
        if file.kind == Kind::Other {
            content.repairs.add("this kind of RF2 file is not read", Position::START);
        }
        Ok(content)
    }

    fn axioms(&self, text: &str, rows: &[Row<'_>], sink: &mut Sink<'_>) -> Parsed<()> {
        let mut parser = Parser::new(Scanner { text, at: 0 }, &self.header.prefixes, sink);
        for row in rows {
            parser.scanner = expression(text, row);
            let column =
                text[..parser.scanner.at].bytes().rev().take_while(|byte| *byte != b'\n').count();
            parser.queue_item(Position { line: row.line, column: column as u32 + 1 })?;
            if parser.scanner.peek().is_some() {
                return Err(parser.scanner.expected("one axiom in a row"));
            }
        }
        parser.flush();
        Ok(())
    }

    /// The properties are those of SNOMED International's own conversion to OWL.
    fn description(&self, row: &Row<'_>, sink: &mut Sink<'_>) {
        let [term, concept, kind, language] = row.fields;
        let property = match kind {
            _ if self.retired.contains(concept) => return,
            FULLY_SPECIFIED_NAME => None,
            _ if !sink.keeps_all() => return,
            DEFINITION => Some("definition"),
            _ if self.preferred.contains(row.id) => Some("prefLabel"),
            _ => Some("altLabel"),
        };
        let interner = &mut sink.interner;
        let args = [
            property.map_or(Term::LABEL, |local| {
                interner.name(Name::AnnotationProperty, &[SKOS, local].concat())
            }),
            interner.name(Name::Iri, &[SNOMED, concept].concat()),
            interner.tagged(term, language),
        ];
        sink.axiom(
            AxiomKind::AnnotationAssertion,
            &args,
            &[],
            Position { line: row.line, column: 1 },
        );
    }
}

fn expression<'t>(text: &'t str, row: &Row<'_>) -> Scanner<'t> {
    let at = offset_in(text, row.fields[0]);
    Scanner { text: &text[..at + row.fields[0].len()], at }
}

/// Leaves one row of each member.
fn keep_latest<'a>(files: &mut [File<'a>]) -> Faulted<()> {
    let mut latest: FxHashMap<(Kind, &str), (usize, &Row<'a>)> = FxHashMap::default();
    latest.reserve(files.iter().map(|file| file.rows.len()).max().unwrap_or(0));
    let version = |row: &Row<'a>| (row.date, row.is_active, row.fields);
    let all = || {
        files
            .iter()
            .enumerate()
            .flat_map(|(nth, file)| file.rows.iter().map(move |row| (nth, file, row)))
    };
    for (nth, file, row) in all() {
        let best = latest.entry((file.kind, row.id)).or_insert((nth, row));
        if version(row) > version(best.1) {
            *best = (nth, row);
        }
    }
    let mut kept: Vec<Vec<bool>> = files.iter().map(|_| Vec::new()).collect();
    for (nth, file, row) in all() {
        let best = latest[&(file.kind, row.id)].1;
        if file.kind == Kind::Axioms
            && best.is_active
            && row.date == best.date
            && version(row) != version(best)
        {
            let message =
                "this id has another row with the same effectiveTime, which says otherwise";
            return Err((nth, Fault::at(offset_in(file.text, row.id), message)));
        }
        kept[nth].push(std::ptr::eq(best, row));
    }
    for (file, kept) in files.iter_mut().zip(kept) {
        let mut kept = kept.into_iter();
        file.rows.retain(|_| kept.next() == Some(true));
    }
    Ok(())
}

/// Takes out the rows that declare a prefix or name the ontology. The later of two counts.
fn take_header(files: &mut [File<'_>]) -> Faulted<Header> {
    let is_header = |row: &mut Row<'_>| {
        ["Prefix", "Ontology"].iter().any(|word| row.fields[0].starts_with(word))
    };
    let mut rows = Vec::new();
    for (nth, file) in files.iter_mut().enumerate().filter(|(_, file)| file.kind == Kind::Axioms) {
        rows.extend(file.rows.extract_if(.., is_header).map(|row| (row, nth, file.text)));
    }
    rows.sort_by_key(|(row, ..)| (row.date, row.fields[0]));
    let mut header = Header::default();
    header.prefixes.insert("", SNOMED);
    for (row, nth, text) in rows {
        header_row(expression(text, &row), &mut header).map_err(|fault| (nth, fault))?;
    }
    Ok(header)
}

fn header_row(mut scanner: Scanner<'_>, header: &mut Header) -> Parsed<()> {
    if !functional::prefix(&mut scanner, &mut header.prefixes)? {
        scanner.expect("Ontology")?;
        scanner.expect("(")?;
        if scanner.peek() == Some(b'<') {
            header.iri = Some(scanner.full_iri()?.to_owned());
        }
    }
    Ok(())
}
