//! The time and peak memory of one process.
//!
//! A child starts with its parent's peak memory on its account. So the harness, which has held whole
//! workloads, leaves the measuring to a fresh copy of itself.

use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use wait4::Wait4;

const DELEGATE: &str = "--supervise";

#[derive(Clone, Copy)]
pub struct Sample {
    pub seconds: f64,
    pub megabytes: f64,
}

#[derive(Clone, Copy)]
pub enum Failure {
    OverLimit,
    Failed,
}

pub fn measure(command: &Command, limit: u64, log: &Path) -> Result<Result<Sample, Failure>> {
    let mut supervisor = Command::new(env::current_exe()?);
    supervisor
        .args([DELEGATE, &limit.to_string()])
        .arg(command.get_program())
        .args(command.get_args());
    let output = supervisor.stderr(File::create(log)?).output()?;
    Ok(match str::from_utf8(&output.stdout)?.split_whitespace().collect::<Vec<_>>()[..] {
        [seconds, megabytes] => {
            Ok(Sample { seconds: seconds.parse()?, megabytes: megabytes.parse()? })
        }
        ["limit"] => Err(Failure::OverLimit),
        _ => Err(Failure::Failed),
    })
}

/// The limit and the command, if this process is the fresh copy.
pub fn delegated_command() -> Option<Vec<OsString>> {
    let mut words = env::args_os().skip(1);
    (words.next()? == DELEGATE).then(|| words.collect())
}

pub fn supervise(words: &[OsString]) -> Result<()> {
    let [limit, program, arguments @ ..] = words else { bail!("expected a limit and a command") };
    let limit = Duration::from_secs(limit.to_string_lossy().parse()?);
    let start = Instant::now();
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).stdout(std::io::stderr());
    let mut child = command.spawn().with_context(|| format!("cannot run {}", program.display()))?;
    let id = child.id().to_string();
    // Waiting borrows the child, so the watchdog has only its id.
    thread::spawn(move || {
        thread::sleep(limit);
        Command::new("sh").args(["-c", "kill -9 $0", &id]).status().ok();
    });
    let usage = child.wait4()?;
    let elapsed = start.elapsed();
    if elapsed >= limit {
        println!("limit");
    } else if usage.status.success() {
        println!("{} {}", elapsed.as_secs_f64(), usage.rusage.maxrss as f64 / 1e6);
    }
    Ok(())
}
