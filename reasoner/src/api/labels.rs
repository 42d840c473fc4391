//! Labels that are read only if something shows one. Most runs never do, and keeping them slows the
//! reading of an OBO file by a fifth.

use std::path::PathBuf;
use std::sync::Arc;

use eland_owl::documents::{Input, Loader, Options};
use eland_owl::model::{Labels, Terms};
use eland_owl::monitor::Monitor;
use eland_owl::syntax::Annotations;

/// What it takes to read the inputs once more.
#[derive(Clone, Debug)]
pub struct LabelSource {
    paths: Vec<PathBuf>,
    options: Options,
}

impl LabelSource {
    /// `None` if some input cannot be read twice.
    pub fn new<'a>(
        inputs: impl Iterator<Item = &'a Input>,
        options: &Options,
    ) -> Option<LabelSource> {
        let path = |input: &Input| match input {
            Input::Path(path) if path.is_file() || path.is_dir() => Some(path.clone()),
            _ => None,
        };
        let paths = inputs
            .filter(|input| !matches!(input, Input::Schema(_)))
            .map(path)
            .collect::<Option<_>>()?;
        Some(LabelSource {
            paths,
            options: Options { keep: Annotations::Labels, ..options.clone() },
        })
    }

    /// If the files can no longer be read, names are shown without labels.
    pub fn read(&self, terms: &Arc<Terms>) -> Labels {
        let (monitor, inputs) =
            (Monitor::default(), self.paths.iter().cloned().map(Input::Path).map(Ok));
        let ontology = Loader::new(Arc::clone(terms), &self.options, &monitor).load(inputs);
        ontology.map(|ontology| Labels::new(&ontology)).unwrap_or_default()
    }
}
