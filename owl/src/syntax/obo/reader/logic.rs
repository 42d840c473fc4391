//! The clauses that carry logic (OBO 1.4, sections 5.2 to 5.4). A fault in one is an error.

use std::borrow::Cow;

use super::{Definition, Reader, Subject};
use crate::model::{AxiomKind, ClassOp, Name, Part, Position, Term};
use crate::syntax::fault::{Fault, Parsed};
use crate::syntax::obo::clause::{Clause, Qualifiers, Value};
use crate::syntax::obo::tags::{CHARACTERISTICS, LOGICAL_QUALIFIERS, RELATION_AXIOMS, REVERSIBLE};

use AxiomKind::*;

fn qualifier<'q>(qualifiers: &'q Qualifiers<'_>, name: &str) -> Option<&'q str> {
    qualifiers.iter().find(|(text, _)| *text == name).map(|(_, value)| &**value)
}

impl Reader<'_> {
    pub fn logical(&mut self, subject: Subject, clause: &Clause<'_>) -> Parsed<()> {
        let malformed = |what: &str| {
            Fault::at(clause.offset, format!("expected {what} after `{}:`", clause.tag))
        };
        let mut value = Value(clause.value);
        let words = [value.word(), value.word()];
        let is_harmless = || {
            value.0.starts_with('{')
                && value.0.contains('}')
                && !LOGICAL_QUALIFIERS.iter().any(|name| value.0.contains(name))
        };
        let qualifiers = value.qualifiers().or_else(|| is_harmless().then(Vec::new));
        let qualifiers = qualifiers.ok_or_else(|| {
            malformed("identifiers, then only {name=\"value\"} qualifiers and a ! comment")
        })?;
        let ids: Vec<&str> = words.iter().flatten().map(Cow::as_ref).collect();
        let arity = match clause.tag {
            "relationship" | "holds_over_chain" | "equivalent_to_chain" => 2,
            "intersection_of" => ids.len().max(1),
            _ => 1,
        };
        if ids.len() != arity || ids.iter().any(|id| id.ends_with(':')) {
            return Err(malformed(if arity == 1 { "one identifier" } else { "two identifiers" }));
        }
        let mut annotations = self.qualifier_annotations(&qualifiers);
        let axiom = match (subject.kind, clause.tag) {
            (_, "relationship") if self.ids.is_metadata(ids[0]) => {
                let (property, target) =
                    (self.entity(Name::AnnotationProperty, ids[0]), self.entity(Name::Iri, ids[1]));
                Some((AnnotationAssertion, vec![property, subject.iri, target]))
            }
            (Name::Class, "intersection_of" | "union_of") => {
                let op = if clause.tag == "union_of" {
                    ClassOp::ObjectUnionOf
                } else {
                    ClassOp::ObjectIntersectionOf
                };
                let operand = self.class_expression(&ids, &qualifiers, clause)?;
                self.definitions.push(Definition {
                    class: subject.entity,
                    op,
                    operand,
                    annotations,
                    position: clause.position,
                });
                return Ok(());
            }
            (Name::Class, _) => self.of_term(subject.entity, clause, &ids, &qualifiers)?,
            (
                Name::ObjectProperty,
                "is_a"
                | "equivalent_to"
                | "disjoint_from"
                | "inverse_of"
                | "domain"
                | "range"
                | "transitive_over"
                | "holds_over_chain"
                | "equivalent_to_chain",
            ) => Some(self.of_typedef(subject.entity, clause.tag, &ids, &mut annotations)),
            (Name::ObjectProperty, tag) if tag.starts_with("is_") => {
                match (ids[0], CHARACTERISTICS.iter().find(|(text, _)| *text == tag)) {
                    ("true", Some((_, kind))) => Some((*kind, vec![subject.entity])),
                    ("false", _) => return self.annotation(Some(subject), clause),
                    _ => return Err(malformed("true or false")),
                }
            }
            (Name::AnnotationProperty, "is_a") => Some((
                SubAnnotationPropertyOf,
                vec![subject.entity, self.entity(subject.kind, ids[0])],
            )),
            (Name::AnnotationProperty, _) => return self.annotation(Some(subject), clause),
            (Name::ObjectProperty, "relationship") => {
                let text = format!("{}: {}", clause.tag, clause.value);
                self.sink.content.residue.foreign.push((clause.position, text));
                return Ok(());
            }
            (Name::NamedIndividual, "instance_of") => {
                Some((ClassAssertion, vec![self.entity(Name::Class, ids[0]), subject.entity]))
            }
            (Name::NamedIndividual, "relationship") => Some((
                ObjectPropertyAssertion,
                vec![
                    self.entity(Name::ObjectProperty, ids[0]),
                    subject.entity,
                    self.entity(subject.kind, ids[1]),
                ],
            )),
            _ => None,
        };
        match axiom {
            Some((kind, args)) => self.sink.axiom(kind, &args, &annotations, clause.position),
            // OWL 2 cannot say it. The OWL API keeps a definition out, and anything else as text.
            None => {
                let unread = (clause.position, format!("{}: {}", clause.tag, clause.value));
                self.sink.content.unread.push(unread.clone());
                match clause.tag {
                    "intersection_of" | "union_of" => {
                        self.sink.content.residue.foreign.push(unread)
                    }
                    _ => self.annotation(Some(subject), clause)?,
                }
            }
        }
        Ok(())
    }

    fn of_term(
        &mut self,
        class: Term,
        clause: &Clause<'_>,
        ids: &[&str],
        qualifiers: &Qualifiers<'_>,
    ) -> Parsed<Option<(AxiomKind, Vec<Term>)>> {
        let kind = match clause.tag {
            "is_a" | "relationship" => SubClassOf,
            "equivalent_to" => EquivalentClasses,
            "disjoint_from" => DisjointClasses,
            _ => return Ok(None),
        };
        let subject =
            match (qualifier(qualifiers, "gci_relation"), qualifier(qualifiers, "gci_filler")) {
                (Some(relation), Some(filler)) => {
                    let condition =
                        self.class_expression(&[relation, filler], &Vec::new(), clause)?;
                    self.sink.interner.apply(ClassOp::ObjectIntersectionOf, &[class, condition])
                }
                (None, None) => class,
                _ => {
                    return Err(Fault::at(
                        clause.offset,
                        "expected gci_relation and gci_filler together",
                    ));
                }
            };
        Ok(Some((kind, vec![subject, self.class_expression(ids, qualifiers, clause)?])))
    }

    /// A class, or a relation to a class.
    fn class_expression(
        &mut self,
        ids: &[&str],
        qualifiers: &Qualifiers<'_>,
        clause: &Clause<'_>,
    ) -> Parsed<Term> {
        use ClassOp::*;
        let &[relation, target] = ids else { return Ok(self.entity(Name::Class, ids[0])) };
        let count = |name: &str| {
            let count = qualifier(qualifiers, name).map(|digits| digits.trim().parse::<u64>());
            count.transpose().map_err(|_| {
                Fault::at(clause.offset, format!("expected a non-negative integer as {name}"))
            })
        };
        let (exact, min, max) =
            (count("cardinality")?, count("minCardinality")?, count("maxCardinality")?);
        let [some, only] =
            ["all_some", "all_only"].map(|name| qualifier(qualifiers, name) == Some("true"));
        let role = self.entity(Name::ObjectProperty, relation);
        if (exact, min, max, only) == (None, None, None, false)
            && self.ids.relation(relation).is_class_level
        {
            let individual = self.entity(Name::NamedIndividual, target);
            return Ok(self.sink.interner.apply(ObjectHasValue, &[role, individual]));
        }
        let filler = self.entity(Name::Class, target);
        if self.sink.keeps_all() {
            self.sink.axiom(Declaration, &[filler], &[], Position::default());
        }
        let interner = &mut self.sink.interner;
        let forms = match (exact, min, max) {
            (Some(1..), ..) => [Some((ObjectExactCardinality, exact)), None],
            (Some(0), ..) | (_, _, Some(0)) => {
                let others = interner.apply(ObjectComplementOf, &[filler]);
                return Ok(interner.apply(ObjectAllValuesFrom, &[role, others]));
            }
            (_, None, None) => [
                (some || !only).then_some((ObjectSomeValuesFrom, None)),
                only.then_some((ObjectAllValuesFrom, None)),
            ],
            _ => {
                [min.map(|_| (ObjectMinCardinality, min)), max.map(|_| (ObjectMaxCardinality, max))]
            }
        };
        let mut parts = Vec::new();
        for (op, count) in forms.into_iter().flatten() {
            let args: Vec<Term> = count
                .map(|count| interner.count(count))
                .into_iter()
                .chain([role, filler])
                .collect();
            parts.push(interner.apply(op, &args));
        }
        Ok(interner.apply(ObjectIntersectionOf, &parts))
    }

    fn of_typedef(
        &mut self,
        role: Term,
        tag: &str,
        ids: &[&str],
        annotations: &mut Vec<Term>,
    ) -> (AxiomKind, Vec<Term>) {
        let kind =
            if matches!(tag, "domain" | "range") { Name::Class } else { Name::ObjectProperty };
        let args: Vec<Term> =
            [role].into_iter().chain(ids.iter().map(|id| self.entity(kind, id))).collect();
        if tag == "equivalent_to_chain" {
            // OWL 2 can say only one direction.
            let (property, yes) =
                (self.entity(Name::AnnotationProperty, REVERSIBLE), self.literal("true", None));
            annotations.push(self.sink.interner.apply(Part::Annotation, &[property, yes]));
        }
        match RELATION_AXIOMS.iter().find(|(text, _)| *text == tag) {
            Some((_, kind)) => (*kind, args),
            // The chain of `transitive_over` starts with the property itself.
            None => {
                let chain =
                    self.sink.interner.apply(Part::ObjectPropertyChain, &args[args.len() - 2..]);
                (SubObjectPropertyOf, vec![chain, role])
            }
        }
    }
}
