//! The findings that stop a release.

use eland_owl::error::{Error, Result};
use eland_owl::model::{AxiomKind, Ontology, Statement, Term};
use rayon::prelude::*;

use super::inferences::{Inferences, equivalences};
use super::stated::{Links, Signature};
use crate::limits::FAULTS_PER_ERROR;

/// Which equivalences between named classes are allowed. One that lies wholly in imports always is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equivalences {
    /// Any.
    #[default]
    All,
    /// None.
    None,
    /// Those that `EquivalentClasses` axioms state.
    AssertedOnly,
}

pub fn check_coherence(
    ontology: &Ontology,
    inferences: &Inferences<'_>,
    allowed: Equivalences,
    show: impl Fn(Term) -> String,
) -> Result<()> {
    let classes = &inferences.taxonomy.classes;
    for (what, hierarchy) in [
        ("unsatisfiable classes", classes),
        ("unsatisfiable object properties", &inferences.properties.objects),
        ("unsatisfiable data properties", &inferences.properties.data),
    ] {
        fail_if_any(what, hierarchy.unsatisfiable().map(|node| show(hierarchy.term(node))))?;
    }
    if allowed == Equivalences::All {
        return Ok(());
    }
    let sets = equivalences(classes, AxiomKind::EquivalentClasses);
    if sets.is_empty() {
        return Ok(());
    }
    let mut stated = Links::default();
    if allowed == Equivalences::AssertedOnly {
        for (_, axiom) in ontology.select(|kind| kind == AxiomKind::EquivalentClasses) {
            stated.add(&ontology.terms, axiom);
        }
    }
    let signature = Signature::mentioned(&ontology.terms, ontology.own_axioms());
    let is_forbidden = |set: &Statement| {
        set.args.iter().any(|member| signature.has(*member))
            && !set.args[1..].iter().all(|member| stated.leads(*member, set.args[0]))
    };
    let forbidden: Vec<Statement> = sets.into_par_iter().filter(is_forbidden).collect();
    let described = |set: &Statement| {
        let mut members = set.args.to_vec();
        members.sort_by_key(|member| ontology.terms.text(*member));
        members.into_iter().map(&show).collect::<Vec<String>>().join(" EquivalentTo ")
    };
    fail_if_any("forbidden equivalences", forbidden.iter().map(described))
}

fn fail_if_any(what: &str, mut faults: impl Iterator<Item = String>) -> Result<()> {
    let mut shown: Vec<String> = faults.by_ref().take(FAULTS_PER_ERROR).collect();
    let count = shown.len() + faults.count();
    shown.extend((count > FAULTS_PER_ERROR).then(|| "…".to_owned()));
    match count {
        0 => Ok(()),
        _ => Err(Error::Incoherent(format!("{what} ({count}): {}", shown.join(", ")))),
    }
}
