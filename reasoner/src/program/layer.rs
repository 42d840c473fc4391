//! The concepts with their rules: flat tables for an ontology, and one layer over them for all that
//! edits, questions and probes add.

use std::sync::Arc;

use eland_owl::model::{Overlay, Term, Terms};
use rayon::prelude::*;

use super::data::Fact;
use super::hierarchy::Property;
use super::numbering::Numbering;
use super::rules::{Concept, Entries, Flags, Join, Propagation, Propagations, Rule, Visits};
use super::table::Table;

pub struct Tables {
    pub numbering: Numbering,
    pub flags: Vec<Flags>,
    /// Those of all concepts together.
    pub any_flags: Flags,
    pub visits: Vec<Visits>,
    pub rules: Table<Rule>,
    pub joins: Table<Join>,
    pub conjuncts: Table<Concept>,
    pub propagations: Table<Propagation>,
}

/// What a concept stands for.
#[derive(Clone, Debug)]
pub enum Source {
    Term(Term),
    /// The compiler has made it up.
    Helper,
    /// A question or a probe has defined it by its rules, or by a fact about data.
    Supposition(Option<Arc<Fact<'static>>>),
}

/// A concept that is new or has changed. A list that it lacks is that of the tables.
#[derive(Clone)]
struct Record {
    source: Source,
    flags: Flags,
    visits: Visits,
    rules: Option<Arc<[Rule]>>,
    joins: Option<Arc<[Join]>>,
    conjuncts: Option<Arc<[Concept]>>,
    propagations: Option<Arc<[Propagation]>>,
}

/// What a question or a probe says of values, beside its rules.
#[derive(Clone, Debug, Default)]
pub struct Supposed {
    /// Data restrictions whose value, though unknown, is the same for all who have them.
    pub shared_values: Vec<Concept>,
    /// Data restrictions whose value is no value of a property.
    pub outsiders: Vec<(Concept, Property)>,
    /// The data properties that it speaks of, whose values thus matter.
    pub properties: Vec<Property>,
}

/// A clone shares all that it does not change, so a chain of extensions is no deeper than one.
///
/// Each concept from the end of the tables up to `len` has a record, and none before `untouched`.
#[derive(Clone)]
pub struct Layer {
    tables: Arc<Tables>,
    records: Overlay<Concept, Record>,
    concepts: Overlay<Term, Concept>,
    untouched: usize,
    len: usize,
    pub supposed: Supposed,
    /// Whether some propagation is on a property that relates everything.
    pub has_universal: bool,
}

impl Layer {
    pub fn new(tables: Tables) -> Layer {
        let (len, (records, concepts, supposed)) = (tables.flags.len(), Default::default());
        let tables = Arc::new(tables);
        Layer { tables, records, concepts, untouched: len, len, supposed, has_universal: false }
    }

    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn record(&self, concept: Concept) -> Option<&Record> {
        if concept.index() < self.untouched { None } else { self.records.get(concept) }
    }

    #[inline]
    fn list<'a, T: Copy + Send + Sync>(
        &'a self,
        concept: Concept,
        table: &'a Table<T>,
        list: impl FnOnce(&Record) -> &Option<Arc<[T]>>,
    ) -> &'a [T] {
        let changed = self.record(concept).and_then(|record| list(record).as_deref());
        changed.unwrap_or_else(|| table.get(concept))
    }

    /// A concept of a later layer has none.
    #[inline]
    pub fn flags(&self, concept: Concept) -> Flags {
        let flat = || self.tables.flags.get(concept.index()).copied().unwrap_or_default();
        self.record(concept).map_or_else(flat, |record| record.flags)
    }

    pub fn untouched_flags(&self) -> &[Flags] {
        &self.tables.flags[..self.untouched]
    }

    pub fn visits(&self, concept: Concept) -> Visits {
        let flat = || self.tables.visits.get(concept.index()).copied().unwrap_or_default();
        self.record(concept).map_or_else(flat, |record| record.visits)
    }

    #[inline]
    pub fn rules(&self, concept: Concept) -> &[Rule] {
        self.list(concept, &self.tables.rules, |record| &record.rules)
    }

    #[inline]
    pub fn joins(&self, concept: Concept) -> &[Join] {
        self.list(concept, &self.tables.joins, |record| &record.joins)
    }

    /// A list that starts with those, and their number.
    #[inline]
    pub fn joins_and_more(&self, concept: Concept) -> (&[Join], usize) {
        let changed = self.record(concept).and_then(|record| record.joins.as_deref());
        changed
            .map_or_else(|| self.tables.joins.get_and_more(concept), |joins| (joins, joins.len()))
    }

    /// The conjuncts of a join's result, but for those that the join has.
    #[inline]
    pub fn conjuncts(&self, result: Concept) -> &[Concept] {
        self.list(result, &self.tables.conjuncts, |record| &record.conjuncts)
    }

    #[inline]
    pub fn propagations(&self, concept: Concept) -> Propagations<'_> {
        Propagations(self.list(concept, &self.tables.propagations, |record| &record.propagations))
    }

    /// The rules of all concepts, some perhaps twice.
    pub fn all_rules(&self) -> impl ParallelIterator<Item = &Rule> {
        let lists = self.records.iter().filter_map(|(_, record)| record.rules.as_deref());
        let changed: Vec<&Rule> = lists.flatten().collect();
        self.tables.rules.items().par_iter().with_min_len(4096).chain(changed)
    }

    /// Those that have it in the tables come first, in order.
    pub fn with_flag(&self, flag: Flags) -> impl Iterator<Item = Concept> {
        let Tables { numbering, flags, any_flags, .. } = &*self.tables;
        let span = if any_flags.contains(flag) { numbering.span(flag) } else { 0..0 };
        let has_flag = move |id: usize| flags.get(id).is_some_and(|flags| flags.contains(flag));
        let changed = self.records.iter().filter(move |(concept, record)| {
            record.flags.contains(flag) && !has_flag(concept.index())
        });
        let original = span.filter(move |id| has_flag(*id)).map(|id| Concept(id as u32));
        original.chain(changed.map(|(concept, _)| *concept))
    }

    pub fn concept(&self, terms: &Terms, term: Term) -> Option<Concept> {
        let numbering = &self.tables.numbering;
        let leader = numbering.aliases.leader(terms, term);
        self.concepts.get(leader).copied().or_else(|| numbering.concept(leader))
    }

    /// `None` for a concept of a later layer.
    pub fn source(&self, concept: Concept) -> Option<Source> {
        let flat = || self.tables.numbering.term(concept).map_or(Source::Helper, Source::Term);
        let source = || self.record(concept).map_or_else(flat, |record| record.source.clone());
        (concept.index() < self.len).then(source)
    }

    /// One term that has the concept: its least name, if it has any.
    pub fn term(&self, concept: Concept) -> Option<Term> {
        match self.record(concept).map(|record| &record.source) {
            Some(Source::Term(term)) => Some(*term),
            Some(_) => None,
            None => self.tables.numbering.term(concept),
        }
    }

    /// That of `Rule::Supposes`.
    pub fn fact(&self, concept: Concept) -> Option<&Fact<'static>> {
        let Source::Supposition(fact) = &self.record(concept)?.source else { return None };
        fact.as_deref()
    }

    /// A new concept.
    pub fn add(&mut self, source: Source, flags: Flags, rules: &[Rule]) -> Concept {
        let concept = Concept(self.len as u32);
        if let Source::Term(term) = source {
            self.concepts.insert(term, concept);
        }
        let flags = rules.iter().fold(flags, |flags, rule| flags | rule.flags());
        let rules = (!rules.is_empty()).then(|| rules.into());
        self.records
            .insert(concept, Record { rules, ..Record::new(source, flags, <_>::default()) });
        self.len += 1;
        concept
    }

    fn change(&mut self, concept: Concept, change: impl FnOnce(&mut Record)) {
        debug_assert!(concept.index() < self.len);
        if let Some(record) = self.records.get_mut(concept) {
            return change(record);
        }
        let source = self.source(concept).unwrap_or(Source::Helper);
        let mut record = Record::new(source, self.flags(concept), self.visits(concept));
        change(&mut record);
        self.records.insert(concept, record);
        self.untouched = self.untouched.min(concept.index());
    }

    pub fn mark(&mut self, concept: Concept, flags: Flags, visits: Visits) {
        if !(self.flags(concept).contains(flags) && self.visits(concept).contains(visits)) {
            self.change(concept, |record| {
                record.flags |= flags;
                record.visits |= visits;
            });
        }
    }

    pub fn file(&mut self, entries: &Entries) {
        for (concept, rules) in lengthened(&entries.rules, |concept| self.rules(concept)) {
            self.change(concept, |record| {
                record.flags = rules.iter().fold(record.flags, |flags, rule| flags | rule.flags());
                record.rules = Some(rules.into());
            });
        }
        for (concept, joins) in lengthened(&entries.joins, |concept| self.joins(concept)) {
            self.change(concept, |record| {
                record.flags |= Flags::JOINS;
                record.joins = Some(joins.into());
            });
        }
        for (result, conjuncts) in lengthened(&entries.conjuncts, |_| &[]) {
            self.change(result, |record| record.conjuncts = Some(conjuncts.into()));
        }
        let old = |concept: Concept| self.propagations(concept).0;
        for (concept, mut propagations) in lengthened(&entries.propagations, old) {
            propagations.sort_unstable();
            self.change(concept, |record| {
                record.flags |= Flags::PROPAGATES;
                record.propagations = Some(propagations.into());
            });
        }
    }
}

impl Record {
    fn new(source: Source, flags: Flags, visits: Visits) -> Record {
        let (rules, joins, conjuncts, propagations) = Default::default();
        Record { source, flags, visits, rules, joins, conjuncts, propagations }
    }
}

impl Supposed {
    /// Has the values of a data property matter.
    pub fn watch(&mut self, property: Property) {
        if !self.properties.contains(&property) {
            self.properties.push(property);
        }
    }

    /// The property that the concept's value is no value of.
    pub fn avoided(&self, concept: Concept) -> Option<Property> {
        self.outsiders.iter().find(|(other, _)| *other == concept).map(|(_, property)| *property)
    }
}

/// The whole list of each concept that has entries.
fn lengthened<'a, T: Copy + 'a>(
    entries: &[(Concept, T)],
    old: impl Fn(Concept) -> &'a [T],
) -> Vec<(Concept, Vec<T>)> {
    let mut entries = entries.to_vec();
    entries.sort_by_key(|(concept, _)| *concept);
    let whole = |alike: &[(Concept, T)]| {
        let new = alike.iter().map(|(_, item)| *item);
        (alike[0].0, old(alike[0].0).iter().copied().chain(new).collect())
    };
    entries.chunk_by(|one, other| one.0 == other.0).map(whole).collect()
}
