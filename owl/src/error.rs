//! What can go wrong, and where.

use std::fmt;
use std::io;
use std::sync::Arc;

/// The result of an operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input could not be read.
    #[error("{document}: {source}")]
    #[non_exhaustive]
    Read {
        /// The path or name of the input.
        document: String,
        /// What the system said.
        source: io::Error,
    },
    /// An input is malformed, or passes a limit.
    #[error("{location}: {message}")]
    #[non_exhaustive]
    Malformed {
        /// Where the fault is.
        location: Location,
        /// What was expected there.
        message: String,
    },
    /// An imported ontology was not found.
    #[error(
        "{document} imports <{iri}>, which was not found. Map it to a file in catalog-v001.xml or with --catalog, \
         give its file as another input, put the file beside this one, or go on without it with --ignore-missing-imports"
    )]
    #[non_exhaustive]
    MissingImport {
        /// The path or name of the importing document.
        document: String,
        /// The IRI in the import declaration.
        iri: String,
    },
    /// A name in a question matches no entity, or several.
    #[error("{message}")]
    #[non_exhaustive]
    Name {
        /// The fault, with the near matches.
        message: String,
        /// The IRIs of the near matches.
        candidates: Vec<String>,
    },
    /// The ontology is inconsistent, so it has no hierarchy.
    #[error("the ontology is inconsistent")]
    Inconsistent,
    /// A class or a property is unsatisfiable, or classes are equivalent where that is forbidden.
    #[error("{0}")]
    Incoherent(String),
    /// The result cannot be written without loss.
    #[error("{0}")]
    Unwritable(String),
    /// The work would pass a limit that the manual states.
    #[error("{0}")]
    Limit(String),
    /// The output, or the start of a worker thread, failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The caller cancelled the run.
    #[error("cancelled")]
    Cancelled,
}

// Other crates cannot build the variants that may grow, and a method would be part of `eland`.

pub fn unreadable(document: String, source: io::Error) -> Error {
    Error::Read { document, source }
}

pub fn malformed(location: Location, message: String) -> Error {
    Error::Malformed { location, message }
}

pub fn misnamed(message: String) -> Error {
    Error::Name { message, candidates: Vec::new() }
}

/// A place in an input. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub(crate) document: Arc<str>,
    /// Zero where the input has no lines, as for axioms built in code.
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Location {
    pub(crate) fn whole(document: &str) -> Location {
        Location { document: document.into(), line: 0, column: 0 }
    }

    /// The path or name of the input.
    pub fn document(&self) -> &str {
        &self.document
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u32> {
        (self.line > 0).then_some(self.line)
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> Option<u32> {
        self.line().map(|_| self.column)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}", self.document),
            line => write!(f, "{}:{line}:{}", self.document, self.column),
        }
    }
}
