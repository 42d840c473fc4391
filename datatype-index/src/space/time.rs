//! xsd:dateTime and xsd:date (XML Schema 1.1 Part 2, 3.3.7, 3.3.9 and D.2).
//!
//! Times are placed by their second, and the zones of one instant ranked within it. Dates are
//! discrete, so they are numbered in order.

use super::line::{Line, Side};
use super::real;
use crate::intervals::Cut;
use crate::number::Number;
use crate::value::Value;

/// The furthest zone, in minutes.
const MAX_ZONE: i64 = 14 * 60;
pub const ZONES: u16 = 2 * MAX_ZONE as u16 + 1;
const DAY: i64 = 24 * 60;
/// From this minute of a UTC day on, the next day begins in some zone.
const FIRST_EAST: i64 = DAY - MAX_ZONE;
/// The days of the 400 years after which the calendar repeats.
const ERA: i64 = 146_097;

pub fn parse_date_time(text: &str) -> Option<Value> {
    let (day, rest) = parse_day(text)?;
    let (clock, zone) = split_zone(rest.strip_prefix('T')?)?;
    let (hour, minute) = parse_hour_and_minute(clock.get(..5)?)?;
    let seconds = clock[5..].strip_prefix(':')?;
    let whole = two_digits(seconds.get(..2)?).filter(|second| *second < 60)?;
    let fraction = match &seconds[2..] {
        "" => Number::from(0),
        digits => Number::parse_decimal(digits).filter(|_| digits.starts_with('.'))?,
    };
    if hour > 23 && (hour, minute, whole, fraction.to_i64()) != (24, 0, 0, Some(0)) {
        return None;
    }
    let minutes = hour * 60 + minute - zone.unwrap_or(0);
    let instant = day.times(DAY * 60).offset(minutes * 60 + whole).plus(&fraction);
    Some(match zone {
        Some(zone) => Value::ordered(Line::ZonedTime, instant, (zone + MAX_ZONE) as u16),
        None => Value::ordered(Line::LocalTime, instant, 0),
    })
}

pub fn parse_date(text: &str) -> Option<Value> {
    let (day, rest) = parse_day(text)?;
    match split_zone(rest)? {
        ("", None) => Some(Value::ordered(Line::LocalDate, day, 0)),
        ("", Some(zone)) => {
            // Zones 24 hours apart start different dates at one instant; the western one comes first.
            let second_of_two = zone >= FIRST_EAST;
            let position = zoned_dates_before(&day.times(DAY).offset(-zone));
            Some(Value::ordered(Line::ZonedDate, position.offset(second_of_two.into()), 0))
        }
        _ => None,
    }
}

/// Reads `year-month-day` as days since 0000-03-01, and returns what follows.
fn parse_day(text: &str) -> Option<(Number, &str)> {
    let sign = usize::from(text.starts_with('-'));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    if digits < 4 || (digits > 4 && text[sign..].starts_with('0')) {
        return None;
    }
    let (year, rest) = text.split_at(sign + digits);
    let year = real::parse_integer(year)?;
    let month = two_digits(rest.strip_prefix('-')?.get(..2)?)?;
    let day = two_digits(rest[3..].strip_prefix('-')?.get(..2)?)?;
    let (_, of_era) = year.div_rem(400);
    let length = match month {
        2 => 28 + i64::from(of_era % 4 == 0 && (of_era % 100 != 0 || of_era == 0)),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => return None,
    };
    // Years counted from March have the leap day last.
    let (era, year) = year.offset(-i64::from(month < 3)).div_rem(400);
    let days = days_before_year(year) + days_before_month((month + 9) % 12) + day - 1;
    (1..=length).contains(&day).then(|| (era.times(ERA).offset(days), &rest[6..]))
}

fn days_before_year(year_of_era: i64) -> i64 {
    year_of_era * 365 + year_of_era / 4 - year_of_era / 100
}

fn days_before_month(months_after_march: i64) -> i64 {
    (153 * months_after_march + 2) / 5
}

fn split_zone(text: &str) -> Option<(&str, Option<i64>)> {
    if let Some(rest) = text.strip_suffix('Z') {
        return Some((rest, Some(0)));
    }
    let Some(at) = text.find(['+', '-']) else {
        return Some((text, None));
    };
    let (hours, minutes) = parse_hour_and_minute(&text[at + 1..])?;
    let zone = (hours * 60 + minutes) * if text[at..].starts_with('-') { -1 } else { 1 };
    (zone.abs() <= MAX_ZONE).then_some((&text[..at], Some(zone)))
}

fn parse_hour_and_minute(text: &str) -> Option<(i64, i64)> {
    let hour = two_digits(text.get(..2)?)?;
    Some((hour, two_digits(text[2..].strip_prefix(':')?).filter(|minute| *minute < 60)?))
}

fn two_digits(text: &str) -> Option<i64> {
    match text.as_bytes() {
        [tens @ b'0'..=b'9', units @ b'0'..=b'9'] => {
            Some(((tens - b'0') * 10 + units - b'0').into())
        }
        _ => None,
    }
}

/// The position of the first zoned date that starts at or after a UTC minute.
fn zoned_dates_before(minute: &Number) -> Number {
    let (day, minute) = minute.div_rem(DAY);
    day.times(ZONES.into()).offset(minute.min(MAX_ZONE + 1) + (minute - FIRST_EAST).max(0))
}

/// The second at which a value starts, reading a local one as UTC, and its zone.
fn instant(line: Line, position: &Number, rank: u16) -> (Number, Option<i64>) {
    match line {
        Line::LocalTime => (position.clone(), None),
        Line::ZonedTime => (position.clone(), Some(i64::from(rank) - MAX_ZONE)),
        Line::LocalDate => (position.times(DAY * 60), None),
        _ => {
            let (day, nth) = position.div_rem(ZONES.into());
            let shared = MAX_ZONE + 1 - FIRST_EAST;
            let (minute, east) = match nth - FIRST_EAST {
                ..0 => (nth, false),
                past if past < 2 * shared => (FIRST_EAST + past / 2, past % 2 == 1),
                _ => (nth - shared, true),
            };
            (
                day.times(DAY).offset(minute).times(60),
                Some(if east { DAY - minute } else { -minute }),
            )
        }
    }
}

/// Where a bound on line `from` cuts line `to`. A local value and a zoned one compare only when they
/// are more than 14 hours apart.
pub fn cut(from: Line, position: &Number, to: Line, side: Side, lower: bool) -> Cut {
    let (second, _) = instant(from, position, 0);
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
        Line::LocalDate => Cut::At(first_in_units_of(DAY * 60), 0),
        Line::ZonedDate => Cut::At(zoned_dates_before(&first_in_units_of(60)), 0),
        _ => to.cut(&second, side),
    }
}

pub fn lexical(line: Line, position: &Number, rank: u16) -> String {
    let (second, zone) = instant(line, position, rank);
    let (day, clock) = second.offset(zone.unwrap_or(0) * 60).div_rem(DAY * 60);
    let (era, day) = day.div_rem(ERA);
    let year = (0..400).rfind(|year| days_before_year(*year) <= day).unwrap_or(0);
    let day = day - days_before_year(year);
    let month = (0..12).rfind(|month| days_before_month(*month) <= day).unwrap_or(0);
    let year = era.times(400).offset(year + i64::from(month >= 10)).to_string();
    let (sign, year) = year.strip_prefix('-').map_or(("", &*year), |digits| ("-", digits));
    let mut text = format!(
        "{sign}{year:0>4}-{:02}-{:02}",
        (month + 2) % 12 + 1,
        day - days_before_month(month) + 1
    );
    if Line::TIME.contains(&line) {
        let fraction = second.plus(&second.floor().times(-1)).to_string();
        text += &format!(
            "T{:02}:{:02}:{:02}{}",
            clock / 3600,
            clock / 60 % 60,
            clock % 60,
            &fraction[1..]
        );
    }
    match zone {
        None => text,
        Some(0) => text + "Z",
        Some(zone) => format!(
            "{text}{}{:02}:{:02}",
            if zone < 0 { '-' } else { '+' },
            zone.abs() / 60,
            zone.abs() % 60
        ),
    }
}
