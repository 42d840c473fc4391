//! What all commands share: loading, the choice of format, the report, the summary and the exit code.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use eland::{Annotations, Builder, Export, Reasoner, Syntax};

use crate::arguments::{Common, Format, Step};
use crate::commands::plan::stray_input;
use crate::commands::steps::Chain;
use crate::failure::Failure;
use crate::outcome::{Exit, Outcome};
use crate::output::say;
use crate::progress::{self, Display};
use crate::text::plain;
use crate::{formats, memory, output, report, summary};

/// Where a command gets its ontology.
pub enum Source {
    Inputs,
    Steps(Box<Chain>),
}

impl Source {
    /// For a command that comes after these steps, if there are any.
    pub fn new(steps: &[Step], command: &str, common: &mut Common) -> Result<Source, Failure> {
        if steps.is_empty() {
            return Ok(Source::Inputs);
        }
        if let Some(input) = common.paths().next() {
            return Err(stray_input(command, input));
        }
        let chain = Chain::new(steps, Some(common))?;
        common.absorb(&chain.settings);
        Ok(Source::Steps(Box::new(chain)))
    }
}

impl Common {
    pub fn format(&self, allowed: &[Format]) -> Result<Format, Failure> {
        formats::choose(self.format, self.output(), allowed)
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
            export.write_with_warnings(syntax, out).map(|noted| warnings = noted)
        })?;
        for warning in warnings.iter().filter(|_| !self.quiet) {
            say(&format!("warning: {}\n", plain(warning)));
        }
        Ok(())
    }

    pub fn print(&self, text: &str) -> Result<(), Failure> {
        output::write_text(self.output(), text)
    }

    /// With `-vv`, a log takes the place of the bar.
    pub fn display(&self) -> Option<Display> {
        if self.verbose > 1 {
            progress::start_log();
        }
        (!self.quiet && self.verbose <= 1).then(Display::start).flatten()
    }

    pub fn builder(&self, keep: Annotations, display: Option<&Display>) -> Builder {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let workers = self.workers.map_or(cores, usize::from);
        memory::choose_page_size(self.paths(), workers, cores);
        let mut builder = Reasoner::builder()
            .workers(workers)
            .annotations(keep)
            .el_only(self.el_only)
            .effort(self.effort)
            .check_models(self.strict || cfg!(debug_assertions))
            .ignore_missing_imports(self.ignore_missing_imports);
        let mut has_read_stdin = false;
        for input in self.paths() {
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
        display.iter().fold(builder, |builder, display| builder.progress(display.callback()))
    }

    /// For a command whose result has no labels. Under `--el-only` nearly every real ontology has
    /// reasons, so those do without.
    pub fn labels_for_reasons(&self) -> Annotations {
        if self.el_only { Annotations::None } else { Annotations::LabelsOnDemand }
    }

    /// Classifies the inputs, and lets the command answer.
    pub fn run(
        &self,
        keep: Annotations,
        answer: impl for<'r> FnOnce(&'r Reasoner) -> Result<Outcome<'r>, Failure>,
    ) -> Result<Exit, Failure> {
        self.run_on(Source::Inputs, keep, answer)
    }

    pub fn run_on(
        &self,
        source: Source,
        keep: Annotations,
        answer: impl for<'r> FnOnce(&'r Reasoner) -> Result<Outcome<'r>, Failure>,
    ) -> Result<Exit, Failure> {
        let start = Instant::now();
        let reasoner = match source {
            Source::Inputs => {
                let display = self.display();
                Arc::new(self.builder(keep, display.as_ref()).build()?)
            }
            Source::Steps(chain) => match chain.into_ontology()? {
                Ok(mut ontology) => {
                    ontology.set_el_only(self.el_only);
                    ontology.reasoner()?
                }
                Err(exit) => return Ok(exit),
            },
        };
        // The process ends right after, and freeing millions of allocations first would only delay it.
        let reasoner: &Reasoner = Box::leak(Box::new(reasoner));
        let outcome = answer(reasoner)?;
        self.conclude(reasoner, &outcome, start)?;
        let is_lacking = self.strict && !outcome.verdict.is_complete();
        Ok(if outcome.exit == Exit::Done && is_lacking { Exit::Uncertain } else { outcome.exit })
    }

    /// Writes the report and the summary.
    pub fn conclude(
        &self,
        reasoner: &Reasoner,
        outcome: &Outcome<'_>,
        start: Instant,
    ) -> Result<(), Failure> {
        let mut timings: Vec<(&str, Duration)> =
            reasoner.timings().iter().map(|(stage, time)| (stage.name(), *time)).collect();
        let classifying: Duration = timings.iter().map(|(_, time)| *time).sum();
        timings.push(("write", start.elapsed().saturating_sub(classifying)));
        if let Some(path) = &self.report {
            output::write_text(Some(path), &report::report(reasoner, outcome, &timings))?;
        }
        if !self.quiet {
            say(&summary::of_classification(self, reasoner, outcome, &timings, start));
        }
        Ok(())
    }
}
