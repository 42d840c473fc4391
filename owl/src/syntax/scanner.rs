//! The tokens that functional and Manchester syntax share, borrowed from the text.

use std::borrow::Cow;

use super::fault::{Fault, Parsed, check_literal};

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
}

/// The bytes that end a word.
pub struct Delimiters([bool; 256]);

impl Delimiters {
    pub const fn new(punctuation: &[u8]) -> Delimiters {
        let (mut table, mut at) = ([false; 256], 0);
        while at <= b' ' as usize {
            table[at] = true;
            at += 1;
        }
        at = 0;
        while at < punctuation.len() {
            table[punctuation[at] as usize] = true;
            at += 1;
        }
        Delimiters(table)
    }
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The first byte of the next token, after spaces and comments.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.at)? {
                b' ' | b'\n' | b'\t' | b'\r' => self.at += 1,
                b'#' => self.at += memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len()),
                // A no-break space, which comes with text pasted from a web page.
                0xc2 if self.rest().get(1) == Some(&0xa0) => self.at += 2,
                byte => return Some(byte),
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.peek().is_some() && self.rest().starts_with(token.as_bytes());
        self.at += if found { token.len() } else { 0 };
        found
    }

    #[inline(always)]
    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.missing(token)) }
    }

    #[cold]
    fn missing(&self, token: &str) -> Box<Fault> {
        self.expected(&format!("`{token}`"))
    }

    pub fn expected(&self, what: &str) -> Box<Fault> {
        Fault::expected(self.text, self.at, what)
    }

    /// Empty if the next token is no word.
    #[inline]
    pub fn word(&mut self, delimiters: &Delimiters) -> &'a str {
        let start = self.at;
        self.pass(delimiters);
        &self.text[start..self.at]
    }

    /// Moves to the end of a word, from any of its bytes.
    #[inline]
    pub fn pass(&mut self, delimiters: &Delimiters) {
        let rest = self.rest();
        self.at +=
            rest.iter().position(|byte| delimiters.0[usize::from(*byte)]).unwrap_or(rest.len());
    }

    /// At `<`, reads the IRI between the brackets.
    #[inline]
    pub fn full_iri(&mut self) -> Parsed<&'a str> {
        let (start, inside) = (self.at + 1, &self.rest()[1..]);
        match memchr::memchr3(b'>', b'<', b'\n', inside) {
            Some(length) if inside[length] == b'>' => {
                self.at = start + length + 1;
                Ok(&self.text[start..start + length])
            }
            length => Err(Fault::expected(
                self.text,
                start + length.unwrap_or(inside.len()),
                "`>` to close the IRI",
            )),
        }
    }

    /// At a quote, reads up to the next one. A backslash escapes only the quote and itself.
    pub fn quoted(&mut self) -> Parsed<Cow<'a, str>> {
        let (quote, opening) = (self.rest()[0], self.at);
        let (mut unescaped, mut from) = (String::new(), opening + 1);
        self.at += 1;
        loop {
            let found = memchr::memchr2(quote, b'\\', self.rest());
            self.at += found.ok_or_else(|| {
                Fault::at(opening, "expected a closing quote, but the input ends; is it cut short?")
            })? + 1;
            if self.text.as_bytes()[self.at - 1] == quote {
                check_literal(self.at - opening - 2, opening)?;
                let last = &self.text[from..self.at - 1];
                return Ok(if from == opening + 1 {
                    Cow::Borrowed(last)
                } else {
                    Cow::Owned(unescaped + last)
                });
            }
            if self.rest().first().is_some_and(|next| [quote, b'\\'].contains(next)) {
                unescaped += &self.text[from..self.at - 1];
                from = self.at;
                self.at += 1;
            }
        }
    }

    /// Reads `@tag`, if that is next.
    pub fn language(&mut self) -> Option<&'a str> {
        let start = self.eat("@").then_some(self.at)?;
        self.at += self
            .rest()
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte))
            .count();
        Some(&self.text[start..self.at])
    }

    /// Reads a name with its brackets or quotes, or a word.
    pub fn spelling(&mut self, delimiters: &Delimiters) -> Parsed<&'a str> {
        let (first, start) = (self.peek(), self.at);
        match first {
            Some(b'<') => drop(self.full_iri()?),
            Some(b'\'') => drop(self.quoted()?),
            _ => drop(self.word(delimiters)),
        }
        Ok(&self.text[start..self.at])
    }
}
