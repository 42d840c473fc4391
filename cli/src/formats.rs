//! Which format an output is in.

use std::path::Path;

use clap::ValueEnum;
use eland::Syntax;

use crate::arguments::Format;
use crate::failure::Failure;

/// The formats of an ontology, the default first.
pub const SYNTAXES: [Format; 8] = [
    Format::Ofn,
    Format::Owx,
    Format::Owl,
    Format::Ttl,
    Format::Nt,
    Format::Omn,
    Format::Obo,
    Format::Json,
];

/// Extensions that name a format which no command writes.
const UNWRITTEN: [&str; 17] = [
    "xml", "rdfs", "jsonld", "n3", "nq", "trig", "trix", "hdt", "rf2", "csv", "yaml", "yml", "zip",
    "xz", "bz2", "zst", "tgz",
];

pub fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|name| name.eq_ignore_ascii_case("gz"))
}

/// The format that is asked for, or that the output's extension names, or else the first allowed.
pub fn choose(
    asked: Option<Format>,
    output: Option<&Path>,
    allowed: &[Format],
) -> Result<Format, Failure> {
    let plain =
        output.map(|path| if is_gzip(path) { path.with_extension("") } else { path.to_owned() });
    let extension = plain
        .and_then(|path| Some(path.extension()?.to_str()?.to_ascii_lowercase()))
        .unwrap_or_default();
    // Any format is text.
    let named = Format::from_str(&extension, true)
        .ok()
        .filter(|format| *format != Format::Text || allowed.contains(format));
    let refused = match asked.or(named) {
        Some(format) if allowed.contains(&format) => return Ok(format),
        Some(format) => format.name(),
        None if UNWRITTEN.contains(&extension.as_str()) => extension,
        None => return Ok(allowed[0]),
    };
    let names: Vec<String> = allowed.iter().map(|format| format.name()).collect();
    Err(Failure::Message(format!(
        "this command does not write {refused}; it writes {}",
        names.join(", ")
    )))
}

/// The syntax of an ontology that is to be written.
pub fn syntax(asked: Option<Format>, output: Option<&Path>) -> Result<Syntax, Failure> {
    choose(asked, output, &SYNTAXES)
        .map(|format| Syntax::from_name(&format.name()).unwrap_or(Syntax::Functional))
}
