//! The ordered values, cut at the ends of some ranges.

use crate::intervals::Cut;
use crate::range::DataRange;
use crate::space::line::Line;
use crate::value::{Point, Value};

/// Numbers the *cells* of some data ranges: the runs of values that none of the ranges tells apart.
///
/// ```
/// use eland_datatype_index::{Cells, DataRange, Datatype, Facet, Literal};
///
/// let integer = |text| Literal::typed(text, Datatype::Integer);
/// let adult = DataRange::from(Datatype::Integer).restrict(Facet::MinInclusive, integer("18"))?;
/// let cells: Cells = [&adult].into_iter().collect();
/// let [child, young, old] = ["17", "18", "80"].map(|age| cells.of(&integer(age).value().unwrap()));
/// assert!(young == old && child != young);
/// # Ok::<(), eland_datatype_index::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cells {
    /// Sorted. `None` if some range is not exact.
    cuts: Option<Vec<(Line, Cut)>>,
}

impl<'a> FromIterator<&'a DataRange> for Cells {
    fn from_iter<I: IntoIterator<Item = &'a DataRange>>(ranges: I) -> Cells {
        let mut cuts: Vec<(Line, Cut)> = Vec::new();
        for range in ranges {
            let Some(set) = range.exact() else { return Cells { cuts: None } };
            for (line, intervals) in &set.lines {
                let ends = intervals.iter().flat_map(|(low, high)| [low, high]);
                cuts.extend(ends.map(|cut| (*line, cut.clone())));
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        Cells { cuts: Some(cuts) }
    }
}

impl Cells {
    /// The number of a value's cell. `None` for a value without an order, such as a string, and for
    /// all if some range is not exact.
    pub fn of(&self, value: &Value) -> Option<usize> {
        let Point::Ordered(line, cut) = &value.0 else { return None };
        Some(self.cuts.as_ref()?.partition_point(|end| (end.0, &end.1) <= (*line, cut)))
    }
}
