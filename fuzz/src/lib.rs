//! What the target of every reader checks.

use std::sync::{Arc, Once};

use eland_owl::documents::Input;
use eland_owl::documents::round_trip::{WRITTEN, difference, read};
use eland_owl::syntax::Syntax;

/// Any input gives an error or an ontology, and each syntax refuses that or gives it back.
pub fn check(input: Input, syntax: Option<Syntax>) {
    // Handing tiny inputs to other threads would take most of the time.
    static POOL: Once = Once::new();
    POOL.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap()
    });
    let Ok(ontology) = read(&Arc::default(), input, syntax) else { return };
    for written in WRITTEN {
        if let Some(fault) = difference(&ontology, written) {
            panic!("{written:?}: {fault}");
        }
    }
}
