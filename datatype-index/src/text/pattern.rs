//! The regular expressions of XML Schema 1.1 Part 2, appendix G, one function for each production.

use std::collections::HashMap;
use std::rc::Rc;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use crate::error::Error;
use crate::limits::MAX_PATTERN_NESTING;

pub enum Regex {
    Class(Rc<ClassUnicode>),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat { body: Box<Regex>, min: u32, max: Option<u32> },
}

pub fn parse(pattern: &str) -> Result<Regex, Error> {
    if pattern.len() > 4 * super::STATE_BUDGET {
        return Err(crate::error::OverBudget.into());
    }
    let mut parser = Parser { rest: pattern, depth: 0, classes: HashMap::new() };
    let regex = parser.choice()?;
    if parser.rest.is_empty() { Ok(regex) } else { Err(Error::Pattern("`)` without `(`")) }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    /// Unicode classes are large, so each spelling is kept once.
    classes: HashMap<&'a str, Rc<ClassUnicode>>,
}

enum Escape {
    Single(char),
    Multiple(ClassUnicode),
}

impl Parser<'_> {
    fn next(&mut self) -> Result<char, Error> {
        let mut chars = self.rest.chars();
        let next = chars.next().ok_or(Error::Pattern("it ends too early"))?;
        self.rest = chars.as_str();
        Ok(next)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// Reads up to a closing bracket.
    fn nested<T>(
        &mut self,
        read: fn(&mut Self) -> Result<T, Error>,
        close: &str,
    ) -> Result<T, Error> {
        self.depth += 1;
        if self.depth > MAX_PATTERN_NESTING {
            return Err(Error::Limit("the pattern nests more than 200 deep"));
        }
        let inner = read(self)?;
        self.depth -= 1;
        if self.eat(close) { Ok(inner) } else { Err(Error::Pattern("a bracket is not closed")) }
    }

    fn choice(&mut self) -> Result<Regex, Error> {
        let mut branches = vec![self.branch()?];
        while self.eat("|") {
            branches.push(self.branch()?);
        }
        Ok(Regex::Choice(branches))
    }

    fn branch(&mut self) -> Result<Regex, Error> {
        let mut pieces = Vec::new();
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let atom = self.atom()?;
            pieces.push(match self.quantifier()? {
                Some((min, max)) => Regex::Repeat { body: Box::new(atom), min, max },
                None => atom,
            });
        }
        Ok(Regex::Sequence(pieces))
    }

    fn quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>, Error> {
        for (sign, bounds) in [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))] {
            if self.eat(sign) {
                return Ok(Some(bounds));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let min = self.count();
        let max = if self.eat(",") { self.count() } else { min };
        match min {
            Some(min) if self.eat("}") && max.is_none_or(|max| min <= max) => Ok(Some((min, max))),
            _ => Err(Error::Pattern("a quantity must be {n}, {n,} or {n,m} with n ≤ m")),
        }
    }

    fn count(&mut self) -> Option<u32> {
        let (digits, rest) =
            self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        self.rest = rest;
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    fn atom(&mut self) -> Result<Regex, Error> {
        let start = self.rest;
        let mut class = match self.next()? {
            '(' => return self.nested(Self::choice, ")"),
            '[' => self.nested(Self::group, "]")?,
            '.' => negated(of(&[('\n', '\n'), ('\r', '\r')])),
            '\\' => match self.escape()? {
                Escape::Single(c) => of(&[(c, c)]),
                Escape::Multiple(class) => class,
            },
            '?' | '*' | '+' | '{' => {
                return Err(Error::Pattern("a quantifier has nothing to repeat"));
            }
            ']' | '}' => return Err(Error::Pattern("a closing bracket must be escaped")),
            c => of(&[(c, c)]),
        };
        let shared =
            self.classes.entry(&start[..start.len() - self.rest.len()]).or_insert_with(|| {
                class.intersect(&of(XML_CHAR));
                Rc::new(class)
            });
        Ok(Regex::Class(Rc::clone(shared)))
    }

    fn group(&mut self) -> Result<ClassUnicode, Error> {
        let negative = self.eat("^");
        let mut class = self.group_part()?;
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            class.union(&self.group_part()?);
        }
        if negative {
            class.negate();
        }
        if self.eat("-[") {
            class.difference(&self.nested(Self::group, "]")?);
        }
        Ok(class)
    }

    fn group_part(&mut self) -> Result<ClassUnicode, Error> {
        let low = match self.group_char()? {
            Escape::Single(low) => low,
            Escape::Multiple(class) => return Ok(class),
        };
        if self.rest.starts_with("-]")
            || self.rest.starts_with("-[")
            || self.rest.starts_with("--[")
            || !self.eat("-")
        {
            return Ok(of(&[(low, low)]));
        }
        match self.group_char()? {
            Escape::Single(high) if low <= high => Ok(of(&[(low, high)])),
            _ => Err(Error::Pattern("a character range must run upward")),
        }
    }

    fn group_char(&mut self) -> Result<Escape, Error> {
        match self.next()? {
            '\\' => self.escape(),
            '[' | ']' => Err(Error::Pattern("a bracket in a character class must be escaped")),
            c => Ok(Escape::Single(c)),
        }
    }

    fn escape(&mut self) -> Result<Escape, Error> {
        let letter = self.next()?;
        let class = match letter {
            'n' => return Ok(Escape::Single('\n')),
            'r' => return Ok(Escape::Single('\r')),
            't' => return Ok(Escape::Single('\t')),
            // The standard escapes only metacharacters, but the meaning of `\/` or `\$` is plain.
            _ if letter.is_ascii_punctuation() => return Ok(Escape::Single(letter)),
            's' | 'S' => of(&[(' ', ' '), ('\t', '\n'), ('\r', '\r')]),
            'i' | 'I' => of(NAME_START),
            'c' | 'C' => of(&[NAME_START, NAME_REST].concat()),
            'd' | 'D' => unicode(r"\p{Nd}")?,
            'w' | 'W' => unicode(r"[^\p{P}\p{Z}\p{C}]")?,
            'p' | 'P' => self.property()?,
            _ => return Err(Error::Pattern("unknown escape")),
        };
        Ok(Escape::Multiple(if letter.is_ascii_uppercase() { negated(class) } else { class }))
    }

    fn property(&mut self) -> Result<ClassUnicode, Error> {
        let (name, rest) = self
            .rest
            .strip_prefix('{')
            .and_then(|rest| rest.split_once('}'))
            .ok_or(UNKNOWN_PROPERTY)?;
        self.rest = rest;
        match (name.strip_prefix("Is"), name.as_bytes()) {
            (Some(name), _) => block(name),
            (None, [b'A'..=b'Z'] | [b'A'..=b'Z', b'a'..=b'z']) => {
                unicode(&format!(r"\p{{gc={name}}}"))
            }
            _ => Err(UNKNOWN_PROPERTY),
        }
    }
}

const UNKNOWN_PROPERTY: Error = Error::Pattern("unknown Unicode category or block");

fn of(ranges: &[(char, char)]) -> ClassUnicode {
    ClassUnicode::new(ranges.iter().map(|(low, high)| ClassUnicodeRange::new(*low, *high)))
}

fn negated(mut class: ClassUnicode) -> ClassUnicode {
    class.negate();
    class
}

/// A class from the Unicode tables, given in Rust's syntax.
fn unicode(class: &str) -> Result<ClassUnicode, Error> {
    match regex_syntax::parse(class).map_err(|_| UNKNOWN_PROPERTY)?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Ok(class),
        HirKind::Literal(only) => {
            Ok(of(&String::from_utf8_lossy(&only.0).chars().map(|c| (c, c)).collect::<Vec<_>>()))
        }
        _ => Err(UNKNOWN_PROPERTY),
    }
}

fn block(name: &str) -> Result<ClassUnicode, Error> {
    // Three blocks keep their Unicode 3.1 names (G.4.2.3).
    let name = match name {
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        "PrivateUse" => {
            return Ok(of(&[
                ('\u{e000}', '\u{f8ff}'),
                ('\u{f0000}', '\u{ffffd}'),
                ('\u{100000}', '\u{10fffd}'),
            ]));
        }
        name => name,
    };
    // Blocks start at multiples of 16.
    ('\0'..=char::MAX)
        .step_by(16)
        .filter_map(unicode_blocks::find_unicode_block)
        .find(|block| block.name().bytes().filter(|byte| *byte != b' ').eq(name.bytes()))
        .and_then(|block| {
            Some(of(&[(char::from_u32(block.start())?, char::from_u32(block.end())?)]))
        })
        .ok_or(UNKNOWN_PROPERTY)
}

/// The productions Char, NameStartChar and NameChar of XML 1.1.
const XML_CHAR: &[(char, char)] = &[('\u{1}', '\u{fffd}'), ('\u{10000}', char::MAX)];
#[rustfmt::skip]
const NAME_START: &[(char, char)] = &[
    (':', ':'), ('A', 'Z'), ('_', '_'), ('a', 'z'), ('\u{c0}', '\u{d6}'), ('\u{d8}', '\u{f6}'),
    ('\u{f8}', '\u{2ff}'), ('\u{370}', '\u{37d}'), ('\u{37f}', '\u{1fff}'), ('\u{200c}', '\u{200d}'),
    ('\u{2070}', '\u{218f}'), ('\u{2c00}', '\u{2fef}'), ('\u{3001}', '\u{d7ff}'),
    ('\u{f900}', '\u{fdcf}'), ('\u{fdf0}', '\u{fffd}'), ('\u{10000}', '\u{effff}'),
];
const NAME_REST: &[(char, char)] = &[
    ('-', '.'),
    ('0', '9'),
    ('\u{b7}', '\u{b7}'),
    ('\u{300}', '\u{36f}'),
    ('\u{203f}', '\u{2040}'),
];
