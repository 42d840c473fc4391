//! Reads the inputs and their imports into one ontology. Nothing is ever fetched from a network.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::catalog::{Catalog, file_url, local_path};
use super::document::{Opened, Text};
use super::siblings::{Siblings, is_named};
use crate::error::{Error, Location, Result};
use crate::model::{Cause, Document, Gap, Ontology, ReasonKind, Terms};
use crate::monitor::Monitor;
use crate::syntax::detect::Syntax;
use crate::syntax::names::Declarations;
use crate::syntax::rdf::Kinds;
use crate::syntax::sink::{Annotations, Content, Target};

pub enum Input {
    Path(PathBuf),
    Bytes(String, Vec<u8>),
    /// An XML Schema with simple types.
    Schema(PathBuf),
    Components(Content),
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub syntax: Option<Syntax>,
    pub keep: Annotations,
    pub catalogs: Vec<PathBuf>,
    pub ignore_missing_imports: bool,
}

struct Member {
    name: String,
    path: Option<PathBuf>,
    imported: bool,
    opened: Opened,
}

pub struct Loader<'a> {
    options: &'a Options,
    monitor: &'a Monitor,
    ontology: Ontology,
    members: Vec<Member>,
    declarations: Declarations,
    earlier: Option<&'a Ontology>,
    /// The number of the first document, which keeps anonymous individuals apart from earlier ones.
    first: usize,
}

impl<'a> Loader<'a> {
    pub fn new(terms: Arc<Terms>, options: &'a Options, monitor: &'a Monitor) -> Self {
        Loader {
            options,
            monitor,
            ontology: Ontology::new(terms),
            members: Vec::new(),
            declarations: Declarations::default(),
            earlier: None,
            first: 0,
        }
    }

    /// Reads in the light of another ontology's declarations.
    pub fn come_after(&mut self, earlier: &'a Ontology) {
        (self.earlier, self.first) = (Some(earlier), earlier.documents.len().max(1));
    }

    /// Reads the inputs and their imports.
    pub fn load(mut self, inputs: impl IntoIterator<Item = Result<Input>>) -> Result<Ontology> {
        inputs.into_iter().try_for_each(|input| self.add(input?))?;
        self.follow_imports()?;
        self.finish()
    }

    pub fn add(&mut self, input: Input) -> Result<()> {
        self.open(input, self.options.syntax, false)
    }

    fn open(&mut self, input: Input, syntax: Option<Syntax>, imported: bool) -> Result<()> {
        let target = Target {
            terms: &self.ontology.terms,
            document: self.first + self.members.len(),
            keep: self.options.keep,
        };
        let (is_schema, warnings) =
            (matches!(input, Input::Schema(_)), &mut self.ontology.warnings);
        let text = match input {
            Input::Path(path) | Input::Schema(path) => {
                let canonical = path.canonicalize().ok();
                if self.members.iter().any(|member| {
                    member.path.as_ref().is_some_and(|own| {
                        own.canonicalize().ok().is_some_and(|own| Some(own) == canonical)
                    })
                }) {
                    return Ok(());
                }
                Text::of_file(&path, warnings)?
            }
            Input::Bytes(name, bytes) => Text::of_bytes(name, bytes, warnings)?,
            Input::Components(content) => {
                self.members.push(Member {
                    name: "components".into(),
                    path: None,
                    imported,
                    opened: Opened::Done(content),
                });
                return Ok(());
            }
        };
        let (name, path) = (text.name.clone(), text.path.clone());
        let opened = if is_schema {
            Opened::Done(text.read_schema(target)?)
        } else {
            text.open(syntax, target, &mut self.declarations, self.monitor)?
        };
        self.members.push(Member { name, path, imported, opened });
        Ok(())
    }

    /// Follows imports through the catalogs, then the documents already read, then the files beside
    /// the importing one and the inputs.
    fn follow_imports(&mut self) -> Result<()> {
        let mut catalog = Catalog::default();
        self.options.catalogs.iter().try_for_each(|path| catalog.add(path))?;
        let input_directories: Vec<PathBuf> = self
            .members
            .iter()
            .filter_map(|member| member.path.as_deref())
            .map(directory_of)
            .collect();
        let (mut siblings, mut missing, mut next) = (Siblings::default(), Vec::new(), 0);
        while let Some(member) = self.members.get(next) {
            let (importer, path, imports) =
                (member.name.clone(), member.path.clone(), member.opened.header().imports.clone());
            let mut directories: Vec<PathBuf> = path
                .as_deref()
                .map(directory_of)
                .into_iter()
                .chain(input_directories.iter().cloned())
                .collect();
            directories.dedup();
            for iri in imports {
                for beside in
                    directories.iter().rev().map(|directory| directory.join("catalog-v001.xml"))
                {
                    if self.options.catalogs.is_empty() && beside.is_file() {
                        catalog.add(&beside)?;
                    }
                }
                let mut found = catalog.find(&iri);
                let is_known = |imported: bool| {
                    self.members.iter().any(|member| {
                        member.imported == imported && is_named(member.opened.header(), &iri)
                    })
                };
                if found.is_none() && (is_known(false) || is_known(true)) {
                    continue;
                }
                found = found.or_else(|| {
                    local_path(&file_url(path.as_deref()?), &iri).filter(|path| path.is_file())
                });
                for directory in &directories {
                    found = if found.is_some() {
                        break;
                    } else {
                        siblings.find(directory, &iri, self.monitor)?
                    };
                }
                match found {
                    Some(path) => self.open(Input::Path(path), None, true)?,
                    None => missing.push((importer.clone(), iri)),
                }
            }
            next += 1;
        }
        // A later import may have brought in what an earlier one asked for.
        missing.retain(|(_, iri)| {
            !self.members.iter().any(|member| is_named(member.opened.header(), iri))
        });
        missing.into_iter().try_for_each(|(document, iri)| self.note_missing(document, iri))
    }

    fn note_missing(&mut self, document: String, iri: String) -> Result<()> {
        if !self.options.ignore_missing_imports {
            return Err(Error::MissingImport { document, iri });
        }
        let cause = Cause::Text(format!("Import(<{iri}>)"), Location::whole(&document));
        self.ontology.gaps.push(
            Gap::new(
                ReasonKind::MissingImport,
                format!("the import <{iri}> was not found, and is left out"),
            )
            .caused_by([cause]),
        );
        Ok(())
    }

    pub fn finish(mut self) -> Result<Ontology> {
        let terms = Arc::clone(&self.ontology.terms);
        if self.members.iter().any(|member| !matches!(member.opened, Opened::Done(_))) {
            self.share_declarations(&terms);
        }
        for (number, member) in self.members.into_iter().enumerate() {
            let target =
                Target { terms: &terms, document: self.first + number, keep: self.options.keep };
            let Content { header, mut blocks, unread, unkept, may_have_labels } =
                member.opened.finish(&member.name, target, &self.declarations)?;
            let document = Document { name: member.name.into(), header, imported: member.imported };
            if !member.imported {
                self.ontology.unkept.extend(
                    unread
                        .iter()
                        .cloned()
                        .chain(unkept)
                        .map(|(position, text)| (document.locate(position), text)),
                );
            }
            if !unread.is_empty() {
                let causes = unread
                    .into_iter()
                    .map(|(position, text)| Cause::Text(text, document.locate(position)));
                self.ontology.gaps.push(
                    Gap::new(
                        ReasonKind::UnreadTriple,
                        "statements that could carry logic were not understood",
                    )
                    .caused_by(causes),
                );
            }
            self.ontology.may_have_labels |= may_have_labels;
            blocks.iter_mut().for_each(|block| block.document = number);
            self.ontology.blocks.append(&mut blocks);
            self.ontology.documents.push(document);
            self.monitor.check()?;
        }
        Ok(self.ontology)
    }

    /// What one document shows of a property's kind counts for all of them.
    fn share_declarations(&mut self, terms: &Terms) {
        self.declarations.extend(terms, self.earlier.iter().flat_map(|earlier| &earlier.blocks));
        for member in &self.members {
            if let Opened::Done(content) = &member.opened {
                self.declarations.extend(terms, &content.blocks);
            }
        }
        let graphs = self.members.iter().filter_map(|member| {
            if let Opened::Graph(_, graph) = &member.opened { Some(graph) } else { None }
        });
        for graph in graphs.filter(|_| self.members.len() > 1).rev() {
            let kinds = Kinds::new(graph, &self.declarations);
            let shown: Vec<_> =
                kinds.inferred().map(|(iri, kind)| (iri.to_owned(), kind)).collect();
            shown.into_iter().for_each(|(iri, kind)| self.declarations.insert(&iri, kind));
        }
    }
}

fn directory_of(path: &Path) -> PathBuf {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
        .to_owned()
}
