//! The hierarchy as an indented tree, for people.

use std::io::{self, Write};

use eland_owl::model::vocabulary::local_name;
use eland_owl::model::{AxiomKind, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::Listing;
use crate::limits::MAX_INDENT;
use crate::taxonomy::{Hierarchy, Node};

/// One hierarchy, and what the tree shows besides its nodes.
struct Tree<'a> {
    listing: &'a Listing<'a>,
    hierarchy: &'a Hierarchy,
    is_asserted: &'a dyn Fn(Node, Node) -> bool,
    /// The direct instances, each with whether it is inferred to be one.
    instances: FxHashMap<Node, Vec<(Term, bool)>>,
    uncertain: FxHashSet<Term>,
}

pub fn write(listing: &Listing<'_>, out: &mut dyn Write) -> io::Result<()> {
    let classes = Tree {
        listing,
        hierarchy: &listing.taxonomy.classes,
        is_asserted: &listing.is_asserted(),
        instances: instances(listing),
        uncertain: listing.uncertain.unwrap_or_default().iter().copied().collect(),
    };
    classes.write(listing.root, out)?;
    for hierarchy in
        listing.properties.iter().flat_map(|property| [&property.objects, &property.data])
    {
        let stated = stated_property_links(listing, hierarchy);
        let is_asserted = &|sub, sup| sup == hierarchy.top || stated.contains(&(sub, sup));
        let (instances, uncertain) = Default::default();
        writeln!(out)?;
        Tree { listing, hierarchy, is_asserted, instances, uncertain }.write(hierarchy.top, out)?;
    }
    Ok(())
}

fn instances(listing: &Listing<'_>) -> FxHashMap<Node, Vec<(Term, bool)>> {
    let (taxonomy, mut all) = (listing.taxonomy, FxHashMap::<_, Vec<_>>::default());
    let assertions = listing.ontology.select(|kind| kind == AxiomKind::ClassAssertion);
    let stated: FxHashSet<(Node, Term)> = (assertions.iter())
        .filter_map(|(_, axiom)| Some((taxonomy.node(axiom.args[0])?, axiom.args[1])))
        .map(|(class, individual)| (taxonomy.classes.representative(class), individual))
        .collect();
    for (place, &term) in taxonomy.individuals().iter().enumerate().filter(|_| listing.individuals)
    {
        for &class in taxonomy.types(place) {
            let is_inferred = class != taxonomy.classes.top && !stated.contains(&(class, term));
            all.entry(class).or_default().push((term, is_inferred));
        }
    }
    all
}

fn stated_property_links(listing: &Listing<'_>, hierarchy: &Hierarchy) -> FxHashSet<(Node, Node)> {
    let nodes: FxHashMap<Term, Node> = hierarchy
        .nodes()
        .map(|node| (hierarchy.term(node), hierarchy.representative(node)))
        .collect();
    let is_link =
        |kind| matches!(kind, AxiomKind::SubObjectPropertyOf | AxiomKind::SubDataPropertyOf);
    let links = listing.ontology.select(is_link).into_iter();
    links
        .filter_map(|(_, axiom)| Some((*nodes.get(&axiom.args[0])?, *nodes.get(&axiom.args[1])?)))
        .collect()
}

impl Tree<'_> {
    /// A class with several parents has its own subtree under the first of them only.
    fn write(&self, root: Node, out: &mut dyn Write) -> io::Result<()> {
        let (hierarchy, mut seen) = (self.hierarchy, FxHashSet::default());
        let mut todo = Vec::from_iter((root != hierarchy.bottom).then_some((root, 0, false)));
        while let Some((node, depth, is_inferred)) = todo.pop() {
            let members: Vec<Term> =
                hierarchy.members(node).iter().map(|member| hierarchy.term(*member)).collect();
            let (children, instances) = (hierarchy.children(node), self.instances.get(&node));
            let is_repeated = !seen.insert(node) && (!children.is_empty() || instances.is_some());
            self.line(depth, "", &members, [is_inferred, is_repeated], out)?;
            if is_repeated {
                continue;
            }
            for (individual, is_inferred) in instances.into_iter().flatten() {
                self.line(depth + 1, "- ", &[*individual], [*is_inferred, false], out)?;
            }
            let mut children = children.to_vec();
            children.sort_by_cached_key(|child| {
                self.listing.title(hierarchy.term(*child)).to_lowercase()
            });
            let entry = |child: &Node| (*child, depth + 1, !(self.is_asserted)(*child, node));
            todo.extend(children.iter().rev().map(entry));
        }
        let is_whole = [hierarchy.top, hierarchy.bottom].contains(&root);
        for (nth, node) in hierarchy.unsatisfiable().enumerate().filter(|_| is_whole) {
            if nth == 0 {
                writeln!(out, "Unsatisfiable:")?;
            }
            self.line(1, "", &[hierarchy.term(node)], [false, false], out)?;
        }
        Ok(())
    }

    fn line(
        &self,
        depth: usize,
        bullet: &str,
        entities: &[Term],
        [is_inferred, is_repeated]: [bool; 2],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let level = if depth > MAX_INDENT { format!("{depth}: ") } else { String::new() };
        let names: Vec<String> = entities.iter().map(|entity| self.name(*entity)).collect();
        write!(out, "{}{level}{bullet}{}", "  ".repeat(depth.min(MAX_INDENT)), names.join(" ≡ "))?;
        let is_uncertain = entities.iter().any(|entity| self.uncertain.contains(entity));
        let marks =
            [(is_inferred, "inferred"), (is_uncertain, "uncertain"), (is_repeated, "see above")];
        let marks: Vec<&str> = marks.iter().filter(|entry| entry.0).map(|entry| entry.1).collect();
        if marks.is_empty() { writeln!(out) } else { writeln!(out, "  [{}]", marks.join(", ")) }
    }

    /// A label must not act on the terminal, break the line or turn it round.
    fn name(&self, entity: Term) -> String {
        let (title, local) =
            (self.listing.title(entity), local_name(self.listing.terms().text(entity)));
        let name = if title == local { local.to_owned() } else { format!("{title} ({local})") };
        name.replace(
            |c: char| {
                c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
            },
            " ",
        )
    }
}
