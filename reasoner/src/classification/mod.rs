//! The pipeline, from an ontology to its hierarchy and verdict.

mod growth;
mod knowledge;

use std::sync::Arc;
use std::time::{Duration, Instant};

use eland_owl::error::Result;
use eland_owl::model::{Ontology, ReasonKind, Term};
use eland_owl::monitor::{Monitor, Stage};

pub use growth::Difference;
pub use knowledge::Knowledge;

use crate::data::{Aim, Cases};
use crate::dl::Findings;
use crate::el::Saturation;
use crate::gap::Gap;
use crate::limits::{Effort, MAX_RESTARTS};
use crate::program::{Aliases, Flags, Logic, Program};
use crate::taxonomy::{Taxonomy, sort_by_iri};
use crate::verdict::{self, covers};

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
        self.add(stage, start.elapsed());
        Ok(result)
    }

    fn add(&mut self, stage: Stage, time: Duration) {
        match self.laps.iter_mut().find(|(earlier, _)| *earlier == stage) {
            Some((_, total)) => *total += time,
            None => self.laps.push((stage, time)),
        }
    }
}

/// How far to reason.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    pub logic: Logic,
    pub effort: Effort,
}

/// What the EL rules give if no contradiction counts, so that every class is satisfiable.
pub struct Tolerant {
    pub knowledge: Knowledge,
    pub taxonomy: Taxonomy,
}

impl Tolerant {
    pub fn new(ontology: &Ontology, monitor: &Monitor) -> Result<Tolerant> {
        let compile = |ontology: &Ontology, aliases| {
            Ok(Program::with_aliases(ontology, Logic::El, aliases)?.without_nothing())
        };
        let (_, program, mut saturation) =
            saturate(ontology, compile, &mut Stopwatch { monitor, laps: Vec::new() })?;
        saturation.refine(&program, monitor)?;
        let knowledge = Knowledge::of(program, saturation, Cases::default(), Effort::default());
        let taxonomy = Taxonomy::new(&knowledge.program, &knowledge.saturation, &<_>::default());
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
    /// The classes and individuals that may lack a class, sorted by IRI, or `None` if any may.
    pub uncertain: Option<Vec<Term>>,
}

/// Compiles and saturates, and starts again while that shows large sets of equal names. If there are any,
/// it also returns the ontology without their followers.
fn saturate(
    ontology: &Ontology,
    compile: impl Fn(&Ontology, Arc<Aliases>) -> Result<Program>,
    stopwatch: &mut Stopwatch<'_>,
) -> Result<(Option<Ontology>, Program, Saturation)> {
    let (monitor, mut aliases, mut shared) = (stopwatch.monitor, Aliases::default(), None);
    for _ in 0..MAX_RESTARTS {
        let other = shared.as_ref().unwrap_or(ontology);
        let mut program =
            stopwatch.time(Stage::Index, || compile(other, Arc::new(aliases.clone())))?;
        let equivalences = match std::mem::take(&mut program.equivalences) {
            told if !told.is_empty() => told,
            _ => match stopwatch
                .time(Stage::Saturate, || Saturation::unless_many_are_equal(&program, monitor))?
            {
                Ok(saturation) => return Ok((shared, program, saturation)),
                Err(equivalences) => equivalences,
            },
        };
        aliases.join(&ontology.terms, &equivalences);
        shared = Some(aliases.ontology(ontology));
    }
    let program = stopwatch
        .time(Stage::Index, || compile(shared.as_ref().unwrap_or(ontology), Arc::new(aliases)))?;
    let saturation = stopwatch.time(Stage::Saturate, || Saturation::new(&program, monitor))?;
    Ok((shared, program, saturation))
}

pub fn classify(
    ontology: Arc<Ontology>,
    Scope { logic, effort }: Scope,
    stopwatch: &mut Stopwatch<'_>,
) -> Result<Classification> {
    let monitor = stopwatch.monitor;
    let compile = |ontology: &Ontology, aliases| Program::with_aliases(ontology, logic, aliases);
    let (shared, program, mut saturation) = saturate(&ontology, compile, stopwatch)?;
    stopwatch.time(Stage::Saturate, || saturation.refine(&program, monitor))?;

    let start = Instant::now();
    let cases = Cases::new(&program, &saturation, Aim::Classes, effort, monitor)?;
    let mut knowledge = Knowledge::of(program, saturation, cases, effort);
    let has_cases = logic == Logic::Full && !knowledge.cases.is_empty();
    stopwatch.add(if has_cases { Stage::Beyond } else { Stage::Saturate }, start.elapsed());

    let findings = match knowledge.is_consistent() {
        false => None,
        true if knowledge.is_el => Some(knowledge.findings()),
        true => stopwatch.time(Stage::Beyond, || {
            knowledge.go_beyond(shared.as_ref().unwrap_or(&ontology), monitor)
        })?,
    };
    let Knowledge { program, saturation, .. } = &knowledge;
    let taxonomy = stopwatch.time(Stage::Taxonomy, || {
        Ok(findings.as_ref().map(|findings| Taxonomy::new(program, saturation, &findings.gained)))
    })?;

    // An inconsistency entails everything, so nothing can be missing.
    let Some(findings) = findings else {
        return Ok(Classification {
            ontology,
            knowledge,
            taxonomy,
            gaps: Vec::new(),
            uncertain: Some(Vec::new()),
        });
    };
    let mut gaps =
        if knowledge.is_el { verdict::broken(program) } else { verdict::unfolded_chains(program) };
    if logic == Logic::El {
        gaps.extend(covers::missed(knowledge.ground()));
    }
    gaps.extend(ontology.defects.iter().map(Gap::from).chain(program.gaps.iter().cloned()));
    let is_confined = gaps.iter().all(|gap| is_confined(program, gap)) && !findings.is_baseless;
    let uncertain = is_confined.then(|| named(program, &findings));
    gaps.extend(findings.gaps);
    Ok(Classification { ontology, knowledge, taxonomy, gaps, uncertain })
}

/// Whether the findings name all that a gap can affect. Probes and searches see each value of an
/// unknown datatype that an element has, but neither keys nor the top property go by way of those.
fn is_confined(program: &Program, gap: &Gap) -> bool {
    gap.kind() == ReasonKind::UnknownDatatype
        && program.logic() == Logic::Full
        && program.keys.iter().all(|key| key.values.is_empty())
        && !program.is(Term::TOP_DATA.into(), Flags::PROPERTY)
}

/// The uncertain classes and individuals that have IRIs, sorted.
fn named(program: &Program, findings: &Findings) -> Vec<Term> {
    let named = findings
        .uncertain
        .iter()
        .filter(|concept| program.is(**concept, Flags::CLASS | Flags::NAMED));
    let all =
        named.flat_map(|concept| program.aliases.with_followers(&program.terms, concept.term()));
    sort_by_iri(&program.terms, all.collect())
}
