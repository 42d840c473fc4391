//! The lexical mappings, from literals to values.

use crate::datatype::Datatype;
use crate::error::Error;
use crate::limits::MAX_DIGITS;
use crate::number::Number;
use crate::space::line::Line;
use crate::space::line::Moment;
use crate::space::{binary, duration, float, real, string, xml};
use crate::value::{Alphabet, Point, Value};

/// A lexical form with its datatype or language tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal<'a> {
    pub(crate) text: &'a str,
    datatype: Datatype,
    tag: Option<&'a str>,
}

impl<'a> Literal<'a> {
    /// The literal `"text"^^datatype`.
    pub fn typed(text: &'a str, datatype: Datatype) -> Self {
        Literal { text, datatype, tag: None }
    }

    /// The literal `"text"@tag`.
    pub fn tagged(text: &'a str, tag: &'a str) -> Self {
        Literal { text, datatype: Datatype::LangString, tag: Some(tag) }
    }

    /// The value that the literal denotes. Spaces around it count only in the types that keep them.
    ///
    /// # Errors
    /// The text is outside the datatype's lexical space, or has more than [`MAX_DIGITS`] digits.
    pub fn value(self) -> Result<Value, Error> {
        use Datatype::*;
        let text = self.text.trim_ascii();
        let word = |alphabet: Alphabet, word: &str| {
            string::is_string(word).then(|| Value::word(alphabet, word))
        };
        let value = match self.datatype {
            String | NormalizedString => word(Alphabet::String, self.text),
            Token | Language | Name | NcName | NmToken => word(Alphabet::String, text),
            AnyUri => word(Alphabet::Uri, text),
            LangString => self.tag.and_then(|tag| tagged(self.text, tag)),
            // The lexical form ends in `@tag`, but editors leave out the `@` of an untagged string.
            PlainLiteral => match self.text.rsplit_once('@').unwrap_or((self.text, "")) {
                (text, "") => word(Alphabet::String, text),
                (text, tag) => tagged(text, tag),
            },
            XmlLiteral => word(Alphabet::Xml, &xml::canonical(self.text)?),
            HexBinary => binary::parse_hex(text).map(|octets| Value::word(Alphabet::Hex, octets)),
            Base64Binary => {
                binary::parse_base64(text).map(|octets| Value::word(Alphabet::Base64, octets))
            }
            Boolean => boolean(text),
            Float => float::parse(Line::Float, text),
            Double => float::parse(Line::Double, text),
            Literal => None,
            _ if text.len() > MAX_DIGITS => {
                return Err(Error::Limit("the numeral has more than 100,000 digits"));
            }
            DateTime | DateTimeStamp => Moment::DateTime.parse(text),
            Time => Moment::Time.parse(text),
            Date => Moment::Date.parse(text),
            GYear => Moment::Year.parse(text),
            GYearMonth => Moment::YearMonth.parse(text),
            GMonth => Moment::Month.parse(text),
            GMonthDay => Moment::MonthDay.parse(text),
            GDay => Moment::Day.parse(text),
            Duration => duration::Duration::parse(text, true, true),
            YearMonthDuration => duration::Duration::parse(text, true, false),
            DayTimeDuration => duration::Duration::parse(text, false, true),
            Real | Rational => real::parse_rational(text).map(real::value),
            Decimal => Number::parse_decimal(text).map(real::value),
            Integer | NonNegativeInteger | PositiveInteger | NonPositiveInteger
            | NegativeInteger | Long | Int | Short | Byte | UnsignedLong | UnsignedInt
            | UnsignedShort | UnsignedByte => real::parse_integer(text).map(real::value),
        };
        let primitive = matches!(self.datatype, String | Decimal | Integer | DateTime);
        value
            .filter(|value| primitive || self.datatype.value_space().contains(value))
            .ok_or(Error::Lexical(self.datatype.name()))
    }
}

fn tagged(text: &str, tag: &str) -> Option<Value> {
    let tag = tag.to_ascii_lowercase().replace('_', "-");
    string::is_string(text).then(|| Value(Point::Tagged { tag: tag.into(), text: text.into() }))
}

fn boolean(text: &str) -> Option<Value> {
    let is = |digit: &str, word: &str| text == digit || text.eq_ignore_ascii_case(word);
    let truth = is("1", "true");
    (truth || is("0", "false")).then(|| Value::ordered(Line::Boolean, i64::from(truth).into(), 0))
}
