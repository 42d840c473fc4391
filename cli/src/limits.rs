//! How much the command shows of a long list or text. `-v` lifts all but the last.

/// The reasons of a kind, and the axioms of a reason.
pub const SHOWN_REASONS: usize = 3;
/// The characters of an axiom.
pub const SHOWN_CHARACTERS: usize = 240;
/// The classes that an unsatisfiable root takes down.
pub const SHOWN_CLASSES: usize = 10;
/// The axioms that explanations share.
pub const SHOWN_SHARED_AXIOMS: usize = 5;
