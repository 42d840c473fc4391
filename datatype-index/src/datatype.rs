//! The datatype map: names and value spaces.

use std::sync::{Arc, OnceLock};

use crate::intervals::{Cut, Intervals};
use crate::number::Number;
use crate::set::ValueSet;
use crate::space::line::{Line, Moment, Side};
use crate::space::{binary, string};
use crate::text::{Dfa, Tagged, Words};
use crate::value::Alphabet;

macro_rules! datatypes {
    ($($prefix:literal $namespace:literal { $($variant:ident $local:literal)* })*) => {
        /// A datatype of the OWL 2 datatype map, one of XML Schema's other dates, times and
        /// durations, or rdf:langString.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Datatype {
            $($(#[doc = concat!("`", $prefix, ":", $local, "`")] $variant,)*)*
        }

        impl Datatype {
            /// Every datatype that this crate knows.
            pub const ALL: &[Datatype] = &[$($(Datatype::$variant,)*)*];

            /// The datatype with this full IRI.
            pub fn from_iri(iri: &str) -> Option<Datatype> {
                $(match iri.strip_prefix($namespace) {
                    $(Some($local) => return Some(Datatype::$variant),)*
                    _ => {}
                })*
                None
            }

            /// The full IRI.
            pub fn iri(self) -> &'static str {
                match self {
                    $($(Datatype::$variant => concat!($namespace, $local),)*)*
                }
            }

            /// The usual prefixed name, such as `xsd:integer`.
            pub fn name(self) -> &'static str {
                match self {
                    $($(Datatype::$variant => concat!($prefix, ":", $local),)*)*
                }
            }
        }
    };
}

datatypes! {
    "xsd" "http://www.w3.org/2001/XMLSchema#" {
        Decimal "decimal" Integer "integer"
        NonNegativeInteger "nonNegativeInteger" PositiveInteger "positiveInteger"
        NonPositiveInteger "nonPositiveInteger" NegativeInteger "negativeInteger"
        Long "long" Int "int" Short "short" Byte "byte"
        UnsignedLong "unsignedLong" UnsignedInt "unsignedInt"
        UnsignedShort "unsignedShort" UnsignedByte "unsignedByte"
        Float "float" Double "double" Boolean "boolean"
        String "string" NormalizedString "normalizedString" Token "token" Language "language"
        Name "Name" NcName "NCName" NmToken "NMTOKEN"
        AnyUri "anyURI" HexBinary "hexBinary" Base64Binary "base64Binary"
        DateTime "dateTime" DateTimeStamp "dateTimeStamp" Date "date"
    }
    "owl" "http://www.w3.org/2002/07/owl#" { Real "real" Rational "rational" }
    "rdf" "http://www.w3.org/1999/02/22-rdf-syntax-ns#" {
        PlainLiteral "PlainLiteral" LangString "langString" XmlLiteral "XMLLiteral"
    }
    "rdfs" "http://www.w3.org/2000/01/rdf-schema#" { Literal "Literal" }
    "xsd" "http://www.w3.org/2001/XMLSchema#" {
        Time "time" GYear "gYear" GYearMonth "gYearMonth" GMonth "gMonth" GMonthDay "gMonthDay"
        GDay "gDay" Duration "duration" YearMonthDuration "yearMonthDuration"
        DayTimeDuration "dayTimeDuration"
    }
}

impl Datatype {
    pub(crate) fn value_space(self) -> &'static Arc<ValueSet> {
        static SPACES: [OnceLock<Arc<ValueSet>>; Datatype::ALL.len()] =
            [const { OnceLock::new() }; Datatype::ALL.len()];
        SPACES[self as usize].get_or_init(|| Arc::new(self.define()))
    }

    fn define(self) -> ValueSet {
        let strings = |language: &Arc<Dfa>| words(&[Alphabet::String], language);
        let signed = |bits: u32| integers(Some(-1 << (bits - 1)), Some((1 << (bits - 1)) - 1));
        let unsigned = |bits: u32| integers(Some(0), Some((1 << bits) - 1));
        let tagged = || Tagged::product(Words::of(&string::TAG), Words::of(&string::STRING));
        match self {
            Datatype::Real => lines(&Line::REAL),
            Datatype::Rational => lines(&[Line::Integer, Line::Decimal, Line::Fraction]),
            Datatype::Decimal => lines(&[Line::Integer, Line::Decimal]),
            Datatype::Integer => integers(None, None),
            Datatype::NonNegativeInteger => integers(Some(0), None),
            Datatype::PositiveInteger => integers(Some(1), None),
            Datatype::NonPositiveInteger => integers(None, Some(0)),
            Datatype::NegativeInteger => integers(None, Some(-1)),
            Datatype::Long => signed(64),
            Datatype::Int => signed(32),
            Datatype::Short => signed(16),
            Datatype::Byte => signed(8),
            Datatype::UnsignedLong => unsigned(64),
            Datatype::UnsignedInt => unsigned(32),
            Datatype::UnsignedShort => unsigned(16),
            Datatype::UnsignedByte => unsigned(8),
            Datatype::Float => lines(&[Line::Float]),
            Datatype::Double => lines(&[Line::Double]),
            Datatype::Boolean => lines(&[Line::Boolean]),
            Datatype::String => strings(&string::STRING),
            Datatype::NormalizedString => strings(&string::NORMALIZED),
            Datatype::Token => strings(&string::TOKEN),
            Datatype::Language => strings(&string::LANGUAGE),
            Datatype::Name => strings(&string::NAME),
            Datatype::NcName => strings(&string::NC_NAME),
            Datatype::NmToken => strings(&string::NM_TOKEN),
            Datatype::AnyUri => words(&[Alphabet::Uri], &string::STRING),
            Datatype::HexBinary => words(&[Alphabet::Hex], &binary::OCTETS),
            Datatype::Base64Binary => words(&[Alphabet::Base64], &binary::OCTETS),
            Datatype::XmlLiteral => words(&[Alphabet::Xml], &string::STRING),
            Datatype::DateTime => lines(&Moment::DateTime.lines()),
            Datatype::DateTimeStamp => lines(&[Line::Zoned(Moment::DateTime)]),
            Datatype::Time => lines(&Moment::Time.lines()),
            Datatype::Date => lines(&Moment::Date.lines()),
            Datatype::GYear => lines(&Moment::Year.lines()),
            Datatype::GYearMonth => lines(&Moment::YearMonth.lines()),
            Datatype::GMonth => lines(&Moment::Month.lines()),
            Datatype::GMonthDay => lines(&Moment::MonthDay.lines()),
            Datatype::GDay => lines(&Moment::Day.lines()),
            Datatype::Duration => lines(&Line::DURATION),
            Datatype::DayTimeDuration => lines(&[Line::Seconds]),
            Datatype::YearMonthDuration => {
                let zero =
                    [Side::Below, Side::Above].map(|side| Line::Seconds.cut(&0.into(), side));
                let mut all = lines(&[Line::Months]);
                all.lines
                    .splice(..0, Intervals::of([zero.into()]).map(|zero| (Line::Seconds, zero)));
                all
            }
            Datatype::LangString => ValueSet { tagged: tagged(), ..ValueSet::default() },
            Datatype::PlainLiteral => ValueSet { tagged: tagged(), ..strings(&string::STRING) },
            Datatype::Literal => {
                let ordered = [
                    &Line::REAL[..],
                    &[Line::Float, Line::Double, Line::Boolean],
                    &Moment::ALL.map(Line::Local),
                    &Moment::ALL.map(Line::Zoned),
                    &Line::DURATION,
                ];
                let mut all =
                    words(&[Alphabet::String, Alphabet::Uri, Alphabet::Xml], &string::STRING).words;
                all.extend(words(&[Alphabet::Hex, Alphabet::Base64], &binary::OCTETS).words);
                all.sort_by_key(|(alphabet, _)| *alphabet);
                ValueSet { words: all, tagged: tagged(), untyped: true, ..lines(&ordered.concat()) }
            }
        }
    }
}

fn lines(lines: &[Line]) -> ValueSet {
    ValueSet {
        lines: lines.iter().filter_map(|line| Some((*line, line.whole()?))).collect(),
        ..ValueSet::default()
    }
}

fn words(alphabets: &[Alphabet], language: &Arc<Dfa>) -> ValueSet {
    ValueSet {
        words: alphabets.iter().map(|alphabet| (*alphabet, Words::of(language))).collect(),
        ..ValueSet::default()
    }
}

fn integers(min: Option<i128>, max: Option<i128>) -> ValueSet {
    let cut = |bound: i128, side: Side| {
        Line::Integer
            .cut(&Number::from(num_rational::BigRational::from_integer(bound.into())), side)
    };
    let low = min.map_or(Cut::Least, |min| cut(min, Side::Below));
    let high = max.map_or(Cut::Greatest, |max| cut(max, Side::Above));
    ValueSet {
        lines: Intervals::new(low, high).map(|all| (Line::Integer, all)).into_iter().collect(),
        ..ValueSet::default()
    }
}
