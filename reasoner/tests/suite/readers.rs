//! Real files that are easy to misread, or to refuse.

use eland::Annotations;

use crate::{axioms_of, from_text, kinds, outline};

fn rdf_xml(body: &str) -> String {
    format!(
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://example.org/"
        xmlns:old="http://www.w3.org/2006/12/owl11#" xml:base="http://example.org/">{body}</rdf:RDF>"#
    )
}

fn turtle(triples: &str) -> String {
    format!("@prefix : <{}> .\n{triples}", crate::NS)
}

/// The hierarchy, the kinds of reason and a word of the warning, whichever annotations are kept.
#[track_caller]
fn check(text: &str, hierarchy: &str, reasons: &str, warning: &str) {
    for keep in [Annotations::None, Annotations::Labels, Annotations::All] {
        let reasoner = from_text(text).annotations(keep).build().unwrap();
        assert_eq!(
            (&*outline(&reasoner), &*kinds(reasoner.verdict()).join(" ")),
            (hierarchy, reasons)
        );
        let warnings = reasoner.warnings().concat();
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{warnings}"
        );
    }
}

#[track_caller]
fn has(text: &str, axiom: &str) {
    let axioms = axioms_of(&from_text(text).build().unwrap());
    assert!(axioms.iter().any(|text| text == axiom), "{}", axioms.join("\n"));
}

#[test]
fn a_qualifier_that_is_not_understood_never_widens_a_restriction() {
    let counted = |qualifier: &str| {
        turtle(&format!(
            ":Bird owl:equivalentClass [ owl:onProperty :has ; owl:minCardinality 1 ; {qualifier} :Wing ] .
            :Cart rdfs:subClassOf [ owl:onProperty :has ; owl:someValuesFrom :Wheel ] .
            :Hen rdfs:subClassOf [ owl:onProperty :has ; owl:someValuesFrom :Wing ] ."
        ))
    };
    check(&counted("<http://www.w3.org/2006/12/owl11#onClass>"), "Hen<Bird", "", "draft of OWL 2");
    check(&counted("<http://www.w3.org/2006/12/owl2#onClass>"), "Hen<Bird", "", "draft of OWL 2");
    check(&counted("owl:onclass"), "", "unread-triple", "");
    check(&counted(":onClass"), "", "unread-triple", "");
    check(&counted("rdfs:seeAlso"), "Cart<Bird Hen<Bird", "", "");
    check(
        &turtle(":A rdfs:subClassOf [ owl:intersectionOf (:B :C) ; :except :D ] ."),
        "A<B A<C",
        "unread-triple",
        "",
    );
    check(
        &turtle(":A <http://www.daml.org/2001/03/daml+oil#subClassOf> :B ."),
        "",
        "unread-triple",
        "",
    );
}

#[test]
fn names_that_owl_2_dl_forbids_are_read_and_never_complete() {
    let valued = "rdf:value a owl:DatatypeProperty ; rdfs:domain :A . :a rdf:value 7 .";
    check(&turtle(valued), "a:A", "illegal-name", "");
    let both = ":p a owl:AnnotationProperty , owl:ObjectProperty ; rdfs:range :B . :a a :A ; :p :b . :A a owl:Class ; :p :c .";
    check(&turtle(both), "a:A b:B", "illegal-name", "");
    check(
        &crate::document("ObjectPropertyDomain(:p :A) DataPropertyAssertion(:p :a \"1\")"),
        "",
        "illegal-name",
        "",
    );
    check(
        &crate::document("Declaration(Datatype(:A)) SubClassOf(:A :B)"),
        "A<B",
        "illegal-name",
        "",
    );
    check(
        &crate::document("Declaration(ObjectProperty(owl:sameAs)) SubClassOf(:A :B)"),
        "A<B",
        "",
        "",
    );
}

#[test]
fn xml_normalises_line_ends_and_attribute_values() {
    let said = |body: &str, text: &str| {
        has(&rdf_xml(body), &format!("AnnotationAssertion(:p :a \"{text}\")"));
    };
    said(
        "<rdf:Description rdf:about='a' e:p='x\ny\tz&#9;' xmlns:e='http://example.org/'/>",
        "x y z\t",
    );
    let reasoner =
        from_text(rdf_xml("<A rdf:about='a'>\n<p>x\r\ny\rz&#13;<![CDATA[\r\n&]]></p></A>"));
    let text = crate::writers::written(&reasoner.build().unwrap(), eland::Syntax::Functional).0;
    assert!(text.contains("\"x\ny\nz\r\n&\""), "{text}");
}

#[test]
fn xml_as_people_write_it() {
    let sub = "<owl:Class rdf:about='A'><rdfs:subClassOf rdf:resource='&e;B'/></owl:Class>";
    let doctype = "<!DOCTYPE rdf:RDF [ <!-- a -> b's --> <?pi >?> <!ENTITY x '>]'> <!ENTITY e 'http://example.org/'> ]>";
    check(&format!("{doctype}{}", rdf_xml(sub)), "A<B", "", "");
    check(&rdf_xml(&sub.replace("&e;B", "B ")), "A<B", "", "spaces around an IRI");
    let label =
        rdf_xml("<owl:Class rdf:about='A'><rdfs:label lang='en'>a</rdfs:label></owl:Class>");
    check(&label, "", "", "attribute on a literal");
    has(&label, "AnnotationAssertion(rdfs:label :A \"a\")");
    has(
        "<Ontology xml:base='urn:o'><SubClassOf><Class IRI='.owl#A'/><Class IRI='#B'/></SubClassOf></Ontology>",
        "SubClassOf(<urn:o.owl#A> <urn:o#B>)",
    );
}

#[test]
fn an_xml_literal_has_the_namespaces_that_it_uses() {
    has(
        &rdf_xml(
            "<A rdf:about='a'><p rdf:parseType='Literal'>1 &lt; <old:b z='' a='\"'><i/><old:c/></old:b></p></A>",
        ),
        r#"DataPropertyAssertion(:p :a "1 &lt; <old:b xmlns:old=\"http://www.w3.org/2006/12/owl11#\" a=\"&quot;\" z=\"\"><i xmlns=\"http://example.org/\"></i><old:c></old:c></old:b>"^^rdf:XMLLiteral)"#,
    );
}

#[test]
fn manchester_keywords_can_be_names() {
    for word in ["value", "min", "some", "Self", "and", "not", "inverse", "o"] {
        let head = format!("Prefix: : <{}>\n", crate::NS);
        check(
            &format!(
                "{head}DataProperty: {word} Domain: A\nClass: B SubClassOf: {word} some xsd:integer"
            ),
            "B<A",
            "",
            "",
        );
        check(
            &format!(
                "{head}ObjectProperty: {word} Domain: A\nClass: B SubClassOf: C and {word} some C"
            ),
            "B<A B<C",
            "",
            "",
        );
        check(
            &format!("{head}Class: {word}\nClass: B SubClassOf: {word}\nClass: C"),
            &format!("B<{word}"),
            "",
            "",
        );
    }
}

#[test]
fn obo_relations_are_what_their_stanzas_and_the_header_make_them() {
    let obo = |header: &str, relation: &str, typedef: &str| {
        format!(
            "{header}\nontology: x\n[Term]\nid: X:1\nis_a: X:3\nrelationship: {relation} X:2\n\
            [Term]\nid: X:4\nintersection_of: X:3\nintersection_of: RO:7 X:2\n[Typedef]\n{typedef}\n"
        )
    };
    check(&obo("CVSversion: 1", "X:9", "id: X:9\nxref: RO:7"), "X_1<X_4 X_4<X_3", "", "");
    check(&obo("", "X:9", "id: X:9\nxref: BFO:7"), "X_1<X_3 X_4<X_3", "", "");
    check(&obo("logical-definition-view-relation: has", "RO:7", "id: has"), "X_1<X_3", "", "");
    check(
        &obo("", "RO:7", "id: seen\nxref: RO:7\nis_metadata: true"),
        "X_1<X_3 X_4<X_3",
        "illegal-name",
        "",
    );
    check(&obo("", "r", "id: r\nxref: RO:7\nstray line"), "X_1<X_4 X_4<X_3", "", "without a tag");
    has(
        "[Term]\nid: X:1\nreplaced_by: X:2\n",
        "AnnotationAssertion(obo:IAO_0100001 obo:X_1 obo:X_2)",
    );
    has(
        "[Term]\nid: X:1\nconsider: X:2\n",
        "AnnotationAssertion(<http://www.geneontology.org/formats/oboInOwl#consider> obo:X_1 obo:X_2)",
    );
}

#[test]
fn the_edges_of_a_graph_go_by_the_kinds_of_its_nodes() {
    let graph = |edge: &str| {
        format!(
            r#"{{"graphs": [{{"edges": [{{"sub": "X:1", "pred": "is_a", "obj": "X:3", "meta": null}}, {edge}],
            "nodes": [{{"id": "X:1", "type": "CLASS"}}, {{"id": "X:i", "type": "INDIVIDUAL"}}],
            "domainRangeAxioms": [{{"predicateId": "R:1", "domainClassIds": ["X:D"]}}],
            "logicalDefinitionAxioms": [{{"definedClassId": "X:4", "genusIds": ["X:3"],
                "restrictions": [{{"propertyId": "R:1", "fillerId": "X:2"}}]}}]}}]}}"#
        )
    };
    check(
        &graph(r#"{"sub": "X:1", "pred": "R:1", "obj": "X:2"}"#),
        "X_1<X_4 X_4<X_3 X_4<X_D",
        "",
        "",
    );
    check(
        &graph(r#"{"sub": "X:i", "pred": "R:1", "obj": "X:j"}"#),
        "X_1<X_3 X_4<X_3 X_4<X_D X_i:X_D",
        "",
        "",
    );
    check(
        &graph(r#"{"sub": "X:1", "pred": "R:1", "obj": "X:i"}"#),
        "X_1<X_3 X_4<X_3 X_4<X_D",
        "unread-triple",
        "",
    );
    let error = from_text(graph(r#"{"sub": 1}"#)).build().unwrap_err().to_string();
    assert!(error.starts_with("input:1:92: malformed OBO Graphs: invalid type"), "{error}");
}
