//! `classify` and `realize`

use eland::{Annotations, HierarchyOptions};

use crate::arguments::{Classify, Format};
use crate::failure::Failure;
use crate::output;
use crate::run::{Exit, Outcome};

pub fn run(
    Classify { common, properties, root }: Classify,
    individuals: bool,
) -> Result<Exit, Failure> {
    let format =
        common.format(&[Format::Ofn, Format::Tsv, Format::Json, Format::Html, Format::Dot])?;
    let is_picture = matches!(format, Format::Html | Format::Dot);
    if root.is_some() && !is_picture || properties && is_picture {
        return Err(Failure::Message(
            "--root goes with the formats dot and html, and --properties with the others".into(),
        ));
    }
    let mut options = HierarchyOptions::default();
    (options.individuals, options.properties, options.root) = (individuals, properties, root);
    options.format = match format {
        Format::Tsv => eland::Format::Tsv,
        Format::Json => eland::Format::Json,
        Format::Html => eland::Format::Html,
        Format::Dot => eland::Format::Dot,
        _ => eland::Format::Ofn,
    };
    common.run(
        if is_picture { Annotations::Labels } else { common.labels_for_reasons() },
        |reasoner| {
            if reasoner.is_consistent() {
                output::write(common.output(), |out| reasoner.write_hierarchy(&options, out))?;
            }
            Ok(if properties { Outcome::with_properties(reasoner) } else { Outcome::of(reasoner) })
        },
    )
}
