//! Bad input gives an error with its place, and never a panic or a partial result.

use eland::{Depth, Reasoner, Syntax};
use fastrand::Rng;

use crate::formats::{SYNTAXES, converted, everything};
use crate::{classify, document, from_text, outline};

fn error(input: impl Into<Vec<u8>>) -> String {
    from_text(input).build().unwrap_err().to_string()
}

const RDF: &str = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">"#;

#[test]
fn errors_give_the_place_and_the_cause() {
    for (input, expected) in [
        (" \n# only a comment\n", "input:3:1: the input is empty"),
        ("<!DOCTYPE html>\n<html><body>404<br></body></html>", "input:1:1: this is an HTML page"),
        ("Not Found", "input:1:1: expected an ontology"),
        (
            "Ontology(\n  SubClassOf(<urn:é> )\n)",
            "input:2:22: expected a class expression, found `)`",
        ),
        ("Ontology(SubClassOf(a:A <urn:B>))", "input:1:21: the prefix `a:` is not declared"),
        (
            "Ontology(SubclassOf(<urn:A> <urn:B>))",
            "input:1:10: expected an axiom, found `SubclassOf`",
        ),
        ("Ontology() SubClassOf(<urn:A> <urn:B>)", "input:1:12: expected nothing after"),
        (
            "Class: A\n  SubClassOf: r some\nClass: B",
            "input:3:1: expected a class expression, found `Class:`",
        ),
        (
            "[Term]\nid: X:1\nrelationship: part_of\n",
            "input:3:1: expected two identifiers after `relationship:`",
        ),
        ("[Term]\nid: X:1\ndef: \"cut sho", "input:3:14: the input ends in the middle of a line"),
        ("<urn:A> rdfs:subClassOf\n  <urn:B> <urn:C> .", "input:2:11: "),
        (
            "<Ontology>\n<SubClassOf><Class IRI='A'/></SubClassOf></Ontology>",
            "input:2:1: expected a class expression in SubClassOf",
        ),
        (
            "id\tactive\towlExpression\n1\t1\tSubClassOf(:1 :2)\n1\t0\tSubClassOf(:1 :2)\n",
            "input:3:1: this id has another row with the same effectiveTime",
        ),
    ] {
        assert!(error(input).starts_with(expected), "{}", error(input));
    }
    assert!(
        Reasoner::from_path(tempfile::tempdir().unwrap().path())
            .unwrap_err()
            .to_string()
            .contains("is a directory")
    );
}

#[test]
fn a_truncated_document_is_never_taken_for_a_whole_one() {
    for syntax in [Syntax::Functional, Syntax::OwlXml, Syntax::RdfXml] {
        let text = converted(&everything(), syntax);
        for end in (0..text.trim_end().len()).step_by(97) {
            assert!(from_text(&text.as_bytes()[..end]).build().is_err(), "{syntax:?} {end}");
        }
    }
}

#[test]
fn entities_are_bounded_and_external_ones_are_never_read() {
    let laughs: String = (1..30)
        .map(|at| format!("<!ENTITY e{at} '{}'>", format!("&e{};", at - 1).repeat(10)))
        .collect();
    let using = |declarations: &str, entity: &str| {
        format!(
            "<!DOCTYPE rdf:RDF [{declarations}]>{RDF}<rdf:Description rdf:about='{entity}'/></rdf:RDF>"
        )
    };
    assert!(
        error(using(&format!("<!ENTITY e0 'ha'>{laughs}"), "&e29;"))
            .contains("limit on entity expansion")
    );
    assert!(
        error(using("<!ENTITY a '&b;'><!ENTITY b '&a;'>", "&a;"))
            .contains("limit on entity expansion")
    );
    assert!(
        error(using(&format!("<!ENTITY a '{}'>", "x".repeat(50_000)), &"&a;".repeat(50_000)))
            .contains("limit on entity expansion")
    );
    assert!(
        error(using("<!ENTITY file SYSTEM 'other.xml'>", "&file;")).contains("external entity")
    );
}

#[test]
fn deep_nesting_works_up_to_its_limit() {
    let nested = |depth: usize| {
        format!("{}:B{}", "ObjectSomeValuesFrom(:r ".repeat(depth), ")".repeat(depth))
    };
    let deep = document(&format!("SubClassOf(:A {0}) SubClassOf({0} :C)", nested(1200)));
    for syntax in SYNTAXES {
        let reasoner = from_text(converted(&deep, syntax)).build().unwrap();
        assert_eq!(outline(&reasoner), "A<C", "{syntax:?}");
    }
    assert_eq!(
        classify(&format!("SubClassOf(:A {})", nested(4000)))
            .class(&nested(4000))
            .unwrap()
            .subclasses(Depth::All)
            .unwrap()
            .iris()
            .count(),
        1
    );
    let depth = 50_000;
    for text in [
        document(&format!("SubClassOf(:A {})", nested(depth))),
        format!("Class: A SubClassOf: {}B", "not (".repeat(depth)),
        format!("<Ontology><SubClassOf>{}", "<ObjectComplementOf>".repeat(depth)),
        format!(
            "<urn:A> rdfs:subClassOf {}<urn:B>{} .",
            "[ owl:complementOf ".repeat(depth),
            " ]".repeat(depth)
        ),
    ] {
        assert!(error(text).contains("limit of 4096"));
    }
}

#[test]
fn long_lists_and_deep_hierarchies_need_no_recursion() {
    let values: String = (0..30_000).map(|at| format!("\"{at}\" ")).collect();
    let list = document(&format!(
        "SubClassOf(DataSomeValuesFrom(:p DataOneOf({values})) :B) SubClassOf(:A DataHasValue(:p \"29999\"))"
    ));
    assert_eq!(outline(&from_text(converted(&list, Syntax::RdfXml)).build().unwrap()), "A<B");
    let links: String = (0..30_000)
        .map(|at| format!("SubClassOf(:C{at} ObjectSomeValuesFrom(:r :C{}))", at + 1))
        .collect();
    assert_eq!(
        classify(&format!("{links} SubClassOf(:C30000 owl:Nothing)"))
            .unsatisfiable_classes()
            .count(),
        30_001
    );
}

#[test]
fn oversized_literals_and_archives_are_refused() {
    assert!(
        error(document(&format!("DataPropertyAssertion(:p :a \"{}\")", "x".repeat(17 << 20))))
            .contains("limit of 16 MiB")
    );
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut member, &vec![b' '; 1 << 20]).unwrap();
    let member = member.finish().unwrap();
    assert!(error(member.repeat(100)).contains("larger than the limit"));
    assert!(error(&member[..member.len() / 2]).contains("cannot decompress"));
}

#[test]
fn mutated_documents_never_panic() {
    let rf2 = std::fs::read_to_string(crate::example("cases/refset.txt")).unwrap();
    let (mut accepted, mut refused) = (0, 0);
    for original in SYNTAXES.map(|syntax| converted(&everything(), syntax)).into_iter().chain([rf2])
    {
        for seed in 0..250 {
            let (rng, mut bytes) = (&mut Rng::with_seed(seed), original.clone().into_bytes());
            for _ in 0..rng.usize(1..4) {
                let (at, from) = (rng.usize(..bytes.len()), rng.usize(..bytes.len()));
                let end = bytes.len().min(at + rng.usize(..12));
                let piece = if rng.bool() {
                    bytes[from..bytes.len().min(from + rng.usize(..30))].to_vec()
                } else {
                    vec![rng.choice(*b"()<>[]{}\"'\\#&:^@!,.\n\t\0\xc3\xff").unwrap()]
                };
                bytes.splice(at..end, piece);
            }
            match from_text(bytes).build() {
                Ok(reasoner) => accepted += crate::tsv(&reasoner, true).len().min(1),
                Err(_) => refused += 1,
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} {refused}");
}
