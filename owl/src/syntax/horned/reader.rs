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
    ($($kind:ident |$own:ident, $sink:ident| $body:expr;)*) => {
        $(impl<A: ForIRI> ToTerm for owl::$kind<A> {
            fn to_term(&self, $sink: &mut Sink<'_>) -> Term {
                let $own = self;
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
    Class |own, sink| sink.interner.name(Name::Class, &own.0);
    Datatype |own, sink| sink.interner.name(Name::Datatype, &own.0);
    ObjectProperty |own, sink| sink.interner.name(Name::ObjectProperty, &own.0);
    DataProperty |own, sink| sink.interner.name(Name::DataProperty, &own.0);
    AnnotationProperty |own, sink| sink.interner.name(Name::AnnotationProperty, &own.0);
    NamedIndividual |own, sink| sink.interner.name(Name::NamedIndividual, &own.0);
    Variable |own, sink| sink.interner.name(Name::Variable, &own.0);
    AnonymousIndividual |own, sink| sink.anonymous(&own.0);
    Individual |own, sink| match own {
        owl::Individual::Named(named) => named.to_term(sink),
        owl::Individual::Anonymous(anonymous) => anonymous.to_term(sink),
    };
    Literal |own, sink| match own {
        owl::Literal::Simple { literal } => sink.interner.literal(literal, Term::STRING),
        owl::Literal::Language { literal, lang } => sink.interner.tagged(literal, lang),
        owl::Literal::Datatype { literal, datatype_iri } => {
            let datatype = sink.interner.name(Name::Datatype, datatype_iri);
            sink.interner.literal(literal, datatype)
        }
    };
    ObjectPropertyExpression |own, sink| match own {
        owl::ObjectPropertyExpression::ObjectProperty(named) => named.to_term(sink),
        owl::ObjectPropertyExpression::InverseObjectProperty(named) => {
            let args = args![sink; named];
            apply(sink, Part::ObjectInverseOf, args)
        }
    };
    FacetRestriction |own, sink| {
        let args = vec![sink.interner.name(Name::Iri, own.f.as_ref()), own.l.to_term(sink)];
        apply(sink, Part::FacetRestriction, args)
    };
    AnnotationSubject |own, sink| match own {
        owl::AnnotationSubject::IRI(iri) => iri.to_term(sink),
        owl::AnnotationSubject::AnonymousIndividual(anonymous) => anonymous.to_term(sink),
    };
    AnnotationValue |own, sink| match own {
        owl::AnnotationValue::Literal(literal) => literal.to_term(sink),
        owl::AnnotationValue::IRI(iri) => iri.to_term(sink),
        owl::AnnotationValue::AnonymousIndividual(anonymous) => anonymous.to_term(sink),
    };
    Annotation |own, sink| {
        let args = [args![sink; own.ap, own.av], deeper(|| each(sink, &own.ann))].concat();
        apply(sink, Part::Annotation, args)
    };
    IArgument |own, sink| match own {
        owl::IArgument::Individual(individual) => individual.to_term(sink),
        owl::IArgument::Variable(variable) => variable.to_term(sink),
    };
    DArgument |own, sink| match own {
        owl::DArgument::Literal(literal) => literal.to_term(sink),
        owl::DArgument::Variable(variable) => variable.to_term(sink),
    };
    Atom |own, sink| atom(sink, own);
    DataRange |own, sink| deeper(|| data_range(sink, own));
    ClassExpression |own, sink| deeper(|| class(sink, own));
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
        C::DeclareClass(own) => (Declaration, args![sink; own.0]),
        C::DeclareObjectProperty(own) => (Declaration, args![sink; own.0]),
        C::DeclareAnnotationProperty(own) => (Declaration, args![sink; own.0]),
        C::DeclareDataProperty(own) => (Declaration, args![sink; own.0]),
        C::DeclareNamedIndividual(own) => (Declaration, args![sink; own.0]),
        C::DeclareDatatype(own) => (Declaration, args![sink; own.0]),
        C::SubClassOf(own) => (SubClassOf, args![sink; own.sub, own.sup]),
        C::EquivalentClasses(own) => (EquivalentClasses, each(sink, &own.0)),
        C::DisjointClasses(own) => (DisjointClasses, each(sink, &own.0)),
        C::DisjointUnion(own) if own.1.is_empty() => {
            (SubClassOf, vec![own.0.to_term(sink), Term::NOTHING])
        }
        C::DisjointUnion(own) => (DisjointUnion, [args![sink; own.0], each(sink, &own.1)].concat()),
        C::SubObjectPropertyOf(own) => match &own.sub {
            owl::SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                (SubObjectPropertyOf, args![sink; sub, own.sup])
            }
            owl::SubObjectPropertyExpression::ObjectPropertyChain(links) if links.is_empty() => {
                (ReflexiveObjectProperty, args![sink; own.sup])
            }
            owl::SubObjectPropertyExpression::ObjectPropertyChain(links) => {
                let links = each(sink, links);
                (
                    SubObjectPropertyOf,
                    vec![apply(sink, Part::ObjectPropertyChain, links), own.sup.to_term(sink)],
                )
            }
        },
        C::EquivalentObjectProperties(own) => (EquivalentObjectProperties, each(sink, &own.0)),
        C::DisjointObjectProperties(own) => (DisjointObjectProperties, each(sink, &own.0)),
        C::InverseObjectProperties(own) => (InverseObjectProperties, args![sink; own.0, own.1]),
        C::ObjectPropertyDomain(own) => (ObjectPropertyDomain, args![sink; own.ope, own.ce]),
        C::ObjectPropertyRange(own) => (ObjectPropertyRange, args![sink; own.ope, own.ce]),
        C::FunctionalObjectProperty(own) => (FunctionalObjectProperty, args![sink; own.0]),
        C::InverseFunctionalObjectProperty(own) => {
            (InverseFunctionalObjectProperty, args![sink; own.0])
        }
        C::ReflexiveObjectProperty(own) => (ReflexiveObjectProperty, args![sink; own.0]),
        C::IrreflexiveObjectProperty(own) => (IrreflexiveObjectProperty, args![sink; own.0]),
        C::SymmetricObjectProperty(own) => (SymmetricObjectProperty, args![sink; own.0]),
        C::AsymmetricObjectProperty(own) => (AsymmetricObjectProperty, args![sink; own.0]),
        C::TransitiveObjectProperty(own) => (TransitiveObjectProperty, args![sink; own.0]),
        C::SubDataPropertyOf(own) => (SubDataPropertyOf, args![sink; own.sub, own.sup]),
        C::EquivalentDataProperties(own) => (EquivalentDataProperties, each(sink, &own.0)),
        C::DisjointDataProperties(own) => (DisjointDataProperties, each(sink, &own.0)),
        C::DataPropertyDomain(own) => (DataPropertyDomain, args![sink; own.dp, own.ce]),
        C::DataPropertyRange(own) => (DataPropertyRange, args![sink; own.dp, own.dr]),
        C::FunctionalDataProperty(own) => (FunctionalDataProperty, args![sink; own.0]),
        C::DatatypeDefinition(own) => (DatatypeDefinition, args![sink; own.kind, own.range]),
        C::HasKey(own) => (HasKey, key(sink, own)),
        C::SameIndividual(own) => (SameIndividual, each(sink, &own.0)),
        C::DifferentIndividuals(own) => (DifferentIndividuals, each(sink, &own.0)),
        C::ClassAssertion(own) => (ClassAssertion, args![sink; own.ce, own.i]),
        C::ObjectPropertyAssertion(own) => {
            (ObjectPropertyAssertion, args![sink; own.ope, own.from, own.to])
        }
        C::NegativeObjectPropertyAssertion(own) => {
            (NegativeObjectPropertyAssertion, args![sink; own.ope, own.from, own.to])
        }
        C::DataPropertyAssertion(own) => {
            (DataPropertyAssertion, args![sink; own.dp, own.from, own.to])
        }
        C::NegativeDataPropertyAssertion(own) => {
            (NegativeDataPropertyAssertion, args![sink; own.dp, own.from, own.to])
        }
        C::AnnotationAssertion(own) => {
            (AnnotationAssertion, args![sink; own.ann.ap, own.subject, own.ann.av])
        }
        C::SubAnnotationPropertyOf(own) => (SubAnnotationPropertyOf, args![sink; own.sub, own.sup]),
        C::AnnotationPropertyDomain(own) => {
            (AnnotationPropertyDomain, args![sink; own.ap, own.iri])
        }
        C::AnnotationPropertyRange(own) => (AnnotationPropertyRange, args![sink; own.ap, own.iri]),
        C::Rule(own) => {
            let (body, head) = (each(sink, &own.body), each(sink, &own.head));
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
        owl::Component::OntologyAnnotation(own) => {
            let annotation = own.0.to_term(sink);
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
            owl::PropertyExpression::DataProperty(own) => values.push(own.to_term(sink)),
            // No axiom gives this a value, so the key never applies.
            owl::PropertyExpression::AnnotationProperty(own) => {
                values.push(sink.interner.name(Name::DataProperty, &own.0))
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
        if let owl::Component::AnnotationAssertion(own) = &annotated.component {
            annotations.extend(each(sink, &own.ann.ann));
        }
        sink.axiom(statement.kind, &statement.args, &annotations, Position::default());
    }
}
