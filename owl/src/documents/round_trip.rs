//! Reads a written ontology back, to find what the writing lost or changed.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Input, Loader, Options};
use crate::error::Result;
use crate::model::uninverted;
use crate::model::{
    Axiom, AxiomKind, Header, Interner, Name, Statement, Term, Terms, View, deeper,
};
use crate::monitor::Monitor;
use crate::syntax::{Annotations, Syntax};

pub struct Difference<'s> {
    pub lost: Vec<&'s Statement>,
    /// An annotation or an import of the ontology, as text.
    pub lost_from_header: Option<String>,
    /// A logical axiom that was not meant.
    pub invented: Option<Statement>,
}

/// The same logic in the forms that every syntax has: equivalences between two, and assertions of
/// named properties.
pub fn simplified(terms: &Terms, statement: &Statement) -> Vec<Statement> {
    use AxiomKind::*;
    let with_args = |args: &[Term]| Statement::from(Axiom { args, ..statement.axiom() });
    match (statement.kind, uninverted(terms, statement.args[0])) {
        (
            EquivalentClasses
            | EquivalentObjectProperties
            | EquivalentDataProperties
            | SameIndividual,
            _,
        ) if statement.args.len() != 2 => {
            let mut members = statement.args.clone();
            members.sort_by_cached_key(|member| terms.functional(*member));
            members[1..].iter().map(|member| with_args(&[members[0], *member])).collect()
        }
        (ObjectPropertyAssertion, (role, true)) => {
            vec![with_args(&[role, statement.args[2], statement.args[1]])]
        }
        _ => vec![statement.clone()],
    }
}

pub fn compare<'s>(
    terms: &Arc<Terms>,
    header: &Header,
    statements: &'s [Statement],
    text: &str,
    syntax: Syntax,
) -> Result<Difference<'s>> {
    let (options, monitor) = (
        Options { syntax: Some(syntax), keep: Annotations::All, ..Options::default() },
        Monitor::default(),
    );
    let mut loader = Loader::new(Arc::clone(terms), &options, &monitor);
    loader.add(Input::Bytes("the output".into(), text.into()))?;
    let reread = loader.finish()?;
    let mut forms = Forms { interner: terms.interner(), known: FxHashMap::default() };
    let mut written: FxHashSet<Statement> =
        reread.axioms().flat_map(|(_, axiom)| forms.of(&axiom.into())).collect();
    // An annotated axiom says all that its bare twin does, and RDF has one triple for both.
    let annotated = written.iter().filter(|own| !own.annotations.is_empty());
    let bare: Vec<Statement> = annotated.map(|own| Statement::new(own.kind, &own.args)).collect();
    written.extend(bare);
    let (mut logic, mut lost) = (FxHashSet::default(), Vec::new());
    for statement in statements {
        let meant = forms.of(statement);
        lost.extend((!meant.iter().all(|own| written.contains(own))).then_some(statement));
        logic.extend(
            meant.into_iter().filter(|own| own.kind.is_logical()).map(|own| (own.kind, own.args)),
        );
    }
    let found = &reread.documents[0].header;
    let kept: FxHashSet<Term> =
        found.annotations.iter().map(|annotation| forms.term(*annotation)).collect();
    let annotation = header
        .annotations
        .iter()
        .find(|own| !kept.contains(&forms.term(**own)))
        .map(|own| terms.functional(*own));
    Ok(Difference {
        lost,
        lost_from_header: annotation.or_else(|| {
            header
                .imports
                .iter()
                .find(|own| !found.imports.contains(own))
                .map(|own| format!("Import(<{own}>)"))
        }),
        invented: written
            .into_iter()
            .find(|own| own.kind.is_logical() && !logic.contains(&(own.kind, own.args.clone()))),
    })
}

/// Erases what writing may change: the labels of anonymous individuals, and the case of language tags.
struct Forms<'a> {
    interner: Interner<'a>,
    known: FxHashMap<Term, Term>,
}

impl Forms<'_> {
    fn term(&mut self, term: Term) -> Term {
        let terms = self.interner.terms;
        match terms.get(term) {
            View::Name(Name::AnonymousIndividual, _) => {
                self.interner.name(Name::AnonymousIndividual, "someone")
            }
            View::Literal(text, tag) if terms.name(tag) == Some(Name::Language) => {
                self.interner.tagged(text, &terms.text(tag).to_lowercase())
            }
            View::Apply(op, args) => self.known.get(&term).copied().unwrap_or_else(|| {
                let args: Vec<Term> = deeper(|| args.iter().map(|arg| self.term(*arg)).collect());
                *self.known.entry(term).or_insert(self.interner.apply(op, &args))
            }),
            _ => term,
        }
    }

    fn of(&mut self, statement: &Statement) -> Vec<Statement> {
        let simple = simplified(self.interner.terms, statement);
        let erased = |own: Statement| {
            let [args, annotations] = [own.args, own.annotations]
                .map(|terms| terms.into_iter().map(|term| self.term(term)).collect::<Vec<Term>>());
            Statement::from(Axiom { kind: own.kind, args: &args, annotations: &annotations })
        };
        simple.into_iter().map(erased).collect()
    }
}
