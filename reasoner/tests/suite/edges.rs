//! The relation graph, against one entailment for each edge that there could be.

use std::collections::BTreeSet;

use eland::{EdgeFormat, EdgeOptions, Entailment, Error, Reasoner};

use crate::{NS, by_el, classify, dl, oracle, seeds};

fn options(configure: impl FnOnce(&mut EdgeOptions)) -> EdgeOptions {
    let mut options = EdgeOptions::default();
    configure(&mut options);
    options
}

fn local(iri: &str) -> &str {
    iri.rsplit(['#', '/']).next().unwrap()
}

fn rows(reasoner: &Reasoner, options: &EdgeOptions) -> Vec<String> {
    let row = |edge: eland::Edge<'_>| {
        [edge.subject.iri(), edge.property, edge.object.iri()].map(local).join(" ")
    };
    reasoner.edges(options).unwrap().iter().map(row).collect()
}

fn written(reasoner: &Reasoner, options: &EdgeOptions, format: &EdgeFormat) -> String {
    let mut out = Vec::new();
    reasoner.edges(options).unwrap().write(format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// Returns how many edges there are, and whether they are known to be all.
fn agrees_with_entailment(
    text: &str,
    [classes, individuals, roles]: [usize; 3],
    seed: u64,
) -> (usize, bool) {
    let (reasoner, options) =
        (classify(text), options(|edge_options| edge_options.output_individuals = true));
    let Ok(edges) = reasoner.edges(&options) else { return (0, true) };
    let found: BTreeSet<String> = rows(&reasoner, &options).into_iter().collect();
    let unsatisfiable: Vec<&str> = reasoner
        .unsatisfiable_classes()
        .map(|unsatisfiable_class| local(unsatisfiable_class.iri()))
        .collect();
    let names =
        |letter: &'static str, count: usize| (0..count).map(move |at| format!("{letter}{at}"));
    let uncertain = edges.uncertain();
    for subject in names("C", classes)
        .chain(names("i", individuals))
        .filter(|text| !unsatisfiable.contains(&&**text))
    {
        let is_certain = uncertain
            .as_ref()
            .is_some_and(|all| all.iter().all(|entity| local(entity.iri()) != subject));
        assert!(is_certain || !edges.verdict().is_complete(), "seed {seed}");
        for (role, object) in names("r", roles)
            .flat_map(|role| names("C", classes).map(move |text| (role.clone(), text)))
        {
            let verb = if subject.starts_with('i') { "Type" } else { "SubClassOf" };
            let answer = reasoner
                .axiom(&format!("{subject} {verb} {role} some {object}"))
                .unwrap()
                .entailment();
            let has = found.contains(&format!("{subject} {role} {object}"));
            let is_wrong = if has {
                answer == Entailment::NotEntailed
            } else {
                is_certain && answer == Entailment::Entailed
            };
            assert!(!is_wrong, "seed {seed}: {subject} {role} {object} is {answer} in\n{text}");
        }
    }
    let listed: String = edges
        .iter()
        .map(|edge| format!("{}\t{}\t{}\n", edge.subject.iri(), edge.property, edge.object.iri()))
        .collect();
    assert_eq!(written(&reasoner, &options, &EdgeFormat::Tsv), listed);
    assert!(listed.lines().is_sorted_by(|a, b| a < b));
    (found.len(), edges.verdict().is_complete())
}

#[test]
fn in_el_the_edges_are_those_that_are_entailed() {
    let sizes = [oracle::CLASSES, oracle::INDIVIDUALS, oracle::TOP];
    let results: Vec<_> = seeds(200)
        .map(|seed| agrees_with_entailment(&oracle::text(&oracle::ontology(seed)), sizes, seed))
        .collect();
    assert!(results.iter().map(|entry| entry.0).sum::<usize>() > 5 * results.len());
    assert!(results.iter().filter(|entry| entry.1).count() * 4 > results.len() * 3);
}

#[test]
fn beyond_el_they_are_too() {
    let sizes = [dl::syntax::CLASSES, dl::syntax::INDIVIDUALS, dl::syntax::ROLES];
    let results: Vec<_> = seeds(200)
        .map(|seed| {
            agrees_with_entailment(&dl::syntax::text(&dl::syntax::ontology(seed)), sizes, seed)
        })
        .collect();
    assert!(results.iter().map(|entry| entry.0).sum::<usize>() > results.len());
    assert!(results.iter().filter(|entry| entry.1).count() * 10 > results.len() * 9);
}

#[test]
fn a_path_may_turn_back_or_rest_on_cases() {
    let turning = "SubClassOf(:A ObjectSomeValuesFrom(:has :B)) InverseObjectProperties(:has :of) SubObjectPropertyOf(ObjectPropertyChain(:has :of) :meets)";
    assert_eq!(rows(&classify(turning), &EdgeOptions::default()), ["A has B", "A meets A"]);
    let cases = "SubClassOf(:A ObjectUnionOf(ObjectSomeValuesFrom(:r :B) ObjectSomeValuesFrom(:r :C))) SubClassOf(:B :D) SubClassOf(:C :D)";
    assert_eq!(rows(&classify(cases), &EdgeOptions::default()), ["A r D"]);
    assert!(!by_el(cases).edges(&EdgeOptions::default()).unwrap().verdict().is_complete());
}

#[test]
fn the_options_choose_the_rows() {
    let reasoner = classify(
        "EquivalentClasses(:A :B) SubClassOf(:A ObjectSomeValuesFrom(:r :C)) SubObjectPropertyOf(:r :s) ClassAssertion(:A :a)",
    );
    let with = |configure: fn(&mut EdgeOptions)| {
        let options = options(|edge_options| {
            (edge_options.properties, edge_options.output_subclasses) =
                (vec![format!("{NS}s")], true);
            configure(edge_options)
        });
        rows(&reasoner, &options)
            .join(", ")
            .replace("subClassOf", "<")
            .replace("equivalentClass", "=")
    };
    assert_eq!(with(|_| {}), "A s C, A < A, A < B, B s C, B < A, B < B, C < C");
    assert_eq!(
        with(|edge_options| (
            edge_options.reflexive_subclasses,
            edge_options.equivalence_as_subclass
        ) = (false, false)),
        "A s C, A = B, B s C, B = A"
    );
    assert_eq!(
        with(|edge_options| (edge_options.output_classes, edge_options.output_individuals) =
            (false, true)),
        "a s C, a type A, a type B"
    );
    let edges = reasoner
        .edges(&options(|edge_options| {
            edge_options.properties = vec!["r".into(), "urn:none".into()]
        }))
        .unwrap();
    assert_eq!(
        (edges.of("B").unwrap().len(), edges.of("C").unwrap().len(), edges.warnings().len()),
        (1, 0, 1)
    );
    assert!(matches!(edges.of("Z"), Err(Error::Name { .. })));
}

#[test]
fn unsatisfiable_classes_do_not_stop_it() {
    let axioms = "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:U :A) SubClassOf(:U :B) DisjointClasses(:A :B)";
    let (reasoner, tolerant) =
        (classify(axioms), options(|edge_options| edge_options.disable_owl_nothing = true));
    assert_eq!(rows(&reasoner, &EdgeOptions::default()), ["A r B"]);
    assert_eq!(reasoner.edges(&EdgeOptions::default()).unwrap().warnings().len(), 1);
    assert_eq!(rows(&reasoner, &tolerant), ["A r B", "U r B"]);
    let inconsistent = classify(&format!("{axioms} ClassAssertion(:U :u)"));
    assert!(matches!(inconsistent.edges(&EdgeOptions::default()), Err(Error::Inconsistent)));
    assert_eq!(rows(&inconsistent, &tolerant), ["A r B", "U r B"]);
}

#[test]
fn each_format_has_its_spelling() {
    let reasoner = classify(
        "SubClassOf(<http://purl.obolibrary.org/obo/X_1> ObjectSomeValuesFrom(:r :B)) ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)",
    );
    let options = options(|edge_options| edge_options.output_individuals = true);
    let curies = EdgeFormat::Curies { prefixes: vec![("z".into(), NS.into())], obo_prefixes: true };
    assert_eq!(written(&reasoner, &options, &curies), "X:1\tz:r\tz:B\nz:a\tz:r\tz:B\n");
    assert!(
        written(&reasoner, &options, &EdgeFormat::Rdf)
            .starts_with(&format!("<{NS}a> <{NS}r> <{NS}B> .\n"))
    );
    let owl = crate::from_text(written(&reasoner, &options, &EdgeFormat::Owl)).build().unwrap();
    assert_eq!(rows(&owl, &options), ["a r B", "X_1 r B"]);
}
