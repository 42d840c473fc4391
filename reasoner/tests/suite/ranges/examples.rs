//! Ranges as people model them, each with the answer that it has to get.

use std::fmt::Write;

use eland::{Depth, Entailment, Reasoner};

use super::has_searched;
use crate::explanations::lines;
use crate::{NS, by_el, classify, from_text, kinds, outline};

fn within(property: &str, facets: &str) -> String {
    let facets = facets.split(' ').map(|facet| {
        let (sign, bound) = facet.split_at(facet.find(char::is_numeric).unwrap());
        let name = match sign {
            "<" => "maxExclusive",
            "<=" => "maxInclusive",
            ">" => "minExclusive",
            _ => "minInclusive",
        };
        format!(" xsd:{name} \"{bound}\"^^xsd:integer")
    });
    format!(
        "DataSomeValuesFrom(:{property} DatatypeRestriction(xsd:integer{}))",
        facets.collect::<String>()
    )
}

fn value(property: &str, individual: &str, number: usize) -> String {
    format!("DataPropertyAssertion(:{property} :{individual} \"{number}\"^^xsd:integer)\n")
}

/// A level is high above 5 in a child and above 7 in an adult, and low otherwise.
fn laboratory() -> String {
    let mut axioms = format!(
        "FunctionalDataProperty(:age) FunctionalDataProperty(:level) SubClassOf(:Result {})\n",
        within("age", ">=0")
    );
    for (who, age, limit) in [("Child", "<18", 5), ("Adult", ">=18", 7)] {
        for (level, sign) in [("High", ">"), ("Low", "<=")] {
            let ranges = [within("age", age), within("level", &format!("{sign}{limit}"))].join(" ");
            writeln!(
                axioms,
                "EquivalentClasses(:{who}{level} ObjectIntersectionOf(:Result {ranges}))"
            )
            .unwrap();
            writeln!(axioms, "SubClassOf(:{who}{level} :{level})").unwrap();
        }
    }
    axioms
}

fn result(name: &str, level: usize) -> String {
    format!("ClassAssertion(:Result :{name}) {}", value("level", name, level))
}

fn types(reasoner: &Reasoner, individual: &str) -> String {
    let types = reasoner.types(individual, Depth::Direct).unwrap();
    types.iris().map(|iri| iri.trim_start_matches(NS)).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_value_that_is_high_in_every_band_is_high() {
    // Enough of them that those in the same cells share their outcome.
    let results: String = (0..600).map(|at| result(&format!("r{at}"), at % 10)).collect();
    let reasoner = classify(&(laboratory() + &results));
    for at in 0..600 {
        let expected = match at % 10 {
            ..=5 => "Low Result",
            6..=7 => "Result",
            _ => "High Result",
        };
        assert_eq!(types(&reasoner, &format!("r{at}")), expected);
    }
    assert!(reasoner.verdict().is_complete() && !has_searched(&reasoner));
}

#[test]
fn the_el_rules_alone_say_whether_they_found_all() {
    assert!(by_el(&(laboratory() + &result("r", 6))).verdict().is_complete());
    let results: String = (0..50).map(|at| result(&format!("r{at}"), 9)).collect();
    let reasoner = by_el(&(laboratory() + &results));
    assert_eq!(types(&reasoner, "r0"), "Result");
    assert_eq!(kinds(reasoner.verdict()), ["hidden-disjunction"]);
    assert_eq!(reasoner.verdict().reasons().len(), 1);
}

#[test]
fn a_proof_names_the_bands() {
    let proof = |axioms: &str, goal: &str| {
        lines(&classify(axioms).axiom(goal).unwrap().explain().unwrap().unwrap().proof, 0)
    };
    let of_result = proof(&(laboratory() + &result("r", 9)), "r Type High");
    let in_group = proof(
        &format!(
            "SubClassOf(:A ObjectSomeValuesFrom(:group ObjectIntersectionOf(:Drug {})))
             SubClassOf(ObjectSomeValuesFrom(:group {}) :B) SubClassOf(ObjectSomeValuesFrom(:group {}) :B)",
            within("age", ">=0"),
            within("age", "<18"),
            within("age", ">=18")
        ),
        "A SubClassOf B",
    );
    for proof in [of_result, in_group] {
        let cases = proof.lines().filter_map(|line| line.trim().strip_prefix("in the case "));
        let bands: Vec<&str> = cases.filter_map(|line| line.split(": ").next()).collect();
        assert_eq!(bands, ["age some integer[< 18]", "age some integer[>= 18]"], "{proof}");
    }
}

#[test]
fn new_results_and_new_bands_are_cheap_edits() {
    let base = classify(&(laboratory() + &result("old", 7)));
    let edited = base.edit().add(result("new", 9)).apply().unwrap();
    assert!(edited.was_cheap_edit() && !base.was_cheap_edit());
    assert_eq!(types(&edited, "new"), "High Result");
    let band = format!(
        "SubClassOf(ObjectIntersectionOf({} {}) :High)",
        within("age", ">=18"),
        within("level", ">=7")
    );
    let edited = edited.edit().add(band).apply().unwrap();
    assert!(edited.was_cheap_edit() && edited.verdict().is_complete());
    assert_eq!([types(&edited, "old"), types(&base, "old")], ["High Result", "Result"]);
    assert!(!edited.edit().remove(result("new", 9)).apply().unwrap().was_cheap_edit());
}

#[test]
fn a_class_that_meets_a_new_range_also_inherits_what_is_new_of_everything() {
    let base = classify(&format!("SubClassOf(:A {})", within("p", ">1")));
    let added = format!("SubClassOf(owl:Thing :All) SubClassOf({} :B)", within("p", "<5"));
    let edited = base.edit().add(added).apply().unwrap();
    assert!(edited.was_cheap_edit());
    let supers = edited.class("A").unwrap().superclasses(Depth::All).unwrap();
    assert!(supers.iris().any(|iri| iri == format!("{NS}All")));
    assert_eq!(outline(&edited), "All=Thing");
}

#[test]
fn cases_are_followed_along_links_and_around_cycles() {
    let flagged = "SubClassOf(ObjectSomeValuesFrom(:has :High) :Flagged)";
    let patients = "ObjectPropertyAssertion(:has :ann :r6) ObjectPropertyAssertion(:has :bob :r9)";
    let reasoner =
        classify(&[&laboratory(), flagged, patients, &result("r6", 6), &result("r9", 9)].concat());
    assert_eq!(
        ["ann", "bob"].map(|patient| types(&reasoner, patient).contains("Flagged")),
        [false, true]
    );
    assert!(reasoner.verdict().is_complete() && !has_searched(&reasoner));

    let (small, large) = (within("p", "<5"), within("p", ">=5"));
    let reasoner = classify(&format!(
        "SubClassOf(:A ObjectIntersectionOf({} ObjectSomeValuesFrom(:r :A)))
         SubClassOf(ObjectSomeValuesFrom(:r {small}) :B) SubClassOf(ObjectSomeValuesFrom(:r {large}) :B)
         SubClassOf(ObjectIntersectionOf({small} ObjectSomeValuesFrom(:r {small})) :C)
         SubClassOf(ObjectIntersectionOf({large} ObjectSomeValuesFrom(:r {large})) :C)",
        within("p", ">=0")
    ));
    assert_eq!(outline(&reasoner), "A<B");
    assert!(reasoner.verdict().is_complete());
}

#[test]
fn a_link_that_only_cases_give_is_followed_in_any_order_of_axioms() {
    let mut axioms = [
        format!("SubClassOf(:A {})", within("p", ">=20")),
        format!("SubClassOf({} :B) SubClassOf({} :B)", within("p", "<40"), within("p", ">=40")),
        format!("SubClassOf(:Filler {})", within("q", ">=20")),
        "SubClassOf(:B ObjectSomeValuesFrom(:r :Filler))".to_owned(),
        format!("SubClassOf(ObjectSomeValuesFrom(:r {}) :C)", within("q", "<30")),
        format!("SubClassOf(ObjectSomeValuesFrom(:r {}) :C)", within("q", ">=30")),
    ];
    for _ in 0..axioms.len() {
        axioms.rotate_left(1);
        assert_eq!(outline(&classify(&axioms.join("\n"))), "A<B B<C");
    }
}

#[test]
fn a_long_enumeration_is_covered_value_by_value() {
    let codes: Vec<String> = (0..200).map(|code| format!("\"c{code}\"")).collect();
    let rule = |code: &String| format!("SubClassOf(DataHasValue(:code {code}) :Known)\n");
    let head = format!("SubClassOf(:A DataSomeValuesFrom(:code DataOneOf({})))\n", codes.join(" "));
    for (skipped, expected) in [(0, "A<Known"), (1, "")] {
        let reasoner =
            classify(&(head.clone() + &codes[skipped..].iter().map(rule).collect::<String>()));
        assert_eq!(outline(&reasoner), expected);
        assert!(reasoner.verdict().is_complete() && !has_searched(&reasoner));
    }
}

#[test]
fn years_times_and_durations_are_compared_by_value() {
    let reasoner = from_text(format!(
        r#"Prefix: : <{NS}>
        DataProperty: built DataProperty: keeps DataProperty: opens DataProperty: unused Range: xsd:gDay
        Class: Old EquivalentTo: built some xsd:gYear[< "1950"^^xsd:gYear]
        Class: Fresh EquivalentTo: keeps some xsd:dayTimeDuration[<= "P7D"^^xsd:dayTimeDuration]
        Class: Early EquivalentTo: opens some xsd:time[< "08:00:00"^^xsd:time]
        Class: Mistyped SubClassOf: built value "1901", built only xsd:gYear
        Individual: a Facts: built "1901"^^xsd:gYear, keeps "PT169H"^^xsd:duration
        Individual: b Facts: keeps "PT168H"^^xsd:duration, opens "08:00:00"^^xsd:time
        Individual: c Facts: opens "06:00:00"^^xsd:time, built "1950"^^xsd:gYear"#
    ));
    let reasoner = reasoner.build().unwrap();
    assert_eq!(outline(&reasoner), "Mistyped=Nothing a:Old b:Fresh c:Early");
    assert!(reasoner.verdict().is_complete());
}

#[test]
fn an_unknown_datatype_leaves_uncertain_only_what_reaches_it() {
    let reasoner = classify(&format!(
        "EquivalentClasses(:Adult {}) {} DataPropertyRange(:shade :Colour)
         SubClassOf(:Painted DataSomeValuesFrom(:shade rdfs:Literal)) SubClassOf(DataHasValue(:shade \"red\") :Red)",
        within("age", ">=18"),
        value("age", "a", 3)
    ));
    assert!(
        !reasoner.verdict().is_complete() && !kinds(reasoner.verdict()).contains(&"work-limit")
    );
    let uncertain: Vec<String> =
        reasoner.uncertain().unwrap().iter().map(ToString::to_string).collect();
    assert_eq!(uncertain, ["Painted"]);
    assert_eq!(reasoner.axiom("Painted SubClassOf Red").unwrap().entailment(), Entailment::Unknown);
}
