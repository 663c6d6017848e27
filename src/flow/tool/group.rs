//! A process group for a tool and all that it starts, which never outlives fecgen.

use std::io;
use std::process::{Child, Command};

/// Everything in it is killed when it is dropped, or when fecgen ends in any way.
pub(super) struct ProcessGroup {
    leader: Option<Child>,
}

impl ProcessGroup {
    /// Makes a new group, in which `command` will start.
    ///
    /// No handler sees SIGKILL, so the group's leader is a watchdog. It waits for its input to end,
    /// which happens when we close the pipe or die.
    #[cfg(unix)]
    pub fn around(command: &mut Command) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let leader = Command::new("/bin/sh")
            .args(["-c", "read -r nothing; kill -s KILL 0"])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        command.process_group(leader.id().cast_signed());
        Ok(Self { leader: Some(leader) })
    }

    /// Elsewhere a tool shares our console, and so gets its Ctrl-C.
    #[cfg(not(unix))]
    pub fn around(_command: &mut Command) -> io::Result<Self> {
        Ok(Self { leader: None })
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        // `wait` closes the leader's input first.
        let _ = self.leader.as_mut().map(Child::wait);
    }
}
