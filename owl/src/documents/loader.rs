//! Reads the inputs and their imports into one ontology. Nothing is ever fetched from a network.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::document::{Opened, Text};
use super::imports::{Found, Imports};
use super::legality::illegal_names;
use super::package;
use crate::error::{Error, Location, Result};
use crate::model::{Cause, Defect, Document, Ontology, ReasonKind, Terms};
use crate::monitor::Monitor;
use crate::syntax::detect::Syntax;
use crate::syntax::names::Declarations;
use crate::syntax::rdf::Kinds;
use crate::syntax::rf2::Release;
use crate::syntax::sink::{Annotations, Content, Target};

pub enum Input {
    /// A file, or a SNOMED CT release as a folder or a zip archive.
    Path(PathBuf),
    Bytes(String, Vec<u8>),
    /// An XML Schema with simple types.
    Schema(PathBuf),
    Components(Box<Content>),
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
    /// The canonical paths of the members.
    paths: FxHashSet<PathBuf>,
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
            paths: FxHashSet::default(),
            declarations: Declarations::default(),
            earlier: None,
            first: 0,
        }
    }

    /// Reads in the light of another ontology's declarations.
    pub fn come_after(&mut self, earlier: &'a Ontology) {
        (self.earlier, self.first) = (Some(earlier), earlier.documents.len().max(1));
    }

    /// The same, with the declarations at hand and a number for the first document.
    pub fn start_at(&mut self, first: usize, declarations: Declarations) {
        (self.first, self.declarations) = (first, declarations);
    }

    /// Reads the inputs and their imports. An import that the earlier ontology has is not read again.
    pub fn load(mut self, inputs: impl IntoIterator<Item = Result<Input>>) -> Result<Ontology> {
        inputs.into_iter().try_for_each(|input| self.add(input?))?;
        self.follow_imports()?;
        self.finish()
    }

    pub fn add(&mut self, input: Input) -> Result<()> {
        self.open(input, self.options.syntax, false)
    }

    fn target<'t>(&self, terms: &'t Terms, member: usize) -> Target<'t> {
        Target { terms, document: self.first + member, keep: self.options.keep }
    }

    fn open(&mut self, input: Input, syntax: Option<Syntax>, imported: bool) -> Result<()> {
        if let Input::Path(path) | Input::Schema(path) = &input
            && path.canonicalize().is_ok_and(|canonical| !self.paths.insert(canonical))
        {
            return Ok(());
        }
        let release = match &input {
            Input::Path(path) => package::of_path(path, self.options.keep)?,
            Input::Bytes(name, bytes) => package::of_bytes(name, bytes, self.options.keep)?,
            Input::Schema(_) | Input::Components(_) => None,
        };
        let terms = Arc::clone(&self.ontology.terms);
        let target = self.target(&terms, self.members.len());
        let warnings = &mut self.ontology.warnings;
        if let Some(files) = release {
            for (name, bytes) in files {
                let opened = Opened::Table(Text::of_bytes(name.clone(), bytes, warnings)?);
                self.members.push(Member { name, path: None, imported, opened });
            }
            return Ok(());
        }
        if let (Input::Path(path), None | Some(Syntax::Functional)) = (&input, syntax)
            && let Some(opened) = Opened::by_windows(path, target, self.monitor)
        {
            let (name, path) = (path.display().to_string(), Some(path.clone()));
            self.members.push(Member { name, path, imported, opened });
            return Ok(());
        }
        self.monitor.check()?;
        let is_schema = matches!(input, Input::Schema(_));
        let text = match input {
            Input::Path(path) | Input::Schema(path) => Text::of_file(&path, warnings)?,
            Input::Bytes(name, bytes) => Text::of_bytes(name, bytes, warnings)?,
            Input::Components(content) => {
                let (name, opened) = ("components".into(), Opened::Done(*content));
                self.members.push(Member { name, path: None, imported, opened });
                return Ok(());
            }
        };
        let (name, path) = (text.name.clone(), text.path.clone());
        let opened = match is_schema {
            true => Opened::Done(text.read_schema(target)?),
            false => text.open(syntax, target, &mut self.declarations, self.monitor)?,
        };
        self.members.push(Member { name, path, imported, opened });
        Ok(())
    }

    fn follow_imports(&mut self) -> Result<()> {
        let inputs = self.members.iter().filter_map(|member| member.path.as_deref());
        let mut imports = Imports::new(&self.options.catalogs, inputs)?;
        for document in self.earlier.iter().flat_map(|ontology| &ontology.documents) {
            imports.note(&document.header);
        }
        let (mut missing, mut noted, mut next) = (Vec::new(), 0, 0);
        while let Some(member) = self.members.get(next) {
            let (importer, path) = (member.name.clone(), member.path.clone());
            for iri in
                member.opened.header().map(|header| header.imports.clone()).unwrap_or_default()
            {
                let unnoted = &self.members[std::mem::replace(&mut noted, self.members.len())..];
                for header in unnoted.iter().filter_map(|member| member.opened.header()) {
                    imports.note(header);
                }
                match imports.find(&iri, path.as_deref(), self.monitor)? {
                    Found::File(path) => self.open(Input::Path(path), None, true)?,
                    Found::Known => {}
                    Found::Nowhere => missing.push((importer.clone(), iri)),
                }
            }
            next += 1;
        }
        // A later import may have brought in what an earlier one asked for.
        for header in self.members[noted..].iter().filter_map(|member| member.opened.header()) {
            imports.note(header);
        }
        missing.retain(|(_, iri)| !imports.is_known(iri));
        missing.into_iter().try_for_each(|(document, iri)| self.note_missing(document, iri))
    }

    fn note_missing(&mut self, document: String, iri: String) -> Result<()> {
        if !self.options.ignore_missing_imports {
            return Err(Error::MissingImport { document, iri });
        }
        let cause = Cause::Text(format!("Import(<{iri}>)"), Location::whole(&document));
        self.ontology.defects.push(
            Defect::new(
                ReasonKind::MissingImport,
                format!("the import <{iri}> was not found, and is left out"),
            )
            .caused_by([cause]),
        );
        self.ontology.missing_imports.push(iri);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Ontology> {
        let terms = Arc::clone(&self.ontology.terms);
        self.read_release(&terms)?;
        if self.members.iter().any(|member| !matches!(member.opened, Opened::Done(_))) {
            self.share_declarations(&terms);
        }
        for (number, member) in std::mem::take(&mut self.members).into_iter().enumerate() {
            let target = self.target(&terms, number);
            let content = member.opened.finish(&member.name, target, &self.declarations)?;
            adopt(&mut self.ontology, member.name, member.imported, content);
            self.monitor.check()?;
        }
        let illegal = illegal_names(&self.ontology);
        self.ontology.defects.extend(illegal);
        Ok(self.ontology)
    }

    /// Reads all files of RF2 together. Without any axioms, here or elsewhere, they stay unread.
    fn read_release(&mut self, terms: &Terms) -> Result<()> {
        let tables: Vec<(usize, &Text)> = (self.members.iter().enumerate())
            .filter_map(|(number, member)| match &member.opened {
                Opened::Table(text) => Some((number, text)),
                _ => None,
            })
            .collect();
        let release = Release::new(tables.iter().map(|(_, text)| &*text.text), self.options.keep)
            .or_else(|(nth, fault)| tables[nth].1.placed(Err(fault)))?;
        if !release.has_axioms() && tables.len() == self.members.len() {
            return Ok(());
        }
        let read = |(nth, &(number, text)): (usize, &(usize, &Text))| {
            Ok((number, text.placed(release.read(nth, self.target(terms, number)))?))
        };
        for (number, content) in tables.iter().enumerate().map(read).collect::<Result<Vec<_>>>()? {
            self.members[number].opened = Opened::Done(content);
        }
        Ok(())
    }

    /// What one document shows of a property's kind counts for all of them.
    fn share_declarations(&mut self, terms: &Terms) {
        let earlier = self.earlier.iter().flat_map(|earlier| &earlier.blocks);
        self.declarations.extend(terms, earlier.map(|block| &**block));
        for member in &self.members {
            if let Opened::Done(content) = &member.opened {
                self.declarations.extend(terms, &content.blocks);
            }
        }
        let graphs = self.members.iter().filter_map(|member| {
            if let Opened::Graph(_, graph) = &member.opened { Some(graph) } else { None }
        });
        for graph in graphs.filter(|_| self.members.len() > 1).rev() {
            for (iri, kind) in Kinds::new(graph, &self.declarations).inferred() {
                self.declarations.insert(iri, kind);
            }
        }
    }
}

pub(super) fn adopt(ontology: &mut Ontology, name: String, imported: bool, content: Content) {
    let Content { header, mut blocks, unread, residue, repairs, may_have_labels } = content;
    let document = Document { name: name.into(), header, imported, residue };
    if !unread.is_empty() {
        let message = "statements that could carry logic were not understood";
        let causes = unread.into_iter().map(|(at, text)| Cause::Text(text, document.locate(at)));
        ontology.defects.push(Defect::new(ReasonKind::UnreadTriple, message).caused_by(causes));
    }
    for (message, position) in repairs.into_lines() {
        ontology.warnings.push(format!("{}: {message}", document.locate(position)));
    }
    for block in &mut blocks {
        block.document = ontology.documents.len();
    }
    ontology.may_have_labels |= may_have_labels;
    ontology.blocks.extend(blocks.into_iter().map(Arc::new));
    ontology.documents.push(document);
}
