//! The dates and times (XML Schema 1.1 Part 2, 3.3.7 to 3.3.14 and D.2).
//!
//! Each type has one line of values without a zone, and one of those with. A time is placed by its
//! second, and the zones of one instant are ranked within it. The other types name *periods*, such as
//! days or years. Those are discrete, and are numbered in the order in which they start.

use std::ops::RangeInclusive;

use super::calendar::{self, MAX_ZONE, SECONDS_A_DAY, field};
use super::line::{Line, Moment, Side};
use crate::intervals::Cut;
use crate::number::Number;
use crate::value::Value;

const ZONES: i64 = 2 * MAX_ZONE + 1;
const MINUTES_A_DAY: i64 = 24 * 60;
/// January of the leap year in which the standard places a day without a year.
const LEAP_YEAR: i64 = 1972 * 12;

impl Moment {
    pub const ALL: [Moment; 8] = {
        use Moment::*;
        [DateTime, Time, Date, Year, YearMonth, Month, MonthDay, Day]
    };

    pub fn lines(self) -> [Line; 2] {
        [Line::Local(self), Line::Zoned(self)]
    }

    pub fn is_period(self) -> bool {
        !matches!(self, Moment::DateTime | Moment::Time)
    }

    /// The minutes from one period to the next. Months and years are longer than any two zones are
    /// apart, and then order alike whatever their length.
    fn spacing(self) -> i64 {
        let is_day = matches!(self, Moment::Date | Moment::MonthDay | Moment::Day);
        if is_day { MINUTES_A_DAY } else { 28 * MINUTES_A_DAY }
    }

    /// How many periods there are, unless they go on for ever.
    fn periods(self) -> Option<i64> {
        match self {
            Moment::Month => Some(12),
            Moment::MonthDay => Some(366),
            Moment::Day => Some(31),
            _ => None,
        }
    }

    fn has_period(self, period: &Number) -> bool {
        self.periods().is_none_or(|count| period.to_i64().is_some_and(|n| (0..count).contains(&n)))
    }

    /// The positions at which a line starts and ends, if it does.
    pub fn ends(self, is_zoned: bool) -> Option<[i64; 2]> {
        let (reach, zones) = if is_zoned { (MAX_ZONE * 60, ZONES) } else { (0, 1) };
        match self {
            Moment::Time => Some([-reach, SECONDS_A_DAY + reach]),
            _ => Some([0, self.periods()? * zones]),
        }
    }

    /// The zones that a time can have at an instant. A time of day lies on one reference day.
    pub fn zones_at(self, instant: &Number) -> RangeInclusive<i64> {
        if self != Moment::Time {
            return -MAX_ZONE..=MAX_ZONE;
        }
        let minute = instant.div_rem(60).0.to_i64().unwrap_or(i64::MAX);
        (-minute).max(-MAX_ZONE)..=(MINUTES_A_DAY - 1).saturating_sub(minute).min(MAX_ZONE)
    }

    pub fn parse(self, text: &str) -> Option<Value> {
        let (local, rest) = self.parse_local(text)?;
        if rest.is_empty() {
            return Some(Value::ordered(Line::Local(self), local, 0));
        }
        let zone = calendar::zone(rest)?;
        if self.is_period() {
            return Some(Value::ordered(Line::Zoned(self), self.position(&local, zone), 0));
        }
        let instant = local.offset(-zone * 60);
        let rank = zone - self.zones_at(&instant).start();
        Some(Value::ordered(Line::Zoned(self), instant, rank as u16))
    }

    /// The period or the second that the text starts with, and what follows.
    fn parse_local(self, text: &str) -> Option<(Number, &str)> {
        let day_of = |month: &Number, rest| {
            let (day, rest) = field(rest, "-", 1, 31)?;
            Some((calendar::day_number(month, day)?, rest))
        };
        let from_zero = |(number, rest)| (Number::from(number).offset(-1), rest);
        match self {
            Moment::DateTime => {
                let (day, rest) = Moment::Date.parse_local(text)?;
                let (second, rest) = calendar::clock(rest.strip_prefix('T')?)?;
                Some((day.times(SECONDS_A_DAY).plus(&second), rest))
            }
            Moment::Time => calendar::clock(text).map(|(second, rest)| {
                (if second == SECONDS_A_DAY.into() { 0.into() } else { second }, rest)
            }),
            Moment::Date => calendar::month(text).and_then(|(month, rest)| day_of(&month, rest)),
            Moment::Year => calendar::year(text),
            Moment::YearMonth => calendar::month(text),
            Moment::Month => field(text, "--", 1, 12).map(from_zero),
            Moment::MonthDay => {
                let (month, rest) = field(text, "--", 1, 12)?;
                let (day, rest) = day_of(&(LEAP_YEAR + month - 1).into(), rest)?;
                Some((day.minus(&calendar::first_day(&LEAP_YEAR.into())), rest))
            }
            Moment::Day => field(text, "---", 1, 31).map(from_zero),
        }
    }

    /// The position of the first zoned period that starts at or after a minute.
    fn zoned_before(self, minute: &Number) -> Number {
        // Only the last two periods to have started in some zone can lack others.
        let (last, started) = minute.offset(MAX_ZONE).div_rem(self.spacing());
        let previous = last.offset(-1);
        let partial = [(&previous, started + self.spacing()), (&last, started)]
            .map(|(period, zones)| if self.has_period(period) { zones.min(ZONES) } else { 0 });
        let whole = match self.periods() {
            Some(count) => previous.clamp(0.into(), count.into()),
            None => previous,
        };
        whole.times(ZONES).offset(partial[0] + partial[1])
    }

    /// Zones 24 hours apart start different days at one instant, and the earlier day comes first.
    fn position(self, period: &Number, zone: i64) -> Number {
        let is_second = zone - self.spacing() >= -MAX_ZONE && self.has_period(&period.offset(-1));
        self.zoned_before(&period.times(self.spacing()).offset(-zone)).offset(is_second.into())
    }

    /// The inverse of `position`.
    fn period_and_zone(self, position: &Number) -> (Number, i64) {
        let near = position.div_rem(ZONES).0;
        let periods = [0, -1, 1].map(|step| near.offset(step)).into_iter();
        let found = periods.filter(|period| self.has_period(period)).find_map(|period| {
            let (mut west, mut east) = (-MAX_ZONE, MAX_ZONE);
            while west < east {
                let zone = (west + east).div_euclid(2);
                let is_later = self.position(&period, zone) > *position;
                (west, east) = if is_later { (zone + 1, east) } else { (west, zone) };
            }
            (self.position(&period, west) == *position).then_some((period, west))
        });
        found.unwrap_or((near, 0))
    }

    /// The second at which a value starts, reading one without a zone as UTC.
    fn start(self, line: Line, position: &Number) -> Number {
        let (period, zone) = match line {
            _ if !self.is_period() => return position.clone(),
            Line::Zoned(_) => self.period_and_zone(position),
            _ => (position.clone(), 0),
        };
        period.times(self.spacing()).offset(-zone).times(60)
    }

    /// Where a bound on line `from` cuts line `to`. A value without a zone and one with compare only
    /// when they are more than 14 hours apart.
    pub fn cut(self, from: Line, position: &Number, to: Line, side: Side, lower: bool) -> Cut {
        let second = self.start(from, position);
        let (second, side) = match (from == to, lower) {
            (true, _) => (second, side),
            (false, true) => (second.offset(MAX_ZONE * 60), Side::Above),
            (false, false) => (second.offset(-MAX_ZONE * 60), Side::Below),
        };
        let first_in_units_of = |unit: i64| {
            let (whole, rest) = second.div_rem(unit);
            whole.offset((side == Side::Above || rest > 0).into())
        };
        match to {
            _ if !self.is_period() => to.cut(&second, side),
            Line::Zoned(_) => Cut::At(self.zoned_before(&first_in_units_of(60)), 0),
            _ => Cut::At(first_in_units_of(self.spacing() * 60), 0),
        }
    }

    pub fn lexical(self, line: Line, position: &Number, rank: u16) -> String {
        if line == Line::Local(self) {
            return self.write_local(position);
        }
        let (local, zone) = if self.is_period() {
            self.period_and_zone(position)
        } else {
            let zone = self.zones_at(position).start() + i64::from(rank);
            (position.offset(zone * 60), zone)
        };
        self.write_local(&local) + &calendar::write_zone(zone)
    }

    fn write_local(self, local: &Number) -> String {
        match self {
            Moment::DateTime => {
                let day = calendar::write_day(&local.div_rem(SECONDS_A_DAY).0);
                format!("{day}T{}", calendar::write_clock(local))
            }
            Moment::Time => calendar::write_clock(local),
            Moment::Date => calendar::write_day(local),
            Moment::Year => calendar::write_year(local),
            Moment::YearMonth => calendar::write_month(local),
            Moment::Month => format!("--{:0>2}", local.offset(1).to_string()),
            Moment::MonthDay => {
                let date =
                    calendar::write_day(&local.plus(&calendar::first_day(&LEAP_YEAR.into())));
                date.replacen("1972", "-", 1)
            }
            Moment::Day => format!("---{:0>2}", local.offset(1).to_string()),
        }
    }
}
