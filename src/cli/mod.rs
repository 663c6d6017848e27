//! The command line: one file a command.

mod ber;
mod check;
mod choose;
mod clock_table;
mod completions;
mod decode;
mod demo;
mod draw;
mod encode;
mod exit;
mod explanation;
mod failure;
mod faults;
mod generate;
mod hardware;
#[cfg(test)]
mod help_tests;
mod identify;
mod info;
mod list;
mod long_run;
mod page;
mod page_hint;
mod pipeline;
mod ports;
mod progress;
mod prove;
mod simulate;
mod soak;
mod sources;
mod summary;
mod summary_json;
mod synth;
mod trace_file;
mod transform;
mod verify;
mod verify_rtl;
mod words;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::exit::Exit;
use crate::error::{ErrorKind, Result};
use crate::flow::remake;
use crate::interrupt;

/// Generates, simulates and checks error-correction hardware.
#[derive(Parser)]
#[command(name = "fecgen", version)]
#[command(after_help = "Examples:
  fecgen demo
  fecgen generate dvb-t --out rtl
  fecgen help generate")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Demo),
    List(list::List),
    Info(info::InfoCommand),
    Choose(choose::Choose),
    Encode(encode::Encode),
    Decode(decode::Decode),
    Identify(identify::Identify),
    Transform(transform::TransformCommand),
    Generate(generate::Generate),
    Draw(draw::Draw),
    Simulate(simulate::Simulate),
    Verify(verify::Verify),
    Check(check::Check),
    Prove(prove::Prove),
    Synth(synth::Synth),
    Ber(ber::Ber),
    Faults(faults::Faults),
    Soak(soak::Soak),
    Completions(completions::Completions),
}

/// The exit status that shells give a process ended by a closed pipe.
const CUT_OFF: u8 = 141;

impl Command {
    /// Whether there may be counts to report, tools to end or files to remove on Ctrl-C.
    fn cleans_up(&self) -> bool {
        matches!(
            self,
            Self::Simulate(_)
                | Self::Verify(_)
                | Self::Prove(_)
                | Self::Synth(_)
                | Self::Ber(_)
                | Self::Faults(_)
                | Self::Soak(_)
        )
    }

    /// Whether exit status 0 says that a check passed, which a run that was cut off must not say.
    fn gives_verdict(&self) -> bool {
        matches!(
            self,
            Self::Decode(_)
                | Self::Choose(_)
                | Self::Identify(_)
                | Self::Simulate(_)
                | Self::Verify(_)
                | Self::Check(_)
                | Self::Prove(_)
                | Self::Synth(_)
                | Self::Soak(_)
        )
    }

    fn run(self) -> Result<Exit> {
        match self {
            Self::Demo(command) => command.run(),
            Self::List(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Choose(command) => command.run(),
            Self::Draw(command) => command.run(),
            Self::Encode(command) => command.run(),
            Self::Decode(command) => command.run(),
            Self::Identify(command) => command.run(),
            Self::Transform(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Prove(command) => command.run(),
            Self::Synth(command) => command.run(),
            Self::Ber(command) => command.run(),
            Self::Faults(command) => command.run(),
            Self::Soak(command) => command.run(),
            Self::Completions(command) => command.run(CommandLine::command()),
        }
    }
}

/// Runs the `fecgen` command on the arguments of this process.
pub fn run_command_line() -> ExitCode {
    run_command(std::env::args_os().skip(1)).into()
}

/// Runs the `fecgen` command, and gives its exit status. `arguments` follow the program's name.
/// It takes over Ctrl-C and may end the process, so it is called once, as the whole of a program.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = remake::ARGUMENTS.get_or_init(|| arguments.into_iter().collect());
    let command = CommandLine::parse_from([&"fecgen".into()].into_iter().chain(arguments)).command;
    let gives_verdict = command.gives_verdict();
    if command.cleans_up() {
        interrupt::catch();
    }
    // Only a program's own `main` is followed by a flush.
    match command.run().and_then(|exit| Ok(io::stdout().flush().map(|()| exit)?)) {
        _ if interrupt::happened() => interrupt::EXIT_STATUS,
        Ok(Exit::Success) => 0,
        Ok(Exit::Failure) => 1,
        Err(error) if error.kind() == ErrorKind::ClosedPipe => {
            if gives_verdict {
                CUT_OFF
            } else {
                0
            }
        }
        Err(error) => {
            progress::remark(format_args!("error: {error}"));
            2
        }
    }
}
