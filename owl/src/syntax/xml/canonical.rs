//! The content of an element as an XML literal (Exclusive XML Canonicalization 1.0, with comments).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::entities::Entities;
use super::{Element, Xml};
use crate::syntax::fault::{Parsed, check_literal};

/// The namespaces that the output has declared for each prefix, the innermost last.
type Declared<'a> = FxHashMap<&'a str, Vec<String>>;

fn push_escaped(out: &mut String, text: &str, is_attribute: bool) {
    for c in text.chars() {
        match (c, is_attribute) {
            ('&', _) => *out += "&amp;",
            ('<', _) => *out += "&lt;",
            ('\r', _) => *out += "&#xD;",
            ('>', false) => *out += "&gt;",
            ('"', true) => *out += "&quot;",
            ('\t', true) => *out += "&#x9;",
            ('\n', true) => *out += "&#xA;",
            _ => out.push(c),
        }
    }
}

fn push_attribute(out: &mut String, name: &str, value: &str) {
    out.extend([" ", name, "=\""]);
    push_escaped(out, value, true);
    out.push('"');
}

impl<'a> Xml<'a> {
    /// Closes the open element, and returns its content with the namespaces that it uses.
    pub fn literal(&mut self) -> Parsed<String> {
        let (mut out, mut declared) = (String::new(), Declared::default());
        let mut open: Vec<(&str, Vec<&str>)> = Vec::new();
        loop {
            let mut written = 0;
            self.pass_text(|aside, text| {
                push_escaped(&mut out, &text[std::mem::replace(&mut written, text.len())..], false);
                out += aside;
            })?;
            push_escaped(&mut out, &self.text()[written..], false);
            check_literal(out.len(), self.offset())?;
            if let Some(element) = self.tag()? {
                open.push((element.name, self.start_tag(&element, &mut declared, &mut out)?));
                continue;
            }
            let Some((name, prefixes)) = open.pop() else { return Ok(out) };
            out.extend(["</", name, ">"]);
            for prefix in prefixes {
                declared.entry(prefix).or_default().pop();
            }
        }
    }

    /// Returns the prefixes that the tag declares.
    fn start_tag(
        &self,
        element: &Element<'a>,
        declared: &mut Declared<'a>,
        out: &mut String,
    ) -> Parsed<Vec<&'a str>> {
        let prefix = |name: &'a str| name.split_once(':').map(|(prefix, _)| prefix);
        let other = self.qualify(element.name, true, element.offset)?.0;
        let mut used = BTreeMap::from([(prefix(element.name).unwrap_or_default(), other)]);
        let mut attributes = BTreeMap::new();
        let mut entities: Entities = self.entities.clone();
        for (name, written) in &self.tokens.attributes {
            if *name != "xmlns" && prefix(name) != Some("xmlns") {
                let key = self.qualify(name, false, element.offset)?;
                used.extend(prefix(name).filter(|text| *text != "xml").map(|text| (text, key.0)));
                attributes.insert(key, (*name, entities.attribute(written, element.offset)?));
            }
        }
        used.retain(|prefix, namespace| {
            declared.get(prefix).and_then(|texts| texts.last()).map_or("", String::as_str)
                != *namespace
        });
        out.extend(["<", element.name]);
        for (prefix, namespace) in &used {
            declared.entry(prefix).or_default().push((*namespace).to_owned());
            push_attribute(out, format!("xmlns:{prefix}").trim_end_matches(':'), namespace);
        }
        for (name, value) in attributes.into_values() {
            push_attribute(out, name, &value);
        }
        out.push('>');
        Ok(used.into_keys().collect())
    }
}
