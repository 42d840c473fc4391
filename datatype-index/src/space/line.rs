//! Every ordered value lies on exactly one line, and every datatype is a union of intervals on lines.

use crate::intervals::Cut;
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
    /// Dates or times without a zone, and with one.
    Local(Moment),
    Zoned(Moment),
    /// Durations without months, those without seconds, and those with both.
    Seconds,
    Months,
    Mixed,
}

/// A primitive type of dates or times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Moment {
    DateTime,
    Time,
    Date,
    Year,
    YearMonth,
    Month,
    MonthDay,
    Day,
}

/// Which side of a position a bound cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Below,
    Above,
}

impl Line {
    pub const REAL: [Line; 4] = [Line::Integer, Line::Decimal, Line::Fraction, Line::Irrational];
    pub const DURATION: [Line; 3] = [Line::Seconds, Line::Months, Line::Mixed];

    /// Whether bounds on one line apply to the other.
    pub fn compares_with(self, other: Line) -> bool {
        match (self, other) {
            (Line::Local(a) | Line::Zoned(a), Line::Local(b) | Line::Zoned(b)) => a == b,
            _ => {
                let families = [&Line::REAL[..], &Line::DURATION];
                self == other
                    || families.iter().any(|all| all.contains(&self) && all.contains(&other))
            }
        }
    }

    /// Whether the positions of two lines order their values together.
    pub fn shares_positions_with(self, other: Line) -> bool {
        let has_own_scale = Line::DURATION.contains(&self)
            || matches!(self, Line::Local(moment) | Line::Zoned(moment) if moment.is_period());
        self == other || !has_own_scale && self.compares_with(other)
    }

    /// A discrete line has one value at each integer position and no others.
    pub fn is_discrete(self) -> bool {
        match self {
            Line::Integer | Line::Float | Line::Double | Line::Boolean | Line::Months => true,
            Line::Decimal | Line::Fraction | Line::Irrational | Line::Seconds | Line::Mixed => {
                false
            }
            Line::Local(moment) | Line::Zoned(moment) => moment.is_period(),
        }
    }

    /// The one cut that stands for this boundary, so that an interval is empty only if its cuts are equal.
    pub fn cut(self, position: &Number, side: Side) -> Cut {
        if self.is_discrete() {
            let on_a_value = side == Side::Below && position.is_integer();
            return Cut::At(position.floor().offset((!on_a_value).into()), 0);
        }
        Cut::At(position.clone(), if side == Side::Above { self.values_at(position) } else { 0 })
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
