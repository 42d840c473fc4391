//! One document, from its bytes to its content.

use std::fs::{File, Metadata};
use std::path::{Path, PathBuf};

use super::catalog::file_url;
use super::source;
use crate::error::{Error, Location, Result};
use crate::limits::{MAX_BYTES, MAX_NESTING};
use crate::model::{Header, Position};
use crate::monitor::Monitor;
use crate::syntax::detect::{Syntax, detect};
use crate::syntax::fault::{Fault, Parsed};
use crate::syntax::functional::windows::Windows;
use crate::syntax::names::Declarations;
use crate::syntax::pieces::Cutter;
use crate::syntax::rdf::{Graph, Kinds, Triples};
use crate::syntax::sink::{Content, Target};
use crate::syntax::{functional, manchester, obo, obo_graphs, owl_xml, rdf, xsd};

/// The least size of a file that is worth reading a piece at a time.
const LARGE: u64 = 1 << 20;

/// A document as decoded text.
pub struct Text {
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: String,
}

/// A document that is read as far as is possible without the others.
pub enum Opened {
    Done(Content),
    /// These two need the declarations of all documents.
    Graph(Header, Box<Graph>),
    Frames(Header, Text),
    /// A file of RF2, whose rows those of another may replace.
    Table(Text),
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
    fn base(&self) -> String {
        self.path.as_deref().map_or_else(|| "file:///".to_owned(), file_url)
    }

    /// Gives a fault its place.
    pub fn placed<T>(&self, parsed: Parsed<T>) -> Result<T> {
        parsed.map_err(|fault| fault.into_error(&self.name, &self.text))
    }

    pub fn read_schema(&self, target: Target<'_>) -> Result<Content> {
        self.placed(xsd::read(&self.text, &self.base(), target))
    }

    pub fn open(
        self,
        syntax: Option<Syntax>,
        target: Target<'_>,
        declarations: &mut Declarations,
        monitor: &Monitor,
    ) -> Result<Opened> {
        let (text, base, cutter) = (self.text.as_str(), self.base(), Cutter::new(monitor));
        let given = syntax.filter(|syntax| {
            matches!(syntax, Syntax::Turtle | Syntax::NTriples) || !text.trim_start().is_empty()
        });
        // A cancelled reader stops with a fault.
        let done =
            |content: Parsed<Content>| monitor.check().and(self.placed(content)).map(Opened::Done);
        let triples: Parsed<Triples> =
            match self.placed(given.map_or_else(|| detect(text, self.path.as_deref()), Ok))? {
                Syntax::Functional => return done(functional::read(text, target, cutter)),
                Syntax::OwlXml => return done(owl_xml::read(text, &base, target, cutter)),
                Syntax::Obo => return done(obo::read(text, target, cutter)),
                Syntax::OboGraphs => return done(obo_graphs::read(text, target)),
                Syntax::Rf2 => return Ok(Opened::Table(self)),
                Syntax::Manchester => {
                    let header = self.placed(manchester::survey(text, &base, declarations))?;
                    return Ok(Opened::Frames(header, self));
                }
                Syntax::RdfXml => rdf::rdf_xml::parse(text, &base, cutter),
                Syntax::Turtle | Syntax::NTriples => rdf::turtle::parse(text, &base, cutter),
            };
        let graph = Graph::new(monitor.check().and(self.placed(triples))?, self.text);
        graph.declare(declarations);
        Ok(Opened::Graph(graph.header(), Box::new(graph)))
    }
}

impl Opened {
    /// A large file in functional syntax, if it can be read a piece at a time.
    pub fn by_windows(path: &Path, target: Target<'_>, monitor: &Monitor) -> Option<Opened> {
        let is_large = |file: &Metadata| file.is_file() && (LARGE..MAX_BYTES).contains(&file.len());
        let size = path.metadata().ok().filter(is_large)?.len() as usize;
        let file = File::open(path).ok()?;
        let windows =
            Windows { size, fetch: &|range| source::read_range(&file, range), slack: 64 << 10 };
        windows.read(target, Cutter::new(monitor)).map(Opened::Done)
    }

    pub fn header(&self) -> Option<&Header> {
        match self {
            Opened::Done(Content { header, .. })
            | Opened::Graph(header, _)
            | Opened::Frames(header, _) => Some(header),
            Opened::Table(_) => None,
        }
    }

    pub fn finish(
        self,
        name: &str,
        target: Target<'_>,
        declarations: &Declarations,
    ) -> Result<Content> {
        let too_large = |Position { line, column }: Position| Error::Malformed {
            location: Location { document: name.into(), line, column },
            message: format!(
                "an expression nests deeper than the limit of {MAX_NESTING}, \
                 or has more than 16 million parts"
            ),
        };
        match self {
            Opened::Done(content) => Ok(content),
            Opened::Frames(header, text) => text.placed(manchester::read(
                &text.text,
                &text.base(),
                &header,
                declarations,
                target,
            )),
            Opened::Graph(header, graph) => {
                rdf::map(&graph, header, Kinds::new(&graph, declarations), target)
                    .map_err(too_large)
            }
            Opened::Table(text) => text.placed(Err(Fault::at(
                0,
                "expected an OWL reference set, but no RF2 input has an `owlExpression` column",
            ))),
        }
    }
}
