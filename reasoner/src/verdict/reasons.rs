//! The verdict as callers see it: gaps merged, put in order, and with their axioms as text.

use std::collections::BTreeMap;

use eland_owl::error::Location;
use eland_owl::model::{Axiom, AxiomId, Ontology, ReasonKind, Term};
use eland_owl::syntax::manchester::Manchester;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::wording::message;
use crate::gap::{Cause, Gap};

/// Whether a result is known to be complete. Every result is sound either way.
#[derive(Clone, Debug, Default)]
pub struct Verdict {
    reasons: Vec<Reason>,
}

/// One reason why a result may lack consequences.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// What sort of reason it is.
    pub kind: ReasonKind,
    /// The reason in the modeller's terms.
    pub message: String,
    /// The axioms that bring it about, sorted by their text.
    pub axioms: Vec<SourcedAxiom>,
    /// Each of these axioms in Manchester syntax with labels, as explanations have them.
    pub readable: Vec<String>,
}

/// An axiom of the input, and where it stands.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct SourcedAxiom {
    /// The axiom in functional syntax with full IRIs, or the input that became no axiom.
    pub text: String,
    /// Where it was read.
    pub location: Location,
}

impl SourcedAxiom {
    pub(crate) fn new(ontology: &Ontology, id: AxiomId) -> SourcedAxiom {
        SourcedAxiom {
            text: ontology.terms.functional_axiom(Axiom { annotations: &[], ..ontology.axiom(id) }),
            location: ontology.location(id),
        }
    }
}

impl Verdict {
    pub(crate) const COMPLETE: Verdict = Verdict { reasons: Vec::new() };

    /// Whether a full OWL 2 DL reasoner would give the same answer.
    pub fn is_complete(&self) -> bool {
        self.reasons.is_empty()
    }

    /// Why the result may be incomplete, sorted by kind and message.
    pub fn reasons(&self) -> &[Reason] {
        &self.reasons
    }

    /// Makes this the verdict of both results together.
    pub fn merge(&mut self, other: &Verdict) {
        self.reasons.extend_from_slice(&other.reasons);
        self.reasons.sort_by(|a, b| {
            (a.kind, &a.message, b.axioms.len()).cmp(&(b.kind, &b.message, a.axioms.len()))
        });
        self.reasons.dedup_by(|a, b| (a.kind, &a.message) == (b.kind, &b.message));
    }

    pub(crate) fn of(ontology: &Ontology, show: &Manchester<'_>, gaps: &[Gap]) -> Verdict {
        let mut merged: BTreeMap<(ReasonKind, String), Vec<&Cause>> = BTreeMap::new();
        for alike in gaps.chunk_by(|one, other| one.obstacle == other.obstacle) {
            let key = (alike[0].kind(), message(&ontology.terms, &alike[0].obstacle));
            merged.entry(key).or_default().extend(alike.iter().flat_map(|gap| &gap.causes));
        }
        let mentions = mentions(ontology, merged.values().flatten().copied());
        let reasons = merged.into_par_iter().map(|((kind, message), causes)| {
            let (mut ids, mut axioms): (Vec<AxiomId>, Vec<(SourcedAxiom, String)>) =
                (Vec::new(), Vec::new());
            for cause in causes {
                match cause {
                    Cause::Axiom(id) => ids.push(*id),
                    Cause::Mentions(term) if kind == ReasonKind::HiddenDisjunction => {
                        ids.extend(examples(ontology, &mentions[term]))
                    }
                    Cause::Mentions(term) => ids.extend(&mentions[term]),
                    Cause::Text(text, location) => {
                        let axiom = SourcedAxiom { text: text.clone(), location: location.clone() };
                        axioms.push((axiom, text.clone()))
                    }
                }
            }
            ids.sort_unstable();
            ids.dedup();
            let described = |id: AxiomId| {
                let axiom = Axiom { annotations: &[], ..ontology.axiom(id) };
                (SourcedAxiom::new(ontology, id), show.axiom(axiom))
            };
            axioms.par_extend(ids.into_par_iter().map(described));
            axioms.sort_unstable();
            let (axioms, readable) = axioms.into_iter().unzip();
            Reason { kind, message, axioms, readable }
        });
        Verdict { reasons: reasons.collect() }
    }
}

/// A few of the axioms, the same for any order. One band may stand in thousands of definitions.
fn examples(ontology: &Ontology, axioms: &[AxiomId]) -> Vec<AxiomId> {
    let mut axioms = axioms.to_vec();
    axioms.sort_by_cached_key(|id| ontology.terms.axiom_fingerprint(ontology.axiom(*id)));
    axioms.truncate(4);
    axioms
}

/// The logical axioms in which each of the mentioned terms occurs.
fn mentions<'c>(
    ontology: &Ontology,
    causes: impl Iterator<Item = &'c Cause>,
) -> FxHashMap<Term, Vec<AxiomId>> {
    let mentioned = causes.filter_map(|cause| {
        if let Cause::Mentions(term) = cause { Some((*term, Vec::new())) } else { None }
    });
    let mut axioms: FxHashMap<Term, Vec<AxiomId>> = mentioned.collect();
    if !axioms.is_empty() {
        for (id, axiom) in ontology.axioms().filter(|(_, axiom)| axiom.kind.is_logical()) {
            for arg in axiom.args {
                ontology.terms.walk(*arg, &mut |term, _| {
                    axioms.get_mut(&term).into_iter().for_each(|ids| ids.push(id))
                });
            }
        }
    }
    axioms
}
