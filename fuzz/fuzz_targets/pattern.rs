//! The first line is a pattern and the rest a word, on which the range and the index must agree.
#![no_main]

use eland_datatype_index::{DataRange, Datatype, DatatypeIndex, Facet, Literal};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (pattern, word) = text.split_once('\n').unwrap_or((text, ""));
    let string = |text| Literal::typed(text, Datatype::String);
    if let Ok(range) = DataRange::from(Datatype::String).restrict(Facet::Pattern, string(pattern))
        && let Ok(value) = string(word).value()
        && let Some(matches) = range.contains(&value)
    {
        assert_ne!(range.complement().contains(&value), Some(matches));
        let index: DatatypeIndex<_, _> = [((), range, ())].into_iter().collect();
        let answer = index.containing(&(), &value.into());
        assert!(!answer.exhaustive || answer.found.len() == usize::from(matches));
    }
});
