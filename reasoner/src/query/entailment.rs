//! Whether an axiom is entailed: assume its premise of fresh individuals, and look for its conclusion.

use eland_owl::model::{
    Axiom, AxiomKind, ClassOp, Op, Part, RangeOp, Term, Terms, View, deeper, uninverted,
};
use eland_owl::monitor::Cancellation;

use super::cases::Test;
use super::properties::DataSupers;
use super::trial::Trial;
use super::{Entailment, anonymous, counterexample};
use crate::classification::Knowledge;
use crate::el::Origin;
use crate::program::{Concept, Demand, Meaning, Restriction, Shape};

use Entailment::{Entailed, NotEntailed, Unknown};

/// `NotEntailed` here still presumes that all of the ontology was understood.
pub fn entails(knowledge: &Knowledge, axiom: Axiom<'_>, stop: &Cancellation) -> Entailment {
    if !knowledge.is_consistent() {
        return Entailed;
    }
    if !anonymous::variables(&knowledge.program.terms, axiom).is_empty() {
        return anonymous::entails_together(knowledge, &[axiom], stop);
    }
    let mut trial = Trial::new(knowledge, knowledge.scenario());
    axiom.args.iter().for_each(|arg| trial.introduce(*arg));
    match trial.axiom(axiom) {
        Entailed => Entailed,
        answer if axiom.kind == AxiomKind::DatatypeDefinition => answer,
        NotEntailed if knowledge.is_el => NotEntailed,
        _ => knowledge.asker(stop).map_or(Unknown, |asker| {
            counterexample::entails(asker, &knowledge.program.terms, axiom)
        }),
    }
}

/// The answer for a conjunction of questions.
fn all(answers: impl IntoIterator<Item = Entailment>) -> Entailment {
    let mut so_far = Entailed;
    for answer in answers {
        match answer {
            NotEntailed => return NotEntailed,
            Unknown => so_far = Unknown,
            Entailed => {}
        }
    }
    so_far
}

fn each_pair(terms: &[Term], answer: impl Fn(Term, Term) -> Entailment) -> Entailment {
    all((0..terms.len())
        .flat_map(|at| terms[..at].iter().map(move |earlier| (*earlier, terms[at])))
        .map(|(a, b)| answer(a, b)))
}

fn in_a_ring(terms: &[Term], answer: impl Fn(Term, Term) -> Entailment) -> Entailment {
    all(terms.iter().zip(terms.iter().cycle().skip(1)).map(|(a, b)| answer(*a, *b)))
}

impl Trial<'_> {
    fn terms(&self) -> &Terms {
        &self.knowledge.program.terms
    }

    fn make(&self, op: impl Into<Op>, args: &[Term]) -> Term {
        self.terms().interner().apply(op, args)
    }

    fn at_least(&self, count: u64, property: Term, range: Term) -> Term {
        let count = self.terms().interner().count(count);
        self.make(ClassOp::DataMinCardinality, &[count, property, range])
    }

    fn axiom(&self, Axiom { kind, args, .. }: Axiom<'_>) -> Entailment {
        use AxiomKind::*;
        use ClassOp::*;
        let empty = |class: Term| self.subclass(class, Term::NOTHING);
        let disjoint = |classes: &[Term]| {
            each_pair(classes, |a, b| empty(self.make(ObjectIntersectionOf, &[a, b])))
        };
        match kind {
            Declaration
            | AnnotationAssertion
            | SubAnnotationPropertyOf
            | AnnotationPropertyDomain
            | AnnotationPropertyRange => Entailed,
            DLSafeRule => Unknown,

            SubClassOf => self.subclass(args[0], args[1]),
            ClassAssertion => self.subclass(args[1], args[0]),
            EquivalentClasses | SameIndividual => {
                in_a_ring(args, |sub, sup| self.subclass(sub, sup))
            }
            DisjointClasses | DifferentIndividuals => disjoint(args),
            DisjointUnion => all([
                disjoint(&args[1..]),
                in_a_ring(&[args[0], self.make(ObjectUnionOf, &args[1..])], |sub, sup| {
                    self.subclass(sub, sup)
                }),
            ]),

            SubObjectPropertyOf => match self.terms().get(args[0]) {
                View::Apply(Op::Part(Part::ObjectPropertyChain), links) => {
                    self.path_implies(links, args[1])
                }
                _ => self.path_implies(&args[..1], args[1]),
            },
            TransitiveObjectProperty => self.path_implies(&[args[0], args[0]], args[0]),
            ReflexiveObjectProperty => self.path_implies(&[], args[0]),
            EquivalentObjectProperties => {
                in_a_ring(args, |sub, sup| self.path_implies(&[sub], sup))
            }
            SymmetricObjectProperty | InverseObjectProperties => {
                in_a_ring(args, |role, back| self.graph(&[(0, role, 1)], Some((1, Some(back), 0))))
            }
            AsymmetricObjectProperty => self.graph(&[(0, args[0], 1), (1, args[0], 0)], None),
            IrreflexiveObjectProperty => self.graph(&[(0, args[0], 0)], None),
            DisjointObjectProperties => {
                each_pair(args, |a, b| self.graph(&[(0, a, 1), (0, b, 1)], None))
            }
            FunctionalObjectProperty => {
                self.graph(&[(0, args[0], 1), (0, args[0], 2)], Some((1, None, 2)))
            }
            InverseFunctionalObjectProperty => {
                self.graph(&[(1, args[0], 0), (2, args[0], 0)], Some((1, None, 2)))
            }
            ObjectPropertyDomain | ObjectPropertyRange => {
                let mut trial = self.clone();
                let ends = [trial.fresh(false), trial.fresh(false)];
                trial.relate(ends[0], args[0], ends[1]);
                trial.prove(ends[usize::from(kind == ObjectPropertyRange)], args[1])
            }

            SubDataPropertyOf => DataSupers::of(self.knowledge, args[0]).has(args[1]),
            EquivalentDataProperties => {
                in_a_ring(args, |sub, sup| DataSupers::of(self.knowledge, sub).has(sup))
            }
            DisjointDataProperties => each_pair(args, |a, b| self.disjoint_values(a, b)),
            DataPropertyDomain => self.subclass(self.at_least(1, args[0], Term::LITERAL), args[1]),
            DataPropertyRange => {
                empty(self.at_least(1, args[0], self.make(RangeOp::DataComplementOf, &args[1..])))
            }
            FunctionalDataProperty => empty(self.at_least(2, args[0], Term::LITERAL)),
            DatatypeDefinition => in_a_ring(args, |sub, sup| {
                let ranges = &self.knowledge.program.data.ranges;
                ranges
                    .get(sub)
                    .is_subset(&ranges.get(sup))
                    .map_or(Unknown, |holds| if holds { Entailed } else { NotEntailed })
            }),
            HasKey => self.key(args[0], self.terms().args(args[1]), self.terms().args(args[2])),

            ObjectPropertyAssertion | NegativeObjectPropertyAssertion => {
                let (role, inverted) = uninverted(self.terms(), args[0]);
                let [from, to] = if inverted { [args[2], args[1]] } else { [args[1], args[2]] };
                self.assertion(
                    from,
                    self.make(ObjectHasValue, &[role, to]),
                    kind == ObjectPropertyAssertion,
                )
            }
            DataPropertyAssertion | NegativeDataPropertyAssertion => self.assertion(
                args[1],
                self.make(DataHasValue, &[args[0], args[2]]),
                kind == DataPropertyAssertion,
            ),
        }
    }

    fn assertion(&self, individual: Term, class: Term, holds: bool) -> Entailment {
        self.subclass(
            individual,
            if holds { class } else { self.make(ClassOp::ObjectComplementOf, &[class]) },
        )
    }

    /// An individual stands for its nominal.
    fn subclass(&self, sub: Term, sup: Term) -> Entailment {
        let mut trial = self.clone();
        if matches!(Meaning::of(self.terms(), sub).shape, Shape::Nominal) {
            let individual = trial.concept(sub);
            return trial.prove(individual, sup);
        }
        let member = trial.fresh(false);
        trial.prove_if(member, sub, sup)
    }

    fn prove_if(&self, individual: Concept, assumed: Term, goal: Term) -> Entailment {
        all(self.cases(individual, assumed).into_iter().map(|case| case.prove(individual, goal)))
    }

    /// Whether the individual is in the class. Beyond EL, the goal is turned into assumptions.
    fn prove(mut self, individual: Concept, goal: Term) -> Entailment {
        if !self.is_consistent() || self.model().holds(individual, goal) {
            return Entailed;
        }
        deeper(|| self.reduce(individual, goal)).unwrap_or_else(|| {
            // At an individual, a loop is found even for a property that is not simple.
            if !matches!(Meaning::of(self.terms(), goal).shape, Shape::Loop(_)) {
                self.note_gaps(goal);
            }
            self.conclude(individual, Some(goal), &|model, individual| {
                model.holds(individual, goal)
            })
        })
    }

    fn reduce(&self, individual: Concept, goal: Term) -> Option<Entailment> {
        use ClassOp::*;
        let terms = self.terms();
        let View::Apply(Op::Class(op), args) = terms.get(goal) else { return None };
        let refute = |class: Term| self.prove_if(individual, class, Term::NOTHING);
        let count = || terms.text(args[0]).parse::<u64>().ok();
        Some(match (op, Meaning::of(terms, goal).shape) {
            (ObjectIntersectionOf, _) => {
                all(args.iter().map(|part| self.clone().prove(individual, *part)))
            }
            (ObjectComplementOf, _) => refute(args[0]),
            (ObjectUnionOf, _) => {
                let negated = args
                    .iter()
                    .find(|part| matches!(Meaning::of(terms, **part).shape, Shape::Not(_)))?;
                let others: Vec<Term> =
                    args.iter().copied().filter(|part| part != negated).collect();
                self.prove_if(
                    individual,
                    terms.args(*negated)[0],
                    self.make(ObjectUnionOf, &others),
                )
            }
            (ObjectAllValuesFrom, _) => {
                let mut trial = self.clone();
                let successor = trial.fresh(false);
                trial.relate(individual, args[0], successor);
                trial.prove(successor, args[1])
            }
            (_, Shape::Data(Restriction { property, range, demand: Demand::Only })) => {
                refute(self.at_least(1, property, self.make(RangeOp::DataComplementOf, &[range])))
            }
            (ObjectMaxCardinality, _) if count()? == 0 => {
                refute(self.make(ObjectSomeValuesFrom, &args[1..]))
            }
            (DataMaxCardinality, _) => {
                refute(self.at_least(count()?.checked_add(1)?, args[1], args[2]))
            }
            (ObjectExactCardinality, _) => all([ObjectMinCardinality, ObjectMaxCardinality]
                .map(|op| self.clone().prove(individual, self.make(op, args)))),
            (DataExactCardinality, _) => all([DataMinCardinality, DataMaxCardinality]
                .map(|op| self.clone().prove(individual, self.make(op, args)))),
            _ => return None,
        })
    }

    /// Entailed if the assumptions clash or the test holds of the individual. Otherwise there is a
    /// counterexample, unless there is a doubt about it. `goal` is the class that the test asks for.
    fn conclude(mut self, individual: Concept, goal: Option<Term>, test: Test<'_>) -> Entailment {
        if !self.is_consistent() {
            return Entailed;
        }
        match self.decide(individual, goal, test) {
            Ok(true) => Entailed,
            Ok(false) if self.question.gaps.is_empty() => NotEntailed,
            _ => Unknown,
        }
    }

    fn path_implies(&self, links: &[Term], role: Term) -> Entailment {
        let edges: Vec<(usize, Term, usize)> =
            links.iter().enumerate().map(|(at, link)| (at, *link, at + 1)).collect();
        self.graph(&edges, Some((0, Some(role), links.len())))
    }

    /// Whether edges between fresh individuals imply another edge, or without a property an equality,
    /// or without either a contradiction.
    fn graph(
        &self,
        edges: &[(usize, Term, usize)],
        goal: Option<(usize, Option<Term>, usize)>,
    ) -> Entailment {
        let mut trial = self.clone();
        let last = edges.iter().map(|(from, _, to)| *from.max(to)).max().unwrap_or(0);
        let nodes: Vec<Concept> = (0..=last).map(|_| trial.fresh(false)).collect();
        for (from, role, to) in edges.iter() {
            trial.relate(nodes[*from], *role, nodes[*to]);
        }
        let goal = goal.map(|(from, role, to)| {
            (nodes[from], nodes[to], role.map(|role| trial.directed(nodes[from], role, nodes[to])))
        });
        trial.conclude(nodes[0], None, &|model, _| match goal {
            Some((.., Some((role, from, to)))) => model.scenario.is_related(from, role, to),
            Some((from, to, None)) => model.scenario.has(from, to),
            None => false,
        })
    }

    fn key(&self, class: Term, objects: &[Term], values: &[Term]) -> Entailment {
        let mut trial = self.clone();
        let twins = [trial.fresh(true), trial.fresh(true)];
        for role in objects {
            let shared = trial.fresh(true);
            twins.iter().for_each(|twin| trial.relate(*twin, *role, shared));
        }
        for property in values {
            let shared = trial.scenario.define_value(&[self.at_least(1, *property, Term::LITERAL)]);
            for twin in twins.iter() {
                trial.scenario.tell(*twin, shared, Origin::Told);
            }
        }
        let cases =
            trial.cases(twins[0], class).into_iter().flat_map(|case| case.cases(twins[1], class));
        all(cases.map(|case| {
            case.conclude(twins[0], None, &|model, twin| model.scenario.has(twin, twins[1]))
        }))
    }

    fn disjoint_values(&self, a: Term, b: Term) -> Entailment {
        let mut trial = self.clone();
        let owner = trial.fresh(false);
        let both = trial
            .scenario
            .define_value(&[a, b].map(|property| self.at_least(1, property, Term::LITERAL)));
        trial.scenario.tell(owner, both, Origin::Told);
        trial.conclude(owner, None, &|_, _| false)
    }
}
