//! The options that name someone else's Verilog.

use std::path::PathBuf;

use clap::Args;

use crate::error::Result;
use crate::flow::{Setting, Sources};
use crate::netlist::check_identifier;

/// Names a user's Verilog.
#[derive(Args)]
#[command(next_help_heading = "Your own core")]
pub(super) struct SourceArgs {
    /// Files to use in place of the generated core: Verilog, SystemVerilog (.sv), or for verify VHDL (.vhd)
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "top")]
    rtl: Vec<PathBuf>,

    /// The core's module or entity in those files
    #[arg(long, value_name = "NAME", requires = "rtl", value_parser = parse_top)]
    top: Option<String>,

    /// A folder to search for `include files, before those of the files themselves
    #[arg(long, short = 'I', value_name = "DIR", requires = "rtl")]
    include: Vec<PathBuf>,

    /// Define a macro
    #[arg(long, short = 'D', value_name = "NAME[=VALUE]", requires = "rtl")]
    define: Vec<Setting>,
}

fn parse_top(name: &str) -> Result<String> {
    check_identifier("module name", name).map(|()| name.into())
}

impl SourceArgs {
    pub fn top(&self) -> Option<&str> {
        self.top.as_deref()
    }

    /// Lists the files, and each flag with its value.
    pub fn flags(&self) -> Vec<String> {
        let mut flags = vec!["--rtl".into()];
        flags.extend(self.rtl.iter().map(|path| path.display().to_string()));
        flags.extend(self.top.iter().map(|top| format!("--top {top}")));
        flags.extend(self.include.iter().map(|folder| format!("-I {}", folder.display())));
        flags.extend(self.define.iter().map(|define| format!("-D {define}")));
        flags
    }

    pub fn sources(&self) -> Sources {
        Sources {
            files: self.rtl.clone(),
            includes: self.include.clone(),
            defines: self.define.clone(),
        }
    }
}
