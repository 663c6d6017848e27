//! Where the words that come out are written.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use same_file::Handle;

use super::input_file::{regular, regular_file};
use super::{CaptureArgs, CodeName, Format, Output, WordArgs, WordStyle, Words};
use crate::code::Code;
use crate::crc::CrcSymbols;
use crate::error::{Result, bail};

/// Where the results of `encode` and `decode` go.
#[derive(Args)]
pub(in crate::cli) struct OutputArgs {
    /// Write to a file instead of standard output; one that exists is replaced when the run has finished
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
        self.output_format.unwrap_or_default().check("--output-format", code.alphabet())?;
        Ok(words.style(code.alphabet(), Some(code), self.output_format, capture.lsb_first))
    }

    /// For a CRC's words, which were read as these `symbols`.
    pub fn packet_style(&self, words: &WordArgs, symbols: &CrcSymbols) -> WordStyle {
        let bits = CrcSymbols::bit_string(&symbols.crc);
        let symbols = if self.output_format == Some(Format::Bits) { &bits } else { symbols };
        words.style(&symbols.alphabet, None, self.output_format, false)
    }

    /// Where the answers to these `words` go. The caller [finishes](Output::finish) it.
    pub fn open(
        &self,
        name: &CodeName,
        args: &WordArgs,
        words: &Words,
        style: &WordStyle,
    ) -> Result<Output> {
        let path = self.output.as_ref().filter(|path| path.as_os_str() != "-");
        let stdout = regular(Handle::stdout());
        let named = path.and_then(|path| regular_file(path));
        let written = if path.is_some() { &named } else { &stdout };
        let inputs = [args.input_file(), name.file.as_deref().and_then(regular_file)];
        if written.is_some() && inputs.contains(written) {
            let shown = path.map_or("standard output".into(), |path| path.to_string_lossy());
            bail!("{shown} is also the input; write to another file");
        }
        let output = match path {
            // Where /dev/stdout leads to a file, the shell has opened that, and may be appending.
            Some(path) if named.is_none() || named != stdout => Output::file(path)?,
            _ if io::stdout().is_terminal() && style.is_raw() && !self.json => bail!(
                "raw bytes would garble the terminal; add --output FILE or --output-format hex"
            ),
            _ => Output::stdout(),
        };
        words.answer_to(&output);
        Ok(output)
    }
}
