//! Text for people. Labels come from the input, so they are kept from acting as anything but text.

use eland::{Reason, ReasonKind, Reasoner};

use crate::limits::{SHOWN_CHARACTERS, SHOWN_REASONS};
use crate::outcome::Outcome;

/// Escapes what a terminal would act on, or what would break the line or turn it round.
pub fn plain(text: &str) -> String {
    let acts =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| if acts(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

pub fn markdown(text: &str) -> String {
    let escaped = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        _ if "\\`*_[]()#|~!$".contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    plain(text).chars().map(escaped).collect()
}

/// `1 class`, `2 classes`
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}{}", if noun.ends_with('s') { "es" } else { "s" }),
    }
}

/// `6,708`
fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `complete`, `incomplete`, or `complete for 6,690 of 6,708 classes`
pub fn extent(reasoner: &Reasoner, outcome: &Outcome<'_>) -> String {
    let uncertain = match &outcome.uncertain {
        _ if outcome.verdict.is_complete() => return "complete".to_owned(),
        Some(uncertain) if uncertain.iter().any(|entity| !entity.is_built_in()) => uncertain,
        _ => return "incomplete".to_owned(),
    };
    let (counts, individuals) =
        (reasoner.counts(), uncertain.iter().filter(|entity| entity.is_individual()).count());
    let classes =
        uncertain.iter().filter(|entity| !entity.is_individual() && !entity.is_built_in()).count();
    let share = |open: usize, all: usize, noun: &str| {
        format!("{} of {} {noun}", grouped(all - open), grouped(all))
    };
    let mut text = format!("complete for {}", share(classes, counts.classes, "classes"));
    if individuals > 0 {
        text += &format!(" and {}", share(individuals, counts.individuals, "individuals"));
    }
    text
}

/// The reasons for incompleteness, grouped by kind.
pub fn reasons(all: &[Reason], verbose: bool) -> String {
    let mut lines: Vec<String> = Vec::new();
    for alike in all.chunk_by(|a, b| a.kind == b.kind) {
        let axioms: usize = alike.iter().map(|reason| reason.axioms.len()).sum();
        lines.push(format!("{} ({}):", alike[0].kind.name(), counted(axioms, "axiom")));
        // These have one reason for each construct, so there are never many.
        let is_short = matches!(
            alike[0].kind,
            ReasonKind::UnsupportedAxiom | ReasonKind::UnsupportedExpression
        );
        let shown = if verbose || is_short { alike.len() } else { SHOWN_REASONS };
        for reason in alike.iter().take(shown) {
            describe(reason, verbose, &mut lines);
        }
        lines.extend(
            (alike.len() > shown)
                .then(|| format!("  … and {} more; -v shows all", alike.len() - shown)),
        );
    }
    lines.iter().map(|line| plain(line) + "\n").collect()
}

fn describe(reason: &Reason, verbose: bool, lines: &mut Vec<String>) {
    lines.push(format!("  {}", reason.message));
    // The axioms of a disjunction only make sense together.
    let shown = if verbose {
        usize::MAX
    } else if reason.kind == ReasonKind::HiddenDisjunction {
        4 * SHOWN_REASONS
    } else {
        SHOWN_REASONS
    };
    let mut axioms: Vec<_> = reason.axioms.iter().zip(&reason.readable).collect();
    axioms.sort_by_key(|(axiom, _)| &axiom.location);
    for (axiom, text) in axioms.iter().take(shown) {
        let cut = text.char_indices().nth(SHOWN_CHARACTERS).filter(|_| !verbose);
        lines.push(format!(
            "    {}: {}",
            axiom.location,
            cut.map_or(text.to_string(), |(end, _)| format!("{}…", &text[..end]))
        ));
    }
    lines
        .extend((axioms.len() > shown).then(|| format!("    … and {} more", axioms.len() - shown)));
}
