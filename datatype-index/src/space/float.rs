//! xsd:float and xsd:double (XML Schema 1.1 Part 2, 3.3.4 and 3.3.5).
//!
//! Values are numbered in order: −0 is −1, +0 is 0, and NaN follows +∞.

use super::line::{Line, Side};
use crate::intervals::Cut;
use crate::value::Value;

/// The position of +∞.
pub fn infinity(line: Line) -> i64 {
    match line {
        Line::Float => f32::INFINITY.to_bits().into(),
        _ => f64::INFINITY.to_bits() as i64,
    }
}

pub fn parse(line: Line, text: &str) -> Option<Value> {
    let magnitude = text.strip_prefix(['+', '-']).unwrap_or(text);
    let position = match magnitude {
        "NaN" if magnitude == text => infinity(line) + 1,
        // Java's spelling reaches files through the OWL API.
        "INF" | "Infinity" => infinity(line),
        _ if !magnitude.starts_with(|c: char| c.is_ascii_digit() || c == '.') => return None,
        _ if line == Line::Float => magnitude.parse::<f32>().ok()?.to_bits().into(),
        _ => magnitude.parse::<f64>().ok()?.to_bits() as i64,
    };
    Some(Value::ordered(
        line,
        if text.starts_with('-') { -position - 1 } else { position }.into(),
        0,
    ))
}

/// The cut beside a bound. The two zeros order as equal, and NaN does not order at all.
pub fn cut(line: Line, position: i64, side: Side) -> Option<Cut> {
    let position = match (position, side) {
        _ if position > infinity(line) => return None,
        (-1 | 0, Side::Below) => -1,
        (-1 | 0, Side::Above) => 1,
        (_, Side::Below) => position,
        (_, Side::Above) => position + 1,
    };
    Some(Cut::At(position.into(), 0))
}

pub fn lexical(line: Line, position: i64) -> String {
    let (sign, bits) = if position < 0 { ("-", -position - 1) } else { ("", position) };
    match bits - infinity(line) {
        1 => "NaN".into(),
        0 => format!("{sign}INF"),
        _ if line == Line::Float => format!("{sign}{:E}", f32::from_bits(bits as u32)),
        _ => format!("{sign}{:E}", f64::from_bits(bits as u64)),
    }
}
