//! RDF/XML (RDF 1.1 XML Syntax, section 7), with a stack of its own, since a long list nests deeply.

use super::builder::{Builder, Fragment, Spellings, join, store};
use super::graph::{Node, Triples};
use super::vocabulary::Word;
use crate::model::vocabulary::RDF;
use crate::model::{Position, Prefixes, Term, Terms};
use crate::syntax::fault::{Fault, Lines, Parsed};
use crate::syntax::iri::resolve;
use crate::syntax::pieces::{Cutter, Items, Piece};
use crate::syntax::xml::{Element, Xml, guess_top_level};

pub fn parse(text: &str, base: &str, cutter: Cutter<'_>) -> Parsed<Triples> {
    let (names, mut prefixes) = (store(), Prefixes::default());
    let pieces = {
        let mut xml = Xml::new(text, base);
        let root = xml.root()?;
        for (prefix, namespace) in xml.namespaces() {
            prefixes.insert(prefix, namespace);
        }
        Nodes { text, xml, names: &names }.read(&root, cutter)?
    };
    join(text, names, prefixes, pieces)
}

/// The children of `rdf:RDF`.
struct Nodes<'a> {
    text: &'a str,
    xml: Xml<'a>,
    names: &'a Terms,
}

impl<'a> Nodes<'a> {
    fn read(&self, root: &Element<'a>, cutter: Cutter<'_>) -> Parsed<Vec<(Fragment, Position)>> {
        if matches!(self.xml.qualify(root.name, true, root.offset)?, (RDF | "", "RDF")) {
            let whole = cutter.parse(self, self.text, self.xml.offset(), ())?;
            return self.xml.at(whole.end).finish().map(|()| whole.pieces);
        }
        let mut lines = Lines::new(self.text);
        let mut parser = self.parser(self.xml.offset(), &mut lines);
        parser.tree(root)?;
        parser.xml.finish().map(|()| vec![(parser.graph.finish(), Position::START)])
    }

    fn parser<'p, 'l>(&self, offset: usize, lines: &'p mut Lines<'l>) -> Parser<'a, 'p, 'l> {
        Parser {
            xml: self.xml.at(offset),
            lines,
            graph: Builder::new(self.text, self.names),
            spellings: [Spellings::new(), Spellings::new()],
            stack: Vec::new(),
            properties: Vec::new(),
        }
    }
}

impl Items for Nodes<'_> {
    type State = ();
    type Output = Fragment;

    fn guess(&self, from: usize, to: usize) -> Option<usize> {
        guess_top_level(self.text, from, to)
    }

    fn parse(&self, _: &(), from: usize, to: usize, lines: &mut Lines<'_>) -> Parsed<Piece<Self>> {
        let mut parser = self.parser(from, lines);
        loop {
            let (before, child) = (parser.xml.offset(), parser.xml.child_before(to)?);
            parser.expect_no_text(before)?;
            let Some(element) = child else { break };
            parser.tree(&element)?;
        }
        Ok(Piece { end: parser.xml.offset(), output: parser.graph.finish(), state: None })
    }
}

/// What the name of an element or an attribute means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Description,
    Item,
    About,
    Id,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    Iri(Node),
}

/// The attributes that belong to RDF/XML's own syntax.
#[derive(Default)]
struct Syntax<'e> {
    about: Option<&'e str>,
    id: Option<&'e str>,
    node_id: Option<&'e str>,
    resource: Option<&'e str>,
    datatype: Option<&'e str>,
    parse_type: Option<&'e str>,
}

/// A triple that waits for its object.
#[derive(Clone, Copy)]
struct Arc {
    subject: Node,
    predicate: Node,
    position: Position,
    /// The `rdf:ID` that reifies it.
    name: Option<Node>,
}

/// What the children of an open element are.
#[derive(Clone, Copy)]
enum Open {
    Properties {
        subject: Node,
        items: usize,
    },
    /// One node, or else text. `arc` is taken when the object is known.
    Object {
        arc: Option<Arc>,
        datatype: Term,
    },
    /// The members of a list; the arc leads to its next cell.
    Members(Arc),
}

struct Parser<'a, 'p, 'l> {
    xml: Xml<'a>,
    lines: &'p mut Lines<'l>,
    graph: Builder<'a>,
    /// For attributes, and for elements.
    spellings: [Spellings<'a, Meaning>; 2],
    stack: Vec<Open>,
    /// The predicate and the place of each property attribute of the element in hand.
    properties: Vec<(Node, usize)>,
}

impl<'a> Parser<'a, '_, '_> {
    /// Reads a node element to its end.
    fn tree(&mut self, element: &Element<'a>) -> Parsed<()> {
        let subject = self.node(element)?;
        self.stack.push(Open::Properties { subject, items: 0 });
        while let Some(mut open) = self.stack.pop() {
            let (before, child) = (self.xml.offset(), self.xml.child()?);
            match (&child, open) {
                (Some(element), _) => {
                    self.expect_no_text(before)?;
                    let inner = self.enter(&mut open, element)?;
                    self.stack.push(open);
                    self.stack.extend(inner);
                }
                (None, Open::Object { arc: Some(arc), datatype }) => {
                    let literal = self.graph.literal(self.xml.text(), datatype);
                    self.complete(arc, literal);
                }
                (None, Open::Members(arc)) => {
                    self.expect_no_text(before)?;
                    self.complete(arc, Word::Nil.node());
                }
                (None, _) => self.expect_no_text(before)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn expect_no_text(&self, offset: usize) -> Parsed<()> {
        // No early exit, so that it compiles to vector instructions.
        match self.xml.text().bytes().fold(0, u8::max) > b' ' {
            true => Err(Fault::at(offset, "expected an element, found text")),
            false => Ok(()),
        }
    }

    #[inline]
    fn complete(&mut self, arc: Arc, object: Node) {
        self.graph.position = arc.position;
        self.graph.add(arc.subject, arc.predicate, object);
        if let Some(name) = arc.name {
            self.graph.add(name, Word::Type.node(), Word::Statement.node());
            self.graph.add(name, Word::Subject.node(), arc.subject);
            self.graph.add(name, Word::Predicate.node(), arc.predicate);
            self.graph.add(name, Word::Object.node(), object);
        }
    }

    #[inline]
    fn reference(&mut self, written: &str) -> Node {
        let reference = written.trim_ascii();
        if reference.len() != written.len() {
            self.graph.repair("the spaces around an IRI were trimmed");
        }
        self.graph.iri(&resolve(self.xml.base(), reference))
    }

    #[inline]
    fn meaning(&mut self, name: &'a str, is_element: bool, offset: usize) -> Parsed<Meaning> {
        let Parser { xml, graph, spellings, .. } = self;
        spellings[usize::from(is_element)].get(name, xml.epoch, || {
            // Old files leave the prefix off.
            Ok(match (xml.qualify(name, is_element, offset)?, is_element) {
                ((RDF | "", "Description"), true) => Meaning::Description,
                ((RDF | "", "li"), true) => Meaning::Item,
                ((RDF | "", "about"), false) => Meaning::About,
                ((RDF | "", "ID"), false) => Meaning::Id,
                ((RDF | "", "nodeID"), false) => Meaning::NodeId,
                ((RDF | "", "resource"), false) => Meaning::Resource,
                ((RDF | "", "datatype"), false) => Meaning::Datatype,
                ((RDF | "", "parseType"), false) => Meaning::ParseType,
                (("", "type"), false) => Meaning::Iri(Word::Type.node()),
                ((namespace, local), _) => {
                    Meaning::Iri(graph.iri(&resolve(xml.base(), &[namespace, local].concat())))
                }
            })
        })
    }

    /// Takes up an element: notes its position and its property attributes, and returns the others.
    #[inline]
    fn begin<'e>(&mut self, element: &'e Element<'a>) -> Parsed<(Meaning, Syntax<'e>)> {
        self.graph.position = self.lines.position(element.offset);
        self.properties.clear();
        let mut syntax = Syntax::default();
        for (at, (name, value)) in element.attributes.iter().enumerate() {
            let slot = match self.meaning(name, false, element.offset)? {
                Meaning::About => &mut syntax.about,
                Meaning::Id => &mut syntax.id,
                Meaning::NodeId => &mut syntax.node_id,
                Meaning::Resource => &mut syntax.resource,
                Meaning::Datatype => &mut syntax.datatype,
                Meaning::ParseType => &mut syntax.parse_type,
                Meaning::Iri(predicate) => {
                    self.properties.push((predicate, at));
                    continue;
                }
                Meaning::Description | Meaning::Item => continue,
            };
            *slot = Some(value);
        }
        Ok((self.meaning(element.name, true, element.offset)?, syntax))
    }

    /// Returns what the element's children are, unless it has been read to its end.
    #[inline]
    fn enter(&mut self, open: &mut Open, element: &Element<'a>) -> Parsed<Option<Open>> {
        let subject = match open {
            Open::Properties { subject, items } => return self.property(element, *subject, items),
            Open::Object { arc, .. } => {
                let second = "expected one object in a property element, found another";
                let arc = arc.take().ok_or_else(|| Fault::at(element.offset, second))?;
                let subject = self.node(element)?;
                self.complete(arc, subject);
                subject
            }
            Open::Members(arc) => {
                let (subject, cell) = (self.node(element)?, self.graph.fresh());
                self.complete(*arc, cell);
                self.graph.add(cell, Word::First.node(), subject);
                *arc = Arc { subject: cell, predicate: Word::Rest.node(), name: None, ..*arc };
                subject
            }
        };
        Ok(Some(Open::Properties { subject, items: 0 }))
    }

    fn node(&mut self, element: &Element<'a>) -> Parsed<Node> {
        let (meaning, syntax) = self.begin(element)?;
        let misplaced = |message: &str| Err(Fault::at(element.offset, message));
        let subject = match syntax {
            Syntax { resource: Some(_), .. } => {
                return misplaced("expected rdf:about on a node element, found rdf:resource");
            }
            Syntax { about: Some(about), .. } => self.reference(about),
            Syntax { id: Some(id), .. } => self.reference(&format!("#{id}")),
            Syntax { node_id: Some(label), .. } => self.graph.labelled(label),
            _ => self.graph.fresh(),
        };
        match meaning {
            Meaning::Iri(class) => self.graph.add(subject, Word::Type.node(), class),
            Meaning::Description => {}
            _ => return misplaced("expected a node element, found rdf:li"),
        }
        self.property_attributes(element, subject);
        Ok(subject)
    }

    #[inline]
    fn property_attributes(&mut self, element: &Element<'a>, subject: Node) {
        for nth in 0..self.properties.len() {
            let (predicate, at) = self.properties[nth];
            let value = &element.attributes[at].1;
            let object = if predicate == Word::Type.node() {
                self.reference(value)
            } else {
                let language = self.graph.datatype(None, self.xml.language());
                self.graph.literal(value, language)
            };
            self.graph.add(subject, predicate, object);
        }
    }

    fn property(
        &mut self,
        element: &Element<'a>,
        subject: Node,
        items: &mut usize,
    ) -> Parsed<Option<Open>> {
        let (meaning, syntax) = self.begin(element)?;
        let misplaced = |message: &str| Err(Fault::at(element.offset, message));
        let predicate = match meaning {
            Meaning::Iri(predicate) => predicate,
            Meaning::Item => {
                *items += 1;
                self.graph.iri(&format!("{RDF}_{items}"))
            }
            _ => return misplaced("expected a property element, found rdf:Description"),
        };
        let name = syntax.id.map(|id| self.reference(&format!("#{id}")));
        let arc = Arc { subject, predicate, position: self.graph.position, name };
        let object = match syntax {
            Syntax { about: Some(_), .. } => {
                return misplaced("expected rdf:resource on a property element, found rdf:about");
            }
            Syntax { parse_type: Some("Collection"), .. } => return Ok(Some(Open::Members(arc))),
            Syntax { parse_type: Some("Resource"), .. } => self.graph.fresh(),
            Syntax { parse_type: Some(_), .. } => {
                let datatype = self.graph.datatype(Some(&[RDF, "XMLLiteral"].concat()), "");
                let literal = self.graph.literal(&self.xml.literal()?, datatype);
                self.complete(arc, literal);
                return Ok(None);
            }
            Syntax { resource: Some(resource), .. } => self.reference(resource),
            Syntax { node_id: Some(label), .. } => self.graph.labelled(label),
            _ if !self.properties.is_empty() && !self.xml.is_before_text() => self.graph.fresh(),
            Syntax { datatype, .. } => {
                if !self.properties.is_empty() {
                    self.graph.repair("an attribute on a literal was ignored");
                }
                let datatype = datatype.map(|iri| resolve(self.xml.base(), iri.trim_ascii()));
                let datatype = self.graph.datatype(datatype.as_deref(), self.xml.language());
                return Ok(Some(Open::Object { arc: Some(arc), datatype }));
            }
        };
        self.complete(arc, object);
        self.property_attributes(element, object);
        Ok(Some(Open::Properties { subject: object, items: 0 }))
    }
}
