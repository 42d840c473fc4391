//! Each file of `test-ontologies/` that has a `.tsv` beside it gives exactly that, and is complete.

use eland::Reasoner;

use crate::{example, tsv};

#[test]
fn every_example_gives_its_expected_result() {
    let entries = [example(""), example("cases")]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let inputs: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|name| name != "tsv" && name != "md"))
        .collect();
    assert!(inputs.len() > 10);
    for input in inputs {
        let expected = std::fs::read_to_string(input.with_extension("tsv")).unwrap();
        for workers in [1, 2, 16] {
            let reasoner = Reasoner::builder().path(&input).workers(workers).build().unwrap();
            assert_eq!(tsv(&reasoner, false), expected, "{}", input.display());
            assert_eq!(reasoner.verdict().reasons(), [], "{}", input.display());
        }
    }
}
