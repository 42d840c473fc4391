//! Random data ranges, each with a membership test that shares no code with the crate.
#![allow(dead_code)]

use eland_datatype_index::{DataRange, Datatype, Facet, Literal, Value};
use fastrand::Rng;

pub fn value(text: &str, datatype: Datatype) -> Value {
    Literal::typed(text, datatype).value().unwrap()
}

pub fn restricted(datatype: Datatype, facets: &[(Facet, &str)]) -> DataRange {
    facets.iter().fold(datatype.into(), |range: DataRange, (facet, text)| {
        range.restrict(*facet, Literal::typed(text, Datatype::String)).unwrap()
    })
}

/// Numbers are in twelfths, so that integers, decimals and other rationals all occur.
#[derive(Clone, Debug, PartialEq)]
pub enum Sample {
    Twelfths(i32),
    Text(String, Option<&'static str>),
    Truth(bool),
}

impl Sample {
    pub fn value(&self) -> Value {
        match self {
            Sample::Twelfths(n) => value(&format!("{n}/12"), Datatype::Rational),
            Sample::Text(text, None) => value(text, Datatype::String),
            Sample::Text(text, Some(tag)) => Literal::tagged(text, tag).value().unwrap(),
            Sample::Truth(truth) => value(&truth.to_string(), Datatype::Boolean),
        }
    }
}

pub fn samples() -> Vec<Sample> {
    let mut words = vec![String::new()];
    for at in 0..40 {
        words.extend(["a", "b", "é"].map(|letter| format!("{}{letter}", words[at])));
    }
    let texts = words.iter().flat_map(|word| {
        [None, Some("en"), Some("fr-ca")].map(|tag| Sample::Text(word.clone(), tag))
    });
    (-48..=48).map(Sample::Twelfths).chain([true, false].map(Sample::Truth)).chain(texts).collect()
}

pub struct Random {
    pub range: DataRange,
    /// Membership of each of the samples.
    pub members: Vec<bool>,
}

const PATTERNS: [&str; 9] =
    ["a*", "(ab)+", "[ab]{2,3}", ".*é", "a|b|ab", "[^a].?", "b?a+b?", r"\w\w", "é.*|.*b"];

pub fn random(rng: &mut Rng, samples: &[Sample], depth: u32) -> Random {
    let leaf = |range, test: &dyn Fn(&Sample) -> bool| Random {
        range,
        members: samples.iter().map(test).collect(),
    };
    match rng.u32(..if depth == 0 { 7 } else { 12 }) {
        0 => {
            let only = &samples[rng.usize(..130)];
            leaf(only.value().into(), &|sample| sample == only)
        }
        1 | 2 => {
            let (datatype, step) = rng
                .choice([(Datatype::Integer, 12), (Datatype::Decimal, 3), (Datatype::Real, 1)])
                .unwrap();
            let bound = rng.i32(-6..=6) * 6;
            let (facet, test): (_, fn(&i32, &i32) -> bool) = match rng.u32(..4) {
                0 => (Facet::MinInclusive, i32::ge),
                1 => (Facet::MinExclusive, i32::gt),
                2 => (Facet::MaxInclusive, i32::le),
                _ => (Facet::MaxExclusive, i32::lt),
            };
            let range = restricted(datatype, &[(facet, &format!("{bound}/12"))]);
            leaf(
                range,
                &|sample| matches!(sample, Sample::Twelfths(n) if n % step == 0 && test(n, &bound)),
            )
        }
        3 => {
            let pattern = rng.choice(PATTERNS).unwrap();
            let regex = regex::Regex::new(&format!("^(?:{pattern})$")).unwrap();
            let range = restricted(Datatype::String, &[(Facet::Pattern, pattern)]);
            leaf(
                range,
                &|sample| matches!(sample, Sample::Text(text, None) if regex.is_match(text)),
            )
        }
        4 => {
            let (min, max) = (rng.usize(..3), rng.usize(..4));
            let range = restricted(
                Datatype::PlainLiteral,
                &[(Facet::MinLength, &min.to_string()), (Facet::MaxLength, &max.to_string())],
            );
            leaf(
                range,
                &|sample| matches!(sample, Sample::Text(text, _) if (min..=max).contains(&text.chars().count())),
            )
        }
        5 => {
            let language = rng.choice(["en", "fr"]).unwrap();
            let range = restricted(Datatype::PlainLiteral, &[(Facet::LangRange, language)]);
            leaf(
                range,
                &|sample| matches!(sample, Sample::Text(_, Some(tag)) if tag.starts_with(language)),
            )
        }
        6 => leaf(Datatype::Boolean.into(), &|sample| matches!(sample, Sample::Truth(_))),
        7 => {
            let inner = random(rng, samples, depth - 1);
            Random {
                range: inner.range.complement(),
                members: inner.members.iter().map(|member| !member).collect(),
            }
        }
        choice => {
            let (left, right) = (random(rng, samples, depth - 1), random(rng, samples, depth - 1));
            let (pairs, ranges) =
                (left.members.iter().zip(&right.members), [left.range, right.range]);
            if choice < 10 {
                Random {
                    range: DataRange::union(ranges),
                    members: pairs.map(|(a, b)| a | b).collect(),
                }
            } else {
                Random {
                    range: DataRange::intersection(ranges),
                    members: pairs.map(|(a, b)| a & b).collect(),
                }
            }
        }
    }
}
