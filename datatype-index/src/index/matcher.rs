//! Matches a word against many automata in one pass, with a lazy DFA over their union.
//!
//! A pattern such as `.*abc.*` would be part of every state of that DFA. So where there are many, each is
//! tried only on the words that have its keyword.

use std::sync::Arc;

use aho_corasick::AhoCorasick;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{Builder, NFA, Transition};
use regex_automata::util::pool::Pool;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::utf8::Utf8Sequences;
use rustc_hash::FxHashMap;

use crate::limits::MATCHER_CACHE_BYTES;
use crate::text::Dfa;

/// A state with more edges than this, as for `\w`, lets any character beyond ASCII through.
const EXACT_EDGES: usize = 32;
/// Keywords pay with more patterns than this that start freely, and if no more than this share one.
const MANY: usize = 8;

type NewCache = Box<dyn Fn() -> Cache + Send + Sync>;

#[derive(Debug)]
pub struct Matcher {
    /// The numbers of the languages in the union.
    united: Vec<usize>,
    union: Option<(DFA, Pool<Cache, NewCache>)>,
    keywords: Option<Keywords>,
}

#[derive(Debug)]
struct Keywords {
    finder: AhoCorasick,
    /// The languages of each keyword, with their numbers.
    languages: Vec<Vec<(usize, Arc<Dfa>)>>,
}

impl Keywords {
    fn new(languages: &[Arc<Dfa>]) -> Option<Keywords> {
        let first_letters = |language: &Dfa| -> usize {
            let edges = language.states.iter().take(1).flat_map(|state| &state.edges);
            edges.map(|edge| (edge.end - edge.start) as usize).sum()
        };
        let free =
            languages.iter().enumerate().filter(|(_, language)| first_letters(language) > MANY);
        free.clone().nth(MANY)?;
        let mut by_keyword: FxHashMap<String, Vec<(usize, Arc<Dfa>)>> = FxHashMap::default();
        for (number, language) in free {
            by_keyword.entry(language.keyword()).or_default().push((number, Arc::clone(language)));
        }
        by_keyword.retain(|keyword, languages| !keyword.is_empty() && languages.len() <= MANY);
        let (keywords, languages): (Vec<String>, _) = by_keyword.into_iter().unzip();
        Some(Keywords { finder: AhoCorasick::new(keywords).ok()?, languages })
    }

    fn search(&self, word: &str, visit: impl FnMut(usize)) {
        let mut found: Vec<_> =
            self.finder.find_overlapping_iter(word).map(|hit| hit.pattern()).collect();
        found.sort_unstable();
        found.dedup();
        let languages = found.into_iter().flat_map(|keyword| &self.languages[keyword]);
        languages
            .filter(|(_, language)| language.accepts(word))
            .map(|(number, _)| *number)
            .for_each(visit);
    }
}

impl Matcher {
    pub fn new(languages: &[Arc<Dfa>]) -> Matcher {
        let (keywords, mut is_united) = (Keywords::new(languages), vec![true; languages.len()]);
        let keyed = keywords.iter().flat_map(|keywords| &keywords.languages).flatten();
        keyed.for_each(|(number, _)| is_united[*number] = false);
        let united: Vec<usize> = (0..languages.len()).filter(|number| is_united[*number]).collect();
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(MATCHER_CACHE_BYTES)
            .skip_cache_capacity_check(true);
        let union = union(united.iter().map(|number| &*languages[*number]))
            .and_then(|nfa| DFA::builder().configure(config).build_from_nfa(nfa).ok());
        let union = union.map(|dfa| {
            let template = dfa.clone();
            (dfa, Pool::new(Box::new(move || template.create_cache()) as NewCache))
        });
        Matcher { united, union, keywords }
    }

    /// Visits the number of each language that has the word. Returns whether it has visited no other.
    pub fn candidates(&self, word: &str, mut visit: impl FnMut(usize)) -> bool {
        self.keywords.iter().for_each(|keywords| keywords.search(word, &mut visit));
        let has_searched = self.search(word, &mut visit).is_some();
        if !has_searched {
            self.united.iter().copied().for_each(visit);
        }
        has_searched && word.is_ascii()
    }

    fn search(&self, word: &str, visit: &mut impl FnMut(usize)) -> Option<()> {
        let (dfa, caches) = self.union.as_ref()?;
        let cache = &mut *caches.get();
        let mut state =
            dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes)).ok()?;
        for byte in word.bytes() {
            state = dfa.next_state(cache, state, byte).ok()?;
        }
        state = dfa.next_eoi_state(cache, state).ok()?;
        if state.is_match() {
            for nth in 0..dfa.match_len(cache, state) {
                visit(self.united[dfa.match_pattern(cache, state, nth)]);
            }
        }
        Some(())
    }
}

fn union<'a>(languages: impl Iterator<Item = &'a Dfa>) -> Option<NFA> {
    let mut builder = Builder::new();
    let mut starts = Vec::new();
    for language in languages {
        builder.start_pattern().ok()?;
        let start = add_language(&mut builder, language)?;
        builder.finish_pattern(start).ok()?;
        starts.push(start);
    }
    let start = builder.add_union(starts).ok()?;
    builder.build(start, start).ok()
}

fn add_language(builder: &mut Builder, language: &Dfa) -> Option<StateID> {
    let ids: Vec<StateID> = language
        .states
        .iter()
        .map(|_| builder.add_union(Vec::new()).ok())
        .collect::<Option<_>>()?;
    let accept = builder.add_match().ok()?;
    for (state, &id) in language.states.iter().zip(&ids) {
        if state.accepting {
            builder.patch(id, accept).ok()?;
        }
        let mut spans: Vec<(char, char, u32)> = Vec::new();
        for edge in &state.edges {
            let (first, last) = edge.chars().into_inner();
            if last.is_ascii() || state.edges.len() <= EXACT_EDGES {
                spans.push((first, last, edge.to));
            } else {
                spans.extend(first.is_ascii().then_some((first, '\x7f', edge.to)));
                spans.push(('\u{80}', char::MAX, edge.to));
            }
        }
        spans.sort_unstable();
        spans.dedup();
        for (first, last, to) in spans {
            for sequence in Utf8Sequences::new(first, last) {
                let head =
                    sequence.as_slice().iter().try_rfold(ids[to as usize], |next, bytes| {
                        builder
                            .add_range(Transition { start: bytes.start, end: bytes.end, next })
                            .ok()
                    })?;
                builder.patch(id, head).ok()?;
            }
        }
    }
    ids.first().copied()
}

#[test]
fn it_agrees_with_trying_each_automaton() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut pieces = |choices: &[&str]| -> String {
        (0..rng.usize(1..7)).map(|_| choices[rng.usize(..choices.len())]).collect()
    };
    let mut pattern =
        |start: &str| start.to_owned() + &pieces(&["a", "b", "c", "ab", ".", ".*", "(a|cb)", "c?"]);
    let patterns = [".*", "[a-z]+", ""].repeat(60).into_iter().map(&mut pattern);
    let languages: Vec<Arc<Dfa>> =
        patterns.map(|text| Dfa::compile(&text).unwrap().into()).collect();
    let matcher = Matcher::new(&languages);
    assert!((61..150).contains(&matcher.united.len()), "{}", matcher.united.len());
    for _ in 0..500 {
        let (word, mut found) = (pieces(&["a", "b", "c", "ab", "cb"]), Vec::new());
        assert!(matcher.candidates(&word, |number| found.push(number)));
        found.sort_unstable();
        assert!(
            found.into_iter().eq((0..languages.len()).filter(|at| languages[*at].accepts(&word))),
            "{word}"
        );
    }
}
