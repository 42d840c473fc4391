//! The hierarchy as one page. The classes go in as data, and a script draws only what is opened.

use std::io::{self, Write};

use eland_owl::model::vocabulary::{OWL, local_name};
use eland_owl::model::{AxiomKind, Name, Term, View};
use serde_json::{Value, json};

use super::listing::Listing;
use crate::limits::AXIOMS_PER_REASON;
use crate::taxonomy::Node;

pub fn write(listing: &Listing<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (classes, terms, is_asserted) =
        (&listing.taxonomy.classes, listing.terms(), listing.is_asserted());
    let entry = |node: Node| {
        let is_representative = classes.representative(node) == node;
        let children = classes.children(node);
        let children = children.iter().filter(|_| is_representative);
        let (asserted, inferred): (Vec<u32>, Vec<u32>) =
            children.map(|child| child.0).partition(|child| is_asserted(Node(*child), node));
        json!([
            terms.text(classes.term(node)),
            listing.title(classes.term(node)),
            classes.representative(node).0,
            asserted,
            inferred
        ])
    };
    let reasons = listing.verdict.reasons().iter().map(|reason| {
        let examples = &reason.readable[..reason.readable.len().min(AXIOMS_PER_REASON)];
        let (kind, count) = (reason.kind.name(), reason.axioms.len());
        json!({"kind": kind, "message": reason.message, "count": count, "examples": examples})
    });
    let individual = |(place, term): (usize, &Term)| {
        let types: Vec<u32> = listing.taxonomy.types(place).iter().map(|class| class.0).collect();
        json!([terms.text(*term), listing.title(*term), types])
    };
    let individuals = if listing.individuals { listing.taxonomy.individuals() } else { &[] };
    let name =
        listing.ontology.documents.first().and_then(|document| document.header.iri.as_deref());
    let iris = |all: &[Term]| all.iter().map(|term| terms.text(*term)).collect::<Value>();
    let data = json!({
        "title": name.map_or("Class hierarchy", local_name),
        "root": listing.root.0,
        "bottom": classes.bottom.0,
        "reasons": reasons.collect::<Value>(),
        "uncertain": listing.uncertain.map(iris),
        "classes": classes.nodes().map(entry).collect::<Value>(),
        "deprecated": deprecated(listing),
        "individuals": individuals.iter().enumerate().map(individual).collect::<Value>(),
    });
    // With no `<` in it, no label can close the element that holds the data.
    let data = data.to_string().replace('<', "\\u003c");
    let (markup, script) = (include_str!("page.html"), include_str!("page.js"));
    write!(
        out,
        "{markup}<script id=\"data\" type=\"application/json\">{data}</script>\n<script>\n{script}</script>\n"
    )
}

/// The nodes of the classes that are marked `owl:deprecated`, in order.
fn deprecated(listing: &Listing<'_>) -> Vec<u32> {
    let terms = listing.terms();
    let property = terms.find(View::Name(Name::AnnotationProperty, &format!("{OWL}deprecated")));
    let assertions = listing.ontology.select(|kind| kind == AxiomKind::AnnotationAssertion);
    let mut nodes: Vec<u32> = (assertions.iter().map(|(_, axiom)| axiom.args))
        .filter(|args| Some(args[0]) == property && ["true", "1"].contains(&terms.text(args[2])))
        .filter_map(|args| terms.find(View::Name(Name::Class, terms.text(args[1]))))
        .filter_map(|class| Some(listing.taxonomy.node(class)?.0))
        .collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
