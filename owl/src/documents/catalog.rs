//! XML catalogs, which map the IRIs of imports to files.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use super::source;
use crate::error::Result;
use crate::syntax::fault::Parsed;
use crate::syntax::xml::{Xml, is_absolute, resolve};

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
    let url = if is_absolute(&reference) { reference } else { resolve(base, &reference) };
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
    entries: Vec<Entry>,
    files: Vec<PathBuf>,
}

#[derive(Debug)]
struct Entry {
    name: String,
    /// Whether `name` is only the start of the IRIs that it maps.
    is_prefix: bool,
    base: String,
    target: String,
}

impl Catalog {
    pub fn add(&mut self, path: &Path) -> Result<()> {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.files.contains(&canonical) {
            return Ok(());
        }
        self.files.push(canonical);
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
            let (name, target) = match element.local() {
                "uri" => ("name", "uri"),
                "system" => ("systemId", "uri"),
                "rewriteURI" => ("uriStartString", "rewritePrefix"),
                "nextCatalog" => {
                    next.extend(local_path(xml.base(), element.required("catalog")?));
                    continue;
                }
                _ => continue,
            };
            let (name, target) =
                (element.required(name)?.to_owned(), element.required(target)?.to_owned());
            self.entries.push(Entry {
                name,
                is_prefix: element.local() == "rewriteURI",
                base: xml.base().to_owned(),
                target,
            });
        }
        Ok(next)
    }

    /// The first existing file that the IRI is mapped to. Exact entries come before rewrites.
    pub fn find(&self, iri: &str) -> Option<PathBuf> {
        let exact = self.entries.iter().filter(|entry| entry.name == iri);
        let rewrites = self.entries.iter().filter(|entry| entry.is_prefix);
        let mapped = |entry: &Entry| {
            local_path(&entry.base, &[&entry.target, iri.strip_prefix(&entry.name)?].concat())
        };
        exact.chain(rewrites).filter_map(mapped).find(|path| path.is_file())
    }
}
