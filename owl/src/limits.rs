//! Every limit on input and output. Sizes that only tune speed stand beside their code.

/// The largest document, after decompression.
pub const MAX_BYTES: u64 = 8 << 30;
/// Compressed input may grow to this much, plus so many times its size.
pub const FREE_PACKED_BYTES: u64 = 64 << 20;
pub const MAX_PACKING_RATIO: u64 = 200;

/// The longest literal, in bytes.
pub const MAX_LITERAL: usize = 16 << 20;
/// How deep expressions may nest.
pub const MAX_NESTING: usize = 4096;
/// The same for Turtle's brackets. A list that is spelled out nests as deeply as it is long.
pub const MAX_BRACKETS: usize = 1 << 20;
/// The constructors of one RDF expression, when its shared nodes are written out.
pub const MAX_EXPRESSION_SIZE: usize = 1 << 24;

/// The bytes that one XML entity expands to, and how deep entities may refer to each other.
pub const MAX_ENTITY_BYTES: usize = 1 << 20;
pub const MAX_ENTITY_DEPTH: usize = 32;
/// All entities together may add this much to a document, plus so many times its size.
pub const FREE_ENTITY_BYTES: usize = 16 << 20;
pub const MAX_ENTITY_RATIO: usize = 20;

/// How deep annotations nest in OBO Graphs.
pub const MAX_META_DEPTH: usize = 16;
/// The characters of an axiom that an error shows.
pub const SHOWN_CHARACTERS: usize = 240;
