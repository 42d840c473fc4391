//! OWL 2 Mapping to RDF Graphs, section 2.

use super::description::{Description, Node, Predicate, Properties};
use crate::model::{
    AxiomKind, ClassOp, Name, Op, Part, RangeOp, Statement, Term, Terms, View, deeper,
};
use crate::syntax::manuscript::Manuscript;
use crate::syntax::rdf::vocabulary::Word;

/// The descriptions of one frame.
pub struct Mapping<'a> {
    manuscript: &'a Manuscript<'a>,
    terms: &'a Terms,
    /// These keep the labels of this frame apart from all others.
    stem: &'a str,
    number: usize,
    labels: usize,
    /// The description of the frame's subject, and the others.
    main: Description<'a>,
    descriptions: Vec<Description<'a>>,
}

fn typed<'a>(
    class: Word,
    properties: impl IntoIterator<Item = (Word, Node<'a>)>,
) -> Properties<'a> {
    let all = [(Word::Type, Node::Word(class))].into_iter().chain(properties);
    all.map(|(predicate, object)| (predicate.into(), object)).collect()
}

impl From<Word> for Predicate {
    fn from(word: Word) -> Predicate {
        Predicate::Word(word)
    }
}

impl From<Predicate> for Node<'_> {
    fn from(predicate: Predicate) -> Self {
        match predicate {
            Predicate::Name(name) => Node::Name(name),
            Predicate::Word(word) => Node::Word(word),
        }
    }
}

impl<'a> Mapping<'a> {
    pub fn new(manuscript: &'a Manuscript<'a>, stem: &'a str, number: usize) -> Self {
        let (terms, main, descriptions) = (manuscript.terms, (None, Vec::new()), Vec::new());
        Mapping { manuscript, terms, stem, number, labels: 0, main, descriptions }
    }

    pub fn finish(self) -> impl Iterator<Item = Description<'a>> {
        Some(self.main)
            .filter(|(subject, _)| subject.is_some())
            .into_iter()
            .chain(self.descriptions)
    }

    pub fn header(&mut self) {
        let header = self.manuscript.header();
        let version = header.version.iter().map(|iri| (Word::VersionIri, Node::Iri(iri)));
        let imports = header.imports.iter().map(|iri| (Word::Imports, Node::Iri(iri)));
        let properties = typed(Word::Ontology, version.chain(imports));
        self.annotated(
            header.iri.as_deref().map(Node::Iri),
            properties,
            &self.manuscript.annotations(),
        );
    }

    /// Triples with one subject.
    pub fn triples(&mut self, triples: &[[Term; 3]]) {
        for &[subject, predicate, object] in triples {
            let is_type = self.terms.text(predicate) == Word::Type.iri();
            let predicate = if is_type { Word::Type.into() } else { Predicate::Name(predicate) };
            let object = self.node(object);
            self.describe(Node::Name(subject), predicate, object);
        }
    }

    pub fn frame(&mut self, statements: &[&Statement]) {
        for twins in
            statements.chunk_by(|one, other| one.kind == other.kind && one.args == other.args)
        {
            let (kind, args) = (twins[0].kind, self.manuscript.order.arguments(twins[0]));
            if let Some(properties) = self.as_node(kind, &args) {
                for twin in twins {
                    self.annotated(None, properties.clone(), &twin.annotations);
                }
                continue;
            }
            // Axioms that differ only in their annotations are one triple.
            let (mut subject, predicate, mut object) = self.as_triple(kind, &args);
            for twin in twins.iter().filter(|twin| !twin.annotations.is_empty()) {
                (subject, object) = (self.shared(subject), self.shared(object));
                self.reified(
                    Word::Axiom,
                    subject.clone(),
                    predicate,
                    object.clone(),
                    &twin.annotations,
                );
            }
            self.describe(subject, predicate, object);
        }
    }

    fn describe(&mut self, subject: Node<'a>, predicate: Predicate, object: Node<'a>) {
        let order = &self.manuscript.order;
        match (subject, &mut self.main) {
            (Node::Name(name), (main @ None, properties)) => {
                *main = Some(Node::Name(name));
                properties.push((predicate, object));
            }
            (Node::Name(name), (Some(Node::Name(main)), properties))
                if order.rank(name) == order.rank(*main) =>
            {
                properties.push((predicate, object))
            }
            (Node::Nested(mut properties), _) => {
                properties.push((predicate, object));
                self.descriptions.push((None, properties));
            }
            (subject, _) => self.descriptions.push((Some(subject), vec![(predicate, object)])),
        }
    }

    fn label(&mut self) -> Node<'a> {
        self.labels += 1;
        Node::Labelled(format!("{}{}x{}", self.stem, self.number, self.labels))
    }

    fn list(&mut self, terms: &[Term]) -> Node<'a> {
        Node::List(terms.iter().map(|term| self.node(*term)).collect())
    }

    fn set(&mut self, terms: &[Term]) -> Node<'a> {
        self.list(&self.manuscript.order.sorted(terms, 0))
    }

    fn node(&mut self, term: Term) -> Node<'a> {
        match self.terms.get(term) {
            View::Name(Name::Count, digits) => Node::Typed(digits, "nonNegativeInteger"),
            View::Name(Name::Variable, _) => {
                let description = (Some(Node::Name(term)), typed(Word::Variable, []));
                if !self.descriptions.contains(&description) {
                    self.descriptions.push(description);
                }
                Node::Name(term)
            }
            View::Name(..) => Node::Name(term),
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
                        (Word::HasSelf, Node::Typed("true", "boolean")),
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
                return Node::Nested(vec![(Word::InverseOf.into(), self.node(args[0]))]);
            }
            Part::FacetRestriction | Part::Annotation => {
                return Node::Nested(vec![(Predicate::Name(args[0]), self.node(args[1]))]);
            }
            Part::ObjectPropertyChain | Part::Body | Part::Head => return self.list(args),
            Part::ObjectKeys | Part::DataKeys => return self.set(args),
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

    fn as_triple(&mut self, kind: AxiomKind, args: &[Term]) -> (Node<'a>, Predicate, Node<'a>) {
        use AxiomKind::*;
        let declared = self.terms.name(args[0]);
        let mut typing = |class: Word| (self.node(args[0]), Word::Type.into(), Node::Word(class));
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
            ClassAssertion => return (self.node(args[1]), Word::Type.into(), self.node(args[0])),
            ObjectPropertyAssertion | DataPropertyAssertion | AnnotationAssertion => {
                return (self.node(args[1]), Predicate::Name(args[0]), self.node(args[2]));
            }
            DisjointUnion => {
                return (self.node(args[0]), Word::DisjointUnionOf.into(), self.list(&args[1..]));
            }
            HasKey => {
                return (
                    self.node(args[0]),
                    Word::HasKey.into(),
                    self.set(&[self.terms.args(args[1]), self.terms.args(args[2])].concat()),
                );
            }
            SubObjectPropertyOf if self.terms.args(args[0]).len() > 1 => {
                return (self.node(args[1]), Word::PropertyChainAxiom.into(), self.node(args[0]));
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
        (self.node(args[0]), predicate.into(), self.node(args[1]))
    }

    /// A node in a form that can be mentioned twice.
    fn shared(&mut self, node: Node<'a>) -> Node<'a> {
        let properties = match node {
            Node::Nested(properties) => properties,
            Node::List(mut members) if !members.is_empty() => vec![
                (Word::First.into(), members.remove(0)),
                (Word::Rest.into(), Node::List(members)),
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
        predicate: Predicate,
        object: Node<'a>,
        annotations: &[Term],
    ) {
        let triple = [
            (Word::AnnotatedSource, subject),
            (Word::AnnotatedProperty, predicate.into()),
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
        for annotation in self.manuscript.order.sorted(annotations, 0) {
            let args = self.terms.args(annotation);
            let (predicate, value) = (Predicate::Name(args[0]), self.node(args[1]));
            if args.len() > 2 {
                let source = subject.get_or_insert_with(|| self.label()).clone();
                self.reified(Word::Annotation, source, predicate, value.clone(), &args[2..]);
            }
            properties.push((predicate, value));
        }
        self.descriptions.insert(place, (subject, properties));
    }
}
