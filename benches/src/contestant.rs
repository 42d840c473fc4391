//! Finding the reasoners, and the command that runs each.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;

use crate::arguments::{Arguments, Peer};
use crate::job::{Job, Task};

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
    pub fn answer(&self, task: &Task, folder: &Path) -> PathBuf {
        folder.join(self.name()).with_extension(match task.job {
            Job::Reason | Job::Chain => task.input.extension().unwrap_or("owl".as_ref()),
            Job::Edges => "tsv".as_ref(),
            _ if self.peer == Some(Peer::Konclude) => "owx".as_ref(),
            _ => "ofn".as_ref(),
        })
    }

    /// Where it writes its time by stage, if it can.
    pub fn report(&self, folder: &Path) -> PathBuf {
        folder.join(self.name()).with_extension("report.json")
    }

    pub fn command(&self, task: &Task, arguments: &Arguments) -> Command {
        let (input, answer) = (&task.input, self.answer(task, &arguments.out));
        let (report, workers) = (self.report(&arguments.out), arguments.workers.to_string());
        let (verb, rest) = task.job.words();
        let is_java = !matches!(self.peer, None | Some(Peer::Konclude));
        let mut command = Command::new(if is_java { Path::new("java") } else { &self.location });
        if is_java {
            command.arg(format!("-Xmx{}", arguments.heap));
            command.arg(format!("-XX:ActiveProcessorCount={workers}"));
            command.args(["-Xss64m", "-XX:+UseParallelGC", "-Dfile.encoding=UTF-8"]);
        }
        match self.peer {
            None => {
                command.args([verb, "-q", "-w", &workers, "--report"]).arg(report);
                command.args(arguments.el_only.then_some("--el-only"))
            }
            Some(Peer::Robot) => command.arg("-jar").arg(&self.location).arg(verb),
            Some(Peer::Konclude) => {
                let verb = if task.job == Job::Realize { "realization" } else { "classification" };
                command.args([verb, "-w", &workers])
            }
            // It warns once for each axiom that it skips, and printing is not what we time.
            Some(Peer::ElkCli) => {
                command.arg("-jar").arg(&self.location);
                command.args([&format!("--{verb}"), "--quiet", "-w", &workers])
            }
            Some(Peer::Elk | Peer::Hermit | Peer::Openllet) => {
                command.args(["--add-opens", "java.base/java.lang=ALL-UNNAMED", "-cp"]);
                command.arg(&self.location).args(["Driver", self.name(), verb]);
                command.args([input, &answer, &report]);
                return command;
            }
            Some(Peer::RelationGraph) => {
                command.arg("-cp").arg(&self.location).arg("Relations").args([input, &answer]);
                return command;
            }
        };
        command.arg("-i").arg(input).args(rest.split_whitespace()).arg("-o").arg(answer);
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
pub fn line_up(eland: &Path, tasks: &[Task], arguments: &Arguments) -> Result<Vec<Contestant>> {
    let mut contestants = vec![Contestant { peer: None, location: eland.into() }];
    let peers = arguments.peers.as_deref().unwrap_or(Peer::value_variants());
    for &peer in peers.iter().filter(|peer| tasks.iter().any(|task| task.job.is_for(**peer))) {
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
            let compile = |_| compile("Driver.java", &jars.join("*"), &arguments.out);
            jar(&jars, peer.name()).map(compile).transpose()?
        }
        Peer::Robot => arguments.robot.clone().or_else(|| jar(&peers, "robot")),
        Peer::RelationGraph => {
            let compile = |jar: PathBuf| compile("Relations.java", &jar, &arguments.out);
            locate(Peer::Robot, arguments)?.map(compile).transpose()?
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
fn compile(driver: &str, jars: &Path, out: &Path) -> Result<PathBuf> {
    let class_path = env::join_paths([out, jars])?;
    let mut javac = Command::new("javac");
    javac.args(["-nowarn", "-cp"]).arg(&class_path).arg("-d").arg(out);
    let status = javac.arg(Path::new(HOME).join("owlapi").join(driver)).status();
    ensure!(
        status.context("the OWL API peers need javac")?.success(),
        "is the OWL API in {}?",
        jars.display()
    );
    Ok(class_path.into())
}
