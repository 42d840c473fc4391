//! The hand-written parsers against their oracles: themselves in one piece, and oxttl.

use fastrand::Rng;

use super::functional::windows::Windows;
use super::pieces::Cutter;
use super::rdf::{Graph, Kinds, rdf_xml, turtle};
use super::sink::{Annotations, Content, Target};
use super::{functional, names::Declarations, obo, owl_xml, rdf};
use crate::model::Terms;
use crate::monitor::Monitor;

type Read = fn(&str, Target<'_>, Cutter<'_>) -> Content;

fn mapped(graph: &Graph, target: Target<'_>) -> Content {
    rdf::map(graph, graph.header(), Kinds::new(graph, &Declarations::default()), target).unwrap()
}

type Positions = &'static [(u32, u32)];

#[test]
fn any_split_gives_the_same_axioms_and_positions() {
    let cases: [(Read, &str, Positions); 5] = [
        (
            |text, target, cutter| functional::read(text, target, cutter).unwrap(),
            "Prefix(:=<urn:é:>) Ontology(\nSubClassOf(:A :B) SubClassOf(:é :C)\n# SubClassOf(:No :No)\n\
            AnnotationAssertion(rdfs:comment :A \"a \\\"\nSubClassOf(:Nor :This)\n\")\n  SubClassOf(\n:C\n:D)DisjointClasses(:A :E))",
            &[(2, 1), (2, 19), (4, 1), (7, 3), (9, 4)],
        ),
        (
            |text, target, cutter| {
                mapped(
                    &Graph::new(turtle::parse(text, "urn:b", cutter).unwrap(), text.into()),
                    target,
                )
            },
            "@prefix : <urn:é:> .\n:A rdfs:comment '''a .\n:No a :No .\n\\t''' .\n[] a :A .\n# no .\n\
            @prefix : <urn:other:> .\n[] a :A ; # no .\n a :B .\n:C rdfs:label \"\\u00e9\" .\n",
            &[(2, 1), (5, 1), (8, 1), (9, 2), (10, 1)],
        ),
        (
            |text, target, cutter| {
                mapped(
                    &Graph::new(rdf_xml::parse(text, "urn:b", cutter).unwrap(), text.into()),
                    target,
                )
            },
            "<rdf:RDF>\n<owl:Class rdf:ID='é'><rdfs:comment><![CDATA[<owl:Class rdf:ID='No'/>]]>&amp;</rdfs:comment></owl:Class>\n\
            <!-- <owl:Class rdf:ID='Nor'/> --><owl:Thing/>\n<owl:Thing><rdf:type><owl:Class rdf:ID='B'/></rdf:type></owl:Thing></rdf:RDF>",
            &[(2, 1), (2, 23), (3, 35), (4, 1), (4, 22), (4, 12)],
        ),
        (
            |text, target, cutter| owl_xml::read(text, "urn:b", target, cutter).unwrap(),
            "<Ontology><Prefix name='p' IRI='urn:p:'/>\n<Declaration><Class abbreviatedIRI='p:A'/></Declaration>\n\
            <Prefix name='p' IRI='urn:q:'/><!-- <Declaration/> -->\n<Declaration><Class abbreviatedIRI='p:A'/></Declaration></Ontology>",
            &[(2, 1), (4, 1)],
        ),
        (
            |text, target, cutter| {
                obo::read(text, Target { keep: Annotations::None, ..target }, cutter).unwrap()
            },
            "ontology: x\n\n[Term]\nid: X:1\nintersection_of: X:2\n[Term]\nid: X:1\nintersection_of: X:3\nis_a: X:4\n",
            &[(5, 1), (3, 1), (6, 1), (9, 1)],
        ),
    ];
    for (reader, text, positions) in cases {
        let read = |size: usize| {
            let (terms, monitor) = (Terms::new(), Monitor::default());
            let target = Target { terms: &terms, document: 0, keep: Annotations::All };
            let blocks = reader(text, target, Cutter { size, monitor: &monitor }).blocks;
            let rows = blocks.iter().flat_map(|block| {
                (0..block.len()).map(move |row| (block.get(row), block.position(row)))
            });
            rows.map(|(axiom, at)| (terms.functional_axiom(axiom), (at.line, at.column)))
                .collect::<Vec<_>>()
        };
        let whole = read(text.len());
        assert_eq!(whole.iter().map(|row| row.1).collect::<Vec<_>>(), positions, "{text}");
        (1..text.len()).for_each(|size| assert_eq!(read(size), whole, "{size} {text}"));
    }
}

#[test]
fn windows_give_what_the_whole_text_gives_or_nothing() {
    let text = "Prefix(:=<urn:é:>) Ontology(:o\n:version Import(:i) SubClassOf(:A :B) SubClassOf(:é :C)\n\
        # SubClassOf(:No :No) is a long comment, which no window has to hold in full\n\
        AnnotationAssertion(rdfs:comment :A \"é \\\"\nSubClassOf(:Nor :This)\n\")\n  \
        SubClassOf(\n:C\n:D)DisjointClasses(:A :E)) # é";
    let (mut rng, mut read) = (Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let mut bytes = text.as_bytes().to_vec();
        if rng.u8(..3) == 0 {
            bytes[rng.usize(..text.len())] = *rng.choice(b" ()\"#x\xc3").unwrap();
        }
        let (terms, monitor) = (Terms::new(), Monitor::default());
        let target = Target { terms: &terms, document: 0, keep: Annotations::All };
        let rows = |Content { header, blocks, .. }: Content| {
            let rows = blocks.iter().flat_map(|block| {
                (0..block.len())
                    .map(|row| (terms.functional_axiom(block.get(row)), block.position(row)))
            });
            (header.iri, header.version, header.imports, rows.collect::<Vec<_>>())
        };
        let fetch = &|range: std::ops::Range<usize>| Some(bytes[range].to_vec());
        let windows = Windows { size: bytes.len(), fetch, slack: rng.usize(1..900) >> rng.u8(..4) };
        let cutter = Cutter { size: rng.usize(1..100), monitor: &monitor };
        if let Some(content) = windows.read(target, cutter) {
            let whole =
                functional::read(str::from_utf8(&bytes).unwrap(), target, Cutter::new(&monitor));
            assert_eq!(rows(content), rows(whole.unwrap()));
            read += 1;
        }
    }
    assert!((1000..2900).contains(&read), "{read}");
}

fn pick(rng: &mut Rng, choices: &[&str]) -> String {
    choices[rng.usize(..choices.len())].to_owned()
}

fn node(rng: &mut Rng, depth: usize, takes_literal: bool) -> String {
    let names = [
        "<a>",
        "<../b#c>",
        "<urn:\\u00e9>",
        ":",
        ":a.b",
        "p:1",
        "p:a\\.",
        "p:%20é",
        "p:a:b",
        "true:x",
        "_:b1",
        "[]",
        "()",
    ];
    let literals = [
        "1",
        "-1.5",
        "+.5e-3",
        "1.E2",
        "true",
        "\"\"",
        "'a\\'\\n'",
        "\"é\"@en-gb",
        "\"\"\"a .\n\"b\"\" \"\"\"",
        "'''\\U0001F600'''^^p:t",
        "\"1\"^^<t>",
        "\"#<\"",
    ];
    match rng.usize(..if depth < 3 { 6 } else { 4 }) {
        0 | 1 if takes_literal => pick(rng, &literals),
        4 => format!("[{}]", properties(rng, depth + 1)),
        5 => format!("({} {})", node(rng, depth + 1, true), node(rng, depth + 1, true)),
        _ => pick(rng, &names),
    }
}

fn properties(rng: &mut Rng, depth: usize) -> String {
    let property = |rng: &mut Rng| {
        let objects: Vec<String> = (0..rng.usize(1..3)).map(|_| node(rng, depth, true)).collect();
        format!(
            "{} {}",
            pick(rng, &["a", ":a", "<p>", "p:a.b"]),
            objects.join(&pick(rng, &[",", " , # no .\n"]))
        )
    };
    let all: Vec<String> = (0..rng.usize(1..3)).map(|_| property(rng)).collect();
    all.join(&pick(rng, &[";", " ;;\n"])) + &pick(rng, &["", " ;"])
}

#[test]
fn turtle_is_read_as_oxttl_reads_it() {
    const BASE: &str = "http://example.org/x/y";
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let statement = |rng: &mut Rng| match rng.usize(..8) {
            0 => pick(rng, &["PREFIX p: <q/>\n", "@base <z/> .\n", "base <urn:b/c>\n"]),
            _ => format!(
                "{} {}{}",
                node(rng, 0, false),
                properties(rng, 0),
                pick(rng, &[".\n", " .\n", " . "])
            ),
        };
        let body: String = (0..6).map(|_| statement(rng)).collect();
        let text = format!("@prefix : <#>. @prefix p: <urn:p:> . @prefix true: <urn:t:> .\n{body}");
        let cutter = Cutter { size: rng.usize(1..200), monitor: &Monitor::default() };
        let graph = Graph::new(turtle::parse(&text, BASE, cutter).unwrap(), text.clone());
        let mut ours: Vec<String> = graph.triples.iter().map(|triple| graph.show(triple)).collect();

        let show = |term: oxrdf::Term| match term {
            oxrdf::Term::BlankNode(_) => "[]".to_owned(),
            other => other.to_string().replace("\\n", "\n"),
        };
        let parser = oxttl::TurtleParser::new().with_base_iri(BASE).unwrap();
        let shown = |triple: oxrdf::Triple| {
            format!(
                "{} {} {} .",
                show(triple.subject.into()),
                triple.predicate,
                show(triple.object)
            )
        };
        let mut theirs: Vec<String> =
            parser.for_slice(&text).map(|triple| shown(triple.unwrap())).collect();
        ours.sort();
        theirs.sort();
        assert_eq!(ours, theirs, "seed {seed}\n{text}");
    }
}
