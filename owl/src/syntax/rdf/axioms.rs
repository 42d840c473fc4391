//! Triples as axioms (OWL 2 Mapping to RDF Graphs, 3.2.5). `None` means that one was not understood.

use super::graph::{Node, Triple};
use super::kinds::Traits;
use super::mapper::Mapper;
use super::reading::Reading;
use super::vocabulary::{Word, declared_kind};
use crate::model::{AxiomKind, Name, Part, Statement, Term};

use AxiomKind::*;

fn axiom(kind: AxiomKind, args: &[Term]) -> Option<Reading> {
    Some(Reading::Axiom(Statement::new(kind, args)))
}

impl Mapper<'_> {
    pub fn triple(&mut self, triple: &Triple) -> Option<Reading> {
        let &Triple { subject, predicate, object, .. } = triple;
        let Some(word) = predicate.word() else { return self.assertion(triple) };
        let named = !subject.is_blank();
        match word {
            Word::Type => self.typing(triple),
            Word::Imports if !object.is_blank() => Some(Reading::Skipped),
            Word::VersionIri
                if Some(subject) == self.shared.ontology && self.graph.iri(object).is_some() =>
            {
                Some(Reading::Skipped)
            }
            Word::VersionIri => Some(Reading::Foreign),
            Word::SubClassOf => axiom(SubClassOf, &[self.class(subject)?, self.class(object)?]),
            Word::EquivalentClass
                if [subject, object].iter().any(|node| self.is_only_data_range(*node)) =>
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
            Word::Subject
            | Word::Predicate
            | Word::Object
            | Word::Value
            | Word::First
            | Word::Rest
                if self.kinds.traits(predicate).intersects(Traits::OBJECT | Traits::DATA)
                    && (named || !matches!(word, Word::First | Word::Rest)) =>
            {
                self.assertion(triple)
            }
            Word::Value => self.annotation(triple),
            Word::Subject | Word::Predicate | Word::Object => Some(Reading::Foreign),
            _ => Some(Reading::Part),
        }
    }

    fn typing(&mut self, triple: &Triple) -> Option<Reading> {
        let &Triple { subject, object, .. } = triple;
        let word = object.word();
        if let Some(kind) = word.and_then(declared_kind) {
            let unnamed =
                if kind == Name::NamedIndividual { Reading::Skipped } else { Reading::Part };
            return self
                .entity(subject, kind)
                .map_or(Some(unnamed), |entity| axiom(Declaration, &[entity]));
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
                return entity.map_or(Some(Reading::Part), |entity| axiom(Declaration, &[entity]));
            }
            Some(Word::Ontology) if Some(subject) == self.shared.ontology => {
                return Some(Reading::Skipped);
            }
            Some(Word::Variable | Word::Builtin) => return Some(Reading::Skipped),
            Some(
                Word::Ontology
                | Word::Statement
                | Word::Bag
                | Word::Seq
                | Word::Alt
                | Word::Resource,
            ) => {
                return Some(Reading::Foreign);
            }
            Some(Word::Thing | Word::Nothing) => {
                return axiom(ClassAssertion, &[self.class(object)?, self.individual(subject)?]);
            }
            Some(_) => return Some(Reading::Part),
            None if self.kinds.traits(object).intersects(Traits::RESERVED) => return None,
            None => {
                return axiom(ClassAssertion, &[self.class(object)?, self.individual(subject)?]);
            }
        };
        self.kinds.is(subject, Name::ObjectProperty).then_some(())?;
        axiom(characteristic, &[self.role(subject)?])
    }

    pub fn about_properties(
        &mut self,
        nodes: &[Node],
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

    fn domain_or_range(&mut self, property: Node, object: Node, is_range: bool) -> Option<Reading> {
        if self.kinds.of(property)? == Name::AnnotationProperty {
            let kind = if is_range { AnnotationPropertyRange } else { AnnotationPropertyDomain };
            let property = self.entity(property, Name::AnnotationProperty)?;
            return self
                .entity(object, Name::Iri)
                .map_or(Some(Reading::Foreign), |iri| axiom(kind, &[property, iri]));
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

    fn key(&mut self, class: Node, head: Node) -> Option<Reading> {
        let (mut objects, mut values) = (Vec::new(), Vec::new());
        for property in self.cells(head)? {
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
        let traits = self.kinds.traits(predicate);
        let fitting = if object.is_literal() { Traits::DATA } else { Traits::OBJECT };
        // What is of two kinds is an annotation, except of an individual.
        let is_annotation = traits.contains(Traits::ANNOTATION)
            && !(traits.contains(fitting) && self.kinds.is_individual(subject));
        if is_annotation {
            return self.annotation(triple);
        }
        if traits.contains(Traits::FACET) && !traits.contains(fitting) {
            return Some(Reading::Part);
        }
        if !traits.contains(Traits::DESCRIPTIVE) && self.is_expression(subject) {
            return None;
        }
        if !traits.contains(fitting) {
            return self.unknown_predicate(triple, traits);
        }
        let (kind, property, object) = match object.is_literal() {
            true => (DataPropertyAssertion, self.data_property(predicate)?, self.literal(object)?),
            false => (ObjectPropertyAssertion, self.role(predicate)?, self.individual(object)?),
        };
        axiom(kind, &[property, self.individual(subject)?, object])
    }

    fn unknown_predicate(&mut self, triple: &Triple, traits: Traits) -> Option<Reading> {
        let is_membership = || {
            let iri = self.graph.iri(triple.predicate).unwrap_or_default();
            iri.rsplit_once('#')
                .is_some_and(|(_, local)| local.starts_with('_') || local == "member")
        };
        match traits.contains(Traits::CORE) {
            _ if traits.intersects(Traits::PROPERTY) => match self.annotation(triple)? {
                Reading::Axiom(statement) => Some(Reading::Misfit(Some(statement))),
                _ => Some(Reading::Misfit(None)),
            },
            _ if traits.contains(Traits::LOGICAL) => None,
            true if is_membership() => Some(Reading::Foreign),
            true if !triple.object.is_literal() => None,
            _ => self.annotation(triple),
        }
    }

    #[inline]
    pub fn annotation(&mut self, triple: &Triple) -> Option<Reading> {
        if !self.sink.keeps_labels() {
            return Some(Reading::Skipped);
        }
        let property = self.entity(triple.predicate, Name::AnnotationProperty)?;
        if property != Term::LABEL && !self.sink.keeps_all() {
            return Some(Reading::Skipped);
        }
        axiom(AnnotationAssertion, &[property, self.node(triple.subject), self.node(triple.object)])
    }

    /// An axiom that is a node of this type, not a triple.
    pub fn compound(&mut self, node: Node, class: Word) -> Option<Reading> {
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
            _ if head == Word::Nil.node() => Some(Reading::Skipped),
            Word::AllDisjointClasses => axiom(DisjointClasses, &self.list(head, Self::class)?),
            Word::AllDifferent => axiom(DifferentIndividuals, &self.list(head, Self::individual)?),
            _ => {
                let members = self.cells(head)?;
                self.about_properties(&members, DisjointObjectProperties, DisjointDataProperties)
            }
        }
    }
}
