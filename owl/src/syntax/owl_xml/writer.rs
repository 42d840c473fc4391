//! OWL/XML, written from the grammar table.

use rayon::prelude::*;

use crate::error::Result;
use crate::model::vocabulary::OWL;
use crate::model::{Header, Name, Op, Part, Statement, Term, Terms, View, deeper};
use crate::syntax::xml::markup::{checked, escape, indent};

pub fn serialize(terms: &Terms, header: &Header, statements: &[Statement]) -> Result<String> {
    let mut text = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Ontology xmlns=\"{OWL}\"");
    for (name, iri) in [("ontologyIRI", &header.iri), ("versionIRI", &header.version)] {
        text.extend(iri.iter().map(|iri| attribute(name, iri)));
    }
    text.push('>');
    text.extend(header.prefixes.iter().map(|(name, iri)| {
        format!("{}<Prefix{}{}/>", indent(1), attribute("name", name), attribute("IRI", iri))
    }));
    text.extend(
        header.imports.iter().map(|iri| format!("{}<Import>{}</Import>", indent(1), escape(iri))),
    );
    text.extend(header.annotations.iter().map(|annotation| term(terms, *annotation, 1)));
    let axiom = |own: &Statement| {
        let children = operands(terms, &own.annotations, 0, 2)
            + &operands(terms, &own.args, own.kind.ordered_arguments(), 2);
        element(own.kind.keyword(), "", &children, 1)
    };
    text.par_extend(statements.par_iter().map(axiom));
    checked(text + "\n</Ontology>\n")
}

fn attribute(name: &str, value: &str) -> String {
    format!(" {name}=\"{}\"", escape(value))
}

fn element(name: &str, attributes: &str, children: &str, depth: usize) -> String {
    match (indent(depth), children) {
        (line, "") => format!("{line}<{name}{attributes}/>"),
        (line, _) => format!("{line}<{name}{attributes}>{children}{line}</{name}>"),
    }
}

/// Those past the `ordered` ones are sorted as text.
fn operands(terms: &Terms, args: &[Term], ordered: usize, depth: usize) -> String {
    let mut texts: Vec<String> =
        deeper(|| args.iter().map(|arg| term(terms, *arg, depth)).collect());
    texts[ordered..].sort_unstable();
    texts.concat()
}

fn term(terms: &Terms, own: Term, depth: usize) -> String {
    match terms.get(own) {
        View::Name(Name::AnonymousIndividual, label) => {
            element("AnonymousIndividual", &attribute("nodeID", label), "", depth)
        }
        View::Name(Name::Iri, iri) => format!("{}<IRI>{}</IRI>", indent(depth), escape(iri)),
        View::Name(kind, iri) => {
            element(kind.keyword().unwrap_or("Variable"), &attribute("IRI", iri), "", depth)
        }
        View::Literal(text, datatype) => {
            let name = if terms.name(datatype) == Some(Name::Language) {
                "xml:lang"
            } else {
                "datatypeIRI"
            };
            let typing = if datatype == Term::STRING {
                String::new()
            } else {
                attribute(name, terms.text(datatype))
            };
            format!("{}<Literal{typing}>{}</Literal>", indent(depth), escape(text))
        }
        View::Apply(Op::Part(Part::ObjectKeys | Part::DataKeys), args) => {
            operands(terms, args, 0, depth)
        }
        View::Apply(op @ Op::Part(Part::Annotation), args) => element(
            op.keyword(),
            "",
            &(operands(terms, &args[2..], 0, depth + 1)
                + &operands(terms, &args[..2], 2, depth + 1)),
            depth,
        ),
        View::Apply(op, args) => {
            let name = match op {
                Op::Part(Part::FacetRestriction) => Some("facet"),
                Op::Part(Part::BuiltInAtom) => Some("IRI"),
                _ => op.keyword().ends_with("Cardinality").then_some("cardinality"),
            };
            let (first, args) = name.map_or((String::new(), args), |name| {
                (attribute(name, terms.text(args[0])), &args[1..])
            });
            element(
                op.keyword(),
                &first,
                &operands(terms, args, op.set_from().unwrap_or(args.len()), depth + 1),
                depth,
            )
        }
    }
}
