//! Constraining facets (OWL 2 Structural Specification, 4; rdf:PlainLiteral, 3).

use std::sync::Arc;

use crate::datatype::Datatype;
use crate::error::Error;
use crate::intervals::{Cut, Intervals, Op};
use crate::literal::Literal;
use crate::number::Number;
use crate::set::ValueSet;
use crate::space::duration::Duration;
use crate::space::line::{Line, Side};
use crate::space::{float, string};
use crate::text::{Dfa, Tagged, UNBOUNDED, Words};
use crate::value::{Alphabet, Value};

/// A constraining facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Facet {
    /// `xsd:minInclusive`
    MinInclusive,
    /// `xsd:minExclusive`
    MinExclusive,
    /// `xsd:maxInclusive`
    MaxInclusive,
    /// `xsd:maxExclusive`
    MaxExclusive,
    /// `xsd:length`, in characters, or octets for binary data
    Length,
    /// `xsd:minLength`
    MinLength,
    /// `xsd:maxLength`
    MaxLength,
    /// `xsd:pattern`, an XML Schema regular expression
    Pattern,
    /// `rdf:langRange`, an extended language range
    LangRange,
}

impl Facet {
    /// The facet with this full IRI.
    pub fn from_iri(iri: &str) -> Option<Facet> {
        if iri == "http://www.w3.org/1999/02/22-rdf-syntax-ns#langRange" {
            return Some(Facet::LangRange);
        }
        Some(match iri.strip_prefix("http://www.w3.org/2001/XMLSchema#")? {
            "minInclusive" => Facet::MinInclusive,
            "minExclusive" => Facet::MinExclusive,
            "maxInclusive" => Facet::MaxInclusive,
            "maxExclusive" => Facet::MaxExclusive,
            "length" => Facet::Length,
            "minLength" => Facet::MinLength,
            "maxLength" => Facet::MaxLength,
            "pattern" => Facet::Pattern,
            _ => return None,
        })
    }

    /// The values of `base` that meet the facet.
    pub(crate) fn restrict(self, base: &ValueSet, literal: Literal<'_>) -> Result<ValueSet, Error> {
        if base.is_empty() {
            return Ok(ValueSet::default());
        }
        let lengths = |min: u64, end: u64| Words::with_lengths(&string::STRING, min, end);
        let allowed = match self {
            Facet::MinInclusive => bounded(base, literal, Side::Below, true)?,
            Facet::MinExclusive => bounded(base, literal, Side::Above, true)?,
            Facet::MaxInclusive => bounded(base, literal, Side::Above, false)?,
            Facet::MaxExclusive => bounded(base, literal, Side::Below, false)?,
            Facet::Length => sequences(base, length(literal).map(|n| lengths(n, n + 1))?, true)?,
            Facet::MinLength => sequences(base, lengths(length(literal)?, UNBOUNDED), true)?,
            Facet::MaxLength => sequences(base, lengths(0, length(literal)? + 1), true)?,
            Facet::Pattern => {
                sequences(base, Words::of(&Arc::new(Dfa::compile(literal.text)?)), false)?
            }
            // The empty range asks for the strings without a tag.
            Facet::LangRange if literal.text.is_empty() => {
                (**Datatype::String.value_space()).clone()
            }
            Facet::LangRange if base.tagged.is_empty() => return Err(INAPPLICABLE),
            Facet::LangRange => {
                let tags =
                    Words::of(&Arc::new(Dfa::compile(&string::language_range(literal.text)?)?));
                ValueSet {
                    tagged: Tagged::product(tags, Words::of(&string::STRING)),
                    ..ValueSet::default()
                }
            }
        };
        Ok(base.combine(Op::And, &allowed)?)
    }
}

const INAPPLICABLE: Error = Error::Facet("the facet does not apply to this datatype");

/// The value of a bound. One typed outside the base's value space, as in `xsd:float[>= 0]`, is read
/// again in that space.
fn bound(base: &ValueSet, literal: Literal<'_>) -> Result<Value, Error> {
    let comparable = |value: &Value| {
        value.position().is_some_and(|(other, _)| {
            other != Line::Boolean && base.lines.iter().any(|(line, _)| other.compares_with(*line))
        })
    };
    let value = literal.value()?;
    if comparable(&value) {
        return Ok(value);
    }
    Datatype::ALL
        .iter()
        .find_map(|datatype| {
            Literal::typed(literal.text, *datatype).value().ok().filter(comparable)
        })
        .ok_or(Error::Facet("the bound does not compare with the values of this datatype"))
}

/// The lines of `base` on one side of a bound: above it if it is a `lower` bound.
fn bounded(
    base: &ValueSet,
    literal: Literal<'_>,
    side: Side,
    lower: bool,
) -> Result<ValueSet, Error> {
    let (bound, mut set) = (bound(base, literal)?, ValueSet::default());
    let Some((from, position)) = bound.position() else { return Ok(set) };
    let half = |cut: Cut, end: Cut| {
        if lower { Intervals::new(cut, end) } else { Intervals::new(Cut::Least, cut) }
    };
    for &(line, _) in base.lines.iter().filter(|(line, _)| from.compares_with(*line)) {
        let intervals = match line {
            Line::Float | Line::Double => {
                let cut = position.to_i64().and_then(|position| float::cut(line, position, side));
                let end = float::cut(line, float::infinity(line), Side::Above);
                cut.zip(end).and_then(|(cut, end)| half(cut, end))
            }
            Line::Local(moment) | Line::Zoned(moment) => {
                half(moment.cut(from, position, line, side, lower), Cut::Greatest)
            }
            Line::Seconds | Line::Months | Line::Mixed => {
                Duration::at(from, position).bounded(line, side, lower)?
            }
            _ => half(line.cut(position, side), Cut::Greatest),
        };
        set.lines.extend(intervals.map(|intervals| (line, intervals)));
    }
    Ok(set)
}

fn length(literal: Literal<'_>) -> Result<u64, Error> {
    let value = Literal::typed(literal.text, Datatype::Decimal).value().ok();
    let number = value
        .as_ref()
        .and_then(Value::position)
        .map(|(_, number)| number)
        .filter(|number| number.is_integer() && **number >= Number::from(0))
        .ok_or(Error::Facet("a length must be a non-negative integer"))?;
    number.to_i64().map(i64::unsigned_abs).ok_or(Error::Limit("the length does not fit in 63 bits"))
}

/// The same words in each space of `base` that has the facet.
fn sequences(base: &ValueSet, words: Words, binary: bool) -> Result<ValueSet, Error> {
    let applies = |alphabet: &Alphabet| match alphabet {
        Alphabet::String | Alphabet::Uri => true,
        Alphabet::Hex | Alphabet::Base64 => binary,
        Alphabet::Xml => false,
    };
    let mut set = ValueSet::default();
    set.words.extend(
        base.words
            .iter()
            .filter(|(alphabet, _)| applies(alphabet))
            .map(|(alphabet, _)| (*alphabet, words.clone())),
    );
    if !base.tagged.is_empty() {
        set.tagged = Tagged::product(Words::of(&string::TAG), words);
    }
    if set.is_empty() { Err(INAPPLICABLE) } else { Ok(set) }
}
