//! The objects of an OBO Graphs document.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

pub type Text<'a> = Cow<'a, str>;

pub const IS_A: &str = "is_a";
pub const SUB_PROPERTY_OF: &str = "subPropertyOf";
pub const INVERSE_OF: &str = "inverseOf";
pub const TYPE: &str = "type";

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Each field may be left out or be `null`, and is not written if it is empty.
macro_rules! objects {
    ($($(#[$doc:meta])* $name:ident { $($field:ident: $kind:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Default, PartialEq, Deserialize, Serialize)]
        #[serde(rename_all = "camelCase", default)]
        pub struct $name<'a> {
            $(
                #[serde(deserialize_with = "nullable", skip_serializing_if = "is_default")]
                pub $field: $kind,
            )*
        }
    )*};
}

fn nullable<'de, D: serde::Deserializer<'de>, T: Default + Deserialize<'de>>(
    from: D,
) -> Result<T, D::Error> {
    Option::deserialize(from).map(Option::unwrap_or_default)
}

objects! {
    Meta {
        definition: Option<Box<Value<'a>>>,
        comments: Vec<Text<'a>>,
        subsets: Vec<Text<'a>>,
        synonyms: Vec<Value<'a>>,
        xrefs: Vec<Value<'a>>,
        basic_property_values: Vec<Value<'a>>,
        version: Text<'a>,
        deprecated: bool,
    }
    /// A definition, a synonym, a cross-reference, or the value of any property.
    Value {
        synonym_type: Text<'a>,
        pred: Text<'a>,
        val: Option<Text<'a>>,
        xrefs: Vec<Text<'a>>,
        meta: Meta<'a>,
    }
    Node {
        id: Text<'a>,
        lbl: Text<'a>,
        r#type: Text<'a>,
        property_type: Text<'a>,
        meta: Meta<'a>,
    }
    Edge {
        sub: Text<'a>,
        pred: Text<'a>,
        obj: Text<'a>,
        meta: Meta<'a>,
    }
    EquivalentNodes {
        node_ids: Vec<Text<'a>>,
        meta: Meta<'a>,
    }
    Definition {
        defined_class_id: Text<'a>,
        genus_ids: Vec<Text<'a>>,
        restrictions: Vec<Restriction<'a>>,
        meta: Meta<'a>,
    }
    Restriction {
        property_id: Text<'a>,
        filler_id: Text<'a>,
    }
    DomainRange {
        predicate_id: Text<'a>,
        domain_class_ids: Vec<Text<'a>>,
        range_class_ids: Vec<Text<'a>>,
        all_values_from_edges: Vec<Edge<'a>>,
    }
    Chain {
        predicate_id: Text<'a>,
        chain_predicate_ids: Vec<Text<'a>>,
        meta: Meta<'a>,
    }
}

/// The lists of a graph, in the order in which they are written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum List {
    Nodes,
    Edges,
    Equivalences,
    Definitions,
    DomainsAndRanges,
    Chains,
}

pub const LISTS: [(List, &str); 6] = [
    (List::Nodes, "nodes"),
    (List::Edges, "edges"),
    (List::Equivalences, "equivalentNodesSets"),
    (List::Definitions, "logicalDefinitionAxioms"),
    (List::DomainsAndRanges, "domainRangeAxioms"),
    (List::Chains, "propertyChainAxioms"),
];

/// The members of each graph stay text, so that they have a position and are parsed in parallel.
#[derive(Deserialize)]
pub struct Document<'a> {
    #[serde(borrow)]
    pub graphs: Vec<BTreeMap<String, &'a RawValue>>,
}
