//! The steps of a proof that EL has no use for: cases, and what a successor owes to its predecessor.

use eland_owl::error::Result;
use eland_owl::model::{AxiomKind, ClassOp, Term, deeper};

use super::proof::{Prover, Step, without};
use crate::program::{Construct, Meaning, Shape};

impl Prover<'_> {
    pub(super) fn beyond_el(
        &mut self,
        sub: Term,
        sup: Term,
        axioms: &[u32],
    ) -> Result<Option<Vec<Step>>> {
        if let Some(steps) = self.by_cases(sub, sup, axioms)? {
            return Ok(Some(steps));
        }
        if let Some(steps) = self.by_bands(sub, sup, axioms)? {
            return Ok(Some(steps));
        }
        if let Some(steps) = self.by_gathering(sub, sup, axioms)? {
            return Ok(Some(steps));
        }
        self.by_a_richer_successor(sub, sup, axioms)
    }

    pub(super) fn conjuncts(&self, class: Term) -> Vec<Term> {
        let terms = &self.bench.terms;
        let mut parts = match Meaning::of(terms, class).shape {
            Shape::And(parts @ [_, _, ..]) => {
                parts.iter().flat_map(|part| deeper(|| self.conjuncts(*part))).collect()
            }
            _ => vec![class],
        };
        parts.retain(|part| *part != Term::THING);
        parts.sort_by_cached_key(|part| terms.functional(*part));
        parts
    }

    pub(super) fn conjunction(&self, parts: &[Term]) -> Term {
        let parts: Vec<Term> = parts.iter().flat_map(|part| self.conjuncts(*part)).collect();
        match parts[..] {
            [] => Term::THING,
            _ => self.bench.terms.interner().apply(ClassOp::ObjectIntersectionOf, &parts),
        }
    }

    /// Those of `parts` that it takes, together with `kept`, to be under `sup`.
    fn needed_parts(
        &mut self,
        mut parts: Vec<Term>,
        make: impl Fn(&Self, &[Term]) -> Term,
        sup: Term,
        axioms: &[u32],
    ) -> Result<Vec<Term>> {
        for part in parts.clone() {
            let rest: Vec<Term> = parts.iter().copied().filter(|term| *term != part).collect();
            if self.follows(make(self, &rest), sup, axioms)? {
                parts = rest;
            }
        }
        Ok(parts)
    }

    /// One line for each case of a disjunction among the conjuncts of `sub`.
    fn by_cases(&mut self, sub: Term, sup: Term, axioms: &[u32]) -> Result<Option<Vec<Step>>> {
        let (terms, mut parts) = (&*self.bench.terms, self.conjuncts(sub));
        let cases_of = |part: &Term| match Construct::of(terms, *part) {
            Some(Construct::Or(cases)) => Some(cases.to_vec()),
            _ => None,
        };
        let Some((at, mut cases)) =
            parts.iter().enumerate().find_map(|(at, part)| Some((at, cases_of(part)?)))
        else {
            return Ok(None);
        };
        parts.remove(at);
        cases.sort_by_cached_key(|case| terms.functional(*case));
        let steps =
            cases.into_iter().map(|case| self.case(case, (parts.clone(), case), sup, axioms));
        steps.collect::<Result<_>>().map(Some)
    }

    /// The line for one case, which adds `extra` to the conjuncts that all cases share.
    pub(super) fn case(
        &mut self,
        case: Term,
        (shared, extra): (Vec<Term>, Term),
        sup: Term,
        axioms: &[u32],
    ) -> Result<Step> {
        let with_extra =
            |prover: &Self, parts: &[Term]| prover.conjunction(&[parts, &[extra]].concat());
        let others = self.needed_parts(shared, with_extra, sup, axioms)?;
        let supposed = with_extra(self, &others);
        let needed = self.needed(supposed, sup, axioms)?;
        let (name, claim) = (self.wording.show.term(case), self.wording.inclusion(supposed, sup));
        let premises = deeper(|| self.premises(supposed, sup, &needed))?;
        Ok(Step { text: format!("in the case {name}: {claim}"), axiom: None, premises })
    }

    /// `sub ⊑ L`, an axiom `L ⊑ R`, and `sub ⊓ R ⊑ sup`, where R alone is not enough.
    fn by_gathering(&mut self, sub: Term, sup: Term, axioms: &[u32]) -> Result<Option<Vec<Step>>> {
        for (number, left, right) in self.ways(sub, sup, axioms) {
            let (rest, both) = (without(axioms, number), self.conjunction(&[sub, right]));
            if both != sub && self.follows(sub, left, &rest)? && self.follows(both, sup, &rest)? {
                let before = self.lemma(sub, left, &rest)?;
                let needed = self.needed(both, sup, &rest)?;
                let parts =
                    self.needed_parts(self.conjuncts(both), Self::conjunction, sup, &needed)?;
                let after = deeper(|| self.premises(self.conjunction(&parts), sup, &needed))?;
                return Ok(Some([before, vec![self.asserted(number)], after].concat()));
            }
        }
        Ok(None)
    }

    /// `sub ⊑ ∃r.(D ⊓ E)` for a conjunct `∃r.D`, where E comes from a universal, an inverse or a merge.
    fn by_a_richer_successor(
        &mut self,
        sub: Term,
        sup: Term,
        axioms: &[u32],
    ) -> Result<Option<Vec<Step>>> {
        let (terms, parts) = (&*self.bench.terms, self.conjuncts(sub));
        for part in &parts {
            let Shape::Some { role, filler, count: 1 } = Meaning::of(terms, *part).shape else {
                continue;
            };
            let with = |prover: &Self, extras: &[Term]| {
                let filler = prover.conjunction(&[extras, &[filler]].concat());
                terms.interner().apply(ClassOp::ObjectSomeValuesFrom, &[role, filler])
            };
            let mut extras = Vec::new();
            for extra in self.possible_fillers(&parts, axioms) {
                if !self.follows(filler, extra, axioms)?
                    && self.follows(sub, with(self, &[extra]), axioms)?
                {
                    extras.push(extra);
                }
            }
            let richest = with(self, &extras);
            if extras.is_empty()
                || !self.follows(sub, richest, axioms)?
                || !self.follows(richest, sup, axioms)?
            {
                continue;
            }
            extras = self.needed_parts(extras, with, sup, axioms)?;
            let richer = with(self, &extras);
            let [first, second] =
                [self.needed(sub, richer, axioms)?, self.needed(richer, sup, axioms)?];
            if !extras.is_empty() && first.len() < axioms.len() {
                let premises = first.iter().map(|number| self.asserted(*number)).collect();
                let step =
                    Step { text: self.wording.inclusion(sub, richer), axiom: None, premises };
                return Ok(Some(
                    [vec![step], deeper(|| self.premises(richer, sup, &second))?].concat(),
                ));
            }
        }
        Ok(None)
    }

    /// The fillers among the conjuncts, the ranges, and the conjuncts that the axioms ask for.
    fn possible_fillers(&self, parts: &[Term], axioms: &[u32]) -> Vec<Term> {
        let terms = &*self.bench.terms;
        let filler =
            |part: &Term| match (Construct::of(terms, *part), Meaning::of(terms, *part).shape) {
                (Some(Construct::All { filler, .. }), _) | (_, Shape::Some { filler, .. }) => {
                    Some(filler)
                }
                _ => None,
            };
        let mut fillers: Vec<Term> = parts.iter().filter_map(filler).collect();
        for statement in axioms.iter().map(|number| &self.bench.axioms[*number as usize].1) {
            fillers.extend(
                statement.args.get(1).filter(|_| statement.kind == AxiomKind::ObjectPropertyRange),
            );
            fillers.extend(
                self.inclusions(statement).into_iter().flat_map(|(left, _)| self.conjuncts(left)),
            );
        }
        fillers.sort_by_cached_key(|filler| terms.functional(*filler));
        fillers.dedup();
        fillers
    }
}
