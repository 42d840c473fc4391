//! Triples as axioms (OWL 2 Mapping to RDF Graphs, 3.2.5). `None` means that one was not understood.

use super::graph::{Triple, declared_kind};
use super::mapper::Mapper;
use super::vocabulary::Word;
use crate::model::vocabulary::{OWL, RDF, XSD, is_reserved};
use crate::model::{AxiomKind, Name, Part, Statement, Term};

use AxiomKind::*;

pub enum Reading {
    Axiom(Statement),
    /// It only has a meaning as a part of something else.
    Part,
    /// It says nothing, or nothing that is kept.
    Nothing,
    /// It has no logic, but OWL 2 has no way to say it.
    Unkept,
}

fn axiom(kind: AxiomKind, args: &[Term]) -> Option<Reading> {
    Some(Reading::Axiom(Statement::new(kind, args)))
}

impl Mapper<'_> {
    pub fn triple(&mut self, triple: &Triple) -> Option<Reading> {
        let &Triple { subject, predicate, object, .. } = triple;
        let Some(word) = Word::of(predicate) else { return self.assertion(triple) };
        let named = !self.graph.is_blank(subject);
        match word {
            Word::Type => self.typing(triple),
            Word::Imports if !self.graph.is_blank(object) => Some(Reading::Nothing),
            Word::VersionIri => Some(Reading::Nothing),
            Word::SubClassOf => axiom(SubClassOf, &[self.class(subject)?, self.class(object)?]),
            Word::EquivalentClass
                if self.kinds.is_data_range(subject) || self.kinds.is_data_range(object) =>
            {
                let (defined, range) = if named { (subject, object) } else { (object, subject) };
                axiom(
                    DatatypeDefinition,
                    &[self.entity(defined, Name::Datatype)?, self.data_range(range)?],
                )
            }
            Word::EquivalentClass => {
                axiom(EquivalentClasses, &[self.class(subject)?, self.class(object)?])
            }
            Word::DisjointWith => {
                axiom(DisjointClasses, &[self.class(subject)?, self.class(object)?])
            }
            Word::DisjointUnionOf => {
                let parts = self.list(object, Self::class).filter(|parts| !parts.is_empty())?;
                axiom(DisjointUnion, &[&[self.entity(subject, Name::Class)?], &parts[..]].concat())
            }
            Word::SubPropertyOf
                if self
                    .kinds
                    .shared_by(&[subject, object])
                    .is_none_or(|kind| kind == Name::AnnotationProperty) =>
            {
                self.kinds.is(object, Name::AnnotationProperty).then_some(())?;
                axiom(
                    SubAnnotationPropertyOf,
                    &[
                        self.entity(subject, Name::AnnotationProperty)?,
                        self.entity(object, Name::AnnotationProperty)?,
                    ],
                )
            }
            Word::EquivalentProperty | Word::InverseOf
                if self.kinds.shared_by(&[subject, object]) == Some(Name::AnnotationProperty) =>
            {
                self.annotation(triple)
            }
            Word::SubPropertyOf => {
                self.about_properties(&[subject, object], SubObjectPropertyOf, SubDataPropertyOf)
            }
            Word::EquivalentProperty => self.about_properties(
                &[subject, object],
                EquivalentObjectProperties,
                EquivalentDataProperties,
            ),
            Word::PropertyDisjointWith => self.about_properties(
                &[subject, object],
                DisjointObjectProperties,
                DisjointDataProperties,
            ),
            Word::InverseOf if named => {
                axiom(InverseObjectProperties, &[self.role(subject)?, self.role(object)?])
            }
            Word::PropertyChainAxiom => {
                let links = self.list(object, Self::role).filter(|links| !links.is_empty())?;
                axiom(
                    SubObjectPropertyOf,
                    &[
                        self.sink.interner.apply(Part::ObjectPropertyChain, &links),
                        self.role(subject)?,
                    ],
                )
            }
            Word::Domain | Word::Range => {
                self.domain_or_range(subject, object, word == Word::Range)
            }
            Word::HasKey => self.key(subject, object),
            Word::SameAs => {
                axiom(SameIndividual, &[self.individual(subject)?, self.individual(object)?])
            }
            Word::DifferentFrom => {
                axiom(DifferentIndividuals, &[self.individual(subject)?, self.individual(object)?])
            }
            // OWL 1 put a constructor straight on the name that it defines.
            Word::IntersectionOf
            | Word::UnionOf
            | Word::ComplementOf
            | Word::OneOf
            | Word::OnProperty
            | Word::OnDatatype
            | Word::DatatypeComplementOf
                if named =>
            {
                if self.kinds.is_data_range(subject)
                    || matches!(word, Word::OnDatatype | Word::DatatypeComplementOf)
                {
                    return axiom(
                        DatatypeDefinition,
                        &[self.entity(subject, Name::Datatype)?, self.range_constructor(subject)?],
                    );
                }
                axiom(EquivalentClasses, &[self.class(subject)?, self.class_by(subject, word)?])
            }
            Word::Subject | Word::Predicate | Word::Object | Word::Value => self.annotation(triple),
            _ => Some(Reading::Part),
        }
    }

    fn typing(&mut self, triple: &Triple) -> Option<Reading> {
        let &Triple { subject, object, .. } = triple;
        let word = Word::of(object);
        if let Some(kind) = word.and_then(declared_kind) {
            return self
                .entity(subject, kind)
                .map_or(Some(Reading::Nothing), |entity| axiom(Declaration, &[entity]));
        }
        let characteristic = match word {
            Some(Word::FunctionalProperty) => {
                return self.about_properties(
                    &[subject],
                    FunctionalObjectProperty,
                    FunctionalDataProperty,
                );
            }
            Some(Word::InverseFunctionalProperty) => InverseFunctionalObjectProperty,
            Some(Word::ReflexiveProperty) => ReflexiveObjectProperty,
            Some(Word::IrreflexiveProperty) => IrreflexiveObjectProperty,
            Some(Word::SymmetricProperty) => SymmetricObjectProperty,
            Some(Word::AsymmetricProperty) => AsymmetricObjectProperty,
            Some(Word::TransitiveProperty) => TransitiveObjectProperty,
            Some(Word::Property | Word::DeprecatedProperty) => {
                let entity = self
                    .entity(subject, self.kinds.of(subject).unwrap_or(Name::AnnotationProperty));
                return entity
                    .map_or(Some(Reading::Nothing), |entity| axiom(Declaration, &[entity]));
            }
            Some(Word::Statement | Word::Bag | Word::Seq | Word::Alt) => {
                return Some(Reading::Unkept);
            }
            Some(Word::Thing | Word::Nothing) => {
                return axiom(ClassAssertion, &[self.class(object)?, self.individual(subject)?]);
            }
            Some(_) => return Some(Reading::Nothing),
            None if self.graph.iri(object).is_some_and(is_reserved) => return None,
            None => {
                return axiom(ClassAssertion, &[self.class(object)?, self.individual(subject)?]);
            }
        };
        self.kinds.is(subject, Name::ObjectProperty).then_some(())?;
        axiom(characteristic, &[self.role(subject)?])
    }

    pub fn about_properties(
        &mut self,
        nodes: &[Term],
        for_objects: AxiomKind,
        for_data: AxiomKind,
    ) -> Option<Reading> {
        match self.kinds.shared_by(nodes)? {
            Name::ObjectProperty => axiom(
                for_objects,
                &nodes.iter().map(|node| self.role(*node)).collect::<Option<Vec<Term>>>()?,
            ),
            Name::DataProperty => axiom(
                for_data,
                &nodes
                    .iter()
                    .map(|node| self.data_property(*node))
                    .collect::<Option<Vec<Term>>>()?,
            ),
            _ => None,
        }
    }

    fn domain_or_range(&mut self, property: Term, object: Term, is_range: bool) -> Option<Reading> {
        if self.kinds.of(property)? == Name::AnnotationProperty {
            let kind = if is_range { AnnotationPropertyRange } else { AnnotationPropertyDomain };
            let property = self.entity(property, Name::AnnotationProperty)?;
            return self
                .entity(object, Name::Iri)
                .map_or(Some(Reading::Unkept), |iri| axiom(kind, &[property, iri]));
        }
        match (is_range, self.is_data_use(property, is_range.then_some(object))?) {
            (true, true) => {
                axiom(DataPropertyRange, &[self.data_property(property)?, self.data_range(object)?])
            }
            (true, false) => {
                axiom(ObjectPropertyRange, &[self.role(property)?, self.class(object)?])
            }
            (false, true) => {
                axiom(DataPropertyDomain, &[self.data_property(property)?, self.class(object)?])
            }
            (false, false) => {
                axiom(ObjectPropertyDomain, &[self.role(property)?, self.class(object)?])
            }
        }
    }

    fn key(&mut self, class: Term, head: Term) -> Option<Reading> {
        let (mut objects, mut values) = (Vec::new(), Vec::new());
        for property in self.list(head, |_, node| Some(node))? {
            if self.is_data_use(property, None)? {
                values.push(self.data_property(property)?);
            } else {
                objects.push(self.role(property)?);
            }
        }
        let lists = [(Part::ObjectKeys, objects), (Part::DataKeys, values)]
            .map(|(part, list)| self.sink.interner.apply(part, &list));
        axiom(HasKey, &[self.class(class)?, lists[0], lists[1]])
    }

    /// A triple whose predicate is not a word of the mapping.
    fn assertion(&mut self, triple: &Triple) -> Option<Reading> {
        let &Triple { subject, predicate, object, .. } = triple;
        let (is_literal, iri) = (self.graph.is_literal(object), self.graph.iri(predicate)?);
        let is = |kind: Name| self.kinds.is(predicate, kind);
        if is_literal && is(Name::DataProperty) {
            axiom(
                DataPropertyAssertion,
                &[self.data_property(predicate)?, self.individual(subject)?, self.literal(object)?],
            )
        } else if !is_literal && is(Name::ObjectProperty) {
            axiom(
                ObjectPropertyAssertion,
                &[self.role(predicate)?, self.individual(subject)?, self.individual(object)?],
            )
        } else if is(Name::AnnotationProperty)
            || iri.strip_prefix(RDF).is_some_and(|local| local.starts_with('_'))
        {
            self.annotation(triple)
        } else if iri.starts_with(XSD) || iri.strip_prefix(RDF) == Some("langRange") {
            Some(Reading::Part)
        } else if iri.starts_with(OWL)
            || is_reserved(iri) && !is_literal
            || self.kinds.of(predicate).is_some()
        {
            None
        } else {
            self.annotation(triple)
        }
    }

    pub fn annotation(&mut self, triple: &Triple) -> Option<Reading> {
        if !self.sink.keeps_labels() {
            return Some(Reading::Nothing);
        }
        let property = self.entity(triple.predicate, Name::AnnotationProperty)?;
        if property != Term::LABEL && !self.sink.keeps_all() {
            return Some(Reading::Nothing);
        }
        axiom(
            AnnotationAssertion,
            &[
                property,
                self.annotation_term(triple.subject)?,
                self.annotation_term(triple.object)?,
            ],
        )
    }

    /// An axiom that is a node of this type, not a triple.
    pub fn compound(&mut self, node: Term, class: Word) -> Option<Reading> {
        if class == Word::Imp {
            return axiom(
                DLSafeRule,
                &[
                    self.atoms(node, Word::Body, Part::Body)?,
                    self.atoms(node, Word::Head, Part::Head)?,
                ],
            );
        }
        if class == Word::NegativePropertyAssertion {
            let (source, property) = (
                self.take(node, Word::SourceIndividual)?,
                self.take(node, Word::AssertionProperty)?,
            );
            return match (
                self.take(node, Word::TargetValue),
                self.take(node, Word::TargetIndividual),
            ) {
                (Some(value), None) => axiom(
                    NegativeDataPropertyAssertion,
                    &[
                        self.data_property(property)?,
                        self.individual(source)?,
                        self.literal(value)?,
                    ],
                ),
                (None, Some(target)) => axiom(
                    NegativeObjectPropertyAssertion,
                    &[self.role(property)?, self.individual(source)?, self.individual(target)?],
                ),
                _ => None,
            };
        }
        let head =
            self.take(node, Word::Members).or_else(|| self.take(node, Word::DistinctMembers))?;
        match class {
            _ if head == Word::Nil.node() => Some(Reading::Nothing),
            Word::AllDisjointClasses => axiom(DisjointClasses, &self.list(head, Self::class)?),
            Word::AllDifferent => axiom(DifferentIndividuals, &self.list(head, Self::individual)?),
            _ => {
                let members = self.list(head, |_, node| Some(node))?;
                self.about_properties(&members, DisjointObjectProperties, DisjointDataProperties)
            }
        }
    }
}
