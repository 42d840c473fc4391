use std::sync::Arc;

use eland_owl::documents::{Input, Loader, Options};
use eland_owl::model::{Name, Terms, View};
use eland_owl::monitor::Monitor;

use super::*;

const NONE: [usize; 0] = [];

/// The axioms that fail, by their place. A vertex is `names: links`, and a link `properties>place`. It
/// is a root if it has an individual, whose name is in lower case, and the first is a top.
fn failing(axioms: &[&str], vertices: &[&str]) -> Vec<usize> {
    let text = format!("Prefix(:=<urn:>) Ontology(\n{}\n)", axioms.join("\n"));
    let (options, monitor) = (Options::default(), Monitor::default());
    let loader = Loader::new(Arc::new(Terms::default()), &options, &monitor);
    let ontology = loader.load([Ok(Input::Bytes("axioms".into(), text.into()))]).unwrap();
    let program = Program::new(&ontology, <_>::default()).unwrap();
    let term = |kind, name: &str| ontology.terms.find(View::Name(kind, &format!("urn:{name}")));
    let concept = |name: &str| {
        program.concept(term(Name::Class, name).or(term(Name::NamedIndividual, name)).unwrap())
    };
    let link = |text: &str| {
        let (roles, target) = text.split_once('>').unwrap();
        let role =
            |name| Role { name: term(Name::ObjectProperty, name).unwrap(), is_inverse: false };
        Link {
            roles: roles.split('+').map(role).collect(),
            count: 1,
            target: target.parse().unwrap(),
        }
    };
    let vertex = |(place, text): (usize, &&str)| {
        let (names, links) = text.split_once(':').unwrap();
        let is_root = names.contains(char::is_lowercase);
        let mut names: Vec<_> = names.split_whitespace().filter_map(concept).collect();
        names.sort_unstable();
        let (links, values) = (links.split_whitespace().map(link).collect(), Some(Vec::new()));
        Vertex { names, model: 0, is_root, is_top: place == 0, loops: Vec::new(), links, values }
    };
    let faults = check(&ontology, &program, vertices.iter().enumerate().map(vertex).collect());
    assert_eq!(faults.is_faulty[0], !faults.axioms.is_empty());
    faults.axioms.iter().map(|id| ontology.location(*id).line().unwrap() as usize - 2).collect()
}

#[test]
fn a_copy_that_meets_its_parent_breaks_asymmetry() {
    let axioms = [
        "SubClassOf(:A ObjectSomeValuesFrom(:r :A))",
        "SubClassOf(:A ObjectHasValue(:s :a))",
        "AsymmetricObjectProperty(:s)",
    ];
    assert_eq!(failing(&axioms, &["a: r>1", "A: r>1 s>0"]), NONE);
    assert_eq!(failing(&axioms, &["a: s>1", "A: r>1 s>0"]), [2]);
}

#[test]
fn all_copies_count_at_an_individual() {
    let axioms = ["InverseFunctionalObjectProperty(:s)", "SubClassOf(:A ObjectHasValue(:s :a))"];
    assert_eq!(failing(&axioms, &["A: s>1", "a:"]), [0]);
    assert_eq!(failing(&[axioms[0], "ClassAssertion(:A :b)"], &["A b: s>1", ":"]), NONE);
}

#[test]
fn a_parent_counts_as_a_neighbour() {
    let axioms = ["InverseObjectProperties(:r :s)", "SubClassOf(:B ObjectMaxCardinality(1 :s))"];
    assert_eq!(failing(&axioms, &[": r>1", "B:"]), NONE);
    assert_eq!(failing(&axioms, &[": r>1", "B: s>2", ":"]), [1]);
}

#[test]
fn a_universal_holds_along_chains() {
    let axioms = [
        "SubObjectPropertyOf(ObjectPropertyChain(:r :t) :t)",
        "SubClassOf(:A ObjectAllValuesFrom(:t :B))",
    ];
    assert_eq!(failing(&axioms, &["A: r>1", ": r>1 t>2", "B: r>3", ":"]), NONE);
    assert_eq!(failing(&axioms, &["A: r>1", ": r>1 t>2", ":"]), [1]);
}

#[test]
fn a_missing_successor_or_case_is_a_fault() {
    let axioms =
        ["SubClassOf(:A ObjectSomeValuesFrom(:r :B))", "SubClassOf(:B ObjectUnionOf(:C :D))"];
    assert_eq!(failing(&axioms, &["A: r>1", "B D:"]), NONE);
    assert_eq!(failing(&axioms, &["A: r>1", "C:"]), [0]);
    assert_eq!(failing(&axioms, &["A: r>1", "B:"]), [1]);
}

#[test]
fn a_key_needs_one_element() {
    let axioms =
        ["HasKey(:A (:r) ())", "ClassAssertion(:A :a)", "ObjectPropertyAssertion(:r :b :c)"];
    assert_eq!(failing(&axioms, &["A a b: r>1", "c:"]), NONE);
    assert_eq!(failing(&axioms, &["A a: r>1", "c:", "A b: r>1"]), [0]);
}
