//! What all commands share: loading, the choice of format, the report, the summary and the exit code.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use eland::{Annotations, Entity, Export, Reasoner, Stage, Syntax, Verdict};

use crate::arguments::{Common, Format};
use crate::failure::Failure;
use crate::text::{counted, extent, plain, reasons};
use crate::{formats, memory, output, progress, report};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    Finding = 1,
    Failed = 2,
    Uncertain = 3,
}

/// What a command found.
pub struct Outcome<'r> {
    pub exit: Exit,
    pub verdict: Cow<'r, Verdict>,
    pub unsatisfiable_properties: Option<Vec<Entity<'r>>>,
    /// Whether the output has the reasons for incompleteness already.
    pub lists_reasons: bool,
}

impl<'r> Outcome<'r> {
    /// A finding if the ontology is inconsistent, and otherwise done.
    pub fn of(reasoner: &'r Reasoner) -> Self {
        let exit = if reasoner.is_consistent() { Exit::Done } else { Exit::Finding };
        Outcome {
            exit,
            verdict: Cow::Borrowed(reasoner.verdict()),
            unsatisfiable_properties: None,
            lists_reasons: false,
        }
    }

    /// The same, for a command that looks at the properties too.
    pub fn with_properties(reasoner: &'r Reasoner) -> Self {
        match reasoner.unsatisfiable_properties() {
            Ok(answer) => Outcome {
                verdict: answer.verdict,
                unsatisfiable_properties: Some(answer.entities),
                ..Outcome::of(reasoner)
            },
            Err(_) => Outcome::of(reasoner),
        }
    }

    /// How many classes and properties are empty. An inconsistency counts as more than any number.
    pub fn faults(&self, reasoner: &Reasoner) -> usize {
        let properties = self.unsatisfiable_properties.as_ref().map_or(usize::MAX, Vec::len);
        properties.saturating_add(reasoner.unsatisfiable_classes().count())
    }
}

/// What to add to a finding that the EL rules alone would not have made.
pub const NEEDS_MORE_THAN_EL: &str =
    "note: this finding needs more than OWL 2 EL; --el-only applies the EL rules alone\n";

/// Writes to standard error, whose failure is no reason to stop.
pub fn say(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}

impl Common {
    pub fn format(&self, allowed: &[Format]) -> Result<Format, Failure> {
        formats::choose(self.format, self.output.as_deref(), allowed)
    }

    /// Writes an ontology, and warns of what its syntax could not hold.
    pub fn export(
        &self,
        export: &Export,
        syntax: Syntax,
        path: Option<&Path>,
    ) -> Result<(), Failure> {
        let mut warnings = Vec::new();
        output::write(path, |out| {
            export.write_with_warnings(syntax, out).map(|own| warnings = own)
        })?;
        for warning in warnings.iter().filter(|_| !self.quiet) {
            say(&format!("warning: {}\n", plain(warning)));
        }
        Ok(())
    }

    pub fn print(&self, text: &str) -> Result<(), Failure> {
        output::write_text(self.output.as_deref(), text)
    }

    fn load(&self, keep: Annotations) -> Result<Reasoner, Failure> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let workers = self.workers.map_or(cores, usize::from);
        memory::choose_page_size(self.inputs.iter().chain(&self.input), workers, cores);
        let mut builder = Reasoner::builder()
            .workers(workers)
            .annotations(keep)
            .el_only(self.el_only)
            .effort(self.effort)
            .ignore_missing_imports(self.ignore_missing_imports);
        let mut has_read_stdin = false;
        for input in self.inputs.iter().chain(&self.input) {
            builder = match input == Path::new("-") {
                true if std::mem::replace(&mut has_read_stdin, true) => builder,
                true => builder.reader("<stdin>", io::stdin().lock()),
                false => builder.path(input),
            };
        }
        builder = self.datatypes.iter().fold(builder, |builder, schema| builder.datatypes(schema));
        builder = self.catalog.iter().fold(builder, |builder, catalog| builder.catalog(catalog));
        builder =
            self.input_format.into_iter().fold(builder, |builder, syntax| builder.syntax(syntax));
        let display = (!self.quiet).then(progress::Display::start).flatten();
        Ok(display
            .iter()
            .fold(builder, |builder, display| builder.progress(display.callback()))
            .build()?)
    }

    /// For a command whose result has no labels. Under `--el-only` nearly every real ontology has
    /// reasons, so those do without.
    pub fn labels_for_reasons(&self) -> Annotations {
        if self.el_only { Annotations::None } else { Annotations::LabelsOnDemand }
    }

    /// The ontology under the EL rules alone, if more than those applied.
    pub fn el_reasoner(&self, reasoner: &Reasoner) -> Result<Option<Reasoner>, Failure> {
        let went_beyond = reasoner.timings().iter().any(|(stage, _)| *stage == Stage::Beyond);
        let may_differ = !self.el_only && (went_beyond || !reasoner.is_consistent());
        Ok(may_differ.then(|| reasoner.to_el_only()).transpose()?)
    }

    /// Classifies the inputs, and lets the command answer.
    pub fn run(
        &self,
        keep: Annotations,
        answer: impl for<'r> FnOnce(&'r Reasoner) -> Result<Outcome<'r>, Failure>,
    ) -> Result<Exit, Failure> {
        let start = Instant::now();
        // The process ends right after, and freeing millions of allocations first would only delay it.
        let reasoner: &Reasoner = Box::leak(Box::new(self.load(keep)?));
        let loaded = Instant::now();
        let outcome = answer(reasoner)?;
        let mut timings: Vec<(&str, Duration)> =
            reasoner.timings().iter().map(|(stage, time)| (stage.name(), *time)).collect();
        timings.push(("write", loaded.elapsed()));
        if let Some(path) = &self.report {
            output::write_text(Some(path), &report::report(reasoner, &outcome, &timings))?;
        }
        if !self.quiet {
            say(&self.summary(reasoner, &outcome, &timings, start.elapsed()));
        }
        Ok(if outcome.exit == Exit::Done && self.strict && !outcome.verdict.is_complete() {
            Exit::Uncertain
        } else {
            outcome.exit
        })
    }

    fn summary(
        &self,
        reasoner: &Reasoner,
        outcome: &Outcome<'_>,
        timings: &[(&str, Duration)],
        total: Duration,
    ) -> String {
        let mut text: String = reasoner
            .warnings()
            .iter()
            .map(|warning| format!("warning: {}\n", plain(warning)))
            .collect();
        if !outcome.verdict.is_complete() && !outcome.lists_reasons {
            text += &format!(
                "warning: the result may lack consequences\n{}",
                reasons(outcome.verdict.reasons(), self.verbose > 0)
            );
        }
        if self.verbose > 0 {
            let stages: Vec<String> = timings
                .iter()
                .map(|(stage, time)| format!("{stage} {:.1} ms", time.as_secs_f64() * 1000.0))
                .collect();
            let rules: Vec<String> =
                reasoner.inferences().map(|(rule, count)| format!("{rule} {count}")).collect();
            text += &format!("{}\n{}\n", stages.join(", "), rules.join(", "));
        }
        let (counts, unsatisfiable) = (reasoner.counts(), reasoner.unsatisfiable_classes().count());
        let sizes = [
            (counts.axioms, "axiom"),
            (counts.classes, "class"),
            (counts.individuals, "individual"),
        ]
        .map(|(count, noun)| counted(count, noun));
        let state = match reasoner.is_consistent() {
            false => "inconsistent; `eland explain --inconsistent` shows why".to_owned(),
            true => extent(reasoner, &outcome.verdict),
        };
        let empty = if unsatisfiable > 0 {
            format!("{}, ", counted(unsatisfiable, "unsatisfiable class"))
        } else {
            String::new()
        };
        text + &format!("{} in {:.2} s: {empty}{state}\n", sizes.join(", "), total.as_secs_f64())
    }
}
