//! The Horn rules, applied to one node. `C` is its core.
//!
//! They only read the other nodes, so the outcome of a round does not depend on the order within it.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::deriver::{Deriver, is_told};
use super::{Graph, Link, Node, State};
use crate::dl::cores::Mail;
use crate::dl::duties::{Bound, Duties, cases};
use crate::dl::theory::{Theory, Traits};
use crate::el::{Origin, Subsumers};
use crate::program::{Concept, Flags, Property};

/// A link under construction.
struct Successor {
    link: Link,
    /// The roots of the demands that it meets.
    roots: SmallVec<[Concept; 2]>,
    /// Whether the EL saturation has already read the first root over these properties.
    was_read: bool,
}

/// One worker's scratch space.
pub struct Mender<'a> {
    theory: Theory<'a>,
    /// The duties of each EL context, by slot, which all nodes that extend it share.
    shared: &'a [OnceLock<Duties>],
    deriver: Deriver<'a>,
    scratch: Subsumers,
    mail: Mail,
    buffer: Vec<Concept>,
    state: State,
}

impl<'a> Mender<'a> {
    pub fn new(theory: Theory<'a>, shared: &'a [OnceLock<Duties>]) -> Self {
        let (scratch, mail, buffer, state) = Default::default();
        Mender { theory, shared, deriver: Deriver::new(theory), scratch, mail, buffer, state }
    }

    /// Applies all rules until the node has nothing more to learn from the graph as it is.
    pub(super) fn mend(&mut self, graph: &Graph, node: Node) -> State {
        let (theory, core) = (self.theory, graph.core(self.theory, node));
        let base = theory.base(core[0]);
        self.deriver.closure.load(theory.book, base);
        self.deriver.closure.restore(graph.gained(node));
        self.state.adopted.clone_from(&graph.state(node).adopted);
        core[1..].iter().for_each(|concept| self.deriver.take(*concept));
        // How many subsumers and adopted concepts the rules have seen.
        let mut seen = self
            .resume(graph, node)
            .then(|| (base.len() + graph.gained(node).len(), self.state.adopted.len()));
        loop {
            if !self.deriver.saturate(core[0]) {
                let steps = std::mem::take(&mut self.state).steps.saturating_add(base.len() as u32);
                return State { gained: vec![Concept::NOTHING], steps, ..State::default() };
            }
            let now = (self.deriver.closure.subsumers().len(), self.state.adopted.len());
            if seen.replace(now).is_some_and(|seen| seen.1 == now.1 && self.is_idle(seen.0)) {
                self.state.steps = self.state.steps.saturating_add(now.0 as u32);
                // Looking at an EL context that has nothing to send is no more than EL work.
                if now.0 == base.len() && core.len() == 1 && !self.sends(base) {
                    self.state.steps = 0;
                }
                self.state.gained = self.deriver.closure.subsumers()[base.len()..].to_vec();
                return std::mem::take(&mut self.state);
            }
            self.apply_rules(graph, core);
        }
    }

    /// Keeps the node's links and reads them again, if only what they carry can have changed.
    fn resume(&mut self, graph: &Graph, node: Node) -> bool {
        let (theory, old) = (self.theory, graph.state(node));
        let is_counted = |link: &Link| {
            graph.state(link.target).bounds.iter().any(|bound| link.leads_back(theory, bound.role))
        };
        if old.links.is_empty() || old.is_delicate || old.links.iter().any(is_counted) {
            return false;
        }
        for link in &old.links {
            for role in link.roles.iter() {
                self.deriver.hear(*role, graph.gained(link.target));
            }
        }
        self.state.links.clone_from(&old.links);
        true
    }

    fn sends(&self, concepts: &[Concept]) -> bool {
        concepts.iter().any(|concept| self.theory.traits(*concept).contains(Traits::SENDS))
    }

    /// Whether the subsumers from this place on give the rules below nothing to do.
    fn is_idle(&self, start: usize) -> bool {
        let news = &self.deriver.closure.subsumers()[start..];
        let active = Traits::SENDS
            | Traits::DEMANDS
            | Traits::SPECIAL
            | Traits::COUNTED
            | Traits::EXISTENTIAL;
        news.is_empty()
            || !self.state.is_delicate
                && news.iter().all(|concept| !self.theory.traits(*concept).intersects(active))
    }

    fn apply_rules(&mut self, graph: &Graph, core: &[Concept]) {
        let (duties, inherited) = self.duties(core);
        let steps = duties.demands.len().saturating_mul(duties.senders.len() / 2 + 16);
        self.state.steps =
            self.state.steps.saturating_add(u32::try_from(steps).unwrap_or(u32::MAX));
        self.mail.clear();
        self.state.also_read.clear();
        self.state.is_delicate =
            !(duties.bounds.is_empty() && duties.loops.is_empty() && duties.unions.is_empty());
        // Found before any is acted on, since their order differs from run to run.
        let is_open = |union: &&Concept| {
            core == [**union]
                || !cases(self.theory, **union).any(|case| self.deriver.closure.has(case))
        };
        let open: Vec<&Concept> = duties.unions.iter().filter(is_open).collect();
        self.close_loops(&duties);
        for union in open {
            self.share_cases(graph, *union, core == [*union]);
        }
        let mut successors: Vec<Successor> = Vec::with_capacity(duties.demands.len());
        for demand in &duties.demands {
            let (roles, roots) = (smallvec![demand.role], smallvec![demand.root]);
            let is_asserted = self.theory.book.is(demand.source, Flags::NOMINAL);
            let link = Link { roles, count: demand.count, target: Node(0), is_asserted };
            let was_read = inherited.demands.get(successors.len()) == Some(demand)
                || inherited.demands.contains(demand);
            let mut successor = Successor { link, roots, was_read };
            self.send_forward(graph, &duties, &mut successor);
            successors.push(successor);
        }
        while self.merge_successors(graph, &duties, &mut successors)
            || self.merge_with_predecessor(graph, &duties, &mut successors)
        {}
        for successor in &successors {
            self.send_back(graph, successor);
            self.keep_apart(&successor.link.roles);
        }
        self.state.links = successors.into_iter().map(|successor| successor.link).collect();
        self.state.bounds = duties.bounds;
    }

    /// Those of the node, and those of the EL context that it extends.
    fn duties(&mut self, core: &[Concept]) -> (Duties, &'a Duties) {
        let (theory, base) = (self.theory, self.theory.base(core[0]));
        let inherited = self.shared[theory.saturation.slot(core[0])].get_or_init(|| {
            let mut duties = Duties::default();
            base.iter().for_each(|concept| duties.note(theory, *concept));
            duties.demand(theory, core[0]);
            duties.finish(theory, base.iter().copied(), |_| false, &mut self.scratch);
            duties
        });
        let (mut duties, all) = (inherited.clone(), self.deriver.closure.subsumers());
        all[base.len()..].iter().for_each(|concept| duties.note(theory, *concept));
        for root in core[1..].iter().chain(&self.state.adopted) {
            if is_told(theory, *root) {
                duties.demand(theory, *root);
            }
        }
        duties.finish(
            theory,
            all.iter().copied(),
            |concept| self.deriver.closure.has(concept),
            &mut self.scratch,
        );
        (duties, inherited)
    }

    /// C →r D, C ⊑ ∀s.E, r ⊑ s ⟹ C →r D ⊓ E
    fn send_forward(&mut self, graph: &Graph, duties: &Duties, successor: &mut Successor) {
        self.mail.core(
            self.theory,
            duties,
            &successor.link.roles,
            &successor.roots,
            &mut self.buffer,
        );
        successor.link.target = graph.intern(self.theory, &self.buffer);
    }

    /// C →r D, D ⊑ ∀s.E, r ⊑ s⁻ ⟹ C ⊑ E
    fn send_back(&mut self, graph: &Graph, Successor { link, was_read, .. }: &Successor) {
        for role in &link.roles {
            if !was_read {
                self.deriver.hear(*role, graph.subsumers(self.theory, link.target)[0]);
            }
            self.deriver.hear(*role, graph.gained(link.target));
        }
    }

    /// C →r D, C →t E, both under s and in B, C ⊑ ≤1 s.B ⟹ C →r⊓t D ⊓ E
    /// C ⊑ ≥n r.D, r ⊑ s, D ⊑ B, C ⊑ ≤m s.B, m < n ⟹ C ⊑ ⊥
    fn merge_successors(
        &mut self,
        graph: &Graph,
        duties: &Duties,
        all: &mut Vec<Successor>,
    ) -> bool {
        let theory = self.theory;
        let mut merged = false;
        for bound in sorted(theory, &duties.bounds) {
            let counts = |successor: &Successor| graph.counts(theory, bound, &successor.link);
            if all.iter().any(|successor| successor.link.count > bound.count && counts(successor)) {
                self.deriver.refute();
                return false;
            }
            if bound.count > 1 || all.iter().filter(|successor| counts(successor)).count() < 2 {
                continue;
            }
            let parts: Vec<Successor> = all.extract_if(.., |successor| counts(successor)).collect();
            self.state.also_read.extend(parts.iter().map(|part| part.link.target));
            let mut whole = conjunction(theory, parts);
            self.send_forward(graph, duties, &mut whole);
            all.push(whole);
            merged = true;
        }
        merged
    }

    /// C →r D →t E, r⁻ and t under s, C and E in B, D ⊑ ≤1 s.B ⟹ C ⊑ E, C →r⊓t⁻ D
    fn merge_with_predecessor(
        &mut self,
        graph: &Graph,
        duties: &Duties,
        all: &mut [Successor],
    ) -> bool {
        let theory = self.theory;
        let mut widened = false;
        for successor in all {
            let (target, known) = (graph.state(successor.link.target), successor.link.roles.len());
            let looking_back: SmallVec<[&Bound; 2]> = (target.bounds.iter())
                .filter(|bound| bound.count == 1 && self.deriver.closure.has(bound.filler))
                .filter(|bound| successor.link.leads_back(theory, bound.role))
                .collect();
            for bound in looking_back {
                self.state.is_delicate = true;
                for onward in target.links.iter().filter(|link| link.is_under(theory, bound.role)) {
                    self.state.also_read.push(onward.target);
                    if graph.has(theory, onward.target, bound.filler) {
                        self.adopt(graph.core(theory, onward.target));
                        widen(&mut successor.link, onward.roles.iter().map(|role| role.inverse()));
                    }
                }
            }
            if successor.link.roles.len() > known {
                self.state.also_read.push(successor.link.target);
                successor.was_read = false;
                self.send_forward(graph, duties, successor);
                widened = true;
            }
        }
        widened
    }

    fn adopt(&mut self, core: &[Concept]) {
        for concept in core {
            if !self.state.adopted.contains(concept) {
                self.state.adopted.push(*concept);
                self.deriver.take(*concept);
            }
        }
    }

    /// C →r⊓s D, r and s disjoint ⟹ C ⊑ ⊥
    fn keep_apart(&mut self, roles: &[Property]) {
        let all = &self.theory.program().roles;
        if roles.iter().any(|a| roles.iter().any(|b| all.are_disjoint(*a, *b))) {
            self.deriver.refute();
        }
    }

    /// C ⊑ ∃r.Self ⟹ C →r C
    fn close_loops(&mut self, duties: &Duties) {
        let roles: SmallVec<[Property; 4]> = duties.loops.iter().map(|(_, role)| *role).collect();
        self.keep_apart(&roles);
        let concepts =
            if roles.is_empty() { Vec::new() } else { self.deriver.closure.subsumers().to_vec() };
        roles.into_iter().for_each(|role| self.deriver.hear(role, &concepts));
    }

    /// C ⊑ A₁ ⊔ … ⊔ Aₙ, and each Aᵢ ⊑ D or Aᵢ ⊑ ⊥ ⟹ C ⊑ D
    ///
    /// The node of the disjunction itself finds these, and all others take them from there.
    fn share_cases(&mut self, graph: &Graph, union: Concept, is_own: bool) {
        let theory = self.theory;
        if !is_own {
            let node = graph.intern(theory, &[union]);
            self.state.also_read.push(node);
            for part in graph.subsumers(theory, node) {
                self.deriver.closure.receive(theory.book, part, Origin::Inherited);
            }
            return;
        }
        let nodes: Vec<Node> =
            cases(theory, union).map(|case| graph.intern(theory, &[case])).collect();
        self.state.also_read.extend(&nodes);
        let mut possible = nodes.into_iter().filter(|node| !graph.is_unsatisfiable(*node));
        let Some(first) = possible.next() else { return self.deriver.refute() };
        let mut shared: Vec<Concept> = graph.concepts(theory, first).collect();
        for other in possible {
            shared.retain(|concept| graph.has(theory, other, *concept));
        }
        self.deriver.closure.receive(theory.book, &shared, Origin::Inherited);
    }
}

impl Graph {
    /// Whether the bound counts the successors of this link.
    pub(super) fn counts(&self, theory: Theory<'_>, bound: &Bound, link: &Link) -> bool {
        link.is_under(theory, bound.role) && self.has(theory, link.target, bound.filler)
    }
}

fn sorted<'b>(theory: Theory<'_>, bounds: &'b [Bound]) -> SmallVec<[&'b Bound; 4]> {
    let mut sorted: SmallVec<[&Bound; 4]> = bounds.iter().collect();
    sorted.sort_by_key(|bound| theory.rank(bound.source));
    sorted
}

fn widen(link: &mut Link, roles: impl IntoIterator<Item = Property>) {
    link.roles.extend(roles);
    link.roles.sort_unstable();
    link.roles.dedup();
}

/// One successor for all of `parts`, with the richest root first.
fn conjunction(theory: Theory<'_>, parts: Vec<Successor>) -> Successor {
    let mut link = Link { roles: SmallVec::new(), count: 1, target: Node(0), is_asserted: true };
    let mut roots: SmallVec<[Concept; 2]> = SmallVec::new();
    for part in parts {
        link.is_asserted &= part.link.is_asserted;
        widen(&mut link, part.link.roles);
        roots.extend(part.roots);
    }
    roots.sort_by_key(|root| {
        std::cmp::Reverse((theory.base(*root).len(), theory.rank(theory.filler(*root))))
    });
    Successor { link, roots, was_read: false }
}
