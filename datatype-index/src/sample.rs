//! A value from either end of a set. Whoever has to choose one tries these first.

use crate::intervals::Cut;
use crate::limits::LONGEST_SAMPLE;
use crate::number::Number;
use crate::set::ValueSet;
use crate::space::duration;
use crate::space::line::Line;
use crate::text::Words;
use crate::value::{Point, Value};

/// How far out a value is taken where a set has no end.
const FAR: i64 = 1_000_000_000_000;
/// How close to an open end a value is first tried, as a fraction of one.
const NEAR: i64 = 1_000_000;

/// One end of a data range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Small numbers, early times, short words.
    Low,
    /// Large numbers, late times, long words.
    High,
}

impl ValueSet {
    /// `None` for a set that has no typed value, or whose words are too long to write down.
    pub(crate) fn sample(&self, end: End) -> Option<Value> {
        if let Some((first, _)) = self.lines.first() {
            let lines = self.lines.iter().filter(|(line, _)| line.shares_positions_with(*first));
            let ends = lines.map(|(line, intervals)| {
                (*line, if end == End::Low { intervals.first() } else { intervals.last() })
            });
            let (line, (low, high)) = match end {
                End::Low => ends.min_by_key(|(_, (low, _))| *low),
                End::High => ends.max_by_key(|(_, (_, high))| *high),
            }?;
            return Some(Value(Point::Ordered(line, within(line, low, high, end)?)));
        }
        if let Some((alphabet, words)) = self.words.first() {
            return Some(Value::word(*alphabet, word(words, end)?));
        }
        let (tags, texts) = self.tagged.0.first()?;
        Some(Value(Point::Tagged { tag: word(tags, end)?, text: word(texts, end)? }))
    }
}

fn word(words: &Words, end: End) -> Option<Box<str>> {
    let longest = || {
        let band = words.bands.last().filter(|band| band.lengths.end <= LONGEST_SAMPLE)?;
        let last = band.language.words(band.lengths.end - 1..band.lengths.end, 1).ok()?.pop()?;
        words.contains(&last).then(|| last.into())
    };
    let last = if end == End::High { words.extra.last().cloned().or_else(longest) } else { None };
    last.or_else(|| words.list(1).ok()?.pop())
}

/// A value of an interval, at or near one end.
fn within(line: Line, low: &Cut, high: &Cut, end: End) -> Option<Cut> {
    let (position, rank) = match (end, low, high) {
        (End::Low, Cut::At(position, rank), _) | (End::High, _, Cut::At(position, rank)) => {
            (position.clone(), *rank)
        }
        (End::Low, _, Cut::At(other, _)) => (other.floor().offset(-FAR).min((-FAR).into()), 0),
        (End::High, Cut::At(other, _), _) => (other.floor().offset(FAR).max(FAR.into()), 0),
        (End::Low, ..) => ((-FAR).into(), 0),
        (End::High, ..) => (FAR.into(), 0),
    };
    match end {
        End::Low if line.is_discrete() => Some(Cut::At(position, 0)),
        End::High if line.is_discrete() => Some(Cut::At(position.offset(-1), 0)),
        End::Low if rank < line.values_at(&position) => Some(Cut::At(position, rank)),
        End::High if rank > 0 => Some(Cut::At(position, rank - 1)),
        _ if line == Line::Mixed => beside_duration(&position, low, high, end),
        _ => beside(line, &position, low, high, end),
    }
}

/// A value close to an end that has none itself. An irrational number has no literal, and is given
/// as the position just below it.
fn beside(line: Line, position: &Number, low: &Cut, high: &Cut, end: End) -> Option<Cut> {
    // Half a step is never an integer, and a third of one never a decimal.
    let parts = if line == Line::Fraction { 3 } else { 2 };
    let steps = if end == End::Low { 1 } else { -1 };
    let mut scale = Number::from(NEAR);
    loop {
        let step = position.product(&scale).floor().offset(steps);
        let cut = Cut::At(step.times(parts).offset(1).divided_by(&scale.times(parts))?, 0);
        if *low < cut && cut < *high {
            return Some(cut);
        }
        scale = scale.product(&scale);
    }
}

/// The same among the durations of one month, whose seconds have to be a decimal.
fn beside_duration(position: &Number, low: &Cut, high: &Cut, end: End) -> Option<Cut> {
    let is_before = end == End::High && position.is_integer();
    let first = position.floor().offset(-i64::from(is_before));
    let months = first.offset((first.signum() < 0).into());
    let seconds = |cut: &Cut, outside: Cut| match cut {
        Cut::At(at, rank) if !at.is_integer() && at.floor() == first => {
            Cut::At(duration::seconds_at(&months, at), *rank)
        }
        _ => outside,
    };
    let [least, most] = match months.signum() > 0 {
        true => [Cut::At(0.into(), 1), Cut::Greatest],
        false => [Cut::Least, Cut::At(0.into(), 0)],
    };
    let Cut::At(seconds, _) =
        within(Line::Seconds, &seconds(low, least), &seconds(high, most), end)?
    else {
        return None;
    };
    Some(Cut::At(duration::mixed_position(&months, &seconds), 0))
}
