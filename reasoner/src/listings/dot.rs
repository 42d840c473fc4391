//! The hierarchy as a Graphviz graph. Inferred links are dashed.

use std::io::{self, Write};

use super::listing::Listing;
use crate::taxonomy::Node;

/// Graphviz reads `\` sequences and HTML entities even in a quoted string.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ")
}

pub fn write(listing: &Listing<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (classes, is_asserted) = (&listing.taxonomy.classes, listing.is_asserted());
    let mut shown = classes.descendants(listing.root);
    if classes.unsatisfiable().next().is_some()
        && [classes.top, classes.bottom].contains(&listing.root)
    {
        shown.push(classes.bottom);
        shown.sort_unstable();
    }
    let is_shown = |node: &&Node| shown.binary_search(node).is_ok();
    writeln!(out, "digraph hierarchy {{\n  rankdir=BT;\n  node [shape=box, style=rounded];")?;
    for &node in &shown {
        let names: Vec<String> = classes
            .members(node)
            .iter()
            .map(|member| escaped(listing.title(classes.term(*member))))
            .collect();
        let (iri, colour) = (
            escaped(listing.terms().text(classes.term(node))),
            if node == classes.bottom { ", color=red" } else { "" },
        );
        writeln!(
            out,
            "  c{} [label=\"{}\", tooltip=\"{iri}\"{colour}];",
            node.0,
            names.join("\\n≡ ")
        )?;
        for parent in classes.parents(node).iter().filter(is_shown) {
            writeln!(
                out,
                "  c{} -> c{}{};",
                node.0,
                parent.0,
                if is_asserted(node, *parent) { "" } else { " [style=dashed, color=blue]" }
            )?;
        }
    }
    for (place, individual) in
        listing.taxonomy.individuals().iter().enumerate().filter(|_| listing.individuals)
    {
        let types: Vec<&Node> = listing.taxonomy.types(place).iter().filter(is_shown).collect();
        if !types.is_empty() {
            writeln!(
                out,
                "  i{place} [label=\"{}\", shape=ellipse];",
                escaped(listing.title(*individual))
            )?;
            types.iter().try_for_each(|class| {
                writeln!(out, "  i{place} -> c{} [style=dotted];", class.0)
            })?;
        }
    }
    writeln!(out, "}}")
}
