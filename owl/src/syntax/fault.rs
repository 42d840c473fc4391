//! Faults in a text, and the limits that all readers share.

use crate::error::{Error, Location};
use crate::limits::{MAX_LITERAL, MAX_NESTING};
use crate::model::Position;

/// Boxed, so that a `Parsed` term is as small as a pointer.
pub type Parsed<T> = Result<T, Box<Fault>>;

#[derive(Debug)]
pub struct Fault {
    pub offset: usize,
    pub message: String,
    /// For a name that matches no entity or several, the near matches.
    pub candidates: Option<Vec<String>>,
}

impl Fault {
    #[cold]
    pub fn at(offset: usize, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { offset, message: message.into(), candidates: None })
    }

    #[cold]
    pub fn undeclared(prefix: &str, offset: usize) -> Box<Fault> {
        Fault::at(offset, format!("the prefix `{prefix}:` is not declared"))
    }

    #[cold]
    pub fn expected(text: &str, offset: usize, what: &str) -> Box<Fault> {
        let rest = text.get(offset..).unwrap_or_default();
        let word: String = rest
            .chars()
            .take_while(|c| !c.is_whitespace() && !"()".contains(*c))
            .take(60)
            .collect();
        match rest.chars().next() {
            None => Fault::at(
                offset,
                format!("expected {what}, but the input ends here; is it cut short?"),
            ),
            Some(first) if word.is_empty() => {
                Fault::at(offset, format!("expected {what}, found `{}`", first.escape_debug()))
            }
            Some(_) => Fault::at(offset, format!("expected {what}, found `{word}`")),
        }
    }

    pub fn into_error(self, document: &str, text: &str) -> Error {
        let Position { line, column } = Lines::new(text).position(self.offset);
        match self.candidates {
            Some(candidates) => Error::Name { message: self.message, candidates },
            None => Error::Malformed {
                location: Location { document: document.into(), line, column },
                message: self.message,
            },
        }
    }
}

pub fn check_nesting(depth: usize, offset: usize) -> Parsed<()> {
    if depth > MAX_NESTING {
        Err(Fault::at(offset, format!("expressions nest deeper than the limit of {MAX_NESTING}")))
    } else {
        Ok(())
    }
}

pub fn check_literal(length: usize, offset: usize) -> Parsed<()> {
    if length > MAX_LITERAL {
        Err(Fault::at(offset, "a literal is longer than the limit of 16 MiB"))
    } else {
        Ok(())
    }
}

/// Turns rising offsets into positions, reading each byte once.
pub struct Lines<'a> {
    bytes: &'a [u8],
    offset: usize,
    position: Position,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Lines::from(text, 0)
    }

    /// Counts as if the text began at `offset`.
    pub fn from(text: &'a str, offset: usize) -> Self {
        Lines { bytes: text.as_bytes(), offset, position: Position::START }
    }

    pub fn position(&mut self, offset: usize) -> Position {
        let offset = offset.clamp(self.offset, self.bytes.len());
        let mut passed = &self.bytes[self.offset..offset];
        // Mostly, it has passed one whole line.
        if memchr::memchr(b'\n', passed).is_some_and(|end| end + 1 == passed.len()) {
            self.position = Position { line: self.position.line.saturating_add(1), column: 1 };
            passed = &[];
        } else if let Some(end) = passed.first().and_then(|_| memchr::memrchr(b'\n', passed)) {
            let lines = 1 + memchr::memchr_iter(b'\n', &passed[..end]).count() as u32;
            self.position = Position { line: self.position.line.saturating_add(lines), column: 1 };
            passed = &passed[end + 1..];
        }
        let characters = passed.iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        self.position.column = self.position.column.saturating_add(characters as u32);
        self.offset = offset;
        self.position
    }
}
