//! `classify` and `realize`

use eland::{Annotations, HierarchyOptions};

use crate::arguments::{Classify, Format};
use crate::failure::Failure;
use crate::outcome::{Exit, Outcome};
use crate::output;

pub fn run(
    Classify { common, properties, root }: Classify,
    individuals: bool,
) -> Result<Exit, Failure> {
    let mut formats = vec![Format::Ofn, Format::Tsv, Format::Json, Format::Html, Format::Dot];
    // The extension `.txt` does not choose it, since scripts rely on the default there.
    formats.extend(common.format.is_some().then_some(Format::Text));
    let format = common.format(&formats)?;
    let is_picture = matches!(format, Format::Html | Format::Dot);
    if format != Format::Text && (root.is_some() && !is_picture || properties && is_picture) {
        return Err(Failure::Message(
            "--root goes with the formats text, dot and html, and --properties with all but dot and html".into(),
        ));
    }
    let mut options = HierarchyOptions::default();
    (options.individuals, options.properties, options.root) = (individuals, properties, root);
    let keep;
    (options.format, keep) = match format {
        Format::Tsv => (eland::Format::Tsv, common.labels_for_reasons()),
        Format::Json => (eland::Format::Json, common.labels_for_reasons()),
        Format::Html => (eland::Format::Html, Annotations::All),
        Format::Dot => (eland::Format::Dot, Annotations::Labels),
        Format::Text => (eland::Format::Text, Annotations::Labels),
        _ => (eland::Format::Ofn, common.labels_for_reasons()),
    };
    common.run(keep, |reasoner| {
        if reasoner.is_consistent() {
            output::write(common.output(), |out| reasoner.write_hierarchy(&options, out))?;
        }
        Ok(match (properties, individuals) {
            (true, _) => Outcome::with_properties(reasoner),
            (false, true) => Outcome::of(reasoner),
            (false, false) => Outcome::of_classes(reasoner),
        })
    })
}
