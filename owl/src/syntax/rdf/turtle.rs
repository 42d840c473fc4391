//! Turtle, and N-Triples as a part of it.

use oxrdf::{NamedOrBlankNode, Term as Node};
use oxttl::TurtleParser;

use super::graph::Builder;
use crate::model::vocabulary::STANDARD_PREFIXES;
use crate::syntax::fault::{Fault, Lines, Parsed, check_literal};

pub fn parse(text: &str, base: &str, graph: &mut Builder<'_>) -> Parsed<()> {
    let mut parser = TurtleParser::new().lenient();
    parser = parser.clone().with_base_iri(base).unwrap_or(parser);
    for (prefix, namespace) in STANDARD_PREFIXES {
        parser = parser.clone().with_prefix(prefix, namespace).unwrap_or(parser);
    }
    let (mut parser, mut lines) = (parser.low_level(), Lines::new(text));
    // The parser gives no positions, so it is fed a line at a time.
    let (mut offset, mut fruitful) = (0, 0);
    while !parser.is_end() {
        let rest = &text.as_bytes()[offset..];
        // It rescans an unfinished token, so it gets more at once the longer it has yielded nothing.
        let least = if offset - fruitful > 4096 { rest.len().min(offset - fruitful) } else { 0 };
        let piece = &rest
            [..memchr::memchr(b'\n', &rest[least..]).map_or(rest.len(), |end| least + end + 1)];
        parser.extend_from_slice(piece);
        if piece.len() == rest.len() {
            parser.end();
        }
        let position =
            lines.position(offset + piece.iter().take_while(|byte| b" \t".contains(byte)).count());
        offset += piece.len();
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|error| {
                Fault::at(error.location().start.offset as usize, error.message())
            })?;
            let subject = match &triple.subject {
                NamedOrBlankNode::NamedNode(iri) => graph.iri(iri.as_str()),
                NamedOrBlankNode::BlankNode(blank) => graph.blank(Some(blank.as_str())),
            };
            let object = match &triple.object {
                Node::NamedNode(iri) => graph.iri(iri.as_str()),
                Node::BlankNode(blank) => graph.blank(Some(blank.as_str())),
                Node::Literal(literal) => {
                    check_literal(literal.value().len(), fruitful)?;
                    graph.literal(
                        literal.value(),
                        Some(literal.datatype().as_str()),
                        literal.language().unwrap_or_default(),
                    )
                }
            };
            let predicate = graph.iri(triple.predicate.as_str());
            graph.add(subject, predicate, object, position);
            fruitful = offset;
        }
    }
    parser.prefixes().for_each(|(prefix, namespace)| graph.prefixes.insert(prefix, namespace));
    Ok(())
}
