//! Terms that wait to be interned together. One at a time, each misses the cache twice before the
//! parser can go on; together, their misses overlap.

use std::ops::Range;

use crate::model::{Interner, Name, Op, Term, View};

/// A term, or the number of one that waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Draft(u32);

const WAITING: u32 = 1 << 31;

impl Draft {
    pub const fn known(term: Term) -> Draft {
        Draft(term.0)
    }

    #[inline]
    fn number(self) -> Option<usize> {
        self.0.checked_sub(WAITING).map(|number| number as usize)
    }
}

#[derive(Clone, Copy)]
enum Head {
    Name(Name),
    Literal(Draft),
    Apply(Op),
}

struct Entry {
    head: Head,
    /// Its text, or its arguments.
    parts: Range<usize>,
    /// One more than that of any draft inside it.
    level: u32,
}

#[derive(Default)]
pub struct Drafts {
    entries: Vec<Entry>,
    text: String,
    args: Vec<Draft>,
    /// The numbers of the entries on each level.
    levels: Vec<Vec<usize>>,
    /// What the entries have become, and their arguments.
    terms: Vec<Term>,
    arg_terms: Vec<Term>,
}

impl Drafts {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// A name whose text is these pieces together.
    #[inline]
    pub fn name<'a>(&mut self, name: Name, pieces: impl IntoIterator<Item = &'a str>) -> Draft {
        let start = self.text.len();
        pieces.into_iter().for_each(|piece| self.text += piece);
        self.push(Head::Name(name), start..self.text.len(), 0)
    }

    pub fn literal(&mut self, text: &str, datatype: Draft) -> Draft {
        let start = self.text.len();
        self.text += text;
        self.push(Head::Literal(datatype), start..self.text.len(), self.above(datatype))
    }

    pub fn apply(&mut self, op: Op, args: &[Draft]) -> Draft {
        let (start, level) = (self.args.len(), args.iter().map(|arg| self.above(*arg)).max());
        self.args.extend_from_slice(args);
        self.push(Head::Apply(op), start..self.args.len(), level.unwrap_or(0))
    }

    #[inline]
    fn above(&self, draft: Draft) -> u32 {
        draft.number().map_or(0, |number| self.entries[number].level + 1)
    }

    #[inline]
    fn push(&mut self, head: Head, parts: Range<usize>, level: u32) -> Draft {
        let number = self.entries.len();
        if self.levels.len() <= level as usize {
            self.levels.push(Vec::new());
        }
        self.levels[level as usize].push(number);
        self.entries.push(Entry { head, parts, level });
        Draft(WAITING + number as u32)
    }

    /// Interns one name ahead of the others.
    pub fn name_now(&self, name: Draft, interner: &mut Interner<'_>) -> Term {
        name.number().map_or(Term(name.0), |number| interner.intern(self.view(number)))
    }

    /// Interns all, and starts afresh. `term` then answers for them until the next call.
    pub fn intern(&mut self, interner: &mut Interner<'_>) {
        self.terms.resize(self.entries.len(), Term::THING);
        self.arg_terms.resize(self.args.len(), Term::THING);
        let (mut levels, mut found) = (std::mem::take(&mut self.levels), Vec::new());
        for numbers in levels.iter_mut().take_while(|level| !level.is_empty()) {
            numbers.retain(|number| self.prepare(*number));
            interner.intern_all(numbers.len(), |at| self.view(numbers[at]), &mut found);
            for (number, term) in numbers.drain(..).zip(found.drain(..)) {
                self.terms[number] = term;
            }
        }
        self.levels = levels;
        self.entries.clear();
        self.text.clear();
        self.args.clear();
    }

    #[inline]
    pub fn term(&self, draft: Draft) -> Term {
        draft.number().map_or(Term(draft.0), |number| self.terms[number])
    }

    /// Gives an entry its arguments. Returns `false` if it turns out to be one of them.
    #[inline]
    fn prepare(&mut self, number: usize) -> bool {
        let Entry { head: Head::Apply(op), ref parts, .. } = self.entries[number] else {
            return true;
        };
        let Range { start, end } = *parts;
        for at in start..end {
            self.arg_terms[at] = self.term(self.args[at]);
        }
        let count = op.normalize(&mut self.arg_terms[start..end]);
        self.entries[number].parts.end = start + count;
        let is_itself = count != 1 || !op.is_idempotent();
        if !is_itself {
            self.terms[number] = self.arg_terms[start];
        }
        is_itself
    }

    #[inline]
    fn view(&self, number: usize) -> View<'_> {
        let Entry { head, ref parts, .. } = self.entries[number];
        match head {
            Head::Name(name) => View::Name(name, &self.text[parts.clone()]),
            Head::Literal(datatype) => {
                View::Literal(&self.text[parts.clone()], self.term(datatype))
            }
            Head::Apply(op) => View::Apply(op, &self.arg_terms[parts.clone()]),
        }
    }
}

#[test]
fn agrees_with_interning_one_at_a_time() {
    use crate::model::{ClassOp, Terms};
    let (terms, mut rng) = (Terms::new(), fastrand::Rng::with_seed(1));
    let (mut interner, mut drafts) = (terms.interner(), Drafts::default());
    let mut pairs = vec![(Draft::known(Term::THING), Term::THING)];
    for _ in 0..50 {
        // The plain interner has a store of its own, so that the drafts are new to theirs.
        let plain = Terms::new();
        let mut oracle = plain.interner();
        pairs.iter_mut().for_each(|pair| pair.1 = oracle.copy(&terms, drafts.term(pair.0)));
        for _ in 0..rng.usize(..150) {
            let (text, count) = (rng.u8(..20).to_string(), rng.usize(1..4));
            let (args, arg_terms): (Vec<Draft>, Vec<Term>) =
                (0..count).map(|_| pairs[rng.usize(..pairs.len())]).unzip();
            let op = [ClassOp::ObjectIntersectionOf, ClassOp::ObjectSomeValuesFrom][rng.usize(..2)];
            pairs.push(match rng.u8(..4) {
                0 | 1 => (drafts.name(Name::Class, [&*text]), oracle.name(Name::Class, &text)),
                2 => (drafts.literal(&text, args[0]), oracle.literal(&text, arg_terms[0])),
                _ => (drafts.apply(op.into(), &args), oracle.apply(op, &arg_terms)),
            });
        }
        drafts.intern(&mut interner);
        for (draft, expected) in &mut pairs {
            *draft = Draft::known(drafts.term(*draft));
            assert_eq!(drafts.term(*draft), interner.copy(&plain, *expected));
        }
        pairs.truncate(5);
    }
}
