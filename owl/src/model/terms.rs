//! Every name, literal and expression, stored once under a dense id.
//!
//! Any number of threads may add and read terms at once, so readers intern while they parse and a
//! question adds its terms to a finished ontology.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::grammar::{ClassOp, Name, Op};
use super::vocabulary::{BUILT_IN, is_reserved};

/// Equal terms have equal ids. Which id a term gets depends on timing, so no output may follow
/// their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub u32);

impl Term {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View<'a> {
    Name(Name, &'a str),
    /// The lexical form, and the datatype or language.
    Literal(&'a str, Term),
    Apply(Op, &'a [Term]),
}

impl View<'_> {
    /// Whether it is a class expression, but no conjunction and no existential.
    pub fn is_uncommon(self) -> bool {
        use ClassOp::*;
        matches!(self, View::Apply(Op::Class(op), _) if !matches!(
            op,
            ObjectIntersectionOf | ObjectSomeValuesFrom | ObjectHasValue | DataSomeValuesFrom | DataHasValue
        ))
    }

    /// Whether it is a name that OWL 2 DL could forbid: a property, a datatype, or a reserved word.
    fn is_restricted(self) -> bool {
        match self {
            View::Name(Name::Class | Name::NamedIndividual, iri) => is_reserved(iri),
            View::Name(kind, _) => kind.keyword().is_some(),
            _ => false,
        }
    }
}

const INLINE: usize = 4;

enum Node {
    Name(Name, Box<str>),
    Literal(Box<str>, Term),
    Short(Op, u8, [Term; INLINE]),
    Long(Op, Box<[Term]>),
}

impl Node {
    fn new(view: View<'_>) -> Node {
        match view {
            View::Name(name, text) => Node::Name(name, text.into()),
            View::Literal(text, datatype) => Node::Literal(text.into(), datatype),
            View::Apply(op, args) if args.len() > INLINE => Node::Long(op, args.into()),
            View::Apply(op, args) => Node::Short(
                op,
                args.len() as u8,
                std::array::from_fn(|at| args.get(at).copied().unwrap_or(Term(0))),
            ),
        }
    }

    #[inline]
    fn view(&self) -> View<'_> {
        match self {
            Node::Name(name, text) => View::Name(*name, text),
            Node::Literal(text, datatype) => View::Literal(text, *datatype),
            Node::Short(op, len, args) => View::Apply(*op, &args[..usize::from(*len)]),
            Node::Long(op, args) => View::Apply(*op, args),
        }
    }
}

/// Each interner takes ids a page at a time, so threads share no counter.
const PAGE: u32 = 512;
const SHARDS: usize = 256;
const RECENT: usize = 1024;

pub struct Terms {
    pages: boxcar::Vec<Box<[OnceLock<Node>]>>,
    /// The count of pages is no bound, since an earlier one may still be on its way in.
    bound: AtomicU32,
    /// Keyed by a hash of the term, with the next key taken on a collision, so no term is kept twice.
    ids: DashMap<u32, Term, FxBuildHasher>,
    /// The next ids of the pages that are neither full nor in use.
    spare: Mutex<Vec<u32>>,
    /// The first ids of the pages that hold no terms, and the lock under which one is added.
    blank: boxcar::Vec<u32>,
    blanking: Mutex<()>,
    uncommon: boxcar::Vec<Term>,
    restricted: boxcar::Vec<Term>,
}

impl Default for Terms {
    fn default() -> Terms {
        Terms::new()
    }
}

impl Terms {
    pub fn new() -> Terms {
        let ids = DashMap::with_hasher_and_shard_amount(FxBuildHasher, SHARDS);
        let terms = Terms {
            pages: boxcar::Vec::new(),
            bound: AtomicU32::new(0),
            ids,
            spare: Mutex::default(),
            blank: boxcar::Vec::new(),
            blanking: Mutex::default(),
            uncommon: boxcar::Vec::new(),
            restricted: boxcar::Vec::new(),
        };
        let mut interner = terms.interner();
        for (name, namespace, local) in BUILT_IN {
            interner.name(name, &[namespace, local].concat());
        }
        drop(interner);
        terms
    }

    pub fn interner(&self) -> Interner<'_> {
        let next = self.spare.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or(0);
        Interner { terms: self, next, recent: vec![(0, Term::THING); RECENT] }
    }

    /// A bound on the ids so far. Every term added from now on has an id that is not below it.
    pub fn seal(&self) -> usize {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner).clear();
        self.bound()
    }

    /// The `nth` id that no term will ever have. Whoever numbers other things alongside terms takes these.
    pub fn blank(&self, nth: u32) -> u32 {
        loop {
            if let Some(first) = self.blank.get((nth / PAGE) as usize) {
                return first + nth % PAGE;
            }
            let _guard = self.blanking.lock().unwrap_or_else(PoisonError::into_inner);
            if self.blank.count() <= (nth / PAGE) as usize {
                self.blank.push(self.add_page(Box::default()));
            }
        }
    }

    /// Returns its first id.
    fn add_page(&self, page: Box<[OnceLock<Node>]>) -> u32 {
        let first = self.pages.push(page) as u32 * PAGE;
        self.bound.fetch_max(first + PAGE, Ordering::Relaxed);
        first
    }

    pub fn is_blank(&self, id: u32) -> bool {
        self.pages.get((id / PAGE) as usize).is_some_and(|page| page.is_empty())
    }

    #[inline]
    fn cell(&self, term: Term) -> &OnceLock<Node> {
        &self.pages[(term.0 / PAGE) as usize][(term.0 % PAGE) as usize]
    }

    #[inline]
    pub fn get(&self, term: Term) -> View<'_> {
        self.cell(term).get().expect("an id is handed out only after its term is stored").view()
    }

    /// The class expressions that are neither conjunctions nor existentials, in no particular order.
    pub fn uncommon(&self) -> impl Iterator<Item = Term> {
        self.uncommon.iter().map(|(_, term)| *term)
    }

    /// The properties, the datatypes, and the entities with reserved IRIs, in no particular order.
    pub fn restricted(&self) -> impl Iterator<Item = Term> {
        self.restricted.iter().map(|(_, term)| *term)
    }

    /// A bound on the ids so far.
    pub fn bound(&self) -> usize {
        self.bound.load(Ordering::Relaxed) as usize
    }

    /// The term with this id, if there is one.
    pub fn try_get(&self, term: Term) -> Option<View<'_>> {
        let page = self.pages.get((term.0 / PAGE) as usize)?;
        page.get((term.0 % PAGE) as usize)?.get().map(Node::view)
    }

    pub fn find(&self, view: View<'_>) -> Option<Term> {
        let hash = hash(view);
        (0..)
            .map_while(|probe| self.ids.get(&hash.wrapping_add(probe)).map(|term| *term))
            .find(|term| self.get(*term) == view)
    }

    /// The text of a name or a literal.
    #[inline]
    pub fn text(&self, term: Term) -> &str {
        match self.get(term) {
            View::Name(_, text) | View::Literal(text, _) => text,
            View::Apply(..) => "",
        }
    }

    #[inline]
    pub fn name(&self, term: Term) -> Option<Name> {
        match self.get(term) {
            View::Name(name, _) => Some(name),
            _ => None,
        }
    }

    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        match self.get(term) {
            View::Apply(_, args) => args,
            _ => &[],
        }
    }

    /// Visits a term and all the terms inside it, the datatypes of literals included.
    pub fn walk(&self, term: Term, visit: &mut impl FnMut(Term, View<'_>)) {
        let view = self.get(term);
        visit(term, view);
        match view {
            View::Name(..) => {}
            View::Literal(_, datatype) => visit(datatype, self.get(datatype)),
            View::Apply(_, args) => {
                super::deeper(|| args.iter().for_each(|arg| self.walk(*arg, visit)))
            }
        }
    }
}

fn hash(view: View<'_>) -> u32 {
    let hash = FxBuildHasher.hash_one(view);
    (hash ^ hash >> 32) as u32
}

/// One thread's handle for adding terms.
pub struct Interner<'a> {
    pub terms: &'a Terms,
    next: u32,
    /// Frequent terms are found here, without a lock that all threads would fight over.
    recent: Vec<(u32, Term)>,
}

impl Interner<'_> {
    pub fn name(&mut self, name: Name, text: &str) -> Term {
        self.intern(View::Name(name, text))
    }

    pub fn count(&mut self, count: u64) -> Term {
        self.name(Name::Count, &count.to_string())
    }

    pub fn literal(&mut self, text: &str, datatype: Term) -> Term {
        self.intern(View::Literal(text, datatype))
    }

    /// A string with a language tag, unless the tag is empty.
    pub fn tagged(&mut self, text: &str, tag: &str) -> Term {
        let language = if tag.is_empty() { Term::STRING } else { self.name(Name::Language, tag) };
        self.literal(text, language)
    }

    /// Operands that form a set are put in one order, so that equal sets are one term.
    pub fn apply(&mut self, op: impl Into<Op>, args: &[Term]) -> Term {
        let op = op.into();
        match op.set_from() {
            Some(from) if !args[from..].is_sorted_by(|a, b| a < b) => {
                let mut set = args[from..].to_vec();
                set.sort_unstable();
                set.dedup();
                set.splice(0..0, args[..from].iter().copied());
                self.apply(op, &set)
            }
            _ if args.len() == 1 && op.is_idempotent() => args[0],
            _ => self.intern(View::Apply(op, args)),
        }
    }

    /// The same term, from another store.
    pub fn copy(&mut self, from: &Terms, term: Term) -> Term {
        match from.get(term) {
            View::Name(name, text) => self.name(name, text),
            View::Literal(text, datatype) => {
                let datatype = self.copy(from, datatype);
                self.literal(text, datatype)
            }
            View::Apply(op, args) => {
                let args: Vec<Term> =
                    super::deeper(|| args.iter().map(|arg| self.copy(from, *arg)).collect());
                self.apply(op, &args)
            }
        }
    }

    fn intern(&mut self, view: View<'_>) -> Term {
        let (terms, hash) = (self.terms, hash(view));
        let (recent_hash, recent) = self.recent[hash as usize % RECENT];
        if recent_hash == hash && recent != Term::THING && terms.get(recent) == view {
            return recent;
        }
        let mut key = hash;
        loop {
            let mut added = false;
            let term = *terms.ids.entry(key).or_insert_with(|| {
                added = true;
                self.unshared(view)
            });
            if added || terms.get(term) == view {
                self.recent[hash as usize % RECENT] = (hash, term);
                return term;
            }
            key = key.wrapping_add(1);
        }
    }

    /// A term that equals no other, whatever it looks like.
    pub fn unshared(&mut self, view: View<'_>) -> Term {
        if self.next.is_multiple_of(PAGE) {
            self.next = self.terms.add_page((0..PAGE).map(|_| OnceLock::new()).collect());
        }
        let term = Term(self.next);
        self.next += 1;
        self.terms.cell(term).get_or_init(|| Node::new(view));
        if view.is_uncommon() {
            self.terms.uncommon.push(term);
        } else if view.is_restricted() {
            self.terms.restricted.push(term);
        }
        term
    }
}

impl Drop for Interner<'_> {
    fn drop(&mut self) {
        if !self.next.is_multiple_of(PAGE) {
            self.terms.spare.lock().unwrap_or_else(PoisonError::into_inner).push(self.next);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rayon::prelude::*;

    use super::*;

    #[test]
    fn interning_agrees_with_a_plain_map() {
        // Enough names for some to share a 32-bit hash.
        let terms = Terms::new();
        let interned: Vec<Vec<(String, Term)>> = (0..4u64)
            .into_par_iter()
            .map(|seed| {
                let (mut rng, mut interner) =
                    (fastrand::Rng::with_seed(seed % 3), terms.interner());
                let names = (0..100_000).map(|_| rng.u64(..).to_string());
                names.map(|name| (name.clone(), interner.name(Name::Class, &name))).collect()
            })
            .collect();
        let mut oracle = HashMap::new();
        for (name, term) in interned.iter().flatten() {
            assert_eq!(*oracle.entry(name).or_insert(term), term);
            assert_eq!(terms.text(*term), name);
            assert_eq!(terms.find(View::Name(Name::Class, name)), Some(*term));
        }
        assert!(terms.seal() <= terms.interner().name(Name::Class, "later").index());
    }
}
