//! `@FILE` in place of a code's name, for names too long to type.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use super::lines::Lines;
use super::text;
use crate::error::{Context, Error, Result, bail};
use crate::field::syntax::quoted;

/// Room for the largest generator matrix, several times over.
const MOST_BYTES: u64 = 64 << 20;
const SEPARATORS: [char; 4] = [':', ',', '/', '='];

/// A code's name, and the file that it was read from.
#[derive(Clone)]
pub(in crate::cli) struct CodeName {
    pub text: String,
    pub(super) file: Option<PathBuf>,
}

impl CodeName {
    pub fn parse(argument: &str) -> Result<Self> {
        Ok(Self {
            text: name_or_file(argument)?,
            file: argument.strip_prefix('@').map(PathBuf::from),
        })
    }
}

/// The argument itself, or the name in the file that it gives after `@`.
pub(in crate::cli) fn name_or_file(argument: &str) -> Result<String> {
    let Some(path) = argument.strip_prefix('@') else { return Ok(argument.into()) };
    let file = File::open(path).context(|| "cannot read the file")?;
    if file.metadata()?.is_dir() {
        bail!("cannot read the file: it is a folder");
    }
    let mut lines = Lines::new(Box::new(file.take(MOST_BYTES + 1)));
    let mut name = String::new();
    let not_text =
        |_| Error::new("it is not plain text with every /* comment closed; save the name as text");
    while let Some(line) = lines.next().map_err(not_text)? {
        let line = text::plain(&line);
        let line = line.trim().trim_matches(['"', '\'']);
        if line.is_empty() {
            continue;
        }
        if !name.is_empty() && !name.ends_with(SEPARATORS) && !line.starts_with(SEPARATORS) {
            // The rows of a matrix need nothing between them but the end of the line.
            if !name.get(..7).is_some_and(|start| start.eq_ignore_ascii_case("linear:")) {
                bail!(
                    "line {} does not continue {}; keep one name in the file, and put # before a title",
                    lines.number,
                    quoted(&name)
                );
            }
            name.push(if line.contains('=') { ',' } else { '/' });
        }
        name += line;
    }
    if std::fs::metadata(path).is_ok_and(|file| file.len() > MOST_BYTES) {
        bail!("the file is larger than the limit of {} MiB", MOST_BYTES >> 20);
    }
    if name.is_empty() {
        bail!("the file is empty; write a name in it, such as rs:255,239");
    }
    Ok(name)
}
