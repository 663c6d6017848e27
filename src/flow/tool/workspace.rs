//! A folder of our own, and the commands that run in it.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use itertools::Itertools;
use regex::Regex;
use tempfile::{NamedTempFile, TempDir};
use wait_timeout::ChildExt;

use super::group::ProcessGroup;
use crate::error::{Context, Error, ErrorKind, Result};
use crate::flow::File;
use crate::interrupt;

/// A running tool is checked this often against its time limit and Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

/// Verilator's file names hold 256 characters, and ours need some of them.
const LONGEST_FOLDER: usize = 200;

/// This is how make, a shell, env and ccache say that a program which a tool starts is missing.
const NO_PROGRAM: &str = r#"(?mx)
    ^(?:\S*/)? (?:g?make(?:\[\d+\])?|sh|env): \s (?:(?:line\s)?\d+:\s)? \W? ([\w+.-]+) \W? : \s
        (?:No\ssuch\sfile\sor\sdirectory | (?:[Cc]ommand\s)?not\sfound) $
    | ^ccache:\serror:\sCould\snot\sfind\scompiler\s"([^"]+)"
"#;

/// A folder that tools run in. It is removed when it is dropped.
pub(crate) struct Workspace {
    folder: TempDir,
    /// The folders outside it that tools may read, as paths through its links.
    outside: Vec<String>,
}

/// What a tool printed, on both its streams.
pub(crate) struct Finished {
    pub tool: String,
    pub log: String,
    pub succeeded: bool,
    pub timed_out: bool,
}

impl Workspace {
    pub fn new() -> Result<Self> {
        // A simulation opens files by their whole paths, and Icarus takes only printable ASCII.
        let usual = std::path::absolute(env::temp_dir()).unwrap_or_default();
        let path = usual.as_os_str().as_encoded_bytes();
        let is_usable =
            path.len() <= LONGEST_FOLDER && path.iter().all(|byte| (b' '..=b'~').contains(byte));
        let parent = if is_usable || !cfg!(unix) { usual } else { "/tmp".into() };
        let folder = tempfile::Builder::new()
            .prefix("fecgen")
            .tempdir_in(parent)
            .context(|| "cannot make a temporary folder")?;
        Ok(Self { folder, outside: Vec::new() })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes an option such as `--vcd=`, followed by the whole path of a file here.
    pub fn option(&self, option: &str, name: &str) -> OsString {
        [option.into(), self.path(name).into_os_string()].into_iter().collect()
    }

    /// Lets tools read the folder at a canonical path under `name`, and those above it through `..`.
    pub fn link(&mut self, name: &str, target: &Path) -> Result<()> {
        #[cfg(unix)]
        let linked = std::os::unix::fs::symlink(target, self.path(name));
        // Unlike a symbolic link, a junction needs no special rights.
        #[cfg(windows)]
        let linked = junction::create(target, self.path(name));
        linked.context(|| format!("cannot link to {}", target.display()))?;
        let readable = target.ancestors().take_while(|folder| fs::read_dir(folder).is_ok());
        self.outside.extend((0..readable.count()).map(|up| name.to_owned() + &"/..".repeat(up)));
        Ok(())
    }

    pub fn write(&self, file: &File) -> Result<()> {
        self.put(&file.name, &file.text)
    }

    pub fn put(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.path(name), contents)
            .context(|| format!("cannot write the temporary file {name}"))
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let bytes = fs::read(self.path(name)).context(|| format!("a tool did not write {name}"))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Makes a command that runs here. Tools put paths into shell commands unquoted, so theirs are all relative.
    pub(super) fn command(&self, program: &OsStr) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path());
        command.envs(["TMPDIR", "TMP", "TEMP"].map(|variable| (variable, ".")));
        // A YoWASP program sees only the folders that it is given, and follows no link out of one.
        let outside = self.outside.iter().map(|folder| format!(":/{folder}={folder}"));
        command.env("YOWASP_MOUNT", format!("/=.{}", outside.format("")));
        command
    }

    /// Runs a command to its end, or to the time limit.
    pub fn wait_for(&self, command: &mut Command, limit: Option<Duration>) -> Result<Finished> {
        self.start(command.stdin(Stdio::null()), None)?.wait(limit, || false)
    }

    /// What it prints goes to a log, unless there is another `output`.
    pub(super) fn start(&self, command: &mut Command, output: Option<Stdio>) -> Result<Running> {
        let program = Path::new(command.get_program());
        let name = program.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let log = NamedTempFile::new_in(self.folder.path())?;
        let logged = log.as_file().try_clone()?;
        command.stdout(output.unwrap_or(logged.into())).stderr(log.as_file().try_clone()?);
        let cannot_start = || format!("cannot start {name}");
        let group = ProcessGroup::around(command).context(cannot_start)?;
        let child = command.spawn().context(cannot_start)?;
        Ok(Running { name, child, group, log })
    }
}

pub(super) struct Running {
    name: String,
    child: Child,
    group: ProcessGroup,
    log: NamedTempFile,
}

impl Running {
    /// Takes the input and output of a tool that was started with pipes.
    pub fn pipes(&mut self) -> (ChildStdin, ChildStdout) {
        self.child.stdin.take().zip(self.child.stdout.take()).expect("it has pipes")
    }

    pub fn open_log(&self) -> Result<fs::File> {
        Ok(self.log.reopen()?)
    }

    /// Each time that `limit` passes, the tool is ended unless it `is_alive`.
    pub fn wait(
        mut self,
        limit: Option<Duration>,
        mut is_alive: impl FnMut() -> bool,
    ) -> Result<Finished> {
        let mut since = Instant::now();
        let status = loop {
            let status = self.child.wait_timeout(POLL)?;
            if status.is_some() {
                break status;
            }
            let is_late = limit.is_some_and(|limit| since.elapsed() > limit);
            if interrupt::happened() || (is_late && !is_alive()) {
                self.child.kill()?;
                self.child.wait()?;
                break None;
            }
            if is_late {
                since = Instant::now();
            }
        };
        drop(self.group);
        let mut log = String::from_utf8_lossy(&fs::read(self.log.path())?).into_owned();
        // A tool that crashes or is killed says nothing itself.
        if let Some(status) = status.filter(|status| status.code().is_none()) {
            log += &format!("it was ended by {status}\n");
        }
        Ok(Finished {
            tool: self.name,
            log,
            succeeded: status.is_some_and(|status| status.success()),
            timed_out: status.is_none() && !interrupt::happened(),
        })
    }
}

impl Finished {
    /// Returns the log of a tool that succeeded.
    pub fn success(self) -> Result<String> {
        if self.succeeded { Ok(self.log) } else { Err(self.failure()) }
    }

    /// Quotes the part of the log that is most likely to say what went wrong.
    pub fn failure(&self) -> Error {
        if let Some(found) = Regex::new(NO_PROGRAM).expect("it is valid").captures(&self.log) {
            let (tool, (_, [program])) = (&self.tool, found.extract());
            let package = if program.ends_with("++") { "g++" } else { program };
            let advice = format!("on Debian or Ubuntu, `sudo apt install {package}`");
            let problem = format!("{tool} needs {program}, which is not on the PATH; {advice}");
            return Error::of(ErrorKind::Tool, problem);
        }
        // Verilator's last lines only say that make failed, and the compiler's say why.
        let is_echo = |line: &&str| {
            line.starts_with("%Error: make ") || line.starts_with("%Error: Command Failed")
        };
        let lines = self.log.lines().filter(|line| !is_echo(line)).collect_vec();
        let first_error = lines
            .iter()
            .position(|line| line.to_lowercase().contains("error") || line.contains("not found"));
        // Verilator's warnings quote the source, which in these cores often speaks of errors.
        let first_error = lines.iter().position(|line| line.starts_with("%Error")).or(first_error);
        let from = first_error.unwrap_or(lines.len().saturating_sub(12));
        let quoted = lines[from..].iter().take(12).map(|line| format!("  {line}")).join("\n");
        Error::of(ErrorKind::Tool, format!("{} failed:\n{quoted}", self.tool))
    }
}
