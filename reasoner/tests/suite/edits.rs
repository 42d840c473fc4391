//! Edits, against classifying the edited ontology afresh.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use eland::{Annotations, Answer, Cancellation, Changes, Depth, EdgeOptions, Error, Reasoner};
use fastrand::Rng;

use crate::{NS, classify, dl, document, from_text, kinds, oracle, outline, seeds, tsv};

/// All that a reasoner says about some classes, but for where axioms stand.
fn answers(reasoner: &Reasoner, classes: &[String]) -> Vec<String> {
    let shown = |answer: eland::Result<Answer<'_>>| {
        let answer = answer.unwrap();
        format!("{:?} {:?}", answer.entities, kinds(&answer.verdict))
    };
    let mut all = vec![
        tsv(reasoner, true),
        format!("{:?} {:?}", reasoner.counts(), reasoner.uncertain()),
        format!("{:?}", reasoner.unsatisfiable_classes().collect::<Vec<_>>()),
    ];
    for reason in reasoner.verdict().reasons().iter().chain(&reasoner.notes()) {
        all.push(format!("{} {:?}", reason.message, reason.readable));
    }
    if !reasoner.is_consistent() {
        return all;
    }
    let edges = reasoner.edges(&EdgeOptions::default()).unwrap();
    all.push(format!("{:?}", edges.iter().collect::<Vec<_>>()));
    for individual in reasoner.individuals() {
        all.push(shown(reasoner.types(individual.iri(), Depth::Direct)));
    }
    let named: Vec<String> = reasoner.classes().map(|class| format!("{class:?}")).collect();
    for text in classes.iter().chain(&named) {
        let Ok(class) = reasoner.class(text) else {
            all.push(reasoner.class(text).unwrap_err().to_string());
            continue;
        };
        for depth in [Depth::Direct, Depth::All] {
            let each = [class.subclasses(depth), class.superclasses(depth), class.instances(depth)];
            all.extend(each.map(|answer| format!("{text} {depth:?} {}", shown(answer))));
        }
        all.push(shown(class.equivalents()));
    }
    if let Ok(question) = reasoner.axiom(&format!("SubClassOf({} {})", classes[0], classes[1])) {
        let explanation = question.explain().unwrap();
        let axioms = explanation
            .iter()
            .flat_map(|explanation| &explanation.justification)
            .map(|entry| &entry.1);
        all.push(format!("{:?} {:?}", question.entailment(), axioms.collect::<BTreeSet<_>>()));
    }
    all
}

/// The gained and the lost rows of the TSV.
fn rows(changes: &Changes<'_>) -> [BTreeSet<String>; 2] {
    let sides = [
        (&changes.gained, &changes.unsatisfiable),
        (&changes.lost, &changes.no_longer_unsatisfiable),
    ];
    sides.map(|(links, empty)| {
        let nothing = "equivalentClass\thttp://www.w3.org/2002/07/owl#Nothing";
        let links = (links.iter())
            .map(|link| [link.subject.iri(), link.relation.name(), link.object.iri()].join("\t"));
        links.chain(empty.iter().map(|class| format!("{}\t{nothing}", class.iri()))).collect()
    })
}

/// Starts from some of the axioms, and adds the others and removes a few. Returns how many steps
/// did without a new saturation.
fn walk(seed: u64, mut pool: Vec<String>, class: impl Fn(&mut Rng) -> String) -> usize {
    let (rng, el_only) = (&mut Rng::with_seed(!seed), seed % 4 == 3);
    let saturations = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&saturations);
    let builder = |axioms: &[String]| from_text(document(&axioms.join("\n"))).el_only(el_only);
    let mut axioms = pool.split_off(pool.len() * rng.usize(2..5) / 5);
    let mut old = builder(&axioms)
        .progress(move |progress| _ = counter.fetch_add(progress.total, Relaxed))
        .build()
        .unwrap();
    let mut cheap = 0;
    while !pool.is_empty() {
        let mut removed = Vec::new();
        if !axioms.is_empty() && (rng.u32(..8) == 0 || !old.is_consistent()) {
            let at = if old.is_consistent() { rng.usize(..axioms.len()) } else { axioms.len() - 1 };
            removed.push(axioms.remove(at));
            // Another text may be the same axiom.
            let is_same = |text: &String| {
                let edit = classify(text).edit().remove(&*removed[0]).apply().unwrap();
                edit.counts().axioms == 0
            };
            axioms.retain(|axiom| !is_same(axiom));
        }
        let added = pool.split_off(pool.len().saturating_sub(rng.usize(1..3)));
        let before = saturations.load(Relaxed);
        let new = old.edit().remove(removed.join("\n")).add(added.join("\n")).apply().unwrap();
        cheap += usize::from(saturations.load(Relaxed) == before);
        let story = format!("seed {seed}\n{}\n- {removed:?}\n+ {added:?}", axioms.join("\n"));
        axioms.extend(added);

        let (fresh, classes) = (builder(&axioms).build().unwrap(), [class(rng), class(rng)]);
        let (found, expected) = (answers(&new, &classes), answers(&fresh, &classes));
        found.iter().zip(&expected).for_each(|(text, other)| assert_eq!(text, other, "{story}"));
        assert_eq!(found.len(), expected.len(), "{story}");
        if old.is_consistent() && new.is_consistent() {
            let [after, before]: [BTreeSet<String>; 2] = [&new, &old]
                .map(|reasoner| tsv(reasoner, false).lines().map(str::to_owned).collect());
            for reasoner in [&new, &fresh] {
                let changes = reasoner.changes_since(&old).unwrap();
                assert_eq!(rows(&changes), [&after - &before, &before - &after], "{story}");
            }
        }
        old = new;
    }
    cheap
}

#[test]
fn a_walk_over_el_equals_a_fresh_classification() {
    let pool = |seed| oracle::ontology(seed).iter().map(ToString::to_string).collect();
    let class = |rng: &mut Rng| oracle::class(rng, 2, true).to_string();
    let cheap: usize = seeds(150).map(|seed| walk(seed, pool(seed), class)).sum();
    assert!(cheap > 100, "{cheap}");
}

#[test]
fn a_walk_over_all_constructs_equals_a_fresh_classification() {
    let pool = |seed| dl::syntax::ontology(seed).iter().map(ToString::to_string).collect();
    let class = |rng: &mut Rng| dl::syntax::class(rng, 1).to_string();
    seeds(100).for_each(|seed| _ = walk(seed, pool(seed), class));
}

/// The base has the property axioms, and the edits bring new names and new ranges.
#[test]
fn a_long_chain_of_cheap_edits_equals_a_fresh_classification() {
    let pool = |seed: u64| {
        let (mut plain, mut schema) = (Vec::new(), Vec::new());
        for part in 0..3 {
            for axiom in oracle::ontology(3 * seed + part) {
                let mut text = axiom.to_string().replace(":C0", &format!(":B{part}"));
                text =
                    text.replace(":C5", &format!(":D{part}")).replace(":i2", &format!(":h{part}"));
                let is_global = ["ObjectOneOf", "Key", "Same", "top", "NegativeData"];
                let is_schema = ["Sub", "Range", "Domain", "Functional", "Reflexive"];
                let keyword = text[..text.find('(').unwrap()].replace("SubClassOf", "");
                if is_global.iter().any(|word| text.contains(word)) {
                } else if is_schema.iter().any(|word| keyword.contains(word))
                    || text.contains("Self")
                    || text.contains("AllValues")
                {
                    schema.extend((part == seed % 3).then_some(text));
                } else {
                    plain.push(text);
                }
            }
        }
        [plain, schema].concat()
    };
    let class = |rng: &mut Rng| oracle::class(rng, 2, true).to_string();
    let cheap: usize = seeds(80).map(|seed| walk(seed, pool(seed), class)).sum();
    assert!(cheap > 300, "{cheap}");
}

#[test]
fn threads_edit_one_base_at_once() {
    let base = classify(r#"DataPropertyAssertion(:cores :n "4"^^xsd:integer)"#);
    std::thread::scope(|scope| {
        for least in 1..=8 {
            let base = &base;
            scope.spawn(move || {
                let definition = format!(":Big{least} EquivalentTo cores some integer[>= {least}]");
                let draft = base.edit().add(definition).apply().unwrap();
                let expected = if least <= 4 { format!("n:Big{least}") } else { String::new() };
                assert_eq!(outline(&draft), expected);
                assert!(draft.class(&format!("Big{least}")).is_ok());
                assert!(draft.class(&format!("Big{}", least % 8 + 1)).is_err());
            });
        }
    });
    assert_eq!(base.counts().classes, 0);
}

#[test]
fn an_edit_may_be_in_any_syntax() {
    let base = classify("SubClassOf(ObjectSomeValuesFrom(:r owl:Thing) :A)");
    for text in [
        "ObjectPropertyAssertion(:r :a :b) # a comment".to_owned(),
        format!("\u{feff}Prefix(x:=<{NS}>)\r\nObjectPropertyAssertion(r x:a <{NS}b>)"),
        "\n:a Type r some owl:Thing\n\n:b Type owl:Thing\n".to_owned(),
        document("ObjectPropertyAssertion(:r :a :b)"),
        format!("<{NS}a> <{NS}r> <{NS}b> ."),
        format!("Prefix: : <{NS}> Individual: a Facts: r b"),
    ] {
        let draft = base.edit().add(&*text).apply().unwrap();
        assert_eq!(outline(&draft), "a:A", "{text}");
        assert!(draft.verdict().is_complete(), "{text}");
        assert_eq!(outline(&draft.edit().remove(&*text).apply().unwrap()), "", "{text}");
    }
}

#[test]
fn a_malformed_edit_is_an_error_with_its_position() {
    let base = classify("SubClassOf(:A :B)");
    for (text, start) in [
        ("SubClassOf(:B :C)\nSubClassOf(:C", "edit:2:14: "),
        (":B SubClassOf :C\n:C SubClassOf :D :E", "edit:2:18: "),
        ("SubClassOf(:B Unknown)", "no class is named Unknown"),
        ("Ontology(Import(<urn:x>))", "edit: an edit cannot have imports"),
        ("SubClassOf(:B :C) Import(<urn:x>)", "edit: an edit cannot have imports"),
        ("nonsense", "edit:1:1: "),
    ] {
        let message = base.edit().add(text).apply().unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    assert_eq!(outline(&base), "A<B");
    let stop = Cancellation::default();
    stop.cancel();
    let stopped = base.with_cancellation(stop).edit().add("SubClassOf(:B :C)").apply();
    assert!(matches!(stopped, Err(Error::Cancelled)));
    assert_eq!(outline(&base.edit().add("SubClassOf(:B :C)").apply().unwrap()), "A<B B<C");
}

#[test]
fn removal_ignores_annotations_and_order_and_warns_of_what_is_not_there() {
    let base =
        classify(r#"EquivalentClasses(Annotation(rdfs:comment "x") :A :B) SubClassOf(:B :C)"#);
    let draft = base.edit().remove("EquivalentClasses(:B :A)\nSubClassOf(:A :C)").apply().unwrap();
    assert_eq!(outline(&draft), "B<C");
    assert!(
        matches!(draft.warnings(), [only] if only.starts_with("removal:2:1: there is no such axiom"))
    );
}

#[test]
fn anonymous_individuals_of_two_edits_are_apart() {
    let base = classify("DisjointClasses(:A :B) ClassAssertion(:A _:x)");
    let draft = base.edit().add("ClassAssertion(:B _:x)").apply().unwrap();
    assert!(draft.edit().add("ClassAssertion(:A _:x)").apply().unwrap().is_consistent());
    let both = "ClassAssertion(:A _:y) ClassAssertion(:B _:y)";
    assert!(!base.edit().add(both).apply().unwrap().is_consistent());
}

#[test]
fn a_name_of_two_kinds_comes_and_goes_with_its_axioms() {
    let (base, pun) =
        (classify("ObjectPropertyAssertion(:p :a :b)"), r#"DataPropertyAssertion(:p :a "x")"#);
    let draft = base.edit().add(pun).apply().unwrap();
    assert_eq!(kinds(draft.verdict()), ["illegal-name"]);
    assert!(draft.edit().remove(pun).apply().unwrap().verdict().is_complete());
    assert!(
        base.edit()
            .add("ObjectPropertyAssertion(:p :b :a)")
            .apply()
            .unwrap()
            .verdict()
            .is_complete()
    );
}

#[test]
fn labels_follow_edits_however_they_are_kept() {
    let file = tempfile::Builder::new().suffix(".obo").tempfile().unwrap();
    std::fs::write(&file, "[Term]\nid: X:1\nname: cell\n[Term]\nid: X:2\nname: part\n").unwrap();
    for keep in [Annotations::Labels, Annotations::LabelsOnDemand, Annotations::All] {
        let base = Reasoner::builder().path(file.path()).annotations(keep).build().unwrap();
        let draft = (base.edit())
            .add("SubClassOf(X:3 'cell') AnnotationAssertion(rdfs:label X:3 \"neuron\")")
            .apply()
            .unwrap();
        assert_eq!(
            draft.changes_since(&base).unwrap().gained[0].to_string(),
            "neuron SubClassOf cell"
        );
        assert!(draft.class("neuron").is_ok() && base.class("neuron").is_err());
        let last =
            draft.edit().remove("AnnotationAssertion(rdfs:label X:2 \"part\")").apply().unwrap();
        assert!(last.class("part").is_err() && last.class("neuron").is_ok(), "{keep:?}");
        assert!(draft.class("part").is_ok());
    }
}

#[test]
fn changes_tell_a_lost_link_from_one_that_has_become_indirect() {
    let old = classify("SubClassOf(:A :C) SubClassOf(:D :C) DisjointClasses(:A :E)");
    let edit = old.edit().add(":A SubClassOf :B\n:B SubClassOf :C\n:E SubClassOf :A");
    let new = edit.remove("SubClassOf(:D :C)").apply().unwrap();
    let changes = new.changes_since(&old).unwrap();
    let lost: Vec<_> =
        changes.lost.iter().map(|link| (link.to_string(), link.holds_in_both)).collect();
    assert_eq!(lost[..2], [("A SubClassOf C".into(), true), ("D SubClassOf C".into(), false)]);
    assert_eq!(changes.unsatisfiable.iter().map(ToString::to_string).collect::<Vec<_>>(), ["E"]);
    assert!(new.changes_since(&new).unwrap().is_empty());
}

#[cfg(feature = "horned-owl")]
#[test]
fn an_edit_may_be_in_horned_owls_model() {
    use eland::horned_owl::model::{Build, SubClassOf};
    let build = Build::new_arc();
    let class = |name: &str| build.class(format!("{NS}{name}")).into();
    let link = |sub: &str, sup: &str| [SubClassOf { sub: class(sub), sup: class(sup) }];
    let base = classify("SubClassOf(:A :B)");
    let edit = base.edit().add_components(link("B", "C")).remove_components(link("A", "B"));
    assert_eq!(outline(&edit.apply().unwrap()), "B<C");
}
