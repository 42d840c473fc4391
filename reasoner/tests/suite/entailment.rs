//! Entailment of each kind of axiom.

use crate::{classify, document};

/// Each line of `questions` starts with `+`, `-` or `?` for the answer.
fn check(axioms: &str, questions: &str) {
    let reasoner = classify(axioms);
    for line in questions.trim().lines().map(str::trim) {
        let expected = [("+", "entailed"), ("-", "not entailed"), ("?", "unknown")]
            .into_iter()
            .find(|entry| line.starts_with(entry.0))
            .unwrap()
            .1;
        let answers = reasoner.entails_bytes("question", document(&line[1..])).unwrap();
        assert!(
            !answers.is_empty() && answers.iter().all(|(answer, _)| answer.to_string() == expected),
            "{line}: {answers:?}"
        );
    }
}

#[test]
fn object_property_axioms() {
    check(
        "SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) SubObjectPropertyOf(:t :u) TransitiveObjectProperty(:u) ReflexiveObjectProperty(:s)
         ObjectPropertyDomain(:u :A) ObjectPropertyRange(:v ObjectIntersectionOf(:B ObjectOneOf(:b))) ObjectPropertyDomain(:v :C) DisjointClasses(:B :C)",
        "+ SubObjectPropertyOf(ObjectPropertyChain(:r :s :t :u) :u)
         - SubObjectPropertyOf(:u :t)
         + SubObjectPropertyOf(:r :t)
         + SubObjectPropertyOf(:new owl:topObjectProperty)
         + SubObjectPropertyOf(owl:bottomObjectProperty :r)
         - EquivalentObjectProperties(:r :t)
         - TransitiveObjectProperty(:t)
         + TransitiveObjectProperty(:v)
         + ReflexiveObjectProperty(:s)
         - ReflexiveObjectProperty(:r)
         + ObjectPropertyDomain(:r :A)
         - ObjectPropertyRange(:r :A)
         + ObjectPropertyRange(:v :B)
         + FunctionalObjectProperty(:v)
         - InverseFunctionalObjectProperty(:v)
         + IrreflexiveObjectProperty(:v)
         + AsymmetricObjectProperty(:v)
         - SymmetricObjectProperty(:v)
         - DisjointObjectProperties(:r :v)
         - InverseObjectProperties(:r :t)",
    );
}

#[test]
fn data_property_axioms_and_keys() {
    check(
        r#"SubDataPropertyOf(:p :q) FunctionalDataProperty(:q) DataPropertyRange(:q xsd:byte) DataPropertyDomain(:q :A) DataPropertyRange(:s xsd:string)
           HasKey(:A (:r) (:q)) SubObjectPropertyOf(:sub :r) DatatypeDefinition(:T xsd:boolean) DataPropertyAssertion(:p :a "1"^^xsd:integer)"#,
        r#"+ FunctionalDataProperty(:p)
           - FunctionalDataProperty(:s)
           + DataPropertyRange(:p xsd:decimal)
           - DataPropertyRange(:p xsd:positiveInteger)
           + DataPropertyDomain(:p :A)
           - SubDataPropertyOf(:q :p)
           + DisjointDataProperties(:p :s)
           - DisjointDataProperties(:p :q)
           + DatatypeDefinition(:T DataOneOf("0"^^xsd:boolean "true"^^xsd:boolean))
           - DatatypeDefinition(:T xsd:string)
           + HasKey(owl:Thing (:sub) (:p :s))
           - HasKey(:A () (:q))
           + DataPropertyAssertion(:q :a "1.0"^^xsd:decimal)
           + NegativeDataPropertyAssertion(:q :a "2"^^xsd:integer)
           - NegativeDataPropertyAssertion(:s :a "x")"#,
    );
}

#[test]
fn beyond_the_profile_by_refutation() {
    check(
        "SubClassOf(:A :C) SubClassOf(:B :C) DisjointClasses(:A :B) ObjectPropertyRange(:r :C) FunctionalDataProperty(:p) ClassAssertion(:A :a) ClassAssertion(:B :b)",
        "+ SubClassOf(ObjectUnionOf(:A :B) :C)
         - SubClassOf(:C ObjectUnionOf(:A :B))
         + SubClassOf(:A ObjectComplementOf(:B))
         - SubClassOf(:C ObjectComplementOf(:B))
         + SubClassOf(ObjectComplementOf(:C) ObjectComplementOf(:A))
         + SubClassOf(owl:Thing ObjectUnionOf(ObjectComplementOf(:A) :C))
         + SubClassOf(:A ObjectAllValuesFrom(:r :C))
         - SubClassOf(:A ObjectAllValuesFrom(:r :A))
         + SubClassOf(:A DataMaxCardinality(1 :p))
         + SubClassOf(ObjectOneOf(:a :b) :C)
         + DifferentIndividuals(:a :b)
         - DifferentIndividuals(:a :stranger)
         - DisjointUnion(:C :A :B)
         - SubClassOf(:A ObjectMaxCardinality(1 :r))
         - SubClassOf(ObjectAllValuesFrom(:r :C) :A)
         + SubClassOf(ObjectMinCardinality(2 :r :A) ObjectMinCardinality(2 :r :C))
         ? SubClassOf(ObjectMaxCardinality(1 owl:topObjectProperty :B) :A)",
    );
}

#[test]
fn nothing_is_denied_when_the_ontology_is_incomplete() {
    check(
        r#"SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D) SubClassOf(:D DataHasValue(:p "x"^^:T))"#,
        "? SubClassOf(:D :A) \n + SubClassOf(:A :D)",
    );
}

#[test]
fn anonymous_individuals_ask_for_existence() {
    check(
        "ClassAssertion(ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :B)) :a) ClassAssertion(ObjectSomeValuesFrom(:r ObjectSomeValuesFrom(:s :B)) :b)
         SubObjectPropertyOf(:s :t) ObjectPropertyAssertion(:u :a _:shared) ObjectPropertyAssertion(:u :b _:shared)",
        "+ ClassAssertion(:B _:x)
         - ClassAssertion(:C _:x)
         + ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:t _:x _:y) ClassAssertion(:B _:y)
         - ObjectPropertyAssertion(:r :a _:x) ClassAssertion(:B _:x)
         - ObjectPropertyAssertion(:r :a _:x) ObjectPropertyAssertion(:r :b _:x)
         + ObjectPropertyAssertion(:u :a _:x) ObjectPropertyAssertion(:u :b _:x)
         + ObjectPropertyAssertion(:s _:x _:z) ObjectPropertyAssertion(:t _:y _:z) ObjectPropertyAssertion(:r :a _:y)
         - ObjectPropertyAssertion(:s _:x _:z) ObjectPropertyAssertion(:r _:y _:z)
         - ObjectPropertyAssertion(:s _:x _:y) ObjectPropertyAssertion(:s _:y _:x)",
    );
}

#[test]
fn anonymous_individuals_that_form_a_tree_are_found_by_cases_too() {
    check(
        "ClassAssertion(ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C)) :a) SubClassOf(:B :D)
         SubClassOf(:C ObjectSomeValuesFrom(ObjectInverseOf(:s) :D))",
        "+ ClassAssertion(:D _:x)
         - ClassAssertion(:B _:x)
         - ObjectPropertyAssertion(:r :a _:x) ClassAssertion(:D _:x)
         + ObjectPropertyAssertion(:r _:y _:x) ClassAssertion(ObjectUnionOf(:C :D) _:x)
         ? ObjectPropertyAssertion(:r _:x _:y) ObjectPropertyAssertion(:s _:y _:x)",
    );
}

#[test]
fn a_key_follows_from_an_inverse_functional_property() {
    check(
        "InverseFunctionalObjectProperty(:r) SubClassOf(:A ObjectSomeValuesFrom(:s :B))",
        "+ HasKey(:A (:r) ()) \n - HasKey(:A (:s) ())",
    );
}
