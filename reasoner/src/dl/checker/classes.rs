//! The truth of class expressions in an unfolded structure.
//!
//! The copies of a vertex differ only in what lies above them, so all are judged at once: the
//! question is whether some copy *may* have an expression, or may lack it. "No" is always right.

use std::rc::Rc;

use eland_owl::model::{ClassOp, Op, Term, View, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::Reader;
use super::structure::{Link, Role, UNBOUNDED};
use super::values::Interpretation;
use crate::program::Concept;

/// A union of more parts has its names looked up in a set.
const FEW: usize = 16;

/// A class expression with a truth value. An individual stands for its nominal.
pub type Claim = (Term, bool);
pub type Vertices = Rc<FxHashSet<usize>>;

/// The names among the parts of a union, and the other parts.
type Parts = (FxHashSet<Concept>, Vec<Term>);

/// One worker's answers so far.
pub struct Judge<'a> {
    pub of: Interpretation<'a>,
    reader: Reader,
    simple: FxHashMap<Role, bool>,
    sources: FxHashMap<(Role, Claim), Vertices>,
    unions: FxHashMap<Term, Rc<Parts>>,
    /// Those for the axiom in hand.
    pub answers: FxHashMap<(Claim, usize), bool>,
}

impl<'a> Judge<'a> {
    pub fn new(of: Interpretation<'a>) -> Self {
        let (reader, simple, sources, unions, answers) = Default::default();
        Judge { of, reader, simple, sources, unions, answers }
    }

    /// The vertices of which some copy may meet the claim.
    pub fn members(&mut self, claim: Claim) -> Vec<usize> {
        let candidates = claim.1.then(|| self.candidates(claim.0)).flatten();
        let mut members = candidates.unwrap_or_else(|| self.of.structure.all().collect());
        members.retain(|vertex| self.may(claim, *vertex));
        members
    }

    /// Vertices among which all members are, unless any may be one.
    fn candidates(&mut self, class: Term) -> Option<Vec<usize>> {
        use ClassOp::*;
        let Interpretation { structure, program, .. } = self.of;
        let View::Apply(Op::Class(op), args) = program.terms.get(class) else {
            let named = program.concept(class).and_then(|name| structure.named.get(&name));
            return (class != Term::THING).then(|| named.cloned().unwrap_or_default());
        };
        deeper(|| match op {
            ObjectIntersectionOf => {
                args.iter().filter_map(|part| self.candidates(*part)).min_by_key(Vec::len)
            }
            ObjectUnionOf | ObjectOneOf => {
                let parts: Option<Vec<Vec<usize>>> =
                    args.iter().map(|part| self.candidates(*part)).collect();
                Some(FxHashSet::from_iter(parts?.concat()).into_iter().collect())
            }
            ObjectSomeValuesFrom | ObjectHasValue => {
                let role = Role::of(&program.terms, args[0]);
                Some(self.sources(role, (args[1], true)).iter().copied().collect())
            }
            _ => None,
        })
    }

    /// Whether some copy of the vertex may meet the claim.
    pub fn may(&mut self, claim @ (class, truth): Claim, vertex: usize) -> bool {
        let Interpretation { structure, program, .. } = self.of;
        let View::Apply(Op::Class(op), args) = program.terms.get(class) else {
            let is_listed = |name: Concept| structure.vertices[vertex].names.binary_search(&name);
            let has = program.concept(class).is_some_and(|name| is_listed(name).is_ok());
            return (class == Term::THING || has && class != Term::NOTHING) == truth;
        };
        if let Some(answer) = self.answers.get(&(claim, vertex)) {
            return *answer;
        }
        let answer = deeper(|| self.may_by_parts(claim, op, args, vertex));
        self.answers.insert((claim, vertex), answer);
        answer
    }

    fn may_by_parts(&mut self, claim: Claim, op: ClassOp, args: &[Term], vertex: usize) -> bool {
        use ClassOp::*;
        let (of, terms, truth) = (self.of, &*self.of.program.terms, claim.1);
        let role = |at: usize| Role::of(terms, args[at]);
        let mut at_least = |count: u64, at: usize, wanted: bool, truth: bool| match op {
            ObjectSomeValuesFrom
            | ObjectAllValuesFrom
            | ObjectHasValue
            | ObjectMinCardinality
            | ObjectMaxCardinality
            | ObjectExactCardinality => {
                self.may_have((count, role(at), (args[at + 1], wanted)), truth, vertex)
            }
            _ => of.may_have_values((count, role(at), (args[at + 1], wanted)), truth, vertex),
        };
        let count = || terms.text(args[0]).parse().unwrap_or(UNBOUNDED - 1).min(UNBOUNDED - 1);
        match op {
            ObjectSomeValuesFrom | ObjectHasValue | DataSomeValuesFrom | DataHasValue => {
                at_least(1, 0, true, truth)
            }
            ObjectAllValuesFrom | DataAllValuesFrom => at_least(1, 0, false, !truth),
            ObjectMinCardinality | DataMinCardinality => at_least(count(), 1, true, truth),
            ObjectMaxCardinality | DataMaxCardinality => at_least(count() + 1, 1, true, !truth),
            ObjectExactCardinality | DataExactCardinality => {
                let halves = [(count(), truth), (count() + 1, !truth)];
                let mut halves =
                    halves.into_iter().map(|(count, truth)| at_least(count, 1, true, truth));
                if truth { halves.all(|may| may) } else { halves.any(|may| may) }
            }
            ObjectHasSelf => self.has_loop(role(0), vertex) == truth,
            ObjectComplementOf => self.may((args[0], !truth), vertex),
            ObjectUnionOf | ObjectOneOf if args.len() > FEW => {
                let (names, others) = &*self.split(claim.0, args);
                match of.structure.vertices[vertex].names.iter().any(|name| names.contains(name)) {
                    true => truth,
                    false => self.may_combine(others, truth, truth, vertex),
                }
            }
            ObjectUnionOf | ObjectOneOf => self.may_combine(args, truth, truth, vertex),
            ObjectIntersectionOf => self.may_combine(args, truth, !truth, vertex),
        }
    }

    fn may_combine(
        &mut self,
        parts: &[Term],
        truth: bool,
        one_will_do: bool,
        vertex: usize,
    ) -> bool {
        let mut answers = parts.iter().map(|part| self.may((*part, truth), vertex));
        if one_will_do { answers.any(|may| may) } else { answers.all(|may| may) }
    }

    fn split(&mut self, union: Term, parts: &[Term]) -> Rc<Parts> {
        let program = self.of.program;
        let split = || {
            let is_name =
                |part: &&Term| **part >= Term::FIRST && program.terms.name(**part).is_some();
            let (names, others): (Vec<Term>, Vec<Term>) = parts.iter().partition(is_name);
            Rc::new((names.into_iter().filter_map(|name| program.concept(name)).collect(), others))
        };
        Rc::clone(self.unions.entry(union).or_insert_with(split))
    }

    pub fn has_loop(&self, role: Role, vertex: usize) -> bool {
        let Interpretation { structure, grammar, .. } = self.of;
        let loops = &structure.vertices[vertex].loops;
        [role, role.inverse()].into_iter().any(|role| grammar.implies(loops, role))
            || grammar.implies(structure.roles_to_root(vertex, vertex), role)
    }

    fn is_simple(&mut self, role: Role) -> bool {
        *self.simple.entry(role).or_insert_with(|| self.of.grammar.is_simple(role))
    }

    /// Whether it may have this truth value that a copy has so many neighbours that meet the claim.
    pub fn may_have(&mut self, demand: (u64, Role, Claim), truth: bool, vertex: usize) -> bool {
        let (count, role, filler) = demand;
        if count == 0 {
            return truth;
        }
        let by_edges = self.count(role, filler, truth, vertex) >= count;
        if by_edges || count > 1 || self.is_simple(role) {
            return by_edges == truth;
        }
        if truth {
            return self.sources(role, filler).contains(&vertex);
        }
        let ends = self.walk(role, vec![vertex], Edges::Certain);
        ends.into_iter().all(|end| self.may((filler.0, !filler.1), end))
    }

    /// The most or the fewest neighbours that a copy can have by single edges.
    fn count(&mut self, role: Role, filler: Claim, most: bool, vertex: usize) -> u64 {
        let Interpretation { structure, grammar, .. } = self.of;
        let mut counts = |link: &Link| {
            grammar.implies(&link.roles, role)
                && self.may((filler.0, filler.1 == most), link.target) == most
        };
        let size = |link: &Link| if link.count == UNBOUNDED && !most { 0 } else { link.count };
        let neighbours = structure.neighbours[vertex].iter().filter(|link| counts(link));
        let sum = neighbours.map(size).fold(0, u64::saturating_add);
        let is_counted = |parent: &Link| {
            let roles = structure.roles_to_root(vertex, parent.target);
            !roles.is_empty() && grammar.implies(roles, role)
        };
        let (this, parents) = (&structure.vertices[vertex], &structure.parents[vertex]);
        let mut adds = parents.iter().map(|parent| !is_counted(parent) && counts(parent));
        let has_parent = !this.is_root && !this.is_top;
        let by_parent =
            if most { adds.any(|adds| adds) } else { has_parent && adds.all(|adds| adds) };
        sum.saturating_add(by_parent.into())
    }

    /// The vertices from which the property may lead to an element that meets the claim.
    pub fn sources(&mut self, role: Role, filler: Claim) -> Vertices {
        if let Some(sources) = self.sources.get(&(role, filler)) {
            return Rc::clone(sources);
        }
        let targets = self.members(filler);
        let sources = Rc::new(self.walk(role.inverse(), targets, Edges::Possible));
        self.sources.insert((role, filler), Rc::clone(&sources));
        sources
    }

    /// The vertices at which a path from one of `starts` that implies the property ends.
    pub fn walk(&mut self, role: Role, starts: Vec<usize>, edges: Edges) -> FxHashSet<usize> {
        let Interpretation { structure, grammar, .. } = self.of;
        let start = self.reader.start(grammar, role);
        let mut todo: Vec<(usize, usize)> = starts.into_iter().map(|at| (at, start)).collect();
        let (mut seen, mut flooded, mut ends): (FxHashSet<_>, FxHashSet<_>, FxHashSet<_>) =
            <_>::default();
        while let Some((vertex, state)) = todo.pop() {
            ends.extend(self.reader.may_end(state).then_some(vertex));
            let mut visit =
                |place: (usize, usize)| todo.extend(seen.insert(place).then_some(place));
            let is_possible = edges == Edges::Possible;
            let parents = structure.parents[vertex].iter().filter(|_| is_possible);
            let others = structure.neighbours[vertex].iter();
            for link in others.filter(|link| is_possible || link.count != UNBOUNDED).chain(parents)
            {
                let states =
                    link.roles.iter().filter_map(|edge| self.reader.step(grammar, state, *edge));
                states.for_each(|next| visit((link.target, next)));
            }
            let (model, anywhere) =
                (structure.vertices[vertex].model, self.reader.step(grammar, state, Role::TOP));
            if let Some(next) = anywhere.filter(|next| flooded.insert((model, *next))) {
                structure.by_model[&model].iter().for_each(|other| visit((*other, next)));
            }
        }
        ends
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edges {
    /// Those that every copy of a vertex has.
    Certain,
    /// Those that any copy has.
    Possible,
}
