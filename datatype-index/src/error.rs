/// Why a literal or a facet has no known meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is outside the lexical space of the named datatype.
    #[error("not a valid {0}")]
    Lexical(&'static str),
    /// The facet does not apply to the datatype, or not with this value.
    #[error("{0}")]
    Facet(&'static str),
    /// The pattern is not an XML Schema regular expression.
    #[error("not a valid pattern: {0}")]
    Pattern(&'static str),
    /// The input is well formed, but passes a limit.
    #[error("{0}")]
    Limit(&'static str),
}

/// An automaton, or a walk over one, outgrew its budget.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OverBudget;

pub(crate) type Budgeted<T> = Result<T, OverBudget>;

impl From<OverBudget> for Error {
    fn from(_: OverBudget) -> Self {
        Error::Limit("the pattern needs an automaton beyond the state budget")
    }
}
