//! Turtle and N-Triples.

use rayon::prelude::*;

use super::{Description, Node, Properties};
use crate::model::vocabulary::STANDARD_PREFIXES;
use crate::model::{Name, Prefixes, Term, Terms, View, deeper};
use crate::syntax::rdf::Word;

struct Writer<'a> {
    terms: &'a Terms,
    prefixes: Vec<(&'a str, &'a str)>,
}

fn is_plain(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
        && !name.starts_with('-')
}

pub fn serialize(terms: &Terms, prefixes: &Prefixes, descriptions: &[Description<'_>]) -> String {
    let standard = STANDARD_PREFIXES
        .into_iter()
        .filter(|(name, _)| !prefixes.iter().any(|(own, _)| own == *name));
    let usable = |(name, _): &(&str, &str)| {
        is_plain(name) && !name.starts_with(|c: char| !c.is_ascii_alphabetic())
    };
    let writer =
        Writer { terms, prefixes: prefixes.iter().chain(standard).filter(usable).collect() };
    let head: String = writer
        .prefixes
        .iter()
        .map(|(name, namespace)| format!("@prefix {name}: {} .\n", full(namespace)))
        .collect();
    let describe = |(subject, properties): &Description<'_>| {
        format!(
            "\n{} {} .\n",
            subject.as_ref().map_or("[]".to_owned(), |subject| writer.node(subject)),
            writer.properties(properties, " ;\n    ")
        )
    };
    head + &descriptions.par_iter().map(describe).collect::<String>()
}

/// One triple a line, with a label for each blank node.
pub fn serialize_flat(terms: &Terms, descriptions: &[Description<'_>]) -> String {
    let writer = Writer { terms, prefixes: Vec::new() };
    let describe = |(number, (subject, properties)): (usize, &Description<'_>)| {
        let mut flat = Flat { writer: &writer, number, labels: 0, text: String::new() };
        let subject = subject.as_ref().map_or_else(|| flat.label(), |subject| writer.node(subject));
        flat.describe(&subject, properties);
        flat.text
    };
    descriptions.par_iter().enumerate().map(describe).collect()
}

fn full(iri: &str) -> String {
    let escaped = |c: char| {
        if c <= ' ' || "<>\"{}|^`\\".contains(c) {
            format!("\\u{:04X}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    format!("<{}>", iri.chars().map(escaped).collect::<String>())
}

impl Writer<'_> {
    fn iri(&self, iri: &str) -> String {
        let shortened = |(name, namespace): &(&str, &str)| {
            iri.strip_prefix(namespace)
                .filter(|local| is_plain(local))
                .map(|local| format!("{name}:{local}"))
        };
        self.prefixes.iter().find_map(shortened).unwrap_or_else(|| full(iri))
    }

    fn literal(&self, literal: Term) -> String {
        let quoted = oxrdf::LiteralRef::new_simple_literal(self.terms.text(literal));
        match self.terms.get(literal) {
            View::Literal(_, tag) if self.terms.name(tag) == Some(Name::Language) => {
                format!("{quoted}@{}", self.terms.text(tag))
            }
            View::Literal(_, datatype) if datatype != Term::STRING => {
                format!("{quoted}^^{}", self.iri(self.terms.text(datatype)))
            }
            _ => quoted.to_string(),
        }
    }

    fn node(&self, node: &Node<'_>) -> String {
        deeper(|| match node {
            Node::Iri(iri) => self.iri(iri),
            Node::Labelled(label) => format!("_:{label}"),
            Node::Literal(literal) => self.literal(*literal),
            Node::Nested(properties) => format!("[ {} ]", self.properties(properties, " ; ")),
            Node::List(members) => format!(
                "( {})",
                members.iter().map(|member| self.node(member) + " ").collect::<String>()
            ),
        })
    }

    fn properties(&self, properties: &Properties<'_>, separator: &str) -> String {
        let predicate =
            |iri: &str| if iri == Word::Type.iri() { "a".to_owned() } else { self.iri(iri) };
        properties
            .iter()
            .map(|(iri, object)| format!("{} {}", predicate(iri), self.node(object)))
            .collect::<Vec<String>>()
            .join(separator)
    }
}

struct Flat<'a> {
    writer: &'a Writer<'a>,
    number: usize,
    labels: usize,
    text: String,
}

impl Flat<'_> {
    fn label(&mut self) -> String {
        self.labels += 1;
        format!("_:b{}x{}", self.number, self.labels)
    }

    fn triple(&mut self, subject: &str, predicate: &str, object: &str) {
        self.text.extend([subject, " ", &full(predicate), " ", object, " .\n"]);
    }

    fn describe(&mut self, subject: &str, properties: &Properties<'_>) {
        for (predicate, object) in properties {
            let object = deeper(|| self.node(object));
            self.triple(subject, predicate, &object);
        }
    }

    fn node(&mut self, node: &Node<'_>) -> String {
        match node {
            Node::Nested(properties) => {
                let label = self.label();
                self.describe(&label, properties);
                label
            }
            Node::List(members) => members.iter().rfold(full(Word::Nil.iri()), |rest, member| {
                let (cell, first) = (self.label(), self.node(member));
                self.triple(&cell, Word::First.iri(), &first);
                self.triple(&cell, Word::Rest.iri(), &rest);
                cell
            }),
            other => self.writer.node(other),
        }
    }
}
