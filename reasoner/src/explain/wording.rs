//! The sentences of a proof.

use eland_owl::model::{AxiomKind, Name, Op, RangeOp, Statement, Term, View};
use eland_owl::syntax::manchester::Manchester;

use crate::program::{Demand, Meaning, Restriction, Shape};

pub struct Wording<'a> {
    pub show: Manchester<'a>,
}

impl Wording<'_> {
    pub fn goal(&self, goal: &Statement) -> String {
        match (goal.kind, &goal.args[..]) {
            (AxiomKind::SubClassOf, [Term::THING, Term::NOTHING]) => {
                "the ontology is inconsistent".into()
            }
            _ => self.show.axiom(goal.axiom()),
        }
    }

    pub fn inclusion(&self, sub: Term, sup: Term) -> String {
        let is_individual = matches!(
            self.show.terms.name(sub),
            Some(Name::NamedIndividual | Name::AnonymousIndividual)
        );
        format!(
            "{} {} {}",
            self.show.term(sub),
            if is_individual { "Type" } else { "SubClassOf" },
            self.show.term(sup)
        )
    }

    fn restriction(&self, class: Term) -> Option<Restriction> {
        if let Shape::Data(restriction) = Meaning::of(self.show.terms, class).shape {
            Some(restriction)
        } else {
            None
        }
    }

    /// Why one data restriction implies another, or is unsatisfiable: "4 is an integer > 1".
    /// `axioms` are those that the step uses, which may narrow the value.
    pub fn of_values(&self, sub: Term, sup: Term, axioms: &[&Statement]) -> Option<String> {
        let terms = self.show.terms;
        let wanted = self.restriction(sup).map(|restriction| restriction.range);
        if wanted.is_none() && sup != Term::NOTHING || wanted == Some(Term::LITERAL) {
            return None;
        }
        let mut given: Vec<Term> = Vec::new();
        let mut collect = |term: Term, view: View<'_>| {
            let restriction = matches!(view, View::Apply(Op::Class(_), _))
                .then(|| self.restriction(term))
                .flatten();
            given.extend(
                restriction
                    .filter(|restriction| restriction.demand != Demand::Never && term != sup)
                    .map(|restriction| restriction.range),
            );
        };
        terms.walk(sub, &mut collect);
        let mut told = Vec::new();
        for axiom in axioms {
            match axiom.kind {
                AxiomKind::DataPropertyRange | AxiomKind::DataPropertyAssertion => {
                    told.extend(axiom.args.last())
                }
                AxiomKind::SubClassOf
                | AxiomKind::ClassAssertion
                | AxiomKind::EquivalentClasses => {
                    axiom.args.iter().for_each(|arg| terms.walk(*arg, &mut collect))
                }
                // These clash for another reason than an empty range.
                AxiomKind::DisjointClasses
                | AxiomKind::DisjointDataProperties
                | AxiomKind::NegativeDataPropertyAssertion => return None,
                _ => {}
            }
        }
        given.append(&mut told);
        let first = *given.first().filter(|_| !wanted.is_some_and(|term| given.contains(&term)))?;
        let mut phrases: Vec<String> = given.iter().map(|range| self.phrase(*range)).collect();
        phrases.sort_unstable();
        phrases.dedup();
        let all = phrases.join(" and also ");
        Some(match (wanted, phrases.len(), terms.get(first)) {
            (Some(wanted), 1, View::Literal(..)) => format!("{all} is {}", self.phrase(wanted)),
            (Some(wanted), ..) => format!("whatever is {all} is {}", self.phrase(wanted)),
            (None, ..) => match self.restriction(sub).map(|restriction| restriction.demand) {
                Some(Demand::AtLeast(count @ 2..)) => {
                    format!("there are not {count} values that are each {all}")
                }
                _ => format!("no value is {all}"),
            },
        })
    }

    /// A data range as a noun phrase.
    fn phrase(&self, range: Term) -> String {
        let noun = |datatype: Term| {
            let name = self.show.term(datatype);
            format!(
                "{} {name}",
                if name.to_lowercase().starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" }
            )
        };
        match self.show.terms.get(range) {
            View::Literal(..) => self.show.term(range),
            View::Name(..) => noun(range),
            View::Apply(Op::Range(RangeOp::DatatypeRestriction), args) => {
                let facets = self.show.facets(&args[1..]).into_iter().map(|facet| {
                    if facet.starts_with(['<', '>']) { facet } else { format!("with {facet}") }
                });
                format!("{} {}", noun(args[0]), facets.collect::<Vec<String>>().join(" and "))
            }
            View::Apply(Op::Range(RangeOp::DataOneOf), &[only]) => self.show.term(only),
            View::Apply(..) => format!("in {}", self.show.term(range)),
        }
    }
}
