//! XML as a stream of elements, with entities, namespaces, `xml:base` and `xml:lang` resolved.

mod canonical;
mod entities;
pub mod markup;
mod tokens;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use tokens::guess_top_level;

use super::fault::{Fault, Parsed, check_literal};
use super::iri::resolve;
use crate::model::vocabulary::standard_namespace;
use entities::{Entities, Place};
use tokens::{Token, Tokens};

#[derive(Debug)]
pub struct Element<'a> {
    /// As it is written, with its prefix.
    pub name: &'a str,
    /// Without those of the `xml` and `xmlns` families.
    pub attributes: SmallVec<[(&'a str, Cow<'a, str>); 2]>,
    pub offset: usize,
}

impl<'a> Element<'a> {
    pub fn local(&self) -> &'a str {
        self.name.split_once(':').map_or(self.name, |(_, local)| local)
    }

    /// The value of an attribute without a prefix.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(text, _)| *text == name).map(|(_, value)| &**value)
    }

    pub fn required(&self, name: &str) -> Parsed<&str> {
        self.attribute(name).ok_or_else(|| {
            Fault::at(self.offset, format!("expected the attribute `{name}` on {}", self.local()))
        })
    }
}

/// What an element has changed for its content, and what held before.
#[derive(Clone)]
enum Undo<'a> {
    Binding(&'a str),
    Base(String),
    Language(Cow<'a, str>),
}

#[derive(Clone)]
pub struct Xml<'a> {
    tokens: Tokens<'a>,
    entities: Entities,
    /// The namespaces of each prefix, the innermost last.
    bindings: FxHashMap<&'a str, Vec<Cow<'a, str>>>,
    base: String,
    language: Cow<'a, str>,
    /// The name of each open element, and the length of `undo` before it.
    open: Vec<(&'a str, usize)>,
    undo: Vec<Undo<'a>>,
    /// Whether the open element was written `<empty/>`.
    is_empty: bool,
    /// Changes whenever a name may have come to mean something else.
    pub epoch: usize,
    /// The character data that the last `child` passed over, unless it had to be put together.
    plain: &'a str,
    joined: String,
}

impl<'a> Xml<'a> {
    pub fn new(source: &'a str, base: &str) -> Self {
        Xml {
            tokens: Tokens::new(source, 0),
            entities: Entities::new(source.len()),
            bindings: FxHashMap::default(),
            base: base.to_owned(),
            language: "".into(),
            open: Vec::new(),
            undo: Vec::new(),
            is_empty: false,
            epoch: 1,
            plain: "",
            joined: String::new(),
        }
    }

    /// The same scope, at another place in the text.
    pub fn at(&self, offset: usize) -> Xml<'a> {
        Xml { tokens: Tokens::new(self.tokens.text, offset), ..self.clone() }
    }

    pub fn offset(&self) -> usize {
        self.tokens.at
    }

    pub fn base(&self) -> &str {
        &self.base
    }

    pub fn language(&self) -> &Cow<'a, str> {
        &self.language
    }

    /// The character data that the last `child` passed over.
    pub fn text(&self) -> &str {
        if self.joined.is_empty() { self.plain } else { &self.joined }
    }

    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        let bound = self.bindings.get(prefix).and_then(|bound| bound.last());
        bound.map(|namespace| &**namespace).or_else(|| standard_namespace(prefix))
    }

    pub fn namespaces(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings.iter().filter_map(|(prefix, bound)| Some((*prefix, &**bound.last()?)))
    }

    /// The namespace and the local part of a name. Only an element's takes the default namespace.
    pub fn qualify<'n>(
        &self,
        name: &'n str,
        takes_default: bool,
        offset: usize,
    ) -> Parsed<(&str, &'n str)> {
        match name.split_once(':') {
            Some((prefix, local)) => match self.namespace(prefix) {
                Some(namespace) => Ok((namespace, local)),
                None => Err(Fault::undeclared(prefix, offset)),
            },
            None => Ok((self.namespace("").filter(|_| takes_default).unwrap_or_default(), name)),
        }
    }

    pub fn root(&mut self) -> Parsed<Element<'a>> {
        let root = self.child()?;
        root.ok_or_else(|| Fault::expected(self.tokens.text, self.offset(), "an XML element"))
    }

    /// Closes the root element, and checks that nothing follows it.
    pub fn finish(&mut self) -> Parsed<()> {
        while !self.open.is_empty() {
            self.child()?;
        }
        let end = self.offset();
        if self.child()?.is_some() || !self.text().trim().is_empty() {
            return Err(Fault::at(end, "expected nothing after the root element"));
        }
        Ok(())
    }

    /// Enters the next child of the open element, or closes that element and returns `None`.
    #[inline]
    pub fn child(&mut self) -> Parsed<Option<Element<'a>>> {
        self.pass_text(|_, _| {})?;
        self.tag()
    }

    /// Enters the next child of the open element if it starts before `end`. Otherwise stops at its
    /// start tag, or at the end tag of the open element.
    pub fn child_before(&mut self, end: usize) -> Parsed<Option<Element<'a>>> {
        self.pass_text(|_, _| {})?;
        let is_last = self.is_empty || self.tokens.text[self.offset()..].starts_with("</");
        if is_last || self.offset() >= end { Ok(None) } else { self.tag() }
    }

    /// Reads up to the next tag. `aside` is given each comment or instruction, and the text so far.
    #[inline]
    fn pass_text(&mut self, mut aside: impl FnMut(&str, &str)) -> Parsed<()> {
        self.plain = "";
        self.joined.clear();
        while !self.is_empty {
            let offset = self.offset();
            let characters = self.tokens.characters();
            self.add_text(characters.text, (!characters.is_plain).then_some(Place::Text), offset)?;
            if !matches!(self.tokens.text.as_bytes().get(self.offset() + 1), Some(b'!' | b'?')) {
                break;
            }
            match self.tokens.markup("")? {
                Token::CData(text) => self.add_text(text, Some(Place::Verbatim), offset)?,
                Token::Doctype(text) => self.entities.declare(text),
                Token::Aside(markup) => aside(markup, self.text()),
                Token::Start { .. } | Token::End(_) | Token::Eof => {}
            }
        }
        Ok(())
    }

    /// Text with a `place` has to be decoded.
    #[inline]
    fn add_text(&mut self, text: &'a str, place: Option<Place>, offset: usize) -> Parsed<()> {
        if place.is_none() && self.text().is_empty() {
            self.plain = text;
        } else {
            self.joined += std::mem::take(&mut self.plain);
            match place {
                Some(place) => self.entities.decode(text, place, offset, &mut self.joined)?,
                None => self.joined += text,
            }
        }
        check_literal(self.text().len(), offset)
    }

    #[inline]
    fn tag(&mut self) -> Parsed<Option<Element<'a>>> {
        let (offset, open) = (self.offset(), self.open.last().map_or("", |(name, _)| name));
        let token = match std::mem::take(&mut self.is_empty) {
            true => Token::End(open),
            false => self.tokens.markup(open)?,
        };
        match token {
            Token::Start { name, is_empty } => {
                self.is_empty = is_empty;
                self.enter(name, offset).map(Some)
            }
            Token::End(name) if !name.is_empty() && name == open => {
                self.leave();
                Ok(None)
            }
            Token::Eof if open.is_empty() => Ok(None),
            _ => Err(self.unclosed(open, offset)),
        }
    }

    #[cold]
    fn unclosed(&self, open: &str, offset: usize) -> Box<Fault> {
        let wanted = if open.is_empty() { "an element".into() } else { format!("`</{open}>`") };
        Fault::expected(self.tokens.text, offset, &wanted)
    }

    /// Whether the open element starts with more than white space, before any tag.
    pub fn is_before_text(&self) -> bool {
        let rest = self.tokens.text[self.offset()..].trim_ascii_start();
        !self.is_empty && (!rest.starts_with('<') || rest.starts_with("<![CDATA["))
    }

    /// Closes the open element, whatever it holds.
    pub fn skip(&mut self) -> Parsed<()> {
        let depth = self.open.len().max(1);
        while self.open.len() >= depth {
            self.child()?;
        }
        Ok(())
    }

    /// Closes the open element, which must hold only text.
    pub fn content(&mut self) -> Parsed<&str> {
        match self.child()? {
            Some(child) => Err(Fault::at(
                child.offset,
                format!("expected text, found the element {}", child.local()),
            )),
            None => Ok(self.text()),
        }
    }

    #[inline]
    fn enter(&mut self, name: &'a str, offset: usize) -> Parsed<Element<'a>> {
        self.open.push((name, self.undo.len()));
        if self.tokens.attributes.len() > 1 {
            self.check_distinct(offset)?;
        }
        let mut element = Element { name, attributes: SmallVec::new(), offset };
        for at in 0..self.tokens.attributes.len() {
            let (key, written) = self.tokens.attributes[at];
            let value = self.entities.attribute(written, offset)?;
            check_literal(value.len(), offset)?;
            match key.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("xml")) {
                true => self.change_scope(key, value),
                false => element.attributes.push((key, value)),
            }
        }
        Ok(element)
    }

    fn check_distinct(&self, offset: usize) -> Parsed<()> {
        let repeated = match &self.tokens.attributes[..] {
            [(first, _), (second, _)] => (first == second).then_some(first),
            all => {
                let mut seen = FxHashSet::default();
                all.iter().map(|(key, _)| key).find(|key| !seen.insert(**key))
            }
        };
        repeated.map_or(Ok(()), |key| {
            Err(Fault::at(offset, format!("malformed XML: the attribute `{key}` is given twice")))
        })
    }

    fn change_scope(&mut self, key: &'a str, value: Cow<'a, str>) {
        let undo = match key.split_once(':').unwrap_or((key, "")) {
            ("xml", "lang") => {
                let tag =
                    if value.trim() == value { value } else { value.trim().to_owned().into() };
                Undo::Language(std::mem::replace(&mut self.language, tag))
            }
            ("xml", "base") => {
                let base = resolve(&self.base, &value).into_owned();
                Undo::Base(std::mem::replace(&mut self.base, base))
            }
            ("xmlns", prefix) => {
                self.bindings.entry(prefix).or_default().push(value);
                Undo::Binding(prefix)
            }
            _ => return,
        };
        self.epoch += usize::from(!matches!(undo, Undo::Language(_)));
        self.undo.push(undo);
    }

    #[inline]
    fn leave(&mut self) {
        let length = self.open.pop().map_or(0, |(_, length)| length);
        while self.undo.len() > length
            && let Some(undo) = self.undo.pop()
        {
            self.epoch += usize::from(!matches!(undo, Undo::Language(_)));
            match undo {
                Undo::Binding(prefix) => drop(self.bindings.get_mut(prefix).and_then(Vec::pop)),
                Undo::Base(base) => self.base = base,
                Undo::Language(language) => self.language = language,
            }
        }
    }
}
