//! Names, literals, class expressions and data ranges in Manchester syntax.

use super::{DELIMITERS, FACET_SIGNS};
use crate::model::vocabulary::{RDF, XSD};
use crate::model::{ClassOp, Name, Op, Part, RangeOp, Term, deeper};
use crate::syntax::fault::{Parsed, check_nesting};
use crate::syntax::names::Names;
use crate::syntax::scanner::Scanner;
use crate::syntax::sink::Sink;

const RESTRICTIONS: [&str; 7] = ["some", "only", "value", "Self", "min", "max", "exactly"];

pub struct Parser<'a, 's> {
    pub scanner: Scanner<'a>,
    pub sink: &'a mut Sink<'s>,
    pub names: &'a dyn Names,
    pub depth: usize,
}

pub type Read<P> = fn(&mut P) -> Parsed<Term>;

impl<'a> Parser<'a, '_> {
    /// The next name or keyword, and the scanner after it.
    pub fn ahead(&self) -> (&'a str, Scanner<'a>) {
        let mut ahead = self.scanner;
        (ahead.spelling(&DELIMITERS).unwrap_or_default(), ahead)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let (next, after) = self.ahead();
        self.scanner = if next == word { after } else { self.scanner };
        next == word
    }

    /// Whether a name comes next, rather than a connective, a section or punctuation.
    pub fn at_name(&self) -> bool {
        self.at_word() && !matches!(self.ahead().0, "and" | "or" | "that" | "not")
    }

    fn at_word(&self) -> bool {
        let word = self.ahead().0;
        !word.is_empty() && word != "->" && !super::is_keyword(word, self.names)
    }

    /// Passes `not` or `inverse` before an operand. The OWL API writes a name that is a keyword bare.
    fn eat_operator(&mut self, word: &str) -> bool {
        let (next, mut after) = self.ahead();
        if next != word {
            return false;
        }
        let mut operand = Parser { scanner: after, sink: self.sink, names: self.names, depth: 0 };
        let is_restricted = RESTRICTIONS.contains(&operand.ahead().0)
            && [Name::ObjectProperty, Name::DataProperty]
                .iter()
                .any(|kind| self.names.is(word, *kind));
        let has_operand = matches!(after.peek(), Some(b'(' | b'{'))
            || operand.at_name()
            || operand.eat_word("not");
        has_operand && !is_restricted && self.eat_word(word)
    }

    /// In a document, any word will do where a name has to stand.
    pub fn name(&mut self, kind: Name, what: &str) -> Parsed<Term> {
        self.scanner.peek();
        let is_keyword = !self.at_name() || RESTRICTIONS.contains(&self.ahead().0);
        if !self.at_word()
            || is_keyword && self.names.is_question() && !self.names.is(self.ahead().0, kind)
        {
            return Err(self.scanner.expected(what));
        }
        let (offset, spelling) = (self.scanner.at, self.scanner.spelling(&DELIMITERS)?);
        if spelling.starts_with("_:") && matches!(kind, Name::NamedIndividual | Name::Iri) {
            return Ok(self.sink.anonymous(spelling));
        }
        Ok(self.sink.interner.name(kind, &self.names.resolve(spelling, kind, offset)?))
    }

    pub fn individual(&mut self) -> Parsed<Term> {
        self.name(Name::NamedIndividual, "an individual")
    }

    pub fn data_property(&mut self) -> Parsed<Term> {
        self.name(Name::DataProperty, "a data property")
    }

    pub fn role(&mut self) -> Parsed<Term> {
        if !self.eat_operator("inverse") {
            return self.name(Name::ObjectProperty, "an object property");
        }
        let bracketed = self.scanner.eat("(");
        let named = self.name(Name::ObjectProperty, "an object property")?;
        if bracketed {
            self.scanner.expect(")")?;
        }
        Ok(self.sink.interner.apply(Part::ObjectInverseOf, &[named]))
    }

    /// One or more, with commas between.
    pub fn list(&mut self, read: Read<Self>) -> Parsed<Vec<Term>> {
        let mut items = vec![read(self)?];
        while self.scanner.eat(",") {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// One or more, with any of the words between.
    pub fn joined(&mut self, words: &[&str], op: impl Into<Op>, read: Read<Self>) -> Parsed<Term> {
        let mut operands = vec![read(self)?];
        while words.iter().any(|word| self.eat_word(word)) {
            operands.push(read(self)?);
        }
        Ok(self.sink.interner.apply(op, &operands))
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        // A filler in parentheses counts twice.
        check_nesting(self.depth / 2, self.scanner.at)?;
        let inner = deeper(|| read(self));
        self.depth -= 1;
        inner
    }

    /// `not …`, `( … )` or `{ … }`, which class expressions and data ranges have alike.
    fn bracketed(
        &mut self,
        [not, one_of]: [Op; 2],
        [primary, whole, member]: [Read<Self>; 3],
    ) -> Parsed<Option<Term>> {
        let (term, close) = if self.eat_operator("not") {
            let operand = self.nested(primary)?;
            return Ok(Some(self.sink.interner.apply(not, &[operand])));
        } else if self.scanner.eat("(") {
            (self.nested(whole)?, ")")
        } else if self.scanner.eat("{") {
            let members = self.list(member)?;
            (self.sink.interner.apply(one_of, &members), "}")
        } else {
            return Ok(None);
        };
        self.scanner.expect(close).map(|()| Some(term))
    }

    pub fn class(&mut self) -> Parsed<Term> {
        self.joined(&["or"], ClassOp::ObjectUnionOf, |parser| {
            parser.joined(&["and", "that"], ClassOp::ObjectIntersectionOf, Self::primary)
        })
    }

    fn primary(&mut self) -> Parsed<Term> {
        let ops = [ClassOp::ObjectComplementOf.into(), ClassOp::ObjectOneOf.into()];
        if let Some(term) = self.bracketed(ops, [Self::primary, Self::class, Self::individual])? {
            return Ok(term);
        }
        let (first, mut after) = self.ahead();
        let start = self.scanner;
        let is_inverse = self.eat_operator("inverse");
        self.scanner = start;
        if is_inverse || RESTRICTIONS.contains(&after.spelling(&DELIMITERS).unwrap_or_default()) {
            return self.nested(|parser| parser.restriction(first, after));
        }
        self.name(Name::Class, "a class expression")
    }

    /// Whether a property is a data property. If it is punned or undeclared, what follows decides.
    pub fn is_data(&self, property: &str, mut filler: Scanner<'a>) -> bool {
        let [data, object] =
            [Name::DataProperty, Name::ObjectProperty].map(|kind| self.names.is(property, kind));
        if data != object {
            return data;
        }
        while filler.eat("(") || filler.eat("{") || filler.eat("not ") {}
        at_literal(filler)
            || filler.spelling(&DELIMITERS).is_ok_and(|name| self.names.is(name, Name::Datatype))
    }

    /// `filler` stands after the restriction's keyword.
    fn restriction(&mut self, property: &str, mut filler: Scanner<'a>) -> Parsed<Term> {
        use ClassOp::*;
        if ["min", "max", "exactly"].iter().any(|word| filler.text[..filler.at].ends_with(word)) {
            filler.spelling(&DELIMITERS)?;
        }
        let is_data = (property != "inverse" || self.names.is(property, Name::DataProperty))
            && self.is_data(property, filler);
        let mut args = vec![if is_data { self.data_property()? } else { self.role()? }];
        let (mut word, mut after) = self.ahead();
        // The OWL API writes `some Self`.
        let mut further = after;
        if word == "some" && further.spelling(&DELIMITERS)? == "Self" {
            (word, after) = ("Self", further);
        }
        let (object_op, data_op) = match word {
            "some" => (ObjectSomeValuesFrom, DataSomeValuesFrom),
            "only" => (ObjectAllValuesFrom, DataAllValuesFrom),
            "value" => (ObjectHasValue, DataHasValue),
            "Self" if !is_data => (ObjectHasSelf, ObjectHasSelf),
            "min" => (ObjectMinCardinality, DataMinCardinality),
            "max" => (ObjectMaxCardinality, DataMaxCardinality),
            "exactly" => (ObjectExactCardinality, DataExactCardinality),
            _ => return Err(self.scanner.expected("some, only, value, min, max or exactly")),
        };
        self.scanner = after;
        let counts = matches!(word, "min" | "max" | "exactly");
        if counts {
            let (digits, after) = self.ahead();
            args.insert(
                0,
                self.sink.interner.count(
                    digits.parse().map_err(|_| self.scanner.expected("a non-negative integer"))?,
                ),
            );
            self.scanner = after;
        }
        let has_filler = !counts
            || self.at_name()
            || self.ahead().0 == "not"
            || matches!(self.scanner.peek(), Some(b'(' | b'{'));
        match (word, is_data) {
            ("Self", _) => {}
            ("value", true) => args.push(self.literal()?),
            ("value", false) => args.push(self.individual()?),
            (_, true) => args.push(if has_filler { self.data_primary()? } else { Term::LITERAL }),
            (_, false) => args.push(if has_filler { self.primary()? } else { Term::THING }),
        }
        Ok(self.sink.interner.apply(if is_data { data_op } else { object_op }, &args))
    }

    pub fn data_range(&mut self) -> Parsed<Term> {
        self.joined(&["or"], RangeOp::DataUnionOf, |parser| {
            parser.joined(&["and"], RangeOp::DataIntersectionOf, Self::data_primary)
        })
    }

    fn data_primary(&mut self) -> Parsed<Term> {
        let ops = [RangeOp::DataComplementOf.into(), RangeOp::DataOneOf.into()];
        if let Some(term) =
            self.bracketed(ops, [Self::data_primary, Self::data_range, Self::literal])?
        {
            return Ok(term);
        }
        let datatype = self.name(Name::Datatype, "a data range")?;
        if !self.scanner.eat("[") {
            return Ok(datatype);
        }
        let args = [vec![datatype], self.list(Self::facet)?].concat();
        self.scanner.expect("]")?;
        Ok(self.sink.interner.apply(RangeOp::DatatypeRestriction, &args))
    }

    fn facet(&mut self) -> Parsed<Term> {
        let name = match FACET_SIGNS.iter().find(|(sign, _)| self.scanner.eat(sign)) {
            Some((_, name)) => name,
            None => self
                .scanner
                .word(&DELIMITERS)
                .rsplit(':')
                .next()
                .filter(|name| !name.is_empty())
                .ok_or_else(|| self.scanner.expected("a facet"))?,
        };
        let facet = self
            .sink
            .interner
            .name(Name::Iri, &[if name == "langRange" { RDF } else { XSD }, name].concat());
        let pair = [facet, self.literal()?];
        Ok(self.sink.interner.apply(Part::FacetRestriction, &pair))
    }

    pub fn literal(&mut self) -> Parsed<Term> {
        if self.scanner.peek() == Some(b'"') {
            let text = self.scanner.quoted()?;
            if self.scanner.eat("^^") {
                let datatype = self.name(Name::Datatype, "a datatype")?;
                return Ok(self.sink.interner.literal(&text, datatype));
            }
            return Ok(self
                .sink
                .interner
                .tagged(&text, self.scanner.language().unwrap_or_default()));
        }
        let (word, after) = self.ahead();
        let (text, datatype) =
            bare_literal(word).ok_or_else(|| self.scanner.expected("a literal"))?;
        self.scanner = after;
        let datatype = self.sink.interner.name(Name::Datatype, &[XSD, datatype].concat());
        Ok(self.sink.interner.literal(text, datatype))
    }
}

pub fn at_literal(mut scanner: Scanner<'_>) -> bool {
    scanner.peek() == Some(b'"') || bare_literal(scanner.word(&DELIMITERS)).is_some()
}

/// The lexical form and the datatype of a literal without quotes.
fn bare_literal(word: &str) -> Option<(&str, &'static str)> {
    let is_number = |text: &str| {
        text.parse::<f64>().is_ok() && text.ends_with(|c: char| c.is_ascii_digit() || c == '.')
    };
    Some(match word.strip_suffix(['f', 'F']) {
        Some(float)
            if is_number(float)
                || ["INF", "-INF", "Infinity", "-Infinity", "NaN"].contains(&float) =>
        {
            (float, "float")
        }
        _ if word == "true" || word == "false" => (word, "boolean"),
        _ if !is_number(word) => return None,
        _ if word.contains(['e', 'E']) => (word, "double"),
        _ => (word, if word.contains('.') { "decimal" } else { "integer" }),
    })
}
