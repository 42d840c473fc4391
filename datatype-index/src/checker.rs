//! Satisfiability of conjunctions of data ranges and inequalities: Procedures 1 and 2 of Motik and
//! Horrocks, *OWL Datatypes: Design and Implementation*.

use std::collections::BTreeSet;

use crate::limits::SEARCH_BUDGET;
use crate::range::DataRange;
use crate::value::Value;

/// A variable of the [`Conjunction`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(usize);

/// Variables that lie in data ranges, some of which must differ. A constant is a variable whose
/// range is one value.
///
/// ```
/// use eland_datatype_index::{Conjunction, Datatype};
///
/// let mut conjunction = Conjunction::default();
/// let [x, y, z] = [(); 3].map(|()| conjunction.variable([Datatype::Boolean.into()]));
/// conjunction.differ(x, y);
/// conjunction.differ(y, z);
/// assert_eq!(conjunction.is_satisfiable(), Some(true));
/// conjunction.differ(x, z);
/// assert_eq!(conjunction.is_satisfiable(), Some(false));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Conjunction {
    ranges: Vec<DataRange>,
    unequal: Vec<BTreeSet<usize>>,
}

impl Conjunction {
    /// Adds a variable that lies in all of `ranges`, normalised to one (Procedure 2).
    pub fn variable(&mut self, ranges: impl IntoIterator<Item = DataRange>) -> Variable {
        self.ranges.push(DataRange::intersection(ranges));
        self.unequal.push(BTreeSet::new());
        Variable(self.ranges.len() - 1)
    }

    /// Requires two variables to take different values.
    ///
    /// # Panics
    /// May panic if a variable comes from another conjunction.
    pub fn differ(&mut self, Variable(x): Variable, Variable(y): Variable) {
        self.unequal[x].insert(y);
        self.unequal[y].insert(x);
    }

    /// Whether all variables can be given values (Procedure 1). `None` means that a range is not
    /// exact or that the search passed [`SEARCH_BUDGET`].
    pub fn is_satisfiable(&self) -> Option<bool> {
        let variables = 0..self.ranges.len();
        if variables
            .clone()
            .any(|x| self.unequal[x].contains(&x) || self.ranges[x].is_empty() == Some(true))
        {
            return Some(false);
        }
        let mut unequal = self.unequal.clone();
        let mut left: BTreeSet<usize> = variables.clone().collect();
        // A variable with more values than inequalities can always be chosen last (Proposition 3).
        let mut todo: Vec<usize> = variables.collect();
        while let Some(x) = todo.pop() {
            if left.contains(&x)
                && self.ranges[x].has_at_least(unequal[x].len() as u64 + 1) == Some(true)
            {
                left.remove(&x);
                for y in std::mem::take(&mut unequal[x]) {
                    unequal[y].remove(&x);
                    todo.push(y);
                }
            }
        }
        let mut search =
            Search { unequal: &unequal, chosen: vec![None; unequal.len()], budget: SEARCH_BUDGET };
        let mut answer = Some(true);
        while let Some(first) = left.pop_first() {
            let (mut component, mut next) = (vec![first], 0);
            while let Some(&x) = component.get(next) {
                component.extend(unequal[x].iter().filter(|y| left.remove(y)));
                next += 1;
            }
            match search.solve(&component, &self.ranges) {
                Some(false) => return Some(false),
                Some(true) => {}
                None => answer = None,
            }
        }
        answer
    }
}

struct Search<'a> {
    unequal: &'a [BTreeSet<usize>],
    chosen: Vec<Option<Value>>,
    budget: usize,
}

impl Search<'_> {
    /// Backtracks over one connected set of variables, those with the fewest values first.
    fn solve(&mut self, component: &[usize], ranges: &[DataRange]) -> Option<bool> {
        let mut domains: Vec<(usize, Vec<Value>)> = Vec::new();
        for &x in component {
            let values = ranges[x].enumerate(self.unequal[x].len())?;
            self.budget = self.budget.checked_sub(values.len())?;
            domains.push((x, values));
        }
        domains.sort_by_key(|(_, values)| values.len());
        let mut tried: Vec<usize> = vec![0; domains.len()];
        let mut depth = 0;
        while let Some((x, values)) = domains.get(depth) {
            self.budget = self.budget.checked_sub(1)?;
            self.chosen[*x] = values.get(tried[depth]).cloned();
            tried[depth] += 1;
            if self.chosen[*x].is_none() {
                if depth == 0 {
                    return Some(false);
                }
                tried[depth] = 0;
                depth -= 1;
            } else if self.unequal[*x].iter().all(|y| self.chosen[*y] != self.chosen[*x]) {
                depth += 1;
            }
        }
        Some(true)
    }
}
