//! Turns records into axioms, and lets the reasoner sort them into classes.

use eland::horned_owl::model::{
    Build, ClassAssertion, ClassExpression, Component, DataRange, EquivalentClasses,
    FacetRestriction, Literal, RcStr,
};
use eland::horned_owl::vocab::Facet;
use eland::{Depth, Reasoner};

const INTEGER: &str = "http://www.w3.org/2001/XMLSchema#integer";

fn main() -> eland::Result<()> {
    let build: Build<RcStr> = Build::new();
    let iri = |name: &str| format!("http://example.org/fleet#{name}");
    let cores = || build.data_property(iri("cores"));
    let number =
        |n: u32| Literal::Datatype { literal: n.to_string(), datatype_iri: build.iri(INTEGER) };

    let mut axioms: Vec<Component<RcStr>> = Vec::new();
    for (tier, least) in [("Server", 4), ("ComputeNode", 32)] {
        let bound = FacetRestriction { f: Facet::MinInclusive, l: number(least) };
        let range = DataRange::DatatypeRestriction(build.datatype(INTEGER), vec![bound]);
        let definition = ClassExpression::DataSomeValuesFrom { dp: cores(), dr: range };
        axioms.push(EquivalentClasses(vec![build.class(iri(tier)).into(), definition]).into());
    }
    let records = [("gateway", 2), ("mail", 8), ("render", 96)];
    for (host, count) in records {
        let ce = ClassExpression::DataHasValue { dp: cores(), l: number(count) };
        axioms.push(ClassAssertion { ce, i: build.named_individual(iri(host)).into() }.into());
    }

    let reasoner = Reasoner::builder().components(axioms).build()?;
    for (host, _) in records {
        println!(
            "{host}: {:?}",
            reasoner.types(host, Depth::Direct)?.iris().collect::<Vec<&str>>()
        );
    }
    Ok(())
}
