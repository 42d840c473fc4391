//! What the writers write, and that it is read back.

use std::sync::Arc;

use eland::{Error, ReasonOptions, Reasoner, Syntax};
use eland_owl::documents::Input;
use eland_owl::documents::round_trip::{difference, read};

use crate::dl::syntax;
use crate::formats::{SYNTAXES, everything};
use crate::{document, from_text};

/// The text and the warnings, with nothing inferred.
pub fn written(reasoner: &Reasoner, syntax: Syntax) -> (String, String) {
    let (mut options, mut out) = (ReasonOptions::default(), Vec::new());
    (options.axiom_generators, options.remove_redundant_subclass_axioms) = (Vec::new(), false);
    let warnings =
        reasoner.reason(&options).unwrap().write_with_warnings(syntax, &mut out).unwrap();
    (String::from_utf8(out).unwrap(), warnings.join("\n"))
}

fn converted(text: &str, syntax: Syntax) -> (String, String) {
    written(&from_text(text).build().unwrap(), syntax)
}

#[track_caller]
fn writes(text: &str, syntax: Syntax, part: &str, warning: &str) {
    let (out, warnings) = converted(text, syntax);
    assert!(out.contains(part), "{out}");
    assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{warnings}");
}

/// In the form in which ROBOT writes it.
const OBO: &str = r#"format-version: 1.2
data-version: 2026-01-01
date: 01:02:2026 10:30
subsetdef: my_slim "My slim"
synonymtypedef: short "Short" EXACT
default-namespace: things
idspace: EX http://example.org/ex/ 
remark: A remark
ontology: x
property_value: EX:title "A \"title\"" xsd:string

[Term]
id: EX:1
name: outside
is_a: X:1 ! parent

[Term]
id: X:1
name: parent
alt_id: X:0
def: "A parent." [ISBN:1\:2, PMID:3] {source="here"}
subset: my_slim
synonym: "elder" EXACT short []
synonym: "Forebear" RELATED [X:a]
xref: Y:1 "its twin"

[Term]
id: X:2
name: child \{young\}
namespace: others
is_a: X:1 {is_inferred="true"} ! parent
intersection_of: X:1 ! parent
intersection_of: part_of X:1 ! parent
relationship: next_to X:1 {gci_filler="X:1", gci_relation="part_of"} ! parent
relationship: part_of EX:1 {cardinality="2"} ! outside
relationship: seen_in X:1 ! parent

[Term]
id: X:3
is_obsolete: true
replaced_by: X:2
consider: X:1
created_by: ann

[Typedef]
id: next_to
name: next to
domain: X:1 ! parent
is_symmetric: true
transitive_over: part_of ! part of

[Typedef]
id: part_of
name: part of
xref: BFO:0000050
is_transitive: true
inverse_of: has_part

[Typedef]
id: seen_in
is_metadata_tag: true

"#;

#[test]
fn obo_comes_out_as_it_went_in_whatever_it_went_through() {
    assert_eq!(converted(OBO, Syntax::Obo), (OBO.to_owned(), String::new()));
    for syntax in
        [Syntax::Functional, Syntax::OwlXml, Syntax::RdfXml, Syntax::Turtle, Syntax::Manchester]
    {
        let through = converted(&converted(OBO, syntax).0, Syntax::Obo).0;
        let stanzas = |text: &str| text.split_once("\n\n").unwrap().1.to_owned();
        assert_eq!(stanzas(&through), stanzas(OBO), "{syntax:?}");
    }
}

#[test]
fn obo_keeps_logic_that_its_tags_would_change() {
    let obo = |axioms: &str| {
        format!(
            "Prefix(:=<http://purl.obolibrary.org/obo/>) Prefix(o:=<http://www.geneontology.org/formats/oboInOwl#>)
            Ontology(<http://purl.obolibrary.org/obo/x.owl> {axioms})"
        )
    };
    let top = obo("SubClassOf(:X_1 owl:Thing) AnnotationAssertion(rdfs:label :X_1 \"one\")");
    writes(&top, Syntax::Obo, "#Thing>)\\n)\n\n[Term]\nid: X:1\nname: one\n\n", "");
    let shorthand = obo(
        r#"AnnotationAssertion(o:hasDbXref :X_9 ":at") AnnotationAssertion(o:shorthand :X_9 "at") ObjectPropertyRange(:X_9 :X_1)"#,
    );
    writes(
        &shorthand,
        Syntax::Obo,
        "[Typedef]\nid: X:9\nxref: \\:at\nrange: X:1\n",
        "an id other than",
    );
    let renaming =
        obo(r#"AnnotationAssertion(o:hasDbXref :X_9 "RO:1") TransitiveObjectProperty(:X_9)"#);
    writes(&renaming, Syntax::Obo, "[Typedef]\nid: X:9\nis_transitive: true\n", "");
    writes(
        &obo(r#"Annotation(rdfs:comment "Notes"@en)"#),
        Syntax::Obo,
        "\nremark: Notes\n",
        "language tag",
    );
    writes(&obo("<urn:v1>"), Syntax::Obo, "\ndata-version: urn:v1\n", "version IRI");
    let view = "ontology: x\nlogical-definition-view-relation: r\n\n[Term]\nid: X:1\nintersection_of: X:2\nintersection_of: X:3\n";
    writes(view, Syntax::Obo, view, "");
}

#[test]
fn names_use_prefixes_and_rules_keep_their_order() {
    let rule = "DLSafeRule(Body(DataPropertyAtom(:p Variable(:x) Variable(:y)) ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))";
    for syntax in SYNTAXES
        .into_iter()
        .filter(|syntax| ![Syntax::NTriples, Syntax::Obo, Syntax::OboGraphs].contains(syntax))
    {
        writes(&converted(&document(rule), syntax).0, Syntax::Functional, rule, "");
    }
    let labelled = document(
        r#"SubClassOf(:A ObjectSomeValuesFrom(:r <urn:B>)) AnnotationAssertion(rdfs:label :A "a")"#,
    );
    let frame = "\nClass: :A\n    Annotations: rdfs:label \"a\"\n    SubClassOf: :r some <urn:B>\n";
    writes(&labelled, Syntax::Manchester, frame, "");
    writes(&labelled, Syntax::Manchester, "Prefix: rdfs: <", "");
    let general = document("SubClassOf(ObjectSomeValuesFrom(:r :A) :B)");
    writes(&general, Syntax::Manchester, "\nClass: (:r some :A)\n    SubClassOf: :B\n", "");
    let general = general.replace(":r", "ObjectInverseOf(:r)");
    writes(
        &general,
        Syntax::Manchester,
        "\nClass: owl:Thing and (inverse (:r) some :A)\n",
        "equivalent one",
    );
    let inverted = document("ObjectPropertyDomain(ObjectInverseOf(:r) :A)");
    writes(&inverted, Syntax::Manchester, "ObjectProperty: :r\n    Range: :A\n", "equivalent one");
}

#[test]
fn what_a_syntax_has_no_spelling_for_is_mended_or_refused() {
    let spaced = document("SubClassOf(<urn:a b> :B)");
    writes(&spaced, Syntax::Turtle, "<urn:a%20b> a owl:Class", "percent-encoded");
    writes(
        &document("AnnotationAssertion(:p :A \"a\u{1}\"@en_GB)"),
        Syntax::RdfXml,
        ">a </p>",
        "replaced",
    );
    writes(
        &document("AnnotationAssertion(:p :A \"a\"@en_GB)"),
        Syntax::Turtle,
        "\"a\"@en-GB",
        "language tag",
    );
    writes(
        &document("DifferentIndividuals(:a)"),
        Syntax::Functional,
        "NamedIndividual(:a))\n)",
        "one member",
    );
    writes(
        "[Term]\nid: X:1\nrelationship: r xsd:string\n",
        Syntax::RdfXml,
        "XMLSchema#string\"/>",
        "two kinds",
    );
    for (axioms, syntax) in [
        ("SubClassOf(<urn:a b> <urn:a%20b>)", Syntax::Turtle),
        ("DataPropertyAssertion(:p :a \"\u{1}\")", Syntax::OwlXml),
        ("ClassAssertion(owl:Class :a)", Syntax::Turtle),
        ("SubClassOf(:A DataSomeValuesFrom(:p :q xsd:int))", Syntax::Manchester),
    ] {
        let (export, mut out) =
            (crate::classify(axioms).reason(&ReasonOptions::default()).unwrap(), Vec::new());
        assert!(
            matches!(export.write(syntax, &mut out), Err(Error::Unwritable(_))) && out.is_empty(),
            "{axioms}"
        );
    }
}

#[test]
fn triples_that_are_not_owl_reach_rdf_output_and_cost_a_warning_elsewhere() {
    let triples = "@prefix : <urn:x:> .
        :A a rdfs:Class ; rdfs:subclassOf :B ; rdfs:seeAlso ( :B 1 ) . :p a rdf:Property ; rdfs:range rdfs:Resource .
        :mbox a owl:DatatypeProperty , owl:InverseFunctionalProperty . :bag a rdf:Bag ; rdf:_1 :A .
        :B rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] .";
    for syntax in [Syntax::RdfXml, Syntax::Turtle, Syntax::NTriples] {
        let (text, warnings) = converted(triples, syntax);
        let flat = converted(&text, Syntax::NTriples).0.replace("http://www.w3.org/", "");
        assert_eq!(
            (&*warnings, &flat),
            ("", &converted(triples, Syntax::NTriples).0.replace("http://www.w3.org/", ""))
        );
        for part in [
            "schema#Class>",
            "#subclassOf> <urn:x:B>",
            "#first> \"1\"",
            "ns#Property>",
            "#Resource>",
            "#InverseFunctional",
            "#_1>",
            "#onProperty>",
        ] {
            assert!(flat.contains(part), "{part} {flat}");
        }
    }
    writes(triples, Syntax::Functional, "Declaration(Class(:A))", "what is not OWL 2 is left out");
    let reified = r##"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xml:base="urn:o">
        <owl:Class rdf:ID="A"><rdfs:label rdf:ID="said">a</rdfs:label></owl:Class></rdf:RDF>"##;
    writes(reified, Syntax::Turtle, "<urn:o#said> rdf:object \"a\"", "");
}

#[test]
fn writing_what_was_written_gives_the_same_bytes() {
    let reason = |text: &[u8], syntax| {
        let (reasoner, mut out) = (from_text(text).build().unwrap(), Vec::new());
        reasoner.reason(&ReasonOptions::default()).unwrap().write(syntax, &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    let text = document(
        r#"SubClassOf(Annotation(:note "seen") :A :B) SubClassOf(Annotation(:note _:x-1) :A ObjectSomeValuesFrom(:r :C))
        EquivalentClasses(:D ObjectSomeValuesFrom(:r :C)) ClassAssertion(:A _:x-1)"#,
    );
    for syntax in
        SYNTAXES.into_iter().filter(|syntax| ![Syntax::Obo, Syntax::OboGraphs].contains(syntax))
    {
        let once = reason(text.as_bytes(), syntax);
        assert_eq!(reason(once.as_bytes(), syntax), once);
    }
}

#[test]
fn what_is_written_is_read_back() {
    let random = crate::seeds(150).map(|seed| document(&syntax::text(&syntax::ontology(seed))));
    let examples = [
        everything(),
        OBO.to_owned(),
        std::fs::read_to_string(crate::example("constructs.ofn")).unwrap(),
    ];
    for text in random.chain(examples) {
        let ontology =
            read(&Arc::default(), Input::Bytes("input".into(), text.into()), None).unwrap();
        for syntax in SYNTAXES {
            assert_eq!(difference(&ontology, syntax), None, "{syntax:?}");
        }
    }
}

#[test]
fn odd_names_are_read_back() {
    let obo = document(r#"SubClassOf(Annotation(<httph:x#y> "z") :A :B)"#);
    writes(&obo, Syntax::Obo, "is_a: ", "is left out");
    writes(
        &document("SubClassOf(<urn:a\u{a0}> :B)"),
        Syntax::OwlXml,
        "urn:a%C2%A0",
        "percent-encoded",
    );
    writes(
        "Prefix(Class:=<urn:x#>) Ontology(SubClassOf(Class:A Class:B))",
        Syntax::Manchester,
        "Class: <urn:x#A>",
        "",
    );
}
