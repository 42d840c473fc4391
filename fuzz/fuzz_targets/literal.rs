//! A literal is refused, or has a value that its datatype holds and the complement does not.
#![no_main]

use eland_datatype_index::{DataRange, Datatype, Literal};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for &datatype in Datatype::ALL.iter() {
        if let Ok(value) = Literal::typed(text, datatype).value() {
            let range = DataRange::from(datatype);
            assert_eq!(range.contains(&value), Some(true), "{datatype:?}");
            assert_eq!(range.complement().contains(&value), Some(false), "{datatype:?}");
        }
    }
});
