//! The inferred property hierarchies: what follows for a fresh pair that has the property.

use std::cell::LazyCell;

use eland_datatype_index::DataRange;
use eland_owl::model::{ClassOp, Name, Term};
use eland_owl::monitor::Cancellation;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Entailment;
use super::relations::{self, Supers};
use super::trial::Trial;
use crate::classification::Knowledge;
use crate::data::{Stop, with_choices};
use crate::dl::Asker;
use crate::el::{Origin, Scenario, Slot, Values};
use crate::gap::{Gap, Obstacle};
use crate::program::{Concept, Flags, Program, Property};
use crate::taxonomy::{Hierarchy, Node, sort_by_iri};
use crate::verdict::covers;

pub struct Properties {
    pub objects: Hierarchy,
    pub data: Hierarchy,
    pub gaps: Vec<Gap>,
}

impl Properties {
    pub fn new(knowledge: &Knowledge, stop: &Cancellation) -> Properties {
        let (objects, mut gaps) = hierarchy(
            (knowledge, stop),
            Name::ObjectProperty,
            [Term::TOP_OBJECT, Term::BOTTOM_OBJECT],
            |role| object_supers(knowledge, role),
            relations::object_supers,
        );
        let (data, more) = hierarchy(
            (knowledge, stop),
            Name::DataProperty,
            [Term::TOP_DATA, Term::BOTTOM_DATA],
            |property| {
                let DataSupers { proved, gaps } = DataSupers::of(knowledge, property);
                (proved, gaps)
            },
            relations::data_supers,
        );
        gaps.extend(more);
        Properties { objects, data, gaps }
    }
}

/// `supers` has the EL rules' answer, which is `None` for a property that is empty. Where that may
/// not be all, `beyond` adds the rest.
fn hierarchy(
    (knowledge, stop): (&Knowledge, &Cancellation),
    kind: Name,
    ends: [Term; 2],
    supers: impl Fn(Term) -> (Option<Vec<Term>>, Vec<Gap>) + Sync,
    beyond: fn(&mut Asker<'_>, &Program, &[Term]) -> Supers,
) -> (Hierarchy, Vec<Gap>) {
    let program = &knowledge.program;
    let mentioned = program.entities(Flags::PROPERTY);
    let terms = sort_by_iri(
        &program.terms,
        mentioned
            .filter(|term| program.terms.name(*term) == Some(kind) && !ends.contains(term))
            .chain(ends)
            .collect(),
    );
    let nodes: FxHashMap<Term, Node> = terms.iter().copied().zip((0..).map(Node)).collect();
    let (mut above, gaps): (Supers, Vec<Vec<Gap>>) =
        terms.par_iter().map(|term| supers(*term)).unzip();
    let mut gaps = gaps.concat();
    if let Some(mut asker) = knowledge.asker_for(&gaps, stop) {
        for (supers, more) in above.iter_mut().zip(beyond(&mut asker, program, &terms)) {
            *supers = supers.take().zip(more).map(|(terms, more)| [terms, more].concat());
        }
        gaps = asker.into_gaps();
    }
    // Where the budget has ended, a property may have been found without those above its parents.
    let is_closed = knowledge.is_el || gaps.is_empty();
    let lists = |node: usize| {
        let (mut todo, mut all) = (vec![Node(node as u32)], FxHashSet::default());
        while let Some(next) = todo.pop() {
            let supers = above[next.index()].as_deref().unwrap_or(&ends).iter().chain(&ends[..1]);
            let supers = supers.filter_map(|sup| nodes.get(sup).copied());
            todo.extend(supers.filter(|sup| all.insert(*sup) && !is_closed));
        }
        all.into_iter().collect()
    };
    (Hierarchy::from_fn(terms, nodes[&ends[0]], nodes[&ends[1]], lists), gaps)
}

fn object_supers(knowledge: &Knowledge, role: Term) -> (Option<Vec<Term>>, Vec<Gap>) {
    let (mut trial, roles) =
        (Trial::new(knowledge, knowledge.scenario()), &knowledge.program.roles.hierarchy);
    let (from, to) = (trial.fresh(false), trial.fresh(false));
    trial.relate(from, role, to);
    if !trial.is_consistent() {
        return (None, Vec::new());
    }
    let scenario = &trial.scenario;
    let direct = scenario
        .edges(from)
        .filter(|(_, end)| scenario.has(*end, to))
        .flat_map(|(link, _)| roles.supers(link));
    let implied = knowledge.program.roles.implied_from(scenario.edges(from).map(|(link, _)| link));
    let supers =
        direct.chain(implied.into_iter().filter(|sup| scenario.is_related(from, *sup, to)));
    let named = supers.filter(|sup| !roles.is_inverse(*sup));
    (Some(named.map(|sup| roles.term(sup)).collect()), trial.gaps(from))
}

pub struct DataSupers {
    /// `None` if the property is empty.
    proved: Option<Vec<Term>>,
    gaps: Vec<Gap>,
}

impl DataSupers {
    pub fn of(knowledge: &Knowledge, property: Term) -> DataSupers {
        if property == Term::TOP_DATA {
            return DataSupers { proved: Some(vec![property]), gaps: Vec::new() };
        }
        let mut trial = Trial::new(knowledge, knowledge.scenario());
        let any = knowledge
            .program
            .terms
            .interner()
            .apply(ClassOp::DataSomeValuesFrom, &[property, Term::LITERAL]);
        let (owner, value) = (trial.fresh(false), trial.scenario.define_value(&[any]));
        trial.scenario.tell(owner, value, Origin::Told);
        if !trial.is_consistent() {
            return DataSupers { proved: None, gaps: Vec::new() };
        }
        let proved = DataSupers::of_value(&trial.scenario, property, owner, value).proved;
        // One value for which no more follows shows that no more follows for all.
        let gaps = match trial.model_without(owner, Flags::empty()) {
            Ok(model) => match DataSupers::of_value(&model, property, owner, value) {
                shown if shown.proved == proved => shown.gaps,
                _ => Vec::from_iter(covers::unsettled(&knowledge.program, Stop::Far)),
            },
            Err(gaps) => gaps,
        };
        DataSupers { proved, gaps }
    }

    /// The properties of the one value that the concept `value` gives to its owner.
    fn of_value(
        scenario: &Scenario<'_>,
        property: Term,
        owner: Concept,
        value: Concept,
    ) -> DataSupers {
        let data = &scenario.program.data;
        let values = Values::all(scenario.book(), scenario.subsumers(owner));
        let (given, others): (Vec<&Slot<'_>>, Vec<&Slot<'_>>) = values
            .slots
            .iter()
            .partition(|slot| slot.sources.iter().any(|(concept, _)| *concept == value));
        let (mut proved, mut gaps): (Vec<Property>, _) =
            (given[0].supers(data).collect(), Vec::new());
        let candidates: FxHashSet<Property> = others
            .iter()
            .flat_map(|slot| slot.supers(data))
            .filter(|other| !proved.contains(other))
            .collect();
        let free = LazyCell::new(|| {
            with_choices(scenario, owner, &[], |choices| {
                choices.freed(&given[0].clone().into_owned()).range.into_owned()
            })
        });
        // The value is also one of another property if that has every value that it could be.
        for other in candidates {
            let slots = others.iter().copied().filter(|slot| slot.is_under(data, other));
            let (fixed, open): (Vec<&Slot<'_>>, Vec<&Slot<'_>>) = slots.partition(|slot| {
                slot.range.has_at_least(slot.count.saturating_add(1)) == Some(false)
            });
            let taken = DataRange::union(fixed.iter().map(|slot| (*slot.range).clone()));
            let rivals = open.iter().fold(0u64, |sum, slot| sum.saturating_add(slot.count));
            let left = || DataRange::intersection([free.clone(), taken.complement()]);
            if given[0].range.is_subset(&taken) == Some(true) {
                proved.push(other);
            } else if left().has_at_least(rivals.saturating_add(1)) != Some(true) {
                let sup = data.hierarchy.term(other);
                gaps.push(Obstacle::ForcedSubproperty { sub: property, sup }.into());
            }
        }
        let mut proved: Vec<Term> =
            proved.into_iter().map(|sup| data.hierarchy.term(sup)).collect();
        proved.sort_unstable();
        proved.dedup();
        DataSupers { proved: Some(proved), gaps }
    }

    pub fn has(&self, sup: Term) -> Entailment {
        match &self.proved {
            Some(proved) if !proved.contains(&sup) && sup != Term::TOP_DATA => {
                if self.gaps.is_empty() { Entailment::NotEntailed } else { Entailment::Unknown }
            }
            _ => Entailment::Entailed,
        }
    }
}
