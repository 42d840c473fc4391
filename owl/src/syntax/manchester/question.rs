//! One axiom as Protégé shows it: `A SubClassOf B`, `a Type C`, `a p b`, `Transitive: p`.

use super::DELIMITERS;
use super::expressions::Parser;
use super::frames::characteristic;
use crate::model::{AxiomKind, Name, Part, Statement};
use crate::syntax::fault::Parsed;
use crate::syntax::scanner::Scanner;

/// The section that the keyword of the axiom stands for, and how many tokens come before it.
fn infix(mut ahead: Scanner<'_>) -> Option<(&'static str, usize)> {
    for before in 0.. {
        let word = if ahead.peek()? == b'"' {
            ahead.quoted().map(|_| "\"")
        } else {
            ahead.spelling(&DELIMITERS)
        }
        .unwrap_or_default();
        ahead.at += usize::from(word.is_empty());
        if let Some(section) = super::section(word).filter(|_| before > 0) {
            return Some((section, before));
        }
    }
    None
}

/// Whether the text has a keyword in the way that `A SubClassOf B` does.
pub fn is_sentence(scanner: Scanner<'_>) -> bool {
    infix(scanner).is_some()
}

impl Parser<'_, '_> {
    pub fn question(&mut self) -> Parsed<Statement> {
        let (first, after) = self.ahead();
        let keyword = first.strip_suffix(':').unwrap_or_default();
        if characteristic(keyword, Name::ObjectProperty).is_some() {
            self.scanner = after;
            let kind = if self.names.is(self.ahead().0, Name::DataProperty) {
                Name::DataProperty
            } else {
                Name::ObjectProperty
            };
            let axiom = characteristic(keyword, kind)
                .ok_or_else(|| self.scanner.expected("an object property"))?;
            return Ok(Statement::new(axiom, &[self.subject(kind)?]));
        }
        if super::starts_frame(keyword) {
            self.scanner = after;
            if keyword != "Individual" && Name::from_keyword(keyword).is_none() {
                return self.standalone(keyword);
            }
        }
        match infix(self.scanner) {
            Some((section, before)) => self.sentence(section, before),
            None => self.assertion(),
        }
    }

    fn sentence(&mut self, section: &'static str, before: usize) -> Parsed<Statement> {
        let (first, _) = self.ahead();
        let alone = |kind: Name| {
            before == 1 && self.names.is(first, kind) && !self.names.is(first, Name::Class)
        };
        let about_property = matches!(
            section,
            "SubPropertyOf"
                | "SubPropertyChain"
                | "Domain"
                | "Range"
                | "InverseOf"
                | "Characteristics"
        );
        let kind = match section {
            "Types" | "Facts" | "SameAs" | "DifferentFrom" => Name::NamedIndividual,
            _ if alone(Name::DataProperty)
                || about_property && self.names.is(first, Name::DataProperty) =>
            {
                Name::DataProperty
            }
            _ if alone(Name::ObjectProperty) || about_property => Name::ObjectProperty,
            _ if alone(Name::Datatype) => Name::Datatype,
            _ => Name::Class,
        };
        let is_inclusion = (kind, section) == (Name::ObjectProperty, "SubPropertyOf");
        let subject = if is_inclusion {
            self.joined(&["o"], Part::ObjectPropertyChain, Self::role)?
        } else {
            self.subject(kind)?
        };
        let (keyword, after) = self.ahead();
        if super::section(keyword) != Some(section) {
            return Err(self.scanner.expected(section));
        }
        self.scanner = after;
        self.entry(kind, subject, section)
    }

    fn assertion(&mut self) -> Parsed<Statement> {
        let holds = !self.eat_word("not");
        let bracketed = self.scanner.eat("(");
        if !self.names.is(self.ahead().0, Name::NamedIndividual)
            && !self.ahead().0.starts_with("_:")
        {
            self.scanner.peek();
            return Err(self.scanner.expected(&format!(
                "an axiom such as `A {} B`, `a Type A` or `a property b`",
                AxiomKind::SubClassOf.keyword()
            )));
        }
        let subject = self.individual()?;
        let statement = self.fact(subject, holds)?;
        if bracketed { self.scanner.expect(")").map(|()| statement) } else { Ok(statement) }
    }
}
