//! RDF/XML.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::{Description, Node, Properties};
use crate::error::{Error, Result};
use crate::model::vocabulary::{OWL, RDF, RDFS, SWRL};
use crate::model::{Name, Prefixes, Term, Terms, View, deeper};
use crate::syntax::rdf::Word;
use crate::syntax::xml::markup::{checked, escape, indent};

struct Writer<'a> {
    terms: &'a Terms,
    /// The prefix of each namespace.
    prefixes: BTreeMap<&'a str, String>,
}

/// Splits an IRI before the longest XML name that ends it.
fn split(iri: &str) -> Option<(&str, &str)> {
    let stem = iri.trim_end_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c)).len();
    Some(iri.split_at(stem + iri[stem..].find(|c: char| c.is_alphabetic() || c == '_')?))
        .filter(|(namespace, _)| !namespace.is_empty())
}

fn collect_predicates<'a>(node: &Node<'a>, found: &mut BTreeSet<&'a str>) {
    match node {
        Node::Nested(properties) => {
            properties.iter().for_each(|(predicate, object)| collect_from(predicate, object, found))
        }
        Node::List(members) => members.iter().for_each(|member| collect_predicates(member, found)),
        _ => {}
    }
}

fn collect_from<'a>(predicate: &'a str, object: &Node<'a>, found: &mut BTreeSet<&'a str>) {
    found.insert(predicate);
    deeper(|| collect_predicates(object, found));
}

pub fn serialize(
    terms: &Terms,
    declared: &Prefixes,
    descriptions: &[Description<'_>],
) -> Result<String> {
    let mut predicates = BTreeSet::new();
    descriptions
        .iter()
        .flat_map(|(_, properties)| properties)
        .for_each(|(predicate, object)| collect_from(predicate, object, &mut predicates));
    let mut prefixes: BTreeMap<&str, String> =
        [(RDF, "rdf"), (RDFS, "rdfs"), (OWL, "owl"), (SWRL, "swrl")]
            .map(|(iri, name)| (iri, name.to_owned()))
            .into();
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && !name.starts_with("xml")
            && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    for (name, namespace) in
        declared.iter().filter(|(name, namespace)| is_name(name) && !namespace.is_empty())
    {
        if !prefixes.values().any(|taken| taken == name) {
            prefixes.entry(namespace).or_insert_with(|| name.to_owned());
        }
    }
    for predicate in predicates {
        let (namespace, _) = split(predicate).ok_or_else(|| {
            Error::Unwritable(format!(
                "RDF/XML cannot name the property <{predicate}>; Turtle (.ttl) can"
            ))
        })?;
        let fresh = format!("ns.{}", prefixes.len());
        prefixes.entry(namespace).or_insert(fresh);
    }
    let namespaces: String = prefixes
        .iter()
        .map(|(namespace, name)| format!("\n    xmlns:{name}=\"{}\"", escape(namespace)))
        .collect();
    let writer = Writer { terms, prefixes };
    let describe = |(subject, properties): &Description<'_>| {
        let mut text = String::new();
        writer.describe(subject.as_ref(), properties, 1, &mut text);
        text
    };
    let body: String = descriptions.par_iter().map(describe).collect();
    checked(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF{namespaces}>{body}\n</rdf:RDF>\n"
    ))
}

impl Writer<'_> {
    fn name(&self, iri: &str) -> Option<String> {
        let (namespace, local) = split(iri)?;
        Some(format!("{}:{local}", self.prefixes.get(namespace)?))
    }

    fn describe(
        &self,
        subject: Option<&Node<'_>>,
        mut properties: &[(&str, Node<'_>)],
        depth: usize,
        text: &mut String,
    ) {
        let mut element = "rdf:Description".to_owned();
        if let [(predicate, Node::Iri(class)), rest @ ..] = properties
            && *predicate == Word::Type.iri()
            && let Some(name) = self.name(class).filter(|_| !class.starts_with(RDF))
        {
            (element, properties) = (name, rest);
        }
        text.extend([
            indent(depth),
            "<",
            &element,
            &subject.map_or(String::new(), |subject| reference(subject, "about")),
        ]);
        if properties.is_empty() {
            return text.push_str("/>");
        }
        text.push('>');
        properties.iter().for_each(|(predicate, object)| {
            deeper(|| self.property(predicate, object, depth + 1, text))
        });
        text.extend([indent(depth), "</", &element, ">"]);
    }

    fn property(&self, predicate: &str, object: &Node<'_>, depth: usize, text: &mut String) {
        let element = self.name(predicate).unwrap_or_default();
        text.extend([indent(depth), "<", &element]);
        match object {
            Node::Iri(_) | Node::Labelled(_) => {
                return text.extend([&reference(object, "resource"), "/>"]);
            }
            Node::Literal(literal) => {
                return text.extend([&self.literal(*literal), "</", &element, ">"]);
            }
            Node::Nested(properties) => {
                text.push('>');
                self.describe(None, properties, depth + 1, text);
            }
            // A collection cannot hold literals, so such a list is spelled out.
            Node::List(members)
                if members.iter().any(|member| matches!(member, Node::Literal(_))) =>
            {
                for (place, member) in members.iter().enumerate() {
                    text.extend([
                        if place == 0 { "" } else { "<rdf:rest" },
                        " rdf:parseType=\"Resource\">",
                    ]);
                    self.property(Word::First.iri(), member, depth + 1, text);
                }
                self.property(Word::Rest.iri(), &Node::Iri(Word::Nil.iri()), depth + 1, text);
                text.push_str(&"</rdf:rest>".repeat(members.len() - 1));
            }
            Node::List(members) => {
                text.push_str(" rdf:parseType=\"Collection\">");
                for member in members {
                    let (subject, properties): (_, &Properties<'_>) =
                        if let Node::Nested(own) = member {
                            (None, own)
                        } else {
                            (Some(member), &Vec::new())
                        };
                    self.describe(subject, properties, depth + 1, text);
                }
            }
        }
        text.extend([indent(depth), "</", &element, ">"]);
    }

    /// From the attributes to the end of the text.
    fn literal(&self, literal: Term) -> String {
        let attribute = match self.terms.get(literal) {
            View::Literal(_, tag) if self.terms.name(tag) == Some(Name::Language) => {
                format!(" xml:lang=\"{}\"", escape(self.terms.text(tag)))
            }
            View::Literal(_, datatype) if datatype != Term::STRING => {
                format!(" rdf:datatype=\"{}\"", escape(self.terms.text(datatype)))
            }
            _ => String::new(),
        };
        format!("{attribute}>{}", escape(self.terms.text(literal)))
    }
}

fn reference(node: &Node<'_>, attribute: &str) -> String {
    match node {
        Node::Iri(iri) => format!(" rdf:{attribute}=\"{}\"", escape(iri)),
        Node::Labelled(label) => format!(" rdf:nodeID=\"{label}\""),
        _ => String::new(),
    }
}
