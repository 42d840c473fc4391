//! Finding the reasoners, and the command that runs each.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;

use crate::arguments::{Arguments, Peer};

const HOME: &str = env!("CARGO_MANIFEST_DIR");

pub struct Contestant {
    /// `None` is Eland.
    pub peer: Option<Peer>,
    /// The program, the jar, or the class path.
    location: PathBuf,
}

impl Contestant {
    pub fn name(&self) -> &'static str {
        self.peer.map_or("eland", Peer::name)
    }

    /// Where it writes its answer, in a syntax that Eland reads.
    pub fn answer(&self, folder: &Path) -> PathBuf {
        folder.join(self.name()).with_extension(if self.peer == Some(Peer::Konclude) {
            "owx"
        } else {
            "ofn"
        })
    }

    /// Where it writes its time by stage, if it can.
    pub fn report(&self, folder: &Path) -> PathBuf {
        folder.join(self.name()).with_extension("json")
    }

    pub fn command(&self, input: &Path, realize: bool, arguments: &Arguments) -> Command {
        let (answer, report) = (self.answer(&arguments.out), self.report(&arguments.out));
        let task = if realize { "realize" } else { "classify" };
        let mut command = Command::new(&self.location);
        let java = || {
            let mut java = Command::new("java");
            java.arg(format!("-Xmx{}", arguments.heap)).args(["-Xss64m", "-XX:+UseParallelGC"]);
            java
        };
        match self.peer {
            None => command.args([task, "-q", "--report"]).arg(report),
            Some(Peer::Konclude) => {
                command.arg(if realize { "realization" } else { "classification" })
            }
            Some(Peer::ElkCli) => {
                command = java();
                // It warns once for each axiom that it skips, and printing is not what we time.
                command.arg("-jar").arg(&self.location).args([&format!("--{task}"), "--quiet"])
            }
            Some(Peer::Elk | Peer::Hermit | Peer::Openllet) => {
                command = java();
                command.arg(format!("-XX:ActiveProcessorCount={}", arguments.workers));
                command
                    .args(["--add-opens", "java.base/java.lang=ALL-UNNAMED", "-cp"])
                    .arg(&self.location);
                command.args(["Driver", self.name(), task]).args([input, &answer, &report]);
                return command;
            }
        };
        command
            .arg("-w")
            .arg(arguments.workers.to_string())
            .arg("-i")
            .arg(input)
            .arg("-o")
            .arg(answer);
        command
    }
}

pub fn find_eland(arguments: &Arguments) -> Result<PathBuf> {
    if let Some(eland) = &arguments.eland {
        return Ok(eland.clone());
    }
    let mut build = Command::new(env!("CARGO"));
    build.args(["build", "--release", "--package", "eland-cli"]).current_dir(HOME);
    ensure!(build.status()?.success(), "Eland did not build");
    let target = env::current_exe()?.ancestors().nth(2).context("no target folder")?.to_owned();
    Ok(target.join("release").join(format!("eland{}", env::consts::EXE_SUFFIX)))
}

/// Eland, then the peers.
pub fn line_up(eland: &Path, arguments: &Arguments) -> Result<Vec<Contestant>> {
    let mut contestants = vec![Contestant { peer: None, location: eland.into() }];
    for &peer in arguments.peers.as_deref().unwrap_or(Peer::value_variants()) {
        match locate(peer, arguments)? {
            Some(location) => contestants.push(Contestant { peer: Some(peer), location }),
            None if arguments.peers.is_some() => bail!("{} was not found; see --help", peer.name()),
            None => eprintln!("{} was not found; --help says how to supply it", peer.name()),
        }
    }
    Ok(contestants)
}

fn locate(peer: Peer, arguments: &Arguments) -> Result<Option<PathBuf>> {
    let peers = Path::new(HOME).join("peers");
    Ok(match peer {
        Peer::ElkCli => arguments.elk_cli.clone().or_else(|| jar(&peers, "elk-standalone")),
        Peer::Konclude => arguments.konclude.clone().or_else(|| {
            let folders = env::var_os("PATH")?;
            env::split_paths(&folders)
                .map(|folder| folder.join("Konclude"))
                .find(|path| path.is_file())
        }),
        Peer::Elk | Peer::Hermit | Peer::Openllet => {
            let jars = arguments.owlapi.clone().unwrap_or(peers.join("owlapi"));
            jar(&jars, peer.name()).map(|_| compile_driver(&jars, &arguments.out)).transpose()?
        }
    })
}

fn jar(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut files = folder.read_dir().ok()?.flatten();
    let found = files.find(|file| {
        let file = file.file_name().to_string_lossy().to_lowercase();
        file.contains(name) && file.ends_with(".jar")
    });
    Some(found?.path())
}

/// Gives the class path to run it with.
fn compile_driver(jars: &Path, out: &Path) -> Result<PathBuf> {
    let class_path = env::join_paths([out, &jars.join("*")])?;
    let mut javac = Command::new("javac");
    javac.args(["-nowarn", "-cp"]).arg(&class_path).arg("-d").arg(out);
    let status = javac.arg(Path::new(HOME).join("owlapi/Driver.java")).status();
    ensure!(
        status.context("the OWL API peers need javac")?.success(),
        "is the OWL API in {}?",
        jars.display()
    );
    Ok(class_path.into())
}
