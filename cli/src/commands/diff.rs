//! `diff`

use std::borrow::Cow;
use std::path::PathBuf;

use eland::{Annotations, Changes, Entity, Link};
use serde_json::{Value, json};

use crate::arguments::{Common, Format};
use crate::failure::Failure;
use crate::outcome::{Exit, Outcome};
use crate::output::say;
use crate::report;
use crate::text::{markdown, plain};

const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";

pub fn run(common: &Common) -> Result<Exit, Failure> {
    let format = common.format(&[Format::Text, Format::Markdown, Format::Tsv, Format::Json])?;
    let [old, new] = common.paths().collect::<Vec<&PathBuf>>()[..] else {
        return Err(Failure::Message("diff takes two inputs: the old and the new version".into()));
    };
    let only =
        |path: &PathBuf| Common { inputs: vec![path.clone()], input: Vec::new(), ..common.clone() };
    let keep =
        if format == Format::Tsv { common.labels_for_reasons() } else { Annotations::Labels };
    let before = only(old).builder(keep, common.display().as_ref()).build()?;
    only(new).run(keep, |after| {
        let mut outcome = Outcome::of(after);
        outcome.warnings.extend_from_slice(before.warnings());
        if !before.is_consistent() {
            say(&format!("{}: the old version is inconsistent\n", plain(&old.to_string_lossy())));
            outcome.exit = Exit::Finding;
        }
        if outcome.exit == Exit::Done {
            let changes = after.changes_since(&before)?;
            common.print(&match format {
                Format::Tsv => as_tsv(&changes),
                Format::Json => format!("{:#}\n", as_json(&changes)),
                _ => as_text(&changes, format == Format::Markdown),
            })?;
            outcome.uncertain = outcome.uncertain.filter(|_| before.verdict().is_complete());
            outcome.verdict = Cow::Owned(changes.verdict);
        }
        Ok(outcome)
    })
}

fn as_text(changes: &Changes<'_>, is_markdown: bool) -> String {
    let named = |entity: &Entity<'_>| {
        let local = entity.iri().rsplit(['#', '/']).next().unwrap_or_default();
        match entity.label() {
            _ if is_markdown => {
                format!("[{}](<{}>)", markdown(&entity.to_string()), target(entity))
            }
            Some(_) => plain(&format!("{entity} ({local})")),
            None => plain(&entity.to_string()),
        }
    };
    let links = |links: &[Link<'_>], remark: &str| -> Vec<String> {
        let line = |link: &Link<'_>| {
            let remark = if link.holds_in_both { remark } else { "" };
            format!("{} {} {}{remark}", named(&link.subject), link.relation, named(&link.object))
        };
        links.iter().map(line).collect()
    };
    let sections = [
        ("Newly unsatisfiable", changes.unsatisfiable.iter().map(named).collect()),
        ("No longer unsatisfiable", changes.no_longer_unsatisfiable.iter().map(named).collect()),
        ("Links lost", links(&changes.lost, "  (still follows)")),
        ("Links gained", links(&changes.gained, "  (followed before)")),
    ];
    let (title, gap, bullet) = if is_markdown { ("## ", "\n", "- ") } else { ("", "", "  ") };
    let mut parts: Vec<String> = Vec::new();
    for (heading, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        let list: String = lines.iter().map(|line| format!("{bullet}{line}\n")).collect();
        parts.push(format!("{title}{heading} ({})\n{gap}{list}", lines.len()));
    }
    parts.extend(changes.is_empty().then(|| "The hierarchies are the same.\n".to_owned()));
    let caveat = "A hierarchy may be incomplete, so changes may be missing or only apparent.\n";
    parts.extend((!changes.verdict.is_complete()).then(|| caveat.to_owned()));
    parts.join("\n")
}

/// An IRI that was read leniently may hold a character that would end a link.
fn target(entity: &Entity<'_>) -> String {
    plain(entity.iri()).replace('\\', "%5C").replace('<', "%3C").replace('>', "%3E")
}

fn as_tsv(changes: &Changes<'_>) -> String {
    let mut rows: Vec<[&str; 4]> = Vec::new();
    for (change, links, empty) in [
        ("gained", &changes.gained, &changes.unsatisfiable),
        ("lost", &changes.lost, &changes.no_longer_unsatisfiable),
    ] {
        rows.extend(
            links
                .iter()
                .map(|link| [change, link.subject.iri(), link.relation.name(), link.object.iri()]),
        );
        rows.extend(empty.iter().map(|class| [change, class.iri(), "equivalentClass", NOTHING]));
    }
    let mut lines: Vec<String> = rows.iter().map(|row| row.map(plain).join("\t") + "\n").collect();
    lines.sort_unstable();
    lines.concat()
}

fn as_json(changes: &Changes<'_>) -> Value {
    let entity = |entity: &Entity<'_>| json!({"iri": entity.iri(), "label": entity.label()});
    let link = |link: &Link<'_>| {
        let (subject, object) = (entity(&link.subject), entity(&link.object));
        json!({"subject": subject, "relation": link.relation.name(), "object": object, "holds_in_both": link.holds_in_both})
    };
    json!({
        "gained": changes.gained.iter().map(link).collect::<Value>(),
        "lost": changes.lost.iter().map(link).collect::<Value>(),
        "unsatisfiable": changes.unsatisfiable.iter().map(entity).collect::<Value>(),
        "no_longer_unsatisfiable": changes.no_longer_unsatisfiable.iter().map(entity).collect::<Value>(),
        "complete": changes.verdict.is_complete(),
        "incomplete": report::reasons(changes.verdict.reasons()),
    })
}
