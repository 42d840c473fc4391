use std::fmt;

use crate::intervals::Cut;
use crate::number::Number;
use crate::space::line::Line;
use crate::space::{binary, float, time};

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
                _ => time::lexical(*line, position, *rank).fmt(f),
            },
            Point::Ordered(..) => Ok(()),
            Point::Word(Alphabet::Hex, word) => binary::to_hex(word).fmt(f),
            Point::Word(Alphabet::Base64, word) => binary::to_base64(word).fmt(f),
            Point::Word(_, word) => word.fmt(f),
            Point::Tagged { tag, text } => write!(f, "{text}@{tag}"),
        }
    }
}
