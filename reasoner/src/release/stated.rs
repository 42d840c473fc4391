//! What some axioms say in so many words.

use eland_owl::model::{Axiom, AxiomKind, Bits, Name, Statement, Term, Terms};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Axioms without their annotations.
pub struct Stated(Vec<Statement>);

impl Stated {
    pub fn new<'a>(axioms: impl ParallelIterator<Item = Axiom<'a>>) -> Stated {
        let mut all: Vec<Statement> =
            axioms.map(|axiom| Statement::new(axiom.kind, axiom.args)).collect();
        all.par_sort_unstable();
        Stated(all)
    }

    /// The `SubClassOf` axioms that have no annotations.
    pub fn plain_links<'a>(axioms: impl ParallelIterator<Item = Axiom<'a>>) -> Stated {
        let is_plain =
            |axiom: &Axiom<'_>| axiom.kind == AxiomKind::SubClassOf && axiom.annotations.is_empty();
        Stated::new(axioms.filter(is_plain))
    }

    pub fn has(&self, statement: &Statement) -> bool {
        self.0.binary_search(statement).is_ok()
    }
}

/// A set of terms.
pub struct Signature(Bits);

impl Signature {
    pub fn new(terms: &Terms, members: impl ParallelIterator<Item = Term>) -> Signature {
        let bits = Bits::new(terms.bound());
        members.for_each(|term| _ = bits.insert(term.index()));
        Signature(bits)
    }

    /// All terms of the axioms that are no annotations.
    pub fn mentioned<'a>(
        terms: &Terms,
        axioms: impl ParallelIterator<Item = Axiom<'a>>,
    ) -> Signature {
        let bits = Bits::new(terms.bound());
        let args =
            axioms.filter(|axiom| !axiom.kind.is_annotation()).flat_map_iter(|axiom| axiom.args);
        args.for_each(|arg| {
            if !bits.contains(arg.index()) {
                terms.walk(*arg, &mut |term, _| _ = bits.insert(term.index()));
            }
        });
        Signature(bits)
    }

    pub fn declared<'a>(
        terms: &Terms,
        axioms: impl ParallelIterator<Item = Axiom<'a>>,
    ) -> Signature {
        let declarations = axioms.filter(|axiom| axiom.kind == AxiomKind::Declaration);
        Signature::new(terms, declarations.map(|declaration| declaration.args[0]))
    }

    /// For a term that is older than the set.
    pub fn has(&self, term: Term) -> bool {
        self.0.contains(term.index())
    }
}

/// Stated links between named classes.
#[derive(Default)]
pub struct Links(FxHashMap<Term, Vec<Term>>);

impl Links {
    pub fn add(&mut self, terms: &Terms, axiom: Axiom<'_>) {
        let is_named = |arg: &&Term| terms.name(**arg) == Some(Name::Class);
        let named = || axiom.args.iter().filter(is_named);
        let count = match axiom.kind {
            AxiomKind::SubClassOf => named().count().saturating_sub(1),
            AxiomKind::EquivalentClasses => named().count(),
            _ => 0,
        };
        for (sub, sup) in named().zip(named().cycle().skip(1)).take(count) {
            self.0.entry(*sub).or_default().push(*sup);
        }
    }

    pub fn leads(&self, from: Term, to: Term) -> bool {
        let (mut todo, mut seen) = (vec![from], FxHashSet::default());
        while let Some(class) = todo.pop().filter(|_| !seen.contains(&to)) {
            if seen.insert(class) {
                todo.extend(self.0.get(&class).into_iter().flatten());
            }
        }
        seen.contains(&to)
    }
}
