//! Functional syntax, parsed in parallel pieces.
//!
//! Each piece starts at what looks like an axiom. That guess is wrong inside a literal or a comment,
//! so a piece counts only if the one before it ended exactly there, and is otherwise parsed again.

mod parser;
pub(super) mod text;

use rayon::prelude::*;

pub use parser::Parser;

use super::fault::{Lines, Parsed};
use super::scanner::{Delimiters, Scanner};
use super::sink::{Content, Sink, Target};
use crate::model::{AxiomKind, Position, Prefixes};
use crate::monitor::{Monitor, Stage};

const PIECE: usize = 256 << 10;

struct Piece {
    content: Content,
    /// Where the next item starts, or the ontology's closing parenthesis.
    end: usize,
    /// The same place, counted from the start of the piece.
    extent: Position,
}

pub fn read(text: &str, target: Target<'_>, monitor: &Monitor) -> Parsed<Content> {
    read_in_pieces(text, target, monitor, PIECE)
}

fn read_in_pieces(
    text: &str,
    target: Target<'_>,
    monitor: &Monitor,
    size: usize,
) -> Parsed<Content> {
    let mut scanner = Scanner { text, at: 0 };
    let mut content = header(&mut scanner, target)?;
    let prefixes = content.header.prefixes.clone();
    let guesses = (scanner.at..text.len())
        .step_by(size)
        .skip(1)
        .filter_map(|from| guess_start(text, from, size));
    let starts: Vec<usize> = [scanner.at].into_iter().chain(guesses).chain([text.len()]).collect();
    let pieces: Vec<Option<Parsed<Piece>>> = (starts.par_windows(2).with_max_len(1))
        .map(|bounds| {
            monitor
                .report(Stage::Read, bounds[0], text.len())
                .ok()
                .map(|()| piece(text, bounds[0], bounds[1], &prefixes, target))
        })
        .collect();
    let mut origin = Lines::new(text).position(scanner.at);
    for (bounds, guessed) in starts.windows(2).zip(pieces) {
        let piece = match guessed {
            None => return Ok(content),
            Some(guessed) if bounds[0] == scanner.at => guessed?,
            Some(_) => piece(text, scanner.at, bounds[1], &prefixes, target)?,
        };
        content.append(piece.content, origin);
        (scanner.at, origin) = (piece.end, piece.extent.within(origin));
    }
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

/// The first axiom keyword that lies wholly within `size` bytes of `from`.
fn guess_start(text: &str, from: usize, size: usize) -> Option<usize> {
    let window = &text.as_bytes()[from..text.len().min(from + size)];
    memchr::memchr_iter(b'(', window).find_map(|open| {
        let start = window[..open].iter().rposition(|byte| !byte.is_ascii_alphabetic())? + 1;
        AxiomKind::from_keyword(text.get(from + start..from + open)?).map(|_| from + start)
    })
}

/// Parses the items that start in `start..end`.
fn piece(
    text: &str,
    start: usize,
    end: usize,
    prefixes: &Prefixes,
    target: Target<'_>,
) -> Parsed<Piece> {
    let (mut sink, mut lines) = (Sink::new(target), Lines::from(text, start));
    let mut parser = Parser::new(Scanner { text, at: start }, prefixes, &mut sink);
    while parser.scanner.peek().is_some_and(|next| next != b')') && parser.scanner.at < end {
        parser.item(lines.position(parser.scanner.at))?;
    }
    let end = parser.scanner.at;
    Ok(Piece { content: sink.content, end, extent: lines.position(end) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Terms;
    use crate::syntax::Annotations;

    #[test]
    fn any_split_gives_the_same_axioms_and_positions() {
        let text = "Prefix(:=<urn:é:>) Ontology(\nSubClassOf(:A :B) SubClassOf(:é :C)\n# SubClassOf(:No :No)\n\
            AnnotationAssertion(rdfs:comment :A \"a \\\"\nSubClassOf(:Nor :This)\n\")\n  SubClassOf(\n:C\n:D)DisjointClasses(:A :E))";
        let read = |size| {
            let terms = Terms::new();
            let target = Target { terms: &terms, document: 0, keep: Annotations::All };
            let blocks = read_in_pieces(text, target, &Monitor::default(), size).unwrap().blocks;
            let rows = blocks.iter().flat_map(|block| {
                (0..block.len()).map(move |row| (block.get(row), block.position(row)))
            });
            rows.map(|(axiom, at)| (terms.functional_axiom(axiom), at.line, at.column))
                .collect::<Vec<_>>()
        };
        let whole = read(PIECE);
        assert_eq!(
            whole.iter().map(|row| (row.1, row.2)).collect::<Vec<_>>(),
            [(2, 1), (2, 19), (4, 1), (7, 3), (9, 4)]
        );
        (1..text.len()).for_each(|size| assert_eq!(read(size), whole));
    }
}
