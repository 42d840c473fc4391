//! owl:real and its subsets (OWL 2 Structural Specification, 4.1).

use super::line::Line;
use crate::number::Number;
use crate::value::Value;

pub fn line_of(number: &Number) -> Line {
    if number.is_integer() {
        Line::Integer
    } else if number.decimal_places().is_some() {
        Line::Decimal
    } else {
        Line::Fraction
    }
}

pub fn value(number: Number) -> Value {
    Value::ordered(line_of(&number), number, 0)
}

pub fn parse_integer(text: &str) -> Option<Number> {
    Number::parse_decimal(text).filter(|_| !text.contains('.'))
}

/// Reads `numerator/denominator`, or a decimal numeral, which editors also type as owl:rational.
pub fn parse_rational(text: &str) -> Option<Number> {
    match text.split_once('/') {
        Some((_, denominator)) if denominator.contains('-') => None,
        Some((numerator, denominator)) => parse_integer(numerator.trim_ascii())?
            .divided_by(&parse_integer(denominator.trim_ascii())?),
        None => Number::parse_decimal(text),
    }
}
