//! Logical axioms as clauses. `None` means that no clause says the same.

use smallvec::SmallVec;

use super::clause::Clause;
use super::stanzas::conditional;
use super::translation::Translation;
use crate::model::{AxiomKind, ClassOp, Name, Op, Statement, Term, View};
use crate::syntax::obo::tags::{self, CHARACTERISTICS, RELATION_AXIOMS, REVERSIBLE};

pub type Clauses<'a> = SmallVec<[Clause<'a>; 1]>;

impl<'a> Translation<'a> {
    /// A clause of identifiers, with their labels.
    pub fn commented(&self, tag: &'a str, names: &[Term]) -> Option<Clause<'a>> {
        let is_opaque = |id: &str| {
            id.split_once(':')
                .is_some_and(|(_, local)| local.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let mut clause = Clause::new(tag, &[]);
        for (at, name) in names.iter().enumerate() {
            let id = self.plan.id(*name)?;
            clause.values.push(id);
            if tags::is_commented(tag) && (at + 1 == names.len() || is_opaque(id)) {
                clause.comment.extend(self.plan.label(*name));
            }
        }
        Some(clause)
    }

    /// Whether these are named, and none is built in or read as an annotation property.
    fn are_plain(&self, names: &[Term]) -> bool {
        names.iter().all(|name| match self.plan.manuscript.terms.name(*name) {
            _ if *name < Term::FIRST => false,
            Some(Name::ObjectProperty) => self
                .plan
                .frame_of(*name)
                .is_none_or(|frame| frame.kind == Some(Name::ObjectProperty)),
            kind => kind.is_some(),
        })
    }

    pub fn of_term(&mut self, statement: &Statement) -> Option<Clauses<'a>> {
        let (terms, args) =
            (self.plan.manuscript.terms, self.plan.manuscript.order.arguments(statement));
        let &[subject, other] = &args[..] else { return None };
        let mut clauses = match (statement.kind, terms.get(other)) {
            (AxiomKind::SubClassOf, _) => self.inclusion(subject, other)?,
            (_, View::Name(..)) if self.are_plain(&args) => {
                let tag = if statement.kind == AxiomKind::DisjointClasses {
                    "disjoint_from"
                } else {
                    "equivalent_to"
                };
                [self.commented(tag, &[other])?].into()
            }
            (AxiomKind::EquivalentClasses, _) => self.definition(other)?,
            _ => return None,
        };
        for clause in clauses.iter_mut() {
            self.qualify(clause, &statement.annotations);
        }
        Some(clauses)
    }

    fn inclusion(&self, sub: Term, sup: Term) -> Option<Clauses<'a>> {
        let mut clauses: Clauses<'a> = match self.plan.manuscript.terms.get(sup) {
            View::Name(..) if self.are_plain(&[sup]) => [self.commented("is_a", &[sup])?].into(),
            View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts)
                if self.restriction("", sup).is_none() =>
            {
                parts
                    .iter()
                    .map(|part| self.restriction("relationship", *part))
                    .collect::<Option<_>>()?
            }
            _ => [self.restriction("relationship", sup)?].into(),
        };
        if let Some([_, role, filler]) = conditional(self.plan.manuscript, sub) {
            let [relation, class] = [role, filler].map(|name| self.plan.id(name));
            let condition = [("gci_filler", class?), ("gci_relation", relation?)];
            (self.are_plain(&[role]) && !self.plan.ids.relation(relation?).is_class_level)
                .then_some(())?;
            for clause in clauses.iter_mut() {
                drop(clause.qualifiers.splice(0..0, condition));
            }
        }
        Some(clauses)
    }

    /// Two definitions of a class would be read as one, so only the first of each kind is written.
    fn definition(&mut self, mut class: Term) -> Option<Clauses<'a>> {
        let terms = self.plan.manuscript.terms;
        if self.view.is_some() {
            class = *terms.args(class).get(1)?;
        }
        let (tag, parts) = match terms.get(class) {
            View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts) => {
                ("intersection_of", parts)
            }
            View::Apply(Op::Class(ClassOp::ObjectUnionOf), parts) => ("union_of", parts),
            _ => return None,
        };
        let clause = |part: &Term| match terms.name(*part) {
            Some(_) => self.commented(tag, &[*part]),
            None => self.restriction(tag, *part).filter(|_| tag == "intersection_of"),
        };
        let is_first = !self.term.iter().any(|clause| clause.tag == tag);
        self.plan
            .manuscript
            .order
            .sorted(parts, 0)
            .iter()
            .map(clause)
            .collect::<Option<_>>()
            .filter(|_| is_first)
    }

    /// A relation to a class, with the qualifiers that say how.
    fn restriction(&self, tag: &'a str, class: Term) -> Option<Clause<'a>> {
        use ClassOp::*;
        let terms = self.plan.manuscript.terms;
        let parts = |term: Term| match terms.get(term) {
            View::Apply(Op::Class(op), args) => Some((op, args)),
            _ => None,
        };
        let count = |term: Term| Some(terms.text(term)).filter(|text| text.parse::<i32>().is_ok());
        let (op, args) = parts(class)?;
        let (role, filler, qualifiers) = match (op, args) {
            (ObjectSomeValuesFrom | ObjectHasValue, &[role, filler]) => (role, filler, vec![]),
            (ObjectAllValuesFrom, &[role, filler]) => match parts(filler) {
                Some((ObjectComplementOf, &[excluded])) => {
                    (role, excluded, vec![("cardinality", "0")])
                }
                _ => (role, filler, vec![("all_only", "true")]),
            },
            (ObjectExactCardinality, &[number, role, filler]) => {
                (role, filler, vec![("cardinality", count(number)?)])
            }
            (ObjectMinCardinality, &[number, role, filler]) => {
                (role, filler, vec![("minCardinality", count(number)?)])
            }
            (ObjectMaxCardinality, &[number, role, filler]) => {
                (role, filler, vec![("maxCardinality", count(number)?)])
            }
            (ObjectIntersectionOf, [_, _]) => {
                let both = self.plan.manuscript.order.sorted(args, 0);
                match (parts(both[0])?, parts(both[1])?) {
                    ((ObjectSomeValuesFrom, some), (ObjectAllValuesFrom, only)) if some == only => {
                        (some[0], some[1], vec![("all_only", "true"), ("all_some", "true")])
                    }
                    ((ObjectMinCardinality, min), (ObjectMaxCardinality, max))
                        if min[1..] == max[1..] && count(max[0])? != "0" =>
                    {
                        (
                            min[1],
                            min[2],
                            vec![
                                ("minCardinality", count(min[0])?),
                                ("maxCardinality", count(max[0])?),
                            ],
                        )
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        let is_value =
            qualifiers.is_empty() && self.plan.ids.relation(self.plan.id(role)?).is_class_level;
        let takes_filler = tag == "intersection_of" || filler >= Term::FIRST;
        (self.are_plain(&[role]) && takes_filler && is_value == (op == ObjectHasValue))
            .then_some(())?;
        Some(Clause { qualifiers, ..self.commented(tag, &[role, filler])? })
    }

    pub fn of_relation(&mut self, statement: &Statement) -> Option<Clause<'a>> {
        let (terms, args) =
            (self.plan.manuscript.terms, self.plan.manuscript.order.arguments(statement));
        let tag_in = |table: &[(&'static str, AxiomKind)]| {
            table.iter().find(|entry| entry.1 == statement.kind).map(|entry| entry.0)
        };
        let mut annotations = statement.annotations.clone();
        let mut clause = match (&args[..], terms.args(args[0])) {
            ([_], _) => Clause::new(tag_in(&CHARACTERISTICS)?, &["true"]),
            (&[_, head], &[first, second]) if self.are_plain(&[first, second]) => {
                let is_mark = |term: &Term| {
                    terms.args(*term).iter().map(|part| terms.text(*part)).eq([REVERSIBLE, "true"])
                };
                match annotations.iter().position(is_mark) {
                    Some(mark) => {
                        annotations.remove(mark);
                        self.commented("equivalent_to_chain", &[first, second])?
                    }
                    None if first == head => self.commented("transitive_over", &[second])?,
                    None => self.commented("holds_over_chain", &[first, second])?,
                }
            }
            (&[_, other], _) if self.are_plain(&args) => {
                self.commented(tag_in(&RELATION_AXIOMS)?, &[other])?
            }
            _ => return None,
        };
        self.qualify(&mut clause, &annotations);
        Some(clause)
    }
}
