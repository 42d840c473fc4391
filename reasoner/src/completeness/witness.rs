//! The witness test: can each value of a context be chosen so that it answers no negative range
//! beyond those that the context is known to have?

use dashmap::DashMap;
use eland_datatype_index::{DataRange, Witness};
use eland_owl::model::{Cause, Gap, ReasonKind, Term};
use eland_owl::syntax::manchester::Manchester;
use rustc_hash::FxBuildHasher;

use crate::index::{Concept, Index, Meaning, Property, Shape};
use crate::saturation::{Scenario, Slot, Values};

/// How many covering ranges a message names. The axioms of all are listed.
const NAMED_RANGES: usize = 8;

/// A negative data existential that a question brought, and that was not found to hold.
#[derive(Clone, Debug)]
pub struct Asked {
    pub property: Property,
    pub range: DataRange,
    pub term: Term,
}

pub struct Witnesses<'a> {
    index: &'a Index,
    /// What `has_witness` has said.
    safe: DashMap<(Vec<Property>, DataRange), bool, FxBuildHasher>,
}

impl<'a> Witnesses<'a> {
    pub fn new(index: &'a Index) -> Self {
        Witnesses { index, safe: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 16) }
    }

    /// Whether a range has a witness whatever else its context holds.
    pub fn has_witness(&self, supers: &[Property], range: &DataRange) -> bool {
        let existentials = &self.index.data.existentials;
        let witness =
            || existentials.witness_among(supers, range, range, |question| question.count == 1);
        supers.iter().all(|property| existentials.containing(property, range).exhaustive)
            && matches!(witness(), Witness::Found)
    }

    /// The same, for a range that many contexts may ask about.
    fn is_always_safe(&self, supers: Vec<Property>, range: &DataRange) -> bool {
        let key = (supers, range.clone());
        self.safe.get(&key).map(|safe| *safe).unwrap_or_else(|| {
            let safe = self.has_witness(&key.0, range);
            *self.safe.entry(key).or_insert(safe)
        })
    }

    /// The gaps in the values of one context.
    pub fn examine(&self, scenario: &Scenario<'_>, root: Concept, asked: &[Asked]) -> Vec<Gap> {
        let (data, subsumers) = (&self.index.data, scenario.subsumers(root));
        if subsumers.contains(&Concept::NOTHING) {
            return Vec::new();
        }
        let values = Values::of(scenario.book(), subsumers);
        let open = || values.slots.iter().filter(|slot| slot.range.has_at_least(2) != Some(false));
        let mut gaps: Vec<Gap> = open()
            .filter_map(|slot| self.hidden_disjunction(slot, &values, subsumers, asked))
            .collect();
        if gaps.is_empty() {
            let free = |slot: &Slot| self.free_values(slot, subsumers, asked);
            let short = open()
                .filter(|slot| slot.count > 1 && free(slot).has_at_least(slot.count) != Some(true));
            gaps.extend(short.map(|slot| {
                self.too_few(slot, &values, &format!("{} distinct values", slot.count))
            }));
            let disjoint = open().filter(|slot| slot.has_disjoint_property(data));
            let need = "a value that no disjoint property has";
            let fault =
                "could not be kept apart from its disjoint properties within the search budget";
            match values.can_differ(data, free) {
                Some(true) => {}
                Some(false) => gaps.extend(disjoint.map(|slot| self.too_few(slot, &values, need))),
                None => gaps.extend(
                    disjoint.map(|slot| self.gap(ReasonKind::WorkLimit, slot, &values, fault)),
                ),
            }
        }
        gaps
    }

    fn hidden_disjunction(
        &self,
        slot: &Slot,
        values: &Values,
        subsumers: &[Concept],
        asked: &[Asked],
    ) -> Option<Gap> {
        let data = &self.index.data;
        let supers = slot.supers(data);
        let asked: Vec<&Asked> =
            asked.iter().filter(|own| supers.contains(&own.property)).collect();
        if asked.is_empty() && self.is_always_safe(supers.clone(), &slot.range) {
            return None;
        }
        let unasked = DataRange::intersection(
            asked.iter().map(|own| own.range.complement()).chain([slot.range.clone()]),
        );
        let matters = |concept: &Concept| !subsumers.contains(concept);
        let witness = data.existentials.witness_among(&supers, &slot.range, &unasked, |question| {
            question.count == 1 && matters(&question.concept)
        });
        let cover: Vec<Term> = match witness {
            Witness::Found
                if supers.iter().all(|property| {
                    data.existentials.containing(property, &slot.range).exhaustive
                }) =>
            {
                return None;
            }
            Witness::Covered(cover) => {
                cover.iter().map(|question| question.concept.term()).collect()
            }
            // An unknown datatype or an ill-formed literal has been reported for what it is.
            _ if self.index.gaps.iter().any(|gap| {
                matches!(gap.kind, ReasonKind::UnknownDatatype | ReasonKind::IllFormedLiteral)
            }) =>
            {
                return None;
            }
            _ => {
                return Some(self.gap(
                    ReasonKind::WorkLimit,
                    slot,
                    values,
                    "could not be compared with other ranges within the state budget",
                ));
            }
        };
        let show = Manchester::unlabelled(&self.index.terms);
        let mut names: Vec<String> = cover
            .iter()
            .chain(asked.iter().map(|own| &own.term))
            .map(|term| format!("({})", show.term(*term)))
            .collect();
        names.sort_unstable();
        names.dedup();
        if names.len() > NAMED_RANGES {
            let others = names.split_off(NAMED_RANGES).len();
            names.push(format!("{others} more"));
        }
        let fault = format!("is covered by {} together, and by none alone", names.join(" and "));
        Some(
            self.gap(ReasonKind::HiddenDisjunction, slot, values, &fault)
                .caused_by(cover.into_iter().map(Cause::Mentions)),
        )
    }

    /// All witnesses of a slot. This looks at every negative range, but only slots that need several
    /// witnesses come here.
    pub fn free_values(&self, slot: &Slot, subsumers: &[Concept], asked: &[Asked]) -> DataRange {
        let (data, supers) = (&self.index.data, slot.supers(&self.index.data));
        let stored = supers.iter().flat_map(|property| data.existentials.ranges(property));
        let unanswered = stored
            .filter(|(_, question)| question.count == 1 && !subsumers.contains(&question.concept))
            .map(|(range, _)| range);
        let asked = asked.iter().filter(|own| supers.contains(&own.property)).map(|own| &own.range);
        DataRange::intersection([
            slot.range.clone(),
            DataRange::union(unanswered.chain(asked).cloned()).complement(),
        ])
    }

    pub fn too_few(&self, slot: &Slot, values: &Values, need: &str) -> Gap {
        self.gap(
            ReasonKind::TooFewValues,
            slot,
            values,
            &format!("needs {need}, but too few of its values are free of consequences"),
        )
    }

    /// Describes the slot by the expressions that demand and narrow it.
    fn gap(&self, kind: ReasonKind, slot: &Slot, values: &Values, fault: &str) -> Gap {
        let (data, terms) = (&self.index.data, &self.index.terms);
        let show = Manchester::unlabelled(terms);
        let universals = values
            .universals
            .iter()
            .filter(|fact| slot.is_under(data, fact.property))
            .map(|fact| fact.source);
        let sources: Vec<Term> =
            slot.sources.iter().map(|(_, source)| *source).chain(universals).collect();
        let constraints = || slot.properties.iter().map(|property| data.constraints(*property));
        let describe = |source: &Term| match Meaning::of(terms, *source).shape {
            Shape::Data(_) => format!("({})", show.term(*source)),
            _ => format!("(not the value {})", show.term(*source)),
        };
        let ranges = constraints()
            .flat_map(|own| &own.ranges)
            .map(|(_, range)| format!("the range {}", show.term(*range)));
        let mut parts: Vec<String> = sources.iter().map(describe).chain(ranges).collect();
        parts.sort_unstable();
        parts.dedup();
        let axioms = constraints().flat_map(|own| {
            let functional =
                own.functional.iter().filter(|_| slot.sources.len() > 1).map(|(axiom, _)| *axiom);
            own.ranges
                .iter()
                .map(|(axiom, _)| *axiom)
                .chain(functional)
                .chain(own.disjoint.iter().map(|(axiom, _)| *axiom))
        });
        Gap::new(kind, format!("{} {fault}", parts.join(" with ")))
            .caused_by(axioms.map(Cause::Axiom).chain(sources.into_iter().map(Cause::Mentions)))
    }
}
