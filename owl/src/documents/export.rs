//! An ontology to be written. Any syntax but the functional one is read back first, so that nothing
//! is lost silently.

use std::io::Write;
use std::sync::Arc;

#[cfg(feature = "horned-owl")]
use horned_owl::model::ArcStr;
#[cfg(feature = "horned-owl")]
use horned_owl::ontology::set::SetOntology;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::round_trip::{Difference, compare, simplified};
use crate::error::{Error, Result};
use crate::model::{AxiomKind, Header, Ontology, Statement, Term, Terms, View};
#[cfg(feature = "horned-owl")]
use crate::syntax::horned::writer::Converter;
use crate::syntax::{Syntax, is_built_in, manchester, obo, owl_xml, rdf};

/// An ontology that a reasoner has put together, ready to be written.
pub struct Export {
    terms: Arc<Terms>,
    header: Header,
    /// By kind, and then by text.
    statements: Vec<Statement>,
}

impl std::fmt::Debug for Export {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Export").field("axioms", &self.statements.len()).finish_non_exhaustive()
    }
}

/// Declares what is not declared, and puts the statements in order.
pub fn export(ontology: &Ontology, mut header: Header, mut statements: Vec<Statement>) -> Export {
    let terms = Arc::clone(&ontology.terms);
    statements.extend(missing_declarations(&terms, &header, &statements));
    statements.par_sort_by_cached_key(|statement| {
        (statement.kind, terms.functional_axiom(statement.axiom()))
    });
    statements.dedup();
    header.imports.sort_unstable();
    header.imports.dedup();
    header.annotations.sort_by_cached_key(|annotation| terms.functional(*annotation));
    header.annotations.dedup();
    Export { terms, header, statements }
}

impl Export {
    /// The ontology in horned-owl's model.
    ///
    /// # Errors
    /// [`Error::Unwritable`] names an axiom that the model has no place for.
    #[cfg(feature = "horned-owl")]
    pub fn to_horned(&self) -> Result<SetOntology<ArcStr>> {
        let converter = Converter::new(&self.terms);
        let component = |own: &Statement| {
            converter.axiom(own.axiom()).ok_or_else(|| {
                Error::Unwritable(format!("horned-owl has no place for {}", self.show(own)))
            })
        };
        converter
            .header(&self.header)
            .into_iter()
            .map(Ok)
            .chain(self.statements.iter().map(component))
            .collect()
    }

    /// Writes the ontology, or nothing at all.
    ///
    /// # Errors
    /// [`Error::Unwritable`] names the first thing that the syntax would lose or change.
    pub fn write(&self, syntax: Syntax, mut out: impl Write) -> Result<()> {
        let text = match syntax {
            Syntax::Functional => {
                return Ok(out.write_all(
                    self.functional(&self.header, self.statements.par_iter()).as_bytes(),
                )?);
            }
            Syntax::OwlXml => {
                owl_xml::writer::serialize(&self.terms, &self.header, &self.statements)?
            }
            Syntax::RdfXml | Syntax::Turtle | Syntax::NTriples => {
                let statements: Vec<Statement> =
                    self.statements.iter().flat_map(|own| simplified(&self.terms, own)).collect();
                rdf::writer::serialize(&self.terms, &self.header, &statements, syntax)?
            }
            Syntax::Manchester => {
                manchester::writer::serialize(&self.terms, &self.header, &self.statements)
            }
            Syntax::Obo => self.obo()?,
            Syntax::Rf2 => return Err(Error::Unwritable("RF2 is only read, not written".into())),
        };
        let Difference { lost, lost_from_header, invented } = self.compare(&text, syntax)?;
        match (lost.first().map(|own| self.show(own)).or(lost_from_header), invented) {
            (Some(lost), _) => Err(refusal(syntax, &format!("lose {lost}"))),
            (None, Some(invented)) => {
                Err(refusal(syntax, &format!("wrongly say {}", self.show(&invented))))
            }
            (None, None) => Ok(out.write_all(text.as_bytes())?),
        }
    }

    fn show(&self, statement: &Statement) -> String {
        self.terms.functional_axiom(statement.axiom())
    }

    fn compare(&self, text: &str, syntax: Syntax) -> Result<Difference<'_>> {
        compare(&self.terms, &self.header, &self.statements, text, syntax)
            .map_err(|error| refusal(syntax, &format!("be malformed ({error})")))
    }

    fn functional<'s>(
        &self,
        header: &Header,
        statements: impl ParallelIterator<Item = &'s Statement>,
    ) -> String {
        let Header { iri, version, imports, prefixes, annotations } = header;
        let names: Vec<String> = iri
            .iter()
            .chain(version.iter().filter(|_| iri.is_some()))
            .map(|iri| format!("<{iri}>"))
            .collect();
        let mut text: String = prefixes
            .iter()
            .map(|(name, namespace)| format!("Prefix({name}:=<{namespace}>)\n"))
            .collect();
        text += &format!("Ontology({}\n", names.join(" "));
        text.extend(imports.iter().map(|import| format!("Import(<{import}>)\n")));
        text.extend(annotations.iter().map(|annotation| self.terms.functional(*annotation) + "\n"));
        text.par_extend(statements.map(|statement| self.show(statement) + "\n"));
        text + ")\n"
    }

    /// What the stanzas do not say goes into the `owl-axioms:` header.
    fn obo(&self) -> Result<String> {
        let (header, stanzas) = obo::writer::serialize(&self.terms, &self.header, &self.statements);
        let lost = self.compare(&[&*header, &stanzas].concat(), Syntax::Obo)?.lost;
        let embedded = self.functional(&Header::default(), lost.par_iter().copied());
        Ok(header
            + &if lost.is_empty() {
                String::new()
            } else {
                format!("owl-axioms: {}\n", obo::writer::escape(&embedded))
            }
            + &stanzas)
    }
}

fn refusal(syntax: Syntax, fault: &str) -> Error {
    Error::Unwritable(format!(
        "{syntax:?} output would {fault}; functional syntax (.ofn) can hold it"
    ))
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
