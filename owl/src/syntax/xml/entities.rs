//! References and white space in XML text (XML 1.0, sections 2.11, 3.3.3 and 4). Internal entities
//! are expanded within limits; external ones are never read.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use crate::limits::{FREE_ENTITY_BYTES, MAX_ENTITY_BYTES, MAX_ENTITY_DEPTH, MAX_ENTITY_RATIO};
use crate::syntax::fault::{Fault, Parsed};

/// Threads draw on the budget by this much at a time.
const INSTALMENT: usize = 16 << 10;

/// Where text stands, which decides how it is decoded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Text,
    Attribute,
    /// In a CDATA section.
    Verbatim,
}

#[derive(Clone)]
pub struct Entities {
    /// `None` for an external entity.
    values: Arc<FxHashMap<String, Option<String>>>,
    /// What all threads have added to the document, and what this one has not yet put down.
    spent: Arc<AtomicUsize>,
    owed: usize,
    budget: usize,
}

impl Entities {
    pub fn new(document_size: usize) -> Entities {
        let budget = FREE_ENTITY_BYTES + MAX_ENTITY_RATIO * document_size;
        Entities { values: Arc::default(), spent: Arc::default(), owed: 0, budget }
    }

    /// Takes in the declarations of a DOCTYPE.
    pub fn declare(&mut self, mut doctype: &str) {
        while let Some((_, rest)) = doctype.split_once("<!") {
            doctype = rest;
            if let Some(comment) = rest.strip_prefix("--") {
                doctype = comment.split_once("-->").map_or("", |(_, after)| after);
            } else if let Some((name, rest)) = rest
                .strip_prefix("ENTITY")
                .and_then(|rest| rest.trim_start().split_once(char::is_whitespace))
            {
                let rest = rest.trim_start();
                let quote = rest.chars().next().filter(|quote| "\"'".contains(*quote));
                let quoted = quote.and_then(|quote| rest[1..].split_once(quote));
                doctype = quoted.map_or(rest, |(_, after)| after);
                let value = quoted.map(|(value, _)| value.to_owned());
                Arc::make_mut(&mut self.values).entry(name.to_owned()).or_insert(value);
            }
        }
    }

    #[inline]
    pub fn attribute<'t>(&mut self, written: &'t str, offset: usize) -> Parsed<Cow<'t, str>> {
        // No early exit, so that it compiles to vector instructions.
        if !written.bytes().fold(false, |found, byte| found | (byte < b' ') | (byte == b'&')) {
            return Ok(Cow::Borrowed(written));
        }
        let mut value = String::with_capacity(written.len() + 64);
        self.decode(written, Place::Attribute, offset, &mut value).map(|()| Cow::Owned(value))
    }

    /// Appends what the text means.
    pub fn decode(
        &mut self,
        text: &str,
        place: Place,
        offset: usize,
        out: &mut String,
    ) -> Parsed<()> {
        let mut expansion = Expansion { values: &self.values, place, out, added: 0, total: 0 };
        expansion.append(text, 0, self.budget).map_err(|message| Fault::at(offset, message))?;
        self.owed += expansion.total;
        if self.owed > INSTALMENT {
            let owed = std::mem::take(&mut self.owed);
            if self.spent.fetch_add(owed, Ordering::Relaxed) + owed > self.budget {
                return Err(Fault::at(offset, "the document passes the limit on entity expansion"));
            }
        }
        Ok(())
    }
}

struct Expansion<'a> {
    values: &'a FxHashMap<String, Option<String>>,
    place: Place,
    out: &'a mut String,
    /// The bytes of entities gone through, for the outermost reference and for the whole text.
    added: usize,
    total: usize,
}

impl Expansion<'_> {
    fn append(&mut self, mut text: &str, depth: usize, budget: usize) -> Result<(), String> {
        while let Some((before, rest)) =
            text.split_once('&').filter(|_| self.place != Place::Verbatim)
        {
            self.push(before);
            let reference =
                rest.split_once(';').filter(|(name, _)| !name.contains(char::is_whitespace));
            let (name, after) = reference.ok_or("`&` must be written as `&amp;`")?;
            text = after;
            if let Some(character) = character(name) {
                self.out.push(character);
                continue;
            }
            let fault = |what: &str| Err(format!("the entity `&{name};` {what}"));
            let value = match self.values.get(name) {
                None => return fault("is not declared"),
                Some(None) => return fault("is an external entity, and those are never read"),
                Some(Some(value)) if value.contains('<') => {
                    return fault("holds markup, which is not expanded");
                }
                Some(Some(value)) => value,
            };
            self.added = if depth == 0 { 0 } else { self.added } + value.len();
            self.total += value.len();
            if depth == MAX_ENTITY_DEPTH || self.added > MAX_ENTITY_BYTES || self.total > budget {
                return fault("passes the limit on entity expansion");
            }
            self.append(value, depth + 1, budget)?;
        }
        self.push(text);
        Ok(())
    }

    /// Any line end is a line feed, and in an attribute any white space is a space.
    fn push(&mut self, text: &str) {
        let text: Cow<'_, str> = match text.contains('\r') {
            true => text.replace("\r\n", "\n").replace('\r', "\n").into(),
            false => text.into(),
        };
        match self.place == Place::Attribute && text.bytes().any(|byte| byte < b' ') {
            true => self.out.push_str(&text.replace(['\n', '\t'], " ")),
            false => self.out.push_str(&text),
        }
    }
}

fn character(reference: &str) -> Option<char> {
    let code = match reference {
        "amp" => return Some('&'),
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ => reference.strip_prefix('#')?,
    };
    let code =
        code.strip_prefix('x').map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(code.ok()?)
}
