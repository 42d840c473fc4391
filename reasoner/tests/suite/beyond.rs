//! Each rule beyond EL on a small case, and what the certificate says.

use eland::Entailment;

use crate::explanations::lines;
use crate::{NS, classify, document, from_text, kinds, outline};

/// Functional syntax with short keywords.
fn spelled(axioms: &str) -> String {
    let words = [
        ("Sub(", "SubClassOf("),
        ("Some(", "ObjectSomeValuesFrom("),
        ("All(", "ObjectAllValuesFrom("),
        ("And(", "ObjectIntersectionOf("),
        ("Or(", "ObjectUnionOf("),
        ("Not(", "ObjectComplementOf("),
        ("Inv(", "ObjectInverseOf("),
        ("Min(", "ObjectMinCardinality("),
        ("Max(", "ObjectMaxCardinality("),
        ("Is(", "ClassAssertion("),
        ("Has(", "ObjectPropertyAssertion("),
        ("#0", r#""0"^^xsd:integer"#),
        ("#1", r#""1"^^xsd:integer"#),
        ("#5", r#""5"^^xsd:integer"#),
    ];
    words.iter().fold(axioms.to_owned(), |text, (short, long)| text.replace(short, long))
}

#[test]
fn each_construct_gives_its_consequence_and_a_certificate() {
    let cases = "
        Sub(:A And(Some(:r :B) All(:r :C))) Sub(Some(:r And(:B :C)) :D)                          | A<D
        Sub(:A Some(:r :B)) Sub(:B All(Inv(:r) :C))                                              | A<C
        Sub(:A Some(:r :B)) InverseObjectProperties(:r :s) Sub(Some(:s :A) :C) Sub(Some(:r :C) :D) | A<D
        Sub(:A Some(:r Some(:r :B))) TransitiveObjectProperty(:r) Sub(:A All(:r Not(:B)))        | A=Nothing
        Sub(:A And(Some(:r :B) Some(:r :C))) FunctionalObjectProperty(:r) Sub(Some(:r And(:B :C)) :D) | A<D
        Sub(:A Some(:r Some(Inv(:r) :B))) InverseFunctionalObjectProperty(:r)                    | A<B
        SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t) ObjectPropertyRange(:t :C) Has(:r :a :b) Has(:s :b :c) | c:C
        FunctionalObjectProperty(:r) Has(:r :a :b) Has(:r :a :c) Is(:B :b)                       | b:B c:B
        SymmetricObjectProperty(:r) AsymmetricObjectProperty(:r) Sub(:A Some(:r :B))             | A=Nothing
        DisjointObjectProperties(:r :s) Has(:r :a :b) Is(ObjectHasValue(Inv(:s) :a) :b)          | inconsistent
        Is(ObjectHasValue(Inv(:r) :a) :a) Sub(ObjectHasSelf(:r) :B)                              | a:B
        Sub(:A Or(:B :C)) Sub(:B :D) Sub(:C :D)                                                  | A<D B<D C<D
        DisjointUnion(:A :B :C) Sub(:D And(:A Not(:B)))                                          | B<A C<A D<C
        Sub(:A ObjectOneOf(:a :b)) Is(:B :a) Is(:B :b)                                           | A<B a:B b:B
        Sub(All(:r :B) :C) Sub(:A All(:r :D)) Sub(:D :B)                                         | A<C D<B
        Sub(Not(:A) :B) Sub(:A :B)                                                               | B=Thing
        Sub(:A And(Some(:r :B) Some(:r :C))) DisjointClasses(:B :C) Sub(Min(2 :r) :D)            | A<D
        Sub(:A And(Min(2 :r :B) Min(2 :r :C) Max(3 :r))) Sub(Some(:r And(:B :C)) :D)             | A<D
        Sub(owl:Thing ObjectHasValue(:s :a)) Is(Max(2 Inv(:s)) :a) Sub(:A Min(3 :r))             | A=Nothing
        Sub(:A DataSomeValuesFrom(:p DataOneOf(#0 #1))) Sub(DataHasValue(:p #0) :B) Sub(DataHasValue(:p #1) :B) | A<B
        Sub(:A And(DataHasValue(:p #0) DataHasValue(:p #1))) Sub(DataMinCardinality(2 :p) :B)    | A<B
        Sub(:A And(DataHasValue(:p #0) DataMaxCardinality(1 :p))) Sub(DataAllValuesFrom(:p xsd:byte) :B) | A<B
        EquivalentClasses(:A DataHasValue(:p #1)) EquivalentClasses(:B Or(:C DataSomeValuesFrom(:p xsd:positiveInteger))) Sub(:C :A) | A<B C<A
        HasKey(owl:Thing () (:p)) Sub(owl:Thing DataSomeValuesFrom(:p xsd:boolean)) DifferentIndividuals(:a :b :c) | inconsistent
        Sub(:A And(Some(:r :B) Not(:B))) Sub(:B Some(:r :B)) InverseFunctionalObjectProperty(:r) |
    ";
    for (axioms, expected) in cases.trim().lines().filter_map(|line| line.split_once('|')) {
        let reasoner = classify(&spelled(axioms));
        assert_eq!(outline(&reasoner), expected.trim(), "{axioms}");
        assert!(
            reasoner.verdict().is_complete() && reasoner.uncertain() == Some(Vec::new()),
            "{axioms}"
        );
        let by_el = reasoner.to_el_only().unwrap();
        assert!(!by_el.verdict().is_complete() && by_el.uncertain().is_none(), "{axioms}");
    }
}

#[test]
fn a_blocked_element_is_checked_against_its_own_parent_under_any_names() {
    let back = "Sub(:B ObjectHasValue(:r :a)) Sub(:D Some(:r :B)) Is(:D :b)";
    let along = "Sub(:B ObjectHasValue(Inv(:s) :a)) Sub(:D Some(:r :B)) Is(:D :b)";
    for (axioms, expected) in [
        (format!("AsymmetricObjectProperty(:r) {back} Is(:D :a)"), "inconsistent"),
        (format!("DisjointObjectProperties(:r :s) {along} Is(:D :a)"), "inconsistent"),
        (format!("AsymmetricObjectProperty(:r) {back} Is(Or(:D :E) :a)"), "a:E b:D"),
        (format!("DisjointObjectProperties(:r :s) {along} Is(Or(:D :E) :a)"), "a:E b:D"),
        (
            format!("AsymmetricObjectProperty(:r) {back} Sub(:C And(:D ObjectOneOf(:a)))"),
            "C=Nothing b:D",
        ),
    ] {
        for prefix in 0..40 {
            let text = document(&spelled(&axioms)).replace(NS, &format!("http://e/{prefix}/"));
            let reasoner = from_text(text).build().unwrap();
            assert_eq!(outline(&reasoner), expected, "prefix {prefix}: {axioms}");
            assert!(reasoner.verdict().is_complete(), "prefix {prefix}: {axioms}");
        }
    }
}

#[test]
fn a_rule_blocks_the_certificate_only_if_it_could_add_something() {
    let rule = |body: &str, head: &str| {
        format!("DLSafeRule(Body({body}) Head({head}))")
            .replace("?x", "Variable(:x)")
            .replace("?y", "Variable(:y)")
    };
    let by_class = rule("ClassAtom(:A ?x)", "ClassAtom(:B ?x)");
    let by_edge = rule("ObjectPropertyAtom(:r ?x ?y)", "ObjectPropertyAtom(:s ?y ?x)");
    let adult = "DataPropertyAtom(:p ?x ?y) BuiltInAtom(<http://www.w3.org/2003/11/swrlb#greaterThan> ?y #1)";
    let by_value = rule(adult, "ClassAtom(:B ?x)");
    for (rule, axioms, holds) in [
        (&by_class, "Sub(:C :A)", true),
        (&by_class, "Is(:A :a) Is(:B :a) Is(:C :b)", true),
        (&by_class, "Is(:A :a)", false),
        (&by_class, "Is(:C :b) Sub(:C Some(:r :A))", true),
        (&by_class, "Sub(:C And(:A ObjectOneOf(:a)))", false),
        (&by_edge, "Has(:r :a :b) InverseObjectProperties(:r :s)", true),
        (&by_edge, "Has(:r :a :b) Has(:s :a :b)", false),
        (&by_edge, "Is(Some(:r :A) :a)", true),
        (
            &by_edge,
            "Is(Some(:r :A) :a) SymmetricObjectProperty(:r) TransitiveObjectProperty(:r)",
            false,
        ),
        (&by_value, "DataPropertyAssertion(:p :a #0)", true),
        (&by_value, "DataPropertyAssertion(:p :a #5)", false),
        (&by_value, r#"DataPropertyAssertion(:p :a "1.5"^^xsd:decimal)"#, false),
    ] {
        let reasoner = classify(&spelled(&format!("{rule} {axioms}")));
        assert_eq!(
            kinds(reasoner.verdict()),
            if holds { vec![] } else { vec!["swrl-rule"] },
            "{rule} {axioms}"
        );
    }
}

/// Ten successors that differ do not fit among nine, which takes long to find by trying.
const PIGEONS: &str = "Sub(:Hard And(Min(10 :r) All(:r ObjectOneOf(:a :b :c :d :e :f :g :h :i))))";

#[test]
fn where_the_budget_ends_only_the_open_classes_and_their_axioms_are_named() {
    let axioms = format!(
        "{PIGEONS}\nSub(:Near Some(:s :Hard))\nSub(:Easy Or(:B :C))\nSub(:B :D)\nSub(:C :D)\nAnnotationAssertion(rdfs:label :Hard \"too hard\")"
    );
    let reasoner = from_text(document(&spelled(&axioms))).effort(0.05).build().unwrap();
    assert_eq!(outline(&reasoner), "B<D C<D Easy<D");
    let uncertain: Vec<String> =
        reasoner.uncertain().unwrap().iter().map(ToString::to_string).collect();
    assert_eq!(uncertain, ["'too hard'", "Near"]);
    let [reason] = reasoner.verdict().reasons() else { panic!() };
    assert_eq!((reason.kind.name(), reason.readable.len()), ("work-limit", 1));
    assert!(reason.readable[0].starts_with("'too hard' SubClassOf"), "{:?}", reason.readable);
    let entailment = |text: &str| reasoner.axiom(text).unwrap().entailment();
    assert_eq!(entailment("Easy SubClassOf B"), Entailment::NotEntailed);
    assert_eq!(entailment("Hard SubClassOf B"), Entailment::Unknown);
}

#[test]
fn without_a_model_of_the_individuals_anything_is_uncertain() {
    let text = document(&spelled(&format!("{PIGEONS} Is(:Hard :z) Sub(:A :B)")));
    let reasoner = from_text(text).effort(0.05).build().unwrap();
    assert!(reasoner.uncertain().is_none() && kinds(reasoner.verdict()) == ["work-limit"]);
    assert_eq!(reasoner.axiom("B SubClassOf A").unwrap().entailment(), Entailment::Unknown);
}

#[test]
fn a_settled_hidden_disjunction_is_a_note_and_an_el_ontology_has_no_such_stage() {
    let went_beyond = |reasoner: &eland::Reasoner| {
        reasoner.timings().iter().any(|entry| entry.0 == eland::Stage::Beyond)
    };
    let cover = "Sub(DataHasValue(:p #0) :B) Sub(DataHasValue(:p #1) :C)";
    let reasoner =
        classify(&spelled(&format!("{cover} Sub(:A DataSomeValuesFrom(:p DataOneOf(#0 #1)))")));
    assert!(went_beyond(&reasoner) && reasoner.verdict().is_complete());
    assert_eq!(
        reasoner.notes().iter().map(|note| note.kind.name()).collect::<Vec<_>>(),
        ["hidden-disjunction"]
    );
    let reasoner = classify(&spelled(&format!("{cover} Sub(Or(:A Some(:r :B)) Not(:C))")));
    assert!(!went_beyond(&reasoner) && reasoner.notes().is_empty());
}

#[test]
fn a_proof_shows_its_cases_and_its_successors() {
    let proof = |axioms: &str| {
        let reasoner = classify(&spelled(axioms));
        lines(&reasoner.axiom("A SubClassOf D").unwrap().explain().unwrap().unwrap().proof, 0)
    };
    assert_eq!(
        proof("Sub(:A Or(:B :C)) Sub(:B :D) Sub(:C :E) Sub(:E :D)"),
        "A SubClassOf D\n  A SubClassOf B or C\n  in the case B: B SubClassOf D\n    B SubClassOf D\n  \
         in the case C: C SubClassOf D\n    C SubClassOf E\n    E SubClassOf D\n"
    );
    let by_inverse = proof(
        "Sub(:A Some(:r :B)) InverseObjectProperties(:r :s) Sub(Some(:s :A) :C) Sub(Some(:r :C) :D)",
    );
    assert!(by_inverse.contains("r some (B and (s some A))\n      "), "{by_inverse}");
    let by_universal =
        proof("Sub(:A Some(:r :B)) Sub(:A All(:r :C)) Sub(And(:B :C) :E) Sub(Some(:r :E) :D)");
    assert!(by_universal.contains("SubClassOf r some (B and C)\n"), "{by_universal}");
}

#[test]
fn a_budget_that_cores_outgrow_still_follows_each_message() {
    // Each level doubles the sets of messages that reach the next.
    let level = |at: usize| {
        let next = at + 1;
        format!(
            "Sub(:L{at} And(Some(:r :A{at}) Some(:r :B{at}))) Sub(:A{at} :L{next}) Sub(:B{at} :L{next})
             Sub(:A{at} All(:t :BelowA{at})) Sub(:B{at} All(:t :BelowB{at}))"
        )
    };
    let axioms = (0..20).map(level).collect::<String>()
        + "SubObjectPropertyOf(:r :t) TransitiveObjectProperty(:t) Sub(:L20 Some(:r :End))
           Sub(:Top And(:L0 All(:t :Mark))) Sub(And(:End :Mark) owl:Nothing)";
    let reasoner = from_text(document(&spelled(&axioms))).effort(0.02).build().unwrap();
    assert!(outline(&reasoner).contains("Top=Nothing"));
    assert!(reasoner.verdict().reasons().iter().any(|reason| reason.message.contains("for cores")));
}

#[test]
fn a_wide_disjunction_has_all_of_its_cases() {
    let list = |prefix: &str| (0..300).map(|at| format!(" :{prefix}{at}")).collect::<String>();
    let others: String = (1..300).map(|at| format!("Sub(:X Not(:C{at})) Is(:D :i{at})")).collect();
    let axioms = format!(
        "Sub(:X Or({})) Sub(:Y ObjectOneOf({})) Is(:D :i0) Sub(:Z Or({})) {others}",
        list("C"),
        list("i"),
        list("C")
    );
    let reasoner = classify(&spelled(&axioms));
    let outline = outline(&reasoner);
    let links: Vec<&str> = outline.split(' ').filter(|row| row.contains('<')).collect();
    assert_eq!((links, kinds(reasoner.verdict())), (vec!["X<C0", "Y<D"], vec![]));
}

#[test]
fn a_chain_that_an_individual_counts_ends_in_a_loop() {
    let axioms = "Sub(Min(3 :knows) :Sociable) Sub(:Person Some(:knows :Person))
                  Sub(:Person ObjectHasValue(Inv(:knows) :b))";
    assert!(classify(&spelled(axioms)).verdict().is_complete());
}

#[test]
fn a_child_leans_on_a_parent_that_has_become_its_individual() {
    let cases = [
        "Sub(ObjectExactCardinality(2 :r0) owl:Thing) Sub(Max(1 Inv(:r0)) :C1)
         Sub(owl:Thing Some(:r0 ObjectOneOf(:i0)))",
        "Sub(:C0 ObjectOneOf(:i1)) Sub(:C0 ObjectOneOf(:i0)) Is(ObjectExactCardinality(3 Inv(:r0)) :i0)
         Sub(owl:Thing Some(:r1 ObjectOneOf(:i1))) Has(:next :i0 :i1) Has(:next :i1 :i2) Has(:next :i2 _:last)",
    ];
    for (axioms, names) in
        cases.into_iter().flat_map(|axioms| (0..4).map(move |names| (axioms, names)))
    {
        let text = document(&(spelled(axioms) + &crate::dl::syntax::text(&[])));
        let builder = from_text(text.replace(NS, &format!("{NS}{names}/"))).check_models(true);
        assert!(builder.build().unwrap().verdict().is_complete());
    }
}

#[test]
fn classes_are_complete_whatever_is_open_about_individuals() {
    // The rule holds while a is an L, and fails in the model that would show it need not be one.
    let rules = ["L", "R"].map(|case| {
        let axioms = format!(
            "Is(Or(:L :R) :a) Sub(:A :B)
             DLSafeRule(Body(ClassAtom(:{case} Variable(:x))) Head(ClassAtom(:B Variable(:x))))"
        );
        classify(&spelled(&axioms))
    });
    assert!(rules.iter().all(|reasoner| !reasoner.verdict().is_complete()));
    assert!(rules.iter().any(|reasoner| reasoner.class_verdict().is_complete()));
}

#[test]
fn a_doubtful_axiom_leaves_open_only_the_classes_that_lead_to_it() {
    let uncertain = |doubtful: &str| {
        let reasoner =
            classify(&spelled(&format!("Sub(:A Some(:r :B)) Sub(:C :A) Sub(:D :B) {doubtful}")));
        assert!(!reasoner.class_verdict().is_complete());
        let names =
            reasoner.uncertain()?.into_iter().filter_map(|class| class.iri().strip_prefix(NS));
        Some(names.collect::<Vec<_>>().join(" "))
    };
    assert_eq!(uncertain("ObjectPropertyRange(:r rdfs:Resource)").unwrap(), "A C");
    assert_eq!(uncertain("TransitiveObjectProperty(:r) Sub(:C Max(1 :r))").unwrap(), "C");
    assert_eq!(uncertain("ObjectPropertyRange(:r rdfs:Resource) Is(:C :c)"), None);
    assert_eq!(uncertain("Sub(rdfs:Resource :D)"), None);
}

#[test]
fn a_cancelled_question_is_not_answered_and_leaves_no_trace() {
    let reasoner = classify(&spelled("Sub(:A Or(:B :C)) Sub(:B Some(:r :E)) Sub(:C Some(:s :E))"));
    let stop = eland::Cancellation::default();
    let cancelled = reasoner.with_cancellation(stop.clone());
    stop.cancel();
    let question = "A SubClassOf r some E";
    assert_eq!(cancelled.axiom(question).unwrap().entailment(), Entailment::Unknown);
    let subclasses = cancelled.class("r some E").unwrap().subclasses(eland::Depth::All);
    assert!(matches!(subclasses, Err(eland::Error::Cancelled)));
    assert!(!cancelled.unsatisfiable_properties().unwrap().verdict.is_complete());
    assert_eq!(reasoner.axiom(question).unwrap().entailment(), Entailment::NotEntailed);
    assert!(reasoner.unsatisfiable_properties().unwrap().verdict.is_complete());
}
