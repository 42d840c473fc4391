//! OWL/XML, whose elements are the constructors of the grammar table.

use crate::model::vocabulary::RDF;
use crate::model::{AxiomKind, ClassOp, Name, Op, Part, RangeOp, Slot, Term, View, deeper};
use crate::syntax::fault::{Fault, Lines, Parsed, check_nesting};
use crate::syntax::sink::{Content, Sink, Target};
use crate::syntax::xml::{Element, Xml, is_absolute, resolve};

struct Parser<'a> {
    xml: Xml<'a>,
    sink: Sink<'a>,
    /// The base for relative IRIs where there is no `xml:base`.
    fallback_base: String,
}

pub fn read(text: &str, base: &str, target: Target<'_>) -> Parsed<Content> {
    let mut xml = Xml::new(text, "");
    let root = xml.root()?;
    if root.local() != "Ontology" {
        return Err(Fault::at(
            root.offset,
            format!("expected Ontology as the root element, found {}", root.local()),
        ));
    }
    let mut sink = Sink::new(target);
    let header = &mut sink.content.header;
    [header.iri, header.version] =
        ["ontologyIRI", "versionIRI"].map(|name| root.attribute("", name).map(str::to_owned));
    let fallback_base = header.iri.as_deref().unwrap_or(base).to_owned();
    let (mut parser, mut lines) = (Parser { xml, sink, fallback_base }, Lines::new(text));
    while let Some(element) = parser.xml.child()? {
        match (element.local(), AxiomKind::from_keyword(element.local())) {
            (_, Some(kind)) if kind.is_annotation() && !parser.sink.keeps_labels() => {
                parser.xml.skip()?;
            }
            (_, Some(kind)) => {
                let (mut args, annotations) = parser.children(0)?;
                if kind == AxiomKind::HasKey {
                    parser.group_keys(&mut args);
                }
                parser.conform(&element, kind.signature(), &mut args)?;
                parser.sink.axiom(kind, &args, &annotations, lines.position(element.offset));
            }
            ("Prefix", _) => {
                parser.sink.content.header.prefixes.insert(
                    element.required("name")?.trim_end_matches(':'),
                    element.required("IRI")?,
                );
                parser.xml.skip()?;
            }
            ("Import", _) => {
                parser.sink.content.header.imports.push(parser.xml.content()?.trim().to_owned())
            }
            ("Annotation", _) => {
                let annotation = parser.term(&element, 0)?;
                parser.sink.content.header.annotations.push(annotation);
            }
            (other, _) => {
                return Err(Fault::at(element.offset, format!("expected an axiom, found {other}")));
            }
        }
    }
    parser.xml.finish()?;
    Ok(parser.sink.content)
}

impl Parser<'_> {
    /// The arguments and the annotations in the open element.
    fn children(&mut self, depth: usize) -> Parsed<(Vec<Term>, Vec<Term>)> {
        let (mut args, mut annotations) = (Vec::new(), Vec::new());
        while let Some(child) = self.xml.child()? {
            let list = if child.local() == "Annotation" { &mut annotations } else { &mut args };
            list.push(deeper(|| self.term(&child, depth + 1))?);
        }
        Ok((args, annotations))
    }

    fn term(&mut self, element: &Element, depth: usize) -> Parsed<Term> {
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
                let iri = match element.attribute("", "abbreviatedIRI") {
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
                    element.attribute("", "datatypeIRI").filter(|iri| !is_plain(iri)),
                    self.xml.language(),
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

    fn application(&mut self, element: &Element, op: Op, depth: usize) -> Parsed<Term> {
        let (mut args, annotations) = self.children(depth)?;
        let attribute = match op {
            Op::Part(Part::FacetRestriction) => {
                Some(self.sink.interner.name(Name::Iri, element.required("facet")?))
            }
            Op::Part(Part::BuiltInAtom) => {
                Some(self.sink.interner.name(Name::Iri, element.required("IRI")?))
            }
            _ if op.keyword().ends_with("Cardinality") => {
                let count = element.required("cardinality")?.trim().parse();
                Some(self.sink.interner.count(count.map_err(|_| {
                    Fault::at(element.offset, "expected a non-negative integer as the cardinality")
                })?))
            }
            _ => None,
        };
        args.splice(0..0, attribute);
        self.conform(element, op.signature(), &mut args)?;
        if op == Op::Part(Part::Annotation) {
            args.extend(annotations);
        }
        Ok(self.sink.interner.apply(op, &args))
    }

    fn conform(&self, element: &Element, signature: &[Slot], args: &mut Vec<Term>) -> Parsed<()> {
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
            Some(self.xml.base()).filter(|base| !base.is_empty()).unwrap_or(&self.fallback_base);
        match iri.as_bytes().first() {
            Some(b'.' | b'#') => resolve(base, iri),
            _ if is_absolute(iri) => iri.to_owned(),
            _ => [base, iri].concat(),
        }
    }

    fn expand(&self, abbreviated: &str, element: &Element) -> Parsed<String> {
        let (prefix, local) = abbreviated.split_once(':').unwrap_or(("", abbreviated));
        let namespace = self.sink.content.header.prefixes.get(prefix);
        Ok([
            namespace.ok_or_else(|| {
                Fault::at(element.offset, format!("the prefix `{prefix}:` is not declared"))
            })?,
            local,
        ]
        .concat())
    }
}
