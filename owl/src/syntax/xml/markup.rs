//! What the two XML syntaxes share.

use crate::error::{Error, Result};

/// A parser would turn a bare carriage return into a line feed.
pub fn escape(text: &str) -> String {
    quick_xml::escape::partial_escape(text).replace('"', "&quot;").replace('\r', "&#13;")
}

/// A new line, indented only so far, so that deep nesting takes no quadratic space.
pub fn indent(depth: usize) -> &'static str {
    const SPACES: &str = "\n                                                                ";
    &SPACES[..SPACES.len().min(1 + 2 * depth)]
}

/// The document, unless it has a character that XML 1.0 has no way to write.
pub fn checked(document: String) -> Result<String> {
    let Some(at) = document.bytes().position(|byte| byte < b' ' && !b"\t\n".contains(&byte)) else {
        return Ok(document);
    };
    let line = document[..at].rsplit('\n').next().unwrap_or_default().trim_start();
    Err(Error::Unwritable(format!(
        "XML cannot hold the control character after `{line}`; functional syntax (.ofn) can"
    )))
}
