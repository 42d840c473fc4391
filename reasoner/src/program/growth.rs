//! A program with a few more axioms, laid over the one that it grows from.
//!
//! Only plain EL axioms about classes and individuals are taken. Any other changes what the old ones
//! were translated to, or needs rules that look at several contexts.

use std::sync::Arc;

use eland_datatype_index::{DataRange, ValueIndex};
use eland_owl::model::{
    Axiom, AxiomId, AxiomKind, Name, Ontology, Op, Part, Term, Terms, View, lazily,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::compiler::{Batch, Symbols};
use super::rules::{Concept, Entries, Flags, Join, Propagation, Rule};
use super::shelves::Filed;
use super::whole::Told;
use super::{Program, Property, literals, values};
use crate::limits::MANY_EQUAL;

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
            || !self.numbering().aliases.is_empty()
            || !axioms.iter().all(|entry| is_plain(terms, entry.1))
        {
            return None;
        }
        let (mut program, mut growth) = (self.clone(), Growth::default());
        let layer = &mut program.layer;
        let mut compiler =
            self.compiler(Symbols::Layer { layer, asked: None, shared: <_>::default() });
        axioms.iter().for_each(|(id, axiom)| compiler.axiom(*id, *axiom));
        compiler.file_guarded(&self.order);
        let mut batch = compiler.batch;
        literals::check(terms, &self.data, &mut batch, |_, _| true);
        let is_universal = |(_, on): &(Concept, Propagation)| self.roles.is_universal(on.role);
        let has_individuals = batch.flags.iter().any(|(_, flags)| flags.contains(Flags::NOMINAL));
        let is_global = batch.entries.propagations.iter().any(is_universal)
            || has_individuals && !self.loops.is_empty();
        if is_global || batch.is_beyond || !batch.gaps.is_empty() || !is_tame(&batch) {
            return None;
        }

        // A new conjunct is likely to be rare, and else one that is no class.
        let frequency = |part: Concept| {
            (self.is_in_use(part), self.is(part, Flags::CLASS), self.layer.joins(part).len())
        };
        batch.make_joins(frequency, |concept, flags| {
            program.layer.mark(concept, flags, <_>::default())
        });
        program.layer.file(&batch.entries);
        program.logical_axioms += batch.logical_axioms;
        program.can_clash = true;
        for (_, Propagation { role, .. }) in &batch.entries.propagations {
            if !program.heard.contains(role) {
                Arc::make_mut(&mut program.heard).insert(*role);
            }
        }
        let ranges = values::negative_ranges(terms, &self.data, &batch);
        self.find_met(&ranges, &mut growth);
        program.data.shelves.extend(ranges);
        program.data.unanswered = None;
        program.add_demands(&batch.entries.rules, &mut growth);
        for (concept, flags) in batch.flags {
            growth.roots.extend(flags.contains(Flags::ROOT).then_some(concept));
            let is_entity = flags.intersects(Flags::CLASS | Flags::NAMED | Flags::PROPERTY);
            growth.entities.extend(program.term(concept).filter(|_| is_entity));
        }
        growth.keep_triggers(self, batch.entries);
        Some((program, growth))
    }

    /// Whether a context may hold the concept. Helpers get no rules later, and are left out.
    pub fn is_in_use(&self, concept: Concept) -> bool {
        self.term(concept).is_some()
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
                self.layer.tables().rules.get(holder).iter().map(move |rule| (holder, *rule))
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
}

/// Whether a few axioms have neither a large cycle nor a long chain among themselves.
fn is_tame(batch: &Batch) -> bool {
    let mut numbers: FxHashMap<Concept, Concept> = FxHashMap::default();
    let mut number = |concept: Concept| {
        let next = Concept(numbers.len() as u32);
        *numbers.entry(concept).or_insert(next)
    };
    let mut renumbered = |pairs: &[(Concept, Concept)]| -> Vec<_> {
        pairs.iter().map(|(one, other)| (number(*one), number(*other))).collect()
    };
    let (inclusions, definitions) = (renumbered(&batch.inclusions), renumbered(&batch.definitions));
    inclusions.len() + 2 * definitions.len() < MANY_EQUAL
        || Told::new(vec![inclusions], definitions).is_ok_and(|told| told.equivalences.is_empty())
}

impl Growth {
    fn keep_triggers(&mut self, old: &Program, entries: Entries) {
        for &(concept, rule) in &entries.rules {
            if let Rule::Link(role, target) = rule {
                self.links.push((concept, role, target));
            }
        }
        Entries { rules: self.rules, joins: self.joins, propagations: self.propagations, .. } =
            entries;
        self.rules.retain(|(concept, _)| old.is_in_use(*concept));
        self.joins.retain(|(concept, _)| old.is_in_use(*concept));
        self.propagations.retain(|(concept, _)| old.is_in_use(*concept));
    }
}
