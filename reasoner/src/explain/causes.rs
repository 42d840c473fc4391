//! Which unsatisfiable classes are the cause of the others.

use std::collections::BTreeMap;

use eland_owl::error::Result;
use eland_owl::model::{AxiomId, AxiomKind, Term, Terms, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::relevance::leaves;
use super::workbench::Workbench;
use super::{Explainer, unsatisfiable};
use crate::program::{Meaning, Shape};

/// A class that is unsatisfiable by its own fault.
pub struct Root {
    pub class: Term,
    pub justification: Vec<AxiomId>,
    /// The other classes that it makes unsatisfiable.
    pub dependents: Vec<Term>,
}

/// Visits the named classes that must have a member if this one has.
fn required(terms: &Terms, class: Term, visit: &mut impl FnMut(Term)) {
    match Meaning::of(terms, class).shape {
        Shape::Class => visit(class),
        Shape::And(parts) => parts.iter().for_each(|part| deeper(|| required(terms, *part, visit))),
        Shape::Some { filler, .. } => deeper(|| required(terms, filler, visit)),
        _ => {}
    }
}

impl Explainer<'_> {
    /// `classes` are the unsatisfiable ones, sorted by IRI. Roots that take more down come first.
    pub fn roots(&self, classes: &[Term]) -> Result<Vec<Root>> {
        let terms = &*self.ontology.terms;
        let places: FxHashMap<Term, usize> = classes.iter().copied().zip(0..).collect();
        let (mut dependents, mut is_derived) =
            (vec![Vec::new(); classes.len()], vec![false; classes.len()]);
        for (_, axiom) in self.ontology.axioms() {
            let subs = match axiom.kind {
                AxiomKind::SubClassOf => &axiom.args[..1],
                AxiomKind::EquivalentClasses => axiom.args,
                _ => continue,
            };
            for (&sub, sup) in subs
                .iter()
                .filter_map(|sub| places.get(sub))
                .flat_map(|sub| axiom.args.iter().map(move |sup| (sub, sup)))
            {
                required(terms, *sup, &mut |cause| {
                    if let Some(&cause) = places.get(&cause).filter(|cause| **cause != sub) {
                        dependents[cause].push(sub);
                        is_derived[sub] = true;
                    }
                });
            }
        }
        // A class that is told to need another is looked at only if no root turns out to lead to it.
        let mut order: Vec<usize> = (0..classes.len()).collect();
        order.sort_by_key(|place| is_derived[*place]);
        let (mut roots, mut settled): (BTreeMap<usize, Vec<AxiomId>>, FxHashSet<usize>) =
            Default::default();
        for start in order {
            let (mut place, mut justification) = (start, Vec::new());
            while !settled.contains(&place) {
                if place == start {
                    justification =
                        self.justify(&unsatisfiable(classes[place]), &[])?.unwrap_or_default();
                }
                match self.deeper_cause(classes[place], &justification, &places)? {
                    Some((cause, smaller)) => {
                        dependents[cause].push(place);
                        (place, justification) = (cause, smaller);
                    }
                    None => {
                        roots.insert(place, std::mem::take(&mut justification));
                        break;
                    }
                }
            }
            settled.remove(&place);
            spread(place, &dependents, &mut settled);
        }
        let root = |(place, justification): (usize, Vec<AxiomId>)| {
            let mut reached = FxHashSet::default();
            spread(place, &dependents, &mut reached);
            let mut reached: Vec<usize> =
                reached.into_iter().filter(|number| *number != place).collect();
            reached.sort_unstable();
            Root {
                class: classes[place],
                justification,
                dependents: reached.into_iter().map(|number| classes[number]).collect(),
            }
        };
        let mut roots: Vec<Root> = roots.into_iter().map(root).collect();
        roots.sort_by_key(|root| std::cmp::Reverse(root.dependents.len()));
        Ok(roots)
    }

    /// Another class that a part of this one's justification already makes unsatisfiable.
    fn deeper_cause(
        &self,
        class: Term,
        justification: &[AxiomId],
        places: &FxHashMap<Term, usize>,
    ) -> Result<Option<(usize, Vec<AxiomId>)>> {
        let (ontology, mut others) = (self.ontology, BTreeMap::new());
        for id in justification {
            leaves(&ontology.terms, ontology.axiom(*id).args, |leaf| {
                others
                    .extend(places.get(&leaf).filter(|_| leaf != class).map(|place| (*place, leaf)))
            });
        }
        let mut bench = Workbench::new(self.monitor, self.scope);
        bench.add(ontology, justification.iter().copied());
        for (place, other) in others {
            let goal = bench.copy(&ontology.terms, unsatisfiable(other).axiom());
            let smaller = if bench.entails(&bench.all(), &goal)? {
                bench.minimal(&goal, None)?
            } else {
                continue;
            };
            if smaller.len() < justification.len() {
                return Ok(Some((
                    place,
                    smaller.into_iter().map(|number| justification[number as usize]).collect(),
                )));
            }
        }
        Ok(None)
    }
}

fn spread(start: usize, dependents: &[Vec<usize>], reached: &mut FxHashSet<usize>) {
    let mut todo = vec![start];
    while let Some(place) = todo.pop() {
        if reached.insert(place) {
            todo.extend(&dependents[place]);
        }
    }
}
