//! OBO Graphs JSON.
#![no_main]

use eland_owl::documents::Input;
use eland_owl::syntax::Syntax;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    eland_fuzz::check(Input::Bytes("input".into(), bytes.to_vec()), Some(Syntax::OboGraphs));
});
