//! An ontology in functional syntax, written from the grammar table.

use rayon::prelude::*;

use crate::error::Result;
use crate::model::{AxiomKind, Name, Op, Part, Statement, Term, View, deeper};
use crate::syntax::limits::{Fit, Limits};
use crate::syntax::manuscript::{Losses, Manuscript, push_escaped, stream};
use crate::syntax::spelling::{Spelling, declarable};
use crate::workers::Emit;

pub const LIMITS: Limits = Limits {
    is_outside_iri: |c, _| c < ' ' || c == '<' || c == '>',
    is_outside_text: |_| false,
    resolves_iris: false,
    takes_any_language: false,
    is_annotation_property: |_| true,
    statement: |_, _| Fit::AsItIs,
};

struct Writer<'a> {
    manuscript: &'a Manuscript<'a>,
    spelling: Spelling<'a>,
}

pub fn write(manuscript: &Manuscript<'_>, emit: Emit<'_>, _: &mut Losses) -> Result<()> {
    let (header, prefixes) = (manuscript.header(), declarable(&manuscript.header().prefixes));
    let writer = Writer { manuscript, spelling: Spelling::new(manuscript, &prefixes) };
    let mut head: String = prefixes
        .iter()
        .map(|(name, namespace)| format!("Prefix({name}:=<{namespace}>)\n"))
        .collect();
    let names: Vec<String> =
        header.iri.iter().chain(&header.version).map(|iri| format!("<{iri}>")).collect();
    head += &format!("Ontology({}\n", names.join(" "));
    head += &imports(&header.imports);
    for annotation in manuscript.annotations() {
        writer.term(annotation, &mut head);
        head.push('\n');
    }
    emit(head)?;
    let statements = writer.arranged(manuscript.contents.statements.par_iter());
    stream(emit, &statements, |_| 1, |_, statement, out| writer.statement(statement, out))?;
    Ok(emit(")\n".to_owned())?)
}

/// An ontology of some of the statements, with full IRIs, for a syntax that has no other place for them.
pub fn embedded<'a>(
    manuscript: &'a Manuscript<'a>,
    imported: &[String],
    statements: &'a [Statement],
) -> String {
    let writer = Writer { manuscript, spelling: Spelling::new(manuscript, &[]) };
    let mut text = format!("Ontology(\n{}", imports(imported));
    for statement in writer.arranged(statements.par_iter()) {
        writer.statement(statement, &mut text);
    }
    text + ")"
}

fn imports(iris: &[String]) -> String {
    iris.iter().map(|iri| format!("Import(<{iri}>)\n")).collect()
}

impl<'a> Writer<'a> {
    fn arranged(
        &self,
        statements: impl ParallelIterator<Item = &'a Statement>,
    ) -> Vec<&'a Statement> {
        self.manuscript.arranged(statements, |statement| self.manuscript.by_kind(statement))
    }

    fn statement(&self, statement: &Statement, out: &mut String) {
        let Manuscript { terms, order, .. } = self.manuscript;
        out.extend([statement.kind.keyword(), "("]);
        self.annotations(&statement.annotations, out);
        if statement.kind == AxiomKind::Declaration {
            let keyword = terms.name(statement.args[0]).and_then(Name::keyword).unwrap_or_default();
            out.extend([keyword, "(", self.spelling.name(statement.args[0]), ")"]);
        } else {
            self.all(&order.arguments(statement), out);
        }
        out.push_str(")\n");
    }

    fn annotations(&self, annotations: &[Term], out: &mut String) {
        for annotation in self.manuscript.order.sorted(annotations, 0) {
            self.term(annotation, out);
            out.push(' ');
        }
    }

    fn all(&self, terms: &[Term], out: &mut String) {
        for (nth, term) in terms.iter().enumerate() {
            out.extend((nth > 0).then_some(' '));
            self.term(*term, out);
        }
    }

    fn term(&self, term: Term, out: &mut String) {
        let terms = self.manuscript.terms;
        match terms.get(term) {
            View::Name(Name::Count, digits) => out.push_str(digits),
            View::Name(Name::Variable, _) => {
                out.extend(["Variable(", self.spelling.name(term), ")"])
            }
            View::Name(..) => out.push_str(self.spelling.name(term)),
            View::Literal(text, datatype) => {
                out.push('"');
                push_escaped(out, text, |byte| match byte {
                    b'"' => Some("\\\""),
                    b'\\' => Some("\\\\"),
                    _ => None,
                });
                out.push('"');
                match terms.get(datatype) {
                    _ if datatype == Term::STRING => {}
                    View::Name(Name::Language, tag) => out.extend(["@", tag]),
                    _ => out.extend(["^^", self.spelling.name(datatype)]),
                }
            }
            View::Apply(Op::Part(Part::FacetRestriction), args) => self.all(args, out),
            View::Apply(op, args) => deeper(|| self.application(op, args, out)),
        }
    }

    fn application(&self, op: Op, args: &[Term], out: &mut String) {
        let is_list = matches!(op, Op::Part(Part::ObjectKeys | Part::DataKeys));
        out.extend([if is_list { "" } else { op.keyword() }, "("]);
        if op == Op::Part(Part::Annotation) {
            self.annotations(&args[2..], out);
            self.all(&args[..2], out);
        } else {
            self.all(&self.manuscript.order.sorted(args, op.set_from().unwrap_or(args.len())), out);
        }
        out.push(')');
    }
}
