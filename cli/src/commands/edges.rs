//! `edges`

use std::borrow::Cow;

use eland::{Annotations, EdgeFormat, EdgeOptions};

use crate::arguments::{Edges, Format, Mode};
use crate::failure::Failure;
use crate::outcome::{Exit, Outcome};
use crate::run::Source;
use crate::{names, output};

pub fn run(edges: &Edges, source: Source) -> Result<Exit, Failure> {
    let (common, format, options) = (&edges.common, format(edges)?, options(edges)?);
    let has_labels = options.properties.iter().any(|name| !name.contains(':'));
    let keep = if has_labels { Annotations::Labels } else { common.labels_for_reasons() };
    common.run_on(source, keep, |reasoner| {
        let mut outcome = Outcome::of(reasoner);
        if reasoner.is_consistent() || options.disable_owl_nothing {
            let edges = reasoner.edges(&options)?;
            output::write(common.output(), |out| edges.write(&format, out))?;
            (outcome.exit, outcome.verdict) = (Exit::Done, Cow::Owned(edges.verdict().clone()));
            outcome.uncertain = edges.uncertain();
            outcome.warnings.extend_from_slice(edges.warnings());
        }
        Ok(outcome)
    })
}

fn format(edges: &Edges) -> Result<EdgeFormat, Failure> {
    let is_compact = edges.prefixes.is_some() || edges.obo_prefixes == Some(true);
    let mode = match edges.mode {
        Some(mode) => mode,
        None => match edges.common.format(&[Format::Tsv, Format::Nt, Format::Ttl])? {
            Format::Tsv if !is_compact => return Ok(EdgeFormat::Tsv),
            Format::Tsv => Mode::Tsv,
            _ => Mode::Rdf,
        },
    };
    Ok(match mode {
        Mode::Rdf => EdgeFormat::Rdf,
        Mode::Owl => EdgeFormat::Owl,
        Mode::Tsv => EdgeFormat::Curies {
            prefixes: edges
                .prefixes
                .as_deref()
                .map(names::dictionary)
                .transpose()?
                .unwrap_or_default(),
            obo_prefixes: edges.obo_prefixes.unwrap_or(true),
        },
    })
}

fn options(edges: &Edges) -> Result<EdgeOptions, Failure> {
    let mut options = EdgeOptions::default();
    options.properties = names::terms(&edges.property, &edges.properties_file)?;
    options.output_subclasses = edges.output_subclasses;
    options.reflexive_subclasses = edges.reflexive_subclasses;
    options.equivalence_as_subclass = edges.equivalence_as_subclass;
    options.output_classes = edges.output_classes;
    options.output_individuals = edges.output_individuals;
    options.disable_owl_nothing = edges.disable_owl_nothing;
    Ok(options)
}
