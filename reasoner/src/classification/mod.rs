//! The pipeline, from an ontology to its hierarchy and verdict.

mod confinement;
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
use crate::el::{Attempt, Saturation};
use crate::gap::Gap;
use crate::limits::Effort;
use crate::program::{Concept, Flags, Logic, Options, Program};
use crate::taxonomy::{Node, Taxonomy, sort_by_iri};
use crate::verdict::{self, covers};

/// Times the stages, and announces each.
pub struct Stopwatch<'a> {
    pub monitor: &'a Monitor,
    pub laps: Vec<(Stage, Duration)>,
}

impl Stopwatch<'_> {
    pub fn time<T>(&mut self, stage: Stage, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.monitor.report(stage, 0, 0)?;
        let _span = tracing::debug_span!("stage", name = %stage.name()).entered();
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
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub logic: Logic,
    pub effort: Effort,
    pub checks_models: bool,
}

impl Default for Scope {
    fn default() -> Scope {
        let checks_models = cfg!(debug_assertions);
        Scope { logic: Logic::default(), effort: Effort::default(), checks_models }
    }
}

/// What the EL rules give if no contradiction counts, so that every class is satisfiable.
pub struct Tolerant {
    pub knowledge: Knowledge,
    pub taxonomy: Taxonomy,
}

impl Tolerant {
    pub fn new(ontology: &Ontology, monitor: &Monitor) -> Result<Tolerant> {
        let options = Options { logic: Logic::El, is_tolerant: true, ..Options::default() };
        let (program, mut saturation) =
            saturate(ontology, options, &mut Stopwatch { monitor, laps: Vec::new() })?;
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
    /// Whether the gaps are only searches for the types of individuals.
    pub are_classes_complete: bool,
    /// Whether each axiom counts in full, so that a model of the program is one of the ontology.
    pub is_understood: bool,
}

/// Compiles and saturates, and starts again while that shows large sets of equal individuals.
fn saturate(
    ontology: &Ontology,
    mut options: Options,
    stopwatch: &mut Stopwatch<'_>,
) -> Result<(Program, Saturation)> {
    let monitor = stopwatch.monitor;
    loop {
        let program = stopwatch.time(Stage::Index, || Program::new(ontology, options.clone()))?;
        let aliases = &program.numbering().aliases;
        let attempt = stopwatch.time(Stage::Saturate, || match aliases.may_grow() {
            true => Saturation::unless_many_are_equal(&program, monitor),
            false => Saturation::new(&program, monitor).map(Attempt::Finished),
        })?;
        let sets = match attempt {
            Attempt::Finished(saturation) => return Ok((program, saturation)),
            Attempt::Equal(sets) => sets,
        };
        let names =
            |set: Vec<Concept>| set.into_iter().filter_map(|root| program.term(root)).collect();
        options.aliases = aliases.clone();
        options
            .aliases
            .join(&ontology.terms, &sets.into_iter().map(names).collect::<Vec<Vec<Term>>>());
    }
}

pub fn classify(
    ontology: Arc<Ontology>,
    Scope { logic, effort, checks_models }: Scope,
    stopwatch: &mut Stopwatch<'_>,
) -> Result<Classification> {
    let monitor = stopwatch.monitor;
    let options = Options { logic, ..Options::default() };
    let (program, mut saturation) = saturate(&ontology, options, stopwatch)?;
    stopwatch.time(Stage::Saturate, || saturation.refine(&program, monitor))?;

    let start = Instant::now();
    let cases = Cases::new(&program, &saturation, Aim::Classes, effort, monitor)?;
    let mut knowledge = Knowledge::of(program, saturation, cases, effort);
    knowledge.checked = checks_models.then(|| Arc::clone(&ontology));
    let has_cases = logic == Logic::Full && !knowledge.cases.is_empty();
    stopwatch.add(if has_cases { Stage::Beyond } else { Stage::Saturate }, start.elapsed());

    let findings = match knowledge.is_consistent() {
        false => None,
        true if knowledge.is_el => Some(knowledge.findings()),
        true => stopwatch.time(Stage::Beyond, || knowledge.go_beyond(&ontology, monitor))?,
    };
    let Knowledge { program, saturation, .. } = &knowledge;
    let taxonomy = stopwatch.time(Stage::Taxonomy, || {
        Ok(findings
            .as_ref()
            .map(|findings: &Findings| Taxonomy::new(program, saturation, &findings.gained)))
    })?;

    // An inconsistency entails everything, so nothing can be missing.
    let Some(findings) = findings else {
        return Ok(Classification {
            ontology,
            knowledge,
            taxonomy,
            gaps: Vec::new(),
            uncertain: Some(Vec::new()),
            are_classes_complete: true,
            is_understood: true,
        });
    };
    let mut gaps =
        if knowledge.is_el { verdict::broken(program) } else { verdict::unfolded_chains(program) };
    if logic == Logic::El {
        gaps.extend(covers::missed(knowledge.ground()));
    }
    gaps.extend(ontology.defects.iter().map(Gap::from).chain(program.gaps.iter().cloned()));
    let doubts: Vec<&Gap> = gaps.iter().filter(|gap| !is_found(program, gap)).collect();
    let is_understood = doubts.is_empty() && !findings.is_baseless && !program.has_unknown_values;
    let affected = taxonomy.as_ref().filter(|_| !findings.is_baseless);
    let open =
        affected.and_then(|taxonomy| affected_classes(&ontology, program, taxonomy, &doubts));
    let uncertain = open.map(|open| named(program, &[open, findings.uncertain.clone()].concat()));
    let has_open_class = findings.uncertain.iter().any(|root| program.is(*root, Flags::CLASS));
    let are_classes_complete = gaps.is_empty() && !findings.is_baseless && !has_open_class;
    gaps.extend(findings.gaps);
    knowledge.uncertain = findings.uncertain.into();
    Ok(Classification {
        ontology,
        knowledge,
        taxonomy,
        gaps,
        uncertain,
        are_classes_complete,
        is_understood,
    })
}

/// The satisfiable classes that the gaps can affect, unless that may be any class or individual.
fn affected_classes(
    ontology: &Ontology,
    program: &Program,
    taxonomy: &Taxonomy,
    gaps: &[&Gap],
) -> Option<Vec<Concept>> {
    use ReasonKind::*;
    let is_local = |gap: &&Gap| {
        matches!(gap.kind(), IllegalName | NonSimpleProperty | UnknownDatatype)
            && !gap.causes.is_empty()
            && program.logic() == Logic::Full
    };
    if gaps.is_empty() || !gaps.iter().all(is_local) {
        return gaps.is_empty().then(Vec::new);
    }
    let iris =
        confinement::affected(ontology, &Vec::from_iter(gaps.iter().flat_map(|gap| &gap.causes)))?;
    let is_affected = |class: &Concept| {
        let is_empty =
            |node: Node| taxonomy.classes.representative(node) == taxonomy.classes.bottom;
        program.names(*class).any(|name| iris.contains(ontology.terms.text(name)))
            && !taxonomy.node_of(*class).is_some_and(is_empty)
    };
    Some(program.with_flag(Flags::CLASS).filter(is_affected).collect())
}

/// Whether the findings name all that a gap can affect. Probes and searches see each value of an
/// unknown datatype that an element has, but neither keys nor the top property go by way of those.
fn is_found(program: &Program, gap: &Gap) -> bool {
    gap.kind() == ReasonKind::UnknownDatatype
        && program.logic() == Logic::Full
        && program.keys.iter().all(|key| key.values.is_empty())
        && program.concept(Term::TOP_DATA).is_none()
}

/// The uncertain classes and individuals that have IRIs, sorted.
fn named(program: &Program, roots: &[Concept]) -> Vec<Term> {
    let named = roots.iter().filter(|root| program.is(**root, Flags::CLASS | Flags::NAMED));
    let mut all =
        sort_by_iri(&program.terms, named.flat_map(|root| program.names(*root)).collect());
    all.dedup();
    all
}
