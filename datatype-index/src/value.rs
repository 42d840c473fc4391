use crate::intervals::Cut;
use crate::number::Number;
use crate::space::line::Line;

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
