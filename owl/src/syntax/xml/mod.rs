//! XML as a stream of elements, with namespaces, entities, `xml:base` and `xml:lang` resolved.

mod entities;
pub mod markup;

use std::rc::Rc;

use oxiri::IriRef;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event as Raw};
use rustc_hash::FxHashMap;

use super::fault::{Fault, Parsed, check_literal};
use crate::model::vocabulary::STANDARD_PREFIXES;
use entities::Entities;

/// A namespace and a local name, run together.
#[derive(Debug)]
pub struct QName {
    pub iri: String,
    split: usize,
}

impl QName {
    pub fn namespace(&self) -> &str {
        &self.iri[..self.split]
    }

    pub fn local(&self) -> &str {
        &self.iri[self.split..]
    }
}

#[derive(Debug)]
pub struct Element {
    pub name: QName,
    /// Without those of the `xml` and `xmlns` families.
    pub attributes: Vec<(QName, String)>,
    pub offset: usize,
}

impl Element {
    pub fn namespace(&self) -> &str {
        self.name.namespace()
    }

    pub fn local(&self) -> &str {
        self.name.local()
    }

    pub fn attribute(&self, namespace: &str, local: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(name, _)| name.local() == local && name.namespace() == namespace)
            .map(|(_, value)| value.as_str())
    }

    pub fn required(&self, local: &str) -> Parsed<&str> {
        self.attribute("", local).ok_or_else(|| {
            Fault::at(self.offset, format!("expected the attribute `{local}` on {}", self.local()))
        })
    }
}

struct Scope {
    declared: Vec<String>,
    base: Rc<str>,
    language: Rc<str>,
}

pub struct Xml<'a> {
    source: &'a str,
    reader: Reader<&'a [u8]>,
    entities: Entities,
    /// The namespaces of each prefix, the innermost last.
    bindings: FxHashMap<String, Vec<String>>,
    scope: Scope,
    outer: Vec<Scope>,
    /// The character data that the last `child` passed over.
    pub text: String,
}

impl<'a> Xml<'a> {
    pub fn new(source: &'a str, base: &str) -> Self {
        let mut reader = Reader::from_str(source);
        reader.config_mut().expand_empty_elements = true;
        let scope = Scope { declared: Vec::new(), base: base.into(), language: "".into() };
        Xml {
            source,
            reader,
            entities: Entities::new(source.len()),
            bindings: FxHashMap::default(),
            scope,
            outer: Vec::new(),
            text: String::new(),
        }
    }

    pub fn offset(&self) -> usize {
        self.reader.buffer_position() as usize
    }

    pub fn base(&self) -> &str {
        &self.scope.base
    }

    pub fn language(&self) -> Rc<str> {
        Rc::clone(&self.scope.language)
    }

    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        let standard = || {
            STANDARD_PREFIXES
                .iter()
                .find(|(own, _)| *own == prefix)
                .map(|(_, namespace)| *namespace)
        };
        self.bindings
            .get(prefix)
            .and_then(|bound| bound.last())
            .map(String::as_str)
            .or_else(standard)
    }

    pub fn namespaces(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings
            .iter()
            .filter_map(|(prefix, bound)| Some((prefix.as_str(), bound.last()?.as_str())))
    }

    pub fn root(&mut self) -> Parsed<Element> {
        self.child()?.ok_or_else(|| Fault::expected(self.source, self.offset(), "an XML element"))
    }

    /// Checks that nothing follows the root element.
    pub fn finish(&mut self) -> Parsed<()> {
        let end = self.offset();
        let trailing = self.child()?.is_some() || !self.text.trim().is_empty();
        if trailing {
            Err(Fault::at(end, "expected nothing after the root element"))
        } else {
            Ok(())
        }
    }

    /// Enters the next child of the open element, or closes that element and returns `None`.
    pub fn child(&mut self) -> Parsed<Option<Element>> {
        self.text.clear();
        loop {
            let offset = self.offset();
            match self.reader.read_event().map_err(|error| self.malformed(&error))? {
                Raw::Start(tag) => return self.open(&tag, offset).map(Some),
                Raw::End(_) => {
                    self.close();
                    return Ok(None);
                }
                Raw::Eof if self.outer.is_empty() => return Ok(None),
                Raw::Eof => return Err(Fault::expected(self.source, offset, "a closing tag")),
                Raw::Text(raw) => self.text += &self.entities.expand(utf8(&raw), offset)?,
                Raw::CData(raw) => self.text += utf8(&raw),
                Raw::DocType(raw) => self.entities.declare(utf8(&raw)),
                Raw::Empty(_) | Raw::Comment(_) | Raw::Decl(_) | Raw::PI(_) => {}
            }
            check_literal(self.text.len(), offset)?;
        }
    }

    /// Closes the open element, and returns its content as it is written.
    pub fn skip(&mut self) -> Parsed<&'a str> {
        let (start, depth) = (self.offset(), self.outer.len());
        while self.outer.len() >= depth.max(1) {
            self.child()?;
        }
        let content = self.source.get(start..self.offset()).unwrap_or_default();
        Ok(&content[..content.rfind("</").unwrap_or(0)])
    }

    /// Closes the open element, which must hold only text.
    pub fn content(&mut self) -> Parsed<&str> {
        match self.child()? {
            Some(child) => Err(Fault::at(
                child.offset,
                format!("expected text, found the element {}", child.local()),
            )),
            None => Ok(&self.text),
        }
    }

    fn malformed(&self, error: &dyn std::fmt::Display) -> Box<Fault> {
        Fault::at(self.reader.error_position() as usize, format!("malformed XML: {error}"))
    }

    fn open(&mut self, tag: &BytesStart<'_>, offset: usize) -> Parsed<Element> {
        let inner = Scope {
            declared: Vec::new(),
            base: Rc::clone(&self.scope.base),
            language: self.language(),
        };
        self.outer.push(std::mem::replace(&mut self.scope, inner));
        let mut written: Vec<(&str, String)> = Vec::new();
        for attribute in tag.attributes().with_checks(tag.len() < 4096) {
            let attribute =
                attribute.map_err(|error| Fault::at(offset, format!("malformed XML: {error}")))?;
            check_literal(attribute.value.len(), offset)?;
            let (key, value) = (
                utf8(attribute.key.0),
                self.entities.expand(utf8(&attribute.value), offset)?.into_owned(),
            );
            match key {
                "xml:base" => self.scope.base = resolve(self.base(), &value).into(),
                "xml:lang" => self.scope.language = value.trim().into(),
                _ if key == "xmlns" || key.starts_with("xmlns:") => {
                    let prefix = key.get("xmlns:".len()..).unwrap_or_default();
                    self.bindings.entry(prefix.to_owned()).or_default().push(value);
                    self.scope.declared.push(prefix.to_owned());
                }
                _ if key.starts_with("xml:") => {}
                _ => written.push((key, value)),
            }
        }
        let attributes = written
            .into_iter()
            .map(|(key, value)| Ok((self.qualify(key, false, offset)?, value)))
            .collect::<Parsed<_>>()?;
        Ok(Element { name: self.qualify(utf8(tag.name().0), true, offset)?, attributes, offset })
    }

    fn close(&mut self) {
        if let Some(outer) = self.outer.pop() {
            for prefix in std::mem::replace(&mut self.scope, outer).declared {
                self.bindings.get_mut(&prefix).and_then(Vec::pop);
            }
        }
    }

    pub fn qualify(&self, name: &str, takes_default: bool, offset: usize) -> Parsed<QName> {
        let (namespace, local) = match name.split_once(':') {
            Some((prefix, local)) => (
                self.namespace(prefix).ok_or_else(|| {
                    Fault::at(offset, format!("the prefix `{prefix}:` is not declared"))
                })?,
                local,
            ),
            None => (self.namespace("").filter(|_| takes_default).unwrap_or_default(), name),
        };
        Ok(QName { iri: [namespace, local].concat(), split: namespace.len() })
    }
}

/// The parser splits a `str` only at ASCII.
fn utf8(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap_or_default()
}

pub fn is_absolute(iri: &str) -> bool {
    let scheme = iri
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
        .count();
    scheme > 0 && iri.as_bytes().get(scheme) == Some(&b':')
}

/// Resolves a reference without checking it: an odd character in an IRI changes no logic.
pub fn resolve(base: &str, reference: &str) -> String {
    if is_absolute(reference) || base.is_empty() {
        return reference.to_owned();
    }
    IriRef::parse_unchecked(base).resolve_unchecked(reference).into_inner()
}
