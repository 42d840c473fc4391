//! xsd:duration and its two subtypes (XML Schema 1.1 Part 2, 3.3.6, 3.4.26 and 3.4.27).
//!
//! A duration is some months and some seconds, both of one sign. Those without months lie on one line,
//! and those without seconds on another. The rest lie on a third in the order of their months and
//! then their seconds, which is not the order of durations: a bound there cuts each month apart.

use super::calendar::{self, SECONDS_A_DAY};
use super::line::{Line, Side};
use super::real;
use crate::error::Error;
use crate::intervals::{Cut, Intervals};
use crate::number::Number;
use crate::value::Value;

/// One duration is less than another if it ends sooner from the start of each of these months.
const STARTS: [i64; 4] = [1696 * 12 + 8, 1697 * 12 + 1, 1903 * 12 + 2, 1903 * 12 + 6];
const SECONDS_IN_A_MEAN_MONTH: i64 = 2_629_746;
/// The most months that a bound on all of xsd:duration may cut.
const MAX_MONTHS: i64 = 120_000;

pub struct Duration {
    months: Number,
    seconds: Number,
}

impl Duration {
    pub fn parse(text: &str, has_months: bool, has_seconds: bool) -> Option<Value> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let text =
            text.strip_prefix('P').filter(|text| !text.is_empty() && !text.ends_with('T'))?;
        let (date, clock) = text.split_once('T').unwrap_or((text, ""));
        let (months, days) = sum(date, if has_months { &[('Y', 12), ('M', 1)] } else { &[] })?;
        let (day_seconds, "") = sum(days, &[('D', SECONDS_A_DAY)])? else { return None };
        let (seconds, "") = sum(clock, &[('H', 3600), ('M', 60), ('S', 1)])? else { return None };
        let (months, seconds) = (months.times(sign), day_seconds.plus(&seconds).times(sign));
        (has_seconds || days.is_empty() && clock.is_empty())
            .then(|| Duration { months, seconds }.value())
    }

    pub fn at(line: Line, position: &Number) -> Duration {
        let (position, none) = (position.clone(), Number::from(0));
        match line {
            Line::Seconds => Duration { months: none, seconds: position },
            Line::Months => Duration { months: position, seconds: none },
            _ => {
                let months = position.abs().floor().times(position.signum());
                Duration { seconds: seconds_at(&months, &position), months }
            }
        }
    }

    fn value(self) -> Value {
        match (self.months.signum(), self.seconds.signum()) {
            (0, _) => Value::ordered(Line::Seconds, self.seconds, 0),
            (_, 0) => Value::ordered(Line::Months, self.months, 0),
            _ => Value::ordered(Line::Mixed, mixed_position(&self.months, &self.seconds), 0),
        }
    }

    pub fn lexical(&self) -> String {
        let ((years, months), seconds) = (self.months.abs().div_rem(12), self.seconds.abs());
        let (days, clock) = seconds.div_rem(SECONDS_A_DAY);
        let seconds = seconds.minus(&seconds.floor()).offset(clock % 60);
        let write = |fields: [(Number, char); 3]| -> String {
            let fields = fields.into_iter().filter(|(count, _)| count.signum() != 0);
            fields.map(|(count, unit)| format!("{count}{unit}")).collect()
        };
        let date = write([(years, 'Y'), (months.into(), 'M'), (days, 'D')]);
        let clock =
            write([((clock / 3600).into(), 'H'), ((clock / 60 % 60).into(), 'M'), (seconds, 'S')]);
        let sign = if self.months.signum() + self.seconds.signum() < 0 { "-" } else { "" };
        match (date.is_empty(), clock.is_empty()) {
            (true, true) => "PT0S".into(),
            (false, true) => format!("{sign}P{date}"),
            _ => format!("{sign}P{date}T{clock}"),
        }
    }

    /// The values of a line on one side of this bound: above it if it is a `lower` bound.
    pub fn bounded(&self, line: Line, side: Side, lower: bool) -> Result<Option<Intervals>, Error> {
        let bound =
            Bound { ends: lengths(&self.months).map(|end| end.plus(&self.seconds)), side, lower };
        let cut = match line {
            Line::Seconds => {
                let (seconds, side) = bound.seconds_beside(&0.into());
                line.cut(&seconds, side)
            }
            Line::Months => Cut::At(bound.first_month_above(), 0),
            _ => return bound.mixed(),
        };
        Ok(if lower { Intervals::new(cut, Cut::Greatest) } else { Intervals::new(Cut::Least, cut) })
    }
}

/// Reads the fields that the text starts with, each a number and its unit, and returns what follows.
fn sum<'t>(mut text: &'t str, units: &[(char, i64)]) -> Option<(Number, &'t str)> {
    let mut total = Number::from(0);
    for &(unit, size) in units {
        let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
        if let Some(rest) = text[end..].strip_prefix(unit) {
            let parse = if unit == 'S' { Number::parse_decimal } else { real::parse_integer };
            (total, text) = (total.plus(&parse(&text[..end])?.times(size)), rest);
        }
    }
    Some((total, text))
}

/// The seconds that so many months last from each of the starts.
fn lengths(months: &Number) -> [Number; 4] {
    STARTS.map(|start| {
        let [first, last] = [start.into(), months.offset(start)].map(|at| calendar::first_day(&at));
        last.minus(&first).times(SECONDS_A_DAY)
    })
}

/// All seconds of one sign are squeezed into the gap between two whole months.
pub fn mixed_position(months: &Number, seconds: &Number) -> Number {
    months.plus(&seconds.divided_by(&seconds.abs().offset(1)).unwrap_or(0.into()))
}

/// The inverse of that.
pub fn seconds_at(months: &Number, position: &Number) -> Number {
    let part = position.minus(months);
    part.divided_by(&Number::from(1).minus(&part.abs())).unwrap_or(0.into())
}

struct Bound {
    /// The second at which it ends from each of the starts.
    ends: [Number; 4],
    side: Side,
    lower: bool,
}

impl Bound {
    /// Where it cuts the durations of so many months. It equals one only from all starts alike.
    fn seconds_beside(&self, months: &Number) -> (Number, Side) {
        let lengths = lengths(months);
        let mut rests = [0, 1, 2, 3].map(|start| self.ends[start].minus(&lengths[start]));
        rests.sort_unstable();
        match rests {
            [least, .., most] if least == most => (most, self.side),
            [.., most] if self.lower => (most, Side::Above),
            [least, ..] => (least, Side::Below),
        }
    }

    /// The fewest months that lie above its cut without any seconds.
    fn first_month_above(&self) -> Number {
        let mut months = self.ends[0].div_rem(SECONDS_IN_A_MEAN_MONTH).0.offset(-2);
        while match self.seconds_beside(&months) {
            (seconds, Side::Below) => seconds.signum() > 0,
            (seconds, Side::Above) => seconds.signum() >= 0,
        } {
            months = months.offset(1);
        }
        months
    }

    fn mixed(&self) -> Result<Option<Intervals>, Error> {
        let reach = self.first_month_above().to_i64().filter(|months| months.abs() <= MAX_MONTHS);
        let reach = reach.ok_or(Error::Limit("a bound on xsd:duration passes 10,000 years"))?;
        let at = |months: i64| Cut::At(months.into(), 0);
        let (first, last) = (reach.min(0) - 1, reach.max(0) + 1);
        let pieces = (first..=last).filter(|months| *months != 0).map(|months| {
            let [low, high] = if months > 0 { [months, months + 1] } else { [months - 1, months] };
            let (seconds, side) = self.seconds_beside(&months.into());
            let cut = match seconds.signum() == months.signum() {
                true => Line::Mixed.cut(&mixed_position(&months.into(), &seconds), side),
                false => at(months),
            };
            if self.lower { (cut, at(high)) } else { (at(low), cut) }
        });
        let below = (!self.lower).then(|| (Cut::Least, at(first - 1)));
        let above = self.lower.then(|| (at(last + 1), Cut::Greatest));
        Ok(Intervals::of(below.into_iter().chain(pieces).chain(above)))
    }
}
