//! The generators give what their descriptions say.

use eland::{Depth, Reasoner};
use eland_bench::Workload;

#[test]
fn the_grids_have_the_published_counts() {
    for (workload, axioms, individuals) in
        [(Workload::GridSmall, 230_670, 36_191), (Workload::Grid, 1_087_124, 131_637)]
    {
        let text = workload.generate(1.0, 7);
        let count = |start: &str| text.lines().filter(|line| line.starts_with(start)).count();
        assert_eq!(count("") - count("Prefix(") - count("Ontology(") - count(")"), axioms);
        let kinds = ["Class", "ObjectProperty", "DataProperty", "NamedIndividual"];
        assert_eq!(
            kinds.map(|kind| count(&format!("Declaration({kind}("))),
            [65, 33, 109, individuals]
        );
    }
}

#[test]
fn each_query_class_has_instances() {
    let reasoner =
        Reasoner::builder().bytes("grid", Workload::Grid.generate(0.02, 1)).build().unwrap();
    for class in ["UK_Site", "Idle_CE", "x64_Cluster"] {
        assert!(
            !reasoner.class(class).unwrap().instances(Depth::Direct).unwrap().entities.is_empty()
        );
    }
}

#[test]
fn every_workload_is_seeded_coherent_and_safe() {
    for workload in [Workload::Clinical, Workload::Grid, Workload::Catalog, Workload::LabResults] {
        let text = workload.generate(0.01, 1);
        assert!(text == workload.generate(0.01, 1) && text != workload.generate(0.01, 2));
        let reasoner = Reasoner::builder().bytes(workload.name(), text).build().unwrap();
        assert!(reasoner.is_consistent() && reasoner.verdict().is_complete(), "{workload:?}");
        assert_eq!(reasoner.unsatisfiable_classes().count(), 0);
    }
}

#[test]
fn every_shape_is_consistent() {
    for shape in eland_bench::SHAPES {
        let reasoner = Reasoner::builder().bytes(shape.name, shape.generate(30)).build().unwrap();
        assert!(reasoner.is_consistent() && reasoner.counts().axioms >= 30, "{}", shape.name);
    }
}
