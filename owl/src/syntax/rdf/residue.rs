//! The triples that became no axiom. They are reported, and kept for RDF output.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Node, Triple};
use super::mapper::{Findings, Mapper};
use super::reading::Loose;
use super::vocabulary::Word;
use crate::model::Position;

impl Mapper<'_> {
    /// Notes a triple that an axiom, written as RDF, would not give back.
    #[inline]
    pub fn note_rewording(&mut self, at: usize) {
        use Word::*;
        let triple = &self.graph.triples[at];
        let loose = match (triple.predicate.word(), triple.object.word()) {
            (Some(Type), Some(DeprecatedClass | DeprecatedProperty)) => Loose::Foreign,
            (Some(Type), Some(RdfsClass | Property | OntologyProperty)) => Loose::Reworded,
            (Some(_), Some(Resource)) if !triple.subject.is_blank() => Loose::Reworded,
            (None, _) if self.is_expression(triple.subject) => Loose::Reworded,
            _ => return,
        };
        self.findings.loose.push((at, loose));
    }

    /// Whether a node is blank and has a constructor.
    pub fn is_expression(&self, node: Node) -> bool {
        use Word::*;
        let constructs = |(_, triple): (usize, &Triple)| {
            matches!(
                triple.predicate.word(),
                Some(
                    OnProperty
                        | OnProperties
                        | IntersectionOf
                        | UnionOf
                        | ComplementOf
                        | OneOf
                        | OnDatatype
                        | DatatypeComplementOf
                        | InverseOf
                )
            )
        };
        node.is_blank() && self.graph.about(node).any(constructs)
    }

    /// Accounts for all that the passes left. Fails with the place of an expression past the limits.
    pub fn settle(
        &mut self,
        Findings { mut parts, mut loose, .. }: Findings,
    ) -> Result<(), Position> {
        let graph = self.graph;
        parts.retain(|at| !self.shared.is_settled(*at));
        let harmless = self.harmless(&parts)?;
        let is_unread = |at: &usize| {
            let triple = &graph.triples[*at];
            let is_structure =
                matches!(triple.predicate.word(), Some(Word::Type | Word::First | Word::Rest));
            !is_structure && !harmless.contains(at)
        };
        loose.extend(
            parts
                .iter()
                .map(|at| (*at, if is_unread(at) { Loose::Unread } else { Loose::Foreign })),
        );
        loose.sort_unstable();
        loose.dedup_by_key(|(at, _)| *at);
        for (at, loose) in &loose {
            let shown = || (graph.triples[*at].position, graph.show(&graph.triples[*at]));
            if *loose == Loose::Unread {
                self.sink.content.unread.push(shown());
            }
            if *loose != Loose::Reworded && self.sink.keeps_all() {
                self.sink.content.residue.foreign.push(shown());
            }
        }
        if self.sink.keeps_all() && !loose.is_empty() {
            for at in self.surroundings(loose.into_iter().map(|(at, _)| at).collect()) {
                let Triple { subject, predicate, object, .. } = graph.triples[at];
                let triple = [subject, predicate, object].map(|node| self.node(node));
                self.sink.content.residue.triples.push(triple);
            }
        }
        Ok(())
    }

    /// The parts that say nothing: expressions that no axiom uses, and annotations of annotations
    /// that are not there.
    fn harmless(&mut self, parts: &[usize]) -> Result<FxHashSet<usize>, Position> {
        let (graph, mut harmless) = (self.graph, FxHashSet::default());
        for node in self.shared.nested.values().flatten() {
            harmless.extend(graph.about(*node).map(|(at, _)| at));
        }
        for at in parts {
            let node = graph.triples[*at].subject;
            if harmless.contains(at) || !self.is_expression(node) {
                continue;
            }
            if self.kinds.is_data_range(node) {
                self.data_range(node);
            } else if self.class(node).is_none() {
                self.role(node);
            }
            if self.too_large {
                return Err(graph.triples[*at].position);
            }
            harmless.extend(self.taken.drain(..));
        }
        Ok(harmless)
    }

    /// These triples, and all that are tied to them by blank nodes.
    fn surroundings(&self, mut todo: Vec<usize>) -> Vec<usize> {
        let graph = self.graph;
        let mut mentions: FxHashMap<Node, Vec<usize>> = FxHashMap::default();
        let has_blank = |at: &usize| {
            graph.triples[*at].subject.is_blank() || graph.triples[*at].object.is_blank()
        };
        if todo.iter().any(has_blank) {
            for (at, triple) in
                graph.triples.iter().enumerate().filter(|(_, triple)| triple.object.is_blank())
            {
                mentions.entry(triple.object).or_default().push(at);
            }
        }
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(at) = todo.pop() {
            found.push(at);
            for node in [graph.triples[at].subject, graph.triples[at].object] {
                if node.is_blank() && Some(node) != self.shared.ontology && seen.insert(node) {
                    todo.extend(graph.about(node).map(|(at, _)| at));
                    todo.extend(mentions.get(&node).into_iter().flatten());
                }
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}
