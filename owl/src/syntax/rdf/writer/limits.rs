//! What RDF cannot say, or says in other words.

use crate::model::vocabulary::is_reserved;
use crate::model::{Axiom, AxiomKind, Statement, Term, Terms, uninverted};
use crate::syntax::limits::Fit;
use crate::syntax::rdf::vocabulary::Word;

fn word(iri: &str) -> Option<Word> {
    iri.starts_with("http://www.w3.org/").then(|| Word::all().find(|word| word.iri() == iri))?
}

/// Whether a triple with this predicate is read as an annotation, and not as a part of OWL.
pub fn is_annotation_property(iri: &str) -> bool {
    matches!(word(iri), None | Some(Word::Value))
}

/// The same for an assertion.
fn is_plain_predicate(iri: &str) -> bool {
    use Word::*;
    matches!(word(iri), None | Some(Value | Subject | Predicate | Object | First | Rest))
}

pub fn statement(terms: &Terms, statement: &Statement) -> Fit {
    use AxiomKind::*;
    let args = &statement.args;
    let with_args = |args: &[Term]| Statement::from(Axiom { args, ..statement.axiom() });
    let reworded = |args: &[Term]| Fit::As(vec![with_args(args)], None);
    match statement.kind {
        EquivalentClasses
        | EquivalentObjectProperties
        | EquivalentDataProperties
        | SameIndividual
            if args.len() > 2 =>
        {
            let mut members = args.clone();
            members.sort_by_cached_key(|member| {
                (terms.name(*member).is_none(), terms.functional(*member))
            });
            Fit::As(members.windows(2).map(with_args).collect(), None)
        }
        ClassAssertion if is_reserved(terms.text(args[0])) && args[0] >= Term::FIRST => Fit::Never,
        ObjectPropertyAssertion | DataPropertyAssertion => match uninverted(terms, args[0]) {
            (property, _) if !is_plain_predicate(terms.text(property)) => Fit::Never,
            (property, true) => reworded(&[property, args[2], args[1]]),
            _ => Fit::AsItIs,
        },
        // The node of an inverse could not be told from the axiom.
        InverseObjectProperties => match [args[0], args[1]].map(|role| uninverted(terms, role)) {
            [(one, true), (other, true)] => reworded(&[one, other]),
            [(_, true), _] => reworded(&[args[1], args[0]]),
            _ => Fit::AsItIs,
        },
        _ => Fit::AsItIs,
    }
}
