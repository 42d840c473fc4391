//! Data ranges that overlap, as people model them. Each has about `size` classes or individuals.

use super::{Draft, and, has_value, instant, literal, some, some_value};

/// A data property with its datatype, and the text of the nth value on it.
#[derive(Clone, Copy)]
struct Scale<'a>(&'a str, &'a str, fn(usize) -> String);

fn number(nth: usize) -> String {
    nth.to_string()
}

impl Scale<'_> {
    fn between(self, from: usize, until: usize) -> String {
        let Scale(property, datatype, text) = self;
        some_value(
            property,
            datatype,
            &[("minInclusive", &text(from)), ("maxExclusive", &text(until))],
        )
    }

    /// One that starts before `end`, and is narrower than `width`.
    fn band(self, draft: &mut Draft, end: usize, width: usize) -> String {
        let from = draft.rng.usize(..end);
        self.between(from, from + draft.rng.usize(1..width))
    }

    fn make_functional(self, draft: &mut Draft) {
        draft.add(format_args!("FunctionalDataProperty(:{})", self.0));
    }

    /// Gives an individual a value before `end`, but for one time in ten.
    fn record(self, draft: &mut Draft, individual: &str, end: usize) {
        let value = literal(self.2(draft.rng.usize(..end)), self.1);
        if draft.chance(0.9) {
            draft.add(format_args!("DataPropertyAssertion(:{} :{individual} {value})", self.0));
        }
    }
}

fn scatter(draft: &mut Draft, size: usize, scale: Scale<'_>) {
    for class in 0..size {
        let band = scale.band(draft, 10 * size, 60);
        draft.define(&format!("Band{class}"), &band);
    }
}

/// Each overlaps a few others.
pub fn bands(draft: &mut Draft, size: usize) {
    scatter(draft, size, Scale("mg", "decimal", number));
}

pub fn doubles(draft: &mut Draft, size: usize) {
    scatter(draft, size, Scale("reading", "double", |nth| format!("{nth}.5E-2")));
}

fn nest(draft: &mut Draft, size: usize, scale: Scale<'_>, widths: [usize; 3]) {
    scale.make_functional(draft);
    for width in widths {
        for step in 0..size.div_ceil(width) {
            draft.define(
                &format!("Span{width}_{step}"),
                &scale.between(step * width, (step + 1) * width),
            );
        }
    }
}

/// Each level covers the one above it.
pub fn levels(draft: &mut Draft, size: usize) {
    nest(draft, size, Scale("at", "decimal", number), [1, 10, 100]);
}

/// Hours, days and months. A night is in the month of its two days.
pub fn dates(draft: &mut Draft, size: usize) {
    let scale = Scale("at", "dateTime", instant);
    nest(draft, size, scale, [1, 24, 24 * 28]);
    for day in 0..size / 24 {
        draft.include(&format!("Span24_{day}"), &format!(":Week{}", day / 7));
        draft.define(&format!("Night{day}"), &scale.between(24 * day + 20, 24 * day + 30));
    }
}

/// Six cut-offs for each analyte, all on one property.
pub fn thresholds(draft: &mut Draft, size: usize) {
    for class in 0..size {
        let (facet, bound) =
            (draft.pick(&["minInclusive", "maxExclusive"]), number(draft.rng.usize(..200)));
        let range = some_value("result", "decimal", &[(facet, &bound)]);
        draft.define(&format!("Finding{class}"), &and(&[format!(":Analyte{}", class / 6), range]));
    }
}

/// Five ranges for each drug, and products with one strength, inside role groups.
pub fn doses(draft: &mut Draft, size: usize) {
    let group = |drug: usize, dose: String| {
        some("group", &and(&[some("ingredient", &format!(":Drug{drug}")), dose]))
    };
    for class in 0..size / 2 {
        let range = Scale("mg", "decimal", number).band(draft, 100, 40);
        draft.define(&format!("Dose{class}"), &group(class / 5, range));
        let (drug, strength) = (draft.rng.usize(..=size / 10), draft.rng.usize(..140));
        draft
            .define(&format!("Product{class}"), &group(drug, has_value("mg", strength, "decimal")));
    }
}

const FEATURES: [&str; 8] = ["p0", "p1", "p2", "p3", "p4", "p5", "p6", "p7"];

/// A kind of product, and two open values.
pub fn segments(draft: &mut Draft, size: usize) {
    let scales = FEATURES.map(|property| Scale(property, "decimal", number));
    scales.iter().for_each(|scale| scale.make_functional(draft));
    for class in 0..size {
        let mut parts = vec![format!(":Kind{}", draft.rng.usize(..=size / 20))];
        parts.extend(scales.chunks(4).map(|half| draft.pick(half).band(draft, 60, 20)));
        draft.define(&format!("Segment{class}"), &and(&parts));
    }
}

/// People in thirty age groups, some of unknown age.
pub fn records(draft: &mut Draft, size: usize) {
    let age = Scale("age", "integer", number);
    age.make_functional(draft);
    draft.include("Person", "DataSomeValuesFrom(:age xsd:nonNegativeInteger)");
    for group in 0..30 {
        let band = age.band(draft, 90, 30);
        draft.define(&format!("Group{group}"), &and(&[":Person".into(), band]));
    }
    for person in 0..size {
        draft.add(format_args!("ClassAssertion(:Person :i{person})"));
        age.record(draft, &format!("i{person}"), 100);
    }
}

/// A parcel is accepted if all steps of weight that it may be in are.
pub fn tariffs(draft: &mut Draft, size: usize) {
    let weight = Scale("kg", "decimal", number);
    weight.make_functional(draft);
    for carrier in 0..=size / 20 {
        let (name, mut from) = (format!(":Carrier{carrier}"), 0);
        for step in 0..10 {
            let (class, until) = (format!("Step{carrier}_{step}"), from + draft.rng.usize(1..9));
            draft.define(&class, &and(&[name.clone(), weight.between(from, until)]));
            let service = if draft.chance(0.85) { ":Accepted" } else { ":Freight" };
            draft.include(&class, service);
            let parcel = weight.band(draft, 40, 15);
            draft.define(&format!("Parcel{carrier}_{step}"), &and(&[name.clone(), parcel]));
            from = until;
        }
    }
}

/// Tables of 64 rules over three inputs, and as many applications with some inputs missing.
pub fn decisions(draft: &mut Draft, size: usize) {
    let inputs = ["income", "debt", "years"].map(|property| Scale(property, "integer", number));
    for input in inputs {
        input.make_functional(draft);
        draft.include("Application", &input.between(0, 100));
    }
    for table in 0..size.div_ceil(128) {
        let product = format!("Product{table}");
        draft.include(&product, ":Application");
        let cuts = inputs.map(|_| {
            [0, draft.rng.usize(10..35), draft.rng.usize(40..60), draft.rng.usize(65..90), 100]
        });
        for rule in 0..64 {
            let (class, cells) =
                (format!("Rule{table}_{rule}"), [rule % 4, rule / 4 % 4, rule / 16]);
            let ranges =
                (0..3).map(|at| inputs[at].between(cuts[at][cells[at]], cuts[at][cells[at] + 1]));
            draft.define(&class, &and(&ranges.chain([format!(":{product}")]).collect::<Vec<_>>()));
            draft.include(
                &class,
                if cells.iter().sum::<usize>() > 3 { ":Approved" } else { ":Refused" },
            );
            let applicant = format!("i{table}_{rule}");
            draft.add(format_args!("ClassAssertion(:{product} :{applicant})"));
            inputs.iter().for_each(|input| input.record(draft, &applicant, 100));
        }
    }
    draft.include("Approved", ":Decided");
    draft.include("Refused", ":Decided");
}

/// Regions that list their postal codes, each covered by the districts in it.
pub fn enumerations(draft: &mut Draft, size: usize) {
    draft.add("FunctionalDataProperty(:zip)");
    let listed = |from: usize, count: usize| {
        let codes: Vec<String> = (from..from + count).map(|code| format!("\"Z{code}\"")).collect();
        format!("DataSomeValuesFrom(:zip DataOneOf({}))", codes.join(" "))
    };
    for district in 0..size / 2 {
        draft.define(&format!("District{district}"), &listed(3 * district, 3));
        draft.include(&format!("District{district}"), &format!(":Zone{}", district / 10));
        let (from, count) = (draft.rng.usize(..3 * size / 2), draft.rng.usize(2..12));
        draft.define(&format!("Region{district}"), &listed(from, count));
    }
}

/// Codes by chapter, block and category, where each is covered by those below it.
pub fn codes(draft: &mut Draft, size: usize) {
    draft.add("FunctionalDataProperty(:code)");
    let mut define = |class: String, pattern: String| {
        draft.define(&class, &some_value("code", "string", &[("pattern", &pattern)]));
    };
    for chapter in 0..size.div_ceil(13) {
        define(format!("Chapter{chapter}"), format!("C{chapter}-[0-9][a-z]*"));
        for (block, digits) in ["0-4", "5-9"].into_iter().enumerate() {
            define(format!("Block{chapter}_{block}"), format!("C{chapter}-[{digits}][a-z]*"));
        }
        for digit in 0..10 {
            define(format!("Category{chapter}_{digit}"), format!("C{chapter}-{digit}[a-z]*"));
        }
    }
}

/// Patients whose results are flagged, although the age that picks the band is unknown for some.
pub fn patients(draft: &mut Draft, size: usize) {
    let [age, level] = ["age", "level"].map(|property| Scale(property, "integer", number));
    [age, level].iter().for_each(|scale| scale.make_functional(draft));
    draft.include("Result", &age.between(0, 130));
    for (from, until, limit) in [(0, 18, 60), (18, 65, 80), (65, 130, 70)] {
        draft.define(
            &format!("High{from}"),
            &and(&[age.between(from, until), level.between(limit, 1000)]),
        );
        draft.include(&format!("High{from}"), ":High");
    }
    draft.define("Flagged", &some("result", ":High"));
    for result in 0..size {
        let name = format!("r{result}");
        draft.add(format_args!("ClassAssertion(:Result :{name})"));
        draft.add(format_args!("ObjectPropertyAssertion(:result :patient{} :{name})", result / 8));
        [age, level].iter().for_each(|scale| scale.record(draft, &name, 100));
    }
}
