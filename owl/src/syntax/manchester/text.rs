//! Terms and axioms as text for people: Manchester syntax, with labels or short names.

use crate::model::vocabulary::{OWL, XSD, local_name};
use crate::model::{Axiom, AxiomKind, ClassOp, Name, Op, Part, RangeOp, Term, Terms, View, deeper};
use crate::syntax::functional::text::quoted;

/// Writes terms with the labels that `label` knows.
pub struct Manchester<'a> {
    pub terms: &'a Terms,
    label: &'a (dyn Fn(Term) -> Option<&'a str> + Sync),
    /// Whether it is for a document, in which a label is a spelling and a literal has its datatype.
    verbatim: bool,
}

impl<'a> Manchester<'a> {
    pub fn unlabelled(terms: &'a Terms) -> Manchester<'a> {
        Manchester::labelled(terms, &|_| None)
    }

    pub fn labelled(
        terms: &'a Terms,
        label: &'a (dyn Fn(Term) -> Option<&'a str> + Sync),
    ) -> Manchester<'a> {
        Manchester { terms, label, verbatim: false }
    }

    pub fn verbatim(
        terms: &'a Terms,
        spelling: &'a (dyn Fn(Term) -> Option<&'a str> + Sync),
    ) -> Manchester<'a> {
        Manchester { terms, label: spelling, verbatim: true }
    }

    pub fn term(&self, term: Term) -> String {
        match self.terms.get(term) {
            View::Name(Name::AnonymousIndividual, label) => format!("_:{label}"),
            View::Name(Name::Count, digits) => digits.to_owned(),
            View::Name(Name::Variable, iri) if self.verbatim => format!("?<{iri}>"),
            // The OWL API takes a prefixed name only for an entity.
            View::Name(Name::Iri, iri) if self.verbatim => format!("<{iri}>"),
            View::Name(..) if self.verbatim => (self.label)(term).unwrap_or_default().to_owned(),
            View::Name(Name::Variable, iri) => format!("?{}", local_name(iri)),
            View::Name(_, iri) => match (self.label)(term) {
                Some(label) if label.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                    label.to_owned()
                }
                Some(label) => format!("'{}'", label.replace('\\', "\\\\").replace('\'', "\\'")),
                None if iri.starts_with(OWL) => format!("owl:{}", local_name(iri)),
                None => local_name(iri).to_owned(),
            },
            View::Literal(text, datatype) => self.literal(text, datatype),
            View::Apply(Op::Class(op), args) => deeper(|| self.class(op, args)),
            View::Apply(Op::Range(op), args) => deeper(|| self.range(op, args)),
            View::Apply(Op::Part(part), args) => self.part(part, args),
        }
    }

    fn literal(&self, text: &str, datatype: Term) -> String {
        let numeral = text.parse::<f64>().is_ok()
            && text.bytes().all(|b| b.is_ascii_digit() || b"+-.".contains(&b));
        match (self.terms.name(datatype), self.terms.text(datatype).strip_prefix(XSD)) {
            (Some(Name::Language), _) => format!("{}@{}", quoted(text), self.terms.text(datatype)),
            (_, Some("string")) => quoted(text),
            _ if self.verbatim => format!("{}^^{}", quoted(text), self.term(datatype)),
            (_, Some("integer")) if numeral && !text.contains('.') => text.to_owned(),
            (_, Some("decimal")) if numeral && text.contains('.') => text.to_owned(),
            (_, Some("boolean")) if matches!(text, "true" | "false") => text.to_owned(),
            _ => format!("{}^^{}", quoted(text), self.term(datatype)),
        }
    }

    /// A term, in parentheses unless it reads as one word.
    pub(super) fn operand(&self, term: Term) -> String {
        match self.terms.get(term) {
            View::Apply(
                Op::Class(ClassOp::ObjectOneOf)
                | Op::Range(RangeOp::DataOneOf | RangeOp::DatatypeRestriction),
                _,
            )
            | View::Apply(Op::Part(_), _)
            | View::Name(..)
            | View::Literal(..) => self.term(term),
            View::Apply(..) => format!("({})", self.term(term)),
        }
    }

    pub(super) fn sequence(&self, args: &[Term], separator: &str) -> String {
        args.iter().map(|arg| self.term(*arg)).collect::<Vec<String>>().join(separator)
    }

    /// Names first, and then by text, because ids differ from run to run.
    fn set(&self, args: &[Term], separator: &str, show: fn(&Self, Term) -> String) -> String {
        let mut texts: Vec<(bool, String)> =
            args.iter().map(|arg| (self.terms.name(*arg).is_none(), show(self, *arg))).collect();
        texts.sort_unstable();
        texts.into_iter().map(|(_, text)| text).collect::<Vec<String>>().join(separator)
    }

    fn class(&self, op: ClassOp, args: &[Term]) -> String {
        use ClassOp::*;
        let last = args.len() - 1;
        let restriction = |word: &str| {
            format!("{} {word} {}", self.sequence(&args[..last], ", "), self.operand(args[last]))
        };
        let cardinality = |word: &str| {
            format!(
                "{} {word} {} {}",
                self.term(args[1]),
                self.term(args[0]),
                self.operand(args[2])
            )
        };
        match op {
            ObjectIntersectionOf => self.set(args, " and ", Self::operand),
            ObjectUnionOf => self.set(args, " or ", Self::operand),
            ObjectComplementOf => format!("not {}", self.operand(args[0])),
            ObjectOneOf => format!("{{{}}}", self.set(args, ", ", Self::term)),
            ObjectSomeValuesFrom | DataSomeValuesFrom => restriction("some"),
            ObjectAllValuesFrom | DataAllValuesFrom => restriction("only"),
            ObjectHasValue | DataHasValue => restriction("value"),
            ObjectHasSelf => format!("{} Self", self.term(args[0])),
            ObjectMinCardinality | DataMinCardinality => cardinality("min"),
            ObjectMaxCardinality | DataMaxCardinality => cardinality("max"),
            ObjectExactCardinality | DataExactCardinality => cardinality("exactly"),
        }
    }

    fn range(&self, op: RangeOp, args: &[Term]) -> String {
        match op {
            RangeOp::DataIntersectionOf => self.class(ClassOp::ObjectIntersectionOf, args),
            RangeOp::DataUnionOf => self.class(ClassOp::ObjectUnionOf, args),
            RangeOp::DataComplementOf => self.class(ClassOp::ObjectComplementOf, args),
            RangeOp::DataOneOf => self.class(ClassOp::ObjectOneOf, args),
            RangeOp::DatatypeRestriction => {
                format!("{}[{}]", self.term(args[0]), self.facets(&args[1..]).join(", "))
            }
        }
    }

    /// Lower bounds come first.
    pub fn facets(&self, facets: &[Term]) -> Vec<String> {
        let mut texts: Vec<String> = facets.iter().map(|facet| self.term(*facet)).collect();
        texts.sort_unstable_by_key(|text| {
            (!text.starts_with('>') && !text.starts_with("min"), text.clone())
        });
        texts
    }

    fn part(&self, part: Part, args: &[Term]) -> String {
        match part {
            Part::ObjectInverseOf => format!("inverse ({})", self.term(args[0])),
            Part::ObjectPropertyChain => self.sequence(args, " o "),
            Part::FacetRestriction => {
                let facet = local_name(self.terms.text(args[0]));
                let sign = FACET_SIGNS
                    .iter()
                    .find(|(_, name)| *name == facet)
                    .map_or(facet, |(sign, _)| sign);
                format!("{sign} {}", self.term(args[1]))
            }
            Part::Body | Part::Head => self.sequence(args, ", "),
            Part::ObjectKeys | Part::DataKeys => self.set(args, ", ", Self::term),
            Part::SameIndividualAtom => format!("SameAs({})", self.sequence(args, ", ")),
            Part::DifferentIndividualsAtom => {
                format!("DifferentFrom({})", self.sequence(args, ", "))
            }
            _ => format!("{}({})", self.operand(args[0]), self.sequence(&args[1..], ", ")),
        }
    }

    pub fn axiom(&self, Axiom { kind, args, .. }: Axiom<'_>) -> String {
        use AxiomKind::*;
        let infix = |word: &str| self.sequence(args, &format!(" {word} "));
        let symmetric = |word: &str| match args.len() {
            2 => self.set(args, &format!(" {word} "), Self::term),
            _ => format!("{}: {}", kind.keyword(), self.set(args, ", ", Self::term)),
        };
        let fact = || self.sequence(&[args[1], args[0], args[2]], " ");
        match kind {
            SubClassOf => infix("SubClassOf"),
            SubObjectPropertyOf | SubDataPropertyOf | SubAnnotationPropertyOf => {
                infix("SubPropertyOf")
            }
            ObjectPropertyDomain | DataPropertyDomain | AnnotationPropertyDomain => infix("Domain"),
            ObjectPropertyRange | DataPropertyRange | AnnotationPropertyRange => infix("Range"),
            DatatypeDefinition => infix("EquivalentTo"),
            EquivalentClasses | EquivalentObjectProperties | EquivalentDataProperties => {
                symmetric("EquivalentTo")
            }
            DisjointClasses | DisjointObjectProperties | DisjointDataProperties => {
                symmetric("DisjointWith")
            }
            InverseObjectProperties => symmetric("InverseOf"),
            SameIndividual => symmetric("SameAs"),
            DifferentIndividuals => symmetric("DifferentFrom"),
            DisjointUnion => format!(
                "{} DisjointUnionOf {}",
                self.term(args[0]),
                self.set(&args[1..], ", ", Self::term)
            ),
            HasKey => {
                let keys = [self.terms.args(args[1]), self.terms.args(args[2])].concat();
                format!("{} HasKey {}", self.term(args[0]), self.set(&keys, ", ", Self::term))
            }
            ClassAssertion => format!("{} Type {}", self.term(args[1]), self.term(args[0])),
            ObjectPropertyAssertion | DataPropertyAssertion | AnnotationAssertion => fact(),
            NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion => {
                format!("not ({})", fact())
            }
            DLSafeRule => format!("Rule: {}", infix("->")),
            Declaration
            | FunctionalObjectProperty
            | InverseFunctionalObjectProperty
            | ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty
            | TransitiveObjectProperty
            | FunctionalDataProperty => {
                let word = kind
                    .keyword()
                    .trim_end_matches("ObjectProperty")
                    .trim_end_matches("DataProperty");
                format!("{word}: {}", self.term(args[0]))
            }
        }
    }
}

pub const FACET_SIGNS: [(&str, &str); 4] =
    [(">=", "minInclusive"), (">", "minExclusive"), ("<=", "maxInclusive"), ("<", "maxExclusive")];
