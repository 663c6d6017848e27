//! Starting outside tools: with no shell, in a folder of our own, with their output in a log.

mod installed;
mod talk;
mod workspace;

use std::ffi::OsStr;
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
        let tool = tool.as_ref();
        let found = tool.to_str().and_then(installed::look_up).transpose()?;
        let program = found.map_or(tool, |program| program.name.as_ref());
        self.wait_for(self.command(program).args(arguments), limit)
    }
}
