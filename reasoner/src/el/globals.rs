//! What the rules that look at several contexts have established.

use eland_datatype_index::DataRange;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Concept, Property};

/// A scenario's entries come before those of its base.
#[derive(Clone, Debug, Default)]
pub struct Globals {
    /// Individuals and owl:Thing are inhabited without being listed.
    pub inhabited: FxHashSet<Concept>,
    /// A union-find forest over the contexts that stand for one individual.
    pub merged: FxHashMap<Concept, Concept>,
    /// How many individuals are in the tree of a representative that others were merged into.
    pub sizes: FxHashMap<Concept, usize>,
    /// Whether so many are one that they had better share a concept.
    pub has_large_equivalence: bool,
    /// The first individual seen with each combination of values, for each key by number.
    pub key_owners: FxHashMap<(usize, Vec<KeyValue>), Concept>,
    /// The individuals that have too many combinations for a key.
    pub unhashed: FxHashSet<(usize, Concept)>,
    /// The links that composed chains give.
    pub composed: FxHashMap<Concept, Vec<(Property, Concept)>>,
    /// Whether these are the base's, which must serve uninhabited contexts too.
    pub is_base: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum KeyValue {
    Element(Concept),
    /// One value.
    Data(DataRange),
}
