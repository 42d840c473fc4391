//! Finding an import among the files of a directory, by the IRIs that they declare.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::document::Text;
use crate::error::Result;
use crate::model::vocabulary::local_name;
use crate::model::{Header, Terms};
use crate::monitor::Monitor;
use crate::syntax::detect::Syntax;
use crate::syntax::names::Declarations;
use crate::syntax::sink::{Annotations, Target};

/// Whether an import of `iri` means the document with this header.
pub fn is_named(header: &Header, iri: &str) -> bool {
    // An OBO file is imported by its own address, and names itself with `.owl`.
    let plain = |iri: &str| iri.trim_end_matches(['/', '#']).replace(".obo", ".owl");
    header.iri.iter().chain(&header.version).any(|own| plain(own) == plain(iri))
}

#[derive(Default)]
pub struct Siblings {
    /// `None` for a file that is no ontology.
    headers: FxHashMap<PathBuf, Option<Header>>,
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
        let wanted = stem(local_name(iri.trim_end_matches(['/', '#'])));
        let is_namesake = |path: &Path| {
            path.file_name().is_some_and(|name| stem(&name.to_string_lossy()) == wanted)
        };
        let is_ontology = |path: &PathBuf| {
            let plain = if path.extension().is_some_and(|own| own == "gz") {
                path.with_extension("")
            } else {
                path.clone()
            };
            path.is_file()
                && (Syntax::from_path(&plain).is_some()
                    || plain.extension().is_none_or(|own| own == "xml" || own == "txt"))
        };
        let entries = std::fs::read_dir(directory).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(is_ontology).collect();
        paths.sort_by_cached_key(|path| (!is_namesake(path), path.clone()));
        let mut namesake_fault = None;
        for path in paths {
            monitor.check()?;
            if !self.headers.contains_key(&path) {
                // Parsing is slow beside searching, and a file that has the IRI has its last part.
                let Some(text) = Text::of_file(&path, &mut Vec::new())
                    .ok()
                    .filter(|text| text.text.contains(wanted))
                else {
                    continue;
                };
                let (terms, mentions) = (Terms::new(), text.text.contains(iri));
                let target = Target { terms: &terms, document: 0, keep: Annotations::None };
                let header = text
                    .open(None, target, &mut Declarations::default(), &Monitor::default())
                    .map(|opened| opened.header().clone());
                let header = header.map_err(|error| {
                    namesake_fault =
                        namesake_fault.take().or((mentions && is_namesake(&path)).then_some(error))
                });
                self.headers.insert(path.clone(), header.ok());
            }
            if self.headers[&path].as_ref().is_some_and(|header| is_named(header, iri)) {
                return Ok(Some(path));
            }
        }
        namesake_fault.map_or(Ok(None), Err)
    }
}
