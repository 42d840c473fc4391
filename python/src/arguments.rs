//! Python's arguments as the library's.

use std::path::PathBuf;

use eland::{Builder, Reasoner, Syntax};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::work::Workers;

#[derive(FromPyObject)]
pub enum Input {
    #[pyo3(annotation = "bytes")]
    Bytes(PyBackedBytes),
    #[pyo3(annotation = "path")]
    Path(PathBuf),
}

#[derive(FromPyObject)]
pub enum Text {
    #[pyo3(annotation = "str")]
    Str(String),
    #[pyo3(annotation = "bytes")]
    Bytes(PyBackedBytes),
}

impl From<Text> for Vec<u8> {
    fn from(text: Text) -> Vec<u8> {
        match text {
            Text::Str(text) => text.into(),
            Text::Bytes(bytes) => bytes.to_vec(),
        }
    }
}

/// An argument that may be one thing, several, or `None`.
pub type Several<'py> = Option<Bound<'py, PyAny>>;

pub fn list<'py, T: FromPyObjectOwned<'py>>(argument: Several<'py>) -> PyResult<Vec<T>> {
    let Some(argument) = argument else { return Ok(Vec::new()) };
    match argument.extract::<T>() {
        Ok(only) => Ok(vec![only]),
        Err(_) => argument.try_iter()?.map(|item| item?.extract().map_err(Into::into)).collect(),
    }
}

/// The items of a mapping, in its order.
pub fn pairs(mapping: Option<Bound<'_, PyAny>>) -> PyResult<Vec<(String, String)>> {
    let Some(mapping) = mapping else { return Ok(Vec::new()) };
    mapping.py().get_type::<PyDict>().call1((mapping,))?.cast::<PyDict>()?.items().extract()
}

/// What a name stands for, among a few.
pub fn choice<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(choice, _)| *choice == name).map(|(_, value)| *value);
    found.ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|(choice, _)| *choice).collect();
        PyValueError::new_err(format!("{what} is one of {}, not {name:?}", names.join(", ")))
    })
}

pub fn syntax(name: &str) -> PyResult<Syntax> {
    let known = "ofn, owx, owl, ttl, nt, omn, obo or json";
    Syntax::from_name(name)
        .ok_or_else(|| PyValueError::new_err(format!("{name:?} names no syntax; use {known}")))
}

pub fn workers(count: Option<usize>) -> PyResult<Workers> {
    match count {
        None | Some(1..=1024) => Ok(Workers(count)),
        _ => Err(PyValueError::new_err("workers is a number from 1 to 1024, or None")),
    }
}

/// The keywords that say what to read, and how far to reason.
pub fn builder(
    inputs: Vec<Input>,
    input_syntax: Option<&str>,
    catalog: Several<'_>,
    datatypes: Several<'_>,
    ignore_missing_imports: bool,
    el_only: bool,
    effort: f64,
) -> PyResult<Builder> {
    if inputs.is_empty() {
        return Err(PyTypeError::new_err("at least one input is needed: a path, or bytes"));
    }
    if effort.is_nan() || effort <= 0.0 {
        return Err(PyValueError::new_err("effort is a number above 0"));
    }
    let mut builder = Reasoner::builder()
        .ignore_missing_imports(ignore_missing_imports)
        .el_only(el_only)
        .effort(effort);
    for (input, number) in inputs.into_iter().zip(1..) {
        builder = match input {
            Input::Bytes(bytes) => builder.bytes(format!("<input {number}>"), &*bytes),
            Input::Path(path) => builder.path(path),
        };
    }
    builder = list::<PathBuf>(catalog)?.into_iter().fold(builder, Builder::catalog);
    builder = list::<PathBuf>(datatypes)?.into_iter().fold(builder, Builder::datatypes);
    Ok(input_syntax.map(syntax).transpose()?.into_iter().fold(builder, Builder::syntax))
}
