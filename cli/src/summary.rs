//! What a run says on standard error when it ends.

use std::time::{Duration, Instant};

use eland::{Ontology, Reasoner, Verdict};

use crate::arguments::Common;
use crate::outcome::Outcome;
use crate::text::{counted, extent, plain, reasons};

const MAY_LACK: &str = "the result may lack consequences";

pub fn times(laps: &[(&str, Duration)]) -> String {
    let lap =
        |(name, time): &(&str, Duration)| format!("{name} {:.1} ms", time.as_secs_f64() * 1000.0);
    laps.iter().map(lap).collect::<Vec<String>>().join(", ") + "\n"
}

fn warnings(all: &[String]) -> String {
    all.iter().map(|warning| format!("warning: {}\n", plain(warning))).collect()
}

fn doubts(common: &Common, heading: &str, verdict: &Verdict) -> String {
    match verdict.reasons() {
        [] => String::new(),
        all => format!("warning: {heading}\n{}", reasons(all, common.verbose > 0)),
    }
}

/// For a run that has classified.
pub fn of_classification(
    common: &Common,
    reasoner: &Reasoner,
    outcome: &Outcome<'_>,
    timings: &[(&str, Duration)],
    start: Instant,
) -> String {
    let mut text = warnings(&outcome.warnings);
    if !outcome.lists_reasons {
        text += &doubts(common, MAY_LACK, &outcome.verdict);
    }
    if common.verbose > 0 {
        let rules: Vec<String> =
            reasoner.inferences().map(|(rule, count)| format!("{rule} {count}")).collect();
        text += &format!("{}{}\n", times(timings), rules.join(", "));
    }
    let (counts, unsatisfiable) = (reasoner.counts(), reasoner.unsatisfiable_classes().count());
    let sizes =
        [(counts.axioms, "axiom"), (counts.classes, "class"), (counts.individuals, "individual")]
            .map(|(count, noun)| counted(count, noun));
    let state = match reasoner.is_consistent() {
        false => "inconsistent; `eland explain --inconsistent` shows why".to_owned(),
        true => extent(reasoner, outcome),
    };
    let empty = match unsatisfiable {
        0 => String::new(),
        count => format!("{}, ", counted(count, "unsatisfiable class")),
    };
    let seconds = start.elapsed().as_secs_f64();
    text + &format!("{} in {seconds:.2} s: {empty}{state}\n", sizes.join(", "))
}

/// For steps that have no hierarchy to report on.
pub fn of_steps(
    common: &Common,
    ontology: &Ontology,
    verdict: &Verdict,
    has_reduced: bool,
    start: Instant,
) -> String {
    let heading = match has_reduced {
        true => "some redundant axioms may remain",
        false => "not all of the input is there and is OWL 2 DL",
    };
    let (size, seconds) =
        (counted(ontology.logical_axioms(), "axiom"), start.elapsed().as_secs_f64());
    let state = match (has_reduced, verdict.is_complete()) {
        (false, _) => "",
        (true, true) => ": complete",
        (true, false) => ": incomplete",
    };
    let doubts = doubts(common, heading, verdict);
    format!("{}{doubts}{size} in {seconds:.2} s{state}\n", warnings(ontology.warnings()))
}
