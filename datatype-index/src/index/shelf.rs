//! The ranges of one property, filed by value space.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::matcher::Matcher;
use super::tree::{CutTree, IntervalTree};
use crate::intervals::Cut;
use crate::range::{DataRange, Form};
use crate::set::ValueSet;
use crate::space::line::Line;
use crate::text::{Dfa, Words};
use crate::value::{Alphabet, Point, Value};

/// A small part of a range. Whatever contains the range contains its probe.
pub enum Probe<'a> {
    /// An interval, or with equal cuts, what lies just above them.
    Span(Line, &'a Cut, &'a Cut),
    Value(Value),
    Untyped,
}

impl<'a> Probe<'a> {
    /// `None` for an empty set, or one whose words are too long to write down.
    pub fn of(set: &'a ValueSet) -> Option<Probe<'a>> {
        let first = |words: &Words| words.list(1).ok()?.pop();
        if set.untyped {
            Some(Probe::Untyped)
        } else if let Some((line, intervals)) = set.lines.first() {
            intervals.iter().next().map(|(low, high)| Probe::Span(*line, low, high))
        } else if let Some((alphabet, words)) = set.words.first() {
            Some(Probe::Value(Value::word(*alphabet, first(words)?)))
        } else {
            let (tags, texts) = set.tagged.0.first()?;
            Some(Probe::Value(Value(Point::Tagged { tag: first(tags)?, text: first(texts)? })))
        }
    }

    /// Whether the range is known to lack the probe.
    pub fn misses(&self, range: &DataRange) -> bool {
        match (self, range.exact()) {
            (Probe::Value(value), _) => range.contains(value) == Some(false),
            (Probe::Span(line, low, high), Some(set)) => !set
                .lines
                .iter()
                .any(|(other, intervals)| other == line && intervals.spans(low, high)),
            (Probe::Untyped, Some(set)) => !set.untyped,
            (_, None) => false,
        }
    }
}

/// Refers to ranges by their number.
#[derive(Debug)]
pub struct Shelf {
    points: FxHashMap<Value, Vec<u32>>,
    lines: BTreeMap<Line, CutTree>,
    /// Tagged strings are filed by their text, under `None`.
    texts: BTreeMap<Option<Alphabet>, Texts>,
    untyped: Vec<u32>,
    pub inexact: Vec<u32>,
}

#[derive(Debug)]
struct Texts {
    listed: FxHashMap<Box<str>, Vec<u32>>,
    matcher: Matcher,
    /// For each language of the matcher, the lengths at which ranges take it.
    lengths: Vec<IntervalTree<u64>>,
    /// Whether some range leaves out single words.
    has_holes: bool,
}

impl Shelf {
    pub fn new<'a>(ranges: impl Iterator<Item = &'a DataRange>) -> Shelf {
        let mut points: FxHashMap<Value, Vec<u32>> = FxHashMap::default();
        let mut lines: BTreeMap<Line, Vec<(Cut, Cut, u32)>> = BTreeMap::new();
        let mut texts: BTreeMap<Option<Alphabet>, Vec<(&Words, u32)>> = BTreeMap::new();
        let (mut untyped, mut inexact) = (Vec::new(), Vec::new());
        for (range, entry) in ranges.zip(0..) {
            match &range.0 {
                Form::Value(value) => points.entry(value.clone()).or_default().push(entry),
                Form::Set(set) => {
                    for (line, intervals) in &set.lines {
                        let pieces =
                            intervals.iter().map(|(low, high)| (low.clone(), high.clone(), entry));
                        lines.entry(*line).or_default().extend(pieces);
                    }
                    let plain = set.words.iter().map(|(alphabet, words)| (Some(*alphabet), words));
                    for (alphabet, words) in
                        plain.chain(set.tagged.0.iter().map(|(_, texts)| (None, texts)))
                    {
                        texts.entry(alphabet).or_default().push((words, entry));
                    }
                    untyped.extend(set.untyped.then_some(entry));
                }
                _ => inexact.push(entry),
            }
        }
        Shelf {
            points,
            lines: lines.into_iter().map(|(line, pieces)| (line, CutTree::new(pieces))).collect(),
            texts: texts
                .into_iter()
                .map(|(alphabet, sets)| (alphabet, Texts::new(&sets)))
                .collect(),
            untyped,
            inexact,
        }
    }

    /// The exact ranges that may contain the probe. Only for a word can one of them fail to.
    pub fn candidates(&self, probe: &Probe<'_>) -> Vec<u32> {
        match probe {
            Probe::Value(value) => self.candidates_for(value).0,
            Probe::Untyped => self.untyped.clone(),
            Probe::Span(line, low, high) => {
                self.spanning(&Value(Point::Ordered(*line, (*low).clone())), Some(high)).0
            }
        }
    }

    /// The same for a value, and whether each of them is sure to contain it.
    pub fn candidates_for(&self, value: &Value) -> (Vec<u32>, bool) {
        self.spanning(value, None)
    }

    fn spanning(&self, value: &Value, up_to: Option<&Cut>) -> (Vec<u32>, bool) {
        let mut found = self.points.get(value).cloned().unwrap_or_default();
        let (alphabet, word) = match &value.0 {
            Point::Ordered(line, cut) => {
                if let Some(tree) = self.lines.get(line) {
                    tree.spanning(cut, up_to, &mut found);
                }
                return (found, true);
            }
            Point::Word(alphabet, word) => (Some(*alphabet), word),
            Point::Tagged { text, .. } => (None, text),
        };
        let Some(texts) = self.texts.get(&alphabet) else { return (found, true) };
        let length = word.chars().count() as u64;
        found.extend(texts.listed.get(word).into_iter().flatten());
        let is_exact = texts.matcher.candidates(word, |language| {
            texts.lengths[language].spanning(&length, &length, &mut found)
        });
        found.sort_unstable();
        found.dedup();
        (found, is_exact && alphabet.is_some() && !texts.has_holes)
    }
}

impl Texts {
    fn new(sets: &[(&Words, u32)]) -> Texts {
        let mut listed: FxHashMap<Box<str>, Vec<u32>> = FxHashMap::default();
        let mut bands: FxHashMap<&Arc<Dfa>, Vec<(u64, u64, u32)>> = FxHashMap::default();
        for (words, entry) in sets {
            for word in &words.extra {
                listed.entry(word.clone()).or_default().push(*entry);
            }
            for band in &words.bands {
                bands.entry(&band.language).or_default().push((
                    band.lengths.start,
                    band.lengths.end,
                    *entry,
                ));
            }
        }
        let (languages, lengths): (Vec<Arc<Dfa>>, _) = bands
            .into_iter()
            .map(|(language, lengths)| (Arc::clone(language), IntervalTree::new(lengths)))
            .unzip();
        let has_holes = sets.iter().any(|(words, _)| !words.missing.is_empty());
        Texts { listed, matcher: Matcher::new(&languages), lengths, has_holes }
    }
}
