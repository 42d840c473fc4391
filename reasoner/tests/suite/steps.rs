//! The steps of a release.

use eland::{
    AnnotateOptions, AnnotationValue, Entailment, Equivalences, Error, MaterializeOptions,
    MergeOptions, OboRules, Ontology, ReasonOptions, Reasoner, ReduceOptions, RelaxOptions, Syntax,
};
use fastrand::Rng;

use crate::{NS, classify, dl, document, from_text, oracle, seeds};

fn load(axioms: &str) -> Ontology {
    from_text(document(axioms)).load().unwrap()
}

fn text(ontology: &Ontology) -> String {
    let mut out = Vec::new();
    ontology.export().unwrap().write(Syntax::Functional, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// The `SubClassOf` axioms, as `A<B` and `A<some(r B)`.
fn links(ontology: &Ontology) -> String {
    let text = text(ontology).replace("ObjectSomeValuesFrom", "some").replace(':', "");
    let links = text.lines().filter_map(|line| line.strip_prefix("SubClassOf(")?.strip_suffix(')'));
    links.map(|link| link.replacen(' ', "<", 1)).collect::<Vec<_>>().join(", ")
}

fn options<T: Default>(configure: impl FnOnce(&mut T)) -> T {
    let mut options = T::default();
    configure(&mut options);
    options
}

/// Mostly subclass axioms, with cycles, so that much is redundant.
fn tangle(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let link = |rng: &mut Rng| {
        let [a, b] = [(); 2].map(|()| rng.usize(..6));
        match rng.u8(..8) {
            0..4 => format!("SubClassOf(:C{a} :C{b})"),
            4..7 => format!("SubClassOf(:C{a} ObjectSomeValuesFrom(:r{} :C{b}))", rng.u8(..2)),
            _ => format!("SubClassOf(ObjectSomeValuesFrom(:r0 :C{a}) :C{b})"),
        }
    };
    let links: String = (0..rng.usize(5..14)).map(|_| link(rng)).collect();
    links + "TransitiveObjectProperty(:r0) SubObjectPropertyOf(:r1 :r0)"
}

fn random_ontologies() -> impl Iterator<Item = (u64, String)> {
    seeds(240).map(|seed| match seed % 4 {
        0 => (seed, oracle::text(&oracle::ontology(seed / 4))),
        1 => (seed, dl::syntax::text(&dl::syntax::ontology(seed))),
        _ => (seed, tangle(seed)),
    })
}

fn unproved(reasoner: &Reasoner, axioms: String) -> Option<(Entailment, String)> {
    let answers = reasoner.entails_bytes("axioms", axioms).unwrap();
    answers.into_iter().find(|(answer, _)| *answer != Entailment::Entailed)
}

#[test]
fn each_output_follows_from_its_input_and_entails_it() {
    let mut changed = [0; 4];
    for (seed, axioms) in random_ontologies() {
        let (input, rng) = (load(&axioms), &mut Rng::with_seed(seed));
        for (step, count) in changed.iter_mut().enumerate() {
            let mut output = input.clone();
            output.set_el_only(rng.bool());
            let result = match step {
                0 => output.reason(&ReasonOptions::default()).map(drop),
                1 => output.materialize(&MaterializeOptions::default()).map(drop),
                2 => output
                    .reduce(&options(|reduce_options: &mut ReduceOptions| {
                        (reduce_options.named_classes_only, reduce_options.include_subproperties) =
                            (rng.u8(..3) == 0, rng.bool())
                    }))
                    .map(drop),
                _ => {
                    output.relax(&options(|relax_options: &mut RelaxOptions| {
                        (relax_options.include_subclass_of, relax_options.exclude_named_classes) =
                            (rng.bool(), rng.bool())
                    }));
                    Ok(())
                }
            };
            assert!(matches!(result, Ok(()) | Err(Error::Incoherent(_) | Error::Inconsistent)));
            let (before, after) = (text(&input), text(&output));
            let only_in = |text: &str, other: &str| {
                let lines = text.lines().filter(|line| !other.lines().any(|other| other == *line));
                document(&lines.collect::<String>())
            };
            let context = format!("seed {seed}, step {step}:\n{before}{after}");
            assert_eq!(unproved(&classify(&axioms), only_in(&after, &before)), None, "{context}");
            let reread = from_text(after.clone()).build().unwrap();
            assert_eq!(unproved(&reread, only_in(&before, &after)), None, "{context}");
            *count += usize::from(before != after);
        }
    }
    assert!(changed.iter().all(|count| *count > 25), "{changed:?}");
}

#[test]
fn the_order_of_axioms_and_the_workers_change_nothing() {
    for seed in seeds(40) {
        let chain = |axioms: &str, workers: usize| {
            let mut ontology = from_text(document(axioms)).workers(workers).load().unwrap();
            ontology.materialize(&MaterializeOptions::default()).unwrap();
            ontology
                .reduce(&options(|reduce_options: &mut ReduceOptions| {
                    reduce_options.include_subproperties = true
                }))
                .unwrap();
            text(&ontology)
        };
        let axioms = tangle(seed).replace("SubClassOf", "\nSubClassOf");
        assert_eq!(
            chain(&axioms, 1),
            chain(&axioms.lines().rev().collect::<String>(), 3),
            "seed {seed}"
        );
    }
}

#[test]
fn relax_takes_only_what_follows() {
    let mut ontology = load(
        "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectMaxCardinality(1 :r :C) ObjectMinCardinality(2 :s :C) ObjectExactCardinality(0 :t :C)
             ObjectSomeValuesFrom(:u ObjectComplementOf(:C)))) EquivalentClasses(:D :E) SubClassOf(:F ObjectIntersectionOf(:G :H))",
    );
    ontology.relax(&options(|relax_options: &mut RelaxOptions| {
        relax_options.enforce_obo_format = true
    }));
    assert_eq!(links(&ontology), "A<B, A<some(s C), F<ObjectIntersectionOf(G H)");
    ontology.relax(&options(|relax_options: &mut RelaxOptions| {
        (relax_options.include_subclass_of, relax_options.exclude_named_classes) = (true, false)
    }));
    assert_eq!(
        links(&ontology),
        "A<B, A<some(s C), A<some(u ObjectComplementOf(C)), D<E, E<D, F<G, F<H, F<ObjectIntersectionOf(G H)"
    );
}

fn reduced(axioms: &str, configure: impl FnOnce(&mut ReduceOptions)) -> String {
    let mut ontology = load(axioms);
    ontology.reduce(&options(configure)).unwrap();
    links(&ontology)
}

#[test]
fn reduce_keeps_the_links_that_the_narrower_way_rests_on() {
    let cycle = "SubClassOf(:A :B) SubClassOf(:B :A) SubClassOf(:A :P) SubClassOf(:B :P) SubClassOf(:C :A) SubClassOf(:C :P)";
    assert_eq!(reduced(cycle, |_| {}), "A<B, A<P, B<A, B<P, C<A");
    assert_eq!(
        reduced(cycle, |reduce_options| reduce_options.named_classes_only = true),
        "A<B, A<P, B<A, B<P, C<A"
    );
    let parts = "TransitiveObjectProperty(:r) SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:B ObjectSomeValuesFrom(:r :A)) SubClassOf(:A ObjectSomeValuesFrom(:r :C))";
    assert_eq!(reduced(parts, |_| {}), "A<some(r B), A<some(r C), B<some(r A)");
    let defined =
        "SubClassOf(:A :C) SubClassOf(:A :D) EquivalentClasses(:B ObjectIntersectionOf(:C :D))";
    assert_eq!(
        reduced(defined, |reduce_options| reduce_options.named_classes_only = true),
        "A<C, A<D"
    );
}

#[test]
fn reduce_knows_properties_annotations_and_datatypes() {
    let roles = "SubObjectPropertyOf(:r :s) SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:A ObjectSomeValuesFrom(:s :B))";
    assert_eq!(reduced(roles, |_| {}), "A<some(r B), A<some(s B)");
    assert_eq!(
        reduced(roles, |reduce_options| reduce_options.include_subproperties = true),
        "A<some(r B)"
    );
    let noted = r#"SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(Annotation(:note "x") :A :C)"#;
    assert_eq!(reduced(noted, |_| {}), "A<B, B<C");
    assert!(
        reduced(noted, |reduce_options| reduce_options.preserve_annotated_axioms = true)
            .contains("note")
    );
    let data = r#"SubClassOf(:A DataHasValue(:p "4"^^xsd:integer)) SubClassOf(:A DataSomeValuesFrom(:p xsd:decimal))"#;
    assert_eq!(reduced(data, |_| {}), r#"A<DataHasValue(p "4"^^xsdinteger)"#);
}

#[test]
fn materialize_adds_the_direct_existentials() {
    let mut ontology = load(
        r#"SubObjectPropertyOf(:r :s) SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B DataHasValue(:p "4"^^xsd:integer)))) SubClassOf(:Child :A)
           EquivalentClasses(:Many ObjectIntersectionOf(:B DataSomeValuesFrom(:p DatatypeRestriction(xsd:integer xsd:minExclusive "1"^^xsd:integer))))"#,
    );
    let only_new = options(|materialize_options: &mut MaterializeOptions| {
        (materialize_options.terms, materialize_options.create_new_ontology) =
            (vec!["s".into()], true)
    });
    assert!(ontology.materialize(&only_new).unwrap().is_complete());
    assert_eq!(links(&ontology), "A<some(s Many), Many<B");
    let mut incoherent = load("SubClassOf(:A owl:Nothing)");
    assert!(matches!(
        incoherent.materialize(&MaterializeOptions::default()),
        Err(Error::Incoherent(_))
    ));
    assert_eq!(links(&incoherent), "A<owlNothing");
}

fn with_import() -> (tempfile::TempDir, Ontology) {
    let folder = tempfile::tempdir().unwrap();
    for (name, axioms) in [
        (
            "main",
            r#"<urn:main> Import(<urn:lib>) Annotation(:by "main") Declaration(Class(:A)) SubClassOf(:A :B)"#,
        ),
        (
            "lib",
            r#"<urn:lib> <urn:lib:1> Annotation(:by "lib") Declaration(Class(:B)) SubClassOf(:B :C) SubClassOf(:X :Y) SubClassOf(:Y :X)"#,
        ),
        ("more", r#"<urn:more> Import(<urn:lib>) Annotation(:by "more") SubClassOf(:M :A)"#),
    ] {
        std::fs::write(folder.path().join(format!("{name}.ofn")), document(axioms)).unwrap();
    }
    let ontology = Reasoner::builder().path(folder.path().join("main.ofn")).load().unwrap();
    (folder, ontology)
}

#[test]
fn merge_takes_in_imports_and_further_inputs() {
    let (folder, ontology) = with_import();
    let merged = |configure: fn(&mut MergeOptions)| {
        let (mut merged, mut options) = (ontology.clone(), options(configure));
        options.inputs.push(folder.path().join("more.ofn"));
        merged.merge(&options).unwrap();
        merged
    };
    let has = |ontology: &Ontology, parts: &[&str]| {
        parts.iter().map(|part| text(ontology).contains(part)).collect::<Vec<_>>()
    };
    let whole = merged(|_| {});
    assert_eq!(links(&whole), "A<B, B<C, M<A, X<Y, Y<X");
    assert_eq!(
        has(&whole, &["Import", "\"main\"", "\"lib\"", "\"more\""]),
        [false, true, false, false]
    );
    let apart = merged(|merge_options| {
        (merge_options.collapse_import_closure, merge_options.include_annotations) = (false, true)
    });
    assert_eq!(links(&apart), "A<B, M<A");
    assert_eq!(has(&apart, &["Import(<urn:lib>)", "\"lib\"", "\"more\""]), [true, false, true]);
    let traced = merged(|merge_options| {
        (merge_options.annotate_defined_by, merge_options.annotate_derived_from) = (true, true)
    });
    assert_eq!(
        has(
            &traced,
            &["isDefinedBy :B <urn:lib>", "isDefinedBy :A <urn:main>", "From> <urn:lib:1>) :B :C"]
        ),
        [true; 3]
    );
}

#[test]
fn what_belongs_to_an_import_neither_stops_reason_nor_is_added() {
    let (_folder, mut ontology) = with_import();
    let options = options(|reason_options: &mut ReasonOptions| {
        (reason_options.equivalent_classes_allowed, reason_options.exclude_external_entities) =
            (Equivalences::AssertedOnly, true)
    });
    ontology.reason(&options).unwrap();
    assert_eq!(links(&ontology), "A<B");
    ontology.merge(&MergeOptions::default()).unwrap();
    assert!(matches!(ontology.reason(&options), Err(Error::Incoherent(_))));
}

#[test]
fn annotate_names_the_ontology_and_takes_each_kind_of_value() {
    use AnnotationValue::*;
    let mut ontology = load(r#"<urn:old> Annotation(:old "x") SubClassOf(:A :B)"#);
    let mut options = options(|annotate_options: &mut AnnotateOptions| {
        (annotate_options.remove_annotations, annotate_options.interpolate) = (true, true)
    });
    options.version_iri = Some("urn:v1".into());
    options.annotations = vec![
        ("dc:source".into(), Link("%{ontology_iri}".into())),
        ("IAO:1".into(), Tagged("eins".into(), "de".into())),
        (format!("{NS}count"), Typed("1".into(), "xsd:integer".into())),
    ];
    options.axiom_annotations = vec![("rdfs:comment".into(), Text("each".into()))];
    ontology.annotate(&options).unwrap();
    let written = text(&ontology);
    for part in [
        "<urn:old> <urn:v1>",
        "terms/source> <urn:old>",
        r#"obo/IAO_1> "eins"@de"#,
        r#":count "1"^^xsd:integer"#,
        r#""each") :A :B"#,
    ] {
        assert!(written.contains(part) && !written.contains(":old \""), "{part} in {written}");
    }
    options.annotations.push(("unknown:name".into(), Text(String::new())));
    assert!(
        matches!(ontology.annotate(&options), Err(Error::Name { .. }))
            && text(&ontology) == written
    );
}

#[test]
fn obo_is_checked_and_cleaned_on_request() {
    let ontology = load(
        r#"SubClassOf(:A :B) AnnotationAssertion(rdfs:label :A "a") AnnotationAssertion(rdfs:label :A "ah"@de) AnnotationAssertion(rdfs:comment :A "one")
           AnnotationAssertion(rdfs:comment :A "two") SubClassOf(:A ObjectComplementOf(:C)) SubClassOf(ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :B)) :D)"#,
    );
    let obo = |configure: fn(&mut OboRules)| {
        let (export, mut out) =
            (ontology.export().unwrap().with_obo_rules(options(configure)), Vec::new());
        export
            .write_with_warnings(Syntax::Obo, &mut out)
            .map(|warnings| (String::from_utf8(out).unwrap(), warnings.join("\n")))
    };
    assert!(
        matches!(obo(|obo_rules| obo_rules.check = true), Err(Error::Unwritable(message)) if message.contains("`name`"))
    );
    let (plain, _) = obo(|_| {}).unwrap();
    assert!(
        plain.contains("owl-axioms") && plain.contains("gci_filler") && plain.contains("name: ah")
    );
    let (clean, warnings) = obo(|obo_rules| {
        (obo_rules.check, obo_rules.drop_extra_labels, obo_rules.merge_comments) =
            (true, true, true);
        (obo_rules.drop_untranslatable_axioms, obo_rules.drop_gci_axioms) = (true, true);
    })
    .unwrap();
    assert!(
        clean.contains("name: a\ncomment: one two\n")
            && !clean.contains("owl-axioms")
            && !clean.contains("gci"),
        "{clean}"
    );
    assert_eq!(warnings.matches("as asked").count(), 3);
}
