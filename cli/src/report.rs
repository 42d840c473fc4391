//! The JSON report.

use std::time::Duration;

use eland::{Entity, Reason, Reasoner};
use serde_json::{Map, Value, json};

use crate::outcome::Outcome;

pub fn reasons<'a>(reasons: impl IntoIterator<Item = &'a Reason>) -> Value {
    let entry = |reason: &Reason| {
        let (axioms, positions): (Vec<&str>, Vec<String>) = reason
            .axioms
            .iter()
            .map(|axiom| (axiom.text.as_str(), axiom.location.to_string()))
            .unzip();
        json!({"kind": reason.kind.name(), "message": reason.message, "axioms": axioms, "readable": reason.readable, "positions": positions})
    };
    reasons.into_iter().map(entry).collect()
}

/// The findings, which are the same in every run.
pub fn findings(reasoner: &Reasoner, outcome: &Outcome<'_>) -> Value {
    let counts = reasoner.counts();
    let mut findings = json!({
        "consistent": reasoner.is_consistent(),
        "complete": outcome.verdict.is_complete(),
        "incomplete": reasons(outcome.verdict.reasons()),
        "uncertain": outcome.uncertain.as_ref().map(|all| all.iter().map(Entity::iri).collect::<Value>()),
        "unsatisfiable": reasoner.unsatisfiable_classes().map(|class| class.iri()).collect::<Value>(),
        "counts": {"axioms": counts.axioms, "classes": counts.classes, "individuals": counts.individuals},
    });
    let notes = reasoner.notes();
    if !notes.is_empty() {
        findings["notes"] = reasons(&notes);
    }
    if let Some(properties) = &outcome.unsatisfiable_properties {
        findings["unsatisfiable_properties"] = properties.iter().map(Entity::iri).collect();
    }
    findings
}

pub fn report(reasoner: &Reasoner, outcome: &Outcome<'_>, timings: &[(&str, Duration)]) -> String {
    let mut report = findings(reasoner, outcome);
    report["timings_ms"] = timings
        .iter()
        .map(|(stage, time)| (stage.to_string(), json!(time.as_millis() as u64)))
        .collect::<Map<_, _>>()
        .into();
    format!("{report:#}\n")
}
