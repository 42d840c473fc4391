//! rdf:XMLLiteral (RDF Concepts 2004, 5.1): two fragments are one value if their canonical forms agree.

use quick_xml::Reader;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};

use crate::error::Error;

const MALFORMED: Error = Error::Lexical("rdf:XMLLiteral");

/// A form that is equal for equal fragments. Namespace declarations are refused: which of them
/// count depends on the document that the fragment came from.
pub fn canonical(fragment: &str) -> Result<String, Error> {
    let mut reader = Reader::from_str(fragment);
    reader.config_mut().expand_empty_elements = true;
    let (mut out, mut depth) = (String::new(), 0usize);
    loop {
        match reader.read_event().map_err(|_| MALFORMED)? {
            Event::Start(tag) => {
                depth += 1;
                out += &start_tag(&tag)?;
            }
            Event::End(tag) => {
                depth = depth.checked_sub(1).ok_or(MALFORMED)?;
                out += &format!("</{}>", String::from_utf8_lossy(&tag));
            }
            Event::Text(text) => out += &escape(text.unescape().map_err(|_| MALFORMED)?),
            Event::CData(text) => out += &escape(String::from_utf8_lossy(&text)),
            Event::Comment(text) => out += &format!("<!--{}-->", String::from_utf8_lossy(&text)),
            Event::PI(text) => out += &format!("<?{}?>", String::from_utf8_lossy(&text)),
            Event::Eof if depth == 0 => return Ok(out),
            _ => return Err(MALFORMED),
        }
    }
}

fn start_tag(tag: &BytesStart<'_>) -> Result<String, Error> {
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|_| MALFORMED)?;
        if attribute.key.as_namespace_binding().is_some() {
            return Err(Error::Limit(
                "XML literals with namespace declarations are not compared by value",
            ));
        }
        let value = attribute.unescape_value().map_err(|_| MALFORMED)?;
        attributes.push(format!(
            " {}=\"{}\"",
            String::from_utf8_lossy(attribute.key.as_ref()),
            escape(value)
        ));
    }
    attributes.sort_unstable();
    Ok(format!("<{}{}>", String::from_utf8_lossy(tag.name().as_ref()), attributes.concat()))
}
