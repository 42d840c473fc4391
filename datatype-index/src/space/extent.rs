//! Which values each line has, by the value space that it belongs to.

use super::line::Line;
use super::{float, real};
use crate::intervals::{Cut, Intervals};
use crate::number::Number;

impl Line {
    pub fn whole(self) -> Option<Intervals> {
        let at = |position: i64| Cut::At(position.into(), 0);
        let without =
            |low: i64, high: i64| Intervals::of([(Cut::Least, at(low)), (at(high), Cut::Greatest)]);
        let ends = match self {
            Line::Boolean => Some([0, 2]),
            Line::Float | Line::Double => {
                Some([-float::infinity(self) - 1, float::infinity(self) + 2])
            }
            Line::Local(moment) => moment.ends(false),
            Line::Zoned(moment) => moment.ends(true),
            Line::Months => return without(0, 1),
            Line::Mixed => return without(-1, 1),
            _ => None,
        };
        let [low, high] = ends.map_or([Cut::Least, Cut::Greatest], |ends| ends.map(at));
        Intervals::new(low, high)
    }

    /// How many values a line that is not discrete has at one position.
    pub fn values_at(self, position: &Number) -> u16 {
        match self {
            Line::Local(_) | Line::Seconds => 1,
            Line::Zoned(moment) => moment.zones_at(position).count() as u16,
            Line::Mixed => (!position.is_integer()).into(),
            _ => (real::line_of(position) == self).into(),
        }
    }
}
