//! The tags of OBO: what each means in OWL, what its value is, and where it stands.

use crate::model::AxiomKind::{self, *};
use crate::model::vocabulary::{OBO, OBO_IN_OWL, OWL, RDFS};
use crate::model::{Axiom, Terms};

pub const OBSOLESCENCE_REASON: &str = "http://purl.obolibrary.org/obo/IAO_0000231";
pub const TERMS_MERGED: &str = "http://purl.obolibrary.org/obo/IAO_0000227";
/// Marks the chain of an `equivalent_to_chain`, of which OWL 2 can say one direction.
pub const REVERSIBLE: &str = "http://purl.obolibrary.org/obo/IAO_isReversiblePropertyChain";
pub const VIEW_RELATION: &str = "logical-definition-view-relation";

/// The tags whose property is not named after them, and the label that each property is given.
const PROPERTIES: [(&str, &str, &str, &str); 23] = [
    ("name", RDFS, "label", ""),
    ("comment", RDFS, "comment", ""),
    ("remark", RDFS, "comment", ""),
    ("is_obsolete", OWL, "deprecated", ""),
    ("def", OBO, "IAO_0000115", "definition"),
    ("replaced_by", OBO, "IAO_0100001", "term replaced by"),
    ("expand_expression_to", OBO, "IAO_0000424", "expand expression to"),
    ("expand_assertion_to", OBO, "IAO_0000425", "expand assertion to"),
    ("is_anti_symmetric", OBO, "IAO_0000427", "antisymmetric property"),
    ("format-version", OBO_IN_OWL, "hasOBOFormatVersion", "has_obo_format_version"),
    ("namespace", OBO_IN_OWL, "hasOBONamespace", "has_obo_namespace"),
    ("namespace-id-rule", OBO_IN_OWL, "NamespaceIdRule", "namespace-id-rule"),
    ("alt_id", OBO_IN_OWL, "hasAlternativeId", "has_alternative_id"),
    ("xref", OBO_IN_OWL, "hasDbXref", "database_cross_reference"),
    ("subset", OBO_IN_OWL, "inSubset", "in_subset"),
    ("subsetdef", OBO_IN_OWL, "SubsetProperty", "subset_property"),
    ("synonymtypedef", OBO_IN_OWL, "SynonymTypeProperty", "synonym_type_property"),
    ("scope", OBO_IN_OWL, "hasScope", "has_scope"),
    ("has_synonym_type", OBO_IN_OWL, "hasSynonymType", "has_synonym_type"),
    ("EXACT", OBO_IN_OWL, "hasExactSynonym", "has_exact_synonym"),
    ("NARROW", OBO_IN_OWL, "hasNarrowSynonym", "has_narrow_synonym"),
    ("BROAD", OBO_IN_OWL, "hasBroadSynonym", "has_broad_synonym"),
    ("RELATED", OBO_IN_OWL, "hasRelatedSynonym", "has_related_synonym"),
];

/// The qualifiers that change what a clause means.
pub const LOGICAL_QUALIFIERS: [&str; 7] = [
    "gci_relation",
    "gci_filler",
    "cardinality",
    "minCardinality",
    "maxCardinality",
    "all_some",
    "all_only",
];

pub const CHARACTERISTICS: [(&str, AxiomKind); 6] = [
    ("is_transitive", TransitiveObjectProperty),
    ("is_reflexive", ReflexiveObjectProperty),
    ("is_symmetric", SymmetricObjectProperty),
    ("is_asymmetric", AsymmetricObjectProperty),
    ("is_functional", FunctionalObjectProperty),
    ("is_inverse_functional", InverseFunctionalObjectProperty),
];

/// The tags of a `[Typedef]` that relate it to one other name.
pub const RELATION_AXIOMS: [(&str, AxiomKind); 6] = [
    ("is_a", SubObjectPropertyOf),
    ("equivalent_to", EquivalentObjectProperties),
    ("disjoint_from", DisjointObjectProperties),
    ("inverse_of", InverseObjectProperties),
    ("domain", ObjectPropertyDomain),
    ("range", ObjectPropertyRange),
];

/// The tags of each part of a file, in the order in which they are written.
pub const HEADER: &[&str] = &[
    "format-version",
    "data-version",
    "date",
    "saved-by",
    "auto-generated-by",
    "subsetdef",
    "synonymtypedef",
    "default-namespace",
    "namespace-id-rule",
    "idspace",
    "treat-xrefs-as-equivalent",
    "treat-xrefs-as-genus-differentia",
    "treat-xrefs-as-relationship",
    "treat-xrefs-as-is_a",
    "remark",
    "import",
    "ontology",
    "property_value",
    "owl-axioms",
    "treat-xrefs-as-reverse-genus-differentia",
    "treat-xrefs-as-has-subclass",
    VIEW_RELATION,
];

pub const TERM: &[&str] = &[
    "is_anonymous",
    "name",
    "namespace",
    "alt_id",
    "def",
    "comment",
    "subset",
    "synonym",
    "xref",
    "builtin",
    "is_a",
    "intersection_of",
    "union_of",
    "equivalent_to",
    "disjoint_from",
    "relationship",
    "property_value",
    "is_obsolete",
    "replaced_by",
    "consider",
    "created_by",
    "creation_date",
];

pub const TYPEDEF: &[&str] = &[
    "is_anonymous",
    "name",
    "namespace",
    "alt_id",
    "def",
    "comment",
    "subset",
    "synonym",
    "xref",
    "property_value",
    "domain",
    "range",
    "builtin",
    "holds_over_chain",
    "is_anti_symmetric",
    "is_cyclic",
    "is_reflexive",
    "is_symmetric",
    "is_transitive",
    "is_functional",
    "is_inverse_functional",
    "is_a",
    "equivalent_to",
    "disjoint_from",
    "inverse_of",
    "transitive_over",
    "equivalent_to_chain",
    "disjoint_over",
    "is_obsolete",
    "replaced_by",
    "consider",
    "created_by",
    "creation_date",
    "expand_assertion_to",
    "expand_expression_to",
    "is_metadata_tag",
    "is_class_level",
    "is_asymmetric",
];

/// What the value of an annotation's tag is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Text,
    /// Text without spaces.
    Word,
    /// The identifier of an IRI.
    Id,
    Truth,
    /// Text in quotes, with a list of cross-references.
    Quoted,
    Xref,
}

pub fn shape(tag: &str) -> Shape {
    match tag {
        "namespace" | "alt_id" | "creation_date" | "disjoint_over" => Shape::Word,
        "subset" | "replaced_by" | "consider" => Shape::Id,
        "def" | "synonym" | "expand_expression_to" | "expand_assertion_to" => Shape::Quoted,
        "xref" => Shape::Xref,
        "builtin" => Shape::Truth,
        _ if is_scope(tag) => Shape::Quoted,
        _ if tag.starts_with("is_") && tag != "is_a" && TYPEDEF.contains(&tag) => Shape::Truth,
        _ => Shape::Text,
    }
}

/// The tag of today for one of OBO 1.0.
pub fn modern(tag: &str) -> &str {
    match tag {
        "inverse_of_on_instance_level" => "inverse_of",
        "instance_level_is_transitive" => "is_transitive",
        "xref_analog" | "xref_unknown" => "xref",
        "is_metadata" => "is_metadata_tag",
        _ => tag,
    }
}

pub fn is_scope(word: &str) -> bool {
    matches!(word, "EXACT" | "NARROW" | "BROAD" | "RELATED")
}

pub fn is_logical(tag: &str) -> bool {
    matches!(
        tag,
        "is_a"
            | "relationship"
            | "intersection_of"
            | "union_of"
            | "equivalent_to"
            | "disjoint_from"
            | "instance_of"
            | "domain"
            | "range"
            | "inverse_of"
            | "transitive_over"
            | "holds_over_chain"
            | "equivalent_to_chain"
            | "disjoint_over"
    ) || tag.starts_with("is_") && CHARACTERISTICS.iter().any(|(text, _)| *text == tag)
}

/// Whether the labels of a clause's identifiers follow it as a comment.
pub fn is_commented(tag: &str) -> bool {
    is_logical(tag) && tag != "holds_over_chain" && shape(tag) != Shape::Truth
}

/// The property of a tag, if it is not named after the tag.
pub fn special_property(tag: &str) -> Option<String> {
    let known = PROPERTIES.iter().find(|(text, ..)| *text == tag);
    known.map(|(_, namespace, local, _)| [*namespace, local].concat())
}

pub fn property_of(tag: &str) -> String {
    special_property(tag).unwrap_or_else(|| [OBO_IN_OWL, tag].concat())
}

/// The tag that stands for an annotation property, if one does.
pub fn tag_of(iri: &str) -> Option<&str> {
    let known = PROPERTIES
        .iter()
        .find(|(_, namespace, local, _)| iri.strip_prefix(namespace) == Some(local));
    let is_free = |tag: &&str| !tag.contains(':') && special_property(tag).is_none();
    let free_tag = || iri.strip_prefix(OBO_IN_OWL).filter(is_free);
    known.map(|(tag, ..)| *tag).or_else(free_tag)
}

/// The label that the property of a tag gets where it is used.
pub fn label_of(tag: &str) -> Option<&str> {
    match tag {
        "created_by" => Some("created by"),
        "creation_date" => Some("creation date"),
        "shorthand" | "consider" | "id" | VIEW_RELATION => Some(tag),
        _ if tag.starts_with("treat-xrefs-as-") && HEADER.contains(&tag) => Some(tag),
        _ => PROPERTIES
            .iter()
            .find(|(text, .., label)| *text == tag && !label.is_empty())
            .map(|entry| entry.3),
    }
}

/// Whether an axiom is one that a view relation wraps: an equivalence with one named class.
pub fn is_definition(terms: &Terms, axiom: Axiom<'_>) -> bool {
    axiom.kind == EquivalentClasses
        && axiom.args.iter().filter(|arg| terms.name(**arg).is_some()).count() == 1
}
