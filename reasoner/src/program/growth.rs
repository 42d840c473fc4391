//! A program with a few more axioms, laid over the one that it grows from.
//!
//! Only plain EL axioms about classes and individuals are taken. Any other changes what the old ones
//! were translated to, or needs rules that look at several contexts.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, Ordering::Relaxed};

use eland_datatype_index::{DataRange, ValueIndex};
use eland_owl::model::{
    Axiom, AxiomId, AxiomKind, Name, Ontology, Op, Part, Term, Terms, View, lazily,
};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compiler::{Batch, Cells, Compiler, Shared};
use super::rules::{Concept, Flags, Join, Propagation, Rule};
use super::shelves::Filed;
use super::{Program, Property, literals, told, values};

/// What contexts have yet to see of a grown program.
#[derive(Default)]
pub struct Growth {
    pub roots: Vec<Concept>,
    /// The classes, individuals and properties that are new.
    pub entities: Vec<Term>,
    /// The new links, each with the concept that has it.
    pub links: Vec<(Concept, Property, Concept)>,
    /// These three have only what old concepts trigger, since no context holds a new one yet.
    pub rules: Vec<(Concept, Rule)>,
    pub joins: Vec<(Concept, Join)>,
    pub propagations: Vec<(Concept, Propagation)>,
    /// Old concepts whose values a new range meets, each after that range's guard, if that is old too.
    pub met: Vec<(Concept, Concept)>,
    /// The old concepts that guard a new range.
    pub guards: Vec<Concept>,
    /// The concepts that have a new fact about data.
    pub valued: Vec<Concept>,
}

fn is_plain(terms: &Terms, axiom: Axiom<'_>) -> bool {
    use AxiomKind::*;
    let mut is_plain = matches!(
        axiom.kind,
        Declaration
            | SubClassOf
            | EquivalentClasses
            | DisjointClasses
            | DifferentIndividuals
            | ClassAssertion
            | ObjectPropertyAssertion
            | NegativeObjectPropertyAssertion
            | DataPropertyAssertion
    );
    for arg in axiom.args {
        terms.walk(*arg, &mut |term, view| {
            let is_extreme =
                matches!(view, View::Name(Name::ObjectProperty | Name::DataProperty, _))
                    && term < Term::FIRST;
            let is_inverse = matches!(view, View::Apply(Op::Part(Part::ObjectInverseOf), _));
            is_plain &= !(is_extreme || is_inverse || view.is_uncommon());
        });
    }
    is_plain
}

impl Program {
    /// With the axioms from `first` on, or `None` if they call for a new program.
    pub fn grown(&self, ontology: &Ontology, first: AxiomId) -> Option<(Program, Growth)> {
        let terms = &*ontology.terms;
        let all = ontology.axioms_from(first);
        let axioms: Vec<_> = all.filter(|(_, axiom)| !axiom.kind.is_annotation()).collect();
        if self.is_global
            || self.is_beyond
            || !self.aliases.is_empty()
            || !axioms.iter().all(|entry| is_plain(terms, entry.1))
        {
            return None;
        }
        let shared = self.sparse(axioms.iter().flat_map(|(_, axiom)| axiom.args));
        let mut compiler = Compiler { shared: &shared, batch: Batch::default() };
        axioms.iter().for_each(|(id, axiom)| compiler.axiom(*id, *axiom));
        compiler.file_guarded(&self.order);
        let mut batch = compiler.batch;
        literals::check(terms, &self.data, &mut batch, |_, _| true);
        if batch.is_beyond || !batch.gaps.is_empty() || !told::is_tame(&batch) {
            return None;
        }

        let (mut program, mut growth) = (self.clone(), Growth::default());
        program.sealed = terms.bound();
        program.helpers = shared.helpers.load(Relaxed);
        program.logical_axioms += batch.logical_axioms;
        let ranges = values::negative_ranges(terms, &self.data, &batch);
        self.find_met(&ranges, &mut growth);
        program.data.shelves.extend(ranges);
        program.data.unanswered = None;
        program.add_demands(&batch.rules, &mut growth);
        self.file_conjunctions(&mut batch);
        batch.flags.extend(
            shared
                .flags
                .into_sparse()
                .map(|(concept, cell)| (concept, Flags::from_bits_retain(cell.into_inner()))),
        );
        for (concept, cell) in shared.visits.into_sparse() {
            let visits = cell.into_inner();
            if visits != self.visits.get(concept).unwrap_or(0) {
                program.visits.set(concept, visits);
            }
        }
        program.add_batch(&batch, &mut growth);
        let is_global = batch
            .propagations
            .iter()
            .any(|(_, propagation)| self.roles.is_universal(propagation.role))
            || !self.loops.is_empty()
                && growth.roots.iter().any(|root| program.is(*root, Flags::NOMINAL));
        growth.keep_triggers(self, batch);
        (!is_global).then_some((program, growth))
    }

    /// Whether a context may hold the concept. Helpers get no rules later, and are left out.
    pub fn is_in_use(&self, concept: Concept) -> bool {
        self.is(concept, Flags::CLASS | Flags::NOMINAL)
            || self.visits.get(concept).is_some_and(|byte| byte != 0)
    }

    /// The same for the program that was built at once.
    #[inline]
    pub fn is_original(&self, concept: Concept) -> bool {
        self.flags.original(concept).intersects(Flags::CLASS | Flags::NOMINAL)
            || self.visits.original(concept) != 0
    }

    /// What compilers share, with cells for just these terms and their parts.
    fn sparse<'a>(&'a self, args: impl Iterator<Item = &'a Term>) -> Shared<'a> {
        let mut concepts: FxHashSet<Concept> = FxHashSet::default();
        for arg in args {
            self.terms.walk(*arg, &mut |term, _| _ = concepts.insert(term.into()));
        }
        let visits =
            |concept: &Concept| (*concept, AtomicU8::new(self.visits.get(*concept).unwrap_or(0)));
        let flags = |concept: &Concept| {
            (*concept, AtomicU16::new(self.flags.get(*concept).unwrap_or_default().bits()))
        };
        let visits = Cells::Sparse(concepts.iter().map(visits).collect());
        let flags = Cells::Sparse(concepts.iter().map(flags).collect());
        Shared::new(
            &self.terms,
            &self.roles,
            &self.data,
            visits,
            flags,
            AtomicU32::new(self.helpers),
        )
    }

    /// Finds the old values that new ranges meet. A new guard comes to a context as news anyway.
    fn find_met(&self, ranges: &[Filed], growth: &mut Growth) {
        for filed in ranges.iter().filter(|filed| self.is_in_use(filed.guard)) {
            let demands = self.demands_meeting(filed.property, &filed.range).into_iter();
            growth.met.extend(demands.map(|(_, concept)| (filed.guard, *concept)));
            growth.guards.extend((filed.guard != Concept::THING).then_some(filed.guard));
        }
        growth.met.sort_unstable();
        growth.met.dedup();
        growth.guards.sort_unstable();
        growth.guards.dedup();
    }

    fn demands_meeting(&self, property: Property, range: &DataRange) -> Vec<&(DataRange, Concept)> {
        let original = lazily(&self.demands.original, || {
            let holders: Vec<Concept> = self.with_flag(Flags::DATA).collect();
            let rules = holders.into_par_iter().flat_map_iter(|holder| {
                self.rules.original(holder).iter().map(move |rule| (holder, *rule))
            });
            let mut all = ValueIndex::default();
            all.extend(rules.filter_map(|entry| self.demand(entry)).collect::<Vec<_>>());
            all
        });
        let mut found = Vec::new();
        for values in [original, &self.demands.added] {
            let below =
                values.properties().filter(|role| self.data.hierarchy.is_sub(**role, property));
            below.for_each(|role| found.extend(values.meeting(role, range)));
        }
        found
    }

    fn demand(&self, (concept, rule): (Concept, Rule)) -> Option<(Property, DataRange, Concept)> {
        let fact = self.data.fact(&self.terms, rule).filter(|fact| fact.count().is_some())?;
        Some((fact.property, fact.range.into_owned(), concept))
    }

    fn add_demands(&mut self, rules: &[(Concept, Rule)], growth: &mut Growth) {
        let demands: Vec<_> = rules.iter().filter_map(|rule| self.demand(*rule)).collect();
        growth.valued.extend(demands.iter().map(|(.., concept)| *concept));
        growth.valued.dedup();
        self.demands.added.extend(demands);
    }

    /// Each goes under a conjunct that is likely to be rare: a new one, or else one that is no class.
    fn file_conjunctions(&self, batch: &mut Batch) {
        let parts =
            |term: &Term| self.terms.args(*term).iter().map(|part| Concept::from(*part)).collect();
        let conjunctions = batch
            .conjunctions
            .iter()
            .map(|conjunction| (parts(conjunction), Concept::from(*conjunction)));
        let pairs = batch.pairs.iter().map(|(pair, result)| (pair.to_vec(), *result));
        for (mut parts, result) in
            conjunctions.chain(pairs).collect::<Vec<(Vec<Concept>, Concept)>>()
        {
            parts.sort_by_key(|part| {
                (self.is_in_use(*part), self.is(*part, Flags::CLASS), self.joins.get(*part).len())
            });
            batch.joins.push((parts[0], Join { partner: parts[1], result }));
            batch.flags.extend(parts[1..].iter().map(|partner| (*partner, Flags::PARTNER)));
            batch.flags.extend((parts.len() > 2).then_some((result, Flags::MANY)));
        }
    }

    fn add_batch(&mut self, batch: &Batch, growth: &mut Growth) {
        self.rules.extend(&batch.rules, |_| {});
        self.joins.extend(&batch.joins, |_| {});
        self.propagations.extend(&batch.propagations, <[Propagation]>::sort_unstable);
        let mut raised: FxHashMap<Concept, Flags> = FxHashMap::default();
        let rules = batch.rules.iter().map(|(concept, rule)| (*concept, rule.flags()));
        let joins = batch.joins.iter().map(|(concept, _)| (*concept, Flags::JOINS));
        let propagations =
            batch.propagations.iter().map(|(concept, _)| (*concept, Flags::PROPAGATES));
        for (concept, flags) in
            batch.flags.iter().copied().chain(rules).chain(joins).chain(propagations)
        {
            *raised.entry(concept).or_default() |= flags;
        }
        self.flags.grow(self.terms.bound());
        for (concept, flags) in raised {
            let old = self.flags.get(concept).unwrap_or_default();
            let new = flags.difference(old);
            if !new.is_empty() {
                self.flags.set(concept, old | new);
            }
            growth.roots.extend(new.contains(Flags::ROOT).then_some(concept));
            let is_entity = new.intersects(Flags::CLASS | Flags::NAMED | Flags::PROPERTY);
            growth.entities.extend(is_entity.then_some(concept.term()));
        }
        self.observes_all = true;
        for (_, Propagation { role, .. }) in &batch.propagations {
            if !self.heard.contains(role) {
                Arc::make_mut(&mut self.heard).insert(*role);
            }
        }
    }
}

impl Growth {
    fn keep_triggers(&mut self, old: &Program, batch: Batch) {
        for &(concept, rule) in &batch.rules {
            if let Rule::Link(role, target) = rule {
                self.links.push((concept, role, target));
            }
        }
        self.rules = batch.rules;
        self.rules.retain(|(concept, _)| old.is_in_use(*concept));
        self.joins = batch.joins;
        self.joins.retain(|(concept, _)| old.is_in_use(*concept));
        self.propagations = batch.propagations;
        self.propagations.retain(|(concept, _)| old.is_in_use(*concept));
    }
}
