//! The readers: against horned-owl's, against the writers, and on files as people have them.

use std::io::Write;

use eland::horned_owl::io::{self, ParserConfiguration};
use eland::horned_owl::model::{Build, RcStr};
use eland::horned_owl::ontology::set::SetOntology;
use eland::{Annotations, ReasonOptions, Reasoner, Syntax};

use crate::{axioms_of, document, example, from_text, kinds, oracle, outline, tsv};

pub use eland_owl::documents::round_trip::WRITTEN as SYNTAXES;

/// The whole grammar, with nothing unsatisfiable.
pub fn everything() -> String {
    let constructs = std::fs::read_to_string(example("constructs.ofn"))
        .unwrap()
        .replace("SubClassOf(:Pigeons", "SubClassOf(owl:Nothing");
    let empty = ["Clash", "Denier", "Never", "Coward", "Both", "CyTheFan", "AnnAtThree", "TooMany"];
    let coherent = empty.iter().fold(constructs, |text, class| {
        text.replace(&format!("SubClassOf(:{class} "), "SubClassOf(owl:Nothing ")
    });
    let standard: String = [
        ("owl", "2002/07/owl"),
        ("rdf", "1999/02/22-rdf-syntax-ns"),
        ("rdfs", "2000/01/rdf-schema"),
        ("xsd", "2001/XMLSchema"),
    ]
    .map(|(name, path)| format!("Prefix({name}:=<http://www.w3.org/{path}#>)\n"))
    .concat();
    standard
        + coherent.trim_end().strip_suffix(')').unwrap()
        + r#"
        DisjointUnion(:U :U1 :U2) InverseObjectProperties(:up :down) DisjointObjectProperties(:up :down :in) SubObjectPropertyOf(ObjectInverseOf(:up) :near)
        FunctionalObjectProperty(:up) InverseFunctionalObjectProperty(:up) SymmetricObjectProperty(:near) AsymmetricObjectProperty(:up)
        SubClassOf(:U ObjectUnionOf(ObjectAllValuesFrom(:up :U) ObjectMaxCardinality(2 :up) ObjectExactCardinality(3 :up :U1)
            DataMaxCardinality(1 :tag) DataExactCardinality(2 :tag xsd:string)))
        SubAnnotationPropertyOf(:note rdfs:comment) AnnotationPropertyDomain(:note :U) AnnotationPropertyRange(:note xsd:string)
        AnnotationAssertion(Annotation(Annotation(:note "deep") :note :U) :note :U1 "two
lines")
        DLSafeRule(Body(ClassAtom(:U Variable(:x)) DataPropertyAtom(:age Variable(:x) Variable(:y))
            BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> Variable(:y) "3"^^xsd:integer)) Head(ObjectPropertyAtom(:up Variable(:x) :ann)))
    )"#
}

pub fn converted(text: &str, syntax: Syntax) -> String {
    let (mut options, mut out) = (ReasonOptions::default(), Vec::new());
    (options.axiom_generators, options.remove_redundant_subclass_axioms) = (Vec::new(), false);
    from_text(text).build().unwrap().reason(&options).unwrap().write(syntax, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn through_horned(text: &str, syntax: Syntax) -> Reasoner {
    let (input, config) =
        (&mut text.as_bytes(), ParserConfiguration::new(Build::<RcStr>::new_rc()));
    let (ontology, _): (SetOntology<RcStr>, _) = if syntax == Syntax::Functional {
        io::ofn::reader::read(input, config)
    } else {
        io::owx::reader::read(input, config)
    }
    .unwrap();
    Reasoner::builder().components(ontology).annotations(Annotations::All).build().unwrap()
}

#[test]
fn functional_syntax_and_owl_xml_are_read_as_horned_owl_reads_them() {
    let random = (0..40)
        .map(|seed| document(&oracle::text(&oracle::ontology(seed))))
        .filter(|text| from_text(&**text).build().unwrap().reason(&Default::default()).is_ok());
    let anonymous = |reasoner: Reasoner| {
        axioms_of(&reasoner)
            .iter()
            .map(|line| line.split("_:").next().unwrap().replace("<http://example.org/c#", ":"))
            .map(|line| line.replace("<http://example.org/", ":").replace('>', ""))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        anonymous(through_horned(&everything(), Syntax::Functional)),
        anonymous(from_text(everything()).build().unwrap())
    );
    for text in random.chain([everything()]) {
        for syntax in [Syntax::Functional, Syntax::OwlXml] {
            let text = converted(&text, syntax);
            assert_eq!(
                anonymous(through_horned(&text, syntax)),
                anonymous(from_text(text).build().unwrap()),
                "{syntax:?}"
            );
        }
    }
}

#[test]
fn every_syntax_gives_the_same_result() {
    let original = from_text(everything()).build().unwrap();
    for syntax in SYNTAXES {
        for keep in [Annotations::None, Annotations::Labels, Annotations::All] {
            let reasoner =
                from_text(converted(&everything(), syntax)).annotations(keep).build().unwrap();
            assert_eq!(
                (tsv(&reasoner, true), kinds(reasoner.verdict())),
                (tsv(&original, true), kinds(original.verdict())),
                "{syntax:?}"
            );
        }
    }
    let model = original.reason(&ReasonOptions::default()).unwrap().to_horned().unwrap();
    assert_eq!(
        tsv(&Reasoner::builder().components(model).build().unwrap(), true),
        tsv(&original, true)
    );
}

#[test]
fn encodings_line_ends_and_compression_change_nothing() {
    for syntax in SYNTAXES {
        let text = converted(&everything(), syntax);
        let declared = |encoding: &str| text.replace("UTF-8", encoding);
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{}", declared("UTF-16"))
                .encode_utf16()
                .flat_map(to_bytes)
                .collect::<Vec<u8>>()
        };
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        let variants = [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            declared("ISO-8859-1").chars().map(|c| c as u8).collect(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            gzip.finish().unwrap(),
        ];
        let expected = axioms_of(&from_text(text.clone()).build().unwrap());
        for (at, variant) in variants.into_iter().enumerate() {
            assert_eq!(
                axioms_of(&from_text(variant).build().unwrap()),
                expected,
                "{syntax:?} {at}"
            );
        }
    }
}

#[test]
fn rdf_is_read_without_declarations_and_what_is_not_understood_is_reported() {
    let cases = r#"
        :A a rdfs:Class . :p a rdf:Property ; rdfs:domain :A . :a :p "x" .                                          | a:A |
        :r rdfs:range :B . :s rdfs:subPropertyOf :r . :a :s :b .                                                    | b:B |
        :B owl:equivalentClass [ owl:onProperty :p ; owl:someValuesFrom xsd:decimal ] . :a :p 1 .                   | a:B |
        :A owl:intersectionOf ( :B :C ) . :a a :B , :C .                                                            | A<B A<C a:A |
        [] a owl:AllDisjointClasses ; owl:members ( :A :B :C ) . :D rdfs:subClassOf :A , :C .                       | D=Nothing |
        [] a owl:AllDisjointProperties ; owl:members ( :p :q :u ) . :a :p 1 ; :u 1.0 .                              | inconsistent |
        :A a owl:Class , :Meta ; rdfs:subClassOf :B ; :madeUp "x"@x-unheardofsubtag , :B . :Meta rdfs:subClassOf :C .       | A<B A:Meta Meta<C |
        [] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B .  | A<B |
        :A rdfs:seeAlso ( :B :C ) ; rdfs:coment "a slip" . [] owl:unionOf ( :A :B ) .                               | |
        :A rdfs:subClassOf :B , [ a owl:Restriction ; owl:someValuesFrom :B ] .                                     | A<B | unread-triple
        :A rdfs:subclassOf :B .                                                                                     | | unread-triple
        :A a owl:Klass .                                                                                            | | unread-triple
        :r a owl:ObjectProperty . :a :r "text" .                                                                    | | unread-triple
        :A rdfs:subClassOf _:x . _:x owl:complementOf _:x .                                                         | | unread-triple
        :A rdfs:subClassOf [ owl:unionOf _:l ] . _:l rdf:first :B ; rdf:rest [ rdf:first :C ; rdf:rest _:l ] .      | | unread-triple
        :A rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B ; owl:allValuesFrom :C ] .                   | | unread-triple
    "#;
    for case in cases.trim().lines() {
        let [triples, expected, kind] = case.split(" |").map(str::trim).collect::<Vec<_>>()[..]
        else {
            panic!("{case}")
        };
        let reasoner = from_text(format!("@prefix : <{}> .\n{triples}", crate::NS))
            .build()
            .unwrap_or_else(|error| panic!("{case}: {error}"));
        assert_eq!(
            (outline(&reasoner), kinds(reasoner.verdict()).concat()),
            (expected.to_owned(), kind.to_owned()),
            "{triples}"
        );
    }
}

#[test]
fn obo_logic_arrives_as_the_owl_api_translates_it() {
    let typedefs = "\n[Typedef]\nid: r\nxref: RO:1\n[Typedef]\nid: see\nis_metadata_tag: true\n";
    for (clauses, expected) in [
        ("relationship: r X:2 ! comment", "SubClassOf(X_1 ObjectSomeValuesFrom(RO_1 X_2))"),
        (
            r#"is_a: X:2 {gci_relation="r", gci_filler="X:3"}"#,
            "SubClassOf(ObjectIntersectionOf(X_1 ObjectSomeValuesFrom(RO_1 X_3)) X_2)",
        ),
        (
            r#"relationship: r X:2 {cardinality="2"}"#,
            "SubClassOf(X_1 ObjectExactCardinality(2 RO_1 X_2))",
        ),
        (
            r#"relationship: r X:2 {maxCardinality="0"}"#,
            "SubClassOf(X_1 ObjectAllValuesFrom(RO_1 ObjectComplementOf(X_2)))",
        ),
        (
            r#"relationship: r X:2 {minCardinality="1",maxCardinality=3}"#,
            "SubClassOf(X_1 ObjectIntersectionOf(ObjectMinCardinality(1 RO_1 X_2) ObjectMaxCardinality(3 RO_1 X_2)))",
        ),
        (
            r#"relationship: r X:2 {all_only="true"}"#,
            "SubClassOf(X_1 ObjectAllValuesFrom(RO_1 X_2))",
        ),
        (
            "intersection_of: X:2\n[Term]\nid: X:1\nintersection_of: r X:a_b",
            "EquivalentClasses(X_1 ObjectIntersectionOf(X_2 ObjectSomeValuesFrom(RO_1 X_#a_b)))",
        ),
        ("union_of: X:2\nunion_of: X:3", "EquivalentClasses(X_1 ObjectUnionOf(X_2 X_3))"),
        (
            "[Typedef]\nid: s\ntransitive_over: r",
            "SubObjectPropertyOf(ObjectPropertyChain(x#s RO_1) x#s)",
        ),
        (
            "[Typedef]\nid: s\nholds_over_chain: r r",
            "SubObjectPropertyOf(ObjectPropertyChain(RO_1 RO_1) x#s)",
        ),
        (
            "relationship: see X:2\nxref: a b \"open [\ndef: no quotes {\nsynonym: \"x\" [a,\nstray line",
            "",
        ),
    ] {
        let reasoner = from_text(format!(
            "ontology: x\n[Term]\nid: X:1\n{}{typedefs}",
            clauses.replace("\nstray line", "")
        ))
        .build()
        .unwrap();
        let logic = axioms_of(&reasoner)
            .into_iter()
            .filter(|line| line.starts_with(['S', 'E']))
            .collect::<String>();
        assert_eq!(
            logic
                .replace("<http://purl.obolibrary.org/obo/", "")
                .replace("obo:", "")
                .replace('>', ""),
            expected
        );
        assert_eq!(
            from_text(format!("[Term]\nid: X:1\n{clauses}{typedefs}"))
                .build()
                .unwrap()
                .counts()
                .axioms,
            usize::from(!expected.is_empty())
        );
    }
}

#[test]
fn xml_schema_types_become_datatypes() {
    let folder = tempfile::tempdir().unwrap();
    let load = |types: &str| {
        let path = folder.path().join("types.xsd");
        std::fs::write(&path, format!(r#"<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">{types}</s:schema>"#)).unwrap();
        let values = [
            ("A", r#""12"^^xsd:int"#),
            ("B", r#""low""#),
            ("C", r#""b1""#),
            ("D", r#""100"^^xsd:int"#),
        ];
        let classes = values
            .map(|(class, value)| format!("SubClassOf(:{class} DataHasValue(:p {value}))"))
            .concat();
        from_text(document(&format!(
            "{classes} EquivalentClasses(:Priced DataSomeValuesFrom(:p <urn:t#price>))"
        )))
        .datatypes(path)
        .build()
    };
    let reasoner = load(
        r#"<s:simpleType name="small"><s:restriction base="s:integer"><s:maxExclusive value="100"/></s:restriction></s:simpleType>
           <s:simpleType name="price"><s:union>
             <s:simpleType><s:restriction base="t:small"><s:minInclusive value="0"/></s:restriction></s:simpleType>
             <s:simpleType><s:restriction base="s:string"><s:enumeration value="low"/><s:enumeration value="high"/></s:restriction></s:simpleType>
             <s:simpleType><s:restriction base="s:string"><s:pattern value="a\d"/><s:pattern value="b\d"/></s:restriction></s:simpleType>
           </s:union></s:simpleType>"#,
    );
    assert_eq!(outline(&reasoner.unwrap()), "A<Priced B<Priced C<Priced");
    let error = load(r#"<s:simpleType name="sizes"><s:list itemType="s:int"/></s:simpleType>"#)
        .unwrap_err();
    assert!(error.to_string().contains("`sizes` is a list type"), "{error}");
}
