//! Every ordered value lies on exactly one line, and every datatype is a union of intervals on lines.

use super::{float, time};
use crate::intervals::{Cut, Intervals};
use crate::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Line {
    Integer,
    /// Decimals that are not integers.
    Decimal,
    /// Rationals that are not decimals.
    Fraction,
    Irrational,
    Float,
    Double,
    Boolean,
    LocalTime,
    ZonedTime,
    LocalDate,
    ZonedDate,
}

/// Which side of a position a bound cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Below,
    Above,
}

impl Line {
    pub const REAL: [Line; 4] = [Line::Integer, Line::Decimal, Line::Fraction, Line::Irrational];
    pub const TIME: [Line; 2] = [Line::LocalTime, Line::ZonedTime];
    pub const DATE: [Line; 2] = [Line::LocalDate, Line::ZonedDate];

    /// The lines whose values compare with this one's.
    pub fn family(self) -> &'static [Line] {
        match self {
            Line::Integer | Line::Decimal | Line::Fraction | Line::Irrational => &Line::REAL,
            Line::Float => &[Line::Float],
            Line::Double => &[Line::Double],
            Line::Boolean => &[Line::Boolean],
            Line::LocalTime | Line::ZonedTime => &Line::TIME,
            Line::LocalDate | Line::ZonedDate => &Line::DATE,
        }
    }

    /// A discrete line has one value at each integer position and no others.
    fn is_discrete(self) -> bool {
        !matches!(
            self,
            Line::Decimal | Line::Fraction | Line::Irrational | Line::LocalTime | Line::ZonedTime
        )
    }

    pub fn whole(self) -> Option<Intervals> {
        let at = |position: i64| Cut::At(position.into(), 0);
        match self {
            Line::Boolean => Intervals::new(at(0), at(2)),
            Line::Float | Line::Double => {
                let infinity = float::infinity(self);
                Intervals::new(at(-infinity - 1), at(infinity + 2))
            }
            _ => Intervals::new(Cut::Least, Cut::Greatest),
        }
    }

    /// The one cut that stands for this boundary, so that an interval is empty only if its cuts are equal.
    pub fn cut(self, position: &Number, side: Side) -> Cut {
        if self.is_discrete() {
            let on_a_value = side == Side::Below && position.is_integer();
            return Cut::At(position.floor().offset((!on_a_value).into()), 0);
        }
        let values_here = match self {
            Line::LocalTime => 1,
            Line::ZonedTime => time::ZONES,
            _ => (super::real::line_of(position) == self).into(),
        };
        Cut::At(position.clone(), if side == Side::Above { values_here } else { 0 })
    }

    /// The cut just above a value.
    pub fn after(self, value: &Cut) -> Cut {
        match value {
            Cut::At(position, _) if self.is_discrete() => Cut::At(position.offset(1), 0),
            Cut::At(position, rank) => Cut::At(position.clone(), rank + 1),
            end => end.clone(),
        }
    }

    /// The number of values between two cuts, saturating.
    pub fn count(self, low: &Cut, high: &Cut) -> u64 {
        match (low, high) {
            (Cut::At(low, _), Cut::At(high, _)) if self.is_discrete() => high.distance_from(low),
            (Cut::At(low, first), Cut::At(high, end)) if low == high => (end - first).into(),
            _ => u64::MAX,
        }
    }
}
