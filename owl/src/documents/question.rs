//! The expression or axiom of a question, in Manchester or functional syntax.

use crate::error::Result;
use crate::model::{AxiomKind, ClassOp, Position, Prefixes, Sort, Statement, Term};
use crate::syntax::fault::Parsed;
use crate::syntax::names::Names;
use crate::syntax::scanner::Scanner;
use crate::syntax::sink::{Sink, Target};
use crate::syntax::{functional, manchester};

/// The keyword before a parenthesis at the start of the text.
pub(super) fn keyword(text: &str) -> &str {
    text.split_once('(').map_or("", |(keyword, _)| keyword.trim())
}

fn whole<T>(
    text: &str,
    name: &str,
    read: impl FnOnce(Scanner<'_>) -> Parsed<(T, usize)>,
) -> Result<T> {
    let read = read(Scanner { text, at: 0 }).and_then(|(value, at)| {
        let mut rest = Scanner { text, at };
        if rest.peek().is_none() {
            Ok(value)
        } else {
            Err(rest.expected(&format!("the end of the {name}")))
        }
    });
    read.map_err(|fault| fault.into_error(name, text))
}

pub fn class_expression(text: &str, names: &dyn Names, target: Target<'_>) -> Result<Term> {
    let (sink, prefixes) = (&mut Sink::new(target), Prefixes::default());
    whole(text, "expression", |scanner| {
        if ClassOp::from_keyword(keyword(text)).is_some() {
            let mut parser = functional::Parser::new(scanner, &prefixes, sink);
            parser.names = Some(names);
            return Ok((parser.term(Sort::ClassExpression)?, parser.scanner.at));
        }
        let mut parser = manchester::Parser { scanner, sink, names, depth: 0 };
        Ok((parser.class()?, parser.scanner.at))
    })
}

pub fn axiom(text: &str, names: &dyn Names, target: Target<'_>) -> Result<Statement> {
    let (sink, prefixes) = (&mut Sink::new(target), Prefixes::default());
    whole(text, "axiom", |scanner| {
        if AxiomKind::from_keyword(keyword(text)).is_some() {
            let mut parser = functional::Parser::new(scanner, &prefixes, sink);
            parser.names = Some(names);
            parser.item(Position::START)?;
            let axiom = parser
                .sink
                .content
                .blocks
                .first()
                .map(|block| Statement::from(block.get(0)))
                .filter(|axiom| axiom.kind.is_logical());
            return Ok((
                axiom.ok_or_else(|| scanner.expected("a logical axiom"))?,
                parser.scanner.at,
            ));
        }
        let mut parser = manchester::Parser { scanner, sink, names, depth: 0 };
        Ok((parser.question()?, parser.scanner.at))
    })
}
