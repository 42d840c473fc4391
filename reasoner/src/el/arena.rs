//! Lists of concepts that never change, one after another in large pages. A list then costs neither
//! an allocation nor a lock, and one word says where it is.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::program::Concept;

const START_BITS: u32 = 18;
const LEN_BITS: u32 = 28;
const FIRST_PAGE: usize = 256;

/// The page, the start and the length of a list, in 63 bits. A longer list than a page has its own.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span(pub u64);

impl Span {
    fn new(page: usize, start: usize, len: usize) -> Span {
        debug_assert!(start < 1 << START_BITS && len < 1 << LEN_BITS);
        Span(((page << START_BITS | start) as u64) << LEN_BITS | len as u64)
    }

    #[inline]
    fn parts(self) -> (usize, std::ops::Range<usize>) {
        let (place, len) = ((self.0 >> LEN_BITS) as usize, (self.0 % (1 << LEN_BITS)) as usize);
        let start = place % (1 << START_BITS);
        (place >> START_BITS, start..start + len)
    }
}

/// The pages while workers fill them. Whoever hands a span to another thread has to synchronize.
#[derive(Default)]
pub struct Pages(boxcar::Vec<Vec<AtomicU32>>);

/// One worker's end of the pages.
pub struct Writer<'a> {
    pages: &'a Pages,
    number: usize,
    page: &'a [AtomicU32],
    used: usize,
}

/// The pages when they are full.
#[derive(Clone, Default)]
pub struct Arena(Vec<Vec<Concept>>);

impl Pages {
    pub fn writer(&self) -> Writer<'_> {
        Writer { pages: self, number: 0, page: &[], used: 0 }
    }

    /// Appends a list to another.
    #[inline]
    pub fn read(&self, span: Span, into: &mut Vec<Concept>) {
        let (page, range) = span.parts();
        let list = self.0.get(page).map_or(&[][..], |page| &page[range]);
        into.extend(list.iter().map(|concept| Concept(concept.load(Relaxed))));
    }

    pub fn finish(self) -> Arena {
        let page =
            |page: Vec<AtomicU32>| page.into_iter().map(|id| Concept(id.into_inner())).collect();
        Arena(self.0.into_iter().map(page).collect())
    }
}

impl Writer<'_> {
    #[inline]
    pub fn write(&mut self, list: &[Concept]) -> Span {
        if self.used + list.len() >= self.page.len() {
            self.turn(list.len());
        }
        let cells = self.page[self.used..].iter().zip(list);
        cells.for_each(|(cell, concept)| cell.store(concept.0, Relaxed));
        self.used += list.len();
        Span::new(self.number, self.used - list.len(), list.len())
    }

    #[cold]
    fn turn(&mut self, needed: usize) {
        let size = (2 * self.page.len()).clamp(FIRST_PAGE, 1 << START_BITS).max(needed);
        self.number = self.pages.0.push(vec![0; size].into_iter().map(AtomicU32::new).collect());
        (self.page, self.used) = (&self.pages.0[self.number], 0);
    }
}

impl Arena {
    #[inline]
    pub fn get(&self, span: Span) -> &[Concept] {
        let (page, range) = span.parts();
        self.0.get(page).map_or(&[], |page| &page[range])
    }

    /// The same lists one after another, with those that adjoin as one.
    pub fn joined(&self, spans: &[Span]) -> impl Iterator<Item = &[Concept]> {
        let adjoins = |one: &Span, next: &Span| {
            let ((page, range), (next_page, next_range)) = (one.parts(), next.parts());
            (page, range.end) == (next_page, next_range.start)
        };
        spans.chunk_by(adjoins).map(|run| {
            let ((page, first), (_, last)) = (run[0].parts(), run[run.len() - 1].parts());
            self.0.get(page).map_or(&[][..], |page| &page[first.start..last.end])
        })
    }

    /// Adds many lists at once, and returns their spans.
    pub fn append<'a>(&mut self, lists: impl Iterator<Item = &'a [Concept]>) -> Vec<Span> {
        let (pages, shift) = (Pages::default(), Span::new(self.0.len(), 0, 0).0);
        let mut writer = pages.writer();
        let spans = lists.map(|list| Span(writer.write(list).0 + shift)).collect();
        self.0.extend(pages.finish().0);
        spans
    }
}

#[test]
fn gives_back_each_list() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut list = |at: usize| {
        let len = if at % 100 == 7 { rng.usize(..400_000) } else { rng.usize(..50) };
        (0..len).map(|_| Concept(rng.u32(..))).collect()
    };
    let (lists, pages): (Vec<Vec<Concept>>, _) =
        ((0..1000).map(&mut list).collect(), Pages::default());
    let mut writers = [pages.writer(), pages.writer()];
    let mut spans: Vec<Span> = (0..500).map(|at| writers[at % 2].write(&lists[at])).collect();
    let mut all = Vec::new();
    spans.iter().for_each(|span| pages.read(*span, &mut all));
    assert!(all == lists[..500].concat());
    let mut arena = pages.finish();
    spans.extend(arena.append(lists[500..].iter().map(Vec::as_slice)));
    assert!(spans.iter().map(|span| arena.get(*span)).eq(&lists));
    assert!(arena.joined(&spans).flatten().eq(lists.iter().flatten()));
}
