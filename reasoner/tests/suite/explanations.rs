//! Proofs and root causes.

use eland::{Reasoner, Step};

use crate::{classify, example};

pub fn lines(step: &Step, depth: usize) -> String {
    format!("{}{}\n", "  ".repeat(depth), step.text)
        + &step.premises.iter().map(|premise| lines(premise, depth + 1)).collect::<String>()
}

#[test]
fn datatype_steps_read_plainly() {
    let reasoner = Reasoner::from_path(example("hardware.ofn")).unwrap();
    for (axiom, sentence) in [
        ("QuadCoreCPU SubClassOf MultiCoreCPU", "4 is an integer > 1"),
        ("ManyCoreCPU SubClassOf MultiCoreCPU", "whatever is an integer >= 16 is an integer > 1"),
        ("workstation Type 'parallel computer'", "\"4\"^^int is an integer > 1"),
        ("chip Type KuduFamily", "\"KD-1280B\" is a string with pattern \"KD-[0-9]+[A-Z]?\""),
        ("DualCoreCPU DisjointWith QuadCoreCPU", "no value is 2 and also 4"),
    ] {
        let proof = lines(&reasoner.axiom(axiom).unwrap().explain().unwrap().unwrap().proof, 0);
        assert!(proof.lines().any(|line| line.trim() == sentence), "{proof}");
    }
}

#[test]
fn a_chain_of_inclusions_stays_on_one_level() {
    let reasoner =
        classify("SubClassOf(:C :D) SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:A :E)");
    let explanation = reasoner.axiom("A SubClassOf D").unwrap().explain().unwrap().unwrap();
    assert_eq!(
        lines(&explanation.proof, 0),
        "A SubClassOf D\n  A SubClassOf B\n  B SubClassOf C\n  C SubClassOf D\n"
    );
    assert_eq!(explanation.justification[0].0.location.to_string(), "input:3:19");
}

#[test]
fn root_causes_come_with_the_classes_they_take_down() {
    let reasoner = classify(
        "DisjointClasses(:X :Y) SubClassOf(:Root :X) SubClassOf(:Root :Y) SubClassOf(:Child :Root) SubClassOf(:Holder ObjectSomeValuesFrom(:r :Child))
         ObjectPropertyDomain(:s :Root) SubClassOf(:Indirect ObjectSomeValuesFrom(:s owl:Thing))
         SubClassOf(:Alone owl:Nothing) EquivalentClasses(:Alone :Twin)",
    );
    let describe = |root: &eland::RootCause<'_>| {
        format!(
            "{}: {}",
            root.class,
            root.dependents.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
        )
    };
    assert_eq!(
        reasoner.explain_unsatisfiable().unwrap().iter().map(describe).collect::<Vec<_>>(),
        ["Root: Child Holder Indirect", "Alone: Twin"]
    );
}

#[test]
fn an_inconsistency_is_explained_wherever_it_arises() {
    for (axioms, count) in [
        ("ClassAssertion(:A :a) SubClassOf(:A owl:Nothing) ClassAssertion(:B :b)", 2),
        (
            r#"HasKey(owl:Thing () (:p)) DataPropertyAssertion(:p :a "1") DataPropertyAssertion(:p :b "1") DifferentIndividuals(:a :b) SubClassOf(:A :B)"#,
            4,
        ),
        ("ClassAssertion(owl:Nothing _:x) SubClassOf(:A :B)", 1),
    ] {
        assert_eq!(
            classify(axioms).explain_inconsistency().unwrap().unwrap().justification.len(),
            count
        );
    }
    assert_eq!(classify("SubClassOf(:A owl:Nothing)").explain_inconsistency().unwrap(), None);
}

#[test]
fn further_justifications_differ_and_end() {
    let reasoner = classify(
        r#"SubClassOf(:A :B) SubClassOf(Annotation(:note "twin") :A :B) SubClassOf(:B :D) SubClassOf(:A :C) SubClassOf(:C :D) SubClassOf(:B :C)"#,
    );
    let question = reasoner.axiom("A SubClassOf D").unwrap();
    let texts = |max: usize| {
        let of = |explanation: eland::Explanation| {
            let mut axioms: Vec<String> = explanation
                .justification
                .into_iter()
                .map(|entry| entry.1.replace(" SubClassOf ", ""))
                .collect();
            axioms.sort();
            axioms.join(" ")
        };
        let mut all: Vec<String> =
            question.explanations(max).unwrap().into_iter().map(of).collect();
        all.sort();
        all
    };
    assert_eq!(texts(9), ["AB BC CD", "AB BD", "AC CD"]);
    assert_eq!(texts(2).len(), 2);
}
