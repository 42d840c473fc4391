//! The proleptic Gregorian calendar, and the fragments of its literals (XML Schema 1.1 Part 2, D.2).
//!
//! Days are counted from 0000-03-01, since years that start in March have the leap day last.

use super::real;
use crate::number::Number;

/// The furthest zone, in minutes.
pub const MAX_ZONE: i64 = 14 * 60;
pub const SECONDS_A_DAY: i64 = 24 * 60 * 60;
/// The days of the 400 years after which the calendar repeats.
const ERA: i64 = 146_097;

fn days_before_year(year_of_era: i64) -> i64 {
    year_of_era * 365 + year_of_era / 4 - year_of_era / 100
}

fn days_before_month(months_after_march: i64) -> i64 {
    (153 * months_after_march + 2) / 5
}

/// The first day of a month. Months are counted from 0000-01.
pub fn first_day(month: &Number) -> Number {
    let (era, month) = month.offset(-2).div_rem(400 * 12);
    era.times(ERA).offset(days_before_year(month / 12) + days_before_month(month % 12))
}

/// The number of a day of a month, if the month has it.
pub fn day_number(month: &Number, day: i64) -> Option<Number> {
    let number = first_day(month).offset(day - 1);
    (day >= 1 && (day <= 28 || number < first_day(&month.offset(1)))).then_some(number)
}

/// The month of a day, and its day in that month.
pub fn month_and_day(number: &Number) -> (Number, i64) {
    let (era, day) = number.div_rem(ERA);
    let year = (0..400).rfind(|year| days_before_year(*year) <= day).unwrap_or(0);
    let day = day - days_before_year(year);
    let month = (0..12).rfind(|month| days_before_month(*month) <= day).unwrap_or(0);
    (era.times(400 * 12).offset(year * 12 + month + 2), day - days_before_month(month) + 1)
}

/// Reads a year, and returns what follows. So do the next three.
pub fn year(text: &str) -> Option<(Number, &str)> {
    let sign = usize::from(text.starts_with('-'));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    if digits < 4 || (digits > 4 && text[sign..].starts_with('0')) {
        return None;
    }
    let (year, rest) = text.split_at(sign + digits);
    Some((real::parse_integer(year)?, rest))
}

/// Two digits after `prefix`, from `least` to `most`.
pub fn field<'t>(text: &'t str, prefix: &str, least: i64, most: i64) -> Option<(i64, &'t str)> {
    let (digits, rest) = text.strip_prefix(prefix)?.split_at_checked(2)?;
    let &[tens @ b'0'..=b'9', units @ b'0'..=b'9'] = digits.as_bytes() else { return None };
    let number = i64::from((tens - b'0') * 10 + units - b'0');
    (least..=most).contains(&number).then_some((number, rest))
}

/// `year-month`, as the number of the month.
pub fn month(text: &str) -> Option<(Number, &str)> {
    let (year, rest) = year(text)?;
    let (month, rest) = field(rest, "-", 1, 12)?;
    Some((year.times(12).offset(month - 1), rest))
}

/// `hh:mm:ss` with any fraction, as seconds. `24:00:00` is the end of the day.
pub fn clock(text: &str) -> Option<(Number, &str)> {
    let (hour, rest) = field(text, "", 0, 24)?;
    let (minute, rest) = field(rest, ":", 0, 59)?;
    let (second, rest) = field(rest, ":", 0, 59)?;
    let (fraction, rest) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let whole = Number::from(hour * 3600 + minute * 60 + second);
    let seconds = match fraction {
        "" => whole,
        _ => whole.plus(&Number::parse_decimal(fraction).filter(|_| fraction.starts_with('.'))?),
    };
    (hour < 24 || seconds == SECONDS_A_DAY.into()).then_some((seconds, rest))
}

/// The minutes of a zone that is all of the text.
pub fn zone(text: &str) -> Option<i64> {
    if text == "Z" {
        return Some(0);
    }
    let (sign, prefix) = if text.starts_with('-') { (-1, "-") } else { (1, "+") };
    let (hours, rest) = field(text, prefix, 0, 14)?;
    let (minutes, "") = field(rest, ":", 0, 59)? else { return None };
    Some(sign * (hours * 60 + minutes)).filter(|zone| zone.abs() <= MAX_ZONE)
}

pub fn write_year(year: &Number) -> String {
    let year = year.to_string();
    let (sign, digits) = year.strip_prefix('-').map_or(("", &*year), |digits| ("-", digits));
    format!("{sign}{digits:0>4}")
}

pub fn write_month(month: &Number) -> String {
    let (year, month) = month.div_rem(12);
    format!("{}-{:02}", write_year(&year), month + 1)
}

pub fn write_day(number: &Number) -> String {
    let (month, day) = month_and_day(number);
    format!("{}-{day:02}", write_month(&month))
}

/// The time of day of a second.
pub fn write_clock(second: &Number) -> String {
    let (clock, fraction) = (second.div_rem(SECONDS_A_DAY).1, second.minus(&second.floor()));
    let (hour, minute) = (clock / 3600, clock / 60 % 60);
    format!("{hour:02}:{minute:02}:{:02}{}", clock % 60, &fraction.to_string()[1..])
}

pub fn write_zone(zone: i64) -> String {
    let sign = if zone < 0 { '-' } else { '+' };
    if zone == 0 {
        "Z".into()
    } else {
        format!("{sign}{:02}:{:02}", zone.abs() / 60, zone.abs() % 60)
    }
}
