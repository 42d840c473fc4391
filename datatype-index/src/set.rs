//! The normal form of a data range: a set of values in each of the disjoint value spaces.

use crate::error::Budgeted;
use crate::intervals::{Intervals, Op};
use crate::space::line::Line;
use crate::text::{Tagged, Words};
use crate::value::{Alphabet, Point, Value};

/// Parts are sorted by their space, and an empty part is left out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ValueSet {
    pub lines: Vec<(Line, Intervals)>,
    pub words: Vec<(Alphabet, Words)>,
    pub tagged: Tagged,
    /// The infinitely many values of no known datatype, which come all together or not at all.
    pub untyped: bool,
}

fn part<K: PartialEq, V>(parts: &[(K, V)], space: K) -> Option<&V> {
    parts.iter().find(|(key, _)| *key == space).map(|(_, part)| part)
}

fn combine_parts<K: Copy + Ord, V: Clone>(
    left: &[(K, V)],
    op: Op,
    right: &[(K, V)],
    combine: impl Fn(&V, &V) -> Budgeted<Option<V>>,
) -> Budgeted<Vec<(K, V)>> {
    let mut parts = Vec::new();
    for (space, values) in left {
        let combined = match part(right, *space) {
            Some(other) => combine(values, other)?,
            None => op.with_empty(Some(values), None),
        };
        parts.extend(combined.map(|combined| (*space, combined)));
    }
    if op.apply(false, true) {
        parts.extend(right.iter().filter(|(space, _)| part(left, *space).is_none()).cloned());
        parts.sort_by_key(|(space, _)| *space);
    }
    Ok(parts)
}

impl ValueSet {
    pub fn single(value: &Value) -> ValueSet {
        let mut set = ValueSet::default();
        match &value.0 {
            Point::Ordered(line, cut) => set
                .lines
                .extend(Intervals::new(cut.clone(), line.after(cut)).map(|point| (*line, point))),
            Point::Word(alphabet, word) => set.words.push((*alphabet, Words::single(word))),
            Point::Tagged { tag, text } => {
                set.tagged = Tagged::product(Words::single(tag), Words::single(text))
            }
        }
        set
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.words.is_empty() && self.tagged.is_empty() && !self.untyped
    }

    pub fn size(&self) -> usize {
        let tagged = self.tagged.0.iter().flat_map(|(tags, texts)| [tags, texts]);
        let words = self.words.iter().map(|(_, words)| words).chain(tagged).map(Words::size);
        self.lines.iter().map(|(_, intervals)| intervals.len()).chain(words).sum()
    }

    pub fn contains(&self, value: &Value) -> bool {
        match &value.0 {
            Point::Ordered(line, cut) => {
                part(&self.lines, *line).is_some_and(|set| set.spans(cut, cut))
            }
            Point::Word(alphabet, word) => {
                part(&self.words, *alphabet).is_some_and(|set| set.contains(word))
            }
            Point::Tagged { tag, text } => self.tagged.contains(tag, text),
        }
    }

    pub fn is_subset(&self, other: &ValueSet) -> Budgeted<bool> {
        let lines = self.lines.iter().all(|(line, intervals)| {
            part(&other.lines, *line)
                .is_some_and(|other| intervals.iter().all(|(low, high)| other.spans(low, high)))
        });
        if !lines || self.untyped && !other.untyped {
            return Ok(false);
        }
        for (alphabet, words) in &self.words {
            if !part(&other.words, *alphabet).map_or(Ok(false), |other| words.is_subset(other))? {
                return Ok(false);
            }
        }
        Ok(self.tagged.is_empty() || self.tagged.combine(Op::Minus, &other.tagged)?.is_empty())
    }

    pub fn combine(&self, op: Op, other: &ValueSet) -> Budgeted<ValueSet> {
        Ok(ValueSet {
            lines: combine_parts(&self.lines, op, &other.lines, |a, b| Ok(a.combine(op, b)))?,
            words: combine_parts(&self.words, op, &other.words, |a, b| a.combine(op, b))?,
            tagged: self.tagged.combine(op, &other.tagged)?,
            untyped: op.apply(self.untyped, other.untyped),
        })
    }

    /// The number of values, or `cap` if that is less.
    pub fn count(&self, cap: u64) -> Budgeted<u64> {
        let mut total: u64 = if self.untyped { u64::MAX } else { 0 };
        for (line, intervals) in &self.lines {
            for (low, high) in intervals.iter() {
                total = total.saturating_add(line.count(low, high));
                if total >= cap {
                    return Ok(cap);
                }
            }
        }
        for (_, words) in &self.words {
            total = total.saturating_add(words.count(cap.saturating_sub(total))?);
        }
        for (tags, texts) in &self.tagged.0 {
            total = total.saturating_add(tags.count(cap)?.saturating_mul(texts.count(cap)?));
        }
        Ok(total.min(cap))
    }

    /// All values of a set that has no more than `limit`.
    pub fn values(&self, limit: usize) -> Budgeted<Vec<Value>> {
        let mut values = Vec::new();
        for (line, intervals) in &self.lines {
            for (low, high) in intervals.iter() {
                let cuts = std::iter::successors(Some(low.clone()), |cut| Some(line.after(cut)));
                values.extend(
                    cuts.take_while(|cut| cut < high).map(|cut| Value(Point::Ordered(*line, cut))),
                );
            }
        }
        for (alphabet, words) in &self.words {
            values.extend(words.list(limit)?.into_iter().map(|word| Value::word(*alphabet, word)));
        }
        for (tags, texts) in &self.tagged.0 {
            let texts = texts.list(limit)?;
            for tag in tags.list(limit)? {
                values.extend(
                    texts
                        .iter()
                        .map(|text| Value(Point::Tagged { tag: tag.clone(), text: text.clone() })),
                );
            }
        }
        Ok(values)
    }
}
