//! From horned-owl's model to terms and axioms.

use horned_owl::model::{self as owl, ForIRI};

use crate::model::{
    AxiomKind, ClassOp, Name, Op, Part, Position, RangeOp, Statement, Term, deeper,
};
use crate::syntax::sink::Sink;

/// A part of horned-owl's model that is one term.
pub trait ToTerm {
    fn to_term(&self, sink: &mut Sink<'_>) -> Term;
}

macro_rules! args {
    ($sink:ident; $($part:expr),*) => { vec![$($part.to_term($sink)),*] };
}

fn each<'t, T: ToTerm + 't>(
    sink: &mut Sink<'_>,
    parts: impl IntoIterator<Item = &'t T>,
) -> Vec<Term> {
    parts.into_iter().map(|part| part.to_term(sink)).collect()
}

/// The model allows empty lists of operands, which have their usual meaning.
fn apply(sink: &mut Sink<'_>, op: impl Into<Op>, args: Vec<Term>) -> Term {
    match (op.into(), args.as_slice()) {
        (Op::Class(ClassOp::ObjectIntersectionOf), []) => Term::THING,
        (Op::Class(_), []) => Term::NOTHING,
        (Op::Range(RangeOp::DataIntersectionOf), []) => Term::LITERAL,
        (Op::Range(_), []) => sink.interner.apply(RangeOp::DataComplementOf, &[Term::LITERAL]),
        (Op::Range(RangeOp::DatatypeRestriction), [datatype]) => *datatype,
        (op, args) => sink.interner.apply(op, args),
    }
}

macro_rules! to_term {
    ($($kind:ident |$node:ident, $sink:ident| $body:expr;)*) => {
        $(impl<A: ForIRI> ToTerm for owl::$kind<A> {
            fn to_term(&self, $sink: &mut Sink<'_>) -> Term {
                let $node = self;
                $body
            }
        })*
    };
}

impl ToTerm for u32 {
    fn to_term(&self, sink: &mut Sink<'_>) -> Term {
        sink.interner.count((*self).into())
    }
}

to_term! {
    IRI |iri, sink| sink.interner.name(Name::Iri, iri);
    Class |node, sink| sink.interner.name(Name::Class, &node.0);
    Datatype |node, sink| sink.interner.name(Name::Datatype, &node.0);
    ObjectProperty |node, sink| sink.interner.name(Name::ObjectProperty, &node.0);
    DataProperty |node, sink| sink.interner.name(Name::DataProperty, &node.0);
    AnnotationProperty |node, sink| sink.interner.name(Name::AnnotationProperty, &node.0);
    NamedIndividual |node, sink| sink.interner.name(Name::NamedIndividual, &node.0);
    Variable |node, sink| sink.interner.name(Name::Variable, &node.0);
    AnonymousIndividual |node, sink| sink.anonymous(&node.0);
    Individual |node, sink| match node {
        owl::Individual::Named(named) => named.to_term(sink),
        owl::Individual::Anonymous(anonymous) => anonymous.to_term(sink),
    };
    Literal |node, sink| match node {
        owl::Literal::Simple { literal } => sink.interner.literal(literal, Term::STRING),
        owl::Literal::Language { literal, lang } => sink.interner.tagged(literal, lang),
        owl::Literal::Datatype { literal, datatype_iri } => {
            let datatype = sink.interner.name(Name::Datatype, datatype_iri);
            sink.interner.literal(literal, datatype)
        }
    };
    ObjectPropertyExpression |node, sink| match node {
        owl::ObjectPropertyExpression::ObjectProperty(named) => named.to_term(sink),
        owl::ObjectPropertyExpression::InverseObjectProperty(named) => {
            let args = args![sink; named];
            apply(sink, Part::ObjectInverseOf, args)
        }
    };
    FacetRestriction |node, sink| {
        let args = vec![sink.interner.name(Name::Iri, node.f.as_ref()), node.l.to_term(sink)];
        apply(sink, Part::FacetRestriction, args)
    };
    AnnotationSubject |node, sink| match node {
        owl::AnnotationSubject::IRI(iri) => iri.to_term(sink),
        owl::AnnotationSubject::AnonymousIndividual(anonymous) => anonymous.to_term(sink),
    };
    AnnotationValue |node, sink| match node {
        owl::AnnotationValue::Literal(literal) => literal.to_term(sink),
        owl::AnnotationValue::IRI(iri) => iri.to_term(sink),
        owl::AnnotationValue::AnonymousIndividual(anonymous) => anonymous.to_term(sink),
    };
    Annotation |node, sink| {
        let args = [args![sink; node.ap, node.av], deeper(|| each(sink, &node.ann))].concat();
        apply(sink, Part::Annotation, args)
    };
    IArgument |node, sink| match node {
        owl::IArgument::Individual(individual) => individual.to_term(sink),
        owl::IArgument::Variable(variable) => variable.to_term(sink),
    };
    DArgument |node, sink| match node {
        owl::DArgument::Literal(literal) => literal.to_term(sink),
        owl::DArgument::Variable(variable) => variable.to_term(sink),
    };
    Atom |node, sink| atom(sink, node);
    DataRange |node, sink| deeper(|| data_range(sink, node));
    ClassExpression |node, sink| deeper(|| class(sink, node));
}

fn data_range<A: ForIRI>(sink: &mut Sink<'_>, range: &owl::DataRange<A>) -> Term {
    use owl::DataRange::*;
    let (op, args) = match range {
        Datatype(datatype) => return datatype.to_term(sink),
        DataIntersectionOf(parts) => (RangeOp::DataIntersectionOf, each(sink, parts)),
        DataUnionOf(parts) => (RangeOp::DataUnionOf, each(sink, parts)),
        DataComplementOf(inner) => (RangeOp::DataComplementOf, args![sink; inner]),
        DataOneOf(literals) => (RangeOp::DataOneOf, each(sink, literals)),
        DatatypeRestriction(datatype, facets) => {
            (RangeOp::DatatypeRestriction, [args![sink; datatype], each(sink, facets)].concat())
        }
    };
    apply(sink, op, args)
}

fn class<A: ForIRI>(sink: &mut Sink<'_>, class: &owl::ClassExpression<A>) -> Term {
    use owl::ClassExpression::*;
    let (op, args) = match class {
        Class(named) => return named.to_term(sink),
        ObjectIntersectionOf(parts) => (ClassOp::ObjectIntersectionOf, each(sink, parts)),
        ObjectUnionOf(parts) => (ClassOp::ObjectUnionOf, each(sink, parts)),
        ObjectComplementOf(inner) => (ClassOp::ObjectComplementOf, args![sink; inner]),
        ObjectOneOf(individuals) => (ClassOp::ObjectOneOf, each(sink, individuals)),
        ObjectSomeValuesFrom { ope, bce } => (ClassOp::ObjectSomeValuesFrom, args![sink; ope, bce]),
        ObjectAllValuesFrom { ope, bce } => (ClassOp::ObjectAllValuesFrom, args![sink; ope, bce]),
        ObjectHasValue { ope, i } => (ClassOp::ObjectHasValue, args![sink; ope, i]),
        ObjectHasSelf(ope) => (ClassOp::ObjectHasSelf, args![sink; ope]),
        ObjectMinCardinality { n, ope, bce } => {
            (ClassOp::ObjectMinCardinality, args![sink; n, ope, bce])
        }
        ObjectMaxCardinality { n, ope, bce } => {
            (ClassOp::ObjectMaxCardinality, args![sink; n, ope, bce])
        }
        ObjectExactCardinality { n, ope, bce } => {
            (ClassOp::ObjectExactCardinality, args![sink; n, ope, bce])
        }
        DataSomeValuesFrom { dp, dr } => (ClassOp::DataSomeValuesFrom, args![sink; dp, dr]),
        DataAllValuesFrom { dp, dr } => (ClassOp::DataAllValuesFrom, args![sink; dp, dr]),
        DataHasValue { dp, l } => (ClassOp::DataHasValue, args![sink; dp, l]),
        DataMinCardinality { n, dp, dr } => (ClassOp::DataMinCardinality, args![sink; n, dp, dr]),
        DataMaxCardinality { n, dp, dr } => (ClassOp::DataMaxCardinality, args![sink; n, dp, dr]),
        DataExactCardinality { n, dp, dr } => {
            (ClassOp::DataExactCardinality, args![sink; n, dp, dr])
        }
    };
    apply(sink, op, args)
}

fn atom<A: ForIRI>(sink: &mut Sink<'_>, atom: &owl::Atom<A>) -> Term {
    use owl::Atom::*;
    let (part, args) = match atom {
        BuiltInAtom { pred, args } => {
            (Part::BuiltInAtom, [args![sink; pred], each(sink, args)].concat())
        }
        ClassAtom { pred, arg } => (Part::ClassAtom, args![sink; pred, arg]),
        DataPropertyAtom { pred, args: (subject, value) } => {
            (Part::DataPropertyAtom, args![sink; pred, subject, value])
        }
        DataRangeAtom { pred, arg } => (Part::DataRangeAtom, args![sink; pred, arg]),
        ObjectPropertyAtom { pred, args: (from, to) } => {
            (Part::ObjectPropertyAtom, args![sink; pred, from, to])
        }
        SameIndividualAtom(one, other) => (Part::SameIndividualAtom, args![sink; one, other]),
        DifferentIndividualsAtom(one, other) => {
            (Part::DifferentIndividualsAtom, args![sink; one, other])
        }
    };
    apply(sink, part, args)
}

/// The axiom of a component. A component that is none goes into the header.
pub fn statement<A: ForIRI>(
    sink: &mut Sink<'_>,
    component: &owl::Component<A>,
) -> Option<Statement> {
    use AxiomKind::*;
    use owl::Component as C;
    let (kind, args) = match component {
        C::OntologyID(_) | C::DocIRI(_) | C::Import(_) | C::OntologyAnnotation(_) => {
            header(sink, component);
            return None;
        }
        C::DeclareClass(axiom) => (Declaration, args![sink; axiom.0]),
        C::DeclareObjectProperty(axiom) => (Declaration, args![sink; axiom.0]),
        C::DeclareAnnotationProperty(axiom) => (Declaration, args![sink; axiom.0]),
        C::DeclareDataProperty(axiom) => (Declaration, args![sink; axiom.0]),
        C::DeclareNamedIndividual(axiom) => (Declaration, args![sink; axiom.0]),
        C::DeclareDatatype(axiom) => (Declaration, args![sink; axiom.0]),
        C::SubClassOf(axiom) => (SubClassOf, args![sink; axiom.sub, axiom.sup]),
        C::EquivalentClasses(axiom) => (EquivalentClasses, each(sink, &axiom.0)),
        C::DisjointClasses(axiom) => (DisjointClasses, each(sink, &axiom.0)),
        C::DisjointUnion(axiom) if axiom.1.is_empty() => {
            (SubClassOf, vec![axiom.0.to_term(sink), Term::NOTHING])
        }
        C::DisjointUnion(axiom) => {
            (DisjointUnion, [args![sink; axiom.0], each(sink, &axiom.1)].concat())
        }
        C::SubObjectPropertyOf(axiom) => match &axiom.sub {
            owl::SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                (SubObjectPropertyOf, args![sink; sub, axiom.sup])
            }
            owl::SubObjectPropertyExpression::ObjectPropertyChain(links) if links.is_empty() => {
                (ReflexiveObjectProperty, args![sink; axiom.sup])
            }
            owl::SubObjectPropertyExpression::ObjectPropertyChain(links) => {
                let links = each(sink, links);
                (
                    SubObjectPropertyOf,
                    vec![apply(sink, Part::ObjectPropertyChain, links), axiom.sup.to_term(sink)],
                )
            }
        },
        C::EquivalentObjectProperties(axiom) => (EquivalentObjectProperties, each(sink, &axiom.0)),
        C::DisjointObjectProperties(axiom) => (DisjointObjectProperties, each(sink, &axiom.0)),
        C::InverseObjectProperties(axiom) => {
            (InverseObjectProperties, args![sink; axiom.0, axiom.1])
        }
        C::ObjectPropertyDomain(axiom) => (ObjectPropertyDomain, args![sink; axiom.ope, axiom.ce]),
        C::ObjectPropertyRange(axiom) => (ObjectPropertyRange, args![sink; axiom.ope, axiom.ce]),
        C::FunctionalObjectProperty(axiom) => (FunctionalObjectProperty, args![sink; axiom.0]),
        C::InverseFunctionalObjectProperty(axiom) => {
            (InverseFunctionalObjectProperty, args![sink; axiom.0])
        }
        C::ReflexiveObjectProperty(axiom) => (ReflexiveObjectProperty, args![sink; axiom.0]),
        C::IrreflexiveObjectProperty(axiom) => (IrreflexiveObjectProperty, args![sink; axiom.0]),
        C::SymmetricObjectProperty(axiom) => (SymmetricObjectProperty, args![sink; axiom.0]),
        C::AsymmetricObjectProperty(axiom) => (AsymmetricObjectProperty, args![sink; axiom.0]),
        C::TransitiveObjectProperty(axiom) => (TransitiveObjectProperty, args![sink; axiom.0]),
        C::SubDataPropertyOf(axiom) => (SubDataPropertyOf, args![sink; axiom.sub, axiom.sup]),
        C::EquivalentDataProperties(axiom) => (EquivalentDataProperties, each(sink, &axiom.0)),
        C::DisjointDataProperties(axiom) => (DisjointDataProperties, each(sink, &axiom.0)),
        C::DataPropertyDomain(axiom) => (DataPropertyDomain, args![sink; axiom.dp, axiom.ce]),
        C::DataPropertyRange(axiom) => (DataPropertyRange, args![sink; axiom.dp, axiom.dr]),
        C::FunctionalDataProperty(axiom) => (FunctionalDataProperty, args![sink; axiom.0]),
        C::DatatypeDefinition(axiom) => (DatatypeDefinition, args![sink; axiom.kind, axiom.range]),
        C::HasKey(axiom) => (HasKey, key(sink, axiom)),
        C::SameIndividual(axiom) => (SameIndividual, each(sink, &axiom.0)),
        C::DifferentIndividuals(axiom) => (DifferentIndividuals, each(sink, &axiom.0)),
        C::ClassAssertion(axiom) => (ClassAssertion, args![sink; axiom.ce, axiom.i]),
        C::ObjectPropertyAssertion(axiom) => {
            (ObjectPropertyAssertion, args![sink; axiom.ope, axiom.from, axiom.to])
        }
        C::NegativeObjectPropertyAssertion(axiom) => {
            (NegativeObjectPropertyAssertion, args![sink; axiom.ope, axiom.from, axiom.to])
        }
        C::DataPropertyAssertion(axiom) => {
            (DataPropertyAssertion, args![sink; axiom.dp, axiom.from, axiom.to])
        }
        C::NegativeDataPropertyAssertion(axiom) => {
            (NegativeDataPropertyAssertion, args![sink; axiom.dp, axiom.from, axiom.to])
        }
        C::AnnotationAssertion(axiom) => {
            (AnnotationAssertion, args![sink; axiom.ann.ap, axiom.subject, axiom.ann.av])
        }
        C::SubAnnotationPropertyOf(axiom) => {
            (SubAnnotationPropertyOf, args![sink; axiom.sub, axiom.sup])
        }
        C::AnnotationPropertyDomain(axiom) => {
            (AnnotationPropertyDomain, args![sink; axiom.ap, axiom.iri])
        }
        C::AnnotationPropertyRange(axiom) => {
            (AnnotationPropertyRange, args![sink; axiom.ap, axiom.iri])
        }
        C::Rule(axiom) => {
            let (body, head) = (each(sink, &axiom.body), each(sink, &axiom.head));
            (DLSafeRule, vec![apply(sink, Part::Body, body), apply(sink, Part::Head, head)])
        }
    };
    // An axiom about no operands says nothing.
    (!args.is_empty()).then(|| Statement::new(kind, &args))
}

fn header<A: ForIRI>(sink: &mut Sink<'_>, component: &owl::Component<A>) {
    let text = |iri: &owl::IRI<A>| iri.to_string();
    match component {
        owl::Component::OntologyID(id) => {
            (sink.content.header.iri, sink.content.header.version) =
                (id.iri.as_ref().map(text), id.viri.as_ref().map(text))
        }
        owl::Component::Import(import) => sink.content.header.imports.push(text(&import.0)),
        owl::Component::OntologyAnnotation(header) => {
            let annotation = header.0.to_term(sink);
            sink.content.header.annotations.push(annotation);
        }
        _ => {}
    }
}

fn key<A: ForIRI>(sink: &mut Sink<'_>, key: &owl::HasKey<A>) -> Vec<Term> {
    let (mut objects, mut values) = (Vec::new(), Vec::new());
    for property in &key.vpe {
        match property {
            owl::PropertyExpression::ObjectPropertyExpression(role) => {
                objects.push(role.to_term(sink))
            }
            owl::PropertyExpression::DataProperty(property) => values.push(property.to_term(sink)),
            // No axiom gives this a value, so the key never applies.
            owl::PropertyExpression::AnnotationProperty(property) => {
                values.push(sink.interner.name(Name::DataProperty, &property.0))
            }
        }
    }
    vec![
        key.ce.to_term(sink),
        apply(sink, Part::ObjectKeys, objects),
        apply(sink, Part::DataKeys, values),
    ]
}

pub fn add<A: ForIRI>(sink: &mut Sink<'_>, annotated: &owl::AnnotatedComponent<A>) {
    if let Some(statement) = statement(sink, &annotated.component) {
        let mut annotations = each(sink, &annotated.ann);
        if let owl::Component::AnnotationAssertion(assertion) = &annotated.component {
            annotations.extend(each(sink, &assertion.ann.ann));
        }
        sink.axiom(statement.kind, &statement.args, &annotations, Position::default());
    }
}
