//! Assertions about anonymous individuals, which ask whether such individuals exist.
//!
//! Away from the individuals, the canonical model unfolds into trees. So a variable with two
//! predecessors is an individual, or one of them, or they are each other. Trying these cases leaves
//! trees, which are matched from the top.

use std::collections::BTreeSet;

use eland_owl::model::{Axiom, AxiomKind, ClassOp, Name, Term, Terms, View, deeper, uninverted};
use eland_owl::monitor::Cancellation;

use super::model::Model;
use super::trial::Trial;
use super::{Entailment, counterexample};
use crate::classification::Knowledge;
use crate::limits::MAX_MATCHINGS;
use crate::program::{Concept, Property};

/// The anonymous individuals in an axiom.
pub fn variables(terms: &Terms, axiom: Axiom<'_>) -> Vec<Term> {
    let mut found = Vec::new();
    let mut note = |term: Term, view: View<'_>| {
        found.extend(matches!(view, View::Name(Name::AnonymousIndividual, _)).then_some(term))
    };
    axiom.args.iter().for_each(|arg| terms.walk(*arg, &mut note));
    found
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Variable(Term),
    Individual(Concept),
}

#[derive(Clone, Default)]
struct Pattern {
    classes: Vec<(Node, Term)>,
    edges: Vec<(Node, Property, Node)>,
}

impl Pattern {
    fn replaced(&self, old: Node, new: Node) -> Pattern {
        let map = |node: Node| if node == old { new } else { node };
        Pattern {
            classes: self.classes.iter().map(|(node, class)| (map(*node), *class)).collect(),
            edges: self
                .edges
                .iter()
                .map(|(from, role, to)| (map(*from), *role, map(*to)))
                .collect(),
        }
    }

    fn nodes(&self) -> BTreeSet<Node> {
        self.classes
            .iter()
            .map(|(node, _)| *node)
            .chain(self.edges.iter().flat_map(|(from, _, to)| [*from, *to]))
            .collect()
    }

    /// The other nodes with an edge to a variable.
    fn parents(&self, node: Node) -> Vec<Node> {
        let incoming = self.edges.iter().filter(|(from, _, to)| {
            *to == node && *from != node && matches!(node, Node::Variable(_))
        });
        incoming.map(|(from, ..)| *from).collect::<BTreeSet<Node>>().into_iter().collect()
    }

    /// A variable that keeps the pattern from being a forest.
    fn fork(&self) -> Option<Node> {
        let nodes = self.nodes();
        let ancestors = |node: Node| {
            std::iter::successors(Some(node), |node| self.parents(*node).first().copied())
                .skip(1)
                .take(nodes.len())
        };
        nodes.iter().copied().find(|node| {
            self.parents(*node).len() > 1 || ancestors(*node).any(|ancestor| ancestor == *node)
        })
    }
}

/// Whether the axioms hold together for some choice of their anonymous individuals.
pub fn entails_together(
    knowledge: &Knowledge,
    axioms: &[Axiom<'_>],
    stop: &Cancellation,
) -> Entailment {
    match by_el(knowledge, axioms) {
        Entailment::Unknown => {
            let terms = &knowledge.program.terms;
            knowledge
                .asker(stop)
                .map_or(Entailment::Unknown, |asker| counterexample::exists(asker, terms, axioms))
        }
        answer => answer,
    }
}

fn by_el(knowledge: &Knowledge, axioms: &[Axiom<'_>]) -> Entailment {
    if !knowledge.is_consistent() {
        return Entailment::Entailed;
    }
    let mut trial = Trial::new(knowledge, knowledge.scenario());
    let Some(pattern) = pattern(&mut trial, axioms) else { return Entailment::Unknown };
    if !trial.is_consistent() {
        return Entailment::Entailed;
    }
    let mut search =
        Search { trial: &trial, model: trial.model(), budget: MAX_MATCHINGS, exact: true };
    match search.solve(&pattern) {
        true => Entailment::Entailed,
        false
            if knowledge.is_el
                && search.exact
                && !search.model.is_unsure
                && knowledge.is_canonical()
                && trial.gaps(Concept::THING).is_empty() =>
        {
            Entailment::NotEntailed
        }
        false => Entailment::Unknown,
    }
}

/// `None` if an anonymous individual stands where OWL 2 EL allows none.
fn pattern(trial: &mut Trial<'_>, axioms: &[Axiom<'_>]) -> Option<Pattern> {
    let program = &trial.knowledge.program;
    let (terms, mut pattern) = (&*program.terms, Pattern::default());
    for &Axiom { kind, args, .. } in axioms {
        args.iter().for_each(|arg| trial.introduce(*arg));
        let mut node = |term: Term| match terms.name(term) {
            Some(Name::AnonymousIndividual) => Node::Variable(term),
            _ => Node::Individual(trial.concept(term)),
        };
        match (kind, uninverted(terms, args[0])) {
            (AxiomKind::ClassAssertion, _)
                if variables(terms, Axiom { kind, args: &args[..1], annotations: &[] })
                    .is_empty() =>
            {
                pattern.classes.push((node(args[1]), args[0]));
            }
            (AxiomKind::DataPropertyAssertion, _) => pattern.classes.push((
                node(args[1]),
                terms.interner().apply(ClassOp::DataHasValue, &[args[0], args[2]]),
            )),
            (AxiomKind::ObjectPropertyAssertion, (role, inverted)) => {
                let [from, to] = if inverted { [args[2], args[1]] } else { [args[1], args[2]] };
                pattern.edges.push((node(from), program.roles.property(role), node(to)));
            }
            _ => return None,
        }
    }
    pattern.classes.iter().for_each(|(_, class)| trial.note_gaps(*class));
    pattern.edges.retain(|(_, role, _)| !program.roles.is_universal(*role));
    Some(pattern)
}

struct Search<'t, 'a> {
    trial: &'t Trial<'a>,
    model: Model<'t>,
    budget: usize,
    /// Whether failing shows that there is no match.
    exact: bool,
}

impl Search<'_, '_> {
    fn solve(&mut self, pattern: &Pattern) -> bool {
        let scenario = &self.trial.scenario;
        self.budget = self.budget.saturating_sub(1);
        if self.budget == 0 {
            self.exact = false;
            return false;
        }
        let Some(fork) = pattern.fork() else {
            return pattern
                .nodes()
                .into_iter()
                .filter(|node| pattern.parents(*node).is_empty())
                .all(|node| match node {
                    Node::Individual(individual) => self.matches(pattern, node, individual),
                    Node::Variable(_) => scenario
                        .all_inhabited(Concept::THING)
                        .into_iter()
                        .any(|root| self.matches(pattern, node, root)),
                });
        };
        // Paths of several links can meet in more ways than these cases cover.
        self.exact &= pattern
            .edges
            .iter()
            .all(|(_, role, to)| *to != fork || scenario.program.roles.is_simple(*role));
        let parents = pattern.parents(fork);
        let mut cases: Vec<(Node, Node)> = parents
            .iter()
            .take(2)
            .copied()
            .chain(scenario.individuals().map(Node::Individual))
            .map(|node| (fork, node))
            .collect();
        // Variables sort first.
        match parents[..] {
            [Node::Individual(a), Node::Individual(b), ..] if !scenario.has(a, b) => {}
            [first, second, ..] => cases.push((first, second)),
            _ => {}
        }
        cases.into_iter().any(|(old, new)| deeper(|| self.solve(&pattern.replaced(old, new))))
    }

    /// Whether the tree under the node fits at the context.
    fn matches(&mut self, pattern: &Pattern, node: Node, root: Concept) -> bool {
        let (scenario, roles) = (&self.trial.scenario, &self.trial.scenario.program.roles);
        let outgoing = || pattern.edges.iter().filter(|(from, ..)| *from == node);
        pattern
            .classes
            .iter()
            .all(|(other, class)| *other != node || self.model.holds(root, *class))
            && outgoing().all(|&(_, role, child)| {
                let labels: Vec<Property> =
                    outgoing().filter(|(.., to)| *to == child).map(|(_, role, _)| *role).collect();
                self.exact &= roles.is_simple(role)
                    || matches!(child, Node::Individual(_))
                    || labels.len() == 1 && child != node;
                let by_all = |end: &Concept| {
                    labels.len() == 1
                        || scenario.nominals(*end).next().is_some_and(|concept| {
                            labels.iter().all(|label| scenario.is_related(root, *label, concept))
                        })
                        || scenario.edges(root).any(|(link, to)| {
                            to == *end
                                && labels.iter().all(|label| roles.hierarchy.is_sub(link, *label))
                        })
                };
                match child {
                    Node::Individual(individual) => scenario.is_related(root, role, individual),
                    _ if child == node => self.model.has_loop(root, role),
                    _ => {
                        let stays = labels
                            .iter()
                            .all(|label| self.model.has_loop(root, *label))
                            .then_some(root);
                        let mut ends = scenario
                            .successors(&[root], role)
                            .into_iter()
                            .filter(by_all)
                            .chain(stays);
                        ends.any(|end| deeper(|| self.matches(pattern, child, end)))
                    }
                }
            })
    }
}
