//! Progress bars and remarks, on standard error.
//!
//! A bar shows only on a terminal, and clears itself when it is dropped.

use std::fmt::Display;
use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};

pub(super) use crate::text::plural;

/// How many of a file's failed words are named.
pub(super) const NAMED_FAILURES: usize = 10;

/// Counts up to `total` things, such as "words".
pub(super) fn counting(total: u64, things: &str) -> ProgressBar {
    let template = format!("{{wide_bar}} {{human_pos}}/{{human_len}} {things}, {{eta}} left");
    ProgressBar::new(total).with_style(style(&template))
}

/// Counts the bytes read from a file of known size, or from a pipe.
pub(super) fn reading(size: Option<u64>) -> ProgressBar {
    match size {
        Some(size) => ProgressBar::new(size)
            .with_style(style("{wide_bar} {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left")),
        None => ProgressBar::no_length().with_style(style("{spinner} {bytes}, {bytes_per_sec}")),
    }
}

/// Shows that something of unknown length goes on.
pub(super) fn waiting(doing: &'static str) -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_message(doing);
    spinner.enable_steady_tick(std::time::Duration::from_millis(200));
    spinner
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are valid")
}

/// Writes a line to standard error. Unlike `eprintln!`, it survives a closed pipe.
pub(super) fn remark(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// An argument as a POSIX shell needs it, for a command that the user can paste.
pub(super) fn quoted(argument: &str) -> String {
    if !argument.is_empty()
        && argument.chars().all(|c| c.is_ascii_alphanumeric() || "@%+=:,./-_^".contains(c))
    {
        return argument.into();
    }
    shlex::try_quote(argument).map_or_else(|_| format!("{argument:?}"), Into::into)
}
