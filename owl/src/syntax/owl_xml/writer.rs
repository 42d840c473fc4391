//! OWL/XML, written from the grammar table.

use rayon::prelude::*;

use crate::error::Result;
use crate::model::vocabulary::OWL;
use crate::model::{Name, Op, Part, Statement, Term, View, deeper};
use crate::syntax::limits::{Fit, Limits};
use crate::syntax::manuscript::{Losses, Manuscript, stream};
use crate::syntax::spelling::declarable;
use crate::syntax::xml::markup::{self, DECLARATION, indent, push_attribute, push_text};
use crate::workers::Emit;

pub const LIMITS: Limits = Limits {
    is_outside_iri: markup::is_outside_iri,
    is_outside_text: markup::is_outside_xml,
    resolves_iris: true,
    takes_any_language: true,
    is_annotation_property: |_| true,
    statement: |_, _| Fit::AsItIs,
};

struct Writer<'a> {
    manuscript: &'a Manuscript<'a>,
    out: &'a mut String,
}

pub fn write(manuscript: &Manuscript<'_>, emit: Emit<'_>, _: &mut Losses) -> Result<()> {
    let (header, mut head) =
        (manuscript.header(), format!("{DECLARATION}<Ontology xmlns=\"{OWL}\""));
    for (name, iri) in [("ontologyIRI", &header.iri), ("versionIRI", &header.version)] {
        iri.iter().for_each(|iri| push_attribute(&mut head, name, iri));
    }
    head.push('>');
    let mut writer = Writer { manuscript, out: &mut head };
    for (name, namespace) in declarable(&header.prefixes) {
        writer.leaf("Prefix", &[("name", name), ("IRI", namespace)], None, 1);
    }
    for import in &header.imports {
        writer.leaf("Import", &[], Some(import), 1);
    }
    writer.all(&manuscript.annotations(), 1);
    emit(head)?;
    let statements = manuscript.arranged(manuscript.contents.statements.par_iter(), |statement| {
        manuscript.by_kind(statement)
    });
    stream(
        emit,
        &statements,
        |_| 1,
        |_, statement, out| Writer { manuscript, out }.statement(statement),
    )?;
    Ok(emit("\n</Ontology>\n".to_owned())?)
}

impl Writer<'_> {
    fn statement(&mut self, statement: &Statement) {
        let args = self.manuscript.order.arguments(statement);
        self.element(statement.kind.keyword(), None, &statement.annotations, &args, 1);
    }

    fn leaf(&mut self, name: &str, attributes: &[(&str, &str)], text: Option<&str>, depth: usize) {
        self.out.extend([indent(depth), "<", name]);
        for (name, value) in attributes.iter() {
            push_attribute(self.out, name, value);
        }
        let Some(text) = text else { return self.out.push_str("/>") };
        self.out.push('>');
        push_text(self.out, text);
        self.out.extend(["</", name, ">"]);
    }

    fn element(
        &mut self,
        name: &str,
        attribute: Option<(&str, &str)>,
        annotations: &[Term],
        args: &[Term],
        depth: usize,
    ) {
        self.out.extend([indent(depth), "<", name]);
        if let Some((name, value)) = attribute {
            push_attribute(self.out, name, value);
        }
        self.out.push('>');
        self.all(&self.manuscript.order.sorted(annotations, 0), depth + 1);
        self.all(args, depth + 1);
        self.out.extend([indent(depth), "</", name, ">"]);
    }

    fn all(&mut self, terms: &[Term], depth: usize) {
        terms.iter().for_each(|term| self.term(*term, depth));
    }

    fn term(&mut self, term: Term, depth: usize) {
        let terms = self.manuscript.terms;
        match terms.get(term) {
            View::Name(Name::AnonymousIndividual, label) => {
                self.leaf("AnonymousIndividual", &[("nodeID", label)], None, depth)
            }
            View::Name(Name::Iri, iri) => self.leaf("IRI", &[], Some(iri), depth),
            View::Name(kind, iri) => {
                self.leaf(kind.keyword().unwrap_or("Variable"), &[("IRI", iri)], None, depth)
            }
            View::Literal(text, datatype) => {
                let is_language = terms.name(datatype) == Some(Name::Language);
                let typing =
                    (if is_language { "xml:lang" } else { "datatypeIRI" }, terms.text(datatype));
                self.leaf(
                    "Literal",
                    (datatype != Term::STRING).then_some(typing).as_slice(),
                    Some(text),
                    depth,
                )
            }
            View::Apply(op, args) => deeper(|| self.application(op, args, depth)),
        }
    }

    fn application(&mut self, op: Op, args: &[Term], depth: usize) {
        let args = self.manuscript.order.sorted(args, op.set_from().unwrap_or(args.len()));
        let attribute = match op {
            Op::Part(Part::ObjectKeys | Part::DataKeys) => return self.all(&args, depth),
            Op::Part(Part::Annotation) => {
                return self.element(op.keyword(), None, &args[2..], &args[..2], depth);
            }
            _ => super::attribute_of(op).map(|name| (name, self.manuscript.terms.text(args[0]))),
        };
        self.element(
            op.keyword(),
            attribute,
            &[],
            &args[usize::from(attribute.is_some())..],
            depth,
        );
    }
}
