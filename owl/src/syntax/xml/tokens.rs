//! The markup of an XML document (XML 1.0, section 2), borrowed from its text.

use smallvec::SmallVec;

use crate::syntax::fault::{Fault, Parsed};
use crate::syntax::scanner::{Delimiters, Scanner};

const NAME_END: Delimiters = Delimiters::new(b"<>/=\"'");

/// Names and values as they are written.
pub type Attributes<'a> = SmallVec<[(&'a str, &'a str); 4]>;

pub enum Token<'a> {
    /// The name. The attributes are left in the tokenizer.
    Start {
        name: &'a str,
        is_empty: bool,
    },
    End(&'a str),
    CData(&'a str),
    /// A comment or a processing instruction, with its marks.
    Aside(&'a str),
    Doctype(&'a str),
    Eof,
}

/// Character data as it is written.
pub struct Characters<'a> {
    pub text: &'a str,
    /// Whether it has no reference and no carriage return, and so means what it says.
    pub is_plain: bool,
}

#[derive(Clone)]
pub struct Tokens<'a> {
    pub text: &'a str,
    pub at: usize,
    pub attributes: Attributes<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Tokens { text, at, attributes: Attributes::new() }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// Reads up to the next markup.
    #[inline]
    pub fn characters(&mut self) -> Characters<'a> {
        let (start, rest) = (self.at, self.rest());
        let first = memchr::memchr3(b'<', b'&', b'\r', rest).unwrap_or(rest.len());
        let is_plain = rest.get(first).is_none_or(|byte| *byte == b'<');
        self.at += match is_plain {
            true => first,
            false => memchr::memchr(b'<', rest).unwrap_or(rest.len()),
        };
        Characters { text: &self.text[start..self.at], is_plain }
    }

    /// Reads the markup that `characters` stopped at. `open` is the likely name of an end tag.
    #[inline]
    pub fn markup(&mut self, open: &'a str) -> Parsed<Token<'a>> {
        let rest = self.rest();
        match rest.get(1) {
            _ if rest.is_empty() => Ok(Token::Eof),
            Some(b'/')
                if rest[2..].starts_with(open.as_bytes())
                    && rest.get(open.len() + 2) == Some(&b'>') =>
            {
                self.at += open.len() + 3;
                Ok(Token::End(open))
            }
            Some(b'/') => {
                self.at += 2;
                let name = self.name()?;
                self.expect(b'>').map(|()| Token::End(name))
            }
            Some(b'!' | b'?') => self.declaration(),
            _ => self.start_tag(),
        }
    }

    #[inline]
    fn start_tag(&mut self) -> Parsed<Token<'a>> {
        self.at += 1;
        let name = self.name()?;
        self.attributes.clear();
        loop {
            match self.next_byte() {
                Some(last @ (b'>' | b'/')) => {
                    self.at += usize::from(last == b'/');
                    return self
                        .expect(b'>')
                        .map(|()| Token::Start { name, is_empty: last == b'/' });
                }
                _ => {
                    let key = self.name()?;
                    self.expect(b'=')?;
                    let value = self.quoted()?;
                    self.attributes.push((key, value));
                }
            }
        }
    }

    fn declaration(&mut self) -> Parsed<Token<'a>> {
        let (start, rest) = (self.at, self.rest());
        if rest.starts_with(b"<![CDATA[") {
            self.pass(9, "]]>")?;
            return Ok(Token::CData(&self.text[start + 9..self.at - 3]));
        }
        if self.pass_aside()? {
            return Ok(Token::Aside(&self.text[start..self.at]));
        }
        if !rest.get(..9).is_some_and(|word| word.eq_ignore_ascii_case(b"<!DOCTYPE")) {
            return Err(self.malformed("a comment, CDATA or DOCTYPE"));
        }
        // Comments and quoted values may hold any bracket.
        let mut depth = 0usize;
        loop {
            match self.rest().first() {
                Some(b'<') if self.pass_aside()? => continue,
                Some(b'"' | b'\'') => {
                    self.quoted()?;
                    continue;
                }
                Some(b'<') => depth += 1,
                Some(b'>') => depth -= 1,
                Some(_) => {}
                None => return Err(self.malformed("`>` to close the DOCTYPE")),
            }
            self.at += 1;
            if depth == 0 {
                return Ok(Token::Doctype(&self.text[start + 9..self.at]));
            }
        }
    }

    /// Passes a comment or a processing instruction, if one is next.
    fn pass_aside(&mut self) -> Parsed<bool> {
        match self.rest() {
            [b'<', b'!', b'-', b'-', ..] => self.pass(4, "-->").map(|()| true),
            [b'<', b'?', ..] => self.pass(2, "?>").map(|()| true),
            _ => Ok(false),
        }
    }

    /// Passes an opening mark of this length, and all up to the end of the closing one.
    fn pass(&mut self, opening: usize, closing: &str) -> Parsed<()> {
        let inside = &self.rest()[opening..];
        let mut ends = memchr::memchr_iter(b'>', inside);
        let end =
            ends.find(|end| inside[..=*end].ends_with(closing.as_bytes())).ok_or_else(|| {
                Fault::at(
                    self.at,
                    format!("malformed XML: no `{closing}` follows; is it cut short?"),
                )
            })?;
        self.at += opening + end + 1;
        Ok(())
    }

    #[inline]
    fn next_byte(&mut self) -> Option<u8> {
        self.at += self.rest().iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        self.rest().first().copied()
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Parsed<()> {
        if self.next_byte() != Some(byte) {
            return Err(self.missing(byte));
        }
        self.at += 1;
        Ok(())
    }

    #[inline]
    fn name(&mut self) -> Parsed<&'a str> {
        let mut scanner = Scanner { text: self.text, at: self.at };
        let name = scanner.word(&NAME_END);
        self.at = scanner.at;
        if name.is_empty() { Err(self.malformed("a name")) } else { Ok(name) }
    }

    #[inline]
    fn quoted(&mut self) -> Parsed<&'a str> {
        let Some(quote @ (b'"' | b'\'')) = self.next_byte() else {
            return Err(self.malformed("a value in quotes"));
        };
        let start = self.at + 1;
        let length = memchr::memchr(quote, &self.rest()[1..]).ok_or_else(|| {
            Fault::at(self.at, "malformed XML: the quote is never closed; is it cut short?")
        })?;
        self.at = start + length + 1;
        Ok(&self.text[start..start + length])
    }

    #[cold]
    fn missing(&self, byte: u8) -> Box<Fault> {
        self.malformed(&format!("`{}`", char::from(byte)))
    }

    #[cold]
    fn malformed(&self, what: &str) -> Box<Fault> {
        let fault = Fault::expected(self.text, self.at, what);
        Fault::at(self.at, format!("malformed XML: {}", fault.message))
    }
}

/// Where a child of the root seems to start in `from..to`: at the least depth of a short stretch.
pub fn guess_top_level(text: &str, from: usize, to: usize) -> Option<usize> {
    const STRETCH: usize = 8 << 10;
    let first = from + memchr::memchr(b'<', &text.as_bytes()[from..to])?;
    let mut tokens = Tokens::new(text, first);
    let (mut depth, mut best) = (0isize, None::<(isize, usize)>);
    while tokens.at < to.min(first + STRETCH) {
        let start = tokens.at;
        match tokens.markup("") {
            Ok(Token::Start { is_empty, .. }) => {
                best = best.filter(|(least, _)| *least <= depth).or(Some((depth, start)));
                depth += isize::from(!is_empty);
            }
            Ok(Token::End(_)) => depth -= 1,
            Ok(_) => {}
            Err(_) => break,
        }
        tokens.characters();
    }
    best.map(|(_, start)| start)
}
