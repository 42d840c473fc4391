//! Dates, times and durations against the standard's own definitions of their order.

mod common;

use std::cmp::Ordering;

use Datatype::{
    Date, DayTimeDuration, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time,
    YearMonthDuration,
};
use Facet::*;
use common::{restricted, value};
use eland_datatype_index::{DataRange, Datatype, End, Facet, Literal};
use fastrand::Rng;

const BOUNDS: [(Facet, &[Ordering]); 4] = [
    (MinInclusive, &[Ordering::Greater, Ordering::Equal]),
    (MinExclusive, &[Ordering::Greater]),
    (MaxInclusive, &[Ordering::Less, Ordering::Equal]),
    (MaxExclusive, &[Ordering::Less]),
];

fn days_in(year: i64, month: i64) -> i64 {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1]
}

/// The days from 1600-01-01 to the start of a month.
fn days_before(year: i64, month: i64) -> i64 {
    let years = (1600..year).map(|year| 337 + days_in(year, 2));
    years.chain((1..month).map(|month| days_in(year, month))).sum()
}

/// A literal, the minute at which it starts, and whether it has a zone.
fn moment(rng: &mut Rng, datatype: Datatype) -> (String, i64, bool) {
    let (year, month) = (rng.i64(1999..2002), rng.choice([1, 2, 3, 12]).unwrap());
    let nth = rng.usize(..4);
    let day = |last: i64| [1, 2, last - 1, last][nth];
    let (text, [year, month, day], minute) = match datatype {
        Time => {
            let minute = rng.choice([0, 1, 480, 600, 840, 1439]).unwrap();
            (format!("{:02}:{:02}:00", minute / 60, minute % 60), [1972, 12, 31], minute)
        }
        Date => {
            let day = day(days_in(year, month));
            (format!("{year}-{month:02}-{day:02}"), [year, month, day], 0)
        }
        GYear => (year.to_string(), [year, 12, 31], 0),
        GYearMonth => (format!("{year}-{month:02}"), [year, month, days_in(year, month)], 0),
        GMonth => (format!("--{month:02}"), [1972, month, days_in(1972, month)], 0),
        GMonthDay => {
            let day = day(days_in(1972, month));
            (format!("--{month:02}-{day:02}"), [1972, month, day], 0)
        }
        _ => (format!("---{:02}", day(31)), [1972, 12, day(31)], 0),
    };
    let local = (days_before(year, month) + day) * 1440 + minute;
    match rng.choice([-840, -600, -599, 0, 1, 600, 839, 840, 999, 999]).unwrap() {
        999 => (text, local, false),
        0 => (text + "Z", local, true),
        zone => {
            let (sign, size) = (if zone < 0 { '-' } else { '+' }, i64::abs(zone));
            (format!("{text}{sign}{:02}:{:02}", size / 60, size % 60), local - zone, true)
        }
    }
}

fn check_samples(range: &DataRange) {
    for end in [End::Low, End::High] {
        let Some(sample) = range.sample(end) else {
            return assert_eq!(range.is_empty(), Some(true));
        };
        let found = sample.single_value().unwrap();
        assert_eq!(range.contains(&found), Some(true), "{found}");
        assert_eq!(value(&found.to_string(), found.datatype()), found);
    }
}

#[test]
fn bounds_on_dates_and_times_follow_the_timeline() {
    let rng = &mut Rng::with_seed(1);
    for datatype in [Time, Date, GYear, GYearMonth, GMonth, GMonthDay, GDay] {
        for _ in 0..1500 {
            let [(bound, at, is_zoned), (text, start, has_zone)] =
                [(); 2].map(|()| moment(rng, datatype));
            let compares = is_zoned == has_zone || (start - at).abs() > 840;
            let other = value(&text, datatype);
            assert_eq!((other.to_string(), other.datatype()), (text.clone(), datatype));
            assert_eq!(other == value(&bound, datatype), text == bound);
            for (facet, orders) in BOUNDS {
                let range = restricted(datatype, &[(facet, &bound)]);
                let expected = compares && orders.contains(&start.cmp(&at));
                assert_eq!(range.contains(&other), Some(expected), "{text} {facet:?} {bound}");
                check_samples(&range);
            }
        }
    }
}

/// A literal, and the second at which it ends from each of the four starts.
fn duration(rng: &mut Rng) -> (String, [i64; 4]) {
    let months = rng.choice([0, 0, 1, 2, 5, 12, 13]).unwrap();
    let days = rng.choice([0, 0, 27, 28, 30, 31, 32, 59, 62, 153, 365, 366]).unwrap();
    let (seconds, sign) = (rng.choice([0, 0, 1]).unwrap(), rng.choice([1, 1, -1]).unwrap());
    let ends = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|(year, month): (i64, i64)| {
        let end = year * 12 + month - 1 + sign * months;
        (days_before(end / 12, end % 12 + 1) + sign * days) * 86_400 + sign * seconds
    });
    (format!("{}P{months}M{days}DT{seconds}S", if sign < 0 { "-" } else { "" }), ends)
}

#[test]
fn bounds_on_durations_follow_the_partial_order() {
    let (rng, mut incomparable) = (&mut Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let [(bound, limits), (text, ends)] = [(); 2].map(|()| duration(rng));
        let orders = [0, 1, 2, 3].map(|start| ends[start].cmp(&limits[start]));
        let order = Some(orders[0]).filter(|first| orders.iter().all(|order| order == first));
        incomparable += usize::from(order.is_none());
        let other = value(&text, Duration);
        assert_eq!(value(&other.to_string(), other.datatype()), other);
        for (facet, orders) in BOUNDS {
            let range = restricted(Duration, &[(facet, &bound)]);
            let expected = order.is_some_and(|order| orders.contains(&order));
            assert_eq!(range.contains(&other), Some(expected), "{text} {facet:?} {bound}");
            let subtypes = DataRange::union([YearMonthDuration.into(), DayTimeDuration.into()]);
            check_samples(&DataRange::intersection([range.clone(), subtypes.complement()]));
            check_samples(&range);
        }
    }
    assert!(incomparable > 30);
}

#[test]
fn small_spaces_have_just_their_values() {
    let count = |range: DataRange| range.enumerate(1_000_000).map(|all| all.len());
    for (datatype, periods) in [(GMonth, 12), (GDay, 31), (GMonthDay, 366)] {
        assert_eq!(count(datatype.into()), Some(periods * (1 + 1681)));
    }
    let at = |text| restricted(Time, &[(MinInclusive, text), (MaxInclusive, text)]);
    assert_eq!(
        [at("00:00:00+14:00"), at("00:00:00Z"), at("12:00:00Z")].map(count),
        [1, 841, 1440].map(Some)
    );
    let both = DataRange::intersection([YearMonthDuration.into(), DayTimeDuration.into()]);
    assert_eq!(both.single_value(), Some(value("-P0Y", YearMonthDuration)));
    let year = restricted(YearMonthDuration, &[(MinInclusive, "P0M"), (MaxExclusive, "P1Y")]);
    assert_eq!(count(year), Some(12));
}

#[test]
fn spellings_are_the_standards() {
    for (datatype, spelling, canonical) in [
        (Time, "24:00:00", "00:00:00"),
        (Time, "08:30:00.50-00:00", "08:30:00.5Z"),
        (GYear, "-0044", "-0044"),
        (GMonthDay, "--02-29", "--02-29"),
        (Duration, "P14M1DT25H61.5S", "P1Y2M2DT1H1M1.5S"),
        (DayTimeDuration, "-PT72H", "-P3D"),
        (YearMonthDuration, "P0Y", "PT0S"),
    ] {
        assert_eq!(value(spelling, datatype).to_string(), canonical);
    }
    let durations = ["P", "PT", "P1YT", "1Y", "P1S", "P-1Y", "P1M2Y", "P1.5Y", "PY", "P1W", "+P1Y"];
    for (datatype, text) in durations.map(|text| (Duration, text)).into_iter().chain([
        (YearMonthDuration, "P1Y0D"),
        (DayTimeDuration, "P0Y1D"),
        (Time, "24:00:01"),
        (Time, "8:00:00"),
        (Time, "08:00"),
        (GYear, "99"),
        (GYear, "2000+15:00"),
        (GYearMonth, "2000-13"),
        (GMonth, "--00"),
        (GMonthDay, "--02-30"),
        (GDay, "---32"),
    ]) {
        assert!(Literal::typed(text, datatype).value().is_err(), "{text}");
    }
    let ages = Literal::typed("P20000Y", Duration);
    assert!(DataRange::from(Duration).restrict(MaxInclusive, ages).is_err());
    assert!(DataRange::from(YearMonthDuration).restrict(MaxInclusive, ages).is_ok());
}
