//! Starting outside tools: with no shell, in a folder of our own, with their output in a log.

mod group;
mod installed;
mod talk;
mod workspace;

use std::ffi::OsStr;
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Duration;

pub(crate) use installed::{Version, find};
pub(crate) use talk::Talk;
pub(crate) use workspace::{Finished, Workspace};

use crate::error::Result;

impl Workspace {
    /// Runs a tool that is expected to succeed, and returns what it printed.
    pub fn run(&self, tool: impl AsRef<OsStr>, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
        self.try_run(tool, arguments, None)?.success()
    }

    /// Runs a tool to its end or to the time limit. Only a tool that cannot start is an error.
    pub fn try_run(
        &self,
        tool: impl AsRef<OsStr>,
        arguments: &[impl AsRef<OsStr>],
        limit: Option<Duration>,
    ) -> Result<Finished> {
        self.wait_for(self.command_for(tool.as_ref())?.args(arguments), limit)
    }

    /// Runs a tool, and gives `goes_on` the lines that it has printed, a few times a second.
    /// If that says no, the tool is ended and counts as timed out.
    pub fn follow(
        &self,
        tool: &str,
        arguments: &[&str],
        mut goes_on: impl FnMut(&str) -> bool,
    ) -> Result<Finished> {
        let running = self
            .start(self.command_for(tool.as_ref())?.args(arguments).stdin(Stdio::null()), None)?;
        let (mut log, mut unread) = (running.open_log()?, Vec::new());
        running.wait(Some(Duration::from_millis(200)), || {
            // A log that cannot be read is reported when the tool has ended.
            let _ = log.read_to_end(&mut unread);
            let whole_lines = unread.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
            goes_on(&String::from_utf8_lossy(unread.drain(..whole_lines).as_slice()))
        })
    }

    /// Makes a command for the program that stands for a tool.
    pub fn command_for(&self, tool: &OsStr) -> Result<Command> {
        let found = tool.to_str().and_then(installed::look_up).transpose()?;
        Ok(self.command(found.map_or(tool, |program| program.name.as_ref())))
    }
}
