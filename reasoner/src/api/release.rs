//! The steps of a release that start from a classification.

use eland_owl::documents::{Export, export_inputs};
use eland_owl::error::{Error, Result};
use eland_owl::model::{self, Term};
use eland_owl::syntax::Annotations;

use super::reasoner::Reasoner;
use crate::query::edges::{Existentials, all_properties};
use crate::release::{
    Equivalences, Inferences, Laboratory, MaterializeOptions, ReasonOptions, check_coherence,
    materialize, reason,
};
use crate::verdict::Verdict;

impl Reasoner {
    /// The inputs with their inferences asserted, as `robot reason` makes them. The reasoner must have
    /// been built with [`Annotations::All`].
    ///
    /// # Errors
    /// [`Error::Inconsistent`] and [`Error::Incoherent`] are findings about the ontology.
    /// [`Error::Unwritable`] names input that would be lost.
    pub fn reason(&self, options: &ReasonOptions) -> Result<Export> {
        let (ontology, _) = self.reasoned(options)?;
        self.workers.run(|| export_inputs(&ontology, &self.workers))
    }

    pub(super) fn whole_ontology(&self) -> Result<model::Ontology> {
        let message = "annotations would be lost: build the reasoner with Annotations::All";
        match self.options.keep {
            Annotations::All => Ok((*self.classification.ontology).clone()),
            _ => Err(Error::Unwritable(message.into())),
        }
    }

    pub(super) fn reasoned(&self, options: &ReasonOptions) -> Result<(model::Ontology, Verdict)> {
        let mut ontology = self.whole_ontology()?;
        let mut inferences = self.coherent(options.equivalent_classes_allowed)?;
        inferences.indirect = options.include_indirect;
        let mut gaps = self.workers.run(|| reason(&mut ontology, &inferences, options))?;
        gaps.extend_from_slice(&inferences.properties.gaps);
        Ok((ontology, self.answer(Vec::new(), &gaps).verdict.into_owned()))
    }

    pub(super) fn materialized(
        &self,
        options: &MaterializeOptions,
    ) -> Result<(model::Ontology, Verdict)> {
        let mut ontology = self.whole_ontology()?;
        let Inferences { knowledge, taxonomy, .. } = self.coherent(Equivalences::All)?;
        let (properties, warnings) = match &options.terms[..] {
            [] => (all_properties(knowledge), Vec::new()),
            names => self.object_properties(names)?,
        };
        ontology.warnings.extend(warnings);
        let mut classes = taxonomy.classes.terms().to_vec();
        classes.retain(|class| *class != Term::NOTHING);
        let lab = Laboratory { scope: self.scope(), monitor: &self.monitor };
        let verdict = self.workers.run(|| -> Result<Verdict> {
            let existentials = Existentials::new(
                knowledge,
                taxonomy,
                &properties,
                &classes,
                &self.monitor.cancellation,
            );
            self.monitor.check()?;
            let mut verdict = materialize(&mut ontology, &existentials, &properties, options, lab)?;
            verdict.merge(&self.answer(Vec::new(), existentials.gaps()).verdict);
            Ok(verdict)
        })?;
        Ok((ontology, verdict))
    }

    fn coherent(&self, allowed: Equivalences) -> Result<Inferences<'_>> {
        let inferences = Inferences {
            knowledge: &self.classification.knowledge,
            taxonomy: self.flat_taxonomy()?,
            properties: self.properties(),
            stop: &self.monitor.cancellation,
            indirect: false,
        };
        let (ontology, show) =
            (&self.classification.ontology, |term| self.entity(term).to_string());
        self.workers.run(|| check_coherence(ontology, &inferences, allowed, show))?;
        self.monitor.check().map(|()| inferences)
    }
}
