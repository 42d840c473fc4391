//! Asserting inferences, and writing ontologies.

use eland::{Entailment, Equivalences, Error, Generator, ReasonOptions, Reasoner, Syntax};

use crate::{NS, classify, document, from_text};

fn written(
    reasoner: &Reasoner,
    configure: impl FnOnce(&mut ReasonOptions),
) -> Result<String, Error> {
    let (mut options, mut out) = (ReasonOptions::default(), Vec::new());
    configure(&mut options);
    reasoner.reason(&options)?.write(Syntax::Functional, &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

/// The logical axioms of the output, with short names.
fn logic(reasoner: &Reasoner, configure: impl FnOnce(&mut ReasonOptions)) -> String {
    let text = written(reasoner, configure)
        .unwrap()
        .replace(" :", " ")
        .replace("(:", "(")
        .replace("owl:", "")
        .replace(['<', '>'], "");
    let is_logic = |line: &&str| {
        !["Prefix", "Ontology", "Declaration", "Import", ")"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    text.lines().filter(is_logic).collect::<Vec<_>>().join(" ").replace(
        "Annotation(http://www.geneontology.org/formats/oboInOwl#is_inferred \"true\") ",
        "*",
    )
}

#[test]
fn redundant_links_go_but_annotated_ones_and_cycles_stay() {
    let reasoner = classify(
        r#"SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:A :C) SubClassOf(:C :D) SubClassOf(:D :C) SubClassOf(Annotation(:note "x") :A :D)"#,
    );
    let output = logic(&reasoner, |options| {
        (options.exclude_owl_thing, options.annotate_inferred_axioms) = (true, true)
    });
    assert_eq!(
        output,
        r#"SubClassOf(A B) SubClassOf(Annotation(note "x") A D) SubClassOf(B C) SubClassOf(*B D) SubClassOf(C D) SubClassOf(D C)"#
    );
    assert!(
        logic(&reasoner, |options| options.remove_redundant_subclass_axioms = false)
            .contains("SubClassOf(A C)")
    );
}

#[test]
fn the_output_entails_the_input_under_any_options() {
    let mut written_out = 0;
    for seed in 0..200 {
        let (text, mut rng) =
            (crate::oracle::text(&crate::oracle::ontology(seed)), fastrand::Rng::with_seed(seed));
        let input = classify(&text);
        let generators = [
            Generator::SubClass,
            Generator::EquivalentClass,
            Generator::ClassAssertion,
            Generator::PropertyAssertion,
            Generator::SubObjectProperty,
            Generator::SubDataProperty,
            Generator::DisjointClasses,
            Generator::DataPropertyCharacteristic,
            Generator::ObjectPropertyCharacteristic,
            Generator::InverseObjectProperties,
            Generator::ObjectPropertyDomain,
            Generator::ObjectPropertyRange,
        ];
        let Ok(output) = written(&input, |options| {
            options.axiom_generators = generators.into_iter().filter(|_| rng.bool()).collect();
            (
                options.include_indirect,
                options.exclude_owl_thing,
                options.exclude_duplicate_axioms,
            ) = (rng.bool(), rng.bool(), rng.bool());
        }) else {
            continue;
        };
        let forward = from_text(output.clone())
            .build()
            .unwrap()
            .entails_bytes("input", document(&text))
            .unwrap();
        let backward = input.entails_bytes("output", output).unwrap();
        assert_eq!(
            forward.iter().chain(&backward).find(|(answer, _)| *answer != Entailment::Entailed),
            None,
            "seed {seed}"
        );
        written_out += 1;
    }
    assert!(written_out > 80);
}

#[test]
fn each_generator_adds_its_kind() {
    let reasoner = classify(
        r#"SubObjectPropertyOf(:r :s) SubObjectPropertyOf(:s :r) SubDataPropertyOf(:p :q) ObjectPropertyDomain(:s :A) SubClassOf(:A :B) SubClassOf(:B :A)
           ObjectPropertyAssertion(:r :a :b) DataPropertyAssertion(:p :a "1")"#,
    );
    for (generator, expected) in [
        (Generator::EquivalentClass, "EquivalentClasses(A B)"),
        (Generator::ClassAssertion, "ClassAssertion(A a) ClassAssertion(B a)"),
        (
            Generator::PropertyAssertion,
            r#"ObjectPropertyAssertion(s a b) DataPropertyAssertion(q a "1")"#,
        ),
        (Generator::EquivalentObjectProperty, "EquivalentObjectProperties(r s)"),
        (Generator::SubDataProperty, ""),
    ] {
        let only_new = |options: &mut ReasonOptions| {
            options.axiom_generators = vec![generator];
            (
                options.create_new_ontology,
                options.exclude_duplicate_axioms,
                options.exclude_tautologies,
            ) = (true, true, true);
        };
        assert_eq!(logic(&reasoner, only_new), expected);
    }
}

#[test]
fn the_generators_that_ask_questions_add_their_kinds() {
    let reasoner = classify(
        "SubObjectPropertyOf(:r :s) InverseObjectProperties(:s :t) EquivalentObjectProperties(:t :u) FunctionalObjectProperty(:s)
         ObjectPropertyDomain(:s :A) SubClassOf(:A :B) DisjointClasses(:B :C) SubDataPropertyOf(:p :q) FunctionalDataProperty(:q)",
    );
    for (generator, expected) in [
        (Generator::DisjointClasses, "DisjointClasses(A C)"),
        (Generator::DataPropertyCharacteristic, "FunctionalDataProperty(p)"),
        (
            Generator::ObjectPropertyCharacteristic,
            "FunctionalObjectProperty(r) InverseFunctionalObjectProperty(t) InverseFunctionalObjectProperty(u)",
        ),
        (Generator::InverseObjectProperties, "InverseObjectProperties(s u)"),
        (Generator::ObjectPropertyDomain, "ObjectPropertyDomain(r A)"),
        (Generator::ObjectPropertyRange, "ObjectPropertyRange(t A) ObjectPropertyRange(u A)"),
    ] {
        let only_new = |options: &mut ReasonOptions| {
            options.axiom_generators = vec![generator];
            (options.create_new_ontology, options.exclude_duplicate_axioms) = (true, true);
        };
        assert_eq!(logic(&reasoner, only_new), expected);
    }
}

#[test]
fn findings_stop_it() {
    let stops = |axioms, allowed| {
        matches!(
            written(&classify(axioms), |options| options.equivalent_classes_allowed = allowed),
            Err(Error::Incoherent(_))
        )
    };
    assert!(
        stops("SubClassOf(:A owl:Nothing)", Equivalences::All)
            && stops("ObjectPropertyRange(:r owl:Nothing)", Equivalences::All)
    );
    assert!(
        stops("EquivalentClasses(:A :B)", Equivalences::None)
            && !stops(
                "EquivalentClasses(:A :B) EquivalentClasses(:B :C)",
                Equivalences::AssertedOnly
            )
    );
    assert!(stops("SubClassOf(:A :B) SubClassOf(:B :A)", Equivalences::AssertedOnly));
}

#[test]
fn imports_stay_imports() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("base.ofn"),
        format!("Prefix(:=<{NS}>) Ontology(<urn:base> SubClassOf(:B :C) SubClassOf(:X :Y))"),
    )
    .unwrap();
    std::fs::write(
        folder.path().join("main.ofn"),
        document("Import(<urn:base>) SubClassOf(:A :B)"),
    )
    .unwrap();
    let reasoner = Reasoner::builder()
        .path(folder.path().join("main.ofn"))
        .annotations(eland::Annotations::All)
        .build()
        .unwrap();
    assert!(written(&reasoner, |_| {}).unwrap().contains("Import(<urn:base>)"));
    assert_eq!(
        logic(&reasoner, |reason_options| (
            reason_options.exclude_owl_thing,
            reason_options.annotate_inferred_axioms
        ) = (true, true)),
        "SubClassOf(A B) SubClassOf(B C) SubClassOf(X Y)"
    );
    assert_eq!(
        logic(&reasoner, |reason_options| reason_options.exclude_external_entities = true),
        "SubClassOf(A B) SubClassOf(B C)"
    );
    assert_eq!(
        logic(&reasoner, |reason_options| (
            reason_options.exclude_tautologies,
            reason_options.exclude_duplicate_axioms
        ) = (true, true)),
        "SubClassOf(A B)"
    );
}

#[test]
fn what_cannot_be_written_is_refused_by_name() {
    let unread = from_text("[Term]\nid: X:1\n[Rule]\nid: R:1\n").build().unwrap();
    assert!(
        matches!(written(&unread, |_| {}), Err(Error::Unwritable(message)) if message.contains("[Rule] R:1"))
    );
    let export = classify("ObjectPropertyAssertion(<urn:42> :a :b)")
        .reason(&ReasonOptions::default())
        .unwrap();
    let mut out = Vec::new();
    assert!(
        matches!(export.write(Syntax::RdfXml, &mut out), Err(Error::Unwritable(message)) if message.contains("urn:42"))
            && out.is_empty()
    );
}

#[test]
fn the_dumped_module_has_the_same_unsatisfiable_classes() {
    let (reasoner, mut out) =
        (Reasoner::from_path(crate::example("constructs.ofn")).unwrap(), Vec::new());
    reasoner.unsatisfiable_module().unwrap().write(Syntax::Turtle, &mut out).unwrap();
    let module = from_text(out).build().unwrap();
    assert!(
        module.unsatisfiable_classes().eq(reasoner.unsatisfiable_classes())
            && module.counts().axioms < reasoner.counts().axioms / 2
    );
}

#[test]
fn an_axiom_and_its_annotated_twin_are_one_triple() {
    let reasoner = classify(r#"SubClassOf(:A :B) SubClassOf(Annotation(:note "kept") :A :B)"#);
    for syntax in [Syntax::RdfXml, Syntax::Turtle, Syntax::NTriples] {
        let mut out = Vec::new();
        reasoner.reason(&ReasonOptions::default()).unwrap().write(syntax, &mut out).unwrap();
        assert!(String::from_utf8(out).unwrap().contains("kept"));
    }
}
