//! The command in a file's header, which makes that file again.

use std::ffi::OsString;
use std::sync::OnceLock;

use itertools::Itertools;

use crate::shell::shell_word;

/// They are not this process's own if the command runs inside another program, such as Python.
pub(crate) static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Returns the command that is running. `--force` is left out, so that a pasted command loses no edits.
pub(crate) fn typed_command() -> String {
    command_of(&typed_arguments())
}

/// Returns the command that is running, with this value for an option.
pub(super) fn typed_command_with(option: &str, value: &str) -> String {
    let mut arguments = typed_arguments();
    arguments.retain(|argument| !argument.starts_with(&format!("{option}=")));
    if let Some(at) = arguments.iter().position(|argument| argument == option) {
        arguments.drain(at..arguments.len().min(at + 2));
    }
    arguments.extend([option.into(), value.into()]);
    command_of(&arguments)
}

fn typed_arguments() -> Vec<String> {
    let arguments = ARGUMENTS.get().into_iter().flatten().filter(|argument| *argument != "--force");
    arguments.map(|argument| argument.to_string_lossy().into()).collect()
}

fn command_of(arguments: &[String]) -> String {
    format!("fecgen {}", arguments.iter().map(|argument| shell_word(argument)).format(" "))
}
