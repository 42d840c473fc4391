//! Turtle, and N-Triples as a part of it.

mod tokens;

use std::borrow::Cow;

use super::builder::{Builder, Fragment, Spellings, join, store};
use super::graph::{Node, Triples};
use super::vocabulary::Word;
use crate::limits::MAX_BRACKETS;
use crate::model::vocabulary::XSD;
use crate::model::{Prefixes, Term, Terms, deeper};
use crate::syntax::fault::{Fault, Lines, Parsed};
use crate::syntax::iri::resolve;
use crate::syntax::pieces::{Cutter, Items, Piece, Whole};
use crate::syntax::scanner::Scanner;

pub fn parse(text: &str, base: &str, cutter: Cutter<'_>) -> Parsed<Triples> {
    let (names, scope) = (store(), Scope { base: base.to_owned(), prefixes: Prefixes::default() });
    let statements = Statements { text, names: &names };
    // Most directives come first, and all pieces need them.
    let (start, scope) = {
        let mut lines = Lines::new(text);
        let mut head = statements.parser(&scope, 0, &mut lines);
        while head.directive()? {}
        (head.scanner.at, head.scope.into_owned())
    };
    let Whole { pieces, state, .. } = cutter.parse(&statements, text, start, scope)?;
    join(text, names, state.prefixes, pieces)
}

/// What the directives so far have set.
#[derive(Clone, PartialEq, Eq)]
struct Scope {
    base: String,
    prefixes: Prefixes,
}

struct Statements<'a> {
    text: &'a str,
    names: &'a Terms,
}

impl Statements<'_> {
    fn parser<'p, 'l>(
        &'p self,
        scope: &'p Scope,
        at: usize,
        lines: &'p mut Lines<'l>,
    ) -> Parser<'p, 'l> {
        Parser {
            scanner: Scanner { text: self.text, at },
            lines,
            scope: Cow::Borrowed(scope),
            epoch: 0,
            graph: Builder::new(self.text, self.names),
            spellings: Spellings::new(),
            datatypes: Spellings::new(),
            buffer: String::new(),
            depth: 0,
        }
    }
}

impl Items for Statements<'_> {
    type State = Scope;
    type Output = Fragment;

    /// The first token after a line that ends in a dot, and that is neither a comment nor likely to
    /// be prose.
    fn guess(&self, from: usize, to: usize) -> Option<usize> {
        let window = &self.text.as_bytes()[from..to];
        let ends_statement = |end: &usize| match window[..*end].trim_ascii_end() {
            [.., before, b'.'] => b" \t>\"])".contains(before),
            _ => false,
        };
        let end = memchr::memchr_iter(b'\n', window).find(ends_statement)?;
        let mut scanner = Scanner { text: self.text, at: from + end };
        scanner.peek().map(|_| scanner.at).filter(|start| *start < to)
    }

    fn parse(
        &self,
        scope: &Scope,
        from: usize,
        to: usize,
        lines: &mut Lines<'_>,
    ) -> Parsed<Piece<Self>> {
        let mut parser = self.parser(scope, from, lines);
        while parser.scanner.peek().is_some() && parser.scanner.at < to {
            if !parser.directive()? {
                parser.triples()?;
            }
        }
        let state = (*parser.scope != *scope).then(|| parser.scope.into_owned());
        Ok(Piece { output: parser.graph.finish(), end: parser.scanner.at, state })
    }
}

struct Parser<'a, 'l> {
    scanner: Scanner<'a>,
    lines: &'a mut Lines<'l>,
    scope: Cow<'a, Scope>,
    /// Counts the directives.
    epoch: usize,
    graph: Builder<'a>,
    spellings: Spellings<'a, Node>,
    datatypes: Spellings<'a, Term>,
    buffer: String,
    depth: usize,
}

/// The IRI of a prefixed name, which is put in the buffer.
fn expand<'b>(scope: &Scope, name: &str, offset: usize, buffer: &'b mut String) -> Parsed<&'b str> {
    let (prefix, local) = name.split_once(':').unwrap_or((name, ""));
    buffer.clear();
    buffer.push_str(scope.prefixes.get(prefix).ok_or_else(|| Fault::undeclared(prefix, offset))?);
    match local.contains('\\') {
        true => buffer.extend(local.split('\\')),
        false => buffer.push_str(local),
    }
    Ok(buffer)
}

impl<'a> Parser<'a, '_> {
    /// Reads a directive, if one is next.
    #[inline]
    fn directive(&mut self) -> Parsed<bool> {
        if !matches!(self.scanner.peek(), Some(b'@' | b'P' | b'p' | b'B' | b'b')) {
            return Ok(false);
        }
        let mut ahead = self.scanner;
        let is_marked = ahead.eat("@");
        let prefix = match tokens::name(&mut ahead).to_ascii_lowercase().as_str() {
            "base" => None,
            "prefix:" if is_marked => Some(""),
            "prefix" => {
                ahead.peek();
                let (start, name) = (ahead, tokens::name(&mut ahead));
                Some(name.strip_suffix(':').ok_or_else(|| start.expected("a prefix and a colon"))?)
            }
            _ if is_marked => return Err(self.scanner.expected("@prefix or @base")),
            _ => return Ok(false),
        };
        if ahead.peek() != Some(b'<') {
            return Err(ahead.expected("an IRI in angle brackets"));
        }
        let iri = resolve(&self.scope.base, &tokens::iri(&mut ahead)?).into_owned();
        match prefix {
            Some(prefix) => self.scope.to_mut().prefixes.insert(prefix, &iri),
            None => self.scope.to_mut().base = iri,
        }
        (self.scanner, self.epoch) = (ahead, self.epoch + 1);
        if is_marked { self.scanner.expect(".").map(|()| true) } else { Ok(true) }
    }

    fn triples(&mut self) -> Parsed<()> {
        self.graph.position = self.lines.position(self.scanner.at);
        let is_described = self.scanner.peek() == Some(b'[');
        let subject = self.resource("a subject")?;
        if !(is_described && self.scanner.peek() == Some(b'.')) {
            self.properties(subject, false)?;
        }
        match self.scanner.eat(".") {
            true => Ok(()),
            false => Err(self.scanner.expected("`.`, `;` or `,`")),
        }
    }

    /// Reads predicates and their objects. Unless `is_inner`, the first has the subject's position.
    fn properties(&mut self, subject: Node, mut is_inner: bool) -> Parsed<()> {
        loop {
            self.scanner.peek();
            if std::mem::replace(&mut is_inner, true) {
                self.graph.position = self.lines.position(self.scanner.at);
            }
            let (position, predicate) = (self.graph.position, self.predicate()?);
            loop {
                let object = self.object()?;
                self.graph.position = position;
                self.graph.add(subject, predicate, object);
                if !self.scanner.eat(",") {
                    break;
                }
            }
            let mut goes_on = false;
            while self.scanner.eat(";") {
                goes_on = true;
            }
            if !goes_on || matches!(self.scanner.peek(), Some(b'.' | b']')) {
                return Ok(());
            }
        }
    }

    #[inline]
    fn predicate(&mut self) -> Parsed<Node> {
        let mut ahead = self.scanner;
        if ahead.peek() == Some(b'a') && tokens::name(&mut ahead) == "a" {
            self.scanner = ahead;
            return Ok(Word::Type.node());
        }
        let (start, node) = (self.scanner, self.named("a predicate")?);
        if node.is_blank() { Err(start.expected("a predicate")) } else { Ok(node) }
    }

    /// An IRI, a prefixed name or a label.
    #[inline]
    fn named(&mut self, what: &str) -> Parsed<Node> {
        if self.scanner.peek() == Some(b'<') {
            return Ok(self
                .graph
                .iri(&resolve(&self.scope.base, &tokens::iri(&mut self.scanner)?)));
        }
        let (start, name) = (self.scanner, tokens::name(&mut self.scanner));
        if let Some(label) = name.strip_prefix("_:").filter(|label| !label.is_empty()) {
            return Ok(self.graph.labelled(label));
        }
        self.spellings.get(name, self.epoch, || match name.contains(':') {
            true => Ok(self.graph.iri(expand(&self.scope, name, start.at, &mut self.buffer)?)),
            false => Err(start.expected(what)),
        })
    }

    /// Any node but a literal.
    #[inline]
    fn resource(&mut self, what: &str) -> Parsed<Node> {
        let Some(bracket @ (b'[' | b'(')) = self.scanner.peek() else { return self.named(what) };
        if self.depth == MAX_BRACKETS {
            return Err(Fault::at(self.scanner.at, "brackets nest past the limit of a million"));
        }
        self.scanner.at += 1;
        self.depth += 1;
        let node = deeper(|| if bracket == b'[' { self.description() } else { self.list() });
        self.depth -= 1;
        node
    }

    fn description(&mut self) -> Parsed<Node> {
        let node = self.graph.fresh();
        if !self.scanner.eat("]") {
            self.properties(node, true)?;
            self.scanner.expect("]")?;
        }
        Ok(node)
    }

    fn list(&mut self) -> Parsed<Node> {
        let (mut head, mut last) = (Word::Nil.node(), None);
        while !self.scanner.eat(")") {
            let (cell, member) = (self.graph.fresh(), self.object()?);
            match last.replace(cell) {
                Some(before) => self.graph.add(before, Word::Rest.node(), cell),
                None => head = cell,
            }
            self.graph.add(cell, Word::First.node(), member);
        }
        if let Some(last) = last {
            self.graph.add(last, Word::Rest.node(), Word::Nil.node());
        }
        Ok(head)
    }

    #[inline]
    fn object(&mut self) -> Parsed<Node> {
        let bare = match self.scanner.peek() {
            Some(b'"' | b'\'') => return self.literal(),
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => tokens::number(&mut self.scanner),
            Some(b't' | b'f') => {
                let mut ahead = self.scanner;
                let truth =
                    Some(tokens::name(&mut ahead)).filter(|text| matches!(*text, "true" | "false"));
                truth.inspect(|_| self.scanner = ahead).map(|truth| (truth, "boolean"))
            }
            _ => None,
        };
        let Some((text, datatype)) = bare else { return self.resource("an object") };
        let datatype = self.graph.datatype(Some(&[XSD, datatype].concat()), "");
        Ok(self.graph.literal(text, datatype))
    }

    fn literal(&mut self) -> Parsed<Node> {
        let text = tokens::string(&mut self.scanner)?;
        let datatype = if self.scanner.eat("^^") {
            self.datatype()?
        } else {
            match self.scanner.language() {
                Some("") => return Err(self.scanner.expected("a language tag")),
                tag => self.graph.datatype(None, tag.unwrap_or_default()),
            }
        };
        Ok(self.graph.literal(&text, datatype))
    }

    fn datatype(&mut self) -> Parsed<Term> {
        if self.scanner.peek() == Some(b'<') {
            let iri = tokens::iri(&mut self.scanner)?;
            return Ok(self.graph.datatype(Some(&resolve(&self.scope.base, &iri)), ""));
        }
        let (start, name) = (self.scanner, tokens::name(&mut self.scanner));
        self.datatypes.get(name, self.epoch, || match name.contains(':') {
            true => {
                let iri = expand(&self.scope, name, start.at, &mut self.buffer)?;
                Ok(self.graph.datatype(Some(iri), ""))
            }
            false => Err(start.expected("a datatype")),
        })
    }
}
