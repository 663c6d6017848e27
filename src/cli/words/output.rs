//! Where the words that come out are written.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use clap::Args;

use super::{CaptureArgs, Format, WordArgs, WordStyle};
use crate::code::Code;
use crate::error::{Result, bail};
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
        let buffered = |out: Box<dyn Write>| Box::new(BufWriter::with_capacity(1 << 18, out));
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
        if words.reads(path) {
            bail!("{} is also the input; write to another file", path.display());
        }
        let mut file = LateFile { path: path.clone(), file: None };
        // A pipe or a device has nothing to lose, and a pipe's reader waits until it is opened.
        if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            file.opened()?;
        }
        Ok(buffered(Box::new(file)))
    }
}

/// A file that is made or emptied only when it is first written or flushed, so that input with no
/// good word leaves it alone. The buffer in front does not flush it when it is dropped.
struct LateFile {
    path: PathBuf,
    file: Option<File>,
}

impl LateFile {
    fn opened(&mut self) -> io::Result<&mut File> {
        let file = self.file.take().map_or_else(|| File::create(&self.path), Ok);
        let named =
            |error| io::Error::other(format!("cannot write {}: {error}", self.path.display()));
        Ok(self.file.insert(file.map_err(named)?))
    }
}

impl Write for LateFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.opened()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.opened()?.flush()
    }
}
