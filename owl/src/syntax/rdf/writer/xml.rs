//! RDF/XML.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::description::{Node, Predicate};
use super::limits;
use crate::error::{Error, Result};
use crate::model::vocabulary::{OWL, RDF, RDFS, SWRL, XML, XSD};
use crate::model::{AxiomKind, Name, Op, Part, Term, Terms, View, deeper};
use crate::syntax::iri::is_absolute;
use crate::syntax::limits::Limits;
use crate::syntax::manuscript::{Losses, Manuscript};
use crate::syntax::rdf::vocabulary::Word;
use crate::syntax::spelling::declarable;
use crate::syntax::xml::markup::{self, DECLARATION, indent, push_attribute, push_text};
use crate::workers::Emit;

pub const LIMITS: Limits = Limits {
    is_outside_iri: markup::is_outside_iri,
    is_outside_text: markup::is_outside_xml,
    resolves_iris: true,
    takes_any_language: true,
    is_annotation_property: |iri| limits::is_annotation_property(iri) && split(iri).is_some(),
    statement: limits::statement,
};

/// The names that RDF/XML keeps for itself (RDF 1.1 XML Syntax, section 7.2.5).
const SYNTAX: [&str; 12] = [
    "RDF",
    "Description",
    "ID",
    "about",
    "parseType",
    "resource",
    "nodeID",
    "datatype",
    "li",
    "aboutEach",
    "aboutEachPrefix",
    "bagID",
];

struct Writer<'a> {
    terms: &'a Terms,
    /// The names of elements.
    words: Vec<String>,
    predicates: FxHashMap<Term, String>,
}

/// Splits an IRI before the longest XML name that ends it.
fn split(iri: &str) -> Option<(&str, &str)> {
    let is_letter = |c: char| c == '_' || c.is_alphabetic() && (c.is_ascii() || c >= 'À');
    let stem = iri
        .trim_end_matches(|c: char| is_letter(c) || c.is_ascii_digit() || "-.".contains(c))
        .len();
    let (namespace, local) = iri.split_at(stem + iri[stem..].find(is_letter)?);
    let is_reserved = namespace == RDF && SYNTAX.contains(&local)
        || [XML, "http://www.w3.org/2000/xmlns/"].contains(&namespace);
    (is_absolute(namespace) && !is_reserved).then_some((namespace, local))
}

/// The names that may be the predicate of a triple.
fn predicates(manuscript: &Manuscript<'_>) -> FxHashSet<Term> {
    let Manuscript { terms, contents, used, .. } = manuscript;
    let asserted = contents.statements.par_iter().filter_map(|statement| {
        matches!(
            statement.kind,
            AxiomKind::ObjectPropertyAssertion | AxiomKind::DataPropertyAssertion
        )
        .then(|| statement.args[0])
    });
    let others = used.par_iter().filter_map(|term| match terms.get(*term) {
        View::Name(Name::AnnotationProperty, iri) => split(iri).map(|_| *term),
        View::Apply(Op::Part(Part::FacetRestriction), args) => Some(args[0]),
        _ => None,
    });
    asserted.chain(others).chain(contents.triples.par_iter().map(|triple| triple[1])).collect()
}

pub fn write(manuscript: &Manuscript<'_>, emit: Emit<'_>, losses: &mut Losses) -> Result<()> {
    let (terms, predicates) = (manuscript.terms, predicates(manuscript));
    let mut prefixes: BTreeMap<&str, String> = [(RDF, "rdf"), (RDFS, "rdfs"), (OWL, "owl")]
        .map(|(iri, name)| (iri, name.to_owned()))
        .into();
    let declared = declarable(&manuscript.header().prefixes);
    for (name, namespace) in &declared {
        if !name.to_ascii_lowercase().starts_with("xml") && *namespace != XML {
            let text = prefixes.entry(namespace).or_default();
            *text = if text.is_empty() { (*name).to_owned() } else { std::mem::take(text) };
        }
    }
    let mut fresh = (1..)
        .map(|number| format!("ns{number}"))
        .filter(|name| declared.iter().all(|entry| entry.0 != name));
    let has_rules = manuscript
        .contents
        .statements
        .par_iter()
        .any(|statement| statement.kind == AxiomKind::DLSafeRule);
    let iris = predicates.iter().map(|predicate| terms.text(*predicate));
    for iri in iris.chain(has_rules.then_some(Word::Imp.iri())).collect::<BTreeSet<&str>>() {
        let (namespace, _) = split(iri).ok_or_else(|| {
            Error::Unwritable(format!(
                "RDF/XML cannot name the property <{iri}>; Turtle (.ttl) can"
            ))
        })?;
        prefixes.entry(namespace).or_insert_with(|| match namespace {
            SWRL if declared.iter().all(|(name, _)| *name != "swrl") => "swrl".to_owned(),
            _ => fresh.next().unwrap_or_default(),
        });
    }
    let mut head = format!("{DECLARATION}<rdf:RDF");
    for (namespace, name) in &prefixes {
        head += "\n   ";
        push_attribute(&mut head, format!("xmlns:{name}").trim_end_matches(':'), namespace);
    }
    emit(head + ">")?;
    let name = |iri: &str| {
        let name = split(iri)
            .and_then(|(namespace, local)| Some(format!("{}:{local}", prefixes.get(namespace)?)));
        name.unwrap_or_default().trim_start_matches(':').to_owned()
    };
    let writer = Writer {
        terms,
        words: Word::all().map(|word| name(word.iri())).collect(),
        predicates: predicates
            .iter()
            .map(|predicate| (*predicate, name(terms.text(*predicate))))
            .collect(),
    };
    super::write(manuscript, emit, losses, |(subject, properties), _, out| {
        writer.describe(subject.as_ref(), properties, 1, out)
    })?;
    Ok(emit("\n</rdf:RDF>\n".to_owned())?)
}

impl Writer<'_> {
    fn describe(
        &self,
        subject: Option<&Node<'_>>,
        properties: &[(Predicate, Node<'_>)],
        depth: usize,
        out: &mut String,
    ) {
        let (element, properties) = match properties {
            [(Predicate::Word(Word::Type), Node::Word(class)), rest @ ..] => {
                (&*self.words[*class as usize], rest)
            }
            all => ("rdf:Description", all),
        };
        out.extend([indent(depth), "<", element]);
        if let Some(subject) = subject {
            self.reference(subject, "rdf:about", out);
        }
        if properties.is_empty() {
            return out.push_str("/>");
        }
        out.push('>');
        for (predicate, object) in properties {
            self.property(*predicate, object, depth + 1, out);
        }
        out.extend([indent(depth), "</", element, ">"]);
    }

    fn reference(&self, node: &Node<'_>, attribute: &str, out: &mut String) {
        match node {
            Node::Name(name) => match self.terms.get(*name) {
                View::Name(Name::AnonymousIndividual, label) => {
                    push_attribute(out, "rdf:nodeID", label)
                }
                _ => push_attribute(out, attribute, self.terms.text(*name)),
            },
            Node::Word(word) => push_attribute(out, attribute, word.iri()),
            Node::Iri(iri) => push_attribute(out, attribute, iri),
            Node::Labelled(label) => push_attribute(out, "rdf:nodeID", label),
            Node::Literal(_) | Node::Typed(..) | Node::Nested(_) | Node::List(_) => {}
        }
    }

    fn property(&self, predicate: Predicate, object: &Node<'_>, depth: usize, out: &mut String) {
        let element = match predicate {
            Predicate::Word(word) => &self.words[word as usize],
            Predicate::Name(name) => &self.predicates[&name],
        };
        out.extend([indent(depth), "<", element]);
        match object {
            Node::Name(_) | Node::Word(_) | Node::Iri(_) | Node::Labelled(_) => {
                self.reference(object, "rdf:resource", out);
                return out.push_str("/>");
            }
            Node::Literal(literal) => self.literal(*literal, out),
            Node::Typed(text, datatype) => {
                out.extend([" rdf:datatype=\"", XSD, datatype, "\">", text])
            }
            Node::Nested(properties) => {
                out.push('>');
                deeper(|| self.describe(None, properties, depth + 1, out));
                out.push_str(indent(depth));
            }
            Node::List(members) => {
                deeper(|| self.list(members, depth + 1, out));
                out.push_str(indent(depth));
            }
        }
        out.extend(["</", element, ">"]);
    }

    /// From the attributes of the property element on.
    fn list(&self, members: &[Node<'_>], depth: usize, out: &mut String) {
        // A collection cannot hold literals, so such a list is spelled out.
        if members.iter().any(|member| matches!(member, Node::Literal(_))) {
            for (place, member) in members.iter().enumerate() {
                out.extend([
                    if place == 0 { "" } else { "<rdf:rest" },
                    " rdf:parseType=\"Resource\">",
                ]);
                self.property(Word::First.into(), member, depth, out);
            }
            self.property(Word::Rest.into(), &Node::Word(Word::Nil), depth, out);
            return out.push_str(&"</rdf:rest>".repeat(members.len() - 1));
        }
        out.push_str(" rdf:parseType=\"Collection\">");
        for member in members {
            match member {
                Node::Nested(properties) => self.describe(None, properties, depth, out),
                named => self.describe(Some(named), &[], depth, out),
            }
        }
    }

    /// From the attributes to the end of the text.
    fn literal(&self, literal: Term, out: &mut String) {
        let View::Literal(text, datatype) = self.terms.get(literal) else { return };
        match self.terms.get(datatype) {
            _ if datatype == Term::STRING => {}
            View::Name(Name::Language, tag) => push_attribute(out, "xml:lang", tag),
            _ => push_attribute(out, "rdf:datatype", self.terms.text(datatype)),
        }
        out.push('>');
        push_text(out, text);
    }
}
