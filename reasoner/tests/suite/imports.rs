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
