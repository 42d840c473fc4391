//! A SNOMED CT release in a zip archive.
#![no_main]

use eland_owl::documents::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"PK\x03\x04") {
        eland_fuzz::check(Input::Bytes("input".into(), bytes.to_vec()), None);
    }
});
