//! Names with prefixes, as functional syntax, Manchester syntax and Turtle have them.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::iri::is_absolute;
use super::manuscript::Manuscript;
use crate::model::vocabulary::{STANDARD_PREFIXES, standard_namespace};
use crate::model::{Name, Order, Prefixes, Term};

/// Whether a character cannot stand in an IRI (RFC 3987, section 2.2).
pub fn is_outside_iri(c: char) -> bool {
    c <= ' ' || matches!(c, '<' | '>' | '"' | '{' | '}' | '|' | '^' | '`' | '\\')
}

/// A prefix or a local name that every parser takes, which is less than each grammar allows.
fn is_plain(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
        && !name.starts_with(['-', '.'])
        && !name.ends_with('.')
}

/// The prefixes that a document can declare, by name. The standard ones keep their meaning.
pub fn declarable(prefixes: &Prefixes) -> Vec<(&str, &str)> {
    let is_usable = |(name, namespace): &(&str, &str)| {
        is_plain(name)
            && !name.starts_with(|c: char| !c.is_ascii_alphabetic())
            && standard_namespace(name).is_none()
            && is_absolute(namespace)
            && !namespace.contains(is_outside_iri)
    };
    let mut all: Vec<(&str, &str)> =
        prefixes.iter().filter(is_usable).chain(STANDARD_PREFIXES).collect();
    all.sort_unstable();
    all
}

/// Each name of a manuscript, spelled once.
pub struct Spelling<'a> {
    order: &'a Order<'a>,
    /// The longest namespace first, and of equals a standard prefix.
    prefixes: Vec<(&'a str, &'a str)>,
    /// By rank.
    names: Vec<Box<str>>,
}

impl<'a> Spelling<'a> {
    pub fn new(manuscript: &'a Manuscript<'a>, prefixes: &[(&'a str, &'a str)]) -> Self {
        let (terms, order) = (manuscript.terms, &manuscript.order);
        let mut spelling = Spelling { order, prefixes: prefixes.to_vec(), names: Vec::new() };
        spelling.prefixes.sort_by_key(|(name, namespace)| {
            (Reverse(namespace.len()), standard_namespace(name).is_none())
        });
        let spell = |(at, name): (usize, &Term)| match terms.name(*name) {
            _ if order.rank(*name) as usize != at => Box::default(),
            Some(Name::AnonymousIndividual) => ["_:", terms.text(*name)].concat().into(),
            _ => spelling.iri(terms.text(*name)).into(),
        };
        spelling.names = order.names.par_iter().enumerate().map(spell).collect();
        spelling
    }

    pub fn iri(&self, iri: &str) -> String {
        let shortened = |(name, namespace): &(&str, &str)| {
            let local =
                iri.strip_prefix(namespace).filter(|text| !text.is_empty() && is_plain(text))?;
            Some([name, ":", local].concat())
        };
        self.prefixes.iter().find_map(shortened).unwrap_or_else(|| ["<", iri, ">"].concat())
    }

    /// An IRI or an anonymous individual.
    #[inline]
    pub fn name(&self, name: Term) -> &str {
        &self.names[self.order.rank(name) as usize]
    }
}
