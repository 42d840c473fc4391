//! A product catalogue in which every inference is a datatype look-up.

use super::{Draft, instant, literal, some_value};

/// A data property whose values lie on a line.
struct Line {
    property: &'static str,
    datatype: &'static str,
    bands: usize,
    text: fn(usize) -> String,
}

const LINES: [Line; 2] = [
    Line { property: "weight", datatype: "decimal", bands: 20_000, text: kilograms },
    Line { property: "shipped", datatype: "dateTime", bands: 4_000, text: instant },
];
const BAND: usize = 50;

pub fn write(draft: &mut Draft) {
    LINES.iter().for_each(|line| bands(draft, line));
    let makers = draft.scaled(1_000);
    draft.declare("DataProperty", "code");
    for maker in 0..makers {
        for (stem, tail) in [("Maker", "[0-9]+(-[a-z]+)?"), ("Export", "[0-9]{2,4}-(eu|us)")] {
            let pattern = format!("{}/{tail}", initials(maker));
            draft.define(
                &format!("{stem}{maker}"),
                &some_value("code", "string", &[("pattern", &pattern)]),
            );
        }
    }
    for product in 0..draft.scaled(200_000) {
        draft.declare("NamedIndividual", format_args!("item{product}"));
        for Line { property, datatype, bands, text } in LINES {
            let value = literal(text(draft.rng.usize(..draft.scaled(bands) * BAND)), datatype);
            draft.add(format_args!("DataPropertyAssertion(:{property} :item{product} {value})"));
        }
        let (maker, serial) = (initials(draft.rng.usize(..makers)), draft.rng.u32(..20_000));
        let code = format!("{maker}/{serial}{}", draft.pick(&["", "-eu", "-us", "-oem"]));
        draft.add(format_args!(
            "DataPropertyAssertion(:code :item{product} {})",
            literal(code, "string")
        ));
    }
}

/// Every eighth band spans the next seven and keeps a stretch of its own, so none is a disjunction.
fn bands(draft: &mut Draft, line: &Line) {
    draft.declare("DataProperty", line.property);
    for band in 0..draft.scaled(line.bands) {
        let width = if band % 8 == 0 { 8 } else { 1 };
        let [low, high] = [band, band + width].map(|edge| (line.text)(edge * BAND));
        let facets = [("minInclusive", low.as_str()), ("maxExclusive", high.as_str())];
        draft.define(
            &format!("{}{band}", line.property),
            &some_value(line.property, line.datatype, &facets),
        );
    }
}

fn kilograms(grams: usize) -> String {
    format!("{}.{:03}", grams / 1000, grams % 1000)
}

fn initials(maker: usize) -> String {
    (0..4).map(|place| char::from(b'A' + (maker / 26_usize.pow(place) % 26) as u8)).collect()
}
