//! The library as a caller meets it.

use std::sync::{Arc, Mutex};

use eland::horned_owl::model::{Build, ClassExpression, SubClassOf};
use eland::{Cancellation, Depth, Entailment, Error, Format, HierarchyOptions, Reasoner};
use rayon::prelude::*;

use crate::{classify, document, example, from_text, outline};

#[test]
fn questions_run_from_many_threads_inside_a_callers_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for workers in [0, 2] {
        let counts: Vec<usize> = pool.install(|| {
            let reasoner =
                Reasoner::builder().path(example("hardware.ofn")).workers(workers).build().unwrap();
            let count = |cores: usize| {
                reasoner
                    .class(&format!("hasCores some integer[>= {}]", cores % 8))
                    .unwrap()
                    .subclasses(Depth::All)
                    .unwrap()
                    .iris()
                    .count()
            };
            (0..64).into_par_iter().map(count).collect()
        });
        assert_eq!(counts, [7, 7, 6, 4, 4, 2, 2, 2].repeat(8));
    }
}

#[test]
fn progress_names_the_stages_in_order_and_can_cancel() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    from_text(document("SubClassOf(:A :B)"))
        .progress(move |progress| log.lock().unwrap().push(progress.stage.name()))
        .build()
        .unwrap();
    seen.lock().unwrap().dedup();
    assert_eq!(*seen.lock().unwrap(), ["read", "index", "saturate", "taxonomy"]);
    for stage in ["read", "index", "saturate", "taxonomy"] {
        let cancellation = Cancellation::default();
        let builder = from_text(document("SubClassOf(:A :B)")).cancellation(cancellation.clone());
        let stop = move |progress: eland::Progress| {
            _ = (progress.stage.name() == stage).then(|| cancellation.cancel())
        };
        assert!(matches!(builder.progress(stop).build(), Err(Error::Cancelled)), "{stage}");
    }
}

#[test]
fn horned_axioms_merge_with_documents_and_serve_as_questions() {
    let build = Build::new_rc();
    let class = |name: &str| ClassExpression::from(build.class(format!("{}{name}", crate::NS)));
    let reasoner = from_text(document("SubClassOf(:B :C)"))
        .components([SubClassOf { sub: class("A"), sup: class("B") }])
        .build()
        .unwrap();
    assert_eq!(outline(&reasoner), "A<B B<C");
    assert_eq!(
        reasoner
            .component(&SubClassOf { sub: class("A"), sup: class("C") }.into())
            .unwrap()
            .entailment(),
        Entailment::Entailed
    );
    let both =
        reasoner.expression(&ClassExpression::ObjectIntersectionOf(vec![class("B"), class("New")]));
    assert_eq!(both.superclasses(Depth::Direct).unwrap().entities[0].to_string(), "B");
}

#[test]
fn names_take_every_spelling() {
    let text = "Prefix(go:=<http://purl.obolibrary.org/obo/GO_>) Ontology(Declaration(Class(go:0008219)) AnnotationAssertion(rdfs:label go:0008219 \"cell's death\"@en)
        Declaration(Class(<urn:a#Cell>)) Declaration(Class(<urn:b#Cell>)))";
    let reasoner = from_text(text).build().unwrap();
    for spelling in [
        "<http://purl.obolibrary.org/obo/GO_0008219>",
        "go:0008219",
        "GO:0008219",
        "GO_0008219",
        r"'cell\'s death'",
        "ObjectUnionOf(GO:0008219)",
    ] {
        assert_eq!(reasoner.class(spelling).unwrap().to_string(), r"'cell\'s death'", "{spelling}");
    }
    let candidates = |spelling| match reasoner.class(spelling) {
        Err(Error::Name { candidates, .. }) => candidates,
        other => panic!("{other:?}"),
    };
    assert_eq!(candidates("Cell"), ["urn:a#Cell", "urn:b#Cell"]);
    assert_eq!(candidates("'cells deth'")[0], "http://purl.obolibrary.org/obo/GO_0008219");
}

#[test]
fn manchester_questions_mean_their_functional_twins() {
    let reasoner = classify(
        "SubClassOf(:A :B) ObjectPropertyAssertion(:r :a :b) DataPropertyAssertion(:p :a \"x\")",
    );
    for (manchester, functional) in [
        (
            "A and r some (B or not A) SubClassOf: r Self",
            "SubClassOf(ObjectIntersectionOf(A ObjectSomeValuesFrom(r ObjectUnionOf(B ObjectComplementOf(A)))) ObjectHasSelf(r))",
        ),
        (
            "A EquivalentTo p some float[<1.5f]",
            r#"EquivalentClasses(A DataSomeValuesFrom(p DatatypeRestriction(xsd:float xsd:maxExclusive "1.5"^^xsd:float)))"#,
        ),
        ("a Type inverse r min 2", "ClassAssertion(ObjectMinCardinality(2 ObjectInverseOf(r)) a)"),
        ("r o r SubPropertyOf r", "SubObjectPropertyOf(ObjectPropertyChain(r r) r)"),
        ("not (a p -3)", r#"NegativeDataPropertyAssertion(p a "-3"^^xsd:integer)"#),
        ("Functional: p", "FunctionalDataProperty(p)"),
        ("p Range {true}", r#"DataPropertyRange(p DataOneOf("true"^^xsd:boolean))"#),
        ("A HasKey r, p", "HasKey(A (r) (p))"),
    ] {
        assert_eq!(
            reasoner.axiom(manchester).unwrap().to_string(),
            reasoner.axiom(functional).unwrap().to_string()
        );
    }
}

#[test]
fn labels_stay_text_in_pictures() {
    let reasoner = classify(
        r#"SubClassOf(:A :B) SubClassOf(:C :D) AnnotationAssertion(rdfs:label :A "</script><b>\" \\N &lt;")"#,
    );
    let picture = |format, root: Option<&str>| {
        let (mut options, mut out) = (HierarchyOptions::default(), Vec::new());
        (options.format, options.root) = (format, root.map(str::to_owned));
        reasoner.write_hierarchy(&options, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    assert_eq!(picture(Format::Html, None).matches("</script>").count(), 2);
    let part = picture(Format::Dot, Some("B"));
    assert!(
        part.contains(r#"label="</script><b>\" \\N &amp;lt;""#) && part.matches("->").count() == 1,
        "{part}"
    );
}
