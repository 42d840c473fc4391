//! Turtle and N-Triples.

use std::fmt::Arguments;

use super::description::{Description, Node, Predicate, Properties};
use super::limits;
use crate::error::Result;
use crate::model::vocabulary::XSD;
use crate::model::{Name, Term, Terms, View, deeper};
use crate::syntax::limits::Limits;
use crate::syntax::manuscript::{Losses, Manuscript, push_escaped};
use crate::syntax::rdf::vocabulary::Word;
use crate::syntax::spelling::{Spelling, declarable, is_outside_iri};
use crate::workers::Emit;

pub const LIMITS: Limits = Limits {
    is_outside_iri: |c, _| is_outside_iri(c),
    is_outside_text: |_| false,
    resolves_iris: true,
    takes_any_language: false,
    is_annotation_property: limits::is_annotation_property,
    statement: limits::statement,
};

struct Writer<'a> {
    terms: &'a Terms,
    spelling: Spelling<'a>,
    words: Vec<String>,
}

pub fn write(manuscript: &Manuscript<'_>, emit: Emit<'_>, losses: &mut Losses) -> Result<()> {
    let prefixes = declarable(&manuscript.header().prefixes);
    emit(
        prefixes
            .iter()
            .map(|(name, namespace)| format!("@prefix {name}: <{namespace}> .\n"))
            .collect(),
    )?;
    let writer = Writer::new(manuscript, &prefixes);
    super::write(manuscript, emit, losses, |(subject, properties), _, out| {
        out.push('\n');
        match subject {
            Some(subject) => writer.node(subject, out),
            None => out.push_str("[]"),
        }
        writer.properties(properties, " ;\n   ", out);
        out.push_str(" .\n");
    })
}

/// One triple a line, with a label for each blank node.
pub fn write_flat(manuscript: &Manuscript<'_>, emit: Emit<'_>, losses: &mut Losses) -> Result<()> {
    let writer = Writer::new(manuscript, &[]);
    super::write(manuscript, emit, losses, |description, stem, out| {
        Flat { writer: &writer, stem, labels: 0, out }.description(description)
    })
}

impl<'a> Writer<'a> {
    fn new(manuscript: &'a Manuscript<'a>, prefixes: &[(&'a str, &'a str)]) -> Self {
        let spelling = Spelling::new(manuscript, prefixes);
        let words = Word::all().map(|word| spelling.iri(word.iri())).collect();
        Writer { terms: manuscript.terms, spelling, words }
    }

    fn literal(&self, literal: Term, out: &mut String) {
        let View::Literal(text, datatype) = self.terms.get(literal) else { return };
        out.push('"');
        push_escaped(out, text, |byte| match byte {
            b'"' => Some("\\\""),
            b'\\' => Some("\\\\"),
            b'\n' => Some("\\n"),
            b'\r' => Some("\\r"),
            0 => Some("\\u0000"),
            _ => None,
        });
        out.push('"');
        match self.terms.get(datatype) {
            _ if datatype == Term::STRING => {}
            View::Name(Name::Language, tag) => out.extend(["@", tag]),
            _ => out.extend(["^^", self.spelling.name(datatype)]),
        }
    }

    fn node(&self, node: &Node<'_>, out: &mut String) {
        match node {
            Node::Name(name) => out.push_str(self.spelling.name(*name)),
            Node::Word(word) => out.push_str(&self.words[*word as usize]),
            Node::Iri(iri) => out.extend(["<", iri, ">"]),
            Node::Labelled(label) => out.extend(["_:", label]),
            Node::Literal(literal) => self.literal(*literal, out),
            Node::Typed(text, datatype) => {
                out.extend(["\"", text, "\"^^", &self.spelling.iri(&[XSD, datatype].concat())])
            }
            Node::Nested(properties) => {
                out.push('[');
                deeper(|| self.properties(properties, " ;", out));
                out.push_str(" ]");
            }
            Node::List(members) => {
                out.push_str("( ");
                for member in members {
                    self.node(member, out);
                    out.push(' ');
                }
                out.push(')');
            }
        }
    }

    fn properties(&self, properties: &Properties<'_>, separator: &str, out: &mut String) {
        for (nth, (predicate, object)) in properties.iter().enumerate() {
            out.extend([if nth == 0 { "" } else { separator }, " "]);
            match predicate {
                Predicate::Word(Word::Type) => out.push('a'),
                other => self.node(&(*other).into(), out),
            }
            out.push(' ');
            self.node(object, out);
        }
    }
}

struct Flat<'a> {
    writer: &'a Writer<'a>,
    stem: Arguments<'a>,
    labels: usize,
    out: &'a mut String,
}

impl Flat<'_> {
    fn label(&mut self) -> Node<'static> {
        self.labels += 1;
        Node::Labelled(format!("{}x{}", self.stem, self.labels))
    }

    fn description(&mut self, (subject, properties): &Description<'_>) {
        let subject = subject.clone().unwrap_or_else(|| self.label());
        self.describe(&subject, properties);
    }

    fn describe(&mut self, subject: &Node<'_>, properties: &Properties<'_>) {
        for (predicate, object) in properties {
            self.triple(subject, *predicate, object);
        }
    }

    fn triple(&mut self, subject: &Node<'_>, predicate: Predicate, object: &Node<'_>) {
        let label = deeper(|| self.flattened(object));
        for node in [subject, &predicate.into(), label.as_ref().unwrap_or(object)] {
            self.writer.node(node, self.out);
            self.out.push(' ');
        }
        self.out.push_str(".\n");
    }

    /// Writes a node that has parts, and returns what stands for it.
    fn flattened(&mut self, node: &Node<'_>) -> Option<Node<'static>> {
        match node {
            Node::Nested(properties) => {
                let label = self.label();
                self.describe(&label, properties);
                Some(label)
            }
            Node::List(members) => {
                Some(members.iter().rfold(Node::Word(Word::Nil), |rest, member| {
                    let cell = self.label();
                    self.triple(&cell, Word::First.into(), member);
                    self.triple(&cell, Word::Rest.into(), &rest);
                    cell
                }))
            }
            _ => None,
        }
    }
}
