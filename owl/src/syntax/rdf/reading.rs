//! What a triple can turn out to be.

use crate::model::Statement;

pub enum Reading {
    Axiom(Statement),
    /// It only has a meaning as a part of something else.
    Part,
    /// It is understood, but is not kept, or is kept elsewhere.
    Skipped,
    /// It has no logic, but OWL 2 has no way to say it.
    Foreign,
    /// Its value does not fit its property. Like the OWL API, this takes it for an annotation, if
    /// those are kept.
    Misfit(Option<Statement>),
}

/// Why a triple has to be kept as it is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loose {
    /// It could carry logic, and was not understood.
    Unread,
    /// It has no logic, and OWL 2 has no way to say it.
    Foreign,
    /// An axiom says it, but in other words.
    Reworded,
}
