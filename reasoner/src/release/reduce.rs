//! `reduce`: drops the `SubClassOf` axioms that others imply, and proves that none is missed.

use eland_owl::error::Result;
use eland_owl::model::{Axiom, AxiomKind, Ontology, Term};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::probes::{Laboratory, Probed};
use crate::limits::REDUCE_ROUNDS;
use crate::taxonomy::Node;
use crate::verdict::Verdict;

/// The options of [`Ontology::reduce`](crate::Ontology::reduce). Names and defaults are ROBOT's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReduceOptions {
    /// Keep each axiom that has annotations.
    pub preserve_annotated_axioms: bool,
    /// Drop only links between named classes, and judge them by all axioms.
    pub named_classes_only: bool,
    /// Let sub-properties and chains imply an axiom too.
    pub include_subproperties: bool,
}

/// A subclass and its superclass.
type Link = [Term; 2];

pub fn reduce(
    ontology: &mut Ontology,
    options: &ReduceOptions,
    lab: Laboratory<'_>,
) -> Result<Verdict> {
    let mut grounds = ontology.clone();
    grounds.retain(|_, axiom| is_ground(axiom.kind, options));
    let terms = &*grounds.terms;
    let is_in_scope = |axiom: &Axiom<'_>| {
        axiom.kind == AxiomKind::SubClassOf
            && (!options.named_classes_only
                || axiom.args.iter().all(|arg| terms.name(*arg).is_some()))
    };
    let mut links: Vec<Link> = grounds
        .own_axioms()
        .filter(is_in_scope)
        .map(|axiom| [axiom.args[0], axiom.args[1]])
        .collect();
    links.par_sort_unstable();
    links.dedup();

    let Some(probed) = lab.probe(grounds.clone(), links.iter().flatten().copied())? else {
        ontology.warnings.push("the ontology is inconsistent, so nothing is reduced".into());
        return Ok(Verdict::default());
    };
    let mut dropped = match options.named_classes_only {
        true => links.into_par_iter().filter(|link| is_indirect(&probed, *link)).collect(),
        false => implied(&probed, &links),
    };
    for round in 1..=REDUCE_ROUNDS {
        let lost = lost(&grounds, &dropped, options, lab)?;
        let needed = if round < REDUCE_ROUNDS { highest(&probed, &lost) } else { lost.clone() };
        for link in needed.iter() {
            dropped.remove(link);
        }
        if needed.len() == lost.len() {
            break;
        }
    }
    let verdict = probed.verdict(ontology);
    remove(ontology, &dropped, options);
    Ok(verdict)
}

/// Whether such axioms may imply a link. Definitions may not, or they would undo `relax`.
fn is_ground(kind: AxiomKind, options: &ReduceOptions) -> bool {
    use AxiomKind::*;
    match kind {
        _ if options.named_classes_only => kind.is_logical(),
        SubObjectPropertyOf | SubDataPropertyOf => options.include_subproperties,
        SubClassOf
        | FunctionalObjectProperty
        | InverseFunctionalObjectProperty
        | ReflexiveObjectProperty
        | IrreflexiveObjectProperty
        | SymmetricObjectProperty
        | AsymmetricObjectProperty
        | TransitiveObjectProperty
        | FunctionalDataProperty
        | DataPropertyRange
        | DatatypeDefinition => true,
        _ => false,
    }
}

fn is_indirect(probed: &Probed, [sub, sup]: Link) -> bool {
    let classes = &probed.taxonomy.classes;
    let nodes = probed.node(sub).zip(probed.node(sup));
    nodes.is_some_and(|(sub, sup)| sub != classes.bottom && !classes.parents(sub).contains(&sup))
}

/// The links whose subclass has another link to something strictly narrower. A general axiom is
/// also implied through any class above its left side that has links.
fn implied(probed: &Probed, links: &[Link]) -> FxHashSet<Link> {
    let classes = &probed.taxonomy.classes;
    let subjects: FxHashSet<Node> = links.iter().filter_map(|[sub, _]| probed.node(*sub)).collect();
    let of_one_subject = |alike: &[Link]| {
        let mut ways: Vec<Node> = alike.iter().filter_map(|[_, sup]| probed.node(*sup)).collect();
        if let Some(node) = probed.node(alike[0][0]).filter(|_| probed.is_expression(alike[0][0])) {
            let above = classes.supers(node).iter().filter(|sup| **sup != node);
            ways.extend(above.filter(|sup| subjects.contains(sup)));
        }
        let is_empty = ways.contains(&classes.bottom);
        let strictly_above = |way: &Node| {
            classes
                .supers(*way)
                .iter()
                .filter(move |sup| *sup != way)
                .copied()
                .collect::<Vec<Node>>()
        };
        let covered: FxHashSet<Node> = match ways.len() {
            1 => FxHashSet::default(),
            _ => {
                ways.iter().filter(|way| **way != classes.bottom).flat_map(strictly_above).collect()
            }
        };
        let is_implied = |[_, sup]: &Link| {
            let sup = probed.node(*sup).filter(|sup| *sup != classes.bottom);
            sup.is_some_and(|sup| is_empty || covered.contains(&sup))
        };
        alike.iter().copied().filter(is_implied).collect::<Vec<Link>>()
    };
    links.par_chunk_by(|one, other| one[0] == other[0]).flat_map_iter(of_one_subject).collect()
}

/// The dropped links that no longer follow. The narrower way may have rested on the link itself, or
/// on another that was dropped in its favour.
fn lost(
    grounds: &Ontology,
    dropped: &FxHashSet<Link>,
    options: &ReduceOptions,
    lab: Laboratory<'_>,
) -> Result<Vec<Link>> {
    if dropped.is_empty() {
        return Ok(Vec::new());
    }
    let mut rest = grounds.clone();
    remove(&mut rest, dropped, options);
    let probed = lab.probe(rest, dropped.iter().flatten().copied())?;
    let is_lost =
        |[sub, sup]: &Link| probed.as_ref().is_some_and(|probed| !probed.is_under(*sub, *sup));
    Ok(dropped.par_iter().copied().filter(is_lost).collect())
}

/// The lost links that no other would bring back by being inherited.
fn highest(probed: &Probed, lost: &[Link]) -> Vec<Link> {
    let classes = &probed.taxonomy.classes;
    let mut by_subject: FxHashMap<Node, Vec<Term>> = FxHashMap::default();
    for (node, sup) in lost.iter().filter_map(|[sub, sup]| Some((probed.node(*sub)?, *sup))) {
        by_subject.entry(node).or_default().push(sup);
    }
    let is_inherited = |[sub, sup]: Link| {
        let other = probed.node(sub).filter(|node| *node != classes.bottom);
        let above = other
            .iter()
            .flat_map(|node| classes.supers(*node))
            .filter(|node| Some(**node) != other);
        let mut ends = above.filter_map(|node| by_subject.get(node)).flatten();
        ends.any(|end| probed.is_under(*end, sup))
    };
    lost.iter().copied().filter(|link| !is_inherited(*link)).collect()
}

fn remove(ontology: &mut Ontology, links: &FxHashSet<Link>, options: &ReduceOptions) {
    ontology.retain(|document, axiom| {
        document.imported
            || axiom.kind != AxiomKind::SubClassOf
            || options.preserve_annotated_axioms && !axiom.annotations.is_empty()
            || !links.contains(axiom.args)
    });
}
