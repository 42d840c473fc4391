//! SNOMED CT as it is delivered.

use std::io::{Cursor, Write};

use eland::{Annotations, Reasoner};

use crate::{axioms_of, kinds, outline};

fn table(header: &str, rows: &[&str]) -> String {
    let header = format!("id|effectiveTime|active|{header}");
    [&*header].iter().chain(rows).map(|row| row.replace('|', "\t") + "\r\n").collect()
}

fn axioms(rows: &[&str]) -> String {
    table("owlExpression", rows)
}

const OLD: &str = "a|20200131|1|SubClassOf(:1 :2)";
const RETIRED: &str = "a|20210131|0|SubClassOf(:1 :2)";
const NEW: &str = "b|20210131|1|SubClassOf(:1 x:3)";
const PREFIX: &str = "p|20200131|1|Prefix(x:=<http://snomed.info/id/>)";

#[test]
fn the_latest_row_of_each_member_counts_across_all_inputs() {
    for (files, expected) in [
        (vec![vec![OLD, PREFIX], vec![RETIRED, NEW]], "1<3"),
        (vec![vec![RETIRED, NEW], vec![OLD, PREFIX]], "1<3"),
        (vec![vec![RETIRED, OLD, NEW, PREFIX], vec![NEW]], "1<3"),
        (vec![vec![RETIRED], vec!["a||1|SubClassOf(:1 :4)"]], "1<4"),
    ] {
        let builder = files
            .iter()
            .fold(Reasoner::builder(), |builder, rows| builder.bytes("rows", axioms(rows)));
        assert_eq!(outline(&builder.build().unwrap()), expected);
    }
}

fn release() -> Vec<(&'static str, String)> {
    let descriptions = [
        "d1|20200131|1|1|en|900000000000003001|Old name",
        "d1|20210131|1|1|en|900000000000003001|Sore \"toe\" (finding)",
        "d2|20200131|1|1|en|900000000000013009|Sore toe",
        "d3|20200131|0|3|en|900000000000003001|Withdrawn",
        "d4|20200131|1|4|en|900000000000003001|Retired concept",
    ];
    vec![
        ("R/Readme.txt", "SubClassOf(:1 :9)".into()),
        ("R/Full/sct2_sRefset_OWLExpressionFull_INT_20200131.txt", axioms(&[OLD, PREFIX])),
        ("R/Snapshot/sct2_sRefset_OWLExpressionSnapshot_INT_20200131.txt", axioms(&[OLD, PREFIX])),
        ("X/Delta/sct2_sRefset_OWLExpressionDelta_NO_20210131.txt", axioms(&[RETIRED, NEW])),
        (
            "R/Full/sct2_Description_Full-en_INT_20200131.txt",
            table("conceptId|languageCode|typeId|term", &descriptions),
        ),
        (
            "R/Full/sct2_Concept_Full_INT_20200131.txt",
            table("definitionStatusId", &["4|20200131|0|0"]),
        ),
        (
            "R/Full/der2_cRefset_LanguageFull-en_INT_20200131.txt",
            table("referencedComponentId|acceptabilityId", &["l|20200131|1|d2|900000000000548007"]),
        ),
    ]
}

fn zipped(files: &[(&str, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_folder_or_a_zip_archive_is_a_release_with_labels() {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in release() {
        let path = root.path().join("release").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    std::fs::write(root.path().join("release.zip"), zipped(&release())).unwrap();
    for name in ["release", "release.zip"] {
        let read = |keep| {
            Reasoner::builder().path(root.path().join(name)).annotations(keep).build().unwrap()
        };
        let lazy = read(Annotations::LabelsOnDemand);
        assert_eq!((&*outline(&lazy), lazy.verdict().is_complete()), ("1<3", true));
        assert_eq!(lazy.classes().next().unwrap().label(), Some("Sore \"toe\" (finding)"));
        let annotations = axioms_of(&read(Annotations::All))
            .into_iter()
            .filter(|text| text.starts_with("Annotation"));
        assert_eq!(
            annotations.collect::<Vec<_>>(),
            [
                r#"AnnotationAssertion(rdfs:label :1 "Sore \"toe\" (finding)"@en)"#,
                r#"AnnotationAssertion(<http://www.w3.org/2004/02/skos/core#prefLabel> :1 "Sore toe"@en)"#
            ]
        );
    }
}

#[test]
fn what_is_no_whole_release_is_not_taken_for_one() {
    let read = |bytes: Vec<u8>| Reasoner::builder().bytes("input", bytes).build();
    let (mut files, error) = (release(), |bytes| read(bytes).unwrap_err().to_string());
    assert!(error(zipped(&files[..1])).contains("holds no OWL reference set"));
    assert!(error(files[4].1.clone().into_bytes()).contains("expected an OWL reference set"));
    let archive = zipped(&files);
    assert!(read(archive[..archive.len() / 2].to_vec()).is_err());
    let stated = table("characteristicTypeId", &["s|20200131|1|900000000000010007"]);
    files.push(("R/sct2_StatedRelationship_Snapshot.txt", stated));
    assert_eq!(kinds(read(zipped(&files)).unwrap().verdict()), ["unread-triple"]);
}
