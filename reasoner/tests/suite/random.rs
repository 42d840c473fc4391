//! Seeded random ontologies, against the naive reasoner and against themselves.

use eland::{Depth, Entailment, Reasoner};
use fastrand::Rng;

use crate::oracle::naive::{self, MEMBER, Model};
use crate::oracle::{self, Axiom, Class};
use crate::{NS, by_el, classify, document, from_text, seeds, tsv};

/// The naive reasoner has the EL rules alone.
fn reasoner(axioms: &[Axiom]) -> Reasoner {
    by_el(&oracle::text(axioms))
}

/// Drops axioms for as long as the fault stays.
fn shrunk(mut axioms: Vec<Axiom>, is_faulty: impl Fn(&[Axiom]) -> bool) -> String {
    for at in (0..axioms.len()).rev() {
        let removed = axioms.remove(at);
        if !is_faulty(&axioms) {
            axioms.insert(at, removed);
        }
    }
    axioms.iter().map(|axiom| format!("\n{axiom}")).collect()
}

#[test]
fn realization_equals_the_naive_one_for_any_number_of_workers() {
    let pools =
        [1, 2, 16].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap());
    let (mut inconsistent, mut complete) = (0, 0);
    for seed in seeds(900) {
        let axioms = oracle::ontology(seed);
        let differs = |axioms: &[Axiom]| {
            let expected = naive::tsv(axioms);
            pools.iter().any(|pool| pool.install(|| tsv(&reasoner(axioms), false)) != expected)
        };
        assert!(!differs(&axioms), "seed {seed}: {}", shrunk(axioms, differs));
        let other = reasoner(&axioms);
        inconsistent += usize::from(!other.is_consistent());
        if other.is_consistent() && other.verdict().is_complete() {
            complete += 1;
            assert_eq!(
                tsv(&classify(&oracle::text(&axioms)), false),
                tsv(&other, false),
                "seed {seed}"
            );
        }
    }
    assert!(inconsistent > 20 && complete > 500, "{inconsistent} {complete}");
}

/// Large enough for workers to meet, with long cycles through links.
#[test]
fn a_large_cyclic_ontology_gives_one_result_for_any_workers_and_order() {
    for seed in seeds(3) {
        let rng = &mut Rng::with_seed(seed);
        let mut lines = vec![
            "TransitiveObjectProperty(:r0)".to_owned(),
            "SubObjectPropertyOf(ObjectPropertyChain(:r1 :r0) :r1)".to_owned(),
        ];
        for at in 1..3000 {
            let (parent, link) = (
                rng.usize(..at),
                format!("ObjectSomeValuesFrom(:r{} :C{})", rng.usize(..8), rng.usize(..3000)),
            );
            let kind = if rng.u32(..3) == 0 { "EquivalentClasses" } else { "SubClassOf" };
            lines.push(format!("{kind}(:C{at} ObjectIntersectionOf(:C{parent} {link}))"));
        }
        let results = [1, 2, 16].map(|workers| {
            rng.shuffle(&mut lines);
            tsv(&from_text(document(&lines.join("\n"))).workers(workers).build().unwrap(), false)
        });
        assert!(
            results[0].lines().count() > 3000
                && results[0] == results[1]
                && results[0] == results[2],
            "seed {seed}"
        );
    }
}

#[test]
fn renaming_and_reordering_change_neither_result_nor_verdict() {
    let renamed = |text: &str| {
        text.replace(":C", ":Zed")
            .replace(":i", ":who")
            .replace(":r", ":R")
            .replace("xsd:whont", "xsd:int")
            .replace("xsd:Real", "xsd:real")
    };
    for seed in seeds(300) {
        let mut axioms = oracle::ontology(seed);
        let original = reasoner(&axioms);
        Rng::with_seed(seed).shuffle(&mut axioms);
        let other = by_el(&renamed(&oracle::text(&axioms)));
        let back =
            tsv(&other, true).replace("/Zed", "/C").replace("/who", "/i").replace("/R", "/r");
        let sorted =
            |text: &str| text.lines().map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
        assert_eq!(sorted(&back), sorted(&tsv(&original, true)), "seed {seed}");
        assert_eq!(crate::kinds(other.verdict()), crate::kinds(original.verdict()), "seed {seed}");
    }
}

#[test]
fn adding_an_axiom_removes_no_consequence() {
    let mut consequences = 0;
    for seed in seeds(300) {
        let axioms = oracle::ontology(seed);
        let (fewer, all) = (reasoner(&axioms[1..]), reasoner(&axioms));
        assert!(fewer.is_consistent() || !all.is_consistent(), "seed {seed}");
        for class in fewer.classes().filter(|_| all.is_consistent()) {
            let members = |reasoner: &Reasoner| {
                let class = reasoner.class(class.iri()).unwrap();
                let answers = [
                    class.subclasses(Depth::All),
                    class.equivalents(),
                    class.instances(Depth::All),
                ];
                answers
                    .into_iter()
                    .flat_map(|answer| {
                        answer.unwrap().iris().map(str::to_owned).collect::<Vec<_>>()
                    })
                    .collect::<Vec<_>>()
            };
            let (before, after) = (members(&fewer), members(&all));
            assert!(before.iter().all(|member| after.contains(member)), "seed {seed}");
            consequences += before.len() - 1;
        }
    }
    assert!(consequences > 1000);
}

#[test]
fn entailment_agrees_with_the_naive_model() {
    let mut answers = [0, 0];
    for seed in seeds(300) {
        let (axioms, rng) = (oracle::ontology(seed), &mut Rng::with_seed(!seed));
        let other = reasoner(&axioms);
        for _ in 0..10 {
            let (sub, sup) = (oracle::class(rng, 2, true), oracle::class(rng, 2, true));
            let expected =
                Model::around(&axioms, &sub).is_none_or(|model| model.holds(MEMBER, &sup));
            let question = Axiom::Sub(sub, sup).to_string();
            let answer = other.axiom(&question).unwrap().entailment();
            assert_eq!(answer == Entailment::Entailed, expected, "seed {seed}: {question}");
            answers[usize::from(expected)] += usize::from(answer != Entailment::Unknown);
        }
    }
    assert!(answers.iter().all(|count| *count > 300), "{answers:?}");
}

#[test]
fn a_query_equals_classifying_a_fresh_class_defined_as_the_expression() {
    let mut found = 0;
    for seed in seeds(400) {
        let (axioms, rng) = (oracle::ontology(seed), &mut Rng::with_seed(!seed));
        let other = reasoner(&axioms);
        for _ in (0..4).filter(|_| other.is_consistent()) {
            let expression = oracle::class(rng, 2, true).to_string();
            let defined = by_el(&format!(
                "{}\nEquivalentClasses(:Fresh {expression})",
                oracle::text(&axioms)
            ));
            let answers = |reasoner: &Reasoner, text: &str| {
                let class = reasoner.class(text).unwrap();
                let deep = [Depth::Direct, Depth::All].into_iter().flat_map(|depth| {
                    [class.subclasses(depth), class.superclasses(depth), class.instances(depth)]
                });
                let iris = |answer: eland::Answer<'_>| {
                    answer
                        .entities
                        .iter()
                        .map(|entity| entity.iri().replace(NS, ""))
                        .filter(|text| text != "Fresh")
                        .collect::<Vec<_>>()
                };
                deep.chain([class.equivalents()])
                    .map(|answer| iris(answer.unwrap()))
                    .collect::<Vec<_>>()
            };
            let expected = answers(&defined, "Fresh");
            assert_eq!(answers(&other, &expression), expected, "seed {seed}: {expression}");
            found += usize::from(expected[3].len() > 1 || !expected[5].is_empty());
        }
    }
    assert!(found > 150, "{found}");
}

#[test]
fn a_justification_entails_its_axiom_and_no_proper_subset_does() {
    let mut longest = 0;
    for seed in seeds(150) {
        let (axioms, rng) = (oracle::ontology(seed), &mut Rng::with_seed(!seed));
        let other = reasoner(&axioms);
        for _ in 0..6 {
            let (sub, sup) = (
                if rng.bool() { oracle::class(rng, 0, true) } else { Class::Nominal(0) },
                oracle::class(rng, 1, true),
            );
            let question = other.axiom(&Axiom::Sub(sub.clone(), sup.clone()).to_string()).unwrap();
            let Some(explanation) = question.explain().unwrap() else {
                assert_ne!(question.entailment(), Entailment::Entailed, "seed {seed}: {question}");
                continue;
            };
            // The axioms start on the third line, one to a line.
            let used: Vec<Axiom> = explanation
                .justification
                .iter()
                .map(|(axiom, _)| axioms[axiom.location.line().unwrap() as usize - 3].clone())
                .collect();
            let entails = |axioms: &[Axiom]| {
                Model::around(axioms, &sub).is_none_or(|model| model.holds(MEMBER, &sup))
            };
            assert!(entails(&used), "seed {seed}: {question}");
            assert!(
                (0..used.len()).all(|at| !entails(&[&used[..at], &used[at + 1..]].concat())),
                "seed {seed}: {question}"
            );
            longest = longest.max(used.len());
        }
    }
    assert!(longest >= 5);
}
