//! Finding an import among the files of a directory, by the IRIs that they declare.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Text;
use crate::error::{Error, Result};
use crate::model::vocabulary::local_name;
use crate::model::{Header, Terms};
use crate::monitor::Monitor;
use crate::syntax::detect::Syntax;
use crate::syntax::names::Declarations;
use crate::syntax::sink::{Annotations, Target};

/// Parsing is slow beside searching, so this many times a file is first searched for the import's
/// last part. After that every file is parsed, once, so that many imports take linear time.
const SEARCHES: usize = 4;

/// An IRI without what an import may spell differently.
pub fn plain_name(iri: &str) -> String {
    // An OBO file is imported by its own address, and names itself with `.owl`.
    iri.trim_end_matches(['/', '#']).replace(".obo", ".owl")
}

/// What a document can be imported as.
pub fn names_of(header: &Header) -> impl Iterator<Item = String> {
    header.iri.iter().chain(&header.version).map(|iri| plain_name(iri))
}

#[derive(Default)]
pub struct Siblings(FxHashMap<PathBuf, Directory>);

#[derive(Default)]
struct Directory {
    /// The files that could be ontologies, sorted, and the same by their stems.
    paths: Vec<PathBuf>,
    by_stem: FxHashMap<String, Vec<PathBuf>>,
    parsed: FxHashSet<PathBuf>,
    /// The files that have turned out to have each name.
    by_name: FxHashMap<String, Vec<PathBuf>>,
    /// How often all files were gone through.
    scans: usize,
}

fn stem(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

impl Siblings {
    pub fn find(
        &mut self,
        directory: &Path,
        iri: &str,
        monitor: &Monitor,
    ) -> Result<Option<PathBuf>> {
        self.0
            .entry(directory.to_owned())
            .or_insert_with(|| Directory::list(directory))
            .find(iri, monitor)
    }
}

impl Directory {
    fn list(directory: &Path) -> Directory {
        let is_ontology = |path: &PathBuf| {
            let is_packed = path.extension().is_some_and(|name| name == "gz");
            let plain = if is_packed { path.with_extension("") } else { path.clone() };
            let is_vague = plain.extension().is_none_or(|name| name == "xml" || name == "txt");
            path.is_file() && (is_vague || Syntax::from_path(&plain).is_some())
        };
        let entries = std::fs::read_dir(directory).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(is_ontology).collect();
        paths.sort_unstable();
        let mut by_stem: FxHashMap<String, Vec<PathBuf>> = FxHashMap::default();
        for path in &paths {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            by_stem.entry(stem(&name).to_owned()).or_default().push(path.clone());
        }
        Directory { paths, by_stem, ..Directory::default() }
    }

    /// A file that is named after the import comes first, and a fault in it is an error.
    fn find(&mut self, iri: &str, monitor: &Monitor) -> Result<Option<PathBuf>> {
        let (name, wanted) = (plain_name(iri), stem(local_name(iri.trim_end_matches(['/', '#']))));
        let mut fault = None;
        for path in self.by_stem.get(wanted).cloned().unwrap_or_default() {
            fault = fault.or(self.parse(&path, "", iri));
            if self.by_name.get(&name).is_some_and(|paths| paths.contains(&path)) {
                return Ok(Some(path));
            }
        }
        if self.scans <= SEARCHES {
            self.scans += 1;
            for path in self.paths.clone() {
                monitor.check()?;
                self.parse(&path, if self.scans > SEARCHES { "" } else { wanted }, iri);
            }
        }
        match self.by_name.get(&name).and_then(|paths| paths.iter().min()) {
            Some(path) => Ok(Some(path.clone())),
            None => fault.map_or(Ok(None), Err),
        }
    }

    /// Learns the names of a file, if it has `needle`. Returns its fault, if it mentions `iri`.
    fn parse(&mut self, path: &Path, needle: &str, iri: &str) -> Option<Error> {
        let read = || Text::of_file(path, &mut Vec::new()).ok();
        let text =
            (!self.parsed.contains(path)).then(read)?.filter(|text| text.text.contains(needle))?;
        let (terms, mentions) = (Terms::new(), text.text.contains(iri));
        let target = Target { terms: &terms, document: 0, keep: Annotations::None };
        self.parsed.insert(path.to_owned());
        match text.open(None, target, &mut Declarations::default(), &Monitor::default()) {
            Ok(opened) => {
                for name in opened.header().into_iter().flat_map(names_of) {
                    self.by_name.entry(name).or_default().push(path.to_owned());
                }
                None
            }
            Err(error) => mentions.then_some(error),
        }
    }
}
