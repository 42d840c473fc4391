//! XML catalogs, which map the IRIs of imports to files.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use rustc_hash::{FxHashMap, FxHashSet};

use super::source;
use crate::error::Result;
use crate::syntax::fault::Parsed;
use crate::syntax::iri::resolve;
use crate::syntax::xml::Xml;

const NOT_IN_URL: &AsciiSet =
    &CONTROLS.add(b' ').add(b'%').add(b'#').add(b'?').add(b'<').add(b'>').add(b'"');

pub fn file_url(path: &Path) -> String {
    let absolute = std::path::absolute(path)
        .unwrap_or_else(|_| path.to_owned())
        .to_string_lossy()
        .replace('\\', "/");
    format!("file:///{}", utf8_percent_encode(absolute.trim_start_matches('/'), NOT_IN_URL))
}

/// The file that a reference means, unless it is on a network.
pub fn local_path(base: &str, reference: &str) -> Option<PathBuf> {
    let reference = reference
        .strip_prefix("file:")
        .filter(|rest| !rest.starts_with('/'))
        .unwrap_or(reference)
        .replace('\\', "/");
    let url = resolve(base, &reference);
    let path = url.strip_prefix("file:")?;
    let path = path.strip_prefix("//localhost").or(path.strip_prefix("//")).unwrap_or(path);
    let path = percent_decode_str(
        Some(path).filter(|path| path.starts_with('/') && !path.starts_with("//"))?,
    )
    .decode_utf8_lossy();
    Some(PathBuf::from(if cfg!(windows) { &path[1..] } else { &path }))
}

#[derive(Debug, Default)]
pub struct Catalog {
    exact: FxHashMap<String, Vec<Entry>>,
    /// By the start of the IRIs that they map.
    rewrites: FxHashMap<String, Vec<Entry>>,
    files: FxHashSet<PathBuf>,
}

#[derive(Debug)]
struct Entry {
    base: String,
    target: String,
}

impl Catalog {
    pub fn add(&mut self, path: &Path) -> Result<()> {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if !self.files.insert(canonical) {
            return Ok(());
        }
        let name = path.display().to_string();
        let text = source::decode(&name, source::read_file(path)?, &mut Vec::new())?;
        let next =
            self.parse(&text, &file_url(path)).map_err(|fault| fault.into_error(&name, &text))?;
        next.iter().filter(|path| path.is_file()).try_for_each(|path| self.add(path))
    }

    /// Returns the catalogs that this one refers to.
    fn parse(&mut self, text: &str, base: &str) -> Parsed<Vec<PathBuf>> {
        let (mut xml, mut depth, mut next) = (Xml::new(text, base), 1usize, Vec::new());
        xml.root()?;
        while depth > 0 {
            let Some(element) = xml.child()? else {
                depth -= 1;
                continue;
            };
            depth += 1;
            let (entries, name, target) = match element.local() {
                "uri" => (&mut self.exact, "name", "uri"),
                "system" => (&mut self.exact, "systemId", "uri"),
                "rewriteURI" => (&mut self.rewrites, "uriStartString", "rewritePrefix"),
                "rewriteSystem" => (&mut self.rewrites, "systemIdStartString", "rewritePrefix"),
                "nextCatalog" => {
                    next.extend(local_path(xml.base(), element.required("catalog")?));
                    continue;
                }
                _ => continue,
            };
            let entry =
                Entry { base: xml.base().to_owned(), target: element.required(target)?.to_owned() };
            entries.entry(element.required(name)?.to_owned()).or_default().push(entry);
        }
        Ok(next)
    }

    /// The first existing file that the IRI is mapped to, by an exact entry or else by the longest
    /// rewrite (XML Catalogs 1.1, section 7.2.2). A shorter rewrite would mean another file.
    pub fn find(&self, iri: &str) -> Option<PathBuf> {
        let exact = self.exact.get(iri).map(|entries| (entries, ""));
        let mut splits = (0..=iri.len()).rev().filter_map(|length| iri.split_at_checked(length));
        let rewrite = splits.find_map(|(start, rest)| Some((self.rewrites.get(start)?, rest)));
        let mut paths = exact.into_iter().chain(rewrite).flat_map(|(entries, rest)| {
            entries
                .iter()
                .filter_map(move |entry| local_path(&entry.base, &[&entry.target, rest].concat()))
        });
        paths.find(|path| path.is_file())
    }
}
