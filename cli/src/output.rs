//! Where results go. A file is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::failure::Failure;
use crate::formats::is_gzip;
use crate::temporary::Temporary;

pub type Sink<'a> = &'a mut (dyn Write + Send);

/// Writes to the file, or without one, or for `-`, to standard output. `.gz` is gzipped.
pub fn write(
    path: Option<&Path>,
    fill: impl FnOnce(Sink<'_>) -> eland::Result<()>,
) -> Result<(), Failure> {
    let path = path.filter(|path| *path != Path::new("-"));
    let written = match path {
        Some(path) if is_gzip(path) => replace(path, |out| {
            let mut packed = GzEncoder::new(out, Compression::default());
            buffered(&mut packed, fill)?;
            Ok(packed.try_finish()?)
        }),
        Some(path) => replace(path, fill),
        None => buffered(io::stdout(), fill),
    };
    written.map_err(|error| match error {
        eland::Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        eland::Error::Io(error) => Failure::Message(format!(
            "cannot write {}: {error}",
            path.map_or("to standard output".into(), Path::to_string_lossy)
        )),
        other => other.into(),
    })
}

pub fn write_text(path: Option<&Path>, text: &str) -> Result<(), Failure> {
    write(path, |out| Ok(out.write_all(text.as_bytes())?))
}

fn buffered(
    out: impl Write + Send,
    fill: impl FnOnce(Sink<'_>) -> eland::Result<()>,
) -> eland::Result<()> {
    let mut out = BufWriter::new(out);
    fill(&mut out)?;
    Ok(out.flush()?)
}

fn replace(path: &Path, fill: impl FnOnce(Sink<'_>) -> eland::Result<()>) -> eland::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe has no old content to keep, and must not be replaced by a file.
    if old.as_ref().is_some_and(|old| !old.is_file())
        || path.starts_with("/dev/fd")
        || path.parent() == Some(Path::new("/dev"))
    {
        return buffered(File::options().append(true).open(path)?, fill);
    }
    // The link stays, and what it points to is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let directory =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary = Temporary::new(directory)?;
    buffered(&temporary.file, fill)?;
    old.map_or(Ok(()), |old| temporary.file.set_permissions(old.permissions()))?;
    Ok(temporary.persist(&path)?)
}

/// Writes to standard error, whose failure is no reason to stop.
pub fn say(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}
