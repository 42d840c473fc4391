//! The library's errors as the exceptions of `_errors.py`.

use eland::Error;
use pyo3::prelude::*;

pub fn exception(py: Python<'_>, error: Error) -> PyErr {
    instance(py, &error).map_or_else(|failure| failure, PyErr::from_value)
}

fn instance<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let class = match error {
        Error::Read { .. } => "ReadError",
        Error::Malformed { .. } => "MalformedError",
        Error::MissingImport { .. } => "MissingImportError",
        Error::Name { .. } => "UnknownNameError",
        Error::Inconsistent => "InconsistentError",
        Error::Incoherent(_) => "IncoherentError",
        _ => "ElandError",
    };
    let instance =
        py.import("eland_reasoner._errors")?.call_method1(class, (error.to_string(),))?;
    match error {
        Error::Read { document, .. } => instance.setattr("file", document)?,
        Error::Malformed { location, .. } => {
            instance.setattr("file", location.document())?;
            instance.setattr("line", location.line())?;
            instance.setattr("column", location.column())?;
        }
        Error::MissingImport { document, iri, .. } => {
            instance.setattr("file", document)?;
            instance.setattr("iri", iri)?;
        }
        Error::Name { candidates, .. } => instance.setattr("candidates", candidates)?,
        _ => {}
    }
    Ok(instance)
}
