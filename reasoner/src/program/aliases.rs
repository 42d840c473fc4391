//! Large sets of equal names share one concept. Otherwise each would have a context that holds all.
//!
//! One name of a set *leads*, and replaces its *followers* in every axiom and every question.

use eland_owl::model::{
    Axiom, Fate, Interner, Name, Ontology, Statement, Term, Terms, View, deeper,
};
use rustc_hash::FxHashMap;

use crate::limits::VERY_MANY_EQUAL;

/// All of the sets, or none if they cost less than indexing so many axioms again.
pub fn worthwhile(equivalences: Vec<Vec<Term>>, axioms: usize) -> Vec<Vec<Term>> {
    let names: usize = equivalences.iter().map(Vec::len).sum();
    let pays = names * VERY_MANY_EQUAL >= axioms
        || equivalences.iter().any(|equivalence| equivalence.len() >= VERY_MANY_EQUAL);
    if pays { equivalences } else { Vec::new() }
}

#[derive(Clone, Debug, Default)]
pub struct Aliases {
    leaders: FxHashMap<Term, Term>,
    followers: FxHashMap<Term, Vec<Term>>,
}

impl Aliases {
    pub fn is_empty(&self) -> bool {
        self.leaders.is_empty()
    }

    /// Each set has classes, or individuals. The least IRI leads.
    pub fn join(&mut self, terms: &Terms, equivalences: &[Vec<Term>]) {
        let rank =
            |term: &Term| (terms.name(*term) == Some(Name::AnonymousIndividual), terms.text(*term));
        // A forest, in which the least name is at each root.
        let root = |leaders: &mut FxHashMap<Term, Term>, start: Term| {
            let path: Vec<Term> =
                std::iter::successors(Some(start), |term| leaders.get(term).copied()).collect();
            let root = path[path.len() - 1];
            leaders.extend(path[..path.len() - 1].iter().map(|term| (*term, root)));
            root
        };
        for equal in equivalences {
            let roots: Vec<Term> =
                equal.iter().map(|term| root(&mut self.leaders, *term)).collect();
            let Some(leader) = roots.iter().copied().min_by_key(rank) else { continue };
            self.leaders.extend(
                roots.into_iter().filter(|root| *root != leader).map(|root| (root, leader)),
            );
        }
        self.followers.clear();
        for follower in self.leaders.keys().copied().collect::<Vec<Term>>() {
            self.followers.entry(root(&mut self.leaders, follower)).or_default().push(follower);
        }
    }

    /// The name itself, unless it follows another.
    #[inline]
    pub fn leader(&self, name: Term) -> Term {
        self.leaders.get(&name).copied().unwrap_or(name)
    }

    /// The followers of one kind, in no particular order.
    pub fn followers<'a>(&'a self, terms: &'a Terms, kind: Name) -> impl Iterator<Item = Term> {
        self.leaders.keys().copied().filter(move |term| terms.name(*term) == Some(kind))
    }

    /// A leader or any other term, and then its followers that have IRIs.
    pub fn with_followers<'a>(
        &'a self,
        terms: &'a Terms,
        leader: Term,
    ) -> impl Iterator<Item = Term> {
        let followers = self.followers.get(&leader).into_iter().flatten().copied();
        std::iter::once(leader).chain(
            followers.filter(|follower| terms.name(*follower) != Some(Name::AnonymousIndividual)),
        )
    }

    /// With leaders for all followers.
    pub fn term(&self, terms: &Terms, term: Term) -> Term {
        if self.is_empty() { term } else { self.replace(terms, &mut None, term) }
    }

    fn replace<'t>(
        &self,
        terms: &'t Terms,
        interner: &mut Option<Interner<'t>>,
        term: Term,
    ) -> Term {
        let View::Apply(op, args) = terms.get(term) else { return self.leader(term) };
        let new: Vec<Term> =
            deeper(|| args.iter().map(|arg| self.replace(terms, interner, *arg)).collect());
        if new == args {
            term
        } else {
            interner.get_or_insert_with(|| terms.interner()).apply(op, &new)
        }
    }

    /// The same for an axiom. Its arguments keep their number and their order.
    pub fn axiom(&self, terms: &Terms, axiom: Axiom<'_>) -> Statement {
        let args = axiom.args.iter().map(|arg| self.term(terms, *arg)).collect();
        Statement { kind: axiom.kind, args, annotations: Default::default() }
    }

    /// The same for an ontology. Its axioms keep their ids.
    pub fn ontology(&self, ontology: &Ontology) -> Ontology {
        let mut shared = ontology.clone();
        shared.revise(|_, axiom| match axiom.kind.is_annotation() {
            true => Fate::Stays,
            false => Fate::Becomes(self.axiom(&ontology.terms, axiom)),
        });
        shared
    }
}
