//! Justifications and proofs, worked out on demand by reasoning over subsets of the axioms.
//! Saturation records nothing for them.

mod alternatives;
mod bands;
mod beyond;
mod causes;
mod proof;
mod relevance;
mod wording;
mod workbench;

use eland_owl::error::Result;
use eland_owl::model::{AxiomId, AxiomKind, Labels, Ontology, Statement, Term, View};
use eland_owl::monitor::Monitor;
use eland_owl::syntax::manchester::Manchester;

pub use proof::Step;

use crate::classification::Scope;
use crate::limits::MAX_AXIOMS_SEARCHED_WHOLE;
use crate::verdict::SourcedAxiom;
use proof::Prover;
use relevance::{Layers, Occurrences, Reach};
use wording::Wording;
use workbench::Workbench;

/// Why an axiom is entailed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The entailed axiom, in functional syntax with full IRIs.
    pub axiom: String,
    /// Axioms that entail it, of which none can be left out. Each comes with its text in Manchester
    /// syntax with labels.
    pub justification: Vec<(SourcedAxiom, String)>,
    /// How it follows from them.
    pub proof: Step,
}

pub fn unsatisfiable(class: Term) -> Statement {
    Statement::new(AxiomKind::SubClassOf, &[class, Term::NOTHING])
}

/// The logical axioms, numbered, and where each entity occurs in them.
pub struct Concordance {
    ids: Vec<AxiomId>,
    occurrences: Occurrences,
}

impl Concordance {
    pub fn new(ontology: &Ontology) -> Concordance {
        let ids: Vec<AxiomId> = ontology
            .axioms()
            .filter(|(_, axiom)| axiom.kind.is_logical())
            .map(|(id, _)| id)
            .collect();
        Concordance {
            occurrences: Occurrences::new(
                &ontology.terms,
                ids.iter().map(|id| ontology.axiom(*id)),
            ),
            ids,
        }
    }
}

pub struct Explainer<'a> {
    pub ontology: &'a Ontology,
    pub concordance: &'a Concordance,
    pub labels: &'a Labels,
    pub monitor: &'a Monitor,
    pub scope: Scope,
}

impl Explainer<'_> {
    /// Each layer is sorted by text, so that the order of the input changes no result.
    fn layers(
        &self,
        seeds: &[Term],
        reach: Reach,
        banned: &[Statement],
    ) -> impl Iterator<Item = Vec<AxiomId>> {
        let Concordance { ids, occurrences } = self.concordance;
        let layers = Layers::new(&self.ontology.terms, occurrences, seeds, reach, |number| {
            let id = ids[number as usize];
            self.is_allowed(id, banned).then(|| self.ontology.axiom(id))
        });
        layers.map(|layer| {
            self.sorted(layer.into_iter().map(|number| ids[number as usize]).collect())
        })
    }

    /// The axiom without its annotations, which do not make it another.
    fn statement(&self, id: AxiomId) -> Statement {
        let axiom = self.ontology.axiom(id);
        Statement::new(axiom.kind, axiom.args)
    }

    fn is_allowed(&self, id: AxiomId, banned: &[Statement]) -> bool {
        banned.is_empty() || !banned.contains(&self.statement(id))
    }

    fn sorted(&self, mut ids: Vec<AxiomId>) -> Vec<AxiomId> {
        ids.sort_by_cached_key(|id| SourcedAxiom::new(self.ontology, *id));
        ids
    }

    /// The axioms that the entities lead to.
    pub fn module(&self, seeds: &[Term]) -> Vec<AxiomId> {
        self.layers(seeds, Reach::Forward, &[]).flatten().collect()
    }

    /// Takes in ever more axioms until they entail the goal, and then drops those that are not needed.
    /// `suspects` are further entities to start from.
    pub fn justify(&self, goal: &Statement, suspects: &[Term]) -> Result<Option<Vec<AxiomId>>> {
        self.justify_without(goal, suspects, &[])
    }

    fn justify_without(
        &self,
        goal: &Statement,
        suspects: &[Term],
        banned: &[Statement],
    ) -> Result<Option<Vec<AxiomId>>> {
        let terms = &*self.ontology.terms;
        // A named superclass has to be reached, so there is no need to start from it.
        let is_goal = |at: usize| {
            (goal.kind, at) == (AxiomKind::SubClassOf, 1) && terms.name(goal.args[1]).is_some()
        };
        let seeds: Vec<Term> = (0..goal.args.len())
            .filter(|at| !is_goal(*at))
            .map(|at| goal.args[at])
            .chain(suspects.iter().copied())
            .collect();
        // A search for a further justification mostly fails, and so must not copy a large ontology.
        let tries_everything =
            banned.is_empty() || self.concordance.ids.len() <= MAX_AXIOMS_SEARCHED_WHOLE;
        let reaches = [Reach::Forward, Reach::BothWays].map(Some);
        for reach in reaches.into_iter().chain(tries_everything.then_some(None)) {
            let mut bench = Workbench::new(self.monitor, self.scope);
            let (own_goal, own_seeds) =
                (bench.copy(terms, goal.axiom()), bench.copy_terms(terms, &seeds));
            let allowed =
                self.concordance.ids.iter().copied().filter(|id| self.is_allowed(*id, banned));
            let everything = reach.is_none().then(|| self.sorted(allowed.collect()));
            let mut layers = reach
                .into_iter()
                .flat_map(|reach| self.layers(&seeds, reach, banned))
                .chain(everything)
                .peekable();
            loop {
                if bench.entails(&bench.all(), &own_goal)? {
                    let minimal =
                        bench.minimal(&own_goal, reach.map(|reach| (&own_seeds[..], reach)))?;
                    return Ok(Some(
                        minimal.into_iter().map(|number| bench.axioms[number as usize].0).collect(),
                    ));
                }
                if layers.peek().is_none() {
                    break;
                }
                let enough = bench.axioms.len() * 3 / 2;
                while let Some(layer) = layers.next_if(|_| bench.axioms.len() <= enough) {
                    bench.add(self.ontology, layer);
                }
            }
        }
        Ok(None)
    }

    pub fn explain(&self, goal: &Statement, justification: &[AxiomId]) -> Result<Explanation> {
        let terms = &*self.ontology.terms;
        let mut bench = Workbench::new(self.monitor, self.scope);
        bench.add(self.ontology, justification.iter().copied());
        let label = |term: Term| match bench.terms.get(term) {
            view @ View::Name(..) => self.labels.of(terms, terms.find(view)?).next(),
            _ => None,
        };
        let wording = Wording { show: Manchester::labelled(&bench.terms, &label) };
        let described = bench.axioms.iter().map(|(id, statement)| {
            (SourcedAxiom::new(self.ontology, *id), wording.show.axiom(statement.axiom()))
        });
        Ok(Explanation {
            axiom: terms.functional_axiom(goal.axiom()),
            justification: described.collect(),
            proof: Prover::new(&bench, &wording).prove(&bench.copy(terms, goal.axiom()))?,
        })
    }
}
