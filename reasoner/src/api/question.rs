//! Questions about an axiom: whether it is entailed, and why.

use std::path::PathBuf;
use std::sync::Arc;

use eland_owl::documents::question;
use eland_owl::documents::{Input, Loader, Options};
use eland_owl::error::Result;
use eland_owl::model::{Axiom, Statement, Term};
use eland_owl::syntax::Annotations;
#[cfg(feature = "horned-owl")]
use eland_owl::syntax::{Sink, horned};
#[cfg(feature = "horned-owl")]
use horned_owl::model::{Component, ForIRI};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::entity::Entity;
use super::reasoner::Reasoner;
use crate::explain::Explanation;
use crate::gap::Cause;
use crate::query::{Entailment, anonymous, entails};

/// An axiom to ask about. It displays in functional syntax with full IRIs.
///
/// ```
/// use eland::{Entailment, Reasoner};
///
/// let text = "Prefix(:=<http://example.org/>) Ontology(SubClassOf(:A :B) SubClassOf(:B :C) SubClassOf(:D :C))";
/// let reasoner = Reasoner::builder().bytes("chain", text).build()?;
/// assert_eq!(reasoner.axiom("C SubClassOf A")?.entailment(), Entailment::NotEntailed);
///
/// let explanation = reasoner.axiom("A SubClassOf C")?.explain()?.expect("it is entailed");
/// assert_eq!(explanation.justification.len(), 2);
/// # Ok::<(), eland::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Question<'r> {
    reasoner: &'r Reasoner,
    statement: Statement,
}

impl Question<'_> {
    /// Whether the ontology entails the axiom. An inconsistent one entails every axiom. A cancelled
    /// search leaves it unknown.
    pub fn entailment(&self) -> Entailment {
        let Question { reasoner, statement } = self;
        let (knowledge, stop) =
            (&reasoner.classification.knowledge, &reasoner.monitor.cancellation);
        reasoner.qualified(reasoner.workers.run(|| entails(knowledge, statement.axiom(), stop)))
    }

    /// A minimal justification and a proof, or `None` unless the axiom is known to be entailed.
    ///
    /// # Errors
    /// [`Error::Cancelled`](crate::Error::Cancelled)
    pub fn explain(&self) -> Result<Option<Explanation>> {
        Ok(self.explanations(1)?.pop())
    }

    /// Up to `max` explanations with different justifications. The search for each further one is
    /// bounded, so fewer do not prove that there are no more.
    ///
    /// # Errors
    /// [`Error::Cancelled`](crate::Error::Cancelled)
    pub fn explanations(&self, max: usize) -> Result<Vec<Explanation>> {
        match self.entailment() {
            Entailment::Entailed => self.reasoner.explain(&self.statement, max),
            _ => self.reasoner.monitor.check().map(|()| Vec::new()),
        }
    }
}

impl<'r> Entity<'r> {
    /// The axiom that this class has no member, or that this property relates nothing.
    pub fn emptiness(&self) -> Question<'r> {
        Question { reasoner: self.reasoner, statement: self.reasoner.emptiness(self.term) }
    }
}

impl std::fmt::Display for Question<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&self.reasoner.terms().functional_axiom(self.statement.axiom()))
    }
}

impl Reasoner {
    /// Reads an axiom in functional syntax, or in Manchester syntax as in `A SubClassOf B`. Names are
    /// as in [`class`](Self::class).
    ///
    /// # Errors
    /// The text is malformed, or a name is unknown or ambiguous.
    pub fn axiom(&self, text: &str) -> Result<Question<'_>> {
        let statement =
            self.with_names(|names| question::axiom(text, names, self.question_target()))?;
        Ok(Question { reasoner: self, statement })
    }

    /// Takes an axiom from horned-owl's model, or `None` if the component is no logical axiom.
    #[cfg(feature = "horned-owl")]
    pub fn component<A: ForIRI>(&self, component: &Component<A>) -> Option<Question<'_>> {
        let statement = horned::statement(&mut Sink::new(self.question_target()), component)?;
        statement.kind.is_logical().then_some(Question { reasoner: self, statement })
    }

    /// Answers each logical axiom of a file, in order, with its text in functional syntax. Axioms that
    /// share an anonymous individual are answered together, and input that is not understood is
    /// unknown. The file's imports are not followed.
    ///
    /// # Errors
    /// The file is unreadable or malformed.
    pub fn entails_file(&self, path: impl Into<PathBuf>) -> Result<Vec<(Entailment, String)>> {
        self.entails_document(Input::Path(path.into()))
    }

    /// Like [`entails_file`](Self::entails_file), for a document in memory.
    ///
    /// # Errors
    /// The document is malformed.
    pub fn entails_bytes(
        &self,
        name: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
    ) -> Result<Vec<(Entailment, String)>> {
        self.entails_document(Input::Bytes(name.into(), bytes.into()))
    }

    fn entails_document(&self, input: Input) -> Result<Vec<(Entailment, String)>> {
        self.workers.run(|| {
            let (ontology, knowledge) =
                (&self.classification.ontology, &self.classification.knowledge);
            let options = Options { keep: Annotations::None, ..Options::default() };
            let mut loader = Loader::new(Arc::clone(&ontology.terms), &options, &self.monitor);
            loader.come_after(ontology);
            loader.add(input)?;
            let questions = loader.finish()?;
            let mut axioms: Vec<_> =
                questions.axioms().filter(|(_, axiom)| axiom.kind.is_logical()).collect();
            axioms.sort_by_cached_key(|(id, _)| questions.location(*id));
            let axioms: Vec<Axiom<'_>> = axioms.into_iter().map(|(_, axiom)| axiom).collect();
            let stop = &self.monitor.cancellation;
            let answer = |group: Vec<usize>| {
                let answer = match group[..] {
                    [only] => entails(knowledge, axioms[only], stop),
                    _ => anonymous::entails_together(
                        knowledge,
                        &group.iter().map(|at| axioms[*at]).collect::<Vec<Axiom<'_>>>(),
                        stop,
                    ),
                };
                group.into_iter().map(move |at| (at, self.qualified(answer)))
            };
            let mut answers: Vec<(usize, Entailment)> =
                self.groups(&axioms).into_par_iter().flat_map_iter(answer).collect();
            self.monitor.check()?;
            answers.sort_unstable_by_key(|(at, _)| *at);
            let answers = answers
                .into_iter()
                .map(|(at, answer)| (answer, ontology.terms.functional_axiom(axioms[at])));
            let unread =
                questions.defects.iter().flat_map(|defect| &defect.causes).filter_map(|cause| {
                    if let Cause::Text(text, _) = cause { Some(text.clone()) } else { None }
                });
            let unknown = self.qualified(Entailment::Unknown);
            Ok(answers.chain(unread.map(|text| (unknown, text))).collect())
        })
    }

    /// The places of the axioms, grouped by the anonymous individuals that connect them.
    fn groups(&self, axioms: &[Axiom<'_>]) -> Vec<Vec<usize>> {
        let variables: Vec<Vec<Term>> =
            axioms.iter().map(|axiom| anonymous::variables(self.terms(), *axiom)).collect();
        let mut users: FxHashMap<Term, Vec<usize>> = FxHashMap::default();
        for (at, terms) in variables.iter().enumerate() {
            terms.iter().for_each(|variable| users.entry(*variable).or_default().push(at));
        }
        let mut taken = vec![false; axioms.len()];
        let group = |first: usize| {
            let (mut todo, mut group) = (vec![first], Vec::new());
            while let Some(at) = todo.pop() {
                if !std::mem::replace(&mut taken[at], true) {
                    group.push(at);
                    todo.extend(
                        variables[at]
                            .iter()
                            .filter_map(|variable| users.remove(variable))
                            .flatten(),
                    );
                }
            }
            group
        };
        (0..axioms.len()).map(group).filter(|group| !group.is_empty()).collect()
    }

    /// The lack of a proof shows nothing unless all of the ontology was understood.
    fn qualified(&self, answer: Entailment) -> Entailment {
        match answer {
            _ if !self.is_consistent() => Entailment::Entailed,
            Entailment::NotEntailed if !self.classification.is_understood => Entailment::Unknown,
            _ => answer,
        }
    }
}
