//! Every limit and budget. Sizes that only tune speed stand beside their code.

/// The longest numeral that is read. Reducing a fraction takes time quadratic in its length.
pub const MAX_DIGITS: usize = 100_000;
/// How deep the groups of a pattern may nest.
pub const MAX_PATTERN_NESTING: usize = 200;

/// The most states that one automaton may have. Past it, the question that needed it stays open.
pub const STATE_BUDGET: usize = 50_000;
/// The most values that one [`Conjunction::is_satisfiable`](crate::Conjunction::is_satisfiable)
/// lists and tries.
pub const SEARCH_BUDGET: usize = 1_000_000;
/// The steps that a proof of inclusion between inexact ranges may take, and how deep it may go.
pub const PROOF_STEPS: u32 = 100_000;
pub const PROOF_DEPTH: u32 = 32;

/// Longer words and larger automata are not searched for a keyword.
pub const MAX_KEYWORD_LENGTH: u64 = 64;
pub const MAX_KEYWORD_STATES: usize = 256;
/// The longest word that is written out only because it is the longest of its set.
pub const LONGEST_SAMPLE: u64 = 1000;
/// The memory that each thread spends on the cached states of patterns.
pub const MATCHER_CACHE_BYTES: usize = 64 << 20;
