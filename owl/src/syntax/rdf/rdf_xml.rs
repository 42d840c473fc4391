//! RDF/XML (RDF 1.1 XML Syntax, section 7), with a stack of its own, since a long list nests deeply.

use std::rc::Rc;

use super::graph::Builder;
use super::vocabulary::Word;
use crate::model::vocabulary::RDF;
use crate::model::{Position, Term};
use crate::syntax::fault::{Fault, Lines, Parsed, check_literal};
use crate::syntax::xml::{Element, QName, Xml, resolve};

/// A triple that waits for its object.
#[derive(Clone, Copy)]
struct Arc {
    subject: Term,
    predicate: Term,
    position: Position,
}

/// What the children of an open element are.
enum Open {
    Nodes,
    Properties {
        subject: Term,
        items: usize,
    },
    /// One node, or else text. `arc` is taken when the object is known.
    Object {
        arc: Option<Arc>,
        datatype: Option<String>,
        language: Rc<str>,
    },
    /// The members of a list; the arc leads to its next cell.
    Members(Arc),
}

struct Parser<'a, 'g, 'n> {
    xml: Xml<'a>,
    lines: Lines<'a>,
    graph: &'g mut Builder<'n>,
}

pub fn parse(text: &str, base: &str, graph: &mut Builder<'_>) -> Parsed<()> {
    let mut parser = Parser { xml: Xml::new(text, base), lines: Lines::new(text), graph };
    let root = parser.xml.root()?;
    parser
        .xml
        .namespaces()
        .for_each(|(prefix, namespace)| parser.graph.prefixes.insert(prefix, namespace));
    let mut stack = vec![if syntax(&root.name) == Some("RDF") {
        Open::Nodes
    } else {
        Open::Properties { subject: parser.node(&root)?, items: 0 }
    }];
    while let Some(open) = stack.last_mut() {
        let before = parser.xml.offset();
        let child = parser.xml.child()?;
        let takes_text = child.is_none() && matches!(open, Open::Object { arc: Some(_), .. });
        if !takes_text && !parser.xml.text.trim_ascii().is_empty() {
            return Err(Fault::at(before, "expected an element, found text"));
        }
        match child {
            Some(element) => {
                let inner = parser.enter(open, &element)?;
                stack.extend(inner);
            }
            None => stack.pop().into_iter().for_each(|open| parser.leave(open)),
        }
    }
    parser.xml.finish()
}

/// The local name, if this is a word of RDF/XML's own syntax. Old files leave the prefix off attributes.
fn syntax(name: &QName) -> Option<&str> {
    let words =
        ["RDF", "Description", "li", "about", "ID", "nodeID", "resource", "datatype", "parseType"];
    Some(name.local())
        .filter(|local| [RDF, ""].contains(&name.namespace()) && words.contains(local))
}

fn attribute<'e>(element: &'e Element, word: &str) -> Option<&'e str> {
    element
        .attributes
        .iter()
        .find(|(name, _)| name.local() == word && syntax(name).is_some())
        .map(|(_, value)| value.as_str())
}

impl Parser<'_, '_, '_> {
    fn complete(&mut self, arc: Arc, object: Term) {
        self.graph.add(arc.subject, arc.predicate, object, arc.position);
    }

    fn reference(&mut self, reference: &str) -> Term {
        self.graph.iri(&resolve(self.xml.base(), reference.trim_ascii()))
    }

    fn name(&mut self, name: &QName) -> Term {
        self.graph.iri(&resolve(self.xml.base(), &name.iri))
    }

    /// Returns what the element's children are, unless it has been read to its end.
    fn enter(&mut self, open: &mut Open, element: &Element) -> Parsed<Option<Open>> {
        if let Open::Properties { subject, items } = open {
            let predicate = if syntax(&element.name) == Some("li") {
                *items += 1;
                self.graph.iri(&format!("{RDF}_{items}"))
            } else {
                self.name(&element.name)
            };
            let arc =
                Arc { subject: *subject, predicate, position: self.lines.position(element.offset) };
            return self.property(element, arc);
        }
        let subject = self.node(element)?;
        match open {
            Open::Object { arc, .. } => {
                let arc = arc.take().ok_or_else(|| {
                    Fault::at(
                        element.offset,
                        "expected one object in a property element, found another",
                    )
                })?;
                self.complete(arc, subject);
            }
            Open::Members(arc) => {
                let cell = self.graph.blank(None);
                self.complete(*arc, cell);
                self.graph.add(cell, Word::First.node(), subject, arc.position);
                (arc.subject, arc.predicate) = (cell, Word::Rest.node());
            }
            Open::Nodes | Open::Properties { .. } => {}
        }
        Ok(Some(Open::Properties { subject, items: 0 }))
    }

    fn leave(&mut self, open: Open) {
        match open {
            Open::Object { arc: Some(arc), datatype, language } => {
                let literal = self.graph.literal(&self.xml.text, datatype.as_deref(), &language);
                self.complete(arc, literal);
            }
            Open::Members(arc) => self.complete(arc, Word::Nil.node()),
            Open::Nodes | Open::Properties { .. } | Open::Object { .. } => {}
        }
    }

    fn node(&mut self, element: &Element) -> Parsed<Term> {
        if attribute(element, "resource").is_some() {
            return Err(Fault::at(
                element.offset,
                "expected rdf:about on a node element, found rdf:resource",
            ));
        }
        let subject = match (attribute(element, "about"), attribute(element, "ID")) {
            (Some(about), _) => self.reference(about),
            (_, Some(id)) => self.reference(&format!("#{id}")),
            _ => self.graph.blank(attribute(element, "nodeID")),
        };
        let position = self.lines.position(element.offset);
        if syntax(&element.name) != Some("Description") {
            let class = self.name(&element.name);
            self.graph.add(subject, Word::Type.node(), class, position);
        }
        self.property_attributes(element, subject, position);
        Ok(subject)
    }

    fn property_attributes(&mut self, element: &Element, subject: Term, position: Position) {
        for (name, value) in element.attributes.iter().filter(|(name, _)| syntax(name).is_none()) {
            let predicate = self.name(name);
            let object = if predicate == Word::Type.node() {
                self.reference(value)
            } else {
                self.graph.literal(value, None, &self.xml.language())
            };
            self.graph.add(subject, predicate, object, position);
        }
    }

    fn property(&mut self, element: &Element, arc: Arc) -> Parsed<Option<Open>> {
        if attribute(element, "about").is_some() {
            return Err(Fault::at(
                element.offset,
                "expected rdf:resource on a property element, found rdf:about",
            ));
        }
        let has_properties = || element.attributes.iter().any(|(name, _)| syntax(name).is_none());
        let object = match (
            attribute(element, "parseType"),
            attribute(element, "resource"),
            attribute(element, "nodeID"),
        ) {
            (Some("Collection"), ..) => return Ok(Some(Open::Members(arc))),
            (Some("Resource"), ..) => self.graph.blank(None),
            (Some(_), ..) => {
                let markup = self.xml.skip()?;
                check_literal(markup.len(), element.offset)?;
                let literal = self.graph.literal(markup, Some(&[RDF, "XMLLiteral"].concat()), "");
                self.complete(arc, literal);
                return Ok(None);
            }
            (_, Some(resource), _) => self.reference(resource),
            (_, _, label) if label.is_some() || has_properties() => self.graph.blank(label),
            _ => {
                let datatype =
                    attribute(element, "datatype").map(|iri| resolve(self.xml.base(), iri));
                return Ok(Some(Open::Object {
                    arc: Some(arc),
                    datatype,
                    language: self.xml.language(),
                }));
            }
        };
        self.complete(arc, object);
        self.property_attributes(element, object, arc.position);
        Ok(Some(Open::Properties { subject: object, items: 0 }))
    }
}
