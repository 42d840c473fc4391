//! The hierarchy as JSON, with one entry a line.

use std::io::{self, Write};

use eland_owl::model::Name;
use serde_json::json;

use super::listing::{Listing, Section};
use super::write_each;
use crate::taxonomy::Node;

pub fn write(listing: &Listing<'_>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\n\"complete\": {}", listing.verdict.is_complete())?;
    let sections = listing.sections();
    for Section { kind, entities, hierarchy } in &sections {
        let key = match kind {
            Name::Class => "classes",
            Name::ObjectProperty => "object_properties",
            Name::DataProperty => "data_properties",
            _ => "individuals",
        };
        let nodes: Vec<Node> = (0..entities.len() as u32)
            .map(Node)
            .filter(|node| {
                hierarchy.is_none_or(|hierarchy| hierarchy.representative(*node) == *node)
            })
            .collect();
        write!(out, ",\n\"{key}\": [")?;
        let named = |node: &Node| listing.iri(entities[node.index()]);
        let write_node = |node: &Node, text: &mut String| {
            let iri = named(node);
            let entry = match hierarchy {
                Some(hierarchy) => {
                    let equivalents: Vec<_> = hierarchy
                        .members(*node)
                        .iter()
                        .filter(|member| *member != node)
                        .map(named)
                        .collect();
                    let parents: Vec<_> = hierarchy.parents(*node).iter().map(named).collect();
                    json!({"iri": iri, "equivalents": equivalents, "parents": parents})
                }
                None => {
                    let types = listing.taxonomy.types(node.index()).iter();
                    let types: Vec<_> =
                        types.map(|node| listing.iri(sections[0].entities[node.index()])).collect();
                    json!({"iri": iri, "types": types})
                }
            };
            text.extend([if *node == nodes[0] { "\n" } else { ",\n" }, &entry.to_string()]);
        };
        write_each(&nodes, out, |nodes, text| {
            nodes.iter().for_each(|node| write_node(node, text))
        })?;
        out.write_all(b"\n]")?;
    }
    out.write_all(b"\n}\n")
}
