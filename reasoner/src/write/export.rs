//! An ontology to be written. Whatever horned-owl writes is read back first, so nothing is lost silently.

use std::io::Write;
use std::sync::Arc;

use horned_owl::model::ArcStr;
use horned_owl::ontology::set::SetOntology;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::horned::{self, Converter};
use super::write_each;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::ontology::{
    Axiom, AxiomKind, Header, Interner, Name, Ontology, Statement, Term, Terms, View, deeper,
};
use crate::read::{Annotations, Input, Loader, Options, Syntax, is_built_in};

/// An ontology that a [`Reasoner`](crate::Reasoner) has put together, ready to be written.
pub struct Export {
    terms: Arc<Terms>,
    header: Header,
    /// Each with its text in functional syntax, in order.
    statements: Vec<(Statement, String)>,
}

impl std::fmt::Debug for Export {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Export").field("axioms", &self.statements.len()).finish_non_exhaustive()
    }
}

impl Export {
    pub(crate) fn new(
        ontology: &Ontology,
        mut header: Header,
        mut statements: Vec<Statement>,
    ) -> Export {
        let terms = Arc::clone(&ontology.terms);
        statements.extend(missing_declarations(&terms, &header, &statements));
        let with_text = |statement: Statement| {
            let text = terms.functional_axiom(statement.axiom());
            (statement, text)
        };
        let mut statements: Vec<(Statement, String)> =
            statements.into_par_iter().map(with_text).collect();
        statements
            .par_sort_unstable_by(|(a, first), (b, second)| (a.kind, first).cmp(&(b.kind, second)));
        statements.dedup();
        header.imports.sort_unstable();
        header.imports.dedup();
        header.annotations.sort_by_cached_key(|annotation| terms.functional(*annotation));
        header.annotations.dedup();
        Export { terms, header, statements }
    }

    /// The ontology in horned-owl's model.
    ///
    /// # Errors
    /// [`Error::Unwritable`] names an axiom that the model has no place for.
    pub fn to_horned(&self) -> Result<SetOntology<ArcStr>> {
        self.convert(
            &self
                .statements
                .iter()
                .map(|(statement, _)| statement.clone())
                .collect::<Vec<Statement>>(),
        )
    }

    fn convert(&self, statements: &[Statement]) -> Result<SetOntology<ArcStr>> {
        let converter = Converter::new(&self.terms);
        let component = |statement: &Statement| {
            let unwritable = || {
                Error::Unwritable(format!(
                    "this can be written only in functional syntax: {}",
                    self.terms.functional_axiom(statement.axiom())
                ))
            };
            converter.axiom(statement.axiom()).ok_or_else(unwritable)
        };
        converter
            .header(&self.header)
            .into_iter()
            .map(Ok)
            .chain(statements.iter().map(component))
            .collect()
    }

    /// Writes the ontology, or nothing at all.
    ///
    /// # Errors
    /// [`Error::Unwritable`] names the first thing that the syntax would lose or change.
    pub fn write(&self, syntax: Syntax, mut out: impl Write) -> Result<()> {
        if syntax == Syntax::Functional {
            return Ok(self.write_functional(&mut out)?);
        }
        let statements: Vec<Statement> = self
            .statements
            .iter()
            .flat_map(|(statement, _)| in_pairs(&self.terms, statement, syntax))
            .collect();
        // horned-owl recurses over expressions, and over lists.
        let bytes = stacker::grow(1 << 30, || {
            horned::serialize(self.convert(&statements)?, &self.header.prefixes, syntax)
        })?;
        self.verify(&statements, bytes.clone(), syntax)?;
        Ok(out.write_all(&bytes)?)
    }

    fn write_functional(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let Header { iri, version, imports, prefixes, annotations } = &self.header;
        prefixes
            .iter()
            .try_for_each(|(name, namespace)| writeln!(out, "Prefix({name}:=<{namespace}>)"))?;
        let names: Vec<String> = iri
            .iter()
            .chain(version.iter().filter(|_| iri.is_some()))
            .map(|iri| format!("<{iri}>"))
            .collect();
        writeln!(out, "Ontology({}", names.join(" "))?;
        imports.iter().try_for_each(|import| writeln!(out, "Import(<{import}>)"))?;
        annotations
            .iter()
            .try_for_each(|annotation| writeln!(out, "{}", self.terms.functional(*annotation)))?;
        write_each(&self.statements, out, |(_, line), text| text.extend([line, "\n"]))?;
        writeln!(out, ")")
    }

    fn verify(&self, statements: &[Statement], bytes: Vec<u8>, syntax: Syntax) -> Result<()> {
        let refuse = |fault: String| {
            Error::Unwritable(format!(
                "{syntax:?} output {fault}; functional syntax (.ofn) can hold it"
            ))
        };
        let (options, monitor) = (
            Options { syntax: Some(syntax), keep: Annotations::All, ..Options::default() },
            Monitor::default(),
        );
        let mut loader = Loader::new(Arc::clone(&self.terms), &options, &monitor);
        let reread = loader
            .add(Input::Bytes("the output".into(), bytes))
            .and_then(|()| loader.finish())
            .map_err(|error| refuse(format!("would be malformed ({error})")))?;
        let mut anonymizer =
            Anonymizer { interner: self.terms.interner(), known: FxHashMap::default() };
        let written: Vec<Statement> = reread
            .axioms()
            .flat_map(|(_, axiom)| in_pairs(&self.terms, &axiom.into(), syntax))
            .map(|own| anonymizer.axiom(own.axiom()))
            .collect();
        let meant: Vec<Statement> =
            statements.iter().map(|own| anonymizer.axiom(own.axiom())).collect();
        let first_outside =
            |some: &[Statement], others: &[Statement], matters: fn(&Statement) -> bool| {
                let others: FxHashSet<&Statement> = others.iter().collect();
                some.iter()
                    .find(|own| matters(own) && !others.contains(own))
                    .map(|own| self.terms.functional_axiom(own.axiom()))
            };
        // OBO declares only what has a stanza.
        let must_stay: fn(&Statement) -> bool =
            if syntax == Syntax::Obo { |own| own.kind != AxiomKind::Declaration } else { |_| true };
        let header = &reread.documents[0].header;
        let kept: Vec<Term> =
            header.annotations.iter().map(|annotation| anonymizer.term(*annotation)).collect();
        let lost = first_outside(&meant, &written, must_stay)
            .or_else(|| {
                self.header
                    .annotations
                    .iter()
                    .find(|own| !kept.contains(&anonymizer.term(**own)))
                    .map(|own| self.terms.functional(*own))
            })
            .or_else(|| {
                self.header
                    .imports
                    .iter()
                    .find(|own| !header.imports.contains(own))
                    .map(|own| format!("Import(<{own}>)"))
            });
        match (lost, first_outside(&written, &meant, |own| own.kind.is_logical())) {
            (Some(lost), _) => Err(refuse(format!("would lose {lost}"))),
            (None, Some(invented)) => Err(refuse(format!("would wrongly say {invented}"))),
            (None, None) => Ok(()),
        }
    }
}

/// OWL 2 DL, and any reader of RDF, needs every entity declared.
fn missing_declarations(
    terms: &Terms,
    header: &Header,
    statements: &[Statement],
) -> Vec<Statement> {
    let mut seen: FxHashSet<Term> = statements
        .iter()
        .filter(|own| own.kind == AxiomKind::Declaration)
        .map(|own| own.args[0])
        .collect();
    let mut missing = Vec::new();
    for term in statements
        .iter()
        .flat_map(|own| own.args.iter().chain(&own.annotations))
        .chain(&header.annotations)
    {
        terms.walk(*term, &mut |term, view| {
            if matches!(view, View::Name(kind, iri) if kind.keyword().is_some() && seen.insert(term) && !is_built_in(iri, kind)) {
                missing.push(Statement::new(AxiomKind::Declaration, &[term]));
            }
        });
    }
    missing
}

/// RDF and OBO state an equivalence only between two.
fn in_pairs(terms: &Terms, statement: &Statement, syntax: Syntax) -> Vec<Statement> {
    use AxiomKind::*;
    let is_equivalence = matches!(
        statement.kind,
        EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties | SameIndividual
    );
    if !is_equivalence || statement.args.len() == 2 || syntax == Syntax::OwlXml {
        return vec![statement.clone()];
    }
    let mut members = statement.args.clone();
    members.sort_by_cached_key(|member| terms.functional(*member));
    members[1..]
        .iter()
        .map(|member| Statement::from(Axiom { args: &[members[0], *member], ..statement.axiom() }))
        .collect()
}

/// Gives all anonymous individuals one name, since writing renames them.
struct Anonymizer<'a> {
    interner: Interner<'a>,
    known: FxHashMap<Term, Term>,
}

impl Anonymizer<'_> {
    fn term(&mut self, term: Term) -> Term {
        match self.interner.terms.get(term) {
            View::Name(Name::AnonymousIndividual, _) => {
                self.interner.name(Name::AnonymousIndividual, "someone")
            }
            View::Apply(op, args) => self.known.get(&term).copied().unwrap_or_else(|| {
                let args: Vec<Term> = deeper(|| args.iter().map(|arg| self.term(*arg)).collect());
                *self.known.entry(term).or_insert(self.interner.apply(op, &args))
            }),
            _ => term,
        }
    }

    fn axiom(&mut self, axiom: Axiom<'_>) -> Statement {
        let [args, annotations] = [axiom.args, axiom.annotations]
            .map(|terms| terms.iter().map(|term| self.term(*term)).collect::<Vec<Term>>());
        Statement::from(Axiom { kind: axiom.kind, args: &args, annotations: &annotations })
    }
}
