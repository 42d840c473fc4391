//! Laboratory reference ranges by analyte, sex and age, all on one property. They cover each other, and
//! some results lack a value, so part of the answer takes cases.

use super::{Draft, and, has_value, literal, some_value};

const AGES: [&str; 5] = ["0", "12", "18", "65", "130"];
const ANALYTES: usize = 120;

pub fn write(draft: &mut Draft, results: usize) {
    for (property, datatype) in
        [("value", "decimal"), ("age", "integer"), ("sex", "string"), ("taken", "dateTime")]
    {
        draft.add(format_args!("FunctionalDataProperty(:{property})"));
        draft.add(format_args!("DataPropertyRange(:{property} xsd:{datatype})"));
    }
    for level in ["Low", "Normal", "High", "Critical"] {
        draft.include(level, ":Result");
    }
    draft.include("Result", r#"DataSomeValuesFrom(:sex DataOneOf("F" "M"))"#);
    draft.include("Result", &age(AGES[0], AGES[4]));
    let recent = some_value("taken", "dateTime", &[("minInclusive", "2026-01-01T00:00:00Z")]);
    draft.define("Recent", &and(&[":Result".into(), recent]));
    draft.define("Paediatric", &and(&[":Result".into(), age(AGES[0], AGES[2])]));
    let middles: Vec<f64> =
        (0..draft.scaled(ANALYTES)).map(|number| analyte(draft, number)).collect();
    let results = if results == 0 { 0 } else { draft.scaled(results) };
    for result in 0..results {
        let number = draft.rng.usize(..middles.len());
        draft.declare("NamedIndividual", format_args!("r{result}"));
        draft.add(format_args!("ClassAssertion(:A{number} :r{result})"));
        let amount = middles[number] * 1.1 * (draft.rng.f64() + draft.rng.f64());
        let taken = format!(
            "202{}-0{}-1{}T08:00:00Z",
            draft.rng.u8(4..7),
            draft.rng.u8(1..10),
            draft.rng.u8(..10)
        );
        for (property, value) in [
            ("value", literal(format_args!("{amount:.2}"), "decimal")),
            ("age", literal(draft.rng.u8(..100), "integer")),
            ("sex", literal(draft.pick(&["F", "M"]), "string")),
            ("taken", literal(taken, "dateTime")),
        ] {
            if draft.chance(0.96) {
                draft.add(format_args!("DataPropertyAssertion(:{property} :r{result} {value})"));
            }
        }
    }
}

fn age(from: &str, until: &str) -> String {
    some_value("age", "integer", &[("minInclusive", from), ("maxExclusive", until)])
}

/// Returns its typical value.
fn analyte(draft: &mut Draft, number: usize) -> f64 {
    let middle = draft.pick(&[1.0, 5.0, 20.0, 100.0, 300.0]) * (0.5 + draft.rng.f64());
    let (name, twice) = (format!("A{number}"), format!("{:.1}", 2.0 * middle));
    let define =
        |draft: &mut Draft, band: &str, level: &str, who: &[String], facets: &[(&str, &str)]| {
            let class = format!("{name}_{band}{level}");
            draft.define(
            &class,
            &and(&[&[format!(":{name}"), some_value("value", "decimal", facets)], who].concat()),
        );
            draft.include(&class, &format!(":{level}"));
        };
    draft.include(&name, ":Result");
    define(draft, "", "Critical", &[], &[("minInclusive", &twice)]);
    for (sex, ages) in
        ["F", "M"].into_iter().flat_map(|sex| AGES.windows(2).map(move |ages| (sex, ages)))
    {
        let [low, high] =
            [0.6, 1.2].map(|least| format!("{:.1}", middle * (least + 0.2 * draft.rng.f64())));
        let (band, who) =
            (format!("{sex}{}", ages[0]), [has_value("sex", sex, "string"), age(ages[0], ages[1])]);
        define(draft, &band, "Low", &who, &[("maxExclusive", &low)]);
        define(draft, &band, "Normal", &who, &[("minInclusive", &low), ("maxInclusive", &high)]);
        define(draft, &band, "High", &who, &[("minExclusive", &high)]);
    }
    middle
}
