//! What a subsumer still has to do, by the way in which it came.

use crate::program::Flags;

/// How a subsumer came about, which decides the rules that it still has to fire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Told,
    /// Put together from what is already there, so there is no need to take it apart.
    Composed,
    /// Copied from a context that fires its rules and passes on what they give.
    Inherited,
    /// It was there before an edit, which has given it new rules, or new ranges to meet.
    Reopened,
}

impl Origin {
    /// A subsumer of this origin has rules to fire only if it has one of these flags.
    #[inline]
    pub fn fires(self) -> Flags {
        match self {
            Origin::Told | Origin::Reopened => Flags::RULES | Flags::NOMINAL,
            Origin::Composed => Flags::CONSEQUENCES,
            Origin::Inherited => Flags::LOOPS,
        }
    }

    /// The flags by which it has rules tried again. A composed range says nothing new of the values.
    #[inline]
    pub fn stirs(self) -> Flags {
        if self == Origin::Composed { !Flags::DATA } else { Flags::all() }
    }
}
