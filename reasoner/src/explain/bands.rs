//! Proof by cases over a value that is not known: the ranges of the axioms cover it between them.

use eland_owl::error::Result;
use eland_owl::model::{ClassOp, Term, deeper};

use super::proof::{Prover, Step};
use crate::program::{Meaning, Shape, data_existential};

impl Prover<'_> {
    /// One line that names the bands, and one for each of them.
    pub(super) fn by_bands(
        &mut self,
        sub: Term,
        sup: Term,
        axioms: &[u32],
    ) -> Result<Option<Vec<Step>>> {
        for bands in self.scales(sub, sup, axioms) {
            for path in self.paths(sub) {
                let any = |prover: &Self, bands: &[Term]| {
                    prover.along(
                        &path,
                        prover.bench.terms.interner().apply(ClassOp::ObjectUnionOf, bands),
                    )
                };
                if !self.follows(sub, any(self, &bands), axioms)? {
                    continue;
                }
                let mut cover = bands.clone();
                for band in &bands {
                    let rest: Vec<Term> =
                        cover.iter().copied().filter(|other| other != band).collect();
                    if !rest.is_empty() && self.follows(sub, any(self, &rest), axioms)? {
                        cover = rest;
                    }
                }
                if cover.len() < 2 {
                    continue;
                }
                let union = any(self, &cover);
                let premises = self
                    .needed(sub, union, axioms)?
                    .into_iter()
                    .map(|number| self.asserted(number));
                let text = self.wording.inclusion(sub, union);
                let mut steps = vec![Step { text, axiom: None, premises: premises.collect() }];
                for band in cover {
                    let mut others = self.conjuncts(sub);
                    others.retain(|part| Some(part) != path.first());
                    steps.push(self.case(band, (others, self.along(&path, band)), sup, axioms)?);
                }
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    /// The ranges that the goal and the axioms ask for, by property.
    fn scales(&self, sub: Term, sup: Term, axioms: &[u32]) -> Vec<Vec<Term>> {
        let (terms, mut bands) = (&*self.bench.terms, Vec::new());
        for class in self.ways(sub, sup, axioms).into_iter().map(|(_, left, _)| left).chain([sup]) {
            terms.walk(class, &mut |part, _| {
                bands.extend(data_existential(terms, part).map(|band| (band.property, part)));
            });
        }
        bands.sort_by_cached_key(|(property, band)| {
            (terms.functional(*property), self.wording.show.term(*band))
        });
        bands.dedup();
        let scales = bands.chunk_by(|one, other| one.0 == other.0).filter(|scale| scale.len() > 1);
        scales.map(|scale| scale.iter().map(|(_, band)| *band).collect()).collect()
    }

    /// The existentials that lead from a class to each element that it names. The first is empty.
    fn paths(&self, class: Term) -> Vec<Vec<Term>> {
        let mut paths = vec![Vec::new()];
        for part in self.conjuncts(class) {
            if let Shape::Some { filler, count: 1, .. } = Meaning::of(&self.bench.terms, part).shape
            {
                let below = deeper(|| self.paths(filler));
                paths.extend(below.into_iter().map(|path| [vec![part], path].concat()));
            }
        }
        paths
    }

    /// The first existential of a path, with `extra` said of the element at its end.
    fn along(&self, path: &[Term], extra: Term) -> Term {
        let terms = &*self.bench.terms;
        let Some((first, rest)) = path.split_first() else { return extra };
        let Shape::Some { role, filler, .. } = Meaning::of(terms, *first).shape else {
            return extra;
        };
        let mut parts = self.conjuncts(filler);
        parts.retain(|part| Some(part) != rest.first());
        parts.push(deeper(|| self.along(rest, extra)));
        terms.interner().apply(ClassOp::ObjectSomeValuesFrom, &[role, self.conjunction(&parts)])
    }
}
