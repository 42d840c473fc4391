//! Facts from OWL 2 and XML Schema 1.1, and the behaviour at each limit.

mod common;

use Datatype::*;
use Facet::*;
use common::{restricted, value};
use eland_datatype_index::{Conjunction, DataRange, Datatype, Error, Facet, Literal};

#[test]
fn spellings_denote_their_canonical_value() {
    for (datatype, spelling, canonical) in [
        (Decimal, " +002.500 ", "2.5"),
        (Decimal, "-.05", "-0.05"),
        (Rational, "-2/6", "-1/3"),
        (UnsignedLong, "18446744073709551615", "18446744073709551615"),
        (Float, "16777217", "1.6777216E7"),
        (Double, "-1e999", "-INF"),
        (Double, "-0", "-0E0"),
        (Boolean, "1", "true"),
        (HexBinary, "0aFf", "0AFF"),
        (Base64Binary, "AQ ID", "AQID"),
        (DateTime, "1999-12-31T24:00:00+00:00", "2000-01-01T00:00:00Z"),
        (DateTime, "-0001-02-28T23:59:59.250-05:30", "-0001-02-28T23:59:59.25-05:30"),
        (
            DateTime,
            "123456789012345678901234-03-01T00:00:00",
            "123456789012345678901234-03-01T00:00:00",
        ),
        (Date, "2000-02-29-00:00", "2000-02-29Z"),
        (PlainLiteral, "chat@FR", "chat@fr"),
        (XmlLiteral, "<a y='1' x='2'/>", "<a x=\"2\" y=\"1\"></a>"),
    ] {
        assert_eq!(value(spelling, datatype), value(canonical, datatype), "{spelling}");
        assert_eq!(value(spelling, datatype).to_string(), canonical);
        assert_eq!(
            value(canonical, value(spelling, datatype).datatype()),
            value(spelling, datatype)
        );
    }
}

#[test]
fn ill_formed_literals_are_refused() {
    for (datatype, text) in [
        (Integer, "1.0"),
        (Integer, ""),
        (Decimal, "1e3"),
        (Byte, "128"),
        (Rational, "1/0"),
        (Float, "inf"),
        (Boolean, "yes"),
        (Date, "1900-02-29"),
        (DateTime, "2020-01-01T24:00:01"),
        (DateTime, "2020-01-01T00:00:00+14:01"),
        (DateTimeStamp, "2020-01-01T00:00:00"),
        (HexBinary, "ABC"),
        (NcName, "a:b"),
        (XmlLiteral, "<a>"),
    ] {
        assert_eq!(
            Literal::typed(text, datatype).value(),
            Err(Error::Lexical(datatype.name())),
            "{text}"
        );
    }
}

#[test]
fn zoned_dates_order_by_their_first_instant() {
    let dates: Vec<_> = (10..13i32)
        .flat_map(|day| (-840..=840i32).step_by(60).map(move |zone| (day, zone)))
        .collect();
    let text = |(day, zone): (i32, i32)| {
        format!("2020-01-{day}{}{:02}:00", if zone < 0 { '-' } else { '+' }, zone.abs() / 60)
    };
    for &bound in &dates {
        assert_eq!(value(&text(bound), Date).to_string(), text(bound).replace("+00:00", "Z"));
        let later = restricted(Date, &[(MinExclusive, &text(bound))]);
        let start = bound.0 * 1440 - bound.1;
        for &date in &dates {
            assert_eq!(
                later.contains(&value(&text(date), Date)),
                Some(date.0 * 1440 - date.1 > start)
            );
        }
        assert_eq!(later.contains(&value("2020-01-11", Date)), Some(11 * 1440 - 840 > start));
    }
}

#[test]
fn finite_ranges_are_counted() {
    let instant = "2020-01-01T00:00:00Z";
    for (range, count) in [
        (restricted(DateTime, &[(MinInclusive, instant), (MaxInclusive, instant)]), 1681),
        (restricted(Float, &[(MinInclusive, "0"), (MaxInclusive, "-0")]), 2),
        (restricted(Double, &[(MaxInclusive, "NaN")]), 0),
        (restricted(HexBinary, &[(MaxLength, "1")]), 257),
        (restricted(String, &[(Pattern, "[a-e-[bd]]{1,2}")]), 12),
        (restricted(String, &[(Pattern, r"\p{IsBasicLatin}")]), 127),
        (
            restricted(
                String,
                &[(Pattern, "(abc)*"), (MinLength, "1000000000"), (MaxLength, "1000000006")],
            ),
            2,
        ),
        (restricted(String, &[(Pattern, "(ab)*"), (Length, "1000000001")]), 0),
    ] {
        assert_eq!(
            (range.has_at_least(count), range.has_at_least(count + 1)),
            (Some(true), Some(false)),
            "{count}"
        );
    }
}

#[test]
fn language_ranges_filter_by_subtag() {
    let swiss = restricted(PlainLiteral, &[(LangRange, "de-*-CH")]);
    for (tag, matches) in [
        ("de-CH", true),
        ("de-Latn-CH-1996", true),
        ("de", false),
        ("de-x-CH", false),
        ("den-CH", false),
    ] {
        assert_eq!(
            swiss.contains(&Literal::tagged("a", tag).value().unwrap()),
            Some(matches),
            "{tag}"
        );
    }
}

#[test]
fn bad_patterns_are_told_from_large_ones() {
    let compile =
        |pattern| DataRange::from(String).restrict(Pattern, Literal::typed(pattern, String));
    for pattern in ["(", "a)", "[]", "[b-a]", "a**", "a{2,1}", r"\q", r"\p{IsNoSuchBlock}"] {
        assert!(matches!(compile(pattern), Err(Error::Pattern(_))), "{pattern}");
    }
    for pattern in ["[ab]*a[ab]{40}", "a{1000000000}", "((){65535}){65535}"] {
        assert!(matches!(compile(pattern), Err(Error::Limit(_))), "{pattern}");
    }
}

#[test]
fn opaque_ranges_answer_only_what_their_form_proves() {
    let (a, b) = (DataRange::opaque("a"), DataRange::opaque("b"));
    let both = DataRange::intersection([a.clone(), Integer.into()]);
    assert_eq!(both.is_subset(&DataRange::union([b.clone(), a.clone()])), Some(true));
    assert_eq!(both.is_subset(&Decimal.into()), Some(true));
    assert_eq!(DataRange::intersection([a.clone(), a.complement()]).is_empty(), Some(true));
    assert_eq!((a.is_subset(&b), a.is_subset(&both), a.is_empty()), (None, None, None));
}

#[test]
fn a_large_pigeonhole_passes_the_search_budget() {
    let holes = restricted(Integer, &[(MinInclusive, "1"), (MaxInclusive, "20")]);
    let mut conjunction = Conjunction::default();
    let pigeons: Vec<_> = (0..21).map(|_| conjunction.variable([holes.clone()])).collect();
    for (at, x) in pigeons.iter().enumerate() {
        pigeons[..at].iter().for_each(|y| conjunction.differ(*x, *y));
    }
    assert_eq!(conjunction.is_satisfiable(), None);
}
