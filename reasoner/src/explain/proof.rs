//! A proof from a justification. Each step is proposed by the form of its goal and checked by the
//! reasoner; where no step fits, the goal follows from its axioms together.

use std::rc::Rc;

use eland_owl::error::Result;
use eland_owl::model::{AxiomKind, ClassOp, Name, Op, Statement, Term, View, deeper};
use rustc_hash::FxHashMap;

use super::wording::Wording;
use super::workbench::Workbench;
use crate::classification::Knowledge;
use crate::limits::PROOF_TESTS;
use crate::program::{Meaning, Shape};

/// One line of a proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What holds, in Manchester syntax with labels, or for values in plain words.
    pub text: String,
    /// If the line is an axiom of the justification, its place there.
    pub axiom: Option<usize>,
    /// What it follows from.
    pub premises: Vec<Step>,
}

pub struct Prover<'a> {
    pub(super) bench: &'a Workbench<'a>,
    pub(super) wording: &'a Wording<'a>,
    saturated: FxHashMap<Vec<u32>, Rc<Knowledge>>,
    budget: usize,
}

fn inclusion(sub: Term, sup: Term) -> Statement {
    Statement::new(AxiomKind::SubClassOf, &[sub, sup])
}

pub(super) fn without(axioms: &[u32], number: u32) -> Vec<u32> {
    axioms.iter().copied().filter(|axiom| *axiom != number).collect()
}

impl<'a> Prover<'a> {
    pub fn new(bench: &'a Workbench<'a>, wording: &'a Wording<'a>) -> Self {
        Prover { bench, wording, saturated: FxHashMap::default(), budget: PROOF_TESTS }
    }

    pub fn prove(&mut self, goal: &Statement) -> Result<Step> {
        let axioms = self.bench.all();
        let premises = match self.inclusions(goal)[..] {
            _ if axioms.len() == 1 && self.bench.axioms[0].1 == *goal => {
                return Ok(self.asserted(0));
            }
            [(sub, sup)] => self.premises(sub, sup, &axioms)?,
            [(a, b), (c, d)] => [self.lemma(a, b, &axioms)?, self.lemma(c, d, &axioms)?].concat(),
            _ => axioms.iter().map(|number| self.asserted(*number)).collect(),
        };
        Ok(Step { text: self.wording.goal(goal), axiom: None, premises })
    }

    pub(super) fn asserted(&self, number: u32) -> Step {
        Step {
            text: self.wording.show.axiom(self.bench.axiom(number)),
            axiom: Some(number as usize),
            premises: Vec::new(),
        }
    }

    pub(super) fn follows(&mut self, sub: Term, sup: Term, axioms: &[u32]) -> Result<bool> {
        self.budget = self.budget.saturating_sub(1 + axioms.len() / 32);
        if self.budget == 0 {
            return Ok(false);
        }
        if !self.saturated.contains_key(axioms) {
            self.saturated.insert(axioms.to_vec(), Rc::new(self.bench.saturate(axioms)?));
        }
        Ok(sub == sup || self.bench.follows(&self.saturated[axioms], &inclusion(sub, sup))?)
    }

    fn follows_by_el(&self, sub: Term, sup: Term, axioms: &[u32]) -> Result<bool> {
        let is_union = matches!(Meaning::of(&self.bench.terms, sub).shape, Shape::Or(_));
        Ok(!is_union && self.bench.entails_by_el(axioms, &inclusion(sub, sup))?)
    }

    /// The inclusions that an axiom amounts to. An individual stands for its nominal.
    pub(super) fn inclusions(&self, Statement { kind, args, .. }: &Statement) -> Vec<(Term, Term)> {
        use {AxiomKind::*, ClassOp::*};
        let terms = &self.bench.terms;
        let make = |op: ClassOp, args: &[Term]| terms.interner().apply(op, args);
        let mut sorted = args.clone();
        sorted.sort_by_cached_key(|arg| terms.functional(*arg));
        let pairs = || {
            sorted.iter().take(16).flat_map(|a| {
                sorted.iter().take(16).filter(move |b| a != *b).map(move |b| (*a, *b))
            })
        };
        match kind {
            SubClassOf => vec![(args[0], args[1])],
            ClassAssertion => vec![(args[1], args[0])],
            EquivalentClasses => pairs().collect(),
            DisjointClasses => pairs()
                .map(|(a, b)| (make(ObjectIntersectionOf, &[a, b]), Term::NOTHING))
                .take(if args.len() == 2 { 1 } else { 256 })
                .collect(),
            DisjointUnion => {
                let parts = args[1..].iter().map(|part| (*part, args[0]));
                parts.chain([(args[0], make(ObjectUnionOf, &args[1..]))]).collect()
            }
            ObjectPropertyDomain => {
                vec![(make(ObjectSomeValuesFrom, &[args[0], Term::THING]), args[1])]
            }
            DataPropertyDomain => {
                vec![(make(DataSomeValuesFrom, &[args[0], Term::LITERAL]), args[1])]
            }
            ObjectPropertyAssertion => vec![(args[1], make(ObjectHasValue, &[args[0], args[2]]))],
            DataPropertyAssertion => vec![(args[1], make(DataHasValue, &[args[0], args[2]]))],
            _ => Vec::new(),
        }
    }

    /// The axioms that the inclusion needs.
    pub(super) fn needed(&mut self, sub: Term, sup: Term, axioms: &[u32]) -> Result<Vec<u32>> {
        let mut needed = if self.follows(sub, sup, &[])? { Vec::new() } else { axioms.to_vec() };
        for number in needed.clone() {
            let rest = without(&needed, number);
            if self.follows(sub, sup, &rest)? {
                needed = rest;
            }
        }
        Ok(needed)
    }

    /// The steps that show an inclusion: none if it is obvious, and its premise if it has only one.
    pub(super) fn lemma(&mut self, sub: Term, sup: Term, axioms: &[u32]) -> Result<Vec<Step>> {
        let needed = self.needed(sub, sup, axioms)?;
        let premises = deeper(|| self.premises(sub, sup, &needed))?;
        Ok(if premises.len() < 2 {
            premises
        } else {
            vec![Step { text: self.wording.inclusion(sub, sup), axiom: None, premises }]
        })
    }

    /// What an inclusion follows from, given that it needs all of the axioms.
    pub(super) fn premises(&mut self, sub: Term, sup: Term, axioms: &[u32]) -> Result<Vec<Step>> {
        let terms = &*self.bench.terms;
        let sorted = |parts: &[Term]| {
            let mut parts = parts.to_vec();
            parts.sort_by_cached_key(|part| terms.functional(*part));
            parts
        };
        let shapes = (Meaning::of(terms, sub).shape, Meaning::of(terms, sup).shape);
        if sub == sup {
            return Ok(Vec::new());
        }
        if let (_, Shape::And(parts @ [_, _, ..])) = shapes {
            let mut steps: Vec<Step> = Vec::new();
            for part in sorted(parts) {
                let more = self.lemma(sub, part, axioms)?;
                steps.extend(
                    more.into_iter().filter(|step| !steps.contains(step)).collect::<Vec<Step>>(),
                );
            }
            return Ok(steps);
        }
        if let (Shape::And(parts), _) = shapes {
            for part in sorted(parts) {
                if self.follows(part, sup, axioms)? {
                    return self.premises(part, sup, axioms);
                }
            }
        }
        if let Some(steps) = self.through_an_axiom(sub, sup, axioms)? {
            return Ok(steps);
        }
        if let Some(steps) = self.through_a_filler(sub, sup, axioms)? {
            return Ok(steps);
        }
        if !self.follows_by_el(sub, sup, axioms)?
            && let Some(steps) = self.beyond_el(sub, sup, axioms)?
        {
            return Ok(steps);
        }
        let mut steps = Vec::new();
        let mut rest = axioms.to_vec();
        let fillers = match shapes {
            (Shape::Some { filler: from, .. }, Shape::Some { filler: to, .. }) => Some((from, to)),
            (Shape::Some { filler, .. }, _) if sup == Term::NOTHING => Some((filler, sup)),
            _ => None,
        };
        if let Some((from, to)) = fillers
            && self.follows(from, to, axioms)?
        {
            let used = self.needed(from, to, axioms)?;
            steps = self.lemma(from, to, &used)?;
            rest.retain(|number| !used.contains(number));
        }
        steps.extend(rest.iter().map(|number| self.asserted(*number)));
        let statements: Vec<&Statement> =
            rest.iter().map(|number| &self.bench.axioms[*number as usize].1).collect();
        steps.extend(self.wording.of_values(sub, sup, &statements).map(|text| Step {
            text,
            axiom: None,
            premises: Vec::new(),
        }));
        Ok(steps)
    }

    /// `sub ⊑ ∃r.F` and `F ⊑ G`, for a goal `∃r.G` that a path of several links leads to.
    fn through_a_filler(
        &mut self,
        sub: Term,
        sup: Term,
        axioms: &[u32],
    ) -> Result<Option<Vec<Step>>> {
        let terms = &*self.bench.terms;
        let Shape::Some { role, filler, .. } = Meaning::of(terms, sup).shape else {
            return Ok(None);
        };
        let sides = axioms
            .iter()
            .flat_map(|number| self.inclusions(&self.bench.axioms[*number as usize].1))
            .map(|(_, right)| right);
        let mut ends: Vec<Term> = Vec::new();
        for side in sides {
            terms.walk(side, &mut |_, view| {
                if let View::Apply(
                    Op::Class(ClassOp::ObjectSomeValuesFrom | ClassOp::ObjectHasValue),
                    &[_, end],
                ) = view
                {
                    ends.push(end);
                }
            });
        }
        ends.sort_by_cached_key(|end| terms.functional(*end));
        ends.dedup();
        for end in ends {
            let op = if terms.name(end) == Some(Name::NamedIndividual) {
                ClassOp::ObjectHasValue
            } else {
                ClassOp::ObjectSomeValuesFrom
            };
            let path = terms.interner().apply(op, &[role, end]);
            if path != sup
                && path != sub
                && self.follows(end, filler, axioms)?
                && self.follows(sub, path, axioms)?
            {
                let halves = [self.needed(sub, path, axioms)?, self.needed(end, filler, axioms)?];
                if halves.iter().all(|half| half.len() < axioms.len()) {
                    return Ok(Some(
                        [self.lemma(sub, path, &halves[0])?, self.lemma(end, filler, &halves[1])?]
                            .concat(),
                    ));
                }
            }
        }
        Ok(None)
    }

    /// The inclusions of the axioms, each with its number. One about `sub` itself reads best, so
    /// those come first.
    pub(super) fn ways(&self, sub: Term, sup: Term, axioms: &[u32]) -> Vec<(u32, Term, Term)> {
        let of = |&number: &u32| {
            let inclusions = self.inclusions(&self.bench.axioms[number as usize].1);
            inclusions.into_iter().map(move |(left, right)| (number, left, right))
        };
        let mut ways: Vec<(u32, Term, Term)> = axioms.iter().flat_map(of).collect();
        ways.sort_by_key(|(_, left, right)| (*left != sub, *right != sup));
        ways
    }

    /// `sub ⊑ L`, an axiom `L ⊑ R`, and `R ⊑ sup`. Chains of such steps stay on one level.
    fn through_an_axiom(
        &mut self,
        sub: Term,
        sup: Term,
        axioms: &[u32],
    ) -> Result<Option<Vec<Step>>> {
        for (number, left, right) in self.ways(sub, sup, axioms) {
            let rest = without(axioms, number);
            if self.follows(sub, left, &rest)? && self.follows(right, sup, &rest)? {
                let before = self.lemma(sub, left, &rest)?;
                let needed = self.needed(right, sup, &rest)?;
                return Ok(Some(
                    [
                        before,
                        vec![self.asserted(number)],
                        deeper(|| self.premises(right, sup, &needed))?,
                    ]
                    .concat(),
                ));
            }
        }
        Ok(None)
    }
}
