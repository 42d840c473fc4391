//! Text for people. Labels come from the input, so they are kept from acting as anything but text.

use eland::{Reason, ReasonKind, Verdict};

/// How many reasons of a kind, and how many axioms of a reason, are shown without `-v`.
const FEW: usize = 3;
/// How many characters of an axiom are shown without `-v`.
const WIDTH: usize = 240;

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

/// The reasons for incompleteness, grouped by kind.
pub fn reasons(verdict: &Verdict, verbose: bool) -> String {
    let mut lines: Vec<String> = Vec::new();
    for alike in verdict.reasons().chunk_by(|a, b| a.kind == b.kind) {
        let axioms: usize = alike.iter().map(|reason| reason.axioms.len()).sum();
        lines.push(format!("{} ({}):", alike[0].kind.name(), counted(axioms, "axiom")));
        // These have one reason for each construct, so there are never many.
        let is_short = matches!(
            alike[0].kind,
            ReasonKind::UnsupportedAxiom | ReasonKind::UnsupportedExpression
        );
        let shown = if verbose || is_short { alike.len() } else { FEW };
        alike.iter().take(shown).for_each(|reason| describe(reason, verbose, &mut lines));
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
        4 * FEW
    } else {
        FEW
    };
    let mut axioms: Vec<_> = reason.axioms.iter().collect();
    axioms.sort_by_key(|axiom| &axiom.location);
    for axiom in axioms.iter().take(shown) {
        let cut = axiom.text.char_indices().nth(WIDTH).filter(|_| !verbose);
        lines.push(format!(
            "    {}: {}",
            axiom.location,
            cut.map_or(axiom.text.clone(), |(end, _)| format!("{}…", &axiom.text[..end]))
        ));
    }
    lines
        .extend((axioms.len() > shown).then(|| format!("    … and {} more", axioms.len() - shown)));
}
