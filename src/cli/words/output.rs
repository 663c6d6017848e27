//! Where the words that come out are written.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;
use same_file::Handle;

use super::input_file::{regular, regular_file};
use super::{CaptureArgs, CodeName, WordArgs, WordFormat, WordOutput, WordStyle, Words};
use crate::error::{Result, bail};
use crate::kind::stage::{AnyLength, FixedFormat, Stage};
use crate::text::plural;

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
    pub output_format: Option<WordFormat>,

    /// Write a JSON object a line
    #[arg(long)]
    pub json: bool,
}

impl OutputArgs {
    /// How to write words of the format `to`, which were made from words of the format `from`.
    pub fn style(
        &self,
        words: &WordArgs,
        capture: &CaptureArgs,
        from: &FixedFormat,
        to: &FixedFormat,
    ) -> Result<WordStyle> {
        words.check_bytes(capture.lsb_first, self.output_format)?;
        let size = from.alphabet.size().min(to.alphabet.size());
        if capture.lsb_first && size != 2 {
            bail!(Options: "--lsb-first is for binary codes, and these symbols are in GF({size}); leave it out");
        }
        match self.output_format {
            Some(format) => format.check("--output-format", &to.alphabet)?,
            None if self.json => {}
            None => words.format.check("--format", &to.alphabet)?,
        }
        let lsb_first = capture.lsb_first && to.alphabet.size() == 2;
        Ok(WordStyle {
            padding: to.padding,
            ..words.style(&to.alphabet, self.output_format, lsb_first)
        })
    }

    /// How to write the `packets` of a `stage` that takes any length, which were read as `input`.
    pub fn packet_style(
        &self,
        words: &WordArgs,
        input: &Words,
        stage: &dyn Stage,
        packets: AnyLength,
        is_encoder: bool,
    ) -> Result<WordStyle> {
        if packets.is_bit_stream {
            return Ok(words.bit_stream_style(self.output_format));
        }
        let style = words.style(input.alphabet(), self.output_format, false);
        if style.format.is_soft() {
            bail!(Options: "--output-format {} does not apply to {stage}; give bits", style.format);
        }
        let is_bytes = input.alphabet().size() > 2;
        if !is_bytes && style.format.is_packed() {
            bail!(Options: "these words are strings of bits, which need not fill whole bytes; give --output-format text or bits");
        }
        let has_spare_bits =
            words.format == WordFormat::HexBytes && style.format != WordFormat::Bits;
        if is_bytes && !(packets.keeps_bytes() || has_spare_bits || (self.json && is_encoder)) {
            bail!(
                Options: "{stage} has {}, so its words are not whole bytes; write them as strings of bits, give --format hex-bytes \
                 if spare bits follow the CRC, or get the CRC of some bytes from encode --json",
                plural(packets.added_bits, "bit")
            );
        }
        let is_turned = packets.is_lowest_first && is_bytes && style.format == WordFormat::Bits;
        Ok(style.lowest_bit_first(is_turned))
    }

    /// Where the answers to these `words` go. The caller [finishes](WordOutput::finish) it.
    pub fn open(
        &self,
        name: &CodeName,
        args: &WordArgs,
        words: &Words,
        style: &WordStyle,
    ) -> Result<WordOutput> {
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
            Some(path) if named.is_none() || named != stdout => WordOutput::file(path)?,
            _ if io::stdout().is_terminal() && style.is_raw() && !self.json => bail!(
                "raw bytes would garble the terminal; add --output FILE or --output-format hex"
            ),
            _ => WordOutput::stdout(),
        };
        words.answer_to(&output);
        Ok(output)
    }
}
