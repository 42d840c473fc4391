//! Keeps the plan of an element up to date. The rules come back to an element many times, so it is
//! extended as the label grows, and not made anew.

use super::Search;
use super::entry::{Element, Literal, Plan, Successor};
use crate::dl::cores::Mail;
use crate::dl::duties::{Demand, is_to_individual};
use crate::dl::theory::Traits;
use crate::program::{Concept, Flags};

impl Search<'_> {
    /// Lends the element's plan to `work`.
    pub(super) fn with_plan<T>(
        &mut self,
        element: Element,
        work: impl FnOnce(&mut Self, &mut Plan) -> T,
    ) -> T {
        let mut plan = self.model[element].plan.take().unwrap_or_default();
        self.extend_plan(element, &mut plan);
        let result = work(self, &mut plan);
        self.model[element].plan = Some(plan);
        result
    }

    /// The demands that no neighbour meets, found without any change to the model.
    pub(super) fn fresh_openings(&mut self, element: Element) -> Vec<Successor> {
        let mut plan = self.model[element].plan.as_deref().cloned().unwrap_or_default();
        self.extend_plan(element, &mut plan);
        let (mut mail, theory, duties) = (Mail::default(), self.theory, plan.duties.clone());
        let is_open = |demand: &&Demand| {
            !is_to_individual(theory, demand) && self.witnesses(element, &duties, demand).is_none()
        };
        let open: Vec<Demand> = duties.demands.iter().filter(is_open).copied().collect();
        open.into_iter()
            .map(|demand| self.successor(element, (&mut plan, &mut mail), demand))
            .collect()
    }

    /// Those that its plan has yet to take in.
    pub(super) fn new_nominals(&self, element: Element) -> Vec<Concept> {
        let entry = &self.model[element];
        let news = entry.facts_from(entry.plan.as_ref().map_or(0, |plan| plan.noted));
        let mut nominals: Vec<Concept> = news.map(|(concept, _)| concept).collect();
        nominals.retain(|concept| self.theory.book.is(*concept, Flags::NOMINAL));
        nominals.sort_by_key(|nominal| self.theory.rank(*nominal));
        nominals
    }

    fn extend_plan(&mut self, element: Element, plan: &mut Plan) {
        let (theory, entry, duties) = (self.theory, &self.model[element], &mut plan.duties);
        let (demands, loops, senders) =
            (duties.demands.len(), duties.loops.len(), duties.senders.len());
        let mut traits = Traits::empty();
        let news = &entry.label[std::mem::replace(&mut plan.noted, entry.label.len())..];
        for literal in news.keys() {
            match *literal {
                Literal::Has(concept) => {
                    traits |= theory.traits(concept);
                    duties.note(theory, concept)
                }
                Literal::Demands(concept) => duties.demand(theory, concept),
                Literal::Lacks(_) | Literal::HasValue(_) | Literal::LacksValue(_) => {}
            }
        }
        let mut steps = news.len() / 4;
        let may_have_case = traits.intersects(Traits::EXISTENTIAL | Traits::SPECIAL);
        if duties.demands.len() > demands || duties.loops.len() > loops || may_have_case {
            plan.demanding = plan.noted;
            duties.finish(theory, entry.concepts(), |concept| entry.has(concept), self.scratch);
            steps += duties.demands.len() * 2 + duties.unions.len();
        }
        if traits.contains(Traits::SPECIAL) {
            duties.unions.sort_by_cached_key(|union| theory.rank(*union));
            duties.nominals.sort_by_key(|nominal| theory.rank(*nominal));
            duties.bounds.sort_by_key(|bound| (bound.count, theory.rank(bound.source)));
        }
        if duties.senders.len() > senders {
            plan.successors.clear();
        }
        self.charge(steps);
    }

    pub(super) fn successor(
        &mut self,
        element: Element,
        (plan, mail): (&mut Plan, &mut Mail),
        demand: Demand,
    ) -> Successor {
        if let Some(known) = plan.successors.iter().find(|known| known.demand == demand) {
            return known.clone();
        }
        let (theory, graph) = (self.theory, self.ground.graph);
        let mut core = Vec::new();
        mail.core(theory, &plan.duties, &[demand.role], &[demand.root], &mut core);
        let node = graph.find(theory, &core);
        let is_heard = (self.model[element].node.zip(node))
            .is_some_and(|(source, target)| graph.has_heard(source, demand.role, target));
        self.charge(4 + core.len());
        let successor = Successor { demand, core: core.into(), node, is_heard };
        plan.successors.push(successor.clone());
        successor
    }
}
