//! The oracle for the writers: what is written without a warning has to be read back as it was.
//! Tests and fuzz targets use it, and no run does.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Extent, Input, Loader, Options, export};
use crate::error::{Error, Result};
use crate::model::{
    Axiom, AxiomKind, ClassOp, Interner, Name, Ontology, Op, Statement, Term, Terms, View, deeper,
    uninverted,
};
use crate::monitor::Monitor;
use crate::syntax::obo::tags::{label_of, tag_of};
use crate::syntax::{Annotations, Syntax};
use crate::workers::Workers;

pub const WRITTEN: [Syntax; 8] = [
    Syntax::Functional,
    Syntax::OwlXml,
    Syntax::RdfXml,
    Syntax::Turtle,
    Syntax::NTriples,
    Syntax::Manchester,
    Syntax::Obo,
    Syntax::OboGraphs,
];

/// Reads a document without its imports.
pub fn read(terms: &Arc<Terms>, input: Input, syntax: Option<Syntax>) -> Result<Ontology> {
    let (options, monitor) =
        (Options { syntax, keep: Annotations::All, ..Options::default() }, Monitor::default());
    let mut loader = Loader::new(Arc::clone(terms), &options, &monitor);
    loader.add(input)?;
    loader.finish()
}

/// Writes an ontology and reads it back. Returns how the two differ, if they do in their logic, or
/// in anything else without a warning.
pub fn difference(ontology: &Ontology, syntax: Syntax) -> Option<String> {
    let (terms, mut text) = (&ontology.terms, Vec::new());
    let statements = ontology.axioms().map(|(_, axiom)| axiom.into()).collect();
    let header = ontology.documents[0].header.clone();
    let workers = Arc::new(Workers::default());
    let written = export(ontology, header, statements, Extent::Whole, &workers)
        .and_then(|export| export.write_with_warnings(syntax, &mut text));
    let warnings = match written {
        Err(Error::Unwritable(_)) if text.is_empty() => return None,
        Err(error) => return Some(error.to_string()),
        Ok(warnings) => warnings,
    };
    let context = || format!("\n{warnings:?}\n{}", String::from_utf8_lossy(&text));
    let reread = match read(terms, Input::Bytes("output".into(), text.clone()), Some(syntax)) {
        Ok(reread) => reread,
        Err(error) => return Some(format!("{error}{}", context())),
    };
    // These say that names or axioms are changed. Input that is not OWL 2 DL has no one meaning.
    let changes = [
        "percent-encoded",
        "relative IRI",
        "two kinds",
        "equivalent one",
        "a rule",
        "read as an IRI",
    ];
    if !ontology.defects.is_empty()
        || warnings.iter().any(|warning| changes.iter().any(|change| warning.contains(change)))
    {
        return None;
    }
    let forms = |ontology: &Ontology| {
        Forms { interner: terms.interner(), keeps_annotations: warnings.is_empty() }.of(ontology)
    };
    let (before, after) = (forms(ontology), forms(&reread));
    let is_said_otherwise = |statement: &Statement| {
        let text = |at: usize| terms.text(statement.args[at]);
        statement.kind == AxiomKind::AnnotationAssertion
            && match syntax {
                // A node has an id, and a reader labels the properties of the tags that it meets.
                Syntax::OboGraphs => tag_of(text(0)) == Some("id"),
                Syntax::Obo => tag_of(text(1)).and_then(label_of) == Some(text(2)),
                // In RDF, an annotation of the ontology's IRI is one of the ontology.
                _ => ontology.documents[0].header.iri.as_deref() == Some(text(1)),
            }
    };
    let lost = before
        .difference(&after)
        .find(|statement| !is_said_otherwise(statement))
        .map(|statement| ("lost", statement));
    let is_new =
        |statement: &&Statement| statement.kind.is_logical() && statement.annotations.is_empty();
    let (fault, statement) =
        lost.or(after.difference(&before).find(is_new).map(|statement| ("invented", statement)))?;
    Some(format!("{fault} {}{}", terms.functional_axiom(statement.axiom()), context()))
}

/// Erases what a writer may change without a word.
struct Forms<'a> {
    interner: Interner<'a>,
    keeps_annotations: bool,
}

impl Forms<'_> {
    /// Each axiom with its annotations, and without them.
    fn of(&mut self, ontology: &Ontology) -> FxHashSet<Statement> {
        let mut all = FxHashSet::default();
        for (_, axiom) in
            ontology.axioms().filter(|(_, axiom)| axiom.kind != AxiomKind::Declaration)
        {
            let [args, annotations] =
                [axiom.args, axiom.annotations].map(|terms| self.terms(terms));
            for (kind, args) in self.parts(axiom.kind, &args) {
                all.extend(
                    (kind.is_logical() || self.keeps_annotations)
                        .then(|| Statement::new(kind, &args)),
                );
                all.extend(
                    self.keeps_annotations
                        .then(|| Axiom { kind, args: &args, annotations: &annotations }.into()),
                );
            }
        }
        self.close_equivalences(&mut all);
        all
    }

    fn terms(&mut self, all: &[Term]) -> Vec<Term> {
        all.iter().map(|term| self.term(*term)).collect()
    }

    fn term(&mut self, term: Term) -> Term {
        use ClassOp::*;
        let terms = self.interner.terms;
        match terms.get(term) {
            View::Name(Name::AnonymousIndividual, _) => {
                self.interner.name(Name::AnonymousIndividual, "someone")
            }
            View::Name(Name::Class, "http://www.w3.org/2000/01/rdf-schema#Resource") => Term::THING,
            View::Apply(
                Op::Class(ObjectExactCardinality | ObjectMaxCardinality),
                &[count, role, filler],
            ) if terms.text(count) == "0" => {
                let filler = deeper(|| self.term(filler));
                let args = [role, self.interner.apply(ObjectComplementOf, &[filler])];
                self.interner.apply(ObjectAllValuesFrom, &args)
            }
            View::Apply(op, args) => {
                let args = deeper(|| self.terms(args));
                self.interner.apply(op, &args)
            }
            _ => term,
        }
    }

    /// The simplest axioms that say the same together.
    fn parts(&mut self, kind: AxiomKind, args: &[Term]) -> Vec<(AxiomKind, Vec<Term>)> {
        use AxiomKind::*;
        let terms = self.interner.terms;
        match (kind, args) {
            (_, [_]) if kind.placed_arguments() == 0 => Vec::new(),
            (DisjointUnion, [_, _]) => vec![(EquivalentClasses, args.to_vec())],
            (SubClassOf, &[sub, sup]) => match terms.get(sup) {
                View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts) => deeper(|| {
                    parts.iter().flat_map(|part| self.parts(kind, &[sub, *part])).collect()
                }),
                _ => vec![(kind, args.to_vec())],
            },
            (ObjectPropertyAssertion, &[role, from, to]) => match uninverted(terms, role) {
                (named, true) => vec![(kind, vec![named, to, from])],
                _ => vec![(kind, args.to_vec())],
            },
            (InverseObjectProperties, &[one, other]) => {
                let [(one, first), (other, second)] =
                    [one, other].map(|role| uninverted(terms, role));
                let kind = if first == second { kind } else { EquivalentObjectProperties };
                vec![(kind, vec![one.min(other), one.max(other)])]
            }
            _ => vec![(kind, args.to_vec())],
        }
    }

    /// RDF splits an equivalence into pairs, so only the sets that they join count.
    fn close_equivalences(&self, all: &mut FxHashSet<Statement>) {
        use AxiomKind::*;
        for kind in [
            EquivalentClasses,
            EquivalentObjectProperties,
            EquivalentDataProperties,
            SameIndividual,
        ] {
            let mut sets: Vec<Vec<Term>> = Vec::new();
            for statement in
                all.extract_if(|statement| statement.kind == kind).collect::<Vec<Statement>>()
            {
                let joined =
                    sets.extract_if(.., |set| set.iter().any(|term| statement.args.contains(term)));
                let mut set: Vec<Term> =
                    joined.flatten().chain(statement.args.iter().copied()).collect();
                set.sort_unstable();
                set.dedup();
                sets.push(set);
            }
            all.extend(sets.iter().map(|set| Statement::new(kind, set)));
        }
    }
}
