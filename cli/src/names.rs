//! The files and options that give names: lists of terms, and prefixes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;
use yaml_rust2::YamlLoader;

use crate::arguments::Prefixes;
use crate::failure::Failure;

fn fault(path: &Path, message: impl std::fmt::Display) -> Failure {
    Failure::Message(format!("{}: {message}", path.display()))
}

fn read(path: &Path) -> Result<String, Failure> {
    let text = std::fs::read_to_string(path).map_err(|error| fault(path, error))?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// The given names, and one from each line of the files. A `#` at the start or after a space begins
/// a comment.
pub fn terms(given: &[String], files: &[PathBuf]) -> Result<Vec<String>, Failure> {
    let texts = files.iter().map(|path| read(path)).collect::<Result<Vec<String>, Failure>>()?;
    let lines = given.iter().chain(&texts).flat_map(|text| text.lines());
    let name = |line: &str| {
        let starts_comment = |(at, _): &(usize, &str)| {
            line[..*at].chars().next_back().is_none_or(char::is_whitespace)
        };
        let end = line.match_indices('#').find(starts_comment).map_or(line.len(), |(at, _)| at);
        Some(line[..end].trim().to_owned()).filter(|name| !name.is_empty())
    };
    Ok(lines.filter_map(name).collect())
}

/// The prefixes of a JSON-LD context.
fn context(path: &Path) -> Result<Vec<(String, String)>, Failure> {
    let json: Value = serde_json::from_str(&read(path)?).map_err(|error| fault(path, error))?;
    let entries =
        json["@context"].as_object().ok_or_else(|| fault(path, "expected an object `@context`"))?;
    let prefix = |(name, value): (&String, &Value)| {
        let namespace =
            value.as_str().or(value["@id"].as_str()).filter(|_| !name.starts_with('@'))?;
        Some((name.clone(), namespace.to_owned()))
    };
    Ok(entries.iter().filter_map(prefix).collect())
}

/// The prefixes of a YAML dictionary.
pub fn dictionary(path: &Path) -> Result<Vec<(String, String)>, Failure> {
    let documents = YamlLoader::load_from_str(&read(path)?).map_err(|error| fault(path, error))?;
    let prefixes = documents.first().and_then(|yaml| yaml.as_hash()).and_then(|entries| {
        let prefixes =
            entries.iter().map(|(name, iri)| Some((name.as_str()?.into(), iri.as_str()?.into())));
        prefixes.collect()
    });
    prefixes.ok_or_else(|| fault(path, "expected a dictionary from prefixes to IRIs"))
}

/// The prefixes that a command was given.
pub struct Names {
    known: BTreeMap<String, String>,
    /// Those for the output.
    pub added: Vec<(String, String)>,
}

impl Names {
    pub fn new(options: &Prefixes) -> Result<Names, Failure> {
        let all = |files: &[PathBuf], given: &[(String, String)]| -> Result<Vec<_>, Failure> {
            let contexts = files.iter().map(|path| context(path)).collect::<Result<Vec<_>, _>>()?;
            Ok([&contexts.concat(), given].concat())
        };
        let added = all(&options.add_prefixes, &options.add_prefix)?;
        let known = all(&options.prefixes, &options.prefix)?.into_iter().chain(added.clone());
        Ok(Names { known: known.collect(), added })
    }

    /// The name with one of these prefixes expanded. The library knows the usual ones.
    pub fn expand(&self, name: &str) -> String {
        let (prefix, local) = name.split_once(':').unwrap_or_default();
        match self.known.get(prefix).filter(|_| name.contains(':') && !local.starts_with("//")) {
            Some(namespace) => format!("<{namespace}{local}>"),
            None => name.to_owned(),
        }
    }

    /// The same for each word of an axiom that is outside quotes.
    pub fn expand_all(&self, text: &str) -> String {
        let (mut quote, mut expanded) = (None, String::new());
        for piece in text.split_inclusive(|c: char| c.is_whitespace() || "()[]{},'\"".contains(c)) {
            let word =
                piece.trim_end_matches(|c: char| c.is_whitespace() || "()[]{},'\"".contains(c));
            let mark =
                piece.chars().next_back().filter(|c| "'\"".contains(*c) && !word.ends_with('\\'));
            expanded += &if quote.is_none() { self.expand(word) } else { word.to_owned() };
            expanded += &piece[word.len()..];
            quote = if quote == mark { None } else { quote.or(mark) };
        }
        expanded
    }

    /// An IRI with one of these prefixes, or as an OBO id, or else whole.
    pub fn contract(&self, iri: &str) -> String {
        let prefixed = |(name, namespace): (&String, &String)| {
            Some(format!("{name}:{}", iri.strip_prefix(namespace)?))
        };
        let id = iri
            .strip_prefix("http://purl.obolibrary.org/obo/")
            .filter(|id| !id.contains(['#', '/']));
        let as_obo = || id?.split_once('_').map(|(space, local)| format!("{space}:{local}"));
        self.known
            .iter()
            .filter_map(prefixed)
            .min_by_key(String::len)
            .or_else(as_obo)
            .unwrap_or(iri.to_owned())
    }
}
