//! The constructors of the OWL 2 structural specification, with their keywords and arguments.
//!
//! Functional syntax and OWL/XML are both read from this table, and functional syntax is written
//! from it.

/// What a leaf names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Class,
    ObjectProperty,
    DataProperty,
    AnnotationProperty,
    NamedIndividual,
    Datatype,
    AnonymousIndividual,
    Variable,
    /// An IRI that stands for itself: a facet, a built-in, or the subject or value of an annotation.
    Iri,
    Language,
    /// The digits of a cardinality.
    Count,
}

impl Name {
    /// The kinds of entity that can be declared, with their keywords.
    pub const ENTITIES: [(Name, &str); 6] = [
        (Name::Class, "Class"),
        (Name::ObjectProperty, "ObjectProperty"),
        (Name::DataProperty, "DataProperty"),
        (Name::AnnotationProperty, "AnnotationProperty"),
        (Name::NamedIndividual, "NamedIndividual"),
        (Name::Datatype, "Datatype"),
    ];

    pub const PROPERTIES: [Name; 3] =
        [Name::ObjectProperty, Name::DataProperty, Name::AnnotationProperty];

    pub fn from_keyword(keyword: &str) -> Option<Name> {
        Name::ENTITIES.iter().find(|(_, text)| *text == keyword).map(|(name, _)| *name)
    }

    pub fn keyword(self) -> Option<&'static str> {
        Name::ENTITIES.iter().find(|(name, _)| *name == self).map(|(_, keyword)| *keyword)
    }
}

/// What may stand as an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Named(Name),
    ClassExpression,
    Role,
    RoleOrChain,
    Individual,
    DataRange,
    Literal,
    Entity,
    AnnotationSubject,
    AnnotationValue,
    Atom,
    IndividualOrVariable,
    LiteralOrVariable,
    Only(Part),
}

impl Sort {
    /// What a bare IRI names in this place.
    pub fn bare(self) -> Option<Name> {
        match self {
            Sort::Named(name) => Some(name).filter(|name| *name != Name::Count),
            Sort::ClassExpression => Some(Name::Class),
            Sort::Role | Sort::RoleOrChain => Some(Name::ObjectProperty),
            Sort::Individual | Sort::IndividualOrVariable => Some(Name::NamedIndividual),
            Sort::DataRange => Some(Name::Datatype),
            Sort::AnnotationSubject | Sort::AnnotationValue => Some(Name::Iri),
            Sort::Literal | Sort::LiteralOrVariable | Sort::Entity | Sort::Atom | Sort::Only(_) => {
                None
            }
        }
    }

    pub fn admits_name(self, name: Name) -> bool {
        match name {
            Name::AnonymousIndividual => {
                matches!(self.bare(), Some(Name::NamedIndividual)) || self.is_annotation_term()
            }
            Name::Variable => matches!(self, Sort::IndividualOrVariable | Sort::LiteralOrVariable),
            _ => {
                self == Sort::Named(name)
                    || self.bare() == Some(name)
                    || self == Sort::Entity && name.keyword().is_some()
            }
        }
    }

    fn is_annotation_term(self) -> bool {
        matches!(self, Sort::AnnotationSubject | Sort::AnnotationValue)
    }

    pub fn admits_literal(self) -> bool {
        matches!(self, Sort::Literal | Sort::LiteralOrVariable | Sort::AnnotationValue)
    }

    pub fn admits(self, op: Op) -> bool {
        match op {
            Op::Class(_) => self == Sort::ClassExpression,
            Op::Range(_) => self == Sort::DataRange,
            Op::Part(Part::ObjectInverseOf) => matches!(self, Sort::Role | Sort::RoleOrChain),
            Op::Part(Part::ObjectPropertyChain) => self == Sort::RoleOrChain,
            Op::Part(part) => {
                self == Sort::Only(part) || self == Sort::Atom && part.keyword().ends_with("Atom")
            }
        }
    }

    /// The constructor of this sort that has the keyword.
    pub fn op(self, keyword: &str) -> Option<Op> {
        let op = match self {
            Sort::ClassExpression => ClassOp::from_keyword(keyword)?.into(),
            Sort::DataRange => RangeOp::from_keyword(keyword)?.into(),
            _ => Part::from_keyword(keyword)?.into(),
        };
        self.admits(op).then_some(op)
    }

    pub fn describe(self) -> &'static str {
        match self {
            Sort::Named(Name::Class) => "a class",
            Sort::Named(Name::ObjectProperty) | Sort::Role => "an object property",
            Sort::Named(Name::DataProperty) => "a data property",
            Sort::Named(Name::AnnotationProperty) => "an annotation property",
            Sort::Named(Name::Datatype) => "a datatype",
            Sort::Named(Name::Count) => "a non-negative integer",
            Sort::Named(_) | Sort::AnnotationSubject => "an IRI",
            Sort::ClassExpression => "a class expression",
            Sort::RoleOrChain => "an object property or a chain",
            Sort::Individual => "an individual",
            Sort::DataRange => "a data range",
            Sort::Literal => "a literal",
            Sort::Entity => "an entity such as Class(…)",
            Sort::AnnotationValue => "an IRI or a literal",
            Sort::Atom => "a rule atom",
            Sort::IndividualOrVariable => "an individual or a variable",
            Sort::LiteralOrVariable => "a literal or a variable",
            Sort::Only(Part::FacetRestriction) => "a facet",
            Sort::Only(Part::ObjectKeys | Part::DataKeys) => "a list of properties in parentheses",
            Sort::Only(part) => part.keyword(),
        }
    }
}

/// A place in an argument list.
#[derive(Clone, Copy, Debug)]
pub enum Slot {
    One(Sort),
    /// The filler of a cardinality. If it is left out, the top class or datatype is stored.
    Optional(Sort),
    /// One or more. The standard asks for two in places, but tools write one.
    Several(Sort),
    Any(Sort),
}

macro_rules! constructors {
    ($(#[$doc:meta])* $name:ident { $($variant:ident [$($slot:expr),*])* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(clippy::enum_variant_names, reason = "the variants are the keywords of the standard")]
        pub enum $name { $($variant),* }

        impl $name {
            pub fn from_keyword(keyword: &str) -> Option<$name> {
                match keyword {
                    $(stringify!($variant) => Some($name::$variant),)*
                    _ => None,
                }
            }

            pub fn keyword(self) -> &'static str {
                match self { $($name::$variant => stringify!($variant)),* }
            }

            pub fn signature(self) -> &'static [Slot] {
                use {Slot::*, Sort::*};
                match self { $($name::$variant => &[$($slot),*]),* }
            }
        }
    };
}

const CLASS: Sort = Sort::ClassExpression;
const DATA: Sort = Sort::Named(Name::DataProperty);
const NOTE: Sort = Sort::Named(Name::AnnotationProperty);
const COUNT: Sort = Sort::Named(Name::Count);
const IRI: Sort = Sort::Named(Name::Iri);

constructors! {
    /// A constructor of class expressions.
    ClassOp {
        ObjectIntersectionOf [Several(CLASS)]
        ObjectUnionOf [Several(CLASS)]
        ObjectComplementOf [One(CLASS)]
        ObjectOneOf [Several(Individual)]
        ObjectSomeValuesFrom [One(Role), One(CLASS)]
        ObjectAllValuesFrom [One(Role), One(CLASS)]
        ObjectHasValue [One(Role), One(Individual)]
        ObjectHasSelf [One(Role)]
        ObjectMinCardinality [One(COUNT), One(Role), Optional(CLASS)]
        ObjectMaxCardinality [One(COUNT), One(Role), Optional(CLASS)]
        ObjectExactCardinality [One(COUNT), One(Role), Optional(CLASS)]
        DataSomeValuesFrom [Several(DATA), One(DataRange)]
        DataAllValuesFrom [Several(DATA), One(DataRange)]
        DataHasValue [One(DATA), One(Literal)]
        DataMinCardinality [One(COUNT), One(DATA), Optional(DataRange)]
        DataMaxCardinality [One(COUNT), One(DATA), Optional(DataRange)]
        DataExactCardinality [One(COUNT), One(DATA), Optional(DataRange)]
    }
}

constructors! {
    /// A constructor of data ranges.
    RangeOp {
        DataIntersectionOf [Several(DataRange)]
        DataUnionOf [Several(DataRange)]
        DataComplementOf [One(DataRange)]
        DataOneOf [Several(Literal)]
        DatatypeRestriction [One(Named(Name::Datatype)), Several(Only(Part::FacetRestriction))]
    }
}

constructors! {
    /// Any other constructor that occurs inside an axiom.
    Part {
        ObjectInverseOf [One(Named(Name::ObjectProperty))]
        ObjectPropertyChain [Several(Role)]
        FacetRestriction [One(IRI), One(Literal)]
        ObjectKeys [Any(Role)]
        DataKeys [Any(DATA)]
        // The annotations of an annotation are stored after these two.
        Annotation [One(NOTE), One(AnnotationValue)]
        Body [Any(Atom)]
        Head [Any(Atom)]
        ClassAtom [One(CLASS), One(IndividualOrVariable)]
        DataRangeAtom [One(DataRange), One(LiteralOrVariable)]
        ObjectPropertyAtom [One(Role), One(IndividualOrVariable), One(IndividualOrVariable)]
        DataPropertyAtom [One(DATA), One(IndividualOrVariable), One(LiteralOrVariable)]
        BuiltInAtom [One(IRI), Any(LiteralOrVariable)]
        SameIndividualAtom [One(IndividualOrVariable), One(IndividualOrVariable)]
        DifferentIndividualsAtom [One(IndividualOrVariable), One(IndividualOrVariable)]
    }
}

constructors! {
    /// A kind of axiom.
    AxiomKind {
        Declaration [One(Entity)]
        SubClassOf [One(CLASS), One(CLASS)]
        EquivalentClasses [Several(CLASS)]
        DisjointClasses [Several(CLASS)]
        DisjointUnion [One(Named(Name::Class)), Several(CLASS)]
        SubObjectPropertyOf [One(RoleOrChain), One(Role)]
        EquivalentObjectProperties [Several(Role)]
        DisjointObjectProperties [Several(Role)]
        InverseObjectProperties [One(Role), One(Role)]
        ObjectPropertyDomain [One(Role), One(CLASS)]
        ObjectPropertyRange [One(Role), One(CLASS)]
        FunctionalObjectProperty [One(Role)]
        InverseFunctionalObjectProperty [One(Role)]
        ReflexiveObjectProperty [One(Role)]
        IrreflexiveObjectProperty [One(Role)]
        SymmetricObjectProperty [One(Role)]
        AsymmetricObjectProperty [One(Role)]
        TransitiveObjectProperty [One(Role)]
        SubDataPropertyOf [One(DATA), One(DATA)]
        EquivalentDataProperties [Several(DATA)]
        DisjointDataProperties [Several(DATA)]
        DataPropertyDomain [One(DATA), One(CLASS)]
        DataPropertyRange [One(DATA), One(DataRange)]
        FunctionalDataProperty [One(DATA)]
        DatatypeDefinition [One(Named(Name::Datatype)), One(DataRange)]
        HasKey [One(CLASS), One(Only(Part::ObjectKeys)), One(Only(Part::DataKeys))]
        SameIndividual [Several(Individual)]
        DifferentIndividuals [Several(Individual)]
        ClassAssertion [One(CLASS), One(Individual)]
        ObjectPropertyAssertion [One(Role), One(Individual), One(Individual)]
        NegativeObjectPropertyAssertion [One(Role), One(Individual), One(Individual)]
        DataPropertyAssertion [One(DATA), One(Individual), One(Literal)]
        NegativeDataPropertyAssertion [One(DATA), One(Individual), One(Literal)]
        AnnotationAssertion [One(NOTE), One(AnnotationSubject), One(AnnotationValue)]
        SubAnnotationPropertyOf [One(NOTE), One(NOTE)]
        AnnotationPropertyDomain [One(NOTE), One(IRI)]
        AnnotationPropertyRange [One(NOTE), One(IRI)]
        DLSafeRule [One(Only(Part::Body)), One(Only(Part::Head))]
    }
}

impl AxiomKind {
    pub fn is_annotation(self) -> bool {
        use AxiomKind::*;
        matches!(
            self,
            AnnotationAssertion
                | SubAnnotationPropertyOf
                | AnnotationPropertyDomain
                | AnnotationPropertyRange
        )
    }

    pub fn is_logical(self) -> bool {
        self != AxiomKind::Declaration && !self.is_annotation()
    }

    /// How many leading arguments are written in a fixed place.
    pub fn placed_arguments(self) -> usize {
        self.signature().iter().take_while(|slot| matches!(slot, Slot::One(_))).count()
    }

    /// How many leading arguments have a place that means something.
    pub fn ordered_arguments(self) -> usize {
        if self == AxiomKind::InverseObjectProperties { 0 } else { self.placed_arguments() }
    }
}

/// A constructor of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    Class(ClassOp),
    Range(RangeOp),
    Part(Part),
}

impl Op {
    pub fn keyword(self) -> &'static str {
        match self {
            Op::Class(op) => op.keyword(),
            Op::Range(op) => op.keyword(),
            Op::Part(op) => op.keyword(),
        }
    }

    pub fn signature(self) -> &'static [Slot] {
        match self {
            Op::Class(op) => op.signature(),
            Op::Range(op) => op.signature(),
            Op::Part(op) => op.signature(),
        }
    }

    /// The place from which the arguments are a set, if they are.
    pub fn set_from(self) -> Option<usize> {
        use {ClassOp::*, Part::*, RangeOp::*};
        match self {
            Op::Class(ObjectIntersectionOf | ObjectUnionOf | ObjectOneOf)
            | Op::Range(DataIntersectionOf | DataUnionOf | DataOneOf)
            | Op::Part(ObjectKeys | DataKeys) => Some(0),
            Op::Range(DatatypeRestriction) => Some(1),
            Op::Part(Annotation) => Some(2),
            _ => None,
        }
    }

    /// Puts the arguments that form a set in one order, so that equal sets are one term. Returns how
    /// many arguments are left without the repeated ones.
    #[inline]
    pub fn normalize<T: Copy + Ord>(self, args: &mut [T]) -> usize {
        let Some(from) = self.set_from() else { return args.len() };
        args[from..].sort_unstable();
        let mut end = from;
        for at in from..args.len() {
            if end == from || args[end - 1] != args[at] {
                args[end] = args[at];
                end += 1;
            }
        }
        end
    }

    /// Whether the constructor, applied to one argument, means that argument.
    pub fn is_idempotent(self) -> bool {
        use {ClassOp::*, RangeOp::*};
        matches!(
            self,
            Op::Class(ObjectIntersectionOf | ObjectUnionOf)
                | Op::Range(DataIntersectionOf | DataUnionOf)
                | Op::Part(Part::ObjectPropertyChain)
        )
    }
}

impl From<ClassOp> for Op {
    fn from(op: ClassOp) -> Op {
        Op::Class(op)
    }
}

impl From<RangeOp> for Op {
    fn from(op: RangeOp) -> Op {
        Op::Range(op)
    }
}

impl From<Part> for Op {
    fn from(op: Part) -> Op {
        Op::Part(op)
    }
}
