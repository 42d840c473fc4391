//! Terms and axioms in functional syntax with full IRIs, for messages and reports.

use crate::model::{Axiom, AxiomKind, Name, Op, Part, Term, Terms, View, deeper};

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

impl Terms {
    pub fn functional(&self, term: Term) -> String {
        match self.get(term) {
            View::Name(Name::AnonymousIndividual, label) => format!("_:{label}"),
            View::Name(Name::Variable, iri) => format!("Variable(<{iri}>)"),
            View::Name(Name::Count | Name::Language, text) => text.to_owned(),
            View::Name(_, iri) => format!("<{iri}>"),
            View::Literal(text, datatype) => self.functional_literal(text, datatype),
            View::Apply(op, args) => deeper(|| match op {
                Op::Part(Part::FacetRestriction) => self.operands(args, args.len()).join(" "),
                Op::Part(Part::ObjectKeys | Part::DataKeys) => self.application("", &[], args, 0),
                Op::Part(Part::Annotation) => {
                    self.application(op.keyword(), &args[2..], &args[..2], 2)
                }
                _ => self.application(op.keyword(), &[], args, op.set_from().unwrap_or(args.len())),
            }),
        }
    }

    pub fn functional_literal(&self, text: &str, datatype: Term) -> String {
        match self.get(datatype) {
            _ if datatype == Term::STRING => quoted(text),
            View::Name(Name::Language, tag) => format!("{}@{tag}", quoted(text)),
            _ => format!("{}^^{}", quoted(text), self.functional(datatype)),
        }
    }

    pub fn functional_axiom(&self, axiom: Axiom<'_>) -> String {
        let Axiom { kind, args, annotations } = axiom;
        if kind != AxiomKind::Declaration {
            return self.application(kind.keyword(), annotations, args, kind.ordered_arguments());
        }
        let mut parts = self.operands(annotations, 0);
        parts.push(self.application(
            self.name(args[0]).and_then(Name::keyword).unwrap_or_default(),
            &[],
            args,
            1,
        ));
        format!("Declaration({})", parts.join(" "))
    }

    fn application(
        &self,
        keyword: &str,
        annotations: &[Term],
        args: &[Term],
        ordered: usize,
    ) -> String {
        let mut parts = self.operands(annotations, 0);
        parts.extend(self.operands(args, ordered));
        format!("{keyword}({})", parts.join(" "))
    }

    /// Operands past the `ordered` ones are sorted as text, because ids differ from run to run.
    fn operands(&self, args: &[Term], ordered: usize) -> Vec<String> {
        let mut texts: Vec<String> = args.iter().map(|arg| self.functional(*arg)).collect();
        texts[ordered..].sort_unstable();
        texts
    }
}
