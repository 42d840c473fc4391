//! From a value back to a literal: its datatype and its canonical text.

use std::fmt;

use crate::datatype::Datatype;
use crate::intervals::Cut;
use crate::space::duration::Duration;
use crate::space::line::{Line, Moment};
use crate::space::{binary, float};
use crate::value::{Alphabet, Point, Value};

impl Value {
    /// A datatype in which the canonical form denotes this value.
    pub fn datatype(&self) -> Datatype {
        match &self.0 {
            Point::Ordered(Line::Integer, _) => Datatype::Integer,
            Point::Ordered(Line::Decimal, _) => Datatype::Decimal,
            Point::Ordered(Line::Fraction | Line::Irrational, _) => Datatype::Rational,
            Point::Ordered(Line::Float, _) => Datatype::Float,
            Point::Ordered(Line::Double, _) => Datatype::Double,
            Point::Ordered(Line::Boolean, _) => Datatype::Boolean,
            Point::Ordered(Line::Local(moment) | Line::Zoned(moment), _) => match moment {
                Moment::DateTime => Datatype::DateTime,
                Moment::Time => Datatype::Time,
                Moment::Date => Datatype::Date,
                Moment::Year => Datatype::GYear,
                Moment::YearMonth => Datatype::GYearMonth,
                Moment::Month => Datatype::GMonth,
                Moment::MonthDay => Datatype::GMonthDay,
                Moment::Day => Datatype::GDay,
            },
            Point::Ordered(Line::Seconds, _) => Datatype::DayTimeDuration,
            Point::Ordered(Line::Months, _) => Datatype::YearMonthDuration,
            Point::Ordered(Line::Mixed, _) => Datatype::Duration,
            Point::Word(Alphabet::String, _) => Datatype::String,
            Point::Word(Alphabet::Uri, _) => Datatype::AnyUri,
            Point::Word(Alphabet::Hex, _) => Datatype::HexBinary,
            Point::Word(Alphabet::Base64, _) => Datatype::Base64Binary,
            Point::Word(Alphabet::Xml, _) => Datatype::XmlLiteral,
            Point::Tagged { .. } => Datatype::PlainLiteral,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Point::Ordered(line, Cut::At(position, rank)) => match line {
                Line::Integer | Line::Decimal | Line::Fraction | Line::Irrational => {
                    position.fmt(f)
                }
                Line::Float | Line::Double => {
                    float::lexical(*line, position.to_i64().unwrap_or(0)).fmt(f)
                }
                Line::Boolean => (position.to_i64() == Some(1)).fmt(f),
                Line::Local(moment) | Line::Zoned(moment) => {
                    moment.lexical(*line, position, *rank).fmt(f)
                }
                Line::Seconds | Line::Months | Line::Mixed => {
                    Duration::at(*line, position).lexical().fmt(f)
                }
            },
            Point::Ordered(..) => Ok(()),
            Point::Word(Alphabet::Hex, word) => binary::to_hex(word).fmt(f),
            Point::Word(Alphabet::Base64, word) => binary::to_base64(word).fmt(f),
            Point::Word(_, word) => word.fmt(f),
            Point::Tagged { tag, text } => write!(f, "{text}@{tag}"),
        }
    }
}
