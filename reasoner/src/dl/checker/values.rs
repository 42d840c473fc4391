//! The truth of data restrictions. A value is known by its range, and may be any in it.

use eland_datatype_index::{DataRange, Value};
use eland_owl::model::Term;
use rustc_hash::FxHashSet;

use super::paths::Grammar;
use super::structure::{Role, Structure, Values};
use crate::program::Program;

/// All that evaluation reads. The program only says which concept and which data range a term is.
#[derive(Clone, Copy)]
pub struct Interpretation<'a> {
    pub structure: &'a Structure,
    pub grammar: &'a Grammar,
    pub program: &'a Program,
}

impl<'a> Interpretation<'a> {
    /// The values of a data property, unless probes have chosen them.
    fn values(self, property: Role, vertex: usize) -> Option<impl Iterator<Item = &'a Values>> {
        let is_under = move |name: &Term| {
            self.grammar.is_sub(Role { name: *name, is_inverse: false }, property)
        };
        let all = self.structure.vertices[vertex].values.as_ref()?;
        Some(all.iter().filter(move |values| values.properties.iter().any(is_under)))
    }

    /// Those of them whose range leaves no choice.
    pub fn fixed_values(self, property: Role, vertex: usize) -> FxHashSet<Value> {
        let all = self.values(property, vertex).into_iter().flatten();
        all.filter_map(|values| values.range.single_value()).collect()
    }

    /// Whether it may have this truth value that the vertex has so many values in the range, or
    /// outside it. What hangs on an unknown datatype is no fault of the model.
    pub fn may_have_values(
        self,
        (count, property, (range, is_inside)): (u64, Role, (Term, bool)),
        truth: bool,
        vertex: usize,
    ) -> bool {
        let given = self.program.data.ranges.get(range);
        let [wanted, unwanted] = if is_inside {
            [given.clone(), given.complement()]
        } else {
            [given.complement(), given]
        };
        if property.name == Term::TOP_DATA {
            return wanted.has_at_least(count) == Some(truth);
        }
        let Some(all) = self.values(property, vertex) else { return count == 0 && truth };
        let counts = |values: &&Values| match truth {
            true => values.range.is_subset(&unwanted) == Some(false),
            false => values.range.is_subset(&wanted) != Some(false),
        };
        let counted: Vec<&Values> = all.filter(counts).collect();
        let ranges = DataRange::union(counted.iter().map(|values| values.range.clone()));
        let sum = counted.iter().map(|values| values.count).fold(0, u64::saturating_add);
        let room = DataRange::intersection([ranges, wanted]).has_at_least(count);
        (sum >= count && room.unwrap_or(!truth)) == truth
    }
}
