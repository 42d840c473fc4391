//! A reconstruction of the grid information service in Pospishnyi's evaluation. The paper gives the
//! three query classes and the counts: 65 classes, 33 object properties, 109 data properties.

use super::{Draft, and, has_value, literal, some, some_value};

const CLASSES: [&str; 6] =
    ["Site", "Location", "ComputingElement", "CEState", "SubCluster", "Host"];
const LINKS: [&str; 4] = ["hasLocation", "hasState", "hasStatus", "describedBy"];
const VALUES: [&str; 6] = [
    "hasName",
    "hasRunningJobs",
    "hasWaitingJobs",
    "hasFreeJobSlots",
    "hasPlatformType",
    "hasRAMSize",
];
const STATUSES: [&str; 3] = ["Production", "Queueing", "Closed"];
const OTHER_CLASSES: usize = 65 - CLASSES.len() - 4;
const OTHER_LINKS: usize = 33 - LINKS.len();
const OTHER_VALUES: usize = 109 - VALUES.len();

pub fn write(draft: &mut Draft, axioms: usize, individuals: usize) {
    schema(draft);
    queries(draft);
    let count = draft.scaled(individuals - STATUSES.len());
    for pair in (1..count).step_by(2) {
        resource(draft, pair - 1, pair);
    }
    if count % 2 == 1 {
        individual(draft, count - 1, "Service0");
    }
    // Values that no query asks about make up the published number of axioms.
    for number in 0..count {
        let share = draft.scaled(axioms).saturating_sub(draft.axioms) / (count - number);
        let first = draft.rng.usize(..OTHER_VALUES);
        for property in (first..first + share).map(|property| property % OTHER_VALUES) {
            let value = other_value(draft, property);
            draft.add(format_args!("DataPropertyAssertion(:value{property} :r{number} {value})"));
        }
    }
}

fn schema(draft: &mut Draft) {
    let names = |named: &[&str], stem: &str, others: usize| -> Vec<String> {
        let others = (0..others).map(|number| format!("{stem}{number}"));
        named.iter().map(ToString::to_string).chain(others).collect()
    };
    draft.declare("Class", "Resource");
    for class in names(&CLASSES, "Service", OTHER_CLASSES) {
        draft.declare("Class", &class);
        draft.add(format_args!("SubClassOf(:{class} :Resource)"));
    }
    for (kind, names) in [
        ("ObjectProperty", names(&LINKS, "link", OTHER_LINKS)),
        ("DataProperty", names(&VALUES, "value", OTHER_VALUES)),
        ("NamedIndividual", names(&STATUSES, "", 0)),
    ] {
        names.iter().for_each(|name| draft.declare(kind, name));
    }
}

fn queries(draft: &mut Draft) {
    let is = |property: &str, text: &str, datatype: &str| has_value(property, text, datatype);
    let in_uk =
        and(&[":Location".into(), some_value("hasName", "string", &[("pattern", ".*, UK")])]);
    let idle = and(&[
        ":CEState".into(),
        is("hasRunningJobs", "0", "integer"),
        is("hasWaitingJobs", "0", "integer"),
        some_value("hasFreeJobSlots", "integer", &[("minExclusive", "0")]),
    ]);
    let producing = and(&[":CEState".into(), "ObjectHasValue(:hasStatus :Production)".into()]);
    let x64 = is("hasPlatformType", "x86_64", "string");
    let ram =
        some_value("hasRAMSize", "integer", &[("minInclusive", "4096"), ("maxInclusive", "8192")]);
    for (class, parts) in [
        ("UK_Site", vec![":Site".into(), some("hasLocation", &in_uk)]),
        (
            "Idle_CE",
            vec![":ComputingElement".into(), some("hasState", &idle), some("hasState", &producing)],
        ),
        (
            "x64_Cluster",
            vec![":SubCluster".into(), some("describedBy", &x64), some("describedBy", &ram)],
        ),
    ] {
        draft.declare("Class", class);
        draft.add(format_args!("EquivalentClasses(:{class} {})", and(&parts)));
    }
}

/// A resource, and the individual that describes it.
fn resource(draft: &mut Draft, owner: usize, part: usize) {
    let (other_class, other_link) =
        (draft.rng.usize(..OTHER_CLASSES), draft.rng.usize(..OTHER_LINKS));
    let (service, other_link) = (format!("Service{other_class}"), format!("link{other_link}"));
    let (classes, link, values) = match draft.rng.u8(..100) {
        0..4 => {
            let name =
                format!("City {}, {}", draft.rng.u16(..900), draft.pick(&["UK", "Spain", "UKR"]));
            (["Site", "Location"], "hasLocation", vec![("hasName", literal(name, "string"))])
        }
        4..36 => {
            let status = draft.pick(&STATUSES);
            draft.add(format_args!("ObjectPropertyAssertion(:hasStatus :r{part} :{status})"));
            let jobs = |&property| {
                (property, literal(draft.rng.u16(..400).saturating_sub(240), "integer"))
            };
            (["ComputingElement", "CEState"], "hasState", VALUES[1..4].iter().map(jobs).collect())
        }
        36..46 => {
            let platform = literal(draft.pick(&["x86_64", "i386"]), "string");
            let ram = literal(1024 << draft.rng.u8(..5), "integer");
            (
                ["SubCluster", "Host"],
                "describedBy",
                vec![("hasPlatformType", platform), ("hasRAMSize", ram)],
            )
        }
        _ => ([service.as_str(); 2], other_link.as_str(), Vec::new()),
    };
    individual(draft, owner, classes[0]);
    individual(draft, part, classes[1]);
    draft.add(format_args!("ObjectPropertyAssertion(:{link} :r{owner} :r{part})"));
    if owner > 0 {
        let neighbour = draft.rng.usize(..owner);
        draft.add(format_args!("ObjectPropertyAssertion(:{other_link} :r{part} :r{neighbour})"));
    }
    for (property, value) in values {
        draft.add(format_args!("DataPropertyAssertion(:{property} :r{part} {value})"));
    }
}

fn individual(draft: &mut Draft, number: usize, class: &str) {
    draft.declare("NamedIndividual", format_args!("r{number}"));
    draft.add(format_args!("ClassAssertion(:{class} :r{number})"));
}

fn other_value(draft: &mut Draft, property: usize) -> String {
    let n = draft.rng.u32(..100_000);
    match property % 4 {
        0 => literal(format_args!("host-{n}.grid.example"), "string"),
        1 => literal(n, "integer"),
        2 => literal(format_args!("{}.{}", n / 10, n % 10), "decimal"),
        _ => literal(
            format_args!("2011-{:02}-{:02}T08:{:02}:00Z", n % 11 + 1, n % 28 + 1, n % 59),
            "dateTime",
        ),
    }
}
