//! What the EL rules derive beyond their profile, and when their result is called complete.

use crate::{brief, by_el, classify, document, from_text, kinds, outline, tsv};

const AT_LEAST_ONE: &str = r#"DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer)"#;
const AT_LEAST_TWO: &str = r#"DatatypeRestriction(xsd:integer xsd:minInclusive "2"^^xsd:integer)"#;
const ONE: &str = r#""1"^^xsd:integer"#;

#[test]
fn each_gap_is_named_and_the_sound_part_still_counts() {
    let cases = format!(
        r#"
        EquivalentClasses(:A ObjectUnionOf(:B :C))                                       | B<A C<A | unsupported-expression
        SubClassOf(:A ObjectAllValuesFrom(:r :B)) SubClassOf(ObjectAllValuesFrom(:r :B) :C) | A<C  | unsupported-expression
        SubClassOf(:A ObjectExactCardinality(1 :r :B)) ObjectPropertyDomain(:r :C)       | A<C     | unsupported-expression
        SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(ObjectExactCardinality(1 :r :B) :C) | | unsupported-expression
        SubClassOf(:A ObjectSomeValuesFrom(ObjectInverseOf(:r) :B)) ObjectPropertyDomain(:r :C) |  | unsupported-expression
        SubClassOf(:A DataSomeValuesFrom(:p :q xsd:integer))                             |         | unsupported-expression
        DisjointUnion(:A :B :C) SubClassOf(:D :B) SubClassOf(:D :C)                      | B<A C<A D=Nothing | unsupported-axiom
        SymmetricObjectProperty(:r)                                                      |         | unsupported-axiom
        DatatypeDefinition(:T xsd:integer) DatatypeDefinition(:T xsd:string)             |         | unsupported-axiom
        DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))    |         | swrl-rule
        SubClassOf(:A DataHasValue(:p "x"^^xsd:integer))                                 |         | ill-formed-literal
        DataPropertyAssertion(:p :a "2021-02-30"^^xsd:date)                              |         | ill-formed-literal
        DataPropertyRange(:p DatatypeRestriction(xsd:integer xsd:pattern "1"))           |         | ill-formed-literal
        SubDataPropertyOf(:p :q) SubClassOf(:A DataHasValue(:p "x"^^:T)) SubClassOf(DataSomeValuesFrom(:q DataOneOf("x"^^:T "y"^^:T)) :B) | A<B | unknown-datatype
        SubClassOf(:A DataSomeValuesFrom(:p DatatypeRestriction(xsd:string xsd:pattern "[ab]*a[ab]{{40}}"))) SubClassOf(DataSomeValuesFrom(:p xsd:string) :B) | A<B | work-limit
        SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ObjectPropertyRange(:t :C)    |         | range-over-chain
        TransitiveObjectProperty(:r) SubClassOf(:A ObjectHasSelf(:r))                    |         | non-simple-property
        SubObjectPropertyOf(ObjectPropertyChain(:s :r :s) :r) ObjectPropertyDomain(:r :B) SubClassOf(:A ObjectSomeValuesFrom(:s :B)) SubClassOf(:B ObjectIntersectionOf(ObjectSomeValuesFrom(:r :A))) | A<B | irregular-chain
        SubClassOf(:A DataSomeValuesFrom(:p {AT_LEAST_ONE})) SubClassOf(DataHasValue(:p {ONE}) :B) SubClassOf(DataSomeValuesFrom(:p {AT_LEAST_TWO}) :B) | | hidden-disjunction
        SubClassOf(:A DataMinCardinality(2 :p xsd:boolean)) SubClassOf(DataHasValue(:p "true"^^xsd:boolean) :B) | | too-few-values
        HasKey(owl:Thing () (:p)) SubClassOf(owl:Thing DataSomeValuesFrom(:p xsd:boolean)) DifferentIndividuals(:a :b :c) | | too-few-values
    "#
    );
    for case in cases.trim().lines() {
        let [axioms, expected, kind] = case.split(" |").map(str::trim).collect::<Vec<_>>()[..]
        else {
            panic!("{case}")
        };
        let reasoner = by_el(axioms);
        assert_eq!(
            (outline(&reasoner).as_str(), kinds(reasoner.verdict())),
            (expected, vec![kind]),
            "{axioms}"
        );
        assert!(
            reasoner.verdict().reasons().iter().all(|reason| !reason.axioms.is_empty()),
            "{axioms}"
        );
    }
}

#[test]
fn a_cover_that_cannot_matter_leaves_the_result_complete() {
    let cover = format!(
        "SubClassOf(DataHasValue(:p {ONE}) :One) SubClassOf(DataSomeValuesFrom(:p {AT_LEAST_TWO}) :Many)"
    );
    let some = format!("DataSomeValuesFrom(:p {AT_LEAST_ONE})");
    for axioms in [
        format!("SubClassOf(:A {some}) SubClassOf(:A DataHasValue(:p {ONE}))"),
        format!("SubClassOf(:A {some}) SubClassOf(:A owl:Nothing)"),
        format!("SubClassOf(:A {}) SubDataPropertyOf(:p :q)", some.replace(":p", ":q")),
        format!("SubClassOf(ObjectIntersectionOf(:X :Y) ObjectSomeValuesFrom(:r {some}))"),
        format!("SubClassOf(:A {})", some.replace("(xsd:integer", "(xsd:decimal")),
    ] {
        assert_eq!(by_el(&format!("{cover} {axioms}")).verdict().reasons(), [], "{axioms}");
    }
}

#[test]
fn a_hidden_disjunction_names_its_ranges_and_axioms() {
    let reasoner = by_el(&format!(
        "SubClassOf(:A DataSomeValuesFrom(:p xsd:integer))\nDataPropertyRange(:p xsd:positiveInteger)\nSubClassOf(:X :Y)\n\
         SubClassOf(DataHasValue(:p {ONE}) :B)\nSubClassOf(DataSomeValuesFrom(:p {AT_LEAST_TWO}) :B)"
    ));
    let [reason] = reasoner.verdict().reasons() else { panic!() };
    let message = "(p some integer) with the range positiveInteger is covered by (p some integer[>= 2]) and (p value 1) together, and by none alone";
    assert_eq!(reason.message, message);
    let mut lines: Vec<_> =
        reason.axioms.iter().map(|axiom| axiom.location.line().unwrap()).collect();
    lines.sort();
    assert_eq!(lines, [3, 4, 6, 7]);
}

#[test]
fn a_query_can_add_a_disjunction() {
    let reasoner = by_el(&format!(
        "SubClassOf(:A DataSomeValuesFrom(:p {AT_LEAST_ONE})) SubClassOf(DataHasValue(:p {ONE}) DataHasValue(:p \"2\"^^xsd:int))"
    ));
    let verdict =
        |text| kinds(&reasoner.class(text).unwrap().subclasses(eland::Depth::All).unwrap().verdict);
    assert!(reasoner.verdict().is_complete() && verdict("p some integer[>= 3]").is_empty());
    assert_eq!(verdict("p some integer[>= 2]"), ["hidden-disjunction"]);
}

#[test]
fn regular_chains_with_a_huge_automaton_are_still_complete() {
    let chains: String = (0..12)
        .map(|at| format!("SubObjectPropertyOf(ObjectPropertyChain(:r{at} :r{at}) :r{})\n", at + 1))
        .collect();
    let reasoner = classify(&format!(
        "{chains} SubClassOf(:A ObjectSomeValuesFrom(:r0 :A)) ObjectPropertyDomain(:r12 :B) SubClassOf(:C ObjectSomeValuesFrom(:r11 :B))"
    ));
    assert_eq!((outline(&reasoner).as_str(), reasoner.verdict().is_complete()), ("A<B", true));
    // This follows, but only the EL rules compose such chains.
    let question = reasoner.axiom("A and (r12 only C) SubClassOf r12 some C").unwrap();
    assert_eq!(question.entailment(), eland::Entailment::Unknown);
}

#[test]
fn a_cyclic_datatype_definition_is_an_error_that_names_the_cycle() {
    let error = from_text(document(
        "DatatypeDefinition(:S DataComplementOf(:T))\nDatatypeDefinition(:T :S)",
    ))
    .build()
    .unwrap_err();
    assert_eq!(
        error.to_string().replace(crate::NS, ""),
        "input:3:1: a datatype is defined through itself: <S> → <T> → <S>"
    );
}

#[test]
fn property_hierarchies_are_inferred() {
    for (axioms, expected) in [
        (
            "SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:s :r) SubObjectPropertyOf(:s :t)",
            "r<t s=r",
        ),
        ("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ReflexiveObjectProperty(:s)", "r<t"),
        (
            "ObjectPropertyRange(:r ObjectOneOf(:a)) ObjectPropertyDomain(:r ObjectHasValue(:s :a))",
            "r<s",
        ),
        (
            "DisjointClasses(:A :B) ObjectPropertyDomain(:r :A) ObjectPropertyDomain(:s :B) SubObjectPropertyOf(:r :s)",
            "r=bottomObjectProperty",
        ),
        (
            "DataPropertyRange(:p xsd:integer) DataPropertyRange(:q xsd:string) SubDataPropertyOf(:p :q)",
            "p=bottomDataProperty",
        ),
        (
            "FunctionalDataProperty(:f) SubDataPropertyOf(:p :f) DataPropertyDomain(:f DataSomeValuesFrom(:p rdfs:Literal))",
            "p=f",
        ),
        (
            r#"DataPropertyRange(:p xsd:boolean) SubClassOf(DataHasValue(:p "1"^^xsd:boolean) :A) SubClassOf(DataHasValue(:p "0"^^xsd:boolean) :B)"#,
            "",
        ),
    ] {
        let reasoner = classify(axioms);
        assert_eq!(brief(&tsv(&reasoner, true)), expected);
        assert!(reasoner.unsatisfiable_properties().unwrap().verdict.is_complete(), "{axioms}");
    }
}
