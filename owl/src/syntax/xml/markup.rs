//! What the writers of the two XML syntaxes share.

use crate::syntax::manuscript::push_escaped;

pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// Whether XML 1.0 has no way to write a character.
pub fn is_outside_xml(c: char) -> bool {
    c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Readers trim an IRI, and turn its other white space into spaces.
pub fn is_outside_iri(c: char, is_at_edge: bool) -> bool {
    c < ' ' || is_outside_xml(c) || is_at_edge && c.is_whitespace()
}

/// A parser would turn a bare carriage return into a line feed.
#[inline]
pub fn push_text(out: &mut String, text: &str) {
    push_escaped(out, text, |byte| match byte {
        b'&' => Some("&amp;"),
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'"' => Some("&quot;"),
        b'\r' => Some("&#13;"),
        _ => None,
    });
}

#[inline]
pub fn push_attribute(out: &mut String, name: &str, value: &str) {
    out.push(' ');
    out.push_str(name);
    out.push_str("=\"");
    push_text(out, value);
    out.push('"');
}

/// A new line, indented only so far, so that deep nesting takes no quadratic space.
pub fn indent(depth: usize) -> &'static str {
    const SPACES: &str = "\n                                                                ";
    &SPACES[..SPACES.len().min(1 + 2 * depth)]
}
