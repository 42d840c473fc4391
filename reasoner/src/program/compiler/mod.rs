//! The program while it is built: what all threads share, and what each one collects.

mod axioms;
mod beyond;
mod expressions;
mod guards;

pub use expressions::{POSITIVE, loop_gap};
pub use guards::PropertyOrder;

use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, Ordering::Relaxed};

use dashmap::DashMap;
use eland_owl::model::{Name, Term, Terms, View};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::gap::{Gap, Obstacle};
use crate::program::data::{Data, Fact};
use crate::program::hierarchy::Property;
use crate::program::roles::Roles;
use crate::program::rules::{Concept, Flags, Join, Key, Propagation, Rule, Swrl};

/// A cell for each term, or when a program grows, for the few in the new axioms.
pub enum Cells<T> {
    Dense(Vec<T>),
    Sparse(FxHashMap<Concept, T>),
}

impl<T> Cells<T> {
    #[inline]
    pub fn get(&self, concept: Concept) -> Option<&T> {
        match self {
            Cells::Dense(all) => all.get(concept.index()),
            Cells::Sparse(some) => some.get(&concept),
        }
    }

    pub fn into_dense(self) -> Vec<T> {
        if let Cells::Dense(all) = self { all } else { Vec::new() }
    }

    pub fn into_sparse(self) -> impl Iterator<Item = (Concept, T)> {
        if let Cells::Sparse(some) = self { some } else { FxHashMap::default() }.into_iter()
    }
}

impl<T, C: Into<Concept>> std::ops::Index<C> for Cells<T> {
    type Output = T;

    #[inline]
    fn index(&self, concept: C) -> &T {
        self.get(concept.into()).expect("each term of an axiom has a cell")
    }
}

pub struct Shared<'a> {
    pub terms: &'a Terms,
    pub roles: &'a Roles,
    pub data: &'a Data,
    /// For each term, how far it has been compiled in each polarity.
    pub visits: Cells<AtomicU8>,
    pub flags: Cells<AtomicU16>,
    /// How many helpers there are.
    pub helpers: AtomicU32,
    /// The roots for a filler together with the ranges of a property.
    pub ranged: DashMap<(Concept, &'a [Concept]), Concept, FxBuildHasher>,
    /// The concepts that give each domain which is no named class.
    pub domains: DashMap<Term, Concept, FxBuildHasher>,
    /// The helpers for having two concepts.
    pub pairs: DashMap<[Concept; 2], Concept, FxBuildHasher>,
    /// The concepts for having a path of some links.
    pub paths: DashMap<Vec<Property>, Concept, FxBuildHasher>,
}

impl<'a> Shared<'a> {
    pub fn new(
        terms: &'a Terms,
        roles: &'a Roles,
        data: &'a Data,
        visits: Cells<AtomicU8>,
        flags: Cells<AtomicU16>,
        helpers: AtomicU32,
    ) -> Self {
        Shared {
            terms,
            roles,
            data,
            visits,
            flags,
            helpers,
            domains: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 2),
            paths: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 2),
            pairs: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 64),
            ranged: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 64),
        }
    }
}

/// Sets bits, without taking the cache line from other threads if they are set already.
pub fn raise(cell: &AtomicU16, flags: Flags) {
    if cell.load(Relaxed) & flags.bits() != flags.bits() {
        cell.fetch_or(flags.bits(), Relaxed);
    }
}

/// The rules from some axioms.
#[derive(Default)]
pub struct Batch {
    pub rules: Vec<(Concept, Rule)>,
    pub joins: Vec<(Concept, Join)>,
    pub propagations: Vec<(Concept, Propagation)>,
    /// Negative conjunctions, and pairs with their result. Joins are made of them once it is known
    /// which conjuncts are rare.
    pub conjunctions: Vec<Term>,
    pub pairs: Vec<([Concept; 2], Concept)>,
    /// Told inclusions between classes, and between individuals.
    pub inclusions: Vec<(Concept, Concept)>,
    /// Expressions, each with a class that is told to be equivalent to it.
    pub definitions: Vec<(Term, Concept)>,
    /// Negative conjunctions with a data range. They are filed once the order of properties is known.
    pub guarded: Vec<Term>,
    /// Negative loops, and the domains of data properties.
    pub loops: Vec<(Property, Concept)>,
    pub domains: Vec<(Property, Concept)>,
    /// Negative data restrictions, each between its guard and its result.
    pub restrictions: Vec<(Concept, Term, Concept)>,
    /// Those of the positive data restrictions.
    pub facts: Vec<Fact<'static>>,
    /// The data properties of positive universals, maximum cardinalities, keys and SWRL rules.
    pub restricted: Vec<Property>,
    /// The flags of helpers, which have no cell yet.
    pub flags: Vec<(Concept, Flags)>,
    pub keys: Vec<Key>,
    pub swrl: Vec<Swrl>,
    /// Whether some rule is for the stage beyond EL.
    pub is_beyond: bool,
    pub gaps: Vec<Gap>,
    pub logical_axioms: usize,
}

/// One thread's view of the program under construction.
pub struct Compiler<'s, 'a> {
    pub shared: &'s Shared<'a>,
    pub batch: Batch,
}

impl Compiler<'_, '_> {
    /// Whether the constructs beyond EL get rules, rather than gaps.
    pub fn is_full(&self) -> bool {
        self.shared.roles.hierarchy.is_mirrored
    }

    pub fn note(&mut self, obstacle: Obstacle) {
        self.batch.gaps.push(obstacle.into());
    }

    pub fn helper(&self) -> Concept {
        Concept(self.shared.terms.blank(self.shared.helpers.fetch_add(1, Relaxed)))
    }

    pub fn rule(&mut self, concept: impl Into<Concept>, rule: Rule) {
        self.batch.rules.push((concept.into(), rule));
    }

    pub fn flag(&mut self, concept: Concept, flags: Flags) {
        match self.shared.flags.get(concept) {
            Some(cell) => raise(cell, flags),
            None => self.batch.flags.push((concept, flags)),
        }
    }

    /// `sub ⊑ sup`
    pub fn told(&mut self, sub: impl Into<Concept>, sup: impl Into<Concept>) {
        self.rule(sub, Rule::Told(sup.into()));
    }

    /// A helper that is told to be `sup`. Only a negative concept may be put together, because
    /// what has been put together is not taken apart.
    pub fn leading_to(&mut self, sup: impl Into<Concept>) -> Concept {
        let helper = self.helper();
        self.told(helper, sup);
        helper
    }

    /// `∃role.filler ⊑ result`, for one link.
    pub fn propagation(&mut self, role: Property, filler: Concept, result: Concept) {
        self.batch.propagations.push((filler, Propagation { role, result }));
    }

    /// `a ⊓ b ⊑ ⊥`
    pub fn clash(&mut self, a: impl Into<Concept>, b: impl Into<Concept>) {
        self.batch.pairs.push(([a.into(), b.into()], Concept::NOTHING));
    }

    /// Adds the entities in a term to the signature.
    pub fn mention(&self, term: Term) {
        let mentioned = Flags::CLASS | Flags::NOMINAL | Flags::PROPERTY;
        if self.shared.flags[term].load(Relaxed) & mentioned.bits() != 0 {
            return;
        }
        self.shared.terms.walk(term, &mut |term, view| {
            let flags = match view {
                View::Name(Name::Class, _) => Flags::CLASS | Flags::ROOT,
                View::Name(Name::NamedIndividual, _) => Flags::NOMINAL | Flags::NAMED | Flags::ROOT,
                View::Name(Name::AnonymousIndividual, _) => Flags::NOMINAL | Flags::ROOT,
                View::Name(Name::ObjectProperty | Name::DataProperty, _) => Flags::PROPERTY,
                _ => return,
            };
            raise(&self.shared.flags[term], flags);
        });
    }

    pub fn role(&self, term: Term) -> Property {
        self.mention(term);
        self.shared.roles.property(term)
    }

    pub fn data_property(&self, term: Term) -> Property {
        self.mention(term);
        self.shared.data.hierarchy.property(term)
    }
}
