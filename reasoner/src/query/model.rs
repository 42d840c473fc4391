//! Whether an expression holds at a context of the canonical model.
//!
//! This stands in for indexing the expression as negative, which would touch every context.

use eland_datatype_index::DataRange;
use eland_owl::model::{Term, deeper};
use rustc_hash::FxHashMap;

use crate::data::Cases;
use crate::el::{Scenario, Values};
use crate::program::{Concept, Demand, Flags, Meaning, Property, Restriction, Rule, Shape};

pub struct Model<'m> {
    pub scenario: &'m Scenario<'m>,
    cases: &'m Cases,
    /// Whether it holds, and whether that is unsure.
    known: FxHashMap<(Concept, Term), (bool, bool)>,
    /// Whether something that it found false may be true once open values are chosen.
    pub is_unsure: bool,
    /// The contexts that it has looked at, if there are any whose values could matter.
    pub visited: Vec<Concept>,
}

impl<'m> Model<'m> {
    pub fn new(scenario: &'m Scenario<'m>, cases: &'m Cases) -> Self {
        Model {
            scenario,
            cases,
            known: FxHashMap::default(),
            is_unsure: false,
            visited: Vec::new(),
        }
    }

    fn visit(&mut self, root: Concept) {
        self.is_unsure |= self.cases.outcome(root).is_some();
        self.visited.extend((self.visited.last() != Some(&root)).then_some(root));
    }

    pub fn holds(&mut self, root: Concept, class: Term) -> bool {
        let (scenario, program) = (self.scenario, self.scenario.program);
        let mut concepts =
            scenario.layer.concept(&program.terms, class).into_iter().chain(program.concept(class));
        if concepts.any(|concept| scenario.has(root, concept)) {
            return true;
        }
        self.visit(root);
        let meaning = Meaning::of(&program.terms, class);
        let role = |term: Term| program.roles.property(term);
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
            Shape::Some { role: term, filler, .. } => {
                let ends = scenario.walk(&[root], role(term), |passed| self.visit(passed));
                ends.into_iter().any(|end| self.holds_again(end, filler))
            }
            Shape::Loop(term) => self.has_loop(root, role(term)),
            Shape::Data(restriction) => self.has_values(root, restriction),
        })
    }

    /// `holds`, for a context that many others may lead to.
    fn holds_again(&mut self, root: Concept, class: Term) -> bool {
        let was_unsure = std::mem::take(&mut self.is_unsure);
        let (holds, is_unsure) = self.known.get(&(root, class)).copied().unwrap_or_else(|| {
            let found = (self.holds(root, class), self.is_unsure);
            self.known.insert((root, class), found);
            found
        });
        self.is_unsure = was_unsure || is_unsure;
        holds
    }

    /// A link from a context to itself is a loop only if the context has a single member.
    pub fn has_loop(&self, root: Concept, role: Property) -> bool {
        let (scenario, roles) = (self.scenario, &self.scenario.program.roles);
        let mut rules = scenario.book().rules_of(scenario.subsumers(root), Flags::LOOPS);
        roles.is_universal(role)
            || rules.any(
                |(_, rule)| matches!(rule, Rule::Loop(sub) if roles.hierarchy.is_sub(sub, role)),
            )
            || scenario
                .nominals(root)
                .next()
                .is_some_and(|individual| scenario.is_related(root, role, individual))
    }

    fn has_values(&mut self, root: Concept, restriction: Restriction) -> bool {
        let (scenario, data) = (self.scenario, &self.scenario.program.data);
        let (property, range) =
            (data.hierarchy.property(restriction.property), data.ranges.get(restriction.range));
        let (book, is_asked) =
            (scenario.book(), |sub: Property| data.hierarchy.is_sub(sub, property));
        let facts = book
            .facts(scenario.subsumers(root), |other| is_asked(other) || book.is_entangled(other));
        let values = Values::from_facts(book, facts);
        let within = |values: &DataRange, range: &DataRange| values.is_subset(range) == Some(true);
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
        let meets = |values: &DataRange| {
            DataRange::intersection([values.clone(), range.clone()]).is_empty() != Some(true)
        };
        self.is_unsure |= !holds && slots().any(|slot| slot.is_open() && meets(&slot.range));
        holds
    }
}
