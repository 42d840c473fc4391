//! A term, and what it is.

use super::grammar::{ClassOp, Name, Op};

/// Equal terms have equal ids. Which id a term gets depends on timing, so no output may follow
/// their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub u32);

impl Term {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View<'a> {
    Name(Name, &'a str),
    /// The lexical form, and the datatype or language.
    Literal(&'a str, Term),
    Apply(Op, &'a [Term]),
}

impl View<'_> {
    /// Whether it is a class expression, but no conjunction and no existential.
    pub fn is_uncommon(self) -> bool {
        use ClassOp::*;
        matches!(self, View::Apply(Op::Class(op), _) if !matches!(
            op,
            ObjectIntersectionOf | ObjectSomeValuesFrom | ObjectHasValue | DataSomeValuesFrom | DataHasValue
        ))
    }
}
