//! Entailment beyond EL: an axiom follows if no element can be a counterexample to it.

use eland_owl::model::{
    Axiom, AxiomKind, ClassOp, Interner, Name, Op, Part, RangeOp, Term, Terms, View,
};

use super::Entailment;
use crate::dl::{Asker, Possible};
use crate::program::{Cardinality, Concept, Rule, complement, inverse};

/// `NotEntailed` here still presumes that all of the ontology was understood.
pub fn entails(mut asker: Asker<'_>, terms: &Terms, axiom: Axiom<'_>) -> Entailment {
    use AxiomKind::*;
    let args = axiom.args;
    let concepts: Vec<Concept> = match axiom.kind {
        SubDataPropertyOf => vec![value_outside(&mut asker, terms, args[0], args[1])],
        EquivalentDataProperties => {
            ring(args).map(|(sub, sup)| value_outside(&mut asker, terms, sub, sup)).collect()
        }
        DisjointDataProperties => {
            pairs(args).map(|(a, b)| shared_value(&mut asker, terms, [a, b])).collect()
        }
        _ => match Maker(terms.interner()).counterexamples(axiom) {
            Some(classes) => classes.into_iter().map(|class| asker.concept(class)).collect(),
            None => return Entailment::Unknown,
        },
    };
    unless_satisfiable(asker, concepts)
}

/// Whether assertions hold of some choice of their anonymous individuals.
pub fn exists(mut asker: Asker<'_>, terms: &Terms, axioms: &[Axiom<'_>]) -> Entailment {
    let mut maker = Maker(terms.interner());
    let Some(class) = maker.rolled_up(axioms) else { return Entailment::Unknown };
    let nowhere = asker.complement(maker.some(Term::TOP_OBJECT, class));
    unless_satisfiable(asker, vec![nowhere])
}

fn unless_satisfiable(mut asker: Asker<'_>, counterexamples: Vec<Concept>) -> Entailment {
    let answers = asker.are_satisfiable(counterexamples);
    match () {
        () if answers.contains(&Possible::Yes) => Entailment::NotEntailed,
        () if answers.contains(&Possible::Unknown) => Entailment::Unknown,
        () => Entailment::Entailed,
    }
}

fn any_value(terms: &Terms, property: Term) -> Rule {
    Rule::Restricts(terms.interner().apply(ClassOp::DataSomeValuesFrom, &[property, Term::LITERAL]))
}

/// Having a value of `sub` that is no value of `sup`.
pub fn value_outside(asker: &mut Asker<'_>, terms: &Terms, sub: Term, sup: Term) -> Concept {
    let rule =
        if sup == Term::TOP_DATA { Rule::Told(Concept::NOTHING) } else { any_value(terms, sub) };
    let concept = asker.define(&[rule]);
    asker.keep_outside(concept, sup);
    concept
}

/// Having one value of both properties.
fn shared_value(asker: &mut Asker<'_>, terms: &Terms, properties: [Term; 2]) -> Concept {
    let concept = asker.define(&properties.map(|property| any_value(terms, property)));
    asker.layer.supposed.shared_values.push(concept);
    concept
}

fn ring(terms: &[Term]) -> impl Iterator<Item = (Term, Term)> {
    terms.iter().copied().zip(terms.iter().copied().cycle().skip(1))
}

fn pairs(terms: &[Term]) -> impl Iterator<Item = (Term, Term)> {
    (0..terms.len()).flat_map(move |at| terms[..at].iter().map(move |term| (*term, terms[at])))
}

/// Builds class expressions. An individual stands for its nominal.
pub struct Maker<'a>(pub Interner<'a>);

impl Maker<'_> {
    /// An individual that is none of the ontology's. Keys apply to it if its kind is the named one.
    pub fn fresh(&mut self, kind: Name, number: usize) -> Term {
        self.0.name(kind, &format!("\0{number}"))
    }

    pub fn and(&mut self, parts: &[Term]) -> Term {
        self.0.apply(ClassOp::ObjectIntersectionOf, parts)
    }

    pub fn some(&mut self, role: Term, filler: Term) -> Term {
        self.0.apply(ClassOp::ObjectSomeValuesFrom, &[role, filler])
    }

    /// `class ⊓ ¬other`
    pub fn but_not(&mut self, class: Term, other: Term) -> Term {
        let other = complement(other, &mut self.0);
        self.and(&[class, other])
    }

    /// The start of a path of `links` that `role` does not relate to its end.
    pub fn path_without(&mut self, links: &[Term], role: Term) -> Term {
        let end = self.fresh(Name::AnonymousIndividual, 0);
        let path = links.iter().rev().fold(end, |rest, link| self.some(*link, rest));
        let shortcut = self.some(role, end);
        self.but_not(path, shortcut)
    }

    fn with_two(&mut self, property: Term, filler: Term, is_data: bool) -> Term {
        Cardinality { count: 2, property, filler, is_data }.at_least(2, &mut self.0)
    }

    /// The classes that are all unsatisfiable exactly if the axiom is entailed.
    fn counterexamples(&mut self, Axiom { kind, args, .. }: Axiom<'_>) -> Option<Vec<Term>> {
        use AxiomKind::*;
        let (terms, other) = (self.0.terms, self.fresh(Name::AnonymousIndividual, 0));
        Some(match kind {
            SubClassOf => vec![self.but_not(args[0], args[1])],
            ClassAssertion => vec![self.but_not(args[1], args[0])],
            EquivalentClasses | SameIndividual => {
                ring(args).map(|(a, b)| self.but_not(a, b)).collect()
            }
            DisjointClasses | DifferentIndividuals => {
                pairs(args).map(|(a, b)| self.and(&[a, b])).collect()
            }
            DisjointUnion => {
                let union = self.0.apply(ClassOp::ObjectUnionOf, &args[1..]);
                let cover = [self.but_not(args[0], union), self.but_not(union, args[0])];
                pairs(&args[1..]).map(|(a, b)| self.and(&[a, b])).chain(cover).collect()
            }

            SubObjectPropertyOf => vec![match terms.get(args[0]) {
                View::Apply(Op::Part(Part::ObjectPropertyChain), links) => {
                    self.path_without(links, args[1])
                }
                _ => self.path_without(&args[..1], args[1]),
            }],
            TransitiveObjectProperty => vec![self.path_without(&[args[0], args[0]], args[0])],
            ReflexiveObjectProperty => vec![self.path_without(&[], args[0])],
            EquivalentObjectProperties => {
                ring(args).map(|(a, b)| self.path_without(&[a], b)).collect()
            }
            SymmetricObjectProperty | InverseObjectProperties => ring(args)
                .map(|(role, back)| {
                    let back = inverse(back, &mut self.0);
                    self.path_without(&[role], back)
                })
                .collect(),
            AsymmetricObjectProperty | IrreflexiveObjectProperty => {
                let length = if kind == AsymmetricObjectProperty { 2 } else { 1 };
                let cycle = (0..length).fold(other, |rest, _| self.some(args[0], rest));
                vec![self.and(&[other, cycle])]
            }
            DisjointObjectProperties => pairs(args)
                .map(|(a, b)| {
                    let both = [self.some(a, other), self.some(b, other)];
                    self.and(&both)
                })
                .collect(),
            FunctionalObjectProperty => vec![self.with_two(args[0], Term::THING, false)],
            InverseFunctionalObjectProperty => {
                let role = inverse(args[0], &mut self.0);
                vec![self.with_two(role, Term::THING, false)]
            }
            ObjectPropertyDomain | ObjectPropertyRange => {
                let role = if kind == ObjectPropertyRange {
                    inverse(args[0], &mut self.0)
                } else {
                    args[0]
                };
                let related = self.some(role, Term::THING);
                vec![self.but_not(related, args[1])]
            }

            DataPropertyDomain => {
                let related = self.0.apply(ClassOp::DataSomeValuesFrom, &[args[0], Term::LITERAL]);
                vec![self.but_not(related, args[1])]
            }
            DataPropertyRange => {
                let outside = self.0.apply(RangeOp::DataComplementOf, &args[1..]);
                vec![self.0.apply(ClassOp::DataSomeValuesFrom, &[args[0], outside])]
            }
            FunctionalDataProperty => vec![self.with_two(args[0], Term::LITERAL, true)],
            HasKey if terms.args(args[2]).is_empty() => {
                vec![self.twins(args[0], terms.args(args[1]))]
            }

            ObjectPropertyAssertion
            | NegativeObjectPropertyAssertion
            | DataPropertyAssertion
            | NegativeDataPropertyAssertion => {
                let is_data = matches!(kind, DataPropertyAssertion | NegativeDataPropertyAssertion);
                let op =
                    if is_data { ClassOp::DataHasValue } else { ClassOp::ObjectSomeValuesFrom };
                let related = self.0.apply(op, &[args[0], args[2]]);
                let is_asserted = matches!(kind, ObjectPropertyAssertion | DataPropertyAssertion);
                vec![if is_asserted {
                    self.but_not(args[1], related)
                } else {
                    self.and(&[args[1], related])
                }]
            }
            _ => return None,
        })
    }

    /// One of two named members of the class that differ, although they agree on the properties.
    fn twins(&mut self, class: Term, roles: &[Term]) -> Term {
        let mut alike = vec![class];
        for (role, number) in roles.iter().zip(2..) {
            let value = self.fresh(Name::NamedIndividual, number);
            alike.push(self.some(*role, value));
        }
        let [first, second] = [0, 1].map(|number| self.fresh(Name::NamedIndividual, number));
        let [one, other] = [first, second].map(|twin| self.and(&[&alike[..], &[twin]].concat()));
        let other = self.but_not(other, first);
        let somewhere = self.some(Term::TOP_OBJECT, other);
        self.and(&[one, somewhere])
    }
}
