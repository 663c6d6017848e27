//! A scratch folder in which to run `fecgen` and other tools.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::command::{Run, command, output_of, split};

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.path(name), text).unwrap();
    }

    /// A shell script that stands in for a tool.
    #[cfg(unix)]
    pub fn write_program(&self, name: &str, script: &str) {
        use std::os::unix::fs::PermissionsExt;
        self.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Changes the first place where a file has `from`.
    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from:?}");
        self.write(name, text.replacen(from, to, 1));
    }

    /// The names of its files, sorted.
    pub fn files(&self) -> Vec<String> {
        let names = fs::read_dir(self.root())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        itertools::sorted(names).collect()
    }

    pub fn fecgen(&self, line: &str) -> Run {
        Run::of(command(line).current_dir(self.root()))
    }

    /// What a command that must end with `status` writes with `--json`.
    #[track_caller]
    pub fn json(&self, status: i32, line: &str) -> Value {
        let run = self.fecgen(&format!("{line} --json"));
        assert_eq!(run.status, status, "{line}\n{}{}", run.stdout, run.stderr);
        run.json()
    }

    /// Generates a core, and returns its name.
    #[track_caller]
    pub fn generate(&self, arguments: &str) -> String {
        self.json(0, &format!("generate {arguments}"))["top"].as_str().unwrap().into()
    }

    /// A command that will run here.
    pub fn command(&self, tool: &str, arguments: &str) -> Command {
        let mut command = Command::new(tool);
        command.args(split(arguments)).current_dir(self.root());
        command
    }

    /// Runs any other tool, and fails the test if it is missing.
    pub fn run(&self, line: &str) -> Run {
        let words = split(line);
        Run::of(self.command(words[0], "").args(&words[1..]))
    }

    /// All that Icarus prints for these sources and options.
    #[track_caller]
    pub fn simulate(&self, arguments: &str) -> String {
        self.run(&format!("iverilog -g2005 -o simulation {arguments}")).text();
        output_of(&mut self.command("vvp", "-n simulation"))
    }

    /// The last line that Icarus prints for these sources and options, or `FAIL` for a testbench
    /// that prints that and exits with a status that is not 0.
    #[track_caller]
    pub fn icarus(&self, arguments: &str) -> String {
        self.run(&format!("iverilog -g2005 -o simulation {arguments}")).text();
        let run = self.run("vvp -n simulation");
        if run.stdout.lines().any(|line| line == "FAIL") {
            assert_ne!(run.status, 0, "a testbench failed, and its exit status does not say so");
            return "FAIL".into();
        }
        run.text().lines().last().unwrap_or_default().into()
    }
}
