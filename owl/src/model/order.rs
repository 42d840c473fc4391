//! An order of terms and statements that depends on IRIs alone, for output.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::axioms::{Operands, Statement};
use super::deeper;
use super::grammar::Name;
use super::term::{Term, View};
use super::terms::Terms;

/// Names come first, by their text, then literals, and then expressions.
pub struct Order<'a> {
    terms: &'a Terms,
    /// By id. Names with one text have one rank, whatever their kinds.
    ranks: Vec<u32>,
    /// The names, in order.
    pub names: Vec<Term>,
}

impl<'a> Order<'a> {
    /// The rank of all that is not among the names.
    pub const LAST: u32 = u32::MAX;

    pub fn new(terms: &'a Terms, names: impl ParallelIterator<Item = Term>) -> Self {
        let keyed = |term: Term| {
            let kind = terms.name(term);
            (kind == Some(Name::AnonymousIndividual), terms.text(term), kind, term)
        };
        let mut keyed: Vec<(bool, &str, Option<Name>, Term)> = names.map(keyed).collect();
        keyed.par_sort_unstable();
        let (mut ranks, mut rank) = (vec![Order::LAST; terms.bound()], 0);
        for alike in keyed.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
            alike.iter().for_each(|(.., term)| ranks[term.index()] = rank);
            rank += alike.len() as u32;
        }
        Order { terms, ranks, names: keyed.into_iter().map(|(.., term)| term).collect() }
    }

    /// For a name, the place in `names` of the first with its text.
    #[inline]
    pub fn rank(&self, term: Term) -> u32 {
        self.ranks.get(term.index()).copied().unwrap_or(Order::LAST)
    }

    /// The names that have the text of this one.
    pub fn namesakes(&self, name: Term) -> impl Iterator<Item = Term> {
        let rank = self.rank(name);
        self.names
            .iter()
            .skip(rank as usize)
            .copied()
            .take_while(move |term| self.rank(*term) == rank)
    }

    #[inline]
    pub fn compare(&self, one: Term, other: Term) -> Ordering {
        match self.rank(one).cmp(&self.rank(other)) {
            Ordering::Equal if one != other => self.compare_parts(one, other),
            decided => decided,
        }
    }

    fn compare_parts(&self, one: Term, other: Term) -> Ordering {
        match (self.terms.get(one), self.terms.get(other)) {
            (View::Name(kind, text), View::Name(other_kind, other)) => {
                (text, kind).cmp(&(other, other_kind))
            }
            (View::Literal(text, datatype), View::Literal(other, other_type)) => {
                text.cmp(other).then_with(|| self.compare(datatype, other_type))
            }
            (View::Apply(op, args), View::Apply(other_op, others)) => {
                op.cmp(&other_op).then_with(|| {
                    let from = op.set_from().unwrap_or(usize::MAX);
                    deeper(|| {
                        self.compare_all(&self.sorted(args, from), &self.sorted(others, from))
                    })
                })
            }
            (View::Name(..), _) | (View::Literal(..), View::Apply(..)) => Ordering::Less,
            _ => Ordering::Greater,
        }
    }

    pub fn compare_all(&self, some: &[Term], others: &[Term]) -> Ordering {
        let mut orderings = some.iter().zip(others).map(|(one, other)| self.compare(*one, *other));
        orderings.find(|ordering| ordering.is_ne()).unwrap_or(some.len().cmp(&others.len()))
    }

    /// The terms, with those from a place on in order.
    #[inline]
    pub fn sorted(&self, terms: &[Term], from: usize) -> Operands {
        let mut sorted = Operands::from_slice(terms);
        if let Some(set @ [_, _, ..]) = sorted.get_mut(from..) {
            set.sort_unstable_by(|one, other| self.compare(*one, *other));
        }
        sorted
    }

    /// The arguments of a statement, as they are written.
    #[inline]
    pub fn arguments(&self, statement: &Statement) -> Operands {
        self.sorted(&statement.args, statement.kind.placed_arguments())
    }

    pub fn compare_statements(&self, one: &Statement, other: &Statement) -> Ordering {
        let annotations = |statement: &Statement| self.sorted(&statement.annotations, 0);
        (one.kind.cmp(&other.kind))
            .then_with(|| self.compare_all(&self.arguments(one), &self.arguments(other)))
            .then_with(|| self.compare_all(&annotations(one), &annotations(other)))
    }
}
