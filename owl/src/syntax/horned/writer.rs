//! From terms and axioms to horned-owl's model. `None` means that the model has no place for something.

use std::collections::BTreeSet;

use horned_owl::model::{self as owl, ArcStr, Build};
use horned_owl::vocab::Facet;

use crate::model::{
    Axiom, AxiomKind, ClassOp, Header, Name, Op, Part, RangeOp, Term, Terms, View, deeper,
};

type Class = owl::ClassExpression<ArcStr>;
type Role = owl::ObjectPropertyExpression<ArcStr>;
type Component = owl::Component<ArcStr>;

pub struct Converter<'a> {
    terms: &'a Terms,
    build: Build<ArcStr>,
}

impl<'a> Converter<'a> {
    pub fn new(terms: &'a Terms) -> Self {
        Converter { terms, build: Build::new_arc() }
    }

    pub fn header(&self, header: &Header) -> Vec<owl::AnnotatedComponent<ArcStr>> {
        let iri = |iri: &String| self.build.iri(iri.as_str());
        let id = owl::OntologyID {
            iri: header.iri.as_ref().map(iri),
            viri: header.version.as_ref().map(iri),
        };
        let imports = header.imports.iter().map(|import| owl::Import(iri(import)).into());
        let annotations = self
            .annotations(&header.annotations)
            .into_iter()
            .map(|annotation| owl::OntologyAnnotation(annotation).into());
        [id.into()].into_iter().chain(imports).chain(annotations).collect()
    }

    fn named<T: From<owl::IRI<ArcStr>>>(&self, term: Term) -> T {
        self.build.iri(self.terms.text(term)).into()
    }

    fn all_named<T: From<owl::IRI<ArcStr>>>(&self, terms: &[Term]) -> Vec<T> {
        terms.iter().map(|term| self.named(*term)).collect()
    }

    fn anonymous(&self, term: Term) -> Option<owl::AnonymousIndividual<ArcStr>> {
        (self.terms.name(term) == Some(Name::AnonymousIndividual))
            .then(|| self.build.anon(self.terms.text(term)))
    }

    fn individual(&self, term: Term) -> owl::Individual<ArcStr> {
        self.anonymous(term)
            .map_or_else(|| owl::Individual::Named(self.named(term)), owl::Individual::Anonymous)
    }

    fn individuals(&self, terms: &[Term]) -> Vec<owl::Individual<ArcStr>> {
        terms.iter().map(|term| self.individual(*term)).collect()
    }

    fn literal(&self, term: Term) -> owl::Literal<ArcStr> {
        let literal = self.terms.text(term).to_owned();
        match self.terms.get(term) {
            View::Literal(_, tag) if self.terms.name(tag) == Some(Name::Language) => {
                owl::Literal::Language { literal, lang: self.terms.text(tag).to_owned() }
            }
            View::Literal(_, datatype) if datatype != Term::STRING => {
                owl::Literal::Datatype { literal, datatype_iri: self.named(datatype) }
            }
            _ => owl::Literal::Simple { literal },
        }
    }

    fn role(&self, term: Term) -> Role {
        self.terms.args(term).first().map_or_else(
            || Role::ObjectProperty(self.named(term)),
            |named| Role::InverseObjectProperty(self.named(*named)),
        )
    }

    fn roles(&self, terms: &[Term]) -> Vec<Role> {
        terms.iter().map(|term| self.role(*term)).collect()
    }

    fn annotation(&self, property: Term, value: Term, nested: &[Term]) -> owl::Annotation<ArcStr> {
        let av = match (self.terms.name(value), self.anonymous(value)) {
            (None, _) => owl::AnnotationValue::Literal(self.literal(value)),
            (_, Some(anonymous)) => owl::AnnotationValue::AnonymousIndividual(anonymous),
            _ => owl::AnnotationValue::IRI(self.named(value)),
        };
        owl::Annotation { ap: self.named(property), av, ann: deeper(|| self.annotations(nested)) }
    }

    fn annotations(&self, terms: &[Term]) -> BTreeSet<owl::Annotation<ArcStr>> {
        terms
            .iter()
            .map(|term| self.terms.args(*term))
            .map(|args| self.annotation(args[0], args[1], &args[2..]))
            .collect()
    }

    /// A set of operands in the model's own order, because that of ids differs from run to run.
    fn set<T: Ord>(
        &self,
        terms: &[Term],
        convert: impl Fn(&Self, Term) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut members: Vec<T> =
            deeper(|| terms.iter().map(|term| convert(self, *term)).collect::<Option<_>>())?;
        members.sort_unstable();
        Some(members)
    }

    fn facet(&self, term: Term) -> Option<owl::FacetRestriction<ArcStr>> {
        let args = self.terms.args(term);
        Some(owl::FacetRestriction {
            f: self.terms.text(args[0]).parse::<Facet>().ok()?,
            l: self.literal(args[1]),
        })
    }

    fn range(&self, term: Term) -> Option<owl::DataRange<ArcStr>> {
        use owl::DataRange::*;
        let View::Apply(Op::Range(op), args) = self.terms.get(term) else {
            return Some(Datatype(self.named(term)));
        };
        Some(match op {
            RangeOp::DataIntersectionOf => DataIntersectionOf(self.set(args, Self::range)?),
            RangeOp::DataUnionOf => DataUnionOf(self.set(args, Self::range)?),
            RangeOp::DataComplementOf => {
                DataComplementOf(Box::new(deeper(|| self.range(args[0]))?))
            }
            RangeOp::DataOneOf => {
                DataOneOf(self.set(args, |converter, literal| Some(converter.literal(literal)))?)
            }
            RangeOp::DatatypeRestriction => {
                DatatypeRestriction(self.named(args[0]), self.set(&args[1..], Self::facet)?)
            }
        })
    }

    fn class(&self, term: Term) -> Option<Class> {
        use owl::ClassExpression::*;
        let View::Apply(Op::Class(op), args) = self.terms.get(term) else {
            return Some(Class(self.named(term)));
        };
        let last = args[args.len() - 1];
        let (filler, count) = (
            || deeper(|| self.class(last)).map(Box::new),
            || self.terms.text(args[0]).parse::<u32>().ok(),
        );
        Some(match op {
            ClassOp::ObjectIntersectionOf => ObjectIntersectionOf(self.set(args, Self::class)?),
            ClassOp::ObjectUnionOf => ObjectUnionOf(self.set(args, Self::class)?),
            ClassOp::ObjectComplementOf => ObjectComplementOf(filler()?),
            ClassOp::ObjectOneOf => {
                ObjectOneOf(self.set(args, |converter, member| Some(converter.individual(member)))?)
            }
            ClassOp::ObjectSomeValuesFrom => {
                ObjectSomeValuesFrom { ope: self.role(args[0]), bce: filler()? }
            }
            ClassOp::ObjectAllValuesFrom => {
                ObjectAllValuesFrom { ope: self.role(args[0]), bce: filler()? }
            }
            ClassOp::ObjectHasValue => {
                ObjectHasValue { ope: self.role(args[0]), i: self.individual(last) }
            }
            ClassOp::ObjectHasSelf => ObjectHasSelf(self.role(last)),
            ClassOp::ObjectMinCardinality => {
                ObjectMinCardinality { n: count()?, ope: self.role(args[1]), bce: filler()? }
            }
            ClassOp::ObjectMaxCardinality => {
                ObjectMaxCardinality { n: count()?, ope: self.role(args[1]), bce: filler()? }
            }
            ClassOp::ObjectExactCardinality => {
                ObjectExactCardinality { n: count()?, ope: self.role(args[1]), bce: filler()? }
            }
            ClassOp::DataSomeValuesFrom | ClassOp::DataAllValuesFrom if args.len() > 2 => {
                return None;
            }
            ClassOp::DataSomeValuesFrom => {
                DataSomeValuesFrom { dp: self.named(args[0]), dr: self.range(last)? }
            }
            ClassOp::DataAllValuesFrom => {
                DataAllValuesFrom { dp: self.named(args[0]), dr: self.range(last)? }
            }
            ClassOp::DataHasValue => {
                DataHasValue { dp: self.named(args[0]), l: self.literal(last) }
            }
            ClassOp::DataMinCardinality => {
                DataMinCardinality { n: count()?, dp: self.named(args[1]), dr: self.range(last)? }
            }
            ClassOp::DataMaxCardinality => {
                DataMaxCardinality { n: count()?, dp: self.named(args[1]), dr: self.range(last)? }
            }
            ClassOp::DataExactCardinality => {
                DataExactCardinality { n: count()?, dp: self.named(args[1]), dr: self.range(last)? }
            }
        })
    }

    fn atom(&self, term: Term) -> Option<owl::Atom<ArcStr>> {
        use owl::Atom::*;
        let View::Apply(Op::Part(part), args) = self.terms.get(term) else { return None };
        let is_variable = |at: usize| self.terms.name(args[at]) == Some(Name::Variable);
        let element = |at: usize| {
            if is_variable(at) {
                owl::IArgument::Variable(self.named(args[at]))
            } else {
                owl::IArgument::Individual(self.individual(args[at]))
            }
        };
        let value = |at: usize| {
            if is_variable(at) {
                owl::DArgument::Variable(self.named(args[at]))
            } else {
                owl::DArgument::Literal(self.literal(args[at]))
            }
        };
        Some(match part {
            Part::ClassAtom => ClassAtom { pred: self.class(args[0])?, arg: element(1) },
            Part::DataRangeAtom => DataRangeAtom { pred: self.range(args[0])?, arg: value(1) },
            Part::ObjectPropertyAtom => {
                ObjectPropertyAtom { pred: self.role(args[0]), args: (element(1), element(2)) }
            }
            Part::DataPropertyAtom if is_variable(1) => {
                DataPropertyAtom { pred: self.named(args[0]), args: (value(1), value(2)) }
            }
            Part::BuiltInAtom => BuiltInAtom {
                pred: self.named(args[0]),
                args: (1..args.len()).map(value).collect(),
            },
            Part::SameIndividualAtom => SameIndividualAtom(element(0), element(1)),
            Part::DifferentIndividualsAtom => DifferentIndividualsAtom(element(0), element(1)),
            _ => return None,
        })
    }

    fn declaration(&self, entity: Term) -> Option<Component> {
        Some(match self.terms.name(entity)? {
            Name::Class => owl::DeclareClass(self.named(entity)).into(),
            Name::ObjectProperty => owl::DeclareObjectProperty(self.named(entity)).into(),
            Name::DataProperty => owl::DeclareDataProperty(self.named(entity)).into(),
            Name::AnnotationProperty => owl::DeclareAnnotationProperty(self.named(entity)).into(),
            Name::Datatype => owl::DeclareDatatype(self.named(entity)).into(),
            _ => owl::DeclareNamedIndividual(self.named(entity)).into(),
        })
    }

    pub fn axiom(
        &self,
        Axiom { kind, args, annotations }: Axiom<'_>,
    ) -> Option<owl::AnnotatedComponent<ArcStr>> {
        use AxiomKind::*;
        let mut args = args.to_vec();
        args[kind.ordered_arguments()..].sort_by_cached_key(|arg| self.terms.functional(*arg));
        let (class, role, individual) = (
            |at: usize| self.class(args[at]),
            |at: usize| self.role(args[at]),
            |at: usize| self.individual(args[at]),
        );
        let component: Component = match kind {
            Declaration => self.declaration(args[0])?,
            SubClassOf => owl::SubClassOf { sub: class(0)?, sup: class(1)? }.into(),
            EquivalentClasses => owl::EquivalentClasses(self.set(&args, Self::class)?).into(),
            DisjointClasses => owl::DisjointClasses(self.set(&args, Self::class)?).into(),
            DisjointUnion => {
                owl::DisjointUnion(self.named(args[0]), self.set(&args[1..], Self::class)?).into()
            }
            SubObjectPropertyOf => {
                let sub = match self.terms.get(args[0]) {
                    View::Apply(Op::Part(Part::ObjectPropertyChain), links) => {
                        owl::SubObjectPropertyExpression::ObjectPropertyChain(self.roles(links))
                    }
                    _ => owl::SubObjectPropertyExpression::ObjectPropertyExpression(role(0)),
                };
                owl::SubObjectPropertyOf { sub, sup: role(1) }.into()
            }
            EquivalentObjectProperties => owl::EquivalentObjectProperties(self.roles(&args)).into(),
            DisjointObjectProperties => owl::DisjointObjectProperties(self.roles(&args)).into(),
            InverseObjectProperties => owl::InverseObjectProperties(
                role(0).as_property()?.clone(),
                role(1).as_property()?.clone(),
            )
            .into(),
            ObjectPropertyDomain => {
                owl::ObjectPropertyDomain { ope: role(0), ce: class(1)? }.into()
            }
            ObjectPropertyRange => owl::ObjectPropertyRange { ope: role(0), ce: class(1)? }.into(),
            FunctionalObjectProperty => owl::FunctionalObjectProperty(role(0)).into(),
            InverseFunctionalObjectProperty => owl::InverseFunctionalObjectProperty(role(0)).into(),
            ReflexiveObjectProperty => owl::ReflexiveObjectProperty(role(0)).into(),
            IrreflexiveObjectProperty => owl::IrreflexiveObjectProperty(role(0)).into(),
            SymmetricObjectProperty => owl::SymmetricObjectProperty(role(0)).into(),
            AsymmetricObjectProperty => owl::AsymmetricObjectProperty(role(0)).into(),
            TransitiveObjectProperty => owl::TransitiveObjectProperty(role(0)).into(),
            SubDataPropertyOf => {
                owl::SubDataPropertyOf { sub: self.named(args[0]), sup: self.named(args[1]) }.into()
            }
            EquivalentDataProperties => owl::EquivalentDataProperties(self.all_named(&args)).into(),
            DisjointDataProperties => owl::DisjointDataProperties(self.all_named(&args)).into(),
            DataPropertyDomain => {
                owl::DataPropertyDomain { dp: self.named(args[0]), ce: class(1)? }.into()
            }
            DataPropertyRange => {
                owl::DataPropertyRange { dp: self.named(args[0]), dr: self.range(args[1])? }.into()
            }
            FunctionalDataProperty => owl::FunctionalDataProperty(self.named(args[0])).into(),
            DatatypeDefinition => {
                owl::DatatypeDefinition { kind: self.named(args[0]), range: self.range(args[1])? }
                    .into()
            }
            HasKey => {
                let objects = self.set(self.terms.args(args[1]), |converter, role| {
                    Some(owl::PropertyExpression::ObjectPropertyExpression(converter.role(role)))
                })?;
                let values = self.set(self.terms.args(args[2]), |converter, property| {
                    Some(owl::PropertyExpression::DataProperty(converter.named(property)))
                })?;
                owl::HasKey { ce: class(0)?, vpe: [objects, values].concat() }.into()
            }
            SameIndividual => owl::SameIndividual(self.individuals(&args)).into(),
            DifferentIndividuals => owl::DifferentIndividuals(self.individuals(&args)).into(),
            ClassAssertion => owl::ClassAssertion { ce: class(0)?, i: individual(1) }.into(),
            ObjectPropertyAssertion => owl::ObjectPropertyAssertion {
                ope: role(0),
                from: individual(1),
                to: individual(2),
            }
            .into(),
            NegativeObjectPropertyAssertion => owl::NegativeObjectPropertyAssertion {
                ope: role(0),
                from: individual(1),
                to: individual(2),
            }
            .into(),
            DataPropertyAssertion => owl::DataPropertyAssertion {
                dp: self.named(args[0]),
                from: individual(1),
                to: self.literal(args[2]),
            }
            .into(),
            NegativeDataPropertyAssertion => owl::NegativeDataPropertyAssertion {
                dp: self.named(args[0]),
                from: individual(1),
                to: self.literal(args[2]),
            }
            .into(),
            AnnotationAssertion => {
                let subject = self.anonymous(args[1]).map_or_else(
                    || owl::AnnotationSubject::IRI(self.named(args[1])),
                    owl::AnnotationSubject::AnonymousIndividual,
                );
                owl::AnnotationAssertion { subject, ann: self.annotation(args[0], args[2], &[]) }
                    .into()
            }
            SubAnnotationPropertyOf => {
                owl::SubAnnotationPropertyOf { sub: self.named(args[0]), sup: self.named(args[1]) }
                    .into()
            }
            AnnotationPropertyDomain => {
                owl::AnnotationPropertyDomain { ap: self.named(args[0]), iri: self.named(args[1]) }
                    .into()
            }
            AnnotationPropertyRange => {
                owl::AnnotationPropertyRange { ap: self.named(args[0]), iri: self.named(args[1]) }
                    .into()
            }
            DLSafeRule => owl::Rule {
                body: self
                    .terms
                    .args(args[0])
                    .iter()
                    .map(|arg| self.atom(*arg))
                    .collect::<Option<_>>()?,
                head: self
                    .terms
                    .args(args[1])
                    .iter()
                    .map(|arg| self.atom(*arg))
                    .collect::<Option<_>>()?,
            }
            .into(),
        };
        Some(owl::AnnotatedComponent { component, ann: self.annotations(annotations) })
    }
}
