//! XML entities. Internal ones are expanded within limits; external ones are never read.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::syntax::fault::{Fault, Parsed};

/// The most bytes that one entity expands to, and how deep entities may refer to each other.
const MAX_EXPANSION: usize = 1 << 20;
const MAX_DEPTH: usize = 32;
/// All entities together may add this much to a document, plus `MAX_RATIO` times its size.
const FREE_BYTES: usize = 16 << 20;
const MAX_RATIO: usize = 20;

enum Entity {
    Declared(String),
    Expanded(String),
    External,
}

pub struct Entities {
    known: FxHashMap<String, Entity>,
    budget: usize,
}

impl Entities {
    pub fn new(document_size: usize) -> Entities {
        Entities { known: FxHashMap::default(), budget: FREE_BYTES + MAX_RATIO * document_size }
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
                let quoted = rest
                    .chars()
                    .next()
                    .filter(|quote| "\"'".contains(*quote))
                    .and_then(|quote| rest[1..].split_once(quote));
                doctype = quoted.map_or(rest, |(_, after)| after);
                self.known.entry(name.to_owned()).or_insert(
                    quoted
                        .map_or(Entity::External, |(value, _)| Entity::Declared(value.to_owned())),
                );
            }
        }
    }

    pub fn expand<'t>(&mut self, text: &'t str, offset: usize) -> Parsed<Cow<'t, str>> {
        if !text.contains('&') {
            return Ok(Cow::Borrowed(text));
        }
        self.expand_within(text, 0).map(Cow::Owned).map_err(|message| Fault::at(offset, message))
    }

    fn expand_within(&mut self, mut text: &str, depth: usize) -> Result<String, String> {
        let mut out = String::with_capacity(text.len());
        while let Some((before, rest)) = text.split_once('&') {
            let reference =
                rest.split_once(';').filter(|(name, _)| !name.contains(char::is_whitespace));
            let (name, after) = reference.ok_or("`&` must be written as `&amp;`")?;
            out += before;
            text = after;
            if let Some(character) = character(name) {
                out.push(character);
                continue;
            }
            if let Some(Entity::Declared(value)) =
                self.known.get(name).filter(|_| depth < MAX_DEPTH)
            {
                if value.contains('<') {
                    return Err(format!(
                        "the entity `&{name};` holds markup, which is not expanded"
                    ));
                }
                let expanded = self.expand_within(&value.clone(), depth + 1)?;
                self.known.insert(name.to_owned(), Entity::Expanded(expanded));
            }
            match self.known.get(name) {
                Some(Entity::Expanded(value))
                    if value.len() <= self.budget
                        && (depth == 0 || out.len() + value.len() <= MAX_EXPANSION) =>
                {
                    self.budget -= value.len();
                    out += value;
                }
                Some(Entity::External) => {
                    return Err(format!(
                        "`&{name};` is an external entity, and those are never read"
                    ));
                }
                Some(_) => {
                    return Err(format!(
                        "the entity `&{name};` passes the limit on entity expansion"
                    ));
                }
                None => return Err(format!("the entity `&{name};` is not declared")),
            }
        }
        Ok(out + text)
    }
}

fn character(reference: &str) -> Option<char> {
    match reference.strip_prefix('#') {
        Some(number) => char::from_u32(
            number
                .strip_prefix('x')
                .map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16))
                .ok()?,
        ),
        None => quick_xml::escape::resolve_xml_entity(reference)?.chars().next(),
    }
}
