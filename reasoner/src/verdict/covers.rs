//! Finds the hidden disjunctions: the slots that have no witness. Those of one property make one
//! reason, which describes the first and lists the axioms of a few.

use std::collections::BTreeSet;

use eland_owl::model::Term;
use indexmap::IndexMap;

use crate::data::{Asked, Cover, Ground, Shortage, Status, Stop, shortages, with_choices};
use crate::el::{Scenario, Slot, Values};
use crate::gap::{Cause, Gap, Need, Obstacle, OpenSlot, Work};
use crate::limits::{COVER_STEPS, COVER_STEPS_PER_SLOT, SLOTS_PER_REASON};
use crate::program::{Concept, Flags, Program, Property};

/// Why the EL rules alone miss something, or may.
pub fn missed(ground: Ground<'_>) -> Vec<Gap> {
    let Ground { program, cases, .. } = ground;
    let (mut roots, mut stops) = (Vec::new(), Vec::new());
    for (root, outcome) in cases.named(program) {
        let stop = if let Status::Unsettled(stop) = outcome.status { Some(stop) } else { None };
        if stop.is_some() || !outcome.gained.is_empty() {
            roots.push(root);
            stops.push(stop.filter(|_| outcome.gained.is_empty()).unwrap_or(Stop::Far));
        }
    }
    if cases.is_entangled() {
        roots.extend(cases.named(program).map(|(root, _)| root));
        stops.push(Stop::Far);
    }
    let base = Scenario::new(program, ground.saturation);
    let mut gaps = [of_roots(&base, reached(ground, &base, roots), &[]), of_keys(&base)].concat();
    if gaps.is_empty() {
        gaps.extend(stops.into_iter().max().and_then(|stop| unsettled(program, stop)));
    }
    gaps
}

/// All hidden disjunctions, whether or not anything follows from them.
pub fn all(ground: Ground<'_>) -> Vec<Gap> {
    let Ground { program, saturation, cases } = ground;
    if !cases.has_suspects() {
        return Vec::new();
    }
    let is_named = |root: &Concept| program.is(*root, Flags::CLASS | Flags::NOMINAL);
    let base = Scenario::new(program, saturation);
    let mut roots: Vec<Concept> = cases.outcomes().map(|(root, _)| root).collect();
    // A filler has a context even if nothing ever links to it.
    if !roots.iter().all(is_named) {
        let is_satisfiable = |root: &Concept| !base.has(*root, Concept::NOTHING);
        roots = reached(
            ground,
            &base,
            saturation.roots().iter().copied().filter(is_named).filter(is_satisfiable).collect(),
        );
    }
    [of_roots(&base, roots, &[]), of_keys(&base)].concat()
}

/// Why the EL rules do not answer a question about a root.
pub fn of_question(
    scenario: &Scenario<'_>,
    root: Concept,
    asked: &[Asked],
    stop: Stop,
) -> Vec<Gap> {
    let roots = if stop == Stop::Far {
        scenario.reachable([root]).into_iter().collect()
    } else {
        Vec::new()
    };
    let mut gaps = of_roots(scenario, roots, asked);
    if gaps.is_empty() {
        gaps.extend(unsettled(scenario.program, stop));
    }
    gaps
}

/// The roots that are not fixed, among these and those that they lead to.
fn reached(ground: Ground<'_>, base: &Scenario<'_>, roots: Vec<Concept>) -> Vec<Concept> {
    base.reachable(roots).into_iter().filter(|root| ground.cases.outcome(*root).is_some()).collect()
}

/// A reason for which no slot shows. An unknown datatype has been reported for what it is.
pub fn unsettled(program: &Program, stop: Stop) -> Option<Gap> {
    match stop {
        Stop::Far => Some(Obstacle::OpenValues.into()),
        Stop::Vague | Stop::Unknown if program.has_unknown_values => None,
        Stop::Vague | Stop::Unknown => Some(Obstacle::UnchosenValues.into()),
        Stop::Budget => Some(Work::Values.into()),
    }
}

/// The distinct slots of one property and one kind of need, and the axioms of all.
#[derive(Default)]
struct Group {
    slots: Vec<OpenSlot>,
    causes: Vec<Cause>,
}

fn of_roots(scenario: &Scenario<'_>, mut roots: Vec<Concept>, asked: &[Asked]) -> Vec<Gap> {
    let (program, mut steps) = (scenario.program, 0);
    let mut groups: IndexMap<(Property, bool), Group> = IndexMap::new();
    roots.retain(|root| !scenario.has(*root, Concept::NOTHING));
    roots.sort_by_cached_key(|root| (scenario.book().rank(*root), scenario.subsumers(*root).len()));
    for root in roots {
        with_choices(scenario, root, asked, |choices| {
            for slot in choices.values.slots.iter().filter(|slot| slot.is_open()) {
                let is_full = |group: &Group| group.slots.len() == SLOTS_PER_REASON;
                if groups.get(&(slot.properties[0], true)).is_some_and(is_full) {
                    continue;
                }
                let Some(cover) = choices.cover(slot, COVER_STEPS_PER_SLOT) else { continue };
                let need = match cover {
                    Cover::Ranges(ranges) => Need::Cases(distinct(ranges)),
                    Cover::TooFew => Need::DistinctValues(slot.count),
                    Cover::TooAlike => Need::UnsharedValue,
                };
                let key = (slot.properties[0], matches!(need, Need::Cases(_)));
                let (open, causes) = describe(program, slot, &choices.values, need);
                let group = groups.entry(key).or_default();
                if !is_full(group) && !group.slots.contains(&open) {
                    group.slots.push(open);
                    group.causes.extend(causes);
                }
                steps += 1000;
            }
            steps += 100 + choices.steps();
        });
        if steps > COVER_STEPS {
            break;
        }
    }
    let finish = |((property, _), Group { mut slots, causes }): ((Property, bool), Group)| {
        let more_of = (slots.len() > 1).then(|| program.data.hierarchy.term(property));
        Obstacle::OpenSlot(Box::new(OpenSlot { more_of, ..slots.swap_remove(0) })).caused_by(causes)
    };
    groups.into_iter().map(finish).collect()
}

fn of_keys(scenario: &Scenario<'_>) -> Vec<Gap> {
    let (book, program) = (scenario.book(), scenario.program);
    let mut all = shortages(scenario, &[]);
    let name = |property: Property| program.terms.text(program.data.hierarchy.term(property));
    all.sort_by_cached_key(|short| {
        (name(short.property), short.key.axiom, book.rank(short.individual))
    });
    all.dedup_by_key(|short| (short.property, short.key.axiom));
    let of_shortage = |short: Shortage<'_>| {
        with_choices(scenario, short.individual, &[], |choices| {
            let is_keyed =
                |slot: &&Slot<'_>| slot.is_under(&program.data, short.property) && slot.is_open();
            let slot = choices.values.slots.iter().find(is_keyed)?;
            let (open, mut causes) = describe(program, slot, &choices.values, Need::UniqueValue);
            causes.push(Cause::Axiom(short.key.axiom));
            Some(Obstacle::OpenSlot(Box::new(open)).caused_by(causes))
        })
    };
    all.into_iter().filter_map(of_shortage).collect()
}

fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    BTreeSet::from_iter(terms).into_iter().collect()
}

/// The slot by the expressions that demand and narrow it, and their axioms.
fn describe(
    program: &Program,
    slot: &Slot<'_>,
    values: &Values<'_>,
    need: Need,
) -> (OpenSlot, Vec<Cause>) {
    let data = &program.data;
    let universals = values.universals.iter().filter(|fact| slot.is_under(data, fact.property));
    let sources = slot.sources.iter().map(|(_, source)| *source);
    let sources = distinct(sources.chain(universals.map(|fact| fact.source)));
    let constraints = || slot.properties.iter().map(|property| data.constraints(*property));
    let ranges = distinct(constraints().flat_map(|told| &told.ranges).map(|(_, range)| *range));
    let axioms = constraints().flat_map(|told| {
        let functional =
            told.functional.iter().filter(|_| slot.sources.len() > 1).map(|(axiom, _)| *axiom);
        let (ranges, disjoint) = (told.ranges.iter(), told.disjoint.iter());
        ranges.map(|(axiom, _)| *axiom).chain(functional).chain(disjoint.map(|(axiom, _)| *axiom))
    });
    let cases = if let Need::Cases(cases) = &need { &cases[..] } else { &[] };
    let mentions = sources.iter().chain(cases).copied().map(Cause::Mentions);
    let causes = axioms.map(Cause::Axiom).chain(mentions).collect();
    (OpenSlot { sources, ranges, need, more_of: None }, causes)
}
