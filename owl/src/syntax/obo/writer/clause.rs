//! A clause on its way out, and how it is spelled.

use std::borrow::Cow;
use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::syntax::manuscript::push_escaped;
use crate::syntax::obo::tags::{self, Shape};

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clause<'a> {
    pub tag: &'a str,
    pub values: SmallVec<[&'a str; 3]>,
    /// Each with its description. Those of an `xref` clause describe its value.
    pub xrefs: Vec<(&'a str, Option<&'a str>)>,
    pub qualifiers: Vec<(&'a str, &'a str)>,
    /// The labels of its identifiers.
    pub comment: SmallVec<[&'a str; 2]>,
}

/// Where text stands, which decides what is escaped in it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Plain,
    Comment,
    Quotes,
    Xref,
    XrefList,
}

#[inline]
fn push(out: &mut String, text: &str, place: Place) {
    let (is_xref, is_open) =
        (matches!(place, Place::Xref | Place::XrefList), place != Place::Quotes);
    push_escaped(out, text, |byte| match byte {
        b'\n' => Some("\\n"),
        b'\\' => Some("\\\\"),
        b'"' if place != Place::Comment => Some("\\\""),
        b'!' if is_open => Some("\\!"),
        b'{' if is_open => Some("\\{"),
        b'}' if is_open && !is_xref => Some("\\}"),
        b',' if is_xref => Some("\\,"),
        b':' if is_xref => Some("\\:"),
        b'[' if place == Place::XrefList => Some("\\["),
        b']' if is_xref => Some("\\]"),
        _ => None,
    });
}

fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    push(out, text, Place::Quotes);
    out.push('"');
}

fn push_xref(out: &mut String, (id, description): (&str, Option<&str>), place: Place) {
    match id.split_once(':').filter(|(prefix, _)| !prefix.is_empty()) {
        Some((prefix, local)) => {
            push(out, prefix, place);
            out.push(':');
            push(out, local, place);
        }
        None => push(out, id, place),
    }
    if let Some(description) = description {
        out.push(' ');
        push_quoted(out, description);
    }
}

/// Without regard to case, and then with it.
pub fn alphabetical(one: &str, other: &str) -> Ordering {
    let caseless = match one.is_ascii() && other.is_ascii() {
        true => one
            .bytes()
            .map(|byte| byte.to_ascii_lowercase())
            .cmp(other.bytes().map(|byte| byte.to_ascii_lowercase())),
        false => one.to_lowercase().cmp(&other.to_lowercase()),
    };
    caseless.then_with(|| one.cmp(other))
}

impl<'a> Clause<'a> {
    pub fn new(tag: &'a str, values: &[&'a str]) -> Self {
        Clause { tag, values: values.into(), ..Clause::default() }
    }

    /// Among the clauses with one tag. A genus comes before the differentiae.
    fn compare(&self, other: &Self) -> Ordering {
        let width = |clause: &Clause<'_>| {
            if clause.tag == "intersection_of" { clause.values.len() } else { 0 }
        };
        let value = |at: usize| {
            let [one, other] =
                [self, other].map(|clause| clause.values.get(at).copied().unwrap_or_default());
            alphabetical(one, other)
        };
        width(self).cmp(&width(other)).then_with(|| value(0)).then_with(|| value(1))
    }

    fn write(&self, out: &mut String) {
        out.extend([self.tag, ":"]);
        let shape = tags::shape(self.tag);
        let quoted = match self.tag {
            "subsetdef" | "synonymtypedef" => Some(1),
            "property_value" => Some(1).filter(|_| self.values.len() == 3),
            _ => Some(0).filter(|_| shape == Shape::Quoted),
        };
        for (at, value) in self.values.iter().enumerate() {
            out.push(' ');
            match shape {
                _ if quoted == Some(at) => push_quoted(out, value),
                Shape::Xref => push_xref(
                    out,
                    (value, self.xrefs.first().and_then(|entry| entry.1)),
                    Place::Xref,
                ),
                _ => push(
                    out,
                    value,
                    if self.tag == "comment" { Place::Comment } else { Place::Plain },
                ),
            }
        }
        if shape == Shape::Quoted {
            out.push_str(" [");
            for (nth, xref) in self.xrefs.iter().enumerate() {
                out.push_str(if nth == 0 { "" } else { ", " });
                push_xref(out, *xref, Place::XrefList);
            }
            out.push(']');
        }
        out.push_str(if self.tag == "idspace" { " " } else { "" });
        for (nth, (name, value)) in self.qualifiers.iter().enumerate() {
            out.extend([if nth == 0 { " {" } else { ", " }, name, "="]);
            push_quoted(out, value);
        }
        out.push_str(if self.qualifiers.is_empty() { "" } else { "}" });
        push_comment(out, &self.comment);
        out.push('\n');
    }
}

fn push_comment(out: &mut String, labels: &[&str]) {
    for (nth, label) in
        labels.iter().map(|label| label.trim()).filter(|text| !text.is_empty()).enumerate()
    {
        let label: Cow<'_, str> = if label.contains(['\n', '\r']) {
            label.replace(['\n', '\r'], " ").into()
        } else {
            label.into()
        };
        out.extend([if nth == 0 { " ! " } else { " " }, &label]);
    }
}

/// Writes clauses in the order of these tags, and then an empty line.
pub fn write_all(mut clauses: Vec<Clause<'_>>, order: &[&str], out: &mut String) {
    for clause in &mut clauses {
        clause.xrefs.sort_by(|one, other| alphabetical(one.0, other.0));
    }
    let place = |clause: &Clause<'_>| order.iter().position(|tag| *tag == clause.tag);
    let mut placed: Vec<(Option<usize>, &Clause<'_>)> =
        clauses.iter().map(|clause| (place(clause), clause)).collect();
    placed.sort_by(|one, other| one.0.cmp(&other.0).then_with(|| one.1.compare(other.1)));
    placed.dedup();
    placed.into_iter().for_each(|(_, clause)| clause.write(out));
    out.push('\n');
}
