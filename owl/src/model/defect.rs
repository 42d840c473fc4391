//! What is wrong with an input, or missing from it, so that no result can be known complete.

use super::axioms::AxiomId;
use crate::error::Location;

/// Why a result may lack consequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ReasonKind {
    /// An imported ontology was left out.
    MissingImport,
    /// An RDF triple, or an OBO clause, that could carry logic was not understood.
    UnreadTriple,
    /// A literal or a facet has no meaning.
    IllFormedLiteral,
    /// A datatype is neither in the OWL 2 map nor defined.
    UnknownDatatype,
    /// Some data ranges cover another together, and none does alone.
    HiddenDisjunction,
    /// A key, a cardinality or a disjointness needs more distinct values than are free to choose.
    TooFewValues,
    /// An expression outside the supported language counts only in part.
    UnsupportedExpression,
    /// An axiom outside the supported language counts in part or not at all.
    UnsupportedAxiom,
    /// A SWRL rule was skipped.
    SwrlRule,
    /// A chain implies a property with a range that the chain's last property lacks.
    RangeOverChain,
    /// The property chains are not regular.
    IrregularChain,
    /// `Self` is used on a property that a chain or transitivity implies.
    NonSimpleProperty,
    /// A budget ran out, so a question stayed open.
    WorkLimit,
    /// A name is used in a way that OWL 2 DL forbids, such as for two kinds of property.
    IllegalName,
    /// A model that a certificate rested on has failed its check, which is a bug.
    FailedModel,
}

impl ReasonKind {
    /// The kind's name in the report, such as `hidden-disjunction`.
    pub fn name(self) -> &'static str {
        match self {
            ReasonKind::MissingImport => "missing-import",
            ReasonKind::UnreadTriple => "unread-triple",
            ReasonKind::IllFormedLiteral => "ill-formed-literal",
            ReasonKind::UnknownDatatype => "unknown-datatype",
            ReasonKind::HiddenDisjunction => "hidden-disjunction",
            ReasonKind::TooFewValues => "too-few-values",
            ReasonKind::UnsupportedExpression => "unsupported-expression",
            ReasonKind::UnsupportedAxiom => "unsupported-axiom",
            ReasonKind::SwrlRule => "swrl-rule",
            ReasonKind::RangeOverChain => "range-over-chain",
            ReasonKind::IrregularChain => "irregular-chain",
            ReasonKind::NonSimpleProperty => "non-simple-property",
            ReasonKind::WorkLimit => "work-limit",
            ReasonKind::IllegalName => "illegal-name",
            ReasonKind::FailedModel => "failed-model",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Defect {
    pub kind: ReasonKind,
    pub message: String,
    pub causes: Vec<Cause>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Axiom(AxiomId),
    /// Input that became no axiom.
    Text(String, Location),
    /// Every axiom that has this term in it.
    Mentions(super::Term),
}

impl Defect {
    pub fn new(kind: ReasonKind, message: impl Into<String>) -> Defect {
        Defect { kind, message: message.into(), causes: Vec::new() }
    }

    pub fn caused_by(mut self, causes: impl IntoIterator<Item = Cause>) -> Defect {
        self.causes.extend(causes);
        self
    }
}
