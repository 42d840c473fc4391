//! What scripts rely on: outputs, the report, and exit codes.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{Folder, ontology, texts};

const CORES: &str = r#"SubClassOf(:Quad DataHasValue(:cores "4"^^xsd:integer))
    EquivalentClasses(:Multi DataSomeValuesFrom(:cores
        DatatypeRestriction(xsd:integer xsd:minExclusive "1"^^xsd:integer)))
    ClassAssertion(:Quad :chip)"#;
const BEYOND: &str = "SubClassOf(:A ObjectUnionOf(:B :C))";
const INCOHERENT: &str = "SubClassOf(:A :B) DisjointClasses(:A :B) SubClassOf(:C :A)";
const INCONSISTENT: &str = "ClassAssertion(owl:Nothing :a)";

#[test]
fn results_go_to_standard_output_and_the_summary_to_standard_error() {
    let (code, out, err) = Folder::with(CORES).run("realize in.ofn --format tsv");
    let top = "x:Multi\tsubClassOf\thttp://www.w3.org/2002/07/owl#Thing\n";
    assert_eq!(
        (code, out),
        (0, format!("{top}x:Quad\tsubClassOf\tx:Multi\nx:chip\ttype\tx:Quad\n"))
    );
    assert!(
        err.starts_with("3 axioms, 2 classes, 1 individual in ") && err.ends_with(": complete\n"),
        "{err}"
    );
    assert_eq!(Folder::with(BEYOND).run("classify in.ofn -q").2, "");
}

#[test]
fn exit_codes() {
    for (axioms, words, expected) in [
        (CORES, "check in.ofn --strict", 0),
        (BEYOND, "classify in.ofn --strict", 0),
        (BEYOND, "classify in.ofn --el-only", 0),
        (BEYOND, "classify in.ofn --el-only --strict", 3),
        (BEYOND, "classify in.ofn --effort 0", 2),
        (INCOHERENT, "classify in.ofn", 0),
        (INCOHERENT, "check in.ofn", 1),
        (INCONSISTENT, "classify in.ofn --strict", 1),
        (CORES, "explain in.ofn --axiom :Multi_SubClassOf_:Quad", 1),
        (CORES, "query in.ofn --class Unheard", 2),
        (CORES, "classify missing.ofn", 2),
        (CORES, "classify .", 2),
        (CORES, "classify in.ofn --format obo", 2),
        (CORES, "classify in.ofn -o no/such/folder.tsv", 2),
        ("Import(<x:elsewhere>)", "classify in.ofn", 2),
        ("Import(<x:elsewhere>)", "classify in.ofn --ignore-missing-imports --strict", 3),
    ] {
        assert_eq!(Folder::with(axioms).run(words).0, expected, "{words} on {axioms}");
    }
}

#[test]
fn the_report_is_written_with_a_finding_too() {
    let folder = Folder::with(&format!("{INCOHERENT} SubClassOf(:D ObjectUnionOf(:E :F))"));
    assert_eq!(folder.run("check in.ofn --el-only --report r.json").0, 1);
    let report: Value = serde_json::from_str(&folder.get("r.json").unwrap()).unwrap();
    assert_eq!((&report["consistent"], &report["complete"]), (&json!(true), &json!(false)));
    assert_eq!(report["unsatisfiable"], json!(["x:A", "x:C"]));
    assert_eq!(report["incomplete"][0]["kind"], "unsupported-expression");
    assert_eq!(report.get("uncertain"), Some(&Value::Null));
    for stage in ["read", "index", "saturate", "taxonomy", "write"] {
        assert!(report["timings_ms"][stage].is_u64(), "{stage}");
    }
}

#[test]
fn the_summary_the_report_and_the_page_say_which_classes_are_uncertain() {
    let folder = Folder::with(
        r#"SubClassOf(:Hard ObjectIntersectionOf(ObjectMinCardinality(10 :r)
            ObjectAllValuesFrom(:r ObjectOneOf(:a :b :c :d :e :f :g :h :i))))
        SubClassOf(:Easy ObjectUnionOf(:B :C)) AnnotationAssertion(rdfs:label :Hard "too hard")"#,
    );
    folder.run("classify in.ofn --effort 0.05 -o page.html");
    let (code, _, err) = folder.run("classify in.ofn --effort 0.05 --report r.json");
    assert!(code == 0 && err.ends_with("complete for 3 of 4 classes\n"), "{err}");
    assert!(err.contains("in.ofn:3:1: 'too hard' SubClassOf") && !err.contains("Easy"), "{err}");
    let report: Value = serde_json::from_str(&folder.get("r.json").unwrap()).unwrap();
    assert_eq!((&report["complete"], &report["uncertain"]), (&json!(false), &json!(["x:Hard"])));
    assert!(folder.get("page.html").unwrap().contains(r#""uncertain":["x:Hard"]"#));
}

#[test]
fn a_finding_that_needs_more_than_el_says_so() {
    let by_cases = "SubClassOf(:A ObjectUnionOf(:B :C)) DisjointClasses(:A :B :C)";
    for command in ["check in.ofn", "reason in.ofn -o out.ofn"] {
        for (axioms, needs_more) in [
            (by_cases.to_owned(), true),
            (format!("{by_cases} ClassAssertion(:A :a)"), true),
            (format!("{INCOHERENT} SubClassOf(:D ObjectUnionOf(:E :F))"), false),
        ] {
            let folder = Folder::with(&axioms);
            let (code, _, err) = folder.run(command);
            assert_eq!((code, err.contains("--el-only")), (1, needs_more), "{command} on {axioms}");
            assert_eq!(folder.run(&format!("{command} --el-only")).0, i32::from(!needs_more));
        }
    }
}

#[test]
fn a_run_that_stops_leaves_the_old_file_and_no_other() {
    for (axioms, command) in
        [(INCONSISTENT, "classify"), ("SubClassOf(", "classify"), (INCOHERENT, "reason")]
    {
        let folder = Folder::with(axioms);
        folder.put("out.ofn", "old");
        assert_ne!(folder.run(&format!("{command} in.ofn -o out.ofn")).0, 0);
        assert_eq!(folder.get("out.ofn").unwrap(), "old");
        assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 2);
    }
}

#[test]
fn standard_input_merges_with_files() {
    let folder = Folder::with("SubClassOf(:A :B)");
    let mut command = folder.command("query - -i in.ofn --class :C --format tsv");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(ontology("SubClassOf(:B :C)").as_bytes()).unwrap();
    assert_eq!(texts(child.wait_with_output().unwrap()).1, "x:A\nx:B\n");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::with(CORES);
    let (code, _, err) = texts(folder.command("classify in.ofn").stdout(writer).output().unwrap());
    assert_eq!((code, err.as_str()), (0, ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let (code, _, err) = Folder::with(CORES).run("classify in.ofn -o /dev/full");
    assert!(code == 2 && err.contains("cannot write /dev/full"), "{err}");
}

#[test]
fn entails_says_not_entailed_only_when_certain() {
    for (axioms, question, code, answer) in [
        (CORES, "ClassAssertion(:Multi :chip)", 0, "entailed\t"),
        (CORES, "SubClassOf(:Multi :Quad)", 1, "not entailed\t"),
        (BEYOND, "SubClassOf(:A :B)", 1, "not entailed\t"),
        ("SubClassOf(:A DataHasValue(:p \"x\"^^:T))", "SubClassOf(:A :B)", 3, "unknown\t"),
    ] {
        let folder = Folder::with(axioms);
        folder.put("q.ofn", &ontology(question));
        let (exit, out, _) = folder.run("entails in.ofn --axioms q.ofn");
        assert!(exit == code && out.starts_with(answer), "{question}: {exit} {out}");
    }
}

#[test]
fn reason_takes_robots_flags() {
    let folder = Folder::with(CORES);
    let flags = "--annotate-inferred-axioms true --exclude-tautologies structural -n true";
    assert_eq!(folder.run(&format!("reason -i in.ofn {flags} -o out.ofn")).0, 0);
    let out = folder.get("out.ofn").unwrap();
    let added: Vec<&str> = out.lines().filter(|line| line.starts_with("SubClassOf")).collect();
    assert!(
        matches!(added[..], [axiom] if axiom.contains("is_inferred") && axiom.contains("Multi")),
        "{out}"
    );

    let folder = Folder::with("SubClassOf(:A :B) SubClassOf(:B :A)");
    assert_eq!(folder.run("reason in.ofn -e asserted-only -o out.owl").0, 1);
    assert_eq!(folder.get("out.owl"), None);
}

#[test]
fn completions_know_the_flags() {
    assert!(Folder::with("").run("completions bash").1.contains("--ignore-missing-imports"));
}

#[test]
fn an_axiom_behind_several_roots_is_named_first() {
    let folder = Folder::with(
        "DisjointClasses(:X :Y) SubClassOf(:C :A)
         SubClassOf(:A ObjectIntersectionOf(:X :Y)) SubClassOf(:B :X) SubClassOf(:B :Y)",
    );
    let out = folder.run("explain in.ofn --unsatisfiable").1;
    let start =
        "3 unsatisfiable classes, 2 root causes\n\nAxioms that they share\n- 2 of 2: x:X Disjoint";
    assert!(out.starts_with(start), "{out}");
}

#[test]
fn an_extension_chooses_the_format_or_is_refused() {
    let folder = Folder::with(CORES);
    for (words, expected) in [
        ("classify in.ofn -o x.owl", 2),
        ("classify in.ofn -o x.obo.gz", 2),
        ("reason in.ofn -o x.tsv", 2),
        ("reason in.ofn -o x.jsonld", 2),
        ("reason in.ofn -o x.owl.xz", 2),
        ("classify in.ofn -o x.owl --format tsv", 0),
        ("classify in.ofn -o x.txt", 0),
        ("classify in.ofn -o x.result", 0),
        ("reason in.ofn -o x.json", 0),
        ("reason in.ofn -o x.owl.gz", 0),
    ] {
        assert_eq!(folder.run(words).0, expected, "{words}");
    }
    assert!(
        serde_json::from_str::<Value>(&folder.get("x.json").unwrap()).unwrap()["graphs"].is_array()
    );
    let packed = fs::File::open(folder.0.path().join("x.owl.gz")).unwrap();
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(packed)).unwrap();
    assert!(text.starts_with("<?xml") && text.ends_with("</rdf:RDF>\n"), "{text}");
}

#[test]
fn what_a_syntax_cannot_hold_is_a_warning() {
    let folder = Folder::with(r#"Annotation(rdfs:comment "Notes"@en) SubClassOf(<urn:A> <urn:B>)"#);
    let (code, _, err) = folder.run("reason in.ofn -o x.obo");
    assert!(code == 0 && err.starts_with("warning: in OBO, the language tag"), "{err}");
    assert!(folder.get("x.obo").unwrap().contains("\nremark: Notes\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_run_leaves_no_temporary_file() {
    let axioms: String =
        (0..60_000).map(|at| format!("SubClassOf(:C{at} :C{})\n", at / 2)).collect();
    let folder = Folder::with(&axioms);
    let mut child = folder.command("reason in.ofn -q -o out.owl.gz").spawn().unwrap();
    let is_writing = |id: u32| {
        let files = fs::read_dir(format!("/proc/{id}/fd")).into_iter().flatten().flatten();
        let mut paths = files.filter_map(|file| fs::read_link(file.path()).ok());
        paths.any(|path| path.starts_with(folder.0.path()) && !path.ends_with("in.ofn"))
    };
    while child.try_wait().unwrap().is_none() && !is_writing(child.id()) {}
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).output().unwrap();
    child.wait().unwrap();
    let names = fs::read_dir(folder.0.path()).unwrap().map(|file| file.unwrap().file_name());
    let others: Vec<_> = names.filter(|name| name != "in.ofn" && name != "out.owl.gz").collect();
    assert!(others.is_empty(), "{others:?}");
}
