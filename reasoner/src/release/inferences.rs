//! The inferred axioms that can be asserted, kind by kind.

use eland_owl::error::Result;
use eland_owl::model::{AxiomKind, Statement, Term};
use eland_owl::monitor::Cancellation;
use rayon::prelude::*;

use super::limit::within_limit;
use crate::classification::Knowledge;
use crate::el::Scenario;
use crate::gap::Gap;
use crate::program::{Concept, Flags, Program, Property};
use crate::query::{Properties, members_of, relations};
use crate::taxonomy::{Hierarchy, Node, Taxonomy};

/// A kind of inferred axiom, under the name that ROBOT gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generator {
    /// `SubClassOf` between named classes.
    SubClass,
    /// `EquivalentClasses` of named classes.
    EquivalentClass,
    /// `ClassAssertion` of named classes.
    ClassAssertion,
    /// `ObjectPropertyAssertion` and `DataPropertyAssertion`.
    PropertyAssertion,
    /// `SubObjectPropertyOf`.
    SubObjectProperty,
    /// `EquivalentObjectProperties`.
    EquivalentObjectProperty,
    /// `SubDataPropertyOf`.
    SubDataProperty,
    /// `EquivalentDataProperties`.
    EquivalentDataProperties,
    /// `DisjointClasses` of two named classes.
    DisjointClasses,
    /// `FunctionalDataProperty`.
    DataPropertyCharacteristic,
    /// `FunctionalObjectProperty`, `TransitiveObjectProperty` and the five others of their kind.
    ObjectPropertyCharacteristic,
    /// `InverseObjectProperties`.
    InverseObjectProperties,
    /// `ObjectPropertyDomain` with a least named class.
    ObjectPropertyDomain,
    /// `ObjectPropertyRange` with a least named class.
    ObjectPropertyRange,
}

impl Generator {
    /// The generator that ROBOT knows by this name, such as `SubClass`, in any case.
    pub fn from_name(name: &str) -> Option<Generator> {
        Some(match name.to_lowercase().replace("properties", "property").as_str() {
            "subclass" => Generator::SubClass,
            "equivalentclass" => Generator::EquivalentClass,
            "disjointclasses" => Generator::DisjointClasses,
            "classassertion" => Generator::ClassAssertion,
            "propertyassertion" => Generator::PropertyAssertion,
            "subobjectproperty" => Generator::SubObjectProperty,
            "equivalentobjectproperty" => Generator::EquivalentObjectProperty,
            "inverseobjectproperty" => Generator::InverseObjectProperties,
            "objectpropertycharacteristic" => Generator::ObjectPropertyCharacteristic,
            "objectpropertydomain" => Generator::ObjectPropertyDomain,
            "objectpropertyrange" => Generator::ObjectPropertyRange,
            "subdataproperty" => Generator::SubDataProperty,
            "equivalentdataproperty" => Generator::EquivalentDataProperties,
            "datapropertycharacteristic" => Generator::DataPropertyCharacteristic,
            _ => return None,
        })
    }
}

#[derive(Default)]
pub struct Generated {
    pub statements: Vec<Statement>,
    /// Why they may not be all, even if the hierarchies are complete.
    pub gaps: Vec<Gap>,
}

pub struct Inferences<'a> {
    pub knowledge: &'a Knowledge,
    pub stop: &'a Cancellation,
    pub taxonomy: &'a Taxonomy,
    pub properties: &'a Properties,
    pub indirect: bool,
}

impl Inferences<'_> {
    pub fn generate(&self, generator: Generator) -> Result<Generated> {
        let (classes, Properties { objects, data, .. }) = (&self.taxonomy.classes, self.properties);
        let statements = match generator {
            Generator::SubClass => self.inclusions(classes, AxiomKind::SubClassOf)?,
            Generator::SubObjectProperty => {
                self.inclusions(objects, AxiomKind::SubObjectPropertyOf)?
            }
            Generator::SubDataProperty => self.inclusions(data, AxiomKind::SubDataPropertyOf)?,
            Generator::EquivalentClass => equivalences(classes, AxiomKind::EquivalentClasses),
            Generator::EquivalentObjectProperty => {
                equivalences(objects, AxiomKind::EquivalentObjectProperties)
            }
            Generator::EquivalentDataProperties => {
                equivalences(data, AxiomKind::EquivalentDataProperties)
            }
            Generator::ClassAssertion => self.class_assertions()?,
            Generator::PropertyAssertion => return self.property_assertions(),
            Generator::DisjointClasses => return self.disjoint_classes(),
            Generator::DataPropertyCharacteristic => return Ok(self.data_characteristics()),
            Generator::ObjectPropertyCharacteristic => return Ok(self.object_characteristics()),
            Generator::InverseObjectProperties => return Ok(self.inverses()),
            Generator::ObjectPropertyDomain => {
                return Ok(self.ends(AxiomKind::ObjectPropertyDomain));
            }
            Generator::ObjectPropertyRange => return Ok(self.ends(AxiomKind::ObjectPropertyRange)),
        };
        Ok(Generated { statements, gaps: Vec::new() })
    }

    fn class_assertions(&self) -> Result<Vec<Statement>> {
        let of = |(individual, types): (Term, &[Node])| {
            let classes = self.upward(&self.taxonomy.classes, types).into_iter();
            classes.map(move |term| Statement::new(AxiomKind::ClassAssertion, &[term, individual]))
        };
        within_limit(self.taxonomy.par_individuals().flat_map_iter(of))
    }

    fn property_assertions(&self) -> Result<Generated> {
        let (scenario, program) = (self.knowledge.scenario(), &self.knowledge.program);
        let of = |individual: &Term| {
            let leader = program
                .concept(*individual)
                .filter(|root| program.term(*root) == Some(*individual));
            let of_root = |root: Concept| {
                [
                    self.relations(&scenario, *individual, root),
                    self.values(&scenario, *individual, root),
                ]
            };
            leader.map(of_root).into_iter().flatten().flatten()
        };
        let mut found = within_limit(self.taxonomy.individuals().par_iter().flat_map_iter(of))?;
        let mut gaps = Vec::new();
        if let Some(mut asker) =
            (!self.knowledge.is_canonical()).then(|| self.knowledge.asker(self.stop)).flatten()
        {
            found.extend(relations::assertions(&mut asker, program));
            gaps = asker.into_gaps();
        }
        let names = |term: Term| {
            let followers = program.numbering().aliases.followers(term);
            std::iter::once(term).chain(followers.iter().copied())
        };
        let for_followers = |Statement { kind, args, .. }: Statement| {
            let (property, object) = (args[0], args[2]);
            let of = move |from: Term| {
                names(object).map(move |to| Statement::new(kind, &[property, from, to]))
            };
            names(args[1]).flat_map(of)
        };
        let statements = within_limit(found.into_par_iter().flat_map_iter(for_followers))?;
        Ok(Generated { statements, gaps })
    }

    /// The members of the nodes, and of all above them if indirect axioms are wanted.
    fn upward(&self, hierarchy: &Hierarchy, nodes: &[Node]) -> Vec<Term> {
        let above = nodes.iter().filter(|_| self.indirect).flat_map(|node| hierarchy.supers(*node));
        members_of(hierarchy, nodes.iter().chain(above).copied())
    }

    fn inclusions(&self, hierarchy: &Hierarchy, kind: AxiomKind) -> Result<Vec<Statement>> {
        let of = |node: Node| {
            let supers = self.upward(hierarchy, hierarchy.parents(hierarchy.representative(node)));
            supers.into_iter().map(move |sup| Statement::new(kind, &[hierarchy.term(node), sup]))
        };
        // As in the OWL API, a property is not said to be under the top one.
        let is_wanted = |statement: &Statement| {
            ![Term::TOP_OBJECT, Term::TOP_DATA].contains(&statement.args[1])
        };
        let nodes = (0..hierarchy.len() as u32).into_par_iter().with_min_len(1024).map(Node);
        within_limit(nodes.flat_map_iter(of).filter(is_wanted))
    }

    fn relations(
        &self,
        scenario: &Scenario<'_>,
        individual: Term,
        root: Concept,
    ) -> Vec<Statement> {
        let Program { terms, roles, .. } = &self.knowledge.program;
        let links = || scenario.edges(root).map(|(role, _)| role);
        let mut candidates = roles.implied_from(links());
        candidates.extend(links().flat_map(|link| roles.hierarchy.supers(link)));
        let mut statements = Vec::new();
        for role in candidates {
            let name = roles.hierarchy.term(role);
            let is_named = !roles.hierarchy.is_inverse(role) && terms.name(name).is_some();
            if role == Property::TOP || !is_named {
                continue;
            }
            let ends = scenario.successors(&[root], role).into_iter();
            let named = ends
                .flat_map(|end| scenario.nominals(end))
                .filter(|end| scenario.program.is(*end, Flags::NAMED));
            for end in named.filter_map(|end| scenario.program.term(end)) {
                statements.push(Statement::new(
                    AxiomKind::ObjectPropertyAssertion,
                    &[name, individual, end],
                ));
            }
        }
        statements
    }

    fn values(&self, scenario: &Scenario<'_>, individual: Term, root: Concept) -> Vec<Statement> {
        let literals = relations::literals(&self.knowledge.program, scenario.subsumers(root));
        let assertion = |(property, literal): (Term, Term)| {
            Statement::new(AxiomKind::DataPropertyAssertion, &[property, individual, literal])
        };
        literals.into_iter().map(assertion).collect()
    }
}

pub fn equivalences(hierarchy: &Hierarchy, kind: AxiomKind) -> Vec<Statement> {
    let sets = hierarchy.nodes().filter(|node| {
        hierarchy.representative(*node) == *node && hierarchy.members(*node).len() > 1
    });
    sets.map(|node| Statement::new(kind, &members_of(hierarchy, [node]))).collect()
}
