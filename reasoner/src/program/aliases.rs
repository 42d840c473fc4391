//! Large sets of equal names share one concept. Otherwise each would have a context that holds all.
//!
//! One name of a set *leads*, and the others *follow* it. An expression is led by the one that has
//! leaders for all of its names.

use eland_owl::model::{Axiom, Interner, Name, Operands, Term, Terms, View, deeper};
use rustc_hash::FxHashMap;

use crate::limits::MAX_RESTARTS;

#[derive(Clone, Debug, Default)]
pub struct Aliases {
    leaders: FxHashMap<Term, Term>,
    /// Those that have IRIs.
    followers: FxHashMap<Term, Vec<Term>>,
    rounds: usize,
}

impl Aliases {
    pub fn is_empty(&self) -> bool {
        self.leaders.is_empty()
    }

    /// Whether it is worth looking for more equal names.
    pub fn may_grow(&self) -> bool {
        self.rounds < MAX_RESTARTS
    }

    /// Each set has classes, or individuals. The least IRI leads.
    pub fn join(&mut self, terms: &Terms, equivalences: &[Vec<Term>]) {
        let is_anonymous = |term: &Term| terms.name(*term) == Some(Name::AnonymousIndividual);
        let rank = |term: &Term| (is_anonymous(term), terms.text(*term));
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
            let followers = self.followers.entry(root(&mut self.leaders, follower)).or_default();
            followers.extend((!is_anonymous(&follower)).then_some(follower));
        }
        self.rounds += 1;
    }

    /// In no particular order.
    pub fn followers(&self, leader: Term) -> &[Term] {
        self.followers.get(&leader).map_or(&[], Vec::as_slice)
    }

    /// The term itself, unless it follows another.
    #[inline]
    pub fn leader(&self, terms: &Terms, term: Term) -> Term {
        if self.is_empty() { term } else { self.find_leader(terms, &mut None, term) }
    }

    fn find_leader<'t>(
        &self,
        terms: &'t Terms,
        interner: &mut Option<Interner<'t>>,
        term: Term,
    ) -> Term {
        let View::Apply(op, args) = terms.get(term) else {
            return self.leaders.get(&term).copied().unwrap_or(term);
        };
        let new: Vec<Term> =
            deeper(|| args.iter().map(|arg| self.find_leader(terms, interner, *arg)).collect());
        if new == args {
            term
        } else {
            interner.get_or_insert_with(|| terms.interner()).apply(op, &new)
        }
    }

    /// Shows `read` the axiom with leaders for its arguments, which keep their number and order.
    #[inline]
    pub fn with_leaders(&self, terms: &Terms, axiom: Axiom<'_>, read: impl FnOnce(Axiom<'_>)) {
        if self.is_empty() || axiom.kind.is_annotation() {
            return read(axiom);
        }
        let args: Operands = axiom.args.iter().map(|arg| self.leader(terms, *arg)).collect();
        read(Axiom { args: &args, ..axiom })
    }
}
