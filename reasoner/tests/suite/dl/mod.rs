//! Seeded random ontologies beyond EL, against a finder of finite models and against themselves.

mod models;
mod oracle;
mod shrinking;
pub mod syntax;
mod themes;

use eland::{Depth, Entailment, Generator, ReasonOptions, Reasoner};
use fastrand::Rng;

use crate::{NS, classify, document, from_text, seeds, tsv};
use oracle::Oracle;
use shrinking::check;
use syntax::{Axiom, CLASSES, Class, INDIVIDUALS, ROLES, Role};

fn nothing() -> Class {
    Class::Not(Class::Thing.into())
}

fn has(answer: eland::Result<eland::Answer<'_>>, name: &str) -> bool {
    answer.unwrap().entities.iter().any(|entity| entity.iri().ends_with(name))
}

/// Each inclusion and each type among the names, with whether the hierarchy has it.
fn claims(reasoner: &Reasoner) -> Vec<(Axiom, bool)> {
    let mut claims = vec![(Axiom::Sub(Class::Thing, nothing()), !reasoner.is_consistent())];
    for sup in (0..CLASSES).filter(|_| reasoner.is_consistent()) {
        let class = reasoner.class(&format!("C{sup}")).unwrap();
        let is_below =
            |name: &str| has(class.subclasses(Depth::All), name) || has(class.equivalents(), name);
        claims
            .push((Axiom::Sub(Class::Named(sup), nothing()), has(class.equivalents(), "Nothing")));
        claims.push((Axiom::Sub(Class::Thing, Class::Named(sup)), is_below("Thing")));
        claims.extend((0..CLASSES).map(|sub| {
            (Axiom::Sub(Class::Named(sub), Class::Named(sup)), is_below(&format!("C{sub}")))
        }));
        let is_instance = |number: usize| has(class.instances(Depth::All), &format!("i{number}"));
        claims.extend(
            (0..INDIVIDUALS)
                .map(|number| (Axiom::Type(Class::Named(sup), number), is_instance(number))),
        );
    }
    claims
}

/// Says which claim of the reasoner the models contradict. An uncertain subject may lack any.
fn judge(reasoner: &Reasoner, oracle: &mut Oracle<'_>) -> Result<(), String> {
    let uncertain = reasoner.uncertain();
    let is_certain = |name: String| {
        uncertain
            .as_ref()
            .is_some_and(|all| !all.iter().any(|entity| entity.iri().ends_with(&name)))
    };
    for (claim, holds) in claims(reasoner) {
        let subject = match claim {
            Axiom::Sub(Class::Named(number), _) => format!("C{number}"),
            Axiom::Type(_, number) => format!("i{number}"),
            _ => "Thing".into(),
        };
        if (holds || is_certain(subject)) && !oracle.agrees(&claim, holds) {
            return Err(format!("{claim} is {holds}"));
        }
    }
    Ok(())
}

#[test]
fn realization_agrees_with_the_models_for_any_number_of_workers() {
    let pools =
        [1, 2, 16].map(|count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap());
    let (mut complete, mut beyond_el, all) = (0, 0, seeds(500).end);
    for seed in seeds(500) {
        let reasoner = check(syntax::ontology(seed), |axioms| {
            let text = syntax::text(axioms);
            let [first, others @ ..] =
                pools.each_ref().map(|pool| pool.install(|| classify(&text)));
            assert!(others.iter().all(|other| tsv(other, false) == tsv(&first, false)));
            judge(&first, &mut Oracle::new(axioms)).map(|()| first)
        });
        complete += u64::from(reasoner.verdict().is_complete());
        beyond_el +=
            u64::from(tsv(&reasoner.to_el_only().unwrap(), false) != tsv(&reasoner, false));
    }
    assert!(complete * 100 > all * 97 && beyond_el * 10 > all, "{complete} {beyond_el}");
}

/// Relates all individuals by a property of its own. That changes no consequence, but makes them a group
/// whose model other searches extend.
const ONE_GROUP: &str =
    "ObjectPropertyAssertion(:next :i0 :i1) ObjectPropertyAssertion(:next :i1 :i2)
                         ObjectPropertyAssertion(:next :i2 _:last)";

/// Choices follow the names, and small budgets bring in summaries and the reuse of elements.
#[test]
fn the_hardest_constructs_agree_with_the_models_under_any_names_and_budget() {
    let (mut complete, all) = (0, seeds(500).end);
    for seed in seeds(500) {
        let runs = [("", 1.0), (ONE_GROUP, 1.0), ("", 0.002), (ONE_GROUP, 0.005), ("", 0.00001)];
        complete += check(themes::ontology(seed), |axioms| {
            let (mut oracle, mut complete) = (Oracle::new(axioms), 0);
            for (names, (more, effort)) in runs.into_iter().enumerate() {
                let text =
                    document(&(syntax::text(axioms) + more)).replace(NS, &format!("{NS}{names}/"));
                let reasoner = from_text(text).effort(effort).build().unwrap();
                judge(&reasoner, &mut oracle).map_err(|fault| format!("{fault} in run {names}"))?;
                complete += u64::from(effort == 1.0 && reasoner.verdict().is_complete());
            }
            Ok(complete)
        });
    }
    assert!(complete * 100 > 2 * all * 97, "{complete}");
}

/// Whether a reserved word holds of everything or of nothing, a certain class has the same superclasses.
#[test]
fn a_reserved_word_leaves_certain_only_what_it_cannot_affect() {
    let mut compared = 0;
    for seed in seeds(300) {
        compared += check(syntax::ontology(seed), |axioms| {
            let lines = axioms.iter().map(|axiom| format!("{axiom}\n")).collect::<String>();
            let [reserved, others @ ..] = ["rdfs:Resource", "owl:Thing", "owl:Nothing"]
                .map(|word| classify(&(lines.replace(":C3", word) + &syntax::text(&[]))));
            let Some(uncertain) = reserved.uncertain().filter(|_| reserved.is_consistent()) else {
                return Ok(0);
            };
            let is_certain =
                |name: &&str| !uncertain.iter().any(|class| class.iri().ends_with(name));
            let certain: Vec<&str> = ["C0", "C1", "C2"].into_iter().filter(is_certain).collect();
            let supers = |reasoner: &Reasoner, name: &str| {
                let class = reasoner.class(name).unwrap();
                ["C0", "C1", "C2"].map(|sup| {
                    has(class.superclasses(Depth::All), sup) || has(class.equivalents(), sup)
                })
            };
            for other in &others {
                assert!(certain.iter().all(|name| supers(other, name) == supers(&reserved, name)));
            }
            Ok(certain.len() * usize::from(!uncertain.is_empty()))
        });
    }
    assert!(compared > 20, "{compared}");
}

#[test]
fn entailment_of_any_axiom_agrees_with_the_models() {
    let mut answers = [0, 0, 0];
    for seed in seeds(300) {
        let (axioms, rng) = (syntax::ontology(seed), &mut Rng::with_seed(!seed));
        let (reasoner, mut oracle) = (classify(&syntax::text(&axioms)), Oracle::new(&axioms));
        // A key that is asked about may also be broken by individuals that have no name yet.
        for question in
            (0..8).map(|_| syntax::axiom(rng)).filter(|axiom| !matches!(axiom, Axiom::Key(..)))
        {
            let answer = reasoner.axiom(&question.to_string()).unwrap().entailment();
            let agrees = answer == Entailment::Unknown
                || oracle.agrees(&question, answer == Entailment::Entailed);
            assert!(agrees, "seed {seed}: {question} is {answer} in\n{}", syntax::text(&axioms));
            answers[answer as usize] += 1;
        }
    }
    assert!(answers[0] > 300 && answers[1] > 50 * answers[2], "{answers:?}");
}

#[test]
fn property_hierarchies_and_assertions_agree_with_the_models() {
    let mut options = ReasonOptions::default();
    options.axiom_generators = vec![
        Generator::PropertyAssertion,
        Generator::SubObjectProperty,
        Generator::SubDataProperty,
    ];
    (options.create_new_ontology, options.include_indirect) = (true, true);
    let mut found = 0;
    for seed in seeds(300) {
        let axioms = syntax::ontology(seed);
        let (reasoner, mut oracle) = (classify(&syntax::text(&axioms)), Oracle::new(&axioms));
        let Ok(export) = reasoner.reason(&options) else { continue };
        let mut out = Vec::new();
        export.write(eland::Syntax::Functional, &mut out).unwrap();
        let out = String::from_utf8(out).unwrap().replace(&format!("<{NS}"), ":").replace('>', "");
        let roles = || (0..ROLES).map(|role| Role(role, false));
        let pairs = (0..INDIVIDUALS * INDIVIDUALS)
            .map(|number| (number / INDIVIDUALS, number % INDIVIDUALS));
        let related =
            pairs.flat_map(|(from, to)| roles().map(move |role| Axiom::Related(role, from, to)));
        let subs = roles().flat_map(|sub| {
            roles().map(move |sup| (Axiom::Chain(vec![sub], sup), Axiom::Chain(vec![sup], sub)))
        });
        let subs =
            subs.chain([(0, 1), (1, 0)].map(|(a, b)| (Axiom::SubData(a, b), Axiom::SubData(b, a))));
        // Equivalent properties are not written as inclusions.
        let strict: Vec<Axiom> = subs
            .filter(|(_, converse)| !oracle.agrees(converse, true))
            .map(|entry| entry.0)
            .collect();
        let is_complete = reasoner.unsatisfiable_properties().unwrap().verdict.is_complete();
        for claim in related.chain(strict) {
            let holds = out.contains(&claim.to_string());
            assert!(
                !holds && !is_complete || oracle.agrees(&claim, holds),
                "seed {seed}: {claim} is {holds} in\n{}",
                syntax::text(&axioms)
            );
            found += usize::from(holds);
        }
    }
    assert!(found > 150, "{found}");
}

#[test]
fn a_query_equals_classifying_a_fresh_class_defined_as_the_expression() {
    let mut compared = 0;
    for seed in seeds(300) {
        let (text, rng) = (syntax::text(&syntax::ontology(seed)), &mut Rng::with_seed(!seed));
        let other = classify(&text);
        for expression in (0..3).map(|_| syntax::class(rng, 2)).filter(|_| other.is_consistent()) {
            let answers = |reasoner: &Reasoner, text: &str| -> Option<Vec<Vec<String>>> {
                let class = reasoner.class(text).unwrap();
                let all = [
                    class.subclasses(Depth::All),
                    class.superclasses(Depth::Direct),
                    class.equivalents(),
                    class.instances(Depth::All),
                ];
                let names = |answer: eland::Answer<'_>| {
                    let names = answer.entities.iter().map(|entity| entity.iri().replace(NS, ""));
                    answer
                        .verdict
                        .is_complete()
                        .then(|| names.filter(|name| name != "Fresh").collect())
                };
                all.into_iter().map(|answer| names(answer.unwrap())).collect()
            };
            let defined = classify(&format!("{text} EquivalentClasses(:Fresh {expression})"));
            if let Some((found, expected)) =
                answers(&other, &expression.to_string()).zip(answers(&defined, "Fresh"))
            {
                assert_eq!(found, expected, "seed {seed}: {expression} in\n{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 600, "{compared}");
}

#[test]
fn a_justification_entails_its_axiom_and_no_proper_subset_does() {
    let mut longest = 0;
    for seed in seeds(60) {
        let axioms = syntax::ontology(seed);
        let reasoner = classify(&syntax::text(&axioms));
        for (claim, _) in claims(&reasoner).into_iter().filter(|(_, holds)| *holds) {
            let explanation =
                reasoner.axiom(&claim.to_string()).unwrap().explain().unwrap().unwrap();
            // The axioms start on the third line.
            let line = |(axiom, _): &(eland::SourcedAxiom, String)| {
                axiom.location.line().unwrap() as usize
            };
            let used: Vec<Axiom> = explanation
                .justification
                .iter()
                .map(|entry| axioms[line(entry) - 3].clone())
                .collect();
            assert!(Oracle::new(&used).agrees(&claim, true), "seed {seed}: {claim}");
            for rest in (0..used.len()).map(|at| [&used[..at], &used[at + 1..]].concat()) {
                assert!(
                    Oracle::new(&rest).agrees(&claim, false),
                    "seed {seed}: {claim} follows from\n{}",
                    syntax::text(&rest)
                );
            }
            longest = longest.max(used.len());
        }
    }
    assert!(longest >= 4, "{longest}");
}

/// Many ontologies side by side, which share their properties.
fn large(seed: u64) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, axioms) in (seed * 1000..).map(syntax::ontology).take(40).enumerate() {
        let is_local = |axiom: &&Axiom| {
            matches!(axiom, Axiom::Sub(Class::Named(_), _) | Axiom::Equivalent(..))
        };
        let local = axioms
            .iter()
            .filter(is_local)
            .map(Axiom::to_string)
            .filter(|text| !text.contains("owl:"));
        let renamed = |line: String| {
            line.replace(":C3", &format!(":K{}_0", number / 2))
                .replace(":C", &format!(":K{number}_"))
                .replace(":i", &format!(":j{number}_"))
                .replace(&format!("xsd:j{number}_"), "xsd:i")
        };
        lines.extend(
            local
                .map(renamed)
                .filter(|line| classify(line).is_consistent() && !line.contains("OneOf")),
        );
    }
    lines
}

#[test]
fn any_budget_gives_one_sound_result_for_any_workers_and_order() {
    let mut partial = 0;
    for seed in seeds(3).chain([12]) {
        let (mut lines, rng) = (large(seed), &mut Rng::with_seed(seed));
        let full = classify(&lines.join("\n"));
        for effort in [0.0003, 0.001, 0.004, 0.02].into_iter().filter(|_| full.is_consistent()) {
            let reasoners = [1, 2, 16].map(|workers| {
                rng.shuffle(&mut lines);
                from_text(document(&lines.join("\n")))
                    .workers(workers)
                    .effort(effort)
                    .build()
                    .unwrap()
            });
            let summaries = reasoners.each_ref().map(|reasoner| {
                let axioms = reasoner.verdict().reasons().iter().map(|reason| &reason.readable);
                let work = reasoner.inferences().filter(|(name, _)| name.ends_with("steps"));
                format!(
                    "{} {:?} {:?} {:?}",
                    tsv(reasoner, false),
                    reasoner.uncertain(),
                    axioms.collect::<Vec<_>>(),
                    work.collect::<Vec<_>>()
                )
            });
            assert!(
                summaries[0] == summaries[1] && summaries[0] == summaries[2],
                "seed {seed} at {effort}"
            );

            let (other, uncertain) = (&reasoners[0], reasoners[0].uncertain().unwrap());
            assert_eq!(uncertain.is_empty(), other.verdict().is_complete());
            assert!(other.verdict().reasons().iter().all(|reason| !reason.axioms.is_empty()));
            for class in other.classes().filter(|_| full.verdict().is_complete()) {
                let [found, all] = [other, &full].map(|reasoner| {
                    let class = reasoner.class(class.iri()).unwrap();
                    let answers =
                        [class.superclasses(Depth::All), class.equivalents()].map(Result::unwrap);
                    answers
                        .iter()
                        .flat_map(|answer| answer.iris())
                        .collect::<std::collections::BTreeSet<_>>()
                });
                assert!(
                    found.is_subset(&all) && (found == all || uncertain.contains(&class)),
                    "seed {seed}: {class}"
                );
            }
            partial +=
                usize::from(!uncertain.is_empty() && uncertain.len() < other.counts().classes);
        }
    }
    assert!(partial >= 3, "{partial}");
}
