//! How each demand of an element is met: by a neighbour, by a known tree, or by a new element.

use super::cache::Tree;
use super::dependencies::DependencySet;
use super::entry::{Element, Literal, Plan, Standing, Successor};
use super::model::Refusal;
use super::{Search, Side, Step, Stop};
use crate::dl::cores::Mail;
use crate::dl::duties::{Demand, Duties, is_to_individual};
use crate::dl::horn::Node;
use crate::dl::theory::Traits;
use crate::el::calculus;
use crate::limits::MAX_REUSED;
use crate::program::{Concept, Rule};

/// A tree of the Horn graph, or of an earlier search.
pub enum Known<'a> {
    Node(Node),
    Tree(&'a Tree),
}

impl<'a> Search<'a> {
    /// x : ∃r.Self ⟹ x →r x
    /// x : ∃r.{a} ⟹ x →r a
    pub(super) fn link_to_known(&mut self, element: Element, plan: &Plan) -> Step {
        let (theory, duties) = (self.theory, &plan.duties);
        // Any other may have come to lean on its parent, if that has become the individual.
        if self.model.is_root(element) && self.model[element].linked >= plan.demanding {
            return self.forbid_loops(element).map(|()| false);
        }
        self.model.note_linked(element, plan.noted);
        let mut loops = duties.loops.clone();
        loops.sort_by(|a, b| {
            let [ours, theirs] = [a, b].map(|(source, _)| self.dependencies(element, *source));
            theory
                .role_rank(a.1)
                .cmp(&theory.role_rank(b.1))
                .then(self.dependency_sets.compare(ours, theirs))
        });
        let mut has_changed = false;
        for (source, role) in loops {
            has_changed |=
                self.relate(element, role, element, self.dependencies(element, source))?;
        }
        for demand in duties.demands.iter().filter(|demand| is_to_individual(theory, demand)) {
            self.charge(1);
            let (individual, dependencies) = self.resolve(theory.filler(demand.root));
            let dependencies =
                self.dependency_sets.union(dependencies, self.dependencies(element, demand.source));
            self.model[element].leans |= self.model[element].parent == Some(individual);
            has_changed |= self.relate(element, demand.role, individual, dependencies)?;
        }
        self.forbid_loops(element).map(|()| has_changed)
    }

    /// x : ¬∃s.Self, x →r x, r ⊑ s ⟹ ⊥, for the concepts of a question
    fn forbid_loops(&mut self, element: Element) -> Result<(), Stop> {
        let theory = self.theory;
        let added = (self.model[element].facts_from(0).take_while(|_| theory.is_extended()))
            .filter(|(concept, _)| concept.index() >= theory.program().len());
        let mut clashes = Vec::new();
        for (concept, dependencies) in added {
            if let [Rule::NoLoop(role)] = theory.book.rules(concept) {
                let loops = self.model.edges(element).filter(|edge| edge.to == element);
                let forbidden = loops.filter(|edge| theory.is_sub(edge.role, *role));
                clashes.extend(
                    forbidden
                        .map(|edge| self.dependency_sets.union(dependencies, edge.dependencies)),
                );
            }
        }
        self.dependency_sets.least(clashes).map_or(Ok(()), |clash| Err(Stop::Clash(clash)))
    }

    /// The demands that no neighbour meets.
    pub(super) fn openings(&mut self, element: Element, plan: &mut Plan) -> Vec<Successor> {
        let (theory, mut mail, mut openings) = (self.theory, Mail::default(), Vec::new());
        for at in 0..plan.duties.demands.len() {
            let demand = plan.duties.demands[at];
            if is_to_individual(theory, &demand) {
                continue;
            }
            self.charge(self.model[element].degree() / 8);
            let Some(witnesses) = self.witnesses(element, &plan.duties, &demand) else {
                openings.push(self.successor(element, (plan, &mut mail), demand));
                continue;
            };
            let filler = theory.filler(demand.root);
            for witness in witnesses {
                self.model[element].leans |= self.model[element].parent == Some(witness);
                let is_new = !self.model[witness].label.contains_key(&Literal::Demands(filler));
                if is_new && theory.traits(filler).contains(Traits::EXISTENTIAL) {
                    self.add(witness, Literal::Demands(filler), self.dependencies(witness, filler));
                }
            }
        }
        openings
    }

    /// The neighbours that meet a demand, if there are enough. The parent counts only if it has to,
    /// since a tree that leans on its parent fits nowhere else.
    pub(super) fn witnesses(
        &self,
        element: Element,
        duties: &Duties,
        demand: &Demand,
    ) -> Option<Vec<Element>> {
        let (theory, model, parent) = (self.theory, &self.model, self.model[element].parent);
        let is_near = |other: Element| {
            other == element
                || model[other].parent.is_none_or(|above| above == element)
                || Some(other) == parent
                    && self.counts_parent(element, duties.bounds.iter().copied())
        };
        let edges = model.edges(element).filter(|edge| theory.is_sub(edge.role, demand.role));
        let mut witnesses: Vec<Element> = (edges.map(|edge| edge.to))
            .filter(|element| model[*element].has(theory.filler(demand.root)) && is_near(*element))
            .collect();
        witnesses.sort_unstable_by_key(|witness| (Some(*witness) == parent, *witness));
        witnesses.dedup();
        witnesses.truncate(demand.count as usize);
        (witnesses.len() == demand.count as usize).then_some(witnesses)
    }

    /// x : ∃r.D, D with the messages of x is under ∀r⁻.E by the Horn rules ⟹ x : E
    pub(super) fn hear_successors(
        &mut self,
        element: Element,
        duties: &Duties,
        all: &[Successor],
    ) -> bool {
        let (theory, graph) = (self.theory, self.ground.graph);
        for opening in all.iter().filter(|opening| !opening.is_heard) {
            let root = graph.node(theory, opening.demand.root);
            let Some(node) = opening.node.or(root) else { continue };
            let mut news: Vec<Concept> = Vec::new();
            for part in graph.subsumers(theory, node) {
                calculus::propagate(theory.book, opening.demand.role, part, |result| {
                    news.extend((!self.model[element].has(result)).then_some(result))
                });
            }
            self.charge(16);
            if !news.is_empty() {
                let dependencies = self.dependencies_of_node(element, duties, opening);
                for concept in news {
                    self.add(element, Literal::Has(concept), dependencies);
                }
            }
        }
        self.has_news()
    }

    /// What it rests on that the successor has all of its node.
    fn dependencies_of_node(
        &mut self,
        element: Element,
        duties: &Duties,
        opening: &Successor,
    ) -> DependencySet {
        let mut dependencies = self.dependencies(element, opening.demand.source);
        let extras = if opening.node.is_some() { &opening.core[1..] } else { &[] };
        let mut sent: Vec<(Concept, DependencySet)> = Vec::new();
        self.theory.messages(&duties.senders, opening.demand.role, |sender, message| {
            if extras.binary_search(&message.concept).is_ok() {
                sent.push((message.concept, self.dependencies(element, sender)));
            }
        });
        sent.sort_unstable_by_key(|(concept, _)| *concept);
        for ways in sent.chunk_by(|a, b| a.0 == b.0) {
            let least =
                self.dependency_sets.least(ways.iter().map(|(_, dependencies)| *dependencies));
            dependencies = self.dependency_sets.union(dependencies, least.unwrap_or_default());
        }
        dependencies
    }

    /// x : ≥n r.D ⟹ x has n new successors that differ, unless a known tree serves for them
    pub(super) fn expand(&mut self, element: Element, duties: &Duties, all: &[Successor]) -> Step {
        let (mut wanting, mut has_adopted) = (Vec::new(), false);
        for opening in all {
            let needs_element =
                self.theory.has_universal() || self.is_crowded(element, duties, all, opening);
            if needs_element {
                wanting.push(opening);
            } else if self.known_tree(element, opening).is_none() {
                has_adopted |= self.may_choose && self.adopt_tree(element, opening)?;
                // The graph has all that follows from a node without a choice.
                wanting.extend((self.may_choose || opening.node.is_none()).then_some(opening));
            }
        }
        if has_adopted {
            return Ok(true);
        }
        if self.ground.reuses {
            if !self.may_choose {
                return Ok(false);
            }
            for opening in &wanting {
                if self.reuse(element, opening.demand)? {
                    return Ok(true);
                }
            }
        }
        for opening in &wanting {
            self.spend(opening.demand.count as usize)?;
            let make = |_| self.make_successor(element, duties, opening);
            let successors =
                (0..opening.demand.count).map(make).collect::<Result<Vec<Element>, Stop>>()?;
            if successors.len() > 1 {
                self.separate(&successors, self.dependencies(element, opening.demand.source));
            }
        }
        Ok(!wanting.is_empty())
    }

    /// Tries as the successor an element that was made for the same root. It is then no longer copied.
    fn reuse(&mut self, element: Element, Demand { role, root, count, .. }: Demand) -> Step {
        let (model, filler) = (&self.model, self.theory.filler(root));
        let is_fit = |other: &&Element| {
            model.is_live(**other)
                && model[**other].standing == Standing::Active
                && model[**other].has(filler)
                && !model.has_refused(Refusal::Reuse(element, role, **other))
        };
        let made = self.hints.made.get(&root).into_iter().flatten().take(MAX_REUSED);
        let Some(&other) = made.filter(|_| count == 1).find(is_fit) else { return Ok(false) };
        self.choose(
            Side::Reuse(element, role, other),
            Side::Refuse(Refusal::Reuse(element, role, other)),
        )
    }

    /// Whether a bound has to know what the successor is, because there may be too many.
    fn is_crowded(
        &self,
        element: Element,
        duties: &Duties,
        all: &[Successor],
        opening: &Successor,
    ) -> bool {
        let (theory, role) = (self.theory, opening.demand.role);
        let crowd = |sup| {
            let edges = self.model.edges(element).filter(|edge| theory.is_sub(edge.role, sup));
            let openings = all.iter().filter(|other| theory.is_sub(other.demand.role, sup));
            edges.count() as u64 + openings.map(|other| u64::from(other.demand.count)).sum::<u64>()
        };
        let mut bounds = duties.bounds.iter().filter(|bound| theory.is_sub(role, bound.role));
        bounds.any(|bound| crowd(bound.role) > bound.count.into())
            || theory.program().roles.are_disjoint(role, role)
    }

    fn trees(&self, opening: &Successor) -> impl Iterator<Item = &'a Tree> + use<'a> {
        let [ours, theirs] =
            self.ground.caches.map(|cache| cache.trees(opening.demand.role, &opening.core));
        ours.iter().chain(theirs)
    }

    /// A tree that fits under the element as it is.
    pub(super) fn known_tree(&self, element: Element, opening: &Successor) -> Option<Known<'a>> {
        let (graph, roles) = (self.ground.graph, [opening.demand.role]);
        let has = |concept: Concept| self.model[element].has(concept);
        let fits = |node: Node| {
            !graph.is_flawed(node)
                && !graph.reaches_individual(node)
                && graph.bounds_against(self.theory, node, &roles, has).next().is_none()
        };
        let is_met = |tree: &&Tree| tree.allows(has) && tree.sends.iter().all(|sent| has(*sent));
        let node = opening.node.filter(|node| fits(*node)).map(Known::Node);
        node.or_else(|| self.trees(opening).find(is_met).map(Known::Tree))
    }

    /// Tries to give the element what a known tree would send it.
    fn adopt_tree(&mut self, element: Element, opening: &Successor) -> Step {
        let (entry, Demand { role, root, .. }) = (&self.model[element], opening.demand);
        let refusal = |number: usize| Refusal::Tree(element, role, root, number);
        let found = self.trees(opening).enumerate().find(|(number, tree)| {
            tree.allows(|concept| entry.has(concept))
                && tree.sends.iter().all(|concept| entry.denial(*concept).is_none())
                && !self.model.has_refused(refusal(*number))
        });
        let Some((number, tree)) = found else { return Ok(false) };
        self.choose(Side::AddAll(element, tree.sends.clone()), Side::Refuse(refusal(number)))
    }

    fn make_successor(
        &mut self,
        element: Element,
        duties: &Duties,
        opening: &Successor,
    ) -> Result<Element, Stop> {
        let (theory, Demand { source, role, root, .. }) = (self.theory, opening.demand);
        let dependencies = self.dependencies(element, source);
        let successor = self.create(Some(element), dependencies);
        let (graph, filler) = (self.ground.graph, theory.filler(root));
        self.model[successor].node = opening.node.or(graph.node(theory, root));
        if let Some(node) = graph.node(theory, root) {
            self.inherit(successor, graph.concepts(theory, node).map(Literal::Has), dependencies);
        } else {
            self.add(successor, Literal::Has(root), dependencies);
        }
        if theory.traits(filler).contains(Traits::EXISTENTIAL) {
            self.add(successor, Literal::Demands(filler), dependencies);
        }
        if let Some(node) = opening.node.filter(|_| opening.core.len() > 1) {
            let dependencies = self.dependencies_of_node(element, duties, opening);
            self.inherit(
                successor,
                graph.gained(node).iter().copied().map(Literal::Has),
                dependencies,
            );
        }
        if self.ground.reuses {
            let made = self.hints.made.entry(root).or_default();
            made.truncate(made.partition_point(|other| *other < successor));
            made.push(successor);
        }
        self.find_twin(successor, role, &opening.core);
        self.relate(element, role, successor, dependencies).map(|_| successor)
    }
}
