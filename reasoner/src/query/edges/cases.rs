//! The edges of the classes and individuals whose tree is no model: one question for each property
//! and filler, put to those that have an edge to the filler's parents.

use std::rc::Rc;

use eland_owl::model::{ClassOp, Term};
use eland_owl::monitor::Cancellation;
use rustc_hash::FxHashMap;

use super::moves::Row;
use crate::classification::Knowledge;
use crate::dl::Asker;
use crate::gap::{Gap, Work};
use crate::limits::{EDGE_LOOKS, EDGE_PAIRS, EDGE_SEARCHES};
use crate::program::Concept;
use crate::taxonomy::{Hierarchy, Node};

#[derive(Default)]
pub struct Settled {
    pub rows: FxHashMap<Concept, Vec<Row>>,
    /// Why the rows may not be all.
    pub gaps: Vec<Gap>,
}

pub fn settle(
    knowledge: &Knowledge,
    classes: &Hierarchy,
    properties: &[Term],
    open: &[Concept],
    vertices: usize,
    stop: &Cancellation,
) -> Settled {
    let Some(mut asker) = knowledge.asker(stop) else { return Settled::default() };
    let effort = knowledge.effort.0;
    let is_hopeful = (open.len() * properties.len()) as f64 <= EDGE_PAIRS * effort;
    let mut questions = if is_hopeful { (EDGE_LOOKS * effort) as usize / vertices } else { 0 };
    let mut settled = Settled::default();
    let is_finished = properties.iter().zip(0..).all(|(property, place)| {
        let ask = |filler: Node, subjects: &[Concept]| {
            let is_spent = asker.has_run_out() || asker.searches() as f64 > EDGE_SEARCHES * effort;
            questions = questions.checked_sub(1).filter(|_| !is_spent)?;
            let members =
                members(knowledge, &mut asker, [*property, classes.term(filler)], subjects);
            for member in members.iter() {
                settled.rows.entry(*member).or_default().push((place, filler));
            }
            Some(members)
        };
        descend(classes, open, ask).is_some()
    });
    settled.gaps = asker.into_gaps();
    if !is_finished {
        settled.gaps.push(Work::Edges.into());
    }
    settled
}

fn members(
    knowledge: &Knowledge,
    asker: &mut Asker<'_>,
    edge: [Term; 2],
    subjects: &[Concept],
) -> Vec<Concept> {
    let existential =
        knowledge.program.terms.interner().apply(ClassOp::ObjectSomeValuesFrom, &edge);
    asker.members(existential, subjects)
}

/// Asks of each filler once all of its parents have members. `None` if `ask` gives up.
fn descend(
    classes: &Hierarchy,
    subjects: &[Concept],
    mut ask: impl FnMut(Node, &[Concept]) -> Option<Vec<Concept>>,
) -> Option<()> {
    let mut todo = vec![(classes.top, Rc::from(subjects))];
    let mut parents_done: FxHashMap<Node, usize> = FxHashMap::default();
    while let Some((filler, subjects)) = todo.pop() {
        let members: Rc<[Concept]> = ask(filler, &subjects)?.into();
        for child in classes.children(filler).iter().filter(|_| !members.is_empty()) {
            let done = parents_done.entry(*child).or_default();
            *done += 1;
            if *done == classes.parents(*child).len() {
                todo.push((*child, Rc::clone(&members)));
            }
        }
    }
    Some(())
}
