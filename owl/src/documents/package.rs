//! A SNOMED CT release as it is delivered: a folder or a zip archive, of which few files matter.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use zip::ZipArchive;

use super::source;
use crate::error::{Error, Result};
use crate::syntax::rf2::Kind;
use crate::syntax::sink::Annotations;

const ZIP: &[u8] = b"PK\x03\x04";
/// More than any header is long.
const HEADER_BYTES: u64 = 1024;

/// The name and the bytes of each file. One that is not needed this time has only its header.
pub type Files = Vec<(String, Vec<u8>)>;

/// `None` if the path is neither a folder nor a zip archive.
pub fn of_path(path: &Path, keep: Annotations) -> Result<Option<Files>> {
    let name = path.display().to_string();
    let read = || {
        if path.is_dir() {
            return of_folder(path, keep).map(Some);
        }
        // A pipe cannot be looked at and then read.
        if !path.is_file() {
            return Ok(None);
        }
        let mut file = BufReader::new(File::open(path)?);
        match file.fill_buf()?.starts_with(ZIP) {
            true => of_zip(&name, file, path.metadata()?.len(), keep).map(Some),
            false => Ok(None),
        }
    };
    read().map_err(|source| Error::Read { document: name.clone(), source })
}

/// `None` if the bytes are no zip archive.
pub fn of_bytes(name: &str, bytes: &[u8], keep: Annotations) -> Result<Option<Files>> {
    let read = || of_zip(name, Cursor::new(bytes), bytes.len() as u64, keep);
    let files = bytes.starts_with(ZIP).then(read).transpose();
    files.map_err(|source| Error::Read { document: name.to_owned(), source })
}

fn of_folder(root: &Path, keep: Annotations) -> io::Result<Files> {
    let (mut folders, mut paths) = (vec![root.to_owned()], Vec::<PathBuf>::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            match entry.file_type()?.is_dir() {
                true => folders.push(entry.path()),
                false => paths.extend(Some(entry.path()).filter(|path| path.is_file())),
            }
        }
    }
    let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    let files = select(&names, keep, |nth, is_whole| match is_whole {
        true => source::read_sized(&paths[nth]),
        false => header_of(File::open(&paths[nth])?),
    })?;
    files.ok_or_else(|| {
        let message = "this is a directory, and holds no OWL reference set of a SNOMED CT release";
        io::Error::new(io::ErrorKind::IsADirectory, message)
    })
}

fn of_zip(name: &str, reader: impl Read + Seek, size: u64, keep: Annotations) -> io::Result<Files> {
    let mut archive = ZipArchive::new(reader)?;
    let entry = |nth: usize| {
        format!(
            "{name}/{}",
            archive.name_for_index(nth).and_then(|name| name.ok()).unwrap_or_default()
        )
    };
    let names: Vec<String> = (0..archive.len()).map(entry).collect();
    let mut allowance = source::expansion_limit(size);
    let files = select(&names, keep, |nth, is_whole| match is_whole {
        true => source::read_all(archive.by_index(nth)?, allowance)
            .inspect(|bytes| allowance -= bytes.len() as u64),
        false => header_of(archive.by_index(nth)?),
    })?;
    files.ok_or_else(|| {
        io::Error::other(
            "this is zip data, and holds no OWL reference set of a SNOMED CT release; unpack it first",
        )
    })
}

fn header_of(file: impl Read) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    BufReader::new(file.take(HEADER_BYTES)).read_until(b'\n', &mut line)?;
    Ok(line)
}

/// Reads the files that matter, by their headers. `None` if none has axioms.
fn select(
    names: &[String],
    keep: Annotations,
    mut read: impl FnMut(usize, bool) -> io::Result<Vec<u8>>,
) -> io::Result<Option<Files>> {
    let superseded: FxHashSet<String> = names
        .iter()
        .map(|name| name.replace("Snapshot", "Full"))
        .zip(names)
        .filter_map(|(full, name)| (file_name(&full) != file_name(name)).then_some(full))
        .collect();
    let (mut files, mut has_axioms) = (Files::new(), false);
    for (nth, name) in names.iter().enumerate() {
        // A Snapshot has the latest rows of the Full file beside it.
        if !name.to_ascii_lowercase().ends_with(".txt") || superseded.contains(name) {
            continue;
        }
        let header = read(nth, false)?;
        let kind = match Kind::of(&source::sniff(&header)) {
            // The inferred relationships are the largest file, and follow from the axioms.
            Some(Kind::Relationships) if !file_name(name).contains("Stated") => continue,
            None | Some(Kind::Other) => continue,
            Some(kind) => kind,
        };
        has_axioms |= kind == Kind::Axioms;
        let bytes =
            if kind.matters(keep) { read(nth, true)? } else { source::sniff(&header).into_bytes() };
        files.push((name.clone(), bytes));
    }
    files.sort_unstable_by(|one, other| one.0.cmp(&other.0));
    Ok(has_axioms.then_some(files))
}

fn file_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}
