//! xsd:string, its subtypes and language tags (XML Schema 1.1 Part 2, 3.3.1 and 3.4.1 to 3.4.7).

use std::sync::{Arc, LazyLock};

use crate::error::Error;
use crate::text::Dfa;

type Language = LazyLock<Arc<Dfa>>;

pub static STRING: Language = LazyLock::new(|| Dfa::builtin(r"[\s\S]*"));
pub static NORMALIZED: Language = LazyLock::new(|| Dfa::builtin(r"[^\t\n\r]*"));
pub static TOKEN: Language = LazyLock::new(|| Dfa::builtin(r"(\S+( \S+)*)?"));
pub static LANGUAGE: Language = LazyLock::new(|| Dfa::builtin("[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"));
pub static NAME: Language = LazyLock::new(|| Dfa::builtin(r"\i\c*"));
pub static NC_NAME: Language = LazyLock::new(|| Dfa::builtin(r"[\i-[:]][\c-[:]]*"));
pub static NM_TOKEN: Language = LazyLock::new(|| Dfa::builtin(r"\c+"));
/// Language tags as values, which are lower case.
pub static TAG: Language = LazyLock::new(|| Dfa::builtin("[a-z]{1,8}(-[a-z0-9]{1,8})*"));

/// Whether XML 1.1 has every character of the text.
pub fn is_string(text: &str) -> bool {
    text.bytes().all(|byte| (1..0xef).contains(&byte))
        || !text.contains(['\0', '\u{fffe}', '\u{ffff}'])
}

/// The pattern of the tags that match a language range under extended filtering (RFC 4647, 3.3.2).
pub fn language_range(range: &str) -> Result<String, Error> {
    let range = range.trim_ascii().to_ascii_lowercase();
    if !TAG.accepts(&range.replace('*', "a"))
        || range.split('-').any(|part| part.len() > 1 && part.contains('*'))
    {
        return Err(Error::Facet("not a language range"));
    }
    let mut subtags = range.split('-');
    let first = subtags.next().filter(|first| *first != "*").unwrap_or("[a-z]+");
    // Subtags may be skipped on the way to the next one, but a singleton may not.
    let rest: String = subtags
        .filter(|subtag| *subtag != "*")
        .map(|subtag| format!("(-[a-z0-9]{{2,}})*-{subtag}"))
        .collect();
    Ok(format!("{first}{rest}(-.*)?"))
}
