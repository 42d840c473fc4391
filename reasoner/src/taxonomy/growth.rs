//! The taxonomy of a grown saturation, laid over the one from before.

use eland_owl::model::Term;
use rustc_hash::FxHashSet;

use super::Taxonomy;
use super::hierarchy::Reducer;
use super::lists::Node;
use crate::data::Cases;
use crate::el::Saturation;
use crate::program::{Concept, Flags, Program};

impl Taxonomy {
    /// `changed` are the roots that are new or have more subsumers. Returns the classes and
    /// individuals whose place may have changed too.
    pub fn grown(
        &self,
        program: &Program,
        saturation: &Saturation,
        cases: &Cases,
        changed: &[Concept],
    ) -> (Taxonomy, Vec<Term>) {
        let mut new = Taxonomy { layer: program.layer.clone(), ..self.clone() };
        let is_class = |root: &&Concept| program.is(**root, Flags::CLASS);
        let added = changed.iter().filter(is_class).filter(|class| self.node_of(**class).is_none());
        for class in added.filter_map(|class| program.term(*class)) {
            let node = new.classes.push(class);
            new.later_classes.insert(class, node);
        }
        let named = |new: &Taxonomy, root: Concept| -> Vec<Node> {
            saturation
                .subsumers(root)
                .iter()
                .chain(cases.gained(root))
                .filter_map(|concept| new.node_of(*concept))
                .collect()
        };

        // Two classes that have become related can make a link from any of their subclasses indirect.
        let mut affected: FxHashSet<Concept> = changed.iter().copied().collect();
        let (mut supers, mut risen) = (Vec::new(), Vec::new());
        for class in changed.iter().filter(is_class) {
            let (nodes, before) = (named(&new, *class), self.node_of(*class));
            if before.is_some_and(|node| self.classes.supers(node).len() == nodes.len()) {
                continue;
            }
            risen.extend(before.map(|_| *class));
            supers.extend(new.node_of(*class).map(|node| (node, nodes)));
        }
        affected.extend(saturation.holders_of(program, &risen).into_iter().map(|(_, root)| root));
        affected.extend(risen.iter().flat_map(|class| cases.dependents(program, *class)));
        affected.retain(|root| program.is(*root, Flags::CLASS | Flags::NAMED));
        let nodes: Vec<Node> = affected.iter().filter_map(|root| new.node_of(*root)).collect();
        new.classes.revise(&program.terms, supers, &nodes);

        let mut reducer = Reducer::default();
        for individual in affected.iter().filter(|root| program.is(**root, Flags::NAMED)) {
            let types = reducer.least(&new.classes, &named(&new, *individual));
            program
                .term(*individual)
                .into_iter()
                .for_each(|name| new.later_types.insert(name, Vec::from(types)));
        }
        (new, affected.into_iter().filter_map(|root| program.term(root)).collect())
    }
}
