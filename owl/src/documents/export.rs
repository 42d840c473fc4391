//! An ontology that is ready to be written in any syntax.

use std::borrow::Cow;
use std::io::Write;
use std::sync::Arc;

#[cfg(feature = "horned-owl")]
use horned_owl::{model::ArcStr, ontology::set::SetOntology};
use rayon::prelude::*;

use crate::error::{Error, Location, Result};
use crate::limits::SHOWN_CHARACTERS;
use crate::model::{
    Axiom, AxiomKind, Bits, Block, Header, Name, Ontology, Statement, Term, Terms, View,
};
#[cfg(feature = "horned-owl")]
use crate::syntax::horned::writer::Converter;
use crate::syntax::limits::{Limits, Refusal};
use crate::syntax::manuscript::{Contents, Losses, Manuscript};
use crate::syntax::{
    OboRules, Syntax, functional, is_built_in, manchester, obo, obo_graphs, owl_xml, rdf,
};
use crate::workers::{Emit, Workers};

type Writer = fn(&Manuscript<'_>, Emit<'_>, &mut Losses) -> Result<()>;

/// An ontology that a reasoner has put together, ready to be written.
pub struct Export {
    terms: Arc<Terms>,
    workers: Arc<Workers>,
    contents: Contents,
    /// The terms in the contents.
    used: Vec<Term>,
    /// What the inputs say that is not OWL 2, and whether it is among the triples.
    foreign: Vec<(Location, String, bool)>,
    /// What was lost in making it.
    losses: Losses,
}

impl std::fmt::Debug for Export {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Export")
            .field("axioms", &self.contents.statements.len())
            .finish_non_exhaustive()
    }
}

/// How an export stands to the inputs of its ontology.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// It has their axioms, and so carries what else they say.
    Whole,
    Part,
}

/// The inputs as they stand, without their imports.
pub fn export_inputs(ontology: &Ontology, workers: &Arc<Workers>) -> Result<Export> {
    let blocks: Vec<&Arc<Block>> = ontology
        .blocks
        .iter()
        .filter(|block| !ontology.documents[block.document].imported)
        .collect();
    // Filled in place, since collecting in parallel would hold all statements twice.
    let mut statements = Vec::with_capacity(blocks.iter().map(|block| block.len()).sum());
    for block in blocks {
        let rows = (0..block.len()).into_par_iter().with_min_len(4096);
        statements.par_extend(rows.map(|row| Statement::from(block.get(row))));
    }
    export(ontology, ontology.header(), statements, Extent::Whole, workers)
}

/// Makes the statements legal OWL 2, and declares what neither they nor an import declare.
pub fn export(
    ontology: &Ontology,
    mut header: Header,
    statements: Vec<Statement>,
    extent: Extent,
    workers: &Arc<Workers>,
) -> Result<Export> {
    let inputs = || {
        ontology.documents.iter().filter(|document| !document.imported && extent == Extent::Whole)
    };
    let mut lost = inputs().flat_map(|input| {
        input.residue.lost.iter().map(move |(at, text)| (input.locate(*at), text))
    });
    if let Some((location, text)) = lost.next() {
        let count = 1 + lost.count();
        return Err(Error::Unwritable(format!(
            "{location}: this was not understood, so it cannot be written back ({count} in all): {text}"
        )));
    }
    let foreign = inputs().flat_map(|input| {
        let is_carried = !input.residue.triples.is_empty();
        input
            .residue
            .foreign
            .iter()
            .map(move |(at, text)| (input.locate(*at), text.clone(), is_carried))
    });
    header.imports.sort_unstable();
    header.imports.dedup();
    header.version.take_if(|_| header.iri.is_none());
    let triples = inputs().flat_map(|input| &input.residue.triples).copied().collect();
    let (terms, mut losses) = (Arc::clone(&ontology.terms), Losses::default());
    let mut contents = Contents { header, statements, triples, ..Contents::default() };
    let used = contents.used(&terms);
    settle_single_members(&terms, &mut contents.statements, &mut losses);

    let declared = Bits::new(terms.bound());
    let is_imported = |block: &&Arc<Block>| ontology.documents[block.document].imported;
    let has_imports = !contents.header.imports.is_empty();
    for axiom in ontology
        .blocks
        .iter()
        .filter(|block| has_imports && is_imported(block))
        .flat_map(|block| block.iter())
    {
        match (axiom.kind, axiom.args) {
            (AxiomKind::Declaration, &[entity]) => drop(declared.insert(entity.index())),
            (AxiomKind::AnnotationAssertion, &[Term::LABEL, iri, label]) => {
                contents.imported_labels.push([iri, label])
            }
            _ => {}
        }
    }
    let declarations =
        contents.statements.par_iter().filter(|statement| statement.kind == AxiomKind::Declaration);
    declarations.for_each(|declaration| _ = declared.insert(declaration.args[0].index()));
    let is_missing = |term: &&Term| {
        !declared.contains(term.index()) && needs_declaration(&terms, **term, &contents.statements)
    };
    let declaration = |entity: &Term| Statement::new(AxiomKind::Declaration, &[*entity]);
    let mut missing: Vec<Statement> = used.par_iter().filter(is_missing).map(declaration).collect();
    contents.statements.append(&mut missing);
    Ok(Export {
        terms,
        workers: Arc::clone(workers),
        contents,
        used,
        foreign: foreign.collect(),
        losses,
    })
}

/// OWL 2 DL, and any reader of RDF, needs every entity declared.
fn needs_declaration(terms: &Terms, term: Term, statements: &[Statement]) -> bool {
    let View::Name(kind, iri) = terms.get(term) else { return false };
    if kind != Name::AnnotationProperty {
        return kind.keyword().is_some() && !is_built_in(iri, kind);
    }
    // A second kind is illegal, and is declared only where an annotation would be read as logic.
    let [is_object, is_data] = [Name::ObjectProperty, Name::DataProperty]
        .map(|kind| terms.find(View::Name(kind, iri)).is_some());
    let looks_logical = |statement: &Statement| {
        statement.args[0] == term
            && statement.kind.is_annotation()
            && if terms.name(statement.args[statement.args.len() - 1]).is_some() {
                is_object || statement.args.len() == 2
            } else {
                is_data
            }
    };
    !is_built_in(iri, kind) && (!is_object && !is_data || statements.iter().any(looks_logical))
}

/// The grammar wants two members in a set, and tools refuse or misread one.
fn settle_single_members(terms: &Terms, statements: &mut Vec<Statement>, losses: &mut Losses) {
    statements.retain_mut(|statement| match (statement.kind, statement.args.len()) {
        (AxiomKind::DisjointUnion, 2) => {
            *statement =
                Statement::from(Axiom { kind: AxiomKind::EquivalentClasses, ..statement.axiom() });
            true
        }
        (kind, 1) if kind.placed_arguments() == 0 => {
            losses.add(
                "an axiom with one member says nothing, and is left out",
                terms.functional_axiom(statement.axiom()),
            );
            false
        }
        _ => true,
    });
}

impl Export {
    /// Sets how strict OBO output is. Other syntaxes are not affected.
    #[must_use]
    pub fn with_obo_rules(mut self, rules: OboRules) -> Export {
        self.contents.obo = rules;
        self
    }

    /// The ontology in horned-owl's model.
    ///
    /// # Errors
    /// [`Error::Unwritable`] names an axiom or a triple that the model has no place for.
    #[cfg(feature = "horned-owl")]
    pub fn to_horned(&self) -> Result<SetOntology<ArcStr>> {
        let no_place =
            |text: &str| Error::Unwritable(format!("horned-owl has no place for {text}"));
        if let Some((_, text, _)) = self.foreign.first() {
            return Err(no_place(text));
        }
        let converter = Converter::new(&self.terms);
        let component = |statement: &Statement| {
            converter
                .axiom(statement.axiom())
                .ok_or_else(|| no_place(&self.terms.functional_axiom(statement.axiom())))
        };
        let header = converter.header(&self.contents.header).into_iter().map(Ok);
        header.chain(self.contents.statements.iter().map(component)).collect()
    }

    /// As [`write_with_warnings`](Self::write_with_warnings), for a caller that has no use for them.
    ///
    /// # Errors
    /// The same.
    pub fn write(&self, syntax: Syntax, out: impl Write) -> Result<()> {
        self.write_with_warnings(syntax, out).map(drop)
    }

    /// Writes the ontology. Returns a warning for each kind of thing, other than logic, that the
    /// syntax could not hold as it is.
    ///
    /// # Errors
    /// [`Error::Unwritable`] names logic that the syntax would lose, and then nothing is written.
    pub fn write_with_warnings(&self, syntax: Syntax, out: impl Write) -> Result<Vec<String>> {
        let (name, limits, writer): (&str, &Limits, Writer) = match syntax {
            Syntax::Functional => {
                ("functional syntax", &functional::writer::LIMITS, functional::writer::write)
            }
            Syntax::OwlXml => ("OWL/XML", &owl_xml::writer::LIMITS, owl_xml::writer::write),
            Syntax::RdfXml => ("RDF/XML", &rdf::writer::xml::LIMITS, rdf::writer::xml::write),
            Syntax::Turtle => ("Turtle", &rdf::writer::turtle::LIMITS, rdf::writer::turtle::write),
            Syntax::NTriples => {
                ("N-Triples", &rdf::writer::turtle::LIMITS, rdf::writer::turtle::write_flat)
            }
            Syntax::Manchester => {
                ("Manchester syntax", &manchester::limits::LIMITS, manchester::writer::write)
            }
            Syntax::Obo => ("OBO", &obo::writer::LIMITS, obo::writer::write),
            Syntax::OboGraphs => {
                ("OBO Graphs", &obo_graphs::writer::LIMITS, obo_graphs::writer::write)
            }
            Syntax::Rf2 => return Err(Error::Unwritable("RF2 is only read, not written".into())),
        };
        let mut losses = self.losses.clone();
        let is_rdf = matches!(syntax, Syntax::RdfXml | Syntax::Turtle | Syntax::NTriples);
        let mut foreign = self.foreign.iter().filter(|(.., is_carried)| !(is_rdf && *is_carried));
        if let Some((location, text, _)) = foreign.next() {
            losses.add_many(
                "what is not OWL 2 is left out",
                format!("{location}: {text}"),
                1 + foreign.count(),
            );
        }
        self.workers.stream(out, |emit| {
            let (mut all, mut used) = (Cow::Borrowed(&self.contents), Cow::from(&self.used));
            if syntax == Syntax::Obo && all.obo.cleans() {
                let statements = &mut all.to_mut().statements;
                obo::writer::clean(&self.terms, self.contents.obo, statements, &mut losses);
                used = all.used(&self.terms).into();
            }
            let fitted = limits.fit(&self.terms, &all, &used, &mut losses);
            let (contents, used) = fitted
                .map_err(|Refusal(what)| Error::Unwritable(format!("{name} cannot hold {what}")))?;
            writer(&Manuscript::new(&self.terms, &contents, &used), emit, &mut losses)
        })?;
        Ok(losses
            .into_lines()
            .map(|(message, example)| format!("in {name}, {message}: {}", abridged(&example)))
            .collect())
    }
}

fn abridged(text: &str) -> String {
    let start: String =
        text.chars().take(SHOWN_CHARACTERS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(SHOWN_CHARACTERS).is_some() { start + "…" } else { start }
}
