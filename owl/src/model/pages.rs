//! Where terms lie. A page has one layout, so most terms fit their cell and need no allocation.

use std::sync::OnceLock;

use arrayvec::ArrayString;

use super::grammar::{Name, Op};
use super::prefetch::prefetch;
use super::term::{Term, View};

/// The ids on a page.
pub const PAGE: u32 = 256;

const INLINE_ARGS: usize = 5;

/// It fills a cache line, and holds the IRIs of the OBO Foundry and of SNOMED CT.
pub enum Named {
    Short(Name, ArrayString<48>),
    Long(Name, Box<str>),
}

/// It holds numbers and times.
pub enum Lexical {
    Short(Term, ArrayString<20>),
    Long(Term, Box<str>),
}

pub enum Applied {
    Short(Op, u8, [Term; INLINE_ARGS]),
    Long(Op, Box<[Term]>),
}

type Cells<T> = Box<[OnceLock<T>]>;

pub enum Page {
    Names(Cells<Named>),
    Literals(Cells<Lexical>),
    Applications(Cells<Applied>),
}

/// How many layouts there are.
pub const LAYOUTS: usize = 3;

#[inline]
pub fn layout(view: View<'_>) -> usize {
    match view {
        View::Name(..) => 0,
        View::Literal(..) => 1,
        View::Apply(..) => 2,
    }
}

impl Page {
    /// An empty one for terms like this.
    pub fn like(view: View<'_>) -> Page {
        fn cells<T>() -> Cells<T> {
            (0..PAGE).map(|_| OnceLock::new()).collect()
        }
        match view {
            View::Name(..) => Page::Names(cells()),
            View::Literal(..) => Page::Literals(cells()),
            View::Apply(..) => Page::Applications(cells()),
        }
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Option<View<'_>> {
        Some(match self {
            Page::Names(cells) => match cells[place].get()? {
                Named::Short(name, text) => View::Name(*name, text),
                Named::Long(name, text) => View::Name(*name, text),
            },
            Page::Literals(cells) => match cells[place].get()? {
                Lexical::Short(datatype, text) => View::Literal(text, *datatype),
                Lexical::Long(datatype, text) => View::Literal(text, *datatype),
            },
            Page::Applications(cells) => match cells[place].get()? {
                Applied::Short(op, len, args) => View::Apply(*op, &args[..usize::from(*len)]),
                Applied::Long(op, args) => View::Apply(*op, args),
            },
        })
    }

    #[inline]
    pub fn prefetch(&self, place: usize) {
        match self {
            Page::Names(cells) => prefetch(&cells[place]),
            // It may end on the cache line on which the next one starts.
            Page::Literals(cells) => cells[place..].iter().take(2).for_each(prefetch),
            Page::Applications(cells) => prefetch(&cells[place]),
        }
    }

    /// The page has the term's layout, and the place is free.
    pub fn set(&self, place: usize, view: View<'_>) {
        match (self, view) {
            (Page::Names(cells), View::Name(name, text)) => {
                let long = |_| Named::Long(name, text.into());
                _ = cells[place].set(
                    ArrayString::from(text).map_or_else(long, |short| Named::Short(name, short)),
                );
            }
            (Page::Literals(cells), View::Literal(text, datatype)) => {
                let long = |_| Lexical::Long(datatype, text.into());
                _ = cells[place].set(
                    ArrayString::from(text)
                        .map_or_else(long, |short| Lexical::Short(datatype, short)),
                );
            }
            (Page::Applications(cells), View::Apply(op, args)) if args.len() > INLINE_ARGS => {
                _ = cells[place].set(Applied::Long(op, args.into()));
            }
            (Page::Applications(cells), View::Apply(op, args)) => {
                let inline = std::array::from_fn(|at| args.get(at).copied().unwrap_or(Term(0)));
                _ = cells[place].set(Applied::Short(op, args.len() as u8, inline));
            }
            _ => debug_assert!(false, "a term goes on a page of its layout"),
        }
    }
}
