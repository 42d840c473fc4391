//! Functional syntax.

mod drafts;
mod parser;
pub(super) mod text;
pub mod windows;
pub mod writer;

pub use parser::Parser;

use super::fault::{Lines, Parsed};
use super::pieces::{Cutter, Items, Piece};
use super::scanner::{Delimiters, Scanner};
use super::sink::{Content, Sink, Target};
use crate::model::{AxiomKind, Prefixes};

/// A guess. Documents without annotations have from 60 to 200.
const BYTES_PER_TERM: usize = 80;

struct Axioms<'a> {
    text: &'a str,
    prefixes: &'a Prefixes,
    target: Target<'a>,
}

impl Items for Axioms<'_> {
    type State = ();
    type Output = Content;

    fn guess(&self, from: usize, to: usize) -> Option<usize> {
        Some(from + first_axiom(&self.text.as_bytes()[from..to])?)
    }

    fn parse(&self, _: &(), from: usize, to: usize, lines: &mut Lines<'_>) -> Parsed<Piece<Self>> {
        let mut sink = Sink::new(self.target);
        let mut parser =
            Parser::new(Scanner { text: self.text, at: from }, self.prefixes, &mut sink);
        while parser.scanner.peek().is_some_and(|next| next != b')') && parser.scanner.at < to {
            parser.queue_item(lines.position(parser.scanner.at))?;
        }
        parser.flush();
        let end = parser.scanner.at;
        // A clone has no spare room, which the allocator would not take back otherwise.
        sink.content.blocks = sink.content.blocks.clone();
        Ok(Piece { end, output: sink.content, state: None })
    }
}

/// Where the first keyword of an axiom starts.
fn first_axiom(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'(', bytes).find_map(|open| {
        let start = bytes[..open].iter().rposition(|byte| !byte.is_ascii_alphabetic())? + 1;
        AxiomKind::from_keyword(str::from_utf8(&bytes[start..open]).ok()?).map(|_| start)
    })
}

pub fn read(text: &str, target: Target<'_>, cutter: Cutter<'_>) -> Parsed<Content> {
    let mut scanner = Scanner { text, at: 0 };
    target.terms.reserve(text.len() / BYTES_PER_TERM);
    let mut content = header(&mut scanner, target)?;
    let axioms = Axioms { text, prefixes: &content.header.prefixes.clone(), target };
    let whole = cutter.parse(&axioms, text, scanner.at, ())?;
    for (piece, origin) in whole.pieces {
        content.append(piece, origin);
    }
    scanner.at = whole.end;
    if !scanner.eat(")") {
        return Err(scanner.expected("an axiom, or `)` to close the ontology"));
    }
    if scanner.peek().is_some() {
        Err(scanner.expected("nothing after the `)` that closes the ontology"))
    } else {
        Ok(content)
    }
}

/// Reads the prefixes, and the ontology's name and version.
fn header(scanner: &mut Scanner<'_>, target: Target<'_>) -> Parsed<Content> {
    let (mut sink, mut prefixes) = (Sink::new(target), Prefixes::default());
    while prefix(scanner, &mut prefixes)? {}
    if !scanner.eat("Ontology") {
        return Err(scanner.expected("`Prefix(` or `Ontology(`"));
    }
    scanner.expect("(")?;
    let mut parser = Parser::new(*scanner, &prefixes, &mut sink);
    let mut name = || {
        let is_iri = parser.scanner.peek() == Some(b'<') || { parser.scanner }
            .word(&parser::DELIMITERS)
            .contains(':');
        is_iri.then(|| parser.iri()).transpose()
    };
    let (iri, version) = (name()?, name()?);
    *scanner = Scanner { at: parser.scanner.at, ..*scanner };
    let header = &mut sink.content.header;
    (header.iri, header.version, header.prefixes) = (iri, version, prefixes);
    Ok(sink.content)
}

/// Reads a prefix declaration, if one is next.
pub fn prefix(scanner: &mut Scanner<'_>, prefixes: &mut Prefixes) -> Parsed<bool> {
    const NAME_END: Delimiters = Delimiters::new(b"():=<");
    if !scanner.eat("Prefix") {
        return Ok(false);
    }
    scanner.expect("(")?;
    scanner.peek();
    let name = scanner.word(&NAME_END);
    scanner.expect(":")?;
    scanner.expect("=")?;
    if scanner.peek() != Some(b'<') {
        return Err(scanner.expected("an IRI in angle brackets"));
    }
    prefixes.insert(name, scanner.full_iri()?);
    scanner.expect(")").map(|()| true)
}
