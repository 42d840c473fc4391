//! Annotations as clauses and as qualifiers.

use eland_datatype_index::Datatype;

use super::clause::Clause;
use super::stanzas::RENAMED;
use super::translation::{Part, Translation};
use crate::model::vocabulary::{RDF, XSD};
use crate::model::{Name, Term, View};
use crate::syntax::obo::tags::{self, LOGICAL_QUALIFIERS, Shape};

const UNTAGGED: &str = "the language tag of an annotation is left out";
const UNTYPED: &str = "the value of an annotation is written as text, without its type";
const TRIMMED: &str = "the white space around an annotation is left out";
const UNQUALIFIED: &str = "an annotation of an axiom or of an annotation is left out";

impl<'a> Translation<'a> {
    /// The identifier of a name without logic.
    pub fn name(&mut self, name: Term) -> Option<&'a str> {
        let id = self.plan.id(name)?;
        if self.plan.is_renamed(name, id) {
            self.note(RENAMED);
        }
        Some(id)
    }

    /// The text of a value that will be read as a plain string.
    pub fn text(&mut self, value: Term) -> Option<&'a str> {
        let terms = self.plan.manuscript.terms;
        match terms.get(value) {
            View::Literal(text, Term::STRING) => return Some(text),
            View::Literal(_, tag) if terms.name(tag) == Some(Name::Language) => self.note(UNTAGGED),
            View::Name(Name::AnonymousIndividual, _) => return None,
            _ => self.note(UNTYPED),
        }
        Some(terms.text(value))
    }

    /// The same outside quotes, where it cannot be empty.
    fn bare(&mut self, value: Term) -> Option<&'a str> {
        let text = self.text(value)?;
        if text.trim_ascii().len() != text.len() {
            self.note(TRIMMED);
        }
        Some(text.trim_ascii()).filter(|text| !text.is_empty())
    }

    /// Adds the annotations of an axiom, less those that its clause says otherwise.
    pub fn qualify(&mut self, clause: &mut Clause<'a>, annotations: &[Term]) {
        let terms = self.plan.manuscript.terms;
        for annotation in self.plan.manuscript.order.sorted(annotations, 0) {
            let args = terms.args(annotation);
            let tag = self
                .plan
                .tag(args[0])
                .filter(|tag| self.plan.ids.relation(tag).expansion.is_none());
            let name = tag.or_else(|| {
                self.plan
                    .id(args[0])
                    .filter(|id| id.contains(':') || self.plan.ids.relation(id).expansion.is_some())
            });
            let is_usable = |text: &&str| {
                !text.is_empty()
                    && !LOGICAL_QUALIFIERS.contains(text)
                    && !text.contains(|c: char| c.is_whitespace() || "=,{}!\\\"".contains(c))
            };
            let value = match terms.name(args[1]) {
                Some(Name::Iri) => {
                    self.text(args[1]).map(|iri| self.plan.id(args[1]).unwrap_or(iri))
                }
                _ => self.text(args[1]),
            };
            let qualifier = name
                .or_else(|| Some(terms.text(args[0])).filter(|iri| self.plan.ids.iri(iri) == *iri))
                .filter(is_usable)
                .zip(value);
            if qualifier.is_none() || args.len() > 2 {
                self.note(UNQUALIFIED);
            }
            clause.qualifiers.extend(qualifier);
        }
    }

    /// `None` if no clause can say it.
    pub fn annotation(
        &mut self,
        part: Part,
        property: Term,
        value: Term,
        annotations: &[Term],
    ) -> Option<Clause<'a>> {
        let (mark, mut rest) = (self.notes.len(), annotations.to_vec());
        let tagged = self.tag_in(part, property).and_then(|tag| self.tagged(tag, value, &mut rest));
        let mut clause = match tagged {
            Some(clause) => clause,
            None => {
                self.notes.truncate(mark);
                rest = annotations.to_vec();
                self.property_value(part, property, value)?
            }
        };
        self.qualify(&mut clause, &rest);
        Some(clause)
    }

    /// The tag that gives an annotation with this property in a part of the file.
    fn tag_in(&self, part: Part, property: Term) -> Option<&'a str> {
        let tag = match (self.plan.tag(property)?, part) {
            ("comment", Part::Header) => "remark",
            (
                "property_value" | "synonym" | "is_a" | "import" | "ontology" | "idspace"
                | "owl-axioms",
                _,
            ) => return None,
            ("data-version", _) if self.plan.manuscript.header().iri.is_some() => return None,
            ("subsetdef" | "synonymtypedef", _) => return None,
            (tag, Part::Term | Part::Relation)
                if tags::is_logical(tag) && tags::shape(tag) == Shape::Text =>
            {
                return None;
            }
            (tag, _) => tag,
        };
        part.tags().contains(&if tags::is_scope(tag) { "synonym" } else { tag }).then_some(tag)
    }

    fn tagged(&mut self, tag: &'a str, value: Term, rest: &mut Vec<Term>) -> Option<Clause<'a>> {
        let terms = self.plan.manuscript.terms;
        let is_word =
            |text: &&str| !text.contains(char::is_whitespace) && !text.starts_with(['[', '"']);
        let text = match (tags::shape(tag), terms.get(value)) {
            (Shape::Id, View::Name(..)) => self.name(value)?,
            (Shape::Id, _) => {
                self.note("the text of an annotation will be read as an id");
                self.bare(value).filter(is_word)?
            }
            (Shape::Truth, View::Literal(truth @ ("true" | "false"), datatype)) => {
                if terms.text(datatype).strip_prefix(XSD) != Some("boolean") {
                    self.note("the text of an annotation will be read as a truth value");
                }
                // This would be logic, or would change the kind of the stanza.
                let says_more = self.part == Part::Relation
                    && (tags::is_logical(tag) || tag == "is_metadata_tag");
                Some(truth).filter(|truth| *truth == "false" || !says_more)?
            }
            (Shape::Truth, _) => return None,
            (Shape::Word, _) => self.bare(value).filter(is_word)?,
            (Shape::Quoted, _) => self.text(value)?,
            (Shape::Text | Shape::Xref, _) => {
                self.bare(value).filter(|text| tag != "date" || is_header_date(text))?
            }
        };
        let mut clause = Clause::new(tag, &[text]);
        if tags::is_scope(tag) {
            clause = Clause::new("synonym", &[text, tag]);
            let is_type =
                |term: &Term| self.plan.tag(terms.args(*term)[0]) == Some("has_synonym_type");
            if let Some(kind) = self
                .extract(rest, |term| is_type(term) && terms.name(terms.args(*term)[1]).is_some())
            {
                clause.values.push(self.name(kind).filter(|id| !tags::is_scope(id))?);
            }
        }
        match tags::shape(tag) {
            Shape::Quoted => self.cross_references(&mut clause, rest),
            Shape::Xref => {
                let label = self.extract(rest, |term| terms.args(*term)[0] == Term::LABEL);
                clause.xrefs.extend(label.map(|term| ("", self.text(term))));
            }
            _ => {}
        }
        Some(clause)
    }

    /// Takes out the first of the plain annotations that fit, and returns its value.
    fn extract(&self, annotations: &mut Vec<Term>, fits: impl Fn(&Term) -> bool) -> Option<Term> {
        let manuscript = self.plan.manuscript;
        let fitting = annotations.iter().filter(|annotation| {
            fits(annotation) && manuscript.terms.args(**annotation).len() == 2
        });
        let first = *fitting.min_by(|one, other| manuscript.order.compare(**one, **other))?;
        annotations.retain(|annotation| *annotation != first);
        Some(manuscript.terms.args(first)[1])
    }

    fn cross_references(&mut self, clause: &mut Clause<'a>, rest: &mut Vec<Term>) {
        let terms = self.plan.manuscript.terms;
        let plan = self.plan;
        for xref in rest.extract_if(.., |term| plan.tag(terms.args(*term)[0]) == Some("xref")) {
            let args = terms.args(xref);
            let id = self.bare(args[1]);
            if id.is_none() || args.len() > 2 {
                self.note(UNQUALIFIED);
            }
            clause.xrefs.extend(id.map(|id| (id, None)));
        }
    }

    fn property_value(&mut self, part: Part, property: Term, value: Term) -> Option<Clause<'a>> {
        let terms = self.plan.manuscript.terms;
        let id = self.name(property)?;
        Some(match terms.get(value) {
            View::Literal(text, datatype) => {
                let iri = terms.text(datatype);
                // The OWL API refuses a file with a datatype outside OWL 2.
                let is_known =
                    Datatype::from_iri(iri).is_some_and(|known| !is_only_in_xml_schema(known));
                match self
                    .plan
                    .id(datatype)
                    .filter(|_| is_known && iri.strip_prefix(RDF) != Some("PlainLiteral"))
                {
                    Some(short) => Clause::new(
                        "property_value",
                        &[id, text, if iri.starts_with(XSD) { short } else { iri }],
                    ),
                    None if terms.name(datatype) == Some(Name::Language)
                        || part == Part::Header =>
                    {
                        Clause::new("property_value", &[id, self.text(value)?, "xsd:string"])
                    }
                    None => return None,
                }
            }
            _ if part == Part::Term && self.plan.ids.is_metadata(id) => {
                self.commented("relationship", &[property, value])?
            }
            _ => Clause::new("property_value", &[id, self.name(value)?]),
        })
    }
}

/// `dd:MM:yyyy HH:mm`, which is all that the OWL API takes.
fn is_header_date(text: &str) -> bool {
    let marks: String = text.chars().filter(|c| !c.is_ascii_digit()).collect();
    marks == ":: :" && !text.split([':', ' ']).any(str::is_empty)
}

fn is_only_in_xml_schema(datatype: Datatype) -> bool {
    use Datatype::*;
    matches!(datatype, Date | Time | GYear | GYearMonth | GMonth | GMonthDay | GDay)
        || matches!(datatype, Duration | YearMonthDuration | DayTimeDuration)
}
