//! A file that takes its place when it is whole, and leaves no trace if the run ends before that.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The name of the file in the making, for a signal to remove.
static NAMED: Mutex<Option<TempPath>> = Mutex::new(None);

fn named() -> MutexGuard<'static, Option<TempPath>> {
    NAMED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Temporary {
    pub file: File,
    directory: PathBuf,
}

impl Temporary {
    /// Where the system allows, it has no name until it is whole, so that even a kill leaves nothing.
    pub fn new(directory: &Path) -> io::Result<Temporary> {
        let file = match nameless::create(directory) {
            Some(file) => file,
            None => give_name(directory, |path| File::create_new(path))?,
        };
        Ok(Temporary { file, directory: directory.to_owned() })
    }

    pub fn persist(self, path: &Path) -> io::Result<()> {
        if named().is_none() {
            give_name(&self.directory, |name| nameless::link(&self.file, name))?;
        }
        let mut name = named();
        name.take().map_or(Ok(()), |name| Ok(name.persist(path)?))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        named().take();
    }
}

fn give_name<T>(directory: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<T> {
    remove_on_signals();
    let mut name = named();
    let (made, path) =
        tempfile::Builder::new().prefix(".eland-").make_in(directory, make)?.into_parts();
    *name = Some(path);
    Ok(made)
}

/// SIGHUP is left alone, as a handler would undo `nohup`.
#[cfg(unix)]
fn remove_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    static WATCH: std::sync::Once = std::sync::Once::new();
    WATCH.call_once(|| {
        // If this fails, a signal only leaves the file behind.
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
            return;
        };
        std::thread::spawn(move || {
            for signal in signals.forever() {
                let mut name = named();
                name.take();
                signal_hook::low_level::emulate_default_handler(signal).ok();
            }
        });
    });
}

#[cfg(not(unix))]
fn remove_on_signals() {}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(directory, flags, Mode::from(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
