//! The simple types of an XML Schema, which are read only from a file.
#![no_main]

use eland_owl::documents::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("eland-fuzz-{}.xsd", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    eland_fuzz::check(Input::Schema(path.clone()), None);
    std::fs::remove_file(path).unwrap();
});
