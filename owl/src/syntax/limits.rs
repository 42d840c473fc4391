//! What a syntax cannot hold. Each writer states its limits, and the contents are fitted to them
//! before a byte is written: a change is a warning, and lost logic is a refusal.

use std::borrow::Cow;
use std::fmt::Write;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::iri::is_absolute;
use super::manuscript::{Contents, Losses};
use crate::model::{
    Axiom, AxiomKind, Interner, Name, Operands, Part, Statement, Term, Terms, View, deeper,
};

pub struct Limits {
    /// Whether a character, at the edge of an IRI or not, has to be percent-encoded.
    pub is_outside_iri: fn(char, bool) -> bool,
    /// Whether a literal has no way to hold a character.
    pub is_outside_text: fn(char) -> bool,
    /// Whether a reader will resolve a relative IRI, and take any language tag.
    pub resolves_iris: bool,
    pub takes_any_language: bool,
    /// Whether an annotation can have this property.
    pub is_annotation_property: fn(&str) -> bool,
    pub statement: fn(&Terms, &Statement) -> Fit,
}

/// How a syntax takes a statement.
pub enum Fit {
    AsItIs,
    /// In other words, with a warning unless every tool has to do the same.
    As(Vec<Statement>, Option<&'static str>),
    Never,
}

/// The statement or the name that cannot be written without changing the logic.
pub struct Refusal(pub String);

const ENCODED: &str = "an IRI has a character that had to be percent-encoded";
const REPLACED: &str = "an annotation has a character that had to be replaced";
const RETAGGED: &str = "an annotation has a malformed language tag, which was mended or left out";
const UNNAMED: &str = "annotations with a property that this syntax cannot have are left out";
const RELATIVE: &str = "a relative IRI will be read against the place of the output";

impl Limits {
    /// The contents, and the terms that they use, as the syntax can hold them.
    pub fn fit<'a>(
        &self,
        terms: &Terms,
        contents: &'a Contents,
        used: &'a [Term],
        losses: &mut Losses,
    ) -> Result<(Cow<'a, Contents>, Cow<'a, [Term]>), Refusal> {
        let mut fitted = Cow::Borrowed(contents);
        let header = &contents.header;
        if header
            .iri
            .iter()
            .chain(&header.version)
            .chain(&header.imports)
            .any(|iri| self.encoded(iri).is_some())
        {
            let header = &mut fitted.to_mut().header;
            for iri in header.iri.iter_mut().chain(&mut header.version).chain(&mut header.imports) {
                if let Some(encoded) = self.encoded(iri) {
                    losses.add(ENCODED, format!("<{}>", std::mem::replace(iri, encoded)));
                }
            }
        }
        let mut unfit: Vec<Term> =
            used.par_iter().copied().filter(|term| self.is_unfit(terms, *term)).collect();
        if !unfit.is_empty() {
            unfit.sort_by_cached_key(|term| (terms.text(*term), terms.name(*term)));
            self.substitution(terms, used, &unfit, losses)?.apply(fitted.to_mut())?;
        }
        let fit = |(at, statement): (usize, &Statement)| match (self.statement)(terms, statement) {
            Fit::AsItIs => None,
            fit => Some((at, fit)),
        };
        let changed: Vec<(usize, Fit)> =
            fitted.statements.par_iter().enumerate().filter_map(fit).collect();
        let mut refused = Vec::new();
        for (at, fit) in changed.into_iter().rev() {
            let statements = &mut fitted.to_mut().statements;
            let old = statements.swap_remove(at);
            let shown = || terms.functional_axiom(old.axiom());
            match fit {
                Fit::As(new, warning) => {
                    warning.into_iter().for_each(|message| losses.add(message, shown()));
                    statements.extend(new);
                }
                Fit::Never | Fit::AsItIs => refused.push(shown()),
            }
        }
        if let Some(first) = refused.into_iter().min() {
            return Err(Refusal(first));
        }
        let used = if let Cow::Owned(contents) = &fitted {
            contents.used(terms).into()
        } else {
            used.into()
        };
        Ok((fitted, used))
    }

    fn encoded(&self, iri: &str) -> Option<String> {
        let is_outside = |(at, c): (usize, char)| {
            (self.is_outside_iri)(c, at == 0 || at + c.len_utf8() == iri.len())
        };
        // Most IRIs are passed over by their bytes, without a call for each.
        let is_odd = |byte: u8| {
            !(b'#'..=b'z').contains(&byte) | matches!(byte, b'<' | b'>' | b'\\' | b'^' | b'`')
        };
        if !iri.bytes().fold(false, |found, byte| found | is_odd(byte))
            || !iri.char_indices().any(is_outside)
        {
            return None;
        }
        let mut encoded = String::new();
        for (at, c) in iri.char_indices() {
            match is_outside((at, c)) {
                true => c.to_string().bytes().for_each(|byte| _ = write!(encoded, "%{byte:02X}")),
                false => encoded.push(c),
            }
        }
        Some(encoded)
    }

    fn has_odd_text(&self, text: &str) -> bool {
        // Only control characters and two at the end of a plane are ever excluded.
        text.bytes().fold(false, |found, byte| found | (byte < b' ') | (byte == 0xef))
            && text.contains(self.is_outside_text)
    }

    fn is_odd_language(&self, tag: &str) -> bool {
        if self.takes_any_language { tag.contains(char::is_control) } else { !is_language(tag) }
    }

    fn is_unfit(&self, terms: &Terms, term: Term) -> bool {
        match terms.get(term) {
            View::Name(Name::AnonymousIndividual, label) => !is_plain_label(label),
            View::Name(Name::Count | Name::Language, _) | View::Apply(..) => false,
            View::Name(kind, iri) => {
                self.encoded(iri).is_some()
                    || self.resolves_iris && !is_absolute(iri)
                    || kind == Name::AnnotationProperty && !(self.is_annotation_property)(iri)
            }
            View::Literal(text, Term::STRING) => self.has_odd_text(text),
            View::Literal(text, tag) => {
                self.has_odd_text(text)
                    || terms.name(tag) == Some(Name::Language)
                        && self.is_odd_language(terms.text(tag))
            }
        }
    }

    fn substitution<'t>(
        &self,
        terms: &'t Terms,
        used: &[Term],
        unfit: &[Term],
        losses: &mut Losses,
    ) -> Result<Substitution<'t>, Refusal> {
        let names = used.iter().filter(|term| terms.name(**term).is_some());
        let taken: FxHashSet<&str> = names.map(|name| terms.text(*name)).collect();
        let (interner, leaves, banned) = (terms.interner(), Default::default(), Default::default());
        let mut substitution = Substitution { interner, leaves, banned };
        let mut labels = (1..).map(|number| format!("anon{number}"));
        for &term in unfit {
            let (interner, mut note) =
                (&mut substitution.interner, |message| losses.add(message, terms.functional(term)));
            let new = match terms.get(term) {
                View::Name(kind @ Name::AnonymousIndividual, _) => interner.name(
                    kind,
                    &labels.find(|label| !taken.contains(&**label)).unwrap_or_default(),
                ),
                View::Name(kind, iri) => {
                    let encoded = self.encoded(iri).inspect(|_| note(ENCODED));
                    if encoded.as_deref().is_some_and(|text| taken.contains(text)) {
                        return Err(Refusal(format!(
                            "the difference between <{iri}> and its encoded twin"
                        )));
                    }
                    let iri = encoded.as_deref().unwrap_or(iri);
                    if kind == Name::AnnotationProperty && !(self.is_annotation_property)(iri) {
                        substitution.banned.insert(term);
                        note(UNNAMED);
                    } else if self.resolves_iris && !is_absolute(iri) {
                        note(RELATIVE);
                    }
                    interner.name(kind, iri)
                }
                View::Literal(text, mut datatype) => {
                    let tag = terms.text(datatype);
                    if terms.name(datatype) == Some(Name::Language) && self.is_odd_language(tag) {
                        let mended = Some(tag.replace('_', "-")).filter(|text| is_language(text));
                        datatype = mended
                            .map_or(Term::STRING, |text| interner.name(Name::Language, &text));
                        note(RETAGGED);
                    }
                    if self.has_odd_text(text) {
                        note(REPLACED);
                    }
                    interner.literal(&text.replace(self.is_outside_text, " "), datatype)
                }
                View::Apply(..) => term,
            };
            substitution.leaves.insert(term, new);
        }
        Ok(substitution)
    }
}

fn is_plain_label(label: &str) -> bool {
    label.starts_with(|c: char| c.is_ascii_alphabetic())
        && label.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

fn is_language(tag: &str) -> bool {
    let is_subtag = |(nth, part): (usize, &str)| {
        !part.is_empty()
            && part
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || nth > 0 && byte.is_ascii_digit())
    };
    tag.split('-').enumerate().all(is_subtag)
}

struct Substitution<'t> {
    interner: Interner<'t>,
    leaves: FxHashMap<Term, Term>,
    /// The properties whose annotations go.
    banned: FxHashSet<Term>,
}

impl Substitution<'_> {
    fn apply(&mut self, contents: &mut Contents) -> Result<(), Refusal> {
        let terms = self.interner.terms;
        let is_changed_value =
            |term: Term| terms.name(term).is_none() && self.leaves.contains_key(&term);
        let changes_logic = |statement: &&Statement| {
            let mut changes = false;
            for arg in statement.args.iter() {
                terms.walk(*arg, &mut |term, _| changes |= is_changed_value(term));
            }
            changes && statement.kind.is_logical()
        };
        let changed = contents.statements.iter().filter(changes_logic);
        if let Some(first) =
            changed.map(|statement| terms.functional_axiom(statement.axiom())).min()
        {
            return Err(Refusal(first));
        }
        (contents.statements).retain(|statement| {
            statement.kind != AxiomKind::AnnotationAssertion
                || !self.banned.contains(&statement.args[0])
        });
        for statement in &mut contents.statements {
            let [args, annotations] =
                [&statement.args, &statement.annotations].map(|terms| self.all(terms));
            *statement = Statement::from(Axiom {
                kind: statement.kind,
                args: &args,
                annotations: &annotations,
            });
        }
        contents.header.annotations = self.all(&contents.header.annotations).into_vec();
        for term in contents.triples.iter_mut().flatten() {
            *term = self.term(*term);
        }
        Ok(())
    }

    fn all(&mut self, all: &[Term]) -> Operands {
        let terms = self.interner.terms;
        let is_banned = |term: Term| matches!(terms.get(term), View::Apply(op, args) if op == Part::Annotation.into() && self.banned.contains(&args[0]));
        let kept: Operands = all.iter().copied().filter(|term| !is_banned(*term)).collect();
        kept.into_iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: Term) -> Term {
        let (terms, term) = (self.interner.terms, self.leaves.get(&term).copied().unwrap_or(term));
        match terms.get(term) {
            View::Literal(text, datatype) => match self.leaves.get(&datatype) {
                Some(datatype) => self.interner.literal(text, *datatype),
                None => term,
            },
            View::Apply(op, args) => {
                let new = deeper(|| self.all(args));
                if *new == *args { term } else { self.interner.apply(op, &new) }
            }
            View::Name(..) => term,
        }
    }
}
