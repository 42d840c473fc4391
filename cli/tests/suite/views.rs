//! What is written for people: the tree, the page, and the changes between two versions.

use serde_json::{Value, json};

use crate::{Folder, ontology};

#[test]
fn the_tree_has_labels_marks_and_each_subtree_once() {
    let folder = Folder::with(
        r#"SubClassOf(:B :A) SubClassOf(:C :A) SubClassOf(:D :B) SubClassOf(:E :D)
        EquivalentClasses(:C :K ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :A)))
        SubClassOf(:D ObjectSomeValuesFrom(:s :B)) SubObjectPropertyOf(:s :r)
        SubClassOf(:U owl:Nothing) ClassAssertion(:E :e)
        AnnotationAssertion(rdfs:label :B "two
lines")"#,
    );
    let tree = "\
Thing
  x:A
    two lines (x:B)
      x:D
        x:E
          - x:e
    x:C ≡ x:K
      x:D  [inferred, see above]
Unsatisfiable:
  x:U
";
    assert_eq!(folder.run("realize in.ofn --format text").1, tree);
    assert_eq!(folder.run("classify in.ofn --format text --root x:D").1, "x:D\n  x:E\n");
    let with_properties = folder.run("classify in.ofn --format text --properties").1;
    assert!(with_properties.contains("\ntopObjectProperty\n  x:r\n    x:s\n"), "{with_properties}");
    folder.run("classify in.ofn -o out.txt");
    assert!(folder.get("out.txt").unwrap().starts_with("Ontology("));
}

#[test]
fn the_page_knows_the_deprecated_classes() {
    let folder = Folder::with("");
    folder.put("in.obo", "[Term]\nid: X:1\n[Term]\nid: X:2\nis_obsolete: true\n");
    assert!(folder.run("classify in.obo --format html").1.contains(r#""deprecated":[1]"#));
}

#[test]
fn diff_gives_the_changes_in_each_format() {
    let labelled =
        r#"AnnotationAssertion(rdfs:label :A "a*") DisjointClasses(:A :U) SubClassOf(:U :C)"#;
    let folder = Folder::with(&format!("{labelled} SubClassOf(:A :C)"));
    let new = format!("{labelled} SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:U :A)");
    folder.put("new.ofn", &ontology(&new));
    let (code, text, _) = folder.run("diff in.ofn new.ofn");
    assert!(code == 0 && text.starts_with("Newly unsatisfiable (1)\n"), "{text}");
    assert!(text.contains("(x:A) SubClassOf ") && text.contains("  (still follows)\n"), "{text}");
    assert_eq!(
        folder.run("diff in.ofn new.ofn --format tsv").1.replace('\t', " "),
        "gained x:A subClassOf x:B\ngained x:B subClassOf x:C\n\
         gained x:U equivalentClass http://www.w3.org/2002/07/owl#Nothing\n\
         lost x:A subClassOf x:C\nlost x:U subClassOf x:C\n"
    );
    let report: Value =
        serde_json::from_str(&folder.run("diff new.ofn in.ofn --format json").1).unwrap();
    assert_eq!(report["no_longer_unsatisfiable"], json!([{"iri": "x:U", "label": null}]));
    assert_eq!(report["gained"][0]["subject"]["label"], "a*");
    folder.run("diff in.ofn new.ofn -o out.md");
    let markdown = folder.get("out.md").unwrap();
    assert!(
        markdown.contains("## Links gained (2)\n\n- [") && markdown.contains("a\\*"),
        "{markdown}"
    );
    assert_eq!(folder.run("diff in.ofn in.ofn").1, "The hierarchies are the same.\n");
}

#[test]
fn diff_needs_two_consistent_versions_and_says_when_one_is_incomplete() {
    let folder = Folder::with("SubClassOf(:A :B)");
    folder.put("bad.ofn", &ontology("ClassAssertion(owl:Nothing :a)"));
    folder.put("more.ofn", &ontology("SubClassOf(:A ObjectUnionOf(:B :C))"));
    for (line, code) in [
        ("diff in.ofn", 2),
        ("diff in.ofn bad.ofn", 1),
        ("diff bad.ofn in.ofn", 1),
        ("diff more.ofn in.ofn --strict", 0),
        ("diff more.ofn in.ofn --strict --el-only", 3),
    ] {
        assert_eq!(folder.run(line).0, code, "{line}");
    }
}
