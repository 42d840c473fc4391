//! The passes over a graph. Every triple ends as a part of an axiom, as an annotation, as foreign to
//! OWL, or as unread.

use std::sync::atomic::AtomicU32;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Node, Triple};
use super::kinds::Kinds;
use super::reading::{Loose, Reading};
use super::vocabulary::Word;
use crate::limits::MAX_NESTING;
use crate::model::{
    AxiomKind, Bits, Header, Name, Operands, Part, Position, Statement, Term, deeper,
};
use crate::syntax::sink::{Content, Sink, Target};

/// The triples that one task maps.
const CHUNK: usize = 8 << 10;

/// The depth and the size of an expression.
pub type Extent = (usize, usize);

/// What all threads know.
pub struct Shared<'a> {
    pub graph: &'a Graph,
    pub kinds: Kinds<'a>,
    target: Target<'a>,
    /// The triples that are parts of an axiom.
    pub used: Bits,
    /// By the number of each name, its term as a class and as an IRI, plus one. Zero if not yet made.
    pub made: Vec<[AtomicU32; 2]>,
    pub ontology: Option<Node>,
    /// The nodes that annotate an annotation, by its subject.
    pub nested: FxHashMap<Node, Vec<Node>>,
}

/// One thread's work.
pub struct Mapper<'a> {
    pub shared: &'a Shared<'a>,
    pub graph: &'a Graph,
    pub kinds: &'a Kinds<'a>,
    pub sink: Sink<'a>,
    /// The triples read for the axiom in hand, which are used if it comes to be.
    pub taken: Vec<usize>,
    /// The labelled nodes read so far, as a class or as a data range, and those of them that were
    /// read for the axiom in hand.
    pub expressions: FxHashMap<(Node, bool), (Option<Term>, Extent)>,
    pub recent: Vec<(Node, bool)>,
    pub depth: usize,
    /// Of the operands read so far for the open expression.
    pub extent: Extent,
    pub too_large: bool,
    /// The nested annotations reached for the axiom in hand.
    reached: FxHashSet<Node>,
    pub findings: Findings,
}

/// What a pass leaves for later ones.
#[derive(Default)]
pub struct Findings {
    /// The annotated axioms, less their annotations. A plain triple states each again.
    stated: Vec<Statement>,
    /// The places of the triples that can only be parts of something else.
    pub parts: Vec<usize>,
    pub loose: Vec<(usize, Loose)>,
}

/// Fails with the place of an expression that passes the limits.
pub fn map(
    graph: &Graph,
    header: Header,
    kinds: Kinds<'_>,
    target: Target<'_>,
) -> Result<Content, Position> {
    let ontology = graph.ontology();
    let shared = Shared {
        graph,
        kinds,
        target,
        used: Bits::new(graph.triples.len()),
        made: (0..graph.named).map(|_| Default::default()).collect(),
        ontology,
        nested: nested_annotations(graph, ontology),
    };
    let mut content = Content { header, repairs: graph.repairs.clone(), ..Content::default() };
    let nodes = shared.pass(&mut content, Mapper::node_axiom)?;
    let (settled, stated) = (shared.used.snapshot(), FxHashSet::from_iter(&nodes.stated));
    let mut rest = shared.pass(&mut content, |mapper, at| {
        if !settled.contains(at) {
            mapper.plain_axiom(at, &stated);
        }
    })?;
    rest.loose.extend(&nodes.loose);
    let mut mapper = Mapper::new(&shared);
    mapper.settle(rest)?;
    content.append(mapper.sink.content, Position::START);
    Ok(content)
}

fn nested_annotations(graph: &Graph, ontology: Option<Node>) -> FxHashMap<Node, Vec<Node>> {
    let is_annotated = |source: Node| {
        Some(source) == ontology
            || source.is_blank()
                && graph.about(source).any(|(_, triple)| {
                    triple.predicate == Word::AnnotatedProperty.node()
                        || compound_class(triple).is_some()
                })
    };
    let is_logic = |property: Node| {
        !matches!(property.word(), None | Some(Word::Value | Word::Imports | Word::VersionIri))
    };
    let is_nested = |triple: &&Triple| {
        triple.predicate == Word::AnnotatedSource.node()
            && (is_annotated(triple.object)
                || graph.is_a(triple.subject, Word::Annotation)
                    && graph.is_a(triple.object, Word::Imp))
            && !graph.objects(triple.subject, Word::AnnotatedProperty).any(is_logic)
    };
    let mut nested: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
    for triple in graph.triples.par_iter().filter(is_nested).collect::<Vec<&Triple>>() {
        nested.entry(triple.object).or_default().push(triple.subject);
    }
    nested
}

/// The type, if the triple says that its subject is an axiom of many parts.
fn compound_class(triple: &Triple) -> Option<Word> {
    use Word::*;
    triple.object.word().filter(|class| {
        triple.predicate == Type.node()
            && matches!(
                class,
                AllDisjointClasses
                    | AllDisjointProperties
                    | AllDifferent
                    | NegativePropertyAssertion
                    | Imp
            )
    })
}

impl Shared<'_> {
    /// Gives the place of each triple to `visit`, in parallel.
    fn pass<'s>(
        &'s self,
        content: &mut Content,
        visit: impl Fn(&mut Mapper<'s>, usize) + Sync,
    ) -> Result<Findings, Position> {
        let count = self.graph.triples.len();
        let run = |start: usize| {
            let mut mapper = Mapper::new(self);
            for at in start..count.min(start + CHUNK) {
                visit(&mut mapper, at);
                if mapper.too_large {
                    return Err(self.graph.triples[at].position);
                }
            }
            let Mapper { sink, mut findings, .. } = mapper;
            findings.parts.retain(|at| !self.is_settled(*at));
            Ok((sink.content, findings))
        };
        let mut all = Findings::default();
        for chunk in (0..count).into_par_iter().step_by(CHUNK).map(run).collect::<Vec<_>>() {
            let (piece, mut findings) = chunk?;
            content.append(piece, Position::START);
            all.stated.append(&mut findings.stated);
            all.parts.append(&mut findings.parts);
            all.loose.append(&mut findings.loose);
        }
        Ok(all)
    }

    /// Whether a triple is a part of an axiom, or the type of a node that is.
    pub fn is_settled(&self, at: usize) -> bool {
        let triple = &self.graph.triples[at];
        self.used.contains(at)
            || triple.predicate == Word::Type.node()
                && self.graph.about(triple.subject).any(|(other, _)| self.used.contains(other))
    }
}

impl<'a> Mapper<'a> {
    fn new(shared: &'a Shared<'a>) -> Self {
        Mapper {
            shared,
            graph: shared.graph,
            kinds: &shared.kinds,
            sink: Sink::new(shared.target),
            taken: Vec::new(),
            expressions: FxHashMap::default(),
            recent: Vec::new(),
            depth: 0,
            extent: (0, 0),
            too_large: false,
            reached: FxHashSet::default(),
            findings: Findings::default(),
        }
    }

    /// Reads the axiom that is a node, if this triple is the one that marks it.
    #[inline]
    fn node_axiom(&mut self, at: usize) {
        let triple = &self.graph.triples[at];
        if triple.predicate == Word::AnnotatedProperty.node() {
            self.reified(at, triple.subject);
        } else if let Some(class) = compound_class(triple) {
            let reading = self.compound(triple.subject, class);
            let annotations = self.annotations(triple.subject, 0);
            self.shared.used.insert(at);
            self.record(at, reading, &annotations);
        }
    }

    /// Reads a node that annotates a triple.
    fn reified(&mut self, at: usize, node: Node) {
        let graph = self.graph;
        let is_mark =
            |(_, triple): &(usize, &Triple)| triple.predicate == Word::AnnotatedProperty.node();
        if graph.about(node).find(is_mark).is_some_and(|(first, _)| first != at) {
            return;
        }
        let words = [Word::AnnotatedSource, Word::AnnotatedProperty, Word::AnnotatedTarget];
        let reading = match words.map(|word| self.take(node, word)) {
            [Some(subject), ..]
                if self.shared.nested.get(&subject).is_some_and(|all| all.contains(&node)) =>
            {
                return self.taken.clear();
            }
            [Some(subject), Some(predicate), Some(object)] if !subject.is_literal() => {
                self.triple(&Triple { subject, predicate, object, ..graph.triples[at] })
            }
            [_, Some(predicate), _]
                if self.kinds.of(predicate) == Some(Name::AnnotationProperty) =>
            {
                Some(Reading::Foreign)
            }
            _ => None,
        };
        match reading {
            Some(Reading::Axiom(_) | Reading::Skipped | Reading::Misfit(_)) => {
                if let Some(Reading::Axiom(statement) | Reading::Misfit(Some(statement))) = &reading
                {
                    self.findings.stated.push(statement.clone());
                }
                let annotations = self.annotations(node, 0);
                self.record(at, reading, &annotations);
            }
            _ => {
                self.give_up();
                let loose = if reading.is_some() { Loose::Foreign } else { Loose::Unread };
                for (number, _) in graph.about(node) {
                    self.shared.used.insert(number);
                    self.findings.loose.push((number, loose));
                }
            }
        }
    }

    #[inline]
    fn plain_axiom(&mut self, at: usize, stated: &FxHashSet<&Statement>) {
        let triple = &self.graph.triples[at];
        match self.triple(triple) {
            Some(Reading::Axiom(statement))
                if statement.kind == AxiomKind::AnnotationAssertion
                    && Some(triple.subject) == self.shared.ontology =>
            {
                let annotation = self.annotation_of(triple, 0);
                self.sink.content.header.annotations.extend(annotation);
                self.record(at, Some(Reading::Skipped), &[]);
            }
            Some(Reading::Skipped) if Some(triple.subject) == self.shared.ontology => {
                self.annotation_of(triple, 0);
                self.record(at, Some(Reading::Skipped), &[]);
            }
            Some(Reading::Axiom(statement) | Reading::Misfit(Some(statement)))
                if stated.contains(&statement) =>
            {
                self.record(at, Some(Reading::Skipped), &[])
            }
            reading => self.record(at, reading, &[]),
        }
        if self.sink.keeps_all() {
            self.note_rewording(at);
        }
    }

    /// Closes the axiom in hand.
    #[inline]
    fn record(&mut self, at: usize, reading: Option<Reading>, annotations: &[Term]) {
        if matches!(reading, Some(Reading::Misfit(_))) {
            let triple = &self.graph.triples[at];
            self.sink.content.unread.push((triple.position, self.graph.show(triple)));
        }
        match &reading {
            Some(Reading::Axiom(statement) | Reading::Misfit(Some(statement))) => {
                let position = self.graph.triples[at].position;
                self.sink.axiom(statement.kind, &statement.args, annotations, position);
            }
            Some(Reading::Skipped | Reading::Misfit(None)) => {}
            Some(Reading::Part) => self.findings.parts.push(at),
            Some(Reading::Foreign) => self.findings.loose.push((at, Loose::Foreign)),
            None => self.findings.loose.push((at, Loose::Unread)),
        }
        if matches!(reading, None | Some(Reading::Part | Reading::Foreign)) {
            return self.give_up();
        }
        for at in self.taken.drain(..) {
            self.shared.used.insert(at);
        }
        self.recent.clear();
        self.reached.clear();
    }

    /// Forgets the axiom in hand, so that its triples are free for another.
    pub fn give_up(&mut self) {
        self.taken.clear();
        self.reached.clear();
        for key in self.recent.drain(..) {
            self.expressions.remove(&key);
        }
    }

    /// The annotations on a node that stands for an axiom or an annotation.
    fn annotations(&mut self, node: Node, depth: usize) -> Operands {
        let (graph, mut annotations) = (self.graph, Operands::new());
        for (at, triple) in graph.about(node) {
            if matches!(triple.predicate.word(), None | Some(Word::Value)) {
                self.taken.push(at);
                annotations.extend(self.annotation_of(triple, depth));
            }
        }
        annotations
    }

    /// The annotation, if it is kept. Its own annotations are taken in any case.
    fn annotation_of(&mut self, triple: &Triple, depth: usize) -> Option<Term> {
        self.too_large |= depth > MAX_NESTING;
        let (graph, mut args) = (self.graph, Operands::new());
        let says = |node: Node, word: Word, object: Node| {
            graph.objects(node, word).any(|node| graph.same(node, object))
        };
        for &node in self.shared.nested.get(&triple.subject).into_iter().flatten() {
            if !self.too_large
                && says(node, Word::AnnotatedProperty, triple.predicate)
                && says(node, Word::AnnotatedTarget, triple.object)
                && self.reached.insert(node)
            {
                for word in [Word::AnnotatedSource, Word::AnnotatedProperty, Word::AnnotatedTarget]
                {
                    self.take(node, word);
                }
                args.extend(deeper(|| self.annotations(node, depth + 1)));
            }
        }
        if !self.sink.keeps_all() {
            return None;
        }
        let pair =
            [self.entity(triple.predicate, Name::AnnotationProperty)?, self.node(triple.object)];
        args.insert_from_slice(0, &pair);
        Some(self.sink.interner.apply(Part::Annotation, &args))
    }
}
