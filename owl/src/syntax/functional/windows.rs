//! Reads a large file without holding its text: each worker fetches the piece that it parses, which is
//! then still in its cache. Whatever is unusual or wrong is left to the reader of whole texts, which
//! converts encodings and words the faults.

use std::ops::Range;

use super::{Axioms, BYTES_PER_TERM, header};
use crate::model::Position;
use crate::syntax::detect::{Syntax, detect};
use crate::syntax::fault::{Fault, Lines, Parsed};
use crate::syntax::pieces::{Cutter, Items, Piece};
use crate::syntax::scanner::Scanner;
use crate::syntax::sink::{Content, Target};

/// A file of `size` bytes.
#[derive(Clone, Copy)]
pub struct Windows<'a> {
    pub size: usize,
    pub fetch: &'a (dyn Fn(Range<usize>) -> Option<Vec<u8>> + Sync),
    /// How far the prefixes, or an axiom past the end of its piece, may reach.
    pub slack: usize,
}

impl Windows<'_> {
    /// The text from a character on, up to the last that is whole.
    fn text(self, from: usize, to: usize) -> Option<String> {
        let to = to.max(from).min(self.size);
        String::from_utf8((self.fetch)(from..to)?).map(Some).unwrap_or_else(|error| {
            let (fault, mut bytes) = (error.utf8_error(), error.into_bytes());
            bytes.truncate(fault.valid_up_to());
            String::from_utf8(bytes).ok().filter(|_| fault.error_len().is_none() && to < self.size)
        })
    }

    pub fn read(self, target: Target<'_>, cutter: Cutter<'_>) -> Option<Content> {
        let head = self.text(0, self.slack)?;
        if head.contains('\r')
            || !head.contains('\n')
            || detect(&head, None).ok()? != Syntax::Functional
        {
            return None;
        }
        let mut scanner = Scanner { text: &head, at: 0 };
        let mut content = header(&mut scanner, target).ok()?;
        // The header may have been cut short.
        scanner.peek().and_then(|_| head[scanner.at..].find('('))?;
        target.terms.reserve(self.size / BYTES_PER_TERM);
        let prefixes = &content.header.prefixes.clone();

        let guess = |from: usize, to: usize| {
            let bytes = (self.fetch)(from..to.min(from + self.slack / 16))?;
            Some(from + super::first_axiom(&bytes)?)
        };
        let parse = |_: &(), from: usize, to: usize| -> Parsed<(Position, Piece<Axioms<'_>>)> {
            let give_up = || Fault::at(from, "the piece does not fit its window");
            let text = &self.text(from, to.max(from) + self.slack).ok_or_else(give_up)?;
            let mut lines = Lines::new(text);
            let Piece { output, end, .. } = Axioms { text, prefixes, target }.parse(
                &(),
                0,
                to.saturating_sub(from),
                &mut lines,
            )?;
            let piece = Piece { output, end: from + end, state: None };
            (end < text.len()).then(|| (lines.position(end), piece)).ok_or_else(give_up)
        };
        let origin = Lines::new(&head).position(scanner.at);
        let whole = cutter.stitch(scanner.at..self.size, origin, (), guess, parse).ok()?;
        let mut tail = Scanner { text: &self.text(whole.end, self.size)?, at: 0 };
        whole.pieces.into_iter().for_each(|(piece, origin)| content.append(piece, origin));
        (tail.eat(")") && tail.peek().is_none()).then_some(content)
    }
}
