//! The command lines of ROBOT and of relation-graph.

use crate::{Folder, ontology};

const DEFINED: &str = "<x:o> SubClassOf(:A :C) EquivalentClasses(:A ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r :D))) SubClassOf(:B :C)";
const BY_CASES: &str = "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B :D) SubClassOf(:C :D)";

#[test]
fn a_chain_writes_after_any_step() {
    let folder = Folder::with(DEFINED);
    let (code, out, err) = folder.run(
        "--prefix y:_x: --add-prefix z:_urn:z# merge --input in.ofn relax -o relaxed.ofn -o relaxed.ttl reduce -r elk --preserve-annotated-axioms False \
         annotate --annotation y:note convert -V x:1 convert --check false -f ofn --output out.txt",
    );
    assert_eq!((code, out.as_str()), (0, ""), "{err}");
    let (relaxed, reduced) = (folder.get("relaxed.ofn").unwrap(), folder.get("out.txt").unwrap());
    assert!(
        relaxed.contains("SubClassOf(:A :B)\nSubClassOf(:A :C)")
            && folder.get("relaxed.ttl").is_some()
    );
    assert!(reduced.contains("SubClassOf(:A :B)") && !reduced.contains("SubClassOf(:A :C)"));
    assert!(
        ["Prefix(z:=<urn:z#>)", "<x:o> <x:1>", "Annotation(:note \"convert\")"]
            .iter()
            .all(|part| reduced.contains(part)),
        "{reduced}"
    );
    assert_eq!(folder.run("relax in.ofn --add-prefix z:_urn:z#").1, relaxed);
}

#[test]
fn what_eland_lacks_is_refused_before_any_work() {
    let folder = Folder::with(DEFINED);
    for (words, name) in [
        ("filter --term x", "`filter`"),
        ("query --update x.ru", "`query`"),
        ("odk:normalize", "`odk:normalize`"),
        ("reason --reasoner structural", "structural"),
        ("convert --xml-entities", "--xml-entities"),
        ("convert -o out.jsonld", "jsonld"),
        ("materialize --term-file none.txt", "none.txt"),
        ("annotate", "--ontology-iri"),
        ("relax redcue", "`redcue` is no step"),
    ] {
        let (code, _, err) = folder.run(&format!("merge -i in.ofn -o first.ofn {words}"));
        assert!(
            code == 2 && err.contains(name) && folder.get("first.ofn").is_none(),
            "{words}: {err}"
        );
    }
}

#[test]
fn a_file_that_is_named_like_a_step_is_still_an_input_of_reason() {
    let folder = Folder::with(DEFINED);
    folder.put("reduce", &ontology("SubClassOf(:E :F)"));
    assert!(folder.run("reason in.ofn reduce").1.contains("SubClassOf(:E :F)"));
    assert!(!folder.run("merge in.ofn reduce").1.contains("SubClassOf(:E :F)"));
    assert!(folder.run("relax in.ofn merge --inputs red*").1.contains("SubClassOf(:E :F)"));
}

#[test]
fn the_reasoner_chooses_the_rules_and_the_strictness() {
    let folder = Folder::with(BY_CASES);
    let finds = |words: &str| {
        let (code, out, _) = folder.run(words);
        (code, out.contains("SubClassOf(:A :D)"))
    };
    assert_eq!(finds("reason in.ofn"), (0, true));
    assert_eq!(finds("reason in.ofn -r ELK"), (0, false));
    assert_eq!(finds("materialize in.ofn"), (0, false));
    assert_eq!(finds("reason in.ofn -r ELK materialize -r HermiT"), (0, true));
    assert_eq!(finds("reason in.ofn -r ELK materialize -r whelk --strict"), (3, false));
    folder.put("in.ofn", &ontology(&format!("Import(<x:none>) {BY_CASES}")));
    assert_eq!(finds("reason in.ofn --ignore-missing-imports -r whelk"), (0, true));
    assert_eq!(finds("reason in.ofn --ignore-missing-imports -r jfact"), (3, false));
    assert!(folder.run("merge in.ofn --ignore-missing-imports").1.contains("Import(<x:none>)"));
}

#[test]
fn a_finding_stops_the_chain_and_is_reported() {
    let folder = Folder::with("SubClassOf(:A owl:Nothing)");
    for step in ["reason", "materialize"] {
        let (code, _, err) =
            folder.run(&format!("merge -i in.ofn {step} convert -o out.ofn --report report.json"));
        assert!(
            code == 1
                && err.contains("unsatisfiable classes (1)")
                && folder.get("out.ofn").is_none(),
            "{err}"
        );
        assert!(folder.get("report.json").unwrap().contains("\"x:A\""));
    }
    assert_eq!(folder.run("reduce -i in.ofn convert -o out.ofn").0, 0);
}

#[test]
fn explain_takes_the_spellings_of_robot() {
    let folder = Folder::with(
        "SubClassOf(:A :B) DisjointClasses(:A :B) SubClassOf(:C :A) SubClassOf(:C owl:Nothing) ObjectPropertyRange(:tows :A)",
    );
    let (code, out, _) = folder.run("explain --unsatisfiable in.ofn");
    assert!(
        code == 0
            && out.starts_with("2 unsatisfiable classes, 1 root cause, 1 unsatisfiable property\n"),
        "{out}"
    );
    assert!(out.contains("Unsatisfiable: ") && out.contains("tows Range"), "{out}");
    assert_eq!(folder.run("merge -i in.ofn explain -r ELK -M unsatisfiability -u all -m 2 --explanation why.md -o why.ttl").0, 0);
    assert_eq!(folder.get("why.md").unwrap().matches("Explanation 2 of 2").count(), 1);
    assert!(folder.get("why.ttl").unwrap().contains("owl:disjointWith"));
    assert_eq!(folder.run("explain -i in.ofn -M unsatisfiability -u list").1, "x:A\nx:C\n");
    assert!(folder.run("explain -i in.ofn -p y:_x: -a y:C_SubClassOf_y:B").1.starts_with("Proof"));
    assert_eq!(folder.run("explain -i in.ofn -M inconsistency -u all").0, 2);
    folder
        .put("in.ofn", &ontology("ClassAssertion(owl:Nothing :a) ClassAssertion(owl:Nothing :b)"));
    assert_eq!(
        folder.run("explain in.ofn --inconsistent --max 3").1.matches("Justification").count(),
        2
    );
}

#[test]
fn edges_takes_the_flags_of_relation_graph() {
    let folder = Folder::with(
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubObjectPropertyOf(:r :s) SubClassOf(:U owl:Nothing)",
    );
    let (code, out, err) = folder.run("edges in.ofn");
    assert_eq!((code, out.as_str()), (0, "x:A\tx:r\tx:B\nx:A\tx:s\tx:B\n"));
    assert!(err.contains("are left out"), "{err}");
    folder.put("properties.txt", "# the wider one\n<x:s>\n");
    folder.put("prefixes.yaml", "y: 'x:'\n");
    let flags = "--ontology-file in.ofn --properties-file properties.txt --verbose true --output-subclasses true --reflexive-subclasses false";
    assert_eq!(
        folder.run(&format!("edges {flags} --mode TSV --prefixes prefixes.yaml")).1,
        "y:A\ty:s\ty:B\n"
    );
    assert_eq!(folder.run(&format!("edges {flags} --output-file out.ttl")).0, 0);
    assert_eq!(folder.get("out.ttl").unwrap(), "<x:A> <x:s> <x:B> .\n");
}
