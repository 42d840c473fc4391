//! The named simple types of an XML Schema, as datatype definitions (Pan and Horrocks, OWL-Eu).

use super::fault::{Fault, Lines, Parsed, check_nesting};
use super::sink::{Content, Sink, Target};
use super::xml::{Element, Xml};
use crate::model::vocabulary::XSD;
use crate::model::{AxiomKind, Name, Part, Position, RangeOp, Term, deeper};

struct Parser<'a> {
    xml: Xml<'a>,
    sink: Sink<'a>,
    namespace: String,
    /// The named type being read, its place, and how many anonymous types it has had.
    current: (String, Position, usize),
}

pub fn read(text: &str, base: &str, target: Target<'_>) -> Parsed<Content> {
    let mut xml = Xml::new(text, base);
    let root = xml.root()?;
    if root.local() != "schema" {
        return Err(Fault::at(
            root.offset,
            format!("expected an XML Schema, found the element {}", root.local()),
        ));
    }
    let namespace = root.attribute("targetNamespace").unwrap_or(base).to_owned();
    let mut parser =
        Parser { xml, sink: Sink::new(target), namespace, current: Default::default() };
    let mut lines = Lines::new(text);
    while let Some(element) = parser.xml.child()? {
        if element.local() == "simpleType" {
            let name = element.required("name")?;
            parser.current = (name.to_owned(), lines.position(element.offset), 0);
            parser.define(name, &element, 0)?;
        } else {
            parser.xml.skip()?;
        }
    }
    parser.xml.finish()?;
    Ok(parser.sink.content)
}

impl Parser<'_> {
    fn datatype(&mut self, namespace: &str, local: &str) -> Term {
        let namespace = if namespace.is_empty() { &self.namespace } else { namespace };
        let separator = if namespace.ends_with(['#', '/', ':']) { "" } else { "#" };
        self.sink.interner.name(Name::Datatype, &[namespace, separator, local].concat())
    }

    fn reference(&mut self, name: &str, element: &Element<'_>) -> Parsed<Term> {
        let (namespace, local) = self.xml.qualify(name, true, element.offset)?;
        let namespace = namespace.to_owned();
        Ok(self.datatype(&namespace, local))
    }

    /// Reads the open `simpleType`.
    fn define(&mut self, name: &str, element: &Element<'_>, depth: usize) -> Parsed<Term> {
        check_nesting(depth, element.offset)?;
        let mut range = None;
        while let Some(child) = self.xml.child()? {
            match child.local() {
                "restriction" => range = Some(deeper(|| self.restriction(&child, depth))?),
                "union" => range = Some(deeper(|| self.union(&child, depth))?),
                "list" => {
                    return Err(Fault::at(
                        child.offset,
                        format!(
                            "`{}` is a list type, and OWL 2 has no lists of values",
                            self.current.0
                        ),
                    ));
                }
                _ => self.xml.skip()?,
            }
        }
        let range = range.ok_or_else(|| {
            Fault::at(
                element.offset,
                format!("expected a restriction or a union in `{}`", self.current.0),
            )
        })?;
        let datatype = self.datatype("", name);
        self.sink.axiom(AxiomKind::DatatypeDefinition, &[datatype, range], &[], self.current.1);
        Ok(datatype)
    }

    /// Only a named datatype can be restricted, so a nested type is given a name.
    fn anonymous(&mut self, element: &Element<'_>, depth: usize) -> Parsed<Term> {
        self.current.2 += 1;
        self.define(&format!("{}~{}", self.current.0, self.current.2), element, depth + 1)
    }

    fn union(&mut self, element: &Element<'_>, depth: usize) -> Parsed<Term> {
        let listed = element.attribute("memberTypes").unwrap_or_default().split_whitespace();
        let mut members: Vec<Term> =
            listed.map(|name| self.reference(name, element)).collect::<Parsed<_>>()?;
        while let Some(child) = self.xml.child()? {
            match child.local() {
                "simpleType" => members.push(self.anonymous(&child, depth)?),
                _ => self.xml.skip()?,
            }
        }
        if members.is_empty() {
            return Err(Fault::at(element.offset, "expected a member type in the union"));
        }
        Ok(self.sink.interner.apply(RangeOp::DataUnionOf, &members))
    }

    fn restriction(&mut self, element: &Element<'_>, depth: usize) -> Parsed<Term> {
        let mut base =
            element.attribute("base").map(|name| self.reference(name, element)).transpose()?;
        let mut facets: Vec<Element<'_>> = Vec::new();
        while let Some(child) = self.xml.child()? {
            if child.local() == "simpleType" {
                base = Some(self.anonymous(&child, depth)?);
                continue;
            }
            self.xml.skip()?;
            // White space handling concerns spellings, not values.
            facets.extend(
                Some(child).filter(|facet| !matches!(facet.local(), "annotation" | "whiteSpace")),
            );
        }
        let base = base
            .ok_or_else(|| Fault::at(element.offset, "expected a base type in the restriction"))?;
        let interner = &mut self.sink.interner;
        let (mut all, mut patterns, mut values) = (vec![base], Vec::new(), Vec::new());
        for facet in &facets {
            let text = facet.attribute("test").map_or_else(|| facet.required("value"), Ok)?;
            if facet.local() == "enumeration" {
                values.push(interner.literal(text, base));
                continue;
            }
            let pair = [
                interner.name(Name::Iri, &[XSD, facet.local()].concat()),
                interner.literal(text, Term::STRING),
            ];
            let restriction = [base, interner.apply(Part::FacetRestriction, &pair)];
            let list = if facet.local() == "pattern" { &mut patterns } else { &mut all };
            list.push(interner.apply(RangeOp::DatatypeRestriction, &restriction));
        }
        // The patterns of one restriction are alternatives, as are its enumerated values.
        for (op, alternatives) in [(RangeOp::DataUnionOf, patterns), (RangeOp::DataOneOf, values)] {
            all.extend((!alternatives.is_empty()).then(|| interner.apply(op, &alternatives)));
        }
        Ok(interner.apply(RangeOp::DataIntersectionOf, &all[usize::from(all.len() > 1)..]))
    }
}
