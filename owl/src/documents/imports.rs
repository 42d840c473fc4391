//! Where an import is: by the catalogs, among the documents already read, or in a file nearby.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::catalog::{Catalog, file_url, local_path};
use super::siblings::{Siblings, names_of, plain_name};
use crate::error::Result;
use crate::model::Header;
use crate::monitor::Monitor;

pub enum Found {
    File(PathBuf),
    /// It has been read already.
    Known,
    Nowhere,
}

#[derive(Default)]
pub struct Imports {
    catalog: Catalog,
    /// Whether catalogs were given, so that none is looked for.
    has_catalogs: bool,
    /// The directories of the inputs, and those that were searched for a catalog.
    roots: Vec<PathBuf>,
    searched: FxHashSet<PathBuf>,
    siblings: Siblings,
    /// The names of the documents read, and the IRIs that the catalog has mapped.
    known: FxHashSet<String>,
    mapped: FxHashSet<String>,
}

impl Imports {
    pub fn new<'a>(
        catalogs: &[PathBuf],
        inputs: impl Iterator<Item = &'a Path>,
    ) -> Result<Imports> {
        let mut imports = Imports { has_catalogs: !catalogs.is_empty(), ..Imports::default() };
        catalogs.iter().try_for_each(|path| imports.catalog.add(path))?;
        let mut seen = FxHashSet::default();
        imports.roots.extend(inputs.map(directory_of).filter(|path| seen.insert(path.clone())));
        Ok(imports)
    }

    pub fn note(&mut self, header: &Header) {
        self.known.extend(names_of(header));
    }

    pub fn is_known(&self, iri: &str) -> bool {
        self.known.contains(&plain_name(iri))
    }

    pub fn find(&mut self, iri: &str, importer: Option<&Path>, monitor: &Monitor) -> Result<Found> {
        if self.mapped.contains(iri) {
            return Ok(Found::Known);
        }
        let other = importer.map(directory_of).filter(|path| self.roots.first() != Some(path));
        for directory in self.roots.iter().rev().chain(&other).filter(|_| !self.has_catalogs) {
            let beside = directory.join("catalog-v001.xml");
            if self.searched.insert(directory.clone()) && beside.is_file() {
                self.catalog.add(&beside)?;
            }
        }
        if let Some(path) = self.catalog.find(iri) {
            self.mapped.insert(iri.to_owned());
            return Ok(Found::File(path));
        }
        if self.is_known(iri) {
            return Ok(Found::Known);
        }
        let named = importer.and_then(|path| local_path(&file_url(path), iri));
        if let Some(path) = named.filter(|path| path.is_file()) {
            return Ok(Found::File(path));
        }
        for directory in other.iter().chain(&self.roots) {
            if let Some(path) = self.siblings.find(directory, iri, monitor)? {
                return Ok(Found::File(path));
            }
        }
        Ok(Found::Nowhere)
    }
}

fn directory_of(path: &Path) -> PathBuf {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new(".")).to_owned()
}
