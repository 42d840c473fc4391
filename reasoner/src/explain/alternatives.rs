//! Further justifications, by Reiter's hitting set tree: each must do without some axiom of each
//! that is known.

use std::collections::VecDeque;

use eland_owl::error::Result;
use eland_owl::model::{AxiomId, Statement, Term};
use rustc_hash::FxHashSet;

use super::Explainer;
use crate::limits::{JUSTIFICATION_NODES, JUSTIFICATION_SEARCHES};

impl Explainer<'_> {
    /// At most `max`, of which the first is that of `justify`.
    pub fn justifications(
        &self,
        goal: &Statement,
        suspects: &[Term],
        max: usize,
    ) -> Result<Vec<Vec<AxiomId>>> {
        let (mut found, mut dead_ends): (Vec<Vec<AxiomId>>, Vec<Vec<Statement>>) =
            Default::default();
        let (mut todo, mut seen) = (VecDeque::from([Vec::new()]), FxHashSet::default());
        while let Some(banned) = todo.pop_front() {
            if found.len() >= max || dead_ends.len() > JUSTIFICATION_SEARCHES * found.len() {
                break;
            }
            if dead_ends.iter().any(|end| end.iter().all(|statement| banned.contains(statement))) {
                continue;
            }
            let is_left = |ids: &Vec<AxiomId>| ids.iter().all(|id| self.is_allowed(*id, &banned));
            let at = found.iter().position(is_left).unwrap_or(found.len());
            if at == found.len() {
                let Some(new) = self.justify_without(goal, suspects, &banned)? else {
                    dead_ends.push(banned);
                    continue;
                };
                found.push(new);
            }
            for id in &found[at] {
                let mut more = [&banned[..], &[self.statement(*id)]].concat();
                more.sort_unstable();
                if seen.len() < JUSTIFICATION_NODES * found.len() && seen.insert(more.clone()) {
                    todo.push_back(more);
                }
            }
        }
        Ok(found)
    }
}
