//! From a pattern to a deterministic automaton, by Thompson's and the subset construction.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashSet;

use super::Steps;
use super::dfa::{Dfa, ordinal};
use super::pattern::{self, Regex};
use crate::error::{Budgeted, Error, OverBudget};
use crate::limits::STATE_BUDGET;

impl Dfa {
    pub fn compile(pattern: &str) -> Result<Dfa, Error> {
        Ok(determinize(&pattern::parse(pattern)?)?)
    }

    pub fn builtin(pattern: &'static str) -> Arc<Dfa> {
        Arc::new(Dfa::compile(pattern).expect("the built-in patterns are valid and small"))
    }
}

enum State<'a> {
    Accept,
    Read(&'a ClassUnicode, u32),
    Split(Vec<u32>),
}

struct Nfa<'a> {
    states: Vec<State<'a>>,
    steps: Steps,
}

const ACCEPT: u32 = 0;

pub fn determinize(regex: &Regex) -> Budgeted<Dfa> {
    let mut nfa = Nfa { states: vec![State::Accept], steps: Steps::new() };
    let start = nfa.compile(regex, ACCEPT)?;
    Dfa::explore(nfa.closure(vec![start])?, |set| Ok((set.contains(&ACCEPT), nfa.successors(set)?)))
}

impl<'a> Nfa<'a> {
    fn add(&mut self, state: State<'a>) -> Budgeted<u32> {
        self.states.push(state);
        if self.states.len() > 4 * STATE_BUDGET {
            Err(OverBudget)
        } else {
            Ok(self.states.len() as u32 - 1)
        }
    }

    /// The state that reads `regex` and goes on at `next`.
    fn compile(&mut self, regex: &'a Regex, next: u32) -> Budgeted<u32> {
        self.steps.spend(1)?;
        match regex {
            Regex::Class(class) => self.add(State::Read(class, next)),
            Regex::Sequence(pieces) => {
                pieces.iter().try_rfold(next, |next, piece| self.compile(piece, next))
            }
            Regex::Choice(branches) => {
                let starts = branches
                    .iter()
                    .map(|branch| self.compile(branch, next))
                    .collect::<Budgeted<_>>()?;
                self.add(State::Split(starts))
            }
            Regex::Repeat { body, min, max } => {
                let optional = match max {
                    Some(max) => (*min..*max).try_fold(next, |rest, _| {
                        let once_more = self.compile(body, rest)?;
                        self.add(State::Split(vec![once_more, next]))
                    })?,
                    None => {
                        let again = self.add(State::Accept)?;
                        self.states[again as usize] =
                            State::Split(vec![self.compile(body, again)?, next]);
                        again
                    }
                };
                (0..*min).try_fold(optional, |next, _| self.compile(body, next))
            }
        }
    }

    /// The reading and accepting states reached without input, sorted.
    fn closure(&mut self, mut todo: Vec<u32>) -> Budgeted<Vec<u32>> {
        let (mut seen, mut set) = (FxHashSet::default(), Vec::new());
        while let Some(state) = todo.pop() {
            self.steps.spend(1)?;
            match &self.states[state as usize] {
                _ if !seen.insert(state) => {}
                State::Split(targets) => todo.extend(targets),
                _ => set.push(state),
            }
        }
        set.sort_unstable();
        Ok(set)
    }

    fn successors(&mut self, set: &[u32]) -> Budgeted<Vec<(u32, u32, Vec<u32>)>> {
        let mut events: Vec<(u32, bool, u32)> = Vec::new();
        for state in set {
            if let State::Read(class, next) = self.states[*state as usize] {
                self.steps.spend(class.ranges().len())?;
                for range in class.iter() {
                    events.extend([
                        (ordinal(range.start()), true, next),
                        (ordinal(range.end()) + 1, false, next),
                    ]);
                }
            }
        }
        events.sort_unstable();
        let (mut open, mut edges) = (Vec::new(), Vec::new());
        for pair in events.windows(2) {
            let ((at, opens, target), (end, ..)) = (pair[0], pair[1]);
            if opens {
                open.push(target);
            } else if let Some(index) = open.iter().position(|state| *state == target) {
                open.swap_remove(index);
            }
            if at < end && !open.is_empty() {
                edges.push((at, end, self.closure(open.clone())?));
            }
        }
        Ok(edges)
    }
}
