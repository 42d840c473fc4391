//! One document, from its bytes to its content.

use std::path::{Path, PathBuf};

use super::catalog::file_url;
use super::source;
use crate::error::{Error, Location, Result};
use crate::model::Header;
use crate::monitor::Monitor;
use crate::syntax::detect::{Syntax, detect};
use crate::syntax::fault::{Fault, MAX_NESTING};
use crate::syntax::names::Declarations;
use crate::syntax::owl_xml;
use crate::syntax::rdf;
use crate::syntax::rdf::{Graph, Kinds};
use crate::syntax::sink::{Content, Target};
use crate::syntax::{functional, manchester, obo, rf2, xsd};

/// A document as decoded text.
pub struct Text {
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
}

impl Text {
    pub fn of_file(path: &Path, warnings: &mut Vec<String>) -> Result<Text> {
        let text = Text::of_bytes(path.display().to_string(), source::read_file(path)?, warnings)?;
        Ok(Text { path: Some(path.to_owned()), ..text })
    }

    pub fn of_bytes(name: String, bytes: Vec<u8>, warnings: &mut Vec<String>) -> Result<Text> {
        Ok(Text { text: source::decode(&name, bytes, warnings)?, name, path: None })
    }

    /// What relative IRIs are resolved against if the document does not say.
    pub fn base(&self) -> String {
        self.path.as_deref().map_or_else(|| "file:///".to_owned(), file_url)
    }

    fn error(&self, fault: Fault) -> Error {
        fault.into_error(&self.name, &self.text)
    }

    pub fn read_schema(&self, target: Target<'_>) -> Result<Content> {
        xsd::read(&self.text, &self.base(), target).map_err(|fault| self.error(*fault))
    }

    /// Reads as far as is possible without the declarations of other documents.
    pub fn open(
        self,
        syntax: Option<Syntax>,
        target: Target<'_>,
        declarations: &mut Declarations,
        monitor: &Monitor,
    ) -> Result<Opened> {
        let (text, base) = (self.text.as_str(), self.base());
        let mut graph = |graph: Graph| {
            graph.declare(declarations);
            Opened::Graph(graph.header(), Box::new(graph))
        };
        let opened = match syntax
            .filter(|_| !text.trim_start().is_empty())
            .map_or_else(|| detect(text), Ok)
        {
            Ok(Syntax::Functional) => functional::read(text, target, monitor).map(Opened::Done),
            Ok(Syntax::OwlXml) => owl_xml::read(text, &base, target).map(Opened::Done),
            Ok(Syntax::Obo) => obo::read(text, target).map(Opened::Done),
            Ok(Syntax::Rf2) => rf2::read(text, target).map(Opened::Done),
            Ok(Syntax::RdfXml) => rdf::parse_xml(text, &base).map(&mut graph),
            Ok(Syntax::Turtle | Syntax::NTriples) => rdf::parse_turtle(text, &base).map(&mut graph),
            Ok(Syntax::Manchester) => match manchester::survey(text, &base, declarations) {
                Ok(header) => return Ok(Opened::Frames(header, self)),
                Err(fault) => Err(fault),
            },
            Err(fault) => Err(fault),
        };
        monitor.check()?;
        opened.map_err(|fault| self.error(*fault))
    }
}

pub enum Opened {
    Done(Content),
    Graph(Header, Box<Graph>),
    Frames(Header, Text),
}

impl Opened {
    pub fn header(&self) -> &Header {
        match self {
            Opened::Done(Content { header, .. })
            | Opened::Graph(header, _)
            | Opened::Frames(header, _) => header,
        }
    }

    pub fn finish(
        self,
        name: &str,
        target: Target<'_>,
        declarations: &Declarations,
    ) -> Result<Content> {
        match self {
            Opened::Done(content) => Ok(content),
            Opened::Frames(header, own) => manchester::read(&own.text, &own.base(), &header, declarations, target).map_err(|fault| own.error(*fault)),
            Opened::Graph(header, graph) => rdf::map(&graph, header, Kinds::new(&graph, declarations), target).map_err(|position| Error::Malformed {
                location: Location { document: name.into(), line: position.line, column: position.column },
                message: format!("an expression nests deeper than the limit of {MAX_NESTING}, or has more than 16 million parts"),
            }),
        }
    }
}
