//! OWL 2 Mapping to RDF Graphs, section 2.

use super::{Description, Node, Properties};
use crate::model::vocabulary::XSD;
use crate::model::{
    Axiom, AxiomKind, ClassOp, Header, Name, Op, Part, RangeOp, Term, Terms, View, deeper,
};
use crate::syntax::rdf::Word;

/// The descriptions of one axiom.
pub struct Mapping<'a> {
    terms: &'a Terms,
    /// Keeps the labels of this axiom apart from those of the others.
    number: usize,
    labels: usize,
    descriptions: Vec<Description<'a>>,
}

fn word<'a>(word: Word) -> Node<'a> {
    Node::Iri(word.iri())
}

fn typed<'a>(
    class: Word,
    properties: impl IntoIterator<Item = (Word, Node<'a>)>,
) -> Properties<'a> {
    [(Word::Type, word(class))]
        .into_iter()
        .chain(properties)
        .map(|(predicate, object)| (predicate.iri(), object))
        .collect()
}

impl<'a> Mapping<'a> {
    pub fn new(terms: &'a Terms, number: usize) -> Self {
        Mapping { terms, number, labels: 0, descriptions: Vec::new() }
    }

    pub fn header(mut self, header: &'a Header) -> Vec<Description<'a>> {
        let version = header.version.iter().map(|iri| (Word::VersionIri, Node::Iri(iri)));
        let properties = typed(
            Word::Ontology,
            version.chain(header.imports.iter().map(|iri| (Word::Imports, Node::Iri(iri)))),
        );
        self.annotated(header.iri.as_deref().map(Node::Iri), properties, &header.annotations);
        self.descriptions
    }

    fn label(&mut self) -> Node<'a> {
        self.labels += 1;
        Node::Labelled(format!("n{}x{}", self.number, self.labels))
    }

    /// Names come first, and then the order of the text.
    fn sorted(&self, terms: &[Term]) -> Vec<Term> {
        let mut sorted = terms.to_vec();
        sorted.sort_by_cached_key(|term| {
            (self.terms.name(*term).is_none(), self.terms.functional(*term))
        });
        sorted
    }

    fn list(&mut self, terms: &[Term]) -> Node<'a> {
        Node::List(terms.iter().map(|term| self.node(*term)).collect())
    }

    fn set(&mut self, terms: &[Term]) -> Node<'a> {
        self.list(&self.sorted(terms))
    }

    fn literal(&self, text: &str, datatype: &str) -> Node<'a> {
        let mut interner = self.terms.interner();
        let datatype = interner.name(Name::Datatype, &[XSD, datatype].concat());
        Node::Literal(interner.literal(text, datatype))
    }

    fn node(&mut self, term: Term) -> Node<'a> {
        match self.terms.get(term) {
            View::Name(Name::AnonymousIndividual, label) => Node::Labelled(
                label.bytes().fold("a".to_owned(), |hex, byte| format!("{hex}{byte:02x}")),
            ),
            View::Name(Name::Count, digits) => self.literal(digits, "nonNegativeInteger"),
            View::Name(Name::Variable, iri) => {
                self.descriptions.push((Some(Node::Iri(iri)), typed(Word::Variable, [])));
                Node::Iri(iri)
            }
            View::Name(_, iri) => Node::Iri(iri),
            View::Literal(..) => Node::Literal(term),
            View::Apply(Op::Class(op), args) => Node::Nested(deeper(|| self.class(op, args))),
            View::Apply(Op::Range(op), args) => Node::Nested(deeper(|| self.range(op, args))),
            View::Apply(Op::Part(part), args) => self.part(part, args),
        }
    }

    fn class(&mut self, op: ClassOp, args: &[Term]) -> Properties<'a> {
        use ClassOp::*;
        let (last, before) = (args[args.len() - 1], &args[..args.len() - 1]);
        let (plain, qualified) = match op {
            ObjectIntersectionOf => {
                return typed(Word::Class, [(Word::IntersectionOf, self.set(args))]);
            }
            ObjectUnionOf => return typed(Word::Class, [(Word::UnionOf, self.set(args))]),
            ObjectOneOf => return typed(Word::Class, [(Word::OneOf, self.set(args))]),
            ObjectComplementOf => {
                return typed(Word::Class, [(Word::ComplementOf, self.node(last))]);
            }
            ObjectHasSelf => {
                return typed(
                    Word::Restriction,
                    [
                        (Word::OnProperty, self.node(last)),
                        (Word::HasSelf, self.literal("true", "boolean")),
                    ],
                );
            }
            ObjectSomeValuesFrom | DataSomeValuesFrom => (Word::SomeValuesFrom, None),
            ObjectAllValuesFrom | DataAllValuesFrom => (Word::AllValuesFrom, None),
            ObjectHasValue | DataHasValue => (Word::HasValue, None),
            ObjectMinCardinality | DataMinCardinality => {
                (Word::MinCardinality, Some(Word::MinQualifiedCardinality))
            }
            ObjectMaxCardinality | DataMaxCardinality => {
                (Word::MaxCardinality, Some(Word::MaxQualifiedCardinality))
            }
            ObjectExactCardinality | DataExactCardinality => {
                (Word::Cardinality, Some(Word::QualifiedCardinality))
            }
        };
        let on = if self.terms.name(before[before.len() - 1]) == Some(Name::DataProperty) {
            Word::OnDataRange
        } else {
            Word::OnClass
        };
        let properties = match (qualified, before) {
            (None, [property]) => {
                vec![(Word::OnProperty, self.node(*property)), (plain, self.node(last))]
            }
            (None, _) => vec![(Word::OnProperties, self.list(before)), (plain, self.node(last))],
            _ if last == Term::THING || last == Term::LITERAL => {
                vec![(Word::OnProperty, self.node(args[1])), (plain, self.node(args[0]))]
            }
            (Some(qualified), _) => vec![
                (Word::OnProperty, self.node(args[1])),
                (qualified, self.node(args[0])),
                (on, self.node(last)),
            ],
        };
        typed(Word::Restriction, properties)
    }

    fn range(&mut self, op: RangeOp, args: &[Term]) -> Properties<'a> {
        let properties = match op {
            RangeOp::DataIntersectionOf => vec![(Word::IntersectionOf, self.set(args))],
            RangeOp::DataUnionOf => vec![(Word::UnionOf, self.set(args))],
            RangeOp::DataOneOf => vec![(Word::OneOf, self.set(args))],
            RangeOp::DataComplementOf => vec![(Word::DatatypeComplementOf, self.node(args[0]))],
            RangeOp::DatatypeRestriction => vec![
                (Word::OnDatatype, self.node(args[0])),
                (Word::WithRestrictions, self.set(&args[1..])),
            ],
        };
        typed(Word::Datatype, properties)
    }

    fn part(&mut self, part: Part, args: &[Term]) -> Node<'a> {
        let (class, predicates): (Word, &[Word]) = match part {
            Part::ObjectInverseOf => {
                return Node::Nested(vec![(Word::InverseOf.iri(), self.node(args[0]))]);
            }
            Part::FacetRestriction | Part::Annotation => {
                return Node::Nested(vec![(self.terms.text(args[0]), self.node(args[1]))]);
            }
            Part::ObjectPropertyChain => return self.list(args),
            Part::ObjectKeys | Part::DataKeys | Part::Body | Part::Head => return self.set(args),
            Part::BuiltInAtom => {
                return Node::Nested(typed(
                    Word::BuiltinAtom,
                    [
                        (Word::AtomBuiltin, self.node(args[0])),
                        (Word::Arguments, self.list(&args[1..])),
                    ],
                ));
            }
            Part::ClassAtom => (Word::ClassAtom, &[Word::ClassPredicate, Word::Argument1]),
            Part::DataRangeAtom => (Word::DataRangeAtom, &[Word::AtomDataRange, Word::Argument1]),
            Part::ObjectPropertyAtom => (
                Word::IndividualPropertyAtom,
                &[Word::PropertyPredicate, Word::Argument1, Word::Argument2],
            ),
            Part::DataPropertyAtom => (
                Word::DatavaluedPropertyAtom,
                &[Word::PropertyPredicate, Word::Argument1, Word::Argument2],
            ),
            Part::SameIndividualAtom => {
                (Word::SameIndividualAtom, &[Word::Argument1, Word::Argument2])
            }
            Part::DifferentIndividualsAtom => {
                (Word::DifferentIndividualsAtom, &[Word::Argument1, Word::Argument2])
            }
        };
        Node::Nested(self.fields(class, predicates, args))
    }

    fn fields(&mut self, class: Word, predicates: &[Word], args: &[Term]) -> Properties<'a> {
        typed(
            class,
            predicates.iter().zip(args).map(|(predicate, arg)| (*predicate, self.node(*arg))),
        )
    }

    /// An equivalence must have been split into pairs, and an assertion turned to its named property.
    pub fn axiom(mut self, Axiom { kind, args, annotations }: Axiom<'_>) -> Vec<Description<'a>> {
        let args =
            [&args[..kind.ordered_arguments()], &self.sorted(&args[kind.ordered_arguments()..])]
                .concat();
        match self.as_node(kind, &args) {
            Some(properties) => self.annotated(None, properties, annotations),
            None => {
                let (subject, predicate, object) = self.as_triple(kind, &args);
                self.triple(subject, predicate, object, annotations);
            }
        }
        self.descriptions
    }

    /// The axioms that are a blank node.
    fn as_node(&mut self, kind: AxiomKind, args: &[Term]) -> Option<Properties<'a>> {
        use AxiomKind::*;
        let negative = |target: Word| [Word::AssertionProperty, Word::SourceIndividual, target];
        Some(match kind {
            NegativeObjectPropertyAssertion => self.fields(
                Word::NegativePropertyAssertion,
                &negative(Word::TargetIndividual),
                args,
            ),
            NegativeDataPropertyAssertion => {
                self.fields(Word::NegativePropertyAssertion, &negative(Word::TargetValue), args)
            }
            DLSafeRule => self.fields(Word::Imp, &[Word::Body, Word::Head], args),
            _ if args.len() == 2 => return None,
            DisjointClasses => typed(Word::AllDisjointClasses, [(Word::Members, self.list(args))]),
            DisjointObjectProperties | DisjointDataProperties => {
                typed(Word::AllDisjointProperties, [(Word::Members, self.list(args))])
            }
            DifferentIndividuals => typed(Word::AllDifferent, [(Word::Members, self.list(args))]),
            _ => return None,
        })
    }

    fn as_triple(&mut self, kind: AxiomKind, args: &[Term]) -> (Node<'a>, &'a str, Node<'a>) {
        use AxiomKind::*;
        let declared = self.terms.name(args[0]);
        let mut typing = |class: Word| (self.node(args[0]), Word::Type.iri(), word(class));
        let predicate = match kind {
            Declaration => return typing(Word::declaring(declared)),
            FunctionalObjectProperty | FunctionalDataProperty => {
                return typing(Word::FunctionalProperty);
            }
            InverseFunctionalObjectProperty => return typing(Word::InverseFunctionalProperty),
            ReflexiveObjectProperty => return typing(Word::ReflexiveProperty),
            IrreflexiveObjectProperty => return typing(Word::IrreflexiveProperty),
            SymmetricObjectProperty => return typing(Word::SymmetricProperty),
            AsymmetricObjectProperty => return typing(Word::AsymmetricProperty),
            TransitiveObjectProperty => return typing(Word::TransitiveProperty),
            ClassAssertion => return (self.node(args[1]), Word::Type.iri(), self.node(args[0])),
            ObjectPropertyAssertion | DataPropertyAssertion | AnnotationAssertion => {
                return (self.node(args[1]), self.terms.text(args[0]), self.node(args[2]));
            }
            DisjointUnion => {
                return (self.node(args[0]), Word::DisjointUnionOf.iri(), self.list(&args[1..]));
            }
            HasKey => {
                return (
                    self.node(args[0]),
                    Word::HasKey.iri(),
                    self.set(&[self.terms.args(args[1]), self.terms.args(args[2])].concat()),
                );
            }
            SubObjectPropertyOf if self.terms.args(args[0]).len() > 1 => {
                return (self.node(args[1]), Word::PropertyChainAxiom.iri(), self.node(args[0]));
            }
            SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf => {
                Word::SubPropertyOf
            }
            SubClassOf => Word::SubClassOf,
            EquivalentClasses | DatatypeDefinition => Word::EquivalentClass,
            DisjointClasses => Word::DisjointWith,
            EquivalentObjectProperties | EquivalentDataProperties => Word::EquivalentProperty,
            DisjointObjectProperties | DisjointDataProperties => Word::PropertyDisjointWith,
            InverseObjectProperties => Word::InverseOf,
            ObjectPropertyDomain | DataPropertyDomain | AnnotationPropertyDomain => Word::Domain,
            ObjectPropertyRange | DataPropertyRange | AnnotationPropertyRange => Word::Range,
            SameIndividual => Word::SameAs,
            DifferentIndividuals
            | NegativeObjectPropertyAssertion
            | NegativeDataPropertyAssertion
            | DLSafeRule => Word::DifferentFrom,
        };
        (self.node(args[0]), predicate.iri(), self.node(args[1]))
    }

    fn triple(
        &mut self,
        subject: Node<'a>,
        predicate: &'a str,
        object: Node<'a>,
        annotations: &[Term],
    ) {
        if annotations.is_empty() {
            return self.descriptions.push(match subject {
                Node::Nested(properties) => {
                    (None, [properties, vec![(predicate, object)]].concat())
                }
                subject => (Some(subject), vec![(predicate, object)]),
            });
        }
        let (subject, object) = (self.shared(subject), self.shared(object));
        self.descriptions.push((Some(subject.clone()), vec![(predicate, object.clone())]));
        self.reified(Word::Axiom, subject, predicate, object, annotations);
    }

    /// A node in a form that can be mentioned twice.
    fn shared(&mut self, node: Node<'a>) -> Node<'a> {
        let properties = match node {
            Node::Nested(properties) => properties,
            Node::List(mut members) if !members.is_empty() => vec![
                (Word::First.iri(), members.remove(0)),
                (Word::Rest.iri(), Node::List(members)),
            ],
            other => return other,
        };
        let label = self.label();
        self.descriptions.push((Some(label.clone()), properties));
        label
    }

    fn reified(
        &mut self,
        class: Word,
        subject: Node<'a>,
        predicate: &'a str,
        object: Node<'a>,
        annotations: &[Term],
    ) {
        let triple = [
            (Word::AnnotatedSource, subject),
            (Word::AnnotatedProperty, Node::Iri(predicate)),
            (Word::AnnotatedTarget, object),
        ];
        deeper(|| self.annotated(None, typed(class, triple), annotations));
    }

    fn annotated(
        &mut self,
        mut subject: Option<Node<'a>>,
        mut properties: Properties<'a>,
        annotations: &[Term],
    ) {
        let place = self.descriptions.len();
        for annotation in self.sorted(annotations) {
            let args = self.terms.args(annotation);
            let (predicate, value) = (self.terms.text(args[0]), self.node(args[1]));
            if args.len() > 2 {
                let source = subject.get_or_insert_with(|| self.label()).clone();
                self.reified(Word::Annotation, source, predicate, value.clone(), &args[2..]);
            }
            properties.push((predicate, value));
        }
        self.descriptions.insert(place, (subject, properties));
    }
}
