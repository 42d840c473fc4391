//! Which kind each property is. A document's own declarations decide, then those of the other
//! documents; an undeclared property takes the kind that its use shows.

use bitflags::bitflags;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Form, Graph, Node, Triple};
use super::vocabulary::Word;
use crate::model::vocabulary::{OBO_IN_OWL, OWL, RDF, RDFS, SWRL, XSD};
use crate::model::{Name, Term, View};
use crate::syntax::names::{Declarations, is_built_in};

use Name::{AnnotationProperty, DataProperty, ObjectProperty};

bitflags! {
    /// What is known of an IRI.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Traits: u8 {
        const OBJECT = 1;
        const DATA = 1 << 1;
        const ANNOTATION = 1 << 2;
        const DATATYPE = 1 << 3;
        /// In the namespace of an ontology language.
        const LOGICAL = 1 << 4;
        /// In that of RDF or RDFS.
        const CORE = 1 << 5;
        const FACET = 1 << 6;
        /// From a vocabulary that is used for annotations, usually without a declaration.
        const DESCRIPTIVE = 1 << 7;

        const PROPERTY = Self::OBJECT.bits() | Self::DATA.bits() | Self::ANNOTATION.bits();
        const RESERVED = Self::LOGICAL.bits() | Self::CORE.bits() | Self::FACET.bits();
    }
}

const NAMESPACES: [(&str, Traits); 17] = [
    ("http://www.w3.org/1999/02/22-rdf-syntax-ns#langRange", Traits::FACET),
    (XSD, Traits::FACET),
    (RDF, Traits::CORE),
    (RDFS, Traits::CORE),
    (OWL, Traits::LOGICAL),
    (SWRL, Traits::LOGICAL),
    // A file in OWL's forerunner, or with a slip in the namespace, has logic that would be missed.
    ("http://www.daml.org/2001/03/daml+oil#", Traits::LOGICAL),
    ("https://www.w3.org/2002/07/owl#", Traits::LOGICAL),
    ("https://www.w3.org/2000/01/rdf-schema#", Traits::CORE),
    ("https://www.w3.org/1999/02/22-rdf-syntax-ns#", Traits::CORE),
    ("http://www.w3.org/TR/1999/PR-rdf-schema-19990303#", Traits::CORE),
    ("http://purl.org/dc/", Traits::DESCRIPTIVE),
    ("http://www.w3.org/2004/02/skos/core#", Traits::DESCRIPTIVE),
    ("http://purl.obolibrary.org/obo/IAO_", Traits::DESCRIPTIVE),
    (OBO_IN_OWL, Traits::DESCRIPTIVE),
    ("http://purl.org/vocab/vann/", Traits::DESCRIPTIVE),
    ("http://www.w3.org/2003/06/sw-vocab-status/ns#", Traits::DESCRIPTIVE),
];

impl Traits {
    fn of_kind(kind: Name) -> Traits {
        match kind {
            ObjectProperty => Traits::OBJECT,
            DataProperty => Traits::DATA,
            AnnotationProperty => Traits::ANNOTATION,
            Name::Datatype => Traits::DATATYPE,
            _ => Traits::empty(),
        }
    }

    /// What the standards and all documents say of an IRI.
    fn of_iri(iri: &str, declarations: &Declarations) -> Traits {
        let namespace = NAMESPACES.iter().find(|(namespace, _)| iri.starts_with(namespace));
        let mut traits = namespace.map_or(Traits::empty(), |(_, traits)| *traits);
        traits.extend(declarations.kinds(iri).iter().map(|kind| Traits::of_kind(*kind)));
        if traits.intersects(Traits::RESERVED) {
            let kinds = Name::PROPERTIES.into_iter().chain([Name::Datatype]);
            traits.extend(kinds.filter(|kind| is_built_in(iri, *kind)).map(Traits::of_kind));
        }
        // Where the documents disagree, the reading without logic cannot be wrong.
        if traits.contains(Traits::ANNOTATION) {
            traits - Traits::OBJECT - Traits::DATA
        } else {
            traits
        }
    }
}

pub struct Kinds<'a> {
    graph: &'a Graph,
    /// By the number of each name.
    traits: Vec<Traits>,
    inferred: Vec<(Node, Name)>,
}

/// What the axioms show of the properties without a kind.
#[derive(Default)]
struct Evidence {
    /// The properties that each is of one kind with. Any that has an axiom is a key.
    alike: FxHashMap<Node, Vec<Node>>,
    shown: Vec<(Node, Name)>,
}

impl Evidence {
    fn group(&mut self, properties: impl IntoIterator<Item = Node>) {
        let mut first = None;
        for property in properties {
            let first = *first.get_or_insert(property);
            self.alike.entry(first).or_default().extend((first != property).then_some(property));
            self.alike.entry(property).or_default().extend((first != property).then_some(first));
        }
    }
}

impl<'a> Kinds<'a> {
    pub fn new(graph: &'a Graph, declarations: &Declarations) -> Self {
        let of_name = |number: usize| match graph.names.try_get(Term(number as u32)) {
            Some(View::Name(Name::Iri, iri)) => Traits::of_iri(iri, declarations),
            _ => Traits::empty(),
        };
        let mut traits: Vec<Traits> = (0..graph.named).into_par_iter().map(of_name).collect();
        for (node, _) in graph.declared().filter(|(_, kind)| *kind != Name::Datatype) {
            traits[node.number()] -= Traits::PROPERTY;
        }
        for (node, kind) in graph.declared() {
            traits[node.number()] |= Traits::of_kind(kind);
            if graph.iri(node).is_some_and(|iri| is_built_in(iri, AnnotationProperty)) {
                traits[node.number()] |= Traits::ANNOTATION;
            }
        }
        let mut kinds = Kinds { graph, traits, inferred: Vec::new() };
        kinds.infer();
        kinds
    }

    fn infer(&mut self) {
        let (graph, mut evidence) = (self.graph, Evidence::default());
        let telling: Vec<&Triple> =
            graph.triples.par_iter().filter(|triple| self.is_telling(triple)).collect();
        for triple in &telling {
            self.observe(triple, &mut evidence);
        }
        let Evidence { alike, shown } = &evidence;
        for kind in [DataProperty, ObjectProperty, AnnotationProperty] {
            let declared = alike.keys().copied().filter(|property| self.is(*property, kind));
            let used =
                shown.iter().filter(|(_, other)| *other == kind).map(|(property, _)| *property);
            self.spread(declared.chain(used).collect(), kind, alike);
        }
        // What is left goes by its assertions. Without any axiom about it, it carries logic only
        // if it is said of an individual.
        let mut asserted: [Vec<Node>; 2] = Default::default();
        for triple in telling.into_iter().filter(|triple| self.is_open(triple.predicate)) {
            let is_descriptive = self.traits(triple.predicate).contains(Traits::DESCRIPTIVE);
            if alike.contains_key(&triple.predicate)
                || !is_descriptive && self.is_individual(triple.subject)
            {
                asserted[usize::from(triple.object.is_literal())].push(triple.predicate);
            }
        }
        let [objects, values] = asserted;
        self.spread(objects, ObjectProperty, alike);
        self.spread(values, DataProperty, alike);
        let left = alike.keys().copied().filter(|property| self.of(*property).is_none());
        self.spread(left.collect(), ObjectProperty, alike);
    }

    /// Whether a property has no kind, and could be given one.
    fn is_open(&self, property: Node) -> bool {
        !self.traits(property).intersects(Traits::PROPERTY | Traits::RESERVED)
    }

    /// Whether a triple could show the kind of a property. This passes over nearly all.
    fn is_telling(&self, triple: &Triple) -> bool {
        use Word::*;
        match triple.predicate.word() {
            None => self.is_open(triple.predicate),
            Some(OnProperty | AssertionProperty) => self.of(triple.object).is_none(),
            Some(Type) => triple.object.word().is_some_and(is_characteristic),
            Some(word) => matches!(
                word,
                SubPropertyOf
                    | EquivalentProperty
                    | PropertyDisjointWith
                    | Members
                    | HasKey
                    | Domain
                    | Range
                    | InverseOf
                    | PropertyChainAxiom
            ),
        }
    }

    fn observe(&self, triple: &Triple, evidence: &mut Evidence) {
        use Word::*;
        let (graph, &Triple { subject, object, .. }) = (self.graph, triple);
        let by_filler = |filler: Node| {
            if self.is_data_range(filler) { DataProperty } else { Name::ObjectProperty }
        };
        let as_role = |role: Node| (role, Name::ObjectProperty);
        match (triple.predicate.word(), object.word()) {
            (Some(SubPropertyOf | EquivalentProperty | PropertyDisjointWith), _) => {
                evidence.group([subject, object])
            }
            (Some(Members), _) if graph.is_a(subject, AllDisjointProperties) => {
                evidence.group(graph.members(object))
            }
            (Some(HasKey), _) => graph.members(object).for_each(|key| evidence.group([key])),
            (Some(Domain), _) | (Some(Type), Some(FunctionalProperty)) => evidence.group([subject]),
            (Some(Range), _) => evidence.shown.push((subject, by_filler(object))),
            (Some(InverseOf), _) => evidence.shown.extend([subject, object].map(as_role)),
            (Some(PropertyChainAxiom), _) => {
                evidence.shown.extend(graph.members(object).chain([subject]).map(as_role))
            }
            (Some(Type), _) => evidence.shown.push(as_role(subject)),
            (Some(OnProperty | AssertionProperty), _) => {
                let words = [
                    SomeValuesFrom,
                    AllValuesFrom,
                    HasValue,
                    OnClass,
                    OnDataRange,
                    TargetValue,
                    TargetIndividual,
                ];
                let fillers = words.into_iter().flat_map(|word| graph.objects(subject, word));
                evidence.shown.extend(fillers.map(|filler| (object, by_filler(filler))));
                evidence.group([object]);
            }
            _ => {}
        }
    }

    /// Gives the kind to the seeds and to all that are tied to them, unless they have another.
    fn spread(&mut self, mut todo: Vec<Node>, kind: Name, alike: &FxHashMap<Node, Vec<Node>>) {
        let mut seen = FxHashSet::default();
        while let Some(property) = todo.pop() {
            if self.of(property).is_none() && property.form() == Form::Iri {
                self.traits[property.number()] |= Traits::of_kind(kind);
                self.inferred.push((property, kind));
            }
            if self.is(property, kind) && seen.insert(property) {
                todo.extend(alike.get(&property).into_iter().flatten());
            }
        }
    }

    /// Whether the graph types a node as an individual, and as nothing else.
    pub fn is_individual(&self, node: Node) -> bool {
        let is_class =
            |class: Node| matches!(class.word(), Some(Word::NamedIndividual | Word::Thing) | None);
        let mut types = self.graph.objects(node, Word::Type).peekable();
        types.peek().is_some() && types.all(is_class)
    }

    /// A blank node can only be the inverse of an object property.
    #[inline]
    pub fn traits(&self, node: Node) -> Traits {
        match node.form() {
            Form::Iri => self.traits[node.number()],
            Form::Labelled | Form::Fresh => Traits::OBJECT,
            Form::Literal => Traits::empty(),
        }
    }

    #[inline]
    pub fn is(&self, node: Node, kind: Name) -> bool {
        self.traits(node).intersects(Traits::of_kind(kind))
    }

    /// For a property of several kinds, the first.
    pub fn of(&self, property: Node) -> Option<Name> {
        self.shared_by(&[property])
    }

    /// A kind that all of the properties have.
    pub fn shared_by(&self, properties: &[Node]) -> Option<Name> {
        let is_shared = |kind: &Name| properties.iter().all(|property| self.is(*property, *kind));
        Name::PROPERTIES.into_iter().find(is_shared)
    }

    /// Whether a node is a data range or a literal rather than a class. A constructor without a
    /// type goes by its first operand.
    pub fn is_data_range(&self, mut node: Node) -> bool {
        for _ in 0..16 {
            if !node.is_blank() {
                return node.is_literal() || self.is(node, Name::Datatype);
            }
            let mut list = None;
            for (_, triple) in self.graph.about(node) {
                match (triple.predicate.word(), triple.object.word()) {
                    (Some(Word::Type), Some(Word::Datatype | Word::DataRange))
                    | (Some(Word::OnDatatype | Word::DatatypeComplementOf), _) => return true,
                    (Some(Word::UnionOf | Word::IntersectionOf | Word::OneOf), _) => {
                        list = Some(triple.object)
                    }
                    _ => {}
                }
            }
            match list.and_then(|list| self.graph.objects(list, Word::First).next()) {
                Some(operand) => node = operand,
                None => break,
            }
        }
        false
    }

    pub fn inferred(&self) -> impl Iterator<Item = (&'a str, Name)> {
        self.inferred
            .iter()
            .filter_map(|(property, kind)| Some((self.graph.iri(*property)?, *kind)))
    }
}

fn is_characteristic(class: Word) -> bool {
    use Word::*;
    matches!(
        class,
        FunctionalProperty
            | InverseFunctionalProperty
            | ReflexiveProperty
            | IrreflexiveProperty
            | SymmetricProperty
            | AsymmetricProperty
            | TransitiveProperty
    )
}
