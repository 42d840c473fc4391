//! Unions of intervals on a line.

use crate::number::Number;

/// A boundary between values. A value is named by the cut just below it, so intervals are half open.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cut {
    Least,
    /// A position, and how many of the values at that position lie below the cut.
    At(Number, u16),
    Greatest,
}

/// A Boolean operation on two sets. Complement is the difference from everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    And,
    Or,
    Minus,
}

impl Op {
    pub fn apply(self, left: bool, right: bool) -> bool {
        match self {
            Op::And => left && right,
            Op::Or => left || right,
            Op::Minus => left && !right,
        }
    }

    /// The result when an operand is empty, which `None` stands for.
    pub fn with_empty<T: Clone>(self, left: Option<&T>, right: Option<&T>) -> Option<T> {
        left.or(right).filter(|_| self.apply(left.is_some(), right.is_some())).cloned()
    }
}

/// Strictly increasing cuts at which membership flips. No interval is empty, and there is one at least.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Intervals(Vec<Cut>);

impl Intervals {
    pub fn new(low: Cut, high: Cut) -> Option<Intervals> {
        (low < high).then(|| Intervals(vec![low, high]))
    }

    /// The union of intervals that come in order. They may be empty, or touch.
    pub fn of(intervals: impl IntoIterator<Item = (Cut, Cut)>) -> Option<Intervals> {
        let mut cuts = Vec::new();
        for (low, high) in intervals.into_iter().filter(|(low, high)| low < high) {
            if cuts.pop_if(|last| *last == low).is_none() {
                cuts.push(low);
            }
            cuts.push(high);
        }
        (!cuts.is_empty()).then_some(Intervals(cuts))
    }

    pub fn len(&self) -> usize {
        self.0.len() / 2
    }

    pub fn first(&self) -> (&Cut, &Cut) {
        (&self.0[0], &self.0[1])
    }

    pub fn last(&self) -> (&Cut, &Cut) {
        (&self.0[self.0.len() - 2], &self.0[self.0.len() - 1])
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Cut, &Cut)> {
        self.0.chunks_exact(2).map(|pair| (&pair[0], &pair[1]))
    }

    /// Whether the set holds all that lies between the two cuts, or just above them if they are equal.
    pub fn spans(&self, low: &Cut, high: &Cut) -> bool {
        let passed = self.0.partition_point(|cut| cut <= low);
        passed % 2 == 1 && *high <= self.0[passed]
    }

    pub fn combine(&self, op: Op, other: &Intervals) -> Option<Intervals> {
        let (left, right) = (&self.0, &other.0);
        let (mut i, mut j, mut cuts) = (0, 0, Vec::with_capacity(2));
        while let Some(cut) = left.get(i).into_iter().chain(right.get(j)).min() {
            i += usize::from(left.get(i) == Some(cut));
            j += usize::from(right.get(j) == Some(cut));
            if op.apply(i % 2 == 1, j % 2 == 1) != (cuts.len() % 2 == 1) {
                cuts.push(cut.clone());
            }
        }
        (!cuts.is_empty()).then_some(Intervals(cuts))
    }
}
