//! Where the words that come out are written.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;

use super::{CaptureArgs, Format, WordArgs, WordStyle};
use crate::code::Code;
use crate::error::{Context, Result, bail};
use crate::field::Field;

/// Where the results of `encode` and `decode` go.
#[derive(Args)]
pub(in crate::cli) struct OutputArgs {
    /// Write to a file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write words in another format than they are read in
    #[arg(
        long,
        value_enum,
        value_name = "FORMAT",
        conflicts_with = "json",
        hide_possible_values = true
    )]
    output_format: Option<Format>,

    /// Write a JSON object a line
    #[arg(long)]
    pub json: bool,
}

impl OutputArgs {
    pub fn style(&self, words: &WordArgs, capture: &CaptureArgs, code: &Code) -> Result<WordStyle> {
        words.check_bytes(capture.lsb_first, self.output_format)?;
        Ok(words.style(code.alphabet(), Some(code), self.output_format, capture.lsb_first))
    }

    /// For words that belong to no code.
    pub fn plain_style(&self, words: &WordArgs, alphabet: &Field) -> WordStyle {
        words.style(alphabet, None, self.output_format, false)
    }

    /// The caller flushes it at the end.
    pub fn open(&self, words: &WordArgs, style: &WordStyle) -> Result<Box<dyn Write>> {
        let buffered = |out: Box<dyn Write>| Box::new(BufWriter::with_capacity(1 << 16, out));
        let Some(path) = self.output.as_ref().filter(|path| path.as_os_str() != "-") else {
            return match io::stdout().is_terminal() {
                false => Ok(buffered(Box::new(io::stdout()))),
                true if style.is_raw() && !self.json => {
                    bail!(
                        "raw bytes would garble the terminal; add --output FILE or --output-format hex"
                    )
                }
                true => Ok(Box::new(io::stdout())),
            };
        };
        let input = words.input.as_ref().and_then(|input| fs::canonicalize(input).ok());
        if input.is_some() && input == fs::canonicalize(path).ok() {
            bail!("{} is also the input; write to another file", path.display());
        }
        let file = File::create(path).context(|| format!("cannot write {}", path.display()))?;
        Ok(buffered(Box::new(file)))
    }
}
