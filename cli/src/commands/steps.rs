//! A chain of steps: it reads once, changes the ontology in memory, and writes wherever there is `-o`.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use eland::{Annotations, Error, Ontology, Reasoner, Verdict};

use super::plan::{Action, Planned, inputs, plan};
use crate::arguments::{Common, Step};
use crate::failure::Failure;
use crate::outcome::{Exit, NEEDS_MORE_THAN_EL, Outcome, may_need_more_than_el};
use crate::output::say;
use crate::progress::Display;
use crate::summary;
use crate::text::plain;

pub struct Chain {
    /// The options that count for the whole run.
    pub settings: Common,
    steps: Vec<Planned>,
}

struct Run<'c> {
    settings: &'c Common,
    ontology: Ontology,
    /// That of all steps so far.
    verdict: Verdict,
    /// What the report describes: the input of the last `reason`, or else of the first `materialize`.
    reasoner: Option<Arc<Reasoner>>,
    has_reduced: bool,
    laps: Vec<(&'static str, Duration)>,
}

impl Chain {
    /// `ending` has the options of a command that takes the last step's ontology.
    pub fn new(steps: &[Step], ending: Option<&Common>) -> Result<Chain, Failure> {
        let commons = || steps.iter().map(|step| step.shared().0);
        let mut settings = steps[0].shared().0.clone();
        (settings.inputs, settings.input) = (inputs(&steps[0])?, Vec::new());
        commons().skip(1).chain(ending).for_each(|later| settings.absorb(later));
        let writes_nothing = commons().all(|common| common.outputs.is_empty());
        let planned = steps.iter().enumerate().map(|(at, step)| {
            let is_last = at + 1 == steps.len() && ending.is_none();
            plan(step, at == 0, is_last && (writes_nothing || step.shared().0.format.is_some()))
        });
        Ok(Chain { settings, steps: planned.collect::<Result<_, _>>()? })
    }

    pub fn run(&self) -> Result<Exit, Failure> {
        let start = Instant::now();
        let (run, exit) = self.take_steps()?;
        // The process ends right after, and freeing millions of allocations first would only delay it.
        Box::leak(Box::new(run)).conclude(exit, start)
    }

    /// The ontology after the last step, or the exit code of a step that stopped the chain.
    pub fn into_ontology(self) -> Result<Result<Ontology, Exit>, Failure> {
        let start = Instant::now();
        Ok(match self.take_steps()? {
            (run, Exit::Done) => Ok(run.ontology),
            (mut run, exit) => Err(run.conclude(exit, start)?),
        })
    }

    fn take_steps(&self) -> Result<(Run<'_>, Exit), Failure> {
        let mut display = self.settings.display();
        let builder = self.settings.builder(Annotations::All, display.as_ref());
        let mut run = Run {
            settings: &self.settings,
            ontology: builder.load()?,
            verdict: Verdict::default(),
            reasoner: None,
            has_reduced: false,
            laps: Vec::new(),
        };
        for step in &self.steps {
            let start = Instant::now();
            let exit = run.take(step, &mut display)?;
            run.laps.push((step.action.name(), start.elapsed()));
            if exit != Exit::Done {
                return Ok((run, exit));
            }
        }
        Ok((run, Exit::Done))
    }
}

impl Run<'_> {
    /// The progress bar ends before anything is printed.
    fn take(&mut self, step: &Planned, display: &mut Option<Display>) -> Result<Exit, Failure> {
        self.ontology.set_el_only(step.el_only);
        let mut verdict = match self.apply(&step.action) {
            Err(finding @ (Error::Inconsistent | Error::Incoherent(_))) => {
                display.take();
                return self.stop_at(&finding, step).map(|()| Exit::Finding);
            }
            other => other?,
        };
        let is_lacking = step.is_exact && !verdict.is_complete();
        verdict.merge(&self.verdict);
        self.verdict = verdict;
        // A release must not go out when the run is about to fail.
        if is_lacking || step.is_strict && !self.verdict.is_complete() {
            display.take();
            say("error: not known to be complete, so nothing is written\n");
            return Ok(Exit::Uncertain);
        }
        step.prefixes.iter().for_each(|(name, iri)| self.ontology.add_prefix(name, iri));
        if !step.outputs.is_empty() {
            display.take();
            let export = self.ontology.export()?.with_obo_rules(step.rules);
            for (path, syntax) in &step.outputs {
                self.settings.export(&export, *syntax, path.as_deref())?;
            }
        }
        Ok(Exit::Done)
    }

    fn apply(&mut self, action: &Action) -> eland::Result<Verdict> {
        let ontology = &mut self.ontology;
        match action {
            Action::Reason(..) => self.reasoner = Some(ontology.reasoner()?),
            Action::Materialize(_) if self.reasoner.is_none() => {
                self.reasoner = Some(ontology.reasoner()?)
            }
            _ => {}
        }
        self.has_reduced |= matches!(action, Action::Reduce(_));
        match action {
            Action::Reason(options, _) => return ontology.reason(options),
            Action::Materialize(options) => return ontology.materialize(options),
            Action::Reduce(options) => return ontology.reduce(options),
            Action::Merge(options) => ontology.merge(options)?,
            Action::Relax(options) => ontology.relax(options),
            Action::Annotate(options) => ontology.annotate(options)?,
            Action::Convert => {}
        }
        Ok(if self.verdict.is_complete() { ontology.verdict() } else { Verdict::default() })
    }

    /// Says what the finding is, and whether the EL rules alone would have made it.
    fn stop_at(&mut self, finding: &Error, step: &Planned) -> Result<(), Failure> {
        say(&format!("error: {}\n", plain(&finding.to_string())));
        let reasoner = self.reasoner.insert(self.ontology.reasoner()?);
        let outcome = Outcome::with_properties(reasoner);
        self.verdict = outcome.verdict.clone().into_owned();
        if let Action::Reason(_, Some((path, syntax))) = &step.action
            && outcome.faults(reasoner) > 0
        {
            self.settings.export(&reasoner.unsatisfiable_module()?, *syntax, path.as_deref())?;
        }
        if !step.el_only && may_need_more_than_el(reasoner) {
            let mut by_el = self.ontology.clone();
            by_el.set_el_only(true);
            let error = match &step.action {
                Action::Reason(options, _) => by_el.reason(options).err(),
                _ => by_el.reason(&<_>::default()).err(),
            };
            if error.is_none_or(|error| error.to_string() != finding.to_string()) {
                say(NEEDS_MORE_THAN_EL);
            }
        }
        Ok(())
    }

    fn conclude(&mut self, exit: Exit, start: Instant) -> Result<Exit, Failure> {
        let settings = self.settings;
        if settings.verbose > 0 && !settings.quiet && self.laps.len() > 1 {
            say(&summary::times(&self.laps));
        }
        if self.reasoner.is_none() && settings.report.is_some() {
            self.reasoner = Some(self.ontology.reasoner()?);
        }
        let Some(reasoner) = &self.reasoner else {
            if !settings.quiet {
                say(&summary::of_steps(
                    settings,
                    &self.ontology,
                    &self.verdict,
                    self.has_reduced,
                    start,
                ));
            }
            return Ok(exit);
        };
        let mut outcome = Outcome::with_properties(reasoner);
        self.verdict.merge(&outcome.verdict);
        // Other steps may have left more open than the classification has.
        if self.verdict.reasons().len() > outcome.verdict.reasons().len() {
            outcome.uncertain = None;
        }
        (outcome.exit, outcome.verdict) = (exit, Cow::Borrowed(&self.verdict));
        outcome.warnings = self.ontology.warnings().to_vec();
        settings.conclude(reasoner, &outcome, start)?;
        Ok(exit)
    }
}
