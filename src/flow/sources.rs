//! A user's source files, put where tools can read them under plain names.
//! No path of the user's reaches a tool's command line or script, so none needs quoting.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fmt, fs};

use itertools::Itertools;

use super::tool::Workspace;
use crate::error::{Context, Error, Result, bail};
use crate::text::decoded;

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

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Sources {
    pub files: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    pub defines: Vec<Setting>,
}

/// Sources inside a workspace.
#[derive(Clone, Default)]
pub(super) struct Staged {
    /// These name the folders of includes, as Icarus, Verilator and Yosys all take them.
    pub options: Vec<String>,
    pub files: Vec<String>,
    pub has_system_verilog: bool,
    /// Each name in the workspace comes with the user's own.
    names: Vec<(String, String)>,
}

fn is_vhdl(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        extension.eq_ignore_ascii_case("vhd") || extension.eq_ignore_ascii_case("vhdl")
    })
}

impl Sources {
    pub fn are_vhdl(&self) -> bool {
        !self.files.is_empty() && self.files.iter().all(|path| is_vhdl(path))
    }

    pub(super) fn stage_vhdl(&self, workspace: &Workspace) -> Result<Staged> {
        if let Some(path) = self.files.iter().find(|path| !is_vhdl(path)) {
            bail!("GHDL takes only .vhd and .vhdl files, and {} is neither", path.display());
        }
        if !self.includes.is_empty() || !self.defines.is_empty() {
            bail!("--include and --define are for Verilog; set a generic with --parameter");
        }
        self.copy_files(workspace, |_| String::new())
    }

    /// Yosys looks for the file of a `$readmemh` beside the source, and a simulator in the folder that
    /// it runs in. So each source says that it is in that folder.
    pub(super) fn stage_for_yosys(&self, workspace: &mut Workspace) -> Result<Staged> {
        let mut staged =
            self.stage_with(workspace, |name| format!("`line 1 \"here/{name}\" 0\n"))?;
        workspace
            .link("here", &fs::canonicalize(".").context(|| "cannot find the working folder")?)?;
        staged.names.insert(0, ("here/source".into(), "source".into()));
        Ok(staged)
    }

    pub(super) fn stage(&self, workspace: &mut Workspace) -> Result<Staged> {
        self.stage_with(workspace, |_| String::new())
    }

    fn stage_with(&self, workspace: &mut Workspace, heading: fn(&str) -> String) -> Result<Staged> {
        if let Some(path) = self.files.iter().find(|path| is_vhdl(path)) {
            bail!(
                "{} is VHDL, which only `fecgen verify` takes, with --simulator ghdl and no Verilog beside it",
                path.display()
            );
        }
        let (mut staged, mut options) = (self.copy_files(workspace, heading)?, Vec::new());
        let beside_files = self.files.iter().filter_map(|file| file.parent());
        let folders = self.includes.iter().map(PathBuf::as_path).chain(beside_files);
        for (number, folder) in folders.chain([Path::new("")]).unique().enumerate() {
            let name = format!("include{number}");
            let target = fs::canonicalize(Path::new(".").join(folder))
                .context(|| format!("cannot find the folder {}", folder.display()))?;
            workspace.link(&name, &target)?;
            options.push(format!("-I{name}"));
            staged.names.push((format!("{name}/"), folder.join("").display().to_string()));
        }

        let define = |Setting { name, value }: &Setting| format!("`define {name} {value}\n");
        let defines = self.defines.iter().map(define).join("");
        workspace.put("prelude.v", format!("`timescale 1ns / 1ps\n{defines}"))?;
        staged.files.insert(0, "prelude.v".into());
        Ok(Staged { options, ..staged })
    }

    /// Each copy starts with the `heading` for its name.
    fn copy_files(&self, workspace: &Workspace, heading: fn(&str) -> String) -> Result<Staged> {
        let mut staged = Staged::default();
        for (number, path) in self.files.iter().enumerate() {
            let is_sv = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("sv"));
            let extension = if is_sv {
                "sv"
            } else if is_vhdl(path) {
                "vhd"
            } else {
                "v"
            };
            let name = format!("source{number}.{extension}");
            let bytes = fs::read(path).context(|| format!("cannot read {}", path.display()))?;
            // No tool reads a byte order mark, or UTF-16.
            let mut text = heading(&name).into_bytes();
            decoded(&bytes[..]).read_to_end(&mut text)?;
            workspace.put(&name, text)?;
            staged.has_system_verilog |= is_sv;
            staged.names.push((name.clone(), path.display().to_string()));
            staged.files.push(name);
        }
        Ok(staged)
    }
}

impl Staged {
    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        self.options.iter().chain(&self.files).map(String::as_str)
    }

    /// Puts the user's names for the files into a tool's complaint.
    pub fn explain(&self, error: Error) -> Error {
        let restore = |text: String, (name, own): &(String, String)| text.replace(name, own);
        Error::of(error.kind(), self.names.iter().fold(error.to_string(), restore))
    }
}
