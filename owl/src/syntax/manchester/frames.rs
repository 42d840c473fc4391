//! Frames and their sections, as axioms.

use super::DELIMITERS;
use super::expressions::{Parser, Read, at_literal};
use crate::model::{AxiomKind, Name, Part, Position, Statement, Term};
use crate::syntax::fault::{Lines, Parsed};

use AxiomKind::*;

impl Parser<'_, '_> {
    /// Reads the frame whose keyword has just been read.
    pub fn frame(
        &mut self,
        keyword: &str,
        lines: &mut Lines<'_>,
        position: Position,
    ) -> Parsed<()> {
        let annotations = self.annotations()?;
        let kind = if keyword == "Individual" {
            Some(Name::NamedIndividual)
        } else {
            Name::from_keyword(keyword)
        };
        let Some(kind) = kind else {
            let statement = self.standalone(keyword)?;
            self.sink.axiom(statement.kind, &statement.args, &annotations, position);
            return Ok(());
        };
        let subject = self.subject(kind)?;
        if self.sink.target.terms.name(subject) == Some(kind) {
            self.sink.axiom(Declaration, &[subject], &annotations, position);
        }
        while let (Some(section), after) = (
            self.ahead().0.strip_suffix(':').filter(|word| super::SECTIONS.contains(word)),
            self.ahead().1,
        ) {
            self.scanner = after;
            let mut more = self.at_name()
                || !super::is_keyword(self.ahead().0, self.names) && self.scanner.peek().is_some()
                || self.ahead().0 == "Annotations:";
            while more {
                self.scanner.peek();
                let (position, annotations) =
                    (lines.position(self.scanner.at), self.annotations()?);
                let statement = self.entry(kind, subject, section)?;
                self.sink.axiom(statement.kind, &statement.args, &annotations, position);
                more = self.scanner.eat(",");
            }
        }
        Ok(())
    }

    /// The OWL API writes a general inclusion as the frame of an expression.
    pub fn subject(&mut self, kind: Name) -> Parsed<Term> {
        match kind {
            Name::Class => self.class(),
            Name::ObjectProperty => self.role(),
            _ => self.name(kind, "a name"),
        }
    }

    /// `Annotations: …`, if that is next.
    pub fn annotations(&mut self) -> Parsed<Vec<Term>> {
        if !self.eat_word("Annotations:") {
            return Ok(Vec::new());
        }
        self.list(|parser| {
            let nested = parser.nested(Self::annotations)?;
            let args = [&parser.annotation()?[..], &nested].concat();
            Ok(parser.sink.interner.apply(Part::Annotation, &args))
        })
    }

    fn annotation(&mut self) -> Parsed<[Term; 2]> {
        let property = self.name(Name::AnnotationProperty, "an annotation property")?;
        Ok([
            property,
            if at_literal(self.scanner) {
                self.literal()?
            } else {
                self.name(Name::Iri, "an IRI or a literal")?
            },
        ])
    }

    /// One entry of a section.
    pub fn entry(&mut self, frame: Name, subject: Term, section: &str) -> Parsed<Statement> {
        use Name::{
            AnnotationProperty, Class, DataProperty, Datatype, NamedIndividual, ObjectProperty,
        };
        let iri: Read<Self> = |parser| parser.name(Name::Iri, "an IRI");
        let chain: Read<Self> =
            |parser| parser.joined(&["o"], Part::ObjectPropertyChain, Self::role);
        let (kind, read): (AxiomKind, Read<Self>) = match (frame, section) {
            (_, "Annotations") => return self.annotation_of(subject),
            (Class, "SubClassOf" | "SuperClassOf") => (SubClassOf, Self::class),
            (Class, "EquivalentTo") => (EquivalentClasses, Self::class),
            (Class, "DisjointWith") => (DisjointClasses, Self::class),
            (Class, "DisjointUnionOf") if self.sink.target.terms.name(subject).is_some() => {
                return Ok(Statement::new(
                    DisjointUnion,
                    &[vec![subject], self.list(Self::class)?].concat(),
                ));
            }
            (Class, "HasKey") => return self.key(subject),
            (Class, "Individuals") => (ClassAssertion, Self::individual),
            (ObjectProperty, "Domain") => (ObjectPropertyDomain, Self::class),
            (ObjectProperty, "Range") => (ObjectPropertyRange, Self::class),
            (ObjectProperty, "SubPropertyOf") => (SubObjectPropertyOf, Self::role),
            (ObjectProperty, "SubPropertyChain" | "SuperPropertyOf") => {
                (SubObjectPropertyOf, chain)
            }
            (ObjectProperty, "EquivalentTo") => (EquivalentObjectProperties, Self::role),
            (ObjectProperty, "DisjointWith") => (DisjointObjectProperties, Self::role),
            (ObjectProperty, "InverseOf") => (InverseObjectProperties, Self::role),
            (ObjectProperty | DataProperty, "Characteristics") => {
                let (word, after) = self.ahead();
                let kind = characteristic(word, frame)
                    .ok_or_else(|| self.scanner.expected("a characteristic of the property"))?;
                self.scanner = after;
                return Ok(Statement::new(kind, &[subject]));
            }
            (DataProperty, "Domain") => (DataPropertyDomain, Self::class),
            (DataProperty, "Range") => (DataPropertyRange, Self::data_range),
            (DataProperty, "SubPropertyOf" | "SuperPropertyOf") => {
                (SubDataPropertyOf, Self::data_property)
            }
            (DataProperty, "EquivalentTo") => (EquivalentDataProperties, Self::data_property),
            (DataProperty, "DisjointWith") => (DisjointDataProperties, Self::data_property),
            (AnnotationProperty, "Domain") => (AnnotationPropertyDomain, iri),
            (AnnotationProperty, "Range") => (AnnotationPropertyRange, iri),
            (AnnotationProperty, "SubPropertyOf") => (SubAnnotationPropertyOf, |parser| {
                parser.name(AnnotationProperty, "an annotation property")
            }),
            (Datatype, "EquivalentTo") => (DatatypeDefinition, Self::data_range),
            (NamedIndividual, "Types") => (ClassAssertion, Self::class),
            (NamedIndividual, "SameAs") => (SameIndividual, Self::individual),
            (NamedIndividual, "DifferentFrom") => (DifferentIndividuals, Self::individual),
            (NamedIndividual, "Facts") => {
                let holds = !self.eat_word("not");
                return self.fact(subject, holds);
            }
            _ => {
                return Err(self.scanner.expected(&format!(
                    "a section that this kind of frame has, not `{section}:`"
                )));
            }
        };
        let other = read(self)?;
        let reversed =
            section.starts_with("Super") || matches!(section, "SubPropertyChain" | "Types");
        Ok(Statement::new(kind, &if reversed { [other, subject] } else { [subject, other] }))
    }

    fn annotation_of(&mut self, subject: Term) -> Parsed<Statement> {
        let terms = self.sink.target.terms;
        let subject = match terms.name(subject) {
            Some(Name::AnonymousIndividual) => subject,
            Some(_) => self.sink.interner.name(Name::Iri, terms.text(subject)),
            None => return Err(self.scanner.expected("no annotations on an expression")),
        };
        let [property, value] = self.annotation()?;
        Ok(Statement::new(AnnotationAssertion, &[property, subject, value]))
    }

    pub fn fact(&mut self, subject: Term, holds: bool) -> Parsed<Statement> {
        let (property, after) = self.ahead();
        let (kinds, args) = if property != "inverse" && self.is_data(property, after) {
            (
                [NegativeDataPropertyAssertion, DataPropertyAssertion],
                [self.data_property()?, subject, self.literal()?],
            )
        } else {
            (
                [NegativeObjectPropertyAssertion, ObjectPropertyAssertion],
                [self.role()?, subject, self.individual()?],
            )
        };
        Ok(Statement::new(kinds[usize::from(holds)], &args))
    }

    fn key(&mut self, class: Term) -> Parsed<Statement> {
        let (mut objects, mut values) = (Vec::new(), Vec::new());
        while self.at_name() {
            if self.names.is(self.ahead().0, Name::DataProperty) {
                values.push(self.data_property()?);
            } else {
                objects.push(self.role()?);
            }
            self.scanner.eat(",");
        }
        if objects.is_empty() && values.is_empty() {
            return Err(self.scanner.expected("a property"));
        }
        Ok(Statement::new(
            HasKey,
            &[
                class,
                self.sink.interner.apply(Part::ObjectKeys, &objects),
                self.sink.interner.apply(Part::DataKeys, &values),
            ],
        ))
    }

    /// An axiom that belongs to no entity.
    pub fn standalone(&mut self, keyword: &str) -> Parsed<Statement> {
        let is_data = self.names.is(self.ahead().0, Name::DataProperty);
        let (kind, read): (AxiomKind, Read<Self>) = match keyword {
            "EquivalentClasses" => (EquivalentClasses, Self::class),
            "DisjointClasses" => (DisjointClasses, Self::class),
            "EquivalentProperties" if is_data => (EquivalentDataProperties, Self::data_property),
            "EquivalentProperties" => (EquivalentObjectProperties, Self::role),
            "DisjointProperties" if is_data => (DisjointDataProperties, Self::data_property),
            "DisjointProperties" => (DisjointObjectProperties, Self::role),
            "SameIndividual" => (SameIndividual, Self::individual),
            "DifferentIndividuals" => (DifferentIndividuals, Self::individual),
            "Rule" => return self.rule(),
            _ => return Err(self.scanner.expected("a frame")),
        };
        Ok(Statement::new(kind, &self.list(read)?))
    }

    fn rule(&mut self) -> Parsed<Statement> {
        let body = if self.scanner.eat("->") {
            Vec::new()
        } else {
            self.list(Self::atom).and_then(|atoms| self.scanner.expect("->").map(|()| atoms))?
        };
        let head = if self.at_name() || self.scanner.peek() == Some(b'(') {
            self.list(Self::atom)?
        } else {
            Vec::new()
        };
        Ok(Statement::new(
            DLSafeRule,
            &[
                self.sink.interner.apply(Part::Body, &body),
                self.sink.interner.apply(Part::Head, &head),
            ],
        ))
    }

    fn atom(&mut self) -> Parsed<Term> {
        let (name, mut after) = self.ahead();
        let is = |kind: Name| self.names.is(name, kind);
        let (mut part, mut args) = match name {
            "SameAs" | "DifferentFrom" => {
                self.scanner = after;
                (
                    if name == "SameAs" {
                        Part::SameIndividualAtom
                    } else {
                        Part::DifferentIndividualsAtom
                    },
                    Vec::new(),
                )
            }
            _ if is(Name::Datatype) => (Part::DataRangeAtom, vec![self.data_range()?]),
            _ if is(Name::DataProperty) => (Part::DataPropertyAtom, vec![self.data_property()?]),
            _ if is(Name::ObjectProperty) || name == "inverse" => {
                (Part::ObjectPropertyAtom, vec![self.role()?])
            }
            _ if !name.is_empty() && after.peek() == Some(b'(') => {
                (Part::BuiltInAtom, vec![self.name(Name::Iri, "a rule atom")?])
            }
            _ => (Part::ClassAtom, vec![self.class()?]),
        };
        self.scanner.expect("(")?;
        args.extend(self.list(Self::rule_argument)?);
        let iri = self.sink.target.terms.text(args[0]);
        if part == Part::BuiltInAtom && args.len() == 2 && !iri.starts_with(super::SWRL_BUILT_INS) {
            (part, args[0]) = (Part::ClassAtom, self.sink.interner.name(Name::Class, iri));
        }
        self.sink
            .conform(part.signature(), &mut args)
            .map_err(|what| self.scanner.expected(what))?;
        self.scanner.expect(")")?;
        Ok(self.sink.interner.apply(part, &args))
    }

    fn rule_argument(&mut self) -> Parsed<Term> {
        if !self.scanner.eat("?") {
            return if at_literal(self.scanner) { self.literal() } else { self.individual() };
        }
        if self.ahead().0.contains([':', '<']) {
            return self.name(Name::Variable, "a variable");
        }
        Ok(self
            .sink
            .interner
            .name(Name::Variable, &format!("urn:swrl:var#{}", self.scanner.word(&DELIMITERS))))
    }
}

/// The axiom for a word such as `Transitive`.
pub fn characteristic(word: &str, property: Name) -> Option<AxiomKind> {
    AxiomKind::from_keyword(&[word, property.keyword()?].concat())
}
