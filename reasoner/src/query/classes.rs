//! The place of a class expression in the hierarchy, and its instances.

use eland_owl::model::{Name, Term, View};
use eland_owl::monitor::Cancellation;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::candidates::candidates;
use super::model::Model;
use super::trial::Trial;
use crate::classification::Knowledge;
use crate::data::{Budget, Status, Stop};
use crate::dl::Asker;
use crate::gap::Gap;
use crate::program::{Concept, Flags, Meaning, Shape};
use crate::taxonomy::{Hierarchy, Node, Reducer, Taxonomy, sort_by_iri};

/// How many contexts one task tests.
const BATCH: usize = 512;

/// How far from a class an answer reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Only those with no named class strictly between.
    Direct,
    /// All of them.
    All,
}

pub struct Query<'a> {
    knowledge: &'a Knowledge,
    taxonomy: &'a Taxonomy,
    class: Term,
    stop: &'a Cancellation,
    pub gaps: Vec<Gap>,
}

impl<'a> Query<'a> {
    pub fn new(
        knowledge: &'a Knowledge,
        taxonomy: &'a Taxonomy,
        class: Term,
        stop: &'a Cancellation,
    ) -> Self {
        Query { knowledge, taxonomy, class, stop, gaps: Vec::new() }
    }

    fn classes(&self) -> &'a Hierarchy {
        &self.taxonomy.classes
    }

    /// The representatives that the expression is under, or `None` if it is unsatisfiable, and the one
    /// that it is equivalent to.
    fn place(&mut self) -> (Option<Vec<Node>>, Option<Node>) {
        let classes = self.classes();
        let representatives = |nodes: &[Node]| -> Vec<Node> {
            nodes.iter().copied().filter(|node| classes.representative(*node) == *node).collect()
        };
        if let Some(node) = self.taxonomy.node(self.class).map(|node| classes.representative(node))
        {
            return (
                (node != classes.bottom).then(|| representatives(classes.supers(node))),
                Some(node),
            );
        }
        let found = self.named_supers().map(|supers| {
            supers
                .into_iter()
                .filter_map(|class| self.taxonomy.node_of(class))
                .collect::<Vec<Node>>()
        });
        let is_satisfiable = |nodes: &Vec<Node>| {
            nodes.iter().all(|node| classes.representative(*node) != classes.bottom)
        };
        let Some(found) = found.filter(is_satisfiable) else { return (None, Some(classes.bottom)) };
        let mut supers: Vec<Node> =
            found.iter().flat_map(|node| representatives(classes.supers(*node))).collect();
        supers.sort_unstable();
        supers.dedup();
        // Only a single least superclass can be an equivalent one.
        let least = Reducer::default().least(classes, &supers).to_vec();
        let equivalent = Some(least[0]).filter(|node| {
            least.len() == 1 && {
                let concepts = Vec::from_iter(self.knowledge.program.concept(classes.term(*node)));
                !self.members(|| concepts.clone(), &concepts).is_empty()
            }
        });
        (Some(supers), equivalent)
    }

    /// The gaps stand unless there is an asker to close them.
    fn asker(&mut self, gaps: Vec<Gap>) -> Option<Asker<'a>> {
        let asker = self.knowledge.asker_for(&gaps, self.stop);
        self.gaps.extend(gaps.into_iter().filter(|_| asker.is_none()));
        asker
    }

    /// The classes above the expression, or `None` if it is unsatisfiable.
    fn named_supers(&mut self) -> Option<Vec<Concept>> {
        let mut trial = Trial::new(self.knowledge, self.knowledge.scenario());
        let (member, mut gaps) = (trial.fresh(false), Vec::new());
        let mut supers: Option<Vec<Concept>> = None;
        for mut case in trial.cases(member, self.class) {
            if let Some((classes, open)) = case.classes(member) {
                supers
                    .get_or_insert_with(|| classes.clone())
                    .retain(|class| classes.contains(class));
                gaps.extend(open);
            }
        }
        let mut supers = supers?;
        if let Some(mut asker) = self.asker(gaps) {
            supers.extend(asker.superclasses(self.class)?);
            self.gaps.extend(asker.into_gaps());
        }
        Some(supers)
    }

    /// Those of the classes and individuals that the expression holds of. The EL rules and probes can
    /// find it of none but the `likely` ones.
    fn members(
        &mut self,
        roots: impl FnOnce() -> Vec<Concept>,
        likely: &[Concept],
    ) -> Vec<Concept> {
        let mut trial = Trial::new(self.knowledge, self.knowledge.scenario());
        trial.note_gaps(self.class);
        let (mut members, unsure) = self.members_by_el(&trial, likely);
        let (proved, open) = self.members_by_cases(&trial, unsure);
        members.extend(proved);
        let (is_covered, mut gaps) =
            (self.knowledge.is_el && trial.question.gaps.is_empty(), trial.question.gaps.clone());
        let first =
            open.iter().max_by_key(|(root, stop)| (*stop, trial.scenario.book().rank(*root)));
        gaps.extend(
            first.into_iter().flat_map(|(root, stop)| trial.open(*root, Some(self.class), *stop)),
        );
        if let Some(mut asker) = self.asker(gaps) {
            let mut known: FxHashSet<Concept> = members.iter().copied().collect();
            let mut rest =
                if is_covered { open.into_iter().map(|(root, _)| root).collect() } else { roots() };
            rest.retain(|root| known.insert(*root));
            members.extend(asker.members(self.class, &rest));
            self.gaps.extend(asker.into_gaps());
        }
        members
    }

    /// The members among the roots, and those that may be members by their open values.
    fn members_by_el(&self, trial: &Trial<'_>, roots: &[Concept]) -> (Vec<Concept>, Vec<Concept>) {
        let (Knowledge { program, saturation, .. }, class) = (self.knowledge, self.class);
        let mut sees_everything = false;
        program.terms.walk(class, &mut |term, view| {
            let is_role = matches!(view, View::Name(Name::ObjectProperty, _));
            sees_everything |= is_role && program.roles.is_pathless(program.roles.property(term));
        });
        let test = |model: &mut Model<'_>, root: Concept| {
            model.visited.clear();
            (model.holds(root, class), std::mem::take(&mut model.is_unsure))
        };
        let test_all = |batch: &[Concept]| {
            let (mut model, mut members, mut unsure) = (trial.model(), Vec::new(), Vec::new());
            for &root in batch {
                match match sees_everything || saturation.is_refined(root) {
                    true => test(&mut trial.model_of(&saturation.suppose(program, root)), root),
                    false => test(&mut model, root),
                } {
                    (true, _) => members.push(root),
                    (false, is_unsure) => unsure.extend(is_unsure.then_some(root)),
                }
            }
            (members, unsure)
        };
        let (members, unsure): (Vec<Vec<Concept>>, Vec<Vec<Concept>>) =
            roots.par_chunks(BATCH).map(test_all).unzip();
        (members.concat(), unsure.concat())
    }

    /// The members among the roots, and those that probes have not settled.
    fn members_by_cases(
        &self,
        trial: &Trial<'_>,
        mut roots: Vec<Concept>,
    ) -> (Vec<Concept>, Vec<(Concept, Stop)>) {
        let (Knowledge { program, saturation, cases, .. }, class) = (self.knowledge, self.class);
        let conjuncts = if let Shape::And(parts) = Meaning::of(&program.terms, class).shape {
            parts
        } else {
            &[]
        };
        let named: Vec<Concept> = conjuncts
            .iter()
            .filter_map(|part| program.concept(*part))
            .filter(|part| program.is(*part, Flags::CLASS))
            .collect();
        // The classes of a certain root are all known.
        let may_be_member = |root: &Concept| {
            let has = |class: &Concept| {
                saturation.subsumers(*root).contains(class) || cases.gained(*root).contains(class)
            };
            named.iter().all(has)
                || cases.outcome(*root).is_some_and(|outcome| outcome.status != Status::Certain)
        };
        roots.retain(|root| self.knowledge.is_el && may_be_member(root));
        let answers =
            Budget::new(saturation.len(), self.knowledge.effort).run(&roots, |root, steps| {
                trial.holds_by_cases(
                    *root,
                    Some(class),
                    &|model, member| model.holds(member, class),
                    steps,
                )
            });
        let (mut members, mut open) = (Vec::new(), Vec::new());
        for (root, answer) in roots.into_iter().zip(answers) {
            match answer {
                Ok(holds) => members.extend(holds.then_some(root)),
                Err(stop) => open.push((root, stop)),
            }
        }
        (members, open)
    }

    /// The classes or the individuals, by their flag, that the expression holds of.
    fn search(&mut self, flag: Flags) -> Vec<Concept> {
        let Knowledge { program, saturation, uncertain, .. } = self.knowledge;
        let mut likely: Vec<Concept> = match candidates(self.knowledge, self.class) {
            // What a refined class reaches in its own scenario is not in the reversed links.
            Some(slots) => slots
                .ones()
                .map(|slot| saturation.roots()[slot])
                .filter(|root| !saturation.is_refined(*root))
                .chain(saturation.refined())
                .collect(),
            None => saturation.roots().to_vec(),
        };
        let (taxonomy, classes) = (self.taxonomy, self.classes());
        let is_wanted = |root: &Concept| {
            let is_listed =
                |node: Node| classes.representative(node) == node && node != classes.bottom;
            program.is(*root, flag) && taxonomy.node_of(*root).is_none_or(is_listed)
        };
        likely.retain(is_wanted);
        let conjunct = self.narrowest_conjunct();
        let roots = || {
            let Some(conjunct) = conjunct else {
                return saturation.roots().iter().copied().filter(is_wanted).collect();
            };
            let terms = match flag == Flags::CLASS {
                true => classes
                    .descendants(conjunct)
                    .into_iter()
                    .map(|node| classes.term(node))
                    .collect(),
                false => taxonomy.instances(conjunct),
            };
            let known = terms.into_iter().filter_map(|term: Term| program.concept(term));
            known.chain(uncertain.iter().copied()).filter(is_wanted).collect()
        };
        self.members(roots, &likely)
    }

    /// Of the certain classes and individuals, only those under a named conjunct can be members.
    fn narrowest_conjunct(&self) -> Option<Node> {
        let (terms, classes) = (&self.knowledge.program.terms, self.classes());
        let Shape::And(parts) = Meaning::of(terms, self.class).shape else { return None };
        let named = parts.iter().filter_map(|part| self.taxonomy.node(*part));
        named.map(|node| classes.representative(node)).max_by_key(|node| {
            (classes.supers(*node).len(), terms.fingerprint(classes.term(*node)))
        })
    }

    /// The satisfiable representatives strictly under the expression.
    fn below(&mut self, equivalent: Option<Node>) -> FxHashSet<Node> {
        match equivalent {
            Some(other) => self
                .classes()
                .descendants(other)
                .into_iter()
                .filter(|node| *node != other)
                .collect(),
            None => {
                let found = self.search(Flags::CLASS).into_iter();
                let mut todo: Vec<Node> =
                    found.filter_map(|class| self.taxonomy.node_of(class)).collect();
                // Where the budget has ended, a class may have been found without its children.
                let mut below = FxHashSet::default();
                while let Some(node) = todo.pop() {
                    if below.insert(node) && !self.knowledge.is_el {
                        todo.extend(self.classes().children(node).iter());
                    }
                }
                below
            }
        }
    }

    /// All members of the nodes, sorted by IRI.
    fn listed(&self, nodes: impl IntoIterator<Item = Node>) -> Vec<Term> {
        members_of(self.classes(), nodes)
    }

    pub fn equivalents(&mut self) -> Vec<Term> {
        let (_, equivalent) = self.place();
        self.listed(equivalent)
    }

    pub fn superclasses(&mut self, depth: Depth) -> Vec<Term> {
        let (classes, (supers, equivalent)) = (self.classes(), self.place());
        let mut supers = supers.unwrap_or_else(|| classes.descendants(classes.top));
        supers.retain(|node| Some(*node) != equivalent);
        self.listed(if depth == Depth::Direct {
            Reducer::default().least(classes, &supers).to_vec()
        } else {
            supers
        })
    }

    pub fn subclasses(&mut self, depth: Depth) -> Vec<Term> {
        let (classes, (_, equivalent)) = (self.classes(), self.place());
        let below = self.below(equivalent);
        let is_direct =
            |node: &Node| !classes.parents(*node).iter().any(|parent| below.contains(parent));
        let with_bottom =
            equivalent != Some(classes.bottom) && (depth == Depth::All || below.is_empty());
        self.listed(
            below
                .iter()
                .copied()
                .filter(|node| depth == Depth::All || is_direct(node))
                .chain(with_bottom.then_some(classes.bottom)),
        )
    }

    pub fn instances(&mut self, depth: Depth) -> Vec<Term> {
        let taxonomy = self.taxonomy;
        let mut instances: Vec<Term> = match taxonomy.node(self.class) {
            Some(node) => taxonomy.instances(node),
            None => {
                let (program, leaders) = (&self.knowledge.program, self.search(Flags::NAMED));
                let all = leaders.iter().flat_map(|leader| program.names(*leader));
                sort_by_iri(&program.terms, all.collect())
            }
        };
        if depth == Depth::Direct {
            let (_, equivalent) = self.place();
            let below = self.below(equivalent);
            instances.retain(|individual| {
                !taxonomy
                    .types_of(*individual)
                    .unwrap_or_default()
                    .iter()
                    .any(|node| below.contains(node))
            });
        }
        instances
    }
}

/// The nodes with their equivalents, sorted by IRI.
pub fn members_of(hierarchy: &Hierarchy, nodes: impl IntoIterator<Item = Node>) -> Vec<Term> {
    let mut nodes: Vec<Node> =
        nodes.into_iter().map(|node| hierarchy.representative(node)).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let mut members: Vec<Node> = Vec::new();
    for node in nodes {
        members.extend_from_slice(&hierarchy.members(node));
    }
    hierarchy.sort(&mut members);
    members.into_iter().map(|node| hierarchy.term(node)).collect()
}
