//! Matches a word against many automata in one pass, with a lazy DFA over their union.

use std::sync::Arc;

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{Builder, NFA, Transition};
use regex_automata::util::pool::Pool;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::utf8::Utf8Sequences;

use crate::text::Dfa;

/// The most memory that each thread spends on cached states.
const CACHE_BYTES: usize = 64 << 20;
/// A state with more edges than this, as for `\w`, lets any character beyond ASCII through.
const EXACT_EDGES: usize = 32;

type NewCache = Box<dyn Fn() -> Cache + Send + Sync>;

#[derive(Debug)]
pub struct Matcher {
    count: usize,
    union: Option<(DFA, Pool<Cache, NewCache>)>,
}

impl Matcher {
    pub fn new(languages: &[Arc<Dfa>]) -> Matcher {
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .cache_capacity(CACHE_BYTES)
            .skip_cache_capacity_check(true);
        let union = union(languages)
            .and_then(|nfa| DFA::builder().configure(config).build_from_nfa(nfa).ok());
        let union = union.map(|dfa| {
            let template = dfa.clone();
            (dfa, Pool::new(Box::new(move || template.create_cache()) as NewCache))
        });
        Matcher { count: languages.len(), union }
    }

    /// Visits the number of each language that has the word. Returns whether it has visited no other.
    pub fn candidates(&self, word: &str, mut visit: impl FnMut(usize)) -> bool {
        let has_searched = self.search(word, &mut visit).is_some();
        if !has_searched {
            (0..self.count).for_each(visit);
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
                visit(dfa.match_pattern(cache, state, nth).as_usize());
            }
        }
        Some(())
    }
}

fn union(languages: &[Arc<Dfa>]) -> Option<NFA> {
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
