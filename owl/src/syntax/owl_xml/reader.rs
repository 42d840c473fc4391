//! OWL/XML, read from the grammar table.

use std::borrow::Cow;

use crate::model::vocabulary::RDF;
use crate::model::{
    AxiomKind, ClassOp, Name, Op, Part, Position, Prefixes, RangeOp, Slot, Term, View, deeper,
};
use crate::syntax::fault::{Fault, Lines, Parsed, check_nesting};
use crate::syntax::iri::{is_absolute, resolve};
use crate::syntax::pieces::{Cutter, Items, Piece};
use crate::syntax::sink::{Content, Sink, Target};
use crate::syntax::xml::{Element, Xml, guess_top_level};

/// The children of the root element.
struct Children<'a> {
    text: &'a str,
    xml: Xml<'a>,
    target: Target<'a>,
    /// The base for relative IRIs where there is no `xml:base`.
    fallback_base: String,
}

struct Parser<'a, 'p> {
    xml: Xml<'a>,
    sink: Sink<'a>,
    prefixes: Cow<'p, Prefixes>,
    fallback_base: &'p str,
}

pub fn read(text: &str, base: &str, target: Target<'_>, cutter: Cutter<'_>) -> Parsed<Content> {
    let mut xml = Xml::new(text, "");
    let root = xml.root()?;
    if root.local() != "Ontology" {
        return Err(Fault::at(
            root.offset,
            format!("expected Ontology as the root element, found {}", root.local()),
        ));
    }
    let mut content = Content::default();
    [content.header.iri, content.header.version] =
        ["ontologyIRI", "versionIRI"].map(|name| root.attribute(name).map(str::to_owned));
    let fallback_base = root.attribute("ontologyIRI").unwrap_or(base).to_owned();
    let children = Children { text, xml, target, fallback_base };
    // The prefixes come first, and all pieces need them.
    let mut head = children.parser(Cow::Owned(Prefixes::default()), children.xml.offset());
    let mut start = head.xml.offset();
    while let Some(element) = head.xml.child_before(text.len())?
        && element.local() == "Prefix"
    {
        head.item(&element, Position::START)?;
        start = head.xml.offset();
    }
    let whole = cutter.parse(&children, text, start, head.prefixes.into_owned())?;
    for (piece, origin) in whole.pieces {
        content.append(piece, origin);
    }
    content.header.prefixes = whole.state;
    children.xml.at(whole.end).finish().map(|()| content)
}

impl<'a> Children<'a> {
    fn parser<'p>(&'p self, prefixes: Cow<'p, Prefixes>, offset: usize) -> Parser<'a, 'p> {
        let (xml, sink) = (self.xml.at(offset), Sink::new(self.target));
        Parser { xml, sink, prefixes, fallback_base: &self.fallback_base }
    }
}

impl Items for Children<'_> {
    type State = Prefixes;
    type Output = Content;

    fn guess(&self, from: usize, to: usize) -> Option<usize> {
        guess_top_level(self.text, from, to)
    }

    fn parse(
        &self,
        prefixes: &Prefixes,
        from: usize,
        to: usize,
        lines: &mut Lines<'_>,
    ) -> Parsed<Piece<Self>> {
        let mut parser = self.parser(Cow::Borrowed(prefixes), from);
        while let Some(element) = parser.xml.child_before(to)? {
            parser.item(&element, lines.position(element.offset))?;
        }
        let state = (*parser.prefixes != *prefixes).then(|| parser.prefixes.into_owned());
        Ok(Piece { output: parser.sink.content, end: parser.xml.offset(), state })
    }
}

impl Parser<'_, '_> {
    /// Reads a child of the root.
    fn item(&mut self, element: &Element<'_>, position: Position) -> Parsed<()> {
        match (element.local(), AxiomKind::from_keyword(element.local())) {
            (_, Some(kind)) if kind.is_annotation() && !self.sink.keeps_labels() => {
                self.xml.skip()?
            }
            (_, Some(kind)) => {
                let (mut args, annotations) = self.children(0)?;
                if kind == AxiomKind::HasKey {
                    self.group_keys(&mut args);
                }
                self.conform(element, kind.signature(), &mut args)?;
                self.sink.axiom(kind, &args, &annotations, position);
            }
            ("Prefix", _) => {
                let name = element.required("name")?.trim_end_matches(':');
                self.prefixes.to_mut().insert(name, element.required("IRI")?);
                self.xml.skip()?;
            }
            ("Import", _) => {
                self.sink.content.header.imports.push(self.xml.content()?.trim().to_owned())
            }
            ("Annotation", _) => {
                let annotation = self.term(element, 0)?;
                self.sink.content.header.annotations.push(annotation);
            }
            (other, _) => {
                return Err(Fault::at(element.offset, format!("expected an axiom, found {other}")));
            }
        }
        Ok(())
    }

    /// The arguments and the annotations in the open element.
    fn children(&mut self, depth: usize) -> Parsed<(Vec<Term>, Vec<Term>)> {
        let (mut args, mut annotations) = (Vec::new(), Vec::new());
        while let Some(child) = self.xml.child()? {
            let list = if child.local() == "Annotation" { &mut annotations } else { &mut args };
            list.push(deeper(|| self.term(&child, depth + 1))?);
        }
        Ok((args, annotations))
    }

    fn term(&mut self, element: &Element<'_>, depth: usize) -> Parsed<Term> {
        let local = element.local();
        let op = (ClassOp::from_keyword(local).map(Op::from))
            .or_else(|| RangeOp::from_keyword(local).map(Op::from))
            .or_else(|| Part::from_keyword(local).map(Op::from));
        match (
            local,
            op,
            if local == "Variable" { Some(Name::Variable) } else { Name::from_keyword(local) },
        ) {
            (_, Some(op), _) => check_nesting(depth, element.offset)
                .and_then(|()| self.application(element, op, depth)),
            (_, _, Some(kind)) => {
                let iri = match element.attribute("abbreviatedIRI") {
                    Some(abbreviated) => self.expand(abbreviated, element)?,
                    None => self.absolute(element.required("IRI")?),
                };
                self.xml.content()?;
                Ok(self.sink.interner.name(kind, &iri))
            }
            ("AnonymousIndividual", ..) => {
                self.xml.content()?;
                Ok(self.sink.anonymous(element.required("nodeID")?))
            }
            ("IRI" | "AbbreviatedIRI", ..) => {
                let written = self.xml.content()?.trim().to_owned();
                let iri = if local == "IRI" {
                    self.absolute(&written)
                } else {
                    self.expand(&written, element)?
                };
                Ok(self.sink.interner.name(Name::Iri, &iri))
            }
            ("Literal", ..) => {
                // Here a plain literal has its tag in `xml:lang`, not in its text.
                let is_plain = |iri: &&str| {
                    matches!(iri.strip_prefix(RDF), Some("PlainLiteral" | "langString"))
                };
                let (datatype, language) = (
                    element.attribute("datatypeIRI").filter(|iri| !is_plain(iri)),
                    self.xml.language().clone(),
                );
                let datatype = datatype
                    .map(|iri| self.absolute(iri))
                    .map(|iri| self.sink.interner.name(Name::Datatype, &iri));
                let text = self.xml.content()?;
                Ok(match datatype {
                    Some(datatype) => self.sink.interner.literal(text, datatype),
                    None => self.sink.interner.tagged(text, &language),
                })
            }
            _ => Err(Fault::at(element.offset, format!("{local} is not an element of OWL/XML"))),
        }
    }

    fn application(&mut self, element: &Element<'_>, op: Op, depth: usize) -> Parsed<Term> {
        let (mut args, annotations) = self.children(depth)?;
        let attribute = match super::attribute_of(op) {
            Some(name @ "cardinality") => {
                let malformed = |_| {
                    Fault::at(element.offset, "expected a non-negative integer as the cardinality")
                };
                Some(
                    self.sink
                        .interner
                        .count(element.required(name)?.trim().parse().map_err(malformed)?),
                )
            }
            Some(name) => Some(self.sink.interner.name(Name::Iri, element.required(name)?)),
            None => None,
        };
        args.splice(0..0, attribute);
        self.conform(element, op.signature(), &mut args)?;
        if op == Op::Part(Part::Annotation) {
            args.extend(annotations);
        }
        Ok(self.sink.interner.apply(op, &args))
    }

    fn conform(
        &self,
        element: &Element<'_>,
        signature: &[Slot],
        args: &mut Vec<Term>,
    ) -> Parsed<()> {
        self.sink.conform(signature, args).map_err(|what| {
            Fault::at(element.offset, format!("expected {what} in {}", element.local()))
        })
    }

    /// OWL/XML lists the properties of a key without grouping them.
    fn group_keys(&mut self, args: &mut Vec<Term>) {
        let terms = self.sink.target.terms;
        let is_role = |term: &mut Term| {
            matches!(
                terms.get(*term),
                View::Name(Name::ObjectProperty, _)
                    | View::Apply(Op::Part(Part::ObjectInverseOf), _)
            )
        };
        let objects: Vec<Term> = args.extract_if(.., is_role).collect();
        let values: Vec<Term> =
            args.extract_if(.., |term| terms.name(*term) == Some(Name::DataProperty)).collect();
        args.extend([
            self.sink.interner.apply(Part::ObjectKeys, &objects),
            self.sink.interner.apply(Part::DataKeys, &values),
        ]);
    }

    /// The OWL API shortens an IRI by cutting the base off its front, so that is undone here.
    fn absolute(&self, iri: &str) -> String {
        let base =
            Some(self.xml.base()).filter(|base| !base.is_empty()).unwrap_or(self.fallback_base);
        match ["./", "../", "#"].iter().any(|start| iri.starts_with(start)) || is_absolute(iri) {
            true => resolve(base, iri).into_owned(),
            false => [base, iri].concat(),
        }
    }

    fn expand(&self, abbreviated: &str, element: &Element<'_>) -> Parsed<String> {
        let (prefix, local) = abbreviated.split_once(':').unwrap_or(("", abbreviated));
        let namespace = self.prefixes.get(prefix);
        Ok([namespace.ok_or_else(|| Fault::undeclared(prefix, element.offset))?, local].concat())
    }
}
