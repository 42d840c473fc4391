//! Every limit and budget of reasoning. All are counted, and none is timed, so a result does not
//! depend on the machine. Sizes that only tune speed stand beside their code.

use eland_owl::error::Error;

/// A factor on the budgets that say so.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effort(pub f64);

impl Default for Effort {
    fn default() -> Effort {
        Effort(1.0)
    }
}

// Past these a run fails, rather than runs out of memory. Each class holds all that it is under, so
// a very deep hierarchy takes memory in the square of its size.

/// The longest chain of told subclass links.
pub const MAX_DEPTH: u32 = 12_000;
/// The inferred axioms of one kind.
pub const MAX_INFERRED_AXIOMS: usize = 50_000_000;

/// For so many classes, individuals and fillers. Real ontologies have under 100 for each.
pub fn max_conclusions(subjects: usize) -> usize {
    300_000_000 + 1_000 * subjects
}

pub fn too_deep() -> Error {
    Error::Limit("the class hierarchy is deeper than the limit of 12,000 levels".into())
}

pub fn too_many_conclusions() -> Error {
    Error::Limit(
        "the conclusions pass the limit of 300 million and 1,000 for each class; \
         the hierarchy is too deep, or too many classes are equivalent"
            .into(),
    )
}

// Past these the EL rules take a slower way to the same result.

/// So many equal names share a concept. A smaller set costs less than compiling again would.
pub const MANY_EQUAL: usize = 8;
/// Nor do a few sets below this size pay in a large ontology, such as GALEN's.
pub const VERY_MANY_EQUAL: usize = 64;
/// Making names equal can make others so. After this many rounds, the rest keep their own concepts.
pub const MAX_RESTARTS: usize = 6;
/// Each state of an automaton costs a concept for each filler. Past this many, chains are composed.
pub const MAX_STATES: usize = 256;
/// An individual with more combinations of key values is compared with each of the others.
pub const MAX_KEY_TUPLES: usize = 256;

/// An edit classifies again once so many contexts lie over the original ones.
pub fn max_changed_contexts(roots: usize) -> usize {
    10_000 + roots / 2
}

// Values that are not known. Effort scales the first three.

/// The steps that each root's probes are first given.
pub const FIRST_PROBE_STEPS: u64 = 100_000;
/// The least that those which need more share, and what each root adds to it.
pub const PROBE_POOL: u64 = 200_000_000;
pub const PROBE_STEPS_PER_ROOT: u64 = 2000;
/// The copies of one root on a path. Longer ones are for the tableau, which can block.
pub const MAX_LAPS: usize = 2;
/// The values that are handed to the checker of distinct values together.
pub const MAX_DISTINCT_VALUES: u64 = 1024;
/// The values that are fitted under maximum cardinalities, and the ways that are tried.
pub const MAX_COUNTED_VALUES: u64 = 64;
pub const MAX_FITTINGS: u64 = 10_000;
/// The steps for finding the ranges that cover one slot, and all slots, when a reason is shown.
pub const COVER_STEPS_PER_SLOT: u64 = 2_000_000;
pub const COVER_STEPS: u64 = 5_000_000;

// Beyond EL. Effort scales the pairs: the least number of steps, and the number for each root.

pub const HORN_STEPS: (u64, u64) = (5_500_000, 700);
/// If those end, summaries get so many times as many.
pub const SUMMARY_SHARE: u64 = 4;
pub const SEARCH_STEPS: (u64, u64) = (20_000_000, 1000);
/// Those of them that may go to searches that do not finish.
pub const WASTED_STEPS: (u64, u64) = (3_000_000, 20);
/// What a search is given at its first attempt.
pub const FIRST_SEARCH_STEPS: f64 = 10_000.0;
/// A search for a model of individuals has at least so many for each.
pub const STEPS_PER_INDIVIDUAL: f64 = 5000.0;
/// The groups of so many individuals have one model that other searches extend.
pub const LARGE_GROUP: usize = 4;
/// Such a model of up to so many elements is checked whole with each search that extends it.
pub const MAX_RECHECKED: usize = 32;
/// The cases of one disjunction. More are nested, so that an element does not look at each.
pub const MAX_CASES: usize = 16;
/// The least that is worth a search.
pub const MIN_SEARCH_STEPS: u64 = 1000;
/// The searches that run between two updates of the cache.
pub const MAX_SEARCH_BATCH: usize = 256;
/// The trees that are kept for one property and core. Different cases send different concepts.
pub const MAX_CACHED_TREES: usize = 4;
/// The elements that are tried as a successor before a new one is made.
pub const MAX_REUSED: usize = 4;
/// An element is kept out of so many ranges in search of a witness. Then it gets a value in one.
pub const MAX_REFUSALS: usize = 8;
/// The values of one range that are tried for a key.
pub const MAX_KEY_CHOICES: usize = 1000;

// Questions. Effort scales the three on edges that are fractions.

/// The cases that the unions at the top of an assumption are split into.
pub const MAX_ASSUMED_CASES: usize = 64;
/// The ways to match anonymous individuals that are tried.
pub const MAX_MATCHINGS: usize = 100_000;
/// No question on edges is put if there are more pairs of an open subject and a property.
pub const EDGE_PAIRS: f64 = 20_000.0;
/// Each such question looks at all vertices, and all together at no more than this many.
pub const EDGE_LOOKS: f64 = 20_000_000.0;
/// A search has a fixed cost, however few steps it takes.
pub const EDGE_SEARCHES: f64 = 200_000.0;
/// How many disjunctions deep a walk looks for what all cases share.
pub const EDGE_NESTING: u8 = 3;
/// The states of automata that a worker keeps from one walk to the next.
pub const MAX_KEPT_STATES: usize = 1 << 22;

// Explanations and the steps of a release.

/// The entailment tests of one proof. Past them, goals are no longer split.
pub const PROOF_TESTS: usize = 6000;
/// The searches, and the nodes of their tree, for each justification that is found.
pub const JUSTIFICATION_SEARCHES: usize = 500;
pub const JUSTIFICATION_NODES: usize = 20_000;
/// A larger ontology is not searched whole for a further justification.
pub const MAX_AXIOMS_SEARCHED_WHOLE: usize = 5000;
/// How often `reduce` puts lost links back a few at a time, before it puts back all.
pub const REDUCE_ROUNDS: usize = 4;
/// The classes whose pairs are tried for disjointness.
pub const MAX_DISJOINTNESS_CLASSES: usize = 2000;

// What is shown.

/// The ranges that a message names, and the characters of each term in it.
pub const NAMED_RANGES: usize = 8;
pub const SHOWN_CHARACTERS: usize = 120;
/// The slots whose axioms one reason lists.
pub const SLOTS_PER_REASON: usize = 8;
/// The axioms of each reason on the HTML page.
pub const AXIOMS_PER_REASON: usize = 3;
/// The unsatisfiable or equivalent classes that an error names.
pub const FAULTS_PER_ERROR: usize = 10;
/// The names that are offered for an unknown one.
pub const SUGGESTIONS: usize = 5;
/// Deeper lines of the tree give their level as a number, so that the text stays linear in size.
pub const MAX_INDENT: usize = 40;
