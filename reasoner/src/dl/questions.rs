//! Questions to the finished stage. Each has a budget and a cache of its own, and changes nothing.

use std::sync::Arc;

use eland_owl::model::{ReasonKind, Term};
use eland_owl::monitor::Cancellation;
use rustc_hash::FxHashSet;

use super::audit::audit;
use super::budget::{Budget, Progress};
use super::horn::Truth;
use super::possible::Inquiry;
use super::sketch::Sketch;
use super::tableau::{Cache, Element, Harvest, Outcome, Paths, Search, Suspects};
use super::theory::Theory;
use super::{Beyond, World};
use crate::el::Saturation;
use crate::gap::{Cause, Gap, Obstacle, Work};
use crate::program::{
    Concept, Flags, Layer, Logic, Polarity, Program, Property, Question, Rule, Rulebook, complement,
};

/// One small search takes as long as a look at so many nodes.
const NODES_PER_SEARCH: usize = 500;

/// Whether some concepts can hold together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Possible {
    No,
    Yes,
    Unknown,
}

/// What a model shows of the edges from some roots.
#[derive(Default)]
pub struct Edges {
    /// Each with the places of its ends among the roots, and with whether every model has it. Those
    /// that are not listed are not entailed.
    pub edges: Vec<(usize, Property, usize, bool)>,
    /// The concepts of each root that say something of data, each with whether they are sure.
    pub data: Vec<Vec<(Concept, bool)>>,
}

pub struct Asker<'a> {
    beyond: &'a Beyond,
    program: &'a Program,
    saturation: &'a Saturation,
    cancellation: Cancellation,
    pub layer: Layer,
    question: Question,
    cache: Cache,
    budget: Budget,
    /// Why some answer so far may be incomplete.
    gaps: Vec<Gap>,
}

impl<'a> Asker<'a> {
    pub fn new(
        beyond: &'a Beyond,
        program: &'a Program,
        saturation: &'a Saturation,
        cancellation: &Cancellation,
    ) -> Self {
        let budget = Budget::new(Theory::new(program, saturation, &beyond.tables), beyond.effort);
        let mut question = Question::new(Logic::Full);
        if beyond.world == World::Unknown {
            question.gaps.extend_from_slice(&beyond.gaps);
            question.gaps.extend(beyond.gaps.is_empty().then(|| Work::Individuals.into()));
        }
        for chain in program.roles.chains.iter().filter(|chain| chain.composed) {
            let cause = Cause::Axiom(chain.axiom);
            question.gaps.push(Obstacle::ComposedChainInQuestion.caused_by([cause]));
        }
        Asker {
            beyond,
            program,
            saturation,
            cancellation: cancellation.clone(),
            layer: program.layer.clone(),
            question,
            cache: Cache::default(),
            budget,
            gaps: Vec::new(),
        }
    }

    /// The concept of a class expression. An individual stands for its nominal.
    pub fn concept(&mut self, class: Term) -> Concept {
        self.question.compile(self.program, &mut self.layer, class, Polarity::Positive)
    }

    pub fn complement(&mut self, class: Term) -> Concept {
        let outside = complement(class, &mut self.program.terms.interner());
        self.concept(outside)
    }

    pub fn define(&mut self, rules: &[Rule]) -> Concept {
        self.layer.define(self.program, Flags::empty(), rules)
    }

    /// Makes the value that a concept demands no value of the data property.
    pub fn keep_outside(&mut self, concept: Concept, property: Term) {
        let property = self.program.data.hierarchy.property(property);
        self.layer.supposed.outsiders.push((concept, property));
    }

    pub fn into_gaps(self) -> Vec<Gap> {
        [self.gaps, self.question.gaps].concat()
    }

    /// Whether the budget has ended before some question was settled.
    pub fn has_run_out(&self) -> bool {
        self.gaps.iter().any(|gap| gap.kind() == ReasonKind::WorkLimit)
    }

    /// How many searches its questions have taken.
    pub fn searches(&self) -> u64 {
        self.budget.searches
    }

    /// The individuals, in the groups that one model each serves.
    pub fn groups(&self) -> impl Iterator<Item = &'a [Concept]> + use<'a> {
        self.beyond.groups.iter()
    }

    /// One search for each task. Those that the budget did not reach have `None`.
    fn search<T: Sync, R: Send>(
        &mut self,
        tasks: &[T],
        work: impl Fn(Theory<'_>, &mut Search<'_>, &T, &mut Harvest) -> (R, Outcome) + Sync,
    ) -> Vec<Option<(R, Outcome)>> {
        let Beyond { tables, graph, cache, checked, .. } = self.beyond;
        let book = Rulebook::through(self.program, &self.layer);
        let theory = Theory { book, saturation: self.saturation, tables };
        let ground = self.beyond.ground(theory, cache, &self.cancellation);
        let results =
            self.budget.search(ground, &mut self.cache, (tasks, |_| 1), |search, task, harvest| {
                let (result, outcome) = work(theory, search, task, harvest);
                let progress = if outcome == Outcome::Unfinished {
                    Progress::Nowhere
                } else {
                    Progress::Finished
                };
                (((result, outcome), std::mem::take(&mut search.models)), progress)
            });
        let (mut results, models): (Vec<_>, Vec<Vec<Arc<Sketch>>>) = (results.into_iter())
            .map(|found| {
                found.map_or((None, Vec::new()), |(result, models)| (Some(result), models))
            })
            .unzip();
        let owners = models.iter().enumerate().flat_map(|(at, models)| vec![at; models.len()]);
        // An axiom that a question only half understands may fail in its models.
        let checked = checked.as_ref().filter(|_| self.question.gaps.is_empty());
        if let Some(audit) =
            checked.and_then(|axioms| audit(axioms, (theory, graph), &[], &models.concat()))
        {
            for (at, _) in owners.zip(audit.sketches).filter(|(_, is_faulty)| *is_faulty) {
                results[at]
                    .iter_mut()
                    .for_each(|found| found.1 = Outcome::Model(Some(audit.gap.clone())));
            }
        }
        for result in &results {
            self.gaps.extend(match result {
                Some((_, Outcome::Refuted | Outcome::Model(None))) => None,
                Some((_, Outcome::Model(gap))) => gap.clone(),
                _ => Some(Work::Question.into()),
            });
        }
        self.gaps.dedup();
        results
    }

    fn possible(&self, outcome: Option<&Outcome>) -> Possible {
        match outcome {
            _ if self.beyond.world == World::Inconsistent => Possible::No,
            Some(Outcome::Refuted) => Possible::No,
            Some(Outcome::Model(None)) if self.question.gaps.is_empty() => Possible::Yes,
            _ => Possible::Unknown,
        }
    }

    /// For each task, whether its concepts can all have members together. Each pair is an individual,
    /// or a concept for a new element, and what that is to be in as well.
    pub fn are_possible(&mut self, tasks: &[Vec<(Concept, Concept)>]) -> Vec<Possible> {
        let outcomes = self.search(tasks, |_, search, task, harvest| {
            for (root, concept) in task {
                let element = search.root(*root);
                search.assume(element, *concept);
            }
            let outcome = search.run(Suspects::default());
            if outcome == Outcome::Model(None) {
                search.harvest(harvest);
            }
            ((), outcome)
        });
        outcomes
            .iter()
            .map(|entry| self.possible(entry.as_ref().map(|(_, outcome)| outcome)))
            .collect()
    }

    /// For each concept, whether it can have a member.
    pub fn are_satisfiable(
        &mut self,
        concepts: impl IntoIterator<Item = Concept>,
    ) -> Vec<Possible> {
        let tasks: Vec<Vec<(Concept, Concept)>> =
            concepts.into_iter().map(|concept| vec![(concept, concept)]).collect();
        self.are_possible(&tasks)
    }

    /// The classes above an expression, or `None` if it is unsatisfiable.
    pub fn superclasses(&mut self, class: Term) -> Option<Vec<Concept>> {
        let concept = self.concept(class);
        let mut results = self.search(&[concept], |theory, search, concept, harvest| {
            let root = search.member(*concept);
            let mut inquiry = Inquiry::new(theory, search, &[root], harvest);
            let outcome = match inquiry.outcome {
                Outcome::Refuted => Outcome::Refuted,
                _ if !inquiry.is_finished => Outcome::Unfinished,
                _ => Outcome::Model(inquiry.gaps.pop()),
            };
            (inquiry.classes.concat(), outcome)
        });
        match results.pop().flatten() {
            Some((_, Outcome::Refuted)) => None,
            found => Some(found.map(|(classes, _)| classes).unwrap_or_default()),
        }
    }

    /// Those of the classes, or of the individuals, that the expression holds of.
    pub fn members(&mut self, class: Term, roots: &[Concept]) -> Vec<Concept> {
        let (graph, theory) =
            (&self.beyond.graph, Theory::new(self.program, self.saturation, &self.beyond.tables));
        // It takes a pass over the graph, which a few searches do not.
        let truths =
            (roots.len() > graph.len() / NODES_PER_SEARCH).then(|| graph.truth(theory, class));
        let (mut members, mut open) = (Vec::new(), FxHashSet::default());
        for (root, node) in
            roots.iter().filter_map(|root| Some((*root, graph.node(theory, *root)?)))
        {
            match truths.as_ref().map_or(Truth::Unsure, |truths| truths[node.index()]) {
                Truth::Yes => members.push(root),
                Truth::No if !graph.is_inexact(node) => {}
                _ => _ = open.insert(root),
            }
        }
        let mut classes: Vec<Concept> = open
            .iter()
            .copied()
            .filter(|concept| self.program.is(*concept, Flags::CLASS))
            .collect();
        classes.sort_by_cached_key(|class| (theory.base(*class).len(), theory.rank(*class)));
        // One model serves all individuals of a group, unless one is a member. Then it is halved.
        let individuals =
            open.iter().copied().filter(|root| self.program.is(*root, Flags::NOMINAL));
        let groups = self.beyond.groups.sorted(individuals);
        let mut sets: Vec<Vec<Concept>> =
            classes.into_iter().map(|class| vec![class]).chain(groups).collect();
        let outside = self.complement(class);
        while !sets.is_empty() {
            let task = |set: &Vec<Concept>| set.iter().map(|root| (*root, outside)).collect();
            let answers =
                self.are_possible(&sets.iter().map(task).collect::<Vec<Vec<(Concept, Concept)>>>());
            let refuted = std::mem::take(&mut sets)
                .into_iter()
                .zip(answers)
                .filter(|entry| entry.1 == Possible::No);
            for (set, _) in refuted {
                match set[..] {
                    [only] => members.push(only),
                    _ => sets.extend(set.chunks(set.len().div_ceil(2)).map(<[Concept]>::to_vec)),
                }
            }
        }
        members
    }

    /// For each list of individuals and concepts, what a model in which they have members shows of
    /// their edges to each other. `None` if there is no such model.
    pub fn edges(&mut self, tasks: &[Vec<Concept>]) -> Vec<Option<Edges>> {
        let implied: Vec<Property> = self.program.roles.implied().collect();
        let results = self.search(tasks, |theory, search, task, harvest| {
            let roots: Vec<Element> = task.iter().map(|root| search.root(*root)).collect();
            let outcome = search.run(Suspects::default());
            if outcome == Outcome::Model(None) {
                search.harvest(harvest);
            }
            (read_edges(theory, search, &roots, &implied), outcome)
        });
        let edges = |result: Option<(Edges, Outcome)>| match result {
            Some((_, Outcome::Refuted)) => None,
            found => Some(found.map(|(edges, _)| edges).unwrap_or_default()),
        };
        results.into_iter().map(edges).collect()
    }
}

fn read_edges(
    theory: Theory<'_>,
    search: &mut Search<'_>,
    roots: &[Element],
    implied: &[Property],
) -> Edges {
    let hierarchy = &theory.program().roles.hierarchy;
    let mut places: Vec<(Element, usize)> =
        roots.iter().map(|root| search.current(*root)).zip(0..).collect();
    places.sort_unstable();
    let mut found = Edges::default();
    for (from, root) in roots.iter().enumerate() {
        let is_data = |(concept, _): &(Concept, bool)| theory.book.is(*concept, Flags::DATA);
        found.data.push(search.concepts(*root).filter(is_data).collect());
        let linked = search.roles_from(*root).flat_map(|role| hierarchy.supers(role));
        let mut roles: Vec<Property> = linked.chain(implied.iter().copied()).collect();
        roles.retain(|role| !hierarchy.is_inverse(*role) && *role != Property::TOP);
        roles.sort_by_cached_key(|role| theory.role_rank(*role));
        roles.dedup();
        for role in roles {
            let possible = search.reach(*root, role, Paths::Possible);
            let sure = if possible.is_empty() {
                Vec::new()
            } else {
                search.reach(*root, role, Paths::Sure)
            };
            for end in possible {
                let same = places[places.partition_point(|entry| entry.0 < end)..]
                    .iter()
                    .take_while(|entry| entry.0 == end);
                for &(_, to) in same {
                    let is_sure = sure.binary_search(&end).is_ok() && search.is_settled(roots[to]);
                    found.edges.push((from, role, to, is_sure));
                }
            }
        }
    }
    found
}
