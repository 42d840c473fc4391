//! The triples of one document, found by subject. Its nodes live in a store of their own, which goes
//! when the axioms have been made.

use super::vocabulary::{WORDS, Word};
use crate::model::vocabulary::RDF;
use crate::model::{Header, Interner, Name, Position, Prefixes, Term, Terms, View};
use crate::syntax::fault::Parsed;
use crate::syntax::names::Declarations;

#[derive(Clone, Copy, Debug)]
pub struct Triple {
    pub subject: Term,
    pub predicate: Term,
    pub object: Term,
    pub position: Position,
}

pub struct Builder<'a> {
    pub nodes: Interner<'a>,
    pub triples: Vec<Triple>,
    pub prefixes: Prefixes,
}

impl Builder<'_> {
    pub fn iri(&mut self, iri: &str) -> Term {
        self.nodes.name(Name::Iri, iri)
    }

    pub fn blank(&mut self, label: Option<&str>) -> Term {
        match label {
            Some(label) => self.nodes.name(Name::AnonymousIndividual, label),
            None => self.nodes.unshared(View::Name(Name::AnonymousIndividual, "")),
        }
    }

    pub fn literal(&mut self, text: &str, datatype: Option<&str>, language: &str) -> Term {
        let is_tagged = |iri: &str| {
            !language.is_empty()
                && matches!(iri.strip_prefix(RDF), Some("PlainLiteral" | "langString"))
        };
        match datatype.filter(|iri| !is_tagged(iri)) {
            Some(iri) => {
                let datatype = self.nodes.name(Name::Datatype, iri);
                self.nodes.literal(text, datatype)
            }
            None => self.nodes.tagged(text, language),
        }
    }

    pub fn add(&mut self, subject: Term, predicate: Term, object: Term, position: Position) {
        self.triples.push(Triple { subject, predicate, object, position });
    }
}

const NONE: u32 = u32::MAX;

pub struct Graph {
    pub nodes: Terms,
    pub triples: Vec<Triple>,
    prefixes: Prefixes,
    /// The first triple of each subject, and the next of each triple.
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Graph {
    pub fn build(parse: impl FnOnce(&mut Builder<'_>) -> Parsed<()>) -> Parsed<Graph> {
        let nodes = Terms::new();
        let mut builder =
            Builder { nodes: nodes.interner(), triples: Vec::new(), prefixes: Prefixes::default() };
        for (word, ..) in WORDS {
            let node = builder.iri(word.iri());
            debug_assert_eq!(node, word.node());
        }
        parse(&mut builder)?;
        let Builder { triples, prefixes, .. } = { builder };
        let (mut first, mut next) = (vec![NONE; nodes.seal()], vec![NONE; triples.len()]);
        for (at, triple) in triples.iter().enumerate().rev() {
            next[at] = std::mem::replace(&mut first[triple.subject.index()], at as u32);
        }
        Ok(Graph { nodes, triples, prefixes, first, next })
    }

    pub fn len(&self) -> usize {
        self.first.len()
    }

    /// The triples with this subject, and their places.
    pub fn about(&self, subject: Term) -> impl Iterator<Item = (usize, &Triple)> {
        let valid = |at: u32| (at != NONE).then_some(at as usize);
        std::iter::successors(valid(self.first[subject.index()]), move |at| valid(self.next[*at]))
            .map(|at| (at, &self.triples[at]))
    }

    pub fn objects(&self, subject: Term, word: Word) -> impl Iterator<Item = Term> {
        self.about(subject)
            .filter(move |(_, triple)| triple.predicate == word.node())
            .map(|(_, triple)| triple.object)
    }

    pub fn has(&self, subject: Term, word: Word) -> bool {
        self.objects(subject, word).next().is_some()
    }

    pub fn is_a(&self, subject: Term, class: Word) -> bool {
        self.objects(subject, Word::Type).any(|object| object == class.node())
    }

    pub fn with(&self, word: Word) -> impl Iterator<Item = &Triple> {
        self.triples.iter().filter(move |triple| triple.predicate == word.node())
    }

    /// The cells of a list. A cyclic one is cut off after more cells than the graph has triples.
    pub fn cells(&self, head: Term) -> impl Iterator<Item = Term> {
        let cells =
            std::iter::successors(Some(head), |cell| self.objects(*cell, Word::Rest).next());
        cells.take_while(|cell| *cell != Word::Nil.node()).take(self.triples.len())
    }

    pub fn members(&self, head: Term) -> impl Iterator<Item = Term> {
        self.cells(head).flat_map(|cell| self.objects(cell, Word::First))
    }

    pub fn iri(&self, node: Term) -> Option<&str> {
        match self.nodes.get(node) {
            View::Name(Name::Iri, iri) => Some(iri),
            _ => None,
        }
    }

    pub fn is_blank(&self, node: Term) -> bool {
        self.nodes.name(node) == Some(Name::AnonymousIndividual)
    }

    pub fn is_literal(&self, node: Term) -> bool {
        self.nodes.name(node).is_none()
    }

    /// Of several ontologies in a graph, the one that no other mentions.
    pub fn ontology(&self) -> Option<Term> {
        let all: Vec<Term> = self
            .with(Word::Type)
            .filter(|triple| triple.object == Word::Ontology.node())
            .map(|triple| triple.subject)
            .take(64)
            .collect();
        let mentioned = |node: &Term| {
            all.iter()
                .filter(|other| *other != node)
                .any(|other| self.about(*other).any(|(_, triple)| triple.object == *node))
        };
        all.iter().find(|node| !mentioned(node)).or(all.first()).copied()
    }

    pub fn header(&self) -> Header {
        let (ontology, iri) = (self.ontology(), |node: Term| self.iri(node).map(str::to_owned));
        Header {
            iri: ontology.and_then(iri),
            version: ontology.and_then(|node| self.objects(node, Word::VersionIri).find_map(iri)),
            imports: self
                .with(Word::Imports)
                .filter(|triple| !self.is_blank(triple.object))
                .map(|triple| self.nodes.text(triple.object).to_owned())
                .collect(),
            prefixes: self.prefixes.clone(),
            annotations: Vec::new(),
        }
    }

    pub fn declare(&self, declarations: &mut Declarations) {
        for triple in self.with(Word::Type) {
            if let (Some(iri), Some(kind)) =
                (self.iri(triple.subject), Word::of(triple.object).and_then(declared_kind))
            {
                declarations.insert(iri, kind);
            }
        }
    }

    /// A triple as in N-Triples, with blank nodes unnamed.
    pub fn show(&self, triple: &Triple) -> String {
        let node = |node: Term| {
            if self.is_blank(node) { "[]".to_owned() } else { self.nodes.functional(node) }
        };
        format!("{} {} {} .", node(triple.subject), node(triple.predicate), node(triple.object))
    }
}

/// The kind of entity that this type declares.
pub fn declared_kind(class: Word) -> Option<Name> {
    Some(match class {
        Word::Class | Word::RdfsClass | Word::DeprecatedClass => Name::Class,
        Word::ObjectProperty => Name::ObjectProperty,
        Word::DatatypeProperty => Name::DataProperty,
        Word::AnnotationProperty | Word::OntologyProperty => Name::AnnotationProperty,
        Word::Datatype | Word::DataRange => Name::Datatype,
        Word::NamedIndividual => Name::NamedIndividual,
        _ => return None,
    })
}
