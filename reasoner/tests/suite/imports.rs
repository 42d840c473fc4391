//! Finding imports.

use eland::{Builder, Error, Reasoner};

use crate::{NS, kinds, outline};

fn load(
    files: &[(&str, &str)],
    configure: impl FnOnce(Builder, &std::path::Path) -> Builder,
) -> Result<Reasoner, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("far away")).unwrap();
    files.iter().for_each(|(name, text)| {
        std::fs::write(folder.path().join(name), text.replace("NS", NS)).unwrap()
    });
    configure(Reasoner::builder().path(folder.path().join(files[0].0)), folder.path()).build()
}

const MAIN: (&str, &str) = (
    "main.ttl",
    "@prefix : <NS> . <urn:main> a owl:Ontology ; owl:imports <http://example.org/base/2> . :a :p 4 .",
);
const BASE: &str = "Prefix(:=<NS>) Ontology(<urn:base> <http://example.org/base/2> Import(<urn:main>) DataPropertyDomain(:p :A))";
const CATALOG: &str = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><group xml:base="far%20away/">
    <uri name="http://example.org/base/2" uri="base.txt"/></group></catalog>"#;

#[test]
fn an_import_is_found_by_catalog_input_or_sibling_and_its_declarations_count() {
    let decoy = ("2.ofn", "Ontology(<http://example.org/base/2>)");
    let results = [
        load(
            &[MAIN, ("catalog-v001.xml", CATALOG), ("far away/base.txt", BASE), decoy],
            |builder, _| builder,
        ),
        load(&[MAIN, ("map.xml", CATALOG), ("far away/base.txt", BASE)], |builder, folder| {
            builder.catalog(folder.join("map.xml"))
        }),
        load(&[MAIN, ("far away/base.txt", BASE), decoy], |builder, folder| {
            builder.path(folder.join("far away/base.txt"))
        }),
        load(&[MAIN, ("broken.owl", "<rdf:RDF 2"), ("unlike.ofn", BASE)], |builder, _| builder),
    ];
    for reasoner in results.map(Result::unwrap) {
        assert_eq!(
            (
                outline(&reasoner).as_str(),
                reasoner.verdict().is_complete(),
                reasoner.counts().axioms
            ),
            ("a:A", true, 2)
        );
    }
}

#[test]
fn the_longest_rewrite_wins_and_a_shorter_one_never_stands_in() {
    let catalog = |target: &str| {
        format!(
            r#"<catalog><rewriteURI uriStartString="http://example.org/" rewritePrefix="./"/>
            <rewriteURI uriStartString="http://example.org/far%20away/" rewritePrefix="{target}"/></catalog>"#
        )
    };
    let files = |catalog: &str| {
        load(
            &[
                ("main.ofn", "Ontology(Import(<http://example.org/far%20away/x.ofn>))"),
                ("catalog-v001.xml", catalog),
                ("new-x.ofn", "Ontology(SubClassOf(<NSA> <NSNew>))"),
                ("far away/x.ofn", "Ontology(SubClassOf(<NSA> <NSOld>))"),
            ],
            |builder, _| builder,
        )
    };
    assert_eq!(outline(&files(&catalog("new-")).unwrap()), "A<New");
    assert!(matches!(files(&catalog("gone-")), Err(Error::MissingImport { .. })));
}

#[test]
fn many_siblings_are_found_whatever_their_files_are_called() {
    let module = |at: usize| {
        let import = if at < 9 { format!("Import(<urn:m{}>)", at + 1) } else { String::new() };
        (
            format!("file{}.ofn", 9 - at),
            format!("Ontology(<urn:m{at}> {import} SubClassOf(<NSC{at}> <NSTop>))"),
        )
    };
    let modules: Vec<_> = (0..10).map(module).collect();
    let files: Vec<_> = modules.iter().map(|(name, text)| (&**name, &**text)).collect();
    assert_eq!(load(&files, |builder, _| builder).unwrap().counts().axioms, 10);
}

#[test]
fn a_property_has_the_kind_that_each_document_gives_it() {
    let main = "@prefix : <NS> . <urn:main> a owl:Ontology ; owl:imports <urn:notes> .
        :p a owl:DatatypeProperty ; rdfs:domain :A . :a :p 1 .";
    let notes = r#"@prefix : <NS> . <urn:notes> a owl:Ontology .
        :p a owl:AnnotationProperty ; rdfs:range xsd:string . :b a :B ; :p "x"@en ."#;
    let reasoner = load(&[("main.ttl", main), ("notes.ttl", notes)], |builder, _| builder).unwrap();
    assert_eq!(
        (&*outline(&reasoner), kinds(reasoner.verdict())),
        ("a:A b:B", vec!["illegal-name"])
    );
}

#[test]
fn a_missing_import_is_an_error_or_on_request_a_gap() {
    assert!(
        matches!(load(&[MAIN], |builder, _| builder), Err(Error::MissingImport { iri, .. }) if iri == "http://example.org/base/2")
    );
    assert_eq!(
        kinds(load(&[MAIN], |builder, _| builder.ignore_missing_imports(true)).unwrap().verdict()),
        ["missing-import"]
    );
}

#[test]
fn anonymous_individuals_of_two_documents_stay_apart() {
    let part = |axioms: &str| crate::document(axioms);
    let builder = Reasoner::builder()
        .bytes("one", part("ClassAssertion(:A _:x) DisjointClasses(:A :B)"))
        .bytes("two", part("ClassAssertion(:B _:x)"));
    assert!(builder.build().unwrap().is_consistent());
}
