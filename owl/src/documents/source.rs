//! From a file or bytes to text: decompression, encodings and line ends.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Location, Result};
use crate::limits::{FREE_PACKED_BYTES, MAX_BYTES, MAX_PACKING_RATIO};

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    read_sized(path).map_err(|source| Error::Read { document: path.display().to_string(), source })
}

pub fn read_sized(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    match file.metadata()?.len() {
        size if size > MAX_BYTES => Err(too_large(MAX_BYTES)),
        size => read_exactly(file, size as usize),
    }
}

/// What compressed data of this size may grow to.
pub fn expansion_limit(size: u64) -> u64 {
    MAX_BYTES.min(FREE_PACKED_BYTES + MAX_PACKING_RATIO * size)
}

/// Copying a large file, and faulting its pages in, is worth sharing out.
#[cfg(unix)]
fn read_exactly(file: File, size: usize) -> io::Result<Vec<u8>> {
    use rayon::prelude::*;
    use std::os::unix::fs::FileExt;

    const PIECE: usize = 2 << 20;
    if size < PIECE {
        return read_all(file, MAX_BYTES);
    }
    let mut bytes = vec![0; size];
    bytes
        .par_chunks_mut(PIECE)
        .enumerate()
        .try_for_each(|(nth, piece)| file.read_exact_at(piece, (nth * PIECE) as u64))?;
    Ok(bytes)
}

#[cfg(not(unix))]
fn read_exactly(file: File, _: usize) -> io::Result<Vec<u8>> {
    read_all(file, MAX_BYTES)
}

/// Some bytes of a file, while other threads read others.
#[cfg(unix)]
pub fn read_range(file: &File, range: Range<usize>) -> Option<Vec<u8>> {
    let mut bytes = vec![0; range.len()];
    std::os::unix::fs::FileExt::read_exact_at(file, &mut bytes, range.start as u64).ok()?;
    Some(bytes)
}

#[cfg(not(unix))]
pub fn read_range(_: &File, _: Range<usize>) -> Option<Vec<u8>> {
    None
}

pub fn read_stream(reader: impl Read) -> io::Result<Vec<u8>> {
    read_all(reader, MAX_BYTES)
}

pub fn read_all(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

fn too_large(limit: u64) -> io::Error {
    io::Error::other(format!("the content is larger than the limit of {} MiB", limit >> 20))
}

/// Text with `\n` line ends and no byte-order mark.
pub fn decode(name: &str, mut bytes: Vec<u8>, warnings: &mut Vec<String>) -> Result<String> {
    let refuse = |message: String| Error::Malformed { location: Location::whole(name), message };
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let limit = expansion_limit(bytes.len() as u64);
        bytes = read_all(MultiGzDecoder::new(bytes.as_slice()), limit)
            .map_err(|error| refuse(format!("cannot decompress the gzip data: {error}")))?;
    }
    let archives: [(&[u8], &str); 4] = [
        (b"PK\x03\x04", "zip"),
        (b"\xfd7zXZ", "xz"),
        (b"BZh9", "bzip2"),
        (b"\x28\xb5\x2f\xfd", "zstd"),
    ];
    if let Some((_, archive)) = archives.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(refuse(format!(
            "this is {archive} data; unpack it first, as only gzip is read directly"
        )));
    }
    let encoding = match bytes.as_slice() {
        [0, 0, 0, 0, ..] => return Err(refuse("this is binary data, not an ontology".into())),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(refuse("UTF-32 is not read; save the file as UTF-8".into()));
        }
        [0xff, 0xfe, ..] | [_, 0, _, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, _, 0, _, ..] => UTF_16BE,
        _ => declared_encoding(&bytes).unwrap_or(UTF_8),
    };
    let mut text = if encoding == UTF_8 {
        String::from_utf8(bytes).unwrap_or_else(|error| {
            warnings.push(format!("{name}: bytes that are not UTF-8 were read as Windows-1252"));
            let chunks = error.as_bytes().utf8_chunks();
            chunks
                .flat_map(|chunk| {
                    [
                        chunk.valid().into(),
                        WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
                    ]
                })
                .collect()
        })
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.ok_or_else(|| {
            refuse(format!("this is not valid {}; is it cut short?", encoding.name()))
        })?
        .into_owned()
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(with_line_feeds(text))
}

/// The start of a file as text, whatever its encoding. It has to be ASCII.
pub fn sniff(start: &[u8]) -> String {
    start.iter().filter(|byte| (1..0x80).contains(*byte)).map(|byte| char::from(*byte)).collect()
}

/// Converts the line ends, if the first shows that they need it. Among line feeds, a lone carriage
/// return is content.
fn with_line_feeds(text: String) -> String {
    let bytes = text.as_bytes();
    match memchr::memchr(b'\n', bytes) {
        None if bytes.contains(&b'\r') => text.replace('\r', "\n"),
        Some(end) if bytes[..end].ends_with(b"\r") => {
            let (mut converted, mut from) = (String::with_capacity(text.len()), 0);
            for end in memchr::memchr_iter(b'\n', bytes) {
                converted.extend([text[from..end].trim_end_matches('\r'), "\n"]);
                from = end + 1;
            }
            converted + text[from..].trim_end_matches('\r')
        }
        // Old Mac line ends, with a line feed that some other program has added.
        Some(end) if bytes[..end].iter().filter(|byte| **byte == b'\r').count() > 1 => {
            text.replace("\r\n", "\n").replace('\r', "\n")
        }
        _ => text,
    }
}

/// The encoding in an XML declaration. One that says UTF-16 in single bytes has been converted.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    Some(Encoding::for_label(after.split(|byte| b"\"'".contains(byte)).nth(1)?)?.output_encoding())
}
