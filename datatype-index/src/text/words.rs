//! Sets of words in which neither a length bound nor a listed word adds states to an automaton.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::dfa::Dfa;
use crate::error::Budgeted;
use crate::intervals::Op;
use crate::space::string::STRING;

/// The end of a range of lengths that has no upper bound.
pub(crate) const UNBOUNDED: u64 = u64::MAX;

/// The words of the bands, less `missing`, plus `extra`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Words {
    /// Sorted and disjoint. In the result of an operation, each has a word that is not missing.
    pub bands: Vec<Band>,
    pub missing: BTreeSet<Box<str>>,
    pub extra: BTreeSet<Box<str>>,
}

/// The words of a language that have certain lengths.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Band {
    pub lengths: Range<u64>,
    pub language: Arc<Dfa>,
}

fn length(word: &str) -> u64 {
    word.chars().count() as u64
}

impl Words {
    pub fn of(language: &Arc<Dfa>) -> Words {
        Words::with_lengths(language, 0, UNBOUNDED)
    }

    pub fn with_lengths(language: &Arc<Dfa>, min: u64, end: u64) -> Words {
        Words {
            bands: vec![Band { lengths: min..end, language: Arc::clone(language) }],
            ..Words::default()
        }
    }

    pub fn single(word: &str) -> Words {
        Words { extra: BTreeSet::from([word.into()]), ..Words::default() }
    }

    fn language_at(&self, length: u64) -> Option<&Arc<Dfa>> {
        let band = self.bands.get(self.bands.partition_point(|band| band.lengths.end <= length))?;
        band.lengths.contains(&length).then_some(&band.language)
    }

    fn in_bands(&self, word: &str) -> bool {
        self.language_at(length(word)).is_some_and(|language| language.accepts(word))
    }

    pub fn contains(&self, word: &str) -> bool {
        self.extra.contains(word) || self.in_bands(word) && !self.missing.contains(word)
    }

    pub fn size(&self) -> usize {
        let states: usize = self.bands.iter().map(|band| band.language.states.len()).sum();
        states + self.missing.len() + self.extra.len()
    }

    /// The language that it is, if no length and no listed word sets it apart from one.
    fn as_language(&self) -> Option<&Arc<Dfa>> {
        let [Band { lengths, language }] = &self.bands[..] else { return None };
        let is_whole =
            *lengths == (0..UNBOUNDED) && self.missing.is_empty() && self.extra.is_empty();
        is_whole.then_some(language)
    }

    pub fn is_subset(&self, other: &Words) -> Budgeted<bool> {
        if let (Some(left), Some(right)) = (self.as_language(), other.as_language()) {
            return Ok(Arc::ptr_eq(left, right)
                || Arc::ptr_eq(right, &STRING)
                || left.is_subset(right)?);
        }
        Ok(self.extra.iter().all(|word| other.contains(word))
            && (self.bands.is_empty() || self.combine(Op::Minus, other)?.is_none()))
    }

    /// `None` is the empty set.
    pub fn combine(&self, op: Op, other: &Words) -> Budgeted<Option<Words>> {
        let mut result = Words { bands: self.combine_bands(op, other)?, ..Words::default() };
        // An intersection has only words of a side that is a mere list.
        let lists = [self, other].into_iter().filter(|side| op == Op::And && side.bands.is_empty());
        let shortest = lists.min_by_key(|side| side.extra.len());
        let sides = shortest.map_or([Some(self), Some(other)], |list| [Some(list), None]);
        for word in
            sides.into_iter().flatten().flat_map(|side| side.extra.iter().chain(&side.missing))
        {
            match (op.apply(self.contains(word), other.contains(word)), result.in_bands(word)) {
                (true, false) => result.extra.insert(word.clone()),
                (false, true) => result.missing.insert(word.clone()),
                _ => false,
            };
        }
        for band in std::mem::take(&mut result.bands) {
            let within = |word: &str| band.lengths.contains(&length(word));
            let gaps = result.missing.iter().filter(|word| within(word)).count() as u64;
            if band.language.count(band.lengths.clone(), gaps + 1)? > gaps {
                result.bands.push(band);
            } else {
                result.missing.retain(|word| !within(word));
            }
        }
        Ok((!result.bands.is_empty() || !result.extra.is_empty()).then_some(result))
    }

    fn combine_bands(&self, op: Op, other: &Words) -> Budgeted<Vec<Band>> {
        let both = self.bands.iter().chain(&other.bands);
        let cuts: BTreeSet<u64> =
            both.flat_map(|band| [band.lengths.start, band.lengths.end]).collect();
        let mut bands: Vec<Band> = Vec::new();
        for (&start, &end) in cuts.iter().zip(cuts.iter().skip(1)) {
            let language = match (self.language_at(start), other.language_at(start)) {
                (Some(left), Some(right)) => combine_languages(left, op, right)?,
                (left, right) => op.with_empty(left, right),
            };
            match (language, bands.last_mut()) {
                (Some(language), Some(last))
                    if last.lengths.end == start && last.language == language =>
                {
                    last.lengths.end = end
                }
                (Some(language), _) => bands.push(Band { lengths: start..end, language }),
                (None, _) => {}
            }
        }
        Ok(bands)
    }

    /// The number of words, or `cap` if that is less.
    pub fn count(&self, cap: u64) -> Budgeted<u64> {
        let gaps = self.missing.len() as u64;
        let mut total = self.extra.len() as u64;
        for band in &self.bands {
            total = total.saturating_add(
                band.language.count(band.lengths.clone(), cap.saturating_add(gaps))?,
            );
        }
        Ok(total.saturating_sub(gaps).min(cap))
    }

    /// Up to `limit` of the words.
    pub fn list(&self, limit: usize) -> Budgeted<Vec<Box<str>>> {
        let mut words: Vec<Box<str>> = self.extra.iter().take(limit).cloned().collect();
        for band in &self.bands {
            let room = limit - words.len();
            if room > 0 {
                let candidates = band
                    .language
                    .words(band.lengths.clone(), room.saturating_add(self.missing.len()))?;
                words.extend(
                    candidates
                        .into_iter()
                        .map(Box::from)
                        .filter(|word| !self.missing.contains(word))
                        .take(room),
                );
            }
        }
        Ok(words)
    }
}

/// Keeps an operand where it can, so that ranges go on sharing their automata.
fn combine_languages(left: &Arc<Dfa>, op: Op, right: &Arc<Dfa>) -> Budgeted<Option<Arc<Dfa>>> {
    let everything = |language: &Arc<Dfa>| Arc::ptr_eq(language, &STRING);
    Ok(match op {
        Op::Minus if everything(right) || left == right => None,
        Op::And if everything(right) || left == right => Some(Arc::clone(left)),
        Op::Or if everything(left) || left == right => Some(Arc::clone(left)),
        Op::And if everything(left) => Some(Arc::clone(right)),
        Op::Or if everything(right) => Some(Arc::clone(right)),
        _ => Some(Arc::new(left.combine(op, right)?)),
    })
}
