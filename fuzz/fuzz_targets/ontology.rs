//! Any bytes, in whatever syntax they seem to be, give a hierarchy or an error.
#![no_main]

use eland::{Annotations, HierarchyOptions, Reasoner};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let builder = Reasoner::builder().bytes("input", bytes).ignore_missing_imports(true);
    if let Ok(reasoner) = builder.annotations(Annotations::All).build()
        && reasoner.is_consistent()
    {
        reasoner.write_hierarchy(&HierarchyOptions::default(), std::io::sink()).unwrap();
    }
});
