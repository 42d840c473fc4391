//! The pipeline, from an ontology to its hierarchy and verdict.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use eland_owl::error::Result;
use eland_owl::model::{AxiomId, Gap, Ontology, ReasonKind, Term, lazily};
use eland_owl::monitor::{Monitor, Stage};
use fixedbitset::FixedBitSet;

use crate::beyond::{Asker, Beyond, Effort, Findings, Tables, Unfolding, World};
use crate::completeness::{self, Audit};
use crate::index::{Aliases, Concept, Flags, Index, Logic};
use crate::saturation::{Saturation, Scenario};
use crate::taxonomy::{Taxonomy, sort_by_iri};

/// Making names equal can make others so. After this many rounds, the rest keep their own contexts.
const MAX_RESTARTS: usize = 6;

/// Times the stages, and announces each.
pub struct Stopwatch<'a> {
    pub monitor: &'a Monitor,
    pub laps: Vec<(Stage, Duration)>,
}

impl Stopwatch<'_> {
    pub fn time<T>(&mut self, stage: Stage, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.monitor.report(stage, 0, 0)?;
        let start = Instant::now();
        let result = work()?;
        match self.laps.iter_mut().find(|(own, _)| *own == stage) {
            Some((_, time)) => *time += start.elapsed(),
            None => self.laps.push((stage, start.elapsed())),
        }
        Ok(result)
    }
}

/// How far to reason.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    pub logic: Logic,
    pub effort: Effort,
}

/// All that is needed to answer questions about an ontology.
pub struct Knowledge {
    pub index: Index,
    pub saturation: Saturation,
    suspects: Arc<FixedBitSet>,
    /// Whether the EL saturation is known to be all that the rules can give.
    pub is_el: bool,
    pub effort: Effort,
    /// If the classification had no use for it, this is built when a question does.
    beyond: OnceLock<Option<Beyond>>,
}

impl Knowledge {
    pub fn new(index: Index, effort: Effort, monitor: &Monitor) -> Result<Knowledge> {
        let saturation = Saturation::new(&index, monitor)?;
        Ok(Knowledge::of(index, saturation, effort))
    }

    fn of(index: Index, saturation: Saturation, effort: Effort) -> Knowledge {
        let suspects = Arc::new(completeness::suspects(&index));
        let is_plain =
            !index.is_beyond && suspects.is_clear() && !index.roles.has_range_over_chain();
        let is_el = is_plain || index.logic() == Logic::El;
        Knowledge { suspects, index, saturation, is_el, effort, beyond: OnceLock::new() }
    }

    pub fn scenario(&self) -> Scenario<'_> {
        Scenario::new(&self.index, &self.saturation)
    }

    pub fn audit(&self) -> Audit<'_> {
        Audit::new(&self.index, &self.suspects)
    }

    /// For a question that the EL rules leave open. `None` if they are the only ones to apply.
    pub fn asker(&self) -> Option<Asker<'_>> {
        Some(Asker::new(self.built_beyond()?, &self.index, &self.saturation))
    }

    /// The graph of the Horn rules, unless the EL saturation is all that there is.
    pub fn unfolding(&self) -> Option<Unfolding<'_>> {
        let beyond = if self.is_el { None } else { self.built_beyond() };
        Some(beyond?.unfolding(&self.index, &self.saturation))
    }

    fn built_beyond(&self) -> Option<&Beyond> {
        let Knowledge { index, saturation, suspects, .. } = self;
        let build = || {
            let is_wanted = index.logic() == Logic::Full && saturation.consistent;
            let tables = is_wanted.then(|| Tables::new(index, saturation, suspects))?;
            Beyond::new(index, saturation, tables, self.effort, &Monitor::default()).ok()
        };
        lazily(&self.beyond, build).as_ref()
    }

    /// The stage beyond EL, if it has been needed so far.
    pub fn beyond(&self) -> Option<&Beyond> {
        self.beyond.get()?.as_ref()
    }

    /// Completes the subsumers of all classes, and returns what may keep them from being all.
    fn finish_el(&mut self, monitor: &Monitor) -> Result<Vec<Gap>> {
        let audit = Audit::new(&self.index, &self.suspects);
        let mut gaps =
            self.saturation.refine(&self.index, monitor, |own| audit.of_scenario(own))?.concat();
        if self.saturation.consistent {
            gaps.extend(audit.of_base(&self.saturation));
        }
        Ok(gaps)
    }

    /// The witness test, for some restrictions that may have become suspect and for changed contexts.
    fn has_witnesses(&mut self, restrictions: Vec<Concept>, changed: &[Concept]) -> bool {
        let suspects = completeness::suspects_among(&self.index, restrictions);
        for suspect in &suspects {
            Arc::make_mut(&mut self.suspects).grow_and_insert(suspect.index());
        }
        let (scenario, audit) = (self.scenario(), self.audit());
        let holders = suspects.iter().flat_map(|own| self.saturation.holders(&self.index, *own));
        let mut roots = changed.iter().copied().chain(holders);
        self.suspects.is_empty() || roots.all(|root| audit.examine(&scenario, root).is_empty())
    }

    /// `None` if the ontology turns out to be inconsistent.
    fn go_beyond(&mut self, ontology: &Ontology, monitor: &Monitor) -> Result<Option<Findings>> {
        let Knowledge { index, saturation, suspects, .. } = &*self;
        let tables = Tables::new(index, saturation, suspects);
        if Beyond::is_needless(index, saturation, &tables) {
            return Ok(Some(Findings::default()));
        }
        let mut beyond = Beyond::new(index, saturation, tables, self.effort, monitor)?;
        let findings = beyond.classify(ontology, index, saturation, monitor)?;
        let is_consistent = beyond.world != World::Inconsistent;
        self.beyond = OnceLock::from(Some(beyond));
        Ok(is_consistent.then_some(findings))
    }
}

/// What the EL rules give if no contradiction counts, so that every class is satisfiable.
pub struct Tolerant {
    pub knowledge: Knowledge,
    pub taxonomy: Taxonomy,
}

impl Tolerant {
    pub fn new(ontology: &Ontology, monitor: &Monitor) -> Result<Tolerant> {
        let index = |own: &Ontology, aliases| {
            Ok(Index::with_aliases(own, Logic::El, aliases)?.without_nothing())
        };
        let (_, index, saturation) =
            saturate(ontology, index, &mut Stopwatch { monitor, laps: Vec::new() })?;
        let mut knowledge = Knowledge::of(index, saturation, Effort::default());
        knowledge.saturation.refine(&knowledge.index, monitor, |_| ())?;
        let taxonomy = Taxonomy::new(&knowledge.index, &knowledge.saturation, &<_>::default());
        Ok(Tolerant { knowledge, taxonomy })
    }
}

pub struct Classification {
    pub ontology: Arc<Ontology>,
    pub knowledge: Knowledge,
    /// `None` if the ontology is inconsistent.
    pub taxonomy: Option<Taxonomy>,
    /// Why the result may be incomplete.
    pub gaps: Vec<Gap>,
    /// The unsafe uses of datatypes that only the stage beyond EL could settle.
    pub notes: Vec<Gap>,
    /// The classes and individuals that may lack a class, sorted by IRI, or `None` if any may.
    pub uncertain: Option<Vec<Term>>,
}

/// How a grown classification differs from the one before.
pub struct Difference {
    /// The classes, individuals and properties that are new.
    pub entities: Vec<Term>,
    /// The classes and individuals whose place in the hierarchy may have changed.
    pub moved: Vec<Term>,
}

impl Classification {
    /// That of an ontology with more axioms, which start at `first`, at the cost of what they affect.
    /// `None` if it has to be classified from the start.
    pub fn grown(
        &self,
        ontology: &Arc<Ontology>,
        first: AxiomId,
        stopwatch: &mut Stopwatch<'_>,
    ) -> Result<Option<(Self, Difference)>> {
        let Knowledge { index, saturation, suspects, is_el, effort, .. } = &self.knowledge;
        // New axioms could settle these, or add to them.
        let is_of_values = |gap: &Gap| {
            matches!(
                gap.kind,
                ReasonKind::HiddenDisjunction | ReasonKind::TooFewValues | ReasonKind::WorkLimit
            )
        };
        let is_settled =
            *is_el && !self.gaps.iter().any(is_of_values) && ontology.gaps == self.ontology.gaps;
        let Some(taxonomy) =
            self.taxonomy.as_ref().filter(|_| is_settled && !saturation.is_overgrown())
        else {
            return Ok(None);
        };
        let Some((index, growth)) =
            stopwatch.time(Stage::Index, || Ok(index.grown(ontology, first)))?
        else {
            return Ok(None);
        };
        let monitor = stopwatch.monitor;
        let (saturation, changed) =
            stopwatch.time(Stage::Saturate, || saturation.grown(&index, &growth, monitor))?;
        let (suspects, beyond) = (Arc::clone(suspects), OnceLock::new());
        let mut knowledge =
            Knowledge { index, saturation, suspects, is_el: true, effort: *effort, beyond };
        if !knowledge.saturation.consistent
            || !knowledge.has_witnesses(growth.restrictions, &changed)
        {
            return Ok(None);
        }
        let (taxonomy, moved) = stopwatch.time(Stage::Taxonomy, || {
            Ok(taxonomy.grown(&knowledge.index, &knowledge.saturation, &changed))
        })?;
        let grown = Classification {
            ontology: Arc::clone(ontology),
            knowledge,
            taxonomy: Some(taxonomy),
            gaps: self.gaps.clone(),
            notes: self.notes.clone(),
            uncertain: self.uncertain.clone(),
        };
        Ok(Some((grown, Difference { entities: growth.entities, moved })))
    }
}

/// Indexes and saturates, and starts again while that shows crowds of equal names. If there are any,
/// it also returns the ontology without their followers.
fn saturate(
    ontology: &Ontology,
    index: impl Fn(&Ontology, Arc<Aliases>) -> Result<Index>,
    stopwatch: &mut Stopwatch<'_>,
) -> Result<(Option<Ontology>, Index, Saturation)> {
    let (monitor, mut aliases, mut shared) = (stopwatch.monitor, Aliases::default(), None);
    for _ in 0..MAX_RESTARTS {
        let own = shared.as_ref().unwrap_or(ontology);
        let mut index = stopwatch.time(Stage::Index, || index(own, Arc::new(aliases.clone())))?;
        let crowds = match std::mem::take(&mut index.crowds) {
            told if !told.is_empty() => told,
            _ => match stopwatch
                .time(Stage::Saturate, || Saturation::unless_crowded(&index, monitor))?
            {
                Ok(saturation) => return Ok((shared, index, saturation)),
                Err(crowds) => crowds,
            },
        };
        aliases.join(&ontology.terms, &crowds);
        shared = Some(aliases.ontology(ontology));
    }
    let index = stopwatch
        .time(Stage::Index, || index(shared.as_ref().unwrap_or(ontology), Arc::new(aliases)))?;
    let saturation = stopwatch.time(Stage::Saturate, || Saturation::new(&index, monitor))?;
    Ok((shared, index, saturation))
}

pub fn classify(
    ontology: Arc<Ontology>,
    Scope { logic, effort }: Scope,
    stopwatch: &mut Stopwatch<'_>,
) -> Result<Classification> {
    let monitor = stopwatch.monitor;
    let index = |own: &Ontology, aliases| Index::with_aliases(own, logic, aliases);
    let (shared, index, saturation) = saturate(&ontology, index, stopwatch)?;
    let (mut knowledge, mut gaps) = stopwatch.time(Stage::Saturate, || {
        let mut knowledge = Knowledge::of(index, saturation, effort);
        let gaps = knowledge.finish_el(monitor)?;
        Ok((knowledge, gaps))
    })?;
    let is_open =
        knowledge.index.is_beyond || gaps.iter().any(|gap| gap.kind != ReasonKind::IrregularChain);
    knowledge.is_el |= !is_open;

    let mut notes = Vec::new();
    let findings = match knowledge.saturation.consistent {
        false => None,
        true if knowledge.is_el => Some(Findings::default()),
        true => {
            notes = std::mem::replace(&mut gaps, completeness::unfolded_chains(&knowledge.index));
            notes.retain(|gap| {
                matches!(gap.kind, ReasonKind::HiddenDisjunction | ReasonKind::TooFewValues)
            });
            stopwatch.time(Stage::Beyond, || {
                knowledge.go_beyond(shared.as_ref().unwrap_or(&ontology), monitor)
            })?
        }
    };
    let Knowledge { index, saturation, .. } = &knowledge;
    let taxonomy = stopwatch.time(Stage::Taxonomy, || {
        Ok(findings.as_ref().map(|own| Taxonomy::new(index, saturation, &own.gained)))
    })?;

    // An inconsistency entails everything, so nothing can be missing.
    let Some(findings) = findings else {
        let (gaps, notes, uncertain) = (Vec::new(), Vec::new(), Some(Vec::new()));
        return Ok(Classification { ontology, knowledge, taxonomy, gaps, notes, uncertain });
    };
    gaps.extend(ontology.gaps.iter().chain(index.gaps.iter()).cloned());
    let uncertain = (gaps.is_empty() && !findings.is_baseless).then(|| {
        let named =
            findings.uncertain.iter().filter(|own| index.is(**own, Flags::CLASS | Flags::NAMED));
        sort_by_iri(
            &index.terms,
            named.flat_map(|own| index.aliases.with_followers(&index.terms, own.term())).collect(),
        )
    });
    gaps.extend(findings.gaps);
    Ok(Classification { ontology, knowledge, taxonomy, gaps, notes, uncertain })
}
