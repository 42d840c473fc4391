//! Which kind each property is. Declarations decide; an undeclared property takes the kind that its
//! use shows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Triple};
use super::vocabulary::Word;
use crate::model::vocabulary::{OBO_IN_OWL, is_reserved};
use crate::model::{Name, Term};
use crate::syntax::names::Declarations;

use Name::{AnnotationProperty, DataProperty, ObjectProperty};

/// Vocabularies that are used for annotations, usually without a declaration.
const ANNOTATION_VOCABULARIES: [&str; 5] = [
    "http://purl.org/dc/",
    "http://www.w3.org/2004/02/skos/core#",
    "http://purl.obolibrary.org/obo/IAO_",
    OBO_IN_OWL,
    "http://purl.org/vocab/vann/",
];

pub struct Kinds<'a> {
    graph: &'a Graph,
    declarations: &'a Declarations,
    inferred: FxHashMap<Term, Name>,
}

impl<'a> Kinds<'a> {
    pub fn new(graph: &'a Graph, declarations: &'a Declarations) -> Self {
        let mut kinds = Kinds { graph, declarations, inferred: FxHashMap::default() };
        // Groups of properties that are of one kind, and the kinds that axioms show.
        let (mut alike, mut shown): (Vec<Vec<Term>>, Vec<(Term, Name)>) = (Vec::new(), Vec::new());
        graph.triples.iter().for_each(|triple| kinds.observe(triple, &mut alike, &mut shown));
        let mut neighbours: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for (first, other) in
            alike.iter().flat_map(|group| group.iter().map(|other| (group[0], *other)))
        {
            neighbours.entry(first).or_default().push(other);
            neighbours.entry(other).or_default().push(first);
        }
        for kind in [DataProperty, ObjectProperty, AnnotationProperty] {
            let declared =
                neighbours.keys().copied().filter(|property| kinds.is_declared(*property, kind));
            let seeds = declared
                .chain(shown.iter().filter(|(_, own)| *own == kind).map(|(property, _)| *property))
                .collect();
            kinds.spread(seeds, kind, &neighbours);
        }
        // What is left goes by its assertions. Without any axiom about it, it carries logic only
        // if it is said of an individual.
        let mut undecided: FxHashMap<Term, bool> = FxHashMap::default();
        let mut asserted: [Vec<Term>; 2] = Default::default();
        for triple in &graph.triples {
            let is_open = *undecided.entry(triple.predicate).or_insert_with(|| {
                kinds.of(triple.predicate).is_none()
                    && !graph.iri(triple.predicate).is_some_and(is_reserved)
            });
            if is_open
                && (neighbours.contains_key(&triple.predicate)
                    || kinds.describes_individual(triple))
            {
                asserted[usize::from(graph.is_literal(triple.object))].push(triple.predicate);
            }
        }
        let [objects, values] = asserted;
        kinds.spread(objects, ObjectProperty, &neighbours);
        kinds.spread(values, DataProperty, &neighbours);
        kinds.spread(
            neighbours.keys().copied().filter(|property| kinds.of(*property).is_none()).collect(),
            ObjectProperty,
            &neighbours,
        );
        kinds
    }

    fn observe(&self, triple: &Triple, alike: &mut Vec<Vec<Term>>, shown: &mut Vec<(Term, Name)>) {
        use Word::*;
        let (graph, &Triple { subject, object, .. }) = (self.graph, triple);
        let by_filler = |filler: Term| {
            if graph.is_literal(filler) || self.is_data_range(filler) {
                DataProperty
            } else {
                Name::ObjectProperty
            }
        };
        match (Word::of(triple.predicate), Word::of(object)) {
            (Some(SubPropertyOf | EquivalentProperty | PropertyDisjointWith), _) => {
                alike.push(vec![subject, object])
            }
            (Some(Members), _) if graph.is_a(subject, AllDisjointProperties) => {
                alike.push(graph.members(object).collect())
            }
            (Some(HasKey), _) => alike.extend(graph.members(object).map(|property| vec![property])),
            (Some(Domain), _) | (Some(Type), Some(FunctionalProperty)) => alike.push(vec![subject]),
            (Some(Range), _) => shown.push((subject, by_filler(object))),
            (Some(InverseOf), _) => {
                shown.extend([subject, object].map(|role| (role, Name::ObjectProperty)))
            }
            (Some(PropertyChainAxiom), _) => shown.extend(
                graph.members(object).chain([subject]).map(|role| (role, Name::ObjectProperty)),
            ),
            (
                Some(Type),
                Some(
                    InverseFunctionalProperty
                    | ReflexiveProperty
                    | IrreflexiveProperty
                    | SymmetricProperty
                    | AsymmetricProperty
                    | TransitiveProperty,
                ),
            ) => {
                shown.push((subject, Name::ObjectProperty));
            }
            (Some(OnProperty | AssertionProperty), _) => {
                let fillers = [
                    SomeValuesFrom,
                    AllValuesFrom,
                    HasValue,
                    OnClass,
                    OnDataRange,
                    TargetValue,
                    TargetIndividual,
                ];
                shown.extend(
                    fillers
                        .into_iter()
                        .flat_map(|word| graph.objects(subject, word))
                        .map(|filler| (object, by_filler(filler))),
                );
                alike.push(vec![object]);
            }
            _ => {}
        }
    }

    /// Gives the kind to the seeds and to all that are tied to them, unless they have another.
    fn spread(&mut self, mut todo: Vec<Term>, kind: Name, neighbours: &FxHashMap<Term, Vec<Term>>) {
        let mut seen = FxHashSet::default();
        while let Some(property) = todo.pop() {
            if seen.insert(property) && (self.is(property, kind) || self.of(property).is_none()) {
                self.inferred.insert(property, kind);
                todo.extend(neighbours.get(&property).into_iter().flatten());
            }
        }
    }

    fn describes_individual(&self, triple: &Triple) -> bool {
        let graph = self.graph;
        let is_class = |class: Term| {
            matches!(Word::of(class), Some(Word::NamedIndividual | Word::Thing) | None)
        };
        let mut types = graph.objects(triple.subject, Word::Type).peekable();
        !graph.iri(triple.predicate).is_some_and(|iri| {
            ANNOTATION_VOCABULARIES.iter().any(|namespace| iri.starts_with(namespace))
        }) && types.peek().is_some()
            && types.all(is_class)
    }

    fn is_declared(&self, node: Term, kind: Name) -> bool {
        self.graph.iri(node).is_some_and(|iri| self.declarations.is(iri, kind))
    }

    pub fn is(&self, property: Term, kind: Name) -> bool {
        self.inferred.get(&property) == Some(&kind)
            || self.is_declared(property, kind)
            || kind == ObjectProperty && self.graph.is_blank(property)
    }

    /// For a punned property, the first of its kinds.
    pub fn of(&self, property: Term) -> Option<Name> {
        self.shared_by(&[property])
    }

    /// A kind that all of the properties have.
    pub fn shared_by(&self, properties: &[Term]) -> Option<Name> {
        [ObjectProperty, DataProperty, AnnotationProperty]
            .into_iter()
            .find(|kind| properties.iter().all(|property| self.is(*property, *kind)))
    }

    /// Whether a node is a data range rather than a class. A constructor without a type goes by its
    /// first operand.
    pub fn is_data_range(&self, node: Term) -> bool {
        let graph = self.graph;
        let first_operand = |node: &Term| {
            let lists = [Word::UnionOf, Word::IntersectionOf, Word::OneOf]
                .into_iter()
                .filter(|_| graph.is_blank(*node));
            lists
                .flat_map(|word| graph.objects(*node, word))
                .flat_map(|list| graph.objects(list, Word::First))
                .next()
        };
        let is_marked = |node: Term| {
            graph.is_a(node, Word::Datatype)
                || graph.is_a(node, Word::DataRange)
                || graph.has(node, Word::OnDatatype)
                || graph.has(node, Word::DatatypeComplementOf)
        };
        let mut operands = std::iter::successors(Some(node), first_operand).take(16);
        operands.any(|node| {
            graph.is_literal(node)
                || self.is_declared(node, Name::Datatype)
                || graph.is_blank(node) && is_marked(node)
        })
    }

    pub fn inferred(&self) -> impl Iterator<Item = (&str, Name)> {
        self.inferred
            .iter()
            .filter_map(|(property, kind)| Some((self.graph.iri(*property)?, *kind)))
    }
}
