//! The shape of the told hierarchy: its cycles, its depth, and how much lies under each class.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eland_owl::error::Result;
use eland_owl::model::{ClassOp, Op, Term, Terms, View, deeper};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::compiler::Batch;
use super::rules::Concept;
use super::table::Table;
use crate::limits::{MANY_EQUAL, MAX_DEPTH, too_deep};

type Link = (Concept, Concept);

#[derive(Default)]
pub struct Told {
    /// The large cycles.
    pub equivalences: Vec<Vec<Term>>,
    /// For each class, the number of paths that lead up to it.
    paths: Vec<u32>,
}

impl Told {
    /// `definitions` are expressions, each with a class that is equivalent to it.
    pub fn new(
        concepts: usize,
        mut links: Vec<Vec<Link>>,
        mut definitions: Vec<(Term, Concept)>,
    ) -> Result<Told> {
        definitions.sort_unstable();
        let synonyms = definitions.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        links.push(
            synonyms.flat_map(|pair| [(pair[0].1, pair[1].1), (pair[1].1, pair[0].1)]).collect(),
        );
        if links.iter().all(Vec::is_empty) {
            return Ok(Told::default());
        }
        let mut search = Search {
            parents: Table::new(concepts, &links),
            marks: vec![0; concepts],
            ..Search::default()
        };
        links.iter().flatten().try_for_each(|(sub, _)| search.from(*sub))?;
        let Search { parents, marks: mut paths, finished, equivalences, .. } = search;
        finished.iter().for_each(|concept| paths[concept.index()] = 0);
        for sub in finished.iter().rev() {
            let through = paths[sub.index()].saturating_add(1);
            for sup in parents.get(*sub) {
                paths[sup.index()] = paths[sup.index()].saturating_add(through);
            }
        }
        Ok(Told { equivalences, paths })
    }

    pub fn breadths<'a>(&'a self, terms: &'a Terms) -> Breadths<'a> {
        let known = (0..self.paths.len())
            .into_par_iter()
            .with_min_len(4096)
            .map(|at| AtomicU32::new(self.paths[at].saturating_add(1)));
        Breadths { terms, known: known.collect() }
    }
}

/// Whether a few axioms have neither a large cycle nor a long chain among themselves.
pub fn is_tame(batch: &Batch) -> bool {
    let mut numbers: FxHashMap<Concept, Concept> = FxHashMap::default();
    let mut number = |concept: Concept| {
        let next = Concept(numbers.len() as u32);
        *numbers.entry(concept).or_insert(next)
    };
    let links = batch.inclusions.iter().map(|(sub, sup)| (number(*sub), number(*sup))).collect();
    let definitions =
        batch.definitions.iter().map(|(term, class)| (*term, number(*class))).collect();
    Told::new(numbers.len(), vec![links], definitions)
        .is_ok_and(|told| told.equivalences.is_empty())
}

/// Guesses at how many classes are under an expression.
pub struct Breadths<'a> {
    terms: &'a Terms,
    /// Two more than the guess for an expression, once it is made, and otherwise one.
    known: Vec<AtomicU32>,
}

impl Breadths<'_> {
    pub fn of(&self, term: Term) -> u32 {
        let Some(cell) = self.known.get(term.index()) else { return 0 };
        if let known @ 2.. = cell.load(Relaxed) {
            return known - 2;
        }
        let breadth = deeper(|| match self.terms.try_get(term) {
            _ if term == Term::THING => u32::MAX / 2,
            Some(View::Apply(Op::Class(ClassOp::ObjectSomeValuesFrom), &[_, filler])) => {
                self.of(filler)
            }
            Some(View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts)) => {
                parts.iter().map(|part| self.of(*part)).min().unwrap_or(0)
                    >> (parts.len() - 1).min(8)
            }
            _ => 0,
        });
        cell.store(breadth + 2, Relaxed);
        breadth
    }
}

/// Marks a class whose cycle is known. The other bits are then its depth.
const DONE: u32 = 1 << 31;

/// Tarjan's search for strongly connected components, with one mark for each class.
#[derive(Default)]
struct Search {
    parents: Table<Concept>,
    /// Zero, or the lowest place on `open` that the class is known to reach, counted from one.
    marks: Vec<u32>,
    open: Vec<Concept>,
    /// Each class on the path, with its place on `open` and the number of its next parent.
    path: Vec<(Concept, u32, usize)>,
    /// Each class after those above it.
    finished: Vec<Concept>,
    equivalences: Vec<Vec<Term>>,
}

impl Search {
    fn from(&mut self, start: Concept) -> Result<()> {
        if self.marks[start.index()] == 0 {
            self.enter(start);
        }
        while let Some((class, place, next)) = self.path.last_mut() {
            let (class, place) = (*class, *place);
            match self
                .parents
                .get(class)
                .get(*next)
                .map(|concept| (*concept, self.marks[concept.index()]))
            {
                Some((parent, 0)) => self.enter(parent),
                Some((_, mark)) => {
                    *next += 1;
                    self.marks[class.index()] = self.marks[class.index()].min(mark);
                }
                None => {
                    self.path.pop();
                    if self.marks[class.index()] == place {
                        self.finish(place as usize - 1)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn enter(&mut self, class: Concept) {
        self.open.push(class);
        self.marks[class.index()] = self.open.len() as u32;
        self.path.push((class, self.open.len() as u32, 0));
    }

    /// The classes from this place on are one cycle.
    fn finish(&mut self, first: usize) -> Result<()> {
        let members = &self.open[first..];
        let above = members
            .iter()
            .flat_map(|member| self.parents.get(*member))
            .map(|concept| self.marks[concept.index()]);
        let mark = above.filter(|mark| mark & DONE != 0).max().map_or(DONE, |deepest| deepest + 1);
        if mark - DONE > MAX_DEPTH {
            return Err(too_deep());
        }
        members.iter().for_each(|member| self.marks[member.index()] = mark);
        if members.len() >= MANY_EQUAL {
            self.equivalences.push(members.iter().map(|member| member.term()).collect());
        }
        self.finished.extend(self.open.drain(first..));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn equivalences_agree_with_the_transitive_closure() {
        let mut found = 0;
        for seed in 0..100 {
            let (mut rng, count) = (fastrand::Rng::with_seed(seed), 30);
            let mut reaches = vec![vec![false; count]; count];
            let mut link = |_| (Concept(rng.u32(..count as u32)), Concept(rng.u32(..count as u32)));
            let links: Vec<Link> = (0..55).map(&mut link).collect();
            links.iter().for_each(|(sub, sup)| reaches[sub.index()][sup.index()] = true);
            for (via, from, to) in
                (0..count.pow(3)).map(|at| (at / count / count, at / count % count, at % count))
            {
                reaches[from][to] |= reaches[from][via] && reaches[via][to];
            }
            let cycle = |at: usize| {
                (0..count).filter(|other| reaches[at][*other] && reaches[*other][at]).collect()
            };
            let expected: BTreeSet<BTreeSet<usize>> = (0..count)
                .map(cycle)
                .filter(|members: &BTreeSet<usize>| members.len() >= MANY_EQUAL)
                .collect();
            let equivalences = Told::new(count, vec![links], Vec::new()).unwrap().equivalences;
            assert_eq!(
                expected,
                equivalences
                    .iter()
                    .map(|all| all.iter().map(|member| member.index()).collect())
                    .collect(),
                "seed {seed}"
            );
            found += equivalences.len();
        }
        assert!(found > 20);
    }
}
