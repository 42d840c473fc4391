//! All tests of the command, in one binary so that they link once.

mod chains;
mod contract;
mod views;

use std::fs;
use std::process::{Command, Output};

use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    /// A folder with these axioms in `in.ofn`.
    fn with(axioms: &str) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.put("in.ofn", &ontology(axioms));
        folder
    }

    fn put(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn get(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    /// The words are split at spaces, and `_` stands for a space within one.
    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_eland"));
        command
            .args(words.split(' ').map(|word| word.replace('_', " ")))
            .current_dir(self.0.path());
        command
    }

    fn run(&self, words: &str) -> (i32, String, String) {
        texts(self.command(words).output().unwrap())
    }
}

fn ontology(axioms: &str) -> String {
    format!("Prefix(:=<x:>)\nOntology(\n{axioms}\n)\n")
}

fn texts(output: Output) -> (i32, String, String) {
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}
