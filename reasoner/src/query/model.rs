//! Whether an expression holds at a context of the canonical model.
//!
//! This stands in for indexing the expression as negative, which would touch every context.

use eland_datatype_index::DataRange;
use eland_owl::model::{Gap, Term, deeper};
use rustc_hash::FxHashMap;

use super::trial::Trial;
use crate::completeness::Asked;
use crate::index::{Concept, Demand, Flags, Meaning, Property, Restriction, Rule, Shape};
use crate::saturation::Values;

pub struct Model<'t, 'a> {
    trial: &'t Trial<'a>,
    known: FxHashMap<(Concept, Term), bool>,
    /// The data existentials found false at each context that has a choice of values for them.
    asked: FxHashMap<Concept, Vec<Asked>>,
}

impl<'t, 'a> Model<'t, 'a> {
    pub fn new(trial: &'t Trial<'a>) -> Self {
        Model { trial, known: FxHashMap::default(), asked: FxHashMap::default() }
    }

    pub fn holds(&mut self, root: Concept, class: Term) -> bool {
        let (scenario, index) = (&self.trial.scenario, self.trial.scenario.index);
        if self.trial.known(class).any(|concept| scenario.has(root, concept)) {
            return true;
        }
        let meaning = Meaning::of(&index.terms, class);
        let role = |term: Term| index.roles.property(term);
        deeper(|| match meaning.shape {
            _ if meaning.partial => false,
            Shape::Class
            | Shape::Nominal
            | Shape::Not(_)
            | Shape::Opaque
            | Shape::Some { count: 2.., .. } => false,
            Shape::Everything => true,
            Shape::And(parts) => parts.iter().all(|part| self.holds(root, *part)),
            Shape::Or(parts) => parts.iter().any(|part| self.holds(root, *part)),
            Shape::Some { role: term, filler, .. } => scenario
                .successors(&[root], role(term))
                .into_iter()
                .any(|end| self.holds_again(end, filler)),
            Shape::Loop(term) => self.has_loop(root, role(term)),
            Shape::Data(restriction) => self.has_values(root, class, restriction),
        })
    }

    /// `holds`, for a context that many others may lead to.
    fn holds_again(&mut self, root: Concept, class: Term) -> bool {
        self.known.get(&(root, class)).copied().unwrap_or_else(|| {
            let holds = self.holds(root, class);
            self.known.insert((root, class), holds);
            holds
        })
    }

    /// A link from a context to itself is a loop only if the context has a single member.
    pub fn has_loop(&self, root: Concept, role: Property) -> bool {
        let (scenario, roles) = (&self.trial.scenario, &self.trial.scenario.index.roles);
        let mut rules = scenario.book().rules_of(scenario.subsumers(root), Flags::LOOPS);
        roles.is_universal(role)
            || rules.any(
                |(_, rule)| matches!(rule, Rule::Loop(own) if roles.hierarchy.is_sub(own, role)),
            )
            || scenario
                .nominals(root)
                .next()
                .is_some_and(|individual| scenario.is_related(root, role, individual))
    }

    fn has_values(&mut self, root: Concept, term: Term, restriction: Restriction) -> bool {
        let (scenario, data) = (&self.trial.scenario, &self.trial.scenario.index.data);
        let (property, range) =
            (data.hierarchy.property(restriction.property), data.ranges.get(restriction.range));
        let values = Values::of(scenario.book(), scenario.subsumers(root));
        let within = |own: &DataRange, range: &DataRange| own.is_subset(range) == Some(true);
        let count = match restriction.demand {
            Demand::Only => return within(&values.allowed(data, property), &range),
            Demand::Never => return within(&values.allowed(data, property), &range.complement()),
            Demand::AtLeast(count) if property == Property::TOP => {
                return range.has_at_least(count) == Some(true);
            }
            Demand::AtLeast(count) => count,
        };
        let slots = || values.slots.iter().filter(|slot| slot.is_under(data, property));
        let holds = slots().any(|slot| slot.count >= count && within(&slot.range, &range));
        if !holds && count == 1 && slots().any(|slot| slot.range.has_at_least(2) != Some(false)) {
            let asked = self.asked.entry(root).or_default();
            asked.extend((!asked.iter().any(|own| own.term == term)).then_some(Asked {
                property,
                range,
                term,
            }));
        }
        holds
    }

    /// The witness test, for the ranges that the question has added.
    pub fn doubts(self) -> Vec<Gap> {
        let (scenario, audit) = (&self.trial.scenario, self.trial.knowledge.audit());
        let mut gaps: Vec<Gap> = self
            .asked
            .iter()
            .flat_map(|(root, asked)| audit.witnesses.examine(scenario, *root, asked))
            .collect();
        let asked: Vec<Asked> = self
            .asked
            .into_iter()
            .filter(|(root, _)| scenario.nominals(*root).next().is_some())
            .flat_map(|(_, asked)| asked)
            .collect();
        if !asked.is_empty() {
            gaps.extend(audit.of_keys(scenario, &asked));
        }
        gaps
    }
}
