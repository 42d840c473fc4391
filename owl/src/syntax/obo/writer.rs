//! OBO stanzas for the axioms that have a tag. The caller puts the others into `owl-axioms:`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{CHARACTERISTICS, Ids, is_logical, is_scope, tag_of};
use crate::model::vocabulary::{OBO, XSD};
use crate::model::{AxiomKind, ClassOp, Header, Name, Op, Statement, Term, Terms, View};

/// The order of the tags in a stanza. Others come after these.
const ORDER: [&str; 14] = [
    "name",
    "namespace",
    "alt_id",
    "def",
    "comment",
    "subset",
    "synonym",
    "xref",
    "property_value",
    "is_a",
    "intersection_of",
    "union_of",
    "disjoint_from",
    "relationship",
];

pub fn escape(text: &str) -> String {
    text.chars().fold(String::new(), |mut out, c| {
        out.extend("\\\"{}!\n\t".contains(c).then_some('\\'));
        out.push(match c {
            '\n' => 'n',
            '\t' => 't',
            other => other,
        });
        out
    })
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

/// A tag and its value.
type Clause<'a> = (&'a str, String);

struct Writer<'a> {
    terms: &'a Terms,
    ids: Ids,
    /// The unprefixed identifiers of relations that have one.
    shorthands: FxHashMap<&'a str, &'a str>,
}

/// The header and the stanzas.
pub fn serialize(terms: &Terms, header: &Header, statements: &[Statement]) -> (String, String) {
    let name = header
        .iri
        .as_deref()
        .map(|iri| iri.strip_prefix(OBO).and_then(|rest| rest.strip_suffix(".owl")).unwrap_or(iri));
    let shorthands = statements.iter().filter(|own| {
        own.kind == AxiomKind::AnnotationAssertion
            && tag_of(terms.text(own.args[0])) == Some("shorthand")
    });
    let writer = Writer {
        terms,
        ids: Ids::of_ontology(name),
        shorthands: shorthands
            .map(|own| (terms.text(own.args[1]), terms.text(own.args[2])))
            .collect(),
    };
    let mut stanzas: BTreeMap<&str, (Option<Name>, Vec<Clause<'_>>)> = BTreeMap::new();
    for statement in statements {
        if statement.kind == AxiomKind::Declaration {
            let (kind, _) = stanzas.entry(terms.text(statement.args[0])).or_default();
            *kind = kind.iter().copied().chain(terms.name(statement.args[0])).min();
        } else if let Some((subject, clauses)) = writer.clauses(statement) {
            stanzas.entry(terms.text(subject)).or_default().1.extend(clauses);
        }
    }
    let mut stanzas: Vec<(Name, String, Vec<Clause<'_>>)> = stanzas
        .into_iter()
        .filter_map(|(iri, (kind, clauses))| Some((kind?, writer.id(iri)?, clauses)))
        .collect();
    stanzas.sort_by_key(|(kind, ..)| *kind);
    (
        writer.header(header, name),
        stanzas.into_iter().filter_map(|(kind, id, clauses)| stanza(kind, &id, clauses)).collect(),
    )
}

fn stanza(kind: Name, id: &str, mut clauses: Vec<Clause<'_>>) -> Option<String> {
    let has = |tag: &str| clauses.iter().any(|(own, _)| *own == tag);
    // A merged class is there as the `alt_id` of another.
    let is_merged =
        clauses.iter().any(|(_, value)| value == "IAO:0000231 IAO:0000227") && !has("id");
    let title = match kind {
        Name::Class | Name::ObjectProperty if is_merged => return None,
        Name::Class if has("id") || !clauses.is_empty() => "Term",
        Name::ObjectProperty => "Typedef",
        Name::AnnotationProperty if has("is_metadata_tag") => "Typedef",
        _ => return None,
    };
    // Two definitions of a class would be read as one.
    for tag in ["intersection_of", "union_of"] {
        let mut definitions = 0..;
        clauses.retain(|(own, _)| *own != tag || definitions.next() == Some(0));
    }
    clauses.retain(|(tag, _)| !["id", "shorthand"].contains(tag));
    clauses.sort_by_key(|(tag, _)| ORDER.iter().position(|own| own == tag).unwrap_or(ORDER.len()));
    Some(format!("\n[{title}]\nid: {id}\n{}", lines(&clauses)))
}

/// A value of several lines is a clause for each.
fn lines(clauses: &[Clause<'_>]) -> String {
    clauses
        .iter()
        .flat_map(|(tag, value)| value.lines().map(move |line| format!("{tag}: {line}\n")))
        .collect()
}

impl<'a> Writer<'a> {
    fn header(&self, header: &Header, name: Option<&str>) -> String {
        let version = name.zip(header.version.as_deref()).and_then(|(name, iri)| {
            iri.strip_prefix(&format!("{OBO}{name}/"))?.strip_suffix(&format!("/{name}.owl"))
        });
        let annotations = header
            .annotations
            .iter()
            .map(|annotation| self.terms.args(*annotation))
            .filter_map(|args| self.annotation(args[0], args[1], &args[2..]));
        let mut clauses: Vec<Clause<'_>> = annotations
            .map(|(tag, value)| (if tag == "comment" { "remark" } else { tag }, value))
            .collect();
        clauses.extend(
            clauses
                .iter()
                .all(|(tag, _)| *tag != "format-version")
                .then(|| ("format-version", "1.4".to_owned())),
        );
        clauses.sort_by_key(|(tag, _)| *tag != "format-version");
        clauses.extend(version.map(|version| ("data-version", escape(version))));
        clauses.extend(header.imports.iter().map(|import| ("import", escape(import))));
        clauses.extend(name.map(|name| ("ontology", escape(name))));
        lines(&clauses)
    }

    /// The shortest identifier that is read as this IRI.
    fn id(&self, iri: &str) -> Option<String> {
        let prefixed = iri.strip_prefix(OBO).map(|local| {
            if local.contains("#_") {
                local.replacen("#_", ":", 1)
            } else {
                local.replacen('_', ":", 1)
            }
        });
        let others = [
            iri.strip_prefix(&self.ids.unprefixed).map(str::to_owned),
            iri.strip_prefix(XSD).map(|local| format!("xsd:{local}")),
            Some(iri.to_owned()),
        ];
        let mut read = String::new();
        let is_read_back = |id: &String| {
            self.ids.expand(id, &mut read);
            read == iri && !id.contains(char::is_whitespace) && !id.ends_with(':')
        };
        let id = [prefixed].into_iter().chain(others).flatten().find(is_read_back)?;
        Some(escape(self.shorthands.get(iri).copied().unwrap_or(&id)))
    }

    fn named(&self, term: Term) -> Option<String> {
        self.terms
            .name(term)
            .filter(|kind| *kind != Name::AnonymousIndividual)
            .and_then(|_| self.id(self.terms.text(term)))
    }

    fn all_named(&self, terms: &[Term]) -> Option<String> {
        Some(terms.iter().map(|term| self.named(*term)).collect::<Option<Vec<String>>>()?.join(" "))
    }

    /// `class`, or `relation class`
    fn expression(&self, class: Term) -> Option<String> {
        match self.terms.get(class) {
            View::Apply(Op::Class(ClassOp::ObjectSomeValuesFrom), args) => self.all_named(args),
            _ => self.named(class),
        }
    }

    fn text(&self, literal: Term) -> Option<&'a str> {
        if let View::Literal(text, Term::STRING) = self.terms.get(literal) {
            Some(text)
        } else {
            None
        }
    }

    fn qualifiers(&self, annotations: &[Term]) -> Option<String> {
        let qualifier = |annotation: &Term| {
            let &[property, value] = self.terms.args(*annotation) else { return None };
            let name = tag_of(self.terms.text(property))
                .map(str::to_owned)
                .or_else(|| self.named(property).filter(|id| id.contains(':')))?;
            Some(format!("{name}={}", quoted(self.text(value)?)))
        };
        let mut all: Vec<String> = annotations.iter().map(qualifier).collect::<Option<_>>()?;
        all.sort_unstable();
        Some(if all.is_empty() { String::new() } else { format!(" {{{}}}", all.join(", ")) })
    }

    fn clauses(
        &self,
        Statement { kind, args, annotations }: &Statement,
    ) -> Option<(Term, Vec<Clause<'a>>)> {
        use AxiomKind::*;
        if *kind == AnnotationAssertion {
            return Some((args[1], vec![self.annotation(args[0], args[2], annotations)?]));
        }
        let mut args = args.clone();
        args[kind.ordered_arguments()..]
            .sort_by_key(|arg| (self.terms.name(*arg).is_none(), self.terms.text(*arg)));
        let is_named = |at: usize| self.terms.name(args[at]).is_some();
        let (subject, tag, mut values) = match (kind, &args[..]) {
            (SubClassOf, &[sub, sup]) => (
                sub,
                if is_named(1) { "is_a" } else { "relationship" },
                vec![self.expression(sup)?],
            ),
            (EquivalentClasses, &[class, definition]) if !is_named(1) => {
                let (tag, parts) = match self.terms.get(definition) {
                    View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts) => (
                        "intersection_of",
                        parts.iter().map(|part| self.expression(*part)).collect::<Option<_>>(),
                    ),
                    View::Apply(Op::Class(ClassOp::ObjectUnionOf), parts) => {
                        ("union_of", parts.iter().map(|part| self.named(*part)).collect())
                    }
                    _ => return None,
                };
                (class, tag, parts?)
            }
            (SubObjectPropertyOf, &[chain, head]) if self.terms.args(chain).len() == 2 => {
                (head, "holds_over_chain", vec![self.all_named(self.terms.args(chain))?])
            }
            (_, &[subject, other]) => {
                let tag = match kind {
                    SubObjectPropertyOf => "is_a",
                    EquivalentClasses | EquivalentObjectProperties => "equivalent_to",
                    DisjointClasses | DisjointObjectProperties => "disjoint_from",
                    InverseObjectProperties => "inverse_of",
                    ObjectPropertyDomain => "domain",
                    ObjectPropertyRange => "range",
                    _ => return None,
                };
                (subject, tag, vec![self.named(other)?])
            }
            _ => (
                args[0],
                CHARACTERISTICS.iter().find(|(_, own)| own == kind)?.0,
                vec!["true".to_owned()],
            ),
        };
        values.sort_by_key(|value: &String| (value.contains(' '), value.clone()));
        values[0] += &self.qualifiers(annotations)?;
        self.terms.name(subject).map(|_| (subject, vec![(tag, values.join("\n"))]))
    }

    fn annotation(&self, property: Term, value: Term, annotations: &[Term]) -> Option<Clause<'a>> {
        let (terms, mut notes) = (self.terms, annotations.to_vec());
        let mut take = |tag: &str| {
            notes
                .extract_if(.., |note| tag_of(terms.text(terms.args(*note)[0])) == Some(tag))
                .map(|note| terms.args(note))
                .collect::<Vec<&[Term]>>()
        };
        let described = |id: &str, label: Option<Term>| {
            Some(
                escape(id).replace(',', "\\,").replace(']', "\\]")
                    + &label.map_or(Some(String::new()), |label| {
                        Some(format!(" {}", quoted(self.text(label)?)))
                    })?,
            )
        };
        let is_true = terms.name(value).is_none() && terms.text(value) == "true";
        let tag = tag_of(terms.text(property)).filter(|tag| {
            !(is_logical(tag) && (is_true || !tag.starts_with("is_") || *tag == "is_a"))
        });
        let (tag, text) = match (tag, self.text(value), terms.get(value)) {
            (Some(tag), Some(text), _)
                if is_scope(tag) || tag == "def" || tag.starts_with("expand_") =>
            {
                let kind: String = take("has_synonym_type")
                    .iter()
                    .map(|note| Some(format!(" {}", self.named(note[1])?)))
                    .collect::<Option<_>>()?;
                let xref = |note: &&[Term]| {
                    described(self.text(note[1])?, note.get(2).map(|label| terms.args(*label)[1]))
                };
                let mut xrefs: Vec<String> =
                    take("xref").iter().map(xref).collect::<Option<_>>()?;
                xrefs.sort_unstable();
                let scope = if is_scope(tag) { format!(" {tag}") } else { String::new() };
                (
                    if is_scope(tag) { "synonym" } else { tag },
                    format!("{}{scope}{kind} [{}]", quoted(text), xrefs.join(", ")),
                )
            }
            (Some("xref"), Some(text), _) => {
                ("xref", described(text, take("name").first().map(|note| note[1]))?)
            }
            (Some("subset"), _, View::Name(..)) => ("subset", self.named(value)?),
            (Some(tag), None, View::Literal(truth @ ("true" | "false"), _))
                if tag.starts_with("is_") =>
            {
                (tag, truth.to_owned())
            }
            (Some(tag), Some(text), _)
                if !text.is_empty() && text.trim() == text && tag != "subset" =>
            {
                (tag, escape(text))
            }
            (.., View::Literal(text, datatype)) if terms.name(datatype) == Some(Name::Datatype) => {
                (
                    "property_value",
                    format!("{} {} {}", self.named(property)?, quoted(text), self.named(datatype)?),
                )
            }
            _ => (
                "property_value",
                self.all_named(&[property, value]).filter(|_| terms.name(value).is_some())?,
            ),
        };
        Some((tag, text + &self.qualifiers(&notes)?))
    }
}
