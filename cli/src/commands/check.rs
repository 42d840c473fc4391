//! `check`

use eland::{Annotations, Entity};

use crate::arguments::{Common, Format};
use crate::failure::Failure;
use crate::report;
use crate::run::{Exit, Outcome};
use crate::text::{plain, reasons};

pub fn run(common: Common) -> Result<Exit, Failure> {
    let format = common.format(&[Format::Text, Format::Json])?;
    common.run(Annotations::Labels, |reasoner| {
        let mut outcome = Outcome::with_properties(reasoner);
        let classes: Vec<Entity<'_>> = reasoner.unsatisfiable_classes().collect();
        let properties = outcome.unsatisfiable_properties.as_deref().unwrap_or_default();
        if !classes.is_empty() || !properties.is_empty() {
            outcome.exit = Exit::Finding;
        }
        outcome.lists_reasons = format == Format::Text;
        common.print(&match (format, reasoner.is_consistent(), outcome.verdict.is_complete()) {
            (Format::Json, ..) => format!("{:#}\n", report::findings(reasoner, &outcome)),
            (_, false, _) => "inconsistent\n".to_owned(),
            (_, true, complete) => {
                let lists = listed("classes", &classes) + &listed("properties", properties);
                let (consistency, verdict) = if complete {
                    ("consistent", "complete")
                } else {
                    ("consistent as far as is known", "incomplete")
                };
                format!(
                    "{consistency}\n{lists}{verdict}\n{}",
                    reasons(&outcome.verdict, common.verbose > 0)
                )
            }
        })?;
        Ok(outcome)
    })
}

fn listed(what: &str, entities: &[Entity<'_>]) -> String {
    let lines: String = entities
        .iter()
        .map(|entity| plain(&format!("  {entity}  <{}>", entity.iri())) + "\n")
        .collect();
    format!("unsatisfiable {what}: {}\n{lines}", entities.len())
}
