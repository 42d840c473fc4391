//! The IRIs that the mapping from RDF knows.

use std::sync::LazyLock;

use crate::model::Name;
use crate::model::vocabulary::{FACETS, OWL, RDF, RDFS, SWRL, XSD};

macro_rules! vocabulary {
    ($($namespace:ident { $($word:ident $local:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Word { $($($word,)*)* }

        const WORDS: &[(Word, &str, &str)] = &[$($((Word::$word, $namespace, $local),)*)*];
    };
}

vocabulary! {
    RDF {
        Type "type" First "first" Rest "rest" Nil "nil" List "List" Property "Property" Statement "Statement"
        Subject "subject" Predicate "predicate" Object "object" Value "value" Bag "Bag" Seq "Seq" Alt "Alt"
    }
    RDFS {
        RdfsClass "Class" Resource "Resource" Datatype "Datatype" SubClassOf "subClassOf"
        SubPropertyOf "subPropertyOf" Domain "domain" Range "range"
    }
    OWL {
        Ontology "Ontology" Imports "imports" VersionIri "versionIRI" Thing "Thing" Nothing "Nothing"
        Class "Class" ObjectProperty "ObjectProperty" DatatypeProperty "DatatypeProperty"
        AnnotationProperty "AnnotationProperty" OntologyProperty "OntologyProperty" NamedIndividual "NamedIndividual"
        DeprecatedClass "DeprecatedClass" DeprecatedProperty "DeprecatedProperty"
        Restriction "Restriction" DataRange "DataRange"
        FunctionalProperty "FunctionalProperty" InverseFunctionalProperty "InverseFunctionalProperty"
        ReflexiveProperty "ReflexiveProperty" IrreflexiveProperty "IrreflexiveProperty"
        SymmetricProperty "SymmetricProperty" AsymmetricProperty "AsymmetricProperty"
        TransitiveProperty "TransitiveProperty"
        EquivalentClass "equivalentClass" DisjointWith "disjointWith" DisjointUnionOf "disjointUnionOf"
        EquivalentProperty "equivalentProperty" PropertyDisjointWith "propertyDisjointWith" InverseOf "inverseOf"
        PropertyChainAxiom "propertyChainAxiom" HasKey "hasKey" SameAs "sameAs" DifferentFrom "differentFrom"
        IntersectionOf "intersectionOf" UnionOf "unionOf" ComplementOf "complementOf" OneOf "oneOf"
        DatatypeComplementOf "datatypeComplementOf" OnDatatype "onDatatype" WithRestrictions "withRestrictions"
        OnProperty "onProperty" OnProperties "onProperties" OnClass "onClass" OnDataRange "onDataRange"
        SomeValuesFrom "someValuesFrom" AllValuesFrom "allValuesFrom" HasValue "hasValue" HasSelf "hasSelf"
        MinCardinality "minCardinality" MaxCardinality "maxCardinality" Cardinality "cardinality"
        MinQualifiedCardinality "minQualifiedCardinality" MaxQualifiedCardinality "maxQualifiedCardinality"
        QualifiedCardinality "qualifiedCardinality"
        AllDisjointClasses "AllDisjointClasses" AllDisjointProperties "AllDisjointProperties"
        AllDifferent "AllDifferent" Members "members" DistinctMembers "distinctMembers"
        NegativePropertyAssertion "NegativePropertyAssertion" SourceIndividual "sourceIndividual"
        AssertionProperty "assertionProperty" TargetIndividual "targetIndividual" TargetValue "targetValue"
        Axiom "Axiom" Annotation "Annotation" AnnotatedSource "annotatedSource"
        AnnotatedProperty "annotatedProperty" AnnotatedTarget "annotatedTarget"
    }
    SWRL {
        Imp "Imp" Body "body" Head "head" Variable "Variable" AtomList "AtomList" Builtin "Builtin"
        ClassAtom "ClassAtom" DataRangeAtom "DataRangeAtom" IndividualPropertyAtom "IndividualPropertyAtom"
        DatavaluedPropertyAtom "DatavaluedPropertyAtom" BuiltinAtom "BuiltinAtom"
        SameIndividualAtom "SameIndividualAtom" DifferentIndividualsAtom "DifferentIndividualsAtom"
        ClassPredicate "classPredicate" PropertyPredicate "propertyPredicate" AtomDataRange "dataRange"
        AtomBuiltin "builtin" Argument1 "argument1" Argument2 "argument2" Arguments "arguments"
    }
}

impl Word {
    #[inline]
    pub fn numbered(number: usize) -> Option<Word> {
        WORDS.get(number).map(|(word, ..)| *word)
    }

    pub fn all() -> impl Iterator<Item = Word> {
        WORDS.iter().map(|(word, ..)| *word)
    }

    pub fn iri(self) -> &'static str {
        static IRIS: LazyLock<Vec<String>> = LazyLock::new(|| {
            WORDS.iter().map(|(_, namespace, local)| [*namespace, local].concat()).collect()
        });
        &IRIS[self as usize]
    }

    /// The type that declares an entity of this kind.
    pub fn declaring(kind: Option<Name>) -> Word {
        match kind {
            Some(Name::Class) => Word::Class,
            Some(Name::ObjectProperty) => Word::ObjectProperty,
            Some(Name::DataProperty) => Word::DatatypeProperty,
            Some(Name::AnnotationProperty) => Word::AnnotationProperty,
            Some(Name::Datatype) => Word::Datatype,
            _ => Word::NamedIndividual,
        }
    }
}

/// The kind of entity that this type declares.
pub fn declared_kind(class: Word) -> Option<Name> {
    Some(match class {
        Word::Class | Word::RdfsClass | Word::DeprecatedClass => Name::Class,
        Word::ObjectProperty => Name::ObjectProperty,
        Word::DatatypeProperty => Name::DataProperty,
        Word::AnnotationProperty | Word::OntologyProperty => Name::AnnotationProperty,
        Word::Datatype | Word::DataRange => Name::Datatype,
        Word::NamedIndividual => Name::NamedIndividual,
        _ => return None,
    })
}

/// The standard IRI for a word from the drafts of OWL 2, which the OWL API reads likewise.
#[inline]
pub fn modernized(iri: &str) -> Option<String> {
    let rest = iri.strip_prefix("http://www.w3.org/2006/12/owl")?;
    Some(match rest.strip_prefix("11#").or(rest.strip_prefix("2#"))? {
        "NegativeObjectPropertyAssertion" | "NegativeDataPropertyAssertion" => {
            Word::NegativePropertyAssertion.iri().to_owned()
        }
        "subject" => Word::AnnotatedSource.iri().to_owned(),
        "predicate" => Word::AnnotatedProperty.iri().to_owned(),
        "object" => Word::AnnotatedTarget.iri().to_owned(),
        local => [if FACETS.contains(&local) { XSD } else { OWL }, local].concat(),
    })
}
