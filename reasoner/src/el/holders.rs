//! The saturation turned round: which contexts hold a concept, and which concepts link to a root.

use std::sync::atomic::Ordering::Relaxed;

use eland_owl::model::lazily;
use rayon::prelude::*;

use super::arena::Span;
use super::context::Listener;
use super::saturation::Saturation;
use crate::program::{Concept, Flags, Program, Property, Rule, Rulebook, Table};

/// How many contexts one task reads.
const CHUNK: usize = 4096;
/// So many searches of all contexts cost about a third of the table that makes them needless.
const SEARCHES: usize = 32;
/// So many neighbouring contexts are first searched as one list.
const RUN: usize = 16;

/// Every context holds owl:Thing, and no helper ever gets another rule.
fn is_listed(program: &Program, concept: Concept) -> bool {
    concept != Concept::THING && program.numbering().term(concept).is_some()
}

impl Saturation {
    /// The concepts of these roots that pass a test, each with its root.
    fn holdings(
        &self,
        roots: &[Concept],
        test: impl Fn(Concept) -> bool,
    ) -> Vec<(Concept, Concept)> {
        let mut holdings = Vec::new();
        for root in roots {
            let held = self.original_subsumers(*root).iter().filter(|concept| test(**concept));
            held.for_each(|concept| holdings.push((*concept, *root)));
        }
        holdings
    }

    /// The original holders of some concepts, by reading the whole arena.
    fn search(
        &self,
        program: &Program,
        concepts: impl Iterator<Item = Concept>,
    ) -> Vec<(Concept, Concept)> {
        debug_assert!(self.refined.is_empty(), "those are not in the arena");
        let mut marks = vec![0u8; program.len().next_power_of_two()];
        concepts.for_each(|concept| marks[concept.index()] = 1);
        // The mask spares the test of bounds.
        let mark = |concept: Concept| marks[concept.index() & (marks.len() - 1)];
        let of_run = |(roots, spans): (&[Concept], &[Span])| {
            let marks_of =
                |list: &[Concept]| list.iter().fold(0, |any, concept| any | mark(*concept));
            let is_hit = self.original.arena.joined(spans).any(|list| marks_of(list) != 0);
            if is_hit { self.holdings(roots, |held| mark(held) != 0) } else { Vec::new() }
        };
        let runs = self.roots.par_chunks(RUN).zip(self.original.spans.par_chunks(RUN));
        runs.with_min_len(CHUNK / RUN).flat_map_iter(of_run).collect()
    }

    /// The roots whose context holds a class, an individual or an expression.
    pub fn holders<'a>(
        &'a self,
        program: &'a Program,
        concept: Concept,
    ) -> impl Iterator<Item = Concept> {
        let of_chunk = |roots: &[Concept]| self.holdings(roots, |held| is_listed(program, held));
        let build =
            || Table::new(program.len(), self.roots.par_chunks(CHUNK).map(of_chunk).collect());
        let original = match concept {
            Concept::THING => &self.roots,
            _ if is_listed(program, concept) => lazily(&self.reversed.holders, build).get(concept),
            _ => &[][..],
        };
        original.iter().copied().chain(self.edits.holders.get(concept))
    }

    /// The same for several distinct concepts, each with its holders in any order. The first few edits
    /// search the contexts, rather than wait for a table of all.
    pub fn holders_of(&self, program: &Program, concepts: &[Concept]) -> Vec<(Concept, Concept)> {
        let is_sought = |concept: &Concept| is_listed(program, *concept);
        let searches = self.reversed.holders.get().is_none()
            && concepts.iter().any(is_sought)
            && self.reversed.searches.fetch_add(1, Relaxed) < SEARCHES;
        let mut all = Vec::new();
        if searches {
            all = self.search(program, concepts.iter().copied().filter(is_sought));
        }
        for &concept in concepts {
            match searches && is_sought(&concept) {
                true => all.extend(self.edits.holders.get(concept).map(|root| (concept, root))),
                false => all.extend(self.holders(program, concept).map(|root| (concept, root))),
            }
        }
        all
    }

    /// The concepts that link to a root, each with its property.
    pub fn incoming<'a>(
        &'a self,
        program: &'a Program,
        root: Concept,
    ) -> impl Iterator<Item = (Property, Concept)> {
        let build = || {
            let tables = program.layer.tables();
            let of_chunk = |(chunk, flags): (usize, &[Flags])| {
                let concepts = ((chunk * CHUNK) as u32..).map(Concept).zip(flags);
                let linking = concepts.filter(|(_, flags)| flags.contains(Flags::LINKS));
                let rules = linking.flat_map(|(concept, _)| {
                    tables.rules.get(concept).iter().map(move |rule| (concept, *rule))
                });
                let link = |(concept, rule): (Concept, Rule)| match rule {
                    Rule::Link(role, root) => Some((root, (role, concept))),
                    _ => None,
                };
                rules.filter_map(link).collect()
            };
            Table::new(
                self.roots.len(),
                tables.flags.par_chunks(CHUNK).enumerate().map(of_chunk).collect(),
            )
        };
        let is_original = root.index() < self.roots.len();
        let original =
            if is_original { lazily(&self.reversed.incoming, build).get(root) } else { &[] };
        original.iter().copied().chain(self.edits.incoming.get(root))
    }

    /// The contexts that depend on one. An edited saturation does not record them, but can tell.
    pub(super) fn listeners(&self, program: &Program, root: Concept) -> Vec<Listener> {
        if !self.edits.is_edited || self.slot(root) == usize::MAX {
            return self.original.listeners.get(root).to_vec();
        }
        let is_inherited = program.is(root, Flags::CLASS | Flags::NOMINAL);
        let heirs = is_inherited.then(|| self.holders(program, root)).into_iter().flatten();
        let mut all: Vec<Listener> =
            heirs.map(|source| Listener { via: Listener::INHERITS, source }).collect();
        for (via, concept) in self.incoming(program, root) {
            all.extend(self.holders(program, concept).map(|source| Listener { via, source }));
        }
        let loops = Rulebook::new(program).loops(self.unconditional(root));
        all.extend(loops.map(|via| Listener { via, source: root }));
        all
    }
}
