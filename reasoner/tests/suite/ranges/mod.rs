//! Overlapping data ranges: seeded random ontologies against trying every combination of values.

mod chase;
mod examples;
mod spaces;

use std::collections::BTreeSet;

use chase::{CELLS, Class, Model, Ontology, PROPERTIES};
use eland::{Depth, Entailment, Reasoner};
use fastrand::Rng;
use spaces::{SPACES, Space};

use crate::{NS, by_el, classify, document, from_text, seeds, tsv};

/// The first classes stand in fillers, and lead to no successor, so that most models are finite.
const FILLERS: usize = 4;
const CLASSES: usize = 7;
const INDIVIDUALS: usize = 3;

struct Case {
    rng: Rng,
    spaces: [Space; PROPERTIES],
    ontology: Ontology,
    axioms: Vec<String>,
}

impl Case {
    fn new(seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        let [first, other] =
            [seed as usize % SPACES.len(), rng.usize(..SPACES.len())].map(|at| SPACES[at]);
        let ontology = Ontology {
            inclusions: Vec::new(),
            functional: [(); PROPERTIES].map(|()| rng.bool()),
            has_subproperty: rng.u8(..4) == 0,
            individuals: INDIVIDUALS,
        };
        let mut axioms: Vec<String> =
            (0..CLASSES).map(|class| format!("Declaration(Class(:C{class}))")).collect();
        axioms.extend((0..INDIVIDUALS).map(|at| format!("Declaration(NamedIndividual(:i{at}))")));
        axioms.extend((0..PROPERTIES).map(|at| format!("Declaration(DataProperty(:p{at}))")));
        axioms.extend((0..2).map(|at| format!("Declaration(ObjectProperty(:r{at}))")));
        axioms.extend(
            (0..PROPERTIES)
                .filter(|at| ontology.functional[*at])
                .map(|at| format!("FunctionalDataProperty(:p{at})")),
        );
        axioms.extend(ontology.has_subproperty.then(|| "SubDataPropertyOf(:p0 :p1)".to_owned()));
        let mut case = Case { rng, spaces: [first, first, other], ontology, axioms };
        (0..case.rng.usize(4..14)).for_each(|_| case.add_axioms());
        case
    }

    fn property(&mut self) -> usize {
        [0, 0, 0, 1, 2, 2][self.rng.usize(..6)]
    }

    fn range(&mut self) -> Class {
        let (low, width) = (self.rng.usize(..CELLS), self.rng.usize(1..5));
        let run = ((1 << width) - 1) << low & ((1 << CELLS) - 1);
        Class::Range(
            self.property(),
            if self.rng.u8(..5) == 0 { self.rng.u8(1..1 << CELLS) } else { run },
        )
    }

    fn named(&mut self, is_filler: bool) -> Class {
        Class::Named(if is_filler {
            self.rng.usize(..FILLERS)
        } else {
            self.rng.usize(FILLERS..CLASSES)
        })
    }

    fn class(&mut self, is_filler: bool) -> Class {
        let mut parts: Vec<Class> = Vec::new();
        for _ in 0..self.rng.usize(1..4) {
            let part = match self.rng.u8(..7) {
                0..3 => self.range(),
                3 => self.named(true),
                4 => self.named(is_filler),
                _ if is_filler => self.range(),
                _ => Class::Some(self.rng.usize(..3) / 2, Box::new(self.class(true))),
            };
            parts.extend((!parts.contains(&part)).then_some(part));
        }
        if parts.len() == 1 { parts.remove(0) } else { Class::And(parts) }
    }

    fn add_axioms(&mut self) {
        let is_filler = self.rng.bool();
        let (named, individual) =
            (self.named(is_filler), Class::Individual(self.rng.usize(..INDIVIDUALS)));
        match self.rng.u8(..14) {
            0..2 => {
                let definition = self.class(is_filler);
                self.include(named.clone(), definition.clone());
                self.include(definition, named);
            }
            2..5 => {
                let sup = self.class(is_filler);
                self.include(named, sup);
            }
            5 => {
                let sub = self.class(is_filler);
                let sup = if self.rng.u8(..3) == 0 { Class::Nothing } else { named };
                self.include(sub, sup);
            }
            6..10 => self.add_bands(is_filler, named),
            10..12 => {
                let class = self.class(is_filler);
                self.include(individual, class);
            }
            12 => {
                let to = Class::Individual(self.rng.usize(..INDIVIDUALS));
                self.include(individual, Class::Some(0, Box::new(to)));
            }
            _ => {
                let (Class::Individual(at), property, cell) =
                    (&individual, self.property(), self.rng.usize(..CELLS))
                else {
                    return;
                };
                self.axioms.push(format!(
                    "DataPropertyAssertion(:p{property} :i{at} {})",
                    self.spaces[property].literal(cell)
                ));
                self.ontology.inclusions.push((individual, Class::Range(property, 1 << cell)));
            }
        }
    }

    /// Ranges that cover a scale, most of which lead to one class.
    fn add_bands(&mut self, is_filler: bool, result: Class) {
        let (property, cut) = (self.property(), self.rng.usize(1..CELLS));
        let guard = self.rng.bool().then(|| self.class(true));
        let is_nested = !is_filler && self.rng.bool();
        for cells in [(1 << cut) - 1, (1 << CELLS) - (1 << cut)] {
            let range = Class::Range(property, cells);
            let sub = guard
                .clone()
                .filter(|guard| *guard != range)
                .map_or(range.clone(), |guard| Class::And(vec![guard, range]));
            let sub = if is_nested { Class::Some(0, Box::new(sub)) } else { sub };
            let sup = if self.rng.u8(..4) == 0 { self.named(is_filler) } else { result.clone() };
            self.include(sub, sup);
        }
    }

    fn include(&mut self, sub: Class, sup: Class) {
        self.axioms.push(self.inclusion(&sub, &sup));
        self.ontology.inclusions.push((sub, sup));
    }

    fn inclusion(&self, sub: &Class, sup: &Class) -> String {
        match (sub, sup) {
            (Class::Individual(from), Class::Some(role, to))
                if matches!(**to, Class::Individual(_)) =>
            {
                format!("ObjectPropertyAssertion(:r{role} :i{from} {})", self.text(to))
            }
            (Class::Individual(at), _) => format!("ClassAssertion({} :i{at})", self.text(sup)),
            _ => format!("SubClassOf({} {})", self.text(sub), self.text(sup)),
        }
    }

    fn text(&self, class: &Class) -> String {
        let all = |parts: &[Class]| {
            parts.iter().map(|part| self.text(part)).collect::<Vec<_>>().join(" ")
        };
        match class {
            Class::Named(name) => format!(":C{name}"),
            Class::Nothing => "owl:Nothing".to_owned(),
            Class::Range(property, cells) => {
                format!("DataSomeValuesFrom(:p{property} {})", self.spaces[*property].range(*cells))
            }
            Class::Some(role, filler) => {
                format!("ObjectSomeValuesFrom(:r{role} {})", self.text(filler))
            }
            Class::Individual(at) => format!(":i{at}"),
            Class::And(parts) => format!("ObjectIntersectionOf({})", all(parts)),
            Class::Or(parts) => format!("ObjectUnionOf({})", all(parts)),
        }
    }

    /// Each class and each individual with its models and its element in them.
    fn subjects(&self) -> Option<Vec<(Class, Vec<Model>, usize)>> {
        let world = self.ontology.models(&Class::And(Vec::new()))?;
        let classes = (0..CLASSES)
            .map(Class::Named)
            .map(|class| Some((class.clone(), self.ontology.models(&class)?, INDIVIDUALS)));
        classes
            .chain((0..INDIVIDUALS).map(|at| Some((Class::Individual(at), world.clone(), at))))
            .collect()
    }

    /// The same ontology with all that follows of its names stated, and nothing else.
    fn expected(&self) -> Option<String> {
        let mut axioms = self.axioms[..CLASSES + INDIVIDUALS].to_vec();
        for (subject, models, at) in self.subjects()? {
            let classes = (0..CLASSES).map(Class::Named).chain([Class::Nothing]);
            let entailed =
                classes.filter(|class| models.iter().all(|model| model.holds(at, class)));
            axioms.extend(entailed.map(|class| self.inclusion(&subject, &class)));
        }
        Some(tsv(&classify(&axioms.join("\n")), false))
    }
}

fn has_searched(reasoner: &Reasoner) -> bool {
    reasoner.inferences().any(|(name, count)| name == "searches" && count > 0)
}

#[test]
fn hierarchies_agree_with_trying_every_combination_of_values() {
    let (mut by_cases, mut searched, mut count) = (0, 0, 0);
    for seed in seeds(700) {
        let case = Case::new(seed);
        let (Some(expected), axioms) = (case.expected(), case.axioms.join("\n")) else { continue };
        let (reasoner, el) = (classify(&axioms), by_el(&axioms));
        assert_eq!(tsv(&reasoner, false), expected, "seed {seed}\n{axioms}");
        assert!(reasoner.verdict().is_complete(), "seed {seed}\n{axioms}");
        let is_missing = tsv(&el, false) != expected;
        if is_missing || !has_searched(&reasoner) && reasoner.is_consistent() {
            assert_eq!(el.verdict().is_complete(), !is_missing, "seed {seed}\n{axioms}");
        }
        (by_cases, searched, count) = (
            by_cases + u32::from(is_missing),
            searched + u32::from(has_searched(&reasoner)),
            count + 1,
        );
    }
    assert!(by_cases * 10 > count && searched * 50 < count, "{by_cases} and {searched} of {count}");
}

#[test]
fn other_features_leave_those_hierarchies_as_they_are() {
    let features = [
        "InverseObjectProperties(:r0 :back)",
        "HasKey(:C4 () (:id)) SubClassOf(:C4 DataSomeValuesFrom(:id xsd:string))",
        "SubClassOf(:C5 DataMaxCardinality(9 :p0)) SubClassOf(:C0 ObjectAllValuesFrom(:r0 ObjectHasSelf(:s)))",
        "SubClassOf(ObjectSomeValuesFrom(owl:topObjectProperty :C1) DataHasValue(:id \"1\"))",
    ];
    for seed in seeds(400) {
        let case = Case::new(seed);
        let Some(expected) = case.expected() else { continue };
        let axioms =
            format!("{}\n{}", case.axioms.join("\n"), features[seed as usize % features.len()]);
        let reasoner = classify(&axioms);
        assert_eq!(tsv(&reasoner, false), expected, "seed {seed}\n{axioms}");
        assert!(reasoner.verdict().is_complete(), "seed {seed}\n{axioms}");
    }
}

#[test]
fn entailments_and_queries_agree_with_it_too() {
    let mut by_cases = 0;
    for seed in seeds(300) {
        let mut case = Case::new(seed);
        let (Some(subjects), axioms) = (case.subjects(), case.axioms.join("\n")) else { continue };
        let (reasoner, el) = (classify(&axioms), by_el(&axioms));
        for _ in (0..4).filter(|_| reasoner.is_consistent()) {
            let goal = if case.rng.bool() {
                Class::Or(vec![case.class(false), case.class(true)])
            } else {
                case.class(false)
            };
            let mut members = BTreeSet::new();
            for (subject, models, at) in &subjects {
                let (axiom, holds) = (
                    case.inclusion(subject, &goal),
                    models.iter().all(|model| model.holds(*at, &goal)),
                );
                let expected = if holds { Entailment::Entailed } else { Entailment::NotEntailed };
                assert_eq!(
                    reasoner.axiom(&axiom).unwrap().entailment(),
                    expected,
                    "seed {seed}: {axiom}\n{axioms}"
                );
                let by_el = el.axiom(&axiom).unwrap().entailment();
                assert!(
                    by_el == expected || by_el == Entailment::Unknown,
                    "seed {seed}: {axiom}\n{axioms}"
                );
                by_cases += u32::from(holds && by_el != expected);
                members.extend(holds.then(|| case.text(subject).replace(':', NS)));
            }
            let query = reasoner.class(&case.text(&goal)).unwrap();
            let answers =
                [query.subclasses(Depth::All), query.equivalents(), query.instances(Depth::All)]
                    .map(Result::unwrap);
            let found =
                answers.iter().flat_map(|answer| answer.iris()).filter(|iri| iri.starts_with(NS));
            assert_eq!(
                found.map(str::to_owned).collect::<BTreeSet<_>>(),
                members,
                "seed {seed}: {goal:?}\n{axioms}"
            );
            assert!(answers.iter().all(|answer| answer.verdict.is_complete()), "seed {seed}");
        }
        let sub = case.class(false);
        let Some(models) = case.ontology.models(&sub).filter(|_| reasoner.is_consistent()) else {
            continue;
        };
        let query = reasoner.class(&case.text(&sub)).unwrap();
        let answers = [query.superclasses(Depth::All), query.equivalents()].map(Result::unwrap);
        for class in 0..CLASSES {
            let is_found = answers
                .iter()
                .any(|answer| answer.iris().any(|iri| iri == format!("{NS}C{class}")));
            let holds = models.iter().all(|model| model.holds(INDIVIDUALS, &Class::Named(class)));
            assert_eq!(is_found, holds, "seed {seed}: {sub:?} under C{class}\n{axioms}");
        }
    }
    assert!(by_cases > 10, "{by_cases}");
}

#[test]
fn edits_stay_cheap_and_equal_a_fresh_reasoner() {
    let (mut cheap, mut count) = (0, 0);
    for seed in seeds(300) {
        let mut case = Case::new(seed);
        let mut reasoner = classify(&case.axioms.join("\n"));
        for _ in 0..5 {
            let known = case.axioms.len();
            case.add_axioms();
            reasoner = reasoner.edit().add(case.axioms[known..].join("\n")).apply().unwrap();
            let (fresh, axioms) = (classify(&case.axioms.join("\n")), case.axioms.join("\n"));
            assert_eq!(
                tsv(&reasoner, false),
                tsv(&fresh, false),
                "seed {seed}, from line {known}\n{axioms}"
            );
            for individual in fresh.individuals().map(|individual| individual.iri()) {
                let types = |of: &Reasoner| {
                    of.types(individual, Depth::Direct)
                        .unwrap()
                        .iris()
                        .map(str::to_owned)
                        .collect::<Vec<_>>()
                };
                assert_eq!(
                    types(&reasoner),
                    types(&fresh),
                    "seed {seed}, from line {known}\n{axioms}"
                );
            }
            assert!(reasoner.verdict().is_complete() && !fresh.was_cheap_edit(), "seed {seed}");
            (cheap, count) = (
                cheap + u32::from(reasoner.was_cheap_edit()),
                count + u32::from(fresh.is_consistent()),
            );
        }
    }
    assert!(cheap * 10 > count * 9, "{cheap} of {count}");
}

#[test]
fn where_the_budget_ends_the_result_is_the_same_for_any_order_and_workers() {
    let mut unfinished = 0;
    for seed in seeds(200) {
        let mut case = Case::new(seed);
        let effort = [1e-6, 3e-6, 1e-5][seed as usize % 3];
        let [one, other] = [1, 3].map(|workers| {
            case.rng.shuffle(&mut case.axioms);
            let reasoner = from_text(document(&case.axioms.join("\n")))
                .effort(effort)
                .workers(workers)
                .build()
                .unwrap();
            let uncertain = reasoner
                .uncertain()
                .map(|all| all.iter().map(ToString::to_string).collect::<Vec<_>>());
            (tsv(&reasoner, false), uncertain, reasoner.verdict().is_complete())
        });
        assert_eq!(one, other, "seed {seed}");
        unfinished += u32::from(!one.2);
        if let Some(expected) = Case::new(seed).expected().filter(|_| one.2) {
            assert_eq!(one.0, expected, "seed {seed}");
        }
    }
    assert!(unfinished > 20, "{unfinished}");
}
