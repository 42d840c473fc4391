//! Explanations for what is wrong with an ontology.

use eland_owl::documents::{Export, Extent, export};
use eland_owl::error::Result;
use eland_owl::model::{AxiomId, AxiomKind, Header, Name, Statement, Term, View};
use eland_owl::workers::Workers;

use super::entity::Entity;
use super::reasoner::Reasoner;
use crate::explain::{Concordance, Explainer, Explanation, unsatisfiable};
use crate::program::{Concept, Flags};

/// A class that is unsatisfiable by its own fault rather than through another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RootCause<'r> {
    /// The class.
    pub class: Entity<'r>,
    /// The other classes that it makes unsatisfiable, sorted by IRI.
    pub dependents: Vec<Entity<'r>>,
    /// Why it is unsatisfiable.
    pub explanation: Explanation,
}

impl Reasoner {
    /// Why the ontology is inconsistent, or `None` if it is not known to be.
    ///
    /// # Errors
    /// [`Error::Cancelled`](crate::Error::Cancelled)
    pub fn explain_inconsistency(&self) -> Result<Option<Explanation>> {
        let max = usize::from(!self.is_consistent());
        Ok(self.explain(&unsatisfiable(Term::THING), max)?.pop())
    }

    /// The root causes of all unsatisfiable classes, those that take the most down first.
    ///
    /// # Errors
    /// The ontology is inconsistent, or the work was cancelled.
    pub fn explain_unsatisfiable(&self) -> Result<Vec<RootCause<'_>>> {
        self.taxonomy()?;
        self.with_explainer(|explainer| {
            let roots = explainer.roots(&self.unsatisfiable_terms())?.into_iter().map(|root| {
                let explanation =
                    explainer.explain(&unsatisfiable(root.class), &root.justification)?;
                Ok(RootCause {
                    class: self.entity(root.class),
                    dependents: root
                        .dependents
                        .iter()
                        .map(|dependent| self.entity(*dependent))
                        .collect(),
                    explanation,
                })
            });
            roots.collect()
        })
    }

    /// A part of the ontology, with its labels, that is still inconsistent or still has all the
    /// unsatisfiable classes and properties.
    ///
    /// # Errors
    /// [`Error::Cancelled`](crate::Error::Cancelled)
    pub fn unsatisfiable_module(&self) -> Result<Export> {
        let (ontology, terms) = (&self.classification.ontology, self.terms());
        let empty = |property: &Entity<'_>| self.emptiness(property.term);
        let goals: Vec<Statement> = self.unsatisfiable_properties().map_or_else(
            |_| vec![unsatisfiable(Term::THING)],
            |answer| answer.entities.iter().map(empty).collect(),
        );
        let ids: Vec<AxiomId> = self.with_explainer(|explainer| {
            let (mut ids, mut seeds) = (Vec::new(), Vec::new());
            for root in explainer.roots(&self.unsatisfiable_terms())? {
                ids.extend(root.justification);
                seeds.extend(root.dependents);
            }
            ids.extend(explainer.module(&seeds).into_iter().filter(|_| !seeds.is_empty()));
            for goal in &goals {
                ids.extend(explainer.justify(goal, self.culprit().as_slice())?.unwrap_or_default());
            }
            Ok(ids)
        })?;
        let mut statements: Vec<Statement> =
            ids.iter().map(|id| ontology.axiom(*id).into()).collect();
        let mut iris: rustc_hash::FxHashSet<&str> = Default::default();
        for arg in statements.iter().flat_map(|statement| &statement.args) {
            terms.walk(*arg, &mut |term, view| {
                iris.extend(matches!(view, View::Name(..)).then(|| terms.text(term)))
            });
        }
        let labels = ontology.axioms().map(|(_, axiom)| axiom).filter(|axiom| {
            axiom.kind == AxiomKind::AnnotationAssertion && axiom.args[0] == Term::LABEL
        });
        statements.extend(
            labels.filter(|label| iris.contains(terms.text(label.args[1]))).map(Statement::from),
        );
        let header = Header { prefixes: ontology.prefixes(), ..Header::default() };
        self.workers.run(|| export(ontology, header, statements, Extent::Part, &self.workers))
    }

    fn unsatisfiable_terms(&self) -> Vec<Term> {
        self.unsatisfiable_classes().map(|class| class.term).collect()
    }

    /// An individual at which an inconsistency shows, to start the search from.
    fn culprit(&self) -> Option<Term> {
        let knowledge = &self.classification.knowledge;
        let individuals =
            knowledge.program.with_flag(Flags::NAMED).filter(|_| !self.is_consistent());
        individuals
            .filter(|individual| {
                knowledge.saturation.subsumers(*individual).contains(&Concept::NOTHING)
            })
            .filter_map(|individual| knowledge.program.term(individual))
            .min_by_key(|term| self.terms().text(*term))
            .or_else(|| knowledge.program.term(knowledge.culprit()?))
    }

    pub(super) fn explain(&self, goal: &Statement, max: usize) -> Result<Vec<Explanation>> {
        self.with_explainer(|explainer| {
            let all = explainer.justifications(goal, self.culprit().as_slice(), max)?;
            all.iter().map(|axioms| explainer.explain(goal, axioms)).collect()
        })
    }

    /// The axiom that an entity is empty.
    pub(super) fn emptiness(&self, entity: Term) -> Statement {
        let (kind, bottom) = match self.terms().name(entity) {
            Some(Name::ObjectProperty) => (AxiomKind::SubObjectPropertyOf, Term::BOTTOM_OBJECT),
            Some(Name::DataProperty) => (AxiomKind::SubDataPropertyOf, Term::BOTTOM_DATA),
            Some(Name::Class) => return unsatisfiable(entity),
            _ => return Statement::new(AxiomKind::ClassAssertion, &[Term::NOTHING, entity]),
        };
        Statement::new(kind, &[entity, bottom])
    }

    /// An explanation is hundreds of tiny classifications, which waking other threads would only slow.
    fn with_explainer<T: Send>(
        &self,
        work: impl FnOnce(&Explainer<'_>) -> Result<T> + Send,
    ) -> Result<T> {
        let ontology = &self.classification.ontology;
        let concordance = self.caches.concordance.get_or_init(|| Concordance::new(ontology));
        Workers::new(1)?.run(|| {
            work(&Explainer {
                ontology,
                concordance,
                labels: self.labels(),
                monitor: &self.monitor,
                scope: self.scope(),
            })
        })
    }
}
