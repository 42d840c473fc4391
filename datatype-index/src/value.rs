use std::fmt;

use crate::datatype::Datatype;
use crate::intervals::Cut;
use crate::number::Number;
use crate::space::duration::Duration;
use crate::space::line::Line;
use crate::space::time::Moment;
use crate::space::{binary, float};

/// A data value. Two values are equal exactly when OWL 2 says that they are the same, which makes
/// `==` the `eq` handler of Motik and Horrocks.
///
/// `Display` writes the value's canonical lexical form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value(pub(crate) Point);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Point {
    Ordered(Line, Cut),
    Word(Alphabet, Box<str>),
    Tagged { tag: Box<str>, text: Box<str> },
}

/// The value spaces whose values are sequences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Alphabet {
    String,
    Uri,
    Hex,
    Base64,
    Xml,
}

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

    pub(crate) fn ordered(line: Line, position: Number, rank: u16) -> Value {
        Value(Point::Ordered(line, Cut::At(position, rank)))
    }

    pub(crate) fn word(alphabet: Alphabet, word: impl Into<Box<str>>) -> Value {
        Value(Point::Word(alphabet, word.into()))
    }

    pub(crate) fn position(&self) -> Option<(Line, &Number)> {
        match &self.0 {
            Point::Ordered(line, Cut::At(position, _)) => Some((*line, position)),
            _ => None,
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
