//! The inferred axioms that no hierarchy shows, each of which takes a question of its own.

use eland_owl::error::{Error, Result};
use eland_owl::model::{AxiomKind, Statement, Term};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::inferences::{Generated, Inferences};
use crate::gap::{Gap, Obstacle};
use crate::limits::MAX_DISJOINTNESS_CLASSES;
use crate::query::{Entailment, entails, members_of, relations};
use crate::taxonomy::{Hierarchy, Node, Reducer};

fn named(hierarchy: &Hierarchy) -> impl Iterator<Item = Term> {
    hierarchy.terms().iter().copied().filter(|term| *term >= Term::FIRST)
}

impl Inferences<'_> {
    /// Those of the axioms that are entailed.
    fn entailed(&self, candidates: Vec<Statement>) -> Generated {
        let answers: Vec<Entailment> = candidates
            .par_iter()
            .map(|candidate| entails(self.knowledge, candidate.axiom(), self.stop))
            .collect();
        let mut generated = Generated::default();
        for (statement, answer) in candidates.into_iter().zip(answers) {
            match answer {
                Entailment::Entailed => generated.statements.push(statement),
                Entailment::NotEntailed => {}
                Entailment::Unknown => {
                    generated.gaps.push(Obstacle::UnprovedCharacteristic(statement.kind).into());
                    generated.gaps.dedup();
                }
            }
        }
        generated
    }

    pub(super) fn data_characteristics(&self) -> Generated {
        let functional = |term: Term| Statement::new(AxiomKind::FunctionalDataProperty, &[term]);
        self.entailed(named(&self.properties.data).map(functional).collect())
    }

    pub(super) fn object_characteristics(&self) -> Generated {
        use AxiomKind::*;
        let (roles, mut candidates) = (&self.knowledge.program.roles, Vec::new());
        for property in named(&self.properties.objects) {
            let of_any =
                [SymmetricObjectProperty, ReflexiveObjectProperty, TransitiveObjectProperty];
            // OWL 2 DL allows these only on simple properties.
            let of_simple = [
                FunctionalObjectProperty,
                InverseFunctionalObjectProperty,
                AsymmetricObjectProperty,
                IrreflexiveObjectProperty,
            ];
            let is_simple = roles.is_simple(roles.property(property));
            let kinds = of_any.into_iter().chain(of_simple.into_iter().filter(|_| is_simple));
            candidates.extend(kinds.map(|kind| Statement::new(kind, &[property])));
        }
        self.entailed(candidates)
    }

    pub(super) fn inverses(&self) -> Generated {
        let Some(mut asker) = self.knowledge.asker(self.stop) else { return Generated::default() };
        let (program, properties) =
            (&self.knowledge.program, Vec::from_iter(named(&self.properties.objects)));
        let mut pairs = relations::possible_inverses(&mut asker, program, &properties);
        pairs.retain(|pair| program.terms.text(pair[0]) <= program.terms.text(pair[1]));
        let inverse = |pair: &[Term; 2]| Statement::new(AxiomKind::InverseObjectProperties, pair);
        let mut generated = self.entailed(pairs.iter().map(inverse).collect());
        generated.gaps.extend(asker.into_gaps());
        generated
    }

    /// The least named domains, or ranges, of each object property.
    pub(super) fn ends(&self, kind: AxiomKind) -> Generated {
        let classes = &self.taxonomy.classes;
        let of_property = |property: Term| {
            let is_range = kind == AxiomKind::ObjectPropertyRange;
            let (above, gaps) =
                relations::classes_of_end(self.knowledge, property, is_range, self.stop);
            let nodes: Vec<Node> =
                above.iter().filter_map(|concept| self.taxonomy.node_of(*concept)).collect();
            let least = members_of(classes, Reducer::default().least(classes, &nodes).to_vec());
            let named = least.into_iter().filter(|class| *class != Term::THING);
            (named.map(|class| Statement::new(kind, &[property, class])).collect(), gaps)
        };
        let properties: Vec<Term> = named(&self.properties.objects).collect();
        let (statements, gaps): (Vec<Vec<Statement>>, Vec<Vec<Gap>>) =
            properties.into_par_iter().map(of_property).unzip();
        Generated { statements: statements.concat(), gaps: gaps.concat() }
    }

    /// Every pair of disjoint classes. Two classes that have a common subclass are not.
    pub(super) fn disjoint_classes(&self) -> Result<Generated> {
        let classes = &self.taxonomy.classes;
        if self.knowledge.is_el && !self.knowledge.program.can_clash {
            return Ok(Generated::default());
        }
        if classes.len() > MAX_DISJOINTNESS_CLASSES {
            return Err(Error::Limit(format!(
                "the generator DisjointClasses tries all pairs of classes, and takes at most {MAX_DISJOINTNESS_CLASSES}"
            )));
        }
        let is_named = |node: &Node| classes.term(*node) >= Term::FIRST;
        let pairs_from = |one: Node| {
            let below = classes.descendants(one);
            let overlapping: FxHashSet<Node> =
                below.iter().flat_map(|node| classes.all_supers(*node)).collect();
            let others = classes.nodes().take(one.index()).filter(is_named);
            others.filter(move |other| !overlapping.contains(other)).map(move |other| {
                Statement::new(
                    AxiomKind::DisjointClasses,
                    &[one, other].map(|node| classes.term(node)),
                )
            })
        };
        Ok(self.entailed(classes.nodes().filter(is_named).flat_map(pairs_from).collect()))
    }
}
