//! The native part of the Python package. It converts and waits; the library does the rest.

#![allow(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]

mod arguments;
mod classes;
mod errors;
mod values;
mod work;

mod ontology;
mod reasoner;

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs a line of the `eland` command, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| eland_cli::main(words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<classes::Reasoner>()?;
    module.add_class::<classes::Ontology>()?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
