//! Evaluates the axioms, as they were read, on the models that the Horn rules and the searches have
//! found. It takes nothing from those on trust, and knows neither rules nor automata.
//!
//! It leaves out SWRL rules, and takes it that values which their ranges leave open can differ.

mod classes;
mod paths;
mod structure;
#[cfg(test)]
mod tests;
mod values;

use eland_datatype_index::Value;
use eland_owl::model::{Axiom, AxiomId, AxiomKind, Name, Ontology, Term};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use structure::{Link, Role, Roles, Values, Vertex};

use crate::program::{Flags, Program};
use classes::{Edges, Judge};
use paths::Grammar;
use structure::Structure;
use values::Interpretation;

/// What does not hold.
#[derive(Debug, Default)]
pub struct Faults {
    pub axioms: Vec<AxiomId>,
    /// For each vertex, whether something fails in its tree.
    pub is_faulty: Vec<bool>,
}

pub fn check(ontology: &Ontology, program: &Program, vertices: Vec<Vertex>) -> Faults {
    let (structure, grammar) = (&Structure::new(vertices), &Grammar::new(ontology));
    let of = Interpretation { structure, grammar, program };
    let axioms = ontology.select(AxiomKind::is_logical);
    let share = axioms.len().div_ceil(4 * rayon::current_num_threads());
    let broken: Vec<(AxiomId, Vec<usize>)> = (axioms.into_par_iter().with_min_len(share))
        .map_init(|| Judge::new(of), |judge, (id, axiom)| (id, judge.offenders(axiom)))
        .filter(|(_, offenders)| !offenders.is_empty())
        .collect();
    let (axioms, mut offenders): (Vec<AxiomId>, Vec<Vec<usize>>) = broken.into_iter().unzip();
    offenders.push(Judge::new(of).malformed());
    Faults { axioms, is_faulty: structure.above(offenders.concat()) }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum KeyValue {
    Individual(usize),
    Data(Value),
}

impl Judge<'_> {
    /// The vertices at which the axiom may fail. Inclusions of properties hold by how paths are read.
    fn offenders(&mut self, Axiom { kind, args, .. }: Axiom<'_>) -> Vec<usize> {
        use AxiomKind::*;
        self.answers.clear();
        let (of, anything) = (self.of, (Term::THING, true));
        let role = |at: usize| Role::of(&of.program.terms, args[at]);
        let outside =
            |at: usize| move |judge: &mut Self, vertex| judge.may((args[at], false), vertex);
        let has_values = |count: u64, range: Term, is_inside: bool, truth: bool| {
            move |_: &mut Self, vertex| {
                of.may_have_values((count, role(0), (range, is_inside)), truth, vertex)
            }
        };
        match kind {
            SubClassOf => self.among(args[0], outside(1)),
            ClassAssertion => self.among(args[1], outside(0)),
            EquivalentClasses | SameIndividual => {
                let next = |at: usize| outside((at + 1) % args.len());
                (0..args.len()).flat_map(|at| self.among(args[at], next(at))).collect()
            }
            DisjointClasses | DifferentIndividuals => self.overlap(args),
            DisjointUnion => {
                let mut offenders = self.overlap(&args[1..]);
                let mut covered: FxHashSet<usize> = FxHashSet::default();
                for (at, part) in args.iter().enumerate().skip(1) {
                    offenders.extend(self.among(*part, outside(0)));
                    covered.extend(self.among(*part, |judge, vertex| !outside(at)(judge, vertex)));
                }
                [offenders, self.among(args[0], |_, vertex| !covered.contains(&vertex))].concat()
            }

            ObjectPropertyDomain | ObjectPropertyRange => {
                let role = if kind == ObjectPropertyDomain { role(0) } else { role(0).inverse() };
                let sources = self.sources(role, anything);
                sources.iter().copied().filter(|vertex| outside(1)(self, *vertex)).collect()
            }
            FunctionalObjectProperty | InverseFunctionalObjectProperty => {
                let role =
                    if kind == FunctionalObjectProperty { role(0) } else { role(0).inverse() };
                self.among(Term::THING, |judge, vertex| {
                    judge.may_have((2, role, anything), true, vertex)
                })
            }
            ReflexiveObjectProperty | IrreflexiveObjectProperty => {
                let is_wrong = kind == IrreflexiveObjectProperty;
                self.among(Term::THING, |judge, vertex| judge.has_loop(role(0), vertex) == is_wrong)
            }
            AsymmetricObjectProperty => self.sharing_a_pair(&[role(0), role(0).inverse()]),
            DisjointObjectProperties => {
                self.sharing_a_pair(&Vec::from_iter((0..args.len()).map(role)))
            }
            ObjectPropertyAssertion => {
                self.among(args[1], |judge, vertex| !judge.is_related(vertex, role(0), args[2]))
            }
            NegativeObjectPropertyAssertion => self.among(args[1], |judge, vertex| {
                judge.may_have((1, role(0), (args[2], true)), true, vertex)
            }),

            DataPropertyDomain => self.among(Term::THING, |judge, vertex| {
                has_values(1, Term::LITERAL, true, true)(judge, vertex) && outside(1)(judge, vertex)
            }),
            DataPropertyRange => self.among(Term::THING, has_values(1, args[1], false, true)),
            FunctionalDataProperty => {
                self.among(Term::THING, has_values(2, Term::LITERAL, true, true))
            }
            DataPropertyAssertion => self.among(args[1], has_values(1, args[2], true, false)),
            NegativeDataPropertyAssertion => {
                self.among(args[1], has_values(1, args[2], true, true))
            }
            DisjointDataProperties => self.among(Term::THING, |_, vertex| {
                let mut seen = FxHashSet::default();
                let mut values = (0..args.len()).flat_map(|at| of.fixed_values(role(at), vertex));
                values.any(|value| !seen.insert(value))
            }),
            HasKey => self.sharing_a_key(args),

            SubObjectPropertyOf
            | EquivalentObjectProperties
            | InverseObjectProperties
            | SymmetricObjectProperty
            | TransitiveObjectProperty
            | SubDataPropertyOf
            | EquivalentDataProperties
            | DatatypeDefinition
            | DLSafeRule
            | Declaration
            | AnnotationAssertion
            | SubAnnotationPropertyOf
            | AnnotationPropertyDomain
            | AnnotationPropertyRange => Vec::new(),
        }
    }

    /// The vertices that may be in the class and pass the test.
    fn among(&mut self, class: Term, test: impl Fn(&mut Self, usize) -> bool) -> Vec<usize> {
        let mut members = self.members((class, true));
        members.retain(|vertex| test(self, *vertex));
        members
    }

    fn overlap(&mut self, classes: &[Term]) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let members = classes.iter().flat_map(|class| self.members((*class, true)));
        members.filter(|vertex| !seen.insert(*vertex)).collect()
    }

    fn sharing_a_pair(&mut self, roles: &[Role]) -> Vec<usize> {
        let Interpretation { structure, grammar, .. } = self.of;
        let has_two =
            |pair: Roles| roles.iter().filter(|role| grammar.implies(&pair, **role)).count() > 1;
        self.among(Term::THING, |_, vertex| structure.pairs(vertex).any(has_two))
    }

    fn is_related(&self, subject: usize, role: Role, object: Term) -> bool {
        let Interpretation { structure, grammar, program } = self.of;
        let objects = program.concept(object).and_then(|name| structure.named.get(&name));
        let mut edges =
            objects.into_iter().flatten().map(|root| structure.roles_to_root(subject, *root));
        edges.any(|roles| grammar.implies(roles, role))
    }

    /// The named individuals that agree with an earlier one of their model on all of a key.
    fn sharing_a_key(&mut self, args: &[Term]) -> Vec<usize> {
        let of @ Interpretation { structure, program, .. } = self.of;
        let is_named = |vertex: &usize| {
            structure.vertices[*vertex].names.iter().any(|name| program.is(*name, Flags::NAMED))
        };
        let mut earlier: FxHashMap<_, Vec<Vec<FxHashSet<KeyValue>>>> = FxHashMap::default();
        let mut offenders = Vec::new();
        for member in self.among(args[0], |_, vertex| is_named(&vertex)) {
            let properties = args[1..].iter().flat_map(|list| program.terms.args(*list));
            let values_of = |property: &Term| {
                let role = Role::of(&program.terms, *property);
                if program.terms.name(role.name) == Some(Name::DataProperty) {
                    return of.fixed_values(role, member).into_iter().map(KeyValue::Data).collect();
                }
                let ends = self.walk(role, vec![member], Edges::Certain).into_iter();
                ends.filter(is_named).map(KeyValue::Individual).collect()
            };
            let ours: Vec<FxHashSet<KeyValue>> = properties.map(values_of).collect();
            let firsts =
                ours.first().map_or(vec![None], |all| all.iter().cloned().map(Some).collect());
            for first in firsts {
                let others = earlier.entry((structure.vertices[member].model, first)).or_default();
                let agrees =
                    |theirs: &Vec<_>| ours.iter().zip(theirs).all(|(a, b)| !a.is_disjoint(b));
                offenders.extend(others.iter().any(agrees).then_some(member));
                others.push(ours.clone());
            }
        }
        offenders
    }

    /// The vertices that no interpretation can have, whatever the axioms.
    fn malformed(&mut self) -> Vec<usize> {
        let of @ Interpretation { structure, program, .. } = self.of;
        let mut offenders =
            Vec::from_iter(self.sources(Role::BOTTOM, (Term::THING, true)).iter().copied());
        let (bottom, mut individuals) =
            (Role::of(&program.terms, Term::BOTTOM_DATA), FxHashSet::default());
        for (at, vertex) in structure.vertices.iter().enumerate() {
            let mut names = vertex.names.iter().filter(|name| program.is(**name, Flags::NOMINAL));
            let is_short = |values: &Values| values.range.has_at_least(values.count) == Some(false);
            let is_malformed = names
                .any(|name| !vertex.is_root || !individuals.insert((vertex.model, *name)))
                || vertex.values.iter().flatten().any(is_short)
                || of.may_have_values((1, bottom, (Term::LITERAL, true)), true, at);
            offenders.extend(is_malformed.then_some(at));
        }
        let empty = program.concept(Term::NOTHING).and_then(|name| structure.named.get(&name));
        offenders.extend(empty.into_iter().flatten());
        offenders
    }
}
