//! `entails`

use std::io::Read;
use std::path::Path;

use eland::Entailment;
use serde_json::{Value, json};

use crate::arguments::{Entails, Format};
use crate::failure::Failure;
use crate::outcome::{Exit, Outcome};
use crate::text::plain;

pub fn run(Entails { common, axioms }: Entails) -> Result<Exit, Failure> {
    let format = common.format(&[Format::Text, Format::Tsv, Format::Json])?;
    common.run(common.labels_for_reasons(), |reasoner| {
        let answers = if axioms == Path::new("-") {
            let mut bytes = Vec::new();
            std::io::stdin().read_to_end(&mut bytes).map_err(eland::Error::from)?;
            reasoner.entails_bytes("<stdin>", bytes)?
        } else {
            reasoner.entails_file(&axioms)?
        };
        common.print(&match format {
            Format::Json => format!(
                "{:#}\n",
                answers
                    .iter()
                    .map(|(answer, axiom)| json!({"answer": answer.to_string(), "axiom": axiom}))
                    .collect::<Value>()
            ),
            _ => answers
                .iter()
                .map(|(answer, axiom)| format!("{answer}\t{}\n", plain(axiom)))
                .collect(),
        })?;
        let any = |wanted: Entailment| answers.iter().any(|(answer, _)| *answer == wanted);
        let exit = match Outcome::of(reasoner).exit {
            Exit::Done if any(Entailment::NotEntailed) => Exit::Finding,
            Exit::Done if any(Entailment::Unknown) => Exit::Uncertain,
            exit => exit,
        };
        Ok(Outcome { exit, ..Outcome::of(reasoner) })
    })
}
