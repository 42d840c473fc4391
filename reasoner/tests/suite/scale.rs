//! What the engine does differently on large input: crowds of equal names, many properties, and its
//! limits.

use std::collections::BTreeSet;

use eland::{Depth, EdgeOptions, Entailment, Error, Generator, ReasonOptions, Reasoner, Syntax};
use fastrand::Rng;

use crate::{NS, classify, dl, document, from_text, oracle, seeds, tsv};

/// Each name with its twins, of which some sort before it.
const CROWDS: [[&str; 10]; 2] = [
    ["C0", "A1", "A2", "A3", "A4", "T1", "T2", "T3", "T4", "T5"],
    ["i0", "a1", "a2", "a3", "a4", "t1", "t2", "t3", "t4", "t5"],
];

/// Axioms that make each crowd one, in one of the ways that there are.
fn equalities(rng: &mut Rng) -> String {
    let [classes, individuals] = CROWDS;
    let (by_cycle, way) = (rng.bool(), rng.u32(..4));
    let mut text = String::from("HasKey(:K () (:k)) ");
    for at in 0..classes.len() {
        let next = (at + 1) % classes.len();
        let (kind, individual) =
            (if by_cycle { "SubClassOf" } else { "EquivalentClasses" }, individuals[at]);
        text += &format!("{kind}(:{} :{})\n", classes[at], classes[next]);
        text += &match way {
            0 => format!("SameIndividual(:{individual} :{})", individuals[next]),
            1 => format!(
                r#"ClassAssertion(:K :{individual}) DataPropertyAssertion(:k :{individual} "x")"#
            ),
            2 => format!(
                "FunctionalObjectProperty(:f) ObjectPropertyAssertion(:f :hub :{individual})"
            ),
            _ => format!("SubClassOf(:K ObjectOneOf(:i0)) ClassAssertion(:K :{individual})"),
        };
    }
    text
}

/// With any of its twins for each mention of a name.
fn scattered(text: &str, rng: &mut Rng) -> String {
    CROWDS.iter().fold(text.to_owned(), |text, crowd| {
        let name = format!(":{}", crowd[0]);
        let twin = |piece: &str| match piece.strip_suffix(&name) {
            Some(before) => format!("{before}:{}", rng.choice(crowd).unwrap()),
            None => piece.to_owned(),
        };
        text.split_inclusive(&name).map(twin).collect()
    })
}

fn gathered(text: &str) -> String {
    let twins = CROWDS.iter().flat_map(|crowd| crowd.map(|twin| (twin, crowd[0])));
    twins.fold(text.to_owned(), |text, (twin, name)| {
        text.replace(&format!(":{twin}"), &format!(":{name}"))
    })
}

/// What the queries, the edges and `reason` say, as triples of local names.
fn facts(reasoner: &Reasoner) -> BTreeSet<[String; 3]> {
    let local = |iri: &str| iri.rsplit(['#', '/', ':']).next().unwrap().to_owned();
    let mut facts = BTreeSet::new();
    for name in reasoner.classes() {
        let class = reasoner.class(name.iri()).unwrap();
        let answers = [
            ("under", class.superclasses(Depth::All)),
            ("parent", class.superclasses(Depth::Direct)),
            ("child", class.subclasses(Depth::Direct)),
            ("equals", class.equivalents()),
            ("member", class.instances(Depth::All)),
            ("own member", class.instances(Depth::Direct)),
        ];
        for (verb, answer) in answers {
            facts.extend(answer.unwrap().iris().map(|iri| [name.iri(), verb, iri].map(local)));
        }
    }
    let mut options = EdgeOptions::default();
    (options.output_individuals, options.output_subclasses) = (true, true);
    for edge in reasoner.edges(&options).unwrap().iter() {
        facts.insert([edge.subject.iri(), edge.property, edge.object.iri()].map(local));
    }
    let (mut options, mut out) = (ReasonOptions::default(), Vec::new());
    options.axiom_generators = vec![Generator::PropertyAssertion];
    if let Ok(export) = reasoner.reason(&options) {
        export.write(Syntax::Functional, &mut out).unwrap();
    }
    for line in String::from_utf8(out).unwrap().lines().filter(|line| !line.contains("Inverse")) {
        if let Some(words) = line.strip_prefix("ObjectPropertyAssertion(") {
            let words: Vec<&str> = words.trim_end_matches(')').split(' ').collect();
            facts.insert([words[1], &format!("asserted {}", local(words[0])), words[2]].map(local));
        }
    }
    facts
}

/// Each fact for each of the twins.
fn multiplied(facts: BTreeSet<[String; 3]>) -> BTreeSet<[String; 3]> {
    let twins = |name: &String| match CROWDS.iter().find(|crowd| crowd[0] == name) {
        Some(crowd) => crowd.map(str::to_owned).to_vec(),
        None => vec![name.clone()],
    };
    let mut all = BTreeSet::new();
    for [subject, verb, object] in facts {
        for subject in twins(&subject) {
            all.extend(
                twins(&object).into_iter().map(|twin| [subject.clone(), verb.clone(), twin]),
            );
        }
    }
    all
}

/// Returns whether both results were complete, and so could be compared.
fn twins_answer_as_one(seed: u64, axioms: &str, question: impl Fn(&mut Rng) -> String) -> bool {
    let rng = &mut Rng::with_seed(!seed);
    let text = format!("{}\n{}", scattered(axioms, rng), equalities(rng));
    let (crowded, plain) = (classify(&text), classify(&gathered(&text)));
    let is_complete = |reasoner: &Reasoner| {
        let edges = reasoner.edges(&EdgeOptions::default());
        reasoner.verdict().is_complete()
            && edges.ok().is_none_or(|edges| edges.verdict().is_complete())
    };
    if !is_complete(&crowded) || !is_complete(&plain) {
        return false;
    }
    assert_eq!(crowded.is_consistent(), plain.is_consistent(), "seed {seed}\n{text}");
    if plain.is_consistent() {
        let (found, expected) = (facts(&crowded), multiplied(facts(&plain)));
        let differences = (&found - &expected, &expected - &found);
        assert_eq!(differences, Default::default(), "seed {seed}\n{text}");
    }
    for _ in 0..5 {
        let asked = scattered(&question(rng), rng);
        let (question, other) =
            (crowded.axiom(&asked).unwrap(), plain.axiom(&gathered(&asked)).unwrap());
        let answers = [question.entailment(), other.entailment()];
        assert!(
            answers[0] == answers[1] || answers.contains(&Entailment::Unknown),
            "seed {seed}: {asked}"
        );
        if answers[0] == Entailment::Entailed {
            assert!(question.explain().unwrap().is_some(), "seed {seed}: {asked}");
        }
    }
    true
}

#[test]
fn in_el_a_crowd_of_equal_names_answers_as_one_name() {
    let question = |rng: &mut Rng| {
        format!("SubClassOf({} {})", oracle::class(rng, 2, true), oracle::class(rng, 1, true))
    };
    let axioms = |seed| oracle::text(&oracle::ontology(seed));
    let compared = seeds(120).filter(|seed| twins_answer_as_one(*seed, &axioms(*seed), question));
    assert!(compared.count() > 80);
}

#[test]
fn beyond_el_it_does_too() {
    let question = |rng: &mut Rng| dl::syntax::axiom(rng).to_string();
    let axioms = |seed| dl::syntax::text(&dl::syntax::ontology(seed));
    let compared = seeds(120).filter(|seed| twins_answer_as_one(*seed, &axioms(*seed), question));
    assert!(compared.count() > 80);
}

#[test]
fn thousands_of_other_properties_change_nothing() {
    let others: String =
        (1..2100).map(|at| format!("SubObjectPropertyOf(:o{at} :o{})\n", at / 2)).collect();
    for seed in seeds(25) {
        for axioms in
            [oracle::text(&oracle::ontology(seed)), dl::syntax::text(&dl::syntax::ontology(seed))]
        {
            let (few, many) = (classify(&axioms), classify(&format!("{others}{axioms}")));
            assert_eq!(tsv(&many, false), tsv(&few, false), "seed {seed}");
        }
    }
}

#[test]
fn a_hierarchy_past_the_limit_of_depth_is_refused() {
    let chain = |levels: usize| {
        let links: String =
            (0..levels).map(|at| format!("SubClassOf(:C{at} :C{})\n", at + 1)).collect();
        from_text(document(&links)).build()
    };
    assert!(matches!(chain(12_500), Err(Error::Limit(why)) if why.contains("12,000 levels")));
    let deep = chain(3_000).unwrap();
    let above = deep.class(&format!("<{NS}C0>")).unwrap().superclasses(Depth::All).unwrap();
    assert_eq!(above.entities.len(), 3_001);
}

#[test]
fn a_cycle_of_any_length_is_one_level() {
    let link = |at: usize| format!("SubClassOf(:C{at} :C{})\n", (at + 1) % 15_000);
    let reasoner = classify(&(0..15_000).map(link).collect::<String>());
    assert_eq!(reasoner.class("C7").unwrap().equivalents().unwrap().entities.len(), 15_000);
}
