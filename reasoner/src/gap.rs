//! What keeps a result from being known complete. Any stage may find some, and `verdict` words them.

use eland_datatype_index::Error as ValueError;
pub use eland_owl::model::Cause;
use eland_owl::model::{AxiomKind, ClassOp, Defect, ReasonKind, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    pub obstacle: Obstacle,
    pub causes: Vec<Cause>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Obstacle {
    /// Something that a reader has found, and has worded.
    Input(ReasonKind, String),

    /// An axiom beyond EL, where only the EL rules apply.
    IgnoredAxiom(AxiomKind),
    /// The union of a `DisjointUnion`, likewise.
    IgnoredUnion,
    IgnoredSwrl,
    IgnoredInverse,
    PartialSubclass(ClassOp),
    PartialSuperclass(ClassOp),
    /// An expression whose complement a question needs.
    NoRuleDenies(Term),
    /// SWRL rules that fail in the model that was found.
    ViolatedSwrl,
    TopDataProperty(AxiomKind),

    RedefinedDatatype,
    UnknownDatatype(Term),
    BadLiteral(Term, ValueError),
    BadFacet {
        datatype: Term,
        facet: Term,
        error: ValueError,
    },
    /// A data range whose automaton has too many states.
    LargeRange(Term),

    NonSimple(Term, SimpleUse),
    RangeOverChain {
        head: Term,
        last: Term,
    },
    IrregularChain {
        head: Term,
        link: Term,
    },
    /// Regular chains that have no automaton all the same.
    ComposedChains,
    ComposedChainInQuestion,

    /// A slot without a witness.
    OpenSlot(Box<OpenSlot>),
    /// Open values matter, though no single slot shows it.
    OpenValues,
    /// Each value of one data property may have to be a value of another.
    ForcedSubproperty {
        sub: Term,
        sup: Term,
    },
    /// Values that no search can choose, whatever its budget.
    UnchosenValues,
    UnchosenKeyValues,
    KeyOverChain,
    /// Nothing shows whether such axioms hold.
    UnprovedCharacteristic(AxiomKind),
    Unfinished(Work),
    /// The checker has found axioms that fail in what was taken for a model.
    FailedModel,
}

/// What OWL 2 allows only on simple properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SimpleUse {
    Loop,
    Counting,
    Disjointness,
}

/// The work that a budget or a limit has cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Work {
    Values,
    /// The Horn rules, even for each message alone.
    Horn,
    /// The Horn rules, for messages that come together.
    Cores,
    Classes,
    Individuals,
    Question,
    Edges,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OpenSlot {
    /// The class expressions and the denied literals that demand and narrow it, sorted.
    pub sources: Vec<Term>,
    /// The ranges of its properties, sorted.
    pub ranges: Vec<Term>,
    pub need: Need,
    /// Its property, if that has more slots like it.
    pub more_of: Option<Term>,
}

/// Why no value of a slot is free of consequences.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    /// These negative restrictions, sorted, cover it together.
    Cases(Vec<Term>),
    DistinctValues(u64),
    /// A value that no disjoint property has.
    UnsharedValue,
    /// A value that no other individual has for its key.
    UniqueValue,
}

impl Obstacle {
    pub fn kind(&self) -> ReasonKind {
        use Obstacle::*;
        match self {
            Input(kind, _) => *kind,
            IgnoredAxiom(_)
            | IgnoredUnion
            | TopDataProperty(_)
            | RedefinedDatatype
            | KeyOverChain
            | UnprovedCharacteristic(_) => ReasonKind::UnsupportedAxiom,
            IgnoredSwrl | ViolatedSwrl => ReasonKind::SwrlRule,
            IgnoredInverse | PartialSubclass(_) | PartialSuperclass(_) | NoRuleDenies(_) => {
                ReasonKind::UnsupportedExpression
            }
            UnknownDatatype(_) => ReasonKind::UnknownDatatype,
            BadLiteral(_, ValueError::Limit(_))
            | BadFacet { error: ValueError::Limit(_), .. }
            | LargeRange(_)
            | Unfinished(_) => ReasonKind::WorkLimit,
            BadLiteral(..) | BadFacet { .. } => ReasonKind::IllFormedLiteral,
            NonSimple(..) => ReasonKind::NonSimpleProperty,
            RangeOverChain { .. } => ReasonKind::RangeOverChain,
            IrregularChain { .. } | ComposedChains | ComposedChainInQuestion => {
                ReasonKind::IrregularChain
            }
            OpenSlot(slot) if matches!(slot.need, Need::Cases(_)) => ReasonKind::HiddenDisjunction,
            FailedModel => ReasonKind::FailedModel,
            OpenValues => ReasonKind::HiddenDisjunction,
            OpenSlot(_) | ForcedSubproperty { .. } | UnchosenValues | UnchosenKeyValues => {
                ReasonKind::TooFewValues
            }
        }
    }

    pub fn caused_by(self, causes: impl IntoIterator<Item = Cause>) -> Gap {
        Gap { obstacle: self, causes: causes.into_iter().collect() }
    }
}

impl Gap {
    pub fn kind(&self) -> ReasonKind {
        self.obstacle.kind()
    }

    /// Whether it leaves some data range inexact.
    pub fn is_of_values(&self) -> bool {
        use Obstacle::*;
        matches!(
            self.obstacle,
            UnknownDatatype(_) | BadLiteral(..) | BadFacet { .. } | LargeRange(_)
        )
    }
}

impl From<Obstacle> for Gap {
    fn from(obstacle: Obstacle) -> Gap {
        obstacle.caused_by([])
    }
}

impl From<Work> for Gap {
    fn from(work: Work) -> Gap {
        Obstacle::Unfinished(work).into()
    }
}

impl From<&Defect> for Gap {
    fn from(Defect { kind, message, causes }: &Defect) -> Gap {
        Obstacle::Input(*kind, message.clone()).caused_by(causes.clone())
    }
}
