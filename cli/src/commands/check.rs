//! `check`

use eland::{Annotations, Entity, Reasoner};

use crate::arguments::{Common, Format};
use crate::failure::Failure;
use crate::outcome::{Exit, NEEDS_MORE_THAN_EL, Outcome, may_need_more_than_el};
use crate::output::say;
use crate::report;
use crate::text::{extent, plain, reasons};

pub fn run(common: Common) -> Result<Exit, Failure> {
    let format = common.format(&[Format::Text, Format::Json])?;
    common.run(Annotations::Labels, |reasoner| {
        let mut outcome = Outcome::with_properties(reasoner);
        outcome.lists_reasons = format == Format::Text;
        common.print(&match format {
            Format::Json => format!("{:#}\n", report::findings(reasoner, &outcome)),
            _ => as_text(reasoner, &outcome, common.verbose > 0),
        })?;
        let faults = outcome.faults(reasoner);
        if faults > 0 {
            outcome.exit = Exit::Finding;
            let by_el =
                (!common.el_only && may_need_more_than_el(reasoner)).then(|| reasoner.to_el_only());
            if by_el
                .transpose()?
                .is_some_and(|el| Outcome::with_properties(&el).faults(&el) < faults)
            {
                say(NEEDS_MORE_THAN_EL);
            }
        }
        Ok(outcome)
    })
}

fn as_text(reasoner: &Reasoner, outcome: &Outcome<'_>, verbose: bool) -> String {
    if !reasoner.is_consistent() {
        return "inconsistent\n".to_owned();
    }
    let classes: Vec<Entity<'_>> = reasoner.unsatisfiable_classes().collect();
    let properties = outcome.unsatisfiable_properties.as_deref().unwrap_or_default();
    let (verdict, notes) = (&outcome.verdict, reasoner.notes());
    let mut text = String::from(if verdict.is_complete() {
        "consistent\n"
    } else {
        "consistent as far as is known\n"
    });
    text += &(listed("classes", &classes) + &listed("properties", properties));
    text += &format!("{}\n{}", extent(reasoner, outcome), reasons(verdict.reasons(), verbose));
    if !notes.is_empty() {
        text += &format!(
            "note: these uses of datatypes are unsafe in EL, and need cases\n{}",
            reasons(&notes, verbose)
        );
    }
    text
}

fn listed(what: &str, entities: &[Entity<'_>]) -> String {
    let lines: String = entities
        .iter()
        .map(|entity| plain(&format!("  {entity}  <{}>", entity.iri())) + "\n")
        .collect();
    format!("unsatisfiable {what}: {}\n{lines}", entities.len())
}
