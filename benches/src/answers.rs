//! Whether a peer found what Eland found.
//!
//! A hierarchy is an ontology of named classes and individuals. Realizing it gives one canonical form,
//! whatever its syntax, and whether or not it lists indirect links.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

pub struct Judge<'a> {
    pub eland: &'a Path,
    pub reference: &'a Path,
}

impl Judge<'_> {
    /// With `types_only`, the answer has no class hierarchy, and borrows Eland's.
    pub fn compare(&self, answer: &Path, types_only: bool) -> Result<String> {
        let hierarchy = self.reference.with_extension("classes.ofn");
        let mut theirs = vec![answer];
        if types_only {
            self.run(
                Command::new(self.eland)
                    .arg("classify")
                    .arg(self.reference)
                    .arg("-o")
                    .arg(&hierarchy),
            )?;
            theirs.push(&hierarchy);
        }
        let (ours, theirs) = (self.links(&[self.reference])?, self.links(&theirs)?);
        if ours == theirs {
            return Ok("same".into());
        }
        Ok(describe(&ours, &theirs, &self.links(&[self.reference, answer])?))
    }

    /// By their logical axioms.
    pub fn compare_ontologies(&self, answer: &Path) -> Result<String> {
        let empty = self.reference.with_file_name("empty.ofn");
        fs::write(&empty, "Ontology()")?;
        // `entails` lists each axiom with full IRIs, and ends with 1 as they do not follow.
        let axioms = |ontology: &Path| -> Result<String> {
            let mut command = Command::new(self.eland);
            let output =
                command.arg("entails").arg(&empty).arg("--axioms").arg(ontology).output()?;
            ensure!(output.status.code() != Some(2), "{} is unreadable", ontology.display());
            Ok(String::from_utf8(output.stdout)?)
        };
        Ok(difference("logical axioms", &axioms(self.reference)?, &axioms(answer)?))
    }

    pub fn compare_edges(&self, answer: &Path) -> Result<String> {
        Ok(difference("edges", &fs::read_to_string(self.reference)?, &fs::read_to_string(answer)?))
    }

    fn links(&self, answers: &[&Path]) -> Result<HashSet<String>> {
        let tsv =
            self.run(Command::new(self.eland).args(["realize", "--format", "tsv"]).args(answers))?;
        // Reasoners differ in whether they mention an entity of which nothing is known.
        let is_trivial =
            |line: &str| line.ends_with("/owl#Thing") && !line.contains("\tequivalentClass\t");
        Ok(tsv.lines().filter(|line| !is_trivial(line)).map(String::from).collect())
    }

    fn run(&self, command: &mut Command) -> Result<String> {
        let output = command.arg("-q").output()?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success(),
            "{}",
            complaint.lines().next().unwrap_or("it is inconsistent")
        );
        Ok(String::from_utf8(output.stdout)?)
    }
}

fn difference(what: &str, ours: &str, theirs: &str) -> String {
    let [ours, theirs] = [ours, theirs].map(|text| text.lines().collect::<HashSet<&str>>());
    match (ours.difference(&theirs).count(), theirs.difference(&ours).count()) {
        (0, 0) => format!("same {} {what}", ours.len()),
        (missed, 0) => format!("incomplete: misses {missed} of {} {what}", ours.len()),
        (missed, extra) => format!("differs: misses {missed} {what}, adds {extra}"),
    }
}

/// An answer follows from another if merging the two changes nothing in the other.
fn describe(ours: &HashSet<String>, theirs: &HashSet<String>, merged: &HashSet<String>) -> String {
    let (missed, extra) = (ours.difference(theirs).count(), theirs.difference(ours).count());
    if merged == ours {
        format!("incomplete: misses {missed} of {} direct links", ours.len())
    } else if merged == theirs {
        format!("finds {extra} direct links more")
    } else {
        format!("differs: misses {missed} direct links, adds {extra}")
    }
}

#[test]
fn a_weaker_answer_is_incomplete_even_if_it_has_links_of_its_own() {
    let links = |links: &[&str]| links.iter().map(ToString::to_string).collect();
    let (chain, fork) = (links(&["a b", "b c"]), links(&["a c", "b c"]));
    assert_eq!(describe(&chain, &fork, &chain), "incomplete: misses 1 of 2 direct links");
    assert_eq!(describe(&fork, &chain, &chain), "finds 1 direct links more");
    assert!(describe(&links(&["a b"]), &links(&["b c"]), &chain).starts_with("differs"));
}
