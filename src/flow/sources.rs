//! A user's Verilog files, put where tools can read them under plain names.
//! No path of the user's reaches a tool's command line or script, so none needs quoting.

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use itertools::Itertools;

use super::File;
use super::tool::Workspace;
use crate::error::{Context, Error, Result, bail};

/// `NAME=VALUE`, or `NAME` alone for the value 1.
#[derive(Clone)]
pub(crate) struct Setting {
    pub name: String,
    pub value: String,
}

impl FromStr for Setting {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        crate::netlist::check_identifier("name", name)?;
        if value.contains(char::is_control) || value.ends_with('\\') {
            bail!("the value must be one line of text");
        }
        Ok(Self { name: name.into(), value: value.into() })
    }
}

#[derive(Default)]
pub(crate) struct Sources {
    pub files: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    pub defines: Vec<Setting>,
}

/// Sources inside a workspace.
pub(super) struct Staged {
    /// The include options and the files, as Icarus, Verilator and Yosys all take them.
    pub arguments: Vec<String>,
    pub has_system_verilog: bool,
    /// Each name in the workspace, with the user's own.
    names: Vec<(String, String)>,
}

impl Sources {
    pub(super) fn stage(&self, workspace: &mut Workspace) -> Result<Staged> {
        let mut names = Vec::new();
        for (number, path) in self.files.iter().enumerate() {
            let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
            if extension == "vhd" || extension == "vhdl" {
                bail!(
                    "{} is VHDL, and --rtl takes Verilog; record a trace and use `fecgen check`",
                    path.display()
                );
            }
            let name = format!("source{number}.{}", if extension == "sv" { "sv" } else { "v" });
            fs::copy(path, workspace.path(&name))
                .context(|| format!("cannot read {}", path.display()))?;
            names.push((name, path.display().to_string()));
        }
        let files = names.iter().map(|(name, _)| name.clone()).collect_vec();

        let beside_files = self.files.iter().filter_map(|file| file.parent());
        let folders = self.includes.iter().map(PathBuf::as_path).chain(beside_files);
        let mut arguments = Vec::new();
        for (number, folder) in folders.chain([Path::new("")]).unique().enumerate() {
            let name = format!("include{number}");
            let target = fs::canonicalize(Path::new(".").join(folder))
                .context(|| format!("cannot find the folder {}", folder.display()))?;
            workspace.link(&name, &target)?;
            arguments.push(format!("-I{name}"));
            names.push((format!("{name}/"), folder.join("").display().to_string()));
        }

        let define = |Setting { name, value }: &Setting| format!("`define {name} {value}\n");
        let prelude = File {
            name: "prelude.v".into(),
            text: "`timescale 1ns / 1ps\n".to_owned() + &self.defines.iter().map(define).join(""),
        };
        workspace.write(&prelude)?;
        arguments.push(prelude.name);
        Ok(Staged {
            has_system_verilog: files.iter().any(|name| name.ends_with(".sv")),
            arguments: [arguments, files].concat(),
            names,
        })
    }
}

impl Staged {
    /// A tool's complaint, with the user's names for the files.
    pub fn explain(&self, error: Error) -> Error {
        let restore = |text: String, (name, own): &(String, String)| text.replace(name, own);
        Error::new(self.names.iter().fold(error.to_string(), restore))
    }
}
