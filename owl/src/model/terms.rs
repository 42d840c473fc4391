//! Every name, literal and expression, stored once under a dense id.
//!
//! Any number of threads may add and read terms at once, so readers intern while they parse and a
//! question adds its terms to a finished ontology.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::grammar::{Name, Op};
use super::ids::{Found, Hash, Ids};
use super::pages::{LAYOUTS, PAGE, Page, layout};
use super::term::{Term, View};
use super::vocabulary::BUILT_IN;

/// How many terms ahead each cache miss is started, and room for all that are under way.
const AHEAD: usize = 15;
const RING: usize = 32;

pub struct Terms {
    /// Each interner takes ids a page at a time, so threads share no counter.
    pages: boxcar::Vec<Page>,
    /// The count of pages is no bound, since an earlier one may still be on its way in.
    bound: AtomicU32,
    /// It has room for all ids below the bound before any of them is used.
    ids: RwLock<Arc<Ids>>,
    /// For each layout, the next ids of the pages that are neither full nor in use.
    spare: Mutex<[Vec<u32>; LAYOUTS]>,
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
        let terms = Terms {
            pages: boxcar::Vec::new(),
            bound: AtomicU32::new(0),
            ids: RwLock::new(Arc::new(Ids::new(8 * PAGE as usize))),
            spare: Mutex::default(),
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
        let next = self.spare().each_mut().map(|pages| pages.pop().unwrap_or(0));
        Interner { terms: self, next, ids: self.ids_for(0) }
    }

    fn spare(&self) -> MutexGuard<'_, [Vec<u32>; LAYOUTS]> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes room for so many more terms, so that readers need not stop to do it.
    pub fn reserve(&self, count: usize) {
        self.ids_for(self.bound() + count);
    }

    /// The table of ids, which has room for so many.
    fn ids_for(&self, count: usize) -> Arc<Ids> {
        let ids = Arc::clone(&self.ids.read().unwrap_or_else(PoisonError::into_inner));
        if count <= ids.capacity() {
            return ids;
        }
        let mut ids = self.ids.write().unwrap_or_else(PoisonError::into_inner);
        if count > ids.capacity() {
            *ids = Arc::new(ids.successor(2 * count));
        }
        Arc::clone(&ids)
    }

    /// A bound on the ids so far. Every term added from now on has an id that is not below it.
    pub fn seal(&self) -> usize {
        self.spare().iter_mut().for_each(Vec::clear);
        self.bound()
    }

    /// Returns its first id.
    fn add_page(&self, page: Page) -> u32 {
        let first = self.pages.push(page) as u32 * PAGE;
        self.bound.fetch_max(first + PAGE, Ordering::Relaxed);
        first
    }

    #[inline]
    pub fn get(&self, term: Term) -> View<'_> {
        self.try_get(term).expect("an id is handed out only after its term is stored")
    }

    /// The class expressions that are neither conjunctions nor existentials, in no particular order.
    pub fn uncommon(&self) -> impl Iterator<Item = Term> {
        self.stored(&self.uncommon)
    }

    /// The properties, the datatypes, and the entities with reserved IRIs, in no particular order.
    pub fn restricted(&self) -> impl Iterator<Item = Term> {
        self.stored(&self.restricted)
    }

    fn stored(&self, list: &boxcar::Vec<Term>) -> impl Iterator<Item = Term> {
        list.iter().map(|(_, term)| *term).filter(|term| self.try_get(*term).is_some())
    }

    /// A bound on the ids so far.
    pub fn bound(&self) -> usize {
        self.bound.load(Ordering::Relaxed) as usize
    }

    /// The term with this id, if there is one.
    #[inline(always)]
    pub fn try_get(&self, term: Term) -> Option<View<'_>> {
        self.pages.get((term.0 / PAGE) as usize)?.get((term.0 % PAGE) as usize)
    }

    /// Starts to bring a term into the cache.
    #[inline]
    pub fn prefetch(&self, term: Term) {
        self.pages
            .get((term.0 / PAGE) as usize)
            .into_iter()
            .for_each(|page| page.prefetch((term.0 % PAGE) as usize));
    }

    pub fn find(&self, view: View<'_>) -> Option<Term> {
        let ids = self.ids.read().unwrap_or_else(PoisonError::into_inner);
        match ids.search(hash(view), None, |id| self.is(id, view)) {
            Found::Known(id) => Some(Term(id)),
            Found::Absent | Found::Moved => None,
        }
    }

    /// An id is entered in the table just before its term is stored.
    #[inline]
    fn is(&self, id: u32, view: View<'_>) -> bool {
        loop {
            match self.try_get(Term(id)) {
                Some(other) => return other == view,
                None => std::thread::yield_now(),
            }
        }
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

#[inline]
fn hash(view: View<'_>) -> Hash {
    Hash::new(match view {
        View::Name(name, text) => FxBuildHasher.hash_one((name, text)),
        View::Literal(text, datatype) => FxBuildHasher.hash_one((datatype, text)),
        View::Apply(op, args) => FxBuildHasher.hash_one((op, args)),
    })
}

/// One thread's handle for adding terms.
pub struct Interner<'a> {
    pub terms: &'a Terms,
    /// For each layout, the next id on a page of its own, or the start of a page if it has none.
    next: [u32; LAYOUTS],
    ids: Arc<Ids>,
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

    pub fn apply(&mut self, op: impl Into<Op>, args: &[Term]) -> Term {
        let (op, mut args) = (op.into(), SmallVec::<[Term; 8]>::from_slice(args));
        match op.normalize(&mut args) {
            1 if op.is_idempotent() => args[0],
            count => self.intern(View::Apply(op, &args[..count])),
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

    /// The arguments of an application have to be normalized.
    #[inline]
    pub(crate) fn intern(&mut self, view: View<'_>) -> Term {
        self.enter(hash(view), view)
    }

    /// The same for many. While one is entered, the term that a later one's slot names is on its way
    /// into the cache, and so is the slot of a still later one.
    pub(crate) fn intern_all<'v>(
        &mut self,
        count: usize,
        view: impl Fn(usize) -> View<'v>,
        into: &mut Vec<Term>,
    ) {
        let mut ring = [(Hash::new(0), View::Literal("", Term::STRING)); RING];
        for step in 0..count + 2 * AHEAD {
            if step < count {
                let view = view(step);
                ring[step % RING] = (hash(view), view);
                self.ids.prefetch(ring[step % RING].0);
            }
            if let Some(at) = step.checked_sub(AHEAD).filter(|at| *at < count) {
                self.ids
                    .likely(ring[at % RING].0)
                    .into_iter()
                    .for_each(|id| self.terms.prefetch(Term(id)));
            }
            if let Some(at) = step.checked_sub(2 * AHEAD) {
                into.push(self.enter(ring[at % RING].0, ring[at % RING].1));
            }
        }
    }

    #[inline]
    fn enter(&mut self, hash: Hash, view: View<'_>) -> Term {
        let (terms, mut new) = (self.terms, self.next_id(view));
        loop {
            match (self.ids.search(hash, new, |id| terms.is(id, view)), new) {
                (Found::Known(id), _) => return Term(id),
                (Found::Absent, Some(id)) => return self.store(id, view),
                (Found::Absent, None) => new = Some(self.start_page(view)),
                (Found::Moved, _) => self.ids = terms.ids_for(0),
            }
        }
    }

    /// A term that equals no other, whatever it looks like.
    pub fn unshared(&mut self, view: View<'_>) -> Term {
        let id = self.next_id(view).unwrap_or_else(|| self.start_page(view));
        self.store(id, view)
    }

    #[inline]
    fn next_id(&self, view: View<'_>) -> Option<u32> {
        Some(self.next[layout(view)]).filter(|id| !id.is_multiple_of(PAGE))
    }

    /// Returns its first id.
    #[cold]
    fn start_page(&mut self, view: View<'_>) -> u32 {
        let first = self.terms.add_page(Page::like(view));
        if (first + PAGE) as usize > self.ids.capacity() {
            self.ids = self.terms.ids_for((first + PAGE) as usize);
        }
        first
    }

    fn store(&mut self, id: u32, view: View<'_>) -> Term {
        // The lists come first, so that they have each term that another thread can find.
        if view.is_uncommon() {
            self.terms.uncommon.push(Term(id));
        } else if view.is_restricted() {
            self.terms.restricted.push(Term(id));
        }
        self.terms.pages[(id / PAGE) as usize].set((id % PAGE) as usize, view);
        self.next[layout(view)] = id + 1;
        Term(id)
    }
}

impl Drop for Interner<'_> {
    fn drop(&mut self) {
        for (pages, next) in self.terms.spare().iter_mut().zip(self.next) {
            pages.extend((!next.is_multiple_of(PAGE)).then_some(next));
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
