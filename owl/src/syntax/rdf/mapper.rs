//! The passes over a graph. Every triple ends as a part of an axiom, as an annotation, or as unread.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::Reading;
use super::graph::{Graph, Triple};
use super::kinds::Kinds;
use super::vocabulary::Word;
use crate::model::{AxiomKind, Header, Name, Part, Position, Statement, Term, deeper};
use crate::syntax::fault::MAX_NESTING;
use crate::syntax::sink::{Content, Sink, Target};

/// The depth and the size of an expression.
pub type Extent = (usize, usize);

pub struct Mapper<'a> {
    pub graph: &'a Graph,
    pub kinds: Kinds<'a>,
    pub sink: Sink<'a>,
    pub used: FixedBitSet,
    /// The blank nodes read so far, as a class or as a data range.
    pub expressions: FxHashMap<(Term, bool), (Option<Term>, Extent)>,
    pub depth: usize,
    /// Of the operands read so far for the open expression.
    pub extent: Extent,
    pub too_large: bool,
    ontology: Option<Term>,
    /// The nodes that annotate an annotation, by its triple.
    nested: FxHashMap<[Term; 3], Vec<Term>>,
}

/// Fails with the place of an expression that passes the limits.
pub fn map<'a>(
    graph: &'a Graph,
    header: Header,
    kinds: Kinds<'a>,
    target: Target<'a>,
) -> Result<Content, Position> {
    let mut mapper = Mapper {
        graph,
        kinds,
        sink: Sink::new(target),
        used: FixedBitSet::with_capacity(graph.triples.len()),
        expressions: FxHashMap::default(),
        depth: 0,
        extent: (0, 0),
        too_large: false,
        ontology: graph.ontology(),
        nested: FxHashMap::default(),
    };
    mapper.sink.content.header = header;
    let reified = mapper.reifications();
    let annotated = mapper.annotated_axioms(&reified)?;
    let parts = mapper.plain_axioms(&annotated)?;
    mapper.leftovers(&parts)?;
    Ok(mapper.sink.content)
}

impl Mapper<'_> {
    /// The triples that `owl:Axiom` nodes annotate, each with its node.
    fn reifications(&mut self) -> Vec<(Term, Triple)> {
        let (graph, mut seen, mut axioms) =
            (self.graph, FixedBitSet::with_capacity(self.graph.len()), Vec::new());
        for &Triple { subject: node, position, .. } in
            graph.with(Word::AnnotatedProperty).filter(|triple| !seen.put(triple.subject.index()))
        {
            let parts = [Word::AnnotatedSource, Word::AnnotatedProperty, Word::AnnotatedTarget]
                .map(|word| self.take(node, word));
            match parts {
                [Some(subject), Some(predicate), Some(object)]
                    if graph.is_a(node, Word::Annotation) || Some(subject) == self.ontology =>
                {
                    self.nested.entry([subject, predicate, object]).or_default().push(node);
                    graph.about(node).for_each(|(at, _)| self.used.insert(at));
                }
                [Some(subject), Some(predicate), Some(object)] => {
                    axioms.push((node, Triple { subject, predicate, object, position }))
                }
                [_, predicate, _] => {
                    let is_annotation = predicate
                        .is_some_and(|own| self.kinds.of(own) == Some(Name::AnnotationProperty));
                    for (at, triple) in graph.about(node) {
                        self.used.insert(at);
                        self.record(triple, is_annotation.then_some(Reading::Unkept), Vec::new());
                    }
                }
            }
        }
        axioms
    }

    /// Reads the axioms that are nodes. Returns those that a plain triple may state again.
    fn annotated_axioms(
        &mut self,
        reified: &[(Term, Triple)],
    ) -> Result<FxHashSet<Statement>, Position> {
        use Word::*;
        let (graph, mut stated) = (self.graph, FxHashSet::default());
        for (node, triple) in reified {
            let (reading, annotations) = (self.triple(triple), self.annotations(*node, 0));
            match &reading {
                Some(Reading::Axiom(statement)) => drop(stated.insert(statement.clone())),
                Some(Reading::Nothing | Reading::Part) if !annotations.is_empty() => {
                    self.record(triple, Some(Reading::Unkept), Vec::new())
                }
                _ => {}
            }
            self.record_within_limits(triple, reading, annotations)?;
        }
        for triple in graph.with(Type) {
            if let Some(
                class @ (AllDisjointClasses
                | AllDisjointProperties
                | AllDifferent
                | NegativePropertyAssertion
                | Imp),
            ) = Word::of(triple.object)
            {
                let (reading, annotations) =
                    (self.compound(triple.subject, class), self.annotations(triple.subject, 0));
                self.record_within_limits(triple, reading, annotations)?;
            }
        }
        Ok(stated)
    }

    /// Returns the places of the triples that are parts of something else.
    fn plain_axioms(&mut self, annotated: &FxHashSet<Statement>) -> Result<Vec<usize>, Position> {
        let mut parts = Vec::new();
        for (at, triple) in self.graph.triples.iter().enumerate() {
            if self.used.contains(at) {
                continue;
            }
            match self.triple(triple) {
                Some(Reading::Part) => parts.push(at),
                Some(Reading::Axiom(statement)) if annotated.contains(&statement) => {}
                Some(Reading::Axiom(statement))
                    if statement.kind == AxiomKind::AnnotationAssertion
                        && Some(triple.subject) == self.ontology =>
                {
                    let annotation = self.annotation_of(triple, 0);
                    self.sink.content.header.annotations.extend(annotation);
                }
                reading => self.record_within_limits(triple, reading, Vec::new())?,
            }
        }
        Ok(parts)
    }

    /// An expression that no axiom uses says nothing, and a list may be the value of an annotation.
    fn leftovers(&mut self, parts: &[usize]) -> Result<(), Position> {
        let graph = self.graph;
        for &at in parts {
            let node = graph.triples[at].subject;
            if !self.used.contains(at) && graph.is_blank(node) {
                let _ = if self.kinds.is_data_range(node) {
                    self.data_range(node)
                } else {
                    self.class(node).or_else(|| self.role(node))
                };
            }
        }
        for &at in parts {
            let triple = &graph.triples[at];
            if !self.used.contains(at) {
                let reading = matches!(Word::of(triple.predicate), Some(Word::First | Word::Rest))
                    .then(|| self.annotation(triple))
                    .flatten();
                self.record_within_limits(triple, reading, Vec::new())?;
            }
        }
        Ok(())
    }

    fn record_within_limits(
        &mut self,
        triple: &Triple,
        reading: Option<Reading>,
        annotations: Vec<Term>,
    ) -> Result<(), Position> {
        self.record(triple, reading, annotations);
        if self.too_large { Err(triple.position) } else { Ok(()) }
    }

    fn record(&mut self, triple: &Triple, reading: Option<Reading>, annotations: Vec<Term>) {
        match reading {
            Some(Reading::Axiom(statement)) => {
                self.sink.axiom(statement.kind, &statement.args, &annotations, triple.position)
            }
            Some(Reading::Nothing | Reading::Part) => {}
            Some(Reading::Unkept) => {
                self.sink.content.unkept.push((triple.position, self.graph.show(triple)))
            }
            None => self.sink.content.unread.push((triple.position, self.graph.show(triple))),
        }
    }

    /// The annotations on a node that stands for an axiom or an annotation.
    fn annotations(&mut self, node: Term, depth: usize) -> Vec<Term> {
        let mut annotations = Vec::new();
        for (at, triple) in
            self.graph.about(node).filter(|(_, triple)| Word::of(triple.predicate).is_none())
        {
            self.used.insert(at);
            annotations.extend(self.annotation_of(triple, depth));
        }
        annotations
    }

    fn annotation_of(&mut self, triple: &Triple, depth: usize) -> Option<Term> {
        self.too_large |= depth > MAX_NESTING;
        if !self.sink.keeps_all() || self.too_large {
            return None;
        }
        let mut args = vec![
            self.entity(triple.predicate, Name::AnnotationProperty)?,
            self.annotation_term(triple.object)?,
        ];
        for node in self
            .nested
            .remove(&[triple.subject, triple.predicate, triple.object])
            .unwrap_or_default()
        {
            args.extend(deeper(|| self.annotations(node, depth + 1)));
        }
        Some(self.sink.interner.apply(Part::Annotation, &args))
    }
}
