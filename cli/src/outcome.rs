//! What a command found, and the exit code that says so.

use std::borrow::Cow;

use eland::{Entity, Reasoner, Stage, Verdict};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    Finding = 1,
    Failed = 2,
    Uncertain = 3,
}

/// What a command found.
pub struct Outcome<'r> {
    pub exit: Exit,
    pub verdict: Cow<'r, Verdict>,
    /// The classes and individuals that the verdict's reasons concern, if not all.
    pub uncertain: Option<Vec<Entity<'r>>>,
    pub warnings: Vec<String>,
    pub unsatisfiable_properties: Option<Vec<Entity<'r>>>,
    /// Whether the output has the reasons for incompleteness already.
    pub lists_reasons: bool,
}

impl<'r> Outcome<'r> {
    /// A finding if the ontology is inconsistent, and otherwise done.
    pub fn of(reasoner: &'r Reasoner) -> Self {
        let exit = if reasoner.is_consistent() { Exit::Done } else { Exit::Finding };
        Outcome {
            exit,
            verdict: Cow::Borrowed(reasoner.verdict()),
            uncertain: reasoner.uncertain(),
            warnings: reasoner.warnings().to_vec(),
            unsatisfiable_properties: None,
            lists_reasons: false,
        }
    }

    /// The same, for a command that says nothing of individuals.
    pub fn of_classes(reasoner: &'r Reasoner) -> Self {
        let (verdict, outcome) = (reasoner.class_verdict(), Outcome::of(reasoner));
        let uncertain = if verdict.is_complete() { Some(Vec::new()) } else { outcome.uncertain };
        Outcome { verdict: Cow::Borrowed(verdict), uncertain, ..outcome }
    }

    /// The same, for a command that looks at the properties too.
    pub fn with_properties(reasoner: &'r Reasoner) -> Self {
        match reasoner.unsatisfiable_properties() {
            Ok(answer) => Outcome {
                verdict: answer.verdict,
                unsatisfiable_properties: Some(answer.entities),
                ..Outcome::of(reasoner)
            },
            Err(_) => Outcome::of(reasoner),
        }
    }

    /// How many classes and properties are empty. An inconsistency counts as more than any number.
    pub fn faults(&self, reasoner: &Reasoner) -> usize {
        let properties = self.unsatisfiable_properties.as_ref().map_or(usize::MAX, Vec::len);
        properties.saturating_add(reasoner.unsatisfiable_classes().count())
    }
}

/// What to add to a finding that the EL rules alone would not have made.
pub const NEEDS_MORE_THAN_EL: &str =
    "note: this finding needs more than OWL 2 EL; --el-only applies the EL rules alone\n";

pub fn may_need_more_than_el(reasoner: &Reasoner) -> bool {
    !reasoner.is_consistent() || reasoner.timings().iter().any(|(stage, _)| *stage == Stage::Beyond)
}
