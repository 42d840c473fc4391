//! Data ranges: value sets, and formulas over the sets that are not known.

use std::borrow::Cow;
use std::sync::Arc;

use crate::datatype::Datatype;
use crate::error::Error;
use crate::facet::Facet;
use crate::intervals::Op;
use crate::limits::{PROOF_DEPTH, PROOF_STEPS};
use crate::literal::Literal;
use crate::sample::End;
use crate::set::ValueSet;
use crate::value::Value;

/// A set of data values. Cloning one is cheap.
///
/// A range is *exact* unless it involves an [opaque](DataRange::opaque) one or an automaton past the
/// [budget](crate::STATE_BUDGET). About other ranges only what their form proves is answered.
///
/// `==` compares forms; for meanings, test inclusion both ways.
///
/// ```
/// use eland_datatype_index::{DataRange, Datatype, Facet, Literal};
///
/// let integer = |text| Literal::typed(text, Datatype::Integer);
/// let between = DataRange::from(Datatype::Integer)
///     .restrict(Facet::MinExclusive, integer("4"))?
///     .restrict(Facet::MaxExclusive, integer("6"))?;
/// assert_eq!(between.single_value(), Some(integer("5").value()?));
/// assert_eq!(between.is_subset(&Datatype::Byte.into()), Some(true));
/// # Ok::<(), eland_datatype_index::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DataRange(pub(crate) Form);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    Value(Value),
    Set(Arc<ValueSet>),
    Opaque(Arc<str>),
    Not(Arc<DataRange>),
    All(Arc<[DataRange]>),
    Any(Arc<[DataRange]>),
}

impl DataRange {
    /// The range without values.
    pub fn empty() -> DataRange {
        ValueSet::default().into()
    }

    /// An unknown set. Nothing is assumed of it, except that equal names stand for equal sets.
    pub fn opaque(name: &str) -> DataRange {
        DataRange(Form::Opaque(name.into()))
    }

    /// The values of this range that meet a facet.
    ///
    /// # Errors
    /// The facet does not apply, its value is ill formed, or its pattern passes the budget.
    pub fn restrict(&self, facet: Facet, value: Literal<'_>) -> Result<DataRange, Error> {
        let base = self.exact().ok_or(Error::Facet("the facet restricts an unknown datatype"))?;
        Ok(facet.restrict(&base, value)?.into())
    }

    /// The values in all of the ranges.
    pub fn intersection(ranges: impl IntoIterator<Item = DataRange>) -> DataRange {
        DataRange::fold(Op::And, ranges)
    }

    /// The values in any of the ranges.
    pub fn union(ranges: impl IntoIterator<Item = DataRange>) -> DataRange {
        DataRange::fold(Op::Or, ranges)
    }

    /// All other values, those of no known datatype included.
    pub fn complement(&self) -> DataRange {
        let exact = self
            .exact()
            .and_then(|set| Datatype::Literal.value_space().combine(Op::Minus, &set).ok());
        match (exact, &self.0) {
            (Some(set), _) => set.into(),
            (None, Form::Not(inner)) => (**inner).clone(),
            (None, _) => DataRange(Form::Not(Arc::new(self.clone()))),
        }
    }

    fn fold(op: Op, ranges: impl IntoIterator<Item = DataRange>) -> DataRange {
        let (mut exact, mut open): (Vec<DataRange>, Vec<DataRange>) = (Vec::new(), Vec::new());
        let mut add =
            |range: DataRange| if range.is_exact() { exact.push(range) } else { open.push(range) };
        for range in ranges {
            match (&range.0, op) {
                (Form::All(parts), Op::And) | (Form::Any(parts), Op::Or) => {
                    parts.iter().cloned().for_each(&mut add)
                }
                _ => add(range),
            }
        }
        // Pairing keeps a long enumeration from being copied once for each member.
        while exact.len() > 1 {
            let mut round = std::mem::take(&mut exact).into_iter();
            while let Some(left) = round.next() {
                match round.next().map(|right| (left.combine(op, &right), right)) {
                    Some((Some(combined), _)) => exact.push(combined),
                    Some((None, right)) => open.extend([left, right]),
                    None => exact.push(left),
                }
            }
        }
        if op == Op::And && exact.first().is_some_and(|range| range.is_empty() == Some(true)) {
            return DataRange::empty();
        }
        open.append(&mut exact);
        match (open.len(), op) {
            (1, _) => open.swap_remove(0),
            (0, Op::And) => Datatype::Literal.into(),
            (0, _) => DataRange::empty(),
            (_, Op::And) => DataRange(Form::All(open.into())),
            _ => DataRange(Form::Any(open.into())),
        }
    }

    fn combine(&self, op: Op, other: &DataRange) -> Option<DataRange> {
        match (&self.0, &other.0, op) {
            (Form::Value(value), _, Op::And) => {
                Some(if other.contains(value)? { self.clone() } else { DataRange::empty() })
            }
            (_, Form::Value(_), Op::And) => other.combine(op, self),
            _ => Some(self.exact()?.combine(op, &*other.exact()?).ok()?.into()),
        }
    }

    pub(crate) fn exact(&self) -> Option<Cow<'_, ValueSet>> {
        match &self.0 {
            Form::Value(value) => Some(Cow::Owned(ValueSet::single(value))),
            Form::Set(set) => Some(Cow::Borrowed(set)),
            _ => None,
        }
    }

    /// Whether the range's values are known.
    pub fn is_exact(&self) -> bool {
        matches!(self.0, Form::Value(_) | Form::Set(_))
    }

    /// Whether the range has no value.
    pub fn is_empty(&self) -> Option<bool> {
        match &self.0 {
            Form::Value(_) => Some(false),
            Form::Set(set) => Some(set.is_empty()),
            _ => self.is_subset(&DataRange::empty()),
        }
    }

    /// Whether the value is in the range: the `in` handler of Motik and Horrocks.
    pub fn contains(&self, value: &Value) -> Option<bool> {
        match &self.0 {
            Form::Value(other) => Some(other == value),
            Form::Set(set) => Some(set.contains(value)),
            _ => DataRange::from(value.clone()).is_subset(self),
        }
    }

    /// Whether every value of this range is in the other.
    pub fn is_subset(&self, other: &DataRange) -> Option<bool> {
        match (&self.0, &other.0) {
            (Form::Value(value), Form::Value(_) | Form::Set(_)) => other.contains(value),
            (Form::Set(set), Form::Set(other)) if Arc::ptr_eq(set, other) => Some(true),
            (Form::Set(set), Form::Set(other)) => set.is_subset(other).ok(),
            (Form::Set(set), Form::Value(value)) => match set.count(2).ok()? {
                1 => Some(set.contains(value)),
                count => Some(count == 0),
            },
            _ => self.is_provably_in(other, PROOF_DEPTH, &mut { PROOF_STEPS }).then_some(true),
        }
    }

    fn is_provably_in(&self, other: &DataRange, depth: u32, steps: &mut u32) -> bool {
        if depth == 0 || *steps == 0 {
            return false;
        }
        *steps -= 1;
        let mut within =
            |sub: &DataRange, sup: &DataRange| sub.is_provably_in(sup, depth - 1, steps);
        match (&self.0, &other.0) {
            _ if self.is_exact() && other.is_exact() => self.is_subset(other) == Some(true),
            (Form::Opaque(left), Form::Opaque(right)) => left == right,
            (Form::Set(set), _) if set.is_empty() => true,
            (_, Form::Set(set))
                if Datatype::Literal.value_space().is_subset(set).unwrap_or(false) =>
            {
                true
            }
            (Form::Any(parts), _) => parts.iter().all(|part| within(part, other)),
            (_, Form::All(parts)) => parts.iter().all(|part| within(self, part)),
            (Form::Not(left), Form::Not(right)) => within(right, left),
            (left, right) => {
                matches!(right, Form::Any(parts) if parts.iter().any(|part| within(self, part)))
                    || matches!(left, Form::All(parts) if parts.iter().any(|part| {
                        within(part, other) || matches!(&part.0, Form::Not(excluded) if parts.iter().any(|part| within(part, excluded)))
                    }))
            }
        }
    }

    /// Whether the range has `count` values or more: the `minc` handler of Motik and Horrocks.
    pub fn has_at_least(&self, count: u64) -> Option<bool> {
        match &self.0 {
            _ if count == 0 => Some(true),
            Form::Value(_) => Some(count == 1),
            Form::Set(set) => Some(set.count(count).ok()? == count),
            _ => self.is_empty().map(|_| false),
        }
    }

    /// All values, if they are known and no more than `limit`: the `enu` handler of Motik and Horrocks.
    pub fn enumerate(&self, limit: usize) -> Option<Vec<Value>> {
        if self.has_at_least((limit as u64).saturating_add(1))? {
            return None;
        }
        self.exact()?.values(limit).ok()
    }

    /// A part of the range at or near one end, so small that every exact range has all of it or none.
    /// That is one value, or else those of no known datatype. `None` if the range is empty or not
    /// exact, or if its words are too long to write down.
    pub fn sample(&self, end: End) -> Option<DataRange> {
        let Form::Set(set) = &self.0 else { return self.is_exact().then(|| self.clone()) };
        let untyped =
            || set.untyped.then(|| ValueSet { untyped: true, ..ValueSet::default() }.into());
        let typed = || set.sample(end).map(DataRange::from);
        if end == End::Low { untyped().or_else(typed) } else { typed().or_else(untyped) }
    }

    /// How many intervals, listed words and states of automata it has. Operations on it take time in
    /// proportion.
    pub fn size(&self) -> usize {
        match &self.0 {
            Form::Value(_) | Form::Opaque(_) => 1,
            Form::Set(set) => set.size(),
            Form::Not(inner) => inner.size(),
            Form::All(parts) | Form::Any(parts) => parts.iter().map(DataRange::size).sum(),
        }
    }

    /// The only value, if the range is known to have just one.
    pub fn single_value(&self) -> Option<Value> {
        match &self.0 {
            Form::Value(value) => Some(value.clone()),
            _ => self.enumerate(1)?.pop(),
        }
    }
}

impl From<Value> for DataRange {
    fn from(value: Value) -> DataRange {
        DataRange(Form::Value(value))
    }
}

impl From<Datatype> for DataRange {
    fn from(datatype: Datatype) -> DataRange {
        DataRange(Form::Set(Arc::clone(datatype.value_space())))
    }
}

impl From<ValueSet> for DataRange {
    fn from(set: ValueSet) -> DataRange {
        DataRange(Form::Set(Arc::new(set)))
    }
}
