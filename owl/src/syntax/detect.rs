//! The syntaxes, and telling them apart by content.

use std::path::Path;

use super::fault::{Fault, Parsed};
use super::xml::Xml;
use super::{manchester, rf2};
use crate::model::vocabulary::{OWL, RDF};

/// A syntax for ontologies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// OWL 2 functional syntax.
    Functional,
    /// OWL/XML.
    OwlXml,
    /// RDF/XML.
    RdfXml,
    /// Turtle.
    Turtle,
    /// N-Triples.
    NTriples,
    /// Manchester syntax.
    Manchester,
    /// OBO 1.2 and 1.4.
    Obo,
    /// SNOMED CT's Release Format 2. It is only read.
    Rf2,
    /// OBO Graphs JSON.
    OboGraphs,
}

impl Syntax {
    /// The syntax with this usual extension or name, such as `ttl` or `turtle`. `owl` is RDF/XML.
    pub fn from_name(name: &str) -> Option<Syntax> {
        Some(match name.to_ascii_lowercase().as_str() {
            "ofn" | "functional" => Syntax::Functional,
            "owx" | "owlxml" | "owl-xml" => Syntax::OwlXml,
            "owl" | "rdf" | "rdfxml" | "rdf-xml" => Syntax::RdfXml,
            "ttl" | "turtle" => Syntax::Turtle,
            "nt" | "ntriples" | "n-triples" => Syntax::NTriples,
            "omn" | "manchester" => Syntax::Manchester,
            "obo" => Syntax::Obo,
            "json" | "obographs" => Syntax::OboGraphs,
            "rf2" => Syntax::Rf2,
            _ => return None,
        })
    }

    /// The syntax that a file's extension suggests.
    pub fn from_path(path: &Path) -> Option<Syntax> {
        Syntax::from_name(path.extension()?.to_str()?)
    }
}

/// The extension of the file counts only where the content shows nothing.
pub fn detect(text: &str, path: Option<&Path>) -> Parsed<Syntax> {
    let is_named = |names: &[&str]| {
        path.and_then(Path::extension).is_some_and(|other| names.iter().any(|name| other == *name))
    };
    let mut rest = text.trim_start();
    while rest.starts_with(['#', '!']) {
        rest = rest.split_once('\n').map_or("", |(_, later)| later).trim_start();
    }
    let offset = text.len() - rest.len();
    let word = rest.split(|c: char| c.is_whitespace() || c == '(').next().unwrap_or_default();
    let is_obo_tag = |tag: &str| {
        !tag.is_empty()
            && tag.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    let has_line = |start: &str| rest.contains(&format!("\n{start}"));
    Ok(match word {
        _ if rest.is_empty() && text.contains('#') && is_named(&["ttl", "nt"]) => Syntax::Turtle,
        _ if rest.is_empty() => return Err(Fault::at(offset, "the input is empty")),
        _ if is_xml(rest) => return detect_xml(text, is_named(&["rdf"])),
        "Prefix" | "Ontology" if rest[word.len()..].trim_start().starts_with('(') => {
            Syntax::Functional
        }
        _ if rf2::Kind::of(rest).is_some() => Syntax::Rf2,
        _ if word.split_once(':').is_some_and(|(keyword, _)| manchester::starts_frame(keyword)) => {
            Syntax::Manchester
        }
        "[Term]" | "[Typedef]" | "[Instance]" => Syntax::Obo,
        _ if word.starts_with("format-version:") => Syntax::Obo,
        _ if word.split_once(':').is_some_and(|(tag, _)| is_obo_tag(tag))
            && (word == "ontology:"
                || ["format-version:", "[Term]", "[Typedef]", "[Instance]"]
                    .into_iter()
                    .any(has_line)) =>
        {
            Syntax::Obo
        }
        _ if rest.starts_with('{') && rest.contains("\"graphs\"") => Syntax::OboGraphs,
        _ if rest.starts_with('{')
            || rest.starts_with('[') && rest[1..].trim_start().starts_with('{') =>
        {
            return Err(Fault::at(
                offset,
                "this is JSON but not OBO Graphs, and so is not read; convert it to RDF/XML, Turtle or functional syntax",
            ));
        }
        _ if rest.starts_with(['@', '<', '[', '('])
            || word.contains(':')
            || ["prefix", "base"].contains(&&*word.to_ascii_lowercase()) =>
        {
            Syntax::Turtle
        }
        _ => {
            return Err(Fault::expected(
                text,
                offset,
                "an ontology in functional, Manchester, OBO, Turtle, RDF/XML, OWL/XML, OBO Graphs or RF2 syntax",
            ));
        }
    })
}

/// Turtle can start with `<` too, but an IRI has no spaces.
fn is_xml(text: &str) -> bool {
    let tag = text.strip_prefix('<').and_then(|rest| rest.split('>').next());
    tag.is_some_and(|tag| {
        tag.starts_with(['?', '!'])
            || tag.contains(char::is_whitespace)
            || ["html", "HTML", "Ontology", "Error"].contains(&tag)
    })
}

fn detect_xml(text: &str, is_named_rdf: bool) -> Parsed<Syntax> {
    let start = text.trim_start().as_bytes();
    let starts = |prefix: &str| {
        start.get(..prefix.len()).is_some_and(|bytes| bytes.eq_ignore_ascii_case(prefix.as_bytes()))
    };
    let html = |offset: usize| {
        Err(Fault::at(
            offset,
            "this is an HTML page, not an ontology; the download may have failed",
        ))
    };
    if starts("<!DOCTYPE html") || starts("<html") {
        return html(0);
    }
    let mut xml = Xml::new(text, "");
    let root = xml.root()?;
    let is_about = |name: &str| matches!(xml.qualify(name, false, 0), Ok((RDF, "about")));
    let (namespace, local) = xml.qualify(root.name, true, root.offset)?;
    match local {
        "Ontology"
            if [OWL, ""].contains(&namespace)
                && !root.attributes.iter().any(|(name, _)| is_about(name)) =>
        {
            Ok(Syntax::OwlXml)
        }
        "html" => html(root.offset),
        _ if xml.namespaces().any(|(_, namespace)| namespace == RDF) => Ok(Syntax::RdfXml),
        _ if is_named_rdf && !namespace.is_empty() => Ok(Syntax::RdfXml),
        other => Err(Fault::at(
            root.offset,
            format!("expected rdf:RDF or Ontology as the root element, found `{other}`"),
        )),
    }
}
