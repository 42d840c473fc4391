//! Words the hidden disjunctions: the slots that have no witness. Those of one property make one
//! reason, which describes the first and lists the axioms of a few.

use eland_owl::model::{Cause, Gap, ReasonKind, Term};
use eland_owl::syntax::manchester::Manchester;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::data::{Asked, Cover, Ground, Shortage, Status, Stop, shortages, with_choices};
use crate::el::{Scenario, Slot, Values};
use crate::limits::{COVER_STEPS, COVER_STEPS_PER_SLOT, NAMED_RANGES, SLOTS_PER_REASON};
use crate::program::{Concept, Flags, Meaning, Program, Property, Shape};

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
    let message =
        "some data values could not be chosen within the budget for ranges and their cases";
    match stop {
        Stop::Far => Some(Gap::new(
            ReasonKind::HiddenDisjunction,
            "the answer hangs on values that are not known, and takes cases",
        )),
        Stop::Vague | Stop::Unknown if program.has_unknown_values => None,
        Stop::Vague | Stop::Unknown | Stop::Budget => {
            Some(Gap::new(ReasonKind::WorkLimit, message))
        }
    }
}

/// The first gap of a property and a kind, and the distinct messages so far.
struct Group {
    gap: Gap,
    messages: FxHashSet<String>,
}

fn of_roots(scenario: &Scenario<'_>, mut roots: Vec<Concept>, asked: &[Asked]) -> Vec<Gap> {
    let (program, mut steps) = (scenario.program, 0);
    let mut groups: IndexMap<(ReasonKind, Property), Group> = IndexMap::new();
    roots.retain(|root| !scenario.has(*root, Concept::NOTHING));
    roots.sort_by_cached_key(|root| (scenario.book().rank(*root), scenario.subsumers(*root).len()));
    for root in roots {
        with_choices(scenario, root, asked, |choices| {
            for slot in choices.values.slots.iter().filter(|slot| slot.is_open()) {
                let key = |kind: ReasonKind| (kind, slot.properties[0]);
                let is_full = |group: &Group| group.messages.len() == SLOTS_PER_REASON;
                if groups.get(&key(ReasonKind::HiddenDisjunction)).is_some_and(is_full) {
                    continue;
                }
                let Some(cover) = choices.cover(slot, COVER_STEPS_PER_SLOT) else { continue };
                let Gap { kind, message, causes } = describe(program, slot, &choices.values, cover);
                let start =
                    || Group { gap: Gap::new(kind, &message), messages: FxHashSet::default() };
                let group = groups.entry(key(kind)).or_insert_with(start);
                if !is_full(group) && group.messages.insert(message) {
                    group.gap.causes.extend(causes);
                }
                steps += 1000;
            }
            steps += 100 + choices.steps();
        });
        if steps > COVER_STEPS {
            break;
        }
    }
    let finish = |((_, property), Group { mut gap, messages }): ((ReasonKind, Property), Group)| {
        if messages.len() > 1 {
            let name =
                Manchester::unlabelled(&program.terms).term(program.data.hierarchy.term(property));
            gap.message += &format!("; the same goes for other ranges of {name}");
        }
        gap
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
    let describe = |short: Shortage<'_>| {
        with_choices(scenario, short.individual, &[], |choices| {
            let is_keyed =
                |slot: &&Slot<'_>| slot.is_under(&program.data, short.property) && slot.is_open();
            let slot = choices.values.slots.iter().find(is_keyed)?;
            let gap = too_few(
                program,
                slot,
                &choices.values,
                "a value that no other individual has for its key",
            );
            Some(gap.caused_by([Cause::Axiom(short.key.axiom)]))
        })
    };
    all.into_iter().filter_map(describe).collect()
}

fn describe(program: &Program, slot: &Slot<'_>, values: &Values<'_>, cover: Cover) -> Gap {
    let ranges = match cover {
        Cover::Ranges(ranges) => ranges,
        Cover::TooFew => {
            return too_few(program, slot, values, &format!("{} distinct values", slot.count));
        }
        Cover::TooAlike => {
            return too_few(program, slot, values, "a value that no disjoint property has");
        }
    };
    let show = Manchester::unlabelled(&program.terms);
    let mut names: Vec<(String, Term)> =
        ranges.into_iter().map(|range| (format!("({})", show.term(range)), range)).collect();
    names.sort_unstable();
    names.dedup();
    let (mut names, ranges): (Vec<String>, Vec<Term>) = names.into_iter().unzip();
    if names.len() > NAMED_RANGES {
        let others = names.split_off(NAMED_RANGES).len();
        names.push(format!("{others} more"));
    }
    let fault = format!("is covered by {} together, and by none alone", names.join(" and "));
    let gap = of_slot(program, slot, values, ReasonKind::HiddenDisjunction, &fault);
    gap.caused_by(ranges.into_iter().map(Cause::Mentions))
}

fn too_few(program: &Program, slot: &Slot<'_>, values: &Values<'_>, need: &str) -> Gap {
    let fault = format!("needs {need}, but too few of its values are free of consequences");
    of_slot(program, slot, values, ReasonKind::TooFewValues, &fault)
}

/// Describes the slot by the expressions that demand and narrow it.
fn of_slot(
    program: &Program,
    slot: &Slot<'_>,
    values: &Values<'_>,
    kind: ReasonKind,
    fault: &str,
) -> Gap {
    let (data, terms, show) =
        (&program.data, &program.terms, Manchester::unlabelled(&program.terms));
    let universals = values.universals.iter().filter(|fact| slot.is_under(data, fact.property));
    let sources =
        slot.sources.iter().map(|(_, source)| *source).chain(universals.map(|fact| fact.source));
    let sources: Vec<Term> = sources.collect();
    let constraints = || slot.properties.iter().map(|property| data.constraints(*property));
    let describe = |source: &Term| match Meaning::of(terms, *source).shape {
        Shape::Data(_) => format!("({})", show.term(*source)),
        _ => format!("(not the value {})", show.term(*source)),
    };
    let ranges = constraints()
        .flat_map(|told| &told.ranges)
        .map(|(_, range)| format!("the range {}", show.term(*range)));
    let mut parts: Vec<String> = sources.iter().map(describe).chain(ranges).collect();
    parts.sort_unstable();
    parts.dedup();
    let axioms = constraints().flat_map(|told| {
        let functional =
            told.functional.iter().filter(|_| slot.sources.len() > 1).map(|(axiom, _)| *axiom);
        let (ranges, disjoint) = (told.ranges.iter(), told.disjoint.iter());
        ranges.map(|(axiom, _)| *axiom).chain(functional).chain(disjoint.map(|(axiom, _)| *axiom))
    });
    Gap::new(kind, format!("{} {fault}", parts.join(" with ")))
        .caused_by(axioms.map(Cause::Axiom).chain(sources.into_iter().map(Cause::Mentions)))
}
